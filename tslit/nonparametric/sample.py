"""Check a regression sample, and put it on a scale where distances mean something."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array, as_array, as_choice
from tslit.core.series import Observed, SeriesLike, as_series, is_constant
from tslit.nonparametric.kernels import KERNELS


@dataclass(frozen=True, eq=False)
class Predictors:
    """Predictors ``u = (x - mean) @ whiten``, which have mean zero and unit covariance.

    ``spread`` is the standard deviation of one predictor, and for k of them the 2k-th root of the
    determinant of their covariance matrix. A bandwidth h for ``x`` is ``h / spread`` for ``u``.
    """

    u: Array
    mean: Array
    whiten: Array
    spread: float

    def standardise(self, at: Any) -> Array:
        """New points on the same scale, one in each row."""
        k = len(self.mean)
        at = as_array(at, "at", 1 if k == 1 and np.ndim(at) < 2 else 2)
        at = at[:, None] if at.ndim == 1 else at
        if at.shape[1] != k:
            raise ValueError(f"Each point needs {k} coordinate(s), not {at.shape[1]}.")
        return (at - self.mean) @ self.whiten


def as_predictors(values: Array) -> Predictors:
    """Standardise a table with one predictor in each column."""
    n, k = values.shape
    if k > 10:
        raise ValueError(f"x has {k} columns; a kernel can cope with a few, and 10 at the most.")
    if n < k + 3:
        raise ValueError(f"x has {n} rows, but kernel regression needs at least {k + 3}.")
    if any(map(is_constant, values.T)):
        raise ValueError("A predictor is constant; kernel regression needs x to vary.")
    mean, sd = values.mean(axis=0), values.std(axis=0, ddof=1)
    scaled = (values - mean) / sd
    variances, axes = np.linalg.eigh(scaled.T @ scaled / (n - 1))
    if variances[0] < 1e-12:
        raise ValueError("The predictors are linearly dependent; use fewer.")
    whiten = axes / np.sqrt(variances) / sd[:, None]
    spread = float(np.exp(np.mean(np.log(sd) + np.log(variances) / 2)))
    return Predictors((values - mean) @ whiten, mean, whiten, spread)


def as_sample(x: SeriesLike, y: SeriesLike) -> tuple[Predictors, Array]:
    """Predictors and responses, paired by position, so the dates of ``x`` may be in any order."""
    x = x.to_numpy() if isinstance(x, pd.Series | pd.DataFrame) else x
    columns, response = as_columns(x), as_series(y, "y")
    rows, responses = np.shape(x)[0], np.shape(y)[0]
    if rows != responses:
        raise ValueError(f"x has {rows} rows and y has {responses}; they must pair up.")
    table = complete_rows([*columns, response])
    return as_predictors(table[:, :-1]), table[:, -1].copy()


def as_columns(x: SeriesLike) -> list[Observed]:
    """One predictor, or each column of a table of them, as a checked series."""
    try:
        table = np.ma.asarray(x) if np.ma.is_masked(x) else np.asarray(x)
    except ValueError:
        raise ValueError("x has rows of different lengths; pass a series or a table.") from None
    if table.ndim == 2 and table.shape[1] > 1:
        return [as_series(column) for column in table.T]
    return [as_series(x)]


def complete_rows(columns: list[Observed]) -> Array:
    """The columns side by side, without the rows at either end that lack a value."""
    first = max(column.start for column in columns)
    stop = max(first, min(column.start + len(column) for column in columns))
    return np.column_stack([c.values[first - c.start : stop - c.start] for c in columns])


def as_method(kernel: Any, degree: Any) -> tuple[str, int]:
    """A kernel's name, and the degree of the local polynomial."""
    return as_choice(kernel, "kernel", KERNELS), as_choice(degree, "degree", (0, 1))
