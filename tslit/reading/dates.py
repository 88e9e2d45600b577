"""From a column of written dates to a time index."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from tslit.reading.calendar import has_rhythm
from tslit.reading.report import Report, quote
from tslit.reading.spellings import LAYOUTS, Spelling, spelling
from tslit.reading.words import season_middle

COUNTS = {"excel": ("D", "1899-12-30"), "unix": ("s", "unix"), "unix-ms": ("ms", "unix")}
OTHERWISE = "Mend it, or pass dates=False to number the rows instead."
UNKNOWN = "Give date_format= the codes of strptime, or pass dates=False to number the rows instead."


class BadDate(ValueError):
    """The date in one row does not exist."""

    def __init__(self, row: int) -> None:
        self.row = row


def read_dates(
    cells: Sequence[str], lines: Sequence[int], dayfirst: bool | None, report: Report
) -> pd.DatetimeIndex:
    """Dates in any of the known spellings. A year, quarter or month is dated by its first day."""
    dates: list[Spelling] = []
    for cell, line in zip(cells, lines, strict=True):
        if (found := spelling(cell)) is None:
            remedy = OTHERWISE if any(map(spelling, cells)) else UNKNOWN
            raise ValueError(f"Line {line} has {quote(cell)}, which is not a date. {remedy}")
        if dates and found.unit != dates[0].unit:
            raise ValueError(
                f"Line {line} has the {found.unit} {quote(cell)}, but line {lines[0]} has the "
                f"{dates[0].unit} {quote(cells[0])}. Keep one kind of row, by where= or by hand."
            )
        dates.append(found)
    layouts = {found.layout for found in dates}
    if layouts & {"Bn", "nB"} and _are_days_of_one_year(dates):
        raise ValueError(f"Dates such as {quote(cells[0])} seem to have no year. {UNKNOWN}")

    orders = ["dmy"]
    if layouts & {"nnY", "nnn"}:
        orders = {None: ["dmy", "mdy"], True: ["dmy"], False: ["mdy"]}[dayfirst]
        orders += ["ymd"] * (layouts == {"nnn"} and dayfirst is None)
    readings, failures = {}, []
    for order in orders:
        try:
            readings[order] = _assemble(dates, order)
        except BadDate as error:
            failures.append(error.row)
    if not readings:
        i = max(failures)
        why = " in the order of day and month that the other rows have" * (len(orders) > 1)
        raise ValueError(
            f"Line {lines[i]} has {quote(cells[i])}, which is no date{why}. {OTHERWISE}"
        )
    order = _settle(readings, cells)
    days = readings[order]
    if "Ynn" in layouts and layouts & {"nnY", "nnn"} and sorted(days) not in (days, days[::-1]):
        raise ValueError(
            "The dates are written in two ways and are out of order, as when a spreadsheet has "
            "swapped day and month in some of them. Read the original download instead."
        )
    if len(orders) > 1:
        report.notes.append(f"Dates such as {quote(cells[-1])} were read as {days[-1]:%d %b %Y}.")
    if any(map(season_middle, re.findall("[A-Za-z]+", cells[0]))):
        report.notes.append("Each season of three months is dated by its middle month.")
    if any("Y" not in layout for layout in layouts):
        report.doubts.append(
            f"The years have two digits, and were read as {min(days).year} to {max(days).year}. "
            "If that is wrong, save the file with four-digit years."
        )
    return _with_times(days, dates, cells, lines, report)


def read_formatted(cells: Sequence[str], lines: Sequence[int], form: str) -> pd.DatetimeIndex:
    """Dates in the user's format: codes of ``strptime``, or a count of days or seconds."""
    if form in COUNTS:
        unit, origin = COUNTS[form]
        counts = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce")
        limit = {"D": 1e5, "s": 9e9, "ms": 9e12}[unit]
        times = pd.to_datetime(counts.where(counts.abs() < limit), unit=unit, origin=origin)
        times = times.dt.round("s" if unit == "D" else "ms")
    elif "%" in form:
        codes = [code for code in re.findall("%.", form) if code != "%%"]
        if twice := [code for code in codes if codes.count(code) > 1]:
            raise ValueError(f"date_format has {twice[0]} twice; %m is a month, and %M a minute.")
        times = pd.to_datetime(pd.Series(cells), format=form, errors="coerce", utc="%z" in form)
    else:
        raise ValueError("date_format must be like '%d.%m.%Y', or 'excel', 'unix' or 'unix-ms'.")
    if times.hasnans:
        i = int(times.isna().argmax())
        raise ValueError(f"Line {lines[i]} has {quote(cells[i])}, which does not fit {form!r}.")
    return pd.DatetimeIndex(times).as_unit("us")


def _are_days_of_one_year(dates: list[Spelling]) -> bool:
    """Whether ``Jan 24`` is followed by ``Jan 25`` and in time by a new month, or by no year."""
    pairs = [d.numbers[::-1] if d.layout == "nB" else d.numbers for d in dates]
    same_month = sum(a[0] == b[0] for a, b in pairwise(pairs))
    return all(1 <= pair[1] <= 31 for pair in pairs) and 2 * same_month >= len(pairs) - 1


def _assemble(dates: list[Spelling], order: str) -> list[datetime]:
    """The days, with ``order`` for the dates whose spelling leaves it open."""
    parts = []
    for found in dates:
        meaning = LAYOUTS[found.layout][1].replace("??y", order)
        parts.append(dict(zip(meaning, found.numbers, strict=True)))
    years = _full_years({p["y"] for p, d in zip(parts, dates, strict=True) if "Y" not in d.layout})
    # 2019/20 followed by 2020/21 are financial years, not months.
    spanning = len({p["y"] for p in parts}) > 1 and all(
        d.layout in ("Yn", "YY") and (d.numbers[1] - d.numbers[0]) % 100 == 1 for d in dates
    )
    days = []
    for i, (p, found) in enumerate(zip(parts, dates, strict=True)):
        year = years.get(p["y"], p["y"])
        try:
            if spanning:
                days.append(datetime(year, 1, 1))
            elif found.unit == "week":
                days.append(datetime.fromisocalendar(year, p["p"], 1))
            elif "j" in p:
                days.append(datetime(year, 1, 1) + timedelta(p["j"] - 1))
                if days[-1].year != year:
                    raise BadDate(i)
            elif "p" in p:
                days.append(datetime(year, 1 + (p["p"] - 1) * (3 if "Q" in found.layout else 6), 1))
            else:
                days.append(datetime(year, p.get("m", 1), p.get("d", 1)))
        except (ValueError, OverflowError):
            raise BadDate(i) from None
    return days


def _full_years(short: set[int]) -> dict[int, int]:
    """Two-digit years as the shortest run of years that ends at most ten years from now."""
    if not short:
        return {}
    ring = sorted(short)
    last = max(pairwise([*ring, ring[0] + 100]), key=lambda pair: pair[1] - pair[0])[0]
    limit = date.today().year + 10
    end = limit - (limit - last) % 100
    return {year: end - (last - year) % 100 for year in short}


def _settle(readings: dict[str, list[datetime]], cells: Sequence[str]) -> str:
    """The only order of day, month and year that fits every row, or that spaces them evenly."""
    spans = {order: max(days) - min(days) for order, days in readings.items()}
    # Year first is rare with two digits, and a rival only if it draws the dates closer together.
    orders = [order for order in readings if order != "ymd" or spans[order] == min(spans.values())]
    if len(orders) > 1:
        times = {order: pd.DatetimeIndex(readings[order]) for order in orders}
        if any(has_rhythm(times[order], skipped=0.15) for order in orders):
            orders = [order for order in orders if has_rhythm(times[order])]
    rows = enumerate(zip(*(readings[order] for order in orders), strict=True))
    if (i := next((i for i, days in rows if len(set(days)) > 1), None)) is None:
        return orders[0]
    ways = {"dmy": "dayfirst=True", "mdy": "dayfirst=False"}
    ways["ymd"] = f"date_format={_year_first(cells[i])!r}"
    choices = ", or ".join(f"{ways[order]} for {readings[order][i]:%d %B %Y}" for order in orders)
    raise ValueError(f"Cannot tell day from month in dates like {quote(cells[i])}. Pass {choices}.")


def _year_first(cell: str) -> str:
    """The format of a date such as 21-03-12, or 21/03/12 18:30."""
    form, halves = re.subn("(?i)[ap]m", "%p", cell)
    codes = iter(["%y", "%m", "%d", "%I" if halves else "%H", "%M", "%S", "%f"])
    return re.sub(r"\d+", lambda digits: next(codes, digits[0]), form)


def _with_times(
    days: list[datetime],
    dates: list[Spelling],
    cells: Sequence[str],
    lines: Sequence[int],
    report: Report,
) -> pd.DatetimeIndex:
    times, offsets = list(days), {}
    for i, found in enumerate(dates):
        if found.time is None:
            continue
        if (clock := _clock(found.time)) is None:
            raise ValueError(
                f"Line {lines[i]} has {quote(cells[i])}, which is no time of day. " + OTHERWISE
            )
        times[i] += clock
        if zone := found.time["zone"]:
            digits = "".join(filter(str.isdigit, zone)).ljust(4, "0")
            offsets[i] = (-1 if "-" in zone else 1) * (60 * int(digits[:2]) + int(digits[2:]))
    index = pd.DatetimeIndex(np.array(times, dtype="datetime64[us]"))
    if not offsets:
        return index
    if times == days or len(set(days)) == len(days):
        report.notes.append("The dates are the local ones; time-zone offsets were dropped.")
        return index
    if len(offsets) < len(days):
        i = next(i for i in range(len(days)) if i not in offsets)
        raise ValueError(f"Line {lines[i]} has no time-zone offset, but others do; add it.")
    report.notes.append("The times were converted to UTC.")
    return (index - np.array(list(offsets.values()), dtype="timedelta64[m]")).tz_localize("UTC")


def _clock(time: re.Match[str]) -> timedelta | None:
    hour, minute = int(time["hour"]), int(time["minute"])
    second = float((time["second"] or "0").replace(",", "."))
    if hour > (12 if time["half"] else 24) or minute > 59 or second >= 61:
        return None
    if time["half"]:
        hour = hour % 12 + 12 * (time["half"][0] in "pP")
    return timedelta(hours=hour, minutes=minute, seconds=second)
