from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox
from statsmodels.stats.stattools import durbin_watson

import tslit as ts
from tslit.core.model import Fit
from tslit.stationary import ordering, regression_errors

COUNTING = [ts.turning_point_test, ts.difference_sign_test, ts.rank_test]


def agrees(result, expected, rel=1e-8):
    assert result.statistic == pytest.approx(expected["statistic"], rel=1e-10)
    assert result.pvalue == pytest.approx(expected["pvalue"], rel=rel, abs=1e-15)


def fit_with(residuals, arma_terms):
    return Fit(
        name="A fit",
        model=None,
        data=residuals,
        params=pd.Series(dtype=float),
        cov=pd.DataFrame(),
        loglik=0.0,
        nobs=len(residuals),
        nparams=arma_terms + 2,
        residuals=residuals,
        arma_terms=arma_terms,
    )


@pytest.mark.parametrize("name", ["earnings", "lake_huron", "nile", "late_nile"])
def test_portmanteau_tests_agree_with_r(name, real, r):
    x, expected = real[name], r["moments"][name]
    agrees(ts.box_pierce(x, 8), expected["box_pierce"])
    agrees(ts.ljung_box(x, 8), expected["ljung_box"])
    agrees(ts.ljung_box(x, 8, fitted=3), expected["ljung_box_fitted_3"])


@pytest.mark.parametrize(("test", "key"), [(ts.ljung_box, "lb"), (ts.box_pierce, "bp")])
def test_a_fit_loses_its_arma_terms_and_says_so(test, key, x):
    row = acorr_ljungbox(x, [10], boxpierce=True, model_df=2).iloc[0]
    result = test(fit_with(x, 2), 10)
    agrees(result, {"statistic": row[f"{key}_stat"], "pvalue": row[f"{key}_pvalue"]})
    assert "fitted = 2" in repr(result)
    assert "df = 8" in repr(result)
    assert test(fit_with(x, 2), 10, fitted=0).df == 10
    with pytest.raises(ValueError, match="at least 3 lags"):
        test(fit_with(x, 2), 2)


def test_missing_residuals_are_not_counted(x):
    result = ts.ljung_box(fit_with(np.insert(x, [0, 40], np.nan), 0), 5)
    assert result.settings["n"] == len(x)
    assert result.statistic == ts.ljung_box(x, 5).statistic


@pytest.mark.parametrize("n", [4, 5, 7])
@pytest.mark.parametrize("count", [ordering.turning_points, ordering.rises, ordering.rising_pairs])
def test_moments_of_the_counts_are_exact_over_all_orders(count, n):
    counts, mean, variance = count(np.array(list(permutations(range(n)))))
    assert (counts.mean(), counts.var()) == pytest.approx((mean, variance))


@pytest.mark.parametrize("n", [4, 15, 16, 17, 101])
def test_counts_agree_with_their_definitions(x, n):
    x = x[:n]
    T = sum((x[t] - x[t - 1]) * (x[t] - x[t + 1]) > 0 for t in range(1, n - 1))
    S = sum(x[t] > x[t - 1] for t in range(1, n))
    R = sum(x[t] > x[s] for t in range(n) for s in range(t))
    assert [test(x).settings["count"] for test in COUNTING] == [T, S, R]


def test_the_rank_test_is_kendalls_in_r(r):
    agrees(ts.rank_test(ts.log_returns(ts.datasets.lynx())), r["kendall"])


def test_the_rank_test_counts_beyond_32_bits():
    n = 100_000
    assert ts.rank_test(np.arange(n)).settings["count"] == n * (n - 1) // 2


@pytest.mark.parametrize("test", COUNTING)
def test_counting_tests_see_only_the_order_and_report_ties(test, x):
    assert test(np.exp(x), rng=5).statistic == test(x).statistic
    assert test(x > 0).settings["ties broken at random"] == len(x) - 2


@pytest.mark.parametrize("dist", ["normal", "binary"])
def test_sizes_are_near_five_per_cent_with_or_without_ties(dist):
    size = ts.noise_test_power(ts.simulate_noise(300, rng=1, dist=dist, paths=3000), 10)
    if dist == "binary":
        assert size.pop("Ljung-Box on |x|") == 0
    assert_allclose(size, 0.05, atol=0.018)


def test_the_table_holds_the_single_tests(x):
    fit = fit_with(x, 2)
    singles = [ts.box_pierce(fit, 6), ts.ljung_box(fit, 6), ts.ljung_box(abs(x), 6)]
    singles += [test(x) for test in COUNTING]
    assert_allclose(ts.noise_tests(fit, 6), [(s.statistic, s.pvalue) for s in singles])


def test_power_is_the_share_of_single_rejections():
    paths = ts.simulate_ar1(40, 0.3, rng=0, paths=40)
    rejected = [ts.noise_tests(path, 4)["pvalue"] < 0.2 for path in paths]
    assert_allclose(ts.noise_test_power(paths, 4, alpha=0.2), np.mean(rejected, axis=0))


@pytest.mark.parametrize("alternative", ["positive", "negative", "two-sided"])
@pytest.mark.parametrize("name", ["late_nile", "lake_changes"])
def test_durbin_watson_agrees_with_r(name, alternative, real, r):
    result = ts.durbin_watson(real[name], np.arange(len(real[name])), alternative=alternative)
    agrees(result, r["durbin_watson"][name][alternative], rel=1e-6)


def test_durbin_watson_without_regressors_agrees_with_statsmodels(x):
    assert ts.durbin_watson(x).statistic == pytest.approx(durbin_watson(x - x.mean()))


def test_durbin_watson_for_three_points_is_the_arcsine_law():
    """The eigenvalues are 1 and 3, so that d = 1 + 2 sin^2 of a uniform angle."""
    result = ts.durbin_watson([0, 1, 5])
    assert result.pvalue == pytest.approx(stats.arcsine(1, 2).cdf(result.statistic))


def test_durbin_watsons_approximation_takes_over_smoothly():
    t = np.linspace(0, 1, regression_errors.EXACT_UP_TO)
    X = np.column_stack([t**0, t, np.sin(40 * t)])
    for d in [1.8, 2.0, 2.15]:
        exact = regression_errors.exact_cdf(d, X)
        assert regression_errors.normal_cdf(d, X) == pytest.approx(exact, abs=3e-4)


def test_durbin_watson_refuses_ragged_regressors(x):
    with pytest.raises(ValueError, match="exog has rows of different lengths"):
        ts.durbin_watson(x, [[1, 2], [3]])


def test_durbin_watson_on_a_long_series():
    x = ts.simulate_noise(20_000, rng=2)
    result = ts.durbin_watson(x)
    assert result.settings["p"] == "approximate"
    z = (result.statistic - 2) * np.sqrt(len(x)) / 2
    assert result.pvalue == pytest.approx(stats.norm.cdf(z), abs=1e-3)
