r"""The Kalman filter and smoother, on arrays whose first axis is time.

.. math:: S_t = G_t S_{t-1} + V_t, \qquad X_t = \mu_t + H_t^\top S_t + W_t

The noises have variances :math:`Q_t` and :math:`R_t`. The filter is given the data less
:math:`\mu_t`, with NaN where a value is missing.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from tslit.core.checks import Array
from tslit.linear.banded import cholesky_band, solve_band


class System(NamedTuple):
    """The terms of the two equations, with one row for each time."""

    G: Array
    H: Array
    Q: Array
    R: Array


class Filtered(NamedTuple):
    """What the filter knows at each time."""

    s: Array  # the mean of the state, given the values so far
    P: Array  # its covariance matrix
    K: Array  # the gain; zero at a gap
    u: Array  # the innovation; NaN at a gap
    F: Array  # its variance


def kalman_filter(x: Array, system: System, s: Array, P: Array) -> Filtered:
    """Predict and update at each time, from a first state of mean s and variance P.

    >>> one = np.ones((3, 1, 1))  # a constant, of which we know next to nothing
    >>> constant = System(one, one[:, 0], 0 * one, np.ones(3))
    >>> kalman_filter(np.array([2.0, 4, 9]), constant, np.zeros(1), 1e12 * one[0]).s.ravel()
    array([2., 3., 5.])
    """
    I, steps = np.eye(len(s)), []
    for t, (G, H, Q, R) in enumerate(zip(*system, strict=True)):
        if t > 0:  # predict
            s, P = G.dot(s), G.dot(P).dot(G.T) + Q
        PH, K = P.dot(H), np.zeros(len(s))
        u, F = x[t] - H.dot(s), H.dot(PH) + R
        if not math.isnan(u):  # update
            K = PH / F
            s = s + K * u
            A = I - K[:, None] * H
            P = A.dot(P).dot(A.T) + K[:, None] * (R * K)
        steps.append((s, P, K, u, F))
    return Filtered(*map(np.array, zip(*steps, strict=True)))


def kalman_smoother(system: System, run: Filtered) -> tuple[Array, Array]:
    """The mean and variance of each state given all the data, by one pass backwards."""
    s, P, K, u, F = run
    n, d = s.shape
    r, N, I = np.zeros((n, d)), np.zeros((n, d, d)), np.eye(d)
    for t in range(n - 1, 0, -1):
        G, H = system.G[t], system.H[t]
        L = (I - K[t][:, None] * H).dot(G)
        r[t - 1], N[t - 1] = L.T.dot(r[t]), L.T.dot(N[t]).dot(L)
        if not math.isnan(u[t]):
            c = G.T.dot(H)
            r[t - 1] += c * (u[t] / F[t])
            N[t - 1] += c[:, None] * (c / F[t])
    return s + np.einsum("tij,tj->ti", P, r), P - P @ N @ P


def scalar_innovations(w: Array, variance: Array, covariance: Array | float) -> tuple[Array, Array]:
    r"""The filter's :math:`u_t / \sqrt{F_t}` and :math:`\sqrt{F_t}` for one state, with no loop.

    With one state, :math:`w_t = x_t - G_t x_{t-1}` has the same innovations as the series, and is
    correlated with its neighbours only. They come from the Cholesky factor of the tridiagonal
    matrix that has ``variance`` on its diagonal and ``covariance`` beside it.

    >>> scalar_innovations(np.array([2.0, 3.0]), np.array([4.0, 5.0]), -2.0)
    (array([1., 2.]), array([2., 2.]))
    """
    band = np.zeros((len(w), 2))
    band[:, 0], band[:-1, 1] = variance, covariance
    L = cholesky_band(band)
    return solve_band(L, w), L[:, 0]


def log_densities(z: Array, sd: Array) -> Array:
    """The terms of the log-likelihood, from the standardised innovations and their scales."""
    return -(math.log(2 * math.pi) + z * z) / 2 - np.log(sd)
