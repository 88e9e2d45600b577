"""Choose the table, the rows and the column that the user means, or ask."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tslit.reading.report import LONGEST_NAME, Report, listing, quote
from tslit.reading.tables import Column, Table
from tslit.reading.words import plain

UNITS = ["day", "week", "month", "quarter", "half-year", "year"]
# The columns that are taken unasked, best first. XYZ.Close is how R's quantmod names them.
FAVOURITES = [
    r"adj(usted)?[ ._]*clos(e|ing)([ _]price)?|close[ ._]*adj(usted)?|\S+\.adjusted",
    r"(\S+\.)?clos(e|ing)([ _/]*(last|price))?",
    r"price",
    r"obs_value",
]


def choose_table(tables: list[Table], number: int | None, report: Report) -> Table:
    """The table asked for, or the only one, or the first if those below it are summaries."""
    if not tables:
        raise ValueError("No table of numbers was found. Open the file and see what it holds.")
    if number is not None and number <= len(tables):
        return tables[number - 1]
    first, *rest = tables
    rank = {unit: i for i, unit in enumerate(UNITS)}
    if number is None and all(
        t.lines[0] > first.lines[-1] + 1
        and rank.get(str(t.unit), -1) > rank.get(str(first.unit), 9)
        for t in rest
    ):
        if rest:
            report.notes.append(
                f"A table of {rest[0].unit}s from line {rest[0].lines[0]} was left out; table=2 "
                "reads it."
            )
        return first
    choices = "; ".join(
        f"table={k} for {f'the {t.unit}s on ' if t.unit else ''}lines {t.lines[0]} to {t.lines[-1]}"
        for k, t in enumerate(tables[:8], 1)
    )
    raise ValueError(f"The file holds {len(tables)} table{'s' * bool(rest)}. Pass {choices}.")


def choose_rows(table: Table, where: Mapping[Any, Any]) -> Table:
    """The rows in which the given columns have the given values."""
    for name, value in where.items():
        cells = find_column(table, name, "where").cells
        rows = [i for i, cell in enumerate(cells) if cell.casefold() == str(value).casefold()]
        if not rows:
            raise ValueError(
                f"No row has {value!r} under {name!r}; there are {listing(dict.fromkeys(cells))}."
            )
        table = table.take(rows)
    return table


def choose_column(table: Table, taken: Sequence[Column], report: Report) -> Column:
    """The only column of numbers, or else the adjusted close, the close or the price."""
    numeric = [c for c in table.columns if c not in taken and _may_hold_values(c)]
    if taken:  # a column of years beside the full dates
        parts = [*UNITS, "day of year"]
        numeric = [c for c in numeric if c.part not in parts or c.name == "mm"] or numeric
        numeric = [c for c in numeric if not _counts_round(c)] or numeric
    numeric = [c for c in numeric if not counts_rows(c)] or numeric[-1:]
    if not numeric:
        raise ValueError(
            f"There is no column of numbers among {listing(names(table).values())}. If the "
            "columns are split wrongly, pass separator=; to see what is amiss in one, column=."
        )
    if len(numeric) == 1:
        return numeric[0]
    called = names(table)
    for favourite in FAVOURITES:
        found = [c for c in numeric if _is_called(c, favourite)]
        if len(found) == 1:
            others = listing(called[c] for c in numeric if c not in found)
            report.notes.append(f"{quote(called[found[0]])} was preferred to {others}.")
            return found[0]
        if found:
            numeric = found + [c for c in numeric if c not in found]
            break
    example = next((c for c in numeric if c.holds("number")), numeric[0])
    raise ValueError(
        f"Several columns hold numbers: {offer(numeric, called)}. Choose one, as in "
        f"column={called[example]!r}."
    )


def find_column(table: Table, wanted: Any, argument: str) -> Column:
    """The column with this label, or all of these labels, or at this position from 1."""
    called = names(table)
    if isinstance(wanted, int | np.integer) and 1 <= wanted <= len(table.columns):
        return table.columns[wanted - 1]
    labels = [str(w) for w in wanted] if isinstance(wanted, list | tuple) else [str(wanted)]
    for fold in (str, plain):
        asked = set(map(fold, labels))
        found = [c for c in table.columns if asked == {fold(str(called[c]))}] or [
            c for c in table.columns if asked <= set(map(fold, c.labels))
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(f"{argument}={wanted!r} fits {offer(found, called)}; choose one.")
    raise ValueError(
        f"{argument}={wanted!r} is not in the file; its columns are {offer(table.columns, called)}."
    )


def names(table: Table) -> dict[Column, str | int]:
    """A name for each column that no other has: its label, all its labels, or its position."""
    short = Counter(c.name for c in table.columns)
    full = {c: c.name if short[c.name] == 1 else " ".join(c.labels) for c in table.columns}
    counts = Counter(full.values())
    return {
        c: name if counts[name] == 1 and 0 < len(name) <= LONGEST_NAME else j
        for j, (c, name) in enumerate(full.items(), 1)
    }


def offer(columns: Sequence[Column], called: Mapping[Column, str | int]) -> str:
    """Columns as an argument takes them: by name, or by position with any label in brackets."""
    shown = [
        repr(called[c])
        + (f" ({quote(c.name)[1:-1]})" if c.name and isinstance(called[c], int) else "")
        for c in columns[:20]
    ]
    return ", ".join(shown) + (f" and {len(columns) - 20} more" if len(columns) > 20 else "")


def counts_rows(column: Column) -> bool:
    """Whether a column only numbers the rows, as R and pandas do when they save a table."""
    if plain(column.name) not in {"", "x", "n", "i", "no", "nr", "id", "obs", "index", "rownames"}:
        return plain(column.name) == "unnamed 0"
    cells = column.cells
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    start = int(cells[0])
    return cells == list(map(str, range(start, start + len(cells))))


def _counts_round(column: Column) -> bool:
    """Whether a column runs 1, 2, ..., k again and again, as the periods of a year do."""
    k = len(set(column.cells))
    return 1 < k <= len(column.cells) / 2 and all(
        cell == str(1 + i % k) for i, cell in enumerate(column.cells)
    )


def _is_called(column: Column, favourite: str) -> bool:
    pattern = rf"\W*(\d\. )?({favourite})\W*(\(.*\))?"
    return any(re.fullmatch(pattern, label, re.I) for label in column.labels)


def _may_hold_values(column: Column) -> bool:
    """Numbers that cannot be read count too, lest another column be taken in their place."""
    if not column.holds("text", 0.8):
        return column.holds("number", 0.2)
    cells = set(column.cells[:100])
    figures = sum(bool(re.match(r"\W?\d", cell)) for cell in cells) > max(1, len(cells) / 2)
    return figures or any(_is_called(column, favourite) for favourite in FAVOURITES)
