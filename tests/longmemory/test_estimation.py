"""Estimates of d, against R's fracdiff, a plain search and their own sampling law."""

import re
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, optimize
from scipy.signal import lfilter

import tslit as ts
from tslit.longmemory.estimation import Search
from tslit.longmemory.whitening import FractionalNoise


def conditional_estimates(x, p, q, start):
    """The top of fracdiff's likelihood when it keeps all lags.

    It finds the exact innovations of fractional noise, and then treats them as an ARMA series
    whose first max(p, q) values are given and whose earlier noise is zero.
    """
    n, r = len(x), max(p, q)

    def loss(b):
        noise = FractionalNoise(b[0], n)
        u, ones = noise.whiten(np.vstack([x, np.ones(n)]))
        y = u - ones * (ones @ u) / (ones @ ones)
        z = lfilter([1], np.r_[1, b[1 + p :]], lfilter(np.r_[1, -b[1 : 1 + p]], [1], y)[r:])
        return n * np.log(z @ z) + np.log(noise.v).sum()

    return optimize.minimize(loss, start, method="Nelder-Mead", tol=1e-6).x


@pytest.mark.parametrize("i", range(5))
def test_fracdiff_differs_from_the_exact_fit_only_by_its_two_approximations(r, i):
    x, p, q, default, all_lags = (r["fits"][i][k] for k in ["x", "p", "q", "default", "all_lags"])
    fit = ts.fit_arfima(x, p, q)
    ours, se = fit.params.to_numpy()[:-2], fit.se.to_numpy()[:-1]
    assert fit.converged

    # It simplifies the predictors beyond lag 100. Without that, and with no ARMA terms, it is
    # exact. With ARMA terms it is still conditional, and we get its answer by conditioning too.
    like_theirs = conditional_estimates(x, p, q, ours) if p + q else ours
    assert_allclose(like_theirs, all_lags, atol=1e-4)

    # The two shortcuts cost up to 0.16 and 0.08 standard errors here, and together less than a
    # fifth of one, which lowers the exact likelihood by about 0.2² / 2. That is a fact about
    # n = 1,000: in standard errors, the cost of the first grows with n.
    assert (abs(ours - default) < 0.2 * se).all()
    for b in [default, all_lags]:
        rival = ts.ARFIMA(b[0], b[1 : 1 + p], b[1 + p :], fit.model.sigma2, fit.model.mean)
        assert -1e-6 < fit.loglik - rival.loglik(x) < 0.2**2 / 2


def test_a_plain_search_of_the_dense_likelihood_finds_the_same_top():
    x = ts.ARFIMA(0.2, [-0.4], [0.8], mean=10).simulate(80, rng=3)

    def loss(b):
        L = np.linalg.cholesky(linalg.toeplitz(ts.ARFIMA(b[0], b[1:2], b[2:3], b[4]).acvf(79)))
        u = linalg.solve_triangular(L, x - b[3], lower=True)
        return u @ u / 2 + np.log(L.diagonal()).sum() + 40 * np.log(2 * np.pi)

    bounds = [(-0.49, 0.49), (-0.9, 0.9), (-0.999, 0.999), (5, 15), (0.3, 3)]
    best = optimize.minimize(loss, [0.2, -0.4, 0.8, 10, 1], bounds=bounds, tol=1e-12)
    fit = ts.fit_arfima(x, 1, 1)
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-5)
    assert_allclose(fit.params, best.x, atol=2e-3)


def test_whittle_approaches_the_exact_fit_and_both_have_the_limiting_error():
    x = ts.ARFIMA(-0.25).simulate(20_000, rng=0)
    exact, whittle = ts.fit_arfima(x), ts.fit_arfima(x, method="whittle")
    assert whittle.params["d"] == pytest.approx(exact.params["d"], abs=0.002)
    for fit in [exact, whittle]:
        assert fit.se["d"] == pytest.approx(np.sqrt(6 / 20_000) / np.pi, rel=0.04)


def test_standard_errors_match_the_spread_of_the_estimates():
    model = ts.ARFIMA(0.15, ma=[0.4, 0.5])
    fits = [ts.fit_arfima(x, 0, 2) for x in model.simulate(600, rng=0, paths=60)]
    spread = np.std([fit.params.iloc[:-1] for fit in fits], axis=0)
    assert_allclose(np.mean([fit.se for fit in fits], axis=0), spread, rtol=0.25)


@pytest.mark.parametrize("method", ["exact", "whittle"])
def test_the_edges_warn(method):
    z = np.random.default_rng(0).standard_normal(300)
    with pytest.warns(ts.FitWarning, match="may not be stationary"):
        assert ts.fit_arfima(z.cumsum(), method=method).params["d"] > 0.49
    with pytest.warns(ts.FitWarning, match="once too often"):
        ts.fit_arfima(np.diff(z), method=method)


def covers_and_warns(model, x, method):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        d = ts.fit_arfima(x, len(model.ar), len(model.ma), method=method).table().loc["d"]
    return d["lower"] < model.d < d["upper"], bool(caught)


@pytest.mark.parametrize(("method", "n"), [("exact", 400), ("exact", 410), ("whittle", 410)])
def test_a_distant_d_that_fits_as_well_is_named(method, n):
    x = ts.ARFIMA(0.3, [0.4]).simulate(410, 61)[:n]
    with pytest.warns(ts.FitWarning, match="fits about as well") as caught:
        assert ts.fit_arfima(x, 1, method=method).model.d < -0.2
    assert float(re.match(r"d = (\S+),", str(caught[0].message))[1]) > 0.2


@pytest.mark.parametrize(
    ("model", "method"),
    [
        (ts.ARFIMA(0.3, [0.4]), "exact"),
        (ts.ARFIMA(0.3, [0.4]), "whittle"),
        (ts.ARFIMA(0.3, ma=[-0.4]), "exact"),
        (ts.ARFIMA(0.3, [0.5], [0.4]), "exact"),
    ],
)
def test_the_interval_for_d_covers_when_the_fit_does_not_warn(model, method):
    series = model.simulate(400, rng=0, paths=80)
    covers, warns = np.transpose([covers_and_warns(model, x, method) for x in series])
    assert covers[~warns].mean() > 0.88 and warns.mean() < 0.75


@pytest.mark.parametrize("method", ["exact", "whittle"])
def test_clear_cases_do_not_warn(method):
    assert not covers_and_warns(ts.ARFIMA(0.3), ts.datasets.nile(), method)[1]
    for model, n in [
        (ts.ARFIMA(0.3), 200),
        (ts.ARFIMA(0.2, [-0.4]), 400),
        (ts.ARFIMA(0.2, ma=[0.4]), 600),
        (ts.ARFIMA(0.3, [0.4]), 5000),
    ]:
        assert not any(covers_and_warns(model, x, method)[1] for x in model.simulate(n, 0, paths=5))


def test_the_restricted_likelihood_is_that_of_the_differences():
    y, D = ts.ARFIMA(0.3, [0.4]).simulate(40, 0), np.diff(np.eye(40), axis=0)
    gaps = []
    for d, phi in (0.3, 0.4), (-0.3, 0.9), (0.45, -0.2):
        V = D @ linalg.toeplitz(ts.ARFIMA(d, [phi]).acvf(39)) @ D.T
        dense = -(39 * np.log(D @ y @ np.linalg.solve(V, D @ y)) + np.linalg.slogdet(V)[1]) / 2
        gaps.append(Search(y, 1, 0).loglik(np.array([d, phi]), restricted=True) - dense)
    assert np.ptp(gaps) < 1e-8


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
@pytest.mark.parametrize("orders", [(0, 0), (2, 0), (0, 5)])
def test_awkward_series_give_finite_fits(orders):
    z, t = np.random.default_rng(1).standard_normal(100), np.arange(100)
    for x in [z[:19], z.cumsum()] if orders[1] else [z.cumsum(), np.cos(t)]:
        fit = ts.fit_arfima(x, *orders)
        assert np.isfinite([fit.loglik, *fit.residuals, *fit.forecast(3).upper]).all()
    with pytest.raises(ValueError, match="straight line"):
        ts.fit_arfima(t, *orders)


def test_the_log_periodogram_regression(r):
    result = ts.long_memory_test(1e-6 * ts.datasets.nile())
    assert (result.d, result.se) == pytest.approx((r["gph"]["d"], r["gph"]["sd.as"]))
    noise = np.random.default_rng(0).standard_normal((600, 400))
    assert 0.025 < np.mean([ts.long_memory_test(x).pvalue < 0.05 for x in noise]) < 0.075
    for x, m, message in [(noise[0], 10**9, "at most"), (np.tile([1, 2, 4], 40), 5, "cycle")]:
        with pytest.raises(ValueError, match=message):
            ts.long_memory_test(x, m)
