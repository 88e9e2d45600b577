"""How precise the sample mean and the sample ACF of a dependent series are."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array, Rng, as_count, as_rng, as_shape
from tslit.core.series import SeriesLike, as_series
from tslit.stationary.autocovariance import acvf, as_lag
from tslit.stationary.inputs import as_autocovariances

MAX_BARTLETT_LAGS = 2000
MAX_BARTLETT_TERMS = 25_000_000


def variance_of_mean(gamma: ArrayLike, n: int) -> float:
    r"""The exact variance of the mean of n consecutive values of a stationary series.

    .. math::
        \operatorname{Var}(\bar X_n) = \frac1n \sum_{|h| < n} \Big(1 - \frac{|h|}{n}\Big) \gamma(h)

    Parameters
    ----------
    gamma : array
        The autocovariances of the model, from lag 0. Those not given are taken to be zero.
    n : int
        The number of values averaged.

    Returns
    -------
    float

    Examples
    --------
    >>> variance_of_mean([2, 1], 4)
    0.875
    """
    n = as_count(n, "n", 1, 2**53)
    gamma = as_autocovariances(gamma, "gamma")[:n]
    h = np.arange(1, len(gamma))
    variance = (gamma[0] + 2 * np.sum((1 - h / n) * gamma[1:])) / n
    return _as_variance(variance, gamma[0])


def long_run_variance(x: SeriesLike, lags: int) -> float:
    r"""Estimate the sum of all autocovariances, which is about n times the variance of the mean.

    .. math:: \hat\tau^2 = \sum_{|h| \le m} \Big(1 - \frac{|h|}{m + 1}\Big) \hat\gamma(h)

    The falling weights, those of Bartlett and of Newey and West, keep the estimate positive.
    The standard error of the sample mean is :math:`\hat\tau / \sqrt n`.

    Parameters
    ----------
    x : array or Series
        The series.
    lags : int
        The last lag :math:`m` to be used: beyond the memory of the series, but small beside
        its length.

    Returns
    -------
    float

    Examples
    --------
    >>> long_run_variance([1, 2, 3, 4], 1)
    1.5625
    """
    x = as_series(x, min_length=2, purpose="the long-run variance", varying=True).values
    gamma = acvf(x, as_lag(lags, "lags", len(x)))
    h = np.arange(1, lags + 1)
    return float(gamma[0] + 2 * np.sum((1 - h / (lags + 1)) * gamma[1:]))


def bartlett_covariance(rho: ArrayLike, nlags: int) -> Array:
    r"""Bartlett's matrix W: the sample ACF of a linear process has covariance about W / n.

    .. math::
        w_{ij} = \sum_{k=1}^\infty c_k(i)\, c_k(j), \qquad
        c_k(i) = \rho(k + i) + \rho(k - i) - 2 \rho(i) \rho(k)

    The formula needs iid noise behind the series. It fails under volatility clustering.

    Parameters
    ----------
    rho : array
        The ACF of the model, from lag 0, for as long as it matters. The rest is taken to be
        zero. Autocovariances do as well.
    nlags : int
        The largest lag of the sample ACF.

    Returns
    -------
    array of shape (nlags + 1, nlags + 1)
        Indexed by lag, so row 0 and column 0 hold zeros.

    Examples
    --------
    >>> bartlett_covariance([1, 0.5], 2).diagonal()
    array([0. , 0.5, 1.5])
    """
    given, nlags = _as_bartlett_inputs(rho, nlags)
    rho = np.append(given / given[0], np.zeros(2 * nlags))
    i = np.arange(nlags + 1)
    k = np.arange(1, len(given) + nlags)[:, None]  # every later term is zero
    c = rho[k + i] + rho[abs(k - i)] - 2 * rho[i] * rho[k]
    return c.T @ c


def block_bootstrap(x: SeriesLike, block: int, rng: Rng = None, *, paths: int = 1000) -> Array:
    """Resample a series in blocks of consecutive values, wrapping round at its end.

    This is the circular block bootstrap. It keeps the dependence inside each block and loses
    that between blocks; ``block=1`` is the ordinary bootstrap.

    Parameters
    ----------
    x : array or Series
        A stationary series.
    block : int
        The length of a block: beyond the memory of the series, and at most half its length.
    rng : int or Generator, optional
        The source of randomness.
    paths : int
        The number of resampled series.

    Returns
    -------
    array of shape (paths, n)
        One resampled series in each row.

    Examples
    --------
    >>> block_bootstrap([1, 2, 3, 4, 5, 6], 3, rng=0, paths=2)
    array([[6., 1., 2., 4., 5., 6.],
           [4., 5., 6., 2., 3., 4.]])
    """
    x = as_series(x, min_length=2, purpose="the block bootstrap").values
    paths, n = as_shape(len(x), as_count(paths, "paths", 1))
    block = as_count(block, "block", 1, n // 2, "half the series")
    starts = as_rng(rng).integers(n, size=(paths, math.ceil(n / block), 1))
    times = (starts + np.arange(block)).reshape(paths, -1)[:, :n]
    return x[times % n]


def _as_bartlett_inputs(rho: ArrayLike, nlags: int) -> tuple[Array, int]:
    given = as_autocovariances(rho, "rho")
    nlags = as_count(nlags, "nlags", 0, MAX_BARTLETT_LAGS)
    longest = MAX_BARTLETT_TERMS // (nlags + 1)
    as_count(len(given), "The length of rho", 1, longest, f"with nlags = {nlags}, for memory")
    return given, nlags


def _as_variance(variance: float, size: float) -> float:
    if variance < -1e-12 * size:
        raise ValueError(
            "gamma gives a negative variance, so it is not an autocovariance function. If it "
            "was cut short, pass more lags."
        )
    return max(float(variance), 0.0)
