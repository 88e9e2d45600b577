"""Quasi-Newton steps for a likelihood that is a sum of terms, with an interior maximum."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tslit.core.checks import Array
from tslit.core.optimise import Maximum


def ascend(
    f: Callable[[Array], tuple[float, Array]], u: Array, scores: Array, bounds: Array
) -> Maximum | None:
    """Maximise by BFGS from ``u``, or return None if a bound or a bad shape is in the way.

    ``f`` gives the log-likelihood and its gradient, and ``scores`` the gradients of its terms at
    ``u``. Their outer products approximate the Hessian, so even the first step follows the
    ridge that a general optimiser spends half of its steps in finding.
    """
    try:
        inverse = np.linalg.inv(scores.T @ scores)
    except np.linalg.LinAlgError:
        return None
    (value, grad), (low, high), halvings = f(u), bounds.T, 0
    for _ in range(60):
        step = inverse @ grad
        gain = grad @ step  # twice what is left, were the likelihood quadratic
        if 0 <= gain < 1e-11:
            return Maximum(u, value, True)
        while gain > 0 and halvings < 12:
            point = u + step
            if ((low < point) & (point < high)).all():
                new_value, new_grad = f(point)
                if new_value >= value - 1e-13 * abs(value):  # false for NaN
                    break
            step, halvings = step / 2, halvings + 1
        else:
            return None
        change = grad - new_grad
        if (curvature := change @ step) > 0:
            V = np.eye(len(u)) - np.outer(step, change) / curvature
            inverse = V @ inverse @ V.T + np.outer(step, step) / curvature
        u, value, grad = point, new_value, new_grad
    return None
