"""Where to start climbing a likelihood that may have several peaks."""

from collections.abc import Callable
from contextlib import suppress
from itertools import product

import numpy as np

from tslit.arima.coordinates import SIGNS
from tslit.arima.likelihood import Likelihood
from tslit.arima.orders import Orders
from tslit.core.checks import Array
from tslit.core.polynomials import from_partials, monic
from tslit.linear.preliminary import hannan_rissanen

RADII = [(0.85, 0.97), (0.97, 0.85)]  # of the inverse AR and MA roots: a dip, and a bump


def choose_starts(likelihood: Likelihood, guide: Callable[[Array], Array] | None = None) -> Array:
    """White noise and the most promising models of two kinds.

    A long series gets fewer, unless there is a cheap ``guide`` to their heights.
    """
    orders, locate = likelihood.orders, likelihood.coordinates.locate
    k = sum(orders.sizes)
    count = min(k + 1, 6, 6 if guide else max(4000 // likelihood.n, 1))
    heights = guide or likelihood.values
    starts = [locate(np.zeros((1, k)))]
    for models in scattered(orders, 3 * count), nearly_cancelling(likelihood, 4 * count):
        if len(models):
            u = locate(models)
            starts.append(u[np.argsort(-heights(u))[:count]])
    return np.vstack(starts)


def scattered(orders: Orders, count: int) -> Array:
    """Causal and invertible models, more of them towards the edge. They are always the same."""
    c = 0.97 * np.cos(np.pi * np.random.default_rng(0).random((count, sum(orders.sizes))))
    for part, sign in zip(orders.parts, SIGNS, strict=True):
        c[:, part] = sign * from_partials(c[:, part])
    return c


def nearly_cancelling(likelihood: Likelihood, count: int) -> Array:
    """Smaller models with almost the same factor put on both sides, at ``count`` frequencies.

    Such a pair of factors makes a narrow bump or dip in the spectrum. Wherever the data happen to
    have one, the likelihood has a peak, and these are the rivals that other starts miss.
    """
    orders, models = likelihood.orders, []
    w, p, q = likelihood.columns[0], orders.p, orders.q
    circles = [[1, -2 * np.cos(angle), 1] for angle in np.pi * (np.arange(count) + 0.5) / count]
    for degree, factors in enumerate([[[1, -1], [1, 1]], circles][: min(p, q)], 1):
        ar, ma = preliminary_pair(w, p - degree, q - degree)
        for factor, radii in product(factors, RADII):
            left, right = factor * np.power.outer(radii, np.arange(degree + 1))
            phi, theta = np.convolve(monic(-ar), left), np.convolve(monic(ma), right)
            models.append(np.concatenate([-phi[1:], theta[1:], np.zeros(orders.P + orders.Q)]))
    return np.array(models)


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
