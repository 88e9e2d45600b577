import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import tslit as ts


def test_differences_match_r(r):
    x = ts.datasets.air_passengers()
    w = ts.difference(x, 2, period=12)
    assert_allclose(w, r["differences"])
    assert w.index.equals(x.index[14:])


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.integers(1, 3), st.integers(0, 2), st.integers(2, 5), st.sampled_from([0, 1e9]))
def test_undifference_inverts_difference(d, D, period, shift):
    x, lost = np.random.default_rng(d).integers(-9, 9, 30) + shift, d + D * period
    w = ts.difference(x, d, D=D, period=period)
    assert_allclose(ts.undifference(w, x[:lost], d, D=D, period=period), x[lost:], rtol=0)


def test_a_high_level_costs_no_more_than_its_own_rounding():
    x = ts.simulate_noise(2000, rng=0) + 1e9
    assert_allclose(ts.undifference(ts.difference(x, 3), x[:3], 3), x[3:], rtol=0, atol=1e-6)


def test_dates_show_when_the_past_overlaps_the_differences():
    x = ts.datasets.earnings()
    w = ts.difference(x, 0, period=4)
    assert_allclose(ts.undifference(w, x.iloc[:4], 0, period=4), x.iloc[4:])
    with pytest.warns(ts.FitWarning, match="does not end before"):
        ts.undifference(w, x, 0, period=4)


def test_an_overlap_shows_whatever_the_resolution_of_the_dates():
    x = ts.datasets.earnings()
    w = ts.difference(x.set_axis(x.index.as_unit("s")))
    with pytest.warns(ts.FitWarning, match="does not end before"):
        ts.undifference(w, x.set_axis(x.index.as_unit("ns")))


def test_labels_that_cannot_be_compared_are_taken_on_trust():
    x = ts.datasets.earnings()
    w, quarterly = ts.difference(x), x.iloc[:1].to_period("Q")
    for past in [quarterly, x.iloc[:1].tz_localize("UTC")]:
        assert_allclose(ts.undifference(w, past), x.iloc[1:])
    assert_allclose(ts.undifference(w.to_period("Q"), x.iloc[:1].to_period("M")), x.iloc[1:])


def test_no_differences_change_nothing():
    assert_allclose(ts.undifference(ts.difference([1, 5], 0), [7], 0), [1, 5])


def test_airline_forecasts_match_r(r):
    psi = np.convolve([1, -0.4], [1, *[0] * 11, -0.6])
    gamma = r["airline"]["sigma2"] * np.pad(np.correlate(psi, psi, "full")[13:], (0, 150))
    forecast = ts.integrated_forecast(np.log(ts.datasets.air_passengers()), gamma, 26, period=12)
    assert_allclose(forecast.mean, r["airline"]["pred"], atol=1e-5)
    assert_allclose(forecast.se, r["airline"]["se"], rtol=1e-5)
    assert forecast.mean.index[0] == pd.Timestamp("1961")


def test_a_walk_with_drift_ending_on_a_monday_goes_on_from_tuesday():
    x = pd.Series([1, 3, 2, 6], pd.bdate_range(end="2024-01-08", periods=4))
    forecast = ts.integrated_forecast(x, [4, 0, 0, 0, 0, 0], 3, mean=0.5)
    assert_allclose(forecast.mean, [6.5, 7, 7.5])
    assert_allclose(forecast.se**2, [4, 8, 12])
    assert forecast.mean.index[0] == pd.Timestamp("2024-01-09")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.difference(range(13), period=12), "at least 14"),
        (lambda: ts.difference(range(13), D=1), "needs its period"),
        (lambda: ts.difference(range(13), 10**9), "at most 20"),
        (lambda: ts.difference(["a", "b"]), "real numbers"),
        (lambda: ts.undifference([1], [1], 2), "past has 1"),
        (lambda: ts.integrated_forecast(range(5), [1, 0], 2), "lags 0 to 5"),
        (lambda: ts.integrated_forecast(range(5), [1, 0], 10**9), "horizon"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
