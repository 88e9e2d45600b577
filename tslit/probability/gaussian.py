"""The multivariate normal distribution, and what observing a part of it does to the rest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from tslit.core.checks import MAX_DRAWS, Array, Rng, as_array, as_count, as_rng
from tslit.core.printing import number, table

EPS = np.finfo(float).eps


@dataclass(frozen=True, eq=False, repr=False, init=False)
class GaussianVector:
    r"""The normal distribution :math:`\mathcal{N}(\mu, \Sigma)` of a random vector.

    Parameters
    ----------
    mean : array of shape (d,)
        The mean :math:`\mu`.
    cov : array of shape (d, d)
        The covariance matrix :math:`\Sigma`: symmetric and non-negative definite. It may be
        singular.

    Examples
    --------
    >>> GaussianVector([0, 0], [[1, 0.6], [0.6, 1]]).condition({1: 2.0})
    Gaussian vector of dimension 1
         mean  s.d.
      0   1.2   0.8
    """

    mean: Array
    cov: Array

    def __init__(self, mean: ArrayLike, cov: ArrayLike) -> None:
        mu = as_array(mean, "mean")
        for name, value in [("mean", mu), ("cov", _as_covariance(cov, len(mu)))]:
            value.flags.writeable = False
            object.__setattr__(self, name, value)

    @property
    def sd(self) -> Array:
        """The standard deviation of each coordinate."""
        return np.sqrt(np.diag(self.cov))

    def logpdf(self, x: ArrayLike) -> Any:
        r"""The log density at the point ``x``, or at each row of ``x``.

        .. math:: -\tfrac12 \big(d \log 2\pi + \log\det\Sigma
                  + (x - \mu)^\top \Sigma^{-1} (x - \mu)\big)
        """
        d = len(self.mean)
        points = as_array(x, "x", 2 if np.ndim(x) > 1 else 1)
        if points.shape[-1] != d:
            raise ValueError(f"x must have {d} coordinates in each row, not {points.shape[-1]}.")
        L = _cholesky(self.cov, "cov is singular, so there is no density; drop a coordinate.")
        z = linalg.solve_triangular(L, (points - self.mean).T, lower=True)
        return -(d * np.log(2 * np.pi) + (z**2).sum(axis=0)) / 2 - np.log(np.diag(L)).sum()

    def simulate(self, n: int, rng: Rng = None) -> Array:
        """Draw ``n`` independent vectors, as the rows of an array."""
        d = len(self.mean)
        Z = as_rng(rng).standard_normal((as_count(n, "n", 1, MAX_DRAWS // d), d))
        return self.mean + Z @ _root(self.cov, self.sd).T

    def condition(self, observed: Mapping[int, float]) -> GaussianVector:
        r"""The law of the other coordinates, given the ``observed`` ones.

        .. math:: \mathcal{N}\big(\mu_1 + K (x_2 - \mu_2),\ \Sigma_{11} - K \Sigma_{21}\big),
                  \qquad K = \Sigma_{12} \Sigma_{22}^{-1}

        Parameters
        ----------
        observed : dict
            The value of each observed coordinate, by its position from 0.

        Returns
        -------
        GaussianVector
            The coordinates that were not observed, in their original order.
        """
        one, two, x_2 = _split(observed, len(self.mean))
        mu, S = self.mean, self.cov
        S_11, S_21, S_22 = S[one][:, one], S[two][:, one], S[two][:, two]
        K = _solve(S_22, S_21).T
        mean = mu[one] + K @ (x_2 - mu[two])
        cov = S_11 - K @ S_21
        return GaussianVector(mean, _mend_rounding(cov, self.sd[one]))

    def __repr__(self) -> str:
        d = len(self.mean)
        rows = [[str(i), number(self.mean[i]), number(sd)] for i, sd in enumerate(self.sd)]
        if d > 12:
            rows[6:-3] = [["...", "", ""]]
        return f"Gaussian vector of dimension {d}\n{table([['', 'mean', 's.d.'], *rows])}"


def _as_covariance(cov: Any, d: int) -> Array:
    S = as_array(cov, "cov", 2)
    if d == 0:
        raise ValueError("mean is empty; a Gaussian vector needs at least one coordinate.")
    if S.shape != (d, d):
        raise ValueError(f"cov must have shape {(d, d)} to match mean, not {S.shape}.")
    sd = np.sqrt(np.abs(np.diag(S)))
    R = _unit_free(S, sd)
    if np.abs(R - R.T).max() > 1e-8:
        raise ValueError("cov must be symmetric; check the entries on each side of the diagonal.")
    if S[sd == 0].any() or linalg.eigvalsh(R)[0] < -1e-8:
        raise ValueError(
            "cov must be non-negative definite, but it gives some combination of the coordinates "
            "a negative variance; check the variances, and that the correlations are compatible."
        )
    return (S + S.T) / 2


def _split(observed: Any, d: int) -> tuple[list[int], list[int], Array]:
    """The hidden positions, the observed positions and the observed values."""
    if not isinstance(observed, Mapping):
        raise ValueError("observed must map positions to values, such as {1: 2.5}.")
    two = [as_count(i, "A position", 0, d - 1, "positions count from 0") for i in observed]
    one = sorted(set(range(d)) - set(two))
    if not one:
        raise ValueError("Every coordinate is observed; leave out at least one.")
    return one, two, as_array(list(observed.values()), "observed")


def _unit_free(S: Array, sd: Array) -> Array:
    unit = np.where(sd > 0, sd, 1.0)
    return S / np.outer(unit, unit)


def _root(S: Array, sd: Array) -> Array:
    """A matrix A with AA' = S, computed in units of ``sd`` and free of eigenvectors' signs."""
    values, U = linalg.eigh(_unit_free(S, sd), driver="evd")
    values[values < 8 * len(S) * EPS * abs(values[-1])] = 0
    return sd[:, None] * (U * np.sqrt(values) @ U.T)


def _mend_rounding(S: Array, sd: Array) -> Array:
    """Remove the negative variances that subtracting numbers of size ``sd**2`` can leave."""
    A = _root(S, sd)
    return A @ A.T


def _cholesky(S: Array, complaint: str) -> Array:
    try:
        L = linalg.cholesky(S, lower=True)
    except linalg.LinAlgError:
        raise ValueError(complaint) from None
    if (np.diag(L) ** 2 < 8 * len(S) * EPS * np.diag(S)).any():
        raise ValueError(complaint)
    return L


def _solve(S_22: Array, S_21: Array) -> Array:
    if not len(S_22):
        return S_21
    complaint = "An observed coordinate is constant, or is fixed by the others; leave it out."
    return linalg.cho_solve((_cholesky(S_22, complaint), True), S_21)
