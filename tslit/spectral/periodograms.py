"""The periodogram, tapered and smoothed."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import fft
from scipy.special import chdtri

from tslit.core.checks import Array, as_count, as_level, as_number
from tslit.core.printing import number
from tslit.core.series import SeriesLike, as_series
from tslit.trend.averages import centred_weights


@dataclass(frozen=True, eq=False, repr=False)
class Periodogram:
    """An estimate of a spectral density, raw or smoothed.

    Attributes
    ----------
    freq : ndarray
        The Fourier frequencies 2πj / n for j = 1, ..., n // 2, in radians.
    power : ndarray
        The estimate at each, on the scale where a density integrates to the variance over (-π, π].
    df : float
        The degrees of freedom of the chi-squared law that ``df * power / f`` roughly follows.
        Within half a window of 0 and π there are fewer, down to half as many.
    bandwidth : float
        The width, in radians, of the equally weighted window that would be as variable.
    n : int
        The length of the series.
    taper : float
        The share of the series that was tapered.
    """

    freq: Array
    power: Array
    df: float
    bandwidth: float
    n: int
    taper: float

    @property
    def period(self) -> Array:
        """The length of a cycle at each frequency, in time steps."""
        return 2 * np.pi / self.freq

    def interval(self, level: float = 0.95) -> tuple[Array, Array]:
        """The ends of a confidence interval for the density, at each frequency separately."""
        tail, scaled = (1 - as_level(level)) / 2, self.df * self.power
        return scaled / chdtri(self.df, tail), scaled / chdtri(self.df, 1 - tail)

    def to_frame(self, level: float = 0.95) -> pd.DataFrame:
        """The period, the estimate and its interval, with one row for each frequency."""
        lower, upper = self.interval(level)
        columns = {"period": self.period, "power": self.power, "lower": lower, "upper": upper}
        return pd.DataFrame(columns, pd.Index(self.freq, name="freq"))

    def __repr__(self) -> str:
        top = self.power.argmax()
        return (
            f"Periodogram of {self.n} values (taper = {self.taper:g}, "
            f"bandwidth = {number(self.bandwidth, 3)}, df = {number(self.df, 3)})\n"
            f"  highest power {number(self.power[top])} at frequency {number(self.freq[top])}, "
            f"period {number(self.period[top])}"
        )


def periodogram(x: SeriesLike, *, taper: float = 0.0) -> Periodogram:
    r"""The squared modulus of the Fourier transform, at the Fourier frequencies.

    .. math:: I_n(\lambda_j) = \frac{1}{2\pi \sum_t h_t^2}
        \Big|\sum_{t=1}^n h_t (x_t - \bar x) e^{-it\lambda_j}\Big|^2,
        \qquad \lambda_j = \frac{2\pi j}{n}

    Only the mean is removed: take out a trend first.

    Parameters
    ----------
    x : array_like or Series
        The observations, equally spaced.
    taper : float
        The share of the series, half at each end, that the weights :math:`h_t` bring smoothly down
        to zero. With 0 they are all 1.

    Returns
    -------
    Periodogram

    Examples
    --------
    >>> print(periodogram(np.cos(2 * np.pi * np.arange(48) / 12)))
    Periodogram of 48 values (taper = 0, bandwidth = 0.131, df = 2)
      highest power 1.91 at frequency 0.5236, period 12
    """
    y, taper = as_waves(x), as_taper(taper)
    n = len(y)
    d = fourier_transform(y, cosine_taper(n, taper))[1 : n // 2 + 1]
    freq, bandwidth = fourier_frequencies(n), 2 * np.pi / n
    return Periodogram(freq, np.abs(d) ** 2, 2.0, bandwidth, n, taper)


def smoothed_periodogram(
    x: SeriesLike, window: int | Sequence[int], *, taper: float = 0.0
) -> Periodogram:
    r"""A weighted average of neighbouring ordinates of the periodogram.

    .. math:: \hat f(\lambda_j) = \sum_{|k| \le K} w_k I_n(\lambda_{j+k})

    The average runs round the circle of frequencies. The ordinate at zero, which removing the mean
    has emptied, is replaced by that of its neighbours.

    Parameters
    ----------
    x : array_like or Series
        The observations, equally spaced.
    window : int or sequence of int
        The number of ordinates averaged, with the weights of :func:`moving_average`. Several
        numbers apply one average after another, which gives a smoother curve.
    taper : float
        As for :func:`periodogram`.

    Returns
    -------
    Periodogram
        With ``interval`` for confidence limits.

    Examples
    --------
    >>> x = np.random.default_rng(0).standard_normal(200)
    >>> round(smoothed_periodogram(x, 9).df, 1)
    18.0
    """
    y, taper = as_waves(x), as_taper(taper)
    n = len(y)
    h, w = cosine_taper(n, taper), window_weights(window, n)
    f = smooth(np.abs(fourier_transform(y, h)) ** 2, w)
    L = 1 / float(np.sum(w**2))  # the equivalent number of ordinates
    df = max(2 * L / taper_inflation(h), 2.0)
    return Periodogram(fourier_frequencies(n), f, df, 2 * np.pi * L / n, n, taper)


def fourier_frequencies(n: int) -> Array:
    """The frequencies 2πj / n in (0, π]."""
    return 2 * np.pi * np.arange(1, n // 2 + 1) / n


def fourier_transform(x: Array, h: Array) -> NDArray[np.complex128]:
    """The transform of the centred, tapered series at 2πj / n, for 0 ≤ j < n."""
    return fft.fft(h * (x - x.mean())) / np.sqrt(2 * np.pi * np.sum(h**2))


def cosine_taper(n: int, share: float) -> Array:
    """Weights that rise along half a cosine wave, stay at 1, and fall in the same way."""
    m = int(n * share / 2)
    rise = (1 - np.cos(np.pi * (np.arange(m) + 0.5) / max(m, 1))) / 2
    return np.concatenate([rise, np.ones(n - 2 * m), rise[::-1]])


def taper_inflation(h: Array) -> float:
    """The factor by which a taper raises the variance of an average of many ordinates."""
    return float(np.mean(h**4) / np.mean(h**2) ** 2)


def smooth(I: NDArray, w: Array) -> NDArray:
    """Average all n ordinates, real or complex, round the circle; keep those in (0, π]."""
    n, m = len(I), len(w) // 2
    I = np.append((I[1] + I[-1]) / 2, I[1:])
    # A direct sum: by FFT, rounding error from the peaks would swamp the troughs.
    return np.convolve(I[np.arange(1 - m, n // 2 + m + 1) % n], w, "valid")


def window_weights(window: int | Sequence[int], n: int) -> Array:
    """The weights w_{-m}, ..., w_m of one centred average, or of several in succession."""
    given = list(window) if isinstance(window, list | tuple | range | np.ndarray) else [window]
    widths = [as_count(width, "window", 1) for width in given]
    span = 1 + sum(2 * (width // 2) for width in widths)
    if not widths or span > n:
        raise ValueError(
            f"window must be one or more widths that together span at most the {n} Fourier "
            f"frequencies of x, not {window!r}."
        )
    return reduce(np.convolve, map(centred_weights, widths))


def as_waves(x: SeriesLike) -> Array:
    """The values of a series that has a periodogram."""
    return as_series(x, min_length=3, purpose="a periodogram", varying=True).values


def as_taper(taper: float) -> float:
    """The tapered share of a series."""
    return as_number(taper, "taper (the share of the series that is tapered)", 0, 1)
