"""Models in which the last few values fix the mean and variance of the next."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from tslit.core.checks import Array, Rng, as_futures, as_horizon, as_rng
from tslit.core.model import OneStep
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


class Autoregression(MayExplode):
    r"""A nonlinear autoregression with standard normal noise.

    .. math:: X_t = g(X_{t-1}, \dots, X_{t-r}) + s(X_{t-1}, \dots, X_{t-r}) Z_t
    """

    _simulates = True
    _bounded = False  # whether g and s are, so that no forecast can run away

    @property
    @abstractmethod
    def _memory(self) -> int:
        """The number r of past values that matter."""

    @property
    @abstractmethod
    def _typical(self) -> Array:
        """r values, oldest first, from which a simulation can start."""

    @abstractmethod
    def _next(self, lags: Array) -> tuple[Array, Array]:
        """g and s for each row of ``lags``, which holds the latest value first."""

    def _run(self, past: Array, z: Array) -> Array:
        """Continue ``past``, or each of its columns, once for each row of the noise ``z``."""
        r, (paths, steps) = self._memory, z.shape
        x = np.empty((r + steps, paths))
        x[:r] = past[-r:].reshape(r, -1)
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(steps):
                g, s = self._next(x[t : t + r][::-1].T)
                x[t + r] = g + s * z[:, t]
        return finite(x[r:].T)

    def _trial(self, x: Array, steps: int) -> Array:
        # Whether a path escapes depends on its start, so the starts span the data.
        pasts = np.lib.stride_tricks.sliding_window_view(x, self._memory)
        chosen = np.argsort(pasts[:, -1])[np.linspace(0, len(pasts) - 1, PATHS).round().astype(int)]
        return self._run(pasts[chosen].T, as_rng(0).standard_normal((PATHS, steps)))

    def _past(self, x: SeriesLike, extra: int = 0) -> Observed:
        return as_series(x, min_length=self._memory + extra, purpose="this model")

    def _one_step(self, x: Array) -> OneStep:
        g, s = self._next(lag_matrix(self._past(x, 1).values, self._memory))
        return OneStep(np.array(g), (x[self._memory :] - g) / s)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or ``(paths, n)`` of them, after a run-in of 300 steps."""
        z = as_rng(rng).standard_normal(as_draws(BURN_IN + as_length(n), paths))
        x = self._run(self._typical, z)[:, BURN_IN:]
        return x[0] if paths is None else x

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        return self._run(self._past(x).values, as_rng(rng).standard_normal(as_futures(h, paths)))

    def skeleton(self, x: SeriesLike, h: int) -> Dated:
        """The ``h`` values that would follow ``x`` if the noise were switched off."""
        past = self._past(x)
        return past.ahead(self._run(past.values, np.zeros((1, as_horizon(h))))[0])

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of ``x``, given as many first values as the model looks back."""
        values = self._past(x, 1).values
        g, s = self._next(lag_matrix(values, self._memory))
        return normal_loglik(values[self._memory :] - g, s**2)

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, paths: int = 2000, rng: Rng = 0
    ) -> Forecast:
        """Forecast ``h`` steps: the first exactly, and the rest from ``paths`` seeded futures."""
        past = self._past(x)
        g, s = self._next(past.values[None, ::-1][:, : self._memory])
        futures = self.simulate_ahead(past.values, h, rng, paths=paths)
        if not self._bounded:
            doubt_forecast(self, past.values, self._memory, futures, g)
        return forecast_with_normal_start(past, futures, g[0], s[0], level)
