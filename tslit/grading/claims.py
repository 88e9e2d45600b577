"""Weigh the claims on each student's place: those of a whole download, and those on record."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from tslit.grading.attempts import Arrival
from tslit.grading.folder import Course
from tslit.grading.placing import Placing, Register
from tslit.grading.receipts import Evidence, Receipt, Receipts
from tslit.publish.errors import BookError


def place(course: Course, name: str, arrivals: list[Arrival], by_handout: bool) -> list[Arrival]:
    """Find the senders of those that have none yet. A doubtful one is left without."""
    record = {id: Receipts(course, name, id).all for id in course.everyone}
    register = Register(course, name)
    found = [register.place(a.file.path, a.owner, by_handout) for a in arrivals]
    told = [(a.placing.id, p.label) for a, p in zip(arrivals, found, strict=True) if a.placing.id]
    if len({label.key for _, label in told if label}) > 1:
        raise BookError("--student goes with a single notebook or zip file, not a whole export.")

    files, senders = {}, {}
    entries = [(receipt, id) for id in record for receipt in record[id]]
    for r, id in sorted(entries, key=lambda entry: entry[0].evidence):
        files[r.identity] = id, r.evidence
        if r.label:
            senders[r.label.sender] = id, min(r.evidence, Evidence.LEARNT)
    senders |= {label.sender: (id, Evidence.LEARNT) for id, label in told if label}

    placed = []
    for arrival, placing in zip(arrivals, found, strict=True):
        label = placing.label
        known = [files.get(replace(arrival, placing=placing).receipt.identity)]
        known += [senders.get(label.sender)] if label else []
        earlier = max(filter(None, known), key=lambda pair: pair[1], default=None)
        if arrival.placing.id:
            placing = replace(arrival.placing, label=label)
        elif earlier and (not placing.evidence or (label and earlier[1] > placing.evidence)):
            placing = Placing(earlier[0], label, earlier[1])
        placed.append(replace(arrival, placing=placing))
    return _Doubts(register, record, placed).resolved()


class _Doubts:
    """A handout can be copied, and a name shared with someone who is not on the roster."""

    def __init__(
        self, register: Register, record: dict[str, list[Receipt]], arrivals: list[Arrival]
    ) -> None:
        self.register, self.record, self.arrivals = register, record, arrivals
        self.claims = defaultdict(list, {id: list(record[id]) for id in record})
        for arrival in arrivals:
            self.claims[arrival.placing.id].append(arrival.receipt)
        labels = [r.label for claims in self.claims.values() for r in claims if r.label]
        self.tasks = {register.task(label) for label in labels} - {""}
        numbers = {label.key for label in labels if label.platform == "moodle"}
        self.listed = {
            id for sheet in register.worksheets if numbers & set(sheet) for id in sheet.values()
        }

    def resolved(self) -> list[Arrival]:
        return [
            replace(a, placing=Placing("", a.placing.label))
            if a.placing.id and self._is_contested(a.receipt, a.placing.id)
            else a
            for a in self.arrivals
        ]

    def _is_contested(self, claim: Receipt, id: str) -> bool:
        label, guessed = claim.label, claim.evidence == Evidence.HANDOUT
        if guessed and any(receipt.identity == claim.identity for receipt in self.record[id]):
            return False
        rivals = [r for r in self.claims[id] if r.kind in ("blank", "work")]
        if label is None:  # an earlier file that named nobody may just have been resubmitted
            old = {r.digest for r in self.record[id] if not r.evidence and not r.label}
            others = {r.digest for r in rivals if r.kind == "work"} - old - {claim.digest}
            return guessed and bool(others)
        if claim.evidence == Evidence.ID:  # "HW_wei_li" is not from li, if others' task is "HW"
            return any(self.register.task(label).startswith(f"{task}_") for task in self.tasks)
        if claim.evidence > Evidence.NAME:
            return False
        if label.platform == "moodle" and id in self.listed:  # under another number, that is
            return True
        rivals = [r for r in rivals if r.label and r.label.key != label.key]
        rivals = [r for r in rivals if guessed or r.label.platform == label.platform]  # type: ignore[union-attr]
        weaker = all(r.evidence <= Evidence.NAME and r.owner != id for r in rivals)
        return bool(rivals) and (guessed or claim.owner != id or not weaker)


def misfiled(course: Course, name: str, arrivals: list[Arrival]) -> dict[str, list[Arrival]]:
    """The files that are on record as one student's, and are now known not to be."""
    by_file: dict[Any, list[Arrival]] = defaultdict(list)
    for arrival in arrivals:
        by_file[arrival.receipt.identity].append(arrival)
        if arrival.placing.evidence == Evidence.TOLD and not arrival.placing.label:
            by_file[arrival.file.digest].append(arrival)
    found = defaultdict(list)
    for id in course.everyone:
        for r in Receipts(course, name, id).all:
            # Two students may well send the same file, each under their own name.
            same = by_file[r.identity] * bool(r.label or not r.evidence)
            same += by_file[r.digest] * (not r.evidence)
            if same and all(arrival.placing.id != id for arrival in same):
                found[id].append(same[0])
    return found
