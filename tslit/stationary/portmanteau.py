"""Tests that pack many sample autocorrelations into one statistic."""

from __future__ import annotations

from itertools import count

import numpy as np
from scipy.special import chdtrc

from tslit.core.checks import Array, as_count
from tslit.core.fit import Fit
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike
from tslit.stationary.autocovariance import as_lag, autocorrelations
from tslit.stationary.inputs import as_tested, null_hypothesis


def box_pierce(x: SeriesLike | Fit, lags: int, fitted: int | None = None) -> TestResult:
    r"""Test for iid noise by the sum of the first squared autocorrelations.

    .. math:: Q_{BP} = n \sum_{h=1}^{m} \hat\rho(h)^2

    In short series the test rejects too seldom; :func:`ljung_box` corrects for that.

    Parameters
    ----------
    x, lags, fitted
        As for :func:`ljung_box`.

    Returns
    -------
    TestResult
        The statistic, and its p-value from :math:`\chi^2` with ``lags - fitted`` degrees of
        freedom.

    Examples
    --------
    >>> box_pierce([1, 2, 3, 4], 1).statistic
    0.25
    """
    values = as_tested(x, "the Box-Pierce test", 3)
    m = as_lag(lags, "lags", len(values), 1)
    Q = box_pierce_statistic(autocorrelations(values, m), len(values))
    return _chi_squared_test("Box-Pierce test", float(Q), x, len(values), m, fitted)


def ljung_box(x: SeriesLike | Fit, lags: int, fitted: int | None = None) -> TestResult:
    r"""Test for iid noise by a weighted sum of the first squared autocorrelations.

    .. math:: Q_{LB} = n(n + 2) \sum_{h=1}^{m} \frac{\hat\rho(h)^2}{n - h}

    Parameters
    ----------
    x : array, Series or Fit
        A series, or a fit whose residuals are to be tested.
    lags : int
        The number :math:`m` of autocorrelations.
    fitted : int, optional
        The number of AR and MA coefficients that were estimated to get these residuals. It is
        taken off the degrees of freedom. The default is 0 for a series. For a fit it counts
        those of lag ``lags`` or less, since a seasonal one beyond that hardly affects the test.

    Returns
    -------
    TestResult
        The statistic, and its p-value from :math:`\chi^2` with ``lags - fitted`` degrees of
        freedom.

    Examples
    --------
    >>> ljung_box([1, -1] * 5, 1)
    Ljung-Box test (n = 10, lags = 1)
      null hypothesis: the series is iid noise
      statistic = 10.8, df = 1, p-value = 0.0010
    """
    values = as_tested(x, "the Ljung-Box test", 3)
    m = as_lag(lags, "lags", len(values), 1)
    Q = ljung_box_statistic(autocorrelations(values, m), len(values))
    return _chi_squared_test("Ljung-Box test", float(Q), x, len(values), m, fitted)


def box_pierce_statistic(rho: Array, n: int) -> Array:
    """Q from the sample ACF at lags 0, ..., m, along the last axis."""
    return n * np.sum(rho[..., 1:] ** 2, axis=-1)


def ljung_box_statistic(rho: Array, n: int) -> Array:
    """Q from the sample ACF at lags 0, ..., m, along the last axis."""
    h = np.arange(1, rho.shape[-1])
    return n * (n + 2) * np.sum(rho[..., 1:] ** 2 / (n - h), axis=-1)


def fewest_lags(fit: Fit) -> int:
    """The fewest lags that leave a test of the residuals a degree of freedom."""
    return next(m for m in count(1) if m > fit._lost(m))


def _chi_squared_test(
    name: str, Q: float, x: SeriesLike | Fit, n: int, lags: int, fitted: int | None
) -> TestResult:
    if fitted is None and isinstance(x, Fit):
        fitted, least = x._lost(lags), fewest_lags(x)
    else:
        fitted = as_count(0 if fitted is None else fitted, "fitted")
        least = fitted + 1
    if lags <= fitted:
        raise ValueError(
            f"lags = {lags} leaves no degrees of freedom after {fitted} fitted coefficients; "
            f"use at least {max(least, lags + 1)} lags."
        )
    settings = {"n": n, "lags": lags}
    if fitted or isinstance(x, Fit):
        name, settings["fitted"] = f"{name} of residuals", fitted
    df = lags - fitted
    return TestResult(name, null_hypothesis(x, fitted), Q, float(chdtrc(df, Q)), df, settings)
