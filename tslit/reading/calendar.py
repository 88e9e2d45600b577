"""The rhythm of a series' dates, and the dates that it skips."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tslit.core.dates import closed_days
from tslit.core.labels import shown
from tslit.reading.report import Report


def on_calendar(x: pd.Series, regular: bool, report: Report) -> pd.Series:
    """Give the index its frequency if it has one; with ``regular``, skipped dates become NaN."""
    if len(x) < 3 or isinstance(x.index, pd.RangeIndex):
        return x
    full = _full_index(x.index)
    if full is None:
        if isinstance(x.index, pd.DatetimeIndex) and _are_trading_days(x.index):
            report.notes.append("The dates are trading days, which count as consecutive.")
        else:
            message = "The times are unevenly spaced, but models will count them as even steps."
            (report.doubts if regular else report.notes).append(message)
        return x
    skipped = full.difference(x.index)
    if len(skipped):
        first = shown(skipped[0])
        more = f" and {len(skipped) - 1} later" if len(skipped) > 1 else ""
        message = f"There is no row for {first}{more}"
        if not regular:
            report.doubts.append(f"{message}. Pass regular=True to fill the gaps with NaN.")
            return x
        report.notes.append(f"{message}; NaN was put in.")
    return x.reindex(full.rename(x.index.name))


def has_rhythm(times: pd.DatetimeIndex, skipped: float = 0.5) -> bool:
    """Whether times are trading days, or evenly spaced with at most this share ``skipped``."""
    times = times.unique().sort_values()
    if len(times) < 3:
        return False
    full = times if _are_trading_days(times) else _full_index(times)
    return full is not None and len(times) >= (1 - skipped) * len(full)


def _full_index(index: pd.Index) -> pd.Index | None:
    """Evenly spaced times that include all of ``index`` and are at most twice as many."""
    if not isinstance(index, pd.DatetimeIndex):
        if index.dtype.kind != "i":
            steps = np.diff(index)
            return index if np.allclose(steps, steps[0], rtol=0.01) else None
        step = _step(index.to_numpy())
        return pd.Index(np.arange(index[0], index[-1] + 1, step)) if step else None

    freq: pd.offsets.BaseOffset | None = None
    if months := _step(np.asarray(12 * index.year + index.month)):
        if index.is_month_start.all():
            named = {12: pd.offsets.YearBegin(month=index[0].month)}
            named[3] = pd.offsets.QuarterBegin(startingMonth=(index[0].month - 1) % 3 + 1)
            freq = named.get(months, pd.offsets.MonthBegin(months))
        elif index.is_month_end.all():
            freq = pd.offsets.MonthEnd(months)
        elif index.day.nunique() == 1:
            freq = pd.DateOffset(months=months)
        elif index.day.max() - index.day.min() <= 6:  # the first or last trading day, say
            whole = 12 * (index[-1].year - index[0].year) + index[-1].month - index[0].month
            return index if whole == months * (len(index) - 1) else None
    if freq is None and not _are_trading_days(index):
        step = pd.Timedelta(_step(index.as_unit("us").asi8), "us")
        if step and step % pd.Timedelta(days=1):
            freq = pd.tseries.frequencies.to_offset(step)
        elif step:
            weekly = pd.offsets.Week(weekday=index[0].weekday())
            freq = weekly if step.days == 7 else pd.offsets.Day(step.days)
    if freq is None:
        return None
    full = pd.date_range(index[0], index[-1], freq=freq, unit="us")
    return full if index.isin(full).all() else None


def _step(times: np.ndarray) -> int:
    """The shortest step, if it divides all others and at most half the times are skipped."""
    steps = np.diff(times)
    step = int(steps.min())
    return step if step and not (steps % step).any() and steps.sum() < 2 * step * len(times) else 0


def _are_trading_days(index: pd.DatetimeIndex) -> bool:
    """Whether the dates are mostly successive days, and skip all weekends but for an odd day."""
    steps = [step.days for step in np.diff(index.date)]
    return bool(min(steps) == 1 and np.median(steps) <= 2 and closed_days(index).sum() >= 2)
