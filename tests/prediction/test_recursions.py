import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import tslit as ts


def test_levinson_matches_r_at_every_order(r):
    rho, weights = r["levinson"]["rho"], np.array(r["levinson"]["weights"])
    for n in range(1, 9):
        assert_allclose(ts.durbin_levinson(rho[: n + 1]).weights, weights[n - 1, :n], atol=1e-10)
    assert_allclose(ts.durbin_levinson(rho).pacf[1:], np.diag(weights), atol=1e-10)


@pytest.mark.parametrize("theta", [-0.9, 0.5, 2.0])
def test_ma1_closed_forms(theta):
    gamma, n = np.r_[1 + theta**2, theta, np.zeros(9)], np.arange(11)
    v = (1 - theta ** (2 * n + 4)) / (1 - theta ** (2 * n + 2))
    last = -((-theta) ** n) * (1 - theta**2) / (1 - theta ** (2 * n + 2))
    assert_allclose(ts.durbin_levinson(gamma).mse, v)
    assert_allclose(ts.durbin_levinson(gamma).pacf[1:], last[1:])
    form = ts.innovations(gamma)
    assert_allclose(form.mse, v)
    assert_allclose(form.theta[1:, 1], theta / v[:-1])
    assert not form.theta[:, 2:].any()


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.integers(-9, 9), min_size=3, max_size=12).filter(lambda x: len(set(x)) > 1))
def test_three_routes_to_one_predictor(x):
    gamma, n = ts.acvf(x, len(x) - 1), len(x) - 1
    direct = ts.best_linear_predictor(gamma, range(n, 0, -1), n + 1)
    levinson, form = ts.durbin_levinson(gamma), ts.innovations(gamma)
    assert_allclose(levinson.weights, direct.weights, atol=1e-8)
    assert_allclose(levinson.mse, form.mse)
    assert levinson.mse[-1] == pytest.approx(direct.mse)
    assert form.forecast(x[:n], 1).mean[0] == pytest.approx(direct.weights @ x[:n][::-1], abs=1e-7)
    assert_allclose(form.factor * form.mse @ form.factor.T, toeplitz(gamma), atol=1e-10)


def test_innovations_of_a_random_walk_are_its_steps():
    t = np.arange(1, 7)
    form = ts.innovations(np.minimum.outer(t, t))
    assert_allclose(form.errors([2, 5, 4]), [2, 3, -1])
    assert_allclose(form.forecast([2, 5, 4], 3).mean, 4)
    assert_allclose(form.forecast([2, 5, 4], 3).se ** 2, [1, 2, 3])


def test_errors_and_forecasts_match_r(r):
    x, known = ts.datasets.lake_huron(), r["ma1"]
    form = ts.innovations(np.r_[1.64, 0.8, np.zeros(99)])
    scaled = form.errors(x, mean=579) / np.sqrt(form.mse[:98])
    assert_allclose(scaled, known["residuals"], atol=1e-9)
    forecast = form.forecast(x, 3, mean=579)
    assert_allclose(forecast.mean, known["mean"])
    assert_allclose(forecast.se * np.sqrt(known["sigma2"]), known["se"])
    assert forecast.mean.index[0] == pd.Timestamp("1973")


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e6, 0), (1, 1e9)])
def test_pacf_matches_r_in_any_units(r, scale, shift):
    x = scale * ts.datasets.lake_huron() + shift
    assert_allclose(ts.pacf(x, 20), [1, *r["pacf"]], atol=1e-6 if shift else 1e-10)


@pytest.mark.parametrize("scale", [1e-14, 1e14])
def test_recursions_at_any_scale(scale):
    gamma = np.array([2.0, 1, 0, 0])
    for recursion in (ts.durbin_levinson, ts.innovations):
        assert_allclose(recursion(scale * gamma).mse / scale, [2, 3 / 2, 4 / 3, 5 / 4])


def test_pacf_of_a_pure_cosine_stays_inside_the_bounds():
    assert np.abs(ts.pacf(np.cos(0.3 * np.arange(500)), 499)[1:]).max() < 1


def test_pacf_takes_integers_one_column_and_a_leading_gap():
    x = [3, 1, 4, 1, 5, 9, 2, 6]
    for same in (x, pd.DataFrame(x), [np.nan, *x]):
        assert_allclose(ts.pacf(same, 3), ts.pacf(np.array(x, float), 3))


def test_the_last_order_may_be_exact():
    exact = ts.durbin_levinson(np.cos(0.7 * np.arange(3)))
    assert_allclose(exact.weights, [2 * np.cos(0.7), -1])
    assert exact.mse[2] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("recursion", [ts.durbin_levinson, ts.innovations])
@pytest.mark.parametrize(
    ("gamma", "message"),
    [
        ([1, 0.9, 0], "negative mean squared error"),
        (np.cos(0.7 * np.arange(5)), "Stop at lag 2"),
        ([], "lags 0 to 0"),
        ([-1, 0], "positive"),
        (["a"], "real numbers"),
        ([[1, 0], [1]], "real numbers"),
        (np.ones(200_000), "most"),
    ],
)
def test_bad_covariances(recursion, gamma, message):
    with pytest.raises(ValueError, match=message):
        recursion(gamma)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.pacf([2, 2, 2], 1), "constant"),
        (lambda: ts.pacf([1, np.nan, 2, 3], 1), "position 1"),
        (lambda: ts.pacf([1, 2, 3], 10**9), "at most 2"),
        (lambda: ts.innovations([[1, 0.5], [0.2, 1]]), "symmetric"),
        (lambda: ts.innovations(np.ones((2, 3))), "square"),
        (lambda: ts.innovations([1, np.nan]), "kappa must be finite"),
        (lambda: ts.innovations([1, 0]).forecast([1, 2], 1), "3 values"),
        (lambda: ts.innovations([1, 0]).forecast([1], 10**9), "horizon"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
