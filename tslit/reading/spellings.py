"""Recognise one cell as a date, a number, a missing value or text.

The *layout* of a date has a letter for each of its parts: ``Y`` for four digits, ``j`` for three,
``n`` for one or two, ``B`` for the name of a month, and ``Q``, ``M``, ``W`` or ``H`` for a word
such as "quarter".
"""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from tslit.reading.numbers import form, is_missing
from tslit.reading.words import FILLERS, WEEKDAYS, marker, named_month, plain

# For each layout, its unit and the meaning of its numbers; "?" is a day or a month, "p" a period.
LAYOUTS = {
    "Y": ("year", "y"),
    "YY": ("year", "yz"),
    **dict.fromkeys(["Ynn", "YBn", "YMnn"], ("day", "ymd")),
    **dict.fromkeys(["nBY", "nBn"], ("day", "dmy")),
    **dict.fromkeys(["BnY", "Bnn"], ("day", "mdy")),
    **dict.fromkeys(["nnY", "nnn"], ("day", "??y")),
    **dict.fromkeys(["Yn", "YB", "YMn", "nB"], ("month", "ym")),
    **dict.fromkeys(["nY", "BY", "MnY", "Bn"], ("month", "my")),
    "Yj": ("day", "yj"),
    "YQn": ("quarter", "yp"),
    "YnQ": ("quarter", "yp"),
    **dict.fromkeys(["QnY", "nQY", "Qnn", "nQn"], ("quarter", "py")),
    "YHn": ("half-year", "yp"),
    "HnY": ("half-year", "py"),
    "YWn": ("week", "yp"),
    "WnY": ("week", "py"),
}
CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s?(?P<half>[ap]\.?m\.?)?"
    r"\s?(?P<zone>z|(?:utc|gmt)?\s?[-+]\d\d(?::?\d\d)?|utc|gmt)?"
)
TIME = re.compile(CLOCK, re.I)
ENDING_TIME = re.compile(rf"(?:t|,?\s){CLOCK}$", re.I)
FOOTNOTE = re.compile(r"\s?(\*+|\[\w+\]|\([a-z]\))$", re.I)
FIGURES = re.compile(r"\d+([-/.])\s?\d+(\1\s?\d+)?\.?|\d{4}([-/]\d{4})?|\d+[年년].*")
PACKED = re.compile(r"([12]\d{3})(\d\d)(\d\d)?")
TOKENS = re.compile(r"[0-9]+|(?![年月日년월일])[^\W\d_]+?(?=[\W\d_]|$)")
NINES = str.maketrans("0123456789", "9" * 10)


class Spelling(NamedTuple):
    """A date taken apart, its day and month perhaps not yet told apart."""

    layout: str
    numbers: tuple[int, ...]
    time: re.Match[str] | None

    @property
    def unit(self) -> str:
        """The stretch of time that the date names."""
        return LAYOUTS[self.layout][0]


def spelling(cell: str) -> Spelling | None:
    """The parts of a date, or ``None`` if the cell is not written like one.

    >>> spelling("10 Jan 2024")[:2], spelling("2024K3")[:2]
    (('nBY', (10, 1, 2024)), ('YQn', (2024, 3)))
    """
    if len(cell) > 60:
        return None
    cell = FOOTNOTE.sub("", cell.lstrip("'"))
    if time := ENDING_TIME.search(cell) if ":" in cell else None:
        cell = cell[: time.start()].strip()
    if packed := PACKED.fullmatch(cell):
        cell = "-".join(filter(None, packed.groups()))
    if (found := _layout(cell.translate(NINES))) is None:
        return None
    layout, places = found
    numbers = tuple(p if isinstance(p, int) else int(cell[p]) for p in places)
    return Spelling(layout, numbers, time)


def kind(cell: str) -> str:
    """One of ``"number"``, ``"date"``, ``"time"``, ``"missing"`` and ``"text"``."""
    return "number" if form(cell) else _other_kind(cell.translate(NINES))


@lru_cache(maxsize=4096)
def _other_kind(shape: str) -> str:
    if is_missing(shape) or shape == "#DIV/9!":
        return "missing"
    if TIME.fullmatch(shape):
        return "time"
    return "date" if spelling(re.sub(r"^9{8}\b", "20000101", shape)) else "text"


@lru_cache(maxsize=4096)
def _layout(shape: str) -> tuple[str, tuple[slice | int, ...]] | None:
    """The layout, and for each number its place in the cell or, for a named month, its value."""
    layout = ""
    places: list[slice | int] = []
    for token in TOKENS.finditer(shape):
        word = plain(token[0])
        if token[0].isdecimal():
            layout += {1: "n", 2: "n", 3: "j", 4: "Y"}.get(len(word), "!")
            places.append(slice(*token.span()))
        elif month := named_month(word):
            layout += "B"
            places.append(month)
        elif word not in FILLERS and not WEEKDAYS.fullmatch(word):
            layout += marker(word) or "!"
    if layout not in LAYOUTS or re.search(r"[;|\t\"=]|:(?!Q)|9,9{1,3}(?!9)", shape):
        return None
    if layout == "Yj" and not re.fullmatch("9{4}[-/]999", shape):
        return None
    if set(layout) <= set("Yn") and not FIGURES.fullmatch(re.sub(r"^\D+ | \D+$", "", shape)):
        return None
    return layout, tuple(places)
