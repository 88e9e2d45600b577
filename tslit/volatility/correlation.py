"""Judge a sample ACF when the noise is uncorrelated but its volatility clusters."""

from __future__ import annotations

import numpy as np
from scipy.special import chdtrc

from tslit.core.checks import Array
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series
from tslit.stationary.autocovariance import acf, as_lag, lagged_products


def robust_acf_se(x: SeriesLike, nlags: int) -> Array:
    r"""Standard errors of the sample ACF that hold for martingale differences, not only iid noise.

    .. math::
        s(h)^2 = \sum_{t=1}^{n-h} y_t^2 y_{t+h}^2 \Big/ \Big(\sum_{t=1}^n y_t^2\Big)^2,
        \qquad y_t = x_t - \bar x

    Parameters
    ----------
    x : array or Series
        The series.
    nlags : int
        The last lag.

    Returns
    -------
    array
        Indexed by lag, with 0 at lag 0. For iid noise the others are near :math:`1 / \sqrt n`.

    Examples
    --------
    >>> robust_acf_se([1, -1, 1, -1, 1, -1], 2).round(3)
    array([0.   , 0.373, 0.333])
    """
    x = as_series(x, min_length=2, purpose="the sample ACF", varying=True).values
    y2 = ((x - x.mean()) / np.ptp(x)) ** 2
    products = lagged_products(y2, as_lag(nlags, "nlags", len(x)))
    return np.append(0, np.sqrt(np.maximum(products[1:], 0)) / y2.sum())


def robust_box_pierce(x: SeriesLike, lags: int) -> TestResult:
    r"""Test for autocorrelation, allowing for volatility clustering.

    .. math:: Q = \sum_{h=1}^m \hat\rho(h)^2 / s(h)^2

    Here :math:`s` is :func:`robust_acf_se`. The terms are taken to be independent, as they are in
    the limit for GARCH with symmetric noise and a fourth moment.

    Parameters
    ----------
    x : array or Series
        The series.
    lags : int
        The number :math:`m` of autocorrelations.

    Returns
    -------
    TestResult
        The statistic, and its p-value from :math:`\chi^2_m`.

    Examples
    --------
    >>> round(robust_box_pierce([1, -1, 1, -1, 1, -1], 1).statistic, 3)
    5.0
    """
    x = as_series(x, min_length=3, purpose="the robust Box-Pierce test", varying=True).values
    m = as_lag(lags, "lags", len(x), 1)
    rho, se = acf(x, m)[1:], robust_acf_se(x, m)[1:]
    if se.min() < 1e-8:
        raise ValueError("x equals its mean too often for a standard error; use fewer lags.")
    Q, settings = float(np.sum((rho / se) ** 2)), {"n": len(x), "lags": m}
    null = "the past does not predict the mean"
    return TestResult("Robust Box-Pierce test", null, Q, float(chdtrc(m, Q)), m, settings)
