"""Forecasts of any model, by simulating its future."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from tslit.core.checks import Rng, as_count, as_horizon, as_level, as_rng, as_shape
from tslit.core.fit import Fit, require_one_series
from tslit.core.model import Model
from tslit.core.notices import progress
from tslit.core.results import Forecast, forecast_from_paths
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.evaluation.inputs import Estimator, model_of, require_aligned

BATCH = 1_000_000  # the most values drawn at one time


def bootstrap_forecast(
    fit: Fit | Model,
    h: int,
    level: float = 0.95,
    *,
    x: SeriesLike | None = None,
    paths: int = 2000,
    refit: Estimator | None = None,
    refits: int = 100,
    rng: Rng = 0,
    **options: Any,
) -> Forecast:
    r"""Forecast by the parametric bootstrap: draw many futures, and summarise them.

    .. math:: X_n(h) = \frac1K \sum_{k=1}^K \tilde X^{(k)}_{n+h}

    Parameters
    ----------
    fit : Fit or Model
        Any fitted model of one series, or a model with known parameters.
    h : int
        The number of steps.
    level : float
        The coverage of the intervals, which run between quantiles of the futures.
    x : array or Series, optional
        The past to continue; by default the data of the fit. A model needs it.
    paths : int
        The number :math:`K` of futures.
    refit : callable, optional
        The estimator, as in ``lambda x: ts.fit_setar(x, 2)``. With it the intervals allow for
        the error of the estimates: it is run on series simulated from the model, and each of the
        resulting models continues the real past for its share of the futures.
    refits : int
        The number of such series.
    rng : int, Generator or None
        The default is a fixed seed, so the forecast is repeatable.
    **options
        Go to ``simulate_ahead``, as the future regressors ``exog`` of an ARIMA fit do.

    Returns
    -------
    Forecast
        The futures themselves are in its ``paths``, those of each refit together.

    Examples
    --------
    >>> import tslit as ts
    >>> model = ts.SETAR(ar=[[0.5], [0.5]], thresholds=[0])
    >>> bootstrap_forecast(model, 3, x=[8.0], paths=20_000).mean.round(1)
    array([4., 2., 1.])
    """
    h, level, rng = as_horizon(h), as_level(level), as_rng(rng)
    paths = as_shape(h, as_count(paths, "paths", 2), "h")[0]
    require_one_series(fit)
    model, past = _model_and_past(fit, x)
    observed = as_series(past, missing=True, even=False)
    if refit is None:
        batches = _shares(paths, min(paths, -(-paths * h // BATCH)))
        futures = [
            fit.simulate_ahead(h, rng, paths=size, **options)
            if isinstance(fit, Fit) and x is None
            else model.simulate_ahead(past, h, rng, paths=size, **options)
            for size in progress(batches, "simulating")
        ]
    else:
        if options:
            raise ValueError(f"refit cannot be combined with {', '.join(options)}; leave it out.")
        if not callable(refit):
            raise ValueError("refit must be a function, such as lambda x: ts.fit_setar(x, 2).")
        require_aligned(model, observed.start)
        shares = _shares(paths, as_count(refits, "refits", 2, paths, "the number of paths"))
        models = refitted(model, refit, observed, len(shares), rng)
        futures = [
            next(models).simulate_ahead(past, h, rng, paths=size)
            for size in progress(shares, "refitting")
        ]
    if not all(np.isfinite(future).all() for future in futures):
        raise ValueError("The simulated futures overflow: the model explodes. Use a shorter h.")
    return forecast_from_paths(observed, np.vstack(futures), level)


def refitted(
    model: Model, refit: Estimator, x: Observed, count: int, rng: np.random.Generator
) -> Iterator[Model]:
    """The estimates that ``count`` other samples like ``x`` might have given."""
    for size in _shares(count, min(count, -(-count * len(x) // BATCH))):
        for another in model.simulate(len(x), rng, paths=size):
            yield model_of(refit(x.dated(another)), "refit")


def _model_and_past(fit: Fit | Model, x: SeriesLike | None) -> tuple[Model, Dated]:
    if isinstance(fit, Fit):
        return (fit.model, fit.data) if x is None else (fit._model_for(x), x)
    if not isinstance(fit, Model):
        raise ValueError(f"fit must be a fitted model or a model, not {type(fit).__name__}.")
    if x is None:
        raise ValueError("A model has no data of its own; pass the past to continue as x=.")
    return fit, x


def _shares(total: int, parts: int) -> list[int]:
    return [total // parts + (i < total % parts) for i in range(parts)]
