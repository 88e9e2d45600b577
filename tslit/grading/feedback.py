"""A page for each student with their notebook as it ran, its marks and the marker's comments."""

import copy
import shutil
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from nbconvert import Exporter, HTMLExporter
from nbgrader.coursedir import CourseDirectory
from tqdm import tqdm
from traitlets import default

from tslit.grading.feedback_page import feedback_page
from tslit.grading.folder import Course
from tslit.grading.returned import read
from tslit.grading.steps import course_of
from tslit.publish.files import write

# nbgrader release_feedback finds a page's submission by these.
_RECEIPTS = ("timestamp.txt", "submission_secret.txt")


def write_feedback(course: Course, name: str, ids: list[str]) -> list[str]:
    """Write the pages of ``ids``, remove everyone else's, and say which could not be made."""
    for id in course.students:  # first, since a page for earlier work or marks would mislead
        with suppress(FileNotFoundError):
            shutil.rmtree(course.feedback(name, id).parent)
    mode = 0o664 if CourseDirectory(config=course.config).groupshared else 0o644
    problems = []
    with course.gradebook() as gradebook:
        for id in tqdm(ids, "Writing feedback", unit="student", disable=None, leave=False):
            graded, path = course.notebook("autograded", name, id), course.feedback(name, id)
            try:
                marks = gradebook.find_submission_notebook(name, name, id)
                page = feedback_page(read(graded), course.student(id), marks)
            except OSError:
                raise
            except Exception as error:  # one odd notebook must not cost the class its pages
                problems.append(f"{name}: the feedback for {id} could not be written: {error}")
                continue
            for receipt in filter(Path.exists, map(graded.with_name, _RECEIPTS)):
                write(path.with_name(receipt.name), receipt.read_bytes())
            write(path, page)
            path.chmod(mode)  # the exchange hands it on with this mode
    return problems


class FeedbackExporter(Exporter):
    """The same page for ``nbgrader generate_feedback``, and nbgrader's own for other notebooks."""

    @default("file_extension")
    def _html(self) -> str:
        return ".html"

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> tuple[Any, Any]:
        nb, resources = super().from_notebook_node(nb, resources, **options)
        if "tslit" not in nb.metadata:
            return self._plain.from_notebook_node(nb, resources, **options)
        course = course_of(self)
        name, id = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        with course.gradebook() as gradebook:
            marks = gradebook.find_submission_notebook(name, name, id)
            page = feedback_page(nb, course.student(id), marks)
        return page, resources | {"output_extension": self.file_extension}

    @cached_property
    def _plain(self) -> HTMLExporter:
        config = copy.deepcopy(self.config)
        config["HTMLExporter"].pop("template_file", None)  # that is the marking page's
        return HTMLExporter(config=config)
