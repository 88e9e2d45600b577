"""Differences, their inverse, and forecasts that pass through both."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from tslit.core.checks import Array, as_count, as_horizon
from tslit.core.labels import in_common_terms
from tslit.core.notices import warn
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.prediction import innovations
from tslit.prediction.covariances import as_acvf

MAX_DIFFERENCES = 20


def difference_lags(d: int, D: int | None, period: int) -> list[int]:
    """The lag of each factor of the operator: ``d`` ones, and ``D`` times the period."""
    s = as_count(period, "period", 1)
    D = int(s > 1) if D is None else as_count(D, "D", 0, MAX_DIFFERENCES)
    if D and s == 1:
        raise ValueError("A seasonal difference needs its period, such as period=12.")
    return [1] * as_count(d, "d", 0, MAX_DIFFERENCES) + [s] * D


def difference_polynomial(lags: list[int]) -> Array:
    """The coefficients ``b`` of the product of the factors ``1 - z**lag``, from ``b[0] = 1``.

    >>> difference_polynomial([1, 4])
    array([ 1., -1.,  0.,  0., -1.,  1.])
    """
    b = np.ones(1)
    for lag in lags:
        b = np.pad(b, (0, lag)) - np.pad(b, (lag, 0))
    return b


def difference(x: SeriesLike, d: int = 1, *, D: int | None = None, period: int = 1) -> Dated:
    r"""Take ``d`` ordinary differences and ``D`` seasonal ones.

    .. math:: w_t = (1 - B)^d (1 - B^s)^D x_t

    Parameters
    ----------
    x : array_like or Series
        The observations.
    d : int
        The number of ordinary differences. Pass 0 for a seasonal difference alone.
    D : int, optional
        The number of seasonal differences: by default one if a period is given.
    period : int
        The seasonal period s.

    Returns
    -------
    array or Series
        The differences. The first d + sD times have none, and are left out.

    Examples
    --------
    >>> difference([1, 4, 9, 16, 25], 2)
    array([2., 2., 2.])
    >>> difference([1, 4, 9, 16, 25], 0, period=4)
    array([24.])
    """
    lags = difference_lags(d, D, period)
    x = as_series(x, min_length=sum(lags) + 1, purpose="this differencing")
    w = x.values
    for lag in lags:
        w = w[lag:] - w[:-lag]
    return x.dated(w)


def undifference(
    w: SeriesLike, past: SeriesLike, d: int = 1, *, D: int | None = None, period: int = 1
) -> Dated:
    r"""The values that follow ``past`` and have the differences ``w``.

    .. math:: x_t = w_t - \sum_{k=1}^{r} b_k x_{t-k}, \qquad b(z) = (1 - z)^d (1 - z^s)^D

    Parameters
    ----------
    w : array_like or Series
        The differences, or forecasts of them.
    past : array_like or Series
        The series up to the time before ``w`` starts. Its last r = d + sD values are used, so
        to rebuild ``x`` from its differences pass only the first r values of ``x``.
    d, D, period : int
        As in :func:`difference`.

    Returns
    -------
    array or Series
        One value for each of ``w``, with the dates of ``w``, or else those that follow ``past``.

    Examples
    --------
    >>> undifference([2, 2, 2], past=[1, 4], d=2)
    array([ 9., 16., 25.])
    """
    lags = difference_lags(d, D, period)
    w = as_series(w, "w")
    past = as_series(past, "past", min_length=sum(lags), purpose="this differencing")
    if lags:
        _check_order(past, w)
    b = difference_polynomial(lags)
    level = past.values[-1] if lags else 0  # set aside, since differences ignore it
    state = signal.lfiltic([1], b, past.values[::-1] - level)  # the newest value first
    x = level + signal.lfilter([1], b, w.values, zi=state)[0]
    return past.ahead(x) if w.index is None else w.dated(x)


def integrated_forecast(
    x: SeriesLike,
    gamma: ArrayLike,
    h: int,
    level: float = 0.95,
    *,
    d: int = 1,
    D: int | None = None,
    period: int = 1,
    mean: float = 0.0,
) -> Forecast:
    """Forecast the stationary differences of ``x``, then undo the differencing.

    The forecasts are the best linear predictors if the first d + sD observations are uncorrelated
    with the differences.

    Parameters
    ----------
    x : array_like or Series
        The observations, not differenced.
    gamma : array_like
        The autocovariances of the differences, at lags 0 to n + h - 1 if there are n differences.
        n + h is at most 5,000.
    h : int
        The number of steps.
    level : float
        The coverage of the intervals, which is exact for Gaussian differences.
    d, D, period : int
        As in :func:`difference`.
    mean : float
        The mean of the differences.

    Returns
    -------
    Forecast

    Examples
    --------
    >>> walk = integrated_forecast([3, 5, 4], [1, 0, 0, 0], h=2, mean=0.5)
    >>> walk.mean, walk.se.round(3)
    (array([4.5, 5. ]), array([1.   , 1.414]))
    """
    w = np.asarray(difference(x, d, D=D, period=period))
    x, n, end = as_series(x), len(w), len(w) + as_horizon(h)
    form = innovations(as_acvf(gamma, end - 1)[:end])
    w_hat = form.forecast(w, h, mean=mean).mean
    x_hat = undifference(w_hat, x.values, d, D=D, period=period)
    # The errors follow the same recursion from zero, one future innovation to a column.
    b = difference_polynomial(difference_lags(d, D, period))
    G = signal.lfilter([1], b, form.factor[n:, n:], axis=0)
    return normal_forecast(x, x_hat, np.sqrt(G**2 @ form.mse[n:]), level)


def _check_order(past: Observed, w: Observed) -> None:
    """Warn if the dates show that ``past`` does not end before ``w`` starts."""
    if past.times is None or w.times is None:
        return
    before, after = in_common_terms(past.times, w.times)
    try:
        overlap = before[-1] >= after[0]
    except (TypeError, ValueError):  # labels of different kinds have no order
        return
    if overlap:
        warn(
            "past does not end before w starts, and the sums go on from its last values. To "
            "rebuild a series, pass as past only the values before the first difference."
        )
