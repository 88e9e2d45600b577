"""Checks of the estimators that the two forecasting routines are given."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeAlias

from tslit.core.fit import Fit, require_one_series
from tslit.core.model import Model
from tslit.core.series import Dated

Estimator: TypeAlias = Callable[[Dated], Fit | Model]


def model_of(result: Any, name: str = "estimator") -> Model:
    """The model in what a user's estimator returned."""
    require_one_series(result)
    model = result.model if isinstance(result, Fit) else result
    if not isinstance(model, Model):
        raise ValueError(
            f"{name} must return a fit or a model, as lambda x: ts.fit_setar(x, 2) does, but it "
            f"returned {type(result).__name__}."
        )
    return model


def require_aligned(model: Model, dropped: int) -> None:
    """Refuse a model with an entry for each time, if its series has lost its first values."""
    if dropped and (names := getattr(model, "time_varying", ())):
        raise ValueError(
            f"The model's time-varying {', '.join(names)} must start where the series starts, but "
            f"the first {dropped} value(s) are left out here. Use no window, and cut any leading "
            "gaps from both the series and the matrices."
        )
