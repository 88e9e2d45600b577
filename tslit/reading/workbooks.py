"""From an Excel workbook to rows of cells."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from typing import Any

from tslit.reading.files import MAX_CELLS, check_size
from tslit.reading.numbers import Stored
from tslit.reading.report import Report
from tslit.reading.rows import Row

UNCALCULATED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>')


def read_sheets(content: bytes, report: Report) -> dict[str, list[Row]]:
    """The rows of every sheet, by its name."""
    import openpyxl  # slow to import, and seldom needed

    sheets: dict[str, list[Row]] = {}
    count = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and charts
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store wrong ones
                rows = sheets[sheet.title] = []
                for line, cells in enumerate(sheet.iter_rows(values_only=True), 1):
                    if (count := count + len(cells) + 1) > MAX_CELLS:
                        break
                    rows.append(Row(line, [_as_text(cell) for cell in cells]))
        archive = zipfile.ZipFile(io.BytesIO(content))
        parts = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        uncalculated = any(UNCALCULATED.search(archive.read(name)) for name in parts)
    except Exception as error:  # a damaged workbook fails in many ways
        raise ValueError(f"The workbook is damaged ({error}); save it again.") from None
    check_size(count, MAX_CELLS, "cells")
    if uncalculated:
        doubt = "Some formulas have no stored result and count as empty; save the file from Excel."
        report.doubts.append(doubt)
        report.hints.append(doubt)
    return sheets


def _as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Stored(repr(cell).removesuffix(".0"))
    return "" if cell is None else str(cell).strip()
