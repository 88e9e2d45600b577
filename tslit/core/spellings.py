"""The ways in which labels that are numbers, text or tuples can spell times."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd
from pandas.tseries.api import guess_datetime_format

CALLED_YEAR = re.compile(r"years?|yr|år|aar|jahr|année|annee|año|anno|ano|jaar|vuosi|rok", re.I)
NAMED = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|q[1-4])"
LIKE_A_DATE = re.compile(
    rf"(?<!\d)(1[5-9]|2[01])\d\d(?!\d)|\d\d?([-/.])\w+\2\d\d|^{NAMED}\W?\d\d$|^\d\d\W?{NAMED}$",
    re.I,
)
OFFSET = r"(?<=\d\d:\d\d)(?:Z|[-+]\d\d:?\d\d)$"
# Those that pandas cannot guess from one example.
FORMATS = [
    *("%b %Y", "%B %Y", "%b-%Y", "%B-%Y", "%Y %b", "%Y %B", "%Y-%b", "%m/%Y", "%m-%Y", "%m.%Y"),
    *("%YM%m", "%Y M%m", "%Y %m", "%b-%y", "%b %y", "%b%y", "%y-%b", "%d-%b-%y", "%d %b %y"),
    *("%m/%d/%y", "%d/%m/%y", "%d.%m.%y", "%m/%d/%y %H:%M", "%d/%m/%y %H:%M", "%Y %m %d"),
    *("%m/%d/%Y %I:%M %p", "%m/%d/%Y %I:%M:%S %p"),
]


def from_numbers(index: pd.Index) -> pd.Index | None:
    """Years, or dates packed into one number, as 202401, 2024.01 and 20240131 are."""
    low, high = index.min(), index.max()
    if pd.isna(low) or index.name == "row":
        return None
    if 1500 <= low <= high < 2200 or CALLED_YEAR.fullmatch(str(index.name)):
        years = index.astype(float)
        hundredths = np.round(100 * (years.to_numpy() % 1), 6)
        if np.isin(hundredths, range(1, 13)).all():
            return from_numbers(pd.Index(np.round(100 * years), name=None))
        return years if hundredths.any() else index.astype(np.int64)
    for form, unit in [("%Y%m", 100), ("%Y%m%d", 10_000)]:
        if 1500 * unit < low <= high < 2200 * unit:
            with suppress(ValueError):
                return pd.to_datetime(index.astype(np.int64).astype(str), format=form)
    return None


def joined(index: pd.MultiIndex) -> pd.Index | None:
    """The one level that varies; or as text, a year with its month or quarter, and its day."""
    levels = [index.get_level_values(i) for i in range(index.nlevels)]
    varying = [level for level in levels if level.nunique() > 1]
    are_years = [level.dtype.kind == "i" and from_numbers(level) is not None for level in levels]
    if not any(are_years) or not 1 < len(levels) < 4:
        return varying[0] if len(varying) == 1 else None
    years, *rest = levels if are_years[0] else levels[::-1]
    if len(rest) == 1 and set(rest[0]) == {1, 2, 3, 4}:
        rest = ["Q" + rest[0].astype(str)]
    return pd.Index([" ".join(map(str, parts)) for parts in zip(years, *rest, strict=True)])


def readings(text: pd.Index, first: str) -> Iterator[pd.Index]:
    """Each way to read all of ``text`` as times, the more usual first. It may raise ValueError."""
    if re.fullmatch(r"\d{3,}(\.\d+)?", first):
        if (times := from_numbers(pd.to_numeric(text))) is not None:
            yield times
    elif re.fullmatch(r"\d\d(\d\d)?\W?[QK]\d|[QK]\d\W?\d\d(\d\d)?", first, re.I):
        quarters = text.str.replace(r"(?i)^([QK]\d)\W?(\d+)$", r"\2\1", regex=True)
        parts = quarters.str.extract(r"^(\d+)\D+([1-4])$").astype(int)
        months = pd.Index(parts[0].astype(str).str.zfill(2) + "-" + (3 * parts[1]).astype(str))
        for dates in _read_as(months, "%Y-%m" if parts[0].max() > 99 else "%y-%m"):
            yield dates.to_period("Q").rename(text.name)
    elif re.fullmatch(r"\d{4}-?W\d\d", first):
        yield pd.to_datetime(text.str.replace("-", "") + "1", format="%GW%V%u")
    elif LIKE_A_DATE.search(first):
        if re.fullmatch(r"\d{4}[-/–](\d\d){1,2}", first) and len(text) > 1:  # as in 2023/24
            years = pd.to_numeric(text.str[:4])
            if np.array_equal((years + 1) % 100, pd.to_numeric(text.str[-2:])):
                yield years
                return
        local = re.sub(OFFSET, "", first)
        if local != first and text.str[:10].is_unique:  # days go by the local clock
            yield from readings(text.str.replace(OFFSET, "", regex=True), local)
        for form in [*formats(first), "ISO8601"]:
            yield from _read_as(text, form)


def formats(example: str) -> list[str]:
    """The formats that a date like ``example`` may have."""
    orders = [False] if example[:4].isdecimal() else [True] if "." in example[:3] else [False, True]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on a day that comes first
        guesses = [guess_datetime_format(example, dayfirst) for dayfirst in orders]
    return list(dict.fromkeys([*filter(None, guesses), *FORMATS]))


def _read_as(text: pd.Index, form: str) -> Iterator[pd.DatetimeIndex]:
    offsets = re.search(OFFSET, text.dropna()[0]) and text.str[-6:].nunique() > 1
    try:
        times = pd.to_datetime(text, format=form, utc=bool(offsets))
    except ValueError:
        return
    for last in [pd.Timestamp.now().year + 5, 1999] if "%y" in form else []:
        yield times.where(times.year <= last, times - pd.DateOffset(years=100))
    yield times
