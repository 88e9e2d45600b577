"""Read a class list as spreadsheets and learning platforms save it."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from tslit.grading import headings
from tslit.grading.headings import IDS, squeezed
from tslit.grading.sheets import read_sheet, read_text
from tslit.publish.errors import BookError

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # not file names on Windows
_LATE = re.compile(r"\b(late|zu spät|en retard)\b")
_ROUNDED = re.compile(r"\d[.,]\d+E\+\d+", re.I)


@dataclass(frozen=True)
class Student:
    """``id`` names the student's files. ``ids`` has all they are known by, under their kinds."""

    id: str
    first: str = ""
    last: str = ""
    ids: dict[str, str] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return f"{self.first} {self.last}".strip()

    @property
    def known_as(self) -> set[str]:
        return {id.casefold() for id in (self.id, *self.ids.values())}

    @property
    def spellings(self) -> set[str]:
        """The name in both orders, as letters alone."""
        return {squeezed(self.first + self.last), squeezed(self.last + self.first)} - {""}


@dataclass(frozen=True)
class Layout:
    """``column`` gave the ids. ``identifiers`` has those of a Moodle worksheet, by student.

    ``maxima`` has the marks that the platform expects, by heading or by participant's number.
    ``late`` has what a worksheet says of those participants who were late.
    """

    column: str
    platform: str
    header: list[str]
    identifiers: dict[str, str]
    left_out: list[str]
    maxima: dict[str, float]
    late: dict[str, str]


def check_id(text: str) -> str:
    """An id becomes the name of a folder, so it must be a harmless one on every system."""
    if _ROUNDED.fullmatch(text):
        raise ValueError(f"a spreadsheet has rounded the id to {text}; format the column as text.")
    if not re.fullmatch(r"[^\W_]([\w.@+'-]{0,78}[^\W_])?", text) or _DEVICE.fullmatch(text):
        raise ValueError(
            f"{text!r} cannot be an id. Use up to 80 letters and digits, with . _ - + ' or @ "
            "between, or choose another --id-column."
        )
    return text


def read_roster(path: Path, id_column: str | None = None) -> tuple[list[Student], str]:
    """The students, and the heading of the column that gave their ids."""
    students, layout = read_with_layout(path, id_column)
    return students, layout.column


def read_with_layout(path: Path, id_column: str | None) -> tuple[list[Student], Layout]:
    header, rows = _table(path, id_column)
    platform, found = headings.platform(header, list(rows.values())), headings.columns(header)
    worksheet = all(headings.participant(row[0]) for row in rows.values())
    if worksheet:  # in some languages its first column has the heading of an id
        found = {kind: i for kind, i in found.items() if i != 0}
    kinds = {kind: i for kind, i in found.items() if kind in IDS}
    if id_column:
        chosen = list(map(squeezed, header)).index(squeezed(id_column))
        kinds = ({} if chosen in kinds.values() else {"chosen": chosen}) | kinds
    people = {line: _person(row, found, kinds, platform) for line, row in rows.items()}
    real = {line: person for line, person in people.items() if not _is_nobody(person, platform)}
    if not real:
        raise BookError(f"{path} lists no students.")

    # The best column that tells everyone apart, or else for each student the best that is filled.
    count = len({(p.name, *p.ids.values()) for p in real.values()})
    usable = {k: set(filter(_is_usable, (p.ids.get(k, "") for p in real.values()))) for k in kinds}
    full = [kind for kind in kinds if len(usable[kind]) == count]
    order = [kind for kind in kinds if kinds[kind] == chosen] if id_column else [*full, *kinds]
    students: dict[str, Student] = {}
    identifiers: dict[str, str] = {}
    for line, person in real.items():
        id = next((person.ids[kind] for kind in order if kind in person.ids), "")
        try:
            if worksheet and not id:
                id = _participants_id(person, rows[line][0])
            if not id:
                raise ValueError("there is no id. Fill it in, or choose another --id-column.")
            student = replace(person, id=check_id(id))
            if students.setdefault(id.casefold(), student) != student:
                raise ValueError(f"the id {id} belongs to an earlier row too.")
        except ValueError as error:
            raise BookError(f"{path}, row {line}: {error}") from None
        identifiers |= {id: rows[line][0]} if worksheet else {}
    late = {
        headings.participant(row[0]): status
        for row in rows.values()
        if worksheet and "status" in found and _LATE.search(status := row[found["status"]])
    }
    left_out = [p.name for line, p in people.items() if line not in real and p.ids]
    column = header[kinds[order[0]] if order else 0]
    layout = Layout(
        column, platform, header, identifiers, left_out, _maxima(header, rows, found), late
    )
    return _without_shared_ids(list(students.values())), layout


def recognise(known: list[Student], students: list[Student]) -> dict[str, Student]:
    """The entry that the course has already, for each student who has one."""
    free = {old.id.casefold(): old for old in known}
    own = {s.id: free.pop(s.id.casefold()) for s in students if s.id.casefold() in free}
    for student in (student for student in students if student.id not in own):
        found = [old for old in free.values() if _same_person(old, student)]
        if len(found) > 1:
            raise BookError(
                f"{student.name or student.id} could be {' or '.join(old.id for old in found)}. "
                "Use a roster whose ids tell them apart."
            )
        if found:
            own[student.id] = free.pop(found[0].id.casefold())
    return own


def _same_person(old: Student, new: Student) -> bool:
    """For two entries whose own ids differ, as when one roster has addresses and one numbers."""
    shared, same_name = old.known_as & new.known_as, bool(old.spellings & new.spellings)
    if not new.ids:  # a worksheet with names alone
        return same_name
    agreed = {k: old.ids[k].casefold() == new.ids[k].casefold() for k in old.ids.keys() & new.ids}
    # Numbers of different kinds may be equal by chance, and a plain "id" may be of any kind.
    agreed.pop("id", None)
    telling = bool(agreed) or not all(map(str.isdigit, shared)) or not (old.name and new.name)
    return bool(shared) and (same_name or (telling and all(agreed.values())))


def _table(path: Path, id_column: str | None) -> tuple[list[str], dict[int, list[str]]]:
    """The header, and each row by its line."""

    def is_header(cells: list[str]) -> bool:
        if id_column:
            return squeezed(id_column) in map(squeezed, cells)
        return bool({*IDS, "identifier"} & set(headings.columns(cells)))

    if not (rows := read_sheet(path, is_header)):
        first = read_text(path).strip().partition("\n")[0].strip()[:100]
        raise BookError(
            f"{path} starts with {first!r} and has no column called {id_column or 'id'!r} or the "
            "like. Add a header row such as id,name, or give the ids' heading with --id-column."
        )
    header = rows[0].cells
    return header, {row.line: row.cells + [""] * (len(header) - len(row.cells)) for row in rows[1:]}


def _maxima(
    header: list[str], rows: dict[int, list[str]], found: dict[str, int]
) -> dict[str, float]:
    texts = {h: m[1] for h in header if (m := re.search(r"(?:Pts|MaxPoints): ?([\d.]+)", h))}
    for row in rows.values():
        if row[0] == "Points Possible":
            texts |= dict(zip(header, row, strict=False))
        elif "maximum" in found and (number := headings.participant(row[0])):
            texts[number] = row[found["maximum"]]
    numbers = {key: text for key, text in texts.items() if re.fullmatch(r"\d+([.,]\d+)?", text)}
    return {key: float(text.replace(",", ".")) for key, text in numbers.items()}


def _person(row: list[str], found: dict[str, int], kinds: dict[str, int], platform: str) -> Student:
    first, last, full = (row[found[k]] if k in found else "" for k in ("first", "last", "full"))
    if "last" in found and "first" not in found and not _holds(full, last):
        first = full
    elif "first" in found and "last" not in found and not _holds(full, first):
        last = full
    elif full and not (first and last):
        last, comma, first = full.partition(",")
        if not comma:
            first, _, last = full.rpartition(" ")
    ids = {kind: row[i] for kind, i in kinds.items()}
    if platform == "brightspace":
        ids = {kind: id.removeprefix("#") for kind, id in ids.items()}
    if platform == "canvas" and ids["id"]:
        ids["canvas"] = ids["id"]
    return Student("", first.strip(), last.strip(), {k: id for k, id in ids.items() if id})


def _holds(full: str, part: str) -> bool:
    return set(part.split()) < set(full.replace(",", " ").split())


def _is_usable(id: str) -> bool:
    with suppress(ValueError):
        return bool(check_id(id))
    return False


def _is_nobody(person: Student, platform: str) -> bool:
    """The rows that a platform adds, and the accounts that show a teacher a student's view."""
    if not person.ids:
        return person.name == "Points Possible" or (platform == "canvas" and not person.name)
    if platform == "canvas" and "sis" not in person.ids:
        hashed = re.fullmatch(r"[0-9a-f]{40}", person.ids.get("login", ""))
        return bool(hashed) or person.name == "Test Student"
    return person.ids.get("username", "").lower().endswith("_previewuser")


def _participants_id(person: Student, identifier: str) -> str:
    if not person.name:
        raise ValueError(
            "this worksheet names nobody, as marking is blind. Use the export of Moodle's grade "
            "book, or download the worksheet after the identities are revealed."
        )
    return f"participant-{headings.participant(identifier)}"


def _without_shared_ids(students: list[Student]) -> list[Student]:
    """A placeholder that stands for several, or a number that was rounded, identifies nobody."""
    uses = Counter((kind, id.casefold()) for s in students for kind, id in s.ids.items())
    for student in students:
        for kind, id in list(student.ids.items()):
            if uses[kind, id.casefold()] > 1 or _ROUNDED.fullmatch(id):
                del student.ids[kind]
    return students
