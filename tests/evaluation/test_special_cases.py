"""The bootstrap and the rolling evaluation, with simulation, gaps, regressors and a fit's doubt."""

import io
import sys

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from tqdm import tqdm

import tslit as ts
from tslit.core import notices


def test_errors_of_simulation_average_out_over_the_origins():
    # The exact two-step forecast is 0. The same noise at each origin would repeat one error.
    noise = ts.SETAR(ar=[[0], [0]], thresholds=[0])
    means = ts.rolling_forecast(np.zeros(402), noise, 1, 2, paths=25).step(2)["mean"]
    assert means.std() == approx(0.2, rel=0.15) and abs(means.mean()) < 0.03


def test_gaps_are_neither_origins_nor_outcomes():
    x = ts.datasets.presidents()
    step = ts.rolling_forecast(x, ts.ARMA(ar=[0.8], mean=56), 100, paths=0).step()
    expected = (x - 56 - 0.8 * (x.shift() - 56)).iloc[100:].dropna()
    assert step.index.equals(expected.index) and len(step) < 20
    assert step["error"].to_numpy() == approx(expected.to_numpy())


def test_regressors():
    x = ts.datasets.lake_huron()
    exog = pd.DataFrame({"time": np.arange(98.0)}, x.index)

    def estimator(y):
        return ts.fit_arima(y, (1, 0, 0), exog=exog.loc[y.index])

    fit = estimator(x.iloc[15:95])
    own = fit.forecast(2, exog=exog.iloc[95:97]).mean.to_numpy()
    run = ts.rolling_forecast(x, estimator, 95, 2, window=80, exog=exog)
    assert run.step(2)["mean"].iloc[0] == approx(own[1], abs=1e-9)
    boot = ts.bootstrap_forecast(fit, 2, exog=exog.iloc[95:97])
    assert boot.mean.to_numpy() == approx(own, abs=0.06)


def test_long_runs_go_through_the_progress_bar(monkeypatch):
    bars = {}

    def bar(items, desc, **options):
        bars[desc] = len(items)
        return items

    monkeypatch.setattr(notices, "tqdm", bar)
    x, estimator = ts.datasets.lake_huron(), lambda x: ts.fit_yule_walker(x, 2)
    ts.rolling_forecast(x, estimator, 90, paths=0)
    ts.bootstrap_forecast(estimator(x), 1, refit=estimator, refits=3)
    ts.bootstrap_forecast(estimator(x), 1)
    assert bars == {"forecasting": 8, "refitting": 3, "simulating": 1}


@pytest.mark.parametrize("terminal", [True, False])
def test_the_bar_shows_on_a_terminal_and_not_in_a_log(monkeypatch, terminal):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(notices, "tqdm", lambda *a, **k: tqdm(*a, **k | {"delay": 0}))
    assert list(notices.progress(range(3), "counting")) == [0, 1, 2]
    assert ("counting" in stream.getvalue()) == terminal


def test_a_line_through_eleven_values_covers_what_it_promises():
    line = ts.Regression([3, 0.5]).simulate(1011, 0)
    run = ts.rolling_forecast(line, ts.fit_regression, 11, window=11, paths=200)
    assert run.scores().loc[1, "coverage"] == approx(0.95, abs=0.02)
    assert np.mean(np.abs(run.step()["pit"] - 0.5) > 0.475) == approx(0.05, abs=0.02)


@pytest.mark.parametrize("dates", [True, False])
def test_a_curve_keeps_its_time_when_the_estimator_takes_the_latest_values(dates):
    x = ts.datasets.co2()[:40] if dates else ts.datasets.co2()[:40].to_numpy()
    run = ts.rolling_forecast(x, lambda y: ts.fit_regression(y[-20:]), 30, refit_every=10, paths=0)
    expected = ts.fit_regression(x[10:30]).forecast(10)
    assert run.step()["upper"].to_numpy() == approx(np.asarray(expected.upper))


def test_a_fit_of_the_users_own_is_asked_for_its_forecast():
    class Cautious(ts.Fit):
        def forecast(self, h, level=0.95):
            return super().forecast(h, 0.999)

    def estimator(x):
        fit = ts.fit_local_level(x)
        return Cautious(**vars(fit))

    x = ts.datasets.nile()
    step = ts.rolling_forecast(x, estimator, 98, refit_every=2, paths=0).step()
    assert step["upper"].iloc[0] == ts.fit_local_level(x[:98]).forecast(1, 0.999).upper.item()


def test_losses_are_compared_as_they_are():
    e1, e2 = np.random.default_rng(0).normal(size=(2, 60)) * [[1], [1.5]]
    as_given = ts.diebold_mariano(e1**2 - 5, e2**2 - 5, 2, loss=None)
    assert as_given.statistic == approx(ts.diebold_mariano(e1, e2, 2).statistic)
