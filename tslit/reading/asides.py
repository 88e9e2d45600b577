"""What stands among the rows of a table and is not data: spans, page breaks and remarks."""

import re
from collections import Counter

from tslit.reading.numbers import SCALE
from tslit.reading.report import Report, quote
from tslit.reading.rows import Row
from tslit.reading.spellings import kind, spelling
from tslit.reading.words import plain

Block = tuple[list[Row], list[Row]]  # the rows above a table, and its own

YEAR = re.compile(r"(?<![\d.,])[12]\d{3}")
SPAN = re.compile(r"([12]\d{3})[-–,;\s]+([12]\d{3})")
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
    spans = sorted(span.groups()) == [min(years), max(years)] and len(below) > 1
    first = not any(row.width > 2 for row in rows if row.line == top.line - 1)
    if not spans and not (first and below[0].width > 12 and span[1] <= years[0] <= span[2]):
        return rows
    report.notes.append(f"Line {top.line}, {quote(span[0])}, was taken for the span of years.")
    return [row for row in rows if row is not top]


def joined_pages(blocks: list[Block], key: int, spaced: bool, report: Report) -> list[Block]:
    """Join each block to the one before if it carries on the same table."""
    joined: list[Block] = []
    breaks, news = [], []
    for between, body in blocks:
        if not joined or not _carries_on(joined[-1], between, body, key, spaced):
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
    words = (kind(cell) == "text" or not any(map(str.isalnum, cell)) for cell in cells)
    return all(words) and not cells[0][:1].isdigit() and not SCALE.match(cells[0])


def _text(row: Row) -> str:
    return " ".join(filter(None, row.cells))


def _words(row: Row) -> str:
    """A line without its figures, which change from page to page."""
    return plain(re.sub(r"\d", "", _text(row)))


def _carries_on(before: Block, between: list[Row], body: list[Row], key: int, spaced: bool) -> bool:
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
    # Split by spaces, a remark on a line of its own looks like a new header.
    remark = spaced and None not in units and all(row.width for row in between)
    if not header_again and not remark:
        return False
    # The cells that tell one row from another: the date, or all of its parts.
    for end in range(key + 1, max(width, key + 2)):
        stamps = {tuple(row.cells[:end]) for row in rows[-5000:] + rows[:5000]}
        if len(stamps) > 0.75 * min(len(rows), 10000):
            break
    return 2 * sum(tuple(row.cells[:end]) in stamps for row in body) < min(len(body), len(stamps))
