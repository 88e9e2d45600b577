"""What each subcommand of ``tslit course`` does, and what it tells the lecturer."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from tslit.grading import collecting, enrolling, grading, hub, results, safekeeping
from tslit.grading.bubblewrap import obstacle
from tslit.grading.folder import MANIFEST, Course, choose
from tslit.grading.handouts import find, hand_out, source_notebook, write_solutions
from tslit.grading.marking import lab_arguments
from tslit.grading.rehearsal import Rehearsal
from tslit.grading.releases import is_whole, points
from tslit.grading.returned import printable
from tslit.grading.roster import Layout, read_with_layout
from tslit.publish.errors import BookError
from tslit.publish.jupyterlab import open_jupyterlab


@contextmanager
def _course(options: argparse.Namespace) -> Iterator[Course]:
    """The course, if its gradebook is sound. That is backed up once the command has done."""
    course = Course(options.course)
    safekeeping.check(course)
    yield course
    safekeeping.back_up(course)


def _name(course: Course, text: str) -> str:
    return choose(text, course.handed_out(), "the assignments handed out")


def start(options: argparse.Namespace) -> None:
    students, layout = read_with_layout(options.roster, options.id_column)
    course = Course.start(options.folder)
    enrolling.enrol(course, students, layout)
    with suppress(BookError), safekeeping.plain_errors():  # the course stands, and has no marks
        safekeeping.back_up(course)
    count = f"Students: {len(students)}, by the column {layout.column!r}."
    _say([f"The course is in {options.folder}. {count}", *_about(course, layout)])
    print("Keep the folder private. In it, run tslit course handout NAME.")


def enrol(options: argparse.Namespace) -> None:
    with _course(options) as course:
        students, layout = read_with_layout(options.roster, options.id_column)
        new, unlisted = enrolling.enrol(course, students, layout)
        who = ", ".join(new) or "none"
        _say([f"New students, by the column {layout.column!r}: {who}.", *_about(course, layout)])
        if unlisted and len(unlisted) < len(students):  # rather than a short list of latecomers
            _say([f"Not on this roster: {', '.join(unlisted)}. See tslit course remove."])
        for name in course.handed_out():
            if not all(course.data(name, id).exists() for id in new):
                print(f"For their handouts, run tslit course handout {name}")


def _about(course: Course, layout: Layout) -> list[str]:
    is_used = layout.platform == course.platform.get("name")
    platform = [f"The roster is from {layout.platform.title()}."] * is_used
    return platform + [f"Left out, as a test account: {name}." for name in layout.left_out]


def remove(options: argparse.Namespace) -> None:
    with _course(options) as course:
        who = ", ".join(enrolling.remove(course, options.students)) or "nobody"
        _say([f"Removed: {who}. Their work and marks are kept, and enrol brings them back."])


def handout(options: argparse.Namespace) -> None:
    with _course(options) as course:
        assignment = find(options.name, course)
        changed = hand_out(course, assignment, options.new_data)
        who = "everyone" if len(changed) == len(course.students) else ", ".join(changed) or "nobody"
        _say([f"The handouts are in handouts/{assignment.name}. They are new for {who}."])
        print("The .whl file beside them is tslit, without the solutions: pass it on to the class.")


def release(options: argparse.Namespace) -> None:
    with _course(options) as course:
        release = hub.release_feedback if options.feedback else hub.release
        _say(release(course, _name(course, options.name)))


def collect(options: argparse.Namespace) -> None:
    with _course(options) as course:
        name = _name(course, options.name)
        if options.due:
            course.due[name] = options.due
            course.save()
        if options.source:
            _say(
                collecting.collect(
                    course, name, options.source, options.student, options.by_handout
                )
            )
        elif options.student or options.by_handout:
            raise BookError("Give the path of what is to be collected, after the assignment.")
        else:
            _say(hub.collect(course, name))


def grade(options: argparse.Namespace) -> None:
    with _course(options) as course:
        name = _name(course, options.name)
        ids = [course.student(id).id for id in options.student] or list(course.students)
        _set_limits(course, options)
        graded = grading.grade(course, name, ids, options.again, options.jobs)
        found, most = results.marks(course, name), sum(points(course, name).values())
        width = max(map(len, ids), default=0)
        for id, result in graded.items():
            m = found[id]
            line = f"{m.total:g} of {most:g}" if m.status == "graded" else m.status
            _say(
                [f"{id:{width}}  {line}" + f", with {m.to_mark} to mark by hand" * bool(m.to_mark)]
            )
            _say([f"{'':{width}}    {note}" for note in dict.fromkeys(m.notes + result.notes)])
        senders = {path.parent.name for path in course.root.glob(f"submitted/*/{name}")}
        if strangers := sorted(senders - set(course.students)):
            _say([f"Not on the roster, and so not graded: {', '.join(strangers)}."])
    if any(result.status == "not graded" for result in graded.values()):
        raise BookError("Some notebooks were not graded, for the reasons above.")


def _set_limits(course: Course, options: argparse.Namespace) -> None:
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


def mark(options: argparse.Namespace) -> None:
    with _course(options) as course, safekeeping.backing_up(course):
        open_jupyterlab(course.root, lab_arguments(), options, "tslit course mark")


def export(options: argparse.Namespace) -> None:
    with _course(options) as course:
        names = [_name(course, options.name)] if options.name else course.handed_out()
        if options.column:
            if not options.name or not course.platform:
                raise BookError("--column needs a NAME, and a roster from a learning platform.")
            course.platform.setdefault("columns", {})[names[0]] = options.column
            course.save()
        _say(results.export(course, names))


def restore(options: argparse.Namespace) -> None:
    course = Course(options.course)
    _say(safekeeping.restore(course))
    for name in course.handed_out():
        if not is_whole(course, name):
            hand_out(course, find(name, course))
    print("Run tslit course grade for each assignment, to bring the automatic marks up to date.")


def solutions(options: argparse.Namespace) -> None:
    with _course(options) as course:
        folder = write_solutions(course, _name(course, options.name))
        print(f"The solutions for each student's data are in {folder.relative_to(course.root)}.")


def check(options: argparse.Namespace) -> None:
    course = Course(options.course) if (options.course / MANIFEST).exists() else None
    assignment = find(options.name, course)
    source_notebook(assignment)
    rehearsal = Rehearsal(assignment)
    if faults := list(rehearsal.faults()):
        raise BookError("\n".join(faults))
    print(f"{assignment.name} passed every trial, on {len(rehearsal.data)} made-up students.")


def _say(lines: list[str]) -> None:
    for line in lines:
        print(printable(line))
