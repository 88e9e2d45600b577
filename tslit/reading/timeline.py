"""Find the columns that say when each value was observed."""

import re
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tslit.reading.choices import counts_rows, find_column, names
from tslit.reading.dates import OTHERWISE, read_dates, read_formatted
from tslit.reading.report import Report, listing, quote
from tslit.reading.spellings import kind, spelling
from tslit.reading.tables import Column, Table
from tslit.reading.words import month_number

SUBDIVISION = re.compile(r"[MQK]\d\d?", re.I)


def time_columns(table: Table, dates: Any, value: Column | None) -> list[Column]:
    """The columns that hold the dates, largest part first; none if the series is undated."""
    if dates is False:
        return []
    if dates is not None:
        wanted = dates if isinstance(dates, list | tuple) else [dates]
        return [find_column(table, name, "dates") for name in wanted]
    columns = [c for c in table.columns if c is not value]
    written = [c for c in columns if c.holds("date")]
    written = [c for c in written if len(set(c.cells)) > 1] or written[:1]
    written = [c for c in written if c.part == "date"] or written
    written = [c for c in written if c.name.lower() == "date"] or written
    if len({tuple(c.cells) for c in written}) > 1:
        called = [names(table)[c] for c in written]
        raise ValueError(
            f"Several columns hold dates: {listing(called)}. Choose one, as in dates={called[0]!r}."
        )
    clocks = [c for c in columns if c.holds("time")][:1]
    if written and len(set(written[0].cells)) > 1:
        return written[:1] + clocks
    empty = any(c.name and set(c.kinds) <= {"missing"} for c in columns)
    found = _in_parts(columns) or _in_figures(columns, alone=value is not None or empty)
    if found and len(table.columns) > 1:
        return found + clocks * (len(found) == 3)
    if written:
        return written[:1] + clocks
    for c in columns:
        digits = sum(len(re.findall(r"\d", cell)) > 3 for cell in set(c.cells))
        named = c.part and c is not table.columns[-1]
        if not c.holds("number") and (named or digits > max(1, len(c.cells) / 2)):
            return [c]  # unreadable, but to pass over it might leave the newest value first
    return []


def time_index(
    columns: list[Column],
    lines: list[int],
    dayfirst: bool | None,
    date_format: str | None,
    report: Report,
) -> pd.Index:
    """The times of the rows: dates, or plain numbers if that is all that the file gives."""
    if not columns:
        if date_format is not None:
            raise ValueError("No column of dates was found for date_format; name it by dates=.")
        return pd.RangeIndex(1, len(lines) + 1, name="t")
    first, *rest = columns
    if date_format is not None:
        cells = [" ".join(parts) for parts in zip(*(c.cells for c in columns), strict=True)]
        return read_formatted(cells, lines, date_format).rename("date")
    cells = first.cells
    if rest and first.holds("date"):
        cells = [" ".join(parts) for parts in zip(*(c.cells for c in columns), strict=True)]
    elif rest:
        cells = _joined(columns)
    elif first.holds("number", 0.99) and not _are_packed_dates(cells):
        numbers = _numbers(first, lines)
        if (months := _as_months(numbers)) is None:
            return pd.Index(numbers, name=first.name or "t")
        cells = [f"{month // 12}-{month % 12 + 1}" for month in months]
    return read_dates(cells, lines, dayfirst, report).rename("date")


def _in_parts(columns: list[Column]) -> list[Column]:
    """A column of years, with those of months, days and hours that go with it."""
    parts = {c.part: c for c in reversed(columns)}
    year = parts.get("year") or next((c for c in columns[:2] if _are_years(c) and not c.part), None)
    if year is None or not all(re.fullmatch(r"\d{4}(\.0)?|", cell) for cell in year.cells):
        return []
    named = [parts[part] for part in ("month", "quarter", "week") if part in parts]
    finer = next((c for c in named if c.name != "mm" or c is not columns[-1]), None)  # rainfall
    for c in [] if finer else columns:
        if all(SUBDIVISION.fullmatch(cell) or month_number(cell) for cell in set(c.cells)):
            finer = c
    unlabelled = [c for c in columns[columns.index(year) + 1 : -1] if not c.name]
    if finer is None and unlabelled and _are_months_of(year, unlabelled[0]):
        finer = unlabelled[0]
    if finer is None:
        return [year] if year.part else []
    found = [year, finer]
    for part in ["day", "hour", "minute"] if finer.part == "month" else []:
        if part not in parts:
            break
        found.append(parts[part])
    return found


def _in_figures(columns: list[Column], alone: bool) -> list[Column]:
    """One column of numbers that its label, or its run of values, shows to be times.

    ``alone`` says that the values are in none of ``columns``.
    """
    numeric = [c for c in columns if c.holds("number")]
    named = [c for c in numeric if c.part and c.name.lower() not in ("data", "mm")]
    if named := [c for c in named if c is columns[0] or _is_sorted(c)]:
        return named[:1]
    numeric = [c for c in numeric if not counts_rows(c) or _are_years(c)]
    for c in numeric:
        if (c is numeric[0] or not c.name) and (alone or len(numeric) > 1) and _is_sorted(c):
            numbers = np.array(c.cells, dtype=float)
            if len(c.cells[0]) in (6, 8) and _are_packed_dates(c.cells):
                return [c]
            months = _as_months(numbers) if numbers.min() > 1500 and numbers.max() < 2200 else None
            steps = np.empty(0) if months is None else np.abs(np.diff(months))
            if len(steps) and np.mean(steps == np.min(steps)) > 0.7:
                return [c]
    return []


def _whole_numbers(column: Column) -> set[int]:
    cells = set(column.cells)
    return set(map(int, cells)) if all(c.isdecimal() and len(c) < 19 for c in cells) else set()


def _are_years(column: Column) -> bool:
    years = _whole_numbers(column)
    return bool(years) and 1500 < min(years) <= max(years) < min(2200, min(years) + 2 * len(years))


def _are_months_of(year: Column, column: Column) -> bool:
    """Whether a column goes up a month a row, which quarters and weeks would not."""
    if not _whole_numbers(year) or not {*range(1, 13)} >= _whole_numbers(column) > set():
        return False
    months = [12 * int(y) + int(m) for y, m in zip(year.cells, column.cells, strict=True)]
    return 2 * sum(abs(b - a) == 1 for a, b in pairwise(months)) > len(months) and (
        max(_whole_numbers(column)) > 4
    )


def _is_sorted(column: Column) -> bool:
    try:
        steps = [b - a for a, b in pairwise(map(float, column.cells))]
    except ValueError:
        return False
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)


def _are_packed_dates(cells: list[str]) -> bool:
    """Whether most cells are like 2024, 202401, 20240110 or 01.2024."""
    if all(re.fullmatch(r"\d\d?\.(19|20)\d\d", cell) for cell in cells):
        return True
    found = (spelling(cell) for cell in cells if cell.rstrip("*").isdecimal())
    fine = (d for d in found if d and 1000 <= d.numbers[0] < 2400)
    count = sum(1 <= (*d.numbers, 1)[1] <= 12 for d in fine)
    return count > 0.8 * len(cells)


def _numbers(column: Column, lines: list[int]) -> np.ndarray:
    numbers = pd.to_numeric(pd.Series(column.cells).str.replace(",", "."), errors="coerce")
    if numbers.hasnans:
        i = int(numbers.isna().argmax())
        raise ValueError(f"Line {lines[i]} has {quote(column.cells[i])} for a date. {OTHERWISE}")
    low, high = numbers.min(), numbers.max()
    for form, start, end in [("excel", 1e4, 8e4), ("unix", 1e8, 9e9), ("unix-ms", 1e11, 9e12)]:
        if start < low <= high < end:
            raise ValueError(
                f"The dates are numbers, such as {quote(column.cells[0])}. Pass "
                f"date_format={form!r} if that is how they count, or describe them, as in "
                "date_format='%y%m%d', or pass dates=False."
            )
    return numbers.to_numpy()


def _as_months(years: np.ndarray) -> np.ndarray | None:
    """Months since year 0, from 1949.083 (as R has it), 1949.042 (mid-month) or 1949.02."""
    if not 1000 <= years.min() <= years.max() < 2400:
        return None
    hundredths = 100 * (years % 1)
    months = np.round(hundredths)
    if np.allclose(hundredths, months) and months.min() >= 1 and months.max() <= 12:
        return (12 * (years // 1) + months - 1).astype(int)
    if np.allclose(hundredths, months) and set(months) == {10, 20, 30, 40}:
        return (12 * (years // 1) + 3 * (months / 10 - 1)).astype(int)
    for counted in (12 * years, 12 * years - 0.5):
        if np.abs(counted - np.round(counted)).max() < 0.07:
            return np.round(counted).astype(int)
    return None


def _joined(columns: list[Column]) -> list[str]:
    """Dates written out from a column of years and columns of smaller parts."""
    years, finer, *rest = ([cell.removesuffix(".0") for cell in c.cells] for c in columns)
    letter = {"quarter": "Q", "week": "W"}.get(str(columns[1].part), "M")
    cells, year = [], ""
    for given, part, *smaller in zip(years, finer, *rest, strict=True):
        year = given or year  # a year is often written only beside its first month
        cell = f"{year} {letter * part.isdecimal()}{part}"
        if smaller:
            day, hour, minute = [*smaller, "0", "0"][:3]
            cell += f" {day} {hour}" + ("" if kind(hour) == "time" else f":{minute:0>2}")
        cells.append(cell)
    return cells
