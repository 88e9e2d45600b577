"""What every estimator returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Generic, Self

import numpy as np
import pandas as pd
from scipy.special import stdtr, stdtrit

from tslit.core.checks import Array, Rng, as_level
from tslit.core.model import M, OneStep
from tslit.core.printing import Summary, number
from tslit.core.regressors import as_regressors, with_future
from tslit.core.results import Forecast
from tslit.core.series import Dated, Observed, SeriesLike, read_beside


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Generic[M]):
    """A model estimated from data. It can be saved with ``pickle``.

    Attributes
    ----------
    name : str
        The model and the method of estimation.
    model : Model
        The process with the estimates as its parameters.
    data : array or Series
        The series that was fitted.
    params : Series
        The estimates, by name.
    cov : DataFrame
        The covariance matrix of those estimates for which the method gives one.
    loglik : float
        The log-likelihood at the estimates, in the units of the data.
    nobs, nparams : int
        The number of terms in the likelihood, and of estimated parameters, variances included.
    residuals : array or Series
        What is left when the model has been taken out; noise, if the model is right.
    converged : bool
        Whether the optimiser met its stopping rule.
    arma_terms : int
        The estimated AR and MA coefficients: what a portmanteau test of the residuals loses in
        degrees of freedom.
    arma_lags : tuple of int
        The lag of each of them. A test loses nothing for one beyond its own last lag. If this is
        empty, they count as lags 1, 2, ...
    maximised : bool
        Whether the method maximises ``loglik``, as a likelihood-ratio test requires.
    """

    name: str
    model: M
    data: Dated
    params: pd.Series
    cov: pd.DataFrame
    loglik: float
    nobs: int
    nparams: int
    residuals: Dated
    converged: bool = True
    arma_terms: int = 0
    arma_lags: tuple[int, ...] = ()
    maximised: bool = True
    _source: Any = None  # after given, the fit that made the estimates

    @property
    def se(self) -> pd.Series:
        """Standard errors, by name, of the estimates in ``cov``."""
        return pd.Series(np.sqrt(np.diag(self.cov)), self.cov.index, dtype=float)

    @property
    def aic(self) -> float:
        r"""Akaike's criterion :math:`-2 \log L + 2k`, where :math:`k` is ``nparams``."""
        return -2 * self.loglik + 2 * self.nparams

    @property
    def aicc(self) -> float:
        r"""The corrected criterion :math:`-2 \log L + 2kn / (n - k - 1)`."""
        k, n = self.nparams, self.nobs
        return -2 * self.loglik + 2 * k * n / (n - k - 1) if n > k + 1 else math.inf

    @property
    def bic(self) -> float:
        r"""Schwarz's criterion :math:`-2 \log L + k \log n`."""
        return -2 * self.loglik + self.nparams * math.log(self.nobs)

    @property
    def fitted(self) -> Dated:
        """The prediction of each value from those before it, in the units of the data.

        There is one for each residual. After a Box-Cox transform it is the median.
        """
        return self._like_residuals(self._one_step.predicted)

    @property
    def standardised_residuals(self) -> Dated:
        """Each one-step error over its standard deviation, so that its variance is one."""
        return self._like_residuals(self._one_step.z)

    def table(self, level: float = 0.95) -> pd.DataFrame:
        """Each parameter with its standard error, its test against 0, and its interval.

        The columns are ``estimate``, ``se``, ``t``, ``pvalue``, ``lower`` and ``upper``. The last
        three come from the normal law. Where there is no standard error, the rest is NaN too.
        """
        return coefficient_table(self.params, self.se, level)

    def forecast(self, h: int, level: float = 0.95, **options: Any) -> Forecast:
        """Forecast ``h`` steps from the end of the data; ``options`` go to the model."""
        return self.model.forecast(self.data, h, level, **options)

    def simulate_ahead(self, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures from the end of the data, as an array of shape ``(paths, h)``."""
        return self.model.simulate_ahead(self.data, h, rng, paths=paths)

    def given(self, x: SeriesLike, exog: Any = None) -> Self:
        """The same estimates on other or longer data, from whose end the result forecasts.

        Parameters
        ----------
        x : array_like or Series
            The whole series, and not only its new values.
        exog : array_like or DataFrame, optional
            The regressors that go with ``x``, if the fit has any.

        Returns
        -------
        Fit
            Its residuals, log-likelihood and criteria are those of ``x``. Its estimates and their
            standard errors are unchanged.

        Examples
        --------
        >>> import tslit as ts
        >>> lake = ts.datasets.lake_huron()
        >>> ts.fit_arima(lake[:"1960"], (2, 0, 0)).given(lake).forecast(1).mean.index[0].year
        1973
        """
        own = Observed(np.zeros(len(self.data)), getattr(self.data, "index", None))
        fit = self._on(read_beside(x, own), exog)
        seen, model, options = fit._observed(fit.data), fit.model, fit._options
        residuals = model.residuals(seen.values, **options)
        fit = replace(
            fit,
            data=seen.dated(seen.values),
            residuals=seen.dated(residuals),
            loglik=model.loglik(seen.values, **options),
            nobs=observed_rows(residuals),
            maximised=False,
        )
        return replace(fit, **fit._recomputed())

    # What follows is for the subclasses, and for code that must work with every fit.

    @property
    def _origin(self) -> Self:
        """The fit that made the estimates."""
        return self._source or self

    @property
    def _options(self) -> dict[str, Any]:
        """What the model needs besides the data, to give their residuals and likelihood."""
        return {}

    @property
    def _one_step(self) -> OneStep:
        return self.model._one_step(np.asarray(self.data), **self._options)

    def _observed(self, x: SeriesLike) -> Any:
        return self.model._observed(x)

    def _on(self, x: SeriesLike, exog: Any) -> Self:
        """As much of ``given`` as a forecast needs."""
        if exog is not None:
            raise ValueError("The model was fitted without regressors; leave exog out.")
        return replace(self, model=self._model_for(x), data=x, _source=self._origin)

    def _model_for(self, x: SeriesLike) -> M:
        """The model, made ready for a series that need not start where the data did."""
        return self.model

    def _recomputed(self) -> dict[str, Any]:
        """The fields of a subclass that depend on the data."""
        return {}

    def _futures(self, h: int, rng: Rng, **options: Any) -> Array:
        """Draws from the very law that the intervals of ``forecast`` describe."""
        return self.simulate_ahead(h, rng, **options)

    @property
    def _settings(self) -> dict[str, object]:
        """The choices that two nested fits must share."""
        return {}

    @property
    def _fixed(self) -> dict[str, float]:
        """The entries of ``params`` that were given, and not estimated."""
        return {}

    def _require_within(self, larger: Fit[Any]) -> None:
        """Refuse unless this model is a special case of ``larger``."""
        used = [name for name in self.params.index if self._fixed.get(name) != 0]
        require_parameters(used, list(larger.params.index))

    def _lost(self, lags: int) -> int:
        """The degrees of freedom that the estimates take from the first residual correlations."""
        return sum(lag <= lags for lag in self.arma_lags or range(1, self.arma_terms + 1))

    def _like_residuals(self, values: Array) -> Dated:
        values, like = values[len(values) - len(self.residuals) :], self.residuals
        if isinstance(like, pd.DataFrame):
            return pd.DataFrame(values, like.index, like.columns)
        return (
            pd.Series(values, like.index, name=like.name) if isinstance(like, pd.Series) else values
        )

    def _summary(self) -> Summary:
        se = self.se
        rows = [["", "estimate", "s.e." if len(se) else ""]] + [
            [str(name), number(value), number(se[name], 3) if name in se else ""]
            for name, value in self.params.items()
        ]
        remarks = " (did not converge)" * (not self.converged)
        remarks += " (estimated from other data)" * (self._source is not None)
        return Summary(
            f"{self.name}, n = {self.nobs}{remarks}",
            rows,
            f"log-likelihood {self.loglik:.2f}, "
            f"AIC {self.aic:.2f}, AICC {self.aicc:.2f}, BIC {self.bic:.2f}",
        )

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RegressorFit(Fit[M]):
    """A fit that may have regressors. A forecast then needs their future values."""

    exog: pd.DataFrame | None = None

    def forecast(
        self, h: int, level: float = 0.95, *, exog: Any = None, **options: Any
    ) -> Forecast:
        """Forecast ``h`` steps from the end of the data; ``exog`` has the future regressors."""
        return super().forecast(h, level, exog=self._with_future(exog, h), **options)

    def simulate_ahead(
        self, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        """Draw futures from the end of the data, as an array of shape ``(paths, h)``."""
        model: Any = self.model
        return model.simulate_ahead(self.data, h, rng, paths=paths, exog=self._with_future(exog, h))

    @property
    def _options(self) -> dict[str, Any]:
        return {"exog": None if self.exog is None else self.exog.to_numpy()}

    def _with_future(self, exog: Any, h: int) -> Any:
        return with_future(self.data, self.exog, exog, h)

    def _on(self, x: SeriesLike, exog: Any) -> Self:
        if self.exog is None:
            return super()._on(x, exog)
        names = list(self.exog)
        if exog is None:
            raise ValueError(f"The fit has regressors; pass exog with {', '.join(names)}.")
        seen = self._observed(x)
        table = as_regressors(exog, seen, names=names, chosen=True)
        return replace(super()._on(seen.dated(seen.values), None), exog=table)


def coefficient_table(
    estimate: pd.Series, se: pd.Series, level: float, df: float = math.inf
) -> pd.DataFrame:
    """Tests and intervals from Student's t law, which with no ``df`` is the normal."""
    se = se.reindex(estimate.index)
    t, half = estimate / se, stdtrit(df, (1 + as_level(level)) / 2) * se
    columns = {"estimate": estimate, "se": se, "t": t, "pvalue": 2 * stdtr(df, -abs(t))}
    return pd.DataFrame(columns | {"lower": estimate - half, "upper": estimate + half})


def observed_rows(residuals: Array) -> int:
    """The number of times that have a residual."""
    return int(np.sum(~np.isnan(residuals if residuals.ndim == 1 else residuals[:, 0])))


def require_parameters(smaller: list[str], larger: list[str]) -> None:
    """Refuse two models as not nested, if only the smaller has one of its parameters."""
    if extra := [name for name in smaller if name not in larger]:
        raise ValueError(
            f"The models are not nested: only the restricted one has {', '.join(extra)}. "
            "Compare them by AICC instead."
        )


def require_one_series(fit: Any) -> None:
    """Refuse a fit of several series at once."""
    if isinstance(fit, Fit) and np.ndim(fit.data) > 1 and np.shape(fit.data)[1] > 1:
        raise ValueError(
            f"This fit has {np.shape(fit.data)[1]} series; pass one of them, as "
            "fit.component(name)."
        )
