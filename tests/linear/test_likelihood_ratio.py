import dataclasses

import numpy as np
import pytest
from pytest import approx

import tslit as ts

lake = ts.datasets.lake_huron()


def fit(order, x=lake, **options):
    return ts.fit_arima(x, order, **options)


def test_the_test_is_rs(r):
    test, want = ts.likelihood_ratio_test(fit((1, 0, 0)), fit((3, 0, 0))), r["likelihood_ratio"]
    assert test.statistic == approx(want["statistic"][0], abs=1e-4)
    assert test.pvalue == approx(want["pvalue"][0], abs=1e-5)
    assert test.df == want["df"][0] == 2


def test_a_coefficient_held_at_zero_is_one_left_out():
    full = fit((2, 0, 0))
    held = ts.likelihood_ratio_test(fit((3, 0, 0), fixed={"ar2": 0, "ar3": 0}), full)
    plain = ts.likelihood_ratio_test(fit((1, 0, 0)), full)
    assert held.df == 1 and held.statistic == approx(plain.statistic, abs=1e-5)


def test_white_noise_against_ar1_is_about_n_times_the_squared_correlation():
    x = ts.ARMA([0.05]).simulate(4000, 0)
    test = ts.likelihood_ratio_test(fit((0, 0, 0), x), fit((1, 0, 0), x))
    assert test.statistic == approx(4000 * ts.acf(x, 1)[1] ** 2, rel=0.01)


def test_a_further_regressor_gains_what_it_does_in_least_squares():
    X = np.vander(np.linspace(-1, 1, 98), 3, increasing=True)
    sse = [np.linalg.lstsq(X[:, :k], lake)[1][0] for k in (2, 3)]
    small, large = (fit((0, 0, 0), exog=X[:, 1:k]) for k in (2, 3))
    assert ts.likelihood_ratio_test(small, large).statistic == approx(98 * np.log(sse[0] / sse[1]))


@pytest.mark.parametrize(("x", "d"), [(lake, 0), (lake, 1), (lake.mask(np.arange(98) == 40), 1)])
def test_the_order_and_units_of_the_regressors_do_not_matter(x, d):
    t = np.linspace(-1, 1, 98)
    small = fit((0, d, 0), x, exog=t)
    plain, mixed = (
        ts.likelihood_ratio_test(small, fit((0, d, 0), x, exog=exog)).statistic
        for exog in (np.c_[t, t**2], np.c_[t**2, 1e9 * (t + 1920)])
    )
    assert mixed == approx(plain)


def test_a_period_may_be_a_multiple_of_the_full_models():
    large = fit((1, 0, 0), seasonal=(2, 0, 0, 2))
    held = fit((1, 0, 0), seasonal=(2, 0, 0, 2), fixed={"sar1": 0})
    test = ts.likelihood_ratio_test(fit((1, 0, 0), seasonal=(1, 0, 0, 4)), large)
    assert test.statistic == approx(ts.likelihood_ratio_test(held, large).statistic, abs=1e-5)


def test_a_seasonal_term_may_be_added_to_a_model_with_none():
    assert ts.likelihood_ratio_test(fit((1, 0, 0)), fit((1, 0, 0), seasonal=(1, 0, 0, 4))).df == 1


def test_degrees_of_freedom_that_stop_at_their_limit_still_count_as_estimated():
    small = fit((1, 0, 0), dist="t", fixed={"nu": 5})
    with pytest.warns(ts.FitWarning, match="nu stopped"):
        large = fit((1, 0, 1), dist="t")
    assert ts.likelihood_ratio_test(small, large).df == 2


def test_series_with_gaps_can_be_compared():
    x = ts.datasets.presidents()
    assert 0 < ts.likelihood_ratio_test(fit((1, 0, 0), x), fit((3, 0, 0), x)).pvalue < 1


@pytest.mark.parametrize(
    ("small", "large", "message"),
    [
        (lambda: lake, lambda: fit((2, 0, 0)), "two fits"),
        (lambda: ts.fit_yule_walker(lake, 1), lambda: fit((2, 0, 0)), "does not maximise"),
        (lambda: fit((1, 0, 0), np.log(lake)), lambda: fit((2, 0, 0)), "different data"),
        (lambda: fit((1, 0, 0), lam=0), lambda: fit((2, 0, 0)), "differ in lam"),
        (lambda: fit((1, 1, 0)), lambda: fit((2, 0, 0)), "differ in d"),
        (lambda: fit((0, 0, 1), method="conditional"), lambda: fit((0, 0, 2)), "differ in method"),
        (
            lambda: fit((1, 0, 0), method="conditional"),
            lambda: fit((2, 0, 0), method="conditional"),
            "97 and 96 terms",
        ),
        (
            lambda: fit((1, 0, 0), seasonal=(1, 0, 0, 4)),
            lambda: fit((2, 0, 0), seasonal=(1, 0, 0, 12)),
            "differ in period",
        ),
        (
            lambda: fit((1, 0, 0), exog=np.arange(98) % 2),
            lambda: fit((2, 0, 0), exog=np.arange(98)),
            "regressors called x1 differ",
        ),
        (lambda: fit((2, 0, 0)), lambda: fit((1, 0, 0)), "smaller model first"),
        (lambda: fit((0, 0, 1)), lambda: fit((2, 0, 0)), "only the restricted one has ma1"),
        (lambda: fit((2, 0, 0)), lambda: fit((3, 0, 1), fixed={"ar2": 0}), "holds ar2 at 0"),
        (
            lambda: fit((1, 0, 0)),
            lambda: dataclasses.replace(fit((2, 0, 0)), loglik=-200.0),
            "lower log-likelihood",
        ),
    ],
)
def test_fits_that_are_not_nested_are_refused(small, large, message):
    small, large = small(), large()
    with pytest.raises(ValueError, match=message):
        ts.likelihood_ratio_test(small, large)


def test_a_search_that_did_not_converge_gives_a_warning():
    large = dataclasses.replace(fit((2, 0, 0)), converged=False)
    with pytest.warns(ts.FitWarning, match="in doubt"):
        ts.likelihood_ratio_test(fit((1, 0, 0)), large)
