"""Starting values for a likelihood that may have several peaks."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tslit.arima.coordinates import SIGNS
from tslit.arima.likelihood import Likelihood
from tslit.arima.orders import Orders
from tslit.core.checks import Array
from tslit.core.polynomials import from_partials, monic
from tslit.linear.preliminary import hannan_rissanen

RADII = np.array([[0.85, 0.97], [0.97, 0.85]])  # of the inverse AR and MA roots: a dip, and a bump


class Starts(NamedTuple):
    """Points from which to search, and how well a smaller model can do."""

    points: Array
    cancelling: float  # the best log-likelihood with nearly cancelling factors; NaN if none exist


def choose_starts(likelihood: Likelihood, proxy: Callable[[Array], Array] | None = None) -> Starts:
    """White noise and the most promising models of two kinds.

    A long series gets fewer, unless there is a cheap ``proxy`` for their log-likelihoods.
    """
    orders = likelihood.orders
    k = sum(orders.sizes)
    count = min(k + 1, 6, 6 if proxy else max(4000 // likelihood.n, 1))
    models = np.vstack([scattered(orders, 3 * count), nearly_cancelling(likelihood, 4 * count)])
    u = likelihood.coordinates.locate(models)
    values = (proxy or likelihood.values)(u)
    points = [np.zeros((1, u.shape[1]))]
    for kind in slice(3 * count), slice(3 * count, None):
        points.append(u[kind][np.argsort(-values[kind])[:count]])
    return Starts(np.vstack(points), np.fmax.reduce(values[3 * count :], initial=np.nan))


@lru_cache(maxsize=128)
def scattered(orders: Orders, count: int) -> Array:
    """Causal and invertible models, more of them towards the edge. They are always the same."""
    c = 0.97 * np.cos(np.pi * np.random.default_rng(0).random((count, sum(orders.sizes))))
    for part, sign in zip(orders.parts, SIGNS, strict=True):
        c[:, part] = sign * from_partials(c[:, part])
    c.flags.writeable = False
    return c


def nearly_cancelling(likelihood: Likelihood, count: int) -> Array:
    """Smaller models with almost the same factor put on both sides, at ``count`` frequencies.

    Such a pair of factors makes a narrow bump or dip in the spectrum. Wherever the data happen to
    have one, the likelihood has a peak, and these are the rivals that other starts miss.
    """
    orders = likelihood.orders
    w, p, q = likelihood.columns[0], orders.p, orders.q
    models = [np.empty((0, sum(orders.sizes)))]
    for degree in range(1, min(p, q, 2) + 1):
        ar, ma = preliminary_pair(w, p - degree, q - degree)
        left, right = factor_pairs(degree, count)
        phi, theta = multiplied(left, monic(-ar)), multiplied(right, monic(ma))
        seasonal = np.zeros((len(left), orders.P + orders.Q))
        models.append(np.hstack([-phi[:, 1:], theta[:, 1:], seasonal]))
    return np.vstack(models)


@lru_cache(maxsize=32)
def factor_pairs(degree: int, count: int) -> Array:
    """AR and MA factors with roots at the same angles: 0 and π, or ``count`` conjugate pairs."""
    angles = np.pi * (np.arange(count) + 0.5) / count
    circle = [[1, -1], [1, 1]] if degree == 1 else [[1, -2 * np.cos(a), 1] for a in angles]
    shrunk = np.array(circle)[:, None] * RADII.T[:, None, :, None] ** np.arange(degree + 1)
    shrunk.flags.writeable = False
    return shrunk.reshape(2, -1, degree + 1)


def multiplied(factors: Array, polynomial: Array) -> Array:
    """The product of ``polynomial`` with each row of ``factors``."""
    product = np.zeros((len(factors), factors.shape[1] + len(polynomial) - 1))
    for j, column in enumerate(factors.T):
        product[:, j : j + len(polynomial)] += column[:, None] * polynomial
    return product


def preliminary(likelihood: Likelihood) -> Array:
    """The Hannan-Rissanen estimate of the ordinary factors, with zero for the seasonal ones."""
    orders = likelihood.orders
    ar, ma = preliminary_pair(likelihood.columns[0], orders.p, orders.q)
    return np.concatenate([ar, ma, np.zeros(orders.P + orders.Q)])


def preliminary_pair(w: Array, p: int, q: int) -> tuple[Array, Array]:
    """``ar`` and ``ma`` by Hannan and Rissanen, or zeros where their regression fails."""
    m = max(p + q, min(int(np.log(len(w)) ** 1.5), len(w) // 4))
    if p + q and len(w) > m + 2 * (p + q):
        with suppress(ValueError):  # the series may follow an exact rule
            return hannan_rissanen(w, p, q, m)[:2]
    return np.zeros(p), np.zeros(q)
