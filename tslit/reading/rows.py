"""From text to rows of cells: find the separator."""

from __future__ import annotations

import csv
import re
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from tslit.reading.files import MAX_CELLS, MAX_LINES, check_size
from tslit.reading.numbers import form, is_missing
from tslit.reading.report import quote
from tslit.reading.spellings import kind

ONE_COLUMN, WIDE_SPACE, SPACE = "", "  ", " "
SEPARATORS = ["\t", ";", "|", ",", ONE_COLUMN, WIDE_SPACE, SPACE]  # in order of preference
RULE = re.compile(r"[-=_:+ ]*[-=_]{4}[-=_:+ ]*")
COMMENT = re.compile(r"\s*(#+|//|%\s)")


class Row(NamedTuple):
    """The cells of one line, which is counted from 1."""

    line: int
    cells: list[str]
    comment: bool = False

    def cell(self, j: int) -> str:
        """The cell at a place counted from 0, which is empty if the line ends before it."""
        return self.cells[j] if j < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that is not empty."""
        width = len(self.cells)
        while width and not self.cells[width - 1]:
            width -= 1
        return width

    @property
    def is_rule(self) -> bool:
        """Whether the line is one drawn across a table."""
        return RULE.fullmatch("".join(self.cells)) is not None


def split_rows(text: str, separator: str | None, decimal: str | None) -> tuple[list[Row], str]:
    """The rows of a text, and the separator between their cells."""
    check_size(text.count("\n"), MAX_LINES, "lines")
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*', lines[0]):  # Excel's own convention
        separator, lines[0] = declared[1] if separator is None else separator, ""
    if separator is None:
        separator = _find_separator(lines, decimal)
    check_size(text.count(separator) if separator.strip(" ") else 0, MAX_CELLS, "cells")
    return _split(lines, separator), separator


def _split(lines: list[str], separator: str) -> list[Row]:
    comments = {
        number: line[mark.end() :]
        for number, line in enumerate(lines, 1)
        if (mark := COMMENT.match(line)) and not is_missing(re.split("[,;\t|]", line.strip())[0])
    }
    lines = [comments.get(number, line) for number, line in enumerate(lines, 1)]
    if separator in (SPACE, WIDE_SPACE):
        word = r'"[^"]*"|[^ \t]+' if separator == SPACE else r"[^ \t]+(?: [^ \t]+)*"
        records = list(enumerate((re.findall(word, line) for line in lines), 1))
    elif separator == ONE_COLUMN:
        records = [(number, [line]) for number, line in enumerate(lines, 1)]
    else:
        records = _records(lines, separator)
    return [Row(number, list(map(_trim, cells)), number in comments) for number, cells in records]


def _records(lines: list[str], separator: str) -> list[tuple[int, list[str]]]:
    """The cells of each record, with its line; a stray quote spoils no more than its own line."""
    reader = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    try:
        whole = reader([line + "\n" for line in lines], strict=True)
        records = [(whole.line_num, cells) for cells in whole]
        # A quoted note may run over several lines, but it must not swallow rows of the table.
        swallowed = re.compile(rf"\n[^\n]*\d{re.escape(separator)} ?[-\d]")
        if len(records) == len(lines) or not any(
            swallowed.search(cell) for _, cells in records for cell in cells
        ):
            return records
    except csv.Error:
        pass
    try:
        return [(number, next(reader([line]), [])) for number, line in enumerate(lines, 1)]
    except csv.Error:
        return [(number, line.split(separator)) for number, line in enumerate(lines, 1)]


def _trim(cell: str) -> str:
    cell = cell.strip().strip("\u200b\u200e\u200f")
    if cell.endswith(('"', "'")) and (quoted := re.fullmatch(r"""=?(["'])(.*)\1""", cell)):
        return quoted[2].replace('""', '"').strip()
    return cell.removeprefix("'")


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """The separator that leaves the most digits inside cells that make sense."""
    lines = [line[:20_000] for line in lines if line.strip() and not COMMENT.match(line)]
    sample = lines[:60] + lines[60 :: max(1, len(lines) // 60)]
    scores, splits = {}, {}
    for separator in SEPARATORS:
        rows = splits[separator] = [row.cells for row in _split(sample, separator)]
        rows = [row for row in rows if "number" in map(kind, row)]
        if separator != ONE_COLUMN:
            rows = rows if 2 * sum(len(row) > 1 for row in rows) >= len(rows) else []
        scores[separator] = sum(map(_digits_understood, rows))
    # Prose has numbers too, so spaces must do clearly better than a proper separator.
    best = max(SEPARATORS, key=lambda s: scores[s] * (0.7 if s in (SPACE, WIDE_SPACE) else 1))
    if not scores[best]:
        return max(SEPARATORS[:4], key="".join(sample).count)
    for inner in [",", SPACE]:
        if best in (inner, ONE_COLUMN) and min(scores[inner], scores[ONE_COLUMN]) > 0:
            whole = [cells[0] for cells in splits[ONE_COLUMN]]
            if all(form(line) for line in whole[-3:-1]) and any(inner in line for line in whole):
                if _is_one_column(whole, splits[inner], inner, decimal):
                    return ONE_COLUMN
                return inner
    if best == WIDE_SPACE:  # needed only where labels or dates have spaces in them
        wide, narrow = splits[WIDE_SPACE], splits[SPACE]
        width = len(wide[len(wide) // 2])
        if all(a == b for a, b in zip(wide, narrow, strict=True) if len(a) == width):
            return SPACE
    return best


def _digits_understood(row: list[str]) -> int:
    cells = (cell for cell in row if kind(cell) in ("number", "date", "time"))
    return sum(character.isdigit() for cell in cells for character in cell)


def _is_one_column(whole: list[str], rows: list[list[str]], mark: str, decimal: str | None) -> bool:
    """Whether lines such as ``1321,5`` are one number each, or two."""
    numeric = [i for i, row in enumerate(rows) if row and form(row[0])]
    if not numeric or not all(form(whole[i]) or whole[i].endswith(mark) for i in numeric):
        return not numeric
    above = rows[numeric[0] - 1] if numeric[0] else []
    if len(above) > 1 and mark == ",":
        return False
    if decimal == mark or any(len(rows[i]) == 1 for i in numeric):
        return True
    firsts = [rows[i][0] for i in numeric[:50]]
    if len(firsts) > 2 and all(first.isdecimal() for first in firsts):
        steps = {int(b) - int(a) for a, b in pairwise(firsts)}
        if steps in ({1}, {-1}):
            return False  # the first part counts rows or years
    padded = any(re.search(r"[, ]0\d|\d\s\d+,", whole[i]) for i in numeric)  # 12,05 or 1 200,5
    if len(above) == 1 or len(set(firsts)) == 1 or padded:
        return True
    raise ValueError(
        f"A line such as {quote(whole[numeric[0]])} may be one number or two. Pass separator='' "
        f"for one column, or separator={mark!r} for two."
    )
