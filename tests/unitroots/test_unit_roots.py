import numpy as np
import pytest
from pytest import approx
from statsmodels.tsa.adfvalues import mackinnoncrit, mackinnonp
from statsmodels.tsa.stattools import adfuller

import tslit as ts
from tslit.unitroots import mackinnon
from tslit.unitroots.kpss import kpss_pvalue

TESTS = [ts.adf, ts.kpss_test]


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_adf_statistic_is_urcas(r, trend):
    assert ts.adf(ts.datasets.nile(), 3, trend).statistic == approx(r["adf"][trend][0])


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", ["n", "c", "ct"])
@pytest.mark.parametrize("criterion", ["aic", "bic"])
@pytest.mark.parametrize("name", ["lake_huron", "lynx", "air_passengers"])
def test_adf_chooses_lags_as_statsmodels_does(name, criterion, trend):
    x = getattr(ts.datasets, name)()
    ours = ts.adf(x, trend=trend, criterion=criterion)
    tau, pvalue, lags, _, critical, _ = adfuller(x, regression=trend, autolag=criterion)
    assert ours.settings["lags"] == lags
    assert (ours.statistic, ours.pvalue) == approx((tau, pvalue))
    assert ours.critical[0.05] == approx(critical["5%"])


# What the corrections of three misprints add to the critical values for 30 rows.
MISPRINTS = {
    ("c", 2): np.array([11 / 30**2, 0, 0]),
    ("c", 3): np.array([0, 1e-4 / 30, 0]),
    ("c", 5): np.array([0, -1e-4 / 30, 0]),
}


@pytest.mark.parametrize(("trend", "series"), mackinnon.PROBITS)
def test_tables_are_statsmodels(trend, series):
    for tau in [-30, -6, -4, -3, -2, -1, 0, 0.5, 3]:
        assert mackinnon.pvalue(tau, trend, series) == approx(mackinnonp(tau, trend, series))
    ours = mackinnon.critical_values(30, trend, series).values()
    theirs = mackinnoncrit(series, trend, 30) + MISPRINTS.get((trend, series), 0)
    assert list(ours) == approx(theirs, abs=1e-12)


def test_the_corrected_critical_value_has_its_size():
    n, rng = 11, np.random.default_rng(0)
    y, x = (w - w.mean(axis=0) for w in rng.normal(size=(2, n, 1_000_000)).cumsum(axis=1))
    u = y - x * (x * y).sum(axis=0) / (x * x).sum(axis=0)
    before, change = u[:-1], np.diff(u, axis=0)
    squares = (before**2).sum(axis=0)
    slope = (before * change).sum(axis=0) / squares
    tau = slope * np.sqrt(squares * (n - 2) / ((change - slope * before) ** 2).sum(axis=0))
    simulated, ours = np.quantile(tau, 0.01), mackinnon.critical_values(n - 1, "c", 2)[0.01]
    assert abs(simulated - ours) < abs(simulated - mackinnoncrit(2, "c", n - 1)[0])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_simulated_statistic_is_that_of_adf(trend):
    walks = np.random.default_rng(0).standard_normal((3, 40)).cumsum(axis=1)
    tau = ts.simulate_dickey_fuller(40, 0, paths=3, trend=trend)
    assert tau == approx([ts.adf(x, 0, trend).statistic for x in walks])


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_critical_values_give_the_right_size_in_short_series(trend):
    tau = ts.simulate_dickey_fuller(26, 1, paths=40_000, trend=trend)
    for size, value in mackinnon.critical_values(25, trend).items():
        assert np.mean(tau < value) == approx(size, abs=4 * np.sqrt(size / 40_000))


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_kpss_statistic_is_that_of_tseries(r, trend):
    assert ts.kpss_test(ts.datasets.nile(), trend=trend).statistic == approx(r["kpss"][trend][0])


def test_kpss_level_law_is_that_of_cramer_and_von_mises():
    # Anderson and Darling's percentage points of the same law.
    for eta, tail in [(0.11888, 0.5), (0.34730, 0.1), (0.46136, 0.05), (0.74346, 0.01)]:
        assert kpss_pvalue(eta, "c") == approx(tail, rel=1e-3)


@pytest.mark.parametrize(("trend", "mean"), [("c", 1 / 6), ("ct", 1 / 15)])
def test_kpss_law_has_the_known_mean(trend, mean):
    eta = (np.arange(3000) + 0.5) / 1000
    tail = np.array([kpss_pvalue(value, trend) for value in eta])
    assert tail.sum() / 1000 == approx(mean, rel=1e-4)
    assert np.diff(tail).max() < 1e-9


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_kpss_size(trend):
    noise = np.random.default_rng(2).standard_normal((1500, 300))
    size = np.mean([ts.kpss_test(x, trend=trend).pvalue < 0.05 for x in noise])
    assert size == approx(0.05, abs=0.017)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e9)])
def test_units_do_not_matter(test, trend, scale, shift):
    x = ts.datasets.nile()
    moved = test(scale * x + shift, trend=trend)
    assert moved.statistic == approx(test(x.astype(int).tolist(), trend=trend).statistic)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    ("x", "message"),
    [
        (np.full(50, 3.0), "constant"),
        (0.1 * np.arange(50) + 7, "straight line"),
        (0.1 * np.arange(5000) + 1e9, "straight line"),
        ([1.0, 3.0, 2.0], "needs at least"),
        ([*range(10), np.nan, *range(10)], "position 10"),
    ],
)
def test_refusals(test, x, message):
    with pytest.raises(ValueError, match=message):
        test(x, trend="ct")


@pytest.mark.parametrize("x", [np.arange(60.0) ** 2, np.tile([1.0, -1.0], 30), 0.9 ** np.r_[:60]])
def test_adf_refuses_a_series_without_noise(x):
    with pytest.raises(ValueError, match="exact rule"):
        ts.adf(x)


@pytest.mark.parametrize("test", TESTS)
def test_absurd_lags_are_refused(test):
    with pytest.raises(ValueError, match="at most"):
        test(ts.datasets.nile(), 10**9)


@pytest.mark.parametrize("trend", ["n", "c", "ct"])
def test_adf_on_the_shortest_series(trend):
    x = np.random.default_rng(0).standard_normal(8)
    assert 0 <= ts.adf(x, trend=trend).pvalue <= 1


def test_the_summary_says_how_the_lags_were_chosen():
    lake = ts.datasets.lake_huron()
    test = ts.adf(lake, criterion="bic")
    assert "(lags = 1, chosen by BIC)\n" in repr(test)
    assert test.settings == {"lags": 1, "chosen by": "BIC"}
    assert "(lags = 2)\n" in repr(ts.adf(lake, 2))
