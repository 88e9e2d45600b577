"""Dates that are spread over several columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from tslit.reading.calendar import has_rhythm
from tslit.reading.dates import read_dates
from tslit.reading.report import Report
from tslit.reading.spellings import spelling
from tslit.reading.tables import Column
from tslit.reading.words import MONTHS, named_month, plain

SUBDIVISION = re.compile(r"[MQK]\d\d?", re.I)
NO_LABEL = re.compile(r"[a-z]?|(v|x|var|col|column|unnamed)? ?\d+|per|period[eo]?")
CLOCK = re.compile(r"(\d\d?)[:.h](\d\d)(?:[:.](\d\d))?(?: ?[-–] ?\d\d?[:.h]\d\d)?")
DAY_AND_MONTH = re.compile(r"(\d\d?|[^\W\d]{3,})[-/. ]+(\d\d?|[^\W\d]{3,})\.?")
LARGEST_FIRST = ["year", "quarter", "month", "week", "day of year", "day", "hour", "minute"]


def date_parts(columns: list[Column], spare: int, called: Mapping[Column, object]) -> list[Column]:
    """A column of years, with those of months, days and hours that go with it.

    ``spare`` of the columns must be left over, for the values.
    """
    parts = {c.part: c for c in reversed(columns)}
    year = parts.get("year") or next((c for c in columns[:4] if are_years(c) and not c.part), None)
    if year is None:
        return []
    found = [year, *_labelled(parts, columns)]
    short = len(found) > 1 and found[1].part == "month"
    pattern = r"\d{4}(\.0)?|" + r"|\d\d" * short
    if not all(re.fullmatch(pattern, cell) for cell in year.cells):
        return []
    if _repeat(found):
        fitting = [g for g in _guesses(found, columns) if len(g) + spare <= len(columns)]
        fitting = [g for g in fitting if _is_calendar(g, found)]
        # If the dates repeat however many parts they have, the file holds several series.
        fitting = [g for g in fitting if not _repeat(g)] or sorted(fitting, key=len, reverse=True)
        rivals = [g for g in fitting if set(g) == set(fitting[0])]
        if len(rivals) > 1:
            one, other = ([called[c] for c in g] for g in rivals[:2])
            raise ValueError(
                "Cannot tell the column of days from that of months. Name the year, month and day "
                f"in that order: dates={one} or dates={other}."
            )
        found = fitting[0] if fitting else found
    return found if len(found) > 1 or year.part else []


def clock_parts(days: list[Column], columns: list[Column]) -> list[Column]:
    """The columns that give the time of day, for the dates in ``days``."""
    rest = [c for c in columns if c not in days]
    if clocks := [c for c in rest if c.holds("time")]:
        return clocks[:1]
    for c in rest if _repeat(days) else []:
        hours = _whole_numbers(c)
        named = c.part in ("hour", "date") and (hours or all(map(CLOCK.fullmatch, c.cells)))
        if named or (not c.name and hours in (set(range(24)), set(range(1, 25)))):
            found = [c, *_minutes(c, columns)]
            if len(_distinct(days + found)) > len(_distinct(days)):
                return found
    return []


def halves(columns: list[Column]) -> list[Column]:
    """Two columns that make a day: 2024-01 and 31, or 2024 and ``Jan 31`` or ``01-31``."""
    if any(
        (found := spelling(c.cells[0])) and found.unit == "day" for c in columns if c.holds("date")
    ):
        return []
    parts = {c.part: c for c in reversed(columns)}
    if (day := parts.get("day")) and _whole_numbers(day):
        for c in columns:
            if c.holds("date") and _repeat([c]) and _is_month(c.cells[0]):
                return [c, day]
    if year := parts.get("year"):
        for c in columns:
            if c.part in ("day", "date") and all(map(DAY_AND_MONTH.fullmatch, _cells(c))):
                per_year = Counter(given for given, _ in _distinct([year, c]))
                return [year, c] if max(per_year.values()) > 12 else []  # or Jan 24 is a month
    return []


def joined(columns: list[Column]) -> list[str]:
    """Dates written out from a column of days or years, and columns of smaller parts."""
    if len({c.part for c in columns} & set(LARGEST_FIRST)) == len(columns):
        columns = sorted(columns, key=lambda c: LARGEST_FIRST.index(str(c.part)))
    first, second, *clock = columns
    if len(first.cells[0]) == 4 and DAY_AND_MONTH.fullmatch(_cells(second)[0]):
        pairs = zip(first.cells, second.cells, strict=True)
        days = ["/".join([*re.findall(r"\w+", cell), year]) for year, cell in pairs]
    elif first.holds("date") and _is_month(first.cells[0]):
        days = list(map(_day_in_month, first.cells, _cells(second)))
    elif first.holds("date") or len(first.cells[0]) == 8:
        days, clock = columns[0].cells, columns[1:]
    else:
        unit = _unit(columns)
        used = 2 if unit == "day of year" else 3
        days, clock, year = [], columns[used:], ""
        for given, *smaller in zip(*map(_cells, columns[:used]), strict=True):
            year = given or year  # a year is often written only beside its first month
            days.append(_day(year, unit, *smaller))
    return list(map(" ".join, zip(days, _times(clock), strict=True))) if clock else days


def are_days(columns: list[Column]) -> bool:
    """Whether columns of figures give the day, and nothing finer."""
    if len(columns) == 1:
        return len(columns[0].cells[0]) == 8
    return len(columns) == (2 if _unit(columns) == "day of year" else 3)


def are_years(column: Column) -> bool:
    """Whether a column holds years, with few of them skipped."""
    years = _whole_numbers(column)
    return bool(years) and 1500 < min(years) <= max(years) < min(2200, min(years) + 2 * len(years))


def _is_month(cell: str) -> bool:
    return (found := spelling(cell)) is not None and found.unit == "month" and "Y" in found.layout


def _cells(column: Column) -> list[str]:
    return [cell.removesuffix(".0") for cell in column.cells]


def _whole_numbers(column: Column) -> set[int]:
    cells = {cell.removesuffix(".0") for cell in set(column.cells)}
    return set(map(int, cells)) if all(c.isdecimal() and len(c) < 19 for c in cells) else set()


def _distinct(columns: list[Column]) -> set[tuple[str, ...]]:
    return set(zip(*(c.cells for c in columns), strict=True))


def _repeat(columns: list[Column]) -> bool:
    """Whether so many rows agree in these columns that a smaller part of the date is lacking."""
    return len(_distinct(columns)) <= 0.75 * len(columns[0].cells)


def _labelled(parts: Mapping[str | None, Column], columns: list[Column]) -> list[Column]:
    """The parts below the year that a header or their own words make known."""
    named = [parts[part] for part in ("month", "quarter", "week") if part in parts]
    finer = next((c for c in named if c.name != "mm" or c is not columns[-1]), None)  # rainfall
    for c in [] if finer else columns:
        if all(SUBDIVISION.fullmatch(cell) or named_month(cell) for cell in set(c.cells)):
            finer = c
    day = parts.get("day")
    if day and max(_whole_numbers(day), default=0) > 31:
        found = [day]
    elif day and finer and finer.part in ("month", None) and _whole_numbers(day):
        found = [finer, day]
    elif "day of year" in parts:
        found = [parts["day of year"]]
    else:
        return [finer] if finer else []
    hour = parts.get("hour")
    return [*found, hour, *_minutes(hour, columns)] if hour else found


def _minutes(hour: Column, columns: list[Column]) -> list[Column]:
    """The column of minutes. One called min or mm may be a minimum or rain, unless it is even."""
    for c in columns[columns.index(hour) + 1 :][:1]:
        minutes = sorted(_whole_numbers(c))
        even = minutes and minutes[-1] < 60 and len(set(np.diff([*minutes, minutes[0] + 60]))) == 1
        if even and plain(c.name) in ("min", "mn", "mi", "mm"):
            return [c]
    return [c for c in columns if c.part == "minute"][:1]


def _guesses(known: list[Column], columns: list[Column]) -> Iterator[list[Column]]:
    """The ways in which the neighbours of the known parts may complete a date, likeliest first."""
    places = [columns.index(c) for c in known]
    before, after = columns[: min(places)], columns[max(places) + 1 :]
    starts = [known]
    if len(known) == 1 and len(before) > 1:
        starts += [[*known, before[-1], before[-2]], [*known, before[-2], before[-1]]]
    if before:
        starts.append([*known, before[-1]])
    for start in starts:
        for more in range(min(len(after), 5 - len(start)) + 1):
            guess = start + after[:more]
            if guess != known and all(_whole_numbers(c) for c in guess if c not in known):
                yield guess


def _is_calendar(columns: list[Column], known: list[Column]) -> bool:
    """Whether columns run as the parts of a date do, and not as codes or measurements."""
    try:
        cells = joined(columns)[:3000]
        times = read_dates(cells, range(len(cells)), None, Report())
    except ValueError:
        return False
    steps = np.sign(np.diff(times.asi8))
    if min(np.mean(steps > 0), np.mean(steps < 0)) > 0.1:
        return False
    unit, finer = _unit(columns), _whole_numbers(columns[1])
    # No code would follow the lengths of the months or of the year.
    if unit == "day of year":
        proven = max(finer, default=0) >= 365 and len(set(columns[0].cells)) > 1
    else:
        days = _whole_numbers(columns[2]) if len(columns) > 2 else set()
        proven = len(set(columns[1].cells)) > 1 and max(days, default=0) >= 28
    if len(columns) == 2:
        # Numbers that go from 1 to 6 each year may count other periods than months.
        again = min(finer) == 1 and max(finer) < 12 and len(set(columns[0].cells)) > 1
        months = max(finer) > 4 and not again
        counts = np.abs(np.diff(np.array(columns[1].cells, dtype=float))) == 1
        runs = (counts.mean() >= 0.5 or has_rhythm(times)) and (unit != "month" or months)
    else:
        runs = has_rhythm(times) or (proven and len(columns) == 3)
    unlabelled = (c in known or c.part or NO_LABEL.fullmatch(plain(c.name)) for c in columns[1:])
    return runs and (proven or all(unlabelled))


def _unit(columns: list[Column]) -> str:
    """What the column after the year counts: by its label, or else by how high it goes."""
    year, finer, *rest = columns
    if finer.part in ("month", "quarter", "week", "day of year"):
        return finer.part
    top = max(_whole_numbers(finer), default=12)
    if finer.part == "day" or top > 53:
        return "day of year"
    if rest or len(set(year.cells)) == 1 or plain(finer.name) == "m":
        return "month"
    return {4: "quarter", 52: "week", 53: "week"}.get(top, "month")


def _day(year: str, unit: str, part: str, day: str = "") -> str:
    """A date in a spelling that leaves no doubt of its order."""
    if unit == "day of year":
        return f"{year}-{part:0>3}"
    if len(year) == 2:
        month = dict(enumerate(MONTHS[0].split(), 1)).get(int(part)) if part.isdecimal() else part
        return f"{day} {month or part} {year}".strip()
    letter = unit[0].upper() * part.isdecimal()
    return f"{year} {letter}{part} {day}".strip()


def _day_in_month(month: str, day: str) -> str:
    found = spelling(month)
    return f"{max(found.numbers)}-{min(found.numbers)}-{day}" if found else month


def _times(columns: list[Column]) -> list[str]:
    """Times of day, from hours and minutes, or from cells such as 1830 and 18.30."""
    hours = _cells(columns[0])
    top = max(_whole_numbers(columns[0]), default=0)
    if top >= 100:
        padded = (hour.zfill(4 if top <= 2400 else 6) for hour in hours)
        return [":".join(re.findall("..", digits)) for digits in padded]
    minutes = _cells(columns[1]) if len(columns) > 1 else ["0"] * len(hours)
    times = []
    for hour, minute in zip(hours, minutes, strict=True):
        if clock := CLOCK.fullmatch(hour):
            hour = ":".join(filter(None, clock.groups()))
        times.append(f"{hour}:{minute:0>2}" if hour.isdecimal() else hour)
    return times
