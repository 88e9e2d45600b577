from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

import tslit as ts
from tslit.core.optimise import jacobian
from tslit.nonlinear.gibbs import sweep
from tslit.nonlinear.hamilton import draw_states
from tslit.nonlinear.markov_design import Design, Parameters
from tslit.nonlinear.markov_fit import guesses, loglik_and_score, pack

MODEL = ts.MarkovSwitching(leave=[0.1, 0.2], intercept=[-1, 2], ar=[[0.5], [-0.2]], sigma2=[1, 2])
TRUTH = [-1, 0.5, 2, -0.2, 1, 2, 0.1, 0.2]


def test_filter_smoother_and_sampler_equal_a_sum_over_all_paths():
    x = np.array([0.3, 1.2, 0.1, 0.9, -0.4, 1.0])
    paths = np.array(list(product([0, 1], repeat=5)))
    P = np.array([[0.9, 0.1], [0.2, 0.8]])
    prior = np.array([2 / 3, 1 / 3])[paths[:, 0]] * P[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    means = np.where(paths, 2 - 0.2 * x[:-1], -1 + 0.5 * x[:-1])
    joint = prior * stats.norm.pdf(x[1:], means, np.sqrt(1 + paths)).prod(axis=1)
    table = MODEL.probabilities(x)
    assert MODEL.loglik(x) == approx(np.log(joint.sum()))
    assert table["smoothed"].to_numpy() == approx(joint @ paths / joint.sum())
    rng, filtered = np.random.default_rng(0), table["filtered"].to_numpy()
    drawn = [draw_states(filtered, 0.1, 0.2, rng) @ [16, 8, 4, 2, 1] for _ in range(4000)]
    assert np.bincount(drawn, minlength=32) / 4000 == approx(joint / joint.sum(), abs=0.02)


def test_fit_agrees_with_statsmodels():
    x = MODEL.simulate(300, rng=0)
    fit = ts.fit_markov_switching(x, 1)
    theirs = MarkovRegression(x[1:], 2, exog=x[:-1], switching_variance=True).fit()
    order = [2, 4, 3, 5, 6, 7, 0, 1]
    estimates = theirs.params[order]
    estimates[6] = 1 - estimates[6]
    assert fit.loglik == approx(theirs.llf, abs=1e-5)
    assert fit.params.to_numpy() == approx(estimates, abs=1e-3)
    assert fit.se.to_numpy() == approx(theirs.bse[order], rel=1e-2)
    table = fit.model.probabilities(x)
    for kind in table:
        known = getattr(theirs, f"{kind}_marginal_probabilities")[:, 1]
        assert table[kind].to_numpy() == approx(known, abs=1e-3)


def test_growth_agrees_with_statsmodels():
    growth = 100 * np.diff(np.log(ts.datasets.us_macro()["realgdp"]))
    fit = ts.fit_markov_switching(growth, switching="intercept")
    theirs = MarkovRegression(growth, 2).fit([0.7, 0.1, 0, 1, 0.5])
    assert (fit.loglik, fit.aic) == approx((theirs.llf, theirs.aic), abs=1e-4)


@pytest.mark.parametrize("switching", ["intercept", "ar", "sigma2", ["ar", "intercept", "sigma2"]])
def test_score_is_the_gradient_and_units_are_restored(switching):
    x = 3 * MODEL.simulate(150, rng=1) + 2
    design = Design(x, 2, switching)
    start = next(guesses(design))
    loglik, score = loglik_and_score(design, pack(start))
    assert score == approx(jacobian(lambda at: loglik_and_score(design, at)[0], pack(start)), 1e-4)
    fit = design.report(design.in_units(start), np.eye(len(score)), "", ts.Fit)
    assert fit.loglik == approx(loglik - 148 * np.log(x.std()))


def test_both_estimators_recover_the_parameters():
    x, states = MODEL.simulate_with_states(1000, rng=2)
    fit, posterior = ts.fit_markov_switching(x, 1), ts.sample_markov_switching(x, 1, draws=500)
    assert np.all(np.abs(fit.params - TRUTH) < 3 * fit.se)
    assert np.all(np.abs(posterior.params - fit.params) < 0.5 * fit.se)
    assert posterior.se.to_numpy() == approx(fit.se.to_numpy(), rel=0.25)
    assert np.mean((posterior.in_state_2 > 0.5) == (states[1:] == 2)) > 0.9


def test_a_sweep_keeps_the_prior():
    # If the data are redrawn from the model after each sweep, the parameters keep their prior law.
    design, rng = Design(np.sin(np.arange(12)), 0, "intercept"), np.random.default_rng(3)
    design.X, design.y, design.variance = design.X[:3], design.y[:3], 40.0
    theta, kept = Parameters(np.zeros(2), np.ones(1), np.full(2, 0.5)), []
    for _ in range(4000):
        theta, s = sweep(design, theta, rng)
        design.y = theta.b[s] + np.sqrt(theta.v) * rng.normal(size=3)
        kept.append([theta.b[0] ** 2 / 4, 20 / theta.v[0], 2 * theta.w[0], 4 * theta.w.prod()])
    assert np.mean(kept, axis=0) == approx(1, abs=0.08)


def test_exact_means_agree_with_simulation():
    model = ts.MarkovSwitching(leave=[0.3, 0.1], intercept=[-1, 2], ar=[[0.5, -0.4], [0.7]])
    forecast = model.forecast([1, -2, 0.5], 6, paths=50_000)
    assert forecast.mean == approx(forecast.paths.mean(axis=0), abs=0.04)


def test_long_run_share_and_stay():
    states = MODEL.simulate_with_states(200, rng=4, paths=300)[1]
    assert np.mean(states == 2) == approx(1 / 3, abs=0.015)
    assert np.mean(states[:, 1:][states[:, :-1] == 2] == 1) == approx(0.2, abs=0.01)


def test_an_outlier_or_a_trap_does_not_break_the_filter():
    trap = ts.MarkovSwitching(leave=[0, 0.5], intercept=[0, 5])
    assert trap.loglik([0, 500]) == approx(stats.norm.logpdf([0, 500]).sum())
    assert not trap.probabilities([0, 500]).to_numpy().any()
    assert MODEL.probabilities([0, 1e4, 0])["smoothed"].iloc[0] == approx(1)


def test_a_collapsed_variance_warns():
    x = np.r_[np.zeros(60), np.random.default_rng(0).normal(size=60)]
    with pytest.warns(ts.FitWarning) as caught:
        ts.fit_markov_switching(x)
    assert "floor" in str(caught[0].message)


def test_refusals():
    with pytest.raises(ValueError, match="never moves"):
        ts.MarkovSwitching(leave=0)
    with pytest.raises(ValueError, match="Nothing switches"):
        ts.fit_markov_switching(np.sin(np.arange(50)), switching="ar")
