"""Find the columns that say when each value was observed."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tslit.reading.choices import counts_rows, find_column, names, offer
from tslit.reading.dates import OTHERWISE, read_dates, read_formatted
from tslit.reading.parts import are_days, are_years, clock_parts, date_parts, halves, joined
from tslit.reading.report import Report, quote
from tslit.reading.spellings import spelling
from tslit.reading.tables import Column, Table

ORDINAL = re.compile(r"(19|20)\d\d(?!000)([0-2]\d\d|3[0-5]\d|36[0-6])")  # 2024031 is 31 January


def time_columns(table: Table, dates: Any, value: Column | None) -> list[Column]:
    """The columns that hold the dates, largest part first; none if the series is undated."""
    if dates is False:
        return []
    if dates is not None:
        wanted = dates if isinstance(dates, list | tuple) else [dates]
        return [find_column(table, name, "dates") for name in wanted]
    columns = [c for c in table.columns if c is not value]
    if found := halves(columns):
        return found + clock_parts(found, columns)
    written = [c for c in columns if c.holds("date")]
    written = [c for c in written if len(set(c.cells)) > 1] or written[:1]
    written = [c for c in written if c.part == "date"] or written
    written = [c for c in written if c.name.lower() == "date"] or written
    clock = clock_parts(written[:1], columns) if written else []
    written = [c for c in written if c not in clock]  # 18.00.00 looks like a date
    called = names(table)
    if len({tuple(c.cells) for c in written}) > 1:
        example = [called[c] for c in written[:1] + clock]
        raise ValueError(
            f"Several columns hold dates: {offer(written, called)}. Choose one, as in "
            f"dates={example if clock else example[0]!r}."
        )
    if written and len(set(written[0].cells)) > 1:
        return written[:1] + clock
    alone = value is not None or any(c.name and set(c.kinds) <= {"missing"} for c in columns)
    found = date_parts(columns, int(value is None), called) or _in_figures(columns, alone)
    if found and len(table.columns) > 1 and found[0] not in clock:
        return found + (clock_parts(found, columns) if are_days(found) else [])
    if written:
        return written[:1] + clock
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
        if rest and first.holds("date") and "%H:%M" in date_format:
            cells = joined(columns)  # which writes the hour 18 as 18:00
        return read_formatted(cells, lines, date_format).rename("date")
    cells = first.cells
    if rest:
        cells = joined(columns)
    elif all(map(ORDINAL.fullmatch, cells)):
        cells = [f"{cell[:4]}-{cell[4:]}" for cell in cells]
    elif first.holds("number", 0.99) and not _are_packed_dates(cells):
        numbers = _numbers(first, lines)
        if (months := _as_months(numbers)) is None:
            _refuse_a_cycle(first, numbers, lines)
            return pd.Index(numbers, name=first.name or "t")
        cells = [f"{month // 12}-{month % 12 + 1}" for month in months]
    return read_dates(cells, lines, dayfirst, report).rename("date")


def ignored_columns(table: Table, value: Column | None, report: Report) -> list[Column]:
    """The columns that would give the dates. They are not the values, even with ``dates=False``."""
    columns: list[Column] = []
    with suppress(ValueError):  # whatever is wrong with the dates, the user has set them aside
        columns = time_columns(table, None, value)
        times = time_index(columns, table.lines, None, None, Report())
        if 2 * (times[1:] < times[:-1]).sum() > (times[1:] != times[:-1]).sum():
            report.doubts.append("The rows seem to run newest first, and were left in that order.")
    return columns


def _in_figures(columns: list[Column], alone: bool) -> list[Column]:
    """One column of numbers that its label, or its run of values, shows to be times.

    ``alone`` says that the values are in none of ``columns``.
    """
    numeric = [c for c in columns if c.holds("number")]
    named = [c for c in numeric if c.part and c.name.lower() not in ("data", "mm")]
    if named := [c for c in named if c is columns[0] or _is_sorted(c)]:
        return named[:1]
    numeric = [c for c in numeric if not counts_rows(c) or are_years(c)]
    for c in numeric:
        if (c is numeric[0] or not c.name) and (alone or len(numeric) > 1) and _is_sorted(c):
            numbers = np.array(c.cells, dtype=float)
            if len(c.cells[0]) in (6, 8) and _are_packed_dates(c.cells):
                return [c]
            if all(map(ORDINAL.fullmatch, c.cells)) and 1 in np.abs(np.diff(numbers)):
                return [c]
            months = _as_months(numbers) if numbers.min() > 1500 and numbers.max() < 2200 else None
            steps = np.empty(0) if months is None else np.abs(np.diff(months))
            if len(steps) and np.mean(steps == np.min(steps)) > 0.7:
                return [c]
    return []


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
            packed = pd.to_datetime(pd.Series(column.cells), format="%y%m%d", errors="coerce")
            other = "" if packed.hasnans else f"date_format='%y%m%d' for {packed[0]:%d %B %Y}, "
            counted = read_formatted(column.cells[:1], lines, form)[0]
            raise ValueError(
                f"The dates are numbers, such as {quote(column.cells[0])}. Pass {other}"
                f"date_format={form!r} for {counted:%d %B %Y}, or dates=False to number the rows."
            )
    return numbers.to_numpy()


def _refuse_a_cycle(column: Column, numbers: np.ndarray, lines: list[int]) -> None:
    """Months 11, 12, 1, 2 with no year must not be sorted."""
    steps = np.diff(numbers)
    if column.part in (None, "date", "year") or len(steps) < 2:
        return
    usual = np.median(steps)
    back = np.flatnonzero(steps * usual < 0)
    if len(back) and np.mean(steps == usual) >= 0.5:
        raise ValueError(
            f"The {column.part} starts again on line {lines[back[0] + 1]}, and no column completes "
            "the date. Pass dates=False to keep every row, in the file's order."
        )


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
