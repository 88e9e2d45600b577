"""Decide how often to difference a series."""

from __future__ import annotations

import numpy as np

from tslit.arima.inputs import MAX_DIFFERENCES
from tslit.core.checks import Array, as_count
from tslit.core.series import SeriesLike, as_series, is_constant
from tslit.linear.gaps import filled
from tslit.trend.decomposition import decompose
from tslit.trend.differences import difference
from tslit.unitroots.kpss import kpss_test

LEVELS = (0.05, 0.01)  # of the tests for a first and for a second difference


def select_differences(
    x: SeriesLike, period: int = 1, *, d: int | None = None, D: int | None = None
) -> tuple[int, int]:
    """The numbers ``(d, D)`` of ordinary and seasonal differences that :func:`select_arima` takes.

    Information criteria cannot choose them, because each choice is a likelihood of other data.
    One seasonal difference is taken if the seasonal pattern is strong. Then up to two ordinary
    ones are taken, for as long as the KPSS test rejects stationarity: at 5% for the first, and at
    1% for the second. A needless second difference is costly, because the forecasts then follow
    the latest slope for ever.

    Parameters
    ----------
    x : array_like or Series
        The series. For this decision alone, gaps are bridged by straight lines.
    period : int
        The seasonal period; 1 if there is none.
    d, D : int, optional
        Settle one of the two numbers in advance.

    Examples
    --------
    >>> from tslit.datasets import air_passengers
    >>> select_differences(np.log(air_passengers()), period=12)
    (1, 1)
    """
    s = as_count(period, "period", 1)
    x = as_series(x, missing=True, min_length=4, purpose="choosing differences", varying=True)
    w, size = filled(x.values), 8 * np.nanmax(np.abs(x.values))
    if D is None:
        D = int(s > 1 and len(w) >= 2 * s + 5 and seasonal_strength(w, s) > 0.64)
    w = difference(w, 0, D=as_count(D, "D", 0, MAX_DIFFERENCES), period=s)
    if d is None:
        d = 0
        while d < 2 and len(w) > 5 and not is_constant(w, size) and wanders(w, LEVELS[d]):
            w, d = np.diff(w), d + 1
    return as_count(d, "d", 0, MAX_DIFFERENCES), int(D)


def seasonal_strength(x: Array, period: int) -> float:
    """The share of the variance about the trend that the seasonal component explains."""
    parts = decompose(x, period)
    detrended = parts.seasonal + parts.remainder
    if is_constant(detrended, period * np.abs(x).max()):
        return 0.0
    return float(1 - parts.remainder.var() / detrended.var())


def wanders(x: Array, level: float) -> bool:
    """Whether the KPSS test rejects stationarity, with few lags so that it has power."""
    return kpss_test(x, lags=int(3 * np.sqrt(len(x)) / 13)).pvalue < level
