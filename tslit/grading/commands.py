"""The subcommands of ``tslit course``. Their tools are imported late, so that help needs none."""

import argparse
from datetime import datetime
from pathlib import Path
from typing import Any

from tslit.publish.extras import require
from tslit.publish.files import user_path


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

    def command(action: str, about: str, name: str = "") -> Any:
        def run(options: argparse.Namespace) -> None:
            require("course", "nbgrader", "jupytext", "pybtex", "jupyterlab")
            from tslit.grading import actions
            from tslit.grading.safekeeping import plain_errors

            with plain_errors():
                getattr(actions, action)(options)

        sub = commands.add_parser(action, help=about, description=about)
        sub.set_defaults(run=run)
        if name:
            sub.add_argument("name", metavar="NAME", help=name)
        if action != "start":
            about = "the course folder; default: the current one"
            sub.add_argument("--course", type=user_path, default=Path(), metavar="DIR", help=about)
        return sub

    known = "an assignment, or the start of its name, such as 02"
    own = f"{known}, or a .md file of your own"
    start = command("start", "make a course folder from a roster")
    start.add_argument("folder", type=user_path, metavar="DIR")
    for sub in (start, command("enrol", "add the students of a roster to the course")):
        sub.add_argument(
            "roster",
            type=user_path,
            metavar="ROSTER",
            help="a platform's export, or a CSV file with id and name",
        )
        sub.add_argument("--id-column", metavar="HEADING", help="the column that holds the ids")

    sub = command("remove", "take students off the roster; their work and marks are kept")
    sub.add_argument("students", nargs="+", metavar="ID")

    sub = command("handout", "write a notebook for each student, with their own data", own)
    sub.add_argument("--new-data", action="store_true", help="after a change to make_data")

    sub = command("release", "on JupyterHub, let each student fetch their handout", known)
    sub.add_argument("--feedback", action="store_true", help="their feedback page instead")

    sub = command("collect", "take in returned notebooks", known)
    about = "a folder, zip file or notebook; default: what was submitted on JupyterHub"
    sub.add_argument("source", nargs="?", type=user_path, metavar="FROM", help=about)
    sub.add_argument("--student", metavar="ID", help="whose notebook it is")
    about = "give the notebook of an anonymous sender to the owner of its handout"
    sub.add_argument("--by-handout", action="store_true", help=about)
    sub.add_argument("--due", type=_deadline, metavar="TIME", help="note what came later as late")

    sub = command("grade", "run the checks, in a sandbox where there is one", known)
    sub.add_argument("--student", nargs="+", default=[], metavar="ID", help="only these")
    sub.add_argument("--again", action="store_true", help="also notebooks that have not changed")
    sub.add_argument("--timeout", type=_positive, metavar="SECONDS", help="for each cell")
    sub.add_argument("--memory", type=_positive, metavar="MB", help="for each sandbox")
    about = "run the students' code with your rights"
    sub.add_argument("--no-sandbox", dest="sandbox", action="store_false", help=about)
    sub.add_argument("--jobs", type=_positive, metavar="N", help="default: one for each core")

    sub = command("mark", "mark the written answers, in nbgrader's formgrader")
    sub.epilog = "Options after -- go to JupyterLab."
    sub.add_argument("--port", type=int, help="default: a free one")
    about = "only print the address"
    sub.add_argument("--no-browser", dest="browser", action="store_false", help=about)

    sub = command("export", "write the grades and the feedback, also for the platform")
    sub.add_argument("name", nargs="?", metavar="NAME", help=f"{known}; default: all")
    sub.add_argument("--column", metavar="TITLE", help="the assignment's title on the platform")
    command("restore", "put the last backup in the place of a lost or damaged gradebook")
    command("solutions", "write the model solution for each student's data", known)
    command("check", "try an assignment on made-up students", own)
