r"""The least sum of squares of a bilinear model, found by continuation.

Given the data, the noise solves Az = e, where A is a banded triangular matrix and e is what the
autoregression leaves. A run of large values makes A⁻¹ huge. The sum of squares then has many local
minima, and the least may be too narrow to find from any fixed set of starts.

So let the equation hold only up to an error of variance λσ². Then e has the covariance matrix
σ²(AA' + λI), whose inverse is bounded, and its Gaussian likelihood is smooth. The search follows
the maximum of this relaxed likelihood as λ falls. At λ = 0 it is the model's own, as det A = 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg.lapack import dpbtrf, dtbtrs
from scipy.optimize import leastsq

from tslit.core.checks import Array
from tslit.core.optimise import Maximum
from tslit.core.regression import lag_matrix, least_squares
from tslit.nonlinear.bilinear import recover_noise, solve_recursion

Terms = Sequence[tuple[int, int]]

SCHEDULES = ([1, 0.1, 1e-2, 1e-4, 1e-6, 1e-9, 1e-12], [1e-2, 1e-3, 1e-5, 1e-7, 1e-10])  # of λ
SLIGHT = 1e-3  # up to this λ, relaxing hardly changes a likelihood that is smooth already


class Problem:
    """The residuals of the standardised series ``y``, as a function of the coefficients."""

    def __init__(self, y: Array, p: int, q: int, terms: Terms, r: int, s: int) -> None:
        self.y, self.p, self.q, self.s, self.lags = y, p, q, s, lag_matrix(y, r)
        self.i, self.j = np.transpose(terms) - 1
        X = np.column_stack([np.ones(len(y) - r), self.lags[:, :p]])
        self.linear = least_squares(X, y[r:], "The lags of x")
        if self.linear.sse < 1e-20 * len(X):
            raise ValueError("A linear recursion fits x exactly, so there is no noise to model.")

    def unpack(self, point: Array) -> tuple[Any, ...]:
        p, q, r, s = self.p, self.q, self.lags.shape[1], self.s
        phi, theta, beta = np.zeros(r), np.zeros(s), np.zeros((r, s))
        phi[:p], theta[:q] = point[1 : 1 + p], point[1 + p : 1 + p + q]
        beta[self.i, self.j] = point[1 + p + q :]
        return point[0], phi, theta, beta

    def regressors(self, z: Array) -> Array:
        Y, Z = self.lags, lag_matrix(np.r_[np.zeros(self.s), z], self.s)
        products = Y[:, self.i] * Z[:, self.j]
        return np.column_stack([np.ones(len(z)), Y[:, : self.p], Z[:, : self.q], products])

    def residuals(self, point: Array) -> Array:
        return recover_noise(self.y, *self.unpack(point))

    def jacobian(self, point: Array) -> Array:
        """The derivatives of the residuals, which obey the same recursion."""
        _, _, theta, beta = self.unpack(point)
        return -solve_recursion(theta + self.lags @ beta, self.regressors(self.residuals(point)))

    def relaxed(self, lam: float, point: Array) -> Array:
        """Residuals whose sum of squares is least where the relaxed likelihood is greatest.

        With LL' = AA' + λI, they are L⁻¹e times the geometric mean of the diagonal of L.
        """
        (c, phi, theta, beta), n, s = self.unpack(point), len(self.lags), self.s
        A = np.ones((s + 1, n))  # A[j, t] multiplies z[t - j] in equation t
        A[1:] = (theta + self.lags @ beta).T
        A[:, : s + 1] = np.triu(A[:, : s + 1])
        bands = np.zeros_like(A)
        for k in range(s + 1):
            bands[k, : n - k] = np.einsum("jt,jt->t", A[k:, k:], A[: s + 1 - k, : n - k])
        bands[0] += lam
        L, failed = dpbtrf(bands, lower=True)
        if failed:
            return np.full(n, np.inf)
        errors = dtbtrs(L, self.y[-n:] - c - self.lags @ phi, uplo="L")[0]
        return errors * np.exp(np.log(L[0]).sum() / n)

    def forgets(self, point: Array) -> bool:
        """Whether an error of 1 in the first residual has shrunk by the end of the series."""
        _, _, theta, beta = self.unpack(point)
        errors = solve_recursion(theta + self.lags @ beta, np.eye(1, len(self.lags))[0])
        return bool(np.all(np.abs(errors[-self.s :]) < 1))

    def starts(self) -> list[Array]:
        """The linear fit, and steps from it to and past a regression on its residuals."""
        X, target = self.regressors(self.linear.residuals), self.y[-len(self.lags) :]
        near = np.r_[self.linear.coef, np.zeros(X.shape[1] - self.p - 1)]
        weight = 1 / (1 + np.sum(X[:, -len(self.i) :] ** 2, axis=1))  # a few products are huge
        far = np.linalg.lstsq(X * weight[:, None], target * weight)[0]
        return [near + share * (far - near) for share in np.arange(0, 2.1, 0.25)]


def search(problem: Problem) -> Maximum:
    """The best of a direct search and two continuations.

    It has not converged if a slightly relaxed likelihood rose much higher, since the sum of
    squares is then too ragged to rule out a lower minimum. The margin is wider for a maximum that
    two of the searches found.
    """
    exact = partial(minimise_squares, problem.residuals, jacobian=problem.jacobian, tolerance=1e-14)
    with np.errstate(all="ignore"):
        starts = problem.starts()
        ends, ceiling = [exact(starts)], -np.inf
        for schedule in SCHEDULES:
            path: list[Array] = []
            for lam in schedule:
                top = minimise_squares(partial(problem.relaxed, lam), path[-1:] or starts)
                path.append(top.point)
                ceiling = max(ceiling, top.value) if lam <= SLIGHT else ceiling
                if abs(profile(problem.residuals(top.point)) - top.value) < 0.01:
                    break  # λ has ceased to matter
            ends.append(exact(path))
    best = max(ends, key=lambda end: end.value + 1e-6 * end.converged)
    margin = 20 if sum(end.value > best.value - 0.01 for end in ends) > 1 else 3
    return best._replace(converged=best.converged and best.value > ceiling - margin)


def minimise_squares(
    f: Callable[[Array], Array],
    starts: Sequence[Array],
    jacobian: Callable[[Array], Array] | None = None,
    tolerance: float = 1e-6,
) -> Maximum:
    """Levenberg-Marquardt steps for the residuals ``f``, from the best of ``starts``."""
    start = max(starts, key=lambda point: profile(f(point)))
    if profile(f(start)) == -np.inf:
        return Maximum(start, -np.inf, False)
    origin = start - 1  # MINPACK's differences are relative, and fail for a coordinate near 0
    end, *_, status = leastsq(
        lambda v: np.fmin(np.fmax(f(origin + v), -1e100), 1e100),
        np.ones(len(start)),
        Dfun=jacobian and (lambda v: jacobian(origin + v)),
        full_output=True,
        ftol=tolerance,
        xtol=1e-15,
        maxfev=2000 if jacobian else 40 * len(start),
    )
    point = origin + end
    return Maximum(point, profile(f(point)), status != 5)  # 5: out of steps


def profile(z: Array) -> float:
    """The log-likelihood of the residuals ``z`` at the best variance, less a constant."""
    value = -len(z) / 2 * np.log(z @ z)
    return float(value) if np.isfinite(value) else -np.inf
