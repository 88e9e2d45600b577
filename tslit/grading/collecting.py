"""Take in returned notebooks, under whatever names a learning platform has given them."""

import re
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tslit.grading.folder import Course
from tslit.grading.returned import MAX_BYTES, cell_name, parse, read
from tslit.grading.roster import Student
from tslit.publish.errors import BookError
from tslit.publish.files import digest, write

_NOTEBOOK = re.compile(r"\.(ipynb(\.txt)?|json)$", re.I)  # browsers add .json or .txt
_WRITTEN = ("autograded", "handouts", "release", "replaced", "solutions", "source", "submitted")


@dataclass(frozen=True)
class File:
    path: str
    time: Any
    content: bytes


def collect(course: Course, name: str, source: Path, student: str | None = None) -> list[str]:
    """Put each notebook in ``submitted``, and return what the lecturer should be told."""
    if not source.exists():
        raise BookError(f"There is no folder or file {source}.")
    if student and (source.is_dir() or zipfile.is_zipfile(source)):
        raise BookError("--student goes with a single notebook, not a folder or an archive.")
    if not student:
        _check_source(course, source)
    release = read(course.notebook("release", name))
    answers = {cell_name(cell) for cell in release.cells if cell.metadata.nbgrader.solution}
    notes: list[str] = []
    found: dict[str, list[tuple[bool, File]]] = {}
    others = []
    for file in _files(source):
        if not _NOTEBOOK.search(file.path):
            others.append(file.path)
            continue
        try:
            notebook = parse(file.content)
            stamp, readable = notebook.metadata.tslit, True
            belongs = stamp.assignment in ("", name) and answers & set(
                map(cell_name, notebook.cells)
            )
            if not belongs and not student:
                notes.append(f"{file.path} is left out: it is not a handout of {name}.")
                continue
        except ValueError as error:
            notes.append(f"{file.path} cannot be read: {error}.")
            stamp, readable = {}, False
        id = course.student(student).id if student else _sender(course, name, file.path, stamp)
        if id is None:
            notes.append(
                f"{file.path} is left out: say whose it is, by collecting it --student ID."
            )
            continue
        if stamp.get("student") not in (None, "", id):
            notes.append(f"{id}: {file.path} was made from the handout of {stamp['student']!r}.")
        found.setdefault(id, []).append((readable, file))

    taken = 0
    for id, files in found.items():
        readable, file = max(files, key=lambda f: (f[0], f[1].time, _natural(f[1].path)))
        if len({each.content for _, each in files}) > 1:
            notes.append(f"{id}: of {len(files)} files, the one taken is {file.path}.")
        stored, note = _store(course, name, id, file, readable, bool(student))
        taken += stored
        notes += [f"{id}: {note}"] * bool(note)
    missing = [id for id in course.students if not course.notebook("submitted", name, id).exists()]
    for path in others:
        if (id := _sender(course, name, path, {})) in missing:
            notes.append(f"{id}: {path} is left out: it is not a notebook.")
        elif source.is_file() and path == source.name:
            notes.append(f"{path} is left out: the name of a notebook ends in .ipynb.")
    notes += [f"Nothing from: {', '.join(missing)}."] * bool(missing)
    return [f"New or changed notebooks: {taken}.", *notes]


def _check_source(course: Course, source: Path) -> None:
    """Blank handouts or model solutions would pass for resubmissions, and displace real work."""
    path = source.resolve()
    if course.root.is_relative_to(path) or any(
        path.is_relative_to(course.root / folder) for folder in _WRITTEN
    ):
        raise BookError(
            f"{source} has the course's own notebooks. Collect from your platform's export, or "
            "from a folder that holds only what the students returned."
        )


def _store(
    course: Course, name: str, id: str, file: File, readable: bool, insist: bool
) -> tuple[bool, str]:
    """A notebook that is replaced is kept, and does not come back with an older export."""
    path, archive = course.notebook("submitted", name, id), course.root / "replaced" / id / name
    before = path.read_bytes() if path.exists() else None
    if before == file.content:
        return False, ""
    if before is not None:
        if not readable:
            return False, "the earlier notebook stays."
        if (archive / f"{digest(file.content)}.ipynb").exists() and not insist:
            return False, f"{file.path} was replaced before, so the later notebook stays."
        write(archive / f"{digest(before)}.ipynb", before)
    write(path, file.content)
    return True, "resubmitted; the earlier notebook is in replaced/." * (before is not None)


def _files(source: Path) -> Iterator[File]:
    if source.is_dir():
        for path in sorted(source.rglob("*")):
            name = path.relative_to(source).as_posix()
            if path.is_file() and not path.is_symlink() and not _is_hidden(name):
                yield _file(path, name)
    elif zipfile.is_zipfile(source):
        try:
            with zipfile.ZipFile(source) as archive:
                for member in archive.infolist():
                    if not member.is_dir() and not _is_hidden(member.filename):
                        with archive.open(member) as stream:
                            yield File(
                                member.filename,
                                member.date_time,
                                stream.read(_limit(member.filename)),
                            )
        except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
            raise BookError(f"{source} cannot be unpacked ({error}); download it again.") from None
    else:
        yield _file(source, source.name)


def _file(path: Path, name: str) -> File:
    with path.open("rb") as stream:
        return File(name, int(path.stat().st_mtime), stream.read(_limit(name)))


def _is_hidden(path: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in path.split("/"))


def _limit(path: str) -> int:
    """How many bytes to read: enough to see that a notebook is too large, and none of the rest."""
    return MAX_BYTES + 1 if _NOTEBOOK.search(path) else 0


def _sender(course: Course, name: str, path: str, stamp: dict[str, str]) -> str | None:
    """Platforms put the sender first in a path, and that counts for more than what is inside."""
    owner = stamp.get("student") if stamp.get("student") in course.students else None
    rest = re.sub(re.escape(f"{name}-{owner}" if owner else name), "/", path, flags=re.I)
    places = {id: place for id, s in course.students.items() if (place := _place(s, rest))}
    first = [id for id, place in places.items() if place == min(places.values())]
    if owner not in first:
        first = [id for id in first if id.casefold() in rest.casefold()] or first
    if len(first) == 1:
        return first[0]
    return owner if owner in first or not first else None


def _place(student: Student, path: str) -> tuple[int, int] | None:
    """Where the student's id or full name first stands among the words, the longest first."""
    words, id = _words(path), _words(student.id)
    if student.id.isdigit() and len(student.id) < 5 and student.id not in re.split(r"[/.]", path):
        id = []  # it could be part of a date, or the platform's own number
    first, last = "".join(_words(student.first)), "".join(_words(student.last))
    names = {first + last, last + first} if first and last else set()
    for i in range(len(words)):
        for j in range(min(i + 10, len(words)), i, -1):
            if words[i:j] == id or "".join(words[i:j]) in names:
                return i, -j
    return None


def _words(text: str) -> list[str]:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def _natural(path: str) -> str:
    """An order in which work, work-2 and work-10 follow each other."""
    return re.sub(r"\d+", lambda match: match[0].zfill(20), path.rpartition(".")[0])
