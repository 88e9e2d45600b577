"""The Ornstein-Uhlenbeck process, as it looks when it is sampled or averaged."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array, Rng, as_array, as_flag, as_number, as_positive
from tslit.core.estimate import covariance_near, fitted
from tslit.core.fit import Fit
from tslit.core.model import Model, OneStep
from tslit.core.notices import warn
from tslit.core.printing import number
from tslit.core.results import Forecast
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.linear import ARMA
from tslit.linear.exact import exact_loglik, exact_residuals
from tslit.statespace.estimation import highest
from tslit.statespace.model import StateSpace


@dataclass(frozen=True, repr=False)
class OrnsteinUhlenbeck(Model):
    r"""Equally spaced readings of a stationary process in continuous time.

    .. math:: dY(t) = -\kappa\,(Y(t) - \mu)\,dt + \sigma\,dW(t)

    Simulation, likelihood and forecasts are exact, whatever the step.

    Parameters
    ----------
    rate : float
        The pull :math:`\kappa` towards the mean, per unit of time.
    sigma2 : float
        The variance :math:`\sigma^2` of the noise, per unit of time.
    mean : float
        The mean :math:`\mu`.
    step : float
        The time between readings.
    averaged : bool
        Whether a reading is the average over a step, and not the value at its end.

    Examples
    --------
    >>> OrnsteinUhlenbeck(rate=math.log(2)).to_arma().ar
    (0.5,)
    """

    rate: float
    sigma2: float = 1.0
    mean: float = 0.0
    step: float = 1.0
    averaged: bool = False

    def __post_init__(self) -> None:
        for name in ("rate", "sigma2", "step"):
            object.__setattr__(self, name, as_positive(getattr(self, name), name))
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        object.__setattr__(self, "averaged", as_flag(self.averaged, "averaged"))
        as_number(self.rate * self.step, "rate times step", 1e-8, 1e100)

    def __repr__(self) -> str:
        terms = [f"{k}={v if k == 'averaged' else number(v)}" for k, v in vars(self).items()]
        return f"OrnsteinUhlenbeck({', '.join(terms)})"

    @property
    def variance(self) -> float:
        """The variance of the process at an instant."""
        return self.sigma2 / (2 * self.rate)

    @property
    def half_life(self) -> float:
        """The time in which the expected distance from the mean halves."""
        return math.log(2) / self.rate

    def to_arma(self) -> ARMA:
        """The model of the readings: AR(1) if they are sampled, ARMA(1, 1) if averaged."""
        ar, ma, scale = reading_coefficients(self.rate * self.step, self.averaged)
        return ARMA(ar, ma, self.variance * scale, self.mean)

    def at_times(self, times: ArrayLike, noise_variance: float = 0.0) -> StateSpace:
        """The model of instantaneous readings at any increasing ``times``, perhaps with error.

        The times are numbers, in the unit of the rate; ``step`` plays no part.
        """
        if self.averaged:
            raise ValueError("at_times describes readings at instants; use averaged=False.")
        if tick := re.search(r"64\[([mun]?s)", str(getattr(times, "dtype", ""))):
            warn(
                f"times holds dates or durations, which are counted in {tick[1]}, so the rate is "
                f'per {tick[1]}. For a rate per day, pass (times - times[0]) / pd.Timedelta("1D").'
            )
        spans = np.diff(as_array(times, "times"))
        if not len(spans) or (spans <= 0).any():
            raise ValueError("times must hold at least two times, in increasing order.")
        a, v = self.rate * np.r_[np.inf, spans], self.variance
        R = as_number(noise_variance, "noise_variance", 0)
        return StateSpace(np.exp(-a), 1, -v * np.expm1(-2 * a), R, self.mean, start_cov=v)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` readings of the stationary process, or an array of shape ``(paths, n)``."""
        return self.to_arma().simulate(n, rng, paths=paths)

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of the readings ``x``, which may have gaps."""
        return self.to_arma().loglik(x)

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step errors of the readings ``x``, rescaled as by :class:`ARMA`."""
        return self.to_arma().residuals(x)

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` readings that follow ``x``."""
        return self.to_arma().forecast(x, h, level)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        return self.to_arma().simulate_ahead(x, h, rng, paths=paths)

    _gaps = True

    def _one_step(self, x: Array) -> OneStep:
        return self.to_arma()._one_step(x)


def reading_coefficients(a: float, averaged: bool) -> tuple[list[float], list[float], float]:
    """φ, θ and the noise variance of readings, for variance 1 and a = rate × step.

    >>> round(reading_coefficients(1e-6, True)[1][0], 6) == round(2 - math.sqrt(3), 6)
    True
    """
    phi, fresh = math.exp(-a), -math.expm1(-2 * a)
    if not averaged:
        return [phi], [], fresh
    if a > 0.02:
        c0 = 2 * (a * (1 + phi**2) - fresh) / a**2
        c1 = (fresh - 2 * a * phi) / a**2
    else:  # the same as power series, since those differences cancel
        c0 = 4 * phi * a / 3 * (1 + a**2 / 10 + a**4 / 280)
        c1 = phi * a / 3 * (1 + a**2 / 20 + a**4 / 840)
    theta = 2 * c1 / (c0 + math.sqrt(c0**2 - 4 * c1**2))
    return [phi], [theta], c0 / (1 + theta**2)


def fit_ornstein_uhlenbeck(
    x: SeriesLike, step: float = 1.0, *, averaged: bool = False
) -> Fit[OrnsteinUhlenbeck]:
    """Estimate an Ornstein-Uhlenbeck process from its readings, by exact maximum likelihood.

    Parameters
    ----------
    x : array_like or Series
        The readings, which may have gaps.
    step : float
        The time between them: 1/12 for monthly readings and a rate per year.
    averaged : bool
        Whether each is an average over its step.

    Returns
    -------
    Fit
        With parameters ``rate``, ``sigma2`` and ``mean``.

    Examples
    --------
    >>> from tslit.datasets import lake_huron
    >>> round(fit_ornstein_uhlenbeck(lake_huron()).model.half_life, 1)
    3.9
    """
    step, averaged = as_positive(step, "step"), as_flag(averaged, "averaged")
    x = as_series(x, missing=True, min_length=5, purpose="an Ornstein-Uhlenbeck fit", varying=True)
    seen, centre, sd = ~np.isnan(x.values), np.nanmean(x.values), np.nanstd(x.values)
    y, ones, n = (x.values - centre) / sd, np.where(seen, 1.0, np.nan), int(seen.sum())

    def profile(log_a: float) -> tuple[float, float, float]:
        """The log-likelihood, with the mean and the variance that are best for this rate."""
        ar, ma, scale = reading_coefficients(math.exp(log_a), averaged)
        e, logdet = exact_residuals(y, ar, ma)
        e, c = e[seen], exact_residuals(ones, ar, ma)[0][seen]
        mean = float(c @ e / (c @ c))
        sigma2 = np.mean((e - mean * c) ** 2)
        return -(n * math.log(sigma2) + logdet) / 2, mean, sigma2 / scale

    def loglik(values: Array) -> float:
        rate, sigma2, shift = values
        ar, ma, scale = reading_coefficients(rate * step, averaged)
        return exact_loglik(sd * y - shift, ar, ma, scale * sigma2 / (2 * rate))

    grid = np.linspace(math.log(2e-8), math.log(1000 if averaged else 10), 18)
    log_a = highest(lambda u: profile(u)[0], grid)
    (_, mean, variance), rate = profile(log_a), math.exp(log_a) / step
    if fast := log_a == grid[-1]:
        warn(
            "Successive readings are not positively correlated, so the rate is too high to be "
            "estimated at this step, or the model is wrong. It was left at its upper limit."
        )
    elif rate * step * len(x) < 3:
        warn("The series hardly returns to its mean in the sample, and may be a random walk.")
    best = np.array([rate, 2 * rate * variance * sd**2, mean * sd])
    model = OrnsteinUhlenbeck(rate, best[1], centre + best[2], step, averaged)
    return fitted(
        f"Ornstein-Uhlenbeck process, {'averaged' if averaged else 'sampled'}",
        model,
        x,
        {name: getattr(model, name) for name in ("rate", "sigma2", "mean")},
        covariance_near(loglik, best, np.array([0 if fast else rate, best[1], sd])),
        arma_terms=1,
    )
