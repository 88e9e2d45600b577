"""How the door for a series reads labels, finds their rhythm and continues them."""

import io

import numpy as np
import pandas as pd
import pytest

import tslit as ts
from tslit.core.series import as_series

pytestmark = pytest.mark.filterwarnings("error")
AIR = ts.datasets.air_passengers()
AIRLINE = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12), "lam": 0}


def on(index):
    return pd.Series(np.arange(len(index)) % 7 + 1.0, index)


def following(index, h=2):
    return [str(t).removesuffix(" 00:00:00") for t in as_series(on(index), missing=True).future(h)]


SPELLINGS = ["%Y-%m-%d", "%Y-%m", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%b %Y", "%B %Y", "%b-%y"]
SPELLINGS += ["%YM%m", "%Y%m", "%Y%m%d", "%m/%d/%y", "%d %b %Y", "%Y-%m-%d %H:%M:%S", "%m/%Y"]
SPELLINGS += ["%y-%b", "%b%y", "%m/%d/%Y %I:%M %p"]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_file_read_by_plain_pandas_gives_the_right_dated_forecast(spelling):
    text = AIR.drop("1960-06-01").to_csv(date_format=spelling)
    x = pd.read_csv(io.StringIO(text), index_col=0).iloc[:, 0]
    fit = ts.fit_arima(x, **AIRLINE)
    forecast = fit.forecast(4).mean
    assert (x - fit.fitted).count() == fit.nobs == 130  # the results keep the file's labels
    assert forecast.round().tolist() == [451, 426, 480, 493]
    assert forecast.index.equals(pd.date_range("1961-01-01", periods=4, freq="MS"))

    with pytest.raises(ValueError, match="oldest first; pass") as refusal:
        ts.log_returns(x[::-1])
    remedy = str(refusal.value).split("pass ")[1].removesuffix(".")
    assert eval(remedy, {"x": x[::-1]}).equals(x)


@pytest.mark.parametrize(
    "index",
    [
        AIR.index.to_period(),
        AIR.index + pd.offsets.MonthEnd(),
        AIR.index + pd.offsets.BMonthEnd(),
        AIR.index + pd.Timedelta(days=14, hours=12),
        AIR.index.tz_localize("America/New_York"),
        pd.Index(np.round(1949 + np.arange(144) / 12, 3)),
        pd.MultiIndex.from_arrays([AIR.index.year, AIR.index.month]),
        pd.Index(np.arange(1800, 1944), name="t"),
        pd.Index(AIR.index.year + AIR.index.month / 100),
        pd.Index(AIR.index.date),
        pd.Index(np.arange(600, 744), name="Year"),
        pd.period_range("1980Q1", periods=144, freq="Q").astype(str),
        pd.date_range("2020-01-03", periods=144, freq="W-FRI"),
        pd.date_range("2020-01-03", periods=144),
        pd.date_range("2020-03-27", periods=144, freq="h", tz="Europe/Stockholm"),
        pd.timedelta_range(0, periods=144, freq="10min"),
    ],
    ids=lambda index: str(index[1]),
)
def test_a_row_left_out_of_any_calendar_is_a_gap(index):
    x = AIR.set_axis(index)
    seen = as_series(x.iloc[np.r_[:137, 138:144]], missing=True)
    assert np.array_equal(seen.values, AIR.mask(AIR.index == "1960-06-01"), equal_nan=True)
    ahead, expected = seen.future(3), as_series(x).future(3)
    assert ahead.name != "step" and ahead.equals(expected)


def test_leading_gaps_stay_where_a_row_is_left_out():
    x = ts.datasets.nile()[:9].astype(float).drop("1876-01-01")
    x.iloc[0] = np.nan
    smoothed = ts.StateSpace(1, 1, 1e3, 1e4, start_cov=1e9).smooth(x).mean
    assert smoothed.index.year.tolist() == list(range(1871, 1880))


def test_matrices_for_each_time_go_with_the_rows():
    x = ts.datasets.nile()[:9].drop("1876-01-01")
    model = ts.OrnsteinUhlenbeck(0.3, 1e4, 1000).at_times(x.index.year)
    assert model.loglik(x) == model.loglik(x.to_numpy())


def weekdays(mask="Mon Tue Wed Thu Fri", n=60):
    days = pd.bdate_range(end="2024-02-29", periods=n, freq="C", weekmask=mask)
    return pd.DatetimeIndex(days.delete(n // 3).to_numpy())


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (weekdays(), ["2024-03-01", "2024-03-04"]),
        (weekdays().to_period("D"), ["2024-03-01", "2024-03-04"]),
        (weekdays().union(pd.to_datetime(["2024-02-10"])), ["2024-03-01", "2024-03-04"]),
        (weekdays(n=14).union(pd.to_datetime(["2024-02-24"])), ["2024-03-01", "2024-03-04"]),
        (weekdays("Sun Mon Tue Wed Thu"), ["2024-03-03", "2024-03-04"]),
        (weekdays("Mon Tue Wed Thu Fri Sat"), ["2024-03-01", "2024-03-02"]),
        (ts.datasets.sp500()[:"2015"].index, ["2016-01-01", "2016-01-04"]),
    ],
)
def test_trading_days_are_consecutive(index, expected):
    assert len(as_series(on(index), missing=True)) == len(index)
    assert following(index) == expected


@pytest.mark.parametrize(
    "index",
    [
        AIR.index[AIR.index.month < 7],
        pd.date_range("2024", periods=2000, freq="h")
        .to_series()
        .between_time("9:00", "16:00")
        .index,
        weekdays(n=400).delete(range(100, 140)),
        AIR.index[::5].union(AIR.index[::7]),
    ],
    ids=["half of each year", "office hours", "a long closure", "scattered months"],
)
def test_uneven_dates_keep_their_rows_with_a_warning(index):
    with pytest.warns(ts.FitWarning, match="uneven"):
        seen = as_series(on(index), missing=True)
    assert len(seen) == len(index) and seen.future(1).name == "step"


def test_labels_that_are_all_but_dates_draw_a_warning():
    with pytest.warns(ts.FitWarning, match="look like dates"):
        as_series(on(pd.Index([*AIR.index.strftime("%Y-%m"), "Total"])))
    assert len(as_series(on(pd.Index(list("zyxwv"))))) == 5


@pytest.mark.parametrize("last", ["2023-01-30", "2023-02-28", "2022-12-30"])
def test_months_on_the_30th(last):
    dates = pd.DatetimeIndex(
        [pd.Timestamp("2021-01-30") + pd.DateOffset(months=k) for k in range(29)]
    )
    past = dates[dates <= last]
    assert as_series(on(past)).future(3).equals(dates[len(past) :][:3])


def test_months_on_the_30th_from_the_reader(tmp_path):
    x = on(pd.DatetimeIndex([f"2022-{month}-30" for month in range(3, 13)], name="date"))
    x.to_csv(tmp_path / "x.csv")
    index = ts.read_series(tmp_path / "x.csv").index
    assert following(index, 3) == ["2023-01-30", "2023-02-28", "2023-03-30"]


@pytest.mark.parametrize("known", [True, False])
@pytest.mark.parametrize(
    ("end", "freq", "expected"),
    [
        ("2024-03-30 00:00", "D", ["2024-03-31 00:00:00+01:00", "2024-04-01 00:00:00+02:00"]),
        ("2024-03-30 02:30", "D", ["2024-03-31 03:00:00+02:00", "2024-04-01 02:30:00+02:00"]),
        ("2024-10-26 02:30", "D", ["2024-10-27 02:30:00+02:00", "2024-10-28 02:30:00+01:00"]),
        ("2024-10-27 01:00", "h", ["2024-10-27 02:00:00+02:00", "2024-10-27 02:00:00+01:00"]),
        ("2024-04-02 00:00", "D", ["2024-04-03 00:00:00+02:00", "2024-04-04 00:00:00+02:00"]),
        ("2024-03-29 09:00", "B", ["2024-04-01 09:00:00+02:00", "2024-04-02 09:00:00+02:00"]),
    ],
)
def test_a_forecast_crosses_a_change_of_the_clocks(end, freq, expected, known):
    index = pd.date_range(end=end, periods=20, freq=freq, tz="Europe/Stockholm")
    assert following(index if known else pd.DatetimeIndex(index, freq=None)) == expected


def test_text_whose_offset_changes_keeps_its_local_days():
    days = pd.bdate_range(end="2024-04-05", periods=30, tz="Europe/Stockholm").astype(str)
    assert following(days) == ["2024-04-08", "2024-04-09"]
    hours = pd.date_range(end="2024-10-27 05:00", periods=30, freq="h", tz="Europe/Stockholm")
    assert following(hours.astype(str), 1) == ["2024-10-27 05:00:00+00:00"]


def test_empty_rows_for_holidays_are_to_be_dropped_and_missing_months_are_not():
    prices = ts.datasets.sp500()["2015"]
    with pytest.raises(ValueError, match=r"all\. If they are days without trading, pass x.dropna"):
        ts.log_returns(prices.asfreq("B"))
    assert ts.log_returns(prices.asfreq("B").dropna()).equals(ts.log_returns(prices))
    with pytest.raises(ValueError, match=r"Fill the gaps, or pass a stretch without any.$"):
        ts.log_returns(AIR.drop("1955-06-01").asfreq("MS"))


def test_a_season_in_the_dates_is_not_passed_over_in_silence():
    small = {"max_p": 1, "max_q": 0}
    for estimator, options in [(ts.select_arima, small), (ts.fit_holt_winters, {})]:
        with pytest.warns(ts.FitWarning, match="period=12"):
            fit = estimator(AIR, **options)
        assert fit.model == estimator(AIR, period=1, **options).model
        assert fit.model == estimator(AIR.to_numpy(), **options).model
    with pytest.warns(ts.FitWarning, match="period=4"):
        ts.select_arima(ts.datasets.earnings().to_period(), **small)
    ts.select_arima(ts.datasets.nile(), **small)
    ts.select_arima(ts.datasets.sp500()["2015"], **small)


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ([f"{year}/{(year + 1) % 100:02}" for year in range(1998, 2009)], ["2009", "2010"]),
        ([f"{year}-{year + 1}" for year in range(1998, 2009)], ["2009", "2010"]),
        ([f"2020-W{week}" for week in range(44, 53)], ["2020-12-28", "2021-01-04"]),
        (["Q3 2020", "Q4 2020", "Q1 2021"], ["2021Q2", "2021Q3"]),
        (["Q3-99", "Q4-99", "Q1-00"], ["2000Q2", "2000Q3"]),
        ([(date.year, f"{date:%b}") for date in AIR.index], ["1961-01-01", "1961-02-01"]),
        ([(date.month, date.year) for date in AIR.index], ["1961-01-01", "1961-02-01"]),
        ([(2020, 3), (2020, 4), (2021, 1), (2021, 2)], ["2021Q3", "2021Q4"]),
        ([202010, 202011, 202012], ["2021-01-01", "2021-02-01"]),
        ([f"01/{month:02}/2020" for month in range(1, 13)], ["2021-01-01", "2021-02-01"]),
        ([("SE", date) for date in AIR.index], ["1961-01-01", "1961-02-01"]),
    ],
)
def test_other_ways_to_write_times(labels, expected):
    assert following(pd.Index(labels)) == expected
    with pytest.raises(ValueError, match="oldest first"):
        ts.acf(on(pd.Index(labels[::-1])), 1)


def test_row_numbers_that_pass_through_the_years_stay_row_numbers():
    x = ts.datasets.dem_gbp()[::-1][:500]  # from 1973 down to 1474

    def estimator(y):
        return ts.fit_regression(y, exog=x[y.index] ** 2)

    run = ts.rolling_forecast(x, estimator, 300, window=100, refit_every=50, paths=0, exog=x**2)
    assert run.step().index.equals(x.index[300:])
    with pytest.raises(ValueError, match=r"x.rename_axis\('row'\)"):
        ts.acf(x[:100], 1)
    assert ts.acf(x[:100].rename_axis("row"), 1)[1] == ts.acf(x[:100].to_numpy(), 1)[1]


def test_a_gap_among_numbers_that_may_not_be_years_is_announced():
    x = on(pd.Index(np.arange(1900, 1950))).drop(1920)
    with pytest.warns(ts.FitWarning, match="no row for 1920, so a gap is left"):
        assert len(as_series(x, missing=True)) == 50
    assert len(as_series(x.rename_axis("year"), missing=True)) == 50
    assert len(as_series(x.rename_axis("row"), missing=True)) == 49


def test_matrices_for_each_time_do_not_slip_against_the_dates():
    x, z = on(AIR.index[:30]), np.linspace(1, 2, 30)

    def build(R):
        return ts.StateSpace(1, z, 0.01, R, start_cov=10)

    with pytest.warns(ts.FitWarning, match="no row for 1950-01-01"):
        build(1).loglik(x.drop("1950-01-01"))
    fit = ts.fit_state_space(x[:25], build, {"R": 1})
    assert fit.given(x).nobs == 30
    with pytest.raises(ValueError, match="must start at 1949-01-01"):
        fit.given(x[5:])
    with pytest.raises(ValueError, match="H must run oldest first"):
        ts.StateSpace(0.5, x[::-1], 1)


def test_risk_is_matched_to_returns_whose_dates_are_text():
    x = ts.log_returns(ts.datasets.sp500()["2014":"2015"])
    risk, text = ts.historical_risk(x, 250), x.set_axis(x.index.strftime("%d/%m/%Y"))
    assert repr(ts.backtest_risk(text, risk)) == repr(ts.backtest_risk(x, risk))
