"""Returns whose log-variance is a hidden autoregression, and their filter on a grid."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.signal import lfilter
from scipy.special import digamma, ndtr

from tslit.core.checks import (
    Array,
    Rng,
    as_futures,
    as_horizon,
    as_level,
    as_number,
    as_rng,
    as_shape,
)
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.printing import number
from tslit.core.results import Forecast, forecast_from_bounds
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.statespace.model import StateSpace

# The mean and variance of log Z², for a standard normal Z.
LOG_SQUARE_MEAN = float(digamma(0.5)) + math.log(2)
LOG_SQUARE_VARIANCE = math.pi**2 / 2

MAX_PHI = 0.9999  # the grid grows as 1 / sqrt(1 - φ²)
MAX_SPREAD = 20.0  # of the log-variance; beyond it the variances on the grid overflow


@dataclass(frozen=True, repr=False)
class StochasticVolatility(Model):
    r"""Returns whose volatility has shocks of its own.

    .. math:: X_t = \mu + e^{(m + S_t)/2} Z_t, \qquad S_t = \phi S_{t-1} + V_t

    The two noises are normal and independent. The likelihood, volatility and forecasts are those
    of this model itself, with the state integrated out numerically. The series may have gaps.

    Parameters
    ----------
    phi : float
        The persistence :math:`\phi`, at most 0.9999 in size.
    shock_variance : float
        The variance of :math:`V_t`.
    log_variance : float
        The mean :math:`m` of the log-variance.
    mean : float
        The mean :math:`\mu` of the returns.

    Examples
    --------
    >>> round(StochasticVolatility(phi=0.9, shock_variance=0.19).kurtosis, 2)  # 3e
    8.15
    """

    phi: float
    shock_variance: float
    log_variance: float = 0.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        limits = {
            "phi": (-MAX_PHI, MAX_PHI),
            "shock_variance": (0, math.inf),
            "log_variance": (-500, 500),
            "mean": (-math.inf, math.inf),
        }
        for name, (low, high) in limits.items():
            object.__setattr__(self, name, as_number(getattr(self, name), name, low, high))
        if self._spread > MAX_SPREAD:
            raise ValueError(
                f"The log-variance has standard deviation {self._spread:.3g}, and at most "
                f"{MAX_SPREAD:g} can be computed with. Lower phi or shock_variance."
            )

    def __repr__(self) -> str:
        terms = ", ".join(f"{name}={number(value)}" for name, value in vars(self).items())
        return f"StochasticVolatility({terms})"

    @property
    def variance(self) -> float:
        """The variance of a return."""
        return math.exp(self.log_variance + self._spread**2 / 2)

    @property
    def kurtosis(self) -> float:
        """The kurtosis of a return, which is 3 for constant volatility."""
        return 3 * math.exp(self._spread**2)

    def linearised(self) -> StateSpace:
        r"""The linear model of :math:`\log (X_t - \mu)^2`, with its noise taken to be normal."""
        level = self.log_variance + LOG_SQUARE_MEAN
        return StateSpace(self.phi, 1, self.shock_variance, LOG_SQUARE_VARIANCE, level)

    def volatility(self, x: SeriesLike) -> Dated:
        """The standard deviation of each return given those before it, as for a GARCH model."""
        x = as_series(x, missing=True)
        return x.dated(np.sqrt(self._filter(x.values)[1]))

    def residuals(self, x: SeriesLike) -> Dated:
        """The returns less their mean, over their :meth:`volatility`; these are not normal."""
        x = as_series(x, missing=True)
        return x.dated((x.values - self.mean) / self.volatility(x.values))

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of the returns ``x``; it can be compared with a GARCH model's."""
        return self._filter(as_series(x, missing=True).values)[0]

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` returns after ``x``. The law of each is a mixture of normal ones."""
        x, h, tail = as_series(x, missing=True), as_horizon(h), (1 - as_level(level)) / 2
        (S, T, _), p = self._grid(), self._filter(x.values)[2]
        sd, se, half = np.exp(S / 2), np.empty(h), np.empty(h)

        def excess(log_half: float, p: Array) -> float:
            return p @ ndtr(-math.exp(log_half) / sd) - tail

        for k in range(h):
            se[k] = math.sqrt(p @ sd**2)
            half[k] = math.exp(brentq(excess, S[0] / 2 - 40, S[-1] / 2 + 3, args=(p,)))
            p = p @ T
        mean, unit = np.full(h, self.mean), math.exp(self.log_variance / 2)
        lower, upper = mean - unit * half, mean + unit * half
        return forecast_from_bounds(x, mean, mean, unit * se, lower, upper, level)

    def simulate_with_states(
        self, n: int, rng: Rng = None, *, paths: int | None = None
    ) -> tuple[Array, Array]:
        """What :meth:`simulate` draws, and the states :math:`S_t` behind it."""
        shape, rng = as_shape(n, paths), as_rng(rng)
        return self._draw(self._spread * rng.standard_normal(shape[:-1]), shape, rng)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values of the stationary process, or an array of shape ``(paths, n)``."""
        return self.simulate_with_states(n, rng, paths=paths)[0]

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        shape, rng = as_futures(h, paths), as_rng(rng)
        p = self._filter(as_series(x, missing=True).values)[2]
        return self._draw(rng.choice(self._grid()[0], shape[0], p=p), shape, rng)[0]

    _gaps = True

    @property
    def _noise(self) -> None:
        return None  # a mixture of normal laws, which changes with the past

    def _one_step(self, x: Array) -> OneStep:
        return from_errors(x, x - self.mean, self.volatility(x))

    @property
    def _spread(self) -> float:
        return math.sqrt(self.shock_variance / (1 - self.phi**2))

    def _grid(self) -> tuple[Array, Array, Array]:
        """The points, the chances of moving between them, and their stationary chances.

        Sums over a grid that is finer than the curves under them are accurate to many digits.
        """
        shock = math.sqrt(1 - self.phi**2)  # in units of the stationary standard deviation
        step = min(0.8 * shock, 0.5 / max(self._spread, 2))
        u = np.linspace(-7, 7, math.ceil(14 / step) + 1)
        T, p = np.exp(-(((u - self.phi * u[:, None]) / shock) ** 2) / 2), np.exp(-u * u / 2)
        T[T < 1e-100] = 0  # products that underflow are slow
        return self._spread * u, T / T.sum(axis=1, keepdims=True), p / p.sum()

    def _filter(self, x: Array) -> tuple[float, Array, Array]:
        S, T, p = self._grid()
        with np.errstate(all="ignore"):
            result = grid_filter(x - self.mean, self.log_variance + S, T, p)
        if not math.isfinite(result[0]):
            raise ValueError(
                "A return is too large or small for any volatility that the model allows. Check "
                "that log_variance and mean are in the units of the data."
            )
        return result

    def _draw(
        self, first: Array, shape: tuple[int, ...], rng: np.random.Generator
    ) -> tuple[Array, Array]:
        V = math.sqrt(self.shock_variance) * rng.standard_normal(shape)
        V[..., 0] = first
        S = lfilter([1], [1, -self.phi], V)
        return self.mean + np.exp((self.log_variance + S) / 2) * rng.standard_normal(shape), S


def grid_filter(x: Array, grid: Array, T: Array, p: Array) -> tuple[float, Array, Array]:
    """The log-likelihood, the predicted variances, and the law of the next state.

    The log-variance takes the values in ``grid``, at first with chances ``p``, and moves from
    the i-th to the j-th with chance ``T[i, j]``.

    >>> one = np.ones(1)
    >>> round(grid_filter(0 * one, 0 * one, np.eye(1), one)[0], 4)  # the standard normal density
    -0.9189
    """
    variance, constant = np.exp(grid), -(np.log(2 * np.pi) + grid) / 2
    loglik, predicted = 0.0, np.empty(len(x))
    for t, square in enumerate(x**2 / 2):
        predicted[t] = p.dot(variance)
        if not math.isnan(square):  # update
            log_density = constant - square / variance
            top = log_density.max()  # taken out, against underflow
            p = p * np.exp(log_density - top)
            total = p.sum()
            p, loglik = p / total, loglik + top + np.log(total)
        p = p.dot(T)  # predict
    return float(loglik), predicted, p
