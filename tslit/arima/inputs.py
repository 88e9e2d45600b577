"""Checks of the arguments that only ARIMA models have."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from tslit.arima.orders import Orders
from tslit.core.checks import Array, as_count, as_number
from tslit.linear.arma import MAX_ORDER

MAX_TERMS = 100  # in one factor
MAX_DIFFERENCES = 5
MAX_BAND = 100_000_000  # numbers in the band of a covariance matrix: 800 MB


def as_orders(order: Any, seasonal: Any = None) -> Orders:
    """``(p, d, q)`` and ``(P, D, Q, s)``."""
    order = _entries(order, "order", "pdq", "(1, 0, 1)")
    seasonal = (0, 0, 0, 1) if seasonal is None else seasonal
    seasonal = _entries(seasonal, "seasonal", "PDQs", "(0, 1, 1, 12)")
    limits = [MAX_TERMS, MAX_DIFFERENCES, MAX_TERMS] * 2 + [MAX_ORDER]
    entries = zip([*order, *seasonal], Orders._fields, limits, strict=True)
    orders = Orders(*(as_count(v, f"The order {name}", 0, high) for v, name, high in entries))
    if not (orders.P or orders.D or orders.Q):
        return orders._replace(s=1)
    as_count(orders.s, "The seasonal period s", 2)
    why = "for a long season, use sines and cosines as regressors"
    as_count(max(orders.degrees), "The longest lag of the model", 0, MAX_ORDER, why)
    return orders


def _entries(value: Any, name: str, letters: str, example: str) -> Sequence[Any]:
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(value, tuple | list) or len(value) != len(letters):
        raise ValueError(f"{name} must be ({', '.join(letters)}), as in {example}, not {value!r}.")
    return list(value)


def as_named(values: Any, name: str, known: Sequence[str]) -> dict[str, float]:
    """Values for some of the parameters called ``known``."""
    if values is None:
        return {}
    if not isinstance(values, Mapping | pd.Series):
        raise ValueError(f"{name} must map names to values, as in {{'ar2': 0}}, not {values!r}.")
    values = dict(values)
    for key in values:
        if key not in known:
            raise ValueError(
                f"{name} names {key!r}, but in this model it can name only: "
                f"{', '.join(known) or 'nothing'}."
            )
    return {key: as_number(value, f"{name}[{key!r}]") for key, value in values.items()}


def check_size(n: int, orders: Orders) -> None:
    """Refuse a covariance band that would not fit in memory."""
    width = max(orders.degrees) + 1
    as_count(n, "The length of x", 1, MAX_BAND // width, f"with lags up to {width - 1}, for memory")


def log_jacobian(x: Array, lam: float | None, n: int) -> float:
    """What turns a log-likelihood of the last ``n`` Box-Cox values into one of ``x``."""
    if lam is None or lam == 1:
        return 0.0
    if np.nanmin(x) <= 0:
        raise ValueError(
            f"x is zero at position {int(np.argmax(x <= 0))}, where a Box-Cox model has no "
            "density. Add a constant to x, or leave lam out."
        )
    return float((lam - 1) * np.log(x[~np.isnan(x)][-n:]).sum())
