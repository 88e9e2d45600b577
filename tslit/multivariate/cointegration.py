"""Regressions between series with unit roots: spurious ones, and the test that tells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from tslit.core.checks import Rng, as_array, as_choice, as_count, as_number, as_rng, as_shape
from tslit.core.columns import as_pair, as_table
from tslit.core.printing import number
from tslit.core.regression import least_squares
from tslit.core.series import Dated, SeriesLike, as_series, is_constant
from tslit.unitroots import mackinnon
from tslit.unitroots.dickey_fuller import TERMS, UnitRootResult, dickey_fuller


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CointegrationResult(UnitRootResult):
    """A unit-root result with the ``slope`` on each series, and the centred ``residuals``."""

    slope: pd.Series
    residuals: Dated

    def __repr__(self) -> str:
        return f"{super().__repr__()}\n  slope: {', '.join(map(number, self.slope))}"


def cointegration_test(
    y: SeriesLike,
    x: SeriesLike,
    lags: int | None = None,
    trend: str = "c",
    *,
    slope: ArrayLike | None = None,
    criterion: str = "aic",
    max_lags: int | None = None,
) -> CointegrationResult:
    r"""Test whether :math:`Y_t - \beta^\top X_t` has a unit root, as each series is taken to have.

    With a known ``slope`` this is the Dickey-Fuller test. Otherwise it is that of Engle and
    Granger: the slope comes from least squares, and the critical values allow for it.

    Parameters
    ----------
    y : array_like or Series
        The series on the left.
    x : array_like, Series or DataFrame
        One to five series at the same times.
    lags, criterion, max_lags
        As for :func:`adf`.
    trend : {"c", "ct"}
        Whether the relation has a constant, or also a linear trend.
    slope : float or array_like, optional
        The slope on each column of ``x``, if theory gives it.

    Returns
    -------
    TestResult
        With the further attributes ``critical``, ``slope`` and ``residuals``. A small p-value is
        evidence of cointegration.

    Examples
    --------
    >>> steps, noise = np.random.default_rng(0).standard_normal((2, 300))
    >>> result = cointegration_test(2 * steps.cumsum() + noise, steps.cumsum())
    >>> result.slope.round(1).tolist(), result.pvalue < 0.01
    ([2.0], True)
    """
    trend, purpose = as_choice(trend, "trend", ["c", "ct"]), "a test of cointegration"
    table = as_table(x, purpose=purpose, varying=True)
    k = as_count(len(table.names), "The number of series in x", 1, mackinnon.MAX_SERIES - 1)
    first = table.times.dated(table.times.values)
    if table.times.index is None:
        first = np.append(np.full(table.times.start, np.nan), first)
    as_pair(y, first, ("y", "x"), 8 + k, purpose)
    y = as_series(y, "y", purpose=purpose, varying=True, even=table.times.index is None)
    v, X = y.values - y.values.mean(), table.values - table.values.mean(axis=0)
    terms = np.vander(np.linspace(-1, 1, len(v)), TERMS[trend])

    if slope is None:
        beta = least_squares(np.hstack([X, terms]), v, "The series in x and the trend").coef[:k]
    elif len(beta := as_array(slope, "slope")) != k:
        raise ValueError(f"slope must hold {k} number(s), one for each series in x.")
    u = least_squares(terms, v - X @ beta).residuals
    if is_constant(u, 100 * (np.abs(y.values) + np.abs(table.values) @ np.abs(beta)).max()):
        raise ValueError("y is an exact linear function of x, so there is no noise to test.")
    # The residuals of least squares need no further constant, and have a law of their own.
    name, inner, series = (
        ("Engle-Granger", "n", k + 1) if slope is None else ("Dickey-Fuller", trend, 1)
    )
    tau, settings = dickey_fuller(u, lags, inner, criterion, max_lags)
    return CointegrationResult(
        f"{name} test of cointegration with {mackinnon.TRENDS[trend]}",
        "the series are not cointegrated" + " with this slope" * (slope is not None),
        tau,
        mackinnon.pvalue(tau, trend, series),
        settings=settings,
        critical=mackinnon.critical_values(len(u) - 1 - settings["lags"], trend, series),
        slope=pd.Series(beta, table.names),
        residuals=y.dated(u),
    )


def simulate_spurious_regression(
    n: int, rng: Rng = None, *, paths: int = 2000, phi: float = 1.0
) -> pd.DataFrame:
    """Regress one series on a constant and another that is independent of it, many times.

    Parameters
    ----------
    n : int
        The length of each series.
    rng : int, Generator or None
        The source of randomness.
    paths : int
        The number of regressions.
    phi : float
        Both series follow X_t = φ X_{t-1} + Z_t from X_0 = 0, so 1 gives random walks.

    Returns
    -------
    DataFrame
        A row for each regression: the ``slope``, its usual ``t`` ratio, ``r2``, the Durbin-Watson
        statistic ``dw``, and ``tau``, the Engle-Granger statistic without lags.

    Examples
    --------
    >>> t = simulate_spurious_regression(100, rng=0)["t"]
    >>> float((abs(t) > 1.96).mean().round(1))
    0.8
    """
    shape = as_shape(as_count(n, "n", 8), as_count(paths, "paths", 1))
    z = as_rng(rng).standard_normal((2, *shape))
    pair = lfilter([1], [1, -as_number(phi, "phi", -1, 1)], z)
    x, y = pair - pair.mean(axis=-1, keepdims=True)
    slope, t, u = _through_origin(x, y)
    change, sse = np.diff(u), _dot(u, u)
    columns = {"slope": slope, "t": t * np.sqrt(n - 2), "r2": 1 - sse / _dot(y, y)}
    tau = _through_origin(u[:, :-1], change)[1] * np.sqrt(n - 2)
    return pd.DataFrame(columns | {"dw": _dot(change, change) / sse, "tau": tau})


def _through_origin(x: Any, y: Any) -> tuple[Any, Any, Any]:
    """For each row: the slope, its t ratio over the root of the degrees of freedom, residuals."""
    sxx = _dot(x, x)
    slope = _dot(x, y) / sxx
    u = y - slope[:, None] * x
    return slope, slope * np.sqrt(sxx / _dot(u, u)), u


def _dot(a: Any, b: Any) -> Any:
    return np.einsum("ij,ij->i", a, b)
