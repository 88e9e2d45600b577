"""The Durbin-Levinson algorithm, and the sample partial autocorrelations that it yields."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_count
from tslit.core.printing import number, table
from tslit.core.series import SeriesLike
from tslit.prediction.covariances import as_acvf, checked_mse
from tslit.stationary import acf

MAX_ORDER = 100_000  # the work grows as the square of the order


@dataclass(frozen=True, eq=False, repr=False)
class Predictors:
    """The best linear one-step predictors of a stationary series, up to order n.

    Attributes
    ----------
    weights : array of length n
        The weights of the predictor of order n, that of the newest value first.
    pacf : array of length n + 1
        The last weight of the predictor of each order, after a 1 for lag 0.
    mse : array of length n + 1
        The mean squared error of the predictor of each order, from order 0.
    """

    weights: Array
    pacf: Array
    mse: Array

    def __repr__(self) -> str:
        n = len(self.weights)
        rows = [["k", f"weight in order {n}", "pacf", "mse"], ["0", "", "", number(self.mse[0])]]
        for k in range(1, min(n, 10) + 1):
            weight, last = np.round([self.weights[k - 1], self.pacf[k]], 4) + 0.0
            rows.append([str(k), f"{weight:.4f}", f"{last:.4f}", number(self.mse[k])])
        if n > 10:
            rows.append(["...", "", "", ""])
        return f"Best linear one-step predictors of orders 0 to {n}\n{table(rows)}"


def durbin_levinson(gamma: ArrayLike) -> Predictors:
    r"""Best linear one-step predictors of every order, from the autocovariances.

    .. math:: a_{nn} = \Big(\gamma(n) - \sum_{i<n} a_{n-1,i}\,\gamma(n-i)\Big) / v_{n-1}

    Parameters
    ----------
    gamma : array_like
        The autocovariances at lags 0 to n. Autocorrelations give the same weights, and errors as
        shares of the variance.

    Returns
    -------
    Predictors
        The ``weights`` of order n, and the ``pacf`` and ``mse`` of every order.

    Examples
    --------
    >>> durbin_levinson([1.0, 0.5, 0.25]).pacf
    array([1. , 0.5, 0. ])
    """
    gamma = as_acvf(gamma)
    order = as_count(len(gamma) - 1, "The number of lags", 0, MAX_ORDER)
    a, pacf, v = np.empty(0), [1.0], [gamma[0]]
    for n in range(1, order + 1):
        a_nn = (gamma[n] - a @ gamma[n - 1 : 0 : -1]) / v[-1]
        a = np.append(a - a_nn * a[::-1], a_nn)
        pacf.append(a_nn)
        v.append(checked_mse(v[-1] * (1 - a_nn**2), gamma[0], n, last=n == order))
    return Predictors(weights=a, pacf=np.clip(pacf, -1, 1), mse=np.array(v))


def pacf(x: SeriesLike, nlags: int) -> Array:
    r"""The sample partial autocorrelations at lags 0 to ``nlags``.

    The value at lag h is the last weight :math:`\hat a_{hh}` of the predictor of order h that is
    built from the sample autocorrelations. Their divisor n keeps it between -1 and 1.

    Parameters
    ----------
    x : array_like or Series
        The observations.
    nlags : int
        The largest lag, at most :math:`n - 1`.

    Returns
    -------
    array
        Indexed by lag, with 1 at lag 0.

    Examples
    --------
    >>> pacf([1, 2, 3, 4, 5], 2).round(3)
    array([ 1.  ,  0.4 , -0.31])
    """
    return durbin_levinson(acf(x, nlags)).pacf
