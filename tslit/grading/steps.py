"""The step in nbgrader's conversions that keeps solutions from students.

Like tslit's other steps, it treats a notebook that is not tslit's as nbgrader would.
"""

from pathlib import Path
from typing import Any

from nbgrader.preprocessors import ClearSolutions

from tslit.grading.folder import Course


def course_of(step: Any) -> Course:
    return Course(Path(step.config.CourseDirectory.root))


class Blanks(ClearSolutions):
    """Make the release: the source notebook with the student's version of each cell."""

    def preprocess_cell(self, cell: Any, resources: Any, cell_index: int) -> tuple[Any, Any]:
        if "tslit" not in cell.metadata:
            return super().preprocess_cell(cell, resources, cell_index)
        cell.source = cell.metadata.pop("tslit")["blank"]
        return cell, resources
