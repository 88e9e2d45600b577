"""Trend estimates that average neighbouring values."""

from __future__ import annotations

import numpy as np
from scipy import signal

from tslit.core.checks import Array, as_count, as_number
from tslit.core.series import Dated, SeriesLike, as_series


def centred_weights(window: int) -> Array:
    """Equal weights; an even window gets one more, and its two ends count half."""
    w = np.ones(2 * (window // 2) + 1)
    if window % 2 == 0:
        w[[0, -1]] = 0.5
    return w / window


def moving_average(x: SeriesLike, window: int) -> Dated:
    r"""The centred moving average, at the times where its whole window is observed.

    .. math:: \hat m_t = \frac{1}{2q + 1} \sum_{j=-q}^{q} x_{t+j}, \qquad q < t \le n - q

    Parameters
    ----------
    x : array_like or Series
        The observations.
    window : int
        The length 2q + 1. An even length 2q is centred by using 2q + 1 values and giving the two
        outermost half weight. Either way a seasonal pattern of period ``window`` is removed.

    Returns
    -------
    array or Series
        The n - 2q averages: ``window // 2`` values are lost at each end.

    Examples
    --------
    >>> moving_average([0, 4, 0, 4, 8], 2)
    array([2., 2., 4.])
    """
    window = as_count(window, "window", 1)
    q = window // 2
    x = as_series(x, min_length=2 * q + 1, purpose=f"a centred window of {window}")
    return x.dated(np.convolve(x.values, centred_weights(window), "valid"), first=q)


def exponential_smoothing(x: SeriesLike, alpha: float, *, period: int = 1) -> Dated:
    r"""Move the estimate a share ``alpha`` of the way to each new observation.

    .. math:: \hat m_1 = x_1, \qquad \hat m_t = \alpha x_t + (1 - \alpha)\,\hat m_{t-1}

    Parameters
    ----------
    x : array_like or Series
        The observations.
    alpha : float
        The weight of the new observation, from 0 to 1.
    period : int
        Above 1, each season is smoothed on its own: the recursion looks back ``period`` steps and
        starts from the first cycle. This follows a seasonal pattern that changes slowly.

    Returns
    -------
    array or Series
        The n smoothed values. That at time t uses the observations up to and including t. To
        choose ``alpha`` and forecast, use :func:`fit_simple_smoothing`.

    Examples
    --------
    >>> exponential_smoothing([0, 8, 8, 8], 0.5)
    array([0., 4., 6., 7.])
    """
    alpha, s = as_number(alpha, "alpha", 0, 1), as_count(period, "period", 1)
    x = as_series(x, min_length=s, purpose=f"period {s}")
    m = np.empty(len(x))
    for k in range(s):  # the recursion, run on deviations from its starting value
        start, season = x.values[k], x.values[k::s]
        m[k::s] = start + signal.lfilter([alpha], [1, alpha - 1], season - start)
    return x.dated(m)
