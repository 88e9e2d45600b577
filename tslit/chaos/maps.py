"""Deterministic maps, their sensitivity to the start, and its traces in an observed series."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from tslit.core.checks import MAX_DRAWS, Array, as_array, as_count
from tslit.core.series import SeriesLike, as_series

Map = Callable[[Any], Any]
MAX_STEPS = 10_000_000  # each is a call of a Python function


def iterate_map(f: Map, start: ArrayLike, n: int, *, burn: int = 0) -> Array:
    """The first ``n`` points of the orbit x, f(x), f(f(x)), ... from x = ``start``.

    Parameters
    ----------
    f : callable
        The map. It takes a state and returns the next, of the same shape.
    start : float or array_like
        The start. An array is the state of a map in several dimensions, or many starts at once.
    n : int
        The number of points.
    burn : int
        Pass over this many points first, to let the orbit settle.

    Returns
    -------
    ndarray
        With time along the first axis.

    Examples
    --------
    >>> iterate_map(lambda x: 4 * x * (1 - x), 0.1, 3)
    array([0.1   , 0.36  , 0.9216])
    """
    start = as_array(start, "start", np.ndim(start))
    most = min(MAX_STEPS, MAX_DRAWS // as_count(start.size, "The size of start", 1))
    n = as_count(n, "n", 1, most)
    orbit = np.empty((as_count(burn, "burn", 0, most - n) + n, *start.shape))
    orbit[0] = start
    if not callable(f):
        raise ValueError("f must be a function, such as lambda x: 4 * x * (1 - x).")
    with np.errstate(all="ignore"):
        if np.shape(f(start.copy()[()])) != start.shape:
            raise ValueError(f"f must return a state of the shape of start, {start.shape}.")
        for t in range(1, len(orbit)):
            orbit[t] = f(orbit[t - 1].copy())
    finite = np.isfinite(orbit).reshape(len(orbit), -1).all(axis=1)
    if not finite.all():
        raise ValueError(
            f"The orbit explodes, or leaves the domain of f, at step {finite.argmin()}; "
            "try another start."
        )
    return orbit[-n:]


def lyapunov_exponent(derivative: Map, orbit: ArrayLike) -> Any:
    r"""The mean rate at which a map of one variable stretches small errors along an orbit.

    .. math:: \Lambda_n = \frac1n \sum_{t=0}^{n-1} \log |f'(x_t)|

    Parameters
    ----------
    derivative : callable
        The derivative of the map, which must accept an array.
    orbit : array_like
        An orbit from :func:`iterate_map`, or one in each column.

    Returns
    -------
    float or ndarray
        The exponent of each orbit. It is minus infinity if the derivative is ever zero.

    Examples
    --------
    >>> orbit = iterate_map(lambda x: 4 * x * (1 - x), 0.1, 10_000)
    >>> round(lyapunov_exponent(lambda x: 4 - 8 * x, orbit), 2)
    0.69
    """
    slopes = _slopes_along(orbit, derivative)
    with np.errstate(divide="ignore"):
        exponent = np.log(np.abs(slopes)).mean(axis=0)
    return exponent if exponent.ndim else float(exponent)


def _slopes_along(orbit: ArrayLike, derivative: Map) -> Array:
    x = as_array(orbit, "orbit", max(np.ndim(orbit), 1))
    as_count(len(x), "The length of the orbit", 1)
    if not callable(derivative):
        raise ValueError("derivative must be a function, such as lambda x: 4 - 8 * x.")
    return as_array(derivative(x) + np.zeros_like(x), "The derivative", x.ndim)


def delay_embedding(x: SeriesLike, dimension: int, delay: int = 1) -> Array:
    r"""The delay vectors of a series, one in each row, with the newest value first.

    .. math:: v_t = (x_t, x_{t-\tau}, \dots, x_{t-(m-1)\tau})

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    dimension, delay : int
        The number :math:`m` of values in a vector, and the steps :math:`\tau` between them.

    Examples
    --------
    >>> delay_embedding([1, 2, 3, 4], 2, delay=2)
    array([[3., 1.],
           [4., 2.]])
    """
    m, tau = as_count(dimension, "dimension", 1), as_count(delay, "delay", 1)
    span = (m - 1) * tau + 1
    x = as_series(x, min_length=span, purpose="this embedding").values
    as_count(m * (len(x) - span + 1), "The size of the embedding")
    return np.lib.stride_tricks.sliding_window_view(x, span)[:, ::-tau].copy()


def neighbour_divergence(
    x: SeriesLike, h: int, dimension: int = 1, delay: int = 1, *, exclude: int = 10
) -> Array:
    r"""How fast the futures of the most similar moments in a series move apart.

    Each delay vector :math:`v_t` is paired with its nearest neighbour :math:`v_{t'}`, and

    .. math:: S(j) = \operatorname{mean}_t \log \|v_{t+j} - v_{t'+j}\|

    For a chaotic series this rises along a line whose slope is the largest Lyapunov exponent,
    until the pairs are as far apart as any two points. Noise makes it jump at once.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    h : int
        The number of steps for which to follow each pair.
    dimension, delay : int
        As for :func:`delay_embedding`.
    exclude : int
        Neighbours must be more than this many steps apart in time.

    Returns
    -------
    ndarray
        :math:`S(0), \dots, S(h)`. Pairs that coincide at some step, as rounded data can, are left
        out.

    Examples
    --------
    >>> orbit = iterate_map(lambda x: 4 * x * (1 - x), 0.1, 2000)
    >>> np.diff(neighbour_divergence(orbit, 3)).round(1)
    array([0.7, 0.7, 0.7])
    """
    h, exclude = as_count(h, "h", 1, 1000), as_count(exclude, "exclude", 0, 1000)
    span = (as_count(dimension, "dimension", 1) - 1) * as_count(delay, "delay", 1)
    k = 2 * exclude + 2  # of so many neighbours, at least one is far enough away in time
    x = as_series(x, min_length=span + h + k, purpose="this search", varying=True)
    v = delay_embedding(x.values, dimension, delay)
    t = np.arange(len(v) - h)
    as_count(len(t) * max(k, h), "The length of x times the larger of h and 2 exclude + 2")
    nearest = KDTree(v[t]).query(v[t], k)[1]
    s = nearest[t, (np.abs(nearest - t[:, None]) > exclude).argmax(axis=1)]
    distance = np.array([np.linalg.norm(v[t + j] - v[s + j], axis=1) for j in range(h + 1)])
    apart = (distance > 0).all(axis=0)
    if not apart.any():
        raise ValueError("Every stretch of x is repeated exactly; try a higher dimension.")
    return np.log(distance[:, apart]).mean(axis=1)
