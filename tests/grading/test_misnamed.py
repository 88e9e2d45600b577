"""A single file that ``collect`` cannot take is never passed over in silence."""

from tests.grading.classroom import Classroom


def test_a_file_without_a_notebooks_ending_is_named(tmp_path):
    room = Classroom(tmp_path, {"ann": "Ann Lee"})
    path = room.send("download", room.handout("ann"))
    said = room.run("collect", "own", path, "--student", "ann")
    assert "notebooks: 0" in said and "download is left out" in said
