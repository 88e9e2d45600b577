"""Comparing fits, and the parts of the common path that no single estimator shows."""

import pickle
from dataclasses import dataclass

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from statsmodels.tsa.arima.model import ARIMA

import tslit as ts
from tslit.arima.plain import plain_fit
from tslit.core.estimate import covariance, fitted
from tslit.core.series import as_series

LAKE = ts.datasets.lake_huron()
RETURNS = ts.datasets.dem_gbp()


def test_compare_lists_fits_of_any_kind_in_the_order_given():
    fits = {
        "logarithms": ts.fit_arima(LAKE, (1, 0, 0), lam=0),
        "line": ts.fit_regression(LAKE),
        "diffusion": ts.fit_ornstein_uhlenbeck(LAKE.to_numpy()),
    }
    table = ts.compare(fits)
    assert list(table.index) == list(fits)
    assert table["bic"].tolist() == [fit.bic for fit in fits.values()]
    assert ts.compare(list(fits.values())).index[1] == "Linear regression"


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (lambda: ts.fit_arima(LAKE, (0, 1, 1)), "98 and 97 terms"),
        (lambda: ts.fit_setar(LAKE, 2, thresholds=[579]), "98 and 96 terms"),
        (lambda: ts.fit_arima(np.log(LAKE), (1, 0, 0)), "different data"),
        (lambda: ts.fit_arima(LAKE[1:], (1, 0, 0)), "different data"),
        (lambda: ts.fit_arima(LAKE.shift(1, "YS"), (1, 0, 0)), "different data"),
        (lambda: ts.fit_var(np.c_[LAKE, LAKE[::-1]], 0), "different data"),
        (lambda: ts.ARMA(), "Pass fits"),
    ],
)
def test_compare_refuses_likelihoods_of_different_observations(other, cause):
    with pytest.raises(ValueError, match=cause):
        ts.compare({"a": ts.fit_arima(LAKE, (1, 0, 0)), "b": other()})


def test_the_remedy_for_likelihoods_of_different_lengths_works():
    fits = [ts.fit_arima(LAKE[2:], (1, 0, 0)), ts.fit_setar(LAKE, 2, thresholds=[579])]
    assert ts.compare(fits)["nobs"].tolist() == [96, 96]


@pytest.mark.parametrize(
    ("small", "large"),
    [
        (lambda: ts.fit_garch_two_pass(RETURNS), lambda: ts.fit_garch(RETURNS, 1, 2)),
        (lambda: ts.fit_garch(RETURNS, 1, 0), lambda: ts.fit_garch_two_pass(RETURNS)),
        (lambda: ts.fit_whittle(LAKE, 1), lambda: ts.fit_arima(LAKE, (2, 0, 0))),
    ],
)
def test_a_likelihood_ratio_needs_two_maxima(small, large):
    with pytest.raises(ValueError, match="does not maximise"):
        ts.likelihood_ratio_test(small(), large())


@pytest.mark.parametrize("order", [(1, 1), (2, 0), (0, 2), (0, 0)])
def test_the_plain_estimator_is_the_fast_one(order):
    plain, fast = plain_fit(LAKE, *order), ts.fit_arima(LAKE, (order[0], 0, order[1]))
    assert_allclose(plain.table().iloc[:, :2], fast.table().iloc[:, :2], rtol=2e-3)
    assert plain.loglik == approx(fast.loglik)


def test_fitted_values_with_gaps_are_those_of_a_kalman_filter():
    x = ts.datasets.presidents()[1:]
    fit = ts.fit_arima(x, (1, 0, 1))
    peer = ARIMA(x.to_numpy(), order=(1, 0, 1)).filter(fit.params.iloc[[2, 0, 1, 3]].to_numpy())
    seen = x.notna()
    assert_allclose(fit.fitted[seen], peer.fittedvalues[seen], rtol=1e-7)
    assert_allclose(
        fit.standardised_residuals[seen], peer.standardized_forecasts_error[0, seen], 1e-5
    )
    assert fit.fitted[~seen].isna().all()


def test_a_covariance_passes_through_coordinates_and_leaves_out_a_boundary():
    x = ts.simulate_noise(200, 0)

    def terms(u):
        return -u[1] - (x - u[0]) ** 2 / (2 * np.exp(2 * u[1]))

    def loglik(u):
        return terms(u).sum()

    def params(u):
        return np.array([u[0], np.exp(2 * u[1])])

    top, v = np.array([x.mean(), np.log(x.std())]), x.var()
    assert_allclose(covariance(loglik, top, params), np.diag([v, 2 * v**2]) / 200, 1e-4, 1e-7)
    sandwich = covariance(loglik, top, params, terms=terms)
    assert sandwich[1, 1] == approx(np.var((x - x.mean()) ** 2) / 200, rel=1e-4)
    held = covariance(loglik, top, params, [0])
    assert held[0, 0] == approx(v / 200, rel=1e-4) and np.isnan(held[1]).all()


@dataclass(frozen=True)
class Walk(ts.Model):
    """A user's model, with only the four verbs that it must have."""

    def simulate(self, n, rng=None, *, paths=None):
        return ts.ARIMA(d=1, sigma2=4).simulate(n, rng, paths=paths)

    def loglik(self, x):
        return ts.ARIMA(d=1, sigma2=4).loglik(x)

    def forecast(self, x, h, level=0.95):
        return ts.ARIMA(d=1, sigma2=4).forecast(x, h, level)

    def simulate_ahead(self, x, h, rng=None, *, paths=1000):
        return ts.ARIMA(d=1, sigma2=4).simulate_ahead(x, h, rng, paths=paths)


def test_a_users_model_gets_all_the_rest():
    x = LAKE[:12]
    with pytest.warns(ts.FitWarning, match="The fit of a walk did not converge"):
        fit = fitted("a walk", Walk(), as_series(x), {"sigma2": 4}, converged=False)
    assert_allclose(fit.fitted, x[:-1])
    assert_allclose(fit.standardised_residuals, np.diff(x) / 2)
    assert fit.given(LAKE).nobs == 97
    assert_allclose(ts.rolling_forecast(x, lambda y: fit, 9).step()["mean"], x[8:-1])


def test_a_test_for_one_series_refuses_the_fit_of_several():
    fit = ts.fit_var(ts.VAR([[0.5, 0.2], [0, 0.5]], [[1, 0.8], [0.8, 1]]).simulate(300, 0), 1)
    for test in ts.ljung_box, ts.box_pierce, ts.mcleod_li, ts.arch_lm, ts.noise_tests:
        with pytest.raises(ValueError, match=r"fit.component\(name\)"):
            test(fit, 10)
    assert ts.ljung_box(fit.component(0), 10).pvalue > 0.05


def test_a_saved_fit_finds_its_class_where_it_used_to_be():
    assert pickle.loads(b"ctslit.core.model\nFit\n.") is ts.Fit


def test_curves_are_nested_by_their_terms_and_not_by_their_names():
    x, z = ts.datasets.air_passengers(), ts.simulate_noise(144, 0, paths=3).T
    pairs = [
        (ts.fit_regression(x, period=4), ts.fit_regression(x, period=12), True),
        (ts.fit_regression(x, period=5), ts.fit_regression(x, period=12), False),
        (ts.fit_regression(x, exog=z[:, 1]), ts.fit_regression(x, exog=z), True),
        (ts.fit_regression(x, exog=z[:, 2]), ts.fit_regression(x, exog=z[:, :2]), False),
        (ts.fit_growth_curve(x, "power"), ts.fit_growth_curve(x, "modified power"), True),
        (ts.fit_growth_curve(x, "power"), ts.fit_growth_curve(x, "modified exponential"), False),
    ]
    for small, large, nested in pairs:
        if nested:
            assert ts.likelihood_ratio_test(small, large).df == large.nparams - small.nparams
        else:
            with pytest.raises(ValueError, match="not nested"):
                ts.likelihood_ratio_test(small, large)
