"""Whether whole forecast distributions are right."""

from __future__ import annotations

import numpy as np

from tslit.core.checks import Array, as_horizon
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series


def pit(futures: Array, actual: Array, rng: np.random.Generator) -> Array:
    """The rank of each outcome in its column of ``futures``, spread evenly over (0, 1)."""
    below, tied = np.sum(futures < actual, axis=0), np.sum(futures == actual, axis=0)
    return (below + rng.random(len(actual)) * (tied + 1)) / (len(futures) + 1)


def crps(futures: Array, actual: Array) -> Array:
    """E|Y - x| - E|Y - Y'| / 2 for each column, from the sorted futures."""
    K = len(futures)
    errors = np.sort(futures - actual, axis=0)
    pair_sum = (2 * np.arange(1, K + 1) - K - 1) @ errors
    return np.abs(errors).mean(axis=0) - pair_sum / (K * (K - 1))


def distance_from_uniform(u: Array) -> float:
    """The largest gap between the empirical distribution function of ``u`` and the diagonal."""
    gaps = np.arange(1, len(u) + 1) / len(u) - np.sort(u)
    return float(max(gaps.max(), 1 / len(u) - gaps.min()))


def pit_test(u: SeriesLike, h: int = 1) -> TestResult:
    r"""Test that probability integral transforms are uniform, by Kolmogorov and Smirnov.

    .. math:: D = \sup_{0 \le v \le 1} \Big| \frac1m \sum_j \mathbf{1}_{\{u_j \le v\}} - v \Big|

    Parameters
    ----------
    u : array or Series
        For consecutive origins, the forecast distribution function at the outcome: the column
        ``pit`` of :meth:`RollingForecast.step`.
    h : int
        The horizon. Transforms fewer than ``h`` origins apart are dependent even under the right
        model, so only every ``h``-th is used.

    Returns
    -------
    TestResult
        :math:`D`, and its exact p-value.

    Examples
    --------
    >>> round(pit_test([0.1, 0.2, 0.3, 0.4]).statistic, 3)
    0.6
    """
    from scipy.stats import kstwo  # slow to import, and needed only here

    h = as_horizon(h)
    values = as_series(u, "u", min_length=h + 1, purpose=f"the test at h = {h}", even=False).values
    if values.min() < 0 or values.max() > 1:
        raise ValueError("u must lie between 0 and 1; pass the transforms, not the errors.")
    values = values[::h]
    D, m = distance_from_uniform(values), len(values)
    name, null = "Kolmogorov-Smirnov test of transforms", "the forecast distributions are right"
    return TestResult(name, null, D, float(kstwo.sf(D, m)), settings={"m": m, "h": h})
