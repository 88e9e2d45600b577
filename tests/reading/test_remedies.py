"""Each argument that a message offers is pasted back in, and must give the whole series."""

import ast
import re
import warnings

import numpy as np
import pandas as pd
import pytest

from tests.reading.made_up import SEPARATORS, lines, same, series, text

STRING = r"'[^']*'|\"[^\"]*\""
ARGUMENT = re.compile(rf"\b([a-z_]+)=({STRING}|\[[^\]]*\]|\{{[^}}]*\}}|True|False|\d+)")

N = 24
MONTHS, DAYS, HOURS = series("MS", N), series("D", N), series("h", N, "2021-10-30 20:00")
LONG = "Households that own a bicycle or have the use of one for most of the year, "


def changed(rows, **cells):
    """The rows with another last cell on some, as in ``at3="shut"``."""
    rows = list(rows)
    for name, cell in cells.items():
        rows[int(name[2:])] = f"{rows[int(name[2:])].rpartition('|')[0]}|{cell}"
    return rows


def by_year(labels, header):
    """One series whose parts of the year have labels that the reader cannot know."""
    rows = (f"{2001 + i // len(labels)}|{labels[i % len(labels)]}|{v}" for i, v in enumerate(DAYS))
    return [header, *rows]


def clock_change(x):
    local = x.tz_localize("UTC").tz_convert("Europe/Berlin")
    return lines(local, "%Y-%m-%dT%H:%M|{}", "time|x")


MONTHLY = lines(MONTHS, "%Y-%m|{}", "month|x")
PANEL = [row for geo in "AB" for sex in "FM" for row in lines(MONTHS, f"{geo}|{sex}|%Y-%m|{{}}")]

# The lines of a file, and how many values each way through its messages must give.
# fmt: off
FILES = {
    "marks": (changed(MONTHLY, at3=-200, at4=-200, at9=9999), {N}),
    "words": (changed(MONTHLY, at3="shut", at9="strike"), {N}),
    "words and marks": (changed(MONTHLY, at3="shut", at9=-999), {N}),
    "a gap": (MONTHLY[:5] + MONTHLY[6:], {N}),
    "a row again": ([*MONTHLY, MONTHLY[5]], {N}),
    "a revision": ([*MONTHLY, *changed(MONTHLY, at5=51.5)[5:6]], {N}),
    "overlapping pages": ([*MONTHLY[:15], "", MONTHLY[0], *MONTHLY[13:]], {N}),
    "a flag on a revision": (["status|month|x", *(f"final|{row}" for row in MONTHLY[1:]),
        "early|2020-01|51.5"], {N}),
    "clocks go back": (clock_change(HOURS), {N, N - 1}),
    "clocks go back, the same value": (clock_change(0 * HOURS + 1.5), {N, N - 1}),
    "clocks go back, quarter hours": (clock_change(series("15min", N, "2021-10-30 22:00")),
        {N, N - 4}),
    "times lost": (lines(series("6h", N), "%Y-%m-%d|{}", "date|x"), {N, N // 4}),
    "two labels": (["geo|sex|month|x", *PANEL], {N}),
    "series side by side": (["month|geo|x", *sorted(
        row for geo in "AB" for row in lines(MONTHS, f"%Y-%m|{geo}|{{}}"))], {N}),
    "seasons": (by_year(["winter", "spring", "summer", "autumn"], "year|season|x"), {N, N // 4}),
    "periods": (by_year(range(1, 7), "year|period|x"), {N, N // 6}),
    "two stations": ([row for s in "AB" for row in lines(DAYS, s + "|%Y|%m|%d|{}")], {N}),
    "two dates and a time": (lines(HOURS, "%Y-%m-%d|%H:%M|2022-%m-%d|{}", "from|time|to|x"), {N}),
    "months with no year": (lines(MONTHS, "%m|{}", "month|x"), {N}),
    "days with no year": (lines(series("D", N, "2019-12-20"), "%j|{}", "doy|x"), {N}),
    "names of months": (lines(MONTHS, "%b|{}", "month|x"), {N}),
    "numbered years": (["Month|x", *(f"{1 + i // 12}-{1 + i % 12:02}|{v}"
        for i, v in enumerate(DAYS))], {N}),
    "a date that is none": ([*MONTHLY[:9], "2020-13|51.5", *MONTHLY[10:]], {N}),
    "day or month": (lines(DAYS[:9], "%d/%m/%Y|{}", "date|x"), {9}),
    "day or month in columns": (lines(DAYS[:9], "%d|%m|%Y|{}"), {9}),
    "year first": (lines(DAYS, "%y/%m/%d|{}", "date|x"), {N}),
    "year first, with times": (lines(HOURS, "%y-%m-%dT%H:%M|{}", "date|x"), {N}),
    "year first, with hours": (lines(series("h", 3 * N, "2021-03-12"), "%y/%m/%d|%H|{}",
        "date|hour|x"), {3 * N}),
    "days counted": (["date|x", *(f"{44000 + i}|{v}" for i, v in enumerate(DAYS))], {N}),
    "six figures": (lines(DAYS, "%y%m%d|{}", "date|x"), {N}),
    "seconds counted": (["time|x", *(f"{t.timestamp():.0f}|{v}" for t, v in DAYS.items())], {N}),
    "two columns of dates": (lines(MONTHS, "%Y-%m-01|%Y-%m-28|{}", "from|to|x"), {N}),
    "twin labels": (lines(MONTHS, "%Y-%m-%d|{0}|{0}|{0}", "date|Price|Cost|Price"), {N}),
    "long labels": (lines(MONTHS, "%Y-%m-%d|{0}|{0}", f'date|"{LONG}town"|"{LONG}country"'), {N}),
    "endless labels": (lines(MONTHS, "%Y-%m-%d|{0}|{0}", f'date|"{LONG * 9}a"|"{LONG * 9}b"'), {N}),
    "two tables": ([*MONTHLY, "", "Again", *MONTHLY], {N}),
    "decimals": (lines(MONTHS, "%Y-%m-%d|{:.3f}", "date|x"), {N}),
}
# fmt: on


def outcomes(read, content, options, depth=0):
    """The series at the end of every way through the errors and warnings."""
    assert depth < 5, f"the remedies go round in a circle: {options}"
    x = None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            x = read(content, **options)
            message = " ".join(str(warning.message) for warning in caught)
        except ValueError as error:
            message = str(error)
    offered = [(name, ast.literal_eval(value)) for name, value in ARGUMENT.findall(message)]
    if listed := re.search(r"Several columns hold numbers: (.*)\. Choose", message):
        choices = re.findall(rf"({STRING}|\d+)(?: \(.*?\))?(?:, |$)", listed[1])
        offered += [("column", ast.literal_eval(choice)) for choice in choices]
    if not offered:
        assert x is not None, f"a dead end after {options}: {message}"
        yield x
    for name, value in offered:
        yield from outcomes(read, content, options | {name: value}, depth + 1)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("separator", SEPARATORS)
def test_every_remedy_works_and_gives_the_whole_series(read, name, separator):
    rows, lengths = FILES[name]
    assert {len(x) for x in outcomes(read, text(rows, separator), {})} == lengths


def test_a_remedy_keeps_the_arguments_already_given(read):
    content = text(FILES["two labels"][0])
    for x in outcomes(read, content, {"where": {"geo": "B"}}):
        same(x, MONTHS)


@pytest.mark.parametrize(
    ("how", "value"), [("first", 4.0), ("last", 1.0), ("mean", 2.5), ("sum", 5.0)]
)
def test_the_values_of_a_repeated_date_can_be_merged(read, how, value):
    x = read("year,x\n2002,NA\n2002,4\n2001,7\n2002,1\n2003,NA\n2003,NA\n", repeats=how)
    same(x, pd.Series([7, value, np.nan], pd.date_range("2001", periods=3, freq="YS")))
    assert "6 rows became 3" in x.attrs["report"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("x", [MONTHS, DAYS, series("h", N)])
def test_a_copy_of_the_row_above_is_dropped_with_a_note(read, x):
    rows = lines(x, "%Y-%m-%d %H:%M|{}", "date|x")
    same(found := read(text(rows[:5] + rows[4:])), x)
    assert "Line 6 copies the row above" in found.attrs["report"]


def test_rows_that_differ_in_another_column_are_no_copies(read):
    with pytest.raises(ValueError, match="2002-01-01 is repeated"):
        read("year,x,till\n2001,7,a\n2002,4,b\n2002,4,c\n2003,5,d\n")


def test_ignoring_dates_that_run_backwards_is_a_warning(read):
    with pytest.warns(UserWarning, match="newest first"):
        x = read(text(lines(DAYS[::-1], "%Y|%m|%d|{}", "year|month|day|x")), dates=False)
    assert x.tolist() == DAYS[::-1].tolist()
