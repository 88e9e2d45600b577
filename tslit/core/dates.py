"""The rhythm of a series' times: which steps they skip, and how they go on."""

from __future__ import annotations

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Places: TypeAlias = NDArray[np.intp]

DAY = np.timedelta64(1, "D")
JITTER = 0.2  # the share of a step by which a time may be early or late
LONGEST_HOLIDAY = 21  # days
WEEKDAYS = np.arange(7) < 5


class Rhythm(NamedTuple):
    """An even grid of times, counted from the first one of a series.

    The series stands at ``places``, and ``at`` gives the times of other places. Unless the
    rhythm is ``exact``, those are a guess, as where holidays interrupt it.
    """

    places: Places
    at: Callable[[Places], pd.Index]
    exact: bool = True

    @property
    def skipped(self) -> int:
        return int(self.places[-1]) + 1 - len(self.places)


def rhythm(times: pd.Index) -> Rhythm | None:
    """The grid of some increasing times, or None if they are uneven.

    Trading days are consecutive. Times that skip the same months, weekdays or hours again and
    again are uneven, and so are those that skip at more than a quarter of their steps.
    """
    if len(times) < 2:
        return None
    if isinstance(times, pd.PeriodIndex):
        return _of_periods(times)
    if isinstance(times, pd.DatetimeIndex):
        return _of_dates(times)
    t, tolerance = times.to_numpy(), JITTER * (times.dtype.kind == "f")
    if (places := _places(t, tolerance)) is None:
        return None
    step = (t[-1] - t[0]) / places[-1] if tolerance else (t[-1] - t[0]) // places[-1]
    return Rhythm(
        places, lambda k: pd.Index(t[-1] + step * (k - places[-1]), name=times.name), not tolerance
    )


def future_index(index: pd.Index, h: int) -> pd.Index:
    """The ``h`` times after the end of ``index``, or steps 1 to ``h`` if it has no rhythm."""
    try:
        if isinstance(index, pd.DatetimeIndex) and (freq := _frequency(index)) is not None:
            return _continued(index, freq, h)
        if beat := rhythm(index):
            return beat.at(beat.places[-1] + np.arange(1, h + 1))
    except (OverflowError, ValueError):
        pass  # the horizon runs off the end of the calendar
    return steps(h)


def steps_between(times: pd.Index, when: Any) -> int | None:
    """The position of ``when`` among ``times`` and those that follow them, if it has one."""
    for h in (0, 1000, 7000, 100_000):
        longer = times.append(future_index(times, h)) if h else times
        if longer.dtype == times.dtype and when in longer:
            return int(longer.get_loc(when))
    return None


def steps(h: int) -> pd.Index:
    """The labels of a forecast that has no dates."""
    return pd.RangeIndex(1, h + 1, name="step")


def natural_period(times: pd.Index) -> int:
    """The steps in a year, a week or a day, whichever is the next larger; 1 if there is none."""
    if not isinstance(times, pd.DatetimeIndex | pd.PeriodIndex) or not rhythm(times):
        return 1
    days = float(np.median(np.diff(_wall(times)) / DAY))
    if days < 0.9:
        return round(1 / days)
    if days < 1.1:
        return 1 if closed_days(times).any() else 7
    return 52 if 6 < days < 8 else {1: 12, 2: 6, 3: 4, 4: 3, 6: 2}.get(round(days / 30.4), 1)


def closed_days(times: pd.Index) -> NDArray[np.bool_]:
    """The days of the week, from Monday, that daily times skip but for an odd one."""
    wall = _wall(times)
    if not 0.9 < _median(np.diff(wall[:500]) / DAY) < 2.1:
        return np.zeros(7, bool)
    days = wall.astype("M8[D]").view(np.int64) + 3  # day 0 was a Thursday
    listed = np.bincount(days % 7, minlength=7)
    if days[-1] - days[0] >= 27:
        return listed <= 0.25 * listed.max()
    due = np.bincount(np.arange(days[0], days[-1] + 1) % 7, minlength=7)
    for weekend in [~WEEKDAYS, np.roll(~WEEKDAYS, -1)]:  # too few weeks to judge each day alone
        if listed[weekend].sum() <= due[weekend].sum() // 4 and due[weekend].all():
            return weekend
    return np.zeros(7, bool)


def _places(t: NDArray[Any], tolerance: float = 0.0) -> Places | None:
    """Where increasing numbers stand on the grid of their usual step."""
    gaps = np.diff(t)
    if not (step := _median(gaps)) > 0:
        return None
    k = np.rint(gaps / step)
    on_grid = k.min() >= 1 and np.abs(gaps / step - k).max() <= tolerance
    dense = np.sum(k > 1) <= max(1, len(k) / 4) and k.sum() < 2 * len(t)
    return np.append(0, k.cumsum()).astype(np.intp) if on_grid and dense else None


def _median(values: NDArray[Any]) -> Any:
    """The middle value, or the lower of the two."""
    middle = (len(values) - 1) // 2
    return np.partition(values, middle)[middle]


def _of_periods(times: pd.PeriodIndex) -> Rhythm | None:
    beat = rhythm(pd.Index(times.asi8))
    if beat and not beat.skipped:
        at, freq = beat.at, times.freq
        return beat._replace(
            at=lambda k: pd.PeriodIndex.from_ordinals(at(k), freq=freq, name=times.name)
        )
    try:
        dates = _of_dates(times.to_timestamp())
    except pd.errors.OutOfBoundsDatetime:
        return None
    return dates and dates._replace(at=lambda k: dates.at(k).to_period(times.freq))


def _of_dates(times: pd.DatetimeIndex) -> Rhythm | None:
    if (closed := closed_days(times)).any():
        return _of_trading_days(times, closed)
    usual = float(np.median(np.diff(_wall(times)) / DAY))
    beat = (_of_months(times) if usual > 25 else None) or _of_durations(times, usual > 0.9)
    if beat and beat.skipped:
        grid = beat.at(np.arange(beat.places[-1]))
        for part in ("month", "day_of_week", "hour"):
            due = np.flatnonzero(np.bincount(getattr(grid, part)) >= 3)
            if not np.isin(due, getattr(times, part)).all():
                return None
    return beat


def _of_months(times: pd.DatetimeIndex) -> Rhythm | None:
    """The same day of each month, or the last that the month has; or a few days from either."""
    days = _wall(times).astype("M8[D]")
    months = days.astype("M8[M]")
    if (places := _places(months.astype(np.int64))) is None:
        return None
    day, left = (days - months) // DAY, (months + 1 - days) // DAY - 1
    target = 30 if not left.any() else day.max()
    exact = np.array_equal(day, np.minimum(target, day + left))
    working = not exact and np.is_busday(days).all()
    if not exact:
        if min(np.ptp(day), np.ptp(left)) > 6:
            return None
        target = day[-1] if not working else 30 if left.min() == 0 else day.min()
    step, clock = (months[-1] - months[0]) // places[-1], _wall(times)[-1] - days[-1]

    def at(k: Places) -> pd.Index:
        month = months[0] + step * k
        dates = np.minimum(month + target * DAY, month + 1 - DAY)
        if working:
            dates = np.busday_offset(dates, 0, "backward" if target > 24 else "forward")
        return _like(times, dates + clock)

    return Rhythm(places, at, exact)


def _of_durations(times: pd.DatetimeIndex, daily: bool) -> Rhythm | None:
    """Equal steps. Across a change of the clocks, days go by the wall and hours by the watch."""
    clocks = [True] if times.tz is None else [daily, not daily]
    for tolerance, by_wall in product([0.0, JITTER], clocks):
        t = _wall(times) if by_wall else times.tz_convert(None).to_numpy()
        if (places := _places(t.view(np.int64), tolerance)) is not None:
            break
    else:
        return None
    step = _median(np.diff(t) // np.diff(places))
    origin = _median((t - step * places)[-5:])
    return Rhythm(places, lambda k: _like(times, origin + step * k, by_wall), not tolerance)


def _of_trading_days(times: pd.DatetimeIndex, closed: NDArray[np.bool_]) -> Rhythm | None:
    days, n = _wall(times).astype("M8[D]"), len(times)
    gaps, week = np.diff(days.view(np.int64)), (~closed).tolist()
    if closed.sum() > 3 or gaps.min() < 1 or gaps.max() > LONGEST_HOLIDAY:
        return None
    due = np.busday_count(days[0], days[-1] + 1, week)
    if due - n > max(1, min(3, due / 5), 0.15 * due):
        return None
    freq = "B" if week == WEEKDAYS.tolist() else pd.offsets.CustomBusinessDay(weekmask=week)
    return Rhythm(
        np.arange(n), lambda k: _continued(times, freq, k[-1] - n + 1)[k[0] - n :], bool(due == n)
    )


def _frequency(times: pd.DatetimeIndex) -> Any:
    """The offset by which pandas can go on, if it knows one."""
    if times.freq is not None and type(times.freq) is not pd.DateOffset:
        return times.freq  # a plain DateOffset would stay on the 28th after February
    freq = pd.DatetimeIndex(times, freq="infer").freq if len(times) > 2 and not times.freq else None
    if isinstance(freq, pd.offsets.BusinessHour):  # pandas guesses this without a look at the days
        return freq if pd.date_range(times[0], times[-1], freq=freq).equals(times) else None
    return freq


def _continued(times: pd.DatetimeIndex, freq: Any, h: int) -> pd.Index:
    step = pd.tseries.frequencies.to_offset(freq)
    hourly = isinstance(step, pd.offsets.Tick) and not isinstance(step, pd.offsets.Day)
    last = times[-1] if hourly else times[-1].tz_localize(None)
    ahead = pd.date_range(last + step, periods=h, freq=step, name=times.name)
    if ahead[-1].year > 9999:
        raise OverflowError
    return ahead if hourly or times.tz is None else _like(times, ahead.to_numpy())


def _wall(times: pd.Index) -> NDArray[np.datetime64]:
    """The times as a clock on the wall shows them."""
    if isinstance(times, pd.PeriodIndex):
        return times.to_timestamp().to_numpy()
    return (times if times.tz is None else times.tz_localize(None)).to_numpy()


def _like(times: pd.DatetimeIndex, values: NDArray[Any], by_wall: bool = True) -> pd.Index:
    """An index with the name, the unit and the zone of ``times``."""
    if values[-1] < values[0] or values[-1].astype("M8[Y]") > np.datetime64("9999"):
        raise OverflowError
    index = pd.DatetimeIndex(values, name=times.name).as_unit(times.unit)
    if times.tz is None:
        return index
    if not by_wall:
        return index.tz_localize("UTC").tz_convert(times.tz)
    return index.tz_localize(times.tz, np.ones(len(index), bool), "shift_forward")
