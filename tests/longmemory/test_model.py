"""The ARFIMA process, against integrals of its spectrum and dense Gaussian algebra."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, linalg, special, stats

import tslit as ts
from tslit.longmemory import whitening

MODELS = [
    ts.ARFIMA(0.3),
    ts.ARFIMA(-0.45, sigma2=2, mean=10),
    ts.ARFIMA(0.0, [0.6], [0.3]),
    ts.ARFIMA(0.49, [0.95], mean=-3),
    ts.ARFIMA(-0.3, ma=[-0.98]),
    ts.ARFIMA(0.2, [1.0, -0.6], [0.4], 0.5, 1),
    ts.ARFIMA(0.4, [0.5], [-0.5, 0.2, 0.3]),
    ts.ARFIMA(0.1, [0.5], [-0.5]),
]
each_model = pytest.mark.parametrize("model", MODELS, ids=repr)


class Identity(np.random.Generator):
    """Draws the identity matrix, so that a simulation returns the linear map behind it."""

    def __init__(self):
        super().__init__(np.random.PCG64(0))

    def standard_normal(self, shape):
        return np.eye(*shape)


def test_weights_are_binomial_coefficients():
    j = np.arange(50)
    for d in [-1.5, -0.3, 0, 0.4, 1, 2]:
        assert_allclose(ts.fractional_weights(d, 49), (-1) ** j * special.binom(d, j), atol=1e-14)
    assert ts.fractional_weights(0.3, 0).tolist() == [1]
    assert_allclose(ts.ARFIMA(0.3).psi(3), [1, 0.3, 0.3 * 1.3 / 2, 0.3 * 1.3 * 2.3 / 6])


def test_the_difference_agrees_with_r(r):
    x = ts.datasets.nile()
    y = ts.fractional_difference(x - x.mean(), 0.4)
    assert_allclose(y, r["difference"], atol=1e-7)
    assert y.index.equals(x.index)


@settings(deadline=None, max_examples=30)
@given(st.floats(-1, 1), st.floats(-1, 1))
def test_orders_add(a, b):
    x = np.random.default_rng(0).standard_normal(40)
    twice = ts.fractional_difference(ts.fractional_difference(x, a), b)
    assert_allclose(twice, ts.fractional_difference(x, a + b), atol=1e-10)


@each_model
def test_autocovariances_are_the_fourier_coefficients_of_the_spectrum(model):
    short = ts.ARMA(model.ar, model.ma, model.sigma2)

    def smooth_part(freq, h):  # quad supplies the power of the frequency
        return (
            2
            * short.spectrum(freq)
            * np.sinc(freq / 2 / np.pi) ** -(2 * model.d)
            * np.cos(h * freq)
        )

    for h in [0, 1, 7]:
        options = {"weight": "alg", "wvar": (-2 * model.d, 0), "limit": 200}
        value = integrate.quad(smooth_part, 0, np.pi, (h,), **options)[0]
        assert model.acvf(h)[h] == pytest.approx(value, rel=1e-7, abs=1e-9)
    assert model.spectrum(0.7) == pytest.approx(smooth_part(0.7, 0) / 2 * 0.7 ** -(2 * model.d))
    assert_allclose(np.convolve(model.psi(20), model.pi(20))[:21], np.eye(21)[0], atol=1e-12)


@each_model
@pytest.mark.parametrize("n", [1, 2, 80])
def test_simulation_has_the_exact_autocovariances(model, n):
    L = model.simulate(n, Identity(), paths=n) - model.mean
    gamma = model.acvf(n - 1)
    assert_allclose(L.T @ L, linalg.toeplitz(gamma), atol=1e-9 * gamma[0])


@each_model
@pytest.mark.parametrize(("n", "h"), [(1, 1), (2, 9), (90, 1), (90, 25)])
def test_likelihood_residuals_and_futures_equal_dense_algebra(model, n, h, monkeypatch):
    monkeypatch.setattr(whitening, "BLOCK", 200)
    x, Gamma = model.simulate(n, rng=1), linalg.toeplitz(model.acvf(n + h - 1))
    past, y = Gamma[:n, :n], x - model.mean
    assert model.loglik(x) == pytest.approx(stats.multivariate_normal(cov=past).logpdf(y), abs=1e-6)
    scaled = np.linalg.solve(np.linalg.cholesky(past), y) * np.sqrt(model.sigma2)
    assert_allclose(model.residuals(x), scaled, atol=1e-7)

    A = np.linalg.solve(past, Gamma[:n, n:]).T
    mean, cov = model.mean + A @ y, Gamma[n:, n:] - A @ Gamma[:n, n:]
    forecast = model.forecast(x, h)
    assert_allclose(forecast.mean, mean, atol=1e-6)
    assert_allclose(forecast.se**2, cov.diagonal(), rtol=1e-7)
    L = model.simulate_ahead(x, h, Identity(), paths=h) - mean
    assert_allclose(L.T @ L, cov, atol=1e-6 * cov.max())


def test_a_long_series_without_long_memory_matches_arma():
    arma, same = ts.ARMA([0.9], [-0.6], 2, 5), ts.ARFIMA(0, [0.9], [-0.6], 2, 5)
    x = arma.simulate(50_000, rng=0)
    assert same.loglik(x) == pytest.approx(arma.loglik(x), rel=1e-11)
    assert_allclose(same.residuals(x), arma.residuals(x), atol=1e-9)
    assert_allclose(same.forecast(x, 5).upper, arma.forecast(x, 5).upper)


def test_the_variance_of_the_mean_follows_its_power_law():
    d, n = 0.3, 100_000
    c = special.gamma(1 - 2 * d) / special.gamma(d) / special.gamma(1 - d)
    limit = c * n ** (2 * d - 1) / (d * (2 * d + 1))
    assert ts.variance_of_mean(ts.ARFIMA(d).acvf(n), n) == pytest.approx(limit, rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.ARFIMA(0.5), "model the differences"),
        (lambda: ts.ARFIMA(0.2, [1.0]), "unit circle"),
        (lambda: ts.ARFIMA(0.2, ma=[2.0]), "canonical"),
        (lambda: ts.ARFIMA(-0.4, ma=np.poly([0.99] * 4)[1:]).simulate(500), "rounding"),
        (lambda: ts.ARFIMA(0.2, sigma2=0), "sigma2"),
        (lambda: ts.ARFIMA(0.2).acvf(10**9), "at most"),
        (lambda: ts.ARFIMA(0.2).simulate(10**9), "at most"),
        (lambda: ts.ARFIMA(0.2).loglik([1, np.nan, 2]), "position 1"),
        (lambda: ts.fractional_difference([1, 2], 7), "at most 2"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
