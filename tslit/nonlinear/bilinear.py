"""The bilinear model: an ARMA process with products of past values and past noise."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg.lapack import dtbtrs

from tslit.core.checks import (
    Array,
    Rng,
    as_array,
    as_coefficients,
    as_futures,
    as_number,
    as_positive,
    as_rng,
)
from tslit.core.model import OneStep, from_errors
from tslit.core.regression import lag_matrix, normal_loglik
from tslit.core.results import Forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.nonlinear.explosion import PATHS, MayExplode, doubt_forecast
from tslit.nonlinear.simulation import (
    BURN_IN,
    as_draws,
    as_length,
    finite,
    forecast_with_normal_start,
)


@dataclass(frozen=True, kw_only=True)
class Bilinear(MayExplode):
    r"""A bilinear process with normal noise. With :math:`Y_t = X_t - \mathtt{centre}`,

    .. math::
        Y_t = c + \sum_i \phi_i Y_{t-i} + \sum_j \theta_j Z_{t-j}
        + \sum_{i,j} \beta_{ij} Y_{t-i} Z_{t-j} + Z_t.

    Parameters
    ----------
    beta : list of lists
        ``beta[i - 1][j - 1]`` is :math:`\beta_{ij}`.
    ar, ma : list
        The coefficients :math:`\phi_i` and :math:`\theta_j`.
    intercept, sigma2 : float
        The constant :math:`c`, and the variance of the noise.
    centre : float
        The level from which the series is measured. The products depend on it.

    Examples
    --------
    >>> Bilinear(beta=[[0.5]]).residuals([0.0, 2.0, 3.0])
    array([2., 1.])
    """

    beta: Sequence[Sequence[float]]
    ar: Sequence[float] = ()
    ma: Sequence[float] = ()
    intercept: float = 0.0
    sigma2: float = 1.0
    centre: float = 0.0

    _simulates = True

    def __post_init__(self) -> None:
        beta = as_array(self.beta, "beta (rows of equal length)", 2)
        if not beta.size:
            raise ValueError("beta needs at least one coefficient, as in [[0.4]].")
        clean = {
            "beta": tuple(map(tuple, beta.tolist())),
            "ar": as_coefficients(self.ar, "ar"),
            "ma": as_coefficients(self.ma, "ma"),
            "intercept": as_number(self.intercept, "intercept"),
            "sigma2": as_positive(self.sigma2, "sigma2"),
            "centre": as_number(self.centre, "centre"),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def _padded(self) -> tuple[Array, Array, Array]:
        """phi, theta and beta, filled up with zeros to the sizes r, s and r by s."""
        rows, columns = len(self.beta), len(self.beta[0])
        beta = np.zeros((max(rows, len(self.ar)), max(columns, len(self.ma))))
        phi, theta = np.zeros(beta.shape[0]), np.zeros(beta.shape[1])
        beta[:rows, :columns] = self.beta
        phi[: len(self.ar)], theta[: len(self.ma)] = self.ar, self.ma
        return phi, theta, beta

    def _run(self, past: Array, noise: Array, future: Array) -> Array:
        """Continue the centred ``past`` and its ``noise``, once for each row of ``future``."""
        phi, theta, beta = self._padded()
        (r, s), (paths, steps) = beta.shape, future.shape
        y, z = np.empty((r + steps, paths)), np.empty((s + steps, paths))
        y[:r], z[:s] = past[-r:, None], np.r_[np.zeros(s), noise][-s:, None]
        z[s:] = math.sqrt(self.sigma2) * future.T
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(steps):
                Y, Z = y[t : t + r][::-1], z[t : t + s][::-1]
                products = (Y * (beta @ Z)).sum(axis=0)
                y[t + r] = self.intercept + phi @ Y + theta @ Z + products + z[t + s]
        return self.centre + finite(y[r:].T)

    def _trial(self, x: Array, steps: int) -> Array:
        return self.simulate_ahead(x, steps, 0, paths=PATHS)

    def _recover(self, x: SeriesLike) -> tuple[Observed, Array, Array]:
        phi, theta, beta = self._padded()
        series = as_series(x, min_length=len(phi) + 1, purpose="this model")
        y = series.values - self.centre
        z = recover_noise(y, self.intercept, phi, theta, beta)
        if not np.all(np.abs(z) < 1e150):
            raise ValueError(
                "The noise cannot be recovered: the model is not invertible on these data. Use "
                "smaller values in ma and beta."
            )
        return series, y, z

    def _one_step(self, x: Array) -> OneStep:
        return from_errors(x, self._recover(x)[2], math.sqrt(self.sigma2))

    def residuals(self, x: SeriesLike) -> Dated:
        """The noise that would have produced ``x``, if there was none before it."""
        series, _, z = self._recover(x)
        return series.dated(z)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or ``(paths, n)`` of them, after a run-in of 300 steps."""
        future = as_rng(rng).standard_normal(as_draws(BURN_IN + as_length(n), paths))
        x = self._run(np.zeros_like(self._padded()[0]), np.empty(0), future)[:, BURN_IN:]
        return x[0] if paths is None else x

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        _, y, z = self._recover(x)
        return self._run(y, z, as_rng(rng).standard_normal(as_futures(h, paths)))

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of ``x``, given its first values and no noise before them."""
        return normal_loglik(self._recover(x)[2], self.sigma2)

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, paths: int = 2000, rng: Rng = 0
    ) -> Forecast:
        """Forecast ``h`` steps: the first exactly, and the rest from ``paths`` seeded futures."""
        series, y, z = self._recover(x)
        mean = self._run(y, z, np.zeros((1, 1)))[0]
        futures = self.simulate_ahead(series.values, h, rng, paths=paths)
        doubt_forecast(self, series.values, len(y) - len(z), futures, mean)
        return forecast_with_normal_start(series, futures, mean[0], math.sqrt(self.sigma2), level)


def recover_noise(y: Array, c: float, phi: Array, theta: Array, beta: Array) -> Array:
    """Given the data, the model is a linear recursion for z, with coefficients that vary."""
    lags = lag_matrix(y, len(phi))
    return solve_recursion(theta + lags @ beta, y[len(phi) :] - c - lags @ phi)


def solve_recursion(a: Array, e: Array) -> Array:
    """Solve z_t + sum_j a[t, j-1] z_{t-j} = e_t from zeros, as one banded triangular system."""
    n, s = a.shape
    bands = np.zeros((s + 1, n))
    for j in range(1, min(s + 1, n)):
        bands[j, :-j] = a[j:, j - 1]
    return dtbtrs(bands, e, uplo="L", diag="U")[0]
