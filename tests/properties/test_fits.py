"""What every fit must do, whatever its estimator."""

import pickle
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from selectolax.lexbor import LexborHTMLParser

import tslit as ts
from tests.properties.cases import FITS, USUAL, dated, each

pytestmark = [pytest.mark.filterwarnings("ignore::tslit.FitWarning"), each(FITS)]
PARTS = ["mean", "median", "se", "lower", "upper"]
SPARE = 4  # the values that come after those fitted


def series(case):
    return dated(case.data(USUAL), freq="Q")


def single(fit):
    """A VAR of one series, as a fit of that series."""
    return fit.component("x") if hasattr(fit, "component") else fit


@cache
def early(case):
    return case(series(case)[:-SPARE])


def assert_same_forecast(one, other):
    assert one.mean.index.equals(other.mean.index)
    for part in PARTS:
        assert_allclose(getattr(one, part), getattr(other, part), rtol=1e-9)


def test_the_table_has_the_estimates_and_their_intervals(case):
    fit = early(case)
    wide, narrow = fit.table(), fit.table(0.5)
    assert list(wide) == ["estimate", "se", "t", "pvalue", "lower", "upper"]
    assert set(fit.params.index) - set(wide.index) <= {"sigma2"}
    assert wide["estimate"].equals(fit.params[wide.index])
    assert wide["se"].equals(fit.se.reindex(wide.index))
    known = wide.index[wide["se"] > 0]
    assert wide.drop(known).drop(columns="estimate").isna().all(axis=None)
    wide, narrow = wide.loc[known], narrow.loc[known]
    assert (wide["lower"] < narrow["lower"]).all() and (narrow["upper"] < wide["upper"]).all()
    if not isinstance(fit, ts.Posterior):
        assert ((wide["pvalue"] < 0.05) == (wide["lower"] * wide["upper"] > 0)).all()
        assert_allclose(wide["upper"] - wide["estimate"], 1.96 * wide["se"], rtol=0.04)


def test_fitted_values_are_one_step_forecasts(case):
    fit = single(early(case))
    x, model, options = fit.data, fit.model, fit._options
    predicted, z = fit.fitted, fit.standardised_residuals
    assert predicted.index.equals(fit.residuals.index) and z.index.equals(predicted.index)
    # Early forecasts have their own variances; but some recursions start from all the data.
    from_all = isinstance(model, ts.VolatilityModel | ts.HoltWinters) or "conditional" in fit.name
    for t in [len(x) - 1, *([] if from_all else [len(x) - len(z) + 1])]:
        given = {"exog": options["exog"][: t + 1]} if options.get("exog") is not None else {}
        forecast = model.forecast(x[:t], 1, **given)
        when, lam = x.index[t], getattr(model, "lam", None)
        point = forecast.mean if lam is None else forecast.median
        assert predicted[when] == approx(point.item(), abs=1e-4 * forecast.se.item())
        if lam is None:
            rel = 0.05 if isinstance(model, ts.MarkovSwitching) else 1e-3  # its se is simulated
            assert z[when] == approx((x[when] - point.item()) / forecast.se.item(), rel=rel)
    if not fit.maximised:  # the estimates may be some way off, so draw data that suit them
        z = fit.given(model.simulate(2000, 0)).standardised_residuals
    assert np.mean(z**2) == approx(1, abs=0.25)


def test_given_its_own_data_a_fit_is_unchanged(case):
    fit = early(case)
    again = fit.given(fit.data)
    assert type(again) is type(fit) and again.nobs == fit.nobs
    assert again.loglik == approx(fit.loglik, abs=1e-6) and again.table().equals(fit.table())
    assert_allclose(again.residuals, fit.residuals, atol=1e-7)
    assert_same_forecast(again.forecast(3), fit.forecast(3))


def test_given_more_data_a_fit_keeps_its_estimates_and_goes_on(case):
    x, fit = series(case), early(case)
    longer = fit.given(x)
    x[:] = 0  # the fit has its own copy
    assert longer.params.equals(fit.params) and longer.nobs == fit.nobs + SPARE
    assert longer.forecast(2).mean.index[0] == x.index[-1] + 1
    assert longer.fitted.index[-1] == x.index[-1] and "other data" in repr(longer)
    assert_allclose(longer.fitted.iloc[-SPARE], fit.forecast(1).mean.iloc[0], rtol=1e-3)
    for name in {"volatility", "in_state_2"} & set(vars(fit)):
        assert getattr(longer, name).index.equals(longer.residuals.index)
    with pytest.raises(ValueError, match="does not maximise"):
        ts.likelihood_ratio_test(longer, longer)


def test_rolling_forecasts_are_those_of_the_fit(case):
    x, fit = series(case), single(early(case))
    exog = np.empty((len(x), 0)) if fit is not early(case) else None
    run = ts.rolling_forecast(
        x, lambda y: single(case(y)), len(x) - SPARE, 2, refit_every=9, paths=0, exog=exog
    )
    for origin, source in [(0, fit), (2, single(early(case).given(x[: 2 - SPARE])))]:
        expected = source.forecast(2).to_frame().iloc[1]
        row = run.step(2).iloc[origin]
        assert row.name == expected.name
        assert_allclose(row[PARTS[2:] + PARTS[:1]], expected[PARTS[2:] + PARTS[:1]], rtol=1e-9)


def test_simulated_futures_agree_with_the_forecast(case):
    fit = single(early(case))
    given = {"exog": fit.others} if hasattr(fit, "others") else {}
    exact = fit.model.forecast(fit.data, 4, rng=1, **given)
    drawn = ts.bootstrap_forecast(fit, 4, paths=4000 if fit.model._simulates else 20_000)
    assert (abs(drawn.mean - exact.mean) < 0.1 * exact.se).all()
    assert_allclose(drawn.se, exact.se, rtol=0.08)
    for end in "lower", "upper":
        assert (abs(getattr(drawn, end) - getattr(exact, end)) < 0.25 * exact.se).all()
    if not given:
        refitted = ts.bootstrap_forecast(fit, 4, refit=case, refits=2, paths=500)
        assert (abs(refitted.mean - exact.mean) < 2 * exact.se).all()
        run = ts.rolling_forecast(series(case), fit.model, len(fit.data), paths=100, rng=1)
        assert run.step()["mean"].iloc[0] == approx(exact.mean.iloc[0])


def test_the_model_has_the_residuals_and_the_likelihood_of_the_fit(case):
    fit = early(case)
    options = {"method": fit.method} if isinstance(fit.model, ts.ARIMA) else {}
    assert_allclose(fit.model.residuals(fit.data, **options), fit.residuals, atol=1e-7)
    assert fit.model.loglik(fit.data, **options) == approx(fit.loglik, abs=1e-6)
    assert_same_forecast(fit.forecast(2, rng=0), fit.forecast(2))


def test_a_fit_is_shown_compared_and_saved(case, tmp_path):
    fit = early(case)
    shown = LexborHTMLParser(fit._repr_html_())
    assert shown.text(separator=" ").split() == repr(fit).split()
    assert ts.compare({"it": fit}).loc["it", "aicc"] == fit.aicc
    pd.to_pickle(fit, tmp_path / "fit.pickle")
    saved = pickle.loads((tmp_path / "fit.pickle").read_bytes())
    assert repr(saved) == repr(fit)
    assert_same_forecast(saved.forecast(3), fit.forecast(3))


def test_the_plots_show_the_fit(case):
    fit = single(early(case))
    axes, forecast = ts.plot.diagnostics(fit), fit.forecast(4)
    assert_allclose(axes[0].lines[0].get_ydata(), fit.residuals)
    assert_allclose(axes[2].lines[0].get_ydata(), np.sort(fit.standardised_residuals))
    assert_allclose(ts.plot.forecast(forecast).lines[1].get_ydata(), forecast.mean)
    plt.close("all")
