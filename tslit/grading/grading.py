"""Grade the collected notebooks with nbgrader, each on its own and several at a time."""

import contextlib
import json
import warnings
from concurrent.futures import as_completed
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from nbgrader.api import MissingEntry
from nbgrader.utils import determine_grade, is_grade
from tqdm import tqdm

from tslit.grading import running, safekeeping, written
from tslit.grading.folder import Course
from tslit.grading.internals import ThreadedAutograde
from tslit.grading.rebuild import inputs
from tslit.grading.releases import require_whole
from tslit.grading.returned import cell_name, parse, read
from tslit.publish import kernels
from tslit.publish.errors import BookError
from tslit.publish.files import digest, write


@dataclass(frozen=True)
class Standing:
    """``status`` is graded, not graded, missing, lost, unreadable or no handout."""

    status: str
    notes: list[str] = field(default_factory=list)


def standing(course: Course, name: str, id: str, gradebook: Any = None) -> Standing:
    """Worked out afresh each time, so it is right after any interruption."""
    if gradebook is None:
        with course.gradebook() as opened:
            return standing(course, name, id, opened)
    submitted = course.notebook("submitted", name, id)
    if not course.data(name, id).exists():
        return Standing("no handout", [f"Run tslit course handout {name}."])
    if not submitted.exists() and course.notebook("autograded", name, id).exists():
        undo = f"If you removed it on purpose, delete autograded/{id}/{name} too."
        return Standing(
            "lost", [f"The graded notebook is gone from submitted/; collect it. {undo}"]
        )
    if not submitted.exists():
        return Standing("missing")
    if not course.notebook("source", name).exists():
        return Standing("not graded", [f"Run tslit course handout {name}."])
    graded = _graded(course, name, id)
    current = graded and graded.metadata.tslit.inputs == inputs(course, name, id)
    if current and not _memo(course, name, id).exists() and _agree(graded, gradebook, name, id):
        return Standing("graded", graded.metadata.tslit.notes)
    try:
        parse(submitted.read_bytes())
    except ValueError as error:
        return Standing("unreadable", [f"The notebook cannot be read: {error}."])
    return Standing("not graded")


def _grades(gradebook: Any, name: str, id: str) -> dict[str, Any]:
    """By cell; none if the gradebook has not seen this student's work."""
    try:
        return {g.name: g for g in gradebook.find_submission_notebook(name, name, id).grades}
    except MissingEntry:
        return {}


def grade(
    course: Course, name: str, ids: list[str], again: bool = False, jobs: int | None = None
) -> dict[str, Standing]:
    """Grade what is new or changed, or with ``again`` all that can be graded."""
    require_whole(course, name)
    wanted = ("not graded", "graded") if again else ("not graded",)
    with course.gradebook() as gradebook:  # the threads share the configuration that this loads
        before = {id: standing(course, name, id, gradebook) for id in ids}
    todo = [id for id in ids if before[id].status in wanted]
    if todo:
        safekeeping.index(course)
    # nbgrader changes to the course folder and back for each student, so start from there.
    with contextlib.chdir(course.root), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Object of type .* not in session", module="nbgrader")
        with kernels.workers(jobs) as pool:
            work = {pool.submit(_grade, course, name, id): id for id in todo}
            try:
                with tqdm(
                    as_completed(work),
                    "Grading",
                    len(work),
                    unit="student",
                    disable=None if work else True,
                ) as done:
                    results = {work[job]: job.result() for job in done}
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                running.cancel()
                raise
    return before | results


def _grade(course: Course, name: str, id: str) -> Standing:
    """nbgrader keeps marks given by hand, but asks for all of them to be looked at again.

    That is asked here only where the work has changed since it was marked. What was marked is put
    in a memo first, as nbgrader begins by deleting the notebook that shows it.
    """
    memo, before = _memo(course, name, id), _graded(course, name, id)
    with course.gradebook() as gradebook:
        marked = json.loads(memo.read_bytes()) if memo.exists() else {}
        for cell, mark in _grades(gradebook, name, id).items() if before else ():
            if mark.manual_score is not None and not mark.needs_manual_grade:
                marked[cell] = _work(before, cell)
        if marked:
            write(memo, json.dumps(marked))
        gradebook.db.commit()  # so that no lock is held while the notebook runs
        try:
            course.convert(ThreadedAutograde, name, id)
        except BookError as error:
            return Standing("not graded", [f"Grading failed: {error}"])
        after, notes = _graded(course, name, id), []
        for cell, mark in _grades(gradebook, name, id).items() if marked else ():
            if cell in marked and marked[cell] == _work(after, cell):
                mark.needs_manual_grade = False
            elif cell in marked:
                notes.append(f"The work in {cell} has changed since you marked it.")
        gradebook.db.commit()
    memo.unlink(missing_ok=True)
    return Standing("graded", after.metadata.tslit.notes + notes)


def _memo(course: Course, name: str, id: str) -> Path:
    return course.root / "autograded" / id / f"{name}.marked.json"


def _agree(graded: Any, gradebook: Any, name: str, id: str) -> bool:
    """A gradebook from a backup may have the marks of an earlier notebook, or none."""
    stored = {cell: mark.auto_score for cell, mark in _grades(gradebook, name, id).items()}
    return stored == {cell_name(c): determine_grade(c)[0] for c in graded.cells if is_grade(c)}


def _graded(course: Course, name: str, id: str) -> Any:
    """The graded notebook, which nbgrader writes only after it has stored the marks."""
    try:
        notebook = read(course.notebook("autograded", name, id))
    except (OSError, ValueError):
        return None
    return notebook if notebook.metadata.get("tslit", {}).get("finished") else None


def _work(notebook: Any, name: str) -> str:
    """What a mark was given for: an answer with the text near it, or for a check, all the code."""
    (cell,) = (cell for cell in notebook.cells if cell_name(cell) == name)
    if cell.metadata.nbgrader.solution:
        work = written.answer(notebook.cells, cell)
    else:
        work = [each.source for each in notebook.cells if each.cell_type == "code"]
    return digest(repr(work).encode())
