"""What happens over a term: marking, grading again, resubmissions, corrections, late students."""

import os
import secrets
import subprocess
import sys
from contextlib import suppress
from urllib.request import Request

import pytest

from tests.browser import jupyter
from tests.grading.classroom import cell, first_release
from tslit.coursework import load
from tslit.grading import running


@pytest.fixture
def room(tmp_path):
    return first_release(tmp_path)


def ann(room):
    room.run("export")
    row = room.table()["ann"]
    assert row["why"] == "1.5" and "Derive it." in room.feedback("ann")
    return row["total"], row["to mark"]


def test_unchanged_work_is_not_run_again(room, monkeypatch):
    monkeypatch.delattr(running.Run, "_run")
    assert "notebooks: 0" in room.collect()
    assert "ann  2.5 of 5\n" in room.grade()


def test_an_interruption_loses_nothing(room, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(SystemExit, match="130"):
        patch.setattr(running.Run, "_run", interrupt)
        room.grade("--again")
    assert "not graded yet: ann" in room.run("export") and room.table()["ann"]["total"] == ""
    graded = room.root / "autograded/ann/own/own.ipynb"  # as a power cut would leave it
    graded.parent.mkdir(exist_ok=True)
    graded.write_text('{"cells": [')
    (room.root / "secret").unlink()  # grading in isolation does without it
    room.grade()
    assert ann(room)[0] == "2.5"


def test_a_failure_of_the_grader_is_not_a_zero(room, monkeypatch):
    def fail(*_):
        raise RuntimeError("no kernel today")

    monkeypatch.setattr(running.Run, "_run", fail)
    with pytest.raises(SystemExit, match="not graded"):
        room.grade("--again")
    with room.gradebook() as gradebook:
        assert gradebook.find_submission("own", "ann").score == 2.5


def test_a_resubmission_keeps_the_marks_and_flags_changed_answers(room):
    first = (room.returns / "ann.ipynb").read_text("utf-8")
    second = room.solved("ann")
    cell(second, "why").source = "A better answer."
    room.send("ann.ipynb", second)
    assert "ann: resubmitted" in room.collect()
    assert "why has changed since you marked it" in room.grade()
    for older in first, "{ damaged":
        room.send("ann.ipynb", older)
        assert "notebook stays" in room.collect()
    assert ann(room) == ("4.5", "1")
    assert [path.read_text("utf-8") for path in room.root.glob("replaced/ann/own/*")] == [first]


def test_a_corrected_check_is_used_and_is_not_blamed_on_the_student(room):
    data = (room.root / "data/own/ann.txt").read_text()
    own = room.root / "assignments/own.md"
    own.write_text(room.text.replace(":points: 1", ":points: 4").replace("is positive", "is > 0"))
    room.run("handout", "own")
    assert "edited" not in room.grade()
    assert ann(room) == ("5.5", "0") and (room.root / "data/own/ann.txt").read_text() == data


@pytest.mark.parametrize(
    ("old", "new", "options", "complaint"),
    [
        ("300", "400", [], "make_data has changed"),
        ("300", "400", ["--new-data"], "data must stay"),
        ('"why"', '"because"', [], "not added, removed or renamed"),
        ("x.mean()", "0", [], "the model solution"),
    ],
)
def test_a_change_that_would_spoil_marks_is_refused(room, old, new, options, complaint):
    def files():
        return {path: path.read_bytes() for path in room.root.rglob("*") if path.is_file()}

    before = files()
    (room.home / "own.md").write_text(room.text.replace(old, new))
    with pytest.raises(SystemExit, match=complaint):
        room.run("handout", room.home / "own.md", *options)
    assert files() == before


def test_lost_data_are_drawn_again_from_the_secret_and_the_id(room):
    before = load((room.root / "data/own/bo.txt").read_text())
    (room.root / "data/own/bo.txt").unlink()
    room.run("handout", "own")
    assert load((room.root / "data/own/bo.txt").read_text())._phi == before._phi


def test_a_late_student_joins_and_nothing_else_changes(room):
    before = room.path("handouts", "bo").read_bytes()
    assert "'id': cy." in room.run("enrol", room.roster({"ANN": "Ann Li", "cy": "Cy Late"}))
    assert "cy   no handout" in room.grade()
    assert "new for cy." in room.run("handout", "own")
    room.send("cy.ipynb", room.solved("cy"))
    room.collect()
    assert "cy   3 of 5" in room.grade()
    assert ann(room) == ("2.5", "0") and room.table()["ann"]["name"] == "Ann Li"
    assert room.path("handouts", "bo").read_bytes() == before


def test_grading_again_with_nbgraders_own_command_keeps_every_mark(room):
    command = [sys.executable, "-m", "nbgrader", "autograde", "own", "--force"]
    subprocess.run(command, cwd=room.root, check=True, capture_output=True)
    assert ann(room)[0] == "2.5"


def test_the_formgrader_opens_on_the_folder_and_stores_a_mark(room):
    port, token = jupyter.free_port(), secrets.token_hex()
    command = [sys.executable, "-m", "tslit", "course", "mark", "--course", room.root]
    command += ["--no-browser", f"--port={port}", "--", "--allow-root", *jupyter.OFFLINE]
    folders = {f"JUPYTER_{k}_DIR": str(room.home / k) for k in ("CONFIG", "DATA", "RUNTIME")}
    address = f"http://127.0.0.1:{port}/{{}}?token={token}"
    with room.gradebook() as gradebook:
        grade = gradebook.find_grade("why", "own", "own", "ann")
        page, mark = f"submissions/{grade.notebook_id}/", f"api/grade/{grade.id}"
    server = subprocess.Popen(command, env=os.environ | folders | {"JUPYTER_TOKEN": token})
    try:
        assert b'"own"' in jupyter.wait_for(address.format("formgrader/api/assignments"), server)
        assert b"Lee, Ann" in jupyter.fetch(address.format(f"formgrader/{page}")).read()
        url = address.format(f"formgrader/{mark}")
        jupyter.fetch(Request(url, b'{"manual_score": 2}', method="PUT"))
    finally:
        with suppress(OSError):
            jupyter.fetch(Request(address.format("api/shutdown"), b""))
        server.wait(60)
    room.run("export")
    assert room.table()["ann"]["total"] == "3"
