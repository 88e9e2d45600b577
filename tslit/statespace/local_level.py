"""A random walk seen through noise."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from tslit.core.checks import (
    Array,
    Rng,
    as_futures,
    as_horizon,
    as_number,
    as_rng,
    as_shape,
)
from tslit.core.estimate import covariance_near, fitted, named
from tslit.core.filters import feed_back_varying
from tslit.core.fit import Fit
from tslit.core.model import Model, OneStep
from tslit.core.notices import warn
from tslit.core.printing import number
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.statespace.estimation import highest
from tslit.statespace.kalman import log_densities, scalar_innovations
from tslit.statespace.model import States, dated_states


@dataclass(frozen=True, repr=False)
class LocalLevel(Model):
    r"""A level that wanders as a random walk, and is observed with error.

    .. math:: S_t = S_{t-1} + V_t, \qquad X_t = S_t + W_t

    On data, nothing is assumed about the first level, and the likelihood is that of the later
    values given the first. The series may have gaps, and starts at its first observed value.

    Parameters
    ----------
    level_variance, noise_variance : float
        The variances of :math:`V_t` and :math:`W_t`. One of them may be zero.
    origin : float
        The first level of a simulation.

    Examples
    --------
    >>> LocalLevel(level_variance=0, noise_variance=1).filter([2, 4, 9]).mean
    array([2., 3., 5.])
    """

    level_variance: float = 1.0
    noise_variance: float = 1.0
    origin: float = 0.0

    def __post_init__(self) -> None:
        for name in ("level_variance", "noise_variance"):
            object.__setattr__(self, name, as_number(getattr(self, name), name, 0))
        object.__setattr__(self, "origin", as_number(self.origin, "origin"))
        if self.level_variance == self.noise_variance == 0:
            raise ValueError("level_variance and noise_variance cannot both be zero.")

    def __repr__(self) -> str:
        return f"LocalLevel({', '.join(f'{k}={number(v)}' for k, v in vars(self).items())})"

    @property
    def gain(self) -> float:
        """The weight that the filter comes to give each new value, in a series with no gaps."""
        Q, R = self.level_variance, self.noise_variance
        return 2 / (1 + math.sqrt(1 + 4 * R / Q)) if Q else 0.0

    def filter(self, x: SeriesLike) -> States:
        """The law of each level, given the values of ``x`` up to its own time."""
        x = as_series(x, missing=True)
        s, P = self._filter(x.values)
        return dated_states(x, s[:, None], P[:, None, None])

    def smooth(self, x: SeriesLike) -> States:
        """The law of each level, given all the values of ``x``."""
        x = as_series(x, missing=True)
        s, P = self._filter(x.values)
        J = np.r_[P[:-1] / (P[:-1] + self.level_variance), 0]  # of Rauch, Tung and Striebel
        s = feed_back_varying((1 - J) * s, J[None], transpose=True)
        P = feed_back_varying((1 - J) * P, J[None] ** 2, transpose=True)
        return dated_states(x, s[:, None], P[:, None, None])

    def residuals(self, x: SeriesLike) -> Dated:
        """The standardised innovations from the second time on, missing where ``x`` is."""
        x = as_series(x, missing=True, min_length=2, purpose="a prediction error")
        z = x.values[1:].copy()
        z[~np.isnan(z)] = self._innovations(x.values)[0]
        return x.dated(z)

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of the changes in ``x``, as for an ARIMA(0, 1, 1) model."""
        x = as_series(x, missing=True, min_length=2, purpose="the likelihood")
        return float(log_densities(*self._innovations(x.values)).sum())

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` values that follow ``x``: each by the last filtered level."""
        x, h = as_series(x, missing=True), as_horizon(h)
        s, P = self._filter(x.values)
        mse = P[-1] + self.level_variance * np.arange(1, h + 1) + self.noise_variance
        return normal_forecast(x, np.full(h, s[-1]), np.sqrt(mse), level)

    def simulate_with_states(
        self, n: int, rng: Rng = None, *, paths: int | None = None
    ) -> tuple[Array, Array]:
        """What :meth:`simulate` draws, and the levels behind it."""
        return self._draw(self.origin, 0.0, as_shape(n, paths), rng)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)``, from the level ``origin``."""
        return self.simulate_with_states(n, rng, paths=paths)[0]

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures from their exact law given ``x``, as an array of shape ``(paths, h)``."""
        shape = as_futures(h, paths)
        s, P = self._filter(as_series(x, missing=True).values)
        return self._draw(s[-1], P[-1] + self.level_variance, shape, rng)[0]

    _gaps = True

    def _one_step(self, x: Array) -> OneStep:
        z = self.residuals(x)
        return OneStep(np.where(np.isnan(z), np.nan, self._filter(x)[0][:-1]), z)

    def _innovations(self, x: Array) -> tuple[Array, Array]:
        return innovations(*changes(x), self.level_variance, self.noise_variance)

    def _filter(self, x: Array) -> tuple[Array, Array]:
        """The mean and variance of each level: x_t - R u_t / F_t and R - R² / F_t, if observed."""
        seen, R = np.flatnonzero(~np.isnan(x)), self.noise_variance
        s, P = x[seen], np.full(len(seen), R)
        if len(seen) > 1:
            z, sd = self._innovations(x)
            s[1:] -= R * z / sd
            P[1:] *= np.maximum(1 - R / sd**2, 0)
        last = np.cumsum(~np.isnan(x)) - 1
        return s[last], P[last] + self.level_variance * (np.arange(len(x)) - seen[last])

    def _draw(self, s: float, P: float, shape: tuple[int, ...], rng: Rng) -> tuple[Array, Array]:
        V, W = as_rng(rng).standard_normal((2, *shape))
        sd = np.sqrt(np.r_[P, np.full(shape[-1] - 1, self.level_variance)])
        S = s + np.cumsum(sd * V, axis=-1)
        return S + math.sqrt(self.noise_variance) * W, S


def changes(x: Array) -> tuple[Array, Array]:
    """The differences between successive observed values, and the time that each spans."""
    seen = np.flatnonzero(~np.isnan(x))
    return np.diff(x[seen]), np.diff(seen).astype(float)


def innovations(w: Array, span: Array, Q: float, R: float) -> tuple[Array, Array]:
    """A change holds ``span`` steps of the level and two errors, each shared with a neighbour."""
    return scalar_innovations(w, span * Q + 2 * R, -R)


def fit_local_level(x: SeriesLike) -> Fit[LocalLevel]:
    r"""Estimate the two variances of a local level model by maximum likelihood.

    They are written as :math:`\alpha^2 \sigma^2` and :math:`(1 - \alpha) \sigma^2`, where
    :math:`\alpha` is the limit of the gain. The best :math:`\sigma^2` has a formula, which leaves
    a search of the interval :math:`0 \le \alpha \le 1`.

    Parameters
    ----------
    x : array_like or Series
        The observations, which may have gaps.

    Returns
    -------
    Fit
        With parameters ``level_variance`` and ``noise_variance``, and the standardised
        innovations as residuals. A variance estimated as zero has NaN for its standard error.

    Examples
    --------
    >>> from tslit.datasets import nile
    >>> fit_local_level(nile()).params.round().tolist()
    [1469.0, 15099.0]
    """
    x = as_series(x, missing=True, min_length=5, purpose="a local level fit", varying=True)
    w, span = changes(x.values)
    n, size = len(w), np.abs(w).max()
    scaled = w / size

    def profile(alpha: float) -> float:
        z, sd = innovations(scaled, span, alpha**2, 1 - alpha)
        return -n / 2 * math.log(z @ z) - np.log(sd).sum()

    def loglik(variances: Array) -> float:
        return float(log_densities(*innovations(w, span, *variances)).sum())

    slow = np.geomspace(0.1 / (len(x) + 10), 0.2, round(math.log(len(x))) + 3, endpoint=False)
    alpha = highest(profile, np.r_[0, slow, np.linspace(0.2, 1, 6)])
    z = innovations(w, span, alpha**2, 1 - alpha)[0]
    best = z @ z / n * np.array([alpha**2, 1 - alpha])
    if alpha == 0:
        warn("level_variance is estimated as zero: the series looks like noise about a constant.")
    if alpha == 1:
        warn(
            "noise_variance is estimated as zero: the series is at least as smooth as a random "
            "walk. It may have a trend or a season, which this model lacks."
        )
    unit = np.where(best > 0, np.maximum(best, [0.1 * best[1] / n**2, 0.01 * best[0]]), 0)
    return fitted(
        "Local level by maximum likelihood",
        LocalLevel(best[0], best[1], x.values[0]),
        x,
        named(["level_variance", "noise_variance"], best),
        covariance_near(loglik, best, unit),
        loglik=loglik(best),
        arma_terms=1,
    )
