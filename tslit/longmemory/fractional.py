"""Fractional differences, and a test of whether a series needs one."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.special import ndtr

from tslit.core.checks import Array, as_count, as_number
from tslit.core.filters import binomial_series
from tslit.core.printing import number
from tslit.core.regression import least_squares
from tslit.core.results import TestResult
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.linear.arma import MAX_LAGS
from tslit.spectral.whittle import ordinates

MAX_POWER = 2  # beyond it the weights grow so fast that the FFT loses the early values


def fractional_weights(d: float, n: int) -> Array:
    r"""The coefficients of :math:`1, z, \dots, z^n` in :math:`(1 - z)^d`.

    .. math:: \pi_0 = 1, \qquad \pi_j = \pi_{j-1} \frac{j - 1 - d}{j}

    Parameters
    ----------
    d : float
        The power, from -2 to 2. A negative one gives the weights of a fractional sum.
    n : int
        The last lag.

    Examples
    --------
    >>> fractional_weights(0.5, 3)
    array([ 1.    , -0.5   , -0.125 , -0.0625])
    """
    d, n = as_number(d, "d", -MAX_POWER, MAX_POWER), as_count(n, "n", 0, MAX_LAGS)
    return binomial_series(d, n)


def fractional_difference(x: SeriesLike, d: float) -> Dated:
    r"""Apply :math:`(1 - B)^d`, taking the values before the first to be zero.

    .. math:: y_t = \sum_{j=0}^{t-1} \pi_j x_{t-j}

    A constant does not vanish in a finite sum, so subtract the mean first.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    d : float
        The order, from -2 to 2. The order ``-d`` undoes the order ``d``.

    Returns
    -------
    array or Series
        As long as ``x``.

    Examples
    --------
    >>> fractional_difference(fractional_difference([1, 4, 9, 16], 0.5), 0.5).round(9)
    array([1., 3., 5., 7.])
    """
    x = as_series(x)
    return x.dated(convolve(fractional_weights(d, len(x) - 1), x.values))


def convolve(weights: Array, x: Array) -> Array:
    """The sums of weights[j] x[t - j] over j = 0, ..., t, for each row of ``x``, by FFT."""
    n = x.shape[-1]
    N = fft.next_fast_len(2 * n - 1, real=True)
    return fft.irfft(fft.rfft(weights[:n], N) * fft.rfft(x, N), N)[..., :n]


def log_gain(freq: Array) -> Array:
    """log |1 - z|² at z = exp(-iλ): a fractional sum adds -d times this to a log spectrum."""
    return 2 * np.log(2 * np.sin(freq / 2))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MemoryResult(TestResult):
    """A test result that also holds the estimate ``d`` and its standard error ``se``."""

    d: float
    se: float

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n  d = {number(self.d, 3)}, s.e. {number(self.se, 3)}"


def long_memory_test(x: SeriesLike, m: int | None = None) -> MemoryResult:
    r"""Estimate d from the slope of the log periodogram near zero, and test that it is 0.

    .. math:: \log I_n(\lambda_j) = c - d \log |1 - e^{-i\lambda_j}|^2 + e_j,
        \qquad j = 1, \dots, m

    This is the regression of Geweke and Porter-Hudak. It needs no model of the short memory.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    m : int, optional
        The number of frequencies; by default the whole part of :math:`\sqrt n`. More give a
        smaller standard error, and let in more bias from the short memory.

    Returns
    -------
    TestResult
        With the further attributes ``d`` and ``se``. The test is two-sided.

    Examples
    --------
    >>> walk = np.random.default_rng(0).standard_normal(5000).cumsum()
    >>> round(long_memory_test(walk, 500).d, 1)
    1.0
    """
    x = as_series(x, min_length=9, purpose="the log-periodogram regression", varying=True).values
    I = ordinates((x - x.mean()) / np.ptp(x))
    m = math.isqrt(len(x)) if m is None else m
    m = as_count(m, "m", 3, len(I.freq), "the Fourier frequencies below π")
    if I.power[:m].min() <= 1e-26 * I.power.max():
        raise ValueError("x has no power at some low frequency; is it an exact cycle?")
    X = np.column_stack([np.ones(m), -log_gain(I.freq[:m])])
    fit = least_squares(X, np.log(I.power[:m]))
    d, se = float(fit.coef[1]), math.sqrt(np.pi**2 / 6 * fit.unscaled_cov[1, 1])
    name, pvalue = "Log-periodogram test of long memory", float(2 * ndtr(-abs(d / se)))
    return MemoryResult(name, "d = 0", d / se, pvalue, settings={"m": m}, d=d, se=se)
