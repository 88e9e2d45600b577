"""An assignment's source, its release and its cells in the gradebook, which must agree."""

import shutil
from contextlib import suppress
from typing import Any

import nbformat
from nbgrader.api import MissingEntry
from nbgrader.converters import GenerateAssignment

from tslit.grading.folder import Course
from tslit.grading.returned import cell_name, read
from tslit.publish.errors import BookError
from tslit.publish.files import write

_DRAFTS = "drafts"


def check_cells(course: Course, name: str, master: Any) -> None:
    def marking(notebook: Any) -> dict[str, Any]:
        return {cell_name(c): (c.cell_type, c.metadata.nbgrader.grade) for c in notebook.cells}

    source = course.notebook("source", name)
    collected = course.has_work(name)
    if collected and stamp_of(course, "source", name) and marking(read(source)) != marking(master):
        raise BookError(
            f"Work on {name} has been collected, so its cells can be corrected, but not added, "
            "removed or renamed."
        )


def release(course: Course, name: str, master: Any) -> None:
    """nbgrader deletes a release before it writes the next, so it works on drafts."""
    drafts = {step: f"{_DRAFTS}/{name}/{step}" for step in ("source", "release")}
    write(course.notebook(drafts["source"], name), nbformat.writes(master))
    course.convert(GenerateAssignment, name, **{f"{s}_directory": f for s, f in drafts.items()})
    for step, folder in drafts.items():
        write(course.notebook(step, name), course.notebook(folder, name).read_bytes())
    shutil.rmtree(course.root / _DRAFTS / name)
    with suppress(OSError):
        (course.root / _DRAFTS).rmdir()


def is_whole(course: Course, name: str) -> bool:
    """Whether the source, the release and the gradebook's list of cells are of one version."""
    stamp = stamp_of(course, "release", name)
    if (
        not stamp
        or stamp != stamp_of(course, "source", name)
        or (course.root / _DRAFTS / name).exists()
    ):
        return False
    with course.gradebook() as gradebook:
        try:
            listed = {c.name: c.max_score for c in gradebook.find_notebook(name, name).grade_cells}
        except MissingEntry:
            return False
    return listed == points(course, name)


def require_whole(course: Course, name: str) -> None:
    if not is_whole(course, name):
        raise _broken(name)


def _broken(name: str) -> BookError:
    return BookError(
        f"The handout of {name} was interrupted, or a part of it is lost. Run tslit course "
        f"handout {name}, which keeps the data and the marks."
    )


def outline(course: Course, name: str, *steps: str) -> Any:
    """The assignment's notebook, from the first of the folders ``steps`` that has it whole."""
    for step in steps:
        with suppress(FileNotFoundError, ValueError):
            return read(course.notebook(step, name))
    raise _broken(name)


def points(course: Course, name: str) -> dict[str, float]:
    cells = outline(course, name, "source", "release").cells
    return {cell_name(c): c.metadata.nbgrader.points for c in cells if c.metadata.nbgrader.grade}


def stamp_of(course: Course, step: str, name: str) -> dict[str, str]:
    try:
        return dict(read(course.notebook(step, name)).metadata.get("tslit", {}))
    except (FileNotFoundError, ValueError):
        return {}
