"""Checks of arguments. Each returns the clean value or raises ``ValueError`` with the remedy."""

from __future__ import annotations

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Rng: TypeAlias = int | np.random.Generator | None
T = TypeVar("T")

MAX_HORIZON = 100_000
MAX_DRAWS = 100_000_000  # 800 MB of floats


def as_count(value: Any, name: str, low: int = 0, high: int = MAX_DRAWS, why: str = "") -> int:
    """A whole number from ``low`` to ``high``; ``why`` says where the upper limit comes from."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not math.isfinite(value) or value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value!r}.")
    if value < low:
        raise ValueError(f"{name} must be at least {low}, not {int(value)}.")
    if value > high:
        reason = f" ({why})" if why else ""
        raise ValueError(f"{name} can be at most {high:,}{reason}, not {int(value):,}.")
    return int(value)


def as_horizon(h: Any) -> int:
    """A number of steps to forecast."""
    return as_count(h, "The horizon h", 1, MAX_HORIZON)


def as_shape(n: Any, paths: Any, name: str = "n") -> tuple[int, ...]:
    """The shape of a simulation: ``(n,)``, or ``(paths, n)`` when ``paths`` is given."""
    n = as_count(n, name, 1)
    if paths is None:
        return (n,)
    return (as_count(paths, "paths", 1, MAX_DRAWS // n, f"with {name} = {n:,}, for memory"), n)


def as_futures(h: Any, paths: Any) -> tuple[int, int]:
    """The shape ``(paths, h)`` of simulated futures."""
    paths, h = as_shape(as_horizon(h), as_count(paths, "paths", 1), "h")
    return paths, h


def as_number(
    value: Any, name: str, low: float = -math.inf, high: float = math.inf, *, strict: bool = False
) -> float:
    """A finite number between ``low`` and ``high``, the ends excluded if ``strict``."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or isinstance(value, bool) or not math.isfinite(value):
        raise ValueError(f"{name} must be a finite number, not {value!r}.")
    number = float(value)
    if not (low < number < high if strict else low <= number <= high):
        above, below = ("above", "below") if strict else ("at least", "at most")
        limits = [f"{word} {end:g}" for word, end in [(above, low), (below, high)]]
        wanted = " and ".join(limit for limit in limits if "inf" not in limit)
        raise ValueError(f"{name} must be {wanted}, not {number:g}.")
    return number


def as_positive(value: Any, name: str) -> float:
    """A finite number above zero."""
    return as_number(value, name, 0, strict=True)


def as_level(level: Any) -> float:
    """The coverage of an interval, as a fraction."""
    return as_number(level, "level (a fraction, such as 0.95)", 0, 1, strict=True)


def as_choice(value: Any, name: str, options: Collection[T]) -> T:
    """One of a few named options."""
    for option in options:
        if np.ndim(value) == 0 and value == option:
            return option
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, not {value!r}.")


def as_flag(value: Any, name: str, advice: str = "") -> bool:
    """True or False, and not a number that merely counts as one of them."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {value!r}.{advice}")
    return bool(value)


def as_array(value: Any, name: str, ndim: int = 1) -> Array:
    """A fresh, finite float array with ``ndim`` axes; a lone number counts as one entry."""
    try:
        if np.iscomplexobj(value):
            raise TypeError
        array = np.array(value, dtype=float, ndmin=ndim)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold real numbers only.") from None
    if array.ndim != ndim:
        raise ValueError(f"{name} must be {ndim}-dimensional, but has shape {array.shape}.")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} must be finite, but holds NaN or infinity.")
    return array


def as_coefficients(value: Any, name: str) -> tuple[float, ...]:
    """A list of coefficients, as the tuple that an immutable model stores."""
    return tuple(as_array(value, name).tolist())


def as_rng(rng: Any) -> np.random.Generator:
    """A generator from a seed; a generator is passed through, and ``None`` is unseeded."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number from 0, a numpy Generator or None, not {rng!r}."
        ) from None
