"""Linear regression on time and on other series, with its tests."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from tslit.core.checks import MAX_DRAWS, Array, as_coefficients, as_count, as_number, as_positive
from tslit.core.errors import error_variance
from tslit.core.estimate import fitted, named
from tslit.core.printing import number
from tslit.core.regression import centred_least_squares, normal_loglik
from tslit.core.regressors import as_named_columns, as_regressors
from tslit.core.results import TestResult
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.regression.curves import Curve, CurveFit
from tslit.trend.decomposition import MAX_DESIGN, as_time_terms, time_regressors


@dataclass(frozen=True, repr=False)
class Regression(Curve):
    r"""A polynomial trend, seasonal sinusoids and other regressors, plus Gaussian iid noise.

    .. math:: X_t = u_t^\top \beta + Z_t, \qquad t = 1, 2, \dots

    Parameters
    ----------
    beta : sequence of float
        The coefficients: of 1, t, t², ...; of the cosine and the sine of each harmonic; and then
        of any other regressors, which every method takes as ``exog``.
    degree, period, harmonics
        As for :func:`regress_on_time`.
    sigma2 : float
        The variance of the noise.
    first : int
        The time t of the first value of a series.
    regressors : sequence of str, optional
        The names of the other regressors, by which the columns of a table ``exog`` are found.

    Examples
    --------
    >>> Regression([10, 2]).curve(3)
    array([12., 14., 16.])
    """

    beta: Sequence[float] | Array
    degree: int = 1
    _: KW_ONLY
    period: int = 1
    harmonics: int | None = None
    sigma2: float = 1.0
    first: int = 1
    regressors: Sequence[str] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        q, s, K = as_time_terms(self.degree, self.period, self.harmonics)
        beta, sigma2 = as_coefficients(self.beta, "beta"), as_positive(self.sigma2, "sigma2")
        as_count(len(beta), "The number of coefficients in beta", q + 1 + min(2 * K, s - 1))
        values = {"beta": beta, "degree": q, "period": s, "harmonics": K, "sigma2": sigma2}
        values["first"] = as_count(self.first, "first", -MAX_DRAWS)
        values["regressors"] = tuple(self.regressors)
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        season = f"period={self.period}, harmonics={self.harmonics}, " * (self.period > 1)
        first = f", first={self.first}" * (self.first != 1)
        head = f"[{', '.join(map(number, self.beta))}], degree={self.degree}"
        return f"Regression({head}, {season}sigma2={number(self.sigma2)}{first})"

    def _evaluate(self, x: Observed, h: int, exog: Any) -> tuple[Array, Array]:
        others = as_regressors(exog, x, h, self.regressors)
        X = design(others, self.degree, self.period, self.harmonics or 0, self.first).to_numpy()
        if X.shape[1] != len(self.beta):
            raise ValueError(
                f"The model has {len(self.beta)} coefficients, but the trend, the season and exog "
                f"give {X.shape[1]} columns; pass exog with one column for each other regressor."
            )
        return X @ np.array(self.beta), X


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RegressionFit(CurveFit[Regression]):
    """A linear regression: ``table`` gives its t tests, and ``f_test`` tests several terms."""

    def f_test(self, terms: Sequence[str] | str | None = None) -> TestResult:
        r"""Test that the coefficients named in ``terms`` are zero; by default, all but ``a0``.

        .. math:: F = \frac{(\operatorname{SSE}_0 - \operatorname{SSE}) / r}
            {\operatorname{SSE} / (n - k)}
        """
        known = list(self.cov.index[1:])
        if not known:
            raise ValueError("The model has only a constant; table() gives its t test.")
        tested = known if terms is None else [terms] if isinstance(terms, str) else list(terms)
        if not tested or len(set(tested) & set(known)) < len(tested):
            raise ValueError(f"terms must be one or more of {known}, each named once.")
        fit = self._origin
        X = fit._design[:, ~self.cov.index.isin(tested)]
        e, r = centred_least_squares(X, np.asarray(fit.data))[1], len(tested)
        F = max(float(e @ e) - fit.sse, 0.0) / r / (fit.sse / self.df)
        null = f"{' = '.join(tested)} = 0, with Gaussian iid errors"
        return TestResult("F test", null, float(F), float(fdtrc(r, self.df, F)), (r, self.df))


def fit_regression(
    x: SeriesLike,
    degree: int = 1,
    *,
    period: int = 1,
    harmonics: int | None = None,
    exog: Any = None,
) -> RegressionFit:
    r"""Regress ``x`` on time and on other series, by least squares.

    .. math:: \hat\beta = (U^\top U)^{-1} U^\top x, \qquad
        \widehat{\operatorname{Cov}}(\hat\beta) = s^2 (U^\top U)^{-1}

    The inference assumes independent errors. Check that with :func:`durbin_watson`; if it fails,
    pass ``lags`` to the fit's ``table``, or use :func:`fit_arima` with ``exog``.

    Parameters
    ----------
    x : array_like or Series
        The response, at times t = 1, ..., n.
    degree : int
        That of the trend; 0 leaves only the constant.
    period, harmonics : int
        A seasonal period, and how many of its frequencies to fit; by default all.
    exog : array_like or DataFrame, optional
        Other regressors, matched to ``x`` by date or else by position, with no constant column.

    Returns
    -------
    Fit
        With coefficients ``a0``, ``a1``, ..., ``cos1``, ``sin1``, ... and the columns of ``exog``.
        It also has ``table()``, ``f_test()``, ``fitted``, ``r_squared``, ``sigma`` and ``df``.

    Examples
    --------
    >>> fit_regression([1, 3, 2, 5, 4]).table()[["estimate", "se"]].round(3)
        estimate     se
    a0       0.6  1.149
    a1       0.8  0.346
    """
    q, s, K = as_time_terms(degree, period, harmonics)
    others = 0 if exog is None else as_named_columns(exog).shape[1]
    k = q + 1 + min(2 * K, s - 1) + others
    x = as_series(x, min_length=k + 1, purpose=f"a regression on {k} terms", varying=True)
    U = design(as_regressors(exog, x), q, s, K)
    beta, e, unscaled_cov = centred_least_squares(U.to_numpy(), x.values)
    n, sigma2 = len(x), error_variance(e, np.abs(x.values).max())
    names = list(U)[k - others :]
    return fitted(
        "Linear regression",
        Regression(beta, q, period=s, harmonics=K, sigma2=sigma2, regressors=names),
        x,
        named([*U, "sigma2"], [*beta, sigma2]),
        sigma2 * n / (n - k) * unscaled_cov,
        kind=RegressionFit,
        loglik=normal_loglik(e, sigma2),
        residuals=e,
        exog=U[names] if others else None,
    )


def select_regression(
    x: SeriesLike, exog: Any, *, degree: int = 0, alpha: float = 0.05
) -> RegressionFit:
    """Forward stepwise regression: add the best column of ``exog`` while it is significant.

    The tests of the fit returned take no account of the search, and overstate the evidence.

    Parameters
    ----------
    x : array_like or Series
        The response.
    exog : array_like or DataFrame
        The candidates, matched to ``x`` by date or else by position.
    degree : int
        That of a trend which is in every model.
    alpha : float
        The p-value below which a candidate enters.

    Returns
    -------
    Fit
        As from :func:`fit_regression`, with the chosen columns in their order of entry.

    Examples
    --------
    >>> z = np.random.default_rng(0).standard_normal((100, 5))
    >>> list(select_regression(z @ [1, 0, 3, 0, 1], z[:, :4], alpha=0.01).exog)
    ['x3', 'x1']
    """
    q, alpha = as_time_terms(degree, 1, None)[0], as_number(alpha, "alpha", 0, 1)
    x = as_series(x, min_length=q + 3, purpose="stepwise regression", varying=True)
    U = design(as_regressors(exog, x), q, 1, 0)
    chosen = forward_steps(U.to_numpy(), x.values, q + 1, alpha)
    columns = U.iloc[:, chosen] if chosen else None
    return fit_regression(x.dated(x.values), q, exog=columns)


def forward_steps(X: Array, y: Array, k: int, alpha: float) -> list[int]:
    """The columns that join the first ``k``, in their order of entry; column 0 is the constant.

    The residuals and the candidates are kept clear of the columns already in the model. A candidate
    u then lowers the sum of squares by (u'e)² / u'u, with no new regression.
    """
    chosen: list[int] = []
    X, e = np.column_stack([X[:, 0], X[:, 1:] - X[:, 1:].mean(axis=0)]), y - y.mean()
    rounding, Q = 1e-20 * np.sum(X**2, axis=0), np.linalg.qr(X[:, :k])[0]
    for df in range(len(y) - k - 1, 0, -1):
        X, e = X - Q @ (Q.T @ X), e - Q @ (Q.T @ e)
        size = np.sum(X**2, axis=0)
        free = np.flatnonzero(size > rounding)  # the others are combinations of those in the model
        if not len(free) or e @ e <= 1e-20 * len(y) * y.var():
            break
        gain = (e @ X[:, free] / np.sqrt(size[free])) ** 2
        best = free[np.argmax(gain >= (1 - 1e-13) * gain.max())]  # of equals, the first
        u = X[:, best] / np.sqrt(size[best])
        sse = np.sum((e - (u @ e) * u) ** 2)
        if sse and fdtrc(1, df, df * gain.max() / sse) >= alpha:
            break
        chosen, Q = [*chosen, int(best)], u[:, None]
    return chosen


def design(others: pd.DataFrame, q: int, s: int, K: int, first: int = 1) -> pd.DataFrame:
    """The trend and the season from time ``first`` on, and then the ``others``."""
    n = as_count(len(others), "The number of times", 1, MAX_DESIGN // (q + 1 + 2 * K), "for memory")
    columns = time_regressors(np.arange(float(first), first + n), q, s, range(1, K + 1))
    names = [*columns, *others]
    if len({*names, "sigma2"}) <= len(names):
        raise ValueError("A column of exog has the name of another, or of a parameter; rename it.")
    return pd.DataFrame(
        np.column_stack([*columns.values(), others.to_numpy()]), others.index, names
    )
