"""Tell whether the labels of a series are times, and read those that are not yet dates."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

from tslit.core.dates import rhythm

CALLED_YEAR = re.compile(r"years?|yr|år|aar|jahr|année|annee|año|anno|ano|jaar|vuosi|rok", re.I)
LIKE_A_DATE = re.compile(
    r"(?<!\d)(1[5-9]|2[01])\d\d(?!\d)|\d\d?([-/.])\w+\2\d\d|^[A-Za-z]{3}\W\d\d$"
)
OFFSET = r"(?<=\d\d:\d\d)(?:Z|[-+]\d\d:?\d\d)$"
# Those that pandas cannot guess from one example.
FORMATS = [
    *("%b %Y", "%B %Y", "%b-%Y", "%B-%Y", "%Y %b", "%Y %B", "%Y-%b", "%m/%Y", "%m-%Y", "%m.%Y"),
    *("%YM%m", "%Y M%m", "%b-%y", "%b %y", "%d-%b-%y", "%d %b %y", "%m/%d/%y", "%d/%m/%y"),
    *("%d.%m.%y", "%m/%d/%y %H:%M", "%d/%m/%y %H:%M", "ISO8601"),
]


def read_times(index: pd.Index | None) -> pd.Index | None:
    """The labels as dates, periods, durations or years; None if they are none of these.

    Row numbers are not times: sorting, filtering and joining tables leaves them in any order.
    """
    if index is None or isinstance(index, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex):
        return index
    if isinstance(index, pd.MultiIndex):
        return _from_parts(index)
    if index.dtype.kind in "iuf":
        return _from_numbers(index)
    known = np.asarray(index.dropna(), dtype=object)
    kind = pd.api.types.infer_dtype(known) if len(known) else ""
    with suppress(ValueError, TypeError, OverflowError):
        if kind in ("date", "datetime", "datetime64"):
            zones = {str(getattr(label, "tzinfo", None)) for label in known}
            return pd.to_datetime(index.astype(object), utc=len(zones) > 1)
        if kind == "period":
            return pd.PeriodIndex(index.astype(object))
        if kind in ("integer", "floating"):
            return _from_numbers(pd.to_numeric(index.astype(object)))
        if kind == "string":
            return _from_text(index.astype(object).str.strip(), known[0].strip())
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
    unsure = index.dtype.kind in "iu" and index.name is None
    unless = f" If the labels are row numbers, pass {name}.rename_axis('row')." * unsure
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


def _from_numbers(index: pd.Index) -> pd.Index | None:
    """Years, or dates packed into one number, as 202401 and 20240131 are."""
    low, high = index.min(), index.max()
    if pd.isna(low) or index.name == "row":
        return None
    if 1500 <= low <= high < 2200 or CALLED_YEAR.fullmatch(str(index.name)):
        whole = not index.hasnans and (index.dtype.kind != "f" or not np.any(index.to_numpy() % 1))
        return index.astype(np.int64 if whole else float)
    for form, unit in [("%Y%m", 100), ("%Y%m%d", 10_000)]:
        # Row numbers can pass for dates only within one month or one year.
        if 1500 * unit < low <= high < 2200 * unit and high - low > 31:
            with suppress(ValueError):
                return pd.to_datetime(index.astype(np.int64).astype(str), format=form)
    return None


def _from_parts(index: pd.MultiIndex) -> pd.Index | None:
    """The one level that varies; or a year, then a month or a quarter, and perhaps a day."""
    years, *rest = levels = [index.get_level_values(i) for i in range(index.nlevels)]
    varying = [level for level in levels if level.nunique() > 1]
    if len(varying) == 1 and (times := read_times(varying[0])) is not None:
        return times
    if not 0 < len(rest) < 3 or years.dtype.kind != "i" or _from_numbers(years) is None:
        return None
    parts = pd.DataFrame({"year": years, "month": rest[0], "day": rest[1] if rest[1:] else 1})
    with suppress(ValueError, TypeError):
        if len(rest) == 1 and set(rest[0]) == {1, 2, 3, 4}:
            parts["month"] = 3 * parts["month"] - 2
        return pd.DatetimeIndex(pd.to_datetime(parts))
    return None


def _from_text(text: pd.Index, first: str) -> pd.Index | None:
    """Of the ways to read every label, the one that makes the best series of times."""
    if re.fullmatch(r"[\d.]+", first) and first.count(".") < 2 and first[2:3] != ".":
        return _from_numbers(pd.to_numeric(text))
    if not LIKE_A_DATE.search(first):
        return None
    if re.fullmatch(r"\d{4}\W?[QK]\d|[QK]\d\W?\d{4}", first, re.I):
        quarters = text.str.replace(r"(?i)^([QK]\d)\W?(\d{4})$", r"\2\1", regex=True)
        return pd.PeriodIndex(quarters.str.replace(r"(?i)\W?[QK]", "Q", regex=True), freq="Q")
    if re.fullmatch(r"\d{4}-?W\d\d", first):
        return pd.to_datetime(text.str.replace("-", "") + "1", format="%GW%V%u")
    if re.fullmatch(r"\d{4}[-/–](\d\d){1,2}", first) and len(text) > 1:  # as in 2023/24
        years = pd.to_numeric(text.str[:4])
        if np.array_equal((years + 1) % 100, pd.to_numeric(text.str[-2:])):
            return years
    best, rank = None, -1
    for times in _readings(text, first):
        ordered = times.sort_values()
        beat = rhythm(ordered) if times.is_unique and not times.hasnans else None
        merit = 4 * (times.is_monotonic_increasing or times.is_monotonic_decreasing)
        merit += times.is_unique + (0 if not beat else 1 if beat.skipped else 2)
        if merit > rank:
            best, rank = times, merit
        if rank == 7:
            break
    return best


def _readings(text: pd.Index, first: str) -> Iterator[pd.DatetimeIndex]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on a day that comes first
        orders = [False] if first[:4].isdecimal() else [False, True]
        guesses = [guess_datetime_format(first, dayfirst) for dayfirst in orders]
    for form in dict.fromkeys([*filter(None, guesses), *FORMATS]):
        try:
            times = pd.to_datetime(text, format=form, utc="%z" in form)
        except ValueError:
            continue
        if (local := re.sub(OFFSET, "", first)) != first:  # days go by the local clock
            yield from _readings(text.str.replace(OFFSET, "", regex=True), local)
        for last in [pd.Timestamp.now().year + 5, 1999] if "%y" in form else []:
            yield times.where(times.year <= last, times - pd.DateOffset(years=100))
        yield times
