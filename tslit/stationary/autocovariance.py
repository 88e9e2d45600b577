"""The sample autocovariance and autocorrelation functions."""

from __future__ import annotations

import numpy as np
from scipy import fft

from tslit.core.checks import Array, as_count, as_number
from tslit.core.series import SeriesLike, as_series

FEW_LAGS = 128  # up to here, direct sums beat the Fourier transform
BLOCK = 8192  # values summed at a time: few enough to stay in the processor's cache


def acvf(x: SeriesLike, nlags: int, *, mean: float | None = None) -> Array:
    r"""The sample autocovariances at lags 0 to ``nlags``, with divisor n.

    .. math:: \hat\gamma(h) = \frac1n \sum_{t=1}^{n-h} (x_{t+h} - \bar x)(x_t - \bar x)

    The cost is at most of order :math:`n \log n`, whatever the number of lags.

    Parameters
    ----------
    x : array or Series
        The series. Missing values at either end are dropped; a gap is refused.
    nlags : int
        The largest lag, at most :math:`n - 1`.
    mean : float, optional
        A known mean, to be used in place of the sample mean.

    Returns
    -------
    array
        :math:`\hat\gamma(0), \dots, \hat\gamma(\text{nlags})`, indexed by lag.

    Examples
    --------
    >>> acvf([1, 2, 3, 4], 2)
    array([ 1.25  ,  0.3125, -0.375 ])
    """
    y = as_series(x).values
    n = len(y)
    y -= y.mean() if mean is None else as_number(mean, "mean")
    return lagged_products(y, as_lag(nlags, "nlags", n)) / n


def acf(x: SeriesLike, nlags: int) -> Array:
    r"""The sample autocorrelations at lags 0 to ``nlags``.

    .. math:: \hat\rho(h) = \hat\gamma(h) / \hat\gamma(0)

    Parameters
    ----------
    x : array or Series
        The series, which must vary. Missing values at either end are dropped; a gap is refused.
    nlags : int
        The largest lag, at most :math:`n - 1`.

    Returns
    -------
    array
        :math:`\hat\rho(0) = 1, \dots, \hat\rho(\text{nlags})`, indexed by lag.

    Examples
    --------
    >>> acf([1, 2, 3, 4], 2)
    array([ 1.  ,  0.25, -0.3 ])
    """
    x = as_series(x, min_length=2, purpose="the ACF", varying=True).values
    return autocorrelations(x, as_lag(nlags, "nlags", len(x)))


def autocorrelations(x: Array, nlags: int) -> Array:
    """The sample ACF of a checked series, or of each row of a matrix."""
    y = x - x.mean(axis=-1, keepdims=True)
    y /= np.ptp(y, axis=-1, keepdims=True)  # so that no choice of units overflows
    sums = lagged_products(y, nlags)
    return sums / sums[..., :1]


def lagged_products(y: Array, nlags: int) -> Array:
    """The sums of y[t + h] y[t] over t, for h = 0, ..., nlags, along the last axis."""
    few = y.ndim == 1 and nlags <= FEW_LAGS
    return products_by_blocks(y, nlags) if few else products_by_fft(y, nlags)


def products_by_fft(y: Array, nlags: int) -> Array:
    """The lagged products, as the inverse transform of the squared Fourier transform."""
    N = fft.next_fast_len(y.shape[-1] + nlags, real=True)  # pad, or the sums wrap round
    d = fft.rfft(y, N)
    return fft.irfft(d.real**2 + d.imag**2, N)[..., : nlags + 1]


def products_by_blocks(y: Array, nlags: int) -> Array:
    """The lagged products of one series, summed directly."""
    sums = np.zeros(nlags + 1)
    for t in range(0, len(y), BLOCK):
        now, later = y[t : t + BLOCK], y[t : t + BLOCK + nlags]
        if len(later) < len(now) + nlags:
            later = np.append(later, np.zeros(len(now) + nlags - len(later)))
        sums += np.correlate(later, now)
    return sums


def as_lag(value: int, name: str, n: int, low: int = 0) -> int:
    """A lag that a series of length ``n`` can show."""
    return as_count(value, name, low, n - 1, f"one less than the {n:,} observations")
