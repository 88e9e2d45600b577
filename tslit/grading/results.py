"""Export the marks as CSV files, and a feedback page for each student."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tslit.grading.feedback import write_feedback
from tslit.grading.folder import Course
from tslit.grading.grading import standing
from tslit.grading.returned import cell_name, read
from tslit.publish.files import write


@dataclass(frozen=True)
class Marks:
    """``total`` is None where there is work that has no marks yet, or no handout."""

    status: str
    notes: list[str]
    total: float | None
    cells: dict[str, float | None]
    to_mark: int = 0


def points(course: Course, name: str) -> dict[str, float]:
    cells = read(course.notebook("release", name)).cells
    return {cell_name(c): c.metadata.nbgrader.points for c in cells if c.metadata.nbgrader.grade}


def marks(course: Course, name: str) -> dict[str, Marks]:
    found = {}
    with course.gradebook() as gradebook:
        for id in course.students:
            now = standing(course, name, id)
            if now.status != "graded":
                total = 0 if now.status in ("missing", "unreadable") else None
                found[id] = Marks(now.status, now.notes, total, {})
                continue
            notebook = gradebook.find_submission_notebook(name, name, id)
            cells = {
                g.name: None if g.auto_score is None and g.manual_score is None else g.score
                for g in notebook.grades
            }
            total = notebook.score - (notebook.late_submission_penalty or 0)
            to_mark = sum(g.needs_manual_grade for g in notebook.grades)
            found[id] = Marks(now.status, now.notes, total, cells, to_mark)
    return found


def export(course: Course, names: list[str]) -> list[str]:
    """Write the files of the assignments ``names`` and the table of all, and say what is open."""
    everything = {name: marks(course, name) for name in course.handed_out()}
    notes = []
    for name in names:
        found, most = everything[name], points(course, name)
        rows: list[list[Any]] = [
            ["id", "name", "total", "out of", "status", "to mark", *most, "notes"]
        ]
        for id, m in found.items():
            row = [id, course.students[id].name, m.total, sum(most.values()), m.status, m.to_mark]
            rows.append([*row, *map(m.cells.get, most), " ".join(m.notes)])
        _write_table(course.root / "grades" / f"{name}.csv", rows)
        graded = [id for id, m in found.items() if m.status == "graded"]
        pages = f", and feedback/ID/{name}/{name}.html for {len(graded)} of {len(found)} students"
        notes.append(f"Wrote grades/{name}.csv{pages if graded else ''}.")
        notes += write_feedback(course, name, graded)
        if count := sum(m.to_mark for m in found.values()):
            notes.append(f"{name}: answers still to mark by hand: {count}.")
        if waiting := [id for id, m in found.items() if m.status == "not graded"]:
            notes.append(f"{name}: not graded yet: {', '.join(waiting)}.")
    rows = [["id", "name", *everything, "total"]]
    for id, student in course.students.items():
        totals = [found[id].total for found in everything.values()]
        rows.append([id, student.name, *totals, sum(total or 0 for total in totals)])
    _write_table(course.root / "grades" / "all.csv", rows)
    return [*notes, "Wrote grades/all.csv."]


def _write_table(path: Path, rows: list[list[Any]]) -> None:
    """With a byte-order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows([map(_field, row) for row in rows])
    write(path, text.getvalue().encode("utf-8-sig"))


def _field(value: Any) -> str:
    """A spreadsheet would run text that starts like a formula, and some split at semicolons."""
    if not isinstance(value, str):
        return "" if value is None else f"{value:g}"
    return re.sub(r"(^|;)(?=[\s\"]*[=+@-])", r"\1'", value)
