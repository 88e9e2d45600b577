"""The search for the highest peak, and its parts."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import linalg, optimize

import tslit as ts
from tslit.arima import search
from tslit.arima.likelihood import Likelihood
from tslit.arima.orders import Orders
from tslit.arima.starts import nearly_cancelling
from tslit.arima.steady import whiten_long
from tslit.core.polynomials import from_partials, to_partials
from tslit.linear.banded import covariance_band, whiten

pytestmark = pytest.mark.filterwarnings("error", "ignore::tslit.FitWarning")


@pytest.mark.parametrize("method", ["exact", "conditional"])
def test_no_point_of_a_grid_beats_the_fit(method):
    # An ARMA(1, 1) fitted to noise has a ridge, and often a peak at each end of it.
    grid = 0.98 * np.cos(np.linspace(0, np.pi, 25))
    for x in np.random.default_rng(0).standard_normal((15, 60)):
        surface = ts.arma_profile_loglik(x, [grid[:, None]], [grid], method=method)
        assert ts.fit_arima(x, (1, 0, 1), method=method).loglik > surface.max() - 1e-6


def test_a_given_start_finds_the_nearest_peak_and_the_default_the_highest():
    gains = []
    for x in np.random.default_rng(1).standard_normal((10, 80)):
        starts = [{"ar1": r, "ma1": -r} for r in (-0.9, 0, 0.9)]
        local = [ts.fit_arima(x, (1, 0, 1), start=start).loglik for start in starts]
        gains.append(ts.fit_arima(x, (1, 0, 1)).loglik - np.array(local))
    assert np.min(gains) > -1e-4
    assert np.max(gains) > 0.5


@pytest.mark.parametrize(
    "model",
    [
        ts.ARMA([0.6, -0.3], [0.4]),
        ts.ARMA([0.5, -0.25], [-0.6]),
        ts.ARMA([1.2, -0.5], [-0.3]),
        ts.ARMA([0.5, 0.2], [0.3]),
    ],
    ids=repr,
)
def test_accepting_the_first_peak_loses_nothing(model, monkeypatch):
    paths = model.simulate(200, 0, paths=15)
    quick = [ts.fit_arima(x, (2, 0, 1), mean=False).loglik for x in paths]
    monkeypatch.setattr(search, "is_white", lambda *_: False)
    thorough = [ts.fit_arima(x, (2, 0, 1), mean=False).loglik for x in paths]
    assert_allclose(quick, thorough, rtol=0, atol=1e-5)


def test_a_well_determined_model_needs_one_start_and_a_redundant_one_several(monkeypatch):
    maximise_from, starts = search.maximise_from, []

    def counted(likelihood, points, *args, **options):
        starts.append(len(points))
        return maximise_from(likelihood, points, *args, **options)

    monkeypatch.setattr(search, "maximise_from", counted)
    ts.fit_arima(ts.ARMA([0.6, -0.3], [0.4]).simulate(200, 0), (2, 0, 1))
    assert starts == [1]
    ts.fit_arima(ts.ARMA([0.6]).simulate(200, 0), (2, 0, 1))
    assert max(starts) > 5


def test_the_nearly_cancelling_starts_have_roots_at_the_same_angles():
    x = np.random.default_rng(0).standard_normal((1, 100))
    models = nearly_cancelling(Likelihood(x, Orders(2, 0, 2)), 3)[4:]  # the conjugate pairs
    ar, ma = np.array([[np.roots([1, *-c[:2]])[0], np.roots([1, *c[2:]])[0]] for c in models]).T
    circle = np.exp(1j * np.pi * np.repeat([1 / 6, 1 / 2, 5 / 6], 2))
    assert_allclose(ar, circle * np.tile([0.85, 0.97], 3))
    assert_allclose(ma, circle * np.tile([0.97, 0.85], 3))


@pytest.mark.parametrize(("p", "q"), [(0, 0), (0, 3), (3, 0), (3, 1), (1, 3)])
@pytest.mark.parametrize("n", [1, 2, 4, 9])
def test_the_band_holds_the_covariances_of_the_transformed_series(p, q, n):
    ar, ma, m = np.full(p, 0.2), np.full(q, -0.4), max(p, q)
    A = np.eye(n)
    for t in range(m, n):
        A[t, t - p : t] = -ar[::-1]
    K = np.pad(A @ linalg.toeplitz(ts.ARMA(ar, ma).acvf(n - 1)) @ A.T, (0, m))
    expected = [K[t, t : t + m + 1] for t in range(n)]
    assert_allclose(covariance_band(ar, ma, n), expected, atol=1e-12)


def test_a_peak_on_the_unit_circle_is_reached_and_reported():
    x = np.random.default_rng(0).standard_normal(100)
    with pytest.warns(ts.FitWarning, match="MA polynomial"):
        fit = ts.fit_arima(x, (0, 1, 1))
    theta = np.linspace(-1, 0, 101)
    assert ts.arma_profile_loglik(np.diff(x), ma=[theta], mean=False).argmax() == 0
    assert fit.converged
    assert fit.params["ma1"] == approx(-1, abs=1e-4)


@pytest.mark.parametrize("fixed", [None, {"ma1": 0}])
def test_the_estimate_is_the_invertible_twin(fixed):
    x = ts.ARMA(ma=[0, 2.0]).simulate(2000, 0)
    fit = ts.fit_arima(x, (0, 0, 2), fixed=fixed)
    assert fit.params[["ma2", "sigma2"]].tolist() == approx([0.5, 4], rel=0.1)


def test_partial_autocorrelations_are_those_of_the_model():
    alpha = np.random.default_rng(0).uniform(-0.9, 0.9, (3, 5))
    for row, ar in zip(alpha, from_partials(alpha), strict=True):
        assert_allclose(ts.ARMA(ar).pacf(5)[1:], row)
    assert_allclose(to_partials(from_partials(alpha)), alpha)


@pytest.mark.parametrize("orders", [(2, 0, 1), (3, 0, 0), (0, 0, 1), (1, 0, 1, 1, 0, 1, 4)])
def test_the_steady_state_short_cut_is_exact(orders):
    rng, orders = np.random.default_rng(0), Orders(*orders)
    c = rng.uniform(-0.3, 0.3, (6, sum(orders.sizes)))
    if orders.q:
        c[:4, -1] = -1, 0.995, 0.9, 2.5  # never settles, too slowly, slowly, and to its twin
    x, (ar, ma) = rng.standard_normal((2, 3000)), orders.multiply_out(c)
    for quick, plain in zip(whiten_long(x, ar, ma), whiten(x[:, None], ar, ma), strict=True):
        assert_allclose(quick, plain, atol=1e-9)


def test_an_impossible_model_does_not_spoil_its_batch():
    x = np.random.default_rng(0).standard_normal((1, 50))
    likelihood, c = Likelihood(x, Orders(1, 0, 0)), np.array([[0.1], [1.0], [0.5], [1.5], [0.9]])
    loglik = likelihood.at(c).loglik
    assert np.isneginf(loglik[1::2]).all()
    assert_allclose(loglik[::2], likelihood.at(c[::2]).loglik)


@pytest.mark.parametrize("gaps", [[], [10, 40]])
def test_the_profile_is_the_maximum_over_mean_and_variance(gaps):
    x = ts.datasets.lake_huron().to_numpy(copy=True)
    x[gaps] = np.nan
    direct = optimize.minimize(
        lambda v: -ts.ARMA([0.5], [0.2], np.exp(v[0]), v[1]).loglik(x), [0, 579]
    )
    surface = ts.arma_profile_loglik(x, [[[0.5], [1.1]]], [[0.2, 5.0, 0.3]])
    assert surface.shape == (2, 3)
    assert surface[0, :2] == approx([-direct.fun] * 2)  # θ and 1 / θ
    assert np.isneginf(surface[1]).all()
    assert ts.arma_profile_loglik(x) == approx(ts.fit_arima(x, (0, 0, 0)).loglik)


def test_newton_raphson_solves_a_quadratic_in_one_step_and_finds_the_estimates():
    A, top = np.array([[2.0, 1], [1, 3]]), np.array([1.0, -2])
    path = ts.newton_raphson(lambda b: -(b - top) @ A @ (b - top), [3, 3], 1)
    assert_allclose(path, [[3, 3], top], atol=1e-5)

    x = ts.datasets.lake_huron()
    path = ts.newton_raphson(lambda b: ts.arma_profile_loglik(x, b[:1], b[1:]), [0.6, 0.2], 5)
    assert_allclose(path[-1], ts.fit_arima(x, (1, 0, 1)).params.iloc[:2], atol=1e-4)


def test_newton_raphson_stops_outside_the_domain():
    assert_allclose(ts.newton_raphson(lambda b: np.log(b[0]) - b[0], [3.0]), [[3], [-3]], atol=1e-4)


def test_a_search_does_not_stall_at_the_edge_of_the_causal_region():
    fit = ts.fit_arima(ts.datasets.lake_huron(), (1, 0, 1), start={"ar1": -0.8, "ma1": -0.8})
    assert fit.loglik == pytest.approx(-103.245, abs=1e-3)  # R's maximum


def test_a_fixed_cycle_is_not_mistaken_for_a_trend():
    x = np.cos(0.7 * np.arange(300)) + 1e-3 * np.random.default_rng(0).standard_normal(300)
    with pytest.warns(ts.FitWarning) as caught:
        ts.fit_arima(x, (2, 0, 0))
    advice = " ".join(str(warning.message) for warning in caught)
    assert "fixed cycle" in advice and "difference" not in advice
