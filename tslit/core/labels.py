"""Tell whether the labels of a series are times, check them, and fill in those that they skip."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from tslit.core.dates import Places, rhythm
from tslit.core.notices import warn
from tslit.core.spellings import LIKE_A_DATE, formats, from_numbers, joined, readings


def read_times(index: pd.Index | None, near: pd.Index | None = None) -> pd.Index | None:
    """The labels as dates, periods, durations or years; None if they are none of these.

    Row numbers are not times: sorting, filtering and joining tables leaves them in any order.
    Text that can be read in several ways is read so as to meet the times ``near``, and then so as
    to make the most regular series.
    """
    if index is None or isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if isinstance(index, pd.MultiIndex):
        return read_times(joined(index), near)
    if index.dtype.kind in "iuf":
        return from_numbers(index)
    known = np.asarray(index.dropna(), dtype=object)
    kind = pd.api.types.infer_dtype(known) if len(known) else ""
    with suppress(ValueError, TypeError, OverflowError):
        if kind in ("date", "datetime", "datetime64"):
            zones = {str(getattr(label, "tzinfo", None)) for label in known}
            return pd.to_datetime(index.astype(object), utc=len(zones) > 1)
        if kind == "period":
            return pd.PeriodIndex(index.astype(object))
        if kind in ("integer", "floating"):
            return from_numbers(pd.to_numeric(index.astype(object)))
        if kind == "string":
            found = readings(index.astype(object).str.strip(), known[0].strip())
            return max(found, key=lambda times: _merit(times, near), default=None)
    return None


def looks_dated(index: pd.Index | None) -> bool:
    """Whether most labels are text with a date in it, readable or not."""
    if index is None or index.dtype.kind != "O" or isinstance(index, pd.MultiIndex):
        return False
    some = index[:: max(len(index) // 5, 1)]
    return 2 * sum(isinstance(s, str) and bool(LIKE_A_DATE.search(s)) for s in some) > len(some)


def as_times(index: pd.Index | None, name: str) -> pd.Index | None:
    """As ``read_times``, but refusing times that are missing, repeated or not oldest first."""
    times = read_times(index)
    if index is None or times is None:
        return None
    unless = _unless_rows(times, name)
    if times.hasnans:
        raise ValueError(f"{name} has a missing date; drop or mend that row.")
    if not times.is_unique:
        twice = shown(times[times.duplicated()][0])
        raise ValueError(
            f"{name} has more than one value for {twice}; keep one for each date.{unless}"
        )
    if not times.is_monotonic_increasing:
        if times[index.argsort()].is_monotonic_increasing:
            remedy = f"pass {name}.sort_index()"
        elif times.is_monotonic_decreasing:  # text would sort by the alphabet
            remedy = f"pass {name}.iloc[::-1]"
        else:
            remedy = "make them dates with pandas.to_datetime, and then use sort_index()"
        raise ValueError(f"The dates of {name} must run oldest first; {remedy}.{unless}")
    return times


def on_grid(
    index: pd.Index, times: pd.Index, name: str, fill: bool
) -> tuple[Places, pd.Index] | None:
    """With ``fill``, the places of rows that skip some times, and labels for all. Or else warn."""
    if len(times) < 3 or (isinstance(times, pd.DatetimeIndex) and times.freq is not None):
        return None
    beat, unless = rhythm(times), _unless_rows(times, name)
    if beat is None:
        warn(
            f"The dates of {name} are uneven, but its rows count as even steps. Put it on a "
            f"regular calendar, or pass {name}.to_numpy() if that is meant."
        )
    if beat is None or not beat.skipped:
        return None
    absent = np.setdiff1d(np.arange(beat.places[-1]), beat.places, assume_unique=True)
    skipped = beat.at(absent)
    more = f" and {len(skipped) - 1} later times" * (len(skipped) > 1)
    lacks = f"{name} has no row for {shown(skipped[0])}{more}"
    if not fill:
        warn(
            f"{lacks}. This method cannot put in a gap, so it counts the rows as consecutive, "
            "which shifts any season, lag or trend. Put the rows in, with values, or with NaN for "
            f"a model that allows gaps, as fit_arima does.{unless}"
        )
        return None
    if unless:
        warn(f"{lacks}, so a gap is left.{unless} If they are years, call the index 'year'.")
    order = np.argsort(np.r_[beat.places, absent])
    grid = times.append(skipped)[order]
    # The new labels are spelt as the old, so that results can be joined to the user's table.
    for labels in _spelt_like(index, skipped) if times.dtype != index.dtype else ():
        longer = index.append(pd.Index(labels, dtype=index.dtype))[order]
        if grid.equals(read_times(longer)):
            return beat.places, longer.rename(index.name)
    return beat.places, grid.rename(times.name)


def in_common_terms(first: pd.Index, second: pd.Index) -> tuple[pd.Index, pd.Index]:
    """Two sets of times in a form that can be compared: as years, as periods or as dates."""
    if any(times.dtype.kind == "i" for times in (first, second)):
        return getattr(first, "year", first), getattr(second, "year", second)
    freqs = [times.freq for times in (first, second) if isinstance(times, pd.PeriodIndex)]
    zones = [getattr(times, "tz", None) is None for times in (first, second)]

    def plain(times: pd.Index) -> pd.Index:
        if not isinstance(times, pd.DatetimeIndex) or not any(zones):
            return times
        return times.tz_localize(None).to_period(freqs[0]) if freqs else times.tz_localize(None)

    return plain(first), plain(second)


def shown(label: object) -> str:
    """A label for a message: a date goes without its midnight."""
    return str(label).removesuffix(" 00:00:00")


def _merit(times: pd.Index, near: pd.Index | None) -> tuple[float, ...]:
    shared = 0.0
    if near is not None:
        own, others = in_common_terms(times, near)
        alike = (getattr(times, "tz", None) is None) == (getattr(near, "tz", None) is None)
        shared = own.isin(others).sum() + alike / 2
    ordered = times.is_monotonic_increasing or times.is_monotonic_decreasing
    beat = rhythm(times.sort_values()) if times.is_unique and not times.hasnans else None
    firsts = np.all(getattr(times, "day", 0) == 1)  # rather than the first days of January
    return (
        shared,
        ordered,
        times.is_unique,
        0 if not beat else 1 if beat.skipped else 2,
        float(firsts),
    )


def _spelt_like(index: pd.Index, times: pd.Index) -> Iterator[object]:
    """Ways to write ``times`` in which the labels of ``index`` may be written."""
    example = index[0]
    if isinstance(example, str):
        yield from (times.strftime(form) for form in formats(example) if hasattr(times, "strftime"))
        yield times.astype(str)
    elif isinstance(times, pd.DatetimeIndex) and index.dtype.kind == "i":
        yield times.strftime("%Y%m%d").str[: len(str(example))].astype(int)
    elif isinstance(times, pd.DatetimeIndex) and type(example) is date:
        yield times.date


def _unless_rows(times: pd.Index, name: str) -> str:
    """What to add to a message, if numbers without a name have been taken for years."""
    unsure = times.dtype.kind == "i" and times.name is None
    return f" If the labels are row numbers, pass {name}.rename_axis('row')." * unsure
