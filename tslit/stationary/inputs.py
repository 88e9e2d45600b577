"""Checks of the inputs that several of this package's functions share."""

from __future__ import annotations

from typing import Any

import numpy as np

from tslit.core.checks import Array, as_array
from tslit.core.fit import Fit, require_one_series
from tslit.core.series import SeriesLike, as_series


def as_tested(x: SeriesLike | Fit, purpose: str, min_length: int) -> Array:
    """The values that a test for noise examines: a series, or the residuals of a fit.

    A fit to data with gaps has residuals with gaps. They are closed up, since what is left of
    noise is still noise.
    """
    name = "x"
    if isinstance(x, Fit):
        require_one_series(x)
        residuals = np.asarray(x.residuals, dtype=float)
        x, name = residuals[~np.isnan(residuals)], "The series of residuals"
    return as_series(x, name, min_length=min_length, purpose=purpose, varying=True).values


def null_hypothesis(x: SeriesLike | Fit, fitted: int = 0) -> str:
    """The null hypothesis of a test for noise, in words."""
    if isinstance(x, Fit) or fitted:
        return "the model is right, and its errors are iid noise"
    return "the series is iid noise"


def as_autocovariances(value: Any, name: str) -> Array:
    """Autocovariances or autocorrelations from lag 0, where the largest must be."""
    gamma = as_array(value, name)
    if len(gamma) == 0 or gamma[0] <= 0 or np.abs(gamma).max() > gamma[0] * (1 + 1e-12):
        raise ValueError(
            f"{name} must start at lag 0, with a positive value that no later one exceeds in size."
        )
    return gamma
