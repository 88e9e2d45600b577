"""Dates that occur on more than one row."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.labels import shown
from tslit.reading.choices import names
from tslit.reading.report import Report, listing
from tslit.reading.tables import Column, Table

WAYS = ["first", "last", "mean", "sum"]


def without_repeats(
    x: pd.Series,
    how: str | None,
    table: Table,
    others: list[Column],
    where: Mapping[str, Any],
    report: Report,
) -> pd.Series:
    """One value for each date. ``x`` is in the table's order; ``others`` are its unused columns."""
    again = np.flatnonzero(x.index.duplicated())
    if not len(again):
        return x
    j = again[0]
    if how is not None:
        report.notes.append(
            f"Where a date is repeated, as {shown(x.index[j])} is, the {how} was taken; "
            f"{len(x)} rows became {len(x) - len(again)}."
        )
        groups = x.groupby(level=0, sort=False)
        return groups.agg(how).where(groups.count() > 0)
    clocks = _clocks_went_back(x.index[again])
    if not clocks and all(c.cells[i] == c.cells[i - 1] for c in table.columns for i in again):
        more = f", as were {len(again) - 1} more such lines" if len(again) > 1 else ""
        report.notes.append(f"Line {table.lines[j]} copies the row above and was dropped{more}.")
        return x[~x.index.duplicated()]
    i = np.flatnonzero(x.index == x.index[j])[0]
    raise ValueError(
        f"The date {shown(x.index[j])} is repeated, on lines {table.lines[i]} and "
        f"{table.lines[j]}. {_remedy(x, clocks, table, others, where)}"
    )


def _remedy(
    x: pd.Series, clocks: bool, table: Table, others: list[Column], where: Mapping[str, Any]
) -> str:
    in_order = x.index.is_monotonic_increasing or x.index.is_monotonic_decreasing
    in_order = in_order or not isinstance(x.index, pd.DatetimeIndex)
    undated = "dates=False to keep every row, in the file's order"
    merged = "repeats='mean' (or 'sum', 'first', 'last') for one value a date"
    if clocks:
        return f"The clocks may have gone back. Pass {undated}, or {merged}."
    if groups := _one_series(x.index, others):
        called, first = names(table), next(iter(groups))
        chosen = dict([*where.items(), *((called[c], cell) for c, cell in groups.items())])
        several = f"several series ({listing(dict.fromkeys(first.cells))}), choose one, as in"
        yearly = isinstance(x.index, pd.DatetimeIndex) and x.index.is_year_start.all()
        if in_order and (yearly or first.holds("number")):  # seasons, perhaps, or shifts
            return f"If this is one series, pass {undated}. If it is {several} where={chosen!r}."
        return f"As the file seems to hold {several} where={chosen!r}."
    if x.groupby(level=0).nunique().max() <= 1:
        return "The values agree, so pass repeats='first' to keep one row for each date."
    return f"Pass {undated}, or {merged}." if in_order else f"Pass {merged}."


def _clocks_went_back(times: pd.Index) -> bool:
    """Whether the repeated times all lie in the small hours of a Sunday in autumn."""
    if not isinstance(times, pd.DatetimeIndex) or times.tz or (times == times.normalize()).all():
        return False
    autumn = times.month.isin([3, 4, 9, 10, 11])  # in either hemisphere
    return bool((autumn & (times.day_of_week == 6) & (times.hour <= 3)).all())


def _one_series(index: pd.Index, others: list[Column]) -> dict[Column, str]:
    """Cells that pick out a series with no date twice, if the table holds several."""
    labels = [
        c
        for c in others
        if c.part in (None, "date") and not c.holds("time") and len(set(c.cells)) <= len(index) / 2
    ]
    labels.sort(key=lambda c: (c.holds("number"), "" in c.cells))
    rows, found = list(range(len(index))), {}
    for c in labels:
        dates = index[rows]
        pairs = set(zip(dates, (c.cells[i] for i in rows), strict=True))
        # A label of series parts many of the repeated dates; a flag or a measurement parts a few.
        if len(pairs) - dates.nunique() >= max(1, dates.nunique() / 10):
            found[c] = Counter(c.cells[i] for i in rows).most_common(1)[0][0]
            rows = [i for i in rows if c.cells[i] == found[c]]
    return found if 2 * index[rows].nunique() > len(rows) > 1 else {}
