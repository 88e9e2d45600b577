"""From an assignment to nbgrader's source notebook, and to a notebook for each student."""

import copy
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.utils import compute_checksum
from tqdm import tqdm

from tslit.coursework.data import draw, public
from tslit.grading import versions
from tslit.grading.assignment import Assignment, Cell
from tslit.grading.folder import Course, choose
from tslit.grading.rehearsal import attempt
from tslit.grading.releases import check_cells, is_whole, release, require_whole, stamp_of
from tslit.grading.returned import SETUP, cell_name, read, setup_note
from tslit.publish import wheel
from tslit.publish.errors import BookError
from tslit.publish.files import digest, user_path, write
from tslit.publish.labels import index_labels
from tslit.publish.notebooks import Translator
from tslit.publish.pages import Book, Page

DRAWS = 5
_BOOK_LINK = re.compile(r"\[([^\[\]]*)\]\((?!\w+:)[^()\s]*\.ipynb(#[^()]*)?\)")


def find(text: str, course: Course | None = None) -> Assignment:
    """The assignment in the file ``text``, or else the course's or the book's of that name."""
    if text.endswith(".md"):
        path = user_path(text)
        if not path.is_file():
            raise BookError(
                f"There is no file {path}. For one of the book's assignments, leave out the .md."
            )
    else:
        folders = [Book().folder, *([course.root] if course else [])]
        paths = {p.stem: p for folder in folders for p in sorted(folder.glob("assignments/*.md"))}
        del paths["index"]
        path = paths[choose(text, list(paths), "the assignments")]
    if not re.fullmatch(r"[A-Za-z0-9][\w-]*", path.stem, re.ASCII) or path.stem in ("index", "all"):
        raise BookError(f"Rename {path}: use letters, digits, - and _, and not 'index' or 'all'.")
    return Assignment(path)


def hand_out(course: Course, assignment: Assignment, new_data: bool = False) -> list[str]:
    """Write what is missing or out of date, and return the ids whose handouts are new or changed.

    Data are drawn once and stored, so neither an upgrade nor a correction changes them.
    """
    name, text = assignment.name, assignment.path.read_bytes()
    stamp = {"assignment": name, "text": digest(text), "recipe": digest(assignment.recipe.encode())}
    before = stamp_of(course, "release", name) or stamp_of(course, "source", name)
    revised = before != stamp or not is_whole(course, name)
    if before.get("recipe", stamp["recipe"]) != stamp["recipe"] and not new_data:
        raise BookError(
            f"make_data has changed since {name} was handed out. Undo that, or add --new-data "
            "and send everyone their new handout."
        )
    if new_data and course.has_work(name):
        raise BookError(f"Work on {name} has been collected, so its data must stay as they are.")
    master = source_notebook(assignment) if revised else None

    data = {}
    for id in tqdm(course.students, "Drawing data", unit="student", disable=None, leave=False):
        path = course.data(name, id)
        if new_data or not path.exists():
            data[id] = _fair_data(course, assignment, id)
        else:
            data[id] = course.packed(name, id)
            if revised:
                _model_answers(assignment, data[id], f"the data of {id}")
    if master:
        master.metadata.tslit = stamp
        check_cells(course, name, master)
    for id, packed in data.items():  # before the release, whose stamp says that they fit it
        write(course.data(name, id), packed)
    write(course.root / "assignments" / f"{name}.md", text)
    if master:
        release(course, name, master)
    return _write_handouts(course, name, data)


def _write_handouts(course: Course, name: str, data: dict[str, str]) -> list[str]:
    """A handout that is still right is left alone. Those to send are listed until all are there."""
    folder, blank = course.root / "handouts" / name, read(course.notebook("release", name))
    pending = folder / ".new"
    new, drafts = set(pending.read_text("utf-8").split() if pending.exists() else []), {}
    for id, packed in data.items():
        path, notebook = folder / f"{name}-{id}.ipynb", _personal(blank, id, public(packed))
        with suppress(FileNotFoundError, ValueError):
            if _tasks(read(path)) == _tasks(notebook):
                continue
        drafts[path] = nbformat.writes(notebook)
        new.add(id)
    write(pending, "\n".join(new))
    for path, content in drafts.items():
        write(path, content)
    write(folder / wheel.NAME, wheel.content())
    pending.unlink()
    return [id for id in data if id in new]


def _tasks(notebook: Any) -> list[tuple[str, str]]:
    return [(cell_name(cell), cell.source) for cell in notebook.cells if cell_name(cell) != SETUP]


def write_solutions(course: Course, name: str) -> Path:
    """Each student's handout with the model answers for their data filled in."""
    require_whole(course, name)
    assignment, folder = find(name, course), course.root / "solutions" / name
    master = read(course.notebook("source", name))
    written = {cell_name(c): c.source for c in master.cells if c.cell_type == "markdown"}
    blank = read(course.notebook("release", name))
    for id in tqdm(course.students, "Solving", unit="student", disable=None, leave=False):
        if course.data(name, id).exists():
            packed = course.packed(name, id)
            answers = _model_answers(assignment, packed, f"the data of {id}") | written
            notebook = _personal(blank, id, packed)
            for cell in notebook.cells:
                cell.source = answers.get(cell_name(cell), cell.source)
            write(folder / f"{name}-{id}.ipynb", nbformat.writes(notebook))
    return folder


def source_notebook(assignment: Assignment) -> Any:
    """The model solution on the practice data. Each cell also holds its student's version."""
    packed = _draw(assignment, 0)
    full = _model_answers(assignment, packed, "the practice data")
    full |= {cell.name: versions.graded_check(cell) for cell in assignment.of_kind("check")}
    full["data"] = versions.graded_data("practice", packed)
    blanks = {c.name: versions.student_source(c) for c in assignment.cells if c.kind != "given"}
    blanks["data"] = versions.handout_data("practice", public(packed))
    kinds = {cell.name: cell.kind for cell in assignment.cells}

    page = Page(f"assignments/{assignment.name}", "", assignment.path)
    translator = copy.copy(book_translator())
    translator.labels = translator.labels | index_labels([page])
    cells = [versions.notebook_cell(c, full.get(c.name, c.source)) for c in assignment.cells]
    notebook = translator.notebook(page, cells)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":  # a handout stands alone
            cell.source = _BOOK_LINK.sub(r"\1", cell.source)
        if not (name := cell_name(cell)):
            cell.metadata = versions.notebook_cell(
                Cell("given", "given-references", False, ""), ""
            ).metadata
        elif name in blanks:
            cell.metadata.tslit = {"kind": kinds[name], "blank": blanks[name]}
        if name == "data":
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook


@cache
def book_translator() -> Translator:
    """Numbering the book's results takes a reading of every page, so it is done once."""
    return Translator(Book())


def _personal(blank: Any, id: str, packed: str) -> Any:
    notebook = copy.deepcopy(blank)
    notebook.metadata.tslit = {"assignment": blank.metadata.tslit.assignment, "student": id}
    setup = versions.notebook_cell(Cell("given", SETUP, False, ""), setup_note())
    setup.id = SETUP
    notebook.cells.insert(int(notebook.cells[0].cell_type == "markdown"), setup)
    for cell in notebook.cells:
        if cell_name(cell) == "data":
            cell.source = versions.handout_data(id, packed)
        if cell_name(cell) in ("data", SETUP):  # or JupyterLab's Validate would call it changed
            cell.metadata.nbgrader.checksum = compute_checksum(cell)
    return notebook


def _fair_data(course: Course, assignment: Assignment, id: str) -> str:
    """Data on which the model solution earns every mark. A rare draw that defeats it is redone."""
    for i in range(DRAWS):
        packed = _draw(assignment, course.seed(assignment.name, id, i))
        if not attempt(assignment, packed).errors:
            return packed
    _model_answers(assignment, packed, f"{DRAWS} draws of data for {id}")
    return packed


def _draw(assignment: Assignment, seed: int) -> str:
    try:
        return draw(assignment.recipe, seed)
    except Exception as error:
        raise BookError(f"make_data fails in {assignment.path}: {error!r}") from None


def _model_answers(assignment: Assignment, packed: str, which: str) -> dict[str, str]:
    model = attempt(assignment, packed)
    for name, error in model.errors.items():
        raise BookError(
            f"On {which}, the model solution of {assignment.path} fails in {name}: {error!r}"
        )
    return model.answers
