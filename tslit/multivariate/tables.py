"""The columns of a table by name, and the forecast of several series."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.results import Forecast
from tslit.core.series import Dated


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
