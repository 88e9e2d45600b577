"""Find the tables among the rows of a file, and their headers."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from tslit.reading.asides import Block, joined_pages, without_remarks, without_span, without_strays
from tslit.reading.headers import has_row_names, header_rows, main_labels
from tslit.reading.numbers import before_remark
from tslit.reading.report import Report, quote
from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.words import heading, plain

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

    def take(self, rows: list[int]) -> Table:
        """The table of these rows only."""
        columns = [replace(c, cells=[c.cells[i] for i in rows]) for c in self.columns]
        return Table(columns, [self.lines[i] for i in rows], self.unit)


def find_tables(rows: list[Row], spaced: bool, report: Report | None = None) -> list[Table]:
    """The tables, from the top down; ``spaced`` says that spaces separate the cells."""
    report = report or Report()
    rows = without_span(rows, report)
    filled = [row for row in rows if any(row.cells) and not row.comment]
    if (found := _key_column(filled)) is None:
        return []
    key, dated = found
    blocks: list[Block] = []
    between: list[Row] = []
    skipped: list[Row] = []
    for row in rows:
        if not _is_data(row, key, dated):
            between.append(row)
            continue
        if not blocks or (between and _starts_table(between, row, blocks[-1], key, dated)):
            blocks.append((between, []))
        elif between and not dated and row.width == blocks[-1][1][0].width == 1:
            # In a lone column, every line counts.
            titles = [r.cells for r in blocks[-1][0] if any(r.cells)]
            blocks[-1][1].extend(r for r in between if not r.comment and r.cells not in titles)
        else:
            skipped += [r for r in between if r.width and not r.comment and not r.is_rule]
        blocks[-1][1].append(row)
        between = []
    if skipped:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        report.notes.append(f"Text among the rows was skipped, on line {skipped[0].line}{more}.")
    # A date or a number in a title or a footer is no table.
    titles = [row.cells for row in blocks[0][0] if row.width] if blocks else []
    blocks = [
        (above, body)
        for k, (above, body) in enumerate(blocks)
        if len(body) > 1
        or _has_value(body[0], key)
        or (k and not dated and above[-1].cells in titles[-1:])  # a last page with one row
    ]
    blocks = joined_pages(blocks, key, report)
    longest = max((len(body) for _, body in blocks), default=0)
    width = max((row.width for _, body in blocks for row in body[:50]), default=0)
    tables = []
    for above, body in blocks:
        slight = len(body) < min(3, longest) and body[0].width < width
        if not slight and (len(body) > 1 or longest == 1 or width > 1):
            _check_edges(filled, body, key)
            body = _single_spaced(without_strays(body, report))
            tables.extend(_by_unit(_table(above, body, key, spaced, report), key))
    return tables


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
    cell = row.cell(key)
    if row.comment or not any(row.cells) or row.is_rule:
        return False
    if (what := kind(cell)) == "date":
        return True
    if dated:
        return what == "number" and spelling(cell) is not None
    if key and TOTAL.match(plain(row.cells[0])):
        return False
    if what == "missing" and not cell:  # the corner of a header is empty too
        return _has_value(row, key) and not _numbers_columns(row)
    if what == "text" and row.width == 1:  # a title such as "2024 sales" has no decimals
        return not (before_remark(cell) or "0").isdecimal()
    return what == "number" or (what == "missing" and cell not in ("x", "X"))


def _has_value(row: Row, key: int) -> bool:
    return any(kind(cell) == "number" for j, cell in enumerate(row.cells) if j != key)


def _starts_table(between: list[Row], below: Row, block: Block, key: int, dated: bool) -> bool:
    """Whether the rows between two rows of data end one table and start another."""
    above, body = block
    texts = [row for row in between if any(row.cells) and not row.comment]
    if not texts:
        return False
    if len(texts) == len(between) and all(any(t.cells == a.cells for a in above) for t in texts):
        return False  # the header again, as on each page of a report
    last = texts[-1]
    if last.width > 1 and not _has_value(last, key):
        return True
    if len(body) == 1 and not _has_value(body[0], key) and last.width > 1:
        return True
    if any(_has_value(row, key) for row in texts):
        if 2 * below.width < body[0].width:
            return True  # footnotes, of which one starts with a year
        raise _unreadable(next(row for row in texts if _has_value(row, key)), key)
    return not dated and body[-1].width == 1 and len(texts) < len(between)


def _check_edges(rows: list[Row], body: list[Row], key: int) -> None:
    """Refuse to take a first or last row with a slip in it for a header or a footer."""
    for row in rows:
        if row.line in (body[0].line - 1, body[-1].line + 1):
            cell = row.cell(key)
            digits = sum(map(str.isdigit, cell))
            if _has_value(row, key):
                alike = digits > 1 and abs(len(cell) - len(body[0].cell(key))) < 5
                slip = alike or not ("text" in map(kind, row.cells) or _numbers_columns(row))
            else:
                slip = body[0].width == 1 and cell[:1].isdigit() and 2 * digits >= len(cell)
            if slip and not TOTAL.match(plain(cell)):
                raise _unreadable(row, key)


def _numbers_columns(row: Row) -> bool:
    """Whether a row is the header that pandas gives to columns with no names."""
    return row.cells[1:] == list(map(str, range(len(row.cells) - 1)))


def _unreadable(row: Row, key: int) -> ValueError:
    return ValueError(
        f"Line {row.line} has {quote(row.cell(key))} where the other rows have a date or a "
        "number. Mend that line or delete it."
    )


def _single_spaced(body: list[Row]) -> list[Row]:
    """Empty rows stay in a lone column, as its missing values, unless it is double-spaced."""
    filled = [row for row in body if any(row.cells)]
    double = len(filled) > 2 and all(b.line - a.line == 2 for a, b in pairwise(filled))
    return filled if double or max(row.width for row in filled) > 1 else body


def _table(above: list[Row], body: list[Row], key: int, spaced: bool, report: Report) -> Table:
    widest = max(row.width for row in body)
    header = header_rows(above, widest, spaced)
    if spaced or header:
        body = without_remarks(body, 0 if spaced else max(map(len, header)), report)
    width = max(row.width for row in body)
    if width < widest:  # the remarks may have a label of their own
        header = header_rows(above, width, spaced) or header_rows(above, width + 1, spaced)
    if header and not spaced:  # the last columns may be empty
        width = max(width, Row(0, header[-1]).width)
    cells = [[row.cell(j) for row in body] for j in range(width)]
    named = max(map(len, header), default=width)
    if named == width - 1 and has_row_names(header[-1], cells[0]):
        header = [["", *labels] for labels in header]
    elif named < width or spaced:
        usual = named if named < width else Counter(row.width for row in body).most_common(1)[0][0]
        for row in body:
            if row.width > usual or (spaced and 1 < row.width < usual and row is not body[-1]):
                raise ValueError(
                    f"Line {row.line} has {row.width} cells where {usual} are expected. Look for "
                    "a separator inside a number, or an empty cell between spaces."
                )
    header = [(labels + [""] * width)[:width] for labels in header]
    main = main_labels(header, key) if header else [""] * width
    columns = []
    for j in range(width):
        labels = tuple(" ".join(row[j].split()) for row in header if row[j])
        name = " ".join(main[j].split()) or (labels[-1] if labels else "")
        columns.append(Column(name, labels, cells[j]))
    return Table(columns, [row.line for row in body])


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
