"""The subcommands of ``tslit course``. Each imports its tools late, so that help needs none."""

import argparse
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tslit.publish.errors import BookError
from tslit.publish.extras import require
from tslit.publish.files import user_path
from tslit.publish.jupyterlab import open_jupyterlab

if TYPE_CHECKING:
    from tslit.grading.folder import Course
    from tslit.grading.roster import Layout


@contextmanager
def _course(options: argparse.Namespace) -> Iterator["Course"]:
    """The course, if its gradebook is sound. That is backed up once the command has done."""
    from tslit.grading import safekeeping
    from tslit.grading.folder import Course

    course = Course(options.course)
    safekeeping.check(course)
    yield course
    safekeeping.back_up(course)


def _name(course: "Course", text: str) -> str:
    from tslit.grading.folder import choose

    return choose(text, course.handed_out(), "the assignments handed out")


def _start(options: argparse.Namespace) -> None:
    from tslit.grading import enrolling, safekeeping
    from tslit.grading.roster import read_roster

    students, layout = read_roster(options.roster, options.id_column)
    course = enrolling.start(options.folder)
    enrolling.enrol(course, students, layout)
    safekeeping.back_up(course)
    count = f"Students: {len(students)}, by the column {layout.column!r}."
    _say([f"The course is in {options.folder}. {count}", *_about(layout)])
    print("Keep the folder private. In it, run tslit course handout NAME.")


def _enrol(options: argparse.Namespace) -> None:
    from tslit.grading.enrolling import enrol
    from tslit.grading.roster import read_roster

    with _course(options) as course:
        students, layout = read_roster(options.roster, options.id_column)
        new, unlisted = enrol(course, students, layout)
        who = ", ".join(new) or "none"
        _say([f"New students, by the column {layout.column!r}: {who}.", *_about(layout)])
        if unlisted and len(unlisted) < len(students):  # rather than a short list of latecomers
            _say([f"Not on this roster: {', '.join(unlisted)}. See tslit course remove."])
        for name in course.handed_out() if new else []:
            print(f"For their handouts, run tslit course handout {name}")


def _about(layout: "Layout") -> list[str]:
    platform = [f"The roster is from {layout.platform.title()}."] * bool(layout.platform)
    return platform + [f"Left out, as a test account: {name}." for name in layout.left_out]


def _remove(options: argparse.Namespace) -> None:
    from tslit.grading.enrolling import remove

    with _course(options) as course:
        who = ", ".join(remove(course, options.students)) or "nobody"
        _say([f"Removed: {who}. Their work and marks are kept, and enrol brings them back."])


def _handout(options: argparse.Namespace) -> None:
    from tslit.grading.handouts import find, hand_out

    with _course(options) as course:
        assignment = find(options.name, course)
        changed = hand_out(course, assignment, options.new_data)
        who = "everyone" if len(changed) == len(course.students) else ", ".join(changed) or "nobody"
        _say([f"The handouts are in handouts/{assignment.name}. They are new for {who}."])
        print("The .whl file beside them is tslit, without the solutions: pass it on to the class.")


def _collect(options: argparse.Namespace) -> None:
    from tslit.grading.collecting import collect

    with _course(options) as course:
        name = _name(course, options.name)
        if options.due:
            course.due[name] = options.due
            course.save()
        _say(collect(course, name, options.source, options.student, options.by_handout))


def _grade(options: argparse.Namespace) -> None:
    from tslit.grading.grading import grade
    from tslit.grading.handouts import points
    from tslit.grading.results import marks

    with _course(options) as course:
        name = _name(course, options.name)
        ids = [course.student(id).id for id in options.student] or list(course.students)
        _set_limits(course, options)
        results = grade(course, name, ids, options.again, options.jobs)
        found, most = marks(course, name), sum(points(course, name).values())
        width = max(map(len, ids), default=0)
        for id, result in results.items():
            m = found[id]
            line = f"{m.total:g} of {most:g}" if m.status == "graded" else m.status
            _say(
                [f"{id:{width}}  {line}" + f", with {m.to_mark} to mark by hand" * bool(m.to_mark)]
            )
            _say([f"{'':{width}}    {note}" for note in dict.fromkeys(m.notes + result.notes)])
        senders = {path.parent.name for path in course.root.glob(f"submitted/*/{name}")}
        if strangers := sorted(senders - set(course.students)):
            _say([f"Not on the roster, and so not graded: {', '.join(strangers)}."])
    if any(result.status == "not graded" for result in results.values()):
        raise BookError("Some notebooks were not graded, for the reasons above.")


def _set_limits(course: "Course", options: argparse.Namespace) -> None:
    from tslit.grading.bubblewrap import obstacle

    run, open_to = course.config.Run, "The students' code runs with your rights."
    if options.timeout:
        course.config.Execute.timeout = options.timeout
    if options.memory:
        run.memory = options.memory
    run.sandbox = options.sandbox and run.get("sandbox", True)
    if not run.sandbox:
        print(f"The sandbox is off. {open_to}", flush=True)
    elif cause := obstacle():
        print(f"Warning: there is no sandbox here. {open_to} {cause}", flush=True)


def _mark(options: argparse.Namespace) -> None:
    from tslit.grading.marking import lab_arguments
    from tslit.grading.safekeeping import backing_up

    with _course(options) as course, backing_up(course):
        open_jupyterlab(course.root, lab_arguments(), options, "tslit course mark")


def _export(options: argparse.Namespace) -> None:
    from tslit.grading.results import export

    with _course(options) as course:
        names = [_name(course, options.name)] if options.name else course.handed_out()
        if options.column:
            if not options.name or not course.platform:
                raise BookError("--column needs a NAME, and a roster from a learning platform.")
            course.platform.setdefault("columns", {})[names[0]] = options.column
            course.save()
        _say(export(course, names))


def _restore(options: argparse.Namespace) -> None:
    from tslit.grading import safekeeping
    from tslit.grading.folder import Course
    from tslit.grading.handouts import find, hand_out, is_whole

    course = Course(options.course)
    _say(safekeeping.restore(course))
    for name in course.handed_out():
        if not is_whole(course, name):
            hand_out(course, find(name, course))
    print("Run tslit course grade for each assignment, to bring the automatic marks up to date.")


def _solutions(options: argparse.Namespace) -> None:
    from tslit.grading.handouts import write_solutions

    with _course(options) as course:
        folder = write_solutions(course, _name(course, options.name))
        print(f"The solutions for each student's data are in {folder.relative_to(course.root)}.")


def _check(options: argparse.Namespace) -> None:
    from tslit.grading.folder import MANIFEST, Course
    from tslit.grading.handouts import find, source_notebook
    from tslit.grading.rehearsal import Rehearsal

    course = Course(options.course) if (options.course / MANIFEST).exists() else None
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


def _deadline(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text if ":" in text else f"{text} 23:59")
    except ValueError:
        raise argparse.ArgumentTypeError("give a time such as '2026-11-30 23:59'") from None
    return f"{moment.astimezone() if moment.tzinfo else moment:%Y-%m-%d %H:%M}"


def add_commands(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(action: Callable[[Any], None], about: str, name: str = "") -> Any:
        def run(options: argparse.Namespace) -> None:
            require("course", "nbgrader", "jupytext", "pybtex", "jupyterlab")
            from tslit.grading.safekeeping import plain_errors

            with plain_errors():
                action(options)

        sub = commands.add_parser(action.__name__[1:], help=about, description=about)
        sub.set_defaults(run=run)
        if name:
            sub.add_argument("name", metavar="NAME", help=name)
        if action is not _start:
            about = "the course folder; default: the current one"
            sub.add_argument("--course", type=user_path, default=Path(), metavar="DIR", help=about)
        return sub

    known = "an assignment, or the start of its name, such as 02"
    own = f"{known}, or a .md file of your own"
    start = command(_start, "make a course folder from a roster")
    start.add_argument("folder", type=user_path, metavar="DIR")
    for sub in (start, command(_enrol, "add the students of a roster to the course")):
        sub.add_argument(
            "roster",
            type=user_path,
            metavar="ROSTER",
            help="a platform's export, or a CSV file with id and name",
        )
        sub.add_argument("--id-column", metavar="HEADING", help="the column that holds the ids")

    sub = command(_remove, "take students off the roster; their work and marks are kept")
    sub.add_argument("students", nargs="+", metavar="ID")

    sub = command(_handout, "write a notebook for each student, with their own data", own)
    sub.add_argument("--new-data", action="store_true", help="after a change to make_data")

    sub = command(_collect, "take in returned notebooks", known)
    sub.add_argument(
        "source", type=user_path, metavar="FROM", help="a folder, zip file or notebook"
    )
    sub.add_argument("--student", metavar="ID", help="whose notebook it is")
    about = "give the notebook of an anonymous sender to the owner of its handout"
    sub.add_argument("--by-handout", action="store_true", help=about)
    sub.add_argument("--due", type=_deadline, metavar="TIME", help="note what came later as late")

    sub = command(_grade, "run the checks, in a sandbox where there is one", known)
    sub.add_argument("--student", nargs="+", default=[], metavar="ID", help="only these")
    sub.add_argument("--again", action="store_true", help="also notebooks that have not changed")
    sub.add_argument("--timeout", type=_positive, metavar="SECONDS", help="for each cell")
    sub.add_argument("--memory", type=_positive, metavar="MB", help="for each sandbox")
    about = "run the students' code with your rights"
    sub.add_argument("--no-sandbox", dest="sandbox", action="store_false", help=about)
    sub.add_argument("--jobs", type=_positive, metavar="N", help="default: one for each core")

    sub = command(_mark, "mark the written answers, in nbgrader's formgrader")
    sub.epilog = "Options after -- go to JupyterLab."
    sub.add_argument("--port", type=int, help="default: a free one")
    about = "only print the address"
    sub.add_argument("--no-browser", dest="browser", action="store_false", help=about)

    sub = command(_export, "write the grades and the feedback, also for the platform")
    sub.add_argument("name", nargs="?", metavar="NAME", help=f"{known}; default: all")
    sub.add_argument("--column", metavar="TITLE", help="the assignment's title on the platform")
    command(_restore, "put the last backup in the place of a lost or damaged gradebook")
    command(_solutions, "write the model solution for each student's data", known)
    command(_check, "try an assignment on made-up students", own)
