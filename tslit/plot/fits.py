"""Figures of a fitted model and its forecasts."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.legend import Legend

import tslit as ts
from tslit.core import Fit, Forecast
from tslit.core.checks import Array, as_count
from tslit.core.fit import require_one_series
from tslit.core.series import Dated, Observed, SeriesLike, as_series, as_whole_series
from tslit.plot.observed import acf, series, times
from tslit.plot.style import styled
from tslit.stationary.portmanteau import fewest_lags


@styled
def diagnostics(fit: Fit, lags: int | None = None) -> list[Axes]:
    """Plot the residuals, their ACF, their quantile plot and Ljung-Box p-values.

    The quantiles are set against the model's own law of the noise. For a model of volatility, the
    ACF and the tests are shown for the squares too, since those are what it has to explain. Where
    the data had gaps, the last three panels treat the remaining residuals as consecutive. Tests
    that stop short of the last fitted lag are left out unless they have three degrees of freedom.

    Parameters
    ----------
    fit : Fit
        Any fitted model of one series.
    lags : int, optional
        The last lag; by default 24, or fewer for a short series.
    """
    if not isinstance(fit, Fit):
        raise ValueError("fit must be a fitted model, such as the result of ts.fit_arima.")
    require_one_series(fit)
    first = fewest_lags(fit)
    e = as_series(
        np.asarray(fit.residuals), "fit.residuals", missing=True, min_length=first + 1
    ).values
    e = e[~np.isnan(e)]
    n = len(e)
    lags = min(max(min(24, n // 3), first + 4), n - 1) if lags is None else lags
    lags = as_count(lags, "lags", first, n - 1, "one less than the number of residuals")
    # Before the last fitted lag, a test with a degree of freedom or two rejects too often.
    longest = min(max(fit.arma_lags, default=0), lags)
    tested = [m for m in range(first, lags + 1) if m > fit._lost(m) + 2 * (m < longest)]
    pvalues = [ts.ljung_box(fit, m).pvalue for m in tested]

    axes = plt.subplots(2, 2, figsize=(6.4, 4.8))[1].ravel()
    series(fit.residuals, ax=axes[0], lw=0.8).set_ylabel("residual")
    acf(e, lags, ax=axes[1]).set_ylabel("residual ACF")
    _quantiles(fit, axes[2])
    axes[3].plot(tested, pvalues, "o", clip_on=False, label="residuals")
    axes[3].axhline(0.05, color="C1", linestyle="--", linewidth=1)
    axes[3].set(xlabel="lags tested", ylabel="Ljung–Box p-value", ylim=(0, 1))
    axes[3].locator_params(axis="x", integer=True)
    if hasattr(fit.model, "volatility"):
        _add_squares(e, lags, axes[1], axes[3])
    return list(axes)


def _quantiles(fit: Fit, ax: Axes) -> None:
    """The standardised residuals against the quantiles that the model expects of them."""
    z = np.sort(pd.Series(np.asarray(fit.standardised_residuals)).dropna().to_numpy())
    chances, model, law = (np.arange(len(z)) + 0.5) / len(z), fit.model, fit.model._noise
    if law is None:
        simulated = model._one_step(model.simulate(20_000, 0)).z
        name, expected = "simulated", np.quantile(simulated, chances)
    else:
        name = "normal" if law.nu is None else f"t({law.nu:.3g})"
        expected = np.array([law.quantile(chance) for chance in chances])
    ax.plot(expected, z, ".")
    ax.axline((0, 0), slope=1, color="C1", linewidth=1)
    ax.set(xlabel=f"{name} quantile", ylabel="standardised residual")


def _add_squares(z: Array, lags: int, correlations: Axes, tests: Axes) -> None:
    m = range(1, lags + 1)
    style: Any = {"color": "C2", "label": "squares", "markersize": 3}
    correlations.lines[-1].set_label("residuals")
    correlations.plot(m, ts.acf(z**2, lags)[1:], "s", **style)
    tests.plot(m, [ts.ljung_box(z**2, k).pvalue for k in m], "s", clip_on=False, **style)
    for ax in correlations, tests:
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderaxespad=0)


@styled
def forecast(
    *forecasts: Forecast,
    history: int | None = None,
    actual: SeriesLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a fan chart: the end of the series, the mean forecast and the intervals.

    Parameters
    ----------
    *forecasts : Forecast
        One forecast, or the same forecast at several levels, as in
        ``fit.forecast(24, 0.5), fit.forecast(24, 0.95)``. Each is one band of the fan.
    history : int, optional
        How many observations to show; by default five times the horizon, and at least 50.
    actual : array_like, optional
        What really happened, from step 1 on. A Series may also be the whole record, of which
        the forecast used the first part.
    ax : Axes, optional
        Where to draw; by default a new figure.
    """
    if not forecasts or not all(isinstance(f, Forecast) for f in forecasts):
        raise ValueError("Pass one or more forecasts, such as fit.forecast(12).")
    first = forecasts[0]
    h, n = len(first.mean), len(first.data)
    if np.ndim(first.mean) != 1 or any(len(f.mean) != h for f in forecasts):
        raise ValueError("The forecasts must be of one series, and have the same horizon.")
    history = min(n, max(5 * h, 50) if history is None else as_count(history, "history", 1))
    past, future = times(first.data), times(first.mean, first=n + 1)
    by_step = isinstance(first.mean, pd.Series) and first.mean.index.name == "step"
    if by_step:  # irregular dates
        past = np.arange(1 - n, 1)

    ax = ax or plt.subplots()[1]
    ax.plot(past[-history:], np.asarray(first.data)[-history:], color="C0", label="observed")
    ax.plot(future, np.asarray(first.mean), "o" if h == 1 else "-", color="C1", label="forecast")
    bands = {}
    for rank, f in enumerate(sorted(forecasts, key=lambda f: -f.level)):
        label = f"{100 * f.level:g}%"
        bands[label] = min(0.16 + 0.07 * rank, 1.0)
        shade: Any = {"color": "C1", "alpha": bands[label], "label": label}
        if h == 1:
            ax.vlines(future, f.lower, f.upper, linewidth=6, **shade)
        else:
            ax.fill_between(future, f.lower, f.upper, linewidth=0, **shade)
    if actual is not None:
        values = _outcomes(actual, first)
        ax.plot(future[: len(values)], values, ".", color="C0", label="actual")
    name = getattr(first.data, "name", None) or "value"
    ax.set_xlabel("steps from the last observation" if by_step else "time")
    ax.set_ylabel(str(name).replace("_", " "))
    _match_overlaps(ax.legend(loc="best", ncols=2), bands)
    return ax


def _match_overlaps(legend: Legend, bands: dict[str, float]) -> None:
    """Give each band's key the shade that it has in the fan, where it lies on the wider ones."""
    clear = 1.0
    for text, key in zip(legend.get_texts(), legend.legend_handles, strict=True):
        if key is not None and text.get_text() in bands:
            clear *= 1 - bands.pop(text.get_text())
            key.set_alpha(1 - clear)


def _outcomes(actual: SeriesLike, forecast: Forecast) -> Array:
    """The values of ``actual`` at steps 1, 2, ... of the forecast."""
    seen = as_whole_series(actual, name="actual", even=False)
    when, ahead = times(seen.dated(seen.values)), times(forecast.mean)
    if not (isinstance(when, pd.DatetimeIndex) and isinstance(ahead, pd.DatetimeIndex)):
        return seen.values[_already_seen(seen, forecast.data) :][: len(ahead)]
    if not when.isin(ahead).any():
        raise ValueError(
            f"actual has none of the dates of the forecast, which starts on {ahead[0]:%Y-%m-%d}. "
            "To draw its values from step 1 on, pass actual.to_numpy()."
        )
    return pd.Series(seen.values, when).reindex(ahead).to_numpy()


def _already_seen(actual: Observed, data: Dated) -> int:
    """How many values of ``actual`` lead up to the last of ``data``, known by label and value."""
    if actual.index is None:
        return 0
    if not isinstance(data, pd.Series):  # no labels, so all the values must match
        start = int(np.isnan(actual.values).argmin())
        stop = start + len(data)
        whole = np.array_equal(actual.values[start:stop], data, equal_nan=True)
        return stop if whole and stop < len(actual) else 0
    same = np.isclose(actual.values, data.iloc[-1], rtol=0, atol=0, equal_nan=True)
    found = np.flatnonzero(same & (actual.index.astype(object) == data.index[-1]))
    return int(found[0]) + 1 if len(found) else 0
