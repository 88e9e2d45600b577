"""The tests for noise side by side: on one series, and on many simulated ones."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from tslit.core.checks import Array, Rng, as_array, as_number
from tslit.core.fit import Fit
from tslit.core.series import SeriesLike, is_constant
from tslit.stationary import ordering
from tslit.stationary.autocovariance import as_lag, autocorrelations
from tslit.stationary.inputs import as_tested
from tslit.stationary.portmanteau import (
    box_pierce,
    box_pierce_statistic,
    ljung_box,
    ljung_box_statistic,
)

NAMES = ["Box-Pierce", "Ljung-Box", "Ljung-Box on |x|", "turning point", "difference-sign", "rank"]


def noise_tests(x: SeriesLike | Fit, lags: int, *, rng: Rng = 0) -> pd.DataFrame:
    """Run six tests for iid noise on one series.

    They are :func:`box_pierce`, :func:`ljung_box` on the values and on their absolute values,
    :func:`turning_point_test`, :func:`difference_sign_test` and :func:`rank_test`. Absolute values
    that never vary are iid, and get the statistic 0.

    Parameters
    ----------
    x : array, Series or Fit
        A series, or a fit whose residuals are to be tested. The first two tests then lose
        ``arma_terms`` degrees of freedom.
    lags : int
        The number of autocorrelations in the first three tests.
    rng : int or Generator
        Breaks ties for the last three.

    Returns
    -------
    DataFrame
        The columns ``statistic`` and ``pvalue``, with one row for each test.

    Examples
    --------
    >>> noise_tests(np.sin(np.arange(50)), 5).round(3).loc["turning point"].tolist()
    [-5.808, 0.0]
    """
    values = as_tested(x, "testing for noise", 4)
    linear = [box_pierce(x, lags), ljung_box(x, lags)]
    Q = _absolute_statistic(values[None], int(lags))[0]
    counts = [ordering.turning_point_test, ordering.difference_sign_test, ordering.rank_test]
    results = linear + [test(values, rng=rng) for test in counts]
    rows = [(result.statistic, result.pvalue) for result in results]
    rows.insert(2, (Q, chdtrc(lags, Q)))
    return pd.DataFrame(rows, NAMES, ["statistic", "pvalue"])


def noise_test_power(
    paths: ArrayLike, lags: int, *, alpha: float = 0.05, rng: Rng = 0
) -> pd.Series:
    """The share of simulated series that each of the six tests for noise rejects.

    For iid series the share estimates the size of a test, and for others its power. All rows are
    tested at once, which is much faster than a loop over :func:`noise_tests`.

    Parameters
    ----------
    paths : array of shape (paths, n)
        One series in each row.
    lags, rng
        As for :func:`noise_tests`.
    alpha : float
        A test rejects when its p-value is below this.

    Returns
    -------
    Series
        The share of rejections, by test.

    Examples
    --------
    >>> walks = np.random.default_rng(0).normal(size=(100, 200)).cumsum(axis=1)
    >>> float(noise_test_power(walks, 10)["Ljung-Box"])
    1.0
    """
    x = _as_paths(paths)
    n = x.shape[1]
    lags = as_lag(lags, "lags", n, 1)
    alpha = as_number(alpha, "alpha", 0, 1, strict=True)
    rho, (r, _) = autocorrelations(x, lags), ordering.ranks(x, rng)
    Q = [box_pierce_statistic(rho, n), ljung_box_statistic(rho, n), _absolute_statistic(x, lags)]
    counts = [ordering.turning_points(r), ordering.rises(r), ordering.rising_pairs(r)]
    z = np.array([(count - mean) / np.sqrt(variance) for count, mean, variance in counts])
    pvalues = np.vstack([chdtrc(lags, Q), ordering.two_sided(z)])
    return pd.Series(np.mean(pvalues < alpha, axis=1), NAMES, name="rejected")


def _absolute_statistic(x: Array, lags: int) -> Array:
    """The Ljung-Box statistic of the absolute values in each row."""
    size = np.abs(x)
    varies = np.ptp(size, axis=1) > 8 * np.finfo(float).eps * size.max(axis=1)
    Q = np.zeros(len(x))
    if varies.any():
        Q[varies] = ljung_box_statistic(autocorrelations(size[varies], lags), x.shape[1])
    return Q


def _as_paths(paths: ArrayLike) -> Array:
    x = as_array(paths, "paths", 2)
    if np.ndim(paths) != 2 or x.shape[0] < 1 or x.shape[1] < 4:
        raise ValueError(
            f"paths has shape {np.shape(paths)}, but needs one series of at least 4 values in "
            "each row. For a single series, use noise_tests."
        )
    steadiest = int(np.ptp(x, axis=1).argmin())
    if is_constant(x[steadiest]):
        raise ValueError(f"Row {steadiest} of paths is constant; the tests need series that vary.")
    return x
