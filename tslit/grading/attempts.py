"""Of the files that one student has returned, which counts? The others are kept."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tslit.grading.folder import Course
from tslit.grading.placing import Placing
from tslit.grading.receipts import KINDS, Receipt, Receipts
from tslit.grading.returned import cell_name, is_blank, parse
from tslit.grading.unpacking import File
from tslit.publish.files import digest, write


@dataclass(frozen=True)
class Arrival:
    """``owner`` had the handout that it was made from. ``fault`` says why it cannot be graded.

    ``told`` is true if the lecturer has said whose it is.
    """

    file: File
    kind: str
    owner: str = ""
    fault: str = ""
    placing: Placing = Placing("")  # noqa: RUF009
    told: bool = False

    @property
    def receipt(self) -> Receipt:
        placing = self.placing
        return Receipt(self.file.path, self.file.digest, self.kind, placing.label, placing.guessed)


def examine(file: File, name: str, handout: Any, insist: bool) -> Arrival:
    if not file.is_notebook:
        return Arrival(file, "other", fault="is left out: the name of a notebook ends in .ipynb")
    try:
        notebook = parse(file.content())
    except ValueError as error:
        return Arrival(file, "unreadable", fault=f"cannot be read: {error}")
    stamp = notebook.metadata.tslit
    answers = {cell_name(cell) for cell in handout.cells if cell.metadata.nbgrader.solution}
    if stamp.assignment in ("", name) and answers & set(map(cell_name, notebook.cells)):
        return Arrival(file, "blank" if is_blank(notebook, handout) else "work", stamp.student)
    if insist:
        return Arrival(file, "blank", stamp.student)  # so that a true handout beside it is taken
    return Arrival(file, "other", fault=f"is left out: it is not a handout of {name}")


def store(course: Course, name: str, id: str, arrivals: list[Arrival]) -> tuple[bool, list[str]]:
    """Keep all of one student's files, and make the right one their submission."""
    receipts = Receipts(course, name, id)
    path = receipts.notebook
    before = path.read_bytes() if path.exists() else None
    chosen, notes = _choose(arrivals, receipts, before)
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
    arrivals: list[Arrival], receipts: Receipts, before: bytes | None
) -> tuple[Arrival | None, list[str]]:
    """The last attempt with work in it, unless the submission that is there has a better claim."""

    def rank(a: Arrival) -> Any:
        return a.told, KINDS.index(a.kind), a.receipt.turn, a.file.time, _natural(a.file.path)

    notebooks = [arrival for arrival in arrivals if arrival.kind != "other"]
    if not notebooks:
        return None, []
    best, notes = max(notebooks, key=rank), []
    if before is not None and not (best.told and best.kind != "unreadable"):
        # A file that has come before, or that a later one has replaced, is no resubmission.
        old = {(r.digest, r.turn) for r in receipts.all}
        old |= {(path.stem, ("", 0)) for path in receipts.replaced.glob("*.ipynb")}
        new = [a for a in notebooks if (a.file.digest, a.receipt.turn) not in old]
        same = [a for a in notebooks if a.file.digest == digest(before)]
        best = max(new + same or notebooks, key=rank)
        if best in same:
            return best, _passed_over(best, new)
        if objection := _objection(best, best in new, receipts, before):
            return None, [objection]
    if len({arrival.file.digest for arrival in notebooks}) > 1:
        notes.append(f"of {len(notebooks)} files, the one taken is {best.file.path}.")
    return best, notes + _passed_over(best, notebooks)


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
