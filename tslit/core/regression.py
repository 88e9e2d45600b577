"""Linear least squares."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tslit.core.checks import Array


@dataclass(frozen=True, eq=False)
class LeastSquares:
    """A solved regression. ``unscaled_cov`` is the inverse of X'X."""

    coef: Array
    residuals: Array
    unscaled_cov: Array

    @property
    def sse(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def df(self) -> int:
        return len(self.residuals) - len(self.coef)

    @property
    def cov(self) -> Array:
        return self.sse / self.df * self.unscaled_cov

    @property
    def se(self) -> Array:
        return np.sqrt(np.diag(self.cov))


def least_squares(X: Array, y: Array, what: str = "The regressors") -> LeastSquares:
    r"""Minimise :math:`\|y - X\beta\|^2` through the factorisation :math:`X = QR`.

    Columns are scaled to length one first, so their units do not matter. A level far above the
    variation does: centre such data beforehand. ``what`` names the columns in an error.
    """
    n, k = X.shape
    if n < k:
        raise ValueError(f"{what} have {k} coefficients, too many for {n} observations.")
    if k == 0:
        return LeastSquares(np.empty(0), y.copy(), np.empty((0, 0)))
    length = np.linalg.norm(X, axis=0)
    length[length == 0] = 1
    Q, R = linalg.qr(X / length, mode="economic", check_finite=False)
    if np.abs(np.diag(R)).min() < 1e-11:
        raise ValueError(f"{what} are linearly dependent; use fewer terms.")
    root = linalg.solve_triangular(R, np.eye(k), check_finite=False) / length[:, None]
    projection = Q.T @ y
    return LeastSquares(root @ projection, y - Q @ projection, root @ root.T)


def lag_matrix(x: Array, p: int) -> Array:
    """Rows ``x[t-1], ..., x[t-p]`` for ``t = p, ..., n-1``: the regressors for ``x[p:]``.

    >>> lag_matrix(np.arange(4.0), 2)
    array([[1., 0.],
           [2., 1.]])
    """
    return np.lib.stride_tricks.sliding_window_view(x, p + 1)[:, :-1][:, ::-1]


def centred_least_squares(X: Array, y: Array) -> tuple[Array, Array, Array]:
    """Coefficients, residuals and (X'X)⁻¹, where the first column of X is the constant.

    Centring keeps the digits that a large level would take.
    """
    centre = np.append(0, X[:, 1:].mean(axis=0))
    fit = least_squares(X - centre, y - y.mean(), "The constant, the trend and the regressors")
    back = np.eye(len(centre))
    back[0] -= centre
    beta = back @ fit.coef
    beta[0] += y.mean()
    return beta, fit.residuals, back @ fit.unscaled_cov @ back.T


def normal_loglik(e: Array, sigma2: Array | float) -> float:
    """The log-density of independent normal errors, with one variance or one each."""
    return -0.5 * float(np.sum(np.log(2 * np.pi * sigma2) + e**2 / sigma2))


def is_combination(w: Array, columns: list[Array], constant: bool) -> bool:
    """Whether ``w`` is a linear combination of ``columns``, and of a constant if one is allowed."""
    X = np.column_stack([*columns, w])
    if constant and len(X):
        X -= X.mean(axis=0)
    X /= np.abs(X).max(axis=0, initial=np.finfo(float).tiny)
    residuals = X[:, -1] - X[:, :-1] @ np.linalg.lstsq(X[:, :-1], X[:, -1])[0]
    return bool((np.abs(residuals) < 1e-6).all())
