"""The subcommands of ``tslit course``. Each imports its tools late, so that help needs none."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tslit.publish.errors import BookError
from tslit.publish.extras import require
from tslit.publish.jupyterlab import open_jupyterlab

if TYPE_CHECKING:
    from tslit.grading.folder import Course


def _course(options: argparse.Namespace) -> "Course":
    from tslit.grading.folder import Course

    return Course(options.course)


def _name(course: "Course", text: str) -> str:
    from tslit.grading.folder import choose

    return choose(text, course.handed_out(), "the assignments handed out")


def _start(options: argparse.Namespace) -> None:
    from tslit.grading.folder import Course
    from tslit.grading.roster import read_roster

    students, column = read_roster(options.roster, options.id_column)
    course = Course.start(options.folder)
    course.enrol(students)
    print(
        f"The course is in {options.folder}. Students: {len(students)}, by the column {column!r}."
    )
    print("Keep the folder private. In it, run tslit course handout NAME.")


def _enrol(options: argparse.Namespace) -> None:
    from tslit.grading.roster import read_roster

    course = _course(options)
    students, column = read_roster(options.roster, options.id_column)
    new = course.enrol(students)
    print(f"New students, by the column {column!r}: {', '.join(new) or 'none'}.")
    for name in course.handed_out() if new else []:
        print(f"For their handouts, run tslit course handout {name}")


def _handout(options: argparse.Namespace) -> None:
    from tslit.grading.handouts import find, hand_out

    course = _course(options)
    assignment = find(options.name, course)
    changed = hand_out(course, assignment, options.new_data)
    who = "everyone" if len(changed) == len(course.students) else ", ".join(changed) or "nobody"
    print(f"The handouts are in handouts/{assignment.name}. They are new for {who}.")


def _collect(options: argparse.Namespace) -> None:
    from tslit.grading.collecting import collect

    course = _course(options)
    _say(collect(course, _name(course, options.name), options.source, options.student))


def _grade(options: argparse.Namespace) -> None:
    from tslit.grading.grading import grade
    from tslit.grading.results import marks, points

    course = _course(options)
    name = _name(course, options.name)
    ids = [course.student(id).id for id in options.student] or list(course.students)
    if options.timeout:
        course.config.Execute.timeout = options.timeout
    results = grade(course, name, ids, options.again, options.jobs)
    found, most, width = marks(course, name), sum(points(course, name).values()), max(map(len, ids))
    for id, result in results.items():
        m = found[id]
        line = f"{m.total:g} of {most:g}" if result.status == "graded" else result.status
        _say([f"{id:{width}}  {line}" + f", with {m.to_mark} to mark by hand" * bool(m.to_mark)])
        _say([f"{'':{width}}    {note}" for note in result.notes])
    senders = {path.parent.name for path in course.root.glob(f"submitted/*/{name}")}
    if strangers := sorted(senders - set(course.students)):
        _say([f"Not on the roster, and so not graded: {', '.join(strangers)}."])
    if any(result.status == "not graded" for result in results.values()):
        raise BookError("Some notebooks were not graded, for the reasons above.")


def _mark(options: argparse.Namespace) -> None:
    from tslit.grading.marking import lab_arguments

    open_jupyterlab(_course(options).root, lab_arguments(), options, "tslit course mark")


def _export(options: argparse.Namespace) -> None:
    from tslit.grading.results import export

    course = _course(options)
    _say(export(course, [_name(course, options.name)] if options.name else course.handed_out()))


def _solutions(options: argparse.Namespace) -> None:
    from tslit.grading.handouts import write_solutions

    course = _course(options)
    folder = write_solutions(course, _name(course, options.name))
    print(f"The solutions for each student's data are in {folder.relative_to(course.root)}.")


def _check(options: argparse.Namespace) -> None:
    from tslit.grading.folder import MANIFEST
    from tslit.grading.handouts import find, source_notebook
    from tslit.grading.rehearsal import Rehearsal

    course = _course(options) if (options.course / MANIFEST).exists() else None
    assignment = find(options.name, course)
    source_notebook(assignment)
    rehearsal = Rehearsal(assignment)
    if faults := list(rehearsal.faults()):
        raise BookError("\n".join(faults))
    print(f"{assignment.name} passed every trial, on {len(rehearsal.data)} made-up students.")


def _say(lines: list[str]) -> None:
    """File names come from students, and must not steer the terminal."""
    for line in lines:
        print("".join(c if c.isprintable() else "?" for c in line))


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number, at least 1")
    return int(text)


def add_commands(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(action: Callable[[Any], None], about: str, name: str = "") -> Any:
        def run(options: argparse.Namespace) -> None:
            require("course", "nbgrader", "jupytext", "pybtex", "jupyterlab")
            action(options)

        sub = commands.add_parser(action.__name__[1:], help=about, description=about)
        sub.set_defaults(run=run)
        if name:
            sub.add_argument("name", metavar="NAME", help=name)
        if action is not _start:
            about = "the course folder; default: the current one"
            sub.add_argument("--course", type=Path, default=Path(), metavar="DIR", help=about)
        return sub

    known = "an assignment, or the start of its name, such as 02"
    own = f"{known}, or a .md file of your own"
    start = command(_start, "make a course folder from a roster")
    start.add_argument("folder", type=Path, metavar="DIR")
    for sub in (start, command(_enrol, "add the students of a roster to the course")):
        sub.add_argument("roster", type=Path, metavar="ROSTER", help="a CSV file with id and name")
        sub.add_argument("--id-column", metavar="HEADING", help="the column that holds the ids")

    sub = command(_handout, "write a notebook for each student, with their own data", own)
    sub.add_argument("--new-data", action="store_true", help="after a change to make_data")

    sub = command(_collect, "take in returned notebooks", known)
    sub.add_argument("source", type=Path, metavar="FROM", help="a folder, zip file or notebook")
    sub.add_argument("--student", metavar="ID", help="whose notebook it is")

    sub = command(_grade, "run the checks; this runs the students' code with your rights", known)
    sub.add_argument("--student", nargs="+", default=[], metavar="ID", help="only these")
    sub.add_argument("--again", action="store_true", help="also notebooks that have not changed")
    sub.add_argument("--timeout", type=_positive, metavar="SECONDS", help="for each cell")
    sub.add_argument("--jobs", type=_positive, metavar="N", help="default: one for each core")

    sub = command(_mark, "mark the written answers, in nbgrader's formgrader")
    sub.epilog = "Options after -- go to JupyterLab."
    sub.add_argument("--port", type=int, help="default: a free one")
    about = "only print the address"
    sub.add_argument("--no-browser", dest="browser", action="store_false", help=about)

    sub = command(_export, "write the grades as CSV, and the feedback pages")
    sub.add_argument("name", nargs="?", metavar="NAME", help=f"{known}; default: all")
    command(_solutions, "write the model solution for each student's data", known)
    command(_check, "try an assignment on made-up students", own)
