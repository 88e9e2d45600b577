"""Value at risk, expected shortfall and their backtest."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import tslit as ts

MODEL = ts.GARCH(0.05, [0.1], [0.85], mean=0.1, nu=6)


@pytest.mark.parametrize(("nu", "law"), [(None, stats.norm()), (5, stats.t(5, scale=0.6**0.5))])
def test_the_formulas_match_numerical_integration(nu, law):
    risk, q = ts.noise_risk(0.975, nu=nu), law.ppf(0.975)
    assert risk.value_at_risk == pytest.approx(q)
    assert risk.expected_shortfall == pytest.approx(law.expect(lb=q, conditional=True))


def test_a_list_of_volatilities_scales_the_risk():
    risk = ts.Risk(2.0, 3.0, 0.99).scaled([1, 2], mean=[0, 1])
    assert (risk.value_at_risk.tolist(), risk.expected_shortfall.tolist()) == ([2, 3], [3, 5])


def test_sample_risk_averages_the_worst_losses():
    risk = ts.sample_risk(-np.arange(1.0, 201), 0.98)
    assert (risk.value_at_risk, risk.expected_shortfall) == pytest.approx((196, 198.5))


def test_historical_risk_uses_the_days_before(sp500):
    risk = ts.historical_risk(sp500, 1250)
    for t in (1250, 2499):
        one, day = ts.sample_risk(sp500.iloc[t - 1250 : t]), sp500.index[t]
        assert risk.value_at_risk[day] == one.value_at_risk
        assert risk.expected_shortfall[day] == pytest.approx(one.expected_shortfall)


def test_one_step_risk_is_that_of_simulated_futures():
    x = MODEL.simulate(300, rng=0)
    exact, drawn = MODEL.risk(x), ts.sample_risk(MODEL.simulate_ahead(x, 1, 1, paths=10**6))
    assert exact.value_at_risk == pytest.approx(drawn.value_at_risk, rel=0.01)
    assert exact.expected_shortfall == pytest.approx(drawn.expected_shortfall, rel=0.01)


@pytest.mark.parametrize("resample", [False, True])
def test_iid_normal_risk_grows_with_the_root_of_the_horizon(resample):
    model = ts.GARCH(4.0, mean=0.5)
    risk = model.risk(model.simulate(100_000, rng=0), 9, resample=resample, rng=1)
    assert risk.value_at_risk == pytest.approx(6 * stats.norm.ppf(0.99) - 4.5, rel=0.03)


@pytest.mark.parametrize("options", [{}, {"resample": True, "window": 900}])
def test_rolling_risk_never_sees_the_future(dem, options):
    changed = dem.copy()
    changed.iloc[1700:] *= 3
    a, b = (ts.rolling_risk(x, start=1400, refit_every=200, **options) for x in (dem, changed))
    assert_allclose(a.value_at_risk.iloc[:301], b.value_at_risk.iloc[:301], rtol=1e-12)
    assert a.value_at_risk.iloc[301] != b.value_at_risk.iloc[301]


def test_rolling_risk_is_the_forecast_of_a_fit_to_the_past(sp500):
    def fit(x):
        return ts.fit_garch(x, dist="t", arma=(1, 0), nu=8)

    risk = ts.rolling_risk(sp500, fit, start=2000, refit_every=300, window=1500)
    direct = fit(sp500.iloc[800:2300]).risk()
    assert risk.value_at_risk[sp500.index[2300]] == pytest.approx(direct.value_at_risk)
    assert risk.expected_shortfall[sp500.index[2300]] == pytest.approx(direct.expected_shortfall)


def test_the_independence_test_counts_arrangements():
    x = np.zeros(12)
    x[[1, 2, 3, 8]] = -5
    pairs = [np.sum(np.diff(days) == 1) for days in combinations(range(12), 4)]
    result = ts.backtest_risk(x, ts.Risk(2.0, 3.0, 0.9))
    assert result.independence.pvalue == pytest.approx(np.mean(np.array(pairs) >= 2))
    assert result.shortfall is None


def rejections(paths, forecast):
    results = [ts.backtest_risk(x, forecast(x)) for x in paths]
    tests = [(r.coverage, r.independence, r.shortfall) for r in results]
    return np.mean([[test.pvalue < 0.05 for test in row] for row in tests], axis=0)


def test_size_and_power_of_the_backtests():
    paths = MODEL.simulate(2000, rng=0, paths=400)

    def risk(level, nu):
        return lambda x: ts.noise_risk(level, nu=nu).scaled(MODEL.volatility(x), 0.1)

    size = rejections(paths, risk(0.95, 6))
    assert (size < 0.075).all()
    assert (size > 0.005).all()
    coverage, _, shortfall = rejections(paths[:100], risk(0.99, None))
    assert coverage > 0.4
    assert shortfall > 0.6
    assert rejections(paths[:100], lambda x: ts.sample_risk(x, 0.95))[1] > 0.4


def test_a_backtest_aligns_dates_and_survives_having_no_breach(sp500):
    result = ts.backtest_risk(sp500, ts.historical_risk(sp500, 500))
    assert result.breaches.index.equals(sp500.index[500:])
    calm = ts.backtest_risk(np.zeros(100), ts.noise_risk())
    assert (calm.coverage.statistic, calm.independence.pvalue, calm.shortfall) == (0, 1, None)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.sample_risk(np.arange(50)), "at least 100"),
        (lambda: ts.noise_risk(99), "fraction"),
        (lambda: ts.noise_risk().scaled(np.nan), "sigma"),
        (lambda: ts.noise_risk().scaled([1, -1]), "negative"),
        (lambda: ts.noise_risk().scaled([1, 2], [1, 2, 3]), "same days"),
        (lambda: MODEL.risk([1.0], 10, paths=50), "paths, for a 0.99 quantile, .* at least 100"),
        (lambda: ts.rolling_risk(np.arange(50), start=40, window=5), "5 returns before .* 40"),
        (lambda: ts.historical_risk(np.arange(500), 50), "at least 100"),
        (lambda: ts.rolling_risk(np.arange(50), start=50), "at most 49"),
        (lambda: ts.rolling_risk(np.arange(50), np.mean, start=40), "volatility model"),
        (lambda: ts.backtest_risk([1, 2], 2.3), "must be a Risk"),
        (lambda: ts.backtest_risk([1, 2], ts.noise_risk().scaled(np.ones(3))), "3 values"),
        (
            lambda: ts.backtest_risk(pd.Series([1]), ts.noise_risk().scaled(pd.Series([1], [7]))),
            "in common",
        ),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_tail_probability_is_not_taken_for_the_level():
    x = ts.datasets.dem_gbp()
    for call in [
        ts.noise_risk,
        lambda level: ts.sample_risk(x, level),
        lambda level: ts.historical_risk(x, level=level),
        lambda level: ts.rolling_risk(x, start=1900, level=level),
        lambda level: ts.fit_garch(x).risk(level=level),
        lambda level: ts.Risk(1.0, 2.0, level),
    ]:
        with pytest.raises(ValueError, match=r"pass level=0.99, not 0.01"):
            call(0.01)
