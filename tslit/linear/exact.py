r"""The exact Gaussian likelihood and forecasts of a causal ARMA or ARIMA process.

The model is :math:`\phi(B)\,\delta(B) X_t = \theta(B) Z_t`. ``delta`` lists the coefficients of
the differencing polynomial from degree 0, and is 1 for a stationary process. ``x`` is an array
with its mean removed and NaN where a value is missing. Nothing is checked.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter, lfiltic

from tslit.core.checks import Array
from tslit.linear.banded import cholesky_band, covariance_band, whiten
from tslit.linear.gaps import (
    filled,
    find_gaps,
    predict_with_gaps,
    variances_with_gaps,
    whiten_with_gaps,
)


def _arrays(*values: ArrayLike) -> list[Array]:
    return [np.asarray(value, dtype=float) for value in values]


def exact_residuals(
    x: Array, ar: ArrayLike, ma: ArrayLike, delta: ArrayLike = (1,)
) -> tuple[Array, float]:
    r"""The scaled innovations, NaN at the gaps, and the sum of their :math:`\log r_{t-1}`."""
    ar, ma, delta = _arrays(ar, ma, delta)
    missing = np.isnan(x)
    if not missing.any():
        e, logdet = whiten(np.convolve(x, delta, "valid"), ar, ma)
        return e, float(logdet)
    w = np.convolve(filled(x), delta, "valid")
    e = np.full(len(w), np.nan)
    e[~missing[len(delta) - 1 :]], logdet = whiten_with_gaps(w, ar, ma, find_gaps(x, delta))
    return e, float(logdet)


def exact_errors(
    x: Array, ar: ArrayLike, ma: ArrayLike, delta: ArrayLike = (1,)
) -> tuple[Array, Array]:
    r"""The one-step errors :math:`x_t - \hat x_t`, and the roots of their :math:`r_{t-1}`."""
    ar, ma, delta = _arrays(ar, ma, delta)
    e = exact_residuals(x, ar, ma, delta)[0]
    root = np.ones(len(e))
    if np.isnan(x).any():
        root[~np.isnan(e)] = np.sqrt(variances_with_gaps(ar, ma, find_gaps(x, delta)))
    else:
        root = cholesky_band(covariance_band(ar, ma, len(e)))[:, 0]
    return e * root, root


def exact_loglik(
    x: Array, ar: ArrayLike, ma: ArrayLike, sigma2: float, delta: ArrayLike = (1,)
) -> float:
    r"""The exact Gaussian log-likelihood, from the innovations.

    .. math:: -2\ell = n \log 2\pi\sigma^2 + \sum_t \log r_{t-1}
              + \sum_t \frac{(x_t - \hat x_t)^2}{\sigma^2 r_{t-1}}

    >>> round(exact_loglik(np.array([1.0, np.nan, 0.5]), [0.5], [], 1.0), 4)
    -2.4933
    """
    e, logdet = exact_residuals(x, ar, ma, delta)
    n = np.count_nonzero(~np.isnan(x)) - (np.size(delta) - 1)
    return float(-(n * np.log(2 * np.pi * sigma2) + logdet + np.nansum(e**2) / sigma2) / 2)


def predict(x: Array, ar: Array, ma: Array, h: int, delta: Array) -> tuple[Array, Array]:
    """The best predictors of the next h values, and their error covariances over σ².

    In W = Le, the innovations up to time n are known and the later ones have mean zero. It needs
    n ≥ max(p, q) differences, and no gaps.
    """
    w = np.convolve(x, delta, "valid")
    n, m = len(w), max(len(ar), len(ma))
    e, _ = whiten(w, ar, ma)
    band = cholesky_band(covariance_band(ar, ma, n + h))[n - m :]
    L = sum(np.diag(band[: m + h - j, j], -j) for j in range(m + 1))  # its last corner
    known, unknown = np.hsplit(np.atleast_2d(L)[m:], [m])  # columns up to n, and after

    a = np.convolve(np.r_[1, -ar], delta)  # from W back to X
    mean, _ = lfilter([1], a, known @ e[n - m :], zi=lfiltic([1], a, x[::-1][: len(a)]))
    errors = lfilter([1], a, unknown, axis=0)
    return mean, errors @ errors.T


def _state(x: Array, ar: Array, ma: Array, delta: Array) -> tuple[Array, Array, Array, Array]:
    r"""All that the past says about the future, however far: a vector :math:`S` of length
    :math:`r`, with :math:`a(B) X_{n+k} = S_k + \theta(B) Z_{n+k}` when both filters start from
    rest at time :math:`n`. Returns ``a``, ``theta`` and the mean and covariance of :math:`S`.
    """
    a, theta = np.convolve(np.r_[1, -ar], delta), np.r_[1, ma]
    r = max(len(a) - 1, len(ma), 1)
    complete = len(x) - len(delta) >= max(len(ar), len(ma)) and not np.isnan(x).any()
    mean, cov = (predict if complete else predict_with_gaps)(x, ar, ma, r, delta)
    A, Theta = (lfilter(c, [1, 0], np.eye(r), axis=0) for c in (a, theta))
    return a, theta, A @ mean, A @ cov @ A.T - Theta @ Theta.T


def exact_forecast(
    x: Array, ar: ArrayLike, ma: ArrayLike, sigma2: float, h: int, delta: ArrayLike = (1,)
) -> tuple[Array, Array]:
    r"""The best linear predictors 1 to ``h`` steps ahead, and their standard errors.

    The mean squared error is :math:`\sigma^2 \sum_{j<h} \psi_j^2`, as with an infinite past,
    plus the part that comes from seeing only ``x``.

    >>> exact_forecast(np.array([0.0, 2.0]), [0.5], [], 1.0, 2)
    (array([1. , 0.5]), array([1.        , 1.11803399]))
    """
    a, theta, state, cov = _state(x, *_arrays(ar, ma, delta))
    psi = lfilter(theta, a, np.eye(1, h)[0])
    G = lfilter([1], a, np.eye(h, len(state)), axis=0)  # how the state reaches each step
    mse = np.cumsum(psi**2) + np.maximum(np.sum(G @ cov * G, axis=1), 0)
    return G @ state, np.sqrt(sigma2 * mse)


def exact_draws(
    x: Array,
    ar: ArrayLike,
    ma: ArrayLike,
    sigma2: float,
    h: int,
    rng: np.random.Generator,
    paths: int,
    delta: ArrayLike = (1,),
    noise: Callable[[tuple[int, int]], Array] | None = None,
) -> Array:
    """Draws of the next ``h`` values given ``x``, as an array of shape ``(paths, h)``.

    ``noise`` draws the future shocks, with variance one; by default they are normal.
    """
    a, theta, state, cov = _state(x, *_arrays(ar, ma, delta))
    variances, axes = np.linalg.eigh(sigma2 * cov)
    spread = rng.standard_normal((paths, len(state))) * np.sqrt(np.maximum(variances, 0))
    Z = np.sqrt(sigma2) * (noise or rng.standard_normal)((paths, h))
    G = lfilter([1], a, np.eye(h, len(state)), axis=0)
    return (state + spread @ axes.T) @ G.T + lfilter(theta, np.r_[a, 0], Z)
