import numpy as np
import pandas as pd
import pytest
from pytest import approx

import tslit as ts
from tslit.core.notices import warn


def ar1(phi, c=0.0):
    """An AR(1) process, whose forecasts have a closed form."""
    return ts.SETAR(ar=[[phi], [phi]], intercept=c, thresholds=[0])


def setar(x):
    return ts.fit_setar(x, 2, delay=2, thresholds=[3.0])


def test_bootstrap_matches_the_closed_form():
    forecast = ts.bootstrap_forecast(ar1(0.8), 40, 0.9, x=[0, 3], paths=30_001)
    steps = np.arange(1, 41)
    mean, se = 3 * 0.8**steps, np.sqrt((1 - 0.64**steps) / 0.36)
    assert forecast.paths.shape == (30_001, 40)
    assert forecast.mean == approx(mean, abs=0.04)
    assert forecast.se == approx(se, rel=0.02)
    assert forecast.upper == approx(mean + 1.645 * se, abs=0.07)


def test_bootstrap_is_dated_and_repeatable(lynx):
    first, again, other = (ts.bootstrap_forecast(setar(lynx), 3, rng=s) for s in (0, 0, 1))
    assert list(first.mean.index.year) == [1935, 1936, 1937]
    assert first.mean.equals(again.mean) and not first.mean.equals(other.mean)
    assert first.mean.equals(ts.bootstrap_forecast(setar(lynx), 3).mean)


def test_refitting_adds_the_variance_of_the_estimate():
    # The mean of 4 iid values has variance 1/4.
    options = {"x": np.zeros(4), "paths": 6000, "refits": 150}
    forecast = ts.bootstrap_forecast(ar1(0), 1, refit=lambda x: ar1(0, x.mean()), **options)
    assert forecast.se[0] ** 2 == approx(1.25, abs=0.08)


def test_each_refit_gets_its_own_sample_and_its_own_rows(monkeypatch):
    monkeypatch.setattr("tslit.evaluation.bootstrap.BATCH", 10)  # so that there are three batches
    means = []

    def refit(x):
        means.append(x.mean())
        return ts.ARMA(mean=x.mean(), sigma2=1e-20)

    forecast = ts.bootstrap_forecast(ar1(0), 1, x=np.zeros(4), paths=21, refit=refit, refits=7)
    assert len(set(means)) == 7 and forecast.paths[:, 0] == approx(np.repeat(means, 3))


@pytest.mark.parametrize("options", [{}, {"window": 70}, {"refit_every": 4, "window": 70}])
def test_rolling_never_sees_the_future(lynx, options):
    changed = lynx.copy()
    changed.iloc[105:] += np.random.default_rng(0).normal(size=9)
    runs = [ts.rolling_forecast(x, setar, 98, 3, paths=50, **options) for x in (lynx, changed)]
    for h in 1, 2, 3:
        a, b = (run.step(h)[["last", "mean", "se", "lower", "upper"]] for run in runs)
        assert len(a) == 114 - 98 - h + 1
        assert a.iloc[:8].equals(b.iloc[:8])  # the origins 98 to 105
        assert a["mean"].iloc[8] != b["mean"].iloc[8]


def test_the_estimator_gets_a_private_copy_of_the_past():
    x, seen = np.arange(10.0), []

    def spy(past):
        assert past.base is None
        seen.append(past.tolist())
        past[:] = -1
        return ar1(1)

    run = ts.rolling_forecast(x, spy, 4, window=3, refit_every=3)
    assert seen == [[1, 2, 3], [4, 5, 6]]
    assert run.step()["error"].to_dict() == dict.fromkeys(range(5, 11), 1.0)


def test_rolling_equals_a_loop_by_hand(lynx):
    step = ts.rolling_forecast(lynx, setar, 108, 2, level=0.8, paths=0).step(2)
    for n in range(108, 113):
        row, forecast = step.loc[lynx.index[n + 1]], setar(lynx[:n]).forecast(2, 0.8)
        assert (row["mean"], row["lower"]) == (forecast.mean.iloc[1], forecast.lower.iloc[1])
        assert (row["last"], row["actual"]) == (lynx.iloc[n - 1], lynx.iloc[n + 1])
    assert "pit" not in step


def test_the_true_model_scores_as_theory_says():
    run = ts.rolling_forecast(ar1(0).simulate(801, rng=1), ar1(0), 1, paths=100)
    scores = run.scores().loc[1]
    assert scores[["hits", "coverage"]].tolist() == approx([0.75, 0.95], abs=0.03)
    assert scores[["MSE", "CRPS"]].tolist() == approx([1, 1 / np.sqrt(np.pi)], rel=0.1)
    assert ts.pit_test(run.step()["pit"]).pvalue > 0.05
    assert repr(run).startswith("Rolling forecasts with 95%")


def test_missing_ends_are_not_counted():
    x = pd.Series([np.nan, 1, 2, 4, 8, np.nan])
    assert ts.rolling_forecast(x, ar1(1), 3).step()["error"].to_dict() == {3: 2, 4: 4}


def test_doubts_are_gathered():
    def doubtful(x):
        warn("Hmm.")
        return ar1(0)

    with pytest.warns(ts.FitWarning, match="3 doubt.*Hmm") as caught:
        ts.rolling_forecast([1, 2, 3, 4], doubtful, 1)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: ts.rolling_forecast(x, setar(x), 100), "seen the future"),
        (lambda x: ts.rolling_forecast(x, np.mean, 100), "must return a fit"),
        (lambda x: ts.rolling_forecast(x, setar, 113, 2), "at most 112"),
        (lambda x: ts.rolling_forecast(x, setar, 5), "after 5 values.*at least 12"),
        (lambda x: ts.rolling_forecast(x, setar, 100, 10**9), "at most"),
        (lambda x: ts.rolling_forecast(x, ar1(0), 112).step(2), "at most 1"),
        (lambda x: ts.rolling_forecast(x, ar1(0), 112, exog=x), "takes no regressors"),
        (lambda x: ts.rolling_forecast(x.mask(x.index.year == 1931), ar1(0), 112), "1931-01-01"),
        (lambda x: ts.bootstrap_forecast(ar1(0), 3), "pass the past"),
        (lambda x: ts.bootstrap_forecast(x, 3), "fitted model"),
        (lambda x: ts.bootstrap_forecast(setar(x), 3, paths=10**9), "at most"),
        (lambda x: ts.bootstrap_forecast(setar(x), 3, refit=True), "must be a function"),
        (lambda x: ts.bootstrap_forecast(ar1(9), 999, x=x, paths=5), "explodes"),
    ],
)
def test_refusals(lynx, call, message):
    with pytest.raises(ValueError, match=message):
        call(lynx)
