"""A curve in time plus independent normal errors, and the inference that goes with its fit."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import linalg
from scipy.special import stdtr, stdtrit

from tslit.arima.inputs import with_future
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
from tslit.core.model import Fit, Model
from tslit.core.regression import normal_loglik
from tslit.core.results import Forecast, forecast_from_bounds, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series


class Curve(Model):
    """X_t = m(t) + Z_t, where t = 1 at the first observed value.

    A model with regressors takes them as ``exog``, with a row for every time, past or future.
    """

    sigma2: float

    @abstractmethod
    def _evaluate(self, x: Observed, h: int, exog: Any) -> tuple[Array, Array]:
        """m(t) at the times of ``x`` and ``h`` more, and its derivatives in the coefficients."""

    def curve(self, n: int, *, exog: Any = None) -> Array:
        """The means m(1), ..., m(n)."""
        return self._evaluate(Observed(np.zeros(as_count(n, "n", 1))), 0, exog)[0]

    def simulate(
        self, n: int, rng: Rng = None, *, paths: int | None = None, exog: Any = None
    ) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)`` of independent series."""
        z = as_rng(rng).standard_normal(as_shape(n, paths))
        return self.curve(n, exog=exog) + math.sqrt(self.sigma2) * z

    def loglik(self, x: SeriesLike, *, exog: Any = None) -> float:
        """The Gaussian log-likelihood of ``x``."""
        x = as_series(x)
        return normal_loglik(x.values - self._evaluate(x, 0, exog)[0], self.sigma2)

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, exog: Any = None) -> Forecast:
        """Continue the curve. The intervals take it as known; those of a fit do not."""
        x, h = as_series(x), as_horizon(h)
        mean = self._evaluate(x, h, exog)[0][-h:]
        return normal_forecast(x, mean, np.full(h, math.sqrt(self.sigma2)), level)

    def simulate_ahead(
        self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        """Draw the ``h`` values after ``x``, as an array of shape ``(paths, h)``."""
        paths, h = as_futures(h, paths)
        mean = self._evaluate(as_series(x), h, exog)[0][-h:]
        return mean + math.sqrt(self.sigma2) * as_rng(rng).standard_normal((paths, h))


C = TypeVar("C", bound=Curve)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CurveFit(Fit[C]):
    """A curve fitted by least squares.

    The ``sigma2`` among its ``params`` has divisor n, as the likelihood asks. Standard errors,
    tests and intervals use ``sigma``, whose square is unbiased.

    Attributes
    ----------
    exog : DataFrame or None
        The regressors at the times of the data.
    """

    exog: pd.DataFrame | None = None

    @property
    def fitted(self) -> Dated:
        """The curve at the times of the data."""
        return self.data - self.residuals

    @property
    def df(self) -> int:
        """The number of observations less the number of coefficients."""
        return self.nobs - len(self.cov)

    @property
    def sse(self) -> float:
        """The sum of the squared residuals."""
        return self.nobs * self.model.sigma2

    @property
    def sigma(self) -> float:
        """The residual standard error: the root of ``sse / df``."""
        return math.sqrt(self.sse / self.df)

    @property
    def r_squared(self) -> float:
        """The share of the variance of the data that the curve accounts for."""
        return 1 - self.model.sigma2 / float(np.var(np.asarray(self.data)))

    def table(self, level: float = 0.95, *, lags: int | None = None) -> pd.DataFrame:
        """Each coefficient with its standard error, its t test against 0, and its interval.

        Parameters
        ----------
        level : float
            The coverage of the intervals.
        lags : int, optional
            Use Newey-West standard errors, which allow for errors correlated up to this lag.
        """
        estimate, se = self.params[self.cov.index], self.se
        if lags is not None:
            lags = as_count(lags, "lags", 0, self.nobs - 1, "one less than the length of x")
            J = self.model._evaluate(as_series(self.data), 0, self.exog)[1]
            se = newey_west(J, np.asarray(self.residuals), lags)
        t, half = estimate / se, stdtrit(self.df, (1 + as_level(level)) / 2) * se
        columns = {"estimate": estimate, "se": se, "t": t, "pvalue": 2 * stdtr(self.df, -abs(t))}
        return pd.DataFrame(columns | {"lower": estimate - half, "upper": estimate + half})

    def forecast(
        self, h: int, level: float = 0.95, *, exog: Any = None, **options: Any
    ) -> Forecast:
        """Continue the curve, allowing for its estimation; ``exog`` has the future regressors.

        The intervals use Student's t law, and ``se`` is the estimated standard error.
        """
        x, h, level = as_series(self.data), as_horizon(h), as_level(level)
        mean, J = self.model._evaluate(x, h, with_future(self.exog, exog, h), **options)
        se = self.sigma * np.sqrt(1 + leverage(J[:-h], J[-h:]))
        mean, half = mean[-h:], stdtrit(self.df, (1 + level) / 2) * se
        return forecast_from_bounds(x, mean, mean, se, mean - half, mean + half, level)

    def simulate_ahead(
        self, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        """Draw futures about the fitted curve, as an array of shape ``(paths, h)``."""
        whole = with_future(self.exog, exog, h)
        return self.model.simulate_ahead(self.data, h, rng, paths=paths, exog=whole)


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
