"""The Dickey-Fuller test, whose null hypothesis is a unit root."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.signal import lfilter

from tslit.core.checks import Array, Rng, as_choice, as_count, as_number, as_rng, as_shape
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series, is_constant
from tslit.unitroots import mackinnon

TERMS = {"n": 0, "c": 1, "ct": 2}
MAX_CELLS = 200_000_000  # of the test regression: 1.6 GB


@dataclass(frozen=True, eq=False, repr=False)
class UnitRootResult(TestResult):
    """A test result that also holds ``critical``: the critical value at each level."""

    critical: Mapping[float, float] = field(default_factory=dict)

    def __repr__(self) -> str:
        settings = dict(self.settings)
        if "lags" in settings and "chosen by" in settings:
            settings["lags"] = f"{settings['lags']}, chosen by {settings.pop('chosen by')}"
        summary = TestResult.__repr__(replace(self, settings=settings))
        values = ", ".join(f"{value:.2f} ({size:.0%})" for size, value in self.critical.items())
        return f"{summary}\n  critical values: {values}"


def adf(
    x: SeriesLike,
    lags: int | None = None,
    trend: str = "c",
    *,
    criterion: str = "aic",
    max_lags: int | None = None,
) -> UnitRootResult:
    r"""The augmented Dickey-Fuller test of a unit root against stationarity.

    The statistic is the t ratio of :math:`\delta` in the regression

    .. math:: \nabla x_t = a + bt + \delta x_{t-1} + \sum_{j=1}^k c_j \nabla x_{t-j} + e_t,

    and very negative values speak against a unit root.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    lags : int, optional
        The number :math:`k` of lagged differences. By default ``criterion`` chooses it.
    trend : {"c", "ct", "n"}
        Whether the regression has the constant :math:`a`, also the trend :math:`bt`, or neither.
    criterion : {"aic", "bic"}
        How to choose ``lags``.
    max_lags : int, optional
        The most lags to try; by default :math:`12 (n / 100)^{1/4}`, if the series is long enough.

    Returns
    -------
    UnitRootResult
        The p-value is MacKinnon's approximation to the limit law. ``critical`` maps the levels
        0.01, 0.05 and 0.1 to his critical values for this length, which are the better guide
        below about 50 observations. ``settings["lags"]`` is the :math:`k` that was used.

    Examples
    --------
    >>> noise = np.random.default_rng(0).standard_normal(200)
    >>> adf(noise, 0).pvalue < 0.01, adf(noise.cumsum(), 0).pvalue < 0.01
    (True, False)
    """
    trend = as_choice(trend, "trend", TERMS)
    x = as_series(x, min_length=8, purpose="the Dickey-Fuller test", varying=True).values
    tau, settings = dickey_fuller(x, lags, trend, criterion, max_lags)
    return UnitRootResult(
        f"Augmented Dickey-Fuller test with {mackinnon.TRENDS[trend]}",
        "the series has a unit root",
        tau,
        mackinnon.pvalue(tau, trend),
        settings=settings,
        critical=mackinnon.critical_values(len(x) - 1 - settings["lags"], trend),
    )


def dickey_fuller_regression(x: Array, lags: int, trend: str) -> tuple[Array, Array]:
    """The regressors (x_{t-1}, deterministic terms, lagged differences), and ∇x_t."""
    dx = np.diff(x)
    t = np.linspace(-1, 1, len(dx) - lags)
    deterministic = np.vander(t, TERMS[trend])
    return np.column_stack([x[lags:-1], deterministic, lag_matrix(dx, lags)]), dx[lags:]


def dickey_fuller(
    x: Array, lags: int | None, trend: str, criterion: str = "aic", max_lags: int | None = None
) -> tuple[float, dict]:
    """The t ratio and its settings. With ``trend="n"`` it serves the Engle-Granger test too."""
    criterion, n = as_choice(criterion, "criterion", ["aic", "bic"]), len(x)
    most, why = min((n - 4 - TERMS[trend]) // 2, MAX_CELLS // n), f"with {n} observations"
    if is_constant(np.diff(x), np.abs(x).max()):
        raise ValueError("x is an exact straight line, so there is no noise to test a root by.")
    x = x - x.mean() if TERMS[trend] else x
    x = x / np.abs(x).max()

    settings = {}
    if lags is None:
        if max_lags is None:
            max_lags = min(math.ceil(12 * (n / 100) ** 0.25), most, n // 3 - TERMS[trend])
        lags = best_lags(x, as_count(max_lags, "max_lags", 0, most, why), trend, criterion)
        settings = {"chosen by": criterion.upper()}
    lags = as_count(lags, "lags", 0, most, why)

    X, dx = dickey_fuller_regression(x, lags, trend)
    fit = least_squares(X, dx, "x follows an exact rule: the terms of the test regression")
    if fit.sse <= 1e-20 * (dx @ dx):
        raise ValueError("x follows an exact rule, so there is no noise to test a root by.")
    return float(fit.coef[0] / fit.se[0]), {"lags": lags, **settings}


def best_lags(x: Array, max_lags: int, trend: str, criterion: str) -> int:
    """The number of lags with the lowest criterion, all compared on the same observations."""
    X, dx = dickey_fuller_regression(x, max_lags, trend)
    # One QR factorisation holds every nested regression: each column removes one square.
    R = np.asarray(np.linalg.qr(np.column_stack([X, dx]), mode="r"))
    squares = R[:, -1] ** 2
    sse = np.cumsum(squares[::-1])[::-1][1 + TERMS[trend] :]
    penalty = 2 if criterion == "aic" else math.log(len(dx))
    return int(np.argmin(len(dx) * np.log(sse + 1e-300) + penalty * np.arange(max_lags + 1)))


def simulate_dickey_fuller(
    n: int, rng: Rng = None, *, paths: int = 10_000, trend: str = "c", phi: float = 1.0
) -> Array:
    """Draw the Dickey-Fuller t ratio of X_t = φ X_{t-1} + Z_t, with X_0 = 0 and normal noise.

    Parameters
    ----------
    n : int
        The length of each series.
    rng : int, Generator or None
        The source of randomness.
    paths : int
        The number of series, and so of statistics.
    trend : {"c", "ct", "n"}
        The deterministic terms of the test regression, which has no lagged differences.
    phi : float
        The true coefficient: 1 gives the null law, and less than 1 gives the power of the test.

    Examples
    --------
    >>> float(np.quantile(simulate_dickey_fuller(100, rng=0), 0.05).round(1))
    -2.9
    """
    k, phi = TERMS[as_choice(trend, "trend", TERMS)], as_number(phi, "phi", -1, 1)
    z = as_rng(rng).standard_normal(as_shape(as_count(n, "n", 8), paths))
    x = lfilter([1], [1, -phi], z)
    # Take the deterministic terms out of both sides, then regress through the origin.
    Q = np.linalg.qr(np.vander(np.linspace(-1, 1, x.shape[-1] - 1), k))[0]
    level, change = (v - v @ Q @ Q.T for v in [x[..., :-1], np.diff(x)])
    sxx, sxy, syy = (level**2).sum(-1), (level * change).sum(-1), (change**2).sum(-1)
    s2 = (syy - sxy**2 / sxx) / (x.shape[-1] - 2 - k)
    return sxy / np.sqrt(s2 * sxx)
