"""What the models that forecast by simulation share."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from tslit.core.checks import MAX_DRAWS, Array, as_array, as_count
from tslit.core.results import Forecast, forecast_from_paths, normal_forecast
from tslit.core.series import Observed

BURN_IN = 300  # steps discarded, so that a simulated series forgets where it started


def as_draws(steps: int, paths: int | None) -> tuple[int, int]:
    """The shape ``(paths, steps)`` of the noise for a simulation."""
    why = f"with {steps:,} steps, for memory"
    return as_count(1 if paths is None else paths, "paths", 1, MAX_DRAWS // steps, why), steps


def as_length(n: Any) -> int:
    """The length of a series that is simulated one step at a time."""
    return as_count(n, "n", 1, 10_000_000)


def finite(paths: Array) -> Array:
    """Pass simulated values through, unless the recursion has exploded."""
    if not np.all(np.abs(paths) < 1e150):
        raise ValueError(
            "The model explodes: its simulated values overflow. Check its parameters, and look "
            "for an outlier in the data."
        )
    return paths


def forecast_with_normal_start(
    x: Observed, futures: Array, mean: float, sd: float, level: float
) -> Forecast:
    """Summarise simulated futures whose first step is known to be normal, and use that law."""
    as_count(len(futures), "paths", 2)
    forecast = forecast_from_paths(Observed(x.values), futures, level)
    exact = normal_forecast(Observed(x.values), np.array([mean]), np.array([sd]), level)
    columns = {
        name: x.ahead(np.r_[getattr(exact, name), getattr(forecast, name)[1:]])
        for name in ("mean", "median", "se", "lower", "upper")
    }
    return replace(forecast, data=x.dated(x.values), **columns)


def per_regime(value: Any, name: str, k: int, *, positive: bool = False) -> tuple[float, ...]:
    """One number for each of ``k`` regimes; a single number serves them all."""
    values = as_array(value, name)
    if len(values) not in (1, k):
        raise ValueError(f"{name} needs one number, or one for each of the {k} regimes.")
    if positive and values.min() <= 0:
        raise ValueError(f"{name} must be above 0 in every regime.")
    return tuple(np.broadcast_to(values, k).tolist())


def rows_per_regime(value: Any, k: int) -> tuple[tuple[float, ...], ...]:
    """A row of AR coefficients for each regime, short rows filled up with zeros."""
    try:
        rows = [as_array(row, "ar") for row in value if np.ndim(row) == 1]
        valid = len(rows) == len(value) and len(rows) in (0, k)
    except TypeError:
        valid = False
    if not valid:
        raise ValueError(f"ar needs a list for each of the {k} regimes, as in {[[0.5]] * k}.")
    rows = rows or [np.empty(0)] * k
    p = max(map(len, rows))
    return tuple((*row.tolist(), *[0.0] * (p - len(row))) for row in rows)
