"""Line regressors up with a series: by date and by name where there are any, else by position."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import as_horizon
from tslit.core.columns import as_columns, by_name
from tslit.core.dates import rhythm
from tslit.core.labels import as_times, in_common_terms, read_times, shown
from tslit.core.notices import warn
from tslit.core.series import Dated, Observed, as_series
from tslit.core.spellings import CALLED_YEAR


def as_named_columns(exog: Any, names: Sequence[str] = (), chosen: bool = False) -> pd.DataFrame:
    """The regressors called ``names``, or all; those without a name are ``x1``, ``x2``, ...

    Columns without names are taken in order, unless ``names`` were ``chosen`` among them.
    """
    if isinstance(exog, pd.DataFrame) and names and set(names) <= set(exog.columns):
        exog = by_name(_with_dates(exog, names), names, "exog")  # the rest need not be numbers
    table = as_columns(exog, "exog", text=True)
    own = [c if isinstance(c, str) else f"x{j + 1}" for j, c in enumerate(table.columns)]
    unnamed = [f"x{j + 1}" for j in range(len(own))]
    in_order = len(own) == len(names) and unnamed in (own, list(names))
    if set(own) == set(names) and (chosen or own != unnamed):
        in_order = False
    if not names or in_order:
        return table.set_axis(list(names) or own, axis=1)
    return by_name(table.set_axis(own, axis=1), names, "exog")


def as_regressors(
    exog: Any, x: Observed, h: int = 0, names: Sequence[str] = (), chosen: bool = False
) -> pd.DataFrame:
    """The rows of ``exog`` for the times of ``x`` and the ``h`` times after them.

    Where ``x`` is missing, a regressor may be too.
    """
    if exog is None:
        return pd.DataFrame(np.empty((len(x) + h, 0)))
    table = as_named_columns(exog, names, chosen)
    needed = np.r_[~np.isnan(x.values), np.ones(h, bool)]
    if x.times is not None and (times := _times_of(table, x, h)) is not None:
        table = _by_date(table, times, x.times.append(_ahead(x, times, h)), needed)
    else:
        if _has_rows(exog):
            _check_rows(
                table.index, x.index.append(x.future(h)) if h and x.index is not None else x.index
            )
        table = _by_position(table, x, h)
    bad = ~np.isfinite(table.to_numpy())
    if bad[needed].any():
        t, j = np.argwhere(bad & needed[:, None])[0]
        raise ValueError(
            f"The regressor {table.columns[j]!r} is missing or infinite at position "
            f"{x.start + t}. Fill it in, or leave that time out."
        )
    return table.mask(bad) if bad.any() else table


def followed_by(x: Observed, regressors: pd.DataFrame) -> Observed:
    """``x``, with the dates that its regressors have after it: they know of holidays to come."""
    later = regressors.index[len(x) :]
    return replace(x, following=later) if len(later) and not isinstance(later, pd.RangeIndex) else x


def with_future(data: Dated, past: pd.DataFrame | None, future: Any, h: int) -> Any:
    """The regressors of a fit to ``data``, followed by their values at the ``h`` times to come."""
    if past is None:
        if future is not None:
            raise ValueError("The model was fitted without regressors; leave exog out.")
        return None
    h, names, x = as_horizon(h), list(past), as_series(data, missing=True, even=False)
    wanted = (
        f"The forecast needs the future of the regressors: pass exog with {h} rows and the columns "
        f"{', '.join(names)}."
    )
    try:
        table = as_named_columns(future, names, chosen=True)
    except ValueError as error:
        raise ValueError(wanted if future is None else f"{wanted} {error}") from None
    if x.times is not None and (times := _times_of(table, x, h)) is not None:
        table = _by_date(table, times, _ahead(x, times, h), np.ones(h, bool))
        return pd.concat([past.set_axis(x.times), table])
    if len(table) != h:
        raise ValueError(wanted)
    if _has_rows(future):
        _check_rows(table.index, x.future(h))
    return np.vstack([past, table])


def paired_with(X: pd.DataFrame, y: pd.DataFrame) -> pd.DataFrame:
    """The rows of ``X`` that go with those of ``y``, for a method that ignores their order."""
    wanted = read_times(y.index)
    own = read_times(X.index, wanted)
    if own is None or wanted is None:
        _doubt_order(X.index, y.index)
        return X
    own, wanted = in_common_terms(own, wanted)
    if own.equals(wanted):
        return X
    rows = own.get_indexer(wanted) if own.is_unique else np.full(len(y), -1)
    if rows.min() >= 0:
        return X.iloc[rows]
    shared = X.to_numpy()[rows[rows >= 0]] == y.to_numpy()[rows >= 0]
    is_own_past = len(shared) and shared.all(axis=0).any()  # as with x[:-1] and x[1:]
    if len(X) == len(y) and not is_own_past:
        warn(
            "x and y have different dates, so their rows are paired in the order given. If x is "
            "meant to lag y, pass x.to_numpy(); otherwise align them."
        )
    return X


def _has_rows(exog: Any) -> bool:
    parts = exog.values() if isinstance(exog, Mapping) else [exog]
    return any(isinstance(part, pd.Series | pd.DataFrame) for part in parts)


def _times_of(table: pd.DataFrame, x: Observed, h: int) -> pd.Index | None:
    return read_times(table.index, x.around(h) if table.index.dtype.kind == "O" else None)


def _with_dates(exog: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    """If its rows have no times, but a column that is no regressor holds some, index it by that."""
    for label, cells in exog.items() if read_times(exog.index) is None else ():
        possible = cells.dtype.kind not in "biuf" or CALLED_YEAR.fullmatch(str(label))
        if label not in names and possible and read_times(pd.Index(cells)) is not None:
            return exog.set_axis(pd.Index(cells))
    return exog


def _ahead(x: Observed, times: pd.Index, h: int) -> pd.Index:
    """The ``h`` times after ``x``. Where its calendar leaves them open, ``times`` has a say."""
    assert x.times is not None
    if h == 0:
        return x.times[:0]
    beat = rhythm(x.times)
    if beat and beat.exact:
        return x.future(h)
    own, given = in_common_terms(x.times, times)
    try:
        later = given[given > own[-1]].sort_values()[:h].astype(x.times.dtype)
    except (TypeError, ValueError):  # times of different kinds
        later = times[:0]
    if len(later) == h:
        longer = rhythm(x.times.append(later))
        on_time = beat and longer and longer.skipped == beat.skipped
        # Holidays take a few days out of a calendar, and not weeks.
        if not beat or (on_time and later[-1] <= x.future(h + 3 + h // 5)[-1]):
            return later
    if not beat:
        raise ValueError(f"exog needs {h} rows dated after {shown(x.times[-1])}, where x ends.")
    return x.future(h)


def _by_date(table: pd.DataFrame, times: pd.Index, wanted: pd.Index, needed: Any) -> pd.DataFrame:
    given, keys = in_common_terms(times, wanted)
    if not given.is_unique:
        twice = shown(given[given.duplicated()][0])
        raise ValueError(f"exog has more than one row for {twice}; keep one for each date.")
    rows = given.get_indexer(keys) if keys.is_unique else np.full(len(keys), -1)
    if (absent := (rows < 0) & needed).any():
        raise ValueError(
            f"exog and x have different dates: exog has no row for {shown(wanted[absent][0])}. "
            "It needs rows for the dates of x and of any forecast. To lag a regressor, use shift; "
            "to go by position, pass exog.to_numpy()."
        )
    values = np.where(rows[:, None] < 0, np.nan, table.to_numpy()[rows])
    return pd.DataFrame(values, wanted, table.columns)


def _by_position(table: pd.DataFrame, x: Observed, h: int) -> pd.DataFrame:
    n, rows = len(x), x.rows
    if h or len(table) != len(rows):
        rows = np.r_[rows[rows < n], n : n + h]
    if len(table) == x.start + n + h:  # it has rows for skipped dates too
        rows = np.arange(-x.start, n + h)
    if len(table) != len(rows):
        future = f" and each of the {h} steps ahead" if h else ""
        raise ValueError(
            f"exog has {len(table)} rows, but needs {len(rows) + x.end * (not h)}: one row for "
            f"each value of x{future}."
        )
    values, kept = np.full((n + h, table.shape[1]), np.nan), (rows >= 0) & (rows < n + h)
    values[rows[kept]] = table.to_numpy()[kept]
    return pd.DataFrame(values, None if h else x.index, table.columns)


def _check_rows(labels: pd.Index, wanted: pd.Index | None) -> None:
    """Rows that go by position must not run backwards, nor be those of x in another order."""
    if wanted is not None and labels.equals(wanted):
        return
    if as_times(labels, "exog") is None and wanted is not None:
        _doubt_order(labels, wanted)


def _doubt_order(labels: pd.Index, wanted: pd.Index) -> None:
    if len(labels) == len(wanted) and not labels.equals(wanted) and labels.isin(wanted).all():
        warn(
            "The regressors have the row labels of the series in another order. These are not "
            "dates, so the rows are taken as they come. Match them with loc, or pass an array."
        )
