"""The large-sample test of a mean, and its power."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from tslit.core.checks import as_array, as_count, as_number
from tslit.core.results import TestResult
from tslit.core.series import Dated, SeriesLike, as_series


def z_test(x: SeriesLike, mean: float = 0.0) -> TestResult:
    r"""Test whether independent observations have the given mean.

    .. math:: T = \sqrt{n}\, (\bar X_n - \mu_0) / S_n, \qquad p = 2 \Phi(-|T|)

    :math:`S_n^2` is the sample variance with divisor :math:`n - 1`. The p-value is two-sided and
    rests on the central limit theorem. It is too small for a short sample, and far too small for
    a positively correlated series.

    Parameters
    ----------
    x : array or Series
        The observations.
    mean : float
        The mean :math:`\mu_0` under the null hypothesis.

    Returns
    -------
    TestResult

    Examples
    --------
    >>> round(z_test([1, 2, 3, 4, 5], mean=2).statistic, 3)
    1.414
    """
    x = as_series(x, min_length=2, purpose="the z test", varying=True, even=False).values
    n, mu_0 = len(x), as_number(mean, "mean")
    T = float(np.sqrt(n) * (x - mu_0).mean() / x.std(ddof=1))
    pvalue = float(2 * ndtr(-abs(T)))
    null = f"independent observations with mean {mu_0:.12g}"
    return TestResult("z test", null, T, pvalue, settings={"n": n})


def z_test_power(effect: ArrayLike, n: int, *, alpha: float = 0.05) -> Dated:
    r"""The power of the z test, by the normal approximation.

    .. math:: \Phi(\delta \sqrt{n} - c) + \Phi(-\delta \sqrt{n} - c),
              \qquad c = \Phi^{-1}(1 - \alpha / 2)

    Parameters
    ----------
    effect : float or array
        :math:`\delta = (\mu - \mu_0) / \sigma`: how far the true mean is from the null
        hypothesis, in standard deviations of one observation.
    n : int
        The number of observations.
    alpha : float
        The significance level of the test.

    Returns
    -------
    float or array

    Examples
    --------
    >>> z_test_power([0, 0.28], 100).round(2)
    array([0.05, 0.8 ])
    """
    delta = as_array(effect, "effect", np.ndim(effect))
    shift = delta * np.sqrt(as_count(n, "n", 1, 10**15))
    c = -ndtri(as_number(alpha, "alpha", 0, 1, strict=True) / 2)
    return ndtr(shift - c) + ndtr(-shift - c)
