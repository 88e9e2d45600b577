"""The four models with known parameters."""

import math

import numpy as np
import pandas as pd
import pytest
from arch import univariate
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import tslit as ts
from tslit.core.optimise import jacobian
from tslit.volatility import families
from tslit.volatility.maximum import INVERSE_NU, Problem

MODELS = [
    ts.GARCH(0.2, [0.1, 0.05], [0.3, 0.35], mean=1.0),
    ts.GARCH(0.2, [0.1], [0.7], mean=-2.0, ar=[0.5, -0.2], ma=[0.4], nu=10),
    ts.IGARCH(0.05, [0.1], [0.9]),
    ts.EGARCH(0.02, [0.3, -0.1], [-0.2, 0.1], [0.6, 0.3], ar=[0.3]),
    ts.FIGARCH(0.1, 0.4, 0.2, 0.5, truncation=200),
]


def test_decimals_that_sum_to_one_leave_no_variance():
    for a in range(1, 100):
        model = ts.GARCH(1.0, [0.01, a / 100], [(99 - a) / 100])
        assert (model.persistence, model.variance, model.half_life) == (1, math.inf, math.inf)
    assert ts.GARCH(1.0, [0.1], [0.9 - 1e-9]).variance == pytest.approx(1e9)


def test_the_likelihood_is_that_of_a_plain_loop(dem):
    x, model = dem.to_numpy()[:300], MODELS[1]
    y, e, h = np.append([0, 0], x + 2), [0.0], []
    for t in range(300):
        e.append(y[t + 2] - 0.5 * y[t + 1] + 0.2 * y[t] - 0.4 * e[-1])
    e = np.array(e[1:])
    square = variance = np.mean(e**2)
    for e_t in e:
        h.append(variance := 0.2 + 0.1 * square + 0.7 * variance)
        square = e_t**2
    assert_allclose(model.volatility(x) ** 2, h)
    assert_allclose(model.residuals(x), e / np.sqrt(h))
    assert_allclose(model.loglik(x), stats.t.logpdf(e, 10, scale=np.sqrt(0.8 * np.array(h))).sum())


@pytest.mark.parametrize(
    ("model", "peer", "params"),
    [
        (ts.GARCH(0.2, [0.1, 0.05], [0.3, 0.35]), ("GARCH", 2, 0, 2), [0.2, 0.1, 0.05, 0.3, 0.35]),
        (ts.GARCH(0.2, [0.3, 0.2, 0.1]), ("GARCH", 3, 0, 0), [0.2, 0.3, 0.2, 0.1]),
        (
            ts.EGARCH(0.02, [0.3, -0.1], [-0.2, 0.1], [0.6, 0.3]),
            ("EGARCH", 2, 2, 2),
            [0.02, 0.3, -0.1, -0.2, 0.1, 0.6, 0.3],
        ),
        (ts.FIGARCH(0.1, 0.4, 0.2, 0.5), ("FIGARCH", 1, 1), [0.1, 0.2, 0.4, 0.5]),
    ],
)
def test_variances_agree_with_arch(dem, model, peer, params):
    e, process = dem.to_numpy(copy=True), getattr(univariate, peer[0])(*peer[1:])
    start = process.backcast_transform(np.mean(e**2))
    wide = np.tile([1e-12, 1e12], (len(e), 1))
    expected = process.compute_variance(np.array(params), e, np.empty(len(e)), start, wide)
    assert_allclose(model.volatility(e) ** 2, expected, rtol=1e-9)


@pytest.mark.parametrize("noise", [[], [INVERSE_NU]])
@pytest.mark.parametrize(
    "family",
    [
        families.garch(2, 2),
        families.igarch(2, 1),
        families.egarch(2, 2),
        families.figarch(1, 1, 50),
    ],
    ids=lambda family: family.name,
)
def test_the_gradient_is_the_slope_of_the_likelihood(dem, family, noise):
    problem = Problem(2 * dem.to_numpy()[:200], family, (2, 1), True, noise)
    u = np.array([0.1, 0.3, -0.2, 0.25, *family.starts[1], *[0.2] * len(noise)]) + 0.01
    slope = jacobian(lambda v: problem.value_and_gradient(v)[0], u)
    assert_allclose(problem.value_and_gradient(u)[1], slope, rtol=1e-5, atol=1e-5)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_forecasts_are_the_moments_of_simulated_futures(model):
    x = np.append(model.simulate(200, rng=1), -4.0)
    futures, forecast = model.simulate_ahead(x, 6, rng=2, paths=100_000), model.forecast(x, 6, 0.9)
    assert np.abs((futures.mean(axis=0) - forecast.mean) / forecast.se).max() < 0.012
    assert_allclose(futures.std(axis=0), forecast.se, rtol=0.012)
    totals = futures.cumsum(axis=1).var(axis=0)
    assert_allclose(totals, model.forecast_variance(x, 6, total=True), rtol=0.025)
    inside = (forecast.lower[0] < futures[:, 0]) & (futures[:, 0] < forecast.upper[0])
    assert inside.mean() == pytest.approx(0.9, abs=0.004)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_filtering_a_simulation_gives_back_its_noise(model):
    rng = np.random.default_rng(3)
    noise = rng.standard_t(10, 900) * 0.8**0.5 if model.nu else rng.standard_normal(900)
    assert_allclose(model.residuals(model.simulate(900, rng=3))[-20:], noise[-20:], atol=1e-3)


def test_simulated_paths_start_in_the_stationary_state():
    model = ts.GARCH(0.2, [0.15], [0.65], ar=[0.8], mean=3.0)
    first = model.simulate(2, rng=0, paths=40_000)[:, 0]
    assert first.mean() == pytest.approx(3, abs=0.03)
    assert first.var() == pytest.approx(1 / (1 - 0.64), rel=0.03)


@settings(deadline=None, derandomize=True, max_examples=40)
@given(st.floats(0, 0.6), st.floats(0, 0.95), st.sampled_from([None, 5.0, 12.0]))
def test_kurtosis_has_its_closed_form(alpha, beta, nu):
    kappa = 3 if nu is None else 3 * (nu - 2) / (nu - 4)
    room = 1 - beta**2 - 2 * alpha * beta - kappa * alpha**2
    expected = kappa * (1 - (alpha + beta) ** 2) / room if room > 0 else math.inf
    assert ts.GARCH(1, [alpha], [beta], nu=nu).kurtosis == pytest.approx(expected)


def test_moments_of_a_higher_order_model_match_simulation():
    x = MODELS[0].simulate(1000, rng=0, paths=1000) - 1
    assert np.mean(x**2) == pytest.approx(MODELS[0].variance, rel=0.01)
    assert np.mean(x**4) / np.mean(x**2) ** 2 == pytest.approx(MODELS[0].kurtosis, rel=0.01)


def test_the_squares_have_the_moments_of_their_arma_process():
    model = ts.GARCH(0.2, [0.1], [0.7])
    squares = model.squares()
    assert_allclose(squares.acf(3)[1:], 0.1 * (1 - 0.07 - 0.49) / 0.37 * 0.8 ** np.arange(3))
    assert squares.acvf(0)[0] == pytest.approx(model.kurtosis - 1)
    assert_allclose(ts.acf(model.simulate(10**6, rng=0) ** 2, 5), squares.acf(5), atol=0.006)
    with pytest.raises(ValueError, match="fourth moment"):
        ts.GARCH(1, [0.6]).squares()


def test_arch1_is_strictly_stationary_up_to_twice_exp_of_eulers_constant():
    assert ts.GARCH(1, [2 * math.exp(np.euler_gamma)]).lyapunov == pytest.approx(0, abs=1e-7)
    assert ts.IGARCH(1, [0.1], [0.9]).lyapunov < 0
    assert ts.IGARCH(1, [0.1], [0.9]).variance == math.inf


def test_half_life_weights_and_news_impact():
    model = ts.GARCH(0.5, [0.1], [0.4])
    assert model.half_life == pytest.approx(1)
    assert_allclose(model.weights(3), [0, 0.1, 0.04, 0.016])
    assert_allclose(model.news_impact([-2, 0, 2], 1.0), [1.3, 0.9, 1.3])


def test_figarch_runs_from_garch_to_igarch():
    assert_allclose(ts.FIGARCH(1, 0, 0.9, 0.8).weights(9), ts.GARCH(1, [0.1], [0.8]).weights(9))
    assert_allclose(ts.FIGARCH(1, 1, 0, 0.8).weights(9), ts.IGARCH(1, [0.2], [0.8]).weights(9))


def test_egarch_forecasts_the_variance_and_not_its_logarithm():
    one, two = ts.EGARCH(0.1, [0.6], [-0.4], [0.9]).forecast_variance([1.0, -2.0], 2)

    def integrand(z):
        return np.exp(0.6 * (abs(z) - math.sqrt(2 / math.pi)) - 0.4 * z) * stats.norm.pdf(z)

    factor = integrate.quad(integrand, -20, 20, points=[0])[0]
    assert factor > 1.15
    assert two == pytest.approx(math.exp(0.1) * one**0.9 * factor)


def test_egarch_with_t_noise_says_that_it_cuts_the_tails():
    model, law = ts.EGARCH(0.0, [0.2], [-0.1], [0.9], nu=5), stats.t(5, scale=0.6**0.5)
    with pytest.warns(ts.FitWarning, match="infinite"):
        one, two = model.forecast_variance([1.0, -2.0], 2)
    m = 2 * law.expect(lambda z: z, lb=0)
    factor = law.expect(
        lambda z: np.exp(0.2 * (abs(z) - m) - 0.1 * z), lb=-10, ub=10, conditional=True, points=[0]
    )
    assert two == pytest.approx(one**0.9 * factor, rel=1e-6)


def test_forecasts_are_dated_from_the_next_working_day_or_by_step():
    x = pd.Series(MODELS[0].simulate(11, rng=0), pd.bdate_range(end="2024-01-15", periods=11))
    assert MODELS[0].forecast(x, 2).mean.index[0] == pd.Timestamp("2024-01-16")
    with pytest.warns(ts.FitWarning, match="uneven"):
        assert list(MODELS[0].forecast_variance(x.iloc[[0, 1, 5, 10]], 2).index) == [1, 2]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.GARCH(0, [0.1]), "omega"),
        (lambda: ts.GARCH(1, [-0.1]), "negative"),
        (lambda: ts.GARCH(1, [0.1], nu=2), "nu"),
        (lambda: ts.GARCH(1, [0.1], ar=[1.0]), "causal"),
        (lambda: ts.GARCH(1, [0.1], ma=[2.0]), "invertible"),
        (lambda: ts.GARCH(1, [0.1, 0.1]).lyapunov, "at most one"),
        (lambda: ts.IGARCH(1, [0.1], [0.8]), "sum to 1"),
        (lambda: ts.EGARCH(0, [0.1], [], [0.5]), "equally long"),
        (lambda: ts.EGARCH(0, [0.1], [0], [1.0]), "causal"),
        (lambda: ts.FIGARCH(1, 0.2, 0, 0.9), "negative"),
        (lambda: ts.GARCH(1, [5], [5]).simulate(5000, rng=0), "explosive"),
        (lambda: MODELS[0].forecast([1, 2], 10**9), "horizon"),
        (lambda: MODELS[0].simulate(10**9), "at most"),
        (lambda: MODELS[0].loglik([1, np.nan, 2]), "position 1"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
