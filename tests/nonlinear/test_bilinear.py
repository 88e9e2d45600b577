import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import tslit as ts
from tslit.nonlinear.bilinear_search import Problem

MODEL = ts.Bilinear(intercept=0.5, ar=[0.4], ma=[0.2, -0.1], beta=[[0.15, 0], [0, -0.1]], sigma2=2)


def noise_by_loop(x, c, phi, theta1, theta2, beta11, beta22):
    z = [0.0, 0.0]
    for t in range(2, len(x)):
        carried = (theta1 + beta11 * x[t - 1]) * z[-1] + (theta2 + beta22 * x[t - 2]) * z[-2]
        z.append(x[t] - c - phi * x[t - 1] - carried)
    return np.array(z[2:])


def test_residuals_likelihood_and_forecast_follow_the_recursion():
    x = MODEL.simulate(50, rng=0)
    z = noise_by_loop(x, 0.5, 0.4, 0.2, -0.1, 0.15, -0.1)
    assert MODEL.residuals(x) == approx(z)
    assert MODEL.loglik(x) == approx(stats.norm.logpdf(z, scale=2**0.5).sum())
    assert x[-1] - MODEL.forecast(x[:-1], 1).mean[0] == approx(z[-1])


def test_moments_have_their_closed_forms():
    x = ts.Bilinear(beta=[[0], [0.5]]).simulate(300, rng=0, paths=1000)
    assert x.var() == approx(1 / (1 - 0.25), rel=0.02)
    assert np.mean(x[:, 2:] * x[:, 1:-1] * x[:, :-2]) == approx(0.5 / (1 - 0.25), abs=0.03)
    assert ts.Bilinear(ar=[0.4], beta=[[0.3]]).simulate(300, 0, paths=500).mean() == approx(
        0.3 / 0.6, abs=0.02
    )


def test_fit_equals_a_general_least_squares_routine():
    x = MODEL.simulate(400, rng=1)
    fit = ts.fit_bilinear(x, 1, 2, terms=[(1, 1), (2, 2)], centre=0)
    slow = optimize.least_squares(lambda b: noise_by_loop(x, *b), np.zeros(6), ftol=1e-12)
    cov = np.mean(slow.fun**2) * np.linalg.inv(slow.jac.T @ slow.jac)
    assert fit.params.iloc[:6].to_numpy() == approx(slow.x, abs=1e-4)
    assert fit.se.to_numpy() == approx(np.sqrt(np.diag(cov)), rel=1e-3)


def test_parameters_are_recovered():
    fit = ts.fit_bilinear(MODEL.simulate(8000, rng=2), 1, 2, terms=[(1, 1), (2, 2)], centre=0)
    assert np.all(np.abs(fit.params.iloc[:6] - [0.5, 0.4, 0.2, -0.1, 0.15, -0.1]) < 3 * fit.se)
    assert fit.model.sigma2 == approx(2, rel=0.05) and fit.converged


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
@pytest.mark.parametrize(
    ("beta", "n"),
    [([[0.4]], 1000), ([[0.5]], 300), ([[-0.6]], 100), ([[0], [0.6]], 300), ([[0, 0.5]], 300)],
)
def test_the_search_reaches_the_likelihood_of_the_truth(beta, n):
    truth = ts.Bilinear(ar=[0.4], beta=beta)
    series = truth.simulate(n, rng=7, paths=20)
    fits = [ts.fit_bilinear(x, terms=[np.shape(beta)], centre=0) for x in series]
    assert all(fit.loglik >= truth.loglik(fit.data) for fit in fits)
    assert sum(fit.converged for fit in fits) >= 18


def test_a_narrow_minimum_is_found():
    truth = ts.Bilinear(beta=[[0.4]], ar=[0.4])
    fit = ts.fit_bilinear(truth.simulate(300, 12), centre=0)
    assert fit.converged and 0 < fit.loglik - truth.loglik(fit.data) < 6


def test_the_relaxed_likelihood_is_that_of_a_dense_covariance_matrix():
    y, point = MODEL.simulate(30, rng=3), np.array([0.5, 0.4, 0.2, -0.1, 0.15, -0.1])
    problem = Problem(y, 1, 2, [(1, 1), (2, 2)], 2, 2)
    A = np.eye(28) + np.diag(0.2 + 0.15 * y[2:-1], -1) + np.diag(-0.1 - 0.1 * y[2:-2], -2)
    e, V = y[2:] - 0.5 - 0.4 * y[1:-1], A @ A.T + 0.3 * np.eye(28)
    z = problem.relaxed(0.3, point)
    assert z @ z == approx(e @ np.linalg.solve(V, e) * np.linalg.det(V) ** (1 / 28))
    assert problem.relaxed(0, point) == approx(noise_by_loop(y, *point))


def test_a_ragged_sum_of_squares_is_not_said_to_converge():
    # Measured from its mean, this series needs an MA term. Without one the errors are magnified.
    x = ts.Bilinear(ar=[0.4], beta=[[0.5]]).simulate(300, rng=11)
    with pytest.warns(ts.FitWarning, match="did not converge.*ragged"):
        assert not ts.fit_bilinear(x).converged
    assert ts.fit_bilinear(x, q=1).converged


def test_a_fit_beyond_invertibility_warns():
    x = ts.Bilinear(ma=[-0.8], beta=[[0.1]]).simulate(20, rng=23)
    with pytest.warns(ts.FitWarning, match="not invertible"):
        fit = ts.fit_bilinear(x, 0, 1)
    factors = fit.model.ma[0] + fit.model.beta[0][0] * (x[1:-1] - x.mean())
    assert fit.converged and abs(factors.prod()) > 1


def test_refusals():
    with pytest.raises(ValueError, match="not invertible"):
        ts.Bilinear(beta=[[50]]).loglik(np.random.default_rng(0).normal(size=500))
    with pytest.raises(ValueError, match="pairs of lags"):
        ts.fit_bilinear(np.arange(50), terms=(1, 1))
    with pytest.raises(ValueError, match="exactly"):
        ts.fit_bilinear(np.arange(50))
