"""Start a course, and keep its list of students. No change to the list touches anyone's work."""

import json
import re
import secrets
from dataclasses import replace
from pathlib import Path

from tslit.grading.folder import FORMAT, MANIFEST, Course, usable
from tslit.grading.headings import participant
from tslit.grading.roster import Layout, Student, same_person
from tslit.publish.errors import BookError
from tslit.publish.files import write

CONFIG = """\
from pathlib import Path

from tslit.grading import configure

c = get_config()
configure(c, Path(__file__).parent)

c.CourseDirectory.course_id = "{name}"
c.Execute.timeout = 60  # seconds for each cell of a student's notebook
"""


def start(root: Path) -> Course:
    """A course with no students yet. Until it has some, it can be started again."""
    root = usable(root)
    config, secret = root / "nbgrader_config.py", root / "secret"
    if (root / MANIFEST).exists() and Course(root).everyone:
        raise BookError(f"{root} is a course already; tslit course enrol adds students.")
    begun = config.is_file() and re.search(rb"from tslit\S+ import configure", config.read_bytes())
    key = secret.is_file() and re.fullmatch(rb"[0-9a-f]{0,64}\s*", secret.read_bytes())
    used = any(root.glob("data/*/*.txt"))
    for name, ours in ("secret", key), (config.name, begun), ("gradebook.db", begun):
        if (root / name).exists() and (used or not ours):
            raise BookError(f"{root} already has a file called {name}; choose a new folder.")
    root.mkdir(0o700, parents=True, exist_ok=True)
    if not begun:
        write(config, CONFIG.format(name=re.sub(r"\W", "-", root.name)))
    secret.touch(0o600)
    secret.write_text(f"{secrets.token_hex(32)}\n")
    for path in root.glob("gradebook.db*"):
        path.unlink()
    write(root / MANIFEST, json.dumps({"format": FORMAT, "students": []}))
    return Course(root)


def enrol(course: Course, students: list[Student], layout: Layout) -> tuple[list[str], list[str]]:
    """Add students, and take in their names and ids. Returns who is new and who was not listed."""
    own, new = _recognise(list(course.everyone.values()), students), []
    for student in students:
        old = own.get(student.id, student)
        new += [old.id] * (old.id not in course.students)
        course.removed.pop(old.id, None)
        named = student if student.name and student.name != old.name else old
        course.students[old.id] = replace(named, id=old.id, ids=old.ids | student.ids)
        own[student.id] = old
    _note_platform(course, layout, {own[id].id: text for id, text in layout.identifiers.items()})
    record(course)
    course.save()  # last, so that an interruption leaves the list as it was
    listed = {student.id for student in own.values()}
    return new, [id for id in course.students if id not in listed]


def remove(course: Course, ids: list[str]) -> list[str]:
    gone = {id.casefold() for student in course.removed.values() for id in student.known_as}
    present = {id for student in course.students.values() for id in student.known_as}
    students = [course.student(id) for id in ids if id.casefold() not in gone - present]
    for student in students:
        course.removed[student.id] = course.students.pop(student.id, student)
    course.save()
    return [student.id for student in students]


def record(course: Course) -> None:
    """Give the gradebook the names."""
    harmless = str.maketrans("<>", "‹›")  # nbgrader's marking page takes names for HTML
    with course.gradebook() as gradebook:
        known = {s.id: (s.first_name, s.last_name) for s in gradebook.students}
        for s in course.students.values():
            first, last = s.first.translate(harmless), s.last.translate(harmless)
            if known.get(s.id) != (first, last):
                gradebook.update_or_create_student(s.id, first_name=first, last_name=last)


def _recognise(known: list[Student], students: list[Student]) -> dict[str, Student]:
    """The entry that the course has already, for each student who has one."""
    free = {old.id.casefold(): old for old in known}
    own = {s.id: free.pop(s.id.casefold()) for s in students if s.id.casefold() in free}
    for student in (student for student in students if student.id not in own):
        found = [old for old in free.values() if same_person(old, student)]
        if len(found) > 1:
            raise BookError(
                f"{student.name or student.id} could be {' or '.join(old.id for old in found)}. "
                "Use a roster whose ids tell them apart."
            )
        if found:
            own[student.id] = free.pop(found[0].id.casefold())
    return own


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
    course.platform["maxima"] = course.platform.get("maxima", {}) | layout.maxima
    if identifiers:
        sheets = course.platform.get("worksheets", [])
        numbers = {participant(text): id for id, text in identifiers.items()}
        same = [sheet for sheet in sheets if sheet.keys() & numbers]
        merged = {number: id for sheet in [*same, numbers] for number, id in sheet.items()}
        course.platform["worksheets"] = [*(s for s in sheets if s not in same), merged]
        course.platform["participant"] = next(iter(identifiers.values())).rstrip("0123456789")
