"""Spectral densities from autocovariances, and what a filter does to each frequency."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.chebyshev import chebval
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike, NDArray

from tslit.core.checks import MAX_DRAWS, Array, as_array, as_count
from tslit.stationary.inputs import as_autocovariances


def spectral_density(gamma: ArrayLike, freq: ArrayLike) -> Array:
    r"""The Fourier series whose coefficients are the given autocovariances.

    .. math:: f(\lambda) = \frac{1}{2\pi}
        \Big(\gamma(0) + 2 \sum_{h \ge 1} \gamma(h) \cos h\lambda\Big)

    Parameters
    ----------
    gamma : array_like
        The autocovariances from lag 0. Those at later lags are taken to be zero.
    freq : float or array_like
        Frequencies in radians.

    Returns
    -------
    ndarray
        The density at each frequency. It is negative somewhere exactly when ``gamma``, continued
        by zeros, is not an autocovariance function.

    Examples
    --------
    >>> (2 * np.pi * spectral_density([1.25, 0.5], [0, np.pi])).round(3)
    array([2.25, 0.25])
    """
    gamma, freq = as_autocovariances(gamma, "gamma"), as_frequencies(freq)
    total = chebval(np.cos(freq), gamma)  # the sum of gamma(h) cos(h freq) over h >= 0
    return (2 * total - gamma[0]) / (2 * np.pi)


def frequency_response(
    weights: ArrayLike, freq: ArrayLike, *, first: int = 0
) -> NDArray[np.complex128]:
    r"""The complex factor by which a linear filter multiplies a wave of each frequency.

    .. math:: A(\lambda) = \sum_k a_k e^{-ik\lambda}

    Its modulus is the gain, and its argument the phase. The filter
    :math:`\sum_k a_k X_{t-k}` multiplies the spectral density of X by the squared gain.

    Parameters
    ----------
    weights : array_like
        The weights :math:`a_k` at consecutive lags.
    freq : float or array_like
        Frequencies in radians.
    first : int
        The lag of the first weight: 0 for a one-sided filter, and ``-q`` for a centred one with
        2q + 1 weights.

    Examples
    --------
    >>> abs(frequency_response([1, -1], [0, np.pi]))  # the first difference
    array([0., 2.])
    """
    a, z = as_array(weights, "weights"), np.exp(-1j * as_frequencies(freq))
    as_count(len(a), "The number of weights", 1)
    return z ** as_count(first, "first", -MAX_DRAWS) * polyval(z, a)


def as_frequencies(freq: ArrayLike) -> Array:
    """Finite frequencies, in an array of the shape given."""
    return as_array(freq, "freq", np.ndim(freq))
