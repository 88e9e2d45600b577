import dataclasses

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import linalg, stats

import tslit as ts
from tslit import ARMA

few = settings(derandomize=True, deadline=None, max_examples=40)


def from_pacf(pacf):
    a = np.empty(0)
    for alpha in pacf:
        a = np.append(a - alpha * a[::-1], alpha)
    return a


stable = st.lists(st.integers(-16, 16).map(lambda k: k / 20), max_size=3).map(from_pacf)
models = st.builds(lambda ar, ma: ARMA(ar, -ma), stable, stable)


@pytest.mark.parametrize("case", range(5))
def test_weights_and_correlations_are_rs(r, case):
    want = r["theory"][case]
    model = ARMA(want["ar"], want["ma"])
    assert model.psi(30)[1:] == approx(want["psi"], abs=1e-10)
    assert model.acf(30) == approx(want["acf"], abs=1e-10)
    assert model.acf(1) == approx(want["acf"][:2], abs=1e-10)
    assert model.pacf(30)[1:] == approx(want["pacf"], abs=1e-10)


@few
@given(models)
def test_three_routes_to_the_acvf(model):
    psi, freq = model.psi(8000), np.arange(8192) * 2 * np.pi / 8192
    gamma = model.acvf(6)
    close = approx(gamma, abs=1e-7 * gamma[0])
    assert [psi[h:] @ psi[: len(psi) - h] for h in range(7)] == close
    assert 2 * np.pi * np.fft.ifft(model.spectrum(freq)).real[:7] == close
    assert np.linalg.eigvalsh(linalg.toeplitz(gamma)).min() > 0


@few
@given(models)
def test_pi_undoes_psi(model):
    assert model.is_causal and model.is_invertible
    assert np.convolve(model.psi(20), model.pi(20))[:21] == approx(np.eye(21)[0], abs=1e-9)


@few
@given(models, models)
def test_autocovariances_of_a_sum_add(x, y):
    total = x + y
    assert (total.p, total.q) == (x.p + y.p, max(x.p + y.q, y.p + x.q))
    assert total.acvf(12) == approx(x.acvf(12) + y.acvf(12), abs=1e-6 * total.acvf(0)[0])


def test_companion_matrix():
    model = ARMA([0.5, -0.3, 0.2])
    F = model.companion
    assert [np.linalg.matrix_power(F, j)[0, 0] for j in range(9)] == approx(model.psi(8))
    assert np.sort(np.linalg.eigvals(F)) == approx(np.sort(1 / model.ar_roots))
    assert ARMA().companion.shape == (0, 0)


def test_half_life():
    assert ARMA([0.5**0.25]).half_life == approx(4)
    assert ARMA([0, -0.5]).half_life == approx(2)
    assert ARMA(ma=[0.5]).half_life == 0


@pytest.mark.parametrize(
    "ar",
    [[1], [-1], [2, -1], [3, -3, 1], [1.3, -0.3], [2 * np.cos(1), -1], [1, *[0] * 10, 1, -1]],
)
def test_unit_roots_are_found_and_refused(ar):
    model = ARMA(ar)
    assert not model.is_stationary and not model.is_causal
    assert not ARMA(ma=-np.array(ar)).is_invertible
    for call in [model.acvf, model.psi, model.simulate, model.spectrum]:
        with pytest.raises(ValueError, match="no stationary solution"):
            call(3)


def test_a_root_just_outside_the_circle_is_causal():
    assert ARMA([1 - 1e-9]).is_causal
    assert ARMA([1.998, -0.998001]).is_causal


def test_a_non_causal_model_has_the_moments_of_its_series_in_the_future():
    model = ARMA([2.0], sigma2=3)  # X_t = -Σ 2^-j Z_{t+j}, j ≥ 1
    assert model.is_stationary and not model.is_causal
    assert model.acvf(3) == approx(0.5 ** np.arange(4))
    with pytest.raises(ValueError, match="causal"):
        model.psi(3)
    with pytest.raises(ValueError, match="not invertible"):
        ARMA(ma=[2]).pi(3)


@pytest.mark.parametrize("ma", [[2.5, 1], [0.3, 4], [0.4, *[0] * 22, 3, 1.2]])
def test_canonical_form_keeps_the_spectrum(ma):
    model, freq = ARMA([2.5, -1], ma, 2, 5), np.linspace(0, 3, 50)
    same = model.canonical()
    assert same.is_causal and same.is_invertible and same.mean == 5
    assert same.spectrum(freq) == approx(model.spectrum(freq))


def test_common_factors_cancel():
    shared = [1, -0.6, 0.5]
    ar, ma = -np.convolve(shared, [1, -0.3])[1:], np.convolve(shared, [1, 0.8])[1:]
    small = ARMA(ar, ma).reduced()
    assert [*small.ar, *small.ma] == approx([0.3, 0.8])
    assert ARMA([0.5], [-0.49]).reduced().p == 1
    assert ARMA([0.5], [-0.49]).reduced(0.02) == ARMA()


@pytest.mark.parametrize(
    "model",
    [
        ARMA(sigma2=2, mean=3),
        ARMA(ma=[0.5, -2]),
        ARMA([0.999], mean=-1),
        ARMA([1.3, -0.8, 0.2], [0.5, 0.4], 2),
        ARMA([0.5], [-0.5]),
        ARMA([2.0]),
    ],
)
def test_simulation_is_stationary_from_the_start(model):
    x, gamma = model.simulate(5, 0, paths=40_000), model.acvf(4)
    assert x.mean(axis=0) == approx(model.mean, abs=0.02 * np.sqrt(gamma[0]))
    assert np.cov(x.T) == approx(linalg.toeplitz(gamma), abs=0.03 * gamma[0])


def test_one_seed_gives_every_model_the_same_noise():
    x, z = ARMA([0.8]).simulate(50, 3), ARMA().simulate(50, 3)
    assert x[1:] - 0.8 * x[:-1] == approx(z[1:])


def test_likelihood_residuals_and_forecasts_are_rs(r):
    want, x = r["fixed"], ts.datasets.lake_huron()
    model = ARMA([0.7], [0.3], want["sigma2"][0], 579)
    forecast = model.forecast(x, 5)
    assert model.loglik(x) == approx(want["loglik"][0])
    assert model.residuals(x).to_numpy() == approx(want["residuals"], abs=1e-8)
    assert forecast.mean.to_numpy() == approx(want["mean"])
    assert forecast.se.to_numpy() == approx(want["se"])
    assert forecast.mean.index[0].year == 1973


@pytest.mark.parametrize("model", [ARMA([0.6], [2.0], 2, 1), ARMA([1.5], [0.3]), ARMA(ma=[-1])])
@pytest.mark.parametrize("x", [[0.4], [0.3, -1, np.nan, 2, 0.5], [1, 2, 0, -1, 3, 1]])
def test_likelihood_and_futures_are_those_of_the_gaussian_vector(model, x):
    y, n = np.array(x) - model.mean, len(x)
    seen, Gamma = np.flatnonzero(~np.isnan(y)), linalg.toeplitz(model.acvf(n + 1))
    past, cross = Gamma[np.ix_(seen, seen)], Gamma[n:, seen]
    mean = model.mean + cross @ np.linalg.solve(past, y[seen])
    cov = Gamma[n:, n:] - cross @ np.linalg.solve(past, cross.T)
    assert model.loglik(x) == approx(stats.multivariate_normal(cov=past).logpdf(y[seen]))
    assert model.forecast(x, 2).mean == approx(mean)
    assert model.forecast(x, 2).se ** 2 == approx(cov.diagonal())
    futures = model.simulate_ahead(x, 2, 0, paths=20_000)
    assert futures.mean(axis=0) == approx(mean, abs=0.03 * np.sqrt(cov.max()))
    assert np.cov(futures.T) == approx(cov, abs=0.04 * cov.max())


def test_models_are_immutable_values():
    ar = [0.5]
    model = ARMA(ar)
    ar[0] = 0.9
    assert model == ARMA(0.5) and hash(model) == hash(ARMA(0.5))
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.sigma2 = 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: ARMA([np.nan]),
        lambda: ARMA(["a"]),
        lambda: ARMA([[0.1, 0.2]]),
        lambda: ARMA(sigma2=0),
        lambda: ARMA().acvf(10**9),
        lambda: ARMA().pacf(10**6),
        lambda: ARMA().psi(-1),
        lambda: ARMA().simulate(10**9),
        lambda: ARMA().forecast([1.0, 2.0], 10**9),
        lambda: ARMA().forecast([1.0, np.inf], 1),
        lambda: ARMA().loglik([]),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(ValueError):
        call()


def test_the_quick_test_of_stability_agrees_with_the_roots():
    for ar in np.random.default_rng(0).normal(size=(2000, 4)) * [1, 0.8, 0.5, 0.3]:
        assert ts.ARMA(ar).is_causal == (np.abs(np.roots(np.r_[1, -ar])).max() < 1)
