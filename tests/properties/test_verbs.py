"""What the smoothing, regression, spectral and ARFIMA estimators must do alike."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import tslit as ts

AIR = ts.datasets.air_passengers()[:72]
NILE = ts.datasets.nile()[28:]
NEXT_DATE = {AIR.name: "1955-01-01", NILE.name: "1971-01-01"}
CASES = {
    "simple": (AIR, ts.fit_simple_smoothing),
    "additive": (AIR, lambda x: ts.fit_holt_winters(x, 12)),
    "multiplicative": (AIR, lambda x: ts.fit_holt_winters(x, 12, "multiplicative")),
    "relative": (AIR, lambda x: ts.fit_holt_winters(x, 12, "multiplicative", relative=True)),
    "brown": (AIR, lambda x: ts.fit_brown(x, period=12, harmonics=2)),
    "regression": (AIR, lambda x: ts.fit_regression(x, period=12)),
    "exponential": (AIR, lambda x: ts.fit_growth_curve(x, "exponential")),
    "whittle": (AIR, lambda x: ts.fit_whittle(x, 0, 1)),
    "bloomfield": (AIR, lambda x: ts.fit_bloomfield(x, 2)),
    "fractional noise": (NILE, ts.fit_arfima),
    "arfima": (NILE, lambda x: ts.fit_arfima(x, 0, 1)),
    "arfima by whittle": (NILE, lambda x: ts.fit_arfima(x, method="whittle")),
}
TIED_TO_THE_ORIGIN = {"multiplicative", "relative", "exponential"}
pytestmark = pytest.mark.parametrize("name", CASES, scope="module")


@pytest.fixture(scope="module")
def fit(name):
    x, estimator = CASES[name]
    return estimator(x)


def test_units_do_not_matter(name, fit):
    x, estimator = CASES[name]
    assert fit.loglik == pytest.approx(fit.model.loglik(x))
    shifts = [] if name in TIED_TO_THE_ORIGIN else [(1, 1e9)]
    for scale, shift in [(1e-6, 0), (1e6, 0), *shifts]:
        other = estimator(scale * x + shift)
        assert other.loglik + other.nobs * np.log(scale) == pytest.approx(fit.loglik, abs=1e-3)
        mean = (other.forecast(5).mean - shift) / scale
        np.testing.assert_allclose(mean, fit.forecast(5).mean, rtol=1e-4)


def test_containers_and_dates(name, fit):
    x, estimator = CASES[name]
    expected = fit.forecast(3).mean
    assert expected.index[0] == pd.Timestamp(NEXT_DATE[x.name])
    for same in [x.astype(int).tolist(), x.to_frame(), np.r_[np.nan, x]]:
        np.testing.assert_allclose(estimator(same).forecast(3).mean, expected)
    working = x.set_axis(pd.bdate_range(end="2024-01-08", periods=len(x)))
    assert estimator(working).forecast(1).mean.index[0].day_name() == "Tuesday"


def test_bad_input_is_refused(name, fit):
    x, estimator = CASES[name]
    for bad, message in [
        (np.ones(50), "constant"),
        ([1.0, 2.0], "needs at least"),
        (x.mask(np.arange(len(x)) == 30), "position 30"),
        (np.r_[x, np.inf], "infinite"),
        (np.c_[x, x], "one column"),
        (["a"] * 50, "real numbers"),
        ([], "no observed"),
    ]:
        with pytest.raises(ValueError, match=message):
            estimator(bad)
    with pytest.raises(ValueError, match="at most"):
        fit.forecast(10**9)


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
def test_the_bootstrap_reproduces_the_models_forecast(name, fit):
    x, estimator = CASES[name]
    exact, drawn = fit.model.forecast(x, 6), ts.bootstrap_forecast(fit, 6, paths=8000)
    assert (abs(drawn.mean - exact.mean) < 0.05 * exact.se).all()
    np.testing.assert_allclose(drawn.se, exact.se, rtol=0.04)
    refitted = ts.bootstrap_forecast(fit, 6, refit=estimator, refits=3)
    assert (abs(refitted.mean - exact.mean) < 2 * exact.se).all()


def test_rolling_forecasts_are_those_of_the_earlier_fits(name):
    x, estimator = CASES[name]
    record = ts.rolling_forecast(x, estimator, 69, 2, paths=50).step(2)
    expected = estimator(x[:70]).forecast(2).mean.iloc[-1]
    assert record["mean"].iloc[-1] == pytest.approx(expected)


def test_the_plots_show_the_fit(fit):
    np.testing.assert_allclose(ts.plot.diagnostics(fit)[0].lines[0].get_ydata(), fit.residuals)
    forecast = fit.forecast(4)
    np.testing.assert_allclose(ts.plot.forecast(forecast).lines[1].get_ydata(), forecast.mean)
    plt.close("all")
