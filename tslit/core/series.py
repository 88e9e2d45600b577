"""The one door through which a user's series enters, and dated results leave."""

from __future__ import annotations

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import Array
from tslit.core.dates import Places, future_index, rhythm, steps
from tslit.core.labels import as_times, looks_dated, on_grid, read_times, shown
from tslit.core.notices import warn

SeriesLike: TypeAlias = ArrayLike | pd.Series | pd.DataFrame
Dated: TypeAlias = Any  # a Series if the user gave one, and otherwise an array


@dataclass(frozen=True, eq=False)
class Observed:
    """A checked series: a private copy of its values, and what is needed to date results.

    ``start`` and ``end`` count the missing values that were dropped before and after it. If gaps
    were put in for skipped dates, ``places`` says where each of the user's rows went, counted
    before anything was dropped. ``following`` holds the dates to come, if they are known.
    """

    values: Array
    index: pd.Index | None = None
    name: Any = None
    start: int = 0
    end: int = 0
    places: Places | None = None
    following: pd.Index | None = None

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def times(self) -> pd.Index | None:
        """The labels as dates or years, if that is what they are."""
        return read_times(self.index)

    @property
    def rows(self) -> Places:
        """For each of the user's rows, its position in ``values``, or beyond their ends."""
        given = np.arange(self.start + len(self) + self.end) if self.places is None else self.places
        return given - self.start

    def future(self, h: int) -> pd.Index:
        """The labels of the ``h`` steps after the data."""
        if self.following is not None:
            return self.following[:h]
        if self.times is not None:
            return future_index(self.times, h)
        if self.index is not None and self.index.dtype.kind in "iuf" and len(self) > 1:
            gaps = np.diff(self.index.to_numpy())
            if gaps[0] and np.allclose(gaps, gaps[0], rtol=1e-6, atol=0):
                return pd.Index(
                    self.index[-1] + gaps[0] * np.arange(1, h + 1), name=self.index.name
                )
        return steps(h)

    def around(self, h: int) -> pd.Index | None:
        """The times of the series, and the next ``h`` if they are known."""
        if self.times is None or not h or (ahead := self.future(h)).name == "step":
            return self.times
        return self.times.append(ahead)

    def dated(self, values: ArrayLike, first: int | None = None) -> Dated:
        """Date ``values`` from position ``first`` on; by default they end where the data end."""
        values = np.asarray(values)
        if self.index is None:
            return values
        first = len(self) - len(values) if first is None else first
        return pd.Series(values, self.index[first : first + len(values)], name=self.name)

    def part(self, first: int, stop: int) -> Dated:
        """A copy of the user's own rows among the positions from ``first`` up to ``stop``."""
        part = self.dated(self.values[first:stop].copy(), first)
        if self.index is not None and self.times is None and read_times(part.index) is not None:
            return part.rename_axis("row")  # a stretch of row numbers can look like years
        if self.places is None:
            return part
        return part[np.isin(np.arange(first, stop), self.rows)]

    def ahead(self, values: ArrayLike) -> Dated:
        """Date ``values`` as the steps that follow the data."""
        values = np.asarray(values)
        if self.index is None:
            return values
        if len(values) not in self._futures:  # a forecast dates five columns alike
            self._futures[len(values)] = self.future(len(values))
        return pd.Series(values, self._futures[len(values)], name=self.name)

    @cached_property
    def _futures(self) -> dict[int, pd.Index]:
        return {}


def as_series(
    x: SeriesLike,
    name: str = "x",
    *,
    min_length: int = 1,
    purpose: str = "",
    missing: bool = False,
    varying: bool = False,
    even: bool = True,
) -> Observed:
    """Check a list, array, Series or one-column table.

    Missing values before the first observation are dropped. With ``missing`` the others stay as
    NaN; without it, those after the last observation are dropped too and a gap is refused.
    ``min_length`` counts observed values only, ``purpose`` names what needs that many, and
    ``varying`` refuses a constant series.

    Times must run oldest first. One that their rhythm skips becomes a gap with ``missing``, and
    draws a warning without it, as uneven times do. A caller to whom the spacing is of no
    account passes ``even=False``.
    """
    if isinstance(x, pd.DataFrame):
        if x.shape[1] != 1:
            columns = ", ".join(map(repr, x.columns[:6]))
            raise ValueError(
                f"{name} has {x.shape[1]} columns ({columns}); pass one of them. If another holds "
                "the dates, make it the index first, with set_index."
            )
        x = x.iloc[:, 0]
    index, label = (x.index, x.name) if isinstance(x, pd.Series) else (None, None)
    values, times = as_floats(x, name), as_times(index, name)

    def place(i: int) -> str:
        return f"position {i}" + ("" if index is None else f" ({shown(index[i])})")

    start, stop, count = 0, len(values), len(values)
    if not np.isfinite(values).all():
        if np.isinf(values).any():
            raise ValueError(
                f"{name} is infinite at {place(int(np.isinf(values).argmax()))}; look for a "
                "division by zero or the logarithm of zero."
            )
        seen = np.flatnonzero(~np.isnan(values))
        count = len(seen)
        if count:
            start, stop = int(seen[0]), stop if missing else int(seen[-1]) + 1
        if count and not missing and count < stop - start:
            gap = start + int(np.isnan(values[start:]).argmax())
            raise ValueError(
                f"{name} has a missing value at {place(gap)}, and {stop - start - count} in all. "
                + _remedy_for_gaps(name, None if times is None else times[seen])
            )
    if count == 0:
        raise ValueError(f"{name} has no observed values; pass a series of numbers.")
    if count < min_length:
        raise ValueError(
            f"{name} has {count} observed values, but {purpose or 'this'} needs at least "
            f"{min_length}."
        )
    if varying and is_constant(values):
        raise ValueError(
            f"{name} is constant (every value is {values[start]:g}), and "
            f"{purpose or 'this'} needs a series that varies."
        )
    places = None
    if even and times is None and looks_dated(index):
        warn(
            f"The labels of {name} look like dates, but not all can be read, so the rows count as "
            "even steps in the order given. Convert them with pandas.to_datetime."
        )
    elif even and times is not None and (grid := on_grid(index, times, name, missing)):
        (places, index), given = grid, values
        values = np.full(len(index), np.nan)
        values[places], start, stop = given, int(places[start]), len(index)
    index = None if index is None else index[start:stop]
    return Observed(values[start:stop], index, label, start, len(values) - stop, places)


def as_whole_series(x: SeriesLike, **checks: Any) -> Observed:
    """As ``as_series``, but keeping leading gaps, so that every value keeps its time."""
    seen = as_series(x, missing=True, **checks)
    if not seen.start:
        return seen
    index = x.index if isinstance(x, pd.Series | pd.DataFrame) else None
    if seen.places is not None:
        index = as_series(pd.Series(0.0, index), missing=True).index
    return replace(
        seen, values=np.r_[np.full(seen.start, np.nan), seen.values], index=index, start=0
    )


def read_beside(x: SeriesLike, other: Observed) -> SeriesLike:
    """``x``, with dates for labels if they are text that only the times of ``other`` can settle."""
    if not isinstance(x, pd.Series | pd.DataFrame) or x.index.dtype.kind != "O":
        return x
    times = None if other.times is None else read_times(x.index, other.around(len(x)))
    return x if times is None or times.equals(read_times(x.index)) else x.set_axis(times)


def is_constant(values: Array, size: float | None = None) -> bool:
    """Whether ``values`` vary by no more than the rounding error of numbers as big as ``size``.

    For differences or residuals, ``size`` is the largest value of the series they came from.
    """
    low, high = np.nanmin(values), np.nanmax(values)
    size = max(-low, high) if size is None else size
    return bool(high - low <= 8 * np.finfo(float).eps * size)


def _remedy_for_gaps(name: str, seen: pd.Index | None) -> str:
    """What to do about missing values, given the times of the others if they have any."""
    fill = "Fill the gaps, or pass a stretch without any."
    drop = (
        f"If they are days without trading, pass {name if name.isidentifier() else 'x'}.dropna()."
    )
    if seen is None:
        return f"{fill} {drop}"
    beat = rhythm(seen)
    return f"{drop} Otherwise f{fill[1:]}" if beat and not beat.skipped else fill


def as_floats(x: Any, name: str) -> Array:
    """A fresh array of the real numbers in one column, with NaN for what is missing or masked."""
    try:
        raw = np.asarray(x)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; pass one series.") from None
    if raw.ndim == 2 and raw.shape[1] == 1:
        raw = raw[:, 0]
    if raw.ndim == 0:
        raise ValueError(f"{name} must be a list, array or Series, not {type(x).__name__}.")
    if raw.ndim != 1:
        raise ValueError(f"{name} has shape {raw.shape}; pass one column, such as {name}[:, 0].")
    if raw.dtype.kind not in "biuf":
        gaps = pd.isna(raw)
        for i in np.flatnonzero(~gaps):
            if raw.dtype.kind != "O" or not isinstance(raw[i], Real | Decimal):
                raise ValueError(
                    f"{name} must hold real numbers, but position {i} holds {str(raw[i])!r} "
                    f"({type(raw[i]).__name__}); convert it first, as with pandas.to_numeric. "
                    "Dates belong in the index."
                )
        raw = np.where(gaps, np.nan, raw.astype(object))
    values = raw.astype(float)
    if np.ma.is_masked(x):
        values[np.ma.getmaskarray(x).ravel()] = np.nan
    return values
