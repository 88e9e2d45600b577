"""Take in returned notebooks, under whatever names a learning platform has given them.

A file ends as a student's submission, among their other files, or among the unplaced ones.
"""

import re
import tempfile
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from tslit.grading.attempts import Arrival, examine, store
from tslit.grading.folder import Course
from tslit.grading.placing import Placing, Register
from tslit.grading.receipts import Receipt, Receipts, unplaced
from tslit.grading.returned import read
from tslit.grading.senders import labels
from tslit.grading.unpacking import File, Unpacker
from tslit.publish.errors import BookError

_WRITTEN = (
    "autograded", "handouts", "received", "release", "replaced", "solutions", "source", "submitted"
)  # fmt: skip
_BOOKKEEPING = re.compile(r"^index\.html$|\+.*/(timestamp|submission_secret)\.txt$")


def collect(
    course: Course, name: str, source: Path, student: str | None = None, by_handout: bool = False
) -> list[str]:
    """Put each notebook in ``submitted``, and return what the lecturer should be told.

    The files that are waiting for a sender are tried again each time.
    """
    _check_source(course, source, student)
    told = course.student(student).id if student else ""
    waiting = course.root / "unplaced" / name
    release = course.notebook("release", name)
    handout = read(release if release.exists() else course.notebook("source", name))
    with tempfile.TemporaryDirectory() as scratch:
        unpacker = Unpacker(Path(scratch))
        files = [*unpacker.files(source, _platforms_part(source))]
        files = [file for file in files if not _BOOKKEEPING.search(file.path)]
        arrivals = [examine(file, name, handout, bool(told)) for file in files]
        came = {file.copy.resolve() for file in files} | {_key(file) for file in files}
        earlier = [*unpacker.files(waiting)] if waiting.is_dir() else []
        fresh = [f for f in earlier if f.copy not in came and _key(f) not in came]
        arrivals += [examine(file, name, handout, False) for file in fresh]
        arrivals = _place(course, name, arrivals, told, by_handout, len(files))

        taken, notes, sent = 0, [], defaultdict(list)
        for arrival in arrivals:
            sent[arrival.placing.id].append(arrival)
        unknown = sent.pop("", [])
        for id, theirs in sent.items():
            stored, said = store(course, name, id, theirs)
            taken += stored
            notes += [f"{id}: {note}" for note in said]
        notes += _hold(unknown, waiting)
        placed = [arrival.file for theirs in sent.values() for arrival in theirs]
        _clear(waiting, earlier, {f.copy.resolve() for f in placed} | set(map(_key, placed)))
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
    """If the source is one student's part of an export, the folders that say whose it is."""
    whole = source.is_dir() or source.suffix.lower() == ".zip"
    path = source.resolve()
    parts = [*path.parts[-3:-1], *[path.name if path.is_dir() else path.stem] * whole]
    for i, part in enumerate(parts):
        # Canvas has no folders, and the name of an export may have two numbers as its files do.
        forms = {label.platform for label in labels(part)}
        if forms - {"canvas"} or (forms and path.is_file() and whole and i == len(parts) - 1):
            return "".join(f"{each}/" for each in parts[i:])
    return ""


def _key(file: File) -> Any:
    """The same for a file and for the copy of it that is waiting."""
    readings = labels(file.path)
    sender = (readings[0].platform, readings[0].key) if readings else ()
    return file.digest, sender or re.sub(r"\W|_", "", file.path.rpartition("/")[2])


def _place(
    course: Course, name: str, arrivals: list[Arrival], told: str, by_handout: bool, new: int
) -> list[Arrival]:
    """Find the senders. The first ``new`` files are those of the student ``told``, if any."""
    before = {id: Receipts(course, name, id).all for id in course.everyone}
    learnt = {(r.label.platform, r.label.key): id for id in before for r in before[id] if r.label}
    seen = {
        (r.digest, r.path.rpartition("/")[2], r.label): Placing(id, r.label, r.guessed)
        for id in before
        for r in before[id]
    }
    register, placed = Register(course, name, learnt), []
    for i, arrival in enumerate(arrivals):
        file = arrival.file
        placing = register.place(file.path, arrival.owner, by_handout)
        if told and i < new:
            arrival, placing = replace(arrival, told=True), Placing(told, placing.label)
            learnt |= {(placing.label.platform, placing.label.key): told} if placing.label else {}
        elif placing.guessed or not placing.id:
            placing = seen.get((file.digest, file.path.rpartition("/")[2], placing.label), placing)
        placed.append(replace(arrival, placing=placing))
    if len({a.placing.label.key for a in placed if a.told and a.placing.label}) > 1:
        raise BookError("--student goes with a single notebook or zip file, not a whole export.")
    return _doubt_guesses(placed, before)


def _doubt_guesses(arrivals: list[Arrival], before: dict[str, list[Receipt]]) -> list[Arrival]:
    """A handout can be copied, so it names the sender only if nobody else may have sent it."""
    claims = defaultdict(list)
    for arrival in arrivals:
        claims[arrival.placing.id].append(arrival.receipt)

    def is_contested(receipt: Receipt, id: str) -> bool:
        if any((r.digest, r.label) == (receipt.digest, receipt.label) for r in before[id]):
            return False
        rivals = [r for r in [*before[id], *claims[id]] if r.kind in ("blank", "work")]
        if receipt.label:
            return any(r.label and r.label.key != receipt.label.key for r in rivals)
        old = {r.digest for r in before[id] if r.guessed and not r.label}  # it may be resubmitted
        return any(r.digest not in {receipt.digest, *old} and r.kind == "work" for r in rivals)

    return [
        replace(a, placing=replace(a.placing, id=""))
        if a.placing.id and a.placing.guessed and is_contested(a.receipt, a.placing.id)
        else a
        for a in arrivals
    ]


def _hold(arrivals: list[Arrival], waiting: Path) -> list[str]:
    """Keep what may be a student's work. Other files in a folder are none of the course's."""
    archives = {a.file.path[:-4]: a for a in arrivals if a.file.path.lower().endswith(".zip")}
    notes = []
    for arrival in arrivals:
        file = arrival.file
        if arrival.kind == "other" and not arrival.placing.label:
            notes += [f"{file.path} {arrival.fault}."] * (file.path[:-4] not in archives)
            continue
        in_archive = [a for stem, a in archives.items() if file.path.startswith(f"{stem}/")]
        kept = in_archive[0].file if in_archive else file
        if not kept.copy.resolve().is_relative_to(waiting):
            kept.keep(waiting)
        made = f", made from the handout of {arrival.owner!r}," * bool(arrival.owner)
        notes.append(f"{file.path}{made} has no known sender.")
    return notes


def _clear(waiting: Path, earlier: list[File], placed: set[Any]) -> None:
    for file in earlier:
        if file.copy.is_relative_to(waiting) and {file.copy, _key(file)} & placed:
            file.copy.unlink(missing_ok=True)
    for folder in [*sorted(waiting.rglob("*"), reverse=True), waiting, waiting.parent]:
        with suppress(OSError):
            folder.rmdir()  # if it is empty
