"""The vector autoregression."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import linalg
from scipy.special import ndtri

from tslit.core.checks import (
    MAX_DRAWS,
    MAX_HORIZON,
    Array,
    Rng,
    as_array,
    as_count,
    as_futures,
    as_horizon,
    as_level,
    as_rng,
    as_shape,
)
from tslit.core.columns import Table, as_table, by_name
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.series import Dated, SeriesLike
from tslit.linear.arma import square_root
from tslit.multivariate.tables import JointForecast
from tslit.spectral.densities import as_frequencies


@dataclass(frozen=True, eq=False, repr=False)
class VAR(Model):
    r"""A vector autoregression of k series, with Gaussian noise.

    .. math:: X_t - \mu = \sum_{j=1}^p \Phi_j (X_{t-j} - \mu) + Z_t,
        \qquad \operatorname{Cov}(Z_t) = \Sigma

    Data have a row for each time and a column for each series. Columns are matched to the
    equations by ``names``, or else by position. Simulations have one more axis than those of a
    single series, the last, for the k series. The likelihood and the forecasts condition on p
    values, so they also serve a model with unit roots.

    Parameters
    ----------
    ar : array_like of shape (p, k, k)
        The matrices :math:`\Phi_1, \dots, \Phi_p`, or just one. Row i is the equation of series i.
    cov : array_like of shape (k, k), optional
        The covariance matrix of the noise; by default the identity.
    mean : array_like, optional
        The means, which are not the intercepts; by default zero.
    names : sequence, optional
        The names of the series, by which the columns of a DataFrame are found.

    Examples
    --------
    >>> VAR([[0.5, 1.0], [0.0, 0.5]]).forecast([[0.0, 4.0]], 2).mean
    array([[4., 2.],
           [4., 1.]])
    """

    ar: Any
    cov: Any = None
    mean: Any = None
    names: Any = None

    def __post_init__(self) -> None:
        ar = as_array(self.ar, "ar", 3)
        k = ar.shape[2]
        cov = np.eye(k) if self.cov is None else as_array(self.cov, "cov", 2)
        mean = np.zeros(k) if self.mean is None else as_array(self.mean, "mean")
        if k == 0 or (ar.shape[1:], cov.shape, mean.shape) != ((k, k), (k, k), (k,)):
            raise ValueError(
                "For k series, ar and cov must hold k × k matrices and mean k numbers, but their "
                f"shapes are {ar.shape}, {cov.shape} and {mean.shape}."
            )
        if self.names is not None:
            object.__setattr__(self, "names", tuple(self.names))
            if len(set(self.names)) != k or len(self.names) != k:
                raise ValueError(f"names must hold {k} different names, one for each series.")
        sd = np.sqrt(np.abs(cov.diagonal()))
        R = cov / np.outer(sd, sd) if sd.all() else 0 * cov
        if not np.allclose(R, R.T) or np.linalg.eigvalsh(R)[0] < 1e-12:
            raise ValueError("cov must be symmetric and positive definite.")
        for name, value in {"ar": ar, "cov": cov, "mean": mean}.items():
            value.flags.writeable = False
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        return f"VAR({self.p}) of {self.k} series"

    @property
    def p(self) -> int:
        """The order."""
        return len(self.ar)

    @property
    def k(self) -> int:
        """The number of series."""
        return len(self.mean)

    @property
    def companion(self) -> Array:
        """The matrix F that moves (X_t, ..., X_{t-p+1}) on by one step, noise aside."""
        F = np.eye(self.k * max(self.p, 1), k=-self.k)
        F[: self.k, : self.k * self.p] = self._row
        return F

    @cached_property
    def is_causal(self) -> bool:
        """Whether every eigenvalue of the companion matrix lies inside the unit circle."""
        return bool(np.abs(np.linalg.eigvals(self.companion)).max() < 1 - 1e-8)

    def psi(self, n: int) -> Array:
        """The matrices Ψ_0, ..., Ψ_n: entry [j, a, b] is the response of series a to noise b."""
        z = np.zeros((self.k, self._lags(n, "n") + 1, self.k))
        z[:, 0] = np.eye(self.k)
        return self._continue(np.zeros((self.p, self.k)), z).transpose(1, 2, 0)

    def acvf(self, nlags: int) -> Array:
        """The matrices Γ(0), ..., Γ(nlags), where Γ(h) = Cov(X_{t+h}, X_t)."""
        nlags, F = self._lags(nlags, "nlags"), self.companion
        sd, V = self._stationary
        C, Gamma = (np.outer(sd, sd) * V)[:, : self.k], np.empty((nlags + 1, self.k, self.k))
        for h in range(nlags + 1):
            Gamma[h], C = C[: self.k], F @ C
        return Gamma

    def spectrum(self, freq: ArrayLike) -> NDArray[np.complex128]:
        """The spectral density matrix at each frequency, with cross-spectra off the diagonal."""
        self._require_causal()
        z = np.exp(-1j * as_frequencies(freq)[..., None] * np.arange(1, self.p + 1))
        A = np.linalg.inv(np.eye(self.k) - np.tensordot(z, self.ar, 1))
        return A @ self.cov @ A.conj().swapaxes(-1, -2) / (2 * np.pi)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw a stationary series of shape ``(n, k)``, or several, of shape ``(paths, n, k)``."""
        (sd, V), rng, shape = self._stationary, as_rng(rng), as_shape(n, paths)
        z = self._shocks(shape, rng)
        state = sd * (rng.standard_normal((*shape[:-1], len(V))) @ square_root(V))
        past = state.reshape(*shape[:-1], -1, self.k)[..., : self.p, :][..., ::-1, :]
        return self.mean + self._continue(past, z)

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step prediction errors of all rows of ``x`` after the first p."""
        table = self._table(x, self.p + 1)
        y = table.values - self.mean
        return table.dated(y[self.p :] - lagged_rows(y, self.p) @ self._row.T)

    def loglik(self, x: SeriesLike) -> float:
        """The Gaussian log-likelihood of ``x``, given its first p rows."""
        L = np.linalg.cholesky(self.cov)
        u = linalg.solve_triangular(L, np.asarray(self.residuals(x)).T, lower=True)
        return -float(np.sum(u**2 + np.log(2 * np.pi * L.diagonal()[:, None] ** 2))) / 2

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0
    ) -> JointForecast:
        """Forecast every series. ``forecast(x, h)[name]`` is the forecast of one of them."""
        table, h, level = self._table(x, self.p), as_horizon(h), as_level(level)
        mean = self.mean + self._continue(table.values - self.mean, np.zeros((h, self.k)))
        Psi = self.psi(h - 1)
        se = np.sqrt(np.einsum("jab,jab->ja", Psi @ self.cov, Psi).cumsum(axis=0))
        half = ndtri((1 + level) / 2) * se
        parts = map(table.ahead, [mean, mean, se, mean - half, mean + half])
        return JointForecast(*parts, level=level, data=table.dated(table.values))  # type: ignore[misc]

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h, k)``."""
        y = self._table(x, self.p).values - self.mean
        shape = as_futures(h, paths)
        return self.mean + self._continue(y, self._shocks(shape, as_rng(rng)))

    def _continue(self, past: Array, z: Array) -> Array:
        """Run the equation on from the centred ``past``, with the noise ``z``."""
        p, lead, h = self.p, z.shape[:-2], z.shape[-2]
        last = np.broadcast_to(past[..., past.shape[-2] - p :, :], (*lead, p, self.k))
        y = np.concatenate([last, z], axis=-2)
        A = self.ar[::-1].transpose(0, 2, 1).reshape(-1, self.k)  # the oldest lag first
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(h):
                y[..., t + p, :] += y[..., t : t + p, :].reshape(*lead, -1) @ A
        if not np.abs(y).max() < 1e150:
            raise ValueError("The model explodes, and its values overflow; take fewer steps.")
        return y[..., p:, :]

    @property
    def _row(self) -> Array:
        return self.ar.transpose(1, 0, 2).reshape(self.k, -1)

    @cached_property
    def _stationary(self) -> tuple[Array, Array]:
        """Scales for the state, and in those units its covariance V = F V F' + Cov(noise)."""
        self._require_causal()
        sd = np.tile(np.sqrt(self.cov.diagonal()), max(self.p, 1))
        Q = np.pad(self.cov, (0, len(sd) - self.k)) / np.outer(sd, sd)
        return sd, linalg.solve_discrete_lyapunov(self.companion * sd / sd[:, None], Q)

    def _shocks(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        as_count(int(np.prod(shape)) * self.k, "The number of values drawn")
        return rng.standard_normal((*shape, self.k)) @ np.linalg.cholesky(self.cov).T

    def _lags(self, n: int, name: str) -> int:
        return as_count(n, name, 0, min(MAX_HORIZON, MAX_DRAWS // self.k**2))

    def _observed(self, x: SeriesLike) -> Table:
        return self._table(x, self.p + 1)

    def _one_step(self, x: Array) -> OneStep:
        return from_errors(x, self.residuals(x), np.sqrt(self.cov.diagonal()))

    def _table(self, x: SeriesLike, rows: int) -> Table:
        if (
            self.names
            and isinstance(x, pd.DataFrame)
            and not x.columns.equals(pd.RangeIndex(self.k))
        ):
            x = by_name(x, self.names, "x")
        table = as_table(x, min_length=rows, purpose=f"a VAR({self.p})")
        if len(table.names) != self.k:
            raise ValueError(
                f"The model has {self.k} series, but x has {len(table.names)}. To treat one series "
                "of a fitted VAR by itself, use fit.component(name)."
            )
        return table

    def _require_causal(self) -> None:
        if not self.is_causal:
            raise ValueError(
                "The companion matrix has an eigenvalue on or outside the unit circle, so there is "
                "no causal stationary solution. simulate_ahead runs the model from a given start."
            )


def lagged_rows(y: Array, p: int) -> Array:
    """Rows y[t-1], ..., y[t-p] side by side, for t = p, ..., n-1: the regressors for y[p:]."""
    return np.hstack([y[p:, :0], *(y[p - j : len(y) - j] for j in range(1, p + 1))])
