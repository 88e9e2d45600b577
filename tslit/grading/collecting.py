"""Take in returned notebooks, under whatever names a learning platform has given them.

A file ends as a student's submission, among their other files, or among the unplaced ones.
"""

import re
import tempfile
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import Any

from tslit.grading import claims
from tslit.grading.attempts import Arrival, examine, store, withdraw
from tslit.grading.folder import Course
from tslit.grading.receipts import unplaced
from tslit.grading.releases import outline
from tslit.grading.senders import labels
from tslit.grading.unpacking import File, Unpacker
from tslit.publish.errors import BookError

_WRITTEN = (
    "autograded", "handouts", "received", "release", "replaced", "solutions", "source", "submitted"
)  # fmt: skip


def collect(
    course: Course, name: str, source: Path, student: str | None = None, by_handout: bool = False
) -> list[str]:
    """Put each notebook in ``submitted``, and return what the lecturer should be told.

    The files that are waiting for a sender are tried again each time.
    """
    _check_source(course, source, student)
    told = course.student(student).id if student else ""
    waiting = course.root / "unplaced" / name
    handout = outline(course, name, "release")
    with tempfile.TemporaryDirectory() as scratch:
        unpacker = Unpacker(Path(scratch))
        files = [file for file in unpacker.files(source, _platforms_part(source)) if _matters(file)]
        arrivals = [examine(file, name, handout, told) for file in files]
        earlier = [*unpacker.files(waiting)] if waiting.is_dir() else []
        fresh = {_key(file): file for file in earlier}
        for file in files:
            fresh.pop(_key(file), None)
        arrivals += [examine(file, name, handout) for file in fresh.values()]
        arrivals = claims.place(course, name, arrivals, by_handout)

        taken, notes, sent = 0, [], defaultdict(list)
        for arrival in arrivals:
            sent[arrival.placing.id].append(arrival)
        held = _hold(sent.pop("", []), waiting, set(map(_key, earlier)))
        for id, wrong in claims.misfiled(course, name, arrivals).items():
            notes += [f"{id}: {note}" for note in withdraw(course, name, id, wrong)]
        for id, theirs in sent.items():
            stored, said = store(course, name, id, theirs)
            taken += stored
            notes += [f"{id}: {note}" for note in said]
        notes += held
        placed = {_key(arrival.file) for theirs in sent.values() for arrival in theirs}
        _clear(waiting, [file.copy for file in earlier if _key(file) in placed])
    if count := len(unplaced(course, name)):
        notes.append(
            f"Files with no known sender: {count}, kept in unplaced/{name}. For each, run tslit "
            f"course collect {name} FILE --student ID, or delete it. Or enrol a roster with the "
            "ids that their names hold, and collect again. If marking is blind, --by-handout "
            "gives a notebook to the owner of its handout."
        )
    missing = [id for id in course.students if not course.notebook("submitted", name, id).exists()]
    notes += [f"Nothing from: {', '.join(missing)}."] * bool(missing)
    return [f"New or changed notebooks: {taken}.", *notes]


def _check_source(course: Course, source: Path, student: str | None) -> None:
    """Blank handouts or model solutions would pass for resubmissions, and displace real work."""
    if not source.exists():
        raise BookError(f"There is no folder or file {source}.")
    if student and source.is_dir():
        raise BookError("--student goes with a single notebook or zip file, not a folder.")
    path = source.resolve()
    own = any(path.is_relative_to(course.root / folder) for folder in _WRITTEN)
    if not student and (own or course.root.is_relative_to(path)):
        raise BookError(
            f"{source} has the course's own notebooks. Collect from your platform's export, or "
            "from a folder that holds only what the students returned."
        )


def _platforms_part(source: Path) -> str:
    """If the source is one student's part of a download, the names that say whose it is."""
    path = source.resolve()
    folders = (path if path.is_dir() else path.parent).parts[-2:]
    own = [path.stem] * (path.is_file() and path.suffix.lower() == ".zip")
    for i, folder in enumerate(folders):
        if any(label.platform not in ("canvas", "blackboard") for label in labels(folder)):
            return "".join(f"{part}/" for part in [*folders[i:], *own])
    return f"{path.stem}/" if own and labels(path.name) else ""


def _matters(file: File) -> bool:
    """Brightspace adds an index to its download, and a hub two files to each submission."""
    platforms = [label.platform for label in labels(file.path)]
    name = file.path.rpartition("/")[2]
    if platforms[:1] == ["jupyterhub"]:
        return name not in ("timestamp.txt", "submission_secret.txt")
    return bool(platforms) or name != "index.html"


def _key(file: File) -> Any:
    """The same for a file and for the copy of it that is waiting."""
    readings = labels(file.path)
    sender = (readings[0].platform, readings[0].key) if readings else ()
    return file.digest, sender or re.sub(r"\W|_", "", file.path.rpartition("/")[2])[:40]


def _hold(arrivals: list[Arrival], waiting: Path, there: set[Any]) -> list[str]:
    """Keep what may be a student's work. Other files in a folder are none of the course's."""
    notes = []
    for arrival in arrivals:
        file = arrival.file
        if arrival.kind == "other" and not arrival.placing.label:
            notes += [f"{file.path} {arrival.fault}."] * bool(arrival.fault)
            continue
        if _key(file) not in there:
            file.keep(waiting)
        made = f", made from the handout of {arrival.owner!r}," * bool(arrival.owner)
        notes.append(f"{file.path}{made} has no known sender.")
    return notes


def _clear(waiting: Path, placed: list[Path]) -> None:
    for path in placed:
        path.unlink(missing_ok=True)
    for folder in [*sorted(waiting.rglob("*"), reverse=True), waiting, waiting.parent]:
        with suppress(OSError):
            folder.rmdir()  # if it is empty
