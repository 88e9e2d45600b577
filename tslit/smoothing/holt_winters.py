"""Simple, Holt and Holt-Winters smoothing, as models."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd

from tslit.core.checks import (
    MAX_HORIZON,
    Array,
    Rng,
    as_choice,
    as_coefficients,
    as_count,
    as_flag,
    as_futures,
    as_horizon,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.core.errors import finite
from tslit.core.model import Model, OneStep
from tslit.core.notices import warn
from tslit.core.printing import number
from tslit.core.regression import normal_loglik
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.smoothing import recursions
from tslit.smoothing.recursions import State
from tslit.trend.transforms import check_positive

Start: TypeAlias = tuple[float, float, Sequence[float]]
MAX_SCALED_HORIZON = 10_000
UNSTABLE = "the recursions are unstable, or divide by zero; try smaller constants"


@dataclass(frozen=True, repr=False)
class HoltWinters(Model):
    r"""The process that Holt-Winters smoothing predicts with independent normal errors.

    .. math::

        l_t &= \alpha (x_t - c_{t-s}) + (1 - \alpha)(l_{t-1} + b_{t-1}) \\
        b_t &= \beta (l_t - l_{t-1}) + (1 - \beta) b_{t-1} \\
        c_t &= \gamma (x_t - l_t) + (1 - \gamma) c_{t-s}

    The next value is :math:`l_t + b_t + c_{t+1-s}` plus noise. A multiplicative season divides
    where an additive one subtracts. Given data, the recursions start from the first value, the
    first two if there is a trend, or the first cycle, with a slope from the first two cycles.

    Parameters
    ----------
    alpha : float
        The weight of the new observation in the level, from 0 to 1.
    beta : float, optional
        That in the slope. Without it there is no trend; with 0 the slope never changes.
    gamma : float, optional
        That in the seasonal values. It is given exactly when ``period`` is above 1.
    period : int
        The number of observations in a cycle.
    seasonal : {"additive", "multiplicative"}
        How the season combines with the level.
    relative : bool
        Whether the noise is a share of the one-step forecast, and so grows with it.
    sigma2 : float
        The variance of the noise.
    origin : tuple, optional
        The level, the slope and the ``period`` seasonal values from which ``simulate`` sets out.
        By default all is flat and at zero; a model that multiplies needs one to simulate.

    Examples
    --------
    >>> HoltWinters(0.5, 0.1, 0.2, period=2).forecast([2, 1, 4, 3, 6, 5], 3).mean
    array([ 8.,  7., 10.])
    """

    alpha: float
    beta: float | None = None
    gamma: float | None = None
    _: KW_ONLY
    period: int = 1
    seasonal: str = "additive"
    relative: bool = False
    sigma2: float = 1.0
    origin: Start | None = None

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        store("period", as_count(self.period, "period", 1, MAX_HORIZON))
        store("seasonal", as_choice(self.seasonal, "seasonal", ["additive", "multiplicative"]))
        store("relative", as_flag(self.relative, "relative"))
        store("sigma2", as_positive(self.sigma2, "sigma2"))
        for name in ("alpha", "beta", "gamma"):
            if name == "alpha" or getattr(self, name) is not None:
                store(name, as_number(getattr(self, name), name, 0, 1))
        if self.period == 1 and (self.gamma is not None or self._multiply):
            raise ValueError("A season needs a period of 2 or more, such as period=12.")
        if self.period > 1 and self.gamma is None:
            raise ValueError("With a period above 1, give gamma; 0 keeps the season fixed.")
        if self.origin is not None:
            store("origin", self._as_state(self.origin, "origin"))

    def __repr__(self) -> str:
        constants = [("alpha", self.alpha), ("beta", self.beta), ("gamma", self.gamma)]
        parts = [f"{name}={number(value)}" for name, value in constants if value is not None]
        parts += [f"period={self.period}", f"seasonal={self.seasonal!r}"] * (self.period > 1)
        parts += ["relative=True"] * self.relative
        return f"HoltWinters({', '.join(parts)}, sigma2={number(self.sigma2)})"

    def psi(self, n: int) -> Array:
        """The weights ψ_0, ..., ψ_n with which an error enters later values."""
        if self._multiply:
            raise ValueError("With a multiplicative season, the weights depend on the state.")
        n = as_count(n, "n", 0, MAX_HORIZON)
        return recursions.psi_weights(*self._constants, self.period, n)

    def states(self, x: SeriesLike, *, start: Start | None = None) -> pd.DataFrame:
        """Run the recursions through ``x``.

        Parameters
        ----------
        x : array_like or Series
            The observations.
        start : tuple, optional
            The level, the slope and the ``period`` coming seasonal values at time m, in place of
            the usual start. Here m is ``period`` if there is a season, else 2 if there is a trend,
            else 1.

        Returns
        -------
        DataFrame
            For each time after m, the value ``predicted`` one step before, and the revised
            ``level``, ``slope`` and ``season``. Without dates, rows are numbered by t.
        """
        x, y, state = self._begin(x, start)
        l, b, season = self._run(y, state)
        columns = {
            "predicted": self._predict(y, state),
            "level": l[1:],
            "slope": b[1:],
            "season": season[self.period :],
        }
        index = pd.RangeIndex(1, len(x) + 1, name="t") if x.index is None else x.index
        return pd.DataFrame(columns, index[len(x) - len(y) :])

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step errors after the start, as shares of the forecasts if ``relative``."""
        x, y, state = self._begin(x)
        predicted = self._predict(y, state)
        return x.dated((y - predicted) / self._scale(predicted))

    def loglik(self, x: SeriesLike) -> float:
        """The Gaussian log-likelihood of the values after the start, given the start."""
        _, y, state = self._begin(x)
        predicted = self._predict(y, state)
        scale = self._scale(predicted)
        return normal_loglik((y - predicted) / scale, self.sigma2) - float(np.log(scale).sum())

    def forecast(
        self,
        x: SeriesLike,
        h: int,
        level: float = 0.95,
        *,
        start: Start | None = None,
        rng: Rng = 0,
    ) -> Forecast:
        """Continue the last level, slope and season; ``start`` is as for ``states``.

        Mean and intervals are exact for the additive model with constant noise, and otherwise
        right to first order in the noise. ``simulate_ahead`` makes no approximation.
        """
        (x, state), h = self._end(x, start), as_horizon(h)
        mean = recursions.project(state, h, self._multiply)
        if self._multiply or self.relative:
            as_count(h, "The horizon h", 1, MAX_SCALED_HORIZON, "for a model that multiplies")
            if mean.min() <= 0:
                warn("The trend takes the forecasts below zero; try a model of the logarithms.")
        with np.errstate(all="ignore"):
            one_step = self.sigma2 * self._scale(mean) ** 2
            variances = recursions.error_variances(one_step, state, self._constants, self._multiply)
        return normal_forecast(x, mean, np.sqrt(finite(variances, UNSTABLE)), level)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values from ``origin`` on, or an array of shape ``(paths, n)``."""
        if self.origin is None and (self._multiply or self.relative):
            raise ValueError("This model multiplies, so pass origin=(level, slope, season).")
        origin = State(*(self.origin or (0.0, 0.0, (0.0,) * self.period)))
        return self._draw(origin, as_shape(n, paths), rng)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        return self._draw(self._end(x)[1], as_futures(h, paths), rng)

    @property
    def _multiply(self) -> bool:
        return self.seasonal == "multiplicative"

    @property
    def _constants(self) -> tuple[float, float, float]:
        return self.alpha, self.beta or 0.0, self.gamma or 0.0

    def _one_step(self, x: Array) -> OneStep:
        return OneStep(
            self._predict(*self._begin(x)[1:]), self.residuals(x) / math.sqrt(self.sigma2)
        )

    def _scale(self, predicted: Array) -> Array:
        return np.abs(predicted) if self.relative else np.ones(len(predicted))

    def _begin(self, x: SeriesLike, start: Start | None = None) -> tuple[Observed, Array, State]:
        """The series, its values after the start, and the state there."""
        s, trend = self.period, self.beta is not None
        m = s if s > 1 else 1 + trend
        needed = s * (1 + trend) if start is None else m
        x = as_series(x, min_length=needed, purpose="the start of the recursions")
        if self._multiply or self.relative:
            check_positive(x, "a multiplicative season or relative noise")
        if start is not None:
            return x, x.values[m:], self._as_state(start, "start")
        return x, x.values[m:], recursions.first_state(x.values, s, trend, self._multiply)[1]

    def _end(self, x: SeriesLike, start: Start | None = None) -> tuple[Observed, State]:
        x, y, state = self._begin(x, start)
        l, b, season = self._run(y, state)
        return x, State(l[-1], b[-1], season[-self.period :])

    def _run(self, y: Array, state: State) -> tuple[list[float], list[float], list[float]]:
        try:
            l, b, S = recursions.holt_winters(y.tolist(), state, *self._constants, self._multiply)
        except ZeroDivisionError:
            l = b = S = [math.nan]
        finite(np.array([l[-1], b[-1], *S[-self.period :]]), UNSTABLE)
        return l, b, S

    def _predict(self, y: Array, state: State) -> Array:
        with np.errstate(all="ignore"):
            predicted = recursions.predictions(y, state, self._constants, self._multiply)
            finite(1 / self._scale(predicted), UNSTABLE)
        return finite(predicted, UNSTABLE)

    def _draw(self, state: State, shape: tuple[int, ...], rng: Rng) -> Array:
        z = math.sqrt(self.sigma2) * as_rng(rng).standard_normal(shape)
        with np.errstate(all="ignore"):
            x = recursions.generate(z, state, self._constants, self._multiply, self.relative)
        return finite(x, UNSTABLE)

    def _as_state(self, given: Start, name: str) -> State:
        try:
            level, slope, values = given
        except (TypeError, ValueError):
            raise ValueError(f"{name} must be a triple (level, slope, season).") from None
        season = as_coefficients(values, f"The season of {name}") or (0.0,)
        if len(season) != self.period or (self._multiply and min(season) <= 0):
            kind = "positive factors" if self._multiply else "values"
            raise ValueError(f"The season of {name} must hold {self.period} {kind}.")
        level, slope = as_number(level, "The level"), as_number(slope, "The slope")
        if slope and self.beta is None:
            raise ValueError(f"{name} has a slope, but the model has no trend; give beta.")
        return State(level, slope, season)
