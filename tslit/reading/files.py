"""From a path to bytes, and from bytes to text."""

from __future__ import annotations

import codecs
import gzip
import io
import re
import zipfile
import zlib
from pathlib import Path

from tslit.reading.report import Report, listing

MAX_BYTES = 20_000_000
MAX_WORKBOOK_BYTES = 50_000_000  # unpacked; its XML is far wordier than a CSV file
MAX_LINES = 1_000_000
MAX_CELLS = 5_000_000

RESAVE = "Open it and save the table as .csv or .xlsx."
FOREIGN = {
    b"\xd0\xcf\x11\xe0": "an old Excel workbook (.xls), or one with a password",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"{\\rtf": "a rich-text document",
}
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
WEB_PAGE = re.compile(r"<(!doctype html|html|head|body|table|script|div|title|meta|h1)\b", re.I)


def load(path: Path) -> tuple[bytes, bool]:
    """The content of a file, unpacked if need be, and whether it is an Excel workbook."""
    if not path.exists():
        raise FileNotFoundError(
            f"There is no file {str(path)!r}. A relative path starts from {Path.cwd()}."
        )
    if not path.is_file():
        raise ValueError("This is a folder or a device; give the path of a file.")
    check_size(path.stat().st_size, MAX_BYTES, "bytes")
    content = path.read_bytes()
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        elif content.startswith(b"PK\x03\x04"):
            archive = zipfile.ZipFile(io.BytesIO(content))
            if "xl/workbook.xml" in archive.namelist():
                size = sum(member.file_size for member in archive.infolist())
                check_size(size, MAX_WORKBOOK_BYTES, "bytes when unpacked")
                return content, True
            content = archive.open(_only_text(archive)).read(MAX_BYTES + 1)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise ValueError(f"The file is damaged or locked ({error}); download it again.") from None
    check_size(len(content), MAX_BYTES, "bytes when unpacked")
    for start, what in FOREIGN.items():
        if content.startswith(start):
            raise ValueError(f"This is {what}. {RESAVE}")
    return content, False


def check_size(size: int, limit: int, unit: str) -> None:
    """Refuse a file that would be slow to read."""
    if size > limit:
        raise ValueError(
            f"The file is too large: it has more than {limit:,} {unit}. Save just the rows and "
            "columns that you need, or read it with pandas."
        )


def decode(content: bytes, encoding: str | None, report: Report) -> str:
    """The text of a file, with plain line ends; what is not a table is refused."""
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    encoding = encoding or marked or _unmarked_utf16(content)
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"encoding must name a code page, not {encoding!r}.") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"The text is not valid {encoding}; pass another encoding=.") from None
        # Digits and separators are the same in all code pages, so that only words are at stake.
        text = content.decode("cp1252", errors="replace")
        note = "The text was taken as Windows-1252; if its letters look wrong, pass encoding=."
        report.notes.append(note)
        report.hints.append(note)
    text = re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")
    start = text[:2000].lstrip()
    if not text.strip():
        raise ValueError("The file is empty; download or save it again.")
    if start.startswith("<") and WEB_PAGE.search(start):
        raise ValueError(
            "This is a web page (HTML), not data. The download probably failed: fetch the file "
            "again in a browser, or copy the table into a spreadsheet."
        )
    if re.match(r'<\?xml|\{\s*["}]|\[\s*[\[{]', start):
        kind = "XML" if start[0] == "<" else "JSON"
        raise ValueError(f"This is {kind}, not a table. Download the data as CSV or xlsx.")
    if re.search("[\x01-\x08]", start) or "\0\0" in start.rstrip("\0"):
        raise ValueError(f"This is not a text file. {RESAVE}")
    return text.replace("\0", " ")  # the padding of some fixed-width exports


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[0:2000:2], content[1:2000:2]
    for zeros, letters, name in [(odd, even, "utf-16-le"), (even, odd, "utf-16-be")]:
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return name
    return None


def _only_text(archive: zipfile.ZipFile) -> str:
    names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    texts = [name for name in names if name.lower().endswith((".csv", ".tsv", ".txt", ".dat"))]
    if not texts:
        raise ValueError(f"This is an archive, or a spreadsheet other than .xlsx. {RESAVE}")
    if len(texts) > 1:
        raise ValueError(f"This archive holds {listing(texts)}; unpack it and read one of them.")
    return texts[0]
