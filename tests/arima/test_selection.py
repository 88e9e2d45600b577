"""Choosing differences and orders."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import tslit as ts
from tslit.arima.orders import Orders
from tslit.arima.selection import is_usable

pytestmark = pytest.mark.filterwarnings("error", "ignore::tslit.FitWarning")
HURON, AIR = ts.datasets.lake_huron(), ts.datasets.air_passengers()
NOISE = np.random.default_rng(0).standard_normal(240)
CRITERIA = ["aic", "aicc", "bic", "akaike_bic"]


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (NOISE, (0, 0)),
        (NOISE.cumsum(), (1, 0)),
        (NOISE.cumsum().cumsum(), (2, 0)),
        (NOISE + 4 * np.sin(np.arange(240) * np.pi / 6), (0, 1)),
        (np.log(AIR), (1, 1)),
        (np.arange(240.0), (1, 0)),
    ],
)
def test_differences(x, expected):
    assert ts.select_differences(x, 12) == expected
    assert ts.select_differences(1e-6 * x + 5, 12) == expected


def test_a_second_difference_needs_stronger_evidence_than_the_first():
    doubtful = NOISE + np.linspace(0, 0.9, 240)
    assert 0.01 < ts.kpss_test(doubtful, lags=3).pvalue < 0.05
    assert ts.select_differences(doubtful) == (1, 0)
    assert ts.select_differences(doubtful.cumsum()) == (1, 0)


def test_given_differences_are_kept():
    assert ts.select_differences(np.log(AIR), 12, d=0) == (0, 1)
    assert ts.select_differences(np.log(AIR), 12, D=0) == (1, 0)


def test_the_airline_model_is_found():
    fit = ts.select_arima(np.log(AIR), 12)
    assert (fit.order, fit.seasonal) == ((0, 1, 1), (0, 1, 1, 12))
    assert fit.loglik == approx(244.6965, abs=1e-4)
    best = fit.candidates.iloc[0]
    assert best[["p", "d", "q", "P", "D", "Q"]].tolist() == [0, 1, 1, 0, 1, 1]
    assert best[CRITERIA].tolist() == approx([getattr(fit, name) for name in CRITERIA])


def test_every_row_of_the_exhaustive_table_is_what_fit_arima_gives():
    x = ts.datasets.presidents()
    table = ts.select_arima(x, d=1, max_p=1, max_q=1, exhaustive=True, lam=0.5).candidates
    assert len(table) == 8
    for row in table.itertuples():
        fit = ts.fit_arima(x, (row.p, row.d, row.q), mean=row.mean, lam=0.5)
        for name in ["loglik", *CRITERIA]:
            assert getattr(row, name) == approx(getattr(fit, name), abs=1e-3)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_both_searches_minimise_the_criterion(criterion):
    options = {"d": 0, "max_p": 3, "max_q": 1, "criterion": criterion}
    stepwise, full = (ts.select_arima(HURON, exhaustive=e, **options) for e in (False, True))
    assert stepwise.order == full.order == (1, 0, 1)
    usable = full.candidates.query("usable")[criterion]
    assert usable.is_monotonic_increasing
    assert usable.iloc[0] == approx(getattr(stepwise, criterion), abs=1e-3)


def test_bic_usually_finds_the_true_order():
    paths = ts.ARMA([1.0, -0.6]).simulate(400, 0, paths=12)
    found = [ts.select_arima(x, d=0, criterion="bic").order for x in paths]
    assert found.count((2, 0, 0)) >= 10


def test_drift_is_kept_only_if_it_is_there():
    assert "mean" in ts.select_arima((NOISE + 0.5).cumsum(), max_p=1, max_q=1).params
    assert "mean" not in ts.select_arima(NOISE.cumsum(), max_p=1, max_q=1).params
    assert "mean" in ts.select_arima(NOISE.cumsum(), max_p=1, max_q=1, mean=True).params


def test_differences_are_chosen_for_the_errors_of_the_regression():
    u = np.random.default_rng(1).standard_normal(240).cumsum()
    fit = ts.select_arima(3 * u + NOISE, exog=u, criterion="bic")
    assert fit.order == (0, 0, 0)
    assert fit.params["x1"] == approx(3, abs=0.05)
    assert_allclose(fit.forecast(2, exog=[0, 10]).mean, [0, 30], atol=0.5)


def test_roots_near_the_circle_make_a_model_unusable():
    for c in np.random.default_rng(0).uniform(-1.1, 1.1, (200, 4)):
        model = ts.ARMA(c[:2], c[2:])
        smallest = np.abs(np.r_[model.ar_roots, model.ma_roots]).min()
        assert is_usable(c, Orders(2, 0, 2)) == (smallest > 1.01)
    table = ts.select_arima(NOISE[:100], d=1, max_p=0, max_q=1, mean=False).candidates
    assert table[["q", "usable"]].to_numpy().tolist() == [[0, True], [1, False]]


@pytest.mark.parametrize("n", [5, 6, 9, 14, 25, 30])
def test_short_series_get_a_model_that_they_can_support(n):
    fit = ts.select_arima(AIR.iloc[:n], 12)
    assert np.isfinite([fit.aicc, *fit.forecast(12).upper]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"criterion": "mse"}, "one of"),
        ({"period": 0}, "at least 1"),
        ({"D": 1}, "period"),
        ({"D": 1, "period": 96}, "needs at least"),
        ({"max_p": 10**9}, "at most"),
        ({"exhaustive": "yes"}, "True or False"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        ts.select_arima(HURON, **options)


def test_a_trend_among_the_regressors_stands_for_the_drift():
    x, t = ts.ARIMA(d=1, mean=0.5).simulate(200, rng=0), np.arange(200)
    fit = ts.select_arima(x, d=1, max_p=0, max_q=0, exog=t)
    assert not fit.candidates["mean"].any()
    assert fit.params["x1"] == approx(np.diff(x).mean())
    for options in {"exog": t, "mean": True}, {"exog": np.c_[t, 2 * t]}:
        with pytest.raises(ValueError, match="linearly dependent"):
            ts.select_arima(x, d=1, **options)
