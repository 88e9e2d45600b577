"""Least squares that discounts the past, and the recursion that keeps it up to date."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.signal import lfilter

from tslit.core.checks import Array


def basis(t: Array, degree: int, frequencies: Array, growth: float) -> Array:
    """The rows f(t): powers of t, then a cosine and a sine of each frequency, times growth^t."""
    columns = [t**j for j in range(degree + 1)]
    for lam in frequencies:
        columns += [np.cos(lam * t), np.sin(lam * t)] if lam < np.pi else [np.cos(lam * t)]
    return np.column_stack(columns) * growth ** t[:, None]


def transition(degree: int, frequencies: Array, growth: float) -> Array:
    """The matrix A with f(t + 1) = A f(t)."""
    blocks = [linalg.pascal(degree + 1, "lower").astype(float)]
    for lam in frequencies:
        c, s = math.cos(lam), math.sin(lam)
        blocks.append([[c, -s], [s, c]] if lam < np.pi else [[-1.0]])
    return growth * linalg.block_diag(*blocks)


def eigenvalues(degree: int, frequencies: Array, growth: float) -> NDArray[np.complex128]:
    """Those of the transition matrix, exactly: a numerical routine splits repeated ones."""
    r = np.exp(1j * frequencies)
    return growth * np.concatenate([np.ones(degree + 1), r, r[frequencies < np.pi].conj()])


def gain(A: Array, f0: Array, discount: float) -> Array:
    """The vector M⁻¹ f(0), where M sums discount^j f(-j) f(-j)' over all j ≥ 0."""
    back = math.sqrt(discount) * np.linalg.inv(A)  # M = f0 f0' + back M back'
    M = linalg.solve_discrete_lyapunov(back, np.outer(f0, f0), "bilinear")
    size = np.sqrt(np.diag(M))  # equal scales keep the solution accurate
    return np.linalg.solve(M / np.outer(size, size), f0 / size) / size


def revise(x: Array, a: Array, A: Array, f0: Array, g: Array) -> Array:
    """The coefficients after each value: move the origin on, then correct them."""
    path = np.empty((len(x), len(a)))
    for t, x_t in enumerate(x):
        a = A.T @ a
        path[t] = a = a + g * (x_t - f0 @ a)
    return path


def cascade(x: Array, zeros: NDArray[np.complex128], poles: NDArray[np.complex128]) -> Array:
    """Apply the filters (1 - zero B) / (1 - pole B) in turn, along the last axis."""
    for zero, pole in zip(zeros, poles, strict=True):
        x = lfilter([1, -zero], [1, -pole], x)
    return x.real
