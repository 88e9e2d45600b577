r"""A short cut for long series: the innovations algorithm settles down.

Unless :math:`\theta(z)` has a root on the unit circle, the rows of the Cholesky factor converge
geometrically. Once they agree to rounding error, forward substitution is a filter with constant
coefficients, and the rest of the factor need not be computed.
"""

from __future__ import annotations

import numpy as np
from scipy.signal import lfilter

from tslit.core.checks import Array
from tslit.linear.banded import (
    cholesky_band,
    covariance_band,
    polynomial,
    solve_band,
    transformed,
    whiten,
)


def whiten_long(x: Array, ar: Array, ma: Array) -> tuple[Array, Array]:
    """As ``whiten``, for every row of ``x`` under every model in the rows of ``ar`` and ``ma``."""
    n, m = x.shape[-1], max(ar.shape[1], ma.shape[1])
    head = 8 * m + min(64 + n // 32, 2000)
    if m == 0 or n < 5 * head:
        return whiten(x[:, None], ar, ma)

    L = cholesky_band(covariance_band(ar, ma, head))
    limit = L[:, -m - 1]  # the last m rows are cut short by the end of the matrix
    settled = np.abs(L[:, -3 * m - 1 : -m] - limit[:, None]).max(axis=(1, 2)) <= 2e-15 * limit[:, 0]
    e = np.empty((len(x), len(ar), n))
    e[..., :head] = solve_band(L, transformed(x[:, None, :head], ar, m))
    logdet = 2 * (np.log(L[..., 0]).sum(axis=1) + (n - head) * np.log(limit[:, 0]))

    # From here on, limit(B) e = phi(B) x. The state is what the head passes on to that recursion.
    phi, theta = polynomial(-ar, 2 * m + 1), np.hstack([limit, np.zeros((len(ar), m))])
    back = np.arange(m, 0, -1)[:, None] + np.arange(m)
    state = x[:, None, None, head - m : head] @ phi[:, back]
    state -= e[:, :, None, head - m : head] @ theta[:, back]
    for i in np.flatnonzero(settled):
        zi = state[:, i, 0] / limit[i, 0]
        e[:, i, head:] = lfilter(phi[i, : m + 1], limit[i], x[:, head:], zi=zi)[0]
    if not settled.all():
        e[:, ~settled], logdet[~settled] = whiten(x[:, None], ar[~settled], ma[~settled])
    return e, logdet
