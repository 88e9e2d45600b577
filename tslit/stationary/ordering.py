"""Tests for iid noise that use only the order of the values, and so need no moments."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from tslit.core.checks import Array, Rng, as_rng
from tslit.core.fit import Fit
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike
from tslit.stationary.inputs import as_tested, null_hypothesis

Ranks = NDArray[np.int64]
Count = Callable[[Ranks], tuple[Ranks, float, float]]


def turning_point_test(x: SeriesLike | Fit, *, rng: Rng = 0) -> TestResult:
    r"""Test for iid noise by the number T of peaks and troughs.

    .. math:: \mathbb{E}(T) = \frac{2(n - 2)}{3}, \qquad \operatorname{Var}(T) = \frac{16n - 29}{90}

    Too few turning points mean a smooth series, and too many an alternating one.

    Parameters
    ----------
    x : array, Series or Fit
        A series, or a fit whose residuals are to be tested. No allowance is made for the
        fitting.
    rng : int or Generator
        Puts equal values in a random order, so that the test holds for rounded and discrete
        data too. It has no effect when all values differ.

    Returns
    -------
    TestResult
        The standardised count, and its two-sided p-value from the normal distribution. The
        count itself is ``settings["count"]``.

    Examples
    --------
    >>> turning_point_test([3, 9, 1, 7, 2, 8, 0, 6, 4, 5])
    Turning-point test (n = 10, count = 8, expected = 5.333)
      null hypothesis: the series is iid noise
      statistic = 2.21, p-value = 0.0271
    """
    return _normal_test("Turning-point test", turning_points, x, rng)


def difference_sign_test(x: SeriesLike | Fit, *, rng: Rng = 0) -> TestResult:
    r"""Test for iid noise, against a trend, by the number S of rises from one value to the next.

    .. math:: \mathbb{E}(S) = \frac{n - 1}{2}, \qquad \operatorname{Var}(S) = \frac{n + 1}{12}

    Parameters
    ----------
    x, rng
        As for :func:`turning_point_test`.

    Returns
    -------
    TestResult
        The standardised count, and its two-sided p-value from the normal distribution.

    Examples
    --------
    >>> difference_sign_test(range(11)).statistic
    5.0
    """
    return _normal_test("Difference-sign test", rises, x, rng)


def rank_test(x: SeriesLike | Fit, *, rng: Rng = 0) -> TestResult:
    r"""Test for iid noise, against a trend, by the number R of pairs whose later value is larger.

    .. math::
        \mathbb{E}(R) = \frac{n(n - 1)}{4}, \qquad
        \operatorname{Var}(R) = \frac{n(n - 1)(2n + 5)}{72}

    This is the Mann-Kendall test. The pairs are counted in time of order :math:`n \log^2 n`.

    Parameters
    ----------
    x, rng
        As for :func:`turning_point_test`.

    Returns
    -------
    TestResult
        The standardised count, and its two-sided p-value from the normal distribution.

    Examples
    --------
    >>> rank_test([2, 1, 4, 3, 5]).settings["count"]
    8
    """
    return _normal_test("Rank test", rising_pairs, x, rng)


def turning_points(r: Ranks) -> tuple[Ranks, float, float]:
    """The count T along the last axis, with its mean and variance for iid noise."""
    n = r.shape[-1]
    up = np.diff(r) > 0
    T = np.sum(up[..., 1:] != up[..., :-1], axis=-1)
    return T, 2 * (n - 2) / 3, (16 * n - 29) / 90


def rises(r: Ranks) -> tuple[Ranks, float, float]:
    """The count S along the last axis, with its mean and variance for iid noise."""
    n = r.shape[-1]
    S = np.sum(np.diff(r) > 0, axis=-1)
    return S, (n - 1) / 2, (n + 1) / 12


def rising_pairs(r: Ranks) -> tuple[Ranks, float, float]:
    """The count R along the last axis, with its mean and variance for iid noise."""
    n = r.shape[-1]
    R = np.zeros(r.shape[:-1], dtype=np.int64)
    # As in a merge sort, every pair is split just once between the two halves of a block.
    for level in range((n - 1).bit_length()):
        half = 2**level
        block, late = np.divmod(np.arange(n) // half, 2)
        by_value = np.sort(2 * (n * block + r) + late) & 1  # the late marks, in order of value
        early_below = np.cumsum(1 - by_value, axis=-1) - half * block
        R += np.sum(by_value * early_below, axis=-1)
    return R, n * (n - 1) / 4, n * (n - 1) * (2 * n + 5) / 72


def ranks(x: Array, rng: Rng) -> tuple[Ranks, int]:
    """Ranks from 0 along the last axis, and the number of ties that were broken at random."""
    generator = as_rng(rng)
    ties = int(np.sum(np.diff(np.sort(x)) == 0))
    order = np.lexsort([generator.random(x.shape), x]) if ties else np.argsort(x)
    r = np.empty(x.shape, dtype=np.int64)
    np.put_along_axis(r, order, np.arange(x.shape[-1]), axis=-1)
    return r, ties


def two_sided(z: Array) -> Array:
    """The chance that a standard normal variable is further from zero than ``z``."""
    return 2 * ndtr(-np.abs(z))


def _normal_test(name: str, counter: Count, x: SeriesLike | Fit, rng: Rng) -> TestResult:
    r, ties = ranks(as_tested(x, f"the {name.lower()}", 4), rng)
    count, mean, variance = counter(r)
    z = (count - mean) / np.sqrt(variance)
    settings = {"n": len(r), "count": int(count), "expected": mean}
    if ties:
        settings["ties broken at random"] = ties
    return TestResult(name, null_hypothesis(x), float(z), float(two_sided(z)), None, settings)
