"""Change the list of students, and note their platform. No change touches anyone's work."""

from tslit.grading.folder import Course
from tslit.grading.headings import participant
from tslit.grading.roster import Layout, Student, recognise


def enrol(course: Course, students: list[Student], layout: Layout) -> tuple[list[str], list[str]]:
    """Add students, and take in their names and ids. Returns who is new and who was not listed."""
    own = recognise(list(course.everyone.values()), students)
    ids = {student.id: own.get(student.id, student).id for student in students}
    _note_platform(course, layout, {ids[id]: text for id, text in layout.identifiers.items()})
    new = course.enrol(students)
    listed = set(ids.values())
    return new, [id for id in course.students if id not in listed]


def remove(course: Course, ids: list[str]) -> list[str]:
    gone = {id.casefold() for student in course.removed.values() for id in student.known_as}
    present = {id for student in course.students.values() for id in student.known_as}
    students = [course.student(id) for id in ids if id.casefold() not in gone - present]
    for student in students:
        course.removed[student.id] = course.students.pop(student.id, student)
    course.save()
    return [student.id for student in students]


def _note_platform(course: Course, layout: Layout, identifiers: dict[str, str]) -> None:
    """Moodle numbers the participants anew for each assignment, so every worksheet is kept."""
    known = course.platform.get("name", layout.platform)
    # A latecomer's row, typed by hand, can look like Moodle's list of participants.
    if not layout.platform or (
        layout.platform == "moodle" and known != "moodle" and not identifiers
    ):
        return
    if course.platform.get("name") != layout.platform:
        course.platform = {"name": layout.platform}
    course.platform["worksheet header" if identifiers else "header"] = layout.header
    course.platform["late"] = course.platform.get("late", {}) | layout.late
    course.platform["maxima"] = course.platform.get("maxima", {}) | layout.maxima
    if identifiers:
        sheets = course.platform.get("worksheets", [])
        numbers = {participant(text): id for id, text in identifiers.items()}
        same = [sheet for sheet in sheets if sheet.keys() & numbers]
        merged = {number: id for sheet in [*same, numbers] for number, id in sheet.items()}
        course.platform["worksheets"] = [*(s for s in sheets if s not in same), merged]
        course.platform["participant"] = next(iter(identifiers.values())).rstrip("0123456789")
