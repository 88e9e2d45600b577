"""Volatility before any model is fitted, and the constant-volatility model of prices."""

from __future__ import annotations

import numpy as np

from tslit.core.checks import Array, Rng, as_count, as_number, as_positive, as_rng, as_shape
from tslit.core.filters import feed_back
from tslit.core.series import Dated, Observed, SeriesLike, as_series


def simulate_geometric_brownian(
    n: int,
    rng: Rng = None,
    *,
    mu: float = 0.0,
    sigma: float = 1.0,
    step: float = 1.0,
    start: float = 1.0,
    paths: int | None = None,
) -> Array:
    r"""Draw a geometric Brownian motion, exactly, at the times ``step``, ..., ``n * step``.

    .. math:: P_t = P_0 \exp\big((\mu - \sigma^2 / 2) t + \sigma W_t\big)

    Parameters
    ----------
    n : int
        The number of prices.
    rng : int or Generator, optional
        The source of randomness.
    mu, sigma : float
        The drift and the volatility, for one unit of time.
    step : float
        The time between two prices.
    start : float
        The price :math:`P_0`, which is not among those returned.
    paths : int, optional
        The number of independent series.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    >>> simulate_geometric_brownian(2, mu=1.0, sigma=0.0).round(3)
    array([2.718, 7.389])
    """
    mu, sigma = as_number(mu, "mu"), as_number(sigma, "sigma", 0, 1e100)
    step, start = as_positive(step, "step"), as_positive(start, "start")
    W = np.sqrt(step) * as_rng(rng).standard_normal(as_shape(n, paths)).cumsum(axis=-1)
    t = step * np.arange(1, n + 1)
    growth = (mu - sigma**2 / 2) * t + sigma * W
    if not np.abs(np.log(start) + growth).max() < 700:
        raise ValueError("The price overflows or vanishes; lower mu, sigma, step or n.")
    return start * np.exp(growth)


def realised_volatility(x: SeriesLike, window: int = 30) -> Dated:
    r"""The sample standard deviation of the last ``window`` returns, on each day.

    .. math:: \hat\sigma_t^2 = \frac{1}{w - 1} \sum_{j=t-w+1}^t (x_j - \bar x_t)^2

    Parameters
    ----------
    x : array or Series
        The returns.
    window : int
        The number :math:`w` of returns, day t included; :math:`\bar x_t` is their mean.

    Returns
    -------
    array or Series
        One value for each day from the ``window``-th on.

    Examples
    --------
    >>> realised_volatility([1, 2, 3, 7], 3).round(3)
    array([1.   , 2.646])
    """
    w = as_count(window, "window", 2)
    x = _squarable(as_series(x, min_length=w, purpose=f"a window of {w}"))
    y = x.values - np.median(x.values)  # a distant level would cancel digits below
    sums, squares = (np.convolve(v, np.ones(w), "valid") for v in (y, y**2))
    return x.dated(np.sqrt(np.maximum(squares - sums**2 / w, 0) / (w - 1)))


def ewma_volatility(x: SeriesLike, alpha: float = 0.06, *, start: float | None = None) -> Dated:
    r"""Each day's volatility, from an exponentially weighted average of the earlier squares.

    .. math:: \hat\sigma_t^2 = \alpha x_{t-1}^2 + (1 - \alpha) \hat\sigma_{t-1}^2

    Parameters
    ----------
    x : array or Series
        The returns, whose mean is taken to be 0.
    alpha : float
        The weight of the newest square. The default is the customary one for daily returns.
    start : float, optional
        The first variance :math:`\hat\sigma_1^2`; by default the mean of the first 30 squares.

    Returns
    -------
    array or Series
        As long as ``x``.

    Examples
    --------
    >>> ewma_volatility([3, 1, 0], 0.5, start=1) ** 2
    array([1., 5., 3.])
    """
    x, alpha = _squarable(as_series(x)), as_number(alpha, "alpha", 0, 1)
    squares = x.values**2
    start = squares[:30].mean() if start is None else as_positive(start, "start")
    sigma2 = feed_back(np.append(start, alpha * squares[:-1]), np.array([1 - alpha]))
    return x.dated(np.sqrt(sigma2))


def _squarable(x: Observed) -> Observed:
    size = np.abs(x.values).max()
    if size and not 1e-140 < size < 1e140:
        raise ValueError(f"x is of size {size:.0e}, so its square is out of range; rescale x.")
    return x
