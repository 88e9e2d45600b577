"""Inputs that have tripped other implementations."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from pytest import approx

import tslit as ts

pytestmark = pytest.mark.filterwarnings("error")
quiet = pytest.mark.usefixtures("no_doubts")
HURON, AIR = ts.datasets.lake_huron(), ts.datasets.air_passengers()
AIRLINE = (0, 1, 1), (0, 1, 1, 12)
NOISE = np.random.default_rng(0).standard_normal(200)
GAPPY = np.where(np.isin(np.arange(98), [20, 21, 50]), np.nan, HURON)


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e9), (-1e-50, 0)])
@pytest.mark.parametrize(
    "estimate",
    [
        lambda x: ts.fit_arima(x, (1, 0, 1)),
        lambda x: ts.fit_arima(x, (0, 1, 1), mean=True),
        lambda x: ts.fit_arima(x, (2, 0, 0), exog=np.arange(98) % 7, method="conditional"),
        lambda x: ts.fit_arima(x, (1, 0, 0), dist="t", fixed={"nu": 6}),
        lambda x: ts.fit_arima(x + 0 * GAPPY, (1, 1, 0)),
        lambda x: ts.select_arima(x, d=0, max_p=2, max_q=1),
    ],
)
def test_units_do_not_matter(estimate, scale, shift):
    plain, moved = estimate(HURON), estimate(scale * HURON + shift)
    k = plain.arma_terms
    assert_allclose(moved.params.iloc[:k], plain.params.iloc[:k], atol=1e-5)
    assert_allclose(moved.se.iloc[:k], plain.se.iloc[:k], rtol=1e-3)
    assert moved.loglik == approx(plain.loglik - plain.nobs * np.log(abs(scale)), abs=1e-4)
    assert moved.se["sigma2"] == approx(scale**2 * plain.se["sigma2"], rel=1e-3, abs=0)
    exog = None if plain.exog is None else [0, 1, 2]
    expected, forecast = (fit.forecast(3, exog=exog) for fit in (plain, moved))
    assert_allclose((forecast.mean - shift) / scale, expected.mean, atol=1e-4)
    assert_allclose(forecast.se / abs(scale), expected.se, rtol=1e-4)


def test_integers_lists_and_one_column_tables_are_all_series():
    before = AIR.copy()
    expected = ts.fit_arima(AIR, *AIRLINE).params
    for x in AIR.astype(int), AIR.astype(int).tolist(), AIR.to_frame(), AIR.to_numpy()[:, None]:
        assert ts.fit_arima(x, *AIRLINE).params.equals(expected)
    assert AIR.equals(before)


@quiet
def test_nineteen_points_for_five_coefficients():
    fit = ts.fit_arima(NOISE[:19].cumsum(), (0, 1, 5))
    assert np.isfinite([*fit.params, fit.aicc, *fit.forecast(10).upper]).all()


@pytest.mark.parametrize("method", ["exact", "conditional"])
def test_a_random_walk_as_an_autoregression_is_fitted_with_a_warning(method):
    with pytest.warns(ts.FitWarning, match="not be stationary") as caught:
        fit = ts.fit_arima(NOISE.cumsum(), (2, 0, 0), method=method)
    assert caught[0].filename == __file__
    assert fit.model.arma.is_causal
    assert np.isfinite(fit.forecast(5).upper).all()


@pytest.mark.parametrize(
    "x",
    [
        np.arange(60.0),
        np.arange(60.0) ** 3,
        1.2 ** np.arange(60),
        np.cos(np.arange(60)),
        [1, -1] * 30,
    ],
)
@pytest.mark.parametrize("order", [(2, 0, 0), (3, 0, 2)])
def test_series_without_noise_are_fitted_with_a_warning(x, order):
    with pytest.warns(ts.FitWarning):
        fit = ts.fit_arima(x, order)
    assert np.isfinite([fit.loglik, *fit.forecast(3).upper]).all()


def test_coefficients_that_are_all_zero():
    fit = ts.fit_arima(NOISE, (1, 0, 1), fixed={"ar1": 0, "ma1": 0})
    assert fit.params.tolist() == approx([0, 0, NOISE.mean(), NOISE.var()])


def test_missing_values_are_not_counted():
    fit = ts.fit_arima(GAPPY, (1, 1, 0))
    assert fit.nobs == 94 == np.isfinite(fit.residuals).sum()
    with pytest.raises(ValueError, match="position 20"):
        ts.fit_arima(GAPPY, (1, 0, 0), method="conditional")


def test_missing_values_at_the_end_are_steps_of_the_forecast():
    padded = ts.fit_arima(np.r_[HURON, np.nan, np.nan], (1, 0, 1)).forecast(2)
    plain = ts.fit_arima(HURON.to_numpy(), (1, 0, 1)).forecast(4)
    assert_allclose(padded.to_frame(), plain.to_frame()[2:], rtol=1e-4)


def test_the_leading_nan_of_diff_is_dropped_with_its_regressors():
    u = pd.Series(NOISE[:98], HURON.index, name="rain")
    levels = ts.fit_arima(HURON, (1, 1, 0), exog=u)
    changes = ts.fit_arima(HURON.diff(), (1, 0, 0), mean=False, exog=u.diff())
    assert_allclose(changes.params, levels.params, atol=1e-6)
    assert changes.nobs == 97
    assert "rain" in changes.params


def test_a_regressor_may_be_missing_where_the_series_is():
    whole, holed = (ts.fit_arima(GAPPY, (1, 1, 0), exog=NOISE[:98] + c) for c in (0, 0 * GAPPY))
    assert_allclose(holed.params, whole.params)
    assert_allclose(holed.forecast(1, exog=[1]).mean, whole.forecast(1, exog=[1]).mean)


def test_ljung_box_allows_for_the_coefficients():
    fit = ts.fit_arima(HURON, (1, 0, 1))
    test = ts.ljung_box(fit.residuals, 10, fitted=fit.arma_terms)
    assert test.df == 8
    assert "df = 8" in repr(test)


def test_the_mean_is_the_mean_and_not_the_intercept():
    fit = ts.fit_arima(ts.ARMA([0.8], mean=10).simulate(3000, 0), (1, 0, 0))
    assert fit.params["mean"] == approx(10, abs=0.3)


def test_airline_residuals_have_no_start_up_values():
    e = ts.fit_arima(np.log(AIR), *AIRLINE).residuals
    assert e.index.equals(AIR.index[13:])
    assert e.abs().max() < 4 * e.std()


def test_forecast_dates():
    days = pd.bdate_range(end="2024-01-08", periods=50)  # a Monday
    regular = ts.fit_arima(pd.Series(NOISE[:50], days), (1, 0, 0)).forecast(2)
    assert list(regular.mean.index.day_name()) == ["Tuesday", "Wednesday"]
    times = pd.Timestamp("2024") + pd.to_timedelta(np.arange(50) ** 2, "D")
    with pytest.warns(ts.FitWarning, match="uneven"):
        irregular = ts.fit_arima(pd.Series(NOISE[:50], times), (1, 0, 0)).forecast(2)
    assert list(irregular.mean.index) == [1, 2]


def test_a_series_that_starts_mid_year_is_forecast_in_phase():
    forecast = ts.select_arima(AIR.iloc[5:-3], 12, lam=0).forecast(12)
    assert forecast.median.idxmax().month == 7
    assert (forecast.mean > forecast.median).all()


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from([0, 0, 1, 2, 5, -3, 1000, np.nan]), min_size=8, max_size=40),
    st.tuples(*[st.integers(0, 2)] * 3),
    st.sampled_from([None, (1, 0, 0, 4), (0, 1, 1, 3)]),
)
def test_any_series_gives_a_finite_fit_or_a_refusal(x, order, seasonal):
    try:
        with warnings.catch_warnings(action="ignore", category=ts.FitWarning):
            fit = ts.fit_arima(x, order, seasonal)
    except ValueError as error:
        assert type(error) is ValueError  # and not LinAlgError, which is one too
    else:
        assert np.isfinite([*fit.params, fit.aicc, *fit.forecast(3).upper]).all()


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (np.full(50, 3.0), "constant"),
        (0.1 * np.arange(50) + 7, "no noise"),
        ([1.0, 2.0], "needs at least"),
        ([], "no observed values"),
        (np.ones((50, 2)), "one column"),
        (pd.DataFrame({"a": NOISE, "b": NOISE}), "2 columns"),
        (list("abcdefghij"), "real numbers"),
        (np.r_[NOISE, np.inf], "position 200"),
        (1e200 * NOISE, "rescale"),
    ],
)
@pytest.mark.parametrize("estimate", [lambda x: ts.fit_arima(x, (1, 1, 0)), ts.select_arima])
def test_bad_series_are_refused(estimate, x, message):
    with pytest.raises(ValueError, match=message):
        estimate(x)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"order": (1, 1)}, r"\(p, d, q\)"),
        ({"order": (1, (0, 1), 1)}, "whole number"),
        ({"order": (10**9, 0, 0)}, "at most"),
        ({"order": (1.5, 0, 0)}, "whole number"),
        ({"seasonal": (0, 1, 1)}, r"\(P, D, Q, s\)"),
        ({"seasonal": (0, 1, 1, 1)}, "period"),
        ({"seasonal": (0, 1, 1, 6), "x": NOISE[:6]}, "needs at least 13"),
        ({"mean": 579.0}, "fixed="),
        ({"fixed": {"ar2": 0}}, "only: ar1, mean"),
        ({"fixed": [0, None]}, "map names"),
        ({"fixed": {"ar1": 1}}, "No causal"),
        ({"fixed": {"nu": 1}, "dist": "t"}, "above 2"),
        ({"start": {"mean": 1}}, "only: ar1"),
        ({"dist": "t", "method": "exact"}, "only the conditional"),
        ({"dist": "cauchy"}, "one of"),
        ({"lam": 0, "x": NOISE}, "positive"),
        ({"exog": np.ones(98)}, "linearly dependent"),
        ({"exog": np.ones(98), "order": (1, 1, 0)}, "zero after differencing"),
        ({"x": GAPPY, "exog": np.arange(98) % 4, "seasonal": (0, 1, 0, 4)}, "dependent"),
        ({"x": np.arange(98) % 4 + 0 * GAPPY, "seasonal": (0, 1, 0, 4)}, "no noise"),
        ({"x": np.arange(98) % 20 == 7, "dist": "t", "mean": False}, "no maximum"),
        ({"exog": np.ones(97)}, "97 rows"),
        ({"exog": GAPPY}, "position 20"),
        ({"exog": HURON.to_numpy()}, "no noise"),
        ({"exog": ["a"] * 98}, "real numbers"),
        ({"exog": pd.DataFrame({"mean": NOISE[:98]})}, "rename"),
        ({"exog": HURON.shift(1, freq="YS") ** 2}, "different dates"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ts.fit_arima(**{"x": HURON, "order": (1, 0, 0), **options})


def test_bad_forecasts_are_refused():
    plain = ts.fit_arima(HURON, (1, 0, 0))
    regression = ts.fit_arima(HURON, (1, 0, 0), exog=pd.DataFrame({"rain": NOISE[:98]}))
    for call, message in [
        (lambda: plain.forecast(10**9), "at most"),
        (lambda: plain.forecast(0), "at least"),
        (lambda: plain.forecast(1, 95), "fraction"),
        (lambda: plain.forecast(1, exog=[1]), "without regressors"),
        (lambda: regression.forecast(2), "2 rows and the columns rain"),
        (lambda: regression.forecast(1, exog=pd.DataFrame({"snow": [1]})), "columns rain"),
        (lambda: regression.simulate_ahead(1, exog=[np.nan]), "missing"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
