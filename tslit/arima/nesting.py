"""Whether one fitted ARIMA model is a special case of another, beyond the names of its terms."""

from __future__ import annotations

from typing import Any

import numpy as np

from tslit.core.checks import Array
from tslit.core.regression import is_combination
from tslit.trend.differences import difference_polynomial


def require_nested_seasons(small: Any, large: Any) -> None:
    """Refuse two ARIMA models of different periods, unless the larger has every seasonal lag."""

    def lags(model: Any, kind: str) -> set[int]:
        return set(model.period * (1 + np.flatnonzero(getattr(model, kind))))

    contained = all(lags(small, kind) <= lags(large, kind) for kind in ("sar", "sma"))
    if small.period != large.period and not contained:
        raise ValueError(
            f"The fits differ in period ({small.period} and {large.period}), so one model is not "
            "a special case of the other. Fit both with the same period."
        )


def require_nested_regressors(small: Any, large: Any) -> None:
    """Refuse two ARIMA fits if the larger cannot reproduce a regressor of the smaller."""
    if small.exog is None or large.exog is None:  # then the names have settled it
        return
    model, seen = large.model, ~np.isnan(np.asarray(large.data))
    if len(small.exog) != len(seen):
        raise ValueError("The fits have regressors for different times; fit the same series.")
    delta = difference_polynomial([1] * model.d + [model.period] * model.D)

    def differenced(column: Any) -> Array:
        w = np.convolve(np.where(seen, column, np.nan), delta, "valid")
        return w[~np.isnan(w)]

    free = large.params.index.difference(list(large._fixed))
    others = [differenced(large.exog[name]) for name in large.exog.columns.intersection(free)]
    for name in [name for name in small.exog if small._fixed.get(name) != 0]:
        if np.array_equal(small.exog[name][seen], large.exog[name][seen]):
            continue
        w = differenced(small.exog[name])
        if name not in free or not is_combination(w, others, "mean" in free):
            raise ValueError(
                f"The models are not nested: their regressors called {name} differ. Give the "
                "full one the columns of the restricted one, first or under the same names."
            )
