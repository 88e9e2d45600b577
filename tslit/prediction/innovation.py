"""The innovations algorithm: prediction from past prediction errors."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular

from tslit.core.checks import Array, as_horizon, as_number
from tslit.core.printing import number, table
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.prediction.covariances import as_covariance, checked_mse


@dataclass(frozen=True, eq=False, repr=False)
class Innovations:
    r"""A series of length N written as :math:`X = CU`, with uncorrelated innovations U.

    Attributes
    ----------
    factor : array of shape (N, N)
        The lower triangular matrix C, with ones on its diagonal.
    mse : array of length N
        The variances :math:`v_0, \dots, v_{N-1}` of the innovations.
    """

    factor: Array
    mse: Array

    @cached_property
    def theta(self) -> Array:
        r"""The weights by lag: ``theta[n, j]`` is :math:`\theta_{nj}`, 1 at j = 0, 0 for j > n."""
        theta = np.zeros_like(self.factor)
        for n, row in enumerate(self.factor):
            theta[n, : n + 1] = row[n::-1]
        return theta

    def errors(self, x: SeriesLike, *, mean: float = 0.0) -> Dated:
        r"""The one-step prediction errors :math:`x_t - \hat x_t` of data with the given mean."""
        x = as_series(x)
        n = self._covered(len(x))
        centred = x.values - as_number(mean, "mean")
        return x.dated(solve_triangular(self.factor[:n, :n], centred, lower=True))

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, mean: float = 0.0
    ) -> Forecast:
        """Best linear predictors of the next ``h`` values: future innovations count as zero.

        Parameters
        ----------
        x : array_like or Series
            The first n values of the series, where n + h is at most N.
        h : int
            The number of steps.
        level : float
            The coverage of the intervals, which is exact for a Gaussian series.
        mean : float
            The mean of the series.

        Returns
        -------
        Forecast
        """
        x, C, v = as_series(x), self.factor, self.mse
        n, end = len(x), self._covered(len(x) + as_horizon(h))
        u = self.errors(x.values, mean=mean)
        mse = C[n:end, n:end] ** 2 @ v[n:end]
        return normal_forecast(x, mean + C[n:end, :n] @ u, np.sqrt(mse), level)

    def _covered(self, n: int) -> int:
        if n > len(self.mse):
            raise ValueError(
                f"This needs the covariances of {n:,} values (lags 0 to {n - 1:,}), but "
                f"ts.innovations was given those of {len(self.mse):,}. Give it more."
            )
        return n

    def __repr__(self) -> str:
        N = len(self.mse)
        lags = range(1, min(N, 4))
        rows = [["n", *(f"theta[n, {j}]" for j in lags), "mse"]]
        for n in range(N) if N <= 8 else [*range(6), N - 1]:
            row = np.round(self.factor[n, n::-1], 4) + 0.0
            weights = [f"{row[j]:.4f}" if j <= n else "" for j in lags]
            rows.append([str(n), *weights, number(self.mse[n])])
        if N > 8:
            rows.insert(-1, ["..."] + [""] * 4)
        return f"Innovations form of {N} values\n{table(rows)}"


def innovations(kappa: ArrayLike) -> Innovations:
    r"""The weights of the best linear one-step predictors on past prediction errors.

    .. math::

        \theta_{n,n-k} = \Big(\kappa(n+1, k+1)
            - \sum_{j<k} \theta_{k,k-j}\,\theta_{n,n-j}\,v_j\Big) / v_k

    Parameters
    ----------
    kappa : array_like
        The covariance matrix of N values of any series, or the autocovariances of a stationary
        one at lags 0 to N - 1. The work grows as the cube of N, which is at most 5,000.

    Returns
    -------
    Innovations
        The weights ``theta`` and errors ``mse``, with methods that apply them to data.

    Examples
    --------
    >>> innovations([2.0, 1.0, 0.0]).mse.round(3)
    array([2.   , 1.5  , 1.333])
    """
    K = as_covariance(kappa)
    N = len(K)
    C, v = np.eye(N), np.empty(N)  # C[n, k] is theta[n, n - k]
    for k in range(N):
        mse = K[k, k] - C[k, :k] ** 2 @ v[:k]
        v[k] = checked_mse(mse, K[k, k], k, last=k == N - 1)
        n = slice(k + 1, N)  # every n > k at once
        C[n, k] = (K[n, k] - C[n, :k] @ (C[k, :k] * v[:k])) / v[k]
    return Innovations(factor=C, mse=v)
