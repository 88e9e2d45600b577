"""Of the files that one student has returned, which counts? The others are kept."""

import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tslit.grading.folder import Course
from tslit.grading.placing import Placing
from tslit.grading.receipts import KINDS, Evidence, Receipt, Receipts
from tslit.grading.returned import cell_name, is_blank, parse
from tslit.grading.unpacking import File
from tslit.publish.files import digest, file_digest, write


@dataclass(frozen=True)
class Arrival:
    """``owner`` had the handout that it was made from. ``fault`` says why it cannot be graded."""

    file: File
    kind: str
    placing: Placing
    owner: str = ""
    fault: str = ""

    @property
    def told(self) -> bool:
        """Whether the lecturer has just said whose it is, and so wants it to count."""
        return self.placing.insist

    @property
    def receipt(self) -> Receipt:
        file, placing = self.file, self.placing
        return Receipt(
            file.path, file.digest, self.kind, placing.label, placing.evidence, self.owner
        )


def examine(file: File, name: str, handout: Any, sender: str = "") -> Arrival:
    """``sender`` is given if the lecturer has named one."""
    placing = Placing(sender, None, Evidence.TOLD, insist=True) if sender else Placing("")

    def left_out(cause: str) -> Arrival:
        return Arrival(file, "other", placing, fault=f"is left out: {cause}" if cause else "")

    if file.is_archive:
        return left_out(file.fault)
    if not file.is_notebook:
        return left_out("the name of a notebook ends in .ipynb")
    try:
        notebook = parse(file.content())
    except ValueError as error:
        if ".ipynb" not in file.path.lower() and b'"cells"' not in file.content():
            return left_out("it is not a notebook")
        return Arrival(file, "unreadable", placing, fault=f"cannot be read: {error}")
    stamp = notebook.metadata.tslit
    answers = {cell_name(cell) for cell in handout.cells if cell.metadata.nbgrader.solution}
    if stamp.assignment in ("", name) and answers & set(map(cell_name, notebook.cells)):
        kind = "blank" if is_blank(notebook, handout) else "work"
        return Arrival(file, kind, placing, stamp.student)
    if sender:  # as a blank, so that a true handout beside it is taken
        return Arrival(file, "blank", placing, stamp.student)
    return left_out(f"it is not a handout of {name}")


def withdraw(course: Course, name: str, id: str, arrivals: list[Arrival]) -> list[str]:
    """Take another's files out of a student's folders, and let the student's own count again."""
    receipts = Receipts(course, name, id)
    for arrival in arrivals:  # those with no sender are among the unplaced already
        if arrival.placing.id:
            arrival.file.keep(Receipts(course, name, arrival.placing.id).received)
    wrong = {arrival.receipt.identity for arrival in arrivals}
    digests = {arrival.file.digest for arrival in arrivals}
    own = [
        r
        for r in receipts.all
        if r.identity not in wrong and (r.evidence or r.digest not in digests)
    ]
    gone = digests - {receipt.digest for receipt in own}
    paths = [*receipts.others(), *receipts.replaced.glob("*.ipynb")]
    kept = {path: file_digest(path) for path in paths}
    if any(receipt.digest in gone for receipt in receipts.current()):
        usable = [r for r in reversed(own) if r.kind != "other" and r.digest in kept.values()]
        if best := max(usable, key=lambda r: (KINDS.index(r.kind), r.turn), default=None):
            write(receipts.notebook, next(p for p in kept if kept[p] == best.digest).read_bytes())
        else:
            shutil.rmtree(course.notebook("autograded", name, id).parent, ignore_errors=True)
            shutil.rmtree(receipts.notebook.parent)
    for path in (path for path in kept if kept[path] in gone):
        path.unlink()
    receipts.all = own
    receipts.add([])
    return [
        f"{arrival.file.path} is not this student's, and is taken back." for arrival in arrivals
    ]


def store(course: Course, name: str, id: str, arrivals: list[Arrival]) -> tuple[bool, list[str]]:
    """Keep all of one student's files, and make the right one their submission."""
    receipts = Receipts(course, name, id)
    path = receipts.notebook
    before = path.read_bytes() if path.exists() else None
    chosen, notes = _choose(id, arrivals, receipts, before)
    counts = chosen.file.digest if chosen else digest(before or b"")
    for arrival in arrivals:
        if arrival.file.digest != counts or arrival.kind == "unreadable":
            arrival.file.keep(receipts.received)
    changed = chosen is not None and (before is None or digest(before) != counts)
    if chosen and changed:
        if before is not None:
            write(receipts.replaced / f"{digest(before)}.ipynb", before)
            notes.append("resubmitted; the earlier notebook is in replaced/.")
        write(path, chosen.file.content())
        if chosen.owner not in ("", id):
            notes.append(f"{chosen.file.path} was made from the handout of {chosen.owner!r}.")
    receipts.add([arrival.receipt for arrival in arrivals])  # last: a file on record is old news
    gradable = any(arrival.kind in ("blank", "work") for arrival in arrivals)
    for arrival in arrivals:
        if arrival.fault and not (gradable and arrival.kind == "other"):
            notes.append(f"{arrival.file.path} {arrival.fault}. It is in received/.")
    notes += ["is no longer in the course, so this is not graded."] * (id in course.removed)
    return changed, notes


def _choose(
    id: str, arrivals: list[Arrival], receipts: Receipts, before: bytes | None
) -> tuple[Arrival | None, list[str]]:
    """The last attempt with work in it, unless the submission that is there has a better claim."""

    def rank(a: Arrival) -> Any:
        order = a.receipt.turn, a.file.time, _natural(a.file.path)
        # Of the notebooks in one attempt, the student's own comes before a classmate's.
        return a.told, KINDS.index(a.kind), a.receipt.when, a.owner == id, *order

    notebooks = [arrival for arrival in arrivals if arrival.kind != "other"]
    if not notebooks:
        return None, []
    best, notes = max(notebooks, key=rank), []
    if before is not None and not (best.told and best.kind != "unreadable"):
        new = _new(notebooks, receipts)
        same = [a for a in notebooks if a.file.digest == digest(before)]
        best = max(new + same or notebooks, key=rank)
        if best in same:
            return best, _passed_over(best, new)
        if objection := _objection(best, best in new, receipts, before):
            return None, [objection]
    if len({arrival.file.digest for arrival in notebooks}) > 1:
        notes.append(f"of {len(notebooks)} files, the one taken is {best.file.path}.")
        if any(
            (l := a.placing.label) and l.platform == "brightspace" and not l.when for a in notebooks
        ):
            notes.append("Warning: the times in their names cannot be read, so check that.")
    return best, notes + _passed_over(best, notebooks)


def _new(notebooks: list[Arrival], receipts: Receipts) -> list[Arrival]:
    """Those that have not come before, and that are not older than one that has."""
    seen = {(r.digest, r.turn) for r in receipts.all}
    # An earlier tslit kept no record, but the notebooks that it replaced.
    replaced = {p.stem for p in receipts.replaced.glob("*.ipynb")} - {d for d, _ in seen}
    old = [
        a for a in notebooks if (a.file.digest, a.receipt.turn) in seen or a.file.digest in replaced
    ]
    worked = [a.receipt for a in old if a.kind == "work"]
    return [a for a in notebooks if a not in old and not any(map(a.receipt.is_before, worked))]


def _passed_over(best: Arrival, others: list[Arrival]) -> list[str]:
    blanks = [a for a in others if a.kind == "blank" and best.kind == "work"]
    return [_blank_warning(a) for a in blanks if not a.receipt.is_before(best.receipt)]


def _objection(best: Arrival, is_new: bool, receipts: Receipts, before: bytes) -> str:
    current = receipts.current()
    had = current[-1].kind if current else "unreadable"
    if not current:  # an earlier tslit, or nbgrader, has put it there
        with suppress(ValueError):
            had = parse(before) and "work"
    if best.kind == "unreadable":
        return "the earlier notebook stays."
    if KINDS.index(best.kind) < KINDS.index(had):
        return _blank_warning(best)
    is_older = best.kind == had and any(map(best.receipt.is_before, current[-1:]))
    if is_older or not is_new:
        return f"{best.file.path} is an earlier attempt, so the later notebook stays."
    return ""


def _blank_warning(arrival: Arrival) -> str:
    return (
        f"Warning: {arrival.file.path} is a blank handout, so the notebook with answers stays, "
        "and its marks. To take the blank all the same, collect it with --student."
    )


def _natural(path: str) -> str:
    """An order in which work, work-2 and work-10 follow each other."""
    return re.sub(r"\d+", lambda match: match[0].zfill(20), path.rpartition(".")[0])
