"""Check a regression sample, and put it on a scale where distances mean something."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array, as_array, as_choice
from tslit.core.columns import as_columns, as_table
from tslit.core.regressors import paired_with
from tslit.core.series import SeriesLike, as_series, is_constant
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
    """Predictors and responses, paired by their labels if both have them, in any order of time."""
    X, response = as_columns(x, "x"), as_columns(y, "y")
    if response.shape[1] != 1:
        raise ValueError(f"y has {response.shape[1]} columns; pass one series of responses.")
    if isinstance(x, pd.Series | pd.DataFrame) and isinstance(y, pd.Series | pd.DataFrame):
        X = paired_with(X, response)
    if len(X) != len(response):
        raise ValueError(f"x has {len(X)} rows and y has {len(response)}; they must pair up.")
    table, seen = as_table(X.to_numpy()), as_series(response.to_numpy(), "y")
    first = max(table.times.start, seen.start)
    stop = max(first, len(X) - max(table.times.end, seen.end))
    return as_predictors(X.to_numpy()[first:stop]), response.to_numpy()[first:stop, 0].copy()


def as_method(kernel: Any, degree: Any) -> tuple[str, int]:
    """A kernel's name, and the degree of the local polynomial."""
    return as_choice(kernel, "kernel", KERNELS), as_choice(degree, "degree", (0, 1))
