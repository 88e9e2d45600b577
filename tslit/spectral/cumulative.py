"""The cumulative periodogram, and the test for white noise that rests on it."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import stats

from tslit.core.fit import Fit
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike
from tslit.evaluation.distribution import distance_from_uniform
from tslit.spectral.whittle import ordinates
from tslit.stationary.inputs import as_tested, null_hypothesis


def cumulative_periodogram(x: SeriesLike | Fit) -> pd.Series:
    r"""The share of the power that lies at or below each Fourier frequency in (0, π).

    .. math:: C_j = \sum_{k \le j} I_n(\lambda_k) \Big/ \sum_{k \le m} I_n(\lambda_k),
        \qquad m = \lfloor (n - 1) / 2 \rfloor

    Parameters
    ----------
    x : array_like, Series or Fit
        A series, or a fit whose residuals are to be examined.

    Returns
    -------
    Series
        The m shares, indexed by frequency. For white noise they stay near a straight line.

    Examples
    --------
    >>> cumulative_periodogram([1, 0, 0, 0, 0, 0, 0, 0, 0]).round(2).tolist()
    [0.25, 0.5, 0.75, 1.0]
    """
    I = ordinates(as_tested(x, "a cumulative periodogram", 5))
    total = np.cumsum(I.power)
    return pd.Series(total / total[-1], pd.Index(I.freq, name="freq"), name="share")


def cumulative_periodogram_test(x: SeriesLike | Fit) -> TestResult:
    """Bartlett's test: are the first m - 1 shares an ordered sample from the uniform law?

    The statistic is their Kolmogorov-Smirnov distance from that law. The p-value is exact for
    Gaussian iid noise. On the residuals of a fitted ARMA model it is too large, so the test
    rejects less often than its level says.

    Parameters
    ----------
    x : array_like, Series or Fit
        A series, or a fit whose residuals are to be tested.

    Returns
    -------
    TestResult

    Examples
    --------
    >>> cumulative_periodogram_test(np.cos(0.3 * np.arange(100))).pvalue < 0.001
    True
    """
    C = cumulative_periodogram(x).to_numpy()[:-1]
    D, k = distance_from_uniform(C), len(C)
    pvalue = float(stats.kstwo.sf(D, k))
    name = "Cumulative periodogram test"
    return TestResult(name, null_hypothesis(x), D, pvalue, None, {"frequencies": k + 1})
