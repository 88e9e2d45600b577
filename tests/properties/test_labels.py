"""No function ignores the labels of a series."""

import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts
from tests.properties.cases import CASES, FITS, USUAL, each, numbers

pytestmark = pytest.mark.filterwarnings("ignore::tslit.FitWarning")

PAIRS = {"kernel_regression", "cross_validation"}  # in any order
# To these, the time between two values is of no account.
UNSPACED = PAIRS | {
    *("z_test", "box_cox", "inverse_box_cox", "sample_risk", "backtest_risk", "pit_test"),
    *("reference_bandwidth", "forecast_accuracy", "direction_table", "direction_test"),
    "diebold_mariano",
}


def months(n):
    return pd.date_range(end="2020-12-01", periods=n, freq="MS")


# Labels that plain pandas gives, and the time that follows them.
LABELS = {
    "years": (lambda n: pd.Index(np.arange(2021 - n, 2021)), 2021),
    "text": (lambda n: months(n).strftime("%Y-%m-%d"), pd.Timestamp("2021-01-01")),
    "date objects": (lambda n: pd.Index(months(n).date), pd.Timestamp("2021-01-01")),
}


def doubts(call, *args, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(*args, **options), " ".join(str(w.message) for w in caught)


@each([case for case in CASES if case.name not in PAIRS])
def test_newest_first_and_repeated_times_are_refused(case):
    x = case.data(USUAL)
    for labels, _ in LABELS.values():
        index = labels(len(x))
        with pytest.raises(ValueError, match="oldest first"):
            case(pd.Series(x, index[::-1]))
        with pytest.raises(ValueError, match="more than one value"):
            case(pd.Series(x, index[:1].append(index[:-1])))


@each(CASES)
def test_row_numbers_in_any_order_are_only_carried_along(case):
    x = case.data(USUAL)
    result, said = doubts(case, pd.Series(x, np.arange(len(x))[::-1] // 2))
    assert_allclose(numbers(result), numbers(case.usual), rtol=1e-9)
    assert "label" not in said and "dates" not in said


@each(FITS)
def test_forecasts_are_dated_whatever_form_the_times_have(case):
    x = case.data(USUAL)
    for labels, following in list(LABELS.values())[1 : 2 if case.slow else None]:
        fit = case(pd.Series(x, labels(len(x))))
        assert fit.forecast(2).mean.index[0] == following
        assert fit.residuals.index[-1] == labels(len(x))[-1]  # so that they join the user's table


@each(CASES)
def test_a_row_left_out_is_a_gap_or_draws_a_warning(case):
    x = case.data(USUAL)
    whole = pd.Series(x, months(len(x) + 1).delete(20)).reindex(months(len(x) + 1))
    result, said = doubts(case, whole.dropna())
    if case.gaps and case.name not in UNSPACED:
        later = {"start": case.options["start"] + 1} if "start" in case.options else {}
        assert_allclose(numbers(result), numbers(case(whole, **later)), rtol=1e-9)
        assert "no row" not in said
    else:
        assert_allclose(numbers(result), numbers(case.usual), rtol=1e-9)
        assert (f"no row for {whole.index[20]:%Y-%m-%d}" in said) == (case.name not in UNSPACED)
    if isinstance(result, ts.Fit):
        assert result.forecast(1).mean.index[0] == pd.Timestamp("2021-01-01")
        assert result.fitted.index.equals(result.residuals.index)
        assert result.given(whole.dropna()).nobs >= result.nobs


@each(CASES)
def test_trading_days_are_consecutive_and_uneven_dates_draw_a_warning(case):
    x = case.data(USUAL)
    n = len(x)
    trading = pd.bdate_range("2021-01-04", periods=n + 2).delete([7, 30])
    uneven = pd.Timestamp("2000") + pd.to_timedelta(np.arange(n) ** 2, "h")
    for index in [uneven] if case.slow else [trading, uneven]:
        result, said = doubts(case, pd.Series(x, index))
        assert_allclose(numbers(result), numbers(case.usual), rtol=1e-9)
        assert ("uneven" in said) == (index is uneven and case.name not in UNSPACED)
        assert "no row" not in said
