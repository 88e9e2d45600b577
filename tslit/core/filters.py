"""Shifts and linear recursions, the building blocks of filters and variance equations."""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dtbtrs
from scipy.signal import lfilter

from tslit.core.checks import Array
from tslit.core.polynomials import monic


def lagged(values: Array, j: int, before: float = 0.0) -> Array:
    """The series ``j`` steps earlier; ``before`` stands for what precedes it.

    >>> lagged(np.array([1.0, 2.0, 3.0]), 1, 9.0)
    array([9., 1., 2.])
    """
    result = np.empty(len(values))
    result[:j], result[j:] = before, values[:-j]
    return result


def led(values: Array, j: int) -> Array:
    """The series ``j`` steps later, with zeros after its end."""
    return lagged(values[::-1], j)[::-1]


def binomial_series(d: float, n: int) -> Array:
    """The coefficients π_0, ..., π_n of (1 - z)^d, for any real d.

    >>> binomial_series(2, 3)
    array([ 1., -2.,  1.,  0.])
    """
    j = np.arange(1, n + 1)
    return np.cumprod(np.append(1.0, (j - 1 - d) / j)) + 0.0  # adding 0 turns -0 into 0


def feed_back(u: Array, beta: Array) -> Array:
    """Solve y_t = u_t + Σ β_j y_{t-j} along the last axis, from zeros."""
    return lfilter([1.0], monic(-beta), u) if len(beta) else u


def feed_back_varying(u: Array, c: Array, transpose: bool = False) -> Array:
    """Solve y_t = u_t + Σ_j c[j-1, t-j] y_{t-j} along the last axis of ``u``, from zeros.

    This is one banded triangular system, however many rows ``u`` has. Its transpose is the
    recursion y_t = u_t + Σ_j c[j-1, t] y_{t+j}, which runs backwards in time.

    >>> feed_back_varying(np.ones(3), np.array([[2.0, 3.0, 4.0]]))
    array([ 1.,  3., 10.])
    """
    band = np.zeros((*u.shape, len(c) + 1))
    for j, c_j in enumerate(c, 1):
        band[..., :-j, j] = -c_j[..., :-j]  # the zeros that remain keep the rows apart
    band = band.reshape(u.size, -1).T
    y, _ = dtbtrs(band, u.reshape(-1, 1), uplo="L", trans="NT"[transpose], diag="U")
    return y.reshape(u.shape)


def carried_over(past: Array, weights: Array, h: int, before: float = 0.0) -> Array:
    """The part of Σ_j weights[j-1] y_{n+k-j}, for k = 1, ..., h, that ``past`` already fixes.

    >>> carried_over(np.array([1.0, 10.0]), np.array([0.5, 0.25]), 3)
    array([5.25, 2.5 , 0.  ])
    """
    r, result = len(weights), np.zeros(h)
    if r:
        recent = np.concatenate((np.full(r, before), past[-r:]))[-r:]
        result[:r] = np.convolve(recent, weights)[r - 1 :][:h]
    return result
