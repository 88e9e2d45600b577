"""CSV files as spreadsheets and learning platforms save them, and as they can safely open them."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tslit.publish.errors import BookError


@dataclass(frozen=True)
class Row:
    """``doubtful`` marks a row with a quote that is open, or that takes in the lines below."""

    line: int
    cells: list[str]
    doubtful: bool


def read_sheet(path: Path, is_header: Callable[[list[str]], bool]) -> list[Row]:
    """The header and the rows that are not empty, split by the separator that finds most columns.

    If no header is found, that is an error only of the quotes, and otherwise there are no rows.
    """
    text = read_text(path)
    try:
        tables = [list(_rows(text, separator)) for separator in ",;\t"]
    except csv.Error as error:
        raise BookError(f"{path} cannot be read as CSV: {error}. Is a quote left open?") from None
    found = []
    for rows in tables:
        headers = [i for i, row in enumerate(rows[:20]) if is_header(row.cells)]
        found += [rows[header:] for header in headers[:1]]
    rows = max(found, key=lambda rows: len(rows[0].cells), default=[])
    for row in rows or tables[0][:1]:
        if row.doubtful:
            raise BookError(f'{path}, line {row.line}: a quote (") opens here and is not closed.')
    return rows


def read_text(path: Path) -> str:
    if not path.is_file():
        raise BookError(f"There is no file {path} to read the roster from.")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BookError(f"{path} is a workbook; save it as CSV.")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:  # Excel's encoding depends on the country, which the headings show
        central = content.decode("cp1250", "replace")
        is_central = re.search("nazwisko|příjmení", central[:500], re.I)
        return central if is_central else content.decode("cp1252", "replace")


def _rows(text: str, separator: str) -> Iterator[Row]:
    lines = io.StringIO(text, newline="").readlines()
    reader, start = csv.reader(lines, delimiter=separator), 0
    for cells in reader:
        own = lines[start : reader.line_num]
        try:
            list(csv.reader(own, delimiter=separator, strict=True))
            # Two stray quotes pair up, and then a whole row or more stands in one cell.
            # In a comment, a space would follow each comma.
            counts = [len(re.findall(f"{separator}(?! )", line)) for line in own]
            doubtful = len(own) > 1 and min(counts[0], max(counts[1:])) >= len(cells) - 1 > 0
        except csv.Error:
            doubtful = len(own) > 1 or own[0].count('"') % 2 == 1
        if any(cleaned := list(map(_cleaned, cells))):
            yield Row(start + 1, cleaned, doubtful)
        start = reader.line_num


def _cleaned(text: str) -> str:
    text = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    return re.sub(r"""^="(.*)"$|^'(\d+)$""", r"\1\2", " ".join(text.split()))  # kept as text


def sheet(rows: Iterable[Iterable[Any]], encoding: str = "utf-8-sig", **dialect: Any) -> bytes:
    """By default with a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text, **dialect).writerows([map(field, row) for row in rows])
    return text.getvalue().encode(encoding)


def field(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula, and some split at semicolons."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-](?!$))", r"\1'", value)
