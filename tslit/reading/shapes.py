"""Turn tables whose time runs across the page into tables whose time runs down it."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise

import numpy as np
import pandas as pd

from tslit.reading.report import Report
from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.tables import Column, Table
from tslit.reading.words import month_number, season_middle

YEAR = re.compile(r"[12]\d{3}")


def turned(rows: list[Row]) -> Table | None:
    """The table under a header of dates, with a column for each of its rows.

    The World Bank and Eurostat give each country a row. A lone row of numbers is turned too.
    """
    rows = [row for row in rows if any(row.cells) and not row.comment]
    if len(rows) == 1 and len(cells := rows[0].cells) > 2 and kind(cells[0]) == "number":
        return Table([Column("", (), cells)], [rows[0].line] * len(cells))
    for at, top in enumerate(rows[:40]):
        if places := _dates_across(top.cells):
            below = [kind(row.cells[0]) for row in rows[at + 1 : at + 100]]
            if 2 * below.count("date") < len(below):  # else they say when columns were updated
                return _turn(top, rows[at + 1 :], places)
        if sum(kind(cell) == "number" for cell in top.cells) > 2:
            break
    return None


def unstacked(table: Table, report: Report | None = None) -> Table:
    """One long column, the last, from a grid with a row a year and a column a month or quarter."""
    years = next((c for c in table.columns[:4] if all(map(YEAR.fullmatch, c.cells))), None)
    if years is None:
        return table
    at = table.columns.index(years)
    parts = _subdivisions(table.columns[at + 1 :])
    if not parts or (not years.name and not at and 2 * len(set(years.cells)) <= len(years.cells)):
        return table
    if report:
        report.notes.append(f"Each row was read as a year of {len(parts)} values.")
    places = [(i, part) for i in range(len(table.lines)) for part in parts]
    if years.cells[0] > years.cells[-1]:
        places.sort(key=lambda place: years.cells[place[0]])
    filled = [k for k, (i, part) in enumerate(places) if kind(parts[part].cells[i]) != "missing"]
    if filled:  # the first and last years may be incomplete
        places = places[filled[0] : filled[-1] + 1]
    labels = Table(table.columns[:at], table.lines).take([i for i, _ in places])
    dates = Column("date", ("date",), [f"{years.cells[i]} {part}" for i, part in places])
    values = Column("", (), [parts[part].cells[i] for i, part in places])
    return Table([*labels.columns, dates, values], labels.lines)


def _subdivisions(columns: list[Column]) -> dict[str, Column]:
    """The columns for the parts of a year, each under the word that follows the year in a date."""
    ways: list[Callable[[str], int | None]] = [month_number, season_middle, _numbered_month]
    for number in ways:
        months = [c for c in columns if number(c.name)]
        if [number(c.name) for c in months] == list(range(1, 13)):
            return {c.name if number is season_middle else f"M{number(c.name)}": c for c in months}
    quarters = [c for c in columns if re.fullmatch(r"(q|qtr|kv?|t) ?[1-4]", c.name, re.I)]
    if [c.name[-1] for c in quarters] == list("1234"):
        return {f"Q{c.name[-1]}": c for c in quarters}
    if not any(c.name for c in columns) and _are_twelve_months(columns):
        return {f"M{k}": c for k, c in enumerate(columns[:12], 1)}
    return {}


def _numbered_month(label: str) -> int | None:
    return int(m[1]) if (m := re.fullmatch(r"[Mm]?(\d\d?)", label)) else None


def _are_twelve_months(columns: list[Column]) -> bool:
    """Whether there are twelve columns of numbers, a row a year, and perhaps their mean or sum."""
    if len(columns) not in (12, 13) or any(c.holds("text") for c in columns):
        return False
    if len(columns) == 12:
        return True
    cells = pd.DataFrame([c.cells for c in columns]).replace(",", ".", regex=True)
    *months, last = cells.apply(pd.to_numeric, errors="coerce").to_numpy()
    total, slack = np.sum(months, axis=0), 0.1 * np.ptp(months, axis=0)
    return bool(np.mean((abs(total - last) <= slack) | (abs(total / 12 - last) <= slack)) >= 0.5)


def _dates_across(cells: list[str]) -> list[int]:
    """The places of the dates in a row, if it is a header made of them."""
    found = {j: date for j, cell in enumerate(cells) if (date := spelling(cell))}
    if len(found) < 3 or len({cells[j] for j in found}) < len(found):
        return []
    if any(cells[j] for j in range(min(found), max(found)) if j not in found):
        return []
    if any(kind(cell) == "number" for j, cell in enumerate(cells) if j not in found):
        return []
    if any(kind(cells[j]) == "number" for j in found):  # years, or a row of four-digit values?
        years = [date.numbers[0] for date in found.values() if date.layout == "Y"]
        steps = [b - a for a, b in pairwise(years)]
        one_way = all(0 < s <= 10 for s in steps) or all(-10 <= s < 0 for s in steps)
        one_way = one_way and (0 not in found or set(steps) in ({1}, {-1}))
        if not steps or not one_way or not 1500 < years[0] < 2200 or kind(cells[0]) == "date":
            return []
    return list(found)


def _turn(top: Row, rows: list[Row], places: list[int]) -> Table:
    columns = [Column("date", ("date",), [top.cells[j] for j in places])]
    for row in rows:
        cells = row.cells + [""] * (places[-1] + 1 - len(row.cells))
        labels = [cell for cell in cells[: places[0]] if cell]
        codes = [
            code for cell in labels if re.fullmatch(r"\S+,\S+", cell) for code in cell.split(",")
        ]
        values = [cells[j] for j in places]
        if any(values):
            columns.append(Column(labels[0] if labels else "", (*labels, *codes), values))
    return Table(columns, [top.line] * len(places))
