"""From each platform's roster and download to the files that it imports."""

import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from tests.grading import platforms
from tests.grading.classroom import Classroom, cell, edit, tslit
from tests.grading.platforms import PATHS, ROSTERS
from tslit.grading.folder import Course

KEYS = {
    "canvas": ("310", "311"),
    "moodle": ("iholm@uni.example", "l.o'hara+ts@uni.example"),
    "moodle worksheet": ("41", "42"),
    "moodle in German": ("41", "42"),
    "blackboard": ("iholm", "l_ohara"),
    "brightspace": ("iholm", "l_ohara"),
}
FEEDBACK = {
    "canvas": [("310", "9001"), ("311", "9002")],
    "moodle": [("41",), ("42",)],
    "brightspace": [("7002", "8812"), ("7001", "8812")],
}


def imported(room, platform, *options):
    room.said = room.run("export", *options)
    content = (room.root / f"grades/own.{platform}.csv").read_bytes()
    return getattr(platforms, platform)(content)


@pytest.mark.parametrize("roster", KEYS)
def test_a_term_on_each_platform(tmp_path, roster):
    """Łukasz hands in a copy of Ida's work, under the name of her handout, and is late."""
    platform = roster.split()[0]
    room = Classroom(tmp_path, ROSTERS[roster])
    ida, lukasz = Course(room.root).students
    assert imported(room, platform) == {} and "nothing collected" in room.said

    copy = edit(room.solved(ida), "found", "gamma0 = ", "gamma0 = 99")  # never right by chance
    cell(copy, "why").source = "Copied."
    with zipfile.ZipFile(tmp_path / "download.zip", "w") as archive:
        for path, notebook in zip(PATHS[platform], (room.solved(ida), copy), strict=True):
            archive.writestr(path.format(f"own-{ida}.ipynb"), nbformat.writes(notebook))
    said = room.run("collect", "own", tmp_path / "download.zip", "--due", "2026-11-02")
    assert room.answers()[lukasz] == "Copied." != room.answers()[ida]
    assert f"made from the handout of {ida!r}" in said
    assert imported(room, platform) == {} and room.table("all")[ida]["total"] == ""

    room.grade()
    room.mark(ida, 1.5)
    assert imported(room, platform) == {KEYS[roster][0]: 4.5}
    assert [row["not final"] for row in room.table("all").values()] == ["", "own: 1 to mark"]
    late = {"canvas": "Late.", "moodle": "The notebook"}.get(platform, "Late by 0 h 31 min.")
    assert room.table()[lukasz]["notes"].startswith(late) and room.table()[ida]["notes"] == ""

    room.mark(lukasz, 0)
    assert imported(room, platform) == dict(zip(KEYS[roster], (4.5, 2), strict=True))
    archives = list(room.root.glob("grades/*.zip"))
    assert len(archives) == (platform in FEEDBACK)
    for path in archives:
        with zipfile.ZipFile(path) as archive:
            pages = {
                platforms.feedback_key(platform, n): archive.read(n) for n in archive.namelist()
            }
        assert [pages[key].decode() for key in FEEDBACK[platform]] == [
            room.feedback(ida),
            room.feedback(lukasz),
        ]


@pytest.mark.parametrize(
    ("roster", "heading"),
    [
        ("canvas", "Essay 1 (88)"),
        ("blackboard", "Essay 1 [Total Pts: 5 Score] |88"),
        ("brightspace", "Essay 1 Points Grade <Numeric MaxPoints:5>"),
    ],
)
def test_grades_go_to_the_platforms_own_column_once_it_is_named(tmp_path, roster, heading):
    room, path = Classroom(tmp_path, ROSTERS[roster]), f"grades/own.{roster}.csv"
    room.run("export")
    assert "Essay" not in (room.root / path).read_text("utf-8")
    room.run("export", "own", "--column", "essay 1")
    room.run("export")
    assert heading in (room.root / path).read_text("utf-8")


def test_moodle_numbers_each_assignments_participants_anew(tmp_path):
    room = Classroom(tmp_path, ROSTERS["moodle worksheet"])
    ida, _ = Course(room.root).students
    room.send("Ida Holm_51_assignsubmission_file/a.ipynb", room.handout(ida))
    room.collect()
    room.grade()
    assert imported(room, "moodle") == {"51": 0} and "Left out of it: l.o'hara" in room.said
    room.run("enrol", room.roster(ROSTERS["moodle worksheet"].replace("pant 4", "pant 5")))
    assert imported(room, "moodle") == {"51": 0, "52": 0}


def test_a_second_roster_adds_ids_and_no_students(tmp_path):
    room = Classroom(tmp_path, {"7001": "Ida Holm", "l_ohara": "", "310": "Cy Other"})
    assert "'Student ID': none" in room.run("enrol", room.roster(ROSTERS["blackboard"]))
    assert "none" in room.run("enrol", room.roster(ROSTERS["canvas"]))
    course = Course(room.root)
    assert course.student("S7001").id == course.student("IHOLM").id == "7001"
    assert course.student("310").name == "Cy Other" and len(course.students) == 3
    room.send("holmida_310_5_x.ipynb", room.written("7001", "Mine."))
    room.collect()
    assert room.answers() == {"7001": "Mine."}


def test_a_removed_student_keeps_their_marks_and_can_come_back(tmp_path):
    room = Classroom(tmp_path, ROSTERS["canvas"])
    room.send(PATHS["canvas"][0].format("a.ipynb"), room.solved("iholm"))
    room.collect()
    room.grade()
    room.mark("iholm", 2)
    assert "Removed: iholm." in room.run("remove", "S7001")
    assert imported(room, "canvas") == {"311": 0} and list(room.table()) == ["l_ohara"]
    assert "iholm: is no longer in the course" in room.collect()
    assert "iholm" in room.run("enrol", room.roster(ROSTERS["canvas"]))
    assert imported(room, "canvas") == {"310": 5, "311": 0}


def test_a_zero_for_no_work_waits_until_it_is_sure(tmp_path):
    room = Classroom(tmp_path, ROSTERS["canvas"])
    room.send(PATHS["canvas"][0].format("a.ipynb"), room.handout("iholm"))
    room.run("collect", "own", room.returns, "--due", "2999-01-01 12:00")
    room.grade()
    assert imported(room, "canvas") == {"310": 0} and "not due yet: l_ohara" in room.said

    room.send("stranger_777_5_a.ipynb", room.handout("l_ohara"))
    room.run("collect", "own", room.returns, "--due", "2020-01-01")
    assert imported(room, "canvas") == {"310": 0} and "await a sender" in room.said
    (room.root / "unplaced/own/stranger_777_5_a.ipynb").unlink()
    assert imported(room, "canvas") == {"310": 0, "311": 0}

    room.run("collect", "own", room.send(PATHS["canvas"][1].format("a.pdf"), "%PDF"))
    assert imported(room, "canvas") == {"310": 0} and "a.pdf" in room.table()["l_ohara"]["notes"]


def test_a_latecomers_row_leaves_the_platform_as_it_is(tmp_path):
    room = Classroom(tmp_path, ROSTERS["canvas"])
    said = room.run(
        "enrol", room.roster("First name,Last name,Email address\nCy,Ng,cy@uni.example")
    )
    assert "Moodle" not in said and imported(room, "canvas") == {}


@pytest.mark.parametrize("roster", ["canvas", "moodle worksheet", "blackboard", "brightspace"])
def test_export_warns_of_a_new_column_and_of_another_maximum(tmp_path, roster):
    text = ROSTERS[roster].replace("5.00", "100").replace(": 5 ", ": 100 ").replace(":5>", ":100>")
    room, platform = Classroom(tmp_path, text), roster.split()[0]
    ida, _ = Course(room.root).students
    room.send(PATHS[platform][0].format("a.ipynb"), room.handout(ida))
    room.collect()
    room.grade()
    assert ("may make a new one" in room.run("export")) == (platform != "moodle")
    said = room.run("export", "own", "--column", "Essay 1")
    assert "out of 5, but out of 100" in said and "sent nothing, and so get 0: " in said

    room.send("homework.ipynb", room.written(ida, "Perhaps hers."))
    room.send("homework (1).ipynb", room.written(ida, "Perhaps not."))
    room.collect()
    assert imported(room, platform) == {}


def test_a_stored_course_keeps_its_ids_its_receipts_and_its_platform(tmp_path):
    """Format 1, with all that a platform adds to it. Never replace the zip file."""
    shutil.unpack_archive(Path(__file__).with_name("format-1-canvas.zip"), tmp_path)
    said = tslit("export", "--course", tmp_path)
    content = (tmp_path / "grades/own.canvas.csv").read_bytes()
    assert platforms.canvas(content) == {"310": 4.5} and b"Essay 1 (88)" in content
    assert "files await a sender: l_ohara" in said
    assert "Late. Resubmitted: 2 notebooks" in (tmp_path / "grades/own.csv").read_text("utf-8")
    with zipfile.ZipFile(tmp_path / "grades/own.canvas-feedback.zip") as archive:
        assert b"Derive it." in archive.read("holmida_LATE_310_9001_feedback.html")
    course = Course(tmp_path)
    assert course.removed["cng"].ids["sis"] == "S7003" and course.due == {"own": "2026-11-02 23:59"}


def test_moodles_worksheet_tells_who_was_late(tmp_path):
    status = "Submitted for grading - 2 hours late"
    room = Classroom(tmp_path, ROSTERS["moodle worksheet"].replace("No submission", status, 1))
    for path, id in zip(PATHS["moodle"], Course(room.root).students, strict=True):
        room.send(path.format("a.ipynb"), room.handout(id))
    room.collect()
    room.run("export")
    assert [status in row["notes"] for row in room.table().values()] == [True, False]
