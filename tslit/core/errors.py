"""For a model that is a rule for predicting, plus independent normal errors."""

from __future__ import annotations

import numpy as np

from tslit.core.checks import Array
from tslit.core.notices import warn


def error_variance(e: Array, size: float) -> float:
    """The mean squared error; for an exact fit to values as big as ``size``, that of rounding."""
    sigma2, rounding = float(np.mean(e**2)), (16 * np.finfo(float).eps * size) ** 2
    if sigma2 <= rounding:
        warn("The model fits x exactly, so its intervals, tests and likelihood mean nothing.")
    return max(sigma2, float(rounding))


def finite(values: Array, cause: str) -> Array:
    """``values``, unless a recursion or a curve has left the range of numbers."""
    if not np.isfinite(values).all():
        raise ValueError(f"The result is not finite: {cause}.")
    return values
