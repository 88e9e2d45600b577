"""The general filter and smoother, against direct conditioning and other likelihoods."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import linalg, stats
from statsmodels.tsa.statespace.structural import UnobservedComponents

import tslit as ts

N, D = 9, 3


def varying(scale=1.0):
    """A model in which everything changes with time, and Q is singular."""
    rng = np.random.default_rng(0)
    G, H, B = rng.normal(0, 0.6, (N, D, D)), rng.normal(size=(N, D)), rng.normal(size=(N, D, 2))
    R, mean, first = rng.uniform(0, 2, N) * (np.arange(N) != 2), rng.normal(size=N), [1, -2, 0.5]
    start = {"start_mean": scale * np.array(first), "start_cov": scale**2 * (np.eye(D) + 0.5)}
    return ts.StateSpace(G, H, scale**2 * B @ B.mT, scale**2 * R, scale * mean, **start)


def joint_law(model):
    """The mean and covariance matrix of all the states, followed by all the values."""
    steps = np.eye(N * D)
    steps[D:, :-D] -= linalg.block_diag(*model.G[1:])
    A = np.vstack([np.eye(N * D), linalg.block_diag(*model.H)]) @ np.linalg.inv(steps)
    cov = A @ linalg.block_diag(model.start_cov, *model.Q[1:]) @ A.T
    before = np.zeros(N * D)
    return A[:, :D] @ model.start_mean + np.r_[before, model.mean], cov + np.diag(
        [*before, *model.R]
    )


def given(model, x):
    mean, cov = joint_law(model)
    seen = np.flatnonzero(~np.isnan(x))
    K = np.linalg.solve(cov[N * D + seen][:, N * D + seen], cov[N * D + seen]).T
    return mean + K @ (x[seen] - mean[N * D + seen]), cov - K @ cov[N * D + seen]


def gapped(gaps):
    x = varying().simulate(N, rng=1)
    x[gaps] = np.nan
    return x


@pytest.mark.parametrize("gaps", [[], [3, 4], [0, 1, 5, 8]])
def test_filter_smoother_and_likelihood_equal_direct_conditioning(gaps):
    model, x = varying(), gapped(gaps)
    filtered, smoothed = model.filter(x), model.smooth(x)
    for t in range(N):
        at = slice(t * D, (t + 1) * D)
        for states, known in [(filtered, x[: t + 1]), (smoothed, x)]:
            mean, cov = given(model, known)
            assert_allclose(states.mean[t], mean[at], atol=1e-9)
            assert_allclose(states.cov[t], cov[at, at], atol=1e-9)
            assert_allclose(states.se[t] ** 2, np.diag(cov)[at], atol=1e-9)
    (mean, cov), seen = joint_law(model), np.flatnonzero(~np.isnan(x))
    law = stats.multivariate_normal(mean[N * D + seen], cov[N * D + seen][:, N * D + seen])
    assert model.loglik(x) == approx(law.logpdf(x[seen]))


def test_forecasts_and_draws_have_the_conditional_law():
    model, x = varying(), gapped([0, 5])[:6]
    mean, cov = given(model, x)
    forecast, sd = model.forecast(x, 3), np.sqrt(np.diag(cov)[-3:])
    assert_allclose([forecast.mean, forecast.se], [mean[-3:], sd])
    values, states = model.simulate_with_states(N, rng=2, paths=40_000)
    for draws, (m, C) in [
        (model.simulate_ahead(x, 3, rng=2, paths=40_000), (mean[-3:], cov[-3:, -3:])),
        (np.c_[states.reshape(-1, N * D), values], joint_law(model)),
    ]:
        sd = np.sqrt(np.diag(C))
        assert (abs(draws.mean(axis=0) - m) < 0.02 * sd).all()
        assert (abs(np.cov(draws.T) - C) < 0.03 * np.outer(sd, sd)).all()


def test_rolling_forecasts_keep_each_matrix_with_its_time():
    model, x = varying(), gapped([2])
    expected = [given(model, x[:n])[0][N * D + n] for n in range(4, N)]
    assert_allclose(ts.rolling_forecast(x, model, 4, paths=0).step(1)["mean"], expected)


@pytest.mark.parametrize("estimator", [varying(), lambda past: varying()])
@pytest.mark.parametrize(("gaps", "window"), [([0], None), ([], 4)])
def test_a_past_that_would_shift_the_matrices_is_refused(estimator, gaps, window):
    with pytest.raises(ValueError, match="G, H, Q, R, mean must start where the series starts"):
        ts.rolling_forecast(gapped(gaps), estimator, 4, window=window)
    constant = ts.StateSpace(0.5, 1, 1)
    run = ts.rolling_forecast(gapped(gaps), constant, 4, window=window)
    assert_allclose(run.step(1)["mean"], gapped(gaps)[3:-1] / 2)


def test_the_bootstrap_keeps_leading_gaps_unless_it_must_refit():
    model, x = varying(), gapped([0])[:6]
    exact, drawn = model.forecast(x, 2), ts.bootstrap_forecast(model, 2, x=x, paths=20_000)
    assert (abs(drawn.mean - exact.mean) < 0.03 * exact.se).all()
    with pytest.raises(ValueError, match="must start where the series starts"):
        ts.bootstrap_forecast(model, 2, x=x, refit=lambda past: model)


@pytest.mark.parametrize("scale", [1e-7, 1e-30, 1e6])
def test_tiny_and_huge_variances_are_like_any_others(scale):
    x, model, other = gapped([3]), varying(), varying(scale)
    assert other.loglik(scale * x) + 8 * np.log(scale) == approx(model.loglik(x))
    assert_allclose(other.smooth(scale * x).mean / scale, model.smooth(x).mean)
    assert_allclose(other.smooth(scale * x).se / scale, model.smooth(x).se)
    assert_allclose(other.simulate(N, rng=1) / scale, model.simulate(N, rng=1))


@pytest.mark.parametrize(
    ("ar", "ma"),
    [([], []), ([0.8], []), ([], [0.5, -0.3]), ([1, -0.5, 0.1], [0.4]), ([2], [3]), ([], [-1])],
)
def test_an_arma_model_has_the_likelihood_and_forecasts_of_chapter_3(ar, ma):
    arma = ts.ARMA(ar, ma, sigma2=80, mean=56)
    model = ts.StateSpace.from_arma(arma)
    for x in [ts.datasets.presidents(), arma.simulate(200, rng=0)]:
        assert model.loglik(x) == approx(arma.loglik(x), rel=1e-10)
        ours, theirs = model.forecast(x, 5), arma.forecast(x, 5)
        pd.testing.assert_frame_equal(ours.to_frame(), theirs.to_frame())
    assert_allclose(np.reshape(model.smooth(x).mean, (200, -1))[:, 0] + 56, x)


def trend(level, slope, noise):
    start = {"start_cov": 1e6 * np.eye(2), "skip": 2}
    return ts.StateSpace([[1, 1], [0, 1]], [1, 0], np.diag([level, slope]), noise, **start)


def test_a_vague_start_comes_close_to_statsmodels_diffuse_one():
    x = trend(0.5, 0.1, 1).simulate(80, rng=0)
    x, model = x - x[0], trend(0.5, 0.1, 1)
    peer = UnobservedComponents(x, "lltrend", use_exact_diffuse=True).smooth([1, 0.5, 0.1])
    assert model.loglik(x) == approx(peer.llf_obs[2:].sum(), abs=1e-2)
    assert_allclose(model.smooth(x).mean, peer.smoothed_state.T, atol=2e-3)
    assert_allclose(model.smooth(x).cov, peer.smoothed_state_cov.T, atol=2e-3)
    assert len(model.residuals(x)) == 78


def test_a_fit_of_ones_own_model_agrees_with_r(r):
    def build(phi, mean, Q):
        return ts.StateSpace(phi, 1, Q, mean=mean)

    x, start = ts.datasets.presidents(), {"phi": 0.5, "mean": 50, "Q": 100}
    fit = ts.fit_state_space(x, build, start, variances=["Q"])
    assert_allclose(fit.params[:2], r["approval"]["coef"], rtol=1e-4)
    assert_allclose(fit.se[:2], r["approval"]["se"], rtol=0.01)
    assert fit.loglik == approx(r["approval"]["loglik"]) and fit.nobs == 114


@pytest.mark.parametrize("guess", [1.0, 1e4, 1e6])
def test_rough_guesses_find_the_nile_variances(guess):
    def build(Q, R):
        return ts.StateSpace(1, 1, Q, R, start_cov=1e13, skip=1)

    fit = ts.fit_state_space(
        ts.datasets.nile(), build, {"Q": guess, "R": guess}, variances=("Q", "R")
    )
    assert_allclose(fit.params, [1469.1, 15099], rtol=1e-3)


def test_a_variance_of_zero_is_reported():
    def build(Q, R):
        return ts.StateSpace(1, 1, Q, R, start_cov=1e8, skip=1)

    x = (-1.0) ** np.arange(30)
    with pytest.warns(ts.FitWarning, match="Q is estimated as zero"):
        fit = ts.fit_state_space(x, build, {"Q": 1, "R": 1}, variances=["Q", "R"])
    assert fit.params.tolist() == [0, approx(x.var(ddof=1), rel=1e-4)]
    assert fit.se.isna().tolist() == [True, False]


def test_states_are_dated_from_the_first_entry_and_inputs_are_copied():
    x, G = ts.datasets.presidents(), np.array([[0.5, 0.1], [0, 0.5]])
    model = ts.StateSpace(G, [1, 1], np.eye(2))
    G[0, 0] = 9
    assert model.G[0, 0] == 0.5 and not model.G.flags.writeable
    assert model.smooth(x).se.index.equals(x.index) and model.filter(x).mean.shape == (120, 2)
    assert "120 times" in repr(model.filter(x)) and "time-varying G, H" in repr(varying())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.StateSpace(1, 1, 1), "start_cov"),
        (lambda: ts.StateSpace(0.5, 1, -1), "non-negative definite"),
        (lambda: ts.StateSpace(0.5, 1, 1, -1), "negative"),
        (lambda: ts.StateSpace(0.5, 1, 0), "both zero"),
        (lambda: ts.StateSpace(np.nan, 1, 1), "finite"),
        (lambda: ts.StateSpace("a", 1, 1), "real numbers"),
        (lambda: ts.StateSpace([], 1, 1), "G must have shape"),
        (lambda: ts.StateSpace([[1, 0], [1]], 1, 1), "different lengths"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [1, 0, 0], np.eye(2)), r"H must have shape \(2,\)"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [1, 0], [[1, 1], [0, 1]]), "symmetric"),
        (lambda: ts.StateSpace(1, 1, 1, start_cov=0).loglik([1, 2]), "position 0 with no error"),
        (lambda: ts.StateSpace(9, 1, 1, start_cov=1).forecast([1], 500), "overflows"),
        (lambda: ts.StateSpace(9, 1, 1, start_cov=1).simulate(500), "overflows"),
        (lambda: varying().forecast(gapped([]), 1), "given for 9 times, but 10"),
        (lambda: ts.StateSpace(np.eye(2) / 2, [[1, 0]], np.eye(2)).filter([1, 2]), "constant H"),
        (lambda: trend(1, 1, 1).loglik([1, 2]), "at least 3"),
        (lambda: ts.StateSpace.from_arma(ts.LocalLevel()), "ARMA model"),
        (lambda: ts.fit_state_space(range(9), trend, [1, 1, 1]), "guess for each"),
        (lambda: ts.fit_state_space(range(9), lambda a: a, {"a": 1}), "returns a ts.StateSpace"),
        (lambda: ts.fit_state_space(range(9), trend, {"a": 1}, variances=["b"]), "one of 'a'"),
        (lambda: ts.fit_state_space(range(9), trend, {"a": 0}, variances=["a"]), "above 0"),
    ],
)
def test_bad_models_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
