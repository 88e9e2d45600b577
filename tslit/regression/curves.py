"""A curve in time plus independent normal errors, and the inference that goes with its fit."""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.special import stdtrit

from tslit.core.checks import (
    Array,
    Rng,
    as_count,
    as_futures,
    as_horizon,
    as_level,
    as_rng,
    as_shape,
)
from tslit.core.dates import steps_between
from tslit.core.fit import Fit, RegressorFit, coefficient_table
from tslit.core.labels import in_common_terms, shown
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.regression import is_combination, normal_loglik
from tslit.core.regressors import as_regressors, followed_by
from tslit.core.results import Forecast, forecast_from_bounds, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series


class Curve(Model):
    """X_t = m(t) + Z_t, where t is ``first`` at the first observed value.

    A model with regressors takes them as ``exog``, with a row for every time, past or future.
    """

    sigma2: float
    first: int

    @abstractmethod
    def _evaluate(self, x: Observed, h: int, exog: Any) -> tuple[Array, Array]:
        """m(t) at the times of ``x`` and ``h`` more, and its derivatives in the coefficients."""

    def curve(self, n: int, *, exog: Any = None) -> Array:
        """The first ``n`` means."""
        return self._evaluate(Observed(np.zeros(as_count(n, "n", 1))), 0, exog)[0]

    def simulate(
        self, n: int, rng: Rng = None, *, paths: int | None = None, exog: Any = None
    ) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)`` of independent series."""
        z = as_rng(rng).standard_normal(as_shape(n, paths))
        return self.curve(n, exog=exog) + math.sqrt(self.sigma2) * z

    def loglik(self, x: SeriesLike, *, exog: Any = None) -> float:
        """The Gaussian log-likelihood of ``x``."""
        return normal_loglik(np.asarray(self.residuals(x, exog=exog)), self.sigma2)

    def residuals(self, x: SeriesLike, *, exog: Any = None) -> Dated:
        """The series less the curve."""
        x = as_series(x)
        return x.dated(x.values - self._evaluate(x, 0, exog)[0])

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, exog: Any = None, rng: Rng = 0
    ) -> Forecast:
        """Continue the curve. The intervals take it as known; those of a fit do not."""
        x, h = as_series(x), as_horizon(h)
        mean = self._evaluate(x, h, exog)[0][-h:]
        return normal_forecast(
            self._dated(x, h, exog), mean, np.full(h, math.sqrt(self.sigma2)), level
        )

    def simulate_ahead(
        self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        """Draw the ``h`` values after ``x``, as an array of shape ``(paths, h)``."""
        paths, h = as_futures(h, paths)
        mean = self._evaluate(as_series(x), h, exog)[0][-h:]
        return mean + math.sqrt(self.sigma2) * as_rng(rng).standard_normal((paths, h))

    def _dated(self, x: Observed, h: int, exog: Any) -> Observed:
        """``x``, with the dates to come if the regressors have them."""
        if exog is None or isinstance(exog, np.ndarray):
            return x
        return followed_by(x, as_regressors(exog, x, h, getattr(self, "regressors", ())))

    def _one_step(self, x: Array, exog: Any = None) -> OneStep:
        return from_errors(x, self.residuals(x, exog=exog), math.sqrt(self.sigma2))


C = TypeVar("C", bound=Curve)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CurveFit(RegressorFit[C]):
    """A curve fitted by least squares.

    The ``sigma2`` among its ``params`` has divisor n, as the likelihood asks. Standard errors,
    tests and intervals use ``sigma``, whose square is unbiased. After ``given``, time goes on from
    the data of the estimates, as far as dates or shared values tell.

    Attributes
    ----------
    exog : DataFrame or None
        The regressors at the times of the data.
    """

    @property
    def df(self) -> int:
        """The number of observations less the number of coefficients."""
        return self._origin.nobs - len(self.cov)

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return float(np.sum(self.residuals**2)) if self._source else self.nobs * self.model.sigma2

    @property
    def sigma(self) -> float:
        """The residual standard error: the root of ``sse / df``."""
        return math.sqrt(self._origin.sse / self.df)

    @property
    def r_squared(self) -> float:
        """The share of the variance of the data that the curve accounts for."""
        return 1 - self.sse / self.nobs / float(np.var(np.asarray(self.data)))

    def table(self, level: float = 0.95, *, lags: int | None = None) -> pd.DataFrame:
        """Each coefficient with its standard error, its t test against 0, and its interval.

        Parameters
        ----------
        level : float
            The coverage of the intervals.
        lags : int, optional
            Use Newey-West standard errors, which allow for errors correlated up to this lag.
        """
        fit, se = self._origin, self.se
        if lags is not None:
            lags = as_count(lags, "lags", 0, fit.nobs - 1, "one less than the length of x")
            se[:] = newey_west(fit._design, np.asarray(fit.residuals), lags)
        return coefficient_table(self.params[self.cov.index], se, level, self.df)

    def forecast(
        self, h: int, level: float = 0.95, *, exog: Any = None, rng: Rng = 0, **options: Any
    ) -> Forecast:
        """Continue the curve, allowing for its estimation; ``exog`` has the future regressors.

        The intervals use Student's t law, and ``se`` is the estimated standard error.
        """
        x, h, level = as_series(self.data), as_horizon(h), as_level(level)
        whole = self._with_future(exog, h)
        mean, J = self.model._evaluate(x, h, whole, **options)
        se = self.sigma * np.sqrt(1 + leverage(self._origin._design, J[-h:]))
        mean, half = mean[-h:], stdtrit(self.df, (1 + level) / 2) * se
        x = self.model._dated(x, h, whole)
        return forecast_from_bounds(x, mean, mean, se, mean - half, mean + half, level)

    @property
    def _design(self) -> Array:
        """The derivatives of the curve in its coefficients, at the times of the data."""
        return self.model._evaluate(Observed(np.asarray(self.data)), 0, self._options["exog"])[1]

    def _futures(self, h: int, rng: Rng, **options: Any) -> Array:
        """Each step has its t law, but the steps are drawn independently."""
        forecast = self.forecast(h, exog=options.get("exog"))
        t = as_rng(rng).standard_t(self.df, as_futures(h, options["paths"]))
        return np.asarray(forecast.mean) + np.asarray(forecast.se) * t

    def _model_for(self, x: SeriesLike) -> C:
        model: Any = self.model
        if not getattr(model, "degree", 1) and model.period == 1:  # time plays no part
            return model
        own, new = (as_series(data, missing=True, even=False) for data in (self.data, x))
        return replace(model, first=model.first + head_start(own, new))

    def _require_within(self, larger: Fit[Any]) -> None:
        super()._require_within(larger)
        kinds = [getattr(fit.model, "kind", "") for fit in (self, larger)]
        if not isinstance(larger, CurveFit) or kinds == [kinds[0], f"modified {kinds[0]}"]:
            return
        # Equal names do not make equal terms: cos1 depends on the period, and x1 on the table.
        columns = list(larger._design[:, 1:].T)
        if any(kinds) or not all(is_combination(u, columns, True) for u in self._design[:, 1:].T):
            raise ValueError(
                "The models are not nested: the full one cannot reproduce every curve of the "
                "restricted one. Compare them by AICC instead."
            )


def head_start(own: Observed, new: Observed) -> int:
    """The number of steps by which ``new`` starts after ``own``; 0 if nothing tells."""
    if own.times is None or new.times is None:
        if np.array_equal(own.values[: len(new)], new.values[: len(own)]):
            return 0
        return _start_within(own.values, new.values) or -_start_within(new.values, own.values)
    one, other = in_common_terms(own.times, new.times)
    try:
        later = other[0] >= one[0]
        steps = steps_between(one, other[0]) if later else steps_between(other, one[0])
    except TypeError:
        steps = None
    if steps is None:
        raise ValueError(
            f"The curve counts time from {shown(one[0])}, and x starts at {shown(other[0])}, which "
            "is not on that calendar. Pass x.to_numpy() to count from its first value."
        )
    return steps if later else -steps


def _start_within(earlier: Array, later: Array) -> int:
    """Where ``later`` starts in ``earlier``, if from there they share five values or more."""
    for i in np.flatnonzero(earlier[:-4] == later[0]):
        shared = earlier[i : i + len(later)]
        if len(shared) >= 5 and np.ptp(shared) and np.array_equal(shared, later[: len(shared)]):
            return int(i)
    return 0


def leverage(X: Array, new: Array) -> Array:
    """u'(X'X)⁻¹u for each row u of ``new``."""
    R = np.linalg.qr(X, mode="r")
    return np.sum(linalg.solve_triangular(R, new.T, trans="T") ** 2, axis=0)


def newey_west(X: Array, e: Array, lags: int) -> Array:
    """Standard errors of least squares, with Bartlett weights on the lagged products."""
    Q, R = np.linalg.qr(X)
    u = linalg.solve_triangular(R, Q.T) * e  # column t is the share of e_t in the estimates
    variance = np.sum(u**2, axis=1)
    for h in range(1, lags + 1):
        variance += 2 * (1 - h / (lags + 1)) * np.sum(u[:, h:] * u[:, :-h], axis=1)
    return np.sqrt(variance)
