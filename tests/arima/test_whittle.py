"""The approximation on which the peaks of a long series are sought."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import tslit as ts
from tslit.arima import search
from tslit.arima.likelihood import Likelihood
from tslit.arima.orders import Orders
from tslit.arima.whittle import Whittle

pytestmark = pytest.mark.filterwarnings("error", "ignore::tslit.FitWarning")
FLAT = ts.ARMA(ar=[0.5, 0.2], ma=[0.3])


def approximation(n):
    """A likelihood, its approximation and three models on its ridge, the first the anchor."""
    likelihood = Likelihood(FLAT.simulate(n, 0)[None], Orders(2, 0, 1))
    ridge = np.array([[0.5, 0.2, 0.3], [0.8, -0.03, 0.0], [0.1, 0.5, 0.7]])
    u = likelihood.coordinates.locate(ridge)
    return likelihood, Whittle(likelihood, u[:1]), u


@pytest.mark.parametrize("n", [1000, 2003, 50_000])
def test_the_approximation_is_close_to_the_exact_likelihood(n):
    likelihood, whittle, u = approximation(n)
    assert_allclose(whittle.values(u), likelihood.values(u), rtol=0, atol=0.2)


def test_its_derivatives_are_those_of_its_values():
    _, whittle, u = approximation(2000)
    h = 1e-4
    for point, gradient, hessian in zip(
        u, whittle.derivatives(u).gradient, whittle.hessian(u), strict=True
    ):
        for v in np.random.default_rng(0).standard_normal((6, 3)):
            behind, here, ahead = whittle.values(point + np.outer([-h, 0, h], v))
            assert gradient @ v == approx((ahead - behind) / (2 * h), abs=0.01)
            assert v @ hessian @ v == approx((ahead - 2 * here + behind) / h**2, rel=0.01)


def long_series():
    t, z = np.arange(1500), np.random.default_rng(0).standard_normal(1500)
    for seed in range(4):
        yield pytest.param(FLAT.simulate(1500, seed), (2, 0, 1), id=f"flat {seed}")
    yield pytest.param(ts.ARMA([0.6, -0.3], [0.4]).simulate(1500, 0), (2, 0, 1), id="sharp")
    yield pytest.param(FLAT.simulate(1500, 0), (0, 0, 2), id="too small a model")
    yield pytest.param(FLAT.simulate(1500, 0), (1, 0, 0), id="autoregression")
    yield pytest.param(z, (1, 0, 1), id="noise")
    yield pytest.param(z, (1, 1, 1), id="a difference too many")
    yield pytest.param(z.cumsum(), (2, 0, 1), id="a difference too few")
    yield pytest.param(np.cos(0.7 * t) + z, (2, 0, 2), id="cycle")
    yield pytest.param(1.0 * (t == 0), (1, 0, 1), id="spike")


@pytest.mark.parametrize(("x", "order"), list(long_series()))
def test_it_leads_as_high_as_a_search_on_the_exact_likelihood(x, order, monkeypatch):
    fit = ts.fit_arima(x, order)
    assert fit.loglik == approx(fit.model.loglik(x), abs=1e-5)
    monkeypatch.setattr(search, "LONG", np.inf)
    assert fit.loglik > ts.fit_arima(x, order).loglik - 1e-4
