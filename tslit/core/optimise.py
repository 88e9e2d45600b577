"""Maximise a log-likelihood, and differentiate it numerically.

Everything here expects parameters of order one: standardise the data first, and convert the
estimates back afterwards. That is what makes a fit independent of the user's units.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from tslit.core.checks import Array

Bounds = Sequence[tuple[float | None, float | None]]


class Maximum(NamedTuple):
    point: Array
    value: float
    converged: bool


def maximise(
    f: Callable[[Array], Any],
    starts: Iterable[ArrayLike],
    bounds: Bounds | None = None,
    *,
    gradient: bool = False,
    runs: int = 1,
    step: float = 1e-8,
) -> Maximum:
    """Run L-BFGS-B from the ``runs`` highest of ``starts``, and keep the best maximum.

    With ``gradient``, ``f`` returns its value and its gradient. It may return a value that is
    not finite where the parameters are impossible. Without it, ``step`` is that of the finite
    differences: about the square root of the rounding error in ``f``.
    """

    def value_at(point: Array) -> float:
        value = f(point)[0] if gradient else f(point)
        return float(value) if np.isfinite(value) else -np.inf

    def search(start: Array, base: float) -> Maximum:
        size = max(abs(base), 1.0)

        def loss(point: Array) -> Any:
            value, grad = f(point) if gradient else (f(point), 0.0)
            if not (np.isfinite(value) and np.isfinite(grad).all()):
                # A finite penalty makes the line search step back; infinity would stop it.
                value, grad = base - size, np.zeros_like(point)
            return (-value / size, -grad / size) if gradient else -value / size

        options = {"ftol": 1e-13, "gtol": 1e-8, "maxiter": 500, "eps": step}
        end = optimize.minimize(
            loss, start, jac=gradient or None, method="L-BFGS-B", bounds=bounds, options=options
        )
        # Rounding can stall the line search at the maximum. There the gradient is zero, or else
        # it points out through a bound.
        left = np.abs(np.fmin(np.fmax(end.x - end.jac, low), high) - end.x).max()
        return Maximum(end.x, -end.fun * size, bool(end.success or left < 1e-4))

    low, high = np.array(bounds or [(None, None)], dtype=float).T  # None becomes NaN
    with np.errstate(all="ignore"):
        points = [np.asarray(start, dtype=float) for start in starts]
        ranked = sorted(((value_at(p), p) for p in points), key=lambda pair: -pair[0])
        ends = [search(p, base) for base, p in ranked[:runs] if np.isfinite(base)]
    if not ends:
        raise ValueError("The likelihood is not finite at any start; try a simpler model.")
    return max(ends, key=lambda end: end.value)


def jacobian(f: Callable[[Array], Any], point: Array, step: float = 1e-6) -> Array:
    """Central differences of ``f``, with one column for each coordinate of ``point``."""
    steps = np.diag(step * np.maximum(np.abs(point), 0.1))
    return np.stack([(f(point + e) - f(point - e)) / (2 * e.sum()) for e in steps], axis=-1)


def hessian(f: Callable[[Array], float], point: Array, step: float = 1e-4) -> Array:
    """The second derivatives of ``f``, by central differences."""
    h = step * np.maximum(np.abs(point), 0.1)
    e, centre = np.diag(h), f(point)

    def second(v: Array) -> float:  # v'Hv
        return f(point + v) - 2 * centre + f(point - v)

    H = np.diag([second(v) for v in e])
    for i, j in zip(*np.triu_indices(len(point), 1), strict=True):
        H[i, j] = H[j, i] = (second(e[i] + e[j]) - H[i, i] - H[j, j]) / 2
    return H / np.outer(h, h)
