"""The record of each file that a student has returned, and what it says about their work."""

import json
from dataclasses import asdict, dataclass, field, replace
from datetime import datetime
from enum import IntEnum
from functools import cached_property
from pathlib import Path
from typing import Any

from tslit.grading.folder import Course
from tslit.grading.senders import Label
from tslit.publish.errors import BookError
from tslit.publish.files import file_digest, write

# What a file is, from the least use to the most. Only the last three can be graded.
KINDS = ("other", "unreadable", "blank", "work")


class Evidence(IntEnum):
    """Why a file is taken for a student's. The record holds the numbers, so they must stay."""

    HANDOUT = 0  # it was made from theirs
    NAME = 1
    LEARNT = 2  # from another file of the same sender
    ID = 3
    TOLD = 4  # by the lecturer


@dataclass(frozen=True)
class Receipt:
    """``owner`` had the handout. ``batch`` counts the collections that brought something new."""

    path: str
    digest: str
    kind: str
    label: Label | None = None
    evidence: int = Evidence.HANDOUT
    owner: str = ""
    batch: int = field(default=0, compare=False)

    @property
    def identity(self) -> tuple[str, Any]:
        """The same whenever this file comes from this sender."""
        return self.digest, self.label.sender if self.label else self.path.rpartition("/")[2]

    @property
    def when(self) -> str:
        return self.label.when if self.label else ""

    @property
    def turn(self) -> tuple[str, int]:
        """Its place among the attempts, as far as the platform tells."""
        return (self.label.when, self.label.serial) if self.label else ("", 0)

    def is_before(self, other: "Receipt") -> bool:
        pairs = zip(self.turn, other.turn, strict=True)
        return any(mine and theirs and mine < theirs for mine, theirs in pairs)  # type: ignore[operator]


class Receipts:
    """They lie beside the student's folder for the assignment, which nbgrader copies whole."""

    def __init__(self, course: Course, name: str, id: str) -> None:
        self.notebook = course.notebook("submitted", name, id)
        self.path = self.notebook.parent.with_name(f"{name}.json")
        self.replaced = course.root / "replaced" / id / name
        self.received = course.root / "received" / id / name
        self.due, self.late = course.due.get(name, ""), course.platform.get("late", {})
        try:
            entries = json.loads(self.path.read_bytes()) if self.path.exists() else []
            self.all = [
                Receipt(**e | {"label": e["label"] and Label(**e["label"])}) for e in entries
            ]
        except (ValueError, TypeError, KeyError):
            raise BookError(f"{self.path} is damaged; delete it, and collect again.") from None

    def add(self, receipts: list[Receipt]) -> None:
        batch = 1 + max((receipt.batch for receipt in self.all), default=0)
        self.all = list(dict.fromkeys([*self.all, *(replace(r, batch=batch) for r in receipts)]))
        write(self.path, json.dumps(list(map(asdict, self.all)), indent=1, ensure_ascii=False))

    @cached_property
    def _counts(self) -> str:
        """The digest of the submission, as it was when first asked for."""
        return file_digest(self.notebook) if self.notebook.exists() else ""

    def current(self) -> list[Receipt]:
        """Those of the notebook that counts, which may have come more than once, in order."""
        return sorted((r for r in self.all if r.digest == self._counts), key=lambda r: r.turn)

    def others(self) -> list[Path]:
        return _files(self.received)

    def handed_in(self) -> str:
        return next((receipt.when[:16] for receipt in self.current() if receipt.when), "")

    def notes(self) -> list[str]:
        """On lateness and resubmission."""
        current, when, notes = self.current(), self.handed_in(), []
        if not self.notebook.exists():
            sent = ", ".join(path.name for path in self.others())
            return [f"Sent no notebook of this assignment, but: {sent}."] * bool(sent)
        if when and self.due and when > self.due:
            delay = datetime.fromisoformat(when) - datetime.fromisoformat(self.due)
            hours, minutes = divmod(int(delay.total_seconds()) // 60, 60)
            notes.append(f"Late by {hours} h {minutes} min.")
        elif (labelled := [r.label for r in current if r.label]) and labelled[0].late:
            notes.append("Late.")
        elif labelled and labelled[0].platform == "moodle" and labelled[0].key in self.late:
            notes.append(f"Late, by Moodle's worksheet: {self.late[labelled[0].key]}.")
        return notes + self._on_attempts(current, when)

    def _on_attempts(self, current: list[Receipt], when: str) -> list[str]:
        first = {r.digest: r for r in reversed(self.all)}  # a file may be collected many times
        notebooks = [r for r in first.values() if r.kind != "other"]
        replaced = {path.stem for path in self.replaced.glob("*.ipynb")}
        count = len({r.digest for r in notebooks} | replaced | {self._counts})
        notes = []
        if count > 1:
            again = replaced or len({r.when or r.batch for r in notebooks}) > 1
            which = f"that of {when}" if when else current and Path(current[-1].path).name
            counts = f", and {which} counts" * bool(which)
            notes.append(f"{'Resubmitted: ' * bool(again)}{count} notebooks came{counts}.")
        last = max(((r.when, first[r.digest].batch) for r in current), default=("", 0))
        works = {r.when or r.batch for r in notebooks if r.kind == "work"}
        later = [
            Path(r.path).name
            for r in first.values()
            if (r.when or r.batch) not in works and r not in current
            if (r.when > last[0] if r.when and last[0] else r.batch > last[1])
        ]
        return notes + [f"Came later, with no work to grade: {', '.join(later)}."] * bool(later)


def unplaced(course: Course, name: str) -> list[Path]:
    """The returned files whose senders are unknown."""
    return _files(course.root / "unplaced" / name)


def _files(folder: Path) -> list[Path]:
    paths = folder.rglob("*")
    return sorted(p for p in paths if p.is_file() and (p.name[0] != "." or ".ipynb" in p.name))
