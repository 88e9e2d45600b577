"""Work goes to whoever sent it, the last attempt counts, and no returned file is lost."""

import io
import os
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest

from tests.grading.classroom import Classroom
from tests.grading.platforms import PATHS, ROSTERS
from tslit.grading.folder import Course
from tslit.grading.receipts import Receipts
from tslit.grading.senders import labels

ROSTER = """\
Student ID,Username,Name
5501,iholm,Ida Holm
5502,l_ohara,Łukasz O'Hara
5503,ohara,Kim O'Hara
5504,kim2,Kim O'Hara
"""
IDA = "9-88 - Ida Holm - {}/work.ipynb"


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    return Classroom(tmp_path_factory.mktemp("senders"), ROSTER)


@pytest.fixture
def room(shared):
    shared.forget_returns()
    yield shared
    kept = {path.read_bytes() for path in shared.root.rglob("*") if path.is_file()}
    assert [
        p for p in shared.returns.rglob("*") if p.is_file() and p.read_bytes() not in kept
    ] == []


def notes(room, id):
    return Receipts(Course(room.root), "own", id).notes()


def zipped(**files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data if isinstance(data, str | bytes) else nbformat.writes(data))
    return content.getvalue()


@pytest.mark.parametrize(
    ("path", "sender"),
    [
        ("HW_1_2_l_ohara_attempt_2026-11-02-10-00-00_own-5501.ipynb", "5502"),
        ("Ida Holm memorial task_ohara_poging_2026-11-02-10-00-00_a.ipynb", "5503"),
        (
            "HW_kim2_Tentative_2026-11-02-10-00-00_x_iholm_attempt_2026-11-02-10-00-01_.ipynb",
            "5504",
        ),
        ("HW_stranger_attempt_2026-11-02-10-00-00_iholm.ipynb", None),
        ("Participant_5501_assignsubmission_file_/Ida Holm.ipynb", None),
        ("Teilnehmerin_7_assignsubmission_file_own-5501.ipynb", None),
        ("Ida Holm Berg_7_assignsubmission_file/iholm.ipynb", None),
        ("Łukasz OHara_7_assignsubmission_file/holmida_1_2_a.ipynb", "5502"),
        ("5501-8812 - Łukasz O'Hara - Nov 30, 2026 1105 PM/5501.ipynb", "5502"),
        ("5501-8812 - kim2 Kim O'Hara - Nov 30, 2026 1105 PM/a.ipynb", "5504"),
        ("5501-8812 - Kim O'Hara - Nov 30, 2026 1105 PM/a.ipynb", None),
        ("5501-8812 - Anonymous User 1 - Nov 30, 2026 1105 PM/a.ipynb", None),
        ("LATE_anon_x9Qw1_5501_iholm.ipynb", None),
        ("stranger_5501_777_own-5501.ipynb", None),
        ("ohara+own+2026-11-02 10:00:00.123456 UTC+abc/own.ipynb", "5503"),
        ("mail/l_ohara_2026_11_02.ipynb", "5502"),
        ("draft_2_1_final.ipynb", "5501"),
        ("mail/kim2_900001_02_final.ipynb", "5504"),
        ("kim2_hw_a_2026-11-02-10-00-00.ipynb", "5504"),
        ("2026-27 - Time Series/kim2.ipynb", "5504"),
        (
            "gradebook_TS_Project_2026-12-01-09-00-00/HW_kim2_attempt_2026-11-02-10-00-00_.ipynb",
            "5504",
        ),
    ],
)
def test_a_copy_of_idas_handout_goes_to_its_sender_or_waits(room, path, sender):
    room.send(path, room.written("5501", "Text."))
    said = room.collect()
    assert room.answers() == ({sender: "Text."} if sender else {})
    assert ("--student ID" in said) == (sender is None)


def test_an_answer_about_a_blind_participant_is_remembered(room):
    blind = "Participant_{}_assignsubmission_file_/own-5501.ipynb"
    room.send(blind.format(1), room.written("5501", "Ida's."))
    room.send(blind.format(2), room.written("5501", "A copy."))
    room.send(blind.format(3), room.written("5503", "Kim's."))
    assert "no known sender: 3" in room.collect() and room.answers() == {}
    assert "no known sender: 2" in room.run("collect", "own", room.returns, "--by-handout")
    assert room.answers() == {"5503": "Kim's."}
    room.run("collect", "own", room.root / "unplaced/own" / blind.format(1), "--student", "iholm")
    assert "no known sender: 1" in room.run("collect", "own", room.returns, "--by-handout")
    room.run("collect", "own", room.returns / blind.format(2), "--student", "l_ohara")
    room.send(blind.format(2), room.written("5502", "My own."))
    assert "sender" not in room.collect() and not (room.root / "unplaced").exists()
    assert room.answers() == {"5501": "Ida's.", "5502": "My own.", "5503": "Kim's."}


def test_a_worksheet_tells_who_the_blind_participants_are(tmp_path):
    room = Classroom(tmp_path, ROSTERS["moodle"])
    ida, lukasz = Course(room.root).students
    room.send("Participant_42_assignsubmission_file_/a.ipynb", room.written(ida, "A copy."))
    assert "no known sender" in room.collect()
    shutil.rmtree(room.returns)
    assert "none" in room.run("enrol", room.roster(ROSTERS["moodle in German"]))
    room.run("collect", "own", room.root / "unplaced/own")
    assert room.answers() == {lukasz: "A copy."} and not (room.root / "unplaced").exists()


def test_two_unnamed_files_from_one_handout_are_asked_about(room):
    first = room.send("own-5501.ipynb", room.written("5501", "Ida's."))
    room.send("own-5501 (1).ipynb", room.written("5501", "A copy."))
    assert "no known sender: 2" in room.collect() and room.answers() == {}
    room.run("collect", "own", first, "--student", "5501")
    assert "no known sender: 1" in room.collect() and room.answers() == {"5501": "Ida's."}


@pytest.mark.parametrize(
    "times",
    [
        ["Nov 30, 2026 905 PM", "Nov 30, 2026 1105 PM", "Dec 1, 2026 1205 AM"],
        ["Dec 9, 2026 1159 AM", "Dec 9, 2026 1201 PM", "Dec 10, 2026 100\u202fAM"],
        ["30 okt. 2026 2305", "2 nov. 2026 0905", "1 déc. 2026 08:00"],
        ["30.11.2026 2305", "01.12.2026 0905", "02.01.2027 0800"],
        ["31 December, 2026 1105 PM", "2027-01-01 0010", "1 de enero de 2027 1_05 p. m."],
    ],
)
def test_brightspaces_last_attempt_counts_in_whatever_order_they_come(room, times):
    for i in 1, 2:
        os.utime(room.send(IDA.format(times[i]), room.written("5501", f"{i}.")), (9e8 - i,) * 2)
    room.collect()
    room.send(IDA.format(times[0]), room.written("5501", "0."))
    room.run("collect", "own", room.returns / IDA.format(times[0]))
    assert "notebooks: 0" in room.collect() and room.answers() == {"5501": "2."}
    when = labels(IDA.format(times[2]))[0].when[:16]
    assert notes(room, "5501") == [f"Resubmitted: 3 notebooks came, and that of {when} counts."]


def test_an_attempt_that_the_lecturer_chose_stays_until_a_new_one_comes(room):
    first = room.send(IDA.format("Nov 1, 2026 900 AM"), room.written("5501", "In time."))
    room.send(IDA.format("Nov 9, 2026 900 AM"), room.written("5501", "Too late."))
    room.collect()
    room.run("collect", "own", first, "--student", "5501")
    assert "notebooks: 0" in room.collect() and room.answers() == {"5501": "In time."}
    room.send(IDA.format("Nov 10, 2026 900 AM"), room.written("5501", "Too late."))
    assert "resubmitted" in room.collect() and room.answers() == {"5501": "Too late."}


def test_a_blank_handout_replaces_work_only_on_demand(room):
    room.send(IDA.format("Nov 1, 2026 900 AM"), room.written("5501", "Work."))
    room.collect()
    blank = room.send(IDA.format("Nov 2, 2026 900 AM"), room.handout("5501"))
    for source in room.returns, blank:
        assert "is a blank handout" in room.run("collect", "own", source)
        assert room.answers() == {"5501": "Work."}
    room.run("collect", "own", blank, "--student", "5501")
    assert room.answers()["5501"].startswith("*Replace this line")


def test_a_notebook_that_a_student_zipped_is_opened(room, tmp_path):
    inner = zipped(**{"hw/own.ipynb": room.written("5501", "Zipped."), "hw/data.csv": "1"})
    files = {
        PATHS["blackboard"][0].format("hw.zip"): inner,
        PATHS["blackboard"][0].replace("_{}", ".txt"): "Name: Ida Holm (iholm)",
        PATHS["blackboard"][1].format("broken.zip"): inner[:200],
        "../../kim2.zip": zipped(**{"a.zip": zipped(**{"../x.ipynb": room.written("5504", "2.")})}),
    }
    (tmp_path / "export.zip").write_bytes(zipped(**files))
    said = room.run("collect", "own", tmp_path / "export.zip")
    assert room.answers() == {"5501": "Zipped.", "5504": "2."}
    assert "broken.zip is left out: it cannot be" in said and "hw.zip" not in said
    assert inner in {path.read_bytes() for path in room.root.glob("received/5501/own/*.zip")}

    (tmp_path / "mail.zip").write_bytes(inner)
    room.run("collect", "own", tmp_path / "mail.zip", "--student", "ohara")
    assert room.answers()["5503"] == "Zipped."
    with pytest.raises(SystemExit, match="not a whole export"):
        room.run("collect", "own", tmp_path / "export.zip", "--student", "ohara")


def test_a_console_without_a_letter_and_a_path_with_a_tilde(room):
    room.send("Łukasz OHara_7_assignsubmission_file/a.ipynb", room.written("5501", "Text."))
    command = [sys.executable, "-m", "tslit", "course", "collect", "own", "~/returns"]
    home = dict.fromkeys(["HOME", "USERPROFILE"], str(room.home))
    env = os.environ | home | {"PYTHONIOENCODING": "cp1252"}
    said = subprocess.check_output([*command, f"--course=~/{room.root.name}"], env=env)
    assert b"ukasz OHara" in said and room.answers() == {"5502": "Text."}


@pytest.mark.parametrize(
    "name", ["gradebook_TS_Project_2026-12-01-09-00-00.zip", "HW Download.zip"]
)
@pytest.mark.parametrize("nested", [False, True])
def test_a_download_may_have_any_name_and_lie_anywhere(room, tmp_path, name, nested):
    ids = {"iholm": "5501", "l_ohara": "5502", "ohara": "5503"}
    files = {f"HW_x{i}_attempt_2026-11-02-10-00-00_a.ipynb": f"{i}" for i in range(60)}
    for user, id in ids.items():
        inner = zipped(**{"a.ipynb": room.written(id, user)})
        files[f"HW_{user}_attempt_2026-11-02-10-00-00_a.zip"] = inner
    path = tmp_path / "2026-27 - Time Series" / name
    path.parent.mkdir()
    path.write_bytes(zipped(**files))
    assert "no known sender: 60" in room.run("collect", "own", path.parent if nested else path)
    assert room.answers() == {id: user for user, id in ids.items()}


@pytest.mark.parametrize(
    ("own", "strangers"),
    [
        ("Ida Holm_1_assignsubmission_file/a", "Ida Holm_2_assignsubmission_file/a"),
        ("1-88 - Ida Holm - Nov 1, 2026 900 AM/a", "2-88 - Ida Holm - Nov 2, 2026 900 AM/a"),
        ("HW_iholm_attempt_2026-11-01-10-00-00_a", "HW_x_iholm_attempt_2026-11-02-10-00-00_a"),
    ],
)
@pytest.mark.parametrize("first", [False, True])
def test_a_namesake_who_is_not_enrolled_displaces_nobody(room, own, strangers, first):
    room.send(f"{strangers}.ipynb", room.written("5503", "A stranger's."))
    if first:
        room.collect()
    room.send(f"{own}.ipynb", room.written("5501", "Ida's."))
    assert "no known sender: 1" in room.collect()
    assert room.answers() == {"5501": "Ida's."} and notes(room, "5501") == []


def test_a_misfiled_notebook_is_taken_back(room):
    room.send("homework.ipynb", room.written("5501", "Ida's."))
    room.collect()
    copy = room.send("my homework.ipynb", room.written("5501", "A copy."))
    room.collect()
    assert "5501: my homework.ipynb is not this" in room.run(
        "collect", "own", copy, "--student=kim2"
    )
    room.collect()
    assert room.answers() == {"5501": "Ida's.", "5504": "A copy."} and notes(room, "5501") == []


def test_revealed_identities_overrule_the_handout(tmp_path):
    room = Classroom(tmp_path, ROSTERS["moodle"])
    ida, lukasz = Course(room.root).students
    room.send("Participant_42_assignsubmission_file_/a.ipynb", room.written(ida, "A copy."))
    room.run("collect", "own", room.returns, "--by-handout")
    assert room.answers() == {ida: "A copy."}
    room.run("enrol", room.roster(ROSTERS["moodle worksheet"]))
    assert "taken back" in room.collect() and room.answers() == {lukasz: "A copy."}


def test_of_one_attempts_files_the_students_own_counts_and_a_later_dud_is_noted(room):
    attempt = "9-88 - Ida Holm - Nov {}, 2026 900 AM/{}"
    room.send(attempt.format(1, "a.ipynb"), room.written("5501", "Ida's."))
    room.send(attempt.format(1, "b.ipynb"), room.written("5502", "A classmate's."))
    room.send(attempt.format(1, "settings.json"), "{}")
    room.send(attempt.format(2, "final.7z"), "7z")
    room.collect()
    assert room.answers() == {"5501": "Ida's."}
    assert notes(room, "5501") == [
        "2 notebooks came, and that of 2026-11-01 09:00 counts.",
        "Came later, with no work to grade: final.7z.",
    ]


def test_a_course_with_no_record_of_its_files_takes_no_step_back(room):
    for day in 1, 2:
        room.send(IDA.format(f"Nov {day}, 2026 900 AM"), room.written("5501", f"{day}."))
    room.collect()
    room.run("collect", "own", room.send("../iholm.ipynb", room.written("5501", "By mail.")))
    (room.root / "submitted/5501/own.json").unlink()
    assert "notebooks: 0" in room.collect() and room.answers() == {"5501": "By mail."}
