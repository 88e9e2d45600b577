"""Where to cut sorted rows, so that separate regressions fit the pieces best.

The rows are ``[regressors, response]``. ``M[i]`` is the matrix of cross-products of the first ``i``
of them, so that the rows from ``a`` up to ``b`` have the matrix ``M[b] - M[a]``.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tslit.core.checks import Array

COARSE = 200  # the most cuts among which several thresholds are sought jointly


def running_products(rows: Array) -> Array:
    """The matrices ``M[0], ..., M[n]``."""
    return np.cumsum(np.insert(rows[:, :, None] * rows[:, None, :], 0, 0, axis=0), axis=0)


def piece_sse(M: Array, a: Any, b: Any) -> Array:
    """y'y - y'X (X'X)^-1 X'y for the rows from a up to b; either may be an array."""
    S = M[b] - M[a]
    XX, Xy, yy = S[..., :-1, :-1], S[..., :-1, -1:], S[..., -1, -1]
    XX = XX + 1e-12 * len(M) * np.eye(XX.shape[-1])  # a degenerate piece must not stop the search
    return yy - np.sum(Xy * np.linalg.solve(XX, Xy), axis=(-2, -1))


def best_cut(M: Array, a: int, b: int, allowed: NDArray[np.intp], least: int) -> int:
    """The best of the allowed cuts of the rows from a up to b, leaving ``least`` on each side."""
    cuts = allowed[(allowed >= a + least) & (allowed <= b - least)]
    return int(cuts[np.argmin(piece_sse(M, a, cuts) + piece_sse(M, cuts, b))])


def best_cuts(M: Array, allowed: NDArray[np.intp], k: int, least: int) -> list[int] | None:
    """The ends ``0, ..., n`` of the best ``k`` pieces, or None if the rows cannot be so cut.

    Two pieces are found exactly. So are more, by dynamic programming, if there are at most
    ``COARSE`` cuts to choose from; otherwise the best of a thinned set is refined cut by cut.
    """
    n = len(M) - 1
    allowed = allowed[(allowed >= least) & (allowed <= n - least)]
    if len(allowed) < k - 1:
        return None
    if k == 2:
        return [0, best_cut(M, 0, n, allowed, least), n]
    ends = _programme(M, np.r_[0, allowed[:: -(-len(allowed) // COARSE)], n], k, least)
    while ends is not None:
        before = list(ends)
        for j in range(1, k):
            ends[j] = best_cut(M, ends[j - 1], ends[j + 1], allowed, least)
        if total_sse(M, ends) >= total_sse(M, before):
            break
    return ends


def total_sse(M: Array, ends: list[int]) -> float:
    """The sum of squared residuals over all the pieces."""
    return float(piece_sse(M, ends[:-1], ends[1:]).sum())


def _programme(M: Array, grid: NDArray[np.intp], k: int, least: int) -> list[int] | None:
    cost = np.full((len(grid), len(grid)), np.inf)
    for i, a in enumerate(grid):
        far = grid >= a + least
        cost[i, far] = piece_sse(M, a, grid[far])
    best, previous = cost[0], []
    for _ in range(k - 1):
        totals = best[:, None] + cost
        previous.append(totals.argmin(axis=0))
        best = totals.min(axis=0)
    if np.isinf(best[-1]):
        return None
    path = [len(grid) - 1]
    for choice in reversed(previous):
        path.append(choice[path[-1]])
    return [0, *(int(grid[i]) for i in reversed(path))]
