"""The Markov switching autoregression with two states."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array, Rng, as_count, as_futures, as_number, as_rng
from tslit.core.model import OneStep, from_errors
from tslit.core.regression import lag_matrix
from tslit.core.results import Forecast, forecast_from_paths
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.nonlinear.explosion import PATHS, MayExplode, doubt_forecast
from tslit.nonlinear.hamilton import filter_errors, smooth
from tslit.nonlinear.simulation import (
    BURN_IN,
    as_draws,
    as_length,
    finite,
    per_regime,
    rows_per_regime,
)


@dataclass(frozen=True, kw_only=True)
class MarkovSwitching(MayExplode):
    r"""An autoregression whose coefficients are set by a hidden Markov chain :math:`S`.

    .. math:: X_t = c_j + \sum_{i=1}^p \phi_{ji} X_{t-i} + \sigma_j Z_t \quad\text{if } S_t = j

    Parameters
    ----------
    leave : float or pair
        :math:`w_1` and :math:`w_2`, the chances of leaving state 1 and state 2 in one step.
    intercept, sigma2 : float or pair
        :math:`c_j` and :math:`\sigma_j^2`, for both states or for each.
    ar : pair of lists
        The coefficients :math:`\phi_{ji}` of each state.

    Examples
    --------
    >>> model = MarkovSwitching(leave=[0.1, 0.1], intercept=[-1, 1])
    >>> model.probabilities([0.0, 1.0])["filtered"].round(3).tolist()
    [0.5, 0.881]
    """

    leave: Any
    intercept: Any = 0.0
    ar: Sequence[Sequence[float]] = ()
    sigma2: Any = 1.0

    _simulates = True

    def __post_init__(self) -> None:
        leave = tuple(as_number(w, "leave", 0, 1) for w in per_regime(self.leave, "leave", 2))
        if not any(leave):
            raise ValueError("A chain that never moves has no one long-run law; raise leave.")
        clean = {
            "leave": leave,
            "intercept": per_regime(self.intercept, "intercept", 2),
            "ar": rows_per_regime(self.ar, 2),
            "sigma2": per_regime(self.sigma2, "sigma2", 2, positive=True),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    def _filter(self, x: SeriesLike) -> tuple[Observed, Array, float, Array, Array]:
        p = len(self.ar[0])
        series = as_series(x, min_length=p + 1, purpose="this model")
        means = np.array(self.intercept) + lag_matrix(series.values, p) @ np.array(self.ar).T
        errors = series.values[p:, None] - means
        return series, errors, *filter_errors(errors, np.array(self.sigma2), *self.leave)

    @property
    def _noise(self) -> None:
        return None  # a mixture of two normal laws, which changes with the past

    def _one_step(self, x: Array) -> OneStep:
        _, errors, _, a, _ = self._filter(x)
        chances = np.column_stack([1 - a, a])
        variance = chances @ self.sigma2 + a * (1 - a) * (errors[:, 0] - errors[:, 1]) ** 2
        return from_errors(x, np.sum(chances * errors, axis=1), np.sqrt(variance))

    def _run(
        self, past: Array, chance: float, shape: tuple[int, int], rng: Rng
    ) -> tuple[Array, Array]:
        """Continue ``past``, which ends in state 2 with the given chance: values and states."""
        rng, (paths, steps), p = as_rng(rng), shape, len(self.ar[0])
        c, phi, sigma = np.array(self.intercept), np.array(self.ar), np.sqrt(self.sigma2)
        z, u = rng.standard_normal((steps, paths)), rng.random((steps + 1, paths))
        states, to_2 = np.empty((steps, paths), int), np.array([self.leave[0], 1 - self.leave[1]])
        for t in range(steps):
            before = states[t - 1] if t else (u[-1] < chance).astype(int)
            states[t] = u[t] < to_2[before]
        x = np.vstack([np.tile(past[len(past) - p :, None], paths), c[states] + sigma[states] * z])
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(steps if p else 0):
                x[t + p] += np.einsum("ki,ik->k", phi[states[t]], x[t : t + p][::-1])
        return finite(x[p:].T), 1 + states.T

    def _trial(self, x: Array, steps: int) -> Array:
        # A rare state can make the mean explode, although hardly any path does.
        return np.vstack([self._run(x, 0.5, (PATHS, steps), 0)[0], self._means(x, 0.5, steps)])

    def simulate_with_states(
        self, n: int, rng: Rng = None, *, paths: int | None = None
    ) -> tuple[Array, Array]:
        """What :meth:`simulate` draws, and the hidden states (1 or 2) behind it."""
        share = np.array(self.leave[::-1]) / sum(self.leave)
        pull = share @ (1 - np.sum(self.ar, axis=1))
        start = np.full(len(self.ar[0]), share @ self.intercept / pull if pull > 0 else 0.0)
        x, states = self._run(start, share[1], as_draws(BURN_IN + as_length(n), paths), rng)
        kept = (0 if paths is None else slice(None), slice(BURN_IN, None))
        return x[kept], states[kept]

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or ``(paths, n)`` of them, after a run-in of 300 steps."""
        return self.simulate_with_states(n, rng, paths=paths)[0]

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        series, *_, filtered = self._filter(x)
        return self._run(series.values, filtered[-1], as_futures(h, paths), rng)[0]

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood given the first p values, the chain starting in its long-run law."""
        return self._filter(x)[2]

    def probabilities(self, x: SeriesLike, state: int = 2) -> pd.DataFrame:
        """The probability of ``state`` at each time after the first p.

        The column ``predicted`` is given the data before that time, ``filtered`` the data up to
        it, and ``smoothed`` all the data. Data without an index count time from 1.
        """
        state = as_count(state, "state", 1, 2)
        series, _, _, predicted, filtered = self._filter(x)
        smoothed = smooth(filtered, *self.leave)
        index = pd.RangeIndex(1, len(series) + 1) if series.index is None else series.index
        columns = {"predicted": predicted, "filtered": filtered, "smoothed": smoothed}
        frame = pd.DataFrame(columns, index[-len(filtered) :])
        return frame if state == 2 else 1 - frame

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, paths: int = 2000, rng: Rng = 0
    ) -> Forecast:
        """Forecast ``h`` steps: the means exactly, and the rest from ``paths`` seeded futures."""
        series, *_, filtered = self._filter(x)
        shape = as_futures(h, as_count(paths, "paths", 2))
        futures = self._run(series.values, filtered[-1], shape, rng)[0]
        mean = self._means(series.values, filtered[-1], shape[1])
        doubt_forecast(self, series.values, len(self.ar[0]), futures, mean)
        return replace(forecast_from_paths(series, futures, level), mean=series.ahead(mean))

    def _means(self, past: Array, chance: float, h: int) -> Array:
        """Row j of ``m`` is the expectation of (1, latest p values) on the event S = j."""
        (w1, w2), p = self.leave, len(self.ar[0])
        P = np.array([[1 - w1, w1], [w2, 1 - w2]])
        coefficients = np.column_stack([self.intercept, self.ar])
        m, means = np.outer([1 - chance, chance], np.r_[1, past[::-1][:p]]), np.empty(h)
        with np.errstate(over="ignore", invalid="ignore"):
            for step in range(h):
                m = P.T @ m
                newest = np.sum(coefficients * m, axis=1)
                means[step] = newest.sum()
                m = np.column_stack([m[:, 0], newest, m[:, 1:]])[:, : p + 1]
        return finite(means)
