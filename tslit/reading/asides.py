"""What stands among the rows of a table and is not data: spans, page breaks and remarks."""

from __future__ import annotations

import re
from collections import Counter

from tslit.reading.numbers import SCALE, form
from tslit.reading.report import Report, quote
from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.words import heading, plain

Block = tuple[list[Row], list[Row]]  # the rows above a table, and its own

YEAR = re.compile(r"(?<![\d.,])[12]\d{3}")
SPAN = re.compile(r"([12]\d{3})[-–,;\s]+([12]\d{3})( +[^\W\d].*)?")
PAGE = re.compile(r"\b(page|seite|sida|side|pagina|cont(inued|d)?)\b")


def without_span(rows: list[Row], report: Report) -> list[Row]:
    """Drop a line above the data that holds just the first and the last year."""
    starts = (row for row in rows[:100] if not row.comment and YEAR.search(row.cell(0)))
    top = next((row for row in starts if kind(row.cells[0]) != "text"), None)
    if top is None or not (span := SPAN.fullmatch(_text(top))):
        return rows
    below = [row for row in rows if row.line > top.line and kind(row.cell(0)) in ("number", "date")]
    years = [year[0] for row in below if row.width > 1 and (year := YEAR.search(row.cells[0]))]
    if not years:
        return rows
    # Otherwise the line may be a year and its value.
    spans = sorted(span.group(1, 2)) == [min(years), max(years)] and len(below) > 1
    first = not any(row.width > 2 for row in rows if row.line == top.line - 1)
    if not spans and not (first and below[0].width > 12 and span[1] <= years[0] <= span[2]):
        return rows
    report.notes.append(f"Line {top.line}, {quote(span[0])}, was taken for the span of years.")
    return [row for row in rows if row is not top]


def joined_pages(blocks: list[Block], key: int, report: Report) -> list[Block]:
    """Join each block to the one before if it carries on the same table."""
    joined: list[Block] = []
    breaks, news = [], []
    for between, body in blocks:
        if not joined or not _carries_on(joined[-1], between, body, key):
            joined.append((between, list(body)))
            continue
        above, rows = joined[-1]
        rows.extend(body)
        breaks.append(body[0].line)
        seen = {"", *map(_words, above)}
        news += [r for r in between if _words(r) not in seen and not PAGE.search(_words(r))]
    if breaks:
        more = f" and {len(breaks) - 1} more" if len(breaks) > 1 else ""
        report.notes.append(f"The table carries on after a break, at line {breaks[0]}{more}.")
    if news := [row for row in news if not row.comment]:
        report.doubts.append(
            f"Line {news[0].line}, {quote(_text(news[0]))}, was skipped, and the rows above and "
            "below it were read as one series."
        )
    return joined


def without_strays(body: list[Row], report: Report) -> list[Row]:
    """Drop a number alone among rows that start with a year: a page number, or the missing mark."""
    rows = [row for row in body if YEAR.fullmatch(row.cell(0))]
    strays = [row for row in body if not YEAR.fullmatch(row.cell(0))]
    alone = (row.width == 1 and form(row.cells[0]) and not spelling(row.cells[0]) for row in strays)
    if not (rows and strays and rows[0].width > 1 and all(alone)):
        return body
    report.notes.append(f"Line {strays[0].line} holds only {strays[0].cells[0]}, and was skipped.")
    return rows


def without_remarks(body: list[Row], labelled: int, report: Report) -> list[Row]:
    """Cut off words after the last column, which is the ``labelled``-th if that is not 0."""
    widths = Counter(row.width for row in body)
    for width in [labelled] if labelled else sorted(set(widths) - {0, max(widths)}):
        longer = [row for row in body if row.width > width]
        # Where most rows go on, a number among the words may be the value.
        end = None if 2 * len(longer) > len(body) else width + 1
        if longer and all(_is_remark(row.cells[width:end]) for row in longer):
            first = Row(longer[0].line, longer[0].cells[width:])
            more = f", as were {len(longer) - 1} more" if len(longer) > 1 else ""
            report.notes.append(
                f"The remark {quote(_text(first))} on line {first.line} was left out{more}."
            )
            return [row._replace(cells=row.cells[:width]) for row in body]
    return body


def _is_remark(cells: list[str]) -> bool:
    """Whether cells are words or signs, and not the rest of a number: 1,234 boxes or 2 million."""
    words = (kind(c) == "text" or c[:1] == "(" or not any(map(str.isalnum, c)) for c in cells)
    return all(words) and not re.match(r"[\d.]+( |$)", cells[0]) and not SCALE.match(cells[0])


def _text(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _words(row: Row) -> str:
    """A line without its figures, which change from page to page."""
    return plain(re.sub(r"\d", "", _text(row)))


def _carries_on(before: Block, between: list[Row], body: list[Row], key: int) -> bool:
    """Whether ``body`` has the columns of the block before it, and other dates."""
    above, rows = before
    width = Counter(row.width for row in rows[:50] + body[:50]).most_common(1)[0][0]
    units = {found and found.unit for found in (spelling(b[0].cell(key)) for b in (rows, body))}
    if len(units) > 1 or not all(width in (row.width for row in b[:50]) for b in (rows, body)):
        return False
    known = {plain(_text(row)) for row in above}
    labels = [row for row in between if row.width >= width - 1 and _words(row) and not row.comment]
    labels = [row for row in labels if row.width > 1 or width == 1]
    header_again = labels and plain(_text(labels[-1])) in known
    # A remark on a line of its own may be split into cells, but it has no label for the dates.
    dated = {row.cell(key) for row in above}
    remark = None not in units and all(
        row.width and row.cell(key) not in dated and not heading(row.cell(key)) for row in between
    )
    if not header_again and not remark:
        return False
    # The cells that tell one row from another: the date, or all of its parts.
    for end in range(key + 1, max(width, key + 2)):
        stamps = {tuple(row.cells[:end]) for row in rows[-5000:] + rows[:5000]}
        if len(stamps) > 0.75 * min(len(rows), 10000):
            break
    return 2 * sum(tuple(row.cells[:end]) in stamps for row in body) < min(len(body), len(stamps))
