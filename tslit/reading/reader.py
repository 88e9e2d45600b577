"""Read one series from a file, as it was downloaded or saved."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from tslit.core.checks import as_choice, as_count
from tslit.core.labels import shown
from tslit.reading.calendar import on_calendar
from tslit.reading.choices import choose_column, choose_rows, choose_table, find_column, names
from tslit.reading.files import decode, load
from tslit.reading.numbers import read_numbers
from tslit.reading.repeats import WAYS, without_repeats
from tslit.reading.report import Report, listing, quote
from tslit.reading.rows import SPACE, WIDE_SPACE, Row, split_rows
from tslit.reading.shapes import turned, unstacked
from tslit.reading.spellings import kind
from tslit.reading.tables import Column, Table, find_tables
from tslit.reading.timeline import ignored_columns, time_columns, time_index
from tslit.reading.workbooks import read_sheets


def read_series(
    path: str | os.PathLike[str],
    column: str | int | Sequence[str] | None = None,
    *,
    where: Mapping[str, Any] | None = None,
    sheet: str | None = None,
    table: int | None = None,
    dates: str | int | Sequence[str | int] | Literal[False] | None = None,
    dayfirst: bool | None = None,
    date_format: str | None = None,
    regular: bool = False,
    decimal: str | None = None,
    missing: Collection[str | float] | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    repeats: str | None = None,
) -> pd.Series:
    """Read a series from a CSV, text or Excel (xlsx) file, oldest value first.

    Start with the path alone. If the file can be read in more than one way, the error says why
    and names the argument that settles it.

    Parameters
    ----------
    path : str or Path
        A file of at most 20 MB. A text file may be packed as .zip or .gz.
    column : str, int or list of str, optional
        The label of the values, their position among all the columns counting from 1, or several
        labels from a header of several rows. By default the only column of numbers, or else the
        adjusted close, the close, the price or ``OBS_VALUE``. Where the dates run across, it is
        the label of a row.
    where : dict, optional
        Keep only the rows with these values, as in ``{"geo": "SE"}``.
    sheet : str, optional
        The sheet of a workbook, if several hold tables.
    table : int, optional
        Which of several tables to read, counting from 1.
    dates : str, int, list or False, optional
        The column of dates, or those of the year, month and day; ``False`` ignores all dates.
    dayfirst : bool, optional
        Whether 01/02/2024 is the first of February.
    date_format : str, optional
        Codes of ``strptime``, such as ``"%d%m%Y"``; or ``"excel"``, ``"unix"`` or ``"unix-ms"``
        for dates stored as counts of days, seconds or milliseconds.
    regular : bool
        Insert NaN for each time that evenly spaced data skip. Trading days are left as they are.
    decimal : {".", ","}, optional
        The decimal mark.
    missing : list, optional
        Marks for a missing value beside the usual ones, such as ``[-999, "closed"]``. An empty
        list says that a number which looks like such a mark is data.
    separator : str, optional
        The character between cells; ``" "`` for any run of spaces, ``""`` for a single column.
    encoding : str, optional
        The code page, such as ``"cp1251"``. By default Unicode, or failing that Windows-1252.
    repeats : {"first", "last", "mean", "sum"}, optional
        What to keep of the values that share a date, missing ones aside. By default a row that
        copies the one above is dropped, and any other repeated date is refused.

    Returns
    -------
    Series
        Floats, with NaN for missing values. A year, quarter or month is dated by its first day,
        and undated values are numbered from 1. ``attrs["report"]`` says how the file was read.

    Raises
    ------
    ValueError
        If the file is ambiguous, faulty, too large or not a table.
    FileNotFoundError
        If there is no such file.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "sales.csv")
    ...     _ = path.write_text("Month;Sales\\n2024M02;1 318,25\\n2024M01;1 321,50\\n")
    ...     read_series(path)
    date
    2024-01-01    1321.50
    2024-02-01    1318.25
    Name: Sales, dtype: float64
    """
    file = _as_path(path)
    table = None if table is None else as_count(table, "table", 1)
    dayfirst = as_choice(dayfirst, "dayfirst", [None, True, False])
    regular = as_choice(regular, "regular", [True, False])
    decimal = as_choice(decimal, "decimal", [None, ".", ","])
    repeats = as_choice(repeats, "repeats", [None, *WAYS])
    missing = _as_marks(missing)
    _check_types(where, separator, sheet=sheet, date_format=date_format, encoding=encoding)
    report = Report()
    try:
        content, is_workbook = load(file)
        if is_workbook:
            tables = _tables_of_sheet(read_sheets(content, report), sheet, decimal, report)
        elif sheet is not None:
            raise ValueError("This is a text file, which has no sheets; leave sheet out.")
        else:
            rows, separator = split_rows(decode(content, encoding, report), separator, decimal)
            if _is_cut_short(rows):
                report.doubts.append("The last line is incomplete; the file may be cut short.")
            tables = _tables(rows, separator, decimal, report)
        found = choose_rows(choose_table(tables, table, report), where or {})
        chosen = None if column is None else find_column(found, column, "column")
        if not chosen and not dates and (long := unstacked(found, report)) is not found:
            found, chosen = long, long.columns[-1]

        when = time_columns(found, dates, chosen)
        ignored = ignored_columns(found, chosen, report) if dates is False else []
        if not chosen:
            fixed = [find_column(found, name, "where") for name in where or {}]
            chosen = choose_column(found, when + ignored + fixed, report)
        others = [c for c in found.columns if c is not chosen and c not in when]
        clues = _clues(chosen, others, separator)
        values = read_numbers(chosen.cells, found.lines, decimal, missing, clues, report)
        if np.isnan(values).all():
            raise ValueError("Every value in the column is missing; choose another by column=.")
        index = time_index(when, found.lines, dayfirst, date_format, report)
        x = pd.Series(values, index, name=chosen.name or None)
        x = without_repeats(x, repeats, found, others, where or {}, report)
    except ValueError as error:
        raise ValueError(" ".join([f"{file.name}: {error}", *report.hints])) from None

    if not when and "" in chosen.cells and not others:
        report.doubts.append("Empty lines among the numbers were read as missing values.")
    if not when and not chosen.labels and _starts_with_label_zero(chosen.cells):
        report.doubts.append("The first value, 0, may be a header from pandas; if so, delete it.")
    if not x.index.is_monotonic_increasing:
        report.notes.append("The rows were sorted, oldest first.")
    x = on_calendar(x.sort_index(), regular, report)
    x.attrs["report"] = "\n".join([_summary(x, found, chosen, when), *report.notes, *report.doubts])
    for doubt in report.doubts:
        warnings.warn(f"{file.name}: {doubt}", stacklevel=2)
    return x


def _as_path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must be the name of a file, not {type(path).__name__}.")
    if re.match(r"\w{2,}://", str(path)):
        raise ValueError("path is a web address. Download the file, and give its path.")
    return Path(os.path.expanduser(path))


def _as_marks(missing: Any) -> list[str | float] | None:
    if missing is None:
        return None
    marks = list(missing) if isinstance(missing, list | tuple | set) else [missing]
    if not all(isinstance(mark, str | Real) for mark in marks):
        raise ValueError("missing must be a list of texts and numbers, such as [-999, 'closed'].")
    return marks


def _check_types(where: Any, separator: Any, **texts: Any) -> None:
    if not isinstance(where, Mapping | None):
        raise ValueError("where must be a dict, such as {'geo': 'SE'}.")
    if separator is not None and (not isinstance(separator, str) or len(separator) > 1):
        raise ValueError(f"separator must be one character, such as ';', not {separator!r}.")
    for name, text in texts.items():
        if not isinstance(text, str | None):
            raise ValueError(f"{name} must be a string, not {text!r}.")


def _is_cut_short(rows: list[Row]) -> bool:
    """Whether the text ends, with no line end, in the middle of a row of data."""
    before, last = [row.cells for row in [rows[0], *rows][-2:]]
    return 0 < len(last) < len(before) and last[0][:1].isdigit() and before[0][:1].isdigit()


def _tables(
    rows: list[Row], separator: str | None, decimal: str | None, report: Report
) -> list[Table]:
    lone = [row.cells[0] if row.cells else "" for row in rows if not any(row.cells[1:])]
    if len(lone) == len(rows) and 2 * sum(kind(c) == "text" for c in lone) > sum(map(bool, lone)):
        # A CSV file that a spreadsheet opened into one column, and then saved.
        rows, separator = split_rows("\n".join(lone), None, decimal)
    across = turned(rows)
    return [across] if across else find_tables(rows, separator in (SPACE, WIDE_SPACE), report)


def _tables_of_sheet(
    sheets: dict[str, list[Row]], sheet: str | None, decimal: str | None, report: Report
) -> list[Table]:
    if sheet is not None or len(sheets) == 1:
        if sheet is not None and sheet not in sheets:
            raise ValueError(f"There is no sheet {sheet!r}; the sheets are {listing(sheets)}.")
        return _tables(sheets[sheet or next(iter(sheets))], None, decimal, report)
    sizes = {
        name: sum(kind(cell) == "number" for row in rows[:1000] for cell in row.cells)
        for name, rows in sheets.items()
    }
    # A cover sheet has a number or two as well.
    filled = [name for name, size in sizes.items() if size >= min(3, max(1, *sizes.values()))]
    if len(filled) > 1:
        raise ValueError(
            f"Several sheets hold numbers: {listing(filled)}. Choose one, as in "
            f"sheet={filled[0]!r}."
        )
    report.notes.extend(f"Only the sheet {quote(name)} holds a table." for name in filled)
    return _tables(sheets[filled[0]], None, decimal, report) if filled else []


def _clues(chosen: Column, others: list[Column], separator: str | None) -> Iterable[str]:
    """Cells that may show the decimal mark. Where commas or spaces part cells, 1.234 is plain."""
    plain = separator in (",", SPACE, WIDE_SPACE) and not any("," in c for c in chosen.cells)
    numeric = (c.cells for c in others if c.holds("number"))
    return chain(["0.5"] * plain, chain.from_iterable(numeric))


def _starts_with_label_zero(cells: list[str]) -> bool:
    return cells[0] == "0" and len(cells) > 2 and all("." in cell for cell in cells[1:])


def _summary(x: pd.Series, table: Table, chosen: Column, when: list[Column]) -> str:
    called = names(table)
    first, last = map(shown, x.index[[0, -1]])
    source = " and ".join(repr(called[c]) for c in when)
    return (
        f"{len(x)} values ({x.isna().sum()} missing) from column {called[chosen]!r}, "
        f"lines {min(table.lines)} to {max(table.lines)}.\n"
        + (f"Times from column {source}: {first} to {last}." if when else "There are no dates.")
    )
