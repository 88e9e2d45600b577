"""Kernels, and the weighted fit at a point."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

from tslit.core.checks import Array

KERNELS = ("gaussian", "epanechnikov")
BLOCK = 50_000  # the most weights held at one time


def kernel_shape(squared: Array, kernel: str) -> Array:
    """K(u) / K(0), from the squared length of u."""
    return np.exp(-0.5 * squared) if kernel == "gaussian" else np.maximum(1 - squared, 0)


def weights(squared: Array, kernel: str) -> Array:
    """Rows that sum to one. A row with nobody in reach goes to the nearest observation."""
    nearest = squared.min(axis=1, keepdims=True)
    if kernel == "gaussian":
        w = kernel_shape(np.minimum(squared - nearest, 1200), kernel)  # rescaled: no underflow
    else:
        w = kernel_shape(squared, kernel)
        empty = nearest[:, 0] >= 1
        w[empty] = squared[empty] <= nearest[empty]
    w *= 1 / w.sum(axis=1, keepdims=True)
    return w


def local_fit(w: Array, x: Array, y: Array, at: Array, degree: int) -> tuple[Array, Array]:
    """The height and slope at each row of ``at``, by least squares with a row of weights ``w``."""
    y_bar = w @ y
    if degree == 0:
        return y_bar, np.zeros_like(at)
    x_bar, Sxx = weighted_moments(w, x)
    Sxy = w @ (x * y[:, None]) - x_bar * y_bar[:, None]
    slope = np.linalg.solve(Sxx, Sxy[:, :, None])[:, :, 0]
    return y_bar + np.sum(slope * (at - x_bar), axis=1), slope.astype(float)


def weighted_moments(w: Array, x: Array) -> tuple[Array, Array]:
    """The mean and covariance of ``x`` for each row of weights, with a ridge against 0 / 0."""
    k, mean = x.shape[1], w @ x
    products = (w @ (x[:, :, None] * x[:, None, :]).reshape(-1, k * k)).reshape(-1, k, k)
    return mean, products - mean[:, :, None] * mean[:, None, :] + 1e-10 * np.eye(k)


def blocks(
    x: Array, at: Array, h: float, kernel: str, omit: NDArray[np.intp] | None = None
) -> Iterator[tuple[slice, Array]]:
    """A few of the points at a time, with their weights. Point i gives none to ``omit[i]``."""
    size, scaled = math.ceil(BLOCK / len(x)), x / h
    for first in range(0, len(at), size):
        block = slice(first, first + size)
        squared = cdist(at[block] / h, scaled, "sqeuclidean")
        if omit is not None:
            squared[np.arange(len(squared)), omit[block]] = np.inf
        yield block, weights(squared, kernel)


def smooth(
    x: Array,
    y: Array,
    at: Array,
    h: float,
    kernel: str,
    degree: int,
    omit: NDArray[np.intp] | None = None,
) -> tuple[Array, Array]:
    """The heights and slopes at the rows of ``at``, for standardised predictors ``x``."""
    heights, slopes = np.empty(len(at)), np.empty(at.shape)
    for block, w in blocks(x, at, h, kernel, omit):
        heights[block], slopes[block] = local_fit(w, x, y, at[block], degree)
    return heights, slopes


def leverages(x: Array, h: float, kernel: str, degree: int) -> Array:
    """The weight that each response has in the fit at its own point."""
    own = np.empty(len(x))
    for block, w in blocks(x, x, h, kernel):
        own[block] = w.max(axis=1)
        if degree:
            x_bar, Sxx = weighted_moments(w, x)
            gap = (x[block] - x_bar)[:, :, None]
            own[block] *= 1 + np.sum(gap * np.linalg.solve(Sxx, gap), axis=(1, 2))
    return own
