"""The grades and the feedback as the roster's platform imports them.

Only final totals go in. The others' rows are left out, because Canvas and Moodle's grade book take
an empty cell as an order to erase the grade.
"""

import csv
import io
import re
import zipfile
from typing import Any

from tslit.grading.folder import Course
from tslit.grading.headings import columns, participant, squeezed
from tslit.grading.receipts import Receipts
from tslit.grading.senders import Label
from tslit.grading.sheets import sheet
from tslit.publish.files import write

Totals = dict[str, float]
Table = tuple[list[list[Any]], dict[str, list[Any]], str]  # the head, the rows, where to import it
PLATFORMS = ("canvas", "moodle", "blackboard", "brightspace")
# After the prefix: the rest of a page's name in the archive, and where the archive is uploaded.
_FEEDBACK = {
    "canvas": ("feedback.html", "Re-upload Submissions"),
    "moodle": ("_assignsubmission_file_/feedback.html", "Upload multiple feedback files in a zip"),
    "brightspace": ("/feedback.html", "Add Feedback Files"),
}
# The title in a heading for grades, as Canvas, Blackboard and Brightspace write it.
_TITLE = re.compile(r"(.*?)(?: \(\d+\)| (?:\[[^\[]*\] )?\|\d+| Points Grade(?: <.*>)?)")
_NAMING = [("full", "Full name"), ("email", "Email address")]


def withdraw(course: Course, name: str) -> None:
    """The files of an earlier export may hold totals that are final no longer."""
    for platform in PLATFORMS:
        for ending in ".csv", "-feedback.zip":
            (course.root / "grades" / f"{name}.{platform}{ending}").unlink(missing_ok=True)


def write_uploads(course: Course, name: str, totals: Totals, most: float) -> list[str]:
    labels = {id: _label(course, name, id) for id in course.students}
    platform, notes = course.platform.get("name"), []
    if platform in PLATFORMS:
        build = {"canvas": _canvas, "blackboard": _blackboard, "brightspace": _brightspace}
        if platform == "moodle":
            head, rows, where = _moodle(course, name, totals, labels)
        else:
            head, rows, where = build[platform](course, name, totals, most)
        path = course.root / "grades" / f"{name}.{platform}.csv"
        # Canvas does not skip a byte-order mark, and Blackboard wants one, and quotes.
        encoding = "utf-8" if platform == "canvas" else "utf-8-sig"
        quoting = csv.QUOTE_ALL if platform == "blackboard" else csv.QUOTE_MINIMAL
        write(path, sheet([*head, *rows.values()], encoding, quoting=quoting))
        notes.append(
            f"Wrote grades/{path.name}, for {where}, with the final totals: {len(rows)} of "
            f"{len(course.students)} students."
        )
        if strangers := [id for id in totals if id not in rows]:
            notes.append(
                f"Left out of it: {', '.join(strangers)}. Enrol a roster from {platform.title()} "
                "that has their ids, or remove them."
            )
        notes += _mismatches(course, name, platform, [*head, *rows.values()], most)
    return notes + _feedback(course, name, {id: labels[id] for id in totals})


def _mismatches(
    course: Course, name: str, platform: str, table: list[list[Any]], most: float
) -> list[str]:
    """What the roster shows about the column that the grades will go to."""
    title, heading = _column(course, name)
    if platform != "moodle" and not heading:
        return [
            f"The roster has no column {title!r}, so {platform.title()} may make a new one. To use "
            f"another, run tslit course export {name} --column TITLE."
        ]
    key = participant(str(table[-1][0])) if platform == "moodle" else heading
    if (theirs := course.platform.get("maxima", {}).get(key, most)) != most:
        return [f"Warning: {name} is out of {most:g}, but out of {theirs:g} on {platform.title()}."]
    return []


def _label(course: Course, name: str, id: str) -> Label | None:
    """Of the notebook that counts or, if that came by mail, of the last file by the platform."""
    receipts = Receipts(course, name, id)
    ordered = [*sorted(receipts.all, key=lambda receipt: receipt.turn), *receipts.current()]
    return next((receipt.label for receipt in reversed(ordered) if receipt.label), None)


def _feedback(course: Course, name: str, labels: dict[str, Label | None]) -> list[str]:
    paths = {id: course.feedback(name, id) for id in labels}
    pages, notes = {id: path for id, path in paths.items() if path.exists()}, []
    for platform, (ending, where) in _FEEDBACK.items():
        theirs = {id: l for id in pages if (l := labels[id]) and l.platform == platform}
        if not theirs:
            continue
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for id, label in theirs.items():
                archive.write(pages[id], label.prefix + ending)
        path = course.root / "grades" / f"{name}.{platform}-feedback.zip"
        write(path, content.getvalue())
        notes.append(f"Wrote grades/{path.name}, for {where}, with {len(theirs)} final pages.")
        if others := [id for id in pages if id not in theirs]:
            notes.append(f"Not in it, as their work came another way: {', '.join(others)}.")
    return notes


def _column(course: Course, name: str) -> tuple[str, str]:
    """The title of the assignment on the platform, and its whole heading if a roster had it."""
    title = course.platform.get("columns", {}).get(name, name)
    for heading in course.platform.get("header", []):
        if (match := _TITLE.fullmatch(heading)) and (
            heading == title or squeezed(match[1]) == squeezed(title)
        ):
            return match[1], heading
    return title, title * bool(_TITLE.fullmatch(title))


def _heading(course: Course, kind: str, default: str, header: str = "header") -> str:
    """A platform imports its headings in the language in which it exports them."""
    headings = course.platform.get(header, [])
    found = columns(headings)
    return str(headings[found[kind]]) if kind in found else default


def _canvas(course: Course, name: str, totals: Totals, most: float) -> Table:
    title, heading = _column(course, name)
    head: list[list[Any]] = [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", heading or title],
        ["    Points Possible", "", "", "", "", most],
    ]
    rows = {}
    for id, total in totals.items():
        s = course.students[id]
        if "canvas" in s.ids:
            ids = [s.ids.get(kind, "") for kind in ("canvas", "sis", "login")]
            rows[id] = [", ".join(filter(None, [s.last, s.first])), *ids, "", total]
    return head, rows, "Import in Canvas's gradebook"


def _blackboard(course: Course, name: str, totals: Totals, most: float) -> Table:
    title, heading = _column(course, name)
    last = _heading(course, "last", _heading(course, "full", "Last Name"))
    head = [last, _heading(course, "first", "First Name"), _heading(course, "username", "Username")]
    head += [_heading(course, "number", "Student ID"), heading or title]
    rows = {
        id: [s.last, s.first, s.ids["username"], s.ids.get("number", ""), total]
        for id, total in totals.items()
        if "username" in (s := course.students[id]).ids
    }
    return [head], rows, "Upload in Blackboard's Grade Center"


def _brightspace(course: Course, name: str, totals: Totals, most: float) -> Table:
    """Brightspace advises against importing names and addresses."""
    title, heading = _column(course, name)
    known = {id: course.students[id].ids for id in totals}
    kinds = {"org": "OrgDefinedId", "username": "Username"}
    kinds = {k: h for k, h in kinds.items() if k in columns(course.platform.get("header", []))}
    head = [_heading(course, kind, default) for kind, default in kinds.items()]
    head += [heading or f"{title} Points Grade", _heading(course, "end", "End-of-Line Indicator")]
    rows = {
        id: [*(f"#{ids[kind]}" if kind in ids else "" for kind in kinds), totals[id], "#"]
        for id, ids in known.items()
        if kinds.keys() & ids
    }
    return [head], rows, "Import in Brightspace's Grades"


def _moodle(course: Course, name: str, totals: Totals, labels: dict[str, Label | None]) -> Table:
    """The worksheet if this assignment's participants are known, and else the grade book's form."""
    header = course.platform.get("worksheet header", [])
    numbers = _participants(course, name, labels) if header else {}
    if not numbers:
        return _moodle_grade_book(course, name, totals)
    grade = _heading(course, "grade", "Grade", "worksheet header")
    # Moodle demands this column. It is the last whose heading has brackets, in any language.
    modified = [h for h in header if h.endswith(")")][-1:] or ["Last modified (grade)"]
    head = [header[0], *(_heading(course, *pair, "worksheet header") for pair in _NAMING), grade]
    rows = {
        id: [
            course.platform["participant"] + numbers[id],
            s.name,
            s.ids.get("email", ""),
            total,
            "-",
        ]
        for id, total in totals.items()
        if id in numbers and (s := course.students[id])
    }
    return [head + modified], rows, "Upload grading worksheet in Moodle's assignment"


def _participants(course: Course, name: str, labels: dict[str, Label | None]) -> dict[str, str]:
    """Each student's number in this assignment: in their files' names, or in its worksheet."""

    def used(found: dict[str, Label | None]) -> dict[str, str]:
        return {id: l.key for id, l in found.items() if l and l.platform == "moodle"}

    numbers, sheets = used(labels), course.platform.get("worksheets", [])
    if numbers:
        sheets = [each for each in sheets if each.keys() & numbers.values()]
    elif sheets:  # the last one, unless it is known to be another assignment's
        for other in set(course.handed_out()) - {name}:
            theirs = used({id: _label(course, other, id) for id in course.students})
            sheets = [each for each in sheets if not each.keys() & theirs.values()]
    return {id: number for each in sheets[-1:] for number, id in each.items()} | numbers


def _moodle_grade_book(course: Course, name: str, totals: Totals) -> Table:
    """Moodle may give the grade of a row with no id to the student above, so all rows have one."""
    kinds = {"email": "Email address", "idnumber": "ID number", "username": "Username"}
    known = {id: course.students[id].ids for id in totals}
    counts = {kind: sum(kind in ids for ids in known.values()) for kind in kinds}
    kind = max(counts, key=counts.__getitem__)
    head = [
        "First name",
        "Last name",
        _heading(course, kind, kinds[kind]),
        _column(course, name)[0],
    ]
    rows = {
        id: [course.students[id].first, course.students[id].last, ids[kind], totals[id]]
        for id, ids in known.items()
        if kind in ids
    }
    return [head], rows, f"Import in Moodle's grade book, by {head[2]}"
