"""Dates in several columns, in an order that only their rhythm shows, and on trading days."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.made_up import SEPARATORS, lines, same, series, text

pytestmark = pytest.mark.filterwarnings("error")

SEASONS = "DJF JFM FMA MAM AMJ MJJ JJA JAS ASO SON OND NDJ".split()  # noqa: SIM905

# fmt: off
SPLIT = [
    ("D", 90, "%Y|%m|%d|{}", None),
    ("D", 9, "%Y|%m|%d|{}", None),
    ("B", 90, "%Y|%m|%d|{}", None),
    ("W", 30, "%Y|%m|%d|{}", None),
    ("D", 90, "%d|%m|%Y|{}", None),
    ("D", 90, "%m|%d|%Y|{}", None),
    ("D", 90, "{}|%Y|%m|%d", None),
    ("D", 90, "north|%Y|%m|%d|{}", None),
    ("D", 90, "%Y|%b|%d|{}", None),
    ("D", 90, "%d|%b|%Y|{}", "Day|Month|Year|x"),
    ("D", 90, "%Y|%m|%d|{}", "y|m|d|x"),
    ("D", 90, "%Y|%m|%d|{}", "V1|V2|V3|V4"),
    ("D", 90, "%Y|%m|%d|{}", "Év|Hónap|Nap|x"),
    ("D", 90, "%Y|%m|%d|{}", "Rok|Miesiąc|Dzień|x"),
    ("D", 90, "%Y|%m|%d|{}", "年|月|日|x"),
    ("D", 90, "%Y|%j|{}", None),
    ("D", 90, "%Y|%j|{}", "YEAR|DOY|x"),
    ("D", 90, "%Y|%j|{}", "year|day|x"),
    ("D", 90, "%Y|%j|{}", "year|jd|x"),
    ("B", 90, "%j|%Y|{}", "yday|year|x"),
    ("D", 90, "%Y|%m|%j|{}", "year|month|doy|x"),
    ("D", 90, "%Y|%m|%d|%j|{}", "year|month|day|doy|x"),
    ("D", 90, "%Y-%j|{}", "date|x"),
    ("D", 90, "%Y%j|{}", "date|x"),
    ("D", 90, "%Y%j|{}", None),
    ("D", 90, "%Y-%m|%d|{}", "month|day|x"),
    ("D", 90, "%Y-%m-%d|%Y-%m|%u|{}", "date|month|day|x"),
    ("D", 90, "%b-%Y|%d|{}", "month|day|x"),
    ("D", 90, "%Y|%m-%d|{}", "year|date|x"),
    ("D", 90, "%Y|%d-%b|{}", "year|day|x"),
    ("D", 90, "%Y|%d.%m.|{}", "Jahr|Datum|x"),
    ("h", 20, "%Y-%m-%d|%H|{}", "date|hour|x"),
    ("MS", 30, "%m|%Y|{}", None),
    ("MS", 30, "%m|%d|%Y|{}", None),
    ("MS", 30, "%d|%m|%Y|{}", None),
    ("W-MON", 70, "%G|%V|{}", None),
    ("h", 90, "%Y|%m|%d|%H|{}", None),
    ("h", 90, "%Y|%j|%H|{}", None),
    ("h", 90, "%Y|%j|%H|{}", "YEAR|DOY|HR|x"),
    ("h", 90, "%Y|%m|%d|%H:%M|{}", "year|month|day|time|x"),
    ("h", 90, "%Y-%m-%d|%H|{}", "date|hour|x"),
    ("h", 90, "%Y-%m-%d|%H|{}", None),
    ("h", 90, "%Y%m%d|%H|{}", "date|hour|x"),
    ("h", 400, "%d/%m/%Y|%H.%M.%S|{}", "Date|Time|x"),
    ("30min", 90, "%Y-%m-%d|%H%M|{}", "date|time|x"),
    ("30min", 90, "%Y%m%d|%H%M%S|{}", "<DATE>|<TIME>|<CLOSE>"),
    ("10min", 300, "%Y|%m|%d|%H|%M|{}", "YY|MM|DD|hh|mm|x"),
    ("10min", 300, "%Y|%m|%d|%H|%M|{}", None),
]
# fmt: on


@pytest.mark.parametrize(("freq", "n", "form", "header"), SPLIT)
@pytest.mark.parametrize("separator", SEPARATORS)
@pytest.mark.parametrize("order", [1, -1])
def test_dates_in_parts(read, freq, n, form, header, separator, order):
    x = series(freq, n)
    same(read(text(lines(x[::order], form, header), separator)), x)


def test_unlabelled_quarters(read):
    x = series("QS", 14)
    same(read(text([f"{t.year}|{t.quarter}|{value}" for t, value in x.items()])), x)


def test_hours_may_run_from_1_to_24(read):
    x = series("h", 72)
    rows = [f"{t:%Y-%m-%d}|{t.hour + 1}|{value}" for t, value in x.items()]
    same(read(text(["date|hour|x", *rows])), x.shift(1, "h"))


def test_named_parts_may_come_in_any_order(read):
    x = series("D", 90)
    same(read(text(lines(x, "%d|%m|%Y|{}", "day|month|year|x")), dates=["day", "month", "year"]), x)
    same(read(text(lines(x, "%Y|%j|{}", "a|b|x")), dates=["a", "b"]), x)


def test_a_year_of_two_digits_beside_its_month(read):
    x = series("D", 90, "1999-12-01")
    with pytest.warns(UserWarning, match="1999 to 2000"):
        same(read(text(lines(x, "%y|%m|%d|{}", "YY|MM|DD|x"))), x)


def test_a_day_that_the_year_lacks_is_refused(read):
    with pytest.raises(ValueError, match="Line 3 has '2021-366'"):
        read("year,doy,x\n2021,365,1.5\n2021,366,2.5\n2022,1,3.5\n")


@pytest.mark.parametrize(("header", "count"), [("year|shop|x", 12), ("year|shop|x", 4)])
def test_codes_are_not_taken_for_parts_of_a_date(read, header, count):
    rows = [f"{y}|{k}|{y + k / 2}" for y in (2019, 2020, 2021) for k in range(1, count + 1)]
    with pytest.raises(ValueError, match=r"where=\{'shop': '1'\}"):
        read(text([header, *rows]), "x")


def test_small_values_are_not_taken_for_days(read):
    x = series("MS", 30) // 5
    same(read(text(lines(x, "%Y|%m|{:.0f}|7.5")), 3), x)


@pytest.mark.parametrize("form", ["{s}|{t.year}|{x}", "{t.year}|{s}|{x}", "{s}-{t.year}|{x}"])
@pytest.mark.parametrize("freq", ["MS", "QS"])
def test_a_season_is_dated_by_its_middle_month(read, form, freq):
    x = series(freq, 30)
    found = read(text([form.format(s=SEASONS[t.month - 1], t=t, x=v) for t, v in x.items()]))
    same(found, x)
    assert "middle month" in found.attrs["report"]


@pytest.mark.parametrize(
    "labels", [None, SEASONS, range(1, 13), [f"M{k:02}" for k in range(1, 13)]]
)
@pytest.mark.parametrize("total", [None, "mean", "sum"])
@pytest.mark.parametrize("separator", SEPARATORS)
def test_a_row_for_each_year(read, labels, total, separator):
    x = series("MS", 48, "2001")
    rows = ["|".join(map(str, ["Year", *labels, *["All"] * bool(total)]))] if labels else []
    for year, months in x.groupby(x.index.year):
        cells = [year, *months, *([round(months.agg(total), 1)] if total else [])]
        rows.append("|".join(map(str, cells)))
    same(read(text(rows, separator)), x)


def test_thirteen_unlabelled_series_are_not_months(read):
    rows = [
        "|".join(map(str, [2000 + i, *series("D", 13 + i)[:13] + 9 * np.arange(13)]))
        for i in range(5)
    ]
    with pytest.raises(ValueError, match="Several columns"):
        read(text(rows))


@pytest.mark.parametrize("form", ["%m/%d/%Y|{}", "%d/%m/%Y|{}", "%d.%m.%Y|{}"])
@pytest.mark.parametrize(("freq", "n"), [("MS", 3), ("MS", 40), ("QS", 9)])
def test_the_only_even_reading_needs_no_question(read, form, freq, n):
    x = series(freq, n)
    same(read(text(lines(x, form, "date|x"))), x)


def test_a_skipped_month_leaves_the_reading_even(read):
    x = series("MS", 30)
    found = read(text(lines(x.drop(x.index[5]), "%m/%d/%Y|{}")), regular=True)
    same(found, x.mask(x.index == x.index[5]))


def test_a_reading_with_many_gaps_is_not_even(read):
    x = pd.concat([series("D", 5, year) for year in ("2019", "2020", "2021")])
    with pytest.raises(ValueError, match="day from month"):
        read(text(lines(x, "%d/%m/%Y|{}")))


@pytest.mark.parametrize("x", [series("MS", 12, "2020"), series("B", 8, "2024-01-02")])
def test_two_even_readings_need_a_question(read, x):
    with pytest.raises(ValueError, match="day from month"):
        read(text(lines(x, "%m/%d/%Y|{}")))


@pytest.mark.parametrize("extra", [["2019-11-09"], ["2019-11-10"], ["2019-11-09", "2019-12-01"]])
@pytest.mark.parametrize("regular", [False, True])
def test_an_odd_weekend_row_leaves_trading_days_as_they_are(read, extra, regular):
    x = pd.concat([series("B", 40), pd.Series(50.5, pd.DatetimeIndex(extra))]).sort_index()
    same(read(text(lines(x, "%Y-%m-%d|{}")), regular=regular), x)


def test_a_week_may_run_from_sunday_to_thursday(read):
    x = series(pd.offsets.CustomBusinessDay(weekmask="Sun Mon Tue Wed Thu"), 40)
    same(read(text(lines(x, "%Y-%m-%d|{}")), regular=True), x)


def test_a_weekend_lost_from_daily_data_is_a_gap(read):
    x = series("D", 30)
    with pytest.warns(UserWarning, match="no row for 2019-11-09 and 1 later"):
        read(text(lines(x.drop(x.index[[8, 9]]), "%Y-%m-%d|{}")))
