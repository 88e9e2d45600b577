"""The Durbin-Watson test for correlated errors in a regression."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import integrate, linalg
from scipy.special import ndtr

from tslit.core.checks import Array, as_choice
from tslit.core.regression import least_squares
from tslit.core.regressors import as_regressors
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series, is_constant

EXACT_UP_TO = 500
PANDAS = pd.Series, pd.DataFrame


def durbin_watson(
    x: SeriesLike, exog: SeriesLike | None = None, *, alternative: str = "positive"
) -> TestResult:
    r"""Regress ``x`` on a constant and ``exog``, and test the errors for correlation at lag 1.

    .. math:: d = \sum_{t=2}^n (e_t - e_{t-1})^2 \Big/ \sum_{t=1}^n e_t^2

    The null distribution depends on the regressors, so pass them and the series, not the
    residuals alone. For normal errors the p-value is exact, to about ten decimal places, up to 500
    observations. Beyond that it comes from the normal distribution with the exact mean and
    variance of :math:`d`.

    Parameters
    ----------
    x : array or Series
        The response.
    exog : array, Series or DataFrame, optional
        The regressors, matched to ``x`` by date or else by position, without a constant. They
        must not include past values of ``x``.
    alternative : {"positive", "negative", "two-sided"}
        The sign of correlation to look for. Positive correlation makes :math:`d` small.

    Returns
    -------
    TestResult

    Examples
    --------
    A straight line fitted to a parabola leaves smooth residuals.

    >>> t = np.arange(8)
    >>> round(durbin_watson(t**2, t).statistic, 3)
    0.667
    """
    alternative = as_choice(alternative, "alternative", ["positive", "negative", "two-sided"])
    X, e = _regress(x, exog)
    d = float(np.sum(np.diff(e) ** 2) / np.sum(e**2))
    exact = len(e) <= EXACT_UP_TO
    below = exact_cdf(d, X) if exact else normal_cdf(d, X)
    p = {"positive": below, "negative": 1 - below, "two-sided": 2 * min(below, 1 - below)}
    settings = {"n": len(e), "alternative": alternative, "p": "exact" if exact else "approximate"}
    null = "the errors of the regression are Gaussian iid noise"
    return TestResult("Durbin-Watson test", null, d, p[alternative], None, settings)


def exact_cdf(d: float, X: Array) -> float:
    """P(D <= d) = P(sum of (nu_i - d) xi_i^2 <= 0), by inverting a characteristic function."""
    V = linalg.qr(X)[0][:, X.shape[1] :]  # an orthonormal basis of the residuals' space
    steps = np.diff(V, axis=0)
    c = linalg.eigvalsh(steps.T @ steps) - d
    c /= np.linalg.norm(c)

    def integrand(s: float) -> float:
        return float(np.exp(-0.5 * np.sum(np.log(1 - 2j * np.exp(s) * c))).imag)

    # The characteristic function's argument is exp(s); nothing is left outside this range.
    integral = integrate.quad(integrand, -30, 30, points=[-3, 0, 3], epsabs=1e-11, limit=400)[0]
    return float(np.clip(0.5 - integral / np.pi, 0, 1))


def normal_cdf(d: float, X: Array) -> float:
    """P(D <= d) from the first two moments of the eigenvalues, which traces give."""
    n, k = X.shape
    steps = np.diff(linalg.qr(X, mode="economic")[0], axis=0)
    second_steps = np.diff(steps, axis=0, prepend=0, append=0)
    total = 2 * (n - 1) - np.sum(steps**2)
    squares = 6 * n - 8 - 2 * np.sum(second_steps**2) + np.sum((steps.T @ steps) ** 2)
    mean = total / (n - k)
    variance = 2 * (squares - total * mean) / ((n - k) * (n - k + 2))
    return float(ndtr((d - mean) / np.sqrt(variance)))


def _regress(x: SeriesLike, exog: SeriesLike | None) -> tuple[Array, Array]:
    """The design matrix and the residuals, both free of the data's units."""
    purpose = "the Durbin-Watson test"
    series = as_series(x, min_length=3, purpose=purpose, varying=True)
    y, n = series.values, len(series)
    columns = as_regressors(exog, series).to_numpy()
    numbered = series.times is None and isinstance(x, PANDAS) and isinstance(exog, PANDAS)
    if numbered and not pd.DataFrame(exog).index.equals(pd.DataFrame(x).index):
        raise ValueError("x and exog have different dates; align them, or pass exog as an array.")
    if n < columns.shape[1] + 3:
        raise ValueError(
            f"x has {n} observed values, but with these regressors {purpose} needs at least "
            f"{columns.shape[1] + 3}."
        )
    if any(is_constant(column) for column in columns.T):
        raise ValueError("exog has a constant column; leave it out, since a constant is added.")
    X = np.column_stack([np.ones(n), (columns - columns.mean(axis=0)) / np.ptp(columns, axis=0)])
    e = least_squares(X, (y - y.mean()) / np.ptp(y), "The columns of exog").residuals
    if is_constant(e, size=100 + np.abs(y).max() / np.ptp(y)):
        raise ValueError("The regressors fit x exactly, so there are no errors to test.")
    return X, e
