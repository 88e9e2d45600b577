"""Checks of the covariances from which predictors are computed."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import linalg

from tslit.core.checks import Array, as_array

MAX_MATRIX = 5_000  # rows of a dense covariance matrix: 200 MB
NEGLIGIBLE = 1e-12  # a share of the variance that may be rounding error alone


def as_acvf(gamma: ArrayLike, lag: int = 0, name: str = "gamma") -> Array:
    """Autocovariances from lag 0 up to ``lag`` at least."""
    gamma = as_array(gamma, name)
    if len(gamma) <= lag:
        raise ValueError(
            f"{name} must hold the autocovariances at lags 0 to {lag:,}, but has {len(gamma):,} "
            "values. Pass more lags, with zeros where the autocovariance vanishes."
        )
    if gamma[0] <= 0:
        raise ValueError(f"{name}[0] is the variance and must be positive, not {gamma[0]:g}.")
    return gamma


def as_times(times: ArrayLike, name: str) -> NDArray[np.int64]:
    """A list of whole numbers."""
    values = as_array(times, name)
    if np.any(values != np.round(values)) or np.any(np.abs(values) > 2**53):
        raise ValueError(f"{name} must hold whole numbers; count time in observations.")
    return values.astype(np.int64)


def as_covariance(kappa: ArrayLike) -> Array:
    """A symmetric matrix, given as such or as the autocovariances in its first row."""
    if np.asarray(kappa, dtype=object if isinstance(kappa, list | tuple) else None).ndim < 2:
        gamma = as_acvf(kappa, name="kappa")
        check_size(len(gamma))
        return linalg.toeplitz(gamma)
    kappa = as_array(kappa, "kappa", 2)
    if kappa.size == 0 or kappa.shape[0] != kappa.shape[1]:
        raise ValueError(f"kappa must be a square matrix, but has shape {kappa.shape}.")
    check_size(len(kappa))
    if np.abs(kappa - kappa.T).max() > 1e-10 * np.abs(kappa).max():
        raise ValueError("kappa must be symmetric, as every covariance matrix is.")
    if np.diag(kappa).min() <= 0:
        raise ValueError("The diagonal of kappa holds variances, which must be positive.")
    return kappa


def covariance_at(gamma: ArrayLike, times: NDArray[np.int64]) -> Array:
    """The covariance matrix of a stationary series at the given times."""
    check_size(len(times))
    matrix = as_acvf(gamma, int(np.ptp(times)))[np.abs(times[:, None] - times)]
    try:
        linalg.cholesky(matrix / matrix[0, 0] + 1e-9 * np.eye(len(times)))
    except linalg.LinAlgError:
        raise ValueError(
            "gamma is not an autocovariance function: it gives some combination of the values a "
            "negative variance. Use a model's autocovariances, or all lags of ts.acvf."
        ) from None
    return matrix


def check_size(n: int) -> None:
    """Refuse a covariance matrix that is too large to work with."""
    if n > MAX_MATRIX:
        raise ValueError(
            f"This needs the covariance matrix of {n:,} values, and {MAX_MATRIX:,} is the most "
            "it can hold. Pass a shorter stretch of the series, or fewer lags."
        )


def checked_mse(v: float, variance: float, n: int, *, last: bool) -> float:
    """The error ``v`` of the predictor from ``n`` values; only the ``last`` may be zero."""
    if v < -1e-8 * variance:
        raise ValueError(
            f"These are not the covariances of any series: the predictor of order {n} would have "
            "a negative mean squared error. Use a model's covariances, or those of ts.acvf."
        )
    if v <= NEGLIGIBLE * variance and not last:
        raise ValueError(
            f"The predictor of order {n} makes no error, so those of higher order are not "
            f"unique. Stop at lag {n}."
        )
    return max(v, 0.0)
