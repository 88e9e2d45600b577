"""The one door for columns: several series at the same times, or the regressors of one."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array
from tslit.core.labels import in_common_terms, read_times
from tslit.core.series import Dated, Observed, SeriesLike, as_floats, as_series, read_beside

MAX_SERIES = 50


def as_columns(x: Any, name: str, *, text: bool = False) -> pd.DataFrame:
    """A private table of floats, with the labels that ``x`` has, and NaN for what is missing.

    With ``text``, numbers that are written as strings are read.
    """
    try:
        shape = np.shape(x) if isinstance(x, list | tuple) else None
    except ValueError:  # pandas would fill up the short ones
        raise ValueError(f"{name} has rows of different lengths; pass a table.") from None
    try:
        table = pd.DataFrame(np.empty(0) if shape == (0,) else x)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must hold real numbers, with a row for each time and a column for each series."
        ) from None
    if text and {dtype.kind for dtype in table.dtypes} - set("biuf") == {"O"}:
        with suppress(TypeError, ValueError):
            table = table.astype(float)
    if all(dtype.kind in "biuf" for dtype in table.dtypes):
        values = table.to_numpy(dtype=float, na_value=np.nan, copy=True)
    else:
        cells = [as_floats(cells, _called(table, label, name)) for label, cells in table.items()]
        values = np.column_stack(cells)
    return pd.DataFrame(values, table.index, table.columns)


def by_name(table: pd.DataFrame, names: Sequence[Any], name: str) -> pd.DataFrame:
    """The columns called ``names``, in that order."""
    own = list(table.columns)
    if any(own.count(wanted) != 1 for wanted in names):
        raise ValueError(
            f"{name} must have the columns {', '.join(map(str, names))}, once each, but has "
            f"{', '.join(map(str, own))}. Rename them, or pass an array in that order."
        )
    return table if own == list(names) else table[list(names)]


@dataclass(frozen=True, eq=False)
class Table:
    """Several checked series. ``times`` is the first, and dates results as for one series."""

    values: Array
    names: pd.Index
    times: Observed

    def dated(self, values: Array) -> Dated:
        """Date rows that end where the data end."""
        return self._framed(values, self.times.dated(values[:, 0]))

    def ahead(self, values: Array) -> Dated:
        """Date rows as the steps that follow the data."""
        return self._framed(values, self.times.ahead(values[:, 0]))

    def _framed(self, values: Array, first: Dated) -> Dated:
        dated = isinstance(first, pd.Series)
        return pd.DataFrame(values, first.index, self.names) if dated else values


def as_table(x: SeriesLike, name: str = "x", *, even: bool = True, **demands: Any) -> Table:
    """Check each column as ``as_series`` does, and keep the times at which all are observed."""
    table, labelled = as_columns(x, name), isinstance(x, pd.Series | pd.DataFrame)
    if not table.columns.is_unique:
        raise ValueError(f"Two columns of {name} have the same name; rename one.")
    if not 1 <= table.shape[1] <= MAX_SERIES:
        raise ValueError(
            f"{name} has shape {table.shape}; pass a row for each time and a column for each of at "
            f"most {MAX_SERIES} series."
        )

    def columns(rows: slice, even: bool, **demands: Any) -> list[Observed]:
        cells = table.iloc if labelled else table.to_numpy()
        called = [_called(table, label, name) for label in table.columns]
        return [
            as_series(cells[rows, j], label, even=even and j == 0, **demands)
            for j, label in enumerate(called)
        ]

    spans = [(column.start, column.start + len(column)) for column in columns(slice(None), False)]
    start, stop = max(a for a, _ in spans), min(b for _, b in spans)
    kept = columns(slice(start, stop), even, **demands)
    times = Observed(kept[0].values, kept[0].index, start=start, end=len(table) - stop)
    return Table(np.column_stack([column.values for column in kept]), table.columns, times)


def as_pair(
    first: SeriesLike,
    second: SeriesLike,
    names: tuple[str, str],
    min_length: int,
    purpose: str,
    *,
    even: bool = False,
) -> tuple[Array, Array]:
    """Two series whose values belong to the same times; ``even`` is as for ``as_series``."""
    a = as_series(first, names[0], min_length=min_length, purpose=purpose, even=even)
    b = as_series(
        read_beside(second, a), names[1], min_length=min_length, purpose=purpose, even=False
    )
    both = " and ".join(names)
    if len(a) != len(b):
        raise ValueError(f"{both} have {len(a)} and {len(b)} values; pass the same times of each.")
    if a.index is not None and b.index is not None:
        same = a.index.equals(b.index)
        if not same and a.times is not None and b.times is not None:
            one, other = in_common_terms(read_times(a.index, b.times), b.times)
            same = one.equals(other)
        if not same:
            raise ValueError(f"{both} have different dates; align them, or pass plain arrays.")
    elif a.start != b.start:
        raise ValueError(f"{both} are missing at different times; pass the same times of each.")
    return a.values, b.values


def _called(table: pd.DataFrame, label: Any, name: str) -> str:
    return name if table.shape[1] == 1 else f"Column {label!r} of {name}"
