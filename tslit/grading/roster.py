"""Read a class list as spreadsheets and learning platforms save it."""

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from tslit.publish.errors import BookError

# Headings, without case, spaces or punctuation, from the most telling to the least.
ID = (
    "studentid", "studentnumber", "studentno", "sisloginid", "sisuserid", "id", "idnumber",
    "matriculationnumber", "username", "userid", "login", "email", "emailaddress",
)  # fmt: skip
FIRST = ("firstname", "givenname", "forename", "first")
LAST = ("lastname", "surname", "familyname", "last")
FULL = ("name", "fullname", "studentname", "student")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # not file names on Windows


@dataclass(frozen=True)
class Student:
    id: str
    first: str = ""
    last: str = ""

    @property
    def name(self) -> str:
        return f"{self.first} {self.last}".strip()


def check_id(text: str) -> str:
    """An id becomes the name of a folder, so it must be a harmless one on every system."""
    if re.fullmatch(r"\d[.,]\d+E\+\d+", text, re.I):
        raise ValueError(f"a spreadsheet has rounded the id to {text}; format the column as text.")
    if not re.fullmatch(r"[^\W_]([\w.@-]{0,78}[^\W_])?", text) or _DEVICE.fullmatch(text):
        raise ValueError(
            f"{text!r} cannot be an id. Use up to 80 letters and digits, with . _ - or @ between."
        )
    return text


def read_roster(path: Path, id_column: str | None = None) -> tuple[list[Student], str]:
    """The students, and the heading of the column that gave their ids."""
    wanted = (_plain(id_column),) if id_column else ID
    rows, header = _table(path, wanted)
    headings = [_plain(heading) for heading in rows[header]]
    columns = [
        next((headings.index(name) for name in names if name in headings), None)
        for names in (wanted, FIRST, LAST, FULL)
    ]
    students: dict[str, Student] = {}
    for number, row in enumerate(rows[header + 1 :], header + 2):
        id, first, last, full = (_field(row, column) for column in columns)
        if not "".join(row).strip() or (not id and full == "Points Possible"):  # as Canvas adds
            continue
        if not last and full:
            last, comma, first = full.partition(",")
            if not comma:
                first, _, last = full.rpartition(" ")
        try:
            if not id:
                raise ValueError("there is no id. Fill it in, or choose another --id-column.")
            student = Student(check_id(id), first.strip(), last.strip())
            if students.setdefault(id.casefold(), student) != student:
                raise ValueError(f"the id {id} belongs to an earlier row too.")
        except ValueError as error:
            raise BookError(f"{path}, row {number}: {error}") from None
    if not students:
        raise BookError(f"{path} lists no students.")
    return list(students.values()), _field(rows[header], columns[0])


def _table(path: Path, wanted: tuple[str, ...]) -> tuple[list[list[str]], int]:
    """The rows, split by the separator that finds most columns, and which row is the header."""
    text, found = _text(path), []
    for separator in ",;\t":
        try:
            rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))
        except csv.Error as error:
            raise BookError(f"{path} cannot be read as CSV: {error}.") from None
        headers = [i for i, row in enumerate(rows[:20]) if set(map(_plain, row)) & set(wanted)]
        found += [(rows, header) for header in headers[:1]]
    if not found:
        first = text.strip().partition("\n")[0].strip()[:100]
        raise BookError(
            f"{path} starts with {first!r} and has no column called {wanted[0]!r} or the like. "
            "Add a header row such as id,name, or give the ids' heading with --id-column."
        )
    return max(found, key=lambda table: len(table[0][table[1]]))


def _text(path: Path) -> str:
    if not path.is_file():
        raise BookError(f"There is no file {path} to read the roster from.")
    content = path.read_bytes()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise BookError(f"{path} is a workbook; save it as CSV.")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", "replace")


def _field(row: list[str], column: int | None) -> str:
    text = row[column] if column is not None and column < len(row) else ""
    text = "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))
    return re.sub(r"""^="(\w*)"$|^'(\d+)$""", r"\1\2", " ".join(text.split()))  # kept as text


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())
