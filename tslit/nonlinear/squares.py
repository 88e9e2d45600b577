"""Tests for dependence in the squares of residuals."""

from __future__ import annotations

import numpy as np
from scipy.special import chdtrc

from tslit.core.checks import Array, as_count
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, is_constant
from tslit.nonlinear.added_terms import autoregression, residuals, standardise
from tslit.stationary.autocovariance import as_lag, autocorrelations
from tslit.stationary.inputs import as_tested
from tslit.stationary.portmanteau import ljung_box_statistic

NULL = "the errors are iid, so their squares are uncorrelated"


def mcleod_li(residuals: SeriesLike | Fit, lags: int) -> TestResult:
    r"""McLeod and Li's test: the Ljung-Box statistic of the squared residuals.

    .. math:: Q = n(n + 2) \sum_{h=1}^{m} \frac{\hat\rho_{Z^2}(h)^2}{n - h}

    Parameters
    ----------
    residuals : array, Series or Fit
        Residuals, or the fit that has them. They are squared as they stand, so take the mean
        out of a raw series first.
    lags : int
        The number :math:`m` of autocorrelations.

    Returns
    -------
    TestResult
        :math:`Q`, and its p-value from :math:`\chi^2_m`. Fitted ARMA coefficients cost no degrees
        of freedom.

    Examples
    --------
    >>> round(mcleod_li([1, -2, -1, 2] * 3, 1).statistic, 2)
    12.83
    """
    squares = _squares(residuals, "the McLeod-Li test")
    m = as_lag(lags, "lags", len(squares), 1)
    return _result("McLeod-Li test", mcleod_li_statistic(squares, m), len(squares), m)


def arch_lm(residuals: SeriesLike | Fit, lags: int) -> TestResult:
    r"""Engle's test: regress the squared residuals on their own past.

    .. math:: Z_t^2 = \beta_0 + \sum_{i=1}^m \beta_i Z_{t-i}^2 + e_t, \qquad LM = (n - m) R^2

    The parameters are those of :func:`mcleod_li`, and the p-value is again from :math:`\chi^2_m`.

    Examples
    --------
    >>> round(arch_lm([1, -2, -1, 2] * 3, 1).statistic, 2)
    11.0
    """
    squares = _squares(residuals, "the ARCH-LM test")
    m = as_count(lags, "lags", 1, min((len(squares) - 2) // 2, 1000), "for this regression")
    return _result("ARCH-LM test", arch_lm_statistic(squares, m), len(squares), m)


def mcleod_li_statistic(squares: Array, m: int) -> Array:
    """Q for the squared residuals along the last axis."""
    return ljung_box_statistic(autocorrelations(squares, m), squares.shape[-1])


def arch_lm_statistic(squares: Array, m: int) -> Array:
    """The number of rows times R squared, for the squared residuals along the last axis."""
    X, y = autoregression(squares, m)
    R2 = 1 - residuals(X, standardise(y)).var(axis=-1)
    return y.shape[-1] * np.maximum(R2, 0)


def _squares(x: SeriesLike | Fit, purpose: str) -> Array:
    z = as_tested(x, purpose, 4)
    if is_constant(np.abs(z)):
        raise ValueError(f"The squares are constant, and {purpose} needs them to vary.")
    if abs(z.mean()) > z.std():
        warn(
            f"These values are far from centred, but {purpose} is for residuals; fit a mean first."
        )
    return standardise((z / z.std()) ** 2)


def _result(name: str, statistic: Array, n: int, m: int) -> TestResult:
    pvalue = float(chdtrc(m, statistic))
    return TestResult(name, NULL, float(statistic), pvalue, m, {"n": n, "lags": m})
