"""Export the marks as CSV files, and a feedback page for each student."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from tslit.grading import uploads
from tslit.grading.feedback import write_feedback
from tslit.grading.feedback_page import score_of
from tslit.grading.folder import Course
from tslit.grading.grading import standing
from tslit.grading.receipts import Receipts, unplaced
from tslit.grading.releases import points
from tslit.grading.returned import parse
from tslit.grading.sheets import sheet
from tslit.publish.files import write

_WAITING = "files await a sender"


@dataclass(frozen=True)
class Marks:
    """``doubt`` says why the total is not final. There is no total while work is not graded."""

    status: str
    notes: list[str]
    total: float | None
    cells: dict[str, float | None]
    to_mark: int = 0
    doubt: str = ""
    handed_in: str = ""


def marks(course: Course, name: str) -> dict[str, Marks]:
    found, awaited = {}, set(map(_owner, unplaced(course, name)))
    early = _WAITING if awaited else _why_a_zero_is_early(course, name)
    with course.gradebook() as gradebook:
        for id in course.students:
            now, receipts = standing(course, name, id, gradebook), Receipts(course, name, id)
            total: float | None = None
            cells, to_mark, doubt, excess = {}, 0, now.status, ""
            if now.status == "graded":
                notebook = gradebook.find_submission_notebook(name, name, id)
                total = notebook.score - (notebook.late_submission_penalty or 0)
                for g in notebook.grades:
                    cells[g.name] = score_of(g).earned
                    to_mark += g.needs_manual_grade
                    if (g.manual_score or 0) > g.max_score:  # its points have been lowered
                        excess = f"{g.name} is above its maximum"
                doubt = f"{to_mark} to mark" if to_mark else excess or _WAITING * (id in awaited)
            elif now.status == "missing":
                total = None if early else 0
                doubt = early or "sent other files" * bool(receipts.others())
            elif now.status == "unreadable":
                total = 0
            notes = receipts.notes() + now.notes
            found[id] = Marks(now.status, notes, total, cells, to_mark, doubt, receipts.handed_in())
    return found


def _owner(path: Path) -> str:
    """Whose handout a file was made from."""
    try:
        return str(parse(path.read_bytes()).metadata.tslit.student)
    except ValueError:
        return ""


def _why_a_zero_is_early(course: Course, name: str) -> str:
    if course.due.get(name, "") > f"{datetime.now():%Y-%m-%d %H:%M}":
        return "not due yet"
    return "" if course.has_work(name) else "nothing collected"


def export(course: Course, names: list[str]) -> list[str]:
    """Write the files of the assignments ``names`` and the table of all, and say what is open."""
    everything = {name: marks(course, name) for name in course.handed_out()}
    _write_all(course, everything)
    notes = []
    for name in names:
        found, most = everything[name], points(course, name)
        final = {id: m.total for id, m in found.items() if m.total is not None and not m.doubt}
        graded = [id for id, m in found.items() if m.status == "graded"]
        _write_one(course, name, found, most)
        uploads.withdraw(course, name)
        pages = f", and feedback/ID/{name}/{name}.html for {len(graded)} of {len(found)} students"
        notes.append(f"Wrote grades/{name}.csv{pages if graded else ''}.")
        notes += write_feedback(course, name, graded)
        notes += uploads.write_uploads(course, name, final, sum(most.values()))
        if count := sum(m.to_mark for m in found.values()):
            notes.append(f"{name}: answers still to mark by hand: {count}.")
        if absent := [id for id in final if found[id].status == "missing"]:
            notes.append(f"{name}: sent nothing, and so get 0: {', '.join(absent)}.")
        doubts: dict[str, list[str]] = {}
        for id, m in found.items():
            if m.doubt and not m.to_mark:
                doubts.setdefault(m.doubt.replace("graded", "graded yet"), []).append(id)
        for doubt, ids in doubts.items():
            who = "everyone" if len(ids) == len(found) > 5 else ", ".join(ids)
            notes.append(f"{name}: not final, {doubt}: {who}.")
    return [*notes, "Wrote grades/all.csv."]


def _write_one(course: Course, name: str, found: dict[str, Marks], most: dict[str, float]) -> None:
    rows: list[list[Any]] = [["id", "name", "total", "out of", "status", "to mark", *most]]
    rows[0] += ["notes", "handed in", "not final"]
    for id, m in found.items():
        row = [id, course.students[id].name, m.total, sum(most.values()), m.status, m.to_mark]
        rows.append([*row, *map(m.cells.get, most), " ".join(m.notes), m.handed_in, m.doubt])
    write(course.root / "grades" / f"{name}.csv", sheet(rows))


def _write_all(course: Course, everything: dict[str, dict[str, Marks]]) -> None:
    """A sum would pass a part that has no total off as a zero."""
    rows: list[list[Any]] = [["id", "name", *everything, "total", "not final"]]
    for id, student in course.students.items():
        theirs = {name: found[id] for name, found in everything.items()}
        totals = [m.total for m in theirs.values()]
        total = None if None in totals else sum(filter(None, totals))
        doubts = ". ".join(f"{name}: {m.doubt}" for name, m in theirs.items() if m.doubt)
        rows.append([id, student.name, *totals, total, doubts])
    write(course.root / "grades" / "all.csv", sheet(rows))
