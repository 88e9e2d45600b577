"""Grade the collected notebooks with nbgrader, each on its own and several at a time."""

import contextlib
import warnings
from concurrent.futures import as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.converters import Autograde, BaseConverter
from tqdm import tqdm

from tslit.grading.folder import Course
from tslit.grading.rebuild import inputs
from tslit.grading.returned import cell_name, parse, read
from tslit.publish import kernels
from tslit.publish.errors import BookError


@dataclass(frozen=True)
class Standing:
    """``status`` is graded, not graded, missing, unreadable or no handout."""

    status: str
    notes: list[str] = field(default_factory=list)


class _Autograde(Autograde):
    """nbgrader's two passes, without the environment variable that threads would fight over."""

    def convert_single_notebook(self, notebook_filename: str) -> None:
        path = Path(notebook_filename)
        for self._sanitizing in (True, False):
            self._init_preprocessors()
            BaseConverter.convert_single_notebook(self, str(path))
            path = Path(self.writer.build_directory, path.name)


def standing(course: Course, name: str, id: str) -> Standing:
    """Read from the folders alone, so it is right after any interruption."""
    submitted = course.notebook("submitted", name, id)
    if not course.data(name, id).exists():
        return Standing("no handout", [f"Run tslit course handout {name}."])
    if not submitted.exists():
        return Standing("missing")
    graded = _graded(course, name, id)
    if graded and graded.metadata.tslit.inputs == inputs(course, name, id):
        return Standing("graded", graded.metadata.tslit.notes)
    try:
        parse(submitted.read_bytes())
    except ValueError as error:
        return Standing("unreadable", [f"The notebook cannot be read: {error}."])
    return Standing("not graded")


def grade(
    course: Course, name: str, ids: list[str], again: bool = False, jobs: int | None = None
) -> dict[str, Standing]:
    """Grade what is new or changed, or with ``again`` all that can be graded."""
    wanted = ("not graded", "graded") if again else ("not graded",)
    todo = [id for id in ids if standing(course, name, id).status in wanted]
    course.gradebook().close()  # the threads share the configuration that this loads
    # nbgrader changes to the course folder and back for each student, so start from there.
    with contextlib.chdir(course.root), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Object of type .* not in session", module="nbgrader")
        with kernels.workers(jobs) as pool:
            work = {pool.submit(_grade, course, name, id): id for id in todo}
            finished = as_completed(work)
            with tqdm(
                finished, "Grading", len(work), unit="student", disable=None if work else True
            ) as done:
                results = {work[job]: job.result() for job in done}
    return {id: results.get(id) or standing(course, name, id) for id in ids}


def _grade(course: Course, name: str, id: str) -> Standing:
    """nbgrader keeps marks given by hand, but asks for all of them to be looked at again.

    That is asked here only where the work has changed since it was marked.
    """
    before = _graded(course, name, id)
    with course.gradebook() as gradebook:
        grades = gradebook.find_submission_notebook(name, name, id).grades if before else []
        settled = {
            g.name for g in grades if g.manual_score is not None and not g.needs_manual_grade
        }
    try:
        course.convert(_Autograde, name, id)
    except BookError as error:
        return Standing("not graded", [f"Grading failed: {error}"])
    result, after = standing(course, name, id), _graded(course, name, id)
    changed = [cell for cell in sorted(settled) if _work(before, cell) != _work(after, cell)]
    with course.gradebook() as gradebook:
        for cell in settled.difference(changed):
            gradebook.find_grade(cell, name, name, id).needs_manual_grade = False
        gradebook.db.commit()
    notes = [f"The work in {cell} has changed since you marked it." for cell in changed]
    return Standing(result.status, result.notes + notes)


def _graded(course: Course, name: str, id: str) -> Any:
    """The graded notebook, which nbgrader writes only after it has stored the marks."""
    try:
        notebook = read(course.notebook("autograded", name, id))
    except (OSError, ValueError):
        return None
    return notebook if notebook.metadata.get("tslit", {}).get("finished") else None


def _work(notebook: Any, name: str) -> list[str]:
    """What a mark was given for: an answer, or for a check, all the code."""
    (cell,) = (cell for cell in notebook.cells if cell_name(cell) == name)
    if cell.metadata.nbgrader.solution:
        return [cell.source, str(cell.get("attachments"))]
    return [each.source for each in notebook.cells if each.cell_type == "code"]
