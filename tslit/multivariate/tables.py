"""Several series at the same times: the way in for a table, and the way out for its forecasts."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array
from tslit.core.results import Forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series

MAX_SERIES = 50


@dataclass(frozen=True, eq=False)
class Table:
    """A checked table. ``times`` is its first column, and dates results as for one series."""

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


def as_table(x: SeriesLike, name: str = "x", **demands: Any) -> Table:
    """Check each column as ``as_series`` does, and keep the times at which all are observed."""
    x = x.to_frame() if isinstance(x, pd.Series) else x
    if isinstance(x, pd.DataFrame):
        names, count = x.columns, x.shape[1]
        if not names.is_unique:
            raise ValueError(f"Two columns of {name} have the same name; rename one.")
    else:
        x = np.asanyarray(x, dtype=None if isinstance(x, np.ndarray) else object)
        x = x[:, None] if x.ndim == 1 else x
        count = x.shape[1] if x.ndim == 2 else 0
        names = pd.RangeIndex(count)
    if not 1 <= count <= MAX_SERIES:
        raise ValueError(
            f"{name} has shape {x.shape}; pass a row for each time and a column for each of at "
            f"most {MAX_SERIES} series."
        )

    def columns(rows: slice, **demands: Any) -> list[Observed]:
        cells = x.iloc if isinstance(x, pd.DataFrame) else x
        labels = [name] if count == 1 else [f"Column {label!r} of {name}" for label in names]
        return [as_series(cells[rows, j], label, **demands) for j, label in enumerate(labels)]

    spans = [(column.start, column.start + len(column)) for column in columns(slice(None))]
    start, stop = max(a for a, _ in spans), min(b for _, b in spans)
    kept = columns(slice(start, stop), **demands)
    times = Observed(kept[0].values, kept[0].index, start=start)
    return Table(np.column_stack([column.values for column in kept]), names, times)


def position(names: pd.Index, name: Any) -> int:
    """Which column is called ``name``."""
    if np.ndim(name) or name not in names:
        raise ValueError(f"There is no series {name!r}; choose from {names.tolist()}.")
    return names.tolist().index(name)


def names_of(table: Dated) -> pd.Index:
    """The names of the columns; those of an array are their positions."""
    return table.columns if isinstance(table, pd.DataFrame) else pd.RangeIndex(table.shape[1])


def column(table: Dated, name: Any) -> Dated:
    """One column of a DataFrame or an array."""
    j = position(names_of(table), name)
    return table.iloc[:, j] if isinstance(table, pd.DataFrame) else table[:, j]


@dataclass(frozen=True, eq=False, repr=False)
class JointForecast(Forecast):
    """A forecast with a column for each series. ``forecast[name]`` is that of one of them."""

    def __getitem__(self, name: Any) -> Forecast:
        parts = ["mean", "median", "se", "lower", "upper", "data"]
        return Forecast(level=self.level, **{k: column(getattr(self, k), name) for k in parts})

    def to_frame(self) -> pd.DataFrame:
        """The tables of the single series, side by side."""
        return pd.concat({name: self[name].to_frame() for name in names_of(self.mean)}, axis=1)

    def __repr__(self) -> str:
        return "\n".join(f"{name}: {self[name]!r}" for name in names_of(self.mean))
