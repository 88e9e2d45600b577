"""Checks and square roots of the matrices of a state-space model."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg

from tslit.core.checks import Array, as_array
from tslit.core.labels import as_times


def as_term(value: Any, name: str, shape: tuple[int, ...], varying: bool = True) -> Array:
    """An array of the given ``shape`` or, if it may be ``varying``, one for each time."""
    try:
        ndim = np.ndim(value)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths.") from None
    if isinstance(value, pd.Series | pd.DataFrame):
        as_times(value.index, name)
    term = as_array(value, name, ndim)
    if ndim <= 1 and set(shape) == {1}:  # with one state, numbers stand for matrices
        term = term.reshape(shape if term.size == 1 else (-1, *shape))
    if not term.size or (term.shape != shape and not (varying and term.shape[1:] == shape)):
        wanted = f"have shape {shape}" if shape else "be a number"
        more = ", or hold one such entry for each time" if varying else ""
        raise ValueError(f"{name} must {wanted}{more}, but has shape {np.shape(value)}.")
    return term


def as_variance(value: Any, name: str, d: int, varying: bool = True) -> Array:
    """A covariance matrix of ``d`` states or, if it may be ``varying``, one for each time."""
    S = as_term(value, name, (d, d), varying)
    sd, C = _correlations(S)
    if np.abs(C - C.mT).max() > 1e-8:
        raise ValueError(f"{name} is a covariance matrix, so it must be symmetric.")
    if S[sd == 0].any() or np.linalg.eigvalsh(C).min() < -1e-8:
        raise ValueError(
            f"{name} must be non-negative definite, but it gives a state, or some combination of "
            "the states, a negative variance."
        )
    return (S + S.mT) / 2


def root(S: Array) -> Array:
    """A matrix A with AA' = S, for each S; singular ones and mixed units do no harm."""
    sd, C = _correlations(S)
    values, U = np.linalg.eigh(C)
    values[values < 1e-14] = 0
    return sd[..., None] * (U * np.sqrt(values)[..., None, :] @ U.mT)


def stationary_variance(G: Array, Q: Array) -> Array:
    """The solution of P = GPG' + Q.

    >>> stationary_variance(np.array([[0.5]]), np.array([[3.0]]))
    array([[4.]])
    """
    if G.ndim > 2 or Q.ndim > 2 or np.abs(np.linalg.eigvals(G)).max() > 1 - 1e-9:
        raise ValueError(
            "The state has no stationary law to start from: that needs constant G and Q, and "
            "every eigenvalue of G inside the unit circle. Give start_cov; make it large if "
            "nothing is known about the first state."
        )
    P = linalg.solve_discrete_lyapunov(G, Q)
    return (P + P.T) / 2


def _correlations(S: Array) -> tuple[Array, Array]:
    sd = np.sqrt(np.abs(np.diagonal(S, axis1=-2, axis2=-1)))
    unit = np.where(sd > 0, sd, 1.0)
    return sd, S / unit[..., None] / unit[..., None, :]
