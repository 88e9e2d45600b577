"""The students' side of a JupyterHub: nbgrader's exchange, with a handout for each of them.

A course's folder in the exchange is nbgrader's, with ``personal/NAME`` added. That has each
student's handout, and the feedback on work that did not come by Submit. An assignment without
such a folder is treated as nbgrader would treat it.
"""

import filecmp
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbgrader.exchange import default
from nbgrader.utils import get_username

ELSEWHERE = "handed in another way"  # stands where nbgrader has the time of a submission


def connect(c: Any, root: str | Path, course: str = "") -> None:
    """The hub's ``nbgrader_config.py`` calls this. ``course`` hides the hub's other courses."""
    c.Exchange.root = str(root)
    if course:
        c.CourseDirectory.course_id = course
    c.ExchangeFactory.list = List
    c.ExchangeFactory.fetch_assignment = Fetch
    c.ExchangeFactory.submit = Submit
    c.ExchangeFactory.fetch_feedback = FetchFeedback


def personal(folder: Path, name: str, user: str, suffix: str = ".ipynb") -> Path:
    """A user's handout, or feedback page, in a course's ``folder`` of the exchange."""
    return folder / "personal" / name / f"{quote(user.casefold(), safe='@')}{suffix}"


def _user() -> str:
    """Hubs often run a server under an account of another name, or one account for all."""
    return os.environ.get("JUPYTERHUB_USER") or get_username()


def _is_left_out(handout: Path) -> bool:
    return os.path.isdir(handout.parent) and not os.path.exists(handout)


class _Action(default.Exchange):
    """Something that a student does with one assignment, whose course they need not name."""

    def start(self) -> None:
        given = self.coursedir.course_id
        self.ensure_root()
        self.coursedir.course_id = given or self.find_course()
        try:
            super().start()
        finally:  # one command may name assignments of several courses
            self.coursedir.course_id = given

    def ensure_root(self) -> None:
        if not os.path.isdir(self.root):
            self.fail(f"There is no exchange at {self.root}. Tell the hub's administrator.")

    @property
    def name(self) -> str:
        return Path(self.coursedir.assignment_id).name

    def own(self, suffix: str = ".ipynb") -> Path:
        return personal(Path(self.root, self.coursedir.course_id), self.name, _user(), suffix)

    def find_course(self) -> str:
        folders = sorted(Path(self.root).iterdir())
        paths = {
            f: [personal(f, self.name, _user(), s) for s in (".ipynb", ".html")] for f in folders
        }
        mine = [f for f in folders if any(map(os.path.exists, paths[f]))]
        released = [f for f in folders if os.path.isdir(f / "outbound" / self.name)]
        plain = [f for f in released if not os.path.isdir(f / "personal" / self.name)]
        found = [folder.name for folder in (mine + plain) or released[:1]]
        if not found:
            self.fail(f"No course has released {self.name}; nbgrader list shows what there is.")
        if len(found) > 1:
            self.fail(f"{self.name} is in {' and '.join(found)}. Choose one with --course.")
        return found[0]

    def has_handout(self) -> bool:
        """False for a plain nbgrader assignment."""
        if _is_left_out(self.own()):
            self.fail(
                f"There is no handout of {self.name} for {_user()}. Ask your lecturer to enrol "
                "you under that name, and to release it again."
            )
        return self.own().exists()


class Fetch(_Action, default.ExchangeFetchAssignment):
    def init_src(self) -> None:
        super().init_src()
        if self.has_handout() and not os.access(self.own(), os.R_OK):
            self.fail(f"Only {_user()}'s own account may read this handout of {self.name}.")

    def do_copy(self, src: str, dest: str) -> None:
        path = Path(dest, f"{self.name}.ipynb")
        if not self.has_handout():
            super().do_copy(src, dest)
        elif not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(self.own().read_bytes())


class Submit(_Action, default.ExchangeSubmit):
    def init_dest(self) -> None:
        if self.has_handout():
            self.coursedir.student_id = _user()
        super().init_dest()


class FetchFeedback(_Action, default.ExchangeFetchFeedback):
    def init_src(self) -> None:
        if self.own().parent.is_dir():  # the account may have no name for nbgrader to look up
            self.coursedir.student_id = _user()
        super().init_src()
        if os.access(page := self.own(".html"), os.R_OK):
            self.feedback_files.append((self.name, ELSEWHERE, str(page)))
        if not self.feedback_files and self.has_handout():
            self.log.warning("There is no feedback on %s for you yet.", self.name)


class List(default.ExchangeList):
    def parse_assignments(self) -> list[dict[str, Any]]:
        found = super().parse_assignments()
        if self.inbound or self.remove:
            return found
        if self.cached:
            return self.with_other_work(found)
        for entry in found:
            name = entry["assignment_id"]
            teaching = os.path.isdir(Path(self.coursedir.root, "handouts", name))
            handout = personal(Path(self.root, entry["course_id"]), name, _user())
            # JupyterLab hides why a Fetch fails. The formgrader needs the bare name.
            if _is_left_out(handout) and not teaching:
                entry["assignment_id"] += f" (no handout for {_user()}: ask your lecturer)"
        return found

    def with_other_work(self, found: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """Only what is listed as submitted gets a Fetch Feedback button."""
        entries = {(entry["course_id"], entry["assignment_id"]): entry for entry in found}
        for folder in sorted(Path(self.root).glob(self.coursedir.course_id or "*")):
            for path in sorted(folder.glob(f"personal/{self.coursedir.assignment_id or '*'}")):
                if os.access(page := personal(folder, path.name, _user(), ".html"), os.R_OK):
                    about = {"course_id": folder.name, "assignment_id": path.name}
                    about |= {"student_id": _user(), "status": "submitted"}
                    entry = entries.setdefault(
                        (folder.name, path.name), {**about, "submissions": []}
                    )
                    entry["submissions"].append(about | self.feedback(folder.name, path.name, page))
        return list(entries.values())

    def feedback(self, course: str, name: str, page: Path) -> dict[str, Any]:
        home = Path(self.assignment_dir, course if self.path_includes_course else "", name)
        copy = home.absolute() / "feedback" / ELSEWHERE / f"{name}.html"
        return {
            "timestamp": ELSEWHERE,
            "notebooks": [],
            "has_exchange_feedback": True,
            "has_local_feedback": copy.exists(),
            "feedback_updated": copy.exists() and not filecmp.cmp(page, copy, shallow=False),
            "local_feedback_path": str(copy.parent) if copy.exists() else None,
        }
