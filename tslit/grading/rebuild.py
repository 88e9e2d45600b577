"""Rebuild a submission around its answers: the tasks, checks and data are the course's own."""

import copy
import re
from collections import defaultdict
from typing import Any

import nbformat
from nbgrader.converters import Autograde
from nbgrader.preprocessors import NbGraderPreprocessor

from tslit.coursework.data import public
from tslit.grading import versions, written
from tslit.grading.folder import Course
from tslit.grading.prose import defused
from tslit.grading.returned import SETUP, cell_name, parse, read, setup_note
from tslit.grading.steps import course_of
from tslit.publish.files import digest

_LOADS_DATA = re.compile(r"(?m)^(data = coursework\.(load|practice)\(.*)$")
_RESETS = re.compile(
    r"""(?m)^(%reset\b|get_ipython\(\)\.\w*magic\(["']reset|globals\(\)\.clear).*"""
)
# The checks share a process with the student's code, which could change them. That is worth a look.
_MEDDLING = re.compile(
    r"\b(check|coursework|ts|tslit)\.[\w.]+ *=(?!=)|\bsetattr\( *(check|coursework|ts|tslit)\b"
    r"|coursework\.(hidden|keep|marking)|__packed__|setprofile|set_custom_exc"
)


def inputs(course: Course, name: str, id: str) -> str:
    """Changes with anything that the automatic marks depend on."""
    paths = [course.notebook("submitted", name, id), course.notebook("source", name)]
    return digest(b"".join(path.read_bytes() for path in [*paths, course.data(name, id)]))


class Rebuild(NbGraderPreprocessor):
    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        course = course_of(self)
        name, id = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        if name not in course.handed_out():
            nb.metadata.pop("tslit", None)
            for step in Autograde.sanitize_preprocessors.default():
                nb, resources = step(parent=self.parent).preprocess(nb, resources)
            return nb, resources
        submitted = parse(course.notebook("submitted", name, id).read_bytes())
        master, blank = (read(course.notebook(step, name)) for step in ("source", "release"))
        nb = rebuild(submitted, master, blank, id, course.packed(name, id))
        nb.metadata.tslit.inputs = inputs(course, name, id)
        return nb, resources


def rebuild(submitted: Any, master: Any, blank: Any, id: str, packed: str) -> Any:
    """The notebook to run. Its metadata hold ``notes`` on what had to be put right."""
    kinds = {cell_name(c): c.metadata.get("tslit", {}).get("kind", "given") for c in master.cells}
    notebook, cells, notes = copy.deepcopy(blank), [], _doubts(submitted, id)
    own, added = _sort(submitted.cells, kinds, blank)
    written.adopt(blank.cells, own, added)
    for cell, full in zip(notebook.cells, master.cells, strict=True):
        name = cell_name(cell)
        kind, theirs = kinds[name], own.get(name)
        cell.metadata.tslit = {"kind": kind}
        if kind == "data":
            if theirs is None or public(packed) not in theirs.source:
                notes.append("The data cell was changed; the student's own data were put back.")
            cell.source = versions.graded_data(id, packed)
        elif kind == "check":
            if theirs is None or _edited(theirs, cell):
                notes.append(f"The check {name} was edited or deleted, and was put back.")
            cell.source = full.source
        elif kind == "report":
            if not _take_report(cell, theirs):
                notes.append(f"The report {name} holds no typed values, so it counts as blank.")
        elif kind == "answer" and not _take_answer(cell, theirs):
            notes.append(f"The cell {name} was deleted; its answer may be in a cell nearby.")
        cells += [cell, *added[name]]
    written.point_to_new_text(cells, blank.cells)
    for i, cell in enumerate(cells):
        cell.id = f"cell-{i}"
    notebook.cells, notebook.metadata.tslit = cells, nbformat.from_dict({"notes": notes})
    return notebook


def _doubts(submitted: Any, id: str) -> list[str]:
    notes = []
    if submitted.metadata.tslit.student not in ("", id):
        notes.append("The notebook was made from a handout that is not this student's.")
    code = "\n".join(cell.source for cell in submitted.cells if cell.cell_type == "code")
    if meddling := _MEDDLING.search(code):
        notes.append(f"The code may interfere with the checks: it has {meddling[0]!r}.")
    return notes


def _take_report(cell: Any, theirs: Any) -> bool:
    text = theirs and versions.typed_report(cell_name(cell), theirs.source)
    if text is not None:
        quoted = repr(text) if set('"\\\0') & set(text) else f'"""{text}"""'
        cell.source = f"{cell_name(cell)} = coursework.report({quoted})"
    return text is not None


def _take_answer(cell: Any, theirs: Any) -> bool:
    if theirs is None:  # the blank would overwrite a function that is defined elsewhere
        cell.source = "# " * (cell.cell_type == "code") + "This cell was deleted."
    elif cell.cell_type == "code":
        cell.source = theirs.source
    else:
        cell.update(source=defused(theirs.source), attachments=theirs.get("attachments", {}))
    return theirs is not None


def _sort(
    cells: list[Any], kinds: dict[str, str], blank: Any
) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """The student's copy of each of the handout's cells, and the cells that they added after it.

    Added cells never come before the data, which are set aside before any of their code runs.
    """
    opening = list(kinds)[: list(kinds).index("data")]
    reports = [name for name, kind in kinds.items() if kind == "report"]
    own: dict[str, Any] = {}
    added: dict[str, list[Any]] = defaultdict(list)
    place = "data"
    given = {cell_name(cell): cell.source for cell in blank.cells} | {SETUP: setup_note()}
    kinds, opening, early = kinds | {SETUP: "given"}, [*opening, SETUP], True
    for cell in cells:
        retyped = (name for name in reports if versions.typed_report(name, cell.source) is not None)
        name = cell_name(cell) or next(retyped, "")
        if name in kinds:
            place = "data" if name in opening else name
            early &= name in opening
            is_put_back = kinds[name] in ("data", "check", "report")
            if is_put_back and (comments := written.new_comments(cell, given[name])):
                added[place].append(nbformat.v4.new_code_cell(comments))
            # A given cell that was edited may hold an import, so both versions of it run.
            extended = kinds[name] == "given" and cell.cell_type == "code"
            if extended and cell.metadata.as_handed_out:
                continue
            if kinds[name] == "given" and not extended:  # not every editor honours the lock
                cell.source = written.new_lines(cell, given[name])
                if not cell.source and not cell.get("attachments"):
                    continue
            elif not extended and (name not in own or kinds[name] != "answer"):
                own[name] = cell
                continue
            elif cell.cell_type == "markdown":  # an answer that was split, or copied and continued
                written.join(own[name], cell)
                continue
        cell.metadata = nbformat.NotebookNode()
        if cell.cell_type == "markdown":
            cell.source = defused(cell.source)
        cell.source = _LOADS_DATA.sub("# The data were loaded above.", cell.source)
        if early:  # it ran before the imports and the data, and now runs after them
            cell.source = _RESETS.sub("# The names were not reset.", cell.source)
        added[place].append(cell)
    return own, added


def _edited(theirs: Any, blank: Any) -> bool:
    return theirs.source.split() != blank.source.split() and not theirs.metadata.get(
        "as_handed_out"
    )
