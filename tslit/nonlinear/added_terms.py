"""F tests of a linear autoregression against one with nonlinear terms added.

The computations run along the last axis, so that one call can test many series.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from tslit.core.checks import Array, as_count
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series


class FTest(NamedTuple):
    statistic: Array
    df: tuple[int, int]

    @property
    def pvalue(self) -> Array:
        return fdtrc(*self.df, self.statistic)


def reset_test(x: SeriesLike, p: int, *, degree: int = 3) -> TestResult:
    r"""Ramsey's RESET: do powers of the fitted values improve an autoregression?

    .. math:: F = \frac{(\operatorname{SSE}_0 - \operatorname{SSE}_1) / s}
        {\operatorname{SSE}_1 / (n - 2p - 1 - s)}

    Parameters
    ----------
    x : array or Series
        The series itself, not residuals.
    p : int
        The order of the linear autoregression, which has a constant.
    degree : int
        The powers from 2 to ``degree`` are added, so that :math:`s` is ``degree - 1``.

    Returns
    -------
    TestResult
        :math:`F`, and its p-value from :math:`F_{s, n - 2p - 1 - s}`.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> reset_test(np.log10(lynx()), 2).df
    (2, 107)
    """
    p, degree = as_count(p, "p", 1, 1000), as_count(degree, "degree", 2, 8)
    u = as_noisy(x, p, 2 * p + degree + 1, "the RESET test")
    return _result("RESET test", reset(u, p, degree), n=len(u), p=p, degree=degree)


def keenan_test(x: SeriesLike, p: int) -> TestResult:
    r"""Keenan's test: does the square of the fitted values improve an autoregression?

    It is :func:`reset_test` with ``degree=2``, and has the same parameters. The p-value is from
    :math:`F_{1, n - 2p - 2}`.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> keenan_test(np.log10(lynx()), 2).df
    (1, 108)
    """
    p = as_count(p, "p", 1, 1000)
    u = as_noisy(x, p, 2 * p + 3, "Keenan's test")
    return _result("Keenan's test", reset(u, p, 2), n=len(u), p=p)


def tsay_test(x: SeriesLike, p: int) -> TestResult:
    r"""Tsay's test: do the products :math:`X_{t-i} X_{t-j}` improve an autoregression?

    The parameters and the statistic are those of :func:`reset_test`, with the
    :math:`s = p(p + 1)/2` products for :math:`i \le j \le p` as the added terms.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> tsay_test(np.log10(lynx()), 2).df
    (3, 106)
    """
    p = as_count(p, "p", 1, 40)
    u = as_noisy(x, p, 2 * p + p * (p + 1) // 2 + 2, "Tsay's test")
    return _result("Tsay's test", tsay(u, p), n=len(u), p=p)


def reset(x: Array, p: int, degree: int) -> FTest:
    """Add powers of the fitted values to the autoregression."""
    X, y = autoregression(x, p)
    fitted = standardise(y - residuals(X, y))
    return f_test(X, np.stack([fitted**k for k in range(2, degree + 1)], axis=-1), y)


def tsay(x: Array, p: int) -> FTest:
    """Add all squares and products of the lags to the autoregression."""
    X, y = autoregression(x, p)
    i, j = np.triu_indices(p)
    return f_test(X, X[..., 1 + i] * X[..., 1 + j], y)


def f_test(X: Array, added: Array, y: Array) -> FTest:
    """Compare the regression of y on X with that on X and the added columns."""
    larger = np.concatenate([X, added], axis=-1)
    sse0, sse1 = (np.sum(residuals(A, y) ** 2, axis=-1) for A in (X, larger))
    s, df = added.shape[-1], larger.shape[-2] - larger.shape[-1]
    sse1 = np.clip(sse1, 1e-30 * sse0, sse0)  # against rounding, and a perfect fit
    return FTest((sse0 - sse1) / s / (sse1 / df), (s, df))


def autoregression(x: Array, p: int) -> tuple[Array, Array]:
    """The rows ``1, x[t-1], ..., x[t-p]``, and the responses ``x[t]``."""
    rows = np.lib.stride_tricks.sliding_window_view(x, p + 1, axis=-1)[..., ::-1].copy()
    rows[..., 0] = 1
    return rows, x[..., p:]


def ar_residuals(x: Array, p: int) -> Array:
    """The standardised residuals of a least-squares autoregression."""
    return standardise(residuals(*autoregression(standardise(x), p)))


def residuals(X: Array, y: Array) -> Array:
    """What is left of ``y`` after its projection on the columns of ``X``."""
    Q, R = np.linalg.qr(X)
    if np.any(np.abs(np.diagonal(R, axis1=-2, axis2=-1)) <= 1e-9 * np.linalg.norm(R, axis=-2)):
        raise ValueError(
            "The regressors of the test are linearly dependent: the series follows an exact "
            "recursion, or takes too few different values. Use a lower order."
        )
    return y - (Q @ (y[..., None, :] @ Q).swapaxes(-1, -2))[..., 0]


def standardise(x: Array) -> Array:
    """Give each series mean 0 and variance 1."""
    x = x - x.mean(axis=-1, keepdims=True)
    sd = x.std(axis=-1, keepdims=True)
    if not sd.all():
        raise ValueError("The series, or its linear fit, is constant; there is nothing to test.")
    return x / sd


def require_noise(u: Array, p: int) -> None:
    """Refuse a standardised series that a linear recursion of order ``p`` fits exactly."""
    if np.any(residuals(*autoregression(u, p)).std(axis=-1) < 1e-9):
        raise ValueError("A linear recursion fits the series exactly; there is nothing to test.")


def as_noisy(x: SeriesLike, p: int, length: int, purpose: str) -> Array:
    """The standardised values of a series that is long enough, and has noise to test."""
    u = standardise(as_series(x, min_length=length, purpose=purpose, varying=True).values)
    require_noise(u, p)
    return u


def _result(name: str, test: FTest, **settings: int) -> TestResult:
    null = f"the series is a linear AR({settings['p']}) with iid noise"
    return TestResult(name, null, float(test.statistic), float(test.pvalue), test.df, settings)
