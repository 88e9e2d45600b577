"""What all volatility models do, given their variance equation."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import convolve

from tslit.core.checks import (
    Array,
    Rng,
    as_array,
    as_coefficients,
    as_count,
    as_flag,
    as_futures,
    as_horizon,
    as_level,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.noise import Noise
from tslit.core.notices import progress
from tslit.core.polynomials import largest_root, psi_weights
from tslit.core.printing import number
from tslit.core.results import Forecast, forecast_from_bounds
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.volatility.likelihood import MeanEquation, VarianceEquation
from tslit.volatility.risk import Risk, as_risk_level, fewest, noise_risk, sample_risk

MAX_ORDER = 50
BLOCK = 4_000_000  # the number of values simulated at once


class Past(NamedTuple):
    """A series with the shocks and variances that a model finds in it."""

    x: Observed
    e: Array
    start: float
    sigma2: Array

    @property
    def z(self) -> Array:
        return self.e / np.sqrt(self.sigma2)


@dataclass(frozen=True, repr=False, kw_only=True)
class VolatilityModel(Model):
    r"""An ARMA equation driven by shocks whose variance depends on their past.

    .. math:: \phi(B)(X_t - \mu) = \theta(B) \varepsilon_t, \qquad \varepsilon_t = \sigma_t Z_t

    This is the base of ``GARCH``, ``IGARCH``, ``EGARCH`` and ``FIGARCH``, which supply the
    equation for :math:`\sigma_t^2` and take the parameters below by keyword. On data, every
    recursion starts from the mean squared shock.

    Parameters
    ----------
    mean : float
        The mean :math:`\mu`.
    ar, ma : sequence of float
        The coefficients of a causal, invertible ARMA equation; none by default.
    nu : float, optional
        The degrees of freedom, above 2, of Student t noise with variance 1. Without it the
        noise is standard normal.
    """

    mean: float = 0.0
    ar: Sequence[float] | Array = ()
    ma: Sequence[float] | Array = ()
    nu: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        if self.nu is not None:
            object.__setattr__(self, "nu", as_number(self.nu, "nu", 2, strict=True))
        self._store_coefficients("ar", "ma")
        if largest_root(np.array(self.ar)) >= 1:
            raise ValueError("ar must be causal: φ(z) can have no root on or in the unit circle.")
        if largest_root(-np.array(self.ma)) >= 1:
            raise ValueError("ma must be invertible: θ(z) can have no root on or in the circle.")

    def __repr__(self) -> str:
        parts = []
        for field in sorted(fields(self), key=lambda field: bool(field.kw_only)):
            value = getattr(self, field.name)
            if not field.kw_only or value != field.default:
                many = isinstance(value, tuple)
                text = f"[{', '.join(map(number, value))}]" if many else number(value)
                parts.append(f"{field.name}={text}")
        return f"{type(self).__name__}({', '.join(parts)})"

    def volatility(self, x: SeriesLike, *, start: float | None = None) -> Dated:
        r"""The conditional standard deviations :math:`\sigma_t` of ``x``, each from its past.

        Parameters
        ----------
        x : array or Series
            The returns.
        start : float, optional
            The variance before the sample. The default, the mean squared shock, lets the first
            values depend a little on the whole series.
        """
        past = self._past(x, None if start is None else as_positive(start, "start"))
        return past.x.dated(np.sqrt(past.sigma2))

    def residuals(self, x: SeriesLike) -> Dated:
        r"""The standardised residuals :math:`\varepsilon_t / \sigma_t` of the series ``x``."""
        past = self._past(x)
        return past.x.dated(past.z)

    def loglik(self, x: SeriesLike) -> float:
        r"""The conditional log-likelihood of all the values in ``x``.

        .. math:: \sum_{t=1}^n \big(\log f(\varepsilon_t / \sigma_t) - \log \sigma_t\big)
        """
        past = self._past(x)
        return float(np.sum(self._noise.log_density(past.z**2) - np.log(past.sigma2) / 2))

    def news_impact(self, shocks: ArrayLike, sigma2: float) -> Array:
        """Tomorrow's variance for each of today's ``shocks``, if it has been ``sigma2`` so far."""
        level, equation = as_positive(sigma2, "sigma2"), self._equation
        today, z = np.array([level]), np.zeros((1, 1))
        shocks = as_array(shocks, "shocks")
        with np.errstate(all="ignore"):
            curve = [equation.ahead(e, level, today, z) for e in shocks[:, None]]
        return _in_range(np.ravel(curve))

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)``, after a warm-up.

        A seed gives the same noise whatever the coefficients, so paths can be compared.
        """
        shape, rng = as_shape(n, paths), as_rng(rng)
        start, steps = self._equation.warm_up()
        steps += len(self.ma) + steps_to_forget(largest_root(np.array(self.ar)), 20_000)
        x = self._noise.draw(rng, shape).reshape(-1, shape[-1])
        rows = max(BLOCK // (steps + shape[-1]), 1)
        for i in progress(range(0, len(x), rows), "Simulating"):
            block = x[i : i + rows]
            z = np.hstack((self._noise.draw(rng, (steps, len(block)))[::-1].T, block))
            e = self._shocks_ahead(np.empty(0), start, np.empty(0), z)
            block[:] = self._mean.values(e)[:, steps:]
        return x.reshape(shape)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        shape = as_futures(h, paths)
        return self._futures(self._past(x), self._noise.draw(as_rng(rng), shape))

    def forecast_variance(self, x: SeriesLike, h: int, *, total: bool = False) -> Dated:
        r"""The variances of :math:`X_{n+1}, \dots, X_{n+h}` given the series ``x``.

        Parameters
        ----------
        x : array or Series
            The returns up to time n.
        h : int
            The number of steps.
        total : bool
            Give the variances of the running totals :math:`X_{n+1} + \dots + X_{n+k}` instead.
        """
        past = self._past(x)
        return past.x.ahead(self._variances(past, as_horizon(h), as_flag(total, "total")))

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` values that follow ``x``.

        The means and standard errors are exact. The intervals use the quantiles of the noise,
        which is exact at one step and an approximation beyond it, where the tails are heavier;
        ``simulate_ahead`` gives the whole distribution.
        """
        past, h, level = self._past(x), as_horizon(h), as_level(level)
        mean, se = self._means(past, h), np.sqrt(self._variances(past, h))
        half = self._noise.quantile((1 + level) / 2) * se
        return forecast_from_bounds(past.x, mean, mean, se, mean - half, mean + half, level)

    def risk(
        self,
        x: SeriesLike,
        h: int = 1,
        level: float = 0.99,
        *,
        resample: bool = False,
        rng: Rng = 0,
        paths: int = 100_000,
    ) -> Risk:
        r"""Value at risk and expected shortfall of the loss :math:`-(X_{n+1} + \dots + X_{n+h})`.

        Parameters
        ----------
        x : array or Series
            The log-returns up to time n.
        h : int
            The number of steps. One step has a formula, and more are simulated.
        level : float
            The probability that the loss stays below the value at risk.
        resample : bool
            Replace the model's law of the noise by that of the standardised residuals of ``x``
            (filtered historical simulation).
        rng, paths
            The seed and the number of futures, when ``h`` is above 1.
        """
        past, h, level = self._past(x), as_horizon(h), as_risk_level(level)
        resample = as_flag(resample, "resample")
        unit = sample_risk(past.z, level) if resample else noise_risk(level, nu=self.nu)
        if h == 1:
            return unit.scaled(math.sqrt(self._variances(past, 1)[0]), self._means(past, 1)[0])
        paths = as_count(paths, f"paths, for a {level:g} quantile,", fewest(level))
        shape, rng = as_shape(h, paths, "h"), as_rng(rng)
        z = rng.choice(past.z, shape) if resample else self._noise.draw(rng, shape)
        return sample_risk(self._futures(past, z).sum(axis=1), level)

    @property
    @abstractmethod
    def _equation(self) -> VarianceEquation: ...

    @property
    def _mean(self) -> MeanEquation:
        return MeanEquation(self.mean, np.array(self.ar), np.array(self.ma))

    @property
    def _noise(self) -> Noise:
        return Noise(self.nu)

    def _one_step(self, x: Array) -> OneStep:
        past = self._past(x)
        return from_errors(x, past.e, np.sqrt(past.sigma2))

    def _store_coefficients(self, *names: str) -> None:
        for name in names:
            values = as_coefficients(getattr(self, name), name)
            as_count(len(values), f"The number of coefficients in {name}", 0, MAX_ORDER)
            object.__setattr__(self, name, values)

    def _past(self, x: SeriesLike, start: float | None = None) -> Past:
        x, equation = as_series(x), self._equation
        with np.errstate(all="ignore"):
            e = self._mean.shocks(x.values)
            start = start or float(e @ e / len(e)) or equation.warm_up()[0]
            return Past(x, e, start, _in_range(equation.forward(e, start)))

    def _means(self, past: Past, h: int) -> Array:
        return self._mean.values(np.append(past.e, np.zeros(h)))[-h:]

    def _variances(self, past: Past, h: int, total: bool = False) -> Array:
        with np.errstate(all="ignore"):
            v = _in_range(self._equation.expected(past.e, past.start, past.sigma2, h))
        if not len(self.ar) + len(self.ma):
            return np.cumsum(v) if total else v
        psi = psi_weights(np.array(self.ar), np.array(self.ma), h - 1)
        return convolve(v, (np.cumsum(psi) if total else psi) ** 2)[:h]

    def _shocks_ahead(self, e: Array, start: float, sigma2: Array, z: Array) -> Array:
        with np.errstate(all="ignore"):
            return z * np.sqrt(_in_range(self._equation.ahead(e, start, sigma2, z)))

    def _futures(self, past: Past, z: Array) -> Array:
        e = self._shocks_ahead(past.e, past.start, past.sigma2, z)
        return self._means(past, z.shape[1]) + self._mean._replace(mu=0.0).values(e)


def steps_to_forget(rate: float, most: int = 5000) -> int:
    """The steps in which a geometric decay falls to a ten-thousandth, up to ``most``."""
    if not 0 < rate < 1:
        return 0 if rate == 0 else most
    return min(math.ceil(math.log(1e-4) / math.log(rate)), most)


def _in_range(sigma2: Array) -> Array:
    if not (np.isfinite(sigma2).all() and (sigma2 > 0).all()):
        raise ValueError(
            "The conditional variance overflows or vanishes. Check that the model is not "
            "explosive and that it is in the units of the data, or take fewer steps."
        )
    return sigma2
