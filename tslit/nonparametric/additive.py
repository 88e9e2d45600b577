"""A sum of smooth functions, one of each predictor."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array
from tslit.core.regression import least_squares
from tslit.nonparametric.regression import KernelRegression, kernel_regression

GRID = 201  # each function is computed at this many quantiles, and is linear between them


@dataclass(frozen=True, eq=False)
class Additive:
    """``constant`` plus, for each predictor, a function given by its values at knots."""

    constant: float
    knots: Array
    heights: Array
    smoothers: tuple[KernelRegression, ...]
    converged: bool

    def __call__(self, at: ArrayLike) -> Array:
        parts = map(np.interp, np.transpose(at), self.knots, self.heights)
        return self.constant + np.sum(list(parts), axis=0)


def backfit(X: Array, y: Array, bandwidth: float | str, kernel: str, degree: int) -> Additive:
    """Smooth, against each predictor in turn, what the others leave unexplained."""
    constant, centred = y.mean(), X - X.mean(axis=0)
    knots = np.quantile(X, np.linspace(0, 1, GRID), axis=0).T
    parts = (centred * least_squares(centred, y - constant, "The lags").coef).T
    heights, widths = np.empty_like(knots), [bandwidth] * len(parts)
    for cycle in range(200):
        before, smoothers = parts.copy(), []
        for i, x in enumerate(X.T):
            rest = y - constant - parts.sum(axis=0) + parts[i]
            width = bandwidth if cycle < 2 else widths[i]  # settled after two cycles
            m = kernel_regression(x, rest, bandwidth=width, kernel=kernel, degree=degree)
            heights[i], widths[i] = m(knots[i]), m.bandwidth
            heights[i] -= np.interp(x, knots[i], heights[i]).mean()
            parts[i] = np.interp(x, knots[i], heights[i])
            smoothers.append(m)
        converged = bool(cycle and np.abs(parts - before).max() < 1e-4 * y.std())
        if converged:
            break
    return Additive(float(constant), knots, heights, tuple(smoothers), converged)
