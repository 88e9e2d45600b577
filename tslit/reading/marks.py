"""Numbers that stand for a missing value, such as -999."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from tslit.core.checks import Array
from tslit.reading.report import Report

# A run of nines, a long run of one digit, or the limit of a type of number.
CUSTOMARY = re.compile(r"-9\.?9*|-?99+(\.9+)?|9\.99+|-?([1-8])\2{3,}|-(777|888)|-?3276[78]|65535")
ROUND = re.compile(r"-?([5-9]0|\d\d0+)")
ORDINARY, DOUBTFUL, LIKELY = range(3)


def question_marks(
    values: Array, lines: Sequence[int], missing: Collection[str | float] | None, report: Report
) -> None:
    """Refuse likely marks and warn of doubtful ones, unless ``missing`` is an empty list."""
    if (missing is not None and not missing) or not (marks := _suspects(values)):
        return
    rows = np.flatnonzero(np.isin(values, list(marks)))
    written = [_written(mark) for mark in marks]
    more = f", and {len(rows) - 1} more like it" if len(rows) > 1 else ""
    found = (
        f"Line {lines[rows[0]]} has {_written(values[rows[0]])}{more}, which looks like a mark for "
        f"a missing value. If so, pass missing=[{', '.join([*map(repr, missing or ()), *written])}]"
    )
    if missing is None and LIKELY in marks.values():
        raise ValueError(f"{found}; if it is data, missing=[].")
    report.doubts.append(f"{found}; it was kept as data.")


def _written(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _is_customary(value: float) -> bool:
    return abs(value) >= 1e20 or CUSTOMARY.fullmatch(_written(value)) is not None


def _suspects(values: Array) -> dict[float, int]:
    """The values that may be marks, each with how likely that is.

    One mark would hide another, so the few lowest and highest values are set aside together.
    """
    levels, counts = np.unique(values[~np.isnan(values)], return_counts=True)
    n = len(levels)
    for low, high in sorted(product(range(4), repeat=2), key=sum, reverse=True):
        if 0 < low + high < n:
            rest = slice(low, n - high)
            found = {
                levels[i]: _verdict(levels[i], counts[i], levels[rest], counts[rest])
                for i in [*range(low), *range(n - high, n)]
            }
            if all(found.values()):
                return found
    # Among the data, a mark shows only by being far commoner than any other value.
    if n > 5:
        second, first = np.argsort(counts)[-2:]
        value = levels[first]
        if abs(value) > 900 and _is_customary(value) and counts[first] > 2 * counts[second]:
            return {value: DOUBTFUL}
    return {}


def _verdict(value: float, count: int, rest: Array, counts: np.ndarray) -> int:
    """Judge a value that occurs ``count`` times, beyond the sorted ``rest`` with their counts.

    A floor or a ceiling is repeated too, but other values come close to it. Zero is always data.
    """
    gap, spread = max(rest[0] - value, value - rest[-1]), rest[-1] - rest[0]
    customary = _is_customary(value)
    if customary and value <= -99 and rest[0] > 0.9 * value:
        return LIKELY
    apart = gap > max(abs(value) / 3, spread * (0.5 if count > 1 else 1.5))
    if customary and apart and (count > 1 or abs(value) > 10 or gap > 3 * spread):
        prices = all(_written(other).endswith("9") for other in rest[-3:])  # 49.99, 59.99, 99.99
        if not prices and (len(rest) > 2 or abs(value) > 900):
            return LIKELY
    if len(rest) < 3 or not value:
        return ORDINARY
    is_round = customary or ROUND.fullmatch(_written(value)) is not None
    if count == 1 or value > rest[-1]:  # a crash, or a new level, unless it is round and very far
        odd = is_round and len(rest) > 6 and (count > 1 or value < 0)
        return DOUBTFUL if odd and gap > (5 if value < 0 else 10) * spread else ORDINARY
    if value > 0:
        return ORDINARY
    if value <= -9 and gap > 2 * spread:
        return LIKELY if is_round else DOUBTFUL
    if rest[0] >= 0 and len(rest) > 6:  # the only negative value
        if is_round:
            clear = gap > 5 * np.median(np.diff(rest[:7])) or count > 3 * counts.max()
            return LIKELY if clear else DOUBTFUL
        # Among counts, -1 is next to 0, but data would thin out towards their lowest value.
        if value == -1 and count > 2 * counts[1:7].max():
            return DOUBTFUL
    return DOUBTFUL if is_round and apart else ORDINARY
