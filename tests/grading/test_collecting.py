"""Whose notebook is it? And the course folder's own guards. Nothing here starts a kernel."""

import json
import os
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbgrader.dbutil import ALEMBIC_DIR
from sqlalchemy import text as sql

from tests.grading.classroom import OWN, Classroom, cell, edit, tslit
from tslit.grading.folder import Course
from tslit.grading.rebuild import rebuild
from tslit.grading.returned import parse, read
from tslit.grading.sheets import field
from tslit.publish import extras

STUDENTS = {
    "ann": "Ann Berg",
    "ann.lee": "Ann Lee",
    "lee2": "Ann Lee",
    "12": "José Núñez",
    "20261234": "",
}


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Classroom(tmp_path_factory.mktemp("collect"), STUDENTS)


@pytest.fixture
def room(shared):
    shared.forget_returns()
    return shared


def submitted(room):
    return {path.parents[1].name: path for path in room.root.glob("submitted/*/own/own.ipynb")}


@pytest.mark.parametrize(
    ("path", "handout", "sender"),
    [
        ("Jose Nunez_55_assignsubmission_file_/work.ipynb", None, "12"),
        ("bergann_LATE_12_4456_own-1.ipynb", None, "ann"),
        ("Task 1_ann.lee_attempt_2026-12-01-10-12-00_own.ipynb", None, "ann.lee"),
        ("20261234-own.IPYNB", None, "20261234"),
        ("12/solution.ipynb.txt", None, "12"),
        ("Untitled 12 (3).ipynb", "ann", "ann"),
        ("Ann Lee_9_assignsubmission_file_/x.ipynb", "lee2", "lee2"),
        ("Ann Berg_9_assignsubmission_file_/own-lee2.ipynb", "lee2", "ann"),
        ("own-ann.lee.ipynb", "ann.lee", "ann.lee"),
        ("Ann Lee_9_assignsubmission_file_/x.ipynb", None, None),
        ("Untitled.ipynb", None, None),
    ],
)
def test_the_sender_is_found_or_asked_for(room, path, handout, sender):
    notebook = room.handout(handout) if handout else read(room.root / "release/own/own.ipynb")
    file = room.send(path, notebook)
    printed = room.collect()
    assert list(submitted(room)) == [sender] * bool(sender)
    if sender is None:
        assert "--student ID" in printed
        room.run("collect", "own", file, "--student", "LEE2")
        assert list(submitted(room)) == ["lee2"]


def test_the_owner_is_known_after_an_editor_drops_the_metadata(room):
    notebook = room.handout("lee2")
    notebook.metadata.clear()
    room.send("x.ipynb", notebook)
    room.collect()
    assert list(submitted(room)) == ["lee2"]


def test_of_several_files_the_last_readable_one_is_taken(room):
    for suffix in "", "-2", "-10":
        notebook = room.handout("ann")
        cell(notebook, "why").source = f"attempt{suffix}."
        os.utime(room.send(f"ann_own{suffix}.ipynb", notebook), (1e9, 1e9))
    room.send("ann_own-11.ipynb", "")
    room.send(".ipynb_checkpoints/ann-checkpoint.ipynb", room.handout("ann"))
    assert "of 4 files, the one taken is ann_own-10.ipynb" in room.collect()
    assert "attempt-10." in submitted(room)["ann"].read_text("utf-8")


@pytest.mark.parametrize("folder", ["handouts/own", "handouts/own/own-ann.ipynb", ".", ".."])
def test_the_courses_own_notebooks_do_not_displace_returned_work(room, folder):
    work = room.send("ann.ipynb", room.solved("ann"))
    room.collect()
    with pytest.raises(SystemExit, match="the course's own notebooks"):
        room.run("collect", "own", room.root / folder)
    assert {id: p.read_bytes() for id, p in submitted(room).items()} == {"ann": work.read_bytes()}


def test_a_zip_file_is_read_without_being_unpacked(room):
    other = room.handout("12")
    other.metadata.tslit.assignment = "another"
    with zipfile.ZipFile(room.home / "export.zip", "w") as archive:
        archive.write(room.path("handouts", "ann"), "returns/x.ipynb")
        archive.writestr("__MACOSX/lee2.ipynb", "")
        archive.writestr("12.ipynb", nbformat.writes(other))
        archive.writestr("lee2.pdf", "")
    printed = room.run("collect", "own", room.home / "export.zip")
    assert list(submitted(room)) == ["ann"] and "not a handout of own" in printed
    assert "lee2.pdf" in printed and not room.returns.exists()


@pytest.mark.parametrize(
    "content", [b"", b"[]", b"\xff\xfe\x00", b'{"cells": 3}', b'{"cells": [{"source": 1}]}']
)
def test_what_is_no_notebook_is_called_so(content):
    with pytest.raises(ValueError, match="not a notebook"):
        parse(content)


def rebuilt(room, notebook):
    master, blank = (read(room.root / f"{step}/own/own.ipynb") for step in ("source", "release"))
    packed = (room.root / "data/own/ann.txt").read_text()
    result = rebuild(parse(json.dumps(notebook).encode()), master, blank, "ann", packed)
    nbformat.validate(result)
    return result


def test_a_report_that_computes_its_values_counts_as_blank(room):
    notebook = edit(room.handout("ann"), "found", "= ?", "= {data.x.var()}")
    result = rebuilt(room, edit(notebook, "found", 'report("', 'report(f"'))
    assert "gamma0 = ?" in cell(result, "found").source
    assert "no typed values" in result.metadata.tslit.notes[0]


def test_a_split_or_replaced_answer_is_not_lost(room):
    notebook = room.handout("ann")
    cell(notebook, "why").source = "First half."
    notebook.cells.append(nbformat.from_dict({**cell(notebook, "why"), "source": "Second half."}))
    cell(notebook, "variance").update(source="variance = np.var", metadata={})
    result = rebuilt(room, notebook)
    assert cell(result, "why").source == "First half.\n\nSecond half."
    code = "\n".join(each.source for each in result.cells)
    assert "variance = np.var" in code and "def variance" not in code

    notebook = room.handout("ann")
    notebook.cells.append(nbformat.v4.new_markdown_cell("Below the blank."))
    assert cell(rebuilt(room, notebook), "why").source == "Below the blank."


@pytest.mark.parametrize(
    ("text", "saved"),
    [("=1+1", "'=1+1"), ("@A", "'@A"), ("+A", "'+A"), ("A;-B", "A;'-B"), ("Li-Ek", "Li-Ek")],
)
def test_text_never_becomes_a_formula(text, saved):
    assert field(text) == saved


def test_data_depend_on_the_secret_and_can_be_drawn_anew(room, tmp_path):
    other = Classroom(tmp_path, {"ann": "Ann Berg"})
    first = cell(other.handout("ann"), "data").source
    assert first != cell(room.handout("ann"), "data").source
    shutil.rmtree(other.root / "data")
    assert "new for nobody" in other.run("handout", "own")
    (tmp_path / "own.md").write_text(OWN.replace("300", "200"))
    assert "new for everyone" in other.run("handout", tmp_path / "own.md", "--new-data")
    assert cell(other.handout("ann"), "data").source != first


def test_a_course_starts_outside_an_activated_environment(room, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    tslit("start", tmp_path, room.home / "roster.csv")
    with Course(tmp_path).gradebook() as gradebook:
        (stamp,) = gradebook.db.execute(sql("SELECT * FROM alembic_version")).one()
    assert list(Path(ALEMBIC_DIR).glob(f"versions/{stamp}_*.py"))


def test_the_secret_is_private_and_is_never_replaced(room):
    assert os.name == "nt" or (room.root / "secret").stat().st_mode & 0o077 == 0
    with pytest.raises(SystemExit, match="is a course already"):
        tslit("start", room.root, room.home / "roster.csv")


def test_commands_name_what_is_wrong(room, tmp_path, monkeypatch):
    for words, complaint in [
        (["handout", "astrology"], "is not one of the assignments: 0"),
        (["handout", "lost.md"], "no file lost.md"),
        (["grade", "02"], "handed out: own"),
        (["grade", "own", "--student", "../ann"], "not on the roster"),
        (["collect", "own", "nowhere"], "no folder or file nowhere"),
        (["enrol", "lost.csv"], "no file lost.csv"),
        (["collect", "own", tmp_path, "--student", "ann"], "single notebook"),
    ]:
        with pytest.raises(SystemExit, match=complaint):
            room.run(*words)
    with pytest.raises(SystemExit, match="cannot work in"):
        tslit("start", tmp_path / "spring [2]", room.home / "roster.csv")
    for manifest, complaint in [
        (None, "not a course"),
        ("{", "damaged"),
        ('{"format": 2}', "later"),
    ]:
        if manifest:
            (tmp_path / "course.json").write_text(manifest)
        with pytest.raises(SystemExit, match=complaint):
            tslit("export", "--course", tmp_path)
    monkeypatch.setattr(extras, "find_spec", lambda module: None)
    with pytest.raises(SystemExit, match=r"\[course\]"):
        tslit("export")


def test_a_plain_nbgrader_assignment_in_the_folder_still_loses_its_solutions(room):
    from nbgrader.converters import GenerateAssignment

    notebook = read(room.root / "source/own/own.ipynb")
    notebook.update(cells=[cell(notebook, "variance")])
    del notebook.metadata["tslit"], notebook.cells[0].metadata["tslit"]
    (room.root / "source/plain").mkdir()
    nbformat.write(notebook, room.root / "source/plain/p.ipynb")
    Course(room.root).convert(GenerateAssignment, "plain")
    assert "np.sum" not in (room.root / "release/plain/p.ipynb").read_text("utf-8")
