"""Find the tables among the rows of a file, and their headers."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from tslit.reading.report import quote
from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.words import heading, month_number, plain

RULE = re.compile(r"[-=_:+ ]*[-=_]{4}[-=_:+ ]*")
TOTAL = re.compile(r"(grand )?(totale?|totalt|sum|summa|summe|gesamt|mean|average)\b")


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of a column, and what the rows of the header call it."""

    name: str
    labels: tuple[str, ...]
    cells: list[str]

    @cached_property
    def kinds(self) -> Counter[str]:
        """How many cells there are of each kind, in a sample of those that are not empty."""
        cells = [cell for cell in self.cells if cell]
        return Counter(map(kind, cells[:: len(cells) // 2000 + 1]))

    def holds(self, what: str, share: float = 0.5) -> bool:
        """Whether more than ``share`` of the cells, missing ones aside, are of this kind."""
        return self.kinds[what] > share * (self.kinds.total() - self.kinds["missing"])

    @property
    def part(self) -> str | None:
        """The part of a date that the header says this column holds."""
        return next(filter(None, map(heading, (self.name, *self.labels[-1:]))), None)


@dataclass(frozen=True)
class Table:
    """Columns of one length, the line of each row, and the unit of the dates if it is plain."""

    columns: list[Column]
    lines: list[int]
    unit: str | None = None

    def take(self, rows: list[int]) -> "Table":
        """The table of these rows only."""
        columns = [replace(c, cells=[c.cells[i] for i in rows]) for c in self.columns]
        return Table(columns, [self.lines[i] for i in rows], self.unit)


def find_tables(rows: list[Row], spaced: bool) -> list[Table]:
    """The tables, from the top down; ``spaced`` says that spaces separate the cells."""
    filled = [row for row in rows if any(row.cells) and not row.comment]
    if (found := _key_column(filled)) is None:
        return []
    key, dated = found
    blocks: list[tuple[list[Row], list[Row]]] = []  # the rows above a table, and its own
    between: list[Row] = []
    for row in rows:
        if not _is_data(row, key, dated):
            between.append(row)
            continue
        if not blocks or (between and _starts_table(between, blocks[-1], key, dated)):
            blocks.append((between, []))
        elif between and not dated and _width(row) == 1:  # in a lone column, every line counts
            titles = [r.cells for r in blocks[-1][0] if any(r.cells)]
            blocks[-1][1].extend(r for r in between if not r.comment and r.cells not in titles)
        blocks[-1][1].append(row)
        between = []
    # A date or a number in a title or a footer is no table.
    blocks = [block for block in blocks if len(block[1]) > 1 or _has_value(block[1][0], key)]
    longest = max((len(body) for _, body in blocks), default=0)
    width = max((_width(row) for _, body in blocks for row in body[:50]), default=0)
    tables = []
    for above, body in blocks:
        slight = len(body) < min(3, longest) and _width(body[0]) < width
        if not slight and (len(body) > 1 or longest == 1 or width > 1):
            _check_edges(filled, body, key)
            tables.extend(_by_unit(_table(above, _single_spaced(body), key, spaced), key))
    return tables


def _cell(row: Row, j: int) -> str:
    return row.cells[j] if j < len(row.cells) else ""


def _width(row: Row) -> int:
    width = len(row.cells)
    while width and not row.cells[width - 1]:
        width -= 1
    return width


def _key_column(rows: list[Row]) -> tuple[int, bool] | None:
    """The column that tells data from other rows: the first of dates, or else of numbers."""
    counts: Counter[tuple[int, str]] = Counter()
    for row in rows[:: len(rows) // 500 + 1]:
        counts.update(enumerate(map(kind, row.cells[:100])))
    most = max((n for (_, what), n in counts.items() if what == "number"), default=0)
    for wanted in ["date", "number"] if most else []:
        if found := [j for (j, what), n in counts.items() if what == wanted and n > most / 2]:
            return min(found), wanted == "date"
    return None


def _is_data(row: Row, key: int, dated: bool) -> bool:
    cell = _cell(row, key)
    if row.comment or not any(row.cells) or _is_rule(row):
        return False
    if (what := kind(cell)) == "date":
        return True
    if dated:
        return what == "number" and spelling(cell) is not None
    if key and TOTAL.match(plain(row.cells[0])):
        return False
    if what == "missing" and not cell:  # the corner of a header is empty too
        return _has_value(row, key) and not _numbers_columns(row)
    return what == "number" or (what == "missing" and cell not in ("x", "X"))


def _is_rule(row: Row) -> bool:
    return RULE.fullmatch("".join(row.cells)) is not None


def _has_value(row: Row, key: int) -> bool:
    return any(kind(cell) == "number" for j, cell in enumerate(row.cells) if j != key)


def _starts_table(
    between: list[Row], block: tuple[list[Row], list[Row]], key: int, dated: bool
) -> bool:
    """Whether the rows between two rows of data end one table and start another."""
    above, body = block
    texts = [row for row in between if any(row.cells) and not row.comment]
    if not texts:
        return False
    if len(texts) == len(between) and all(any(t.cells == a.cells for a in above) for t in texts):
        return False  # the header again, as on each page of a report
    last = texts[-1]
    if _width(last) > 1 and not _has_value(last, key):
        return True
    if len(body) == 1 and not _has_value(body[0], key) and _width(last) > 1:
        return True
    if any(_has_value(row, key) for row in texts):
        raise _unreadable(next(row for row in texts if _has_value(row, key)), key)
    return not dated and _width(body[-1]) == 1 and len(texts) < len(between)


def _check_edges(rows: list[Row], body: list[Row], key: int) -> None:
    """Refuse to take a first or last row with a slip in it for a header or a footer."""
    for row in rows:
        if row.line in (body[0].line - 1, body[-1].line + 1):
            cell = _cell(row, key)
            digits = sum(map(str.isdigit, cell))
            if _has_value(row, key):
                alike = digits > 1 and abs(len(cell) - len(_cell(body[0], key))) < 5
                slip = alike or not ("text" in map(kind, row.cells) or _numbers_columns(row))
            else:
                slip = _width(body[0]) == 1 and cell[:1].isdigit() and 2 * digits >= len(cell)
            if slip and not TOTAL.match(plain(cell)):
                raise _unreadable(row, key)


def _numbers_columns(row: Row) -> bool:
    """Whether a row is the header that pandas gives to columns with no names."""
    return row.cells[1:] == list(map(str, range(len(row.cells) - 1)))


def _unreadable(row: Row, key: int) -> ValueError:
    return ValueError(
        f"Line {row.line} has {quote(_cell(row, key))} where the other rows have a date or a "
        "number. Mend that line or delete it."
    )


def _single_spaced(body: list[Row]) -> list[Row]:
    """Empty rows stay in a lone column, as its missing values, unless it is double-spaced."""
    filled = [row for row in body if any(row.cells)]
    double = len(filled) > 2 and all(b.line - a.line == 2 for a, b in pairwise(filled))
    return filled if double or max(map(_width, filled)) > 1 else body


def _table(above: list[Row], body: list[Row], key: int, spaced: bool) -> Table:
    width = max(map(_width, body))
    header = _header(above, width, spaced)
    if header and not spaced:  # the last columns may be empty
        width = max(width, _width(Row(0, header[-1])))
    cells = [[_cell(row, j) for row in body] for j in range(width)]
    named = max(map(len, header), default=width)
    if named == width - 1 and _has_row_names(header[-1], cells[0]):
        header = [["", *labels] for labels in header]
    elif named < width or spaced:
        usual = named if named < width else Counter(map(_width, body)).most_common(1)[0][0]
        for row in body:
            if _width(row) > usual or (spaced and 1 < _width(row) < usual and row is not body[-1]):
                raise ValueError(
                    f"Line {row.line} has {_width(row)} cells where {usual} are expected. Look for "
                    "a separator inside a number, or an empty cell between spaces."
                )
    header = [(labels + [""] * width)[:width] for labels in header]
    main = max(
        header,
        key=lambda labels: (sum(map(bool, labels[1:])), heading(labels[key]) is not None),
        default=[""] * width,
    )
    columns = []
    for j in range(width):
        labels = tuple(" ".join(row[j].split()) for row in header if row[j])
        name = " ".join(main[j].split()) or (labels[-1] if labels else "")
        columns.append(Column(name, labels, cells[j]))
    return Table(columns, [row.line for row in body])


def _header(above: list[Row], width: int, spaced: bool) -> list[list[str]]:
    """The rows of labels nearest above the data. A title fills only its first cell."""
    header: list[list[str]] = []
    parted = False
    for row in reversed(above):
        size = _width(row)
        if not size and header:
            parted = True
        if not size or _is_rule(row):
            continue
        if parted and (size != width or width < 3):
            break
        if row.comment or spaced:
            if not header and (size == width or (size == width - 1 > 0 and not row.comment)):
                header.append(row.cells[:size])
            if row.comment or header:
                break
        elif width == 1:
            return [row.cells]
        elif size > 1 or (not header and heading(row.cells[0])):
            header.append(row.cells)
        elif header and max(map(len, header)) > 1 and any(header[-1][1:]):
            break
    return [] if all(len(labels) == 1 for labels in header) and width > 2 else header[::-1]


def _has_row_names(labels: list[str], first: list[str]) -> bool:
    """Whether the first column has no label of its own, as in R's ``write.table``."""
    counts = first == list(map(str, range(1, len(first) + 1)))
    dates = kind(first[0]) == "date" and not heading(labels[0])
    return counts or dates or month_number(labels[0]) == 1  # as R prints a monthly series


def _by_unit(table: Table, key: int) -> list[Table]:
    """Part the years, quarters and months that some agencies list in one column."""
    column = table.columns[key]
    if not column.kinds["date"] and not all(map(str.isdecimal, column.cells)):
        return [table]
    rows: dict[str | None, list[int]] = {}
    for i, cell in enumerate(column.cells):
        rows.setdefault(found.unit if (found := spelling(cell)) else None, []).append(i)
    if len(rows) == 1:
        return [replace(table, unit=next(iter(rows)))]
    if None in rows or not column.kinds["date"]:
        return [table]
    return [replace(table.take(chosen), unit=unit) for unit, chosen in rows.items()]
