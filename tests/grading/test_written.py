"""Whatever a student writes in a task reaches the marker, and a handout passes for untouched."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_raw_cell
from nbgrader.utils import determine_grade, is_grade
from nbgrader.validator import Validator

from tests.grading.classroom import OWN, Classroom, cell
from tslit.grading.rebuild import rebuild
from tslit.grading.returned import cell_name, is_blank, parse, read
from tslit.publish import wheel

TEXT = "It grows as the root nears the circle."
MORE = """
+++

## 2. Another task

Why is it finite?

+++ {"answer": "finite", "points": 1}

As $|\\phi| < 1$.

+++

## 3. Handing in

Run all cells.
"""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("written"), {"ann": ""})
    (room.home / "own.md").write_text(OWN.replace("Write `v", "## 1. A task\n\nWrite `v") + MORE)
    room.run("handout", room.home / "own.md")
    return room


def to_mark(room, notebook):
    """The answers that nbgrader would not give a zero unseen, and all that the marker is shown."""
    master, blank = (read(room.root / f"{step}/own/own.ipynb") for step in ("source", "release"))
    submitted = parse(json.dumps(notebook).encode())
    changed = not is_blank(submitted, blank)
    cells = rebuild(submitted, master, blank, "ann", (room.root / "data/own/ann.txt").read_text())
    nbformat.validate(cells)
    names = [cell_name(c) for c in cells.cells if is_grade(c) and determine_grade(c)[0] is None]
    assert changed or not names
    return names, "\n".join(each.source for each in cells.cells)


@pytest.mark.parametrize(
    ("near", "offset", "cells", "expected"),
    [
        ("why", 0, [new_markdown_cell(TEXT)], ["why"]),
        ("why", 1, [new_markdown_cell(TEXT)], ["why"]),
        ("why", 1, [new_code_cell("1 + 1"), new_markdown_cell(TEXT)], ["why"]),
        ("why", 1, [new_markdown_cell(""), new_raw_cell(TEXT)], ["why"]),
        ("why", 1, [new_code_cell(f"# {TEXT}")], ["why"]),
        ("why", -1, [new_markdown_cell(TEXT)], ["why"]),
        ("variance", 1, [new_markdown_cell(TEXT)], ["why"]),
        ("finite", 0, [new_markdown_cell(TEXT), new_code_cell("2")], ["finite"]),
        ("finite", 2, [new_markdown_cell(TEXT)], ["why", "finite"]),
        ("given-1", 0, [new_markdown_cell(TEXT)], ["why", "finite"]),
        ("given-1", 0, [new_code_cell(f"# {TEXT}")], ["why", "finite"]),
    ],
)
def test_an_answer_in_a_new_cell(room, near, offset, cells, expected):
    notebook = room.handout("ann")
    place = notebook.cells.index(cell(notebook, near)) + offset
    notebook.cells[place:place] = cells
    names, shown = to_mark(room, notebook)
    assert names == expected and shown.count(TEXT) == 1


@pytest.mark.parametrize(
    ("name", "addition"),
    [
        ("given-3", f"\n\n{TEXT}"),
        ("given-3", TEXT),
        ("variance", f"\n# {TEXT}"),
        ("variance", f"\nprint('{TEXT}')"),
        ("found", f"\n# {TEXT}"),
        ("variance-values", f"\n# {TEXT}"),
    ],
)
def test_an_answer_in_the_question_or_in_a_comment(room, name, addition):
    notebook = room.handout("ann")
    cell(notebook, name).source += addition
    names, shown = to_mark(room, notebook)
    assert names == ["why"] and shown.count(TEXT) == 1


def test_an_answer_in_the_note_on_installing(room):
    notebook = room.handout("ann")
    cell(notebook, "getting-tslit").source += f"\n\n{TEXT}"
    names, shown = to_mark(room, notebook)
    assert names == ["why", "finite"] and TEXT in shown and "Colab" not in shown


def test_code_and_empty_cells_leave_a_blank_blank(room):
    notebook = room.solved("ann")
    for name in "why", "finite":
        cell(notebook, name).source = cell(room.handout("ann"), name).source
    notebook.cells += [new_code_cell(""), new_markdown_cell(" ")]
    assert to_mark(room, notebook)[0] == to_mark(room, room.handout("ann"))[0] == []


def test_text_that_changes_near_a_marked_answer_is_marked_again(tmp_path):
    room = Classroom(tmp_path, {"ann": ""})
    for text, said in ("One.", "1 to mark"), ("Two.", "why has changed since you marked it"):
        notebook = room.handout("ann")
        notebook.cells += [new_code_cell("1"), new_markdown_cell(text)]
        room.send("ann.ipynb", notebook)
        room.collect()
        assert said in room.grade()
        room.mark("ann", 2)


def test_validate_gives_results_and_calls_no_cell_changed(room):
    assert list(Validator().validate(str(room.path("handouts", "ann")))) == ["failed"]


def test_a_handout_says_how_to_get_the_wheel_that_lies_beside_it(room):
    note = cell(room.handout("ann"), "getting-tslit").source
    assert all(words in note for words in (wheel.NAME, "Colab", "VS Code"))
    assert (room.root / "handouts/own" / wheel.NAME).read_bytes() == wheel.content()
    assert wheel.NAME not in to_mark(room, room.handout("ann"))[1]
