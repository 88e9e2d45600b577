"""Turn tables whose time runs across the page into tables whose time runs down it."""

import re
from itertools import pairwise

from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.tables import Column, Table
from tslit.reading.words import month_number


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


def unstacked(table: Table) -> Table:
    """One long column from a grid with a row for each year and a column for each month."""
    years, *others = table.columns
    months = [c for c in others if month_number(c.name)]
    quarters = [c for c in others if re.fullmatch(r"(q|qtr|kv?|t) ?[1-4]", c.name, re.I)]
    if [month_number(c.name) for c in months] == list(range(1, 13)):
        parts, letter = months, "M"
    elif [c.name[-1] for c in quarters] == list("1234"):
        parts, letter = quarters, "Q"
    else:
        return table
    if not all(re.fullmatch(r"\d{4}", year) for year in years.cells):
        return table
    grid = sorted(
        (year, k, part.cells[i], table.lines[i])
        for i, year in enumerate(years.cells)
        for k, part in enumerate(parts, 1)
    )
    filled = [i for i, (_, _, cell, _) in enumerate(grid) if kind(cell) != "missing"] or [0]
    grid = grid[filled[0] : filled[-1] + 1]  # the first and last years may be incomplete
    dates = Column("date", ("date",), [f"{year}{letter}{k}" for year, k, _, _ in grid])
    return Table([dates, Column("", (), [row[2] for row in grid])], [row[3] for row in grid])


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
