"""Find the header among the rows above a table."""

from __future__ import annotations

from tslit.reading.rows import Row
from tslit.reading.spellings import kind
from tslit.reading.words import heading, month_number


def header_rows(above: list[Row], width: int, spaced: bool) -> list[list[str]]:
    """The rows of labels nearest above the data. A title fills only its first cell."""
    header: list[list[str]] = []
    parted = commented = False
    facts = False  # whether the rows list facts about each column, of which some may be blank
    for row in reversed(above):
        size = row.width
        if not size and header:
            parted = True
        if not size or row.is_rule:
            continue
        if parted and (size != width or width < 3):
            break
        if row.comment:  # the labels may have a row of units below them
            if size != width or (header and (width < 4 or len(header) > 1 or not commented)):
                break
            header.append(row.cells[:size])
            commented = True
        elif commented:
            break
        elif spaced:
            if size == width or size == width - 1 > 0:
                return [row.cells[:size]]
        elif width == 1:
            return [row.cells]
        elif size > 1 or (not header and heading(row.cells[0])):
            header.append(row.cells)
            facts = facts or "date" in map(kind, row.cells[1:])
            if heading(row.cells[0]) and " " not in row.cells[0]:
                facts = False
        elif not header:
            facts = len(row.cells) > 1
        elif not facts and max(map(len, header)) > 1 and any(header[-1][1:]):
            break
    return [] if all(len(labels) == 1 for labels in header) and width > 2 else header[::-1]


def main_labels(header: list[list[str]], key: int) -> list[str]:
    """The row of a header that names the columns. A row of dates says when they were released."""

    def merit(labels: list[str]) -> tuple[int, bool]:
        named = sum(bool(label) and kind(label) != "date" for label in labels[1:])
        return named, bool(heading(labels[key])) and (
            labels is header[-1] or " " not in labels[key]
        )

    return max(header, key=merit)


def has_row_names(labels: list[str], first: list[str]) -> bool:
    """Whether the first column has no label of its own, as in R's ``write.table``."""
    counts = first == list(map(str, range(1, len(first) + 1)))
    dates = kind(first[0]) == "date" and not heading(labels[0])
    return counts or dates or month_number(labels[0]) == 1  # as R prints a monthly series
