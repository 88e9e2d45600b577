"""The verbs that every model has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from tslit.core.checks import Array, Rng
from tslit.core.noise import Noise
from tslit.core.results import Forecast
from tslit.core.series import Dated, SeriesLike, as_series


class OneStep(NamedTuple):
    """The prediction of each value from those before it, and its error over its standard error.

    Both end where the series ends, and start with the first value that the likelihood has a term
    for.
    """

    predicted: Array
    z: Array


class Model(ABC):
    """A stochastic process with known parameters. Models are immutable."""

    _gaps: ClassVar[bool] = False  # whether a series may have any
    _simulates: ClassVar[bool] = False  # whether forecast takes paths, and returns that many

    @abstractmethod
    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)`` of independent series."""

    @abstractmethod
    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of the series ``x``, in its own units."""

    @abstractmethod
    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` values that follow ``x``, with intervals of coverage ``level``.

        Every model takes ``rng``, and those whose forecasts need simulation use it.
        """

    @abstractmethod
    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""

    def residuals(self, x: SeriesLike) -> Dated:
        """The errors of the one-step predictions of ``x``."""
        seen = self._observed(x)
        predicted = self._one_step(seen.values).predicted
        return seen.dated(seen.values[len(seen.values) - len(predicted) :] - predicted)

    def _observed(self, x: SeriesLike) -> Any:
        """``x``, checked as this model checks it."""
        return as_series(x, missing=self._gaps)

    def _one_step(self, x: Array) -> OneStep:
        """This forecasts from every past in turn. The library's models have quicker ways."""
        ahead: list[tuple[float, float]] = []
        for t in range(1, len(x)):
            try:
                forecast = self.forecast(x[:t], 1)
            except ValueError:
                if ahead or t == len(x) - 1:  # or else the past is still too short
                    raise
            else:
                ahead.append((forecast.mean[0], forecast.se[0]))
        mean, se = np.reshape(ahead, (-1, 2)).T
        return OneStep(mean, (x[len(x) - len(mean) :] - mean) / se)

    @property
    def _noise(self) -> Noise | None:
        """The law of the standardised residuals, or None if it has no formula."""
        return Noise()


M = TypeVar("M", bound=Model)


def from_errors(x: Array, e: Array, sd: Array | float) -> OneStep:
    """The predictions that leave the errors ``e``, whose standard deviations are ``sd``."""
    return OneStep(x[len(x) - len(e) :] - e, e / sd)
