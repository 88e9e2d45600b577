"""The KPSS test, whose null hypothesis is stationarity."""

from __future__ import annotations

from functools import cache

import numpy as np

from tslit.core.checks import Array, as_choice, as_count
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series, is_constant
from tslit.stationary.precision import long_run_variance


def kpss_test(x: SeriesLike, lags: int | None = None, trend: str = "c") -> TestResult:
    r"""The test of Kwiatkowski, Phillips, Schmidt and Shin: stationarity against a unit root.

    With :math:`S_t` the partial sums of the deviations from the mean or the trend line,

    .. math:: \eta = \sum_t S_t^2 \Big/ n^2 \sum_{|h| \le k} \Big(1 - \frac{|h|}{k + 1}\Big)
        \hat\gamma(h).

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    lags : int, optional
        The number :math:`k` of autocovariances in the long-run variance; by default the whole
        part of :math:`4 (n / 100)^{1/4}`. Too few make the test reject a persistent stationary
        series too often.
    trend : {"c", "ct"}
        Whether the null hypothesis is stationarity about a constant or about a line.

    Returns
    -------
    TestResult
        Large values reject. The p-value comes from the limit law itself, not from a table.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(500)
    >>> kpss_test(noise).pvalue < 0.01, kpss_test(noise.cumsum()).pvalue < 0.01
    (False, True)
    """
    trend = as_choice(trend, "trend", ["c", "ct"])
    x = as_series(x, min_length=4, purpose="the KPSS test", varying=True).values
    n = len(x)
    lags = int(4 * (n / 100) ** 0.25) if lags is None else lags
    lags = as_count(lags, "lags", 0, n - 1, f"with {n} observations")

    e = x - x.mean()
    if trend == "ct":
        t = np.arange(n) - (n - 1) / 2
        e = e - t * (t @ e) / (t @ t)
        if is_constant(e, 4 * np.abs(x).max()):
            raise ValueError("x is an exact straight line, so there is no noise to test.")
    e /= np.abs(e).max()
    S = np.cumsum(e)
    eta = float(S @ S / (n**2 * long_run_variance(e, lags)))
    null = f"the series is stationary about a {'line' if trend == 'ct' else 'constant'}"
    return TestResult("KPSS test", null, eta, kpss_pvalue(eta, trend), settings={"lags": lags})


def kpss_pvalue(eta: float, trend: str) -> float:
    """The chance that the limit of the statistic exceeds ``eta``.

    >>> round(kpss_pvalue(0.463, "c"), 3), round(kpss_pvalue(0.148, "ct"), 3)
    (0.05, 0.05)
    """
    if eta < 0.002:
        return 1.0
    u, weights = smirnov_rule(trend)
    return float(np.clip(weights @ np.exp(-eta * u**2 / 2), 0, 1))


@cache
def smirnov_rule(trend: str) -> tuple[Array, Array]:
    r"""Nodes and weights for Smirnov's formula for the tail of :math:`\sum_k N_k^2 / u_k^2`.

    .. math:: \frac{2}{\pi} \sum_{k \ge 1} (-1)^{k+1} \int_{u_{2k-1}}^{u_{2k}}
        \frac{e^{-\eta u^2 / 2}}{u \sqrt{-D(u)}} \, du,
        \qquad D(u) = \prod_k (1 - u^2 / u_k^2)

    The limit of the statistic is such a sum, with independent standard normal :math:`N_k`.
    """
    k = np.arange(1, 31)[:, None]
    if trend == "c":
        low, high = (2 * k - 1) * np.pi, 2 * k * np.pi
    else:
        low = high = 2 * k * np.pi
        for _ in range(20):  # solves tan(u / 2) = u / 2
            high = low + 2 * np.arctan(high / 2)
    # Equal steps in this angle absorb the singularities at both ends.
    angle = (np.arange(48) + 0.5) * np.pi / 48
    u = low + (high - low) * (1 - np.cos(angle)) / 2
    du = (high - low) * np.sin(angle) / 2 * np.pi / 48
    D = np.sin(u) / u if trend == "c" else 12 * (2 - u * np.sin(u) - 2 * np.cos(u)) / u**4
    return u.ravel(), (2 / np.pi * (-1.0) ** (k + 1) * du / (u * np.sqrt(-D))).ravel()
