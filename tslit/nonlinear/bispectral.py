"""Third moments, their Fourier transform, and the tests that are built on it."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import chdtrc

from tslit.core.checks import Array, Rng, as_count, as_rng
from tslit.core.notices import progress
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.added_terms import ar_residuals, as_noisy

SHORTEST, FEWEST = 10, 6  # the least length of a segment, and the least number of segments


def third_moments(x: SeriesLike, nlags: int) -> Array:
    r"""The sample third moments, as a matrix indexed by two lags from 0 to ``nlags``.

    .. math:: \hat c(u, v) = \frac1n \sum_t (x_t - \bar x)(x_{t+u} - \bar x)(x_{t+v} - \bar x)

    Examples
    --------
    >>> third_moments([0, 0, 3], 1)
    array([[ 2.        ,  0.33333333],
           [ 0.33333333, -1.66666667]])
    """
    values = as_series(x, min_length=2, purpose="a third moment").values
    nlags = as_count(nlags, "nlags", 0, min(len(values) - 1, 200))
    y = values - values.mean()
    leads = np.lib.stride_tricks.sliding_window_view(np.r_[y, np.zeros(nlags)], nlags + 1)
    return (leads.T * y) @ leads / len(y)


def bispectrum(x: SeriesLike, p: int = 0, *, segment: int | None = None) -> pd.DataFrame:
    r"""Estimate the normalised bispectrum, by averaging over segments of the series.

    .. math:: b(\lambda_1, \lambda_2) = \frac{f_3(\lambda_1, \lambda_2)}
        {\sqrt{f(\lambda_1) f(\lambda_2) f(\lambda_1 + \lambda_2)}}

    Parameters
    ----------
    x : array or Series
        The series.
    p : int
        The estimate is made from the residuals of an autoregression of this order. That leaves
        :math:`|b|` as it is, and removes the bias that peaks in the spectrum would cause.
    segment : int, optional
        The length :math:`L` of a segment; by default :math:`n^{0.4}`, and at least 10. Values
        that do not fill a segment are left out at the start.

    Returns
    -------
    DataFrame
        One row for each pair of Fourier frequencies of a segment with
        :math:`0 < \lambda_2 < \lambda_1` and :math:`2\lambda_1 + \lambda_2 < 2\pi`. The columns are
        ``freq1``, ``freq2``, the complex ``value`` and its ``modulus``.

    Examples
    --------
    >>> x = np.random.default_rng(0).exponential(size=50_000)  # skewness 2
    >>> round(float(bispectrum(x, segment=12)["modulus"].mean() * np.sqrt(2 * np.pi)), 1)
    2.0
    """
    z, L = _prepare(x, p, segment, "the bispectrum")
    b, (j, k) = normalised_bispectrum(z, L), frequency_pairs(L)
    step = 2 * np.pi / L
    return pd.DataFrame({"freq1": step * j, "freq2": step * k, "value": b, "modulus": np.abs(b)})


def bispectral_gaussianity_test(x: SeriesLike, p: int, *, segment: int | None = None) -> TestResult:
    r"""Test that the bispectrum is zero, as it is for a Gaussian series.

    .. math:: H_G = \frac{4\pi K}{L} \sum_{i=1}^P |\hat b_i|^2

    There are :math:`K` segments and :math:`P` pairs of frequencies. The parameters are those of
    :func:`bispectrum`, and the p-value is from :math:`\chi^2_{2P}`.

    Examples
    --------
    >>> x = np.random.default_rng(0).exponential(size=500)
    >>> bispectral_gaussianity_test(x, 0).pvalue < 0.001
    True
    """
    z, L = _prepare(x, p, segment, "the bispectral test")
    H, df = float(distance_from_zero(z, L)), 2 * len(frequency_pairs(L)[0])
    name, null = "Bispectral test of Gaussianity", "the series is Gaussian, with zero bispectrum"
    settings = {"n": len(z) + int(p), "p": int(p), "segment": L}
    return TestResult(name, null, H, float(chdtrc(df, H)), df, settings)


def bispectral_linearity_test(
    x: SeriesLike, p: int, *, segment: int | None = None, shuffles: int = 999, rng: Rng = 0
) -> TestResult:
    r"""Test that the residuals have a flat bispectrum, as iid noise of any distribution has.

    .. math:: H_L = \frac{4\pi K}{L} \sum_{i=1}^P |\hat b_i - \operatorname{Re} \bar b|^2

    The law of :math:`H_L` depends on that of the noise. So the p-value is the rank of the
    statistic among those of the same residuals in random orders.

    Parameters
    ----------
    x, p, segment
        As for :func:`bispectrum`. The order must be high enough to leave white residuals.
    shuffles : int
        The number of random orders. The p-value cannot fall below ``1 / (shuffles + 1)``.
    rng : int, Generator or None
        The default is a fixed seed, so the p-value is repeatable.

    Examples
    --------
    >>> z = np.random.default_rng(0).normal(size=2000)
    >>> bispectral_linearity_test(z[1:] + z[:-1] ** 2, 0).pvalue
    0.001
    """
    shuffles, rng = as_count(shuffles, "shuffles", 19, 10**6), as_rng(rng)
    z, L = _prepare(x, p, segment, "the bispectral test")
    H, pvalue = float(distance_from_flat(z, L)), float(shuffled_pvalue(z, L, shuffles, rng))
    name, null = "Bispectral test of linearity", f"the series is a linear AR({p}) with iid noise"
    settings = {"n": len(z) + int(p), "p": int(p), "segment": L, "shuffles": shuffles}
    return TestResult(name, null, H, pvalue, settings=settings)


def normalised_bispectrum(z: Array, L: int) -> Array:
    """Average d(j) d(k) conj d(j + k) over segments of length L, and divide by the spectra."""
    K, (j, k) = z.shape[-1] // L, frequency_pairs(L)
    d = np.fft.fft(z[..., -K * L :].reshape(*z.shape[:-1], K, L))
    power = np.mean(d.real**2 + d.imag**2, axis=-2) + 1e-12
    triple = np.mean(d[..., j] * d[..., k] * d[..., j + k].conj(), axis=-2)
    return triple * np.sqrt(L / (2 * np.pi) / (power[..., j] * power[..., k] * power[..., j + k]))


def frequency_pairs(L: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The whole numbers with 0 < k < j and 2j + k < L: the others repeat these, or are special."""
    j, k = np.tril_indices(L // 2 + 1, -1)
    inside = (k > 0) & (2 * j + k < L)
    return j[inside], k[inside]


def distance_from_zero(z: Array, L: int) -> Array:
    """The statistic of the test of Gaussianity."""
    b, K = normalised_bispectrum(z, L), z.shape[-1] // L
    return 4 * np.pi * K / L * np.sum(np.abs(b) ** 2, axis=-1)


def distance_from_flat(z: Array, L: int) -> Array:
    """The statistic of the test of linearity."""
    b, K = normalised_bispectrum(z, L), z.shape[-1] // L
    flat = b.real.mean(axis=-1, keepdims=True)
    return 4 * np.pi * K / L * np.sum(np.abs(b - flat) ** 2, axis=-1)


def shuffled_pvalue(z: Array, L: int, shuffles: int, rng: np.random.Generator) -> Array:
    """The share of orders of ``z``, its own included, that look at least as far from flat."""
    own, beaten = distance_from_flat(z, L), np.ones(z.shape[:-1])
    batch = max(1, 100_000 // z.size)
    for done in progress(range(0, shuffles, batch), "shuffling"):
        copies = np.broadcast_to(z, (min(batch, shuffles - done), *z.shape))
        beaten += np.sum(distance_from_flat(rng.permuted(copies, axis=-1), L) >= own, axis=0)
    return beaten / (shuffles + 1)


def default_segment(n: int) -> int:
    """A length that grows more slowly than the number of segments."""
    return max(SHORTEST, round(n**0.4))


def shortest_series(p: int) -> int:
    """The fewest values that the bispectral tests accept."""
    return 2 * p + SHORTEST * FEWEST


def _prepare(x: SeriesLike, p: int, segment: int | None, purpose: str) -> tuple[Array, int]:
    p = as_count(p, "p", 0, 1000)
    z = ar_residuals(as_noisy(x, p, shortest_series(p), purpose), p)
    if segment is None:
        return z, default_segment(len(z))
    longest = min(len(z) // FEWEST, 512)
    return z, as_count(segment, "segment", SHORTEST, longest, f"to leave {FEWEST} segments or more")
