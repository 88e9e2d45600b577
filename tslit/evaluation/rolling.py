"""Replay history: at each origin, forecast from what was known then."""

import inspect
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import Array, Rng, as_array, as_count, as_horizon, as_level, as_rng, as_shape
from tslit.core.model import Fit, Model
from tslit.core.notices import FitWarning, progress, warn
from tslit.core.printing import number, table
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.evaluation.distribution import crps, distance_from_uniform, pit
from tslit.evaluation.inputs import Estimator, model_of, require_aligned
from tslit.evaluation.magnitude import forecast_accuracy
from tslit.nonlinear.autoregression import Autoregression
from tslit.nonlinear.bilinear import Bilinear
from tslit.nonlinear.markov import MarkovSwitching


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
        Estimate at every so many origins. In between, the last model forecasts from the new data.
    level : float
        The coverage of the intervals.
    paths : int
        The futures simulated at each origin for ``pit`` and ``crps``; 0 skips these. The nonlinear
        models of chapter 5 take their means and intervals from the same futures, wherever they
        have no exact ones. With 0 they use the default of their ``forecast``.
    exog : array or DataFrame, optional
        Regressors, with a row for each value of ``x``, for a model that forecasts from them. They
        count as known in advance. The estimator cuts out its own rows, as in
        ``lambda y: ts.fit_arima(y, (1, 0, 0), exog=exog.loc[y.index])``.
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
    start = as_count(start, "start", series.start + 1, series.start + N - h, why) - series.start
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
    regressors = None if exog is None else _regressors(exog, series, h)
    records: list[dict[str, Array]] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FitWarning)
        try:
            for n, model, past in replay(series, estimator, origins, window, refit_every):
                require_aligned(model, series.start + n - len(past))
                given = {} if regressors is None else {"exog": regressors[n - len(past) : n + h]}
                records.append(_record(model, past, outcomes[n : n + h], level, paths, rng, given))
        except ValueError as error:
            size = origins[len(records)] + series.start
            raise ValueError(f"At the origin after {size} values: {error}") from error
    _pass_on(caught)
    steps = tuple(_step(series, np.array(origins), records, i) for i in range(h))
    return RollingForecast(h, level, steps)


def replay(
    x: Observed, estimator: Estimator | Model, origins: Sequence[int], window: int, every: int
) -> Iterator[tuple[int, Model, Dated]]:
    """For each origin n, a model and a past that hold nothing later than the n-th value."""

    def known(first: int, n: int) -> Dated:
        return x.dated(x.values[first:n].copy(), first)

    for count, n in enumerate(progress(origins, "forecasting")):
        if count % every == 0:
            first = max(n - window, 0)
            fit = estimator if isinstance(estimator, Model) else estimator(known(first, n))
        yield n, model_of(fit, "estimator"), known(first, n)


def _regressors(exog: ArrayLike, x: Observed, h: int) -> Array:
    """The rows that go with ``x``, and ``h`` more for forecasts that are never scored."""
    if np.shape(exog)[:1] != (x.start + len(x),):
        raise ValueError(f"exog needs {x.start + len(x)} rows, one for each value of x.")
    rows = as_array(np.asarray(exog)[x.start :].reshape(len(x), -1), "exog", 2)
    return np.pad(rows, [(0, h), (0, 0)], "edge")


def _record(
    model: Model,
    past: Dated,
    actual: Array,
    level: float,
    paths: int,
    rng: np.random.Generator,
    given: dict[str, Any],
) -> dict[str, Array]:
    h = len(actual)
    if given:
        try:
            inspect.signature(model.forecast).bind(past, h, level, **given)
        except TypeError:
            name = type(model).__name__
            raise ValueError(f"{name} takes no regressors; leave exog out.") from None
    if paths and isinstance(model, Autoregression | Bilinear | MarkovSwitching):
        # New noise at each origin, so that the errors of simulation average out. Dating the
        # forecast would cost more than making it, so the dates serve only to name a gap.
        forecast = model.forecast(as_series(past).values, h, level, paths=paths, rng=rng)
        futures = forecast.paths
    else:
        forecast, futures = model.forecast(past, h, level, **given), None
    record = {"actual": actual}
    record |= {k: np.asarray(getattr(forecast, k)) for k in ("mean", "se", "lower", "upper")}
    record["error"] = actual - record["mean"]
    if paths:
        if futures is None:
            futures = model.simulate_ahead(past, h, rng, paths=paths, **given)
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
