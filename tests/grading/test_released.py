"""A course in mid-term may take the book's new version of an assignment.

So the wording and the checks of a released assignment may be corrected, but its data recipe, its
cells and their points must stay.
"""

import hashlib

import pytest

from tslit.grading.handouts import find

# Of the first release's recipes and cells. Never replace these.
OUTLINES = {
    "01-prerequisites": "913efd8ffdee",
    "02-stationary-series": "579c62f24287",
    "03-linear-models": "25ec27b507c8",
    "04-volatility": "96157b73a2f3",
    "05-nonlinear-models": "8873c7f44de9",
    "06-smoothing": "c2be3d32abb9",
    "07-frequency-domain": "f82ee1c12f99",
    "08-state-space": "4debe9b24964",
    "09-further-topics": "701d8de2abfb",
    "project": "37542d7ec249",
}


@pytest.mark.parametrize("name", OUTLINES)
def test_a_released_assignment_keeps_its_recipe_cells_and_points(name):
    work = find(name)
    cells = [(cell.kind, cell.name, cell.is_code, cell.points) for cell in work.cells]
    assert hashlib.sha256(repr((work.recipe, cells)).encode()).hexdigest()[:12] == OUTLINES[name]


def test_a_program_can_still_start_a_course_without_the_command_line(tmp_path):
    from tslit.publish.course import folder, grading, roster

    (tmp_path / "r.csv").write_text("id,name\nann,Ann Lee\n")
    students, column = roster.read_roster(tmp_path / "r.csv")
    course = folder.Course.start(tmp_path / "course")
    assert (column, course.enrol(students)) == ("id", ["ann"])
    assert grading.standing(course, "own", "ann").status == "no handout"
