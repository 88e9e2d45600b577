"""Two ways to choose a bandwidth."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_array, as_choice, as_number, as_positive
from tslit.core.columns import as_columns, as_table
from tslit.core.notices import progress, warn
from tslit.core.series import SeriesLike
from tslit.nonparametric.kernels import KERNELS
from tslit.nonparametric.leave_one_out import leave_one_out
from tslit.nonparametric.sample import (
    Predictors,
    as_method,
    as_predictors,
    as_sample,
)

MULTIPLES = 2 ** np.arange(-4, 4.25, 0.5)  # of the reference bandwidth, for the first search
TRIM = 0.05


def reference_bandwidth(x: SeriesLike, *, kernel: str = "gaussian") -> float:
    r"""The normal reference bandwidth.

    .. math:: h = C s n^{-1/(k + 4)}

    For one predictor :math:`s` is its standard deviation, and :math:`C` is 1.06 for the Gaussian
    kernel and 2.34 for Epanechnikov's.

    Parameters
    ----------
    x : array, Series or DataFrame
        The predictor, or :math:`k` of them in columns. Rows at either end that lack a value, as
        ``shift`` leaves them, are dropped.
    kernel : {"gaussian", "epanechnikov"}
        The kernel.

    Examples
    --------
    >>> round(reference_bandwidth([-1, 1] * 16), 3)
    0.538
    """
    table = as_columns(x, "x")
    table.columns = range(table.shape[1])  # lags of one series often share its name
    predictors = as_predictors(as_table(table, even=False).values)
    return predictors.spread * reference(predictors.u, as_choice(kernel, "kernel", KERNELS))


def cross_validation(
    x: SeriesLike,
    y: SeriesLike,
    bandwidths: ArrayLike,
    *,
    kernel: str = "gaussian",
    degree: int = 1,
    trim: float = TRIM,
) -> pd.Series:
    r"""The mean squared error of predicting each response from all the others.

    .. math:: CV(h) = \sum_j W(x_j) \big(y_j - \hat m_{h,-j}(x_j)\big)^2

    Memory grows only in proportion to the number of observations. With one predictor and over
    500 observations so does time, since the sums are binned; the relative error of :math:`CV`
    is then below 0.1%.

    Parameters
    ----------
    x, y, kernel, degree
        As for :func:`kernel_regression`.
    bandwidths : list of float
        The values of :math:`h` to try.
    trim : float
        The share of the points, those farthest from the mean of ``x``, that get :math:`W = 0`.
        The others have equal weights, which sum to one.

    Returns
    -------
    Series
        :math:`CV(h)`, indexed by :math:`h`.

    Examples
    --------
    >>> cross_validation([1, 2, 3, 4], [0, 0, 3, 3], [1e6], degree=0, trim=0).round(3).tolist()
    [4.0]
    """
    (predictors, response), (kernel, degree) = as_sample(x, y), as_method(kernel, degree)
    hs = [as_width(h, predictors) for h in as_array(bandwidths, "bandwidths")]
    scores = cv(predictors.u, response, hs, kernel, degree, as_number(trim, "trim", 0, 0.9))
    return pd.Series(scores, pd.Index(as_array(bandwidths, "h"), name="bandwidth"), name="CV")


def reference(u: Array, kernel: str) -> float:
    """The reference bandwidth for standardised predictors, its constant to two decimals."""
    n, k = u.shape
    ball = math.pi ** (k / 2) / math.gamma(k / 2 + 1)
    C = 4 / (k + 2) if kernel == "gaussian" else 8 * (k + 4) * (4 * math.pi) ** (k / 2) / ball
    return round(C ** (1 / (k + 4)), 2) * n ** (-1 / (k + 4))


def cv(u: Array, y: Array, hs: Any, kernel: str, degree: int, trim: float = TRIM) -> Array:
    """CV(h) for each of the bandwidths, for standardised predictors."""
    y, distance = y - y.mean(), np.sum(u**2, axis=1)
    inner = distance <= np.quantile(distance, 1 - trim) * (1 + 1e-6)
    fits = (leave_one_out(u, y, inner, h, kernel, degree) for h in progress(hs, "cross-validating"))
    return np.array([np.mean((y[inner] - fit) ** 2) for fit in fits])


def choose(bandwidth: float | str, x: Predictors, y: Array, kernel: str, degree: int) -> float:
    """The bandwidth for the standardised predictors that a number or a rule asks for."""
    if not isinstance(bandwidth, str):
        return as_width(bandwidth, x)
    h = reference(x.u, kernel)
    if as_choice(bandwidth, "bandwidth, if not a number,", ("cv", "reference")) == "reference":
        return h
    for multiples in MULTIPLES, 2 ** np.linspace(-0.4, 0.4, 9):
        scores = cv(x.u, y, h * multiples, kernel, degree)
        # Of bandwidths that tie up to rounding, the widest is the simplest.
        best = np.flatnonzero(scores <= scores.min() + 1e-12 * y.var())[-1]
        h *= multiples[best]
        if multiples is MULTIPLES and best == 0:
            warn(
                "Cross-validation chose the narrowest bandwidth that it tried. The data may have "
                "hardly any noise, or repeated rows; look at the fit, or pass a bandwidth."
            )
    return float(h)


def as_width(bandwidth: Any, x: Predictors) -> float:
    """A bandwidth in the units of ``x``, on the standard scale and within reach of floats."""
    return min(max(as_positive(bandwidth, "bandwidth") / x.spread, 1e-100), 1e100)
