"""The tests of linearity side by side: on one series, and on many simulated ones."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from tslit.core.checks import Array, Rng, as_array, as_count, as_number, as_rng
from tslit.core.series import SeriesLike
from tslit.nonlinear import added_terms, bispectral, squares

NAMES = ["McLeod-Li", "ARCH-LM", "Keenan", "RESET", "Tsay", "Gaussianity", "linearity"]


def nonlinearity_tests(x: SeriesLike, p: int, lags: int = 5, *, rng: Rng = 0) -> pd.DataFrame:
    """Run seven tests of a linear autoregression on one series.

    They are :func:`mcleod_li` and :func:`arch_lm` on its residuals, :func:`keenan_test`,
    :func:`reset_test`, :func:`tsay_test`, :func:`bispectral_gaussianity_test` and
    :func:`bispectral_linearity_test`.

    Parameters
    ----------
    x : array or Series
        The series itself, not residuals.
    p : int
        The order of the autoregression.
    lags : int
        The number of lags in the first two tests.
    rng : int, Generator or None
        For the shuffles of the last.

    Returns
    -------
    DataFrame
        The columns ``statistic`` and ``pvalue``, with one row for each test.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> bool(nonlinearity_tests(np.log10(lynx()), 2).loc["Tsay", "pvalue"] < 0.001)
    True
    """
    p = as_count(p, "p", 1, 40)
    u = added_terms.as_noisy(x, p, _shortest(p), "testing for nonlinearity")
    z = added_terms.ar_residuals(u, p)
    results = [
        squares.mcleod_li(z, lags),
        squares.arch_lm(z, lags),
        added_terms.keenan_test(u, p),
        added_terms.reset_test(u, p),
        added_terms.tsay_test(u, p),
        bispectral.bispectral_gaussianity_test(u, p),
        bispectral.bispectral_linearity_test(u, p, rng=rng),
    ]
    rows = [(result.statistic, result.pvalue) for result in results]
    return pd.DataFrame(rows, NAMES, ["statistic", "pvalue"])


def nonlinearity_test_power(
    paths: ArrayLike,
    p: int,
    lags: int = 5,
    *,
    alpha: float = 0.05,
    shuffles: int = 39,
    rng: Rng = 0,
) -> pd.Series:
    """The share of simulated series that each of the seven tests rejects.

    Parameters
    ----------
    paths : array of shape (paths, n)
        One series in each row.
    p, lags, rng
        As for :func:`nonlinearity_tests`.
    alpha : float
        A test rejects when its p-value is at most this.
    shuffles : int
        For the bispectral test of linearity. Few suffice for the right size, provided that
        ``alpha * (shuffles + 1)`` is a whole number; more give a little more power.

    Returns
    -------
    Series
        The share of rejections, by test.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=(20, 200))
    >>> float(nonlinearity_test_power(z[:, 2:] + z[:, 1:-1] * z[:, :-2], 2)["Tsay"])
    1.0
    """
    p, alpha = as_count(p, "p", 1, 40), as_number(alpha, "alpha", 0, 1, strict=True)
    shuffles = as_count(shuffles, f"shuffles (at alpha = {alpha:g})", round(1 / alpha) - 1, 10**6)
    x = _as_paths(paths, p)
    m = as_count(lags, "lags", 1, (x.shape[1] - p - 2) // 2)
    z = added_terms.ar_residuals(x, p)
    L = bispectral.default_segment(z.shape[1])
    pvalues = [
        chdtrc(m, squares.mcleod_li_statistic(z**2, m)),
        chdtrc(m, squares.arch_lm_statistic(z**2, m)),
        added_terms.reset(x, p, 2).pvalue,
        added_terms.reset(x, p, 3).pvalue,
        added_terms.tsay(x, p).pvalue,
        chdtrc(2 * len(bispectral.frequency_pairs(L)[0]), bispectral.distance_from_zero(z, L)),
        bispectral.shuffled_pvalue(z, L, shuffles, as_rng(rng)),
    ]
    return pd.Series(np.mean(np.array(pvalues) <= alpha, axis=1), NAMES, name="rejected")


def _shortest(p: int) -> int:
    return max(bispectral.shortest_series(p), 2 * p + p * (p + 1) // 2 + 2)


def _as_paths(paths: ArrayLike, p: int) -> Array:
    x = as_array(paths, "paths", 2)
    if np.ndim(paths) != 2 or x.shape[0] < 1 or x.shape[1] < _shortest(p):
        raise ValueError(
            f"paths has shape {np.shape(paths)}, but needs one series of at least {_shortest(p)} "
            "values in each row. For a single series, use nonlinearity_tests."
        )
    x = added_terms.standardise(x)
    added_terms.require_noise(x, p)
    return x
