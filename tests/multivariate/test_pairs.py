"""Cross-correlation and coherence against R, and cointegration against statsmodels."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.tsa.stattools import coint

import tslit as ts

PPP = ts.datasets.ppp()
U, V = np.random.default_rng(0).standard_normal((2, 20_000))


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-6, 0), (1e6, 0), (1, 1e9)])
def test_ccf_and_coherence_agree_with_r(r, scale, shift):
    x, y = scale * np.array(r["men"]) + shift, r["women"]
    assert_allclose(ts.ccf(x, y, 10), r["ccf"], atol=1e-10)
    result = ts.coherence(x, y, [2, 4], taper=0.25)
    assert_allclose(result.squared, r["coherence"], atol=1e-9)
    assert_allclose(result.phase, r["phase"], atol=1e-9)


def test_a_delay_shows_in_the_lag_and_the_phase():
    x, y = U[:-2] + V[2:], U[2:]
    assert ts.ccf(x, y, 5).idxmax() == 2
    result = ts.coherence(x, y, 401)
    assert abs(np.angle(np.exp(1j * (result.phase + 2 * result.freq)))).max() < 0.15


def test_the_threshold_has_its_level():
    result = ts.coherence(U, V, 5)
    assert np.mean(result.squared > result.threshold()) == pytest.approx(0.05, abs=0.012)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize("columns", ["lnit", ["lnit", "lnfr"]])
def test_engle_granger_agrees_with_statsmodels(trend, columns):
    y, x = PPP["lnx"], PPP[columns]
    for ours, theirs in [
        ({"lags": 0}, {"maxlag": 0, "autolag": None}),
        ({"lags": 3}, {"maxlag": 3, "autolag": None}),
        ({"max_lags": 12}, {"maxlag": 12}),
    ]:
        result, peer = (
            ts.cointegration_test(y, x, trend=trend, **ours),
            coint(y, x, trend, **theirs),
        )
        assert (result.statistic, result.pvalue) == pytest.approx(peer[:2])
        if result.settings["lags"] == 0:  # statsmodels does not count the rows lost to lags
            n = len(y) - 1  # and its table has misprints for two and for three series
            misprints = [11 / n**2, 0, 0] if np.ndim(x) == 1 else [0, 1e-4 / n, 0]
            expected = peer[2] + (trend == "c") * np.array(misprints)
            assert_allclose(list(result.critical.values()), expected)
    assert result.residuals.index.equals(y.index)


def test_a_known_slope_gives_the_dickey_fuller_test():
    result = ts.cointegration_test(PPP["lnx"], PPP[["lnit", "lnfr"]], slope=[1, -1])
    plain = ts.adf(PPP["lnx"] - PPP["lnit"] + PPP["lnfr"])
    assert (result.statistic, result.pvalue) == pytest.approx((plain.statistic, plain.pvalue))
    assert result.critical == plain.critical


def test_units_and_leading_gaps_do_not_matter():
    y, x = U[:200].cumsum(), V[:200].cumsum()
    expected = ts.cointegration_test(y, x).statistic
    for pair in [(1e-6 * y, 1e6 * x), (y + 1e9, x - 1e9), (np.r_[np.nan, y], np.r_[np.nan, x])]:
        assert ts.cointegration_test(*pair).statistic == pytest.approx(expected, rel=1e-5)


def test_the_simulated_regressions_are_the_usual_ones():
    x, y = np.random.default_rng(1).standard_normal((2, 50)).cumsum(axis=1)
    line, test = stats.linregress(x, y), ts.cointegration_test(y, x, 0)
    u = test.residuals
    dw = np.sum(np.diff(u) ** 2) / (u @ u)
    expected = [line.slope, line.slope / line.stderr, line.rvalue**2, dw, test.statistic]
    assert_allclose(ts.simulate_spurious_regression(50, rng=1, paths=1).iloc[0], expected)


def test_an_estimated_slope_needs_its_own_critical_values():
    tau = ts.simulate_spurious_regression(200, rng=0, paths=6000)["tau"]
    right, wrong = ts.cointegration_test(U[:200], V[:200], 0), ts.adf(U[:200], 0)
    assert np.mean(tau < right.critical[0.05]) == pytest.approx(0.05, abs=0.01)
    assert np.mean(tau < wrong.critical[0.05]) > 0.13


@pytest.mark.parametrize(
    "call",
    [lambda x, y: ts.ccf(x, y, 2), lambda x, y: ts.coherence(x, y, 3), ts.cointegration_test],
)
def test_bad_pairs_are_refused(call):
    x = PPP["lnx"]
    for y, message in [
        (x[1:], "same times"),
        (x.shift(freq="MS"), "different dates"),
        (0 * x, "constant"),
        (x.mask(np.arange(186) == 30), "position 30"),
        (["a"] * 186, "real numbers"),
        ([], "no observed"),
    ]:
        with pytest.raises(ValueError, match=message):
            call(x, y)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.ccf(U, V, 10**9), "at most"),
        (lambda: ts.coherence(U, V, 1), "always 1"),
        (lambda: ts.cointegration_test(3 * U + 1, U), "exact linear"),
        (lambda: ts.cointegration_test(U, V, slope=[1, 2]), "1 number"),
        (lambda: ts.cointegration_test(U[:50], V[:300].reshape(50, 6)), "at most 5"),
    ],
)
def test_bad_settings_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
