"""Figures in the frequency domain."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from scipy import stats

import tslit as ts
from tslit.core import Fit
from tslit.core.checks import as_level
from tslit.core.series import SeriesLike
from tslit.plot.style import styled


@styled
def spectrum(
    source: Any, *, level: float | None = None, ax: Axes | None = None, **style: Any
) -> Axes:
    """Plot a spectral density or an estimate of one, on a logarithmic scale.

    Parameters
    ----------
    source : Periodogram, model or Fit
        An estimate, a stationary model, or a fit of one. For an ARIMA model with regressors or a
        transformation, the density is that of its ARMA errors.
    level : float, optional
        Shade an estimate's confidence intervals of this coverage.
    ax : Axes, optional
        Where to draw; by default a new figure.
    **style
        Passed to matplotlib's ``plot``, as in ``color="C1", label="AR(2)"``.
    """
    source = source.model if isinstance(source, Fit) else source
    if isinstance(source, ts.ARIMA) and source.d == source.D == 0:
        source = source.arma
    band = None
    if isinstance(source, ts.Periodogram):
        freq, power = source.freq, source.power
        band = None if level is None else source.interval(level)
    elif not hasattr(source, "spectrum"):
        raise ValueError("Pass a stationary model, or an estimate such as ts.periodogram(x).")
    elif level is not None:
        raise ValueError("Only a periodogram has intervals; leave out level.")
    else:
        freq = np.linspace(0, np.pi, 721)[1:]
        power = source.spectrum(freq)
        # A zero of the density comes out as rounding error, which would stretch the scale.
        power = np.where(power > 1e-24 * np.median(power), power, np.nan)
    ax = ax or plt.subplots()[1]
    (line,) = ax.semilogy(freq, power, **style)
    if band:
        ax.fill_between(freq, *band, color=line.get_color(), alpha=0.18, linewidth=0)
    ax.set_ylabel("spectral density")
    return frequency_axis(ax)


@styled
def cumulative_periodogram(
    x: SeriesLike | Fit, *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """Plot the cumulative periodogram, with the band that holds the whole curve of iid noise.

    Parameters
    ----------
    x : array_like, Series or Fit
        A series, or a fit whose residuals are to be examined.
    level : float
        The chance that the curve of Gaussian iid noise stays inside the band.
    ax : Axes, optional
        Where to draw; by default a new figure.
    """
    C = ts.cumulative_periodogram(x)
    k = len(C) - 1
    D, j = stats.kstwo.ppf(as_level(level), k), np.arange(1, k + 2)
    ax = ax or plt.subplots(figsize=(3.6, 3.2))[1]
    ax.fill_between(C.index, j / k - D, (j - 1) / k + D, color="C0", alpha=0.15, linewidth=0)
    ax.plot(C.index, C.to_numpy(), color="C0")
    ax.set(ylabel="share of the power", ylim=(0, 1.02))
    return frequency_axis(ax)


def frequency_axis(ax: Axes) -> Axes:
    """Label the horizontal axis with frequencies from 0 to π.

    Parameters
    ----------
    ax : Axes
        The axes to label.
    """
    ax.set_xticks(np.linspace(0, np.pi, 5), ["0", "π/4", "π/2", "3π/4", "π"])
    ax.set(xlabel="frequency", xlim=(0, np.pi))
    return ax
