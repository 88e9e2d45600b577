import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.tsa import stattools

import tslit as ts

HURON = ts.datasets.lake_huron()


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_a_series_keeps_its_dates_and_gaps():
    x = ts.datasets.presidents().iloc[1:]
    (line,) = ts.plot.series(x).lines
    assert_allclose(line.get_ydata(), x)
    assert list(line.get_xdata()) == list(x.index)


def test_the_correlogram_shows_the_estimates_and_the_band():
    left, right = ts.plot.correlogram(HURON, 10)
    assert_allclose(left.lines[-1].get_ydata(), stattools.acf(HURON, nlags=10)[1:])
    assert_allclose(right.lines[-1].get_ydata(), stattools.pacf(HURON, 10, "ywm")[1:])
    assert left.patches[0].get_y() == pytest.approx(-1.96 / np.sqrt(98), rel=1e-4)


def test_the_parts_of_a_decomposition_add_up():
    top, middle, bottom = ts.plot.decomposition(ts.decompose(ts.datasets.co2(), 12))
    data, *parts = (
        pd.Series(line.get_ydata(), line.get_xdata())
        for line in [*top.lines, *middle.lines, *bottom.lines]
    )
    assert (sum(parts) - data).abs().max() < 1e-9


def test_diagnostics_take_the_fitted_terms_off_the_degrees_of_freedom():
    fit = ts.fit_arima(HURON, (1, 0, 1))
    lags, pvalues = ts.plot.diagnostics(fit, 10)[3].lines[0].get_data()
    assert_allclose(pvalues, acorr_ljungbox(fit.residuals, lags, model_df=2)["lb_pvalue"])


@pytest.mark.parametrize(
    "x", [HURON, HURON.to_numpy(), HURON.to_period("Y"), HURON.drop(HURON.index[[5, 50]])]
)
def test_a_fan_chart_continues_the_series(x):
    model = ts.ARMA(ar=[0.8], mean=579)
    narrow, wide = model.forecast(x, 6, 0.5), model.forecast(x, 6)
    ax = ts.plot.forecast(narrow, wide)
    past, future = (line.get_xydata() for line in ax.lines)
    assert past[-1, 0] < future[0, 0]
    assert_allclose(future[:, 1], 579 + 0.8 ** np.arange(1, 7) * (HURON.iloc[-1] - 579))
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == np.max(wide.upper)


@pytest.mark.parametrize("plot", ["forecast", "diagnostics", "decomposition"])
def test_the_wrong_kind_of_argument_is_refused(plot):
    with pytest.raises(ValueError, match=r"such as|pass ts\.decompose"):
        getattr(ts.plot, plot)(HURON)


def test_a_fan_chart_matches_outcomes_by_date():
    forecast = ts.ARMA(ar=[0.8], mean=579).forecast(HURON[:-6], 6)
    for actual in HURON, HURON[-6:], HURON.to_numpy()[-6:]:
        assert_allclose(ts.plot.forecast(forecast, actual=actual).lines[-1].get_ydata(), HURON[-6:])
    with pytest.raises(ValueError, match="none of the dates"):
        ts.plot.forecast(forecast, actual=HURON[:6])


@pytest.mark.parametrize(
    "x",
    [HURON.set_axis(HURON.index.year), HURON.reset_index(drop=True), HURON.drop(HURON.index[[5]])],
    ids=["years", "numbered", "irregular"],
)
def test_a_fan_chart_finds_the_outcomes_in_a_whole_series_without_a_calendar(x):
    forecast = ts.ARMA(ar=[0.8], mean=579).forecast(x.iloc[:-6], 4)
    outcomes = x.iloc[-6:-2]
    for actual in x, outcomes, outcomes.reset_index(drop=True):
        assert_allclose(ts.plot.forecast(forecast, actual=actual).lines[-1].get_ydata(), outcomes)


@pytest.mark.parametrize("x", [HURON, HURON.shift(2)], ids=["complete", "late start"])
def test_a_fan_chart_from_an_array_finds_the_outcomes_in_the_whole_series(x):
    forecast = ts.ARMA(ar=[0.8], mean=579).forecast(x.to_numpy()[:-6], 4)
    for actual in x, x.iloc[-6:]:
        drawn = ts.plot.forecast(forecast, actual=actual).lines[-1].get_ydata()
        assert_allclose(drawn, x.iloc[-6:-2])


def test_the_legend_of_a_fan_shows_the_inner_band_as_it_lies_on_the_outer():
    model = ts.ARMA(ar=[0.8], mean=579)
    ax = ts.plot.forecast(model.forecast(HURON, 6, 0.5), model.forecast(HURON, 6))
    outer, inner = (band.get_alpha() for band in ax.collections)
    keys = [key.get_alpha() for key in ax.get_legend().legend_handles[2:]]
    assert_allclose(keys, [outer, outer + inner - outer * inner])


def test_a_zero_of_a_spectral_density_does_not_stretch_the_scale():
    # The density (1 + cos λ) / π is 3e-6 at the last frequency drawn before π.
    assert 1e-7 < ts.plot.spectrum(ts.ARMA(ma=[1])).get_ylim()[0] < 3e-6


def test_a_volatility_fit_is_judged_by_its_own_law_and_by_the_squares():
    fit = ts.fit_garch(ts.GARCH(0.1, [0.15], [0.8], nu=5).simulate(1500, 0), dist="t")
    _, correlations, quantiles, tests = ts.plot.diagnostics(fit, 10)
    z, law = fit.residuals, ts.StudentT(fit.params["nu"])
    expected = law.quantile((np.arange(1500) + 0.5) / 1500)
    assert np.allclose(quantiles.lines[0].get_xdata(), expected)
    assert quantiles.get_xlabel().startswith("t(")
    assert np.allclose(correlations.lines[-1].get_ydata(), ts.acf(z**2, 10)[1:])
    assert np.isclose(tests.lines[-1].get_ydata()[-1], ts.mcleod_li(fit, 10).pvalue)


def test_figures_are_laid_out_without_the_style_and_leave_the_settings_alone():
    with plt.style.context("default"), plt.rc_context({"lines.markersize": 9}):
        before = dict(plt.rcParams)
        axes = ts.plot.diagnostics(ts.fit_arima(ts.datasets.co2(), (1, 1, 0)))
        assert dict(plt.rcParams) == before and axes[3].lines[0].get_markersize() == 9
        axes[0].figure.canvas.draw()
        boxes = [ax.get_tightbbox() for ax in axes]
    assert not any(one.overlaps(other) for i, one in enumerate(boxes) for other in boxes[:i])
