"""Replay history: at each origin, forecast from what was known then."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import Array, Rng, as_count, as_horizon, as_level, as_rng, as_shape
from tslit.core.fit import Fit
from tslit.core.model import Model
from tslit.core.notices import FitWarning, progress, warn
from tslit.core.printing import number, table
from tslit.core.regressors import as_regressors
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.evaluation.distribution import crps, distance_from_uniform, pit
from tslit.evaluation.inputs import Estimator, model_of, require_aligned
from tslit.evaluation.magnitude import forecast_accuracy


@dataclass(frozen=True, eq=False, repr=False)
class RollingForecast:
    """The record of a rolling-origin evaluation, made by :func:`rolling_forecast`.

    Attributes
    ----------
    h : int
        The longest horizon.
    level : float
        The coverage that the intervals aim at.
    """

    h: int
    level: float
    _steps: tuple[pd.DataFrame, ...]

    def step(self, h: int = 1) -> pd.DataFrame:
        """The forecasts made ``h`` steps ahead, indexed by the time that they are for.

        The columns are ``last`` (the value at the origin), ``actual``, ``mean``, ``se``,
        ``lower``, ``upper`` and ``error`` (actual less mean). If futures were simulated there are
        also ``pit``, the forecast distribution function at the outcome, and ``crps``, the
        continuous ranked probability score. Data without an index count time from 1.
        """
        return self._steps[as_count(h, "h", 1, self.h, "the horizon of this run") - 1].copy()

    def scores(self) -> pd.DataFrame:
        """All three kinds of measure, with one row for each horizon.

        ``m`` counts the forecasts. Direction: ``hits`` is the share on the right side of the last
        value. Magnitude: the measures of :func:`forecast_accuracy`. Distribution: ``coverage`` of
        the intervals, the Kolmogorov-Smirnov distance ``D`` of the transforms, and the mean
        ``CRPS``.
        """
        index = pd.RangeIndex(1, self.h + 1, name="h")
        return pd.DataFrame([_scores(step) for step in self._steps], index).dropna(axis=1)

    def __repr__(self) -> str:
        scores = self.scores().filter(["m", "hits", "RMSE", "MAE", "coverage", "D", "CRPS"])
        rows = [[str(h), *(number(v, 3) for v in row)] for h, row in scores.iterrows()]
        title = f"Rolling forecasts with {100 * self.level:g}% prediction intervals"
        return f"{title}\n{table([['h', *scores.columns], *rows])}"


def rolling_forecast(
    x: SeriesLike,
    estimator: Estimator | Model,
    start: int,
    h: int = 1,
    *,
    window: int | None = None,
    refit_every: int = 1,
    level: float = 0.95,
    paths: int = 500,
    exog: ArrayLike | None = None,
    rng: Rng = 0,
) -> RollingForecast:
    r"""Forecast from every origin in turn, using only the data up to that origin.

    .. math:: e_n(h) = x_{n+h} - X_n(h), \qquad n = \mathtt{start}, \dots, N - h

    Parameters
    ----------
    x : array or Series
        The whole series. If the model accepts gaps, so does this: a missing value is neither an
        origin nor an outcome.
    estimator : callable or Model
        A function from the past to a fit or a model, as in ``lambda x: ts.fit_setar(x, 2)``, or
        a model with known parameters. Warnings about doubtful fits are gathered into one.
    start : int
        The number of values in the first training sample; leading gaps count.
    h : int
        Forecasts are made 1 to ``h`` steps ahead.
    window : int, optional
        Estimate from only this many of the latest values; by default from all.
    refit_every : int
        Estimate at every so many origins. In between, the last fit forecasts from the new data, as
        after its ``given``.
    level : float
        The coverage of the intervals, which are the fit's own.
    paths : int
        The futures simulated at each origin for ``pit`` and ``crps``; 0 skips these. The nonlinear
        models of chapter 5 take their means and intervals from the same futures, wherever they
        have no exact ones. With 0 they use the default of their ``forecast``.
    exog : array or DataFrame, optional
        Regressors for a model that forecasts from them, matched to ``x`` by date, or else with a
        row for each of its values. They count as known in advance. The estimator cuts out its own
        rows, as in ``lambda y: ts.fit_arima(y, (1, 0, 0), exog=exog.loc[y.index])``.
    rng : int, Generator or None
        For the futures. The default is a fixed seed, so the run is repeatable.

    Returns
    -------
    RollingForecast

    Examples
    --------
    >>> import tslit as ts
    >>> halving = ts.SETAR(ar=[[0.5], [0.5]], thresholds=[0])
    >>> rolling_forecast([8, 4, 3, 1], halving, 2).step(1)["error"].tolist()
    [1.0, -0.5]
    """
    h, level, rng = as_horizon(h), as_level(level), as_rng(rng)
    series = as_series(x, missing=True, min_length=h + 1, purpose=f"evaluation at h = {h}")
    seen = np.flatnonzero(~np.isnan(series.values))
    N = int(seen[-1]) + 1
    why = "so that a value is left to forecast at the horizon h"
    rows = series.rows  # start counts the user's rows, and not the dates that they skip
    limits = int(np.sum(rows < 0)) + 1, int(np.sum(rows < N - h))
    start = int(rows[as_count(start, "start", *limits, why) - 1]) + 1
    window = N if window is None else as_count(window, "window", 1, start, "start")
    refit_every = as_count(refit_every, "refit_every", 1)
    if as_count(paths, "paths"):
        paths = as_shape(h, as_count(paths, "paths", 2), "h")[0]
    if not (isinstance(estimator, Model) or callable(estimator)):
        reason = ": a fit has seen the future" if isinstance(estimator, Fit) else ""
        raise ValueError(
            f"estimator must be a function such as lambda x: ts.fit_setar(x, 2){reason}."
        )

    origins = [int(i) + 1 for i in seen[:-1] if i + 1 >= start]
    if not origins:
        raise ValueError("No value is observed at or after start but the last; start earlier.")
    outcomes = np.r_[series.values, np.full(h, np.nan)]
    regressors = cache(partial(_regressors, exog, series, h))
    records: list[dict[str, Array]] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FitWarning)
        try:
            for n, fit, past in replay(series, estimator, origins, window, refit_every):
                known = rows[rows < n][-len(past) :]
                require_aligned(model_of(fit), series.start + known[0])
                names = tuple(getattr(model_of(fit), "regressors", ()))
                U = None if exog is None else regressors(names).iloc[np.r_[known, n : n + h]]
                records.append(_record(fit, past, U, outcomes[n : n + h], level, paths, rng))
        except ValueError as error:
            size = np.sum(rows < origins[len(records)])
            raise ValueError(f"At the origin after {size} values: {error}") from error
    _pass_on(caught)
    steps = tuple(_step(series, np.array(origins), records, i) for i in range(h))
    return RollingForecast(h, level, steps)


def replay(
    x: Observed, estimator: Estimator | Model, origins: Sequence[int], window: int, every: int
) -> Iterator[tuple[int, Fit | Model, Dated]]:
    """For each origin n, a fit and a past that hold nothing later than the n-th value."""
    for count, n in enumerate(progress(origins, "forecasting")):
        if count % every == 0:
            first = max(n - window, 0)
            fit = estimator if isinstance(estimator, Model) else estimator(x.part(first, n))
        yield n, fit, x.part(first, n)


def _regressors(exog: Any, x: Observed, h: int, names: tuple[str, ...]) -> pd.DataFrame:
    """The rows that go with ``x``, and made-up ones for the forecasts that are never scored."""
    table = as_regressors(exog, x, names=names, chosen=True).reset_index(drop=True)
    return table.reindex(range(len(x) + h)).ffill()


def _verbs(fit: Fit | Model, past: Dated, U: pd.DataFrame | None) -> tuple[Any, Any]:
    """What forecasts from the end of ``past``, and what draws futures from there."""
    model = model_of(fit)
    if isinstance(fit, Fit) and U is None:
        fit = fit._on(past, None)
        return fit.forecast, fit._futures
    if isinstance(fit, Fit) and U is not None and getattr(fit, "exog", None) is not None:
        before, after = (part.to_dict("list") for part in (U[: len(past)], U[len(past) :]))
        fit = fit._on(past, before)
        return partial(fit.forecast, exog=after), partial(fit._futures, exog=after)
    given = {}
    if U is not None:
        given["exog"] = U.to_numpy()
        try:
            inspect.signature(model.forecast).bind(past, 1, **given)
        except TypeError:
            name = type(model).__name__
            raise ValueError(f"{name} takes no regressors; leave exog out.") from None
    return partial(model.forecast, past, **given), partial(model.simulate_ahead, past, **given)


def _record(
    fit: Fit | Model,
    past: Dated,
    U: pd.DataFrame | None,
    actual: Array,
    level: float,
    paths: int,
    rng: np.random.Generator,
) -> dict[str, Array]:
    h, options = len(actual), {}
    if paths and model_of(fit)._simulates:
        # New noise at each origin, so that the errors of simulation average out. Dating the
        # forecast would cost more than making it, so the dates serve only to name a gap.
        past, options = as_series(past).values, {"paths": paths, "rng": rng}
    predict, draw = _verbs(fit, past, U)
    forecast = predict(h, level, **options)
    record = {"actual": actual}
    record |= {k: np.asarray(getattr(forecast, k)) for k in ("mean", "se", "lower", "upper")}
    record["error"] = actual - record["mean"]
    if paths:
        futures = forecast.paths if options else draw(h, rng, paths=paths)
        record |= {"pit": pit(futures, actual, rng), "crps": crps(futures, actual)}
    return record


def _step(x: Observed, origins: Any, records: list[dict[str, Array]], i: int) -> pd.DataFrame:
    columns = {name: [record[name][i] for record in records] for name in records[0]}
    frame = pd.DataFrame({"last": x.values[origins - 1]} | columns, origins + i)
    frame = frame[frame["actual"].notna()]
    if frame.empty:
        raise ValueError(f"No outcome is observed {i + 1} steps after any origin; start earlier.")
    when = (frame.index + x.start + 1).rename("time") if x.index is None else x.index[frame.index]
    return frame.set_axis(when)


def _scores(step: pd.DataFrame) -> dict[str, float]:
    actual, mean, last = step["actual"], step["mean"], step["last"]
    scores = {"m": len(step), "hits": np.mean((actual > last) == (mean > last))}
    scores |= forecast_accuracy(actual, mean).to_dict()
    scores["coverage"] = actual.between(step["lower"], step["upper"]).mean()
    if "pit" in step:
        scores |= {"D": distance_from_uniform(step["pit"].to_numpy()), "CRPS": step["crps"].mean()}
    return scores


def _pass_on(caught: list[warnings.WarningMessage]) -> None:
    doubts = [w for w in caught if issubclass(w.category, FitWarning)]
    for w in caught:
        if not issubclass(w.category, FitWarning):
            warnings.warn_explicit(w.message, w.category, w.filename, w.lineno)
    if doubts:
        warn(f"The fits raised {len(doubts)} doubt(s). The first: {doubts[0].message}")
