r"""The Gaussian likelihood of a regression with ARMA errors, as a sum of squares.

Given the ARMA coefficients, the best regression coefficients and the best :math:`\sigma^2` have
closed forms. What is left to search over is a function of the ARMA coefficients alone.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy.linalg import LinAlgError
from scipy.signal import lfilter

from tslit.arima.coordinates import Coordinates
from tslit.arima.orders import Orders
from tslit.arima.steady import whiten_long
from tslit.core.checks import Array
from tslit.linear.banded import polynomial, transformed
from tslit.linear.gaps import Gaps, whiten_with_gaps

BATCH = 250_000  # the numbers in the band matrices of one batch of models: 2 MB


class Profile(NamedTuple):
    """What is known of each of several models once its ARMA coefficients are given."""

    loglik: Array  # maximised over beta and sigma2
    beta: Array
    sigma2: Array
    residuals: Array
    gram: Array  # X'X for the whitened regressors


def conditional_residuals(x: Array, ar: Array, ma: Array) -> Array:
    r"""The noise from time :math:`p + 1` on, if the noise before then was zero.

    .. math:: z_t = x_t - \sum_{j=1}^p \phi_j x_{t-j} - \sum_{j=1}^q \theta_j z_{t-j}

    >>> conditional_residuals(np.array([1.0, 2.0, 0.0]), np.array([0.5]), np.array([0.2]))
    array([ 1.5, -1.3])
    """
    p, q = len(ar), len(ma)
    return lfilter([1], polynomial(ma, q + 2), transformed(x, ar, p)[..., p:])


def concentrate(e: Array, logdet: Array, n: int) -> Profile:
    r"""Maximise the likelihood over the regression coefficients and the noise variance.

    ``e[0]`` holds the scaled innovations of the series and ``e[1:]`` those of the regressors, one
    row for each model. Least squares on these is generalised least squares on the data. With
    :math:`S` the sum of squares that remains, :math:`\hat\sigma^2 = S / n` and

    .. math:: -2\ell = n \log(2\pi S / n) + \sum_t \log r_{t-1} + n .
    """
    residuals, X = e[0], e[1:].swapaxes(0, 1)
    gram, beta = X @ X.mT, np.empty(X.shape[:2])
    if X.size:
        beta = np.linalg.solve(gram, X @ residuals[..., None])[..., 0]
        residuals = residuals - (beta[:, None] @ X)[:, 0]
    sigma2 = np.vecdot(residuals, residuals) / n
    loglik = -(n * np.log(2 * np.pi * np.e * sigma2) + logdet) / 2
    return Profile(loglik, beta, sigma2, residuals, gram)


class Likelihood:
    """The profile likelihood of one model, to be evaluated at many points at once.

    The first row of ``columns`` is the differenced series, and the others are its regressors.
    """

    def __init__(
        self,
        columns: Array,
        orders: Orders,
        gaps: Gaps | None = None,
        fixed: Mapping[str, float] | None = None,
        exact: bool = True,
    ) -> None:
        self.columns, self.orders, self.gaps, self.exact = columns, orders, gaps, exact
        self.coordinates = Coordinates(orders, fixed or {}, exact)
        length, width = columns.shape[1], max(orders.degrees) + 1
        self.terms = len(gaps.observed) if gaps else length - (0 if exact else orders.degrees[0])
        self.n = length - len(gaps.times) if gaps else self.terms
        self.batch = max(1, BATCH // ((length + 4 * width) * (width + len(columns))))

    def __call__(self, u: Array) -> Profile:
        """The profile at each row of ``u``; its ``loglik`` is -inf for an impossible model."""
        return self.at(self.coordinates.coefficients(u))

    @np.errstate(all="ignore")
    def at(self, coefficients: Array) -> Profile:
        """The same, for rows of coefficients."""
        count, coordinates = len(coefficients), self.coordinates
        allowed = not coordinates.constrained or coordinates.allowed(coefficients).all()
        if allowed and count <= self.batch:
            try:
                return concentrate(*self.innovations(coefficients), self.n)
            except LinAlgError:
                pass
        if count == 1:
            k = len(self.columns) - 1
            shapes = [(1, k), (1,), (1, self.terms), (1, k, k)]
            return Profile(np.array([-np.inf]), *(np.full(shape, np.nan) for shape in shapes))
        # One impossible model spoils its batch, so halve the batch until it stands alone.
        size = self.batch if count > self.batch else (count + 1) // 2
        pieces = [self.at(coefficients[i : i + size]) for i in range(0, count, size)]
        return Profile(*map(np.concatenate, zip(*pieces, strict=True)))

    def values(self, u: Array) -> Array:
        """The log-likelihoods alone, in little memory however many there are."""
        return self.without_residuals(u)[0]

    def without_residuals(self, u: Array) -> tuple[Array, ...]:
        """``loglik``, ``beta``, ``sigma2`` and ``gram``, with one batch in memory at a time."""
        if len(u) > self.batch:
            batches = (u[i : i + self.batch] for i in range(0, len(u), self.batch))
            pieces = map(self.without_residuals, batches)
            return tuple(map(np.concatenate, zip(*pieces, strict=True)))
        loglik, beta, sigma2, _, gram = self(u)
        return loglik, beta, sigma2, gram

    def innovations(self, coefficients: Array) -> tuple[Array, Array]:
        """The scaled innovations by column, model and time, and each model's log-determinant."""
        ar, ma = self.orders.multiply_out(coefficients)
        if not self.exact:
            e = [conditional_residuals(self.columns, *pair) for pair in zip(ar, ma, strict=True)]
            return np.stack(e, axis=1), np.zeros(len(ar))
        if self.gaps:
            return whiten_with_gaps(self.columns[:, None], ar, ma, self.gaps)
        return whiten_long(self.columns, ar, ma)
