"""Steps in nbgrader's conversions that keep solutions and hidden checks from students.

Like tslit's other steps, they treat a notebook that is not tslit's as nbgrader would.
"""

from pathlib import Path
from typing import Any

from nbformat import v4
from nbgrader.preprocessors import ClearSolutions, GetGrades

from tslit.grading.assignment import HIDDEN
from tslit.grading.folder import Course
from tslit.grading.returned import cell_name

_STYLE = "<style>img { max-width: 100%; height: auto } .anchor-link { display: none }</style>"


def course_of(step: Any) -> Course:
    return Course(Path(step.config.CourseDirectory.root))


class Blanks(ClearSolutions):
    """Make the release: the source notebook with the student's version of each cell."""

    def preprocess_cell(self, cell: Any, resources: Any, cell_index: int) -> tuple[Any, Any]:
        if "tslit" not in cell.metadata:
            return super().preprocess_cell(cell, resources, cell_index)
        cell.source = cell.metadata.pop("tslit")["blank"]
        return cell, resources


class Feedback(GetGrades):
    """Add the student's name, and take out the hidden checks and the data behind them."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        if "tslit" in nb.metadata:
            for cell in nb.cells:
                if cell_name(cell) == "data":
                    cell.source = "# Your data were loaded here."
                elif cell.metadata.get("tslit", {}).get("kind") == "check":
                    cell.source = HIDDEN.sub("", cell.source).strip()
            course, name = course_of(self), resources["nbgrader"]["assignment"]
            student = course.student(resources["nbgrader"]["student"])
            who = _as_text(f"{student.name} ({student.id})".strip())
            lines = [f"<b>Feedback for {who}</b>", *map(_as_text, nb.metadata.tslit.notes)]
            with course.gradebook() as gradebook:
                grades = gradebook.find_submission_notebook(name, name, student.id).grades
                if waiting := sorted(grade.name for grade in grades if grade.needs_manual_grade):
                    names = _as_text(", ".join(waiting))
                    lines.append(f"The score is provisional. Still to be marked: {names}.")
            html = f'{_STYLE}\n\n<div class="tex2jax_ignore">{"<br>".join(lines)}</div>'
            nb.cells.insert(0, v4.new_markdown_cell(html))
        return super().preprocess(nb, resources)


def _as_text(text: str) -> str:
    """Leave nothing that HTML, Markdown or TeX could act on."""
    return "".join(c if c.isalnum() or c in " .," else f"&#{ord(c)};" for c in text)
