"""No mark is lost to a kill, a full disk or a lost gradebook.

A step is each opening of a file for writing, each renaming or removal, and each commit to the
gradebook. What a kill would leave at a step is a copy of the folder made at that instant.
"""

import builtins
import errno
import io
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import count

import nbformat
import psutil
import pytest
from sqlalchemy import Engine, event

from tests.grading.classroom import OWN, Classroom, add, cell, first_release, tslit
from tslit.grading import safekeeping
from tslit.grading.folder import Course


@contextmanager
def at_each_step(root, act):
    busy = []

    def step(*_):
        if not busy:
            busy.append(True)
            try:
                act()
            finally:
                busy.clear()

    def watched(function, after=False):
        def call(path, *more, **options):
            mode = more[0] if more else options.get("mode", "r")
            ours = str(path).startswith(str(root)) or options.get("dir_fd") is not None
            writes = ours and (not after or not mode.startswith("r"))
            if writes and not after:
                step()
            result = function(path, *more, **options)
            if writes and after:  # the file is now empty
                try:
                    step()
                except BaseException:
                    result.close()
                    raise
            return result

        return call

    with pytest.MonkeyPatch.context() as patch:
        for name in "replace", "rename", "unlink", "remove", "rmdir":
            patch.setattr(os, name, watched(getattr(os, name)))
        for module in io, builtins:
            patch.setattr(module, "open", watched(module.open, after=True))
        event.listen(Engine, "commit", step)
        try:
            yield
        finally:
            event.remove(Engine, "commit", step)


def files(root):
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


def put_back(root, saved):
    shutil.rmtree(root, ignore_errors=True)
    for path, content in saved.items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_bytes(content)
        os.utime(root / path, (1e9, 1e9))


def accidents(root, command, kind):
    """Leave the folder, in turn, as each step of the command would if it were the last."""
    if kind == "kill":
        states = []
        with at_each_step(root, lambda: states.append(files(root))):
            command()
        distinct = [state for i, state in enumerate(states) if state not in states[i - 1 : i]]
        assert distinct
        for state in distinct:
            put_back(root, state)
            yield
        return
    before = files(root)
    for last in count(0, 3):  # errors are handled in few places, so every third step will do
        steps = count()

        def fail(steps=steps, last=last):
            if (number := next(steps)) == last and kind == "interrupt":
                raise KeyboardInterrupt
            if number >= last and kind == "full":
                raise OSError(errno.ENOSPC, "No space left on device")

        put_back(root, before)
        try:
            with at_each_step(root, fail):
                command()
        except SystemExit as end:
            assert end.code == 130 if kind == "interrupt" else "The disk is full" in end.code
            yield
        else:
            assert last > 0
            return


def contents(room):
    """All that grading could depend on."""
    with closing(sqlite3.connect(room.root / "gradebook.db")) as gradebook:
        rows = list(gradebook.iterdump())
    aside = re.compile(r"^(backups|gradebook|grades|feedback)|\.tmp$")
    return rows, {p: data for p, data in files(room.root).items() if not aside.search(str(p))}


def resubmit(room):
    notebook = room.solved("ann")
    old = (room.root / "submitted/ann/own/own.ipynb").read_text("utf-8")
    cell(notebook, "why").source = cell(nbformat.reads(old, 4), "why").source
    room.send("ann.ipynb", notebook)
    room.send("stranger_777_5_a.pdf", "%PDF")
    return ["collect", "own", room.returns]


def regrade(room):
    room.run(*resubmit(room))
    return ["grade", "own"]


def correct(room):
    (room.home / "own.md").write_text(room.text.replace(":points: 1", ":points: 4"))
    return ["handout", room.home / "own.md"]


def on_a_hub(room):
    (room.root / "exchange").mkdir()
    (room.root / "exchange/.keep").touch()
    with (room.root / "nbgrader_config.py").open("a") as file:
        file.write('c.Exchange.root = str(Path(__file__).with_name("exchange"))\n')
    return ["release", "own"]


def lose(room):
    room.run("export")
    (room.root / "gradebook.db").write_bytes(b"junk" * 999)
    return ["restore"]


# What prepares each command, and Ann's total once it and the grading are done.
COMMANDS = {
    "enrol": (lambda room: ["enrol", room.roster({"ann": "Ann Li", "cy": "Cy"})], "2.5"),
    "remove": (lambda room: ["remove", "bo"], "2.5"),
    "handout": (correct, "5.5"),
    "release": (on_a_hub, "2.5"),
    "collect": (resubmit, "4.5"),
    "grade": (regrade, "4.5"),
    "export": (lambda room: ["export"], "2.5"),
    "solutions": (lambda room: ["solutions", "own"], "2.5"),
    "restore": (lose, "2.5"),
}
CASES = [(name, "kill") for name in COMMANDS]
CASES += [("handout", "interrupt"), ("grade", "interrupt"), ("grade", "full"), ("export", "full")]


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_an_accident_at_any_step_loses_no_mark_and_the_command_can_be_repeated(
    tmp_path, name, kind
):
    room = first_release(tmp_path)
    prepare, total = COMMANDS[name]
    words, tried = prepare(room), []
    for _ in accidents(room.root, lambda: room.run(*words), kind):
        if name != "restore":
            room.run("export")
            for row in room.table()["ann"], room.table("all")["ann"]:
                assert row["total"] in ("2.5", total) or (row["total"] == "" and row["not final"])
        room.run(*words)
        if (state := contents(room)) in tried:
            continue
        tried.append(state)
        room.grade()
        room.run("export")
        row = room.table()["ann"]
        assert (row["total"], row["why"], row["not final"]) == (total, "1.5", "")
        assert "Derive it." in room.feedback("ann")


@pytest.mark.parametrize("kind", ["kill", "full"])
def test_a_failed_start_can_be_repeated(tmp_path, kind):
    (tmp_path / "r.csv").write_text("id\nann\nbo\n")
    root = tmp_path / "course"
    for _ in accidents(root, lambda: tslit("start", root, tmp_path / "r.csv"), kind):
        try:
            tslit("start", root, tmp_path / "r.csv")
        except SystemExit as end:
            assert "is a course already" in end.code  # all but the backup was done
        course = Course(root)
        safekeeping.check(course)
        assert list(course.students) == ["ann", "bo"] and course.seed("own", "ann")


def test_a_first_handout_can_be_repeated(tmp_path):
    (tmp_path / "r.csv").write_text("id\nann\n")
    (tmp_path / "own.md").write_text(OWN)
    root = tmp_path / "course"
    tslit("start", root, tmp_path / "r.csv")
    words = ["handout", tmp_path / "own.md", "--course", root]
    made = set()
    for _ in accidents(root, lambda: tslit(*words), "kill"):
        tslit("export", "--course", root)
        tslit(*words)
        tslit("grade", "own", "--course", root)
        made.add((root / "handouts/own/own-ann.ipynb").read_bytes())
    assert len(made) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the sandbox")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGINT"])
def test_a_signal_in_the_middle_of_a_notebook_leaves_no_process_and_loses_no_mark(tmp_path, name):
    room = first_release(tmp_path)
    first = (room.returns / "ann.ipynb").read_text("utf-8")
    wait = "import subprocess\nsubprocess.run(['sleep', '50'])"
    room.send("ann.ipynb", add(room.solved("ann"), "variance", wait))
    room.collect()
    command = [sys.executable, "-m", "tslit", "course", "grade", "own", "--course", room.root]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores it
    with psutil.Popen(command, stdout=subprocess.DEVNULL, preexec_fn=heed) as grader:
        names = []
        while "sleep" not in names and grader.poll() is None:
            time.sleep(0.2)
            with suppress(psutil.NoSuchProcess):
                family = grader.children(recursive=True)
                names = [each.name() for each in family]
        grader.send_signal(getattr(signal, name))
    assert not (room.root / "autograded/ann/own/own.ipynb").exists() or name == "SIGKILL"
    for _ in range(100):
        time.sleep(0.2)
        with suppress(psutil.NoSuchProcess):
            if all(not p.is_running() or p.status() == psutil.STATUS_ZOMBIE for p in family):
                break
    else:
        pytest.fail("A process has outlived the grader.")
    room.run("collect", "own", room.send("ann.ipynb", first), "--student", "ann")
    assert "ann  2.5 of 5\n" in room.grade()


def test_a_release_that_is_lost_turns_no_total_into_a_zero(tmp_path):
    room = first_release(tmp_path)
    shutil.rmtree(room.root / "release")
    room.run("export")
    assert room.table("all")["ann"]["total"] == "2.5"
    with pytest.raises(SystemExit, match="Run tslit course handout own"):
        room.grade()
    assert "new for nobody" in room.run("handout", "own") and "ann  2.5 of 5\n" in room.grade()


def emptied(path):
    path.unlink()
    Course(path.parent).gradebook().close()  # as any of nbgrader's commands would


def forget(root):
    with Course(root).gradebook() as gradebook:
        gradebook.remove_submission("own", "ann")


DAMAGE = {
    "is missing": lambda path: path.unlink(),
    "is damaged": lambda path: path.write_bytes(b""),
    "is damaged.": lambda path: path.write_bytes(path.read_bytes()[:40_000]),
    "is damaged. ": lambda path: path.write_bytes(path.read_bytes()[:8192].ljust(155_648, b"?")),
    "has been emptied": emptied,
    "lacks 1 of your marks": lambda path: forget(path.parent),
}


@pytest.mark.parametrize("fault", DAMAGE)
def test_a_lost_gradebook_gets_one_message_and_comes_back(tmp_path, fault):
    room = first_release(tmp_path)
    room.run("export")
    grades = files(room.root / "grades")
    DAMAGE[fault](room.root / "gradebook.db")
    for words in ["export"], ["grade", "own"], ["handout", "own"], ["mark"], ["remove", "bo"]:
        with pytest.raises(SystemExit, match=f"gradebook.db {fault}.*course restore.*backup of"):
            room.run(*words)
    assert "is back from" in room.run("restore") and "is sound" in room.run("restore")
    room.run("export")
    assert files(room.root / "grades") == grades and "Derive it." in room.feedback("ann")


def test_an_old_backup_does_not_pass_its_marks_off_as_those_of_new_work(tmp_path):
    room = first_release(tmp_path)
    room.run("export")
    backups = files(room.root / "backups")
    room.run(*regrade(room))
    put_back(room.root / "backups", backups)
    (room.root / "gradebook.db").unlink()
    room.run("restore")
    assert "not graded yet: ann" in room.run("export")
    assert "ann  4.5 of 5, with 1 to mark" in room.grade()


def test_without_a_backup_the_automatic_marks_come_back(tmp_path):
    room = first_release(tmp_path)
    (room.root / "gradebook.db").unlink()
    with pytest.raises(SystemExit, match="There is no backup"):
        room.run("export")
    assert "holds no marks" in room.run("restore")
    assert "ann  1 of 5, with 1 to mark" in room.grade()


def test_marks_are_backed_up_while_they_are_given(tmp_path, monkeypatch):
    room = first_release(tmp_path)
    monkeypatch.setattr(safekeeping, "EVERY", 0.01)
    room.mark("ann", 2)
    with safekeeping.backing_up(Course(room.root)):
        while not list(room.root.glob("backups/gradebook-*.db")):
            time.sleep(0.01)
    (room.root / "gradebook.db").unlink()
    room.run("restore")
    assert "ann  3 of 5\n" in room.grade()


def test_a_percent_sign_in_the_path_is_no_escape(tmp_path):
    (tmp_path / "vår 25").mkdir()
    (tmp_path / "vår%2025").mkdir()
    other = first_release(tmp_path / "vår 25")
    before = files(other.root)
    room = Classroom(tmp_path / "vår%2025", {"cy": ""})
    assert (room.root / "gradebook.db").exists() and files(other.root) == before


def test_a_gradebook_that_an_escape_had_led_astray_is_found(tmp_path):
    room = first_release(tmp_path / "a%20b")
    (tmp_path / "a b" / room.root.name).mkdir(parents=True)
    (room.root / "gradebook.db").rename(tmp_path / "a b" / room.root.name / "gradebook.db")
    room.run("restore")
    assert "ann  2.5 of 5\n" in room.grade()


@pytest.mark.parametrize(
    ("lost", "harm"),
    [
        ("submitted/ann", shutil.rmtree),
        ("data", shutil.rmtree),
        ("source release", shutil.rmtree),
        ("source/own/own.ipynb", lambda path: path.write_text('{"cells": [')),
        ("release/own/own.ipynb", lambda path: path.write_text("")),
    ],
)
def test_a_lost_part_of_the_course_gives_no_wrong_total_and_is_made_again(tmp_path, lost, harm):
    room = first_release(tmp_path)
    room.run("export")
    for name in lost.split():
        harm(room.root / name)
    with suppress(SystemExit):
        room.run("export")
    row = room.table("all")["ann"]
    assert (row["total"], bool(row["not final"])) in [("2.5", False), ("", True)]
    room.run("handout", "own")
    room.collect()
    assert "ann  2.5 of 5\n" in room.grade()


@pytest.mark.parametrize(
    ("name", "keep", "complaint"),
    [
        ("data/own/ann.txt", 99, "ann.txt is damaged"),
        ("nbgrader_config.py", 0, "nbgrader_config.py cannot be used"),
        ("secret", 32, "secret has changed"),
    ],
)
def test_a_file_that_is_cut_short_is_named_and_spoils_no_backup(tmp_path, name, keep, complaint):
    room = first_release(tmp_path)
    room.run("export")
    backups = files(room.root / "backups")
    (room.root / "data/own/bo.txt").unlink()
    (room.root / name).write_bytes((room.root / name).read_bytes()[:keep])
    with suppress(SystemExit):
        room.run("export")
    with pytest.raises(SystemExit, match=complaint):
        room.run("handout", "own")
    assert files(room.root / "backups") == backups


def test_a_mark_above_a_lowered_maximum_is_not_final(tmp_path):
    room = first_release(tmp_path)
    (room.root / "assignments/own.md").write_text(room.text.replace('"points": 2', '"points": 1'))
    room.run("handout", "own")
    room.grade()
    assert "not final, why is above its maximum: ann." in room.run("export")
