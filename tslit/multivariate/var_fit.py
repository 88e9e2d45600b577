"""Estimating a vector autoregression, and viewing it as a model of one of its series."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from tslit.core.checks import Array, Rng, as_choice, as_count
from tslit.core.columns import as_table
from tslit.core.estimate import fitted, named
from tslit.core.fit import Fit
from tslit.core.labels import read_times
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.notices import warn
from tslit.core.polynomials import nearly_one
from tslit.core.printing import Summary, number
from tslit.core.regression import least_squares, normal_loglik
from tslit.core.regressors import as_named_columns, as_regressors
from tslit.core.results import Forecast, TestResult, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.multivariate.tables import column, names_of, position
from tslit.multivariate.var import VAR, lagged_rows

MAX_COEFFICIENTS = 5000  # their covariance matrix takes 200 MB


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class VARFit(Fit[VAR]):
    """A fitted VAR. ``params["ar2[a, b]"]`` is the weight of b at lag 2 in the equation of a."""

    def granger_test(self, cause: Any, effect: Any) -> TestResult:
        """The F test that no lag of the series ``cause`` enters the equation of ``effect``."""
        names, p, k = names_of(self.data), self.model.p, self.model.k
        i, j = position(names, effect), position(names, cause)
        if i == j or p == 0:
            raise ValueError("The test needs two different series, and an order of at least 1.")
        at = i * p * k + k * np.arange(p) + j
        b, V = self.params.to_numpy()[at], self.cov.to_numpy()[np.ix_(at, at)]
        F, df = float(b @ np.linalg.solve(V, b)) / p, (p, self._origin.nobs - p * k - 1)
        null = f"the past of {cause} does not help to predict {effect}"
        return TestResult("Granger causality test", null, F, float(fdtrc(*df, F)), df, {"lags": p})

    def component(self, name: Any) -> ComponentFit:
        """The fit as one of a single series, for the bootstrap, rolling forecasts and plots.

        Its forecasts use the past of all the series. In :func:`rolling_forecast`, pass the other
        columns as ``exog``.
        """
        i, size = position(names_of(self.data), name), self.model.p * self.model.k
        own, model = slice(i * size, (i + 1) * size), Component(self.model, i)
        others = np.delete(np.asarray(self.data), i, axis=1)
        x = as_series(column(self.data, name), even=False)
        return fitted(
            f"The equation of {name} in a {self.name}",
            model,
            x,
            self.params.iloc[np.r_[own, len(self.cov) + i]].to_dict(),
            self.cov.to_numpy()[own, own],
            kind=ComponentFit,
            maximised=self.maximised,
            loglik=model.loglik(x.values, exog=others),
            nparams=size + 2,
            residuals=np.asarray(self.residuals)[:, i],
            arma_terms=self.model.p,
            others=others,
        )

    def _summary(self) -> Summary:
        names, model = names_of(self.data).astype(str), self.model
        terms = [f"{name}, lag {j + 1}" for j in range(model.p) for name in names]
        cells = [f"{number(self.params[key], 3)} ({number(se, 2)})" for key, se in self.se.items()]
        rows = [["equation of", *names]]
        rows += [[term, *cells[i :: len(terms)]] for i, term in enumerate(terms)]
        rows += [["mean", *map(number, model.mean)]]
        rows += [["noise variance", *map(number, model.cov.diagonal())]]
        plain = super()._summary()
        return Summary(f"{plain.title}; s.e. in brackets", rows, plain.last)


def fit_var(
    x: SeriesLike, p: int | None = None, *, criterion: str = "aic", max_p: int | None = None
) -> VARFit:
    """Fit a vector autoregression with a mean, by least squares on each equation.

    Parameters
    ----------
    x : DataFrame or array_like
        A column for each series. Rows at either end that lack a value are dropped.
    p : int, optional
        The order. By default ``criterion`` chooses it, comparing all orders on the same rows.
    criterion : {"aic", "bic"}
        How to choose ``p``.
    max_p : int, optional
        The highest order to try; by default 12, or fewer for a short series.

    Returns
    -------
    VARFit
        It maximises the likelihood given the first p rows, so the noise covariance has the divisor
        n - p. The standard errors allow for the degrees of freedom.

    Examples
    --------
    >>> x = VAR([[0.5, 0.3], [0.0, 0.8]]).simulate(5000, rng=0)
    >>> fit_var(x, criterion="bic").model.ar.round(1) + 0
    array([[[0.5, 0.3],
            [0. , 0.8]]])
    """
    criterion = as_choice(criterion, "criterion", ["aic", "bic"])
    k = len(as_table(x, even=False).names)
    most = MAX_COEFFICIENTS // k**2
    if p is not None and max_p is not None:
        raise ValueError("max_p limits the search for an order; leave it out, or leave out p.")
    name, lags = ("max_p", max_p) if p is None else ("p", p)
    lags = 0 if lags is None else as_count(lags, name, 0, most, f"with {k} series")
    needs = (k + 1) * (lags + 1) + 1
    data = as_table(x, min_length=needs, purpose=f"a VAR({lags}) of {k} series", varying=True)
    centre, sd = data.values.mean(axis=0), data.values.std(axis=0)
    y = (data.values - centre) / sd
    if p is None:
        highest = min(12, most, len(y) // (4 * k + 4)) if max_p is None else lags
        lags = best_order(y, highest, criterion)
    p, n = lags, len(y) - lags

    intercept, Phi, Sigma, unscaled = regress(y, p)
    mean = np.linalg.lstsq(np.eye(k) - Phi.sum(axis=0), intercept, rcond=None)[0]
    if not np.allclose(mean - Phi.sum(axis=0) @ mean, intercept, atol=1e-8):
        raise ValueError("The fitted model has an exact unit root, and no mean; fit differences.")
    labels = data.names if isinstance(x, pd.DataFrame) else None
    model = VAR(Phi * sd[:, None] / sd, Sigma * np.outer(sd, sd), centre + sd * mean, labels)
    r = np.linalg.eigvals(model.companion)
    if not model.is_causal or (np.abs(1 - r) < 1 - nearly_one(n)).any():
        warn(
            "The fitted VAR has a root near or inside the unit circle, so the series may not be "
            "stationary, and the means and tests may mislead. Consider differences, or test for "
            "cointegration."
        )

    names, units = data.names, np.kron(sd, np.tile(1 / sd, p))
    keys = [f"ar{j + 1}[{a}, {b}]" for a in names for j in range(p) for b in names]
    cov = np.kron(Sigma * n / (n - k * p - 1), unscaled) * np.outer(units, units)
    estimates = [*model.ar.transpose(1, 0, 2).ravel(), *model.mean]
    return fitted(
        f"VAR({p}) by least squares",
        model,
        data,
        named([*keys, *(f"mean[{a}]" for a in names)], estimates),
        cov,
        kind=VARFit,
        nparams=len(estimates) + k * (k + 1) // 2,
    )


def regress(y: Array, p: int) -> tuple[Array, Array, Array, Array]:
    """The intercepts, the matrices Φ_j, the covariance Σ, and the lags' part of (U'U)⁻¹."""
    n, k = len(y) - p, y.shape[1]
    U = np.column_stack([np.ones(n), lagged_rows(y, p)])
    fits = [least_squares(U, target, "The lagged series") for target in y[p:].T]
    C, Z = np.array([fit.coef for fit in fits]), np.array([fit.residuals for fit in fits])
    Sigma = Z @ Z.T / n
    if np.linalg.eigvalsh(Sigma)[0] < max(1e-11 * Sigma.max(), 1e-20):
        raise ValueError("One series is an exact combination of the others or the past; drop it.")
    return C[:, 0], C[:, 1:].reshape(k, p, k).swapaxes(0, 1), Sigma, fits[0].unscaled_cov[1:, 1:]


def best_order(y: Array, highest: int, criterion: str) -> int:
    """The order with the lowest criterion, all compared on the rows after the first ``highest``."""
    n, k = len(y) - highest, y.shape[1]
    penalty = k**2 * (2 if criterion == "aic" else math.log(n))
    log_dets = [np.linalg.slogdet(regress(y[highest - p :], p)[2])[1] for p in range(highest + 1)]
    return int(np.argmin(n * np.array(log_dets) + penalty * np.arange(highest + 1)))


@dataclass(frozen=True, eq=False)
class Component(Model):
    """Series number ``i`` of a VAR. The past of the others comes in as ``exog``.

    Rows of ``exog`` after the end of ``x`` are ignored: the model forecasts those too.
    """

    var: VAR
    i: int

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        return self.var.simulate(n, rng, paths=paths)[..., self.i]

    @property
    def regressors(self) -> tuple[str, ...]:
        """The names of the other series, if they have any."""
        others = [name for j, name in enumerate(self.var.names or ()) if j != self.i]
        return tuple(others) if all(isinstance(name, str) for name in others) else ()

    def residuals(self, x: SeriesLike, *, exog: Any = None) -> Dated:
        return as_series(x).dated(self.var.residuals(self._joined(x, exog))[:, self.i])

    def loglik(self, x: SeriesLike, *, exog: Any = None) -> float:
        return normal_loglik(np.asarray(self.residuals(x, exog=exog)), self.var.cov[self.i, self.i])

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, exog: Any = None, rng: Rng = 0
    ) -> Forecast:
        joint = self.var.forecast(self._joined(x, exog), h)
        return normal_forecast(as_series(x), joint.mean[:, self.i], joint.se[:, self.i], level)

    def simulate_ahead(
        self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        return self.var.simulate_ahead(self._joined(x, exog), h, rng, paths=paths)[..., self.i]

    def _one_step(self, x: Array, exog: Any = None) -> OneStep:
        return from_errors(x, self.residuals(x, exog=exog), math.sqrt(self.var.cov[self.i, self.i]))

    def _others(self, x: Observed, exog: Any) -> Array:
        stop, k = x.start + len(x), self.var.k
        others = as_named_columns(exog, self.regressors if exog is not None else ())
        if others.shape[1] != k - 1 or len(others) < len(x):
            raise ValueError(
                f"One series of a VAR needs the past of the others: pass exog with {k - 1} "
                f"column(s) and at least {stop} rows. For that reason it cannot be refitted alone."
            )
        dated = x.times is not None and read_times(others.index) is not None
        return as_regressors(others if dated else others[:stop].to_numpy(), x).to_numpy()

    def _joined(self, x: SeriesLike, exog: Any) -> Array:
        own = as_series(x)
        return np.insert(self._others(own, exog), self.i, own.values, axis=1)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ComponentFit(Fit[Component]):
    """One equation of a fitted VAR, which remembers the ``others`` of its series."""

    others: Array

    def forecast(self, h: int, level: float = 0.95, **options: Any) -> Forecast:
        return self.model.forecast(self.data, h, level, **{"exog": self.others, **options})

    def simulate_ahead(self, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        return self.model.simulate_ahead(self.data, h, rng, paths=paths, exog=self.others)

    @property
    def _options(self) -> dict[str, Any]:
        return {"exog": self.others}

    def _on(self, x: SeriesLike, exog: Any) -> Self:
        seen = as_series(x)
        fit = super()._on(seen.dated(seen.values), None)
        return replace(fit, others=self.model._others(seen, exog))
