"""Numbers as people write them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tslit.core.checks import Array
from tslit.reading.marks import question_marks
from tslit.reading.report import Report, listing, quote

MISSING = re.compile(
    r"|[-–—−.…*?_]+|:( ?[a-z]{1,3})?|n[./ ]?[ad]\.?|-?nan|<na>|\(na\)|null|none|nil|missing"
    r"|x|\[[a-z]\]|k\.a\.|\\n|#n/?[a-z]( .*)?|#saknas!?|#[\w/¡]+[!?]",
    re.I,
)
CURRENCY = (
    r"[A-Z]{0,2}[$€£¥₹₩₽₺₪₫₴฿¢]|kr\.?|zł|Kč|Ft|lei|Fr\.|Rs\.?|руб\.?|円|元"
    r"|USD|EUR|GBP|JPY|CHF|SEK|NOK|DKK|CAD|AUD|NZD|CNY|INR|PLN|CZK|HUF|BRL|MXN|ZAR"
)
MEASURE = r"%|kg|g|t|km|m|cm|mm|l|° ?[CF]?|[kMGT]Wh?|ppm|hPa"
NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+])? ?(?P<before>{CURRENCY})? ?(?P<inner>[-+(])?"
    r"(?P<digits>\d(?:[\d.,' ]*\d)?\.?|[.,]\d+)(?P<power>[eE][-+]?\d+)?(?P<size>[KMB])?"
    rf"(?P<minus>-)? ?(?P<after>{CURRENCY}|{MEASURE})?(?P<close>\))?"
    r"(?P<flag> [bdeprsu]{1,3}| ?[(\[][A-Za-z][)\]]| ?\*+)?"
)
# The digits of a number, for each decimal mark. Indian grouping, 12,34,567, is allowed.
DIGITS = {
    mark: re.compile(
        rf"(\d*|[1-9]\d{{0,2}}(?P<by>[{other} '])(\d\d(?P=by))*\d{{3}}((?P=by)\d{{3}})*)"
        rf"([{mark}]\d*)?"
    )
    for mark, other in [(".", ","), (",", ".")]
}
SIGNS = str.maketrans("−–’", "--'")
NINES = str.maketrans("123456789", "999999999")
POWERS = {None: "", "K": "e3", "M": "e6", "B": "e9"}
REMARKED = re.compile(r"(.*\d) +(#.*|\(\D.*\)|\[.*\]|[^\W\d]{2}\D*)")
SCALE = re.compile(r"(thousand|tsd|[mb]illi|trilli|milj|m[lr]?[nd]|mio|bn|lakh|crore)", re.I)


class Stored(str):
    """A cell that a workbook stores as a number, so that its decimal mark is not in doubt."""


class Form(NamedTuple):
    """How a number is written, apart from its digits."""

    marks: str  # the decimal marks with which it makes sense
    unit: str
    flagged: bool


def is_missing(cell: str) -> bool:
    """Whether a cell is one of the usual marks for a missing value."""
    return MISSING.fullmatch(cell) is not None


def form(cell: str) -> Form | None:
    """The form of a number, or ``None`` if the cell is no number.

    >>> form("$1,321.50").marks, form("1 321,5").marks, form("1,321").marks
    ('.', ',', '.,')
    """
    return _form(cell.translate(NINES)) if len(cell) < 60 else None


def read_numbers(
    cells: Sequence[str],
    lines: Sequence[int],
    decimal: str | None,
    missing: Collection[str | float] | None,
    clues: Iterable[str],
    report: Report,
) -> Array:
    """A column as floats. ``clues`` are other cells, which may show the decimal mark."""
    words = {str(mark) for mark in missing or ()}
    present = [i for i, cell in enumerate(cells) if cell not in words and not is_missing(cell)]
    cells = _only_numbers(cells, lines, present, missing, report)
    forms: dict[Form, int] = {}  # where each is first seen
    for i in present:
        if not isinstance(cells[i], Stored) and (found := form(cells[i])):
            forms.setdefault(found, i)
    if len(units := sorted({f.unit for f in forms} - {""})) > 1:
        raise ValueError(f"The column mixes the units {listing(units)}; convert them to one.")
    if decimal is None:
        decimal = _decimal_mark(cells, lines, present, forms, clues)
    for found, i in forms.items():
        if decimal not in found.marks:
            raise ValueError(
                f"Line {lines[i]} has {quote(cells[i])}, but the decimal mark is {decimal!r} "
                "elsewhere or by request. Write all the numbers in one way."
            )

    values = np.full(len(cells), np.nan)
    values[present] = [_value(cells[i], decimal) for i in present]
    if np.isinf(values).any():
        raise ValueError(f"Line {lines[np.isinf(values).argmax()]} has an infinite value; mend it.")
    values[np.isin(values, [m for m in missing or () if not isinstance(m, str)])] = np.nan
    question_marks(values, lines, missing, report)
    if decimal == ",":
        report.notes.append("The decimal mark is a comma.")
    if units:
        report.notes.append(f"The unit {units[0]} was dropped; the numbers are as written.")
    if any(f.flagged for f in forms):
        report.notes.append("Footnote marks after the numbers were dropped.")
    return values


def before_remark(cell: str) -> str | None:
    """The number in a cell such as ``12.5 (estimate)``; "million" is no remark."""
    m = REMARKED.fullmatch(cell) if len(cell) < 200 else None
    return m[1] if m and form(m[1]) and not SCALE.match(m[2].lstrip("([")) else None


def _only_numbers(
    cells: Sequence[str],
    lines: Sequence[int],
    present: list[int],
    missing: Collection[str | float] | None,
    report: Report,
) -> list[str]:
    """The cells without the remarks that a few may have; any other text is refused."""
    cells = list(cells)
    texts = [i for i in present if form(cells[i]) is None]
    remarked = {i: number for i in texts if (number := before_remark(cells[i]))}
    if 0 < 2 * len(remarked) < len(present):
        i = next(iter(remarked))
        more = f", and likewise on {len(remarked) - 1} more" if len(remarked) > 1 else ""
        report.doubts.append(
            f"{quote(cells[i])} on line {lines[i]} was read as {remarked[i]}{more}."
        )
        cells = [remarked.get(i, cell) for i, cell in enumerate(cells)]
        texts = [i for i in texts if i not in remarked]
    if texts:
        words = list(dict.fromkeys(cells[i] for i in texts))
        remedy = "Mend it"
        if len(texts) < len(present) and len(words) <= 10 and max(map(len, words)) < 100:
            remedy += f", or pass missing={[*(missing or ()), *words]} if no value is meant"
        raise ValueError(
            f"Line {lines[texts[0]]} has {quote(words[0])}, which is not a number. {remedy}."
        )
    return cells


def _match(cell: str) -> re.Match[str] | None:
    plain = cell if cell.isascii() else _without_odd_spaces(cell).translate(SIGNS)
    return NUMBER.fullmatch(plain)


def _without_odd_spaces(cell: str) -> str:
    # A raised digit is a footnote, and must not be normalised into one more digit of the number.
    return unicodedata.normalize("NFKC", re.sub("[¹²³⁴⁵⁶⁷⁸⁹]", "*", cell))


@lru_cache(maxsize=4096)
def _form(shape: str) -> Form | None:
    if (m := _match(shape)) is None:
        return None
    signs = [sign for sign in m.group("open", "sign", "inner", "minus") if sign]
    marks = "".join(mark for mark in ".," if DIGITS[mark].fullmatch(m["digits"]))
    if not marks or len(signs) > 1 or ("(" in signs) != bool(m["close"]):
        return None
    if m["power"] and marks == ".,":
        marks = "," if "," in m["digits"] else "." if "." in m["digits"] else marks
    return Form(marks, m["before"] or m["after"] or "", bool(m["flag"]))


def _value(cell: str, decimal: str) -> float:
    if isinstance(cell, Stored) or (decimal == "." and cell.replace(".", "", 1).isdecimal()):
        return float(cell)
    m = _match(cell)
    assert m is not None
    digits = re.sub(rf"[^\d{decimal}]", "", m["digits"]).replace(",", ".")
    power = m["power"] or POWERS[m["size"]]
    negative = m["close"] or "-" in m.group("sign", "inner", "minus")
    return float(("-" if negative else "") + digits + power)


def _decimal_mark(
    cells: Sequence[str],
    lines: Sequence[int],
    present: list[int],
    forms: dict[Form, int],
    clues: Iterable[str],
) -> str:
    """The mark that the column shows, or else the one that the rest of the table agrees on."""
    if shown := [f.marks for f in forms if len(f.marks) == 1]:
        return shown[0]
    texts = (i for i in present if not isinstance(cells[i], Stored))
    i = next((i for i in texts if _value(cells[i], ".") != _value(cells[i], ",")), None)
    if i is None:
        return "."
    others = {f.marks for c in clues if not isinstance(c, Stored) and (f := form(c))} - {".,"}
    if len(others) == 1:
        return others.pop()
    raise ValueError(
        f"Line {lines[i]} has {quote(cells[i])}, and nothing shows which mark is the decimal one. "
        f"Pass decimal='.' for {_value(cells[i], '.'):g}, or decimal=',' for "
        f"{_value(cells[i], ','):g}."
    )
