"""Whether forecasts tell ups from downs."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from tslit.core.checks import as_horizon
from tslit.core.columns import as_pair
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike


def direction_table(actual: SeriesLike, predicted: SeriesLike, h: int = 1) -> pd.DataFrame:
    """Count the ups and downs that happened against those that were predicted.

    Parameters
    ----------
    actual, predicted : array or Series
        Changes, or returns, and their forecasts. Above zero is up, and the rest is down.
    h : int
        The horizon. Changes over ``h`` steps overlap, so only every ``h``-th is counted.

    Returns
    -------
    DataFrame
        A row for each actual direction, and a column for each predicted one.

    Examples
    --------
    >>> direction_table([1, 2, -1, 3], [1, 1, -2, -1]).to_numpy()
    array([[2, 1],
           [0, 1]])
    """
    rows, columns = (pd.Index(["up", "down"], name=name) for name in ("actual", "predicted"))
    return pd.DataFrame(_counts(actual, predicted, h), rows, columns)


def direction_test(actual: SeriesLike, predicted: SeriesLike, h: int = 1) -> TestResult:
    r"""Test whether the predicted directions are related to the actual ones.

    .. math:: \chi^2 = \sum_{i,j} \frac{(m_{ij} - m_{i0} m_{0j} / m)^2}{m_{i0} m_{0j} / m}

    Forecasts that are reliably wrong are rejected too, so read the share of hits as well.

    Parameters
    ----------
    actual, predicted, h
        As for :func:`direction_table`, which gives the counts :math:`m_{ij}`.

    Returns
    -------
    TestResult
        The statistic, and its p-value from :math:`\chi^2_1`.

    Examples
    --------
    >>> direction_test([1, -1] * 10, [1, -1] * 10).statistic
    20.0
    """
    counts = _counts(actual, predicted, h)
    m = int(counts.sum())
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / m
    if not expected.all():
        raise ValueError(
            "The test needs both ups and downs, among the outcomes and among the forecasts. "
            "Pass changes, not levels."
        )
    chi2 = float(np.sum((counts - expected) ** 2 / expected))
    null = "predicted and actual directions are independent"
    settings = {"m": m, "h": int(h), "hits": float(np.trace(counts) / m)}
    return TestResult("Directional test", null, chi2, float(chdtrc(1, chi2)), 1, settings)


def _counts(actual: SeriesLike, predicted: SeriesLike, h: int) -> np.ndarray:
    h = as_horizon(h)
    pair = as_pair(actual, predicted, ("actual", "predicted"), 1, "counting directions")
    fell, told_fall = (change[::h] <= 0 for change in pair)
    return np.bincount(2 * fell + told_fall, minlength=4).reshape(2, 2)
