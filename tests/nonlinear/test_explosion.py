"""Models that explode must say so, and those that do not must keep quiet."""

import warnings

import numpy as np
import pytest

import tslit as ts

THRESHOLD = ts.SETAR(ar=[[-0.5], [0.6]], thresholds=[0])
BILINEAR = ts.Bilinear(ar=[0.4], beta=[[0.3]])
CASES = {
    "setar": (THRESHOLD, lambda x: ts.fit_setar(x, 1)),
    "setar2": (THRESHOLD, lambda x: ts.fit_setar(x, 2)),
    "bilinear": (BILINEAR, ts.fit_bilinear),
}


def with_doubts(call, *args):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(*args)
    assert all(w.category is ts.FitWarning for w in caught)
    return result, " ".join(str(w.message) for w in caught)


@pytest.mark.parametrize("name", CASES)
def test_no_outlier_makes_a_forecast_explode_in_silence(name):
    (truth, estimator), exploded = CASES[name], 0
    for seed, at in enumerate([-1, -2, -4, 100]):
        for size in 10, -30, 100, -1e3, 1e6:
            x = truth.simulate(200, seed)
            x[at] += size * x.std()
            fit, of_fit = with_doubts(estimator, x)
            forecast, of_forecast = with_doubts(fit.forecast, 12)
            if np.abs([forecast.lower, forecast.upper]).max() > 10 * np.abs(x).max():
                exploded += 1
                assert "explodes" in of_fit and "outlier" in of_fit
                assert "runs away" in of_forecast and "outlier" in of_forecast
    assert exploded >= 3


@pytest.mark.parametrize(
    "model", [BILINEAR, ts.SETAR(ar=[[0.5], [1.3]], thresholds=[8])], ids=["bilinear", "setar"]
)
def test_a_sound_model_runs_away_from_an_outlier(model):
    x = model.simulate_ahead([0.0, 0.0], 100, 0, paths=1)[0]
    assert with_doubts(model.forecast, x, 12)[1] == ""
    with pytest.warns(ts.FitWarning, match="runs away"):
        model.forecast(np.r_[x, 100], 12)


def test_a_forecast_that_returns_from_an_outlier_is_quiet():
    forecast, doubts = with_doubts(THRESHOLD.forecast, np.r_[THRESHOLD.simulate(100, 0), 1e6], 12)
    assert doubts == "" and forecast.mean[-1] == pytest.approx(1e6 * 0.6**12, rel=1e-3)


def test_stable_states_can_explode_together():
    model = ts.MarkovSwitching(leave=0.9, ar=[[1.6, -0.9], [-1.6, -0.9]])
    assert all(ts.ARMA(row).is_causal for row in model.ar)
    with pytest.warns(ts.FitWarning, match="runs away"):
        model.forecast([0.0, 1.0, 0.5], 30)


def test_a_switching_fit_that_explodes_warns():
    truth = ts.MarkovSwitching(leave=0.1, ar=[[1.12], [0.98]])
    x = truth.simulate_ahead([5.0, 5.0], 80, 0, paths=1)[0]
    assert "fitted model explodes" in with_doubts(ts.fit_markov_switching, x, 1)[1]


@pytest.mark.parametrize(
    ("truth", "estimator"),
    [
        (ts.SETAR(ar=[[-1.5], [0.5]], thresholds=[0]), CASES["setar"][1]),
        (
            ts.SETAR(ar=[[0.3], [1.5], [0.3]], thresholds=[-2, 2]),
            lambda x: ts.fit_setar(x, 1, thresholds=[-2, 2]),
        ),
        (ts.Bilinear(ar=[0.4], beta=[[0.4]]), lambda x: ts.fit_bilinear(x, centre=0)),
        (
            ts.MarkovSwitching(leave=[0.1, 0.2], ar=[[0.0], [1.05]]),
            lambda x: ts.fit_markov_switching(x, 1, switching="ar"),
        ),
    ],
)
def test_a_model_that_is_only_locally_explosive_is_quiet(truth, estimator):
    for x in truth.simulate(400, 0, paths=4):
        fit, doubts = with_doubts(estimator, x)
        assert doubts + with_doubts(fit.forecast, 50)[1] == ""


def test_real_series_short_pasts_and_random_walks_are_quiet(lynx):
    for x, p in (lynx, 2), (ts.datasets.sunspots(), 5):
        assert with_doubts(lambda x=x, p=p: ts.fit_setar(x, p).forecast(100))[1] == ""
    far = ts.SETAR(ar=[[0.9], [0.9]], intercept=100, thresholds=[0])
    walk = ts.SETAR(ar=[[1], [1]], thresholds=[0])
    for model, past in (
        (far, [0.0]),
        (THRESHOLD, np.zeros(50)),
        (walk, [0.0]),
        (walk, walk.simulate(50, 0)),
    ):
        assert with_doubts(model.forecast, past, 300)[1] == ""
