"""The fractionally integrated ARMA process."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import (
    Array,
    Rng,
    as_count,
    as_futures,
    as_number,
    as_rng,
    as_shape,
)
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.polynomials import largest_root
from tslit.core.printing import number
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.linear.arma import ARMA, MAX_LAGS
from tslit.longmemory.fractional import fractional_weights
from tslit.longmemory.whitening import Law, arfima_acvf, run
from tslit.spectral.densities import as_frequencies

MAX_ORDER = 30
MAX_PERSISTENCE = 1 - 1e-5
MAX_STEPS = 5000  # the standard errors of a forecast cost h² log h


@dataclass(frozen=True, repr=False)
class ARFIMA(Model):
    r"""The stationary Gaussian process whose fractional difference is an ARMA process.

    .. math:: \phi(B) (1 - B)^d (X_t - \mu) = \theta(B) Z_t

    Simulation, likelihood, residuals and forecasts are exact: no sum is cut short and no start is
    thrown away. Their cost is of order :math:`n \log n`. Series must have no gaps.

    Parameters
    ----------
    d : float
        The order of differencing, strictly between -0.5 and 0.5.
    ar, ma, sigma2, mean
        As for :class:`ARMA`. All roots must lie outside the unit circle.

    Examples
    --------
    >>> ARFIMA(0.25).acf(3).round(3)
    array([1.   , 0.333, 0.238, 0.195])
    """

    d: float
    ar: Sequence[float] | Array = ()
    ma: Sequence[float] | Array = ()
    sigma2: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        name = "d (for a larger one, model the differences with d - 1)"
        object.__setattr__(self, "d", as_number(self.d, name, -0.5, 0.5, strict=True))
        short = self._short
        for name in ("ar", "ma", "sigma2", "mean"):
            object.__setattr__(self, name, getattr(short, name))
        as_count(max(short.p, short.q), "The number of coefficients in ar or ma", 0, MAX_ORDER)
        if largest_root(np.array(self.ar)) > MAX_PERSISTENCE:
            raise ValueError(
                "φ(z) has a root inside, on or within 0.00001 of the unit circle. Remove trends "
                "and exact cycles, or model the differences."
            )
        if largest_root(-np.array(self.ma)) >= 1:
            raise ValueError(
                "θ(z) has a root inside or on the unit circle. ARMA.canonical() moves roots from "
                "inside to outside."
            )

    def __repr__(self) -> str:
        return repr(self._short).replace("ARMA(", f"ARFIMA(d={number(self.d)}, ")

    def psi(self, n: int) -> Array:
        """The weights ψ_0, ..., ψ_n on the present and past noise."""
        short = self._short
        return run(short.ma_polynomial, short.ar_polynomial, fractional_weights(-self.d, n))

    def pi(self, n: int) -> Array:
        """The weights π_0, ..., π_n that recover the noise."""
        short = self._short
        return run(short.ar_polynomial, short.ma_polynomial, fractional_weights(self.d, n))

    def acvf(self, nlags: int) -> Array:
        """The autocovariances γ(0), ..., γ(nlags)."""
        nlags = as_count(nlags, "nlags", 0, MAX_LAGS)
        return self.sigma2 * arfima_acvf(self.d, np.array(self.ar), np.array(self.ma), nlags)

    def acf(self, nlags: int) -> Array:
        """The autocorrelations ρ(0), ..., ρ(nlags)."""
        gamma = self.acvf(nlags)
        return gamma / gamma[0]

    def spectrum(self, freq: ArrayLike) -> Array:
        """The spectral density at frequencies in radians. For d > 0 it is infinite at zero."""
        gain = np.abs(2 * np.sin(as_frequencies(freq) / 2))
        with np.errstate(divide="ignore"):
            return self._short.spectrum(freq) * gain ** (-2 * self.d)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)`` of independent series."""
        return self._draw(np.empty(0), as_shape(as_count(n, "n", 1, MAX_LAGS), paths), rng)

    def loglik(self, x: SeriesLike) -> float:
        """The exact Gaussian log-likelihood of ``x``."""
        y = (as_series(x).values - self.mean) / math.sqrt(self.sigma2)
        Q, log_det = self._law(len(y)).gram(y[None])
        return -float(len(y) * math.log(2 * np.pi * self.sigma2) + log_det + Q[0, 0]) / 2

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step prediction errors of ``x``, each rescaled to the variance σ²."""
        x = as_series(x)
        return x.dated(self._law(len(x)).innovations(x.values - self.mean))

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """The best predictors of the ``h`` values after ``x``, at most 5,000, with their errors."""
        x, h = as_series(x), as_count(h, "The horizon h", 1, MAX_STEPS)
        mean, variance = self._law(len(x) + h).forecast(x.values - self.mean)
        return normal_forecast(x, self.mean + mean, np.sqrt(self.sigma2 * variance), level)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures from their exact law given ``x``, in an array ``(paths, h)``."""
        shape = as_futures(h, paths)
        return self._draw(as_series(x).values, shape, rng)

    @property
    def _short(self) -> ARMA:
        return ARMA(self.ar, self.ma, self.sigma2, self.mean)

    def _one_step(self, x: Array) -> OneStep:
        e, root = self._law(len(x)).errors(x - self.mean)
        return from_errors(x, e * root, root * math.sqrt(self.sigma2))

    def _law(self, n: int) -> Law:
        return Law(self.d, np.array(self.ar), np.array(self.ma), n)

    def _draw(self, past: Array, shape: tuple[int, ...], rng: Rng) -> Array:
        sigma, z = math.sqrt(self.sigma2), as_rng(rng).standard_normal(shape)
        law = self._law(len(past) + shape[-1])
        return self.mean + sigma * law.draw((past - self.mean) / sigma, z)
