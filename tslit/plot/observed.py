"""Figures of an observed series."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.ticker import MaxNLocator
from scipy.special import ndtri

import tslit as ts
from tslit.core.checks import Array, as_level
from tslit.core.labels import read_times
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.plot.style import GREY, styled


@styled
def series(x: SeriesLike, *, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a series against time. A missing value leaves a gap.

    Parameters
    ----------
    x : array_like or Series
        The series. Without an index, time counts from 1.
    ax : Axes, optional
        Where to draw; by default a new figure.
    **style
        Passed to matplotlib's ``plot``, as in ``color="C1", label="trend"``.
    """
    observed = as_series(x, missing=True, even=False)
    ax = ax or plt.subplots()[1]
    when = times(observed.dated(observed.values), first=1 + observed.start)
    width = 1.3 if len(observed) < 400 else 0.7
    ax.plot(when, observed.values, **(style if "lw" in style else {"linewidth": width} | style))
    if isinstance(when, pd.DatetimeIndex) and ax.bbox.width < 4 * ax.figure.dpi:
        ticks = AutoDateLocator(minticks=2, maxticks=6)  # the usual number overlap in a half panel
        ax.xaxis.set(major_locator=ticks, major_formatter=ConciseDateFormatter(ticks))
    ax.set_xlabel(ax.get_xlabel() or "time")
    ax.set_ylabel(ax.get_ylabel() or str(observed.name or "value").replace("_", " "))
    return ax


@styled
def acf(
    x: SeriesLike, nlags: int | None = None, *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """Plot the sample ACF from lag 1, with the band that holds for iid noise.

    Parameters
    ----------
    x : array_like or Series
        The series.
    nlags : int, optional
        The last lag; by default about ``10 log10(n)``.
    level : float
        The share of the spikes of iid noise that the band should hold.
    ax : Axes, optional
        Where to draw; by default a new figure.
    """
    values = as_series(x, min_length=2, even=False).values
    return _spikes(ts.acf(x, _lags(values, nlags)), len(values), level, "sample ACF", ax)


@styled
def pacf(
    x: SeriesLike, nlags: int | None = None, *, level: float = 0.95, ax: Axes | None = None
) -> Axes:
    """Plot the sample PACF from lag 1, with the band that holds for iid noise.

    The parameters are those of :func:`acf`.
    """
    values = as_series(x, min_length=2, even=False).values
    return _spikes(ts.pacf(x, _lags(values, nlags)), len(values), level, "sample PACF", ax)


@styled
def correlogram(x: SeriesLike, nlags: int | None = None, *, level: float = 0.95) -> list[Axes]:
    """Plot the sample ACF and PACF side by side.

    The parameters are those of :func:`acf`, except ``ax``: the figure is always new.
    """
    left, right = plt.subplots(1, 2, sharey=True, figsize=(6.4, 2.7))[1]
    return [acf(x, nlags, level=level, ax=left), pacf(x, nlags, level=level, ax=right)]


@styled
def decomposition(parts: Any) -> list[Axes]:
    """Plot a series with its trend, then its seasonal component, then the remainder.

    Parameters
    ----------
    parts : Decomposition
        The result of :func:`tslit.decompose`.
    """
    if not hasattr(parts, "remainder"):
        raise ValueError("parts must be a decomposition; pass ts.decompose(x, period).")
    axes = plt.subplots(3, sharex=True, figsize=(6.4, 5.0), height_ratios=[2, 1, 1])[1]
    series(parts.data, ax=axes[0], label="data")
    series(parts.trend, ax=axes[0], label="trend", lw=1.8)
    axes[0].legend()
    series(parts.seasonal, ax=axes[1], color="C2").set_ylabel("seasonal")
    series(parts.remainder, ax=axes[2], color=GREY).set_ylabel("remainder")
    for ax in axes:
        ax.label_outer()
    return list(axes)


def times(x: Dated, first: int = 1) -> Any:
    """Where to draw the values of ``x``: at its dates or numbers, or counting from ``first``."""
    index = x.index if isinstance(x, pd.Series) else None
    index = index if (read := read_times(index)) is None else read
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex) or pd.api.types.is_numeric_dtype(index):
        return index
    return np.arange(first, first + len(x))


def _lags(values: Array, nlags: int | None) -> int:
    n = len(values)
    return min(int(10 * np.log10(n)), n - 1) if nlags is None else nlags


def _spikes(r: Array, n: int, level: float, label: str, ax: Axes | None) -> Axes:
    bound = ndtri((1 + as_level(level)) / 2) / np.sqrt(n)
    ax = ax or plt.subplots(figsize=(6.4, 2.6))[1]
    lags = np.arange(1, len(r))
    ax.axhspan(-bound, bound, color="C0", alpha=0.15, linewidth=0)
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.vlines(lags, 0, r[1:], color="C0")
    ax.plot(lags, r[1:], "o", color="C0", markersize=3 if len(r) <= 60 else 0)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 4, 5, 10]))
    ax.set(xlabel="lag", ylabel=label)
    return ax
