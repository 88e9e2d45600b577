"""How two series move together: lag by lag, and frequency by frequency."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import signal

from tslit.core.checks import Array, as_level
from tslit.core.columns import as_pair
from tslit.core.printing import number
from tslit.core.series import SeriesLike, as_series
from tslit.spectral.periodograms import (
    as_taper,
    cosine_taper,
    fourier_frequencies,
    fourier_transform,
    smooth,
    taper_inflation,
    window_weights,
)
from tslit.stationary.autocovariance import as_lag


def ccf(x: SeriesLike, y: SeriesLike, nlags: int) -> pd.Series:
    r"""The sample cross-correlations at lags ``-nlags`` to ``nlags``.

    .. math:: \hat\rho_{XY}(h) = \frac{\sum_t (x_{t+h} - \bar x)(y_t - \bar y)}
        {\sqrt{\sum_t (x_t - \bar x)^2 \sum_t (y_t - \bar y)^2}}

    A peak at a positive lag means that ``x`` follows ``y``.

    Parameters
    ----------
    x, y : array_like or Series
        Two series at the same times, without gaps.
    nlags : int
        The largest lag, at most :math:`n - 1`.

    Returns
    -------
    Series
        Indexed by lag.

    Examples
    --------
    >>> int(ccf([0, 0, 0, 1, 0], [0, 1, 0, 0, 0], 3).idxmax())
    2
    """
    u, v = standardised(x, y, "a cross-correlation")
    n, m = len(u), as_lag(nlags, "nlags", len(u))
    sums = signal.correlate(u, v)[n - 1 - m : n + m]
    return pd.Series(sums / n, pd.RangeIndex(-m, m + 1, name="lag"), name="ccf")


@dataclass(frozen=True, eq=False, repr=False)
class Coherence:
    """How closely two series are linked at each frequency, and which of them leads.

    Attributes
    ----------
    freq : ndarray
        The Fourier frequencies in (0, π], in radians.
    squared : ndarray
        The squared coherence: the share of the power of one series that a filter of the other
        can explain.
    phase : ndarray
        The argument of the cross-spectrum, from -π to π. If the first series follows the second
        by k steps, it is -k times the frequency.
    df : float
        The degrees of freedom of the smoothed periodograms.
    """

    freq: Array
    squared: Array
    phase: Array
    df: float

    def threshold(self, level: float = 0.95) -> float:
        """What ``squared`` stays below with this chance, at one frequency, for unrelated series."""
        return float(1 - (1 - as_level(level)) ** (2 / (self.df - 2)))

    def __repr__(self) -> str:
        top = self.squared.argmax()
        return (
            f"Squared coherence (df = {number(self.df, 3)}, "
            f"95% threshold {number(self.threshold(), 3)})\n"
            f"  highest value {number(self.squared[top], 3)} at frequency "
            f"{number(self.freq[top])}, period {number(2 * np.pi / self.freq[top])}"
        )


def coherence(
    x: SeriesLike, y: SeriesLike, window: int | Sequence[int], *, taper: float = 0.0
) -> Coherence:
    r"""The squared coherence and the phase, from smoothed periodograms.

    .. math:: \hat K^2(\lambda) = \frac{|\hat f_{XY}(\lambda)|^2}
        {\hat f_{XX}(\lambda) \hat f_{YY}(\lambda)}

    Parameters
    ----------
    x, y : array_like or Series
        Two series at the same times, without gaps.
    window, taper
        As for :func:`smoothed_periodogram`. Without smoothing the estimate would always be 1.

    Returns
    -------
    Coherence

    Examples
    --------
    >>> u, v = np.random.default_rng(0).standard_normal((2, 4000))
    >>> float(coherence(u + v, u, 101).squared.mean().round(1))
    0.5
    """
    u, v = standardised(x, y, "a coherence")
    n = len(u)
    h, w = cosine_taper(n, as_taper(taper)), window_weights(window, n)
    df = 2 / np.sum(w**2) / taper_inflation(h)
    if df <= 2:
        raise ValueError("With so little smoothing the coherence is always 1; widen the window.")
    d_x, d_y = fourier_transform(u, h), fourier_transform(v, h)
    f_xx, f_yy = smooth(np.abs(d_x) ** 2, w), smooth(np.abs(d_y) ** 2, w)
    f_xy = smooth(d_x * d_y.conj(), w)
    if min(f_xx.min(), f_yy.min()) < 1e-26:
        raise ValueError("x or y has no power in some band, as an exact cycle; widen the window.")
    squared = np.abs(f_xy) ** 2 / (f_xx * f_yy)
    return Coherence(fourier_frequencies(n), np.minimum(squared, 1), np.angle(f_xy), float(df))


def standardised(x: SeriesLike, y: SeriesLike, purpose: str) -> list[Array]:
    """Two series at the same times, each with mean 0 and variance 1."""
    pair = zip(as_pair(x, y, ("x", "y"), 3, purpose, even=True), "xy", strict=True)
    values = [as_series(v, name, purpose=purpose, varying=True).values for v, name in pair]
    centred = [(v - v.mean()) / np.ptp(v) for v in values]
    return [v / v.std() for v in centred]
