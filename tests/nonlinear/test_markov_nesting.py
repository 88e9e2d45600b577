"""Likelihood-ratio tests between switching models."""

import pytest
from pytest import approx
from scipy import stats

import tslit as ts

fit = ts.fit_markov_switching
X = ts.MarkovSwitching(leave=0.1, intercept=[0, 4], ar=[[0.3], [0.3]]).simulate(200, 0)


@pytest.mark.parametrize(
    ("small", "large", "df"),
    [
        ((1, "intercept"), (1, ("intercept", "sigma2")), 1),
        ((1, "intercept"), (1, ("intercept", "ar", "sigma2")), 2),
        ((0, "intercept"), (1, "intercept"), 1),
        ((0, "intercept"), (1, ("intercept", "ar")), 2),
    ],
)
def test_nested_fits_are_compared(small, large, df):
    small, large = (fit(X[1 - p :], p, switching=parts) for p, parts in (small, large))
    test = ts.likelihood_ratio_test(small, large)
    gain = large.model.loglik(X) - small.model.loglik(small.data)
    assert (test.statistic, test.df) == (approx(2 * gain), df)
    assert test.pvalue == approx(stats.chi2.sf(2 * gain, df))


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
def test_other_pairs_are_refused():
    large = fit(X, 1, switching=("intercept", "sigma2"))
    for small, message in [
        (fit(X, 1, switching="ar"), "not nested"),
        (fit(X, 0, switching="intercept"), "200 and 199 terms"),
        (ts.fit_arima(X[1:], (1, 0, 0)), "not nested"),
        (ts.fit_arima(X, (1, 0, 0), method="conditional"), "not nested"),
        (ts.fit_arima(X[1:], (1, 0, 0), mean=False), "not nested"),
        (ts.sample_markov_switching(X, 1, switching="intercept", draws=20, burn=0), "maximise"),
    ]:
        with pytest.raises(ValueError, match=message):
            ts.likelihood_ratio_test(small, large)


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
@pytest.mark.parametrize("seed", [0, 4, 11, 17, 18])
def test_a_larger_model_ends_no_lower_when_the_states_are_unclear(seed):
    x = ts.MarkovSwitching(leave=0.1, intercept=[0, 1.2], ar=[[0.4], [0.4]]).simulate(150, seed)
    fits = [
        fit(x[1:], 0, switching="intercept"),
        fit(x, 1, switching="intercept"),
        fit(x, 1, switching=("intercept", "sigma2")),
        fit(x, 1),
    ]
    logliks = [each.loglik for each in fits]
    assert logliks == approx(sorted(logliks), abs=1e-3)
