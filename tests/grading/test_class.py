"""The assignment of chapter 2 from roster to feedback, with real kernels."""

import html
import re

import nbformat
import pytest

from tests.grading.classroom import Classroom, add, cell, edit
from tslit.coursework.data import load
from tslit.grading.assignment import HIDDEN, SOLUTION
from tslit.grading.handouts import find

NAME = "02-stationary-series"
STUDENTS = {
    "model": "Åsa Öberg",
    "blank": '=HYPERLINK("x")',
    "slips": "<script>alert(1)</script> $x$ *Lee*",
    "copier": "Cy Copier",
    "absent": "Al Absent",
}


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    room = Classroom(tmp_path_factory.mktemp("class"), STUDENTS, NAME)
    room.send("Åsa Öberg_101_assignsubmission_file_/final (2).ipynb", room.solved("model"))
    room.send("untitled.ipynb", room.handout("blank"))
    room.send(f"copiercy_7_8_{NAME}-model.ipynb", room.solved("model"))

    slips = edit(room.solved("slips"), "acvf", "/ n for", "/ (n - h) for")
    edit(slips, "portmanteau", "m - fitted", "m")
    edit(slips, "levinson", "return a, v", "return ts.durbin_levinson(gamma).weights, v")
    add(slips, "gauge-work", "import pandas as pd\npd.DataFrame({'<script>': [1]})")
    cell(slips, "divisor").source = "As $a<b$, <script>alert(2)</script> follows."
    room.send("slips.ipynb.json", slips)

    room.collected, room.graded = room.collect(), room.grade()
    room.exported = room.run("export")
    return room


def lost(room, id):
    checks = find(NAME).of_kind("check")
    return {check.name for check in checks if float(room.table()[id][check.name]) < check.points}


def test_the_model_solution_earns_every_automatic_mark(room):
    row = room.table()["model"]
    assert (row["total"], row["out of"], row["to mark"], row["notes"]) == ("21", "30", "3", "")
    assert row["divisor"] == "" and "still to mark by hand: 9" in room.exported
    assert "Still to be marked: divisor, effective-size, trough." in html.unescape(
        room.feedback("model")
    )


def test_a_blank_earns_nothing_and_needs_no_marking(room):
    row = room.table()["blank"]
    assert (row["status"], row["total"], row["to mark"]) == ("graded", "0", "0")
    assert "provisional" not in room.feedback("blank")


def test_mistakes_and_a_library_call_lose_their_own_marks(room):
    assert lost(room, "slips") == {"acvf-values", "portmanteau-pvalue", "levinson-values"}
    page = " ".join(room.feedback("slips").split())
    assert "-6]. Divide by n at every lag" in page and "calls durbin_levinson from tslit" in page


def test_another_students_findings_fail_and_are_reported(room):
    assert lost(room, "copier") == {
        "pressure-level",
        "pressure-forecast",
        "pumping-differences",
        "pumping-forecast",
    }
    assert "made from the handout of 'model'" in room.collected
    assert "not this student's" in room.table()["copier"]["notes"]


def test_a_missing_notebook_is_reported(room):
    assert "Nothing from: absent." in room.collected and re.search("absent +missing", room.graded)
    assert room.table()["absent"]["status"] == "missing"
    assert [row["total"] for row in room.table("all").values()] == ["21", "0", "12", "11", "0"]


def test_a_name_stays_text(room):
    for table in room.table(), room.table("all"):
        assert table["blank"]["name"] == "'" + STUDENTS["blank"]
        assert table["model"]["name"] == "Åsa Öberg"
    page = room.feedback("slips")
    heading = re.search(r'tex2jax_ignore"><b>(.*?)</b>', page)[1]
    assert html.unescape(heading) == f"Feedback for {STUDENTS['slips']} (slips)"
    assert "<" not in heading and "<script>" not in page
    with room.gradebook() as gradebook:
        assert "<" not in gradebook.find_student("slips").first_name


def test_each_student_has_their_own_data(room):
    texts = [cell(room.handout(id), "data").source.split('"')[1] for id in STUDENTS]
    assert len({load(text).gauge[0] for text in texts}) > 1 and len(set(texts)) == len(STUDENTS)
    with pytest.raises(AttributeError, match="they are gauge, volume"):
        _ = load(texts[0])._period


def private_lines():
    cells = find(NAME).cells
    texts = [text for c in cells for text in HIDDEN.findall(c.source)]
    texts += [match[2] for c in cells for match in SOLUTION.finditer(c.source)]
    lines = [line.strip() for text in [*texts, find(NAME).recipe] for line in text.splitlines()]
    return [line for line in lines if len(line) > 25] + ["Marking:", "HIDDEN", "_period"]


def test_handouts_and_feedback_hold_nothing_private(room):
    secret = (room.root / "secret").read_text().strip()
    paths = [*room.root.glob("handouts/*/*.ipynb"), *room.root.glob("release/*/*")]
    assert len(paths) == len(STUDENTS) + 1
    texts = [html.unescape(re.sub("<[^>]*>", "", room.feedback("blank")))]
    assert "def sample_acvf(x, m):" in texts[0]
    for path in paths:
        notebook = nbformat.read(path, 4)
        nbformat.validate(notebook)
        texts.append(path.read_text("utf-8") + "\n".join(c.source for c in notebook.cells))
        assert ".ipynb" not in texts[-1]  # no link to a page that the student may not have
    true_data = (room.root / f"data/{NAME}/blank.txt").read_text()
    for text in texts:
        assert [line for line in [secret, true_data, *private_lines()] if line in text] == []
