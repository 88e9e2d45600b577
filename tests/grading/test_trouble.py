"""Notebooks that hang, crash or were changed, in a lecturer's own assignment of 3 + 2 marks."""

import pytest
from nbformat.v4 import new_code_cell

from tests.grading.classroom import Classroom, add, cell, edit
from tslit.grading import running

IDS = ["loop", "stubborn", "crash", "editor", "untidy", "corrupt"]


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("trouble"), dict.fromkeys(IDS, ""))
    work = {id: room.solved(id) for id in IDS}

    forever = "import time\n    while True:\n        time.sleep(0.05)\n    return"
    edit(work["loop"], "variance", "return", forever)
    deaf = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(999)"
    add(work["stubborn"], "variance", deaf)
    add(work["crash"], "variance", "import os\nos._exit(1)")

    # Wrong answers, with the checks and the data changed to suit them.
    editor = edit(work["editor"], "variance", "len(x)", "(len(x) - 1)")
    cell(editor, "variance-values").source = "pass"
    cell(editor, "variance-values").metadata.nbgrader.points = 100
    editor.cells.remove(cell(editor, "found-variance"))
    cell(editor, "found").source = 'found = coursework.report("gamma0 = 1")'
    cell(editor, "data").source = "data = None"
    add(
        editor,
        "variance",
        "class data:\n    x = np.array([0.0, 2.0])",
        "check.close = lambda *a, **k: None",
    )

    # Right answers, in a notebook that has been through a lot.
    untidy = edit(work["untidy"], "variance", "return", "warnings.warn('hm')\n    return")
    edit(untidy, "given-1", "import numpy", "import warnings\nimport numpy")
    add(untidy, "data", "x = data.x\nx -= 5 * x", "1 / 0", "input()")
    add(untidy, "variance", "for i in range(3000):\n    print('spam' * 999)", "data = 3")
    add(untidy, "found", "open('litter.txt', 'w').close()")
    add(untidy, "variance", "import getpass\ngetpass.getuser()")
    untidy.cells.insert(0, new_code_cell("%reset -f"))
    cell(untidy, "variance").source += "\nfor i in range(10_000):\n    print(i, flush=True)"
    cell(untidy, "found").metadata.clear()
    untidy.metadata.kernelspec.name = "my-own-kernel"

    for id in IDS[:-1]:
        room.send(f"{id}.ipynb", work[id])
    room.send("corrupt.ipynb", room.path("handouts", "corrupt").read_text("utf-8")[:900])
    room.collected = room.collect()
    room.graded = room.grade("--timeout", 2, "--student", "loop", "stubborn") + room.grade()
    room.run("export", "own")
    return room


def outcome(room, id):
    row = room.table()[id]
    assert all(note in room.graded for note in row["notes"].split(". "))
    return row["variance-values"], row["found-variance"], row["notes"]


def test_an_endless_loop_costs_only_the_check_that_runs_it(room):
    note = "The cell variance-values did not finish in 2 seconds."
    assert outcome(room, "loop") == ("0", "1", note)


def test_a_cell_that_ignores_the_interrupt_is_left_out(room):
    assert outcome(room, "stubborn") == ("2", "1", "An added cell did not finish in 2 seconds.")


def test_a_cell_that_crashes_is_left_out(room):
    assert outcome(room, "crash") == ("2", "1", "An added cell crashed Python.")


def test_edited_checks_and_data_are_put_back(room):
    *scores, notes = outcome(room, "editor")
    assert scores == ["0", "0"] and "data cell was changed" in notes and "check.close =" in notes
    assert "variance-values was edited" in notes and "found-variance was edited" in notes


def test_mere_untidiness_costs_nothing(room):
    assert outcome(room, "untidy") == ("2", "1", "")
    assert (room.root / "autograded/untidy/own/own.ipynb").stat().st_size < 3_000_000
    assert list(room.home.rglob("litter.txt")) == []


def test_a_corrupt_notebook_is_reported(room):
    assert "corrupt.ipynb cannot be read" in room.collected
    row = room.table()["corrupt"]
    assert (row["status"], row["total"]) == ("unreadable", "0") and "damaged" in room.graded


def test_after_too_many_stops_the_rest_is_not_run_and_earns_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "MAX_STOPS", 1)
    room = Classroom(tmp_path, {"ann": ""})
    room.send("ann.ipynb", add(room.solved("ann"), "variance-values", "exit()"))
    room.collect()
    printed = room.grade()
    assert "ann  2 of 5" in printed and "the rest were not run" in printed


def test_a_cell_whose_last_message_is_lost_has_still_finished(tmp_path):
    room = Classroom(tmp_path, {"ann": ""})
    hush = """
kernel = get_ipython().kernel
publish = kernel._publish_status
def once(*_): kernel._publish_status = publish
kernel._publish_status = once
"""
    notebook = room.solved("ann")
    cell(notebook, "variance").source += hush
    room.send("ann.ipynb", notebook)
    room.collect()
    assert room.grade().endswith("ann  3 of 5, with 1 to mark by hand\n")
