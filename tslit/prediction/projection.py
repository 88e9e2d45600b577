"""The best linear predictor of a stationary series from its values at any set of times."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

from tslit.core.checks import Array, as_count, as_number
from tslit.core.printing import number, table
from tslit.core.series import Dated, SeriesLike, as_whole_series
from tslit.prediction.covariances import NEGLIGIBLE, as_times, covariance_at


@dataclass(frozen=True, eq=False, repr=False)
class LinearPredictor:
    """The predictor ``intercept + weights @ x`` of the value at time ``t``.

    Attributes
    ----------
    t : int
        The time of the value that is predicted.
    times, weights : array
        The times of the observations ``x``, and the weight of each.
    intercept, mse : float
        The constant term, and the mean squared error.
    """

    t: int
    times: NDArray[np.int64]
    weights: Array
    intercept: float
    mse: float

    def __repr__(self) -> str:
        nearest = np.sort(np.argsort(np.abs(self.times - self.t), kind="stable")[:10])
        rows = [[f"X[{self.times[i]}]", f"{round(self.weights[i], 4) + 0.0:.4f}"] for i in nearest]
        if len(self.times) > 10:
            rows.append([f"and {len(self.times) - 10} more", ""])
        rows.insert(0, ["intercept", number(self.intercept)])
        return f"Best linear predictor of X[{self.t}], mse = {number(self.mse)}\n{table(rows)}"


@dataclass(frozen=True, eq=False, repr=False)
class Filled:
    """A series whose gaps have been filled.

    Attributes
    ----------
    values : array or Series
        The observations, with the best linear predictor in place of each missing one.
    se : array or Series
        The root mean squared error of each value; zero where it was observed.
    gaps : array of int
        The positions that were filled.
    """

    values: Dated
    se: Dated
    gaps: NDArray[np.intp]

    def __repr__(self) -> str:
        values, se, shown = pd.Series(self.values), np.asarray(self.se), self.gaps[:12]
        rows = [["", "value", "se"]]
        for when, i in zip(values.index[shown].astype(str), shown, strict=True):
            rows.append([when, number(values.iloc[i]), number(se[i])])
        if len(self.gaps) > 12:
            rows.append(["...", "", ""])
        return f"{len(self.gaps)} of {len(se)} values filled by linear prediction\n{table(rows)}"


def solve_prediction_equations(Gamma: Array, c: Array) -> Array:
    """A solution of ``Gamma @ a = c``: the shortest, if there are many."""
    try:
        root = linalg.cholesky(Gamma)
        if np.all(np.diag(root) ** 2 > 1e-8 * np.diag(Gamma)):
            return linalg.cho_solve((root, False), c)
    except linalg.LinAlgError:
        pass  # singular
    return linalg.lstsq(Gamma, c, cond=NEGLIGIBLE)[0]


def best_linear_predictor(
    gamma: ArrayLike, times: ArrayLike, t: int, *, mean: float = 0.0
) -> LinearPredictor:
    r"""The best linear predictor of the value at time ``t`` from those at ``times``.

    .. math:: \Gamma a = c, \qquad a_0 = \mu \Big(1 - \sum_i a_i\Big), \qquad
        \text{mse} = \gamma(0) - a^\top c

    Parameters
    ----------
    gamma : array_like
        The autocovariances from lag 0 to the largest distance between two of the times.
    times : array_like of int
        When the series is observed, in any order.
    t : int
        The time to predict: after, before or among the others.
    mean : float
        The mean of the series.

    Returns
    -------
    LinearPredictor
        With one weight for each of ``times``, in their order.

    Examples
    --------
    >>> best_linear_predictor([1.0, 0.5, 0.25], times=[1, 3], t=2).weights
    array([0.4, 0.4])
    """
    times, t = as_times(times, "times"), as_count(t, "t", -(2**53), 2**53)
    K = covariance_at(gamma, np.append(times, t))
    Gamma, c, variance = K[:-1, :-1], K[:-1, -1], K[-1, -1]
    a = solve_prediction_equations(Gamma, c)
    a_0 = as_number(mean, "mean") * (1 - a.sum())
    return LinearPredictor(t, times, a, a_0, mse=max(variance - a @ c, 0.0))


def fill_gaps(x: SeriesLike, gamma: ArrayLike, *, mean: float | None = None) -> Filled:
    """Replace each missing value by its best linear predictor from all the observed ones.

    Parameters
    ----------
    x : array_like or Series
        A stationary series of length n, at most 5,000, with NaN for its missing values. Those at
        either end are filled too.
    gamma : array_like
        Its autocovariances at lags 0 to n - 1.
    mean : float, optional
        Its mean; by default the average of the observed values.

    Returns
    -------
    Filled
        The completed ``values`` and their standard errors ``se``.

    Examples
    --------
    >>> fill_gaps([1.0, np.nan, 4.0], [1.0, 0.5, 0.25], mean=0).values
    array([1., 2., 4.])
    """
    series = as_whole_series(x)
    values, se = series.values, np.zeros(len(series))
    seen, gaps = np.flatnonzero(~np.isnan(values)), np.flatnonzero(np.isnan(values))
    mu = values[seen].mean() if mean is None else as_number(mean, "mean")
    K = covariance_at(gamma, np.arange(len(values)))
    c = K[np.ix_(seen, gaps)]  # one column for each gap
    a = solve_prediction_equations(K[np.ix_(seen, seen)], c)
    values[gaps] = mu + (values[seen] - mu) @ a
    se[gaps] = np.sqrt(np.maximum(K[0, 0] - (a * c).sum(axis=0), 0))
    return Filled(series.dated(values), series.dated(se), gaps)
