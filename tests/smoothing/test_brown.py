import numpy as np
import pytest

import tslit as ts

X = np.log(ts.datasets.co2()).to_numpy()


def waves(t, s, K):
    columns = [f(2 * np.pi * k * t / s) for k in range(1, K + 1) for f in (np.cos, np.sin)]
    return columns[: s - 1]


FORMS = [
    (ts.Brown(0.3, 0), lambda t: [t**0]),
    (ts.Brown(0.2), lambda t: [t**0, t]),
    (ts.Brown(0.9), lambda t: [t**0, t]),
    (ts.Brown(0.15, 2), lambda t: [t**0, t, t**2]),
    (ts.Brown(0.4, 3), lambda t: [t**0, t, t**2, t**3]),
    (ts.Brown(0.1, period=12, harmonics=2), lambda t: [t**0, t, *waves(t, 12, 2)]),
    (ts.Brown(0.1, period=12), lambda t: [t**0, t, *waves(t, 12, 6)]),
    (ts.Brown(0.7, period=12), lambda t: [t**0, t, *waves(t, 12, 6)]),
    (ts.Brown(0.1, 0, period=7), lambda t: [t**0, *waves(t, 7, 3)]),
    (ts.Brown(0.1, period=52, harmonics=4), lambda t: [t**0, t, *waves(t, 52, 4)]),
    (ts.Brown(0.2, 0, growth=1.01), lambda t: [1.01**t]),
]


@pytest.mark.parametrize(("model", "f"), FORMS)
def test_forecasts_are_those_of_discounted_least_squares(model, f):
    j = np.arange(len(X), dtype=float)
    w = (1 - model.alpha) ** (j / 2)
    a = np.linalg.lstsq(np.column_stack(f(-j)) * w[:, None], X[::-1] * w, rcond=None)[0]
    expected = np.column_stack(f(np.arange(1.0, 15))) @ a
    np.testing.assert_allclose(model.forecast(X, 14).mean, expected, rtol=1e-7)
    np.testing.assert_allclose(model.states(X).iloc[-1, 1:], a, atol=1e-7)


@pytest.mark.parametrize(("model", "f"), FORMS)
def test_the_filter_and_the_recursion_agree(model, f):
    predicted = model.states(X)["predicted"]
    np.testing.assert_allclose(model.residuals(X), X[-len(predicted) :] - predicted, atol=1e-7)
    weights = np.column_stack(f(np.arange(1.0, 21))) @ model.gain
    np.testing.assert_allclose(model.psi(20)[1:], weights, rtol=1e-6, atol=1e-7)


def test_double_smoothing_is_smoothing_twice_and_a_case_of_holt():
    alpha = 0.3
    once = ts.exponential_smoothing(X, alpha)
    twice = ts.exponential_smoothing(once, alpha)
    last = ts.Brown(alpha).states(X).iloc[-1]
    assert last["a0"] == pytest.approx(2 * once[-1] - twice[-1])
    assert last["a1"] == pytest.approx(alpha / (1 - alpha) * (once[-1] - twice[-1]))
    holt = ts.HoltWinters(alpha * (2 - alpha), alpha / (2 - alpha)).forecast(X, 9)
    np.testing.assert_allclose(ts.Brown(alpha).forecast(X, 9).to_frame(), holt.to_frame())


def test_degree_zero_is_simple_smoothing():
    x = ts.datasets.nile()
    assert ts.fit_brown(x, 0).loglik == pytest.approx(ts.fit_simple_smoothing(x).loglik)


def test_the_constant_of_a_simulation_is_recovered():
    x = ts.Brown(0.25, period=4, sigma2=4).simulate(3000, rng=0)
    np.testing.assert_allclose(ts.fit_brown(x, period=4).params, [0.25, 4], rtol=0.06)


def test_forecast_errors_match_simulated_futures():
    model = ts.Brown(0.2, period=12, harmonics=1)
    futures = model.simulate_ahead(X, 20, rng=0, paths=20_000)
    np.testing.assert_allclose(futures.std(axis=0), model.forecast(X, 20).se, rtol=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.Brown(1), "below 1"),
        (lambda: ts.Brown(0.1, growth=0.5), "diverges"),
        (lambda: ts.Brown(0.1, period=4, harmonics=3), "at most 2"),
        (lambda: ts.Brown(0.1, period=365), "as in harmonics=4"),
        (lambda: ts.Brown(0.99, period=12).forecast(X, 1), "too little of the past"),
        (lambda: ts.Brown(0.5, growth=2).forecast(X, 5000), "overflows"),
        (lambda: ts.fit_brown(X[:6], period=6), "needs at least 16"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
