"""The lecturer's side of a JupyterHub: release and collect through nbgrader's exchange."""

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import nbformat
from jupyter_core.paths import jupyter_config_path
from nbgrader.coursedir import CourseDirectory
from nbgrader.exchange import default
from nbgrader.utils import notebook_hash
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from tslit.grading import collecting
from tslit.grading.accounts import local_accounts, publish, user_names
from tslit.grading.exchange import personal
from tslit.grading.folder import Course
from tslit.grading.grading import standing
from tslit.grading.inbound import submissions_of
from tslit.grading.returned import printable
from tslit.publish.errors import BookError
from tslit.publish.files import write

# What a server without tslit's plug-ins fetches. The practice data would pass for a handout.
_NOTICE = (
    "**This is not your handout.** Ask the hub's administrator to connect tslit in "
    "`nbgrader_config.py`. Then delete this folder, and fetch the assignment again."
)
# Students may pass through or write to a folder that they cannot list.
_FOLDERS = {"": 0o755, "outbound": 0o755, "inbound": 0o2733, "feedback": 0o711, "personal": 0o755}


def configure(c: Any) -> None:
    """Make nbgrader's own commands, and so the formgrader's buttons, do what tslit's do."""
    c.ExchangeFactory.release_assignment = Release
    c.ExchangeFactory.collect = Collect
    c.ExchangeFactory.release_feedback = ReleaseFeedback


def release(course: Course, name: str, config: Any = None) -> list[str]:
    """Put each handout in the exchange, under every name that its student may log in with."""
    source = course.root / "handouts" / name
    handouts = {id: source / f"{name}-{id}.ipynb" for id in course.students}
    ready = {id: path.read_bytes() for id, path in handouts.items() if path.exists()}
    users, changed, exposed = user_names(course), [], set()
    with _exchange(course, config or _settings(course)) as (folder, _):
        _make_like(folder / "personal" / name, folder / "feedback")
        for id, content in ready.items():
            before = personal(folder, name, id)
            changed += [id] * (before.exists() and before.read_bytes() != content)
        for user, id in users.items():
            path = personal(folder, name, user)
            if id in ready and not publish(path, ready[id], local_accounts(users, id)):
                exposed.add(id)
        current = {personal(folder, name, user).stem for user in users}
        for path in (folder / "personal" / name).iterdir():
            if path.stem not in current:  # a name that the roster no longer has
                path.unlink()
        notice = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(_NOTICE)])
        _make_like(folder / "outbound" / name, folder / "outbound")
        publish(folder / "outbound" / name / f"{name}.ipynb", nbformat.writes(notice).encode())
    return [
        f"Released {name} in {folder}, for {len(ready)} of {len(handouts)} students.",
        *_about(changed, "Changed, so any who have it must rename their folder and fetch again"),
        *_about(set(handouts) - set(ready), f"No handout yet; run tslit course handout {name}"),
        *[f"Handouts that a user who guesses their path can read: {len(exposed)}."] * bool(exposed),
    ]


def collect(course: Course, name: str, config: Any = None) -> list[str]:
    """Take in what has been submitted. The exchange keeps it, as the course keeps earlier work."""
    config = config or _settings(course)
    with _exchange(course, config) as (folder, ids), tempfile.TemporaryDirectory() as inbox:
        if not any((folder / part / name).exists() for part in ("outbound", "personal")):
            raise BookError(f"{name} is not in the exchange; run tslit course release {name}")
        submissions, notes = submissions_of(course, folder, name, config)
        submissions = [s for s in submissions if s.id in ids]
        for submission in submissions:
            for file, content in submission.work.items():
                write(Path(inbox, submission.folder, file), content)
        for id, submission in {s.id: s for s in submissions}.items():  # the latest
            if not submission.work:
                notes.append(f"{id}: the latest submission has no notebook.")
            elif others := sorted(set(submission.notebooks) - set(submission.work)):
                notes.append(f"{id}: also submitted, and left out: {', '.join(others)}.")
        return collecting.collect(course, name, Path(inbox)) + notes


def release_feedback(course: Course, name: str, config: Any = None) -> list[str]:
    """Attach each page to the submission that was graded, or else leave it beside the handout."""
    users, sent, exposed, waiting = user_names(course), 0, set(), []
    config = config or _settings(course)
    with _exchange(course, config) as (folder, ids):
        _make_like(folder / "personal" / name, folder / "feedback")
        submissions, _ = submissions_of(course, folder, name, config)
        for id in ids:
            if (page := _page(course, name, id)) is None:
                waiting += [id] * (standing(course, name, id).status in ("graded", "not graded"))
                continue
            work = course.notebook("submitted", name, id).read_bytes()
            graded = [s for s in submissions if s.id == id and s.secret and work in s.work.values()]
            for submission in graded:
                for file in submission.notebooks:  # nbgrader announces it only if each has a page
                    key = notebook_hash(secret=submission.secret, notebook_id=Path(file).stem)
                    publish(folder / "feedback" / f"{key}.html", page)
            for path in (personal(folder, name, u, ".html") for u in users if users[u] == id):
                if graded:
                    path.unlink(missing_ok=True)
                elif not publish(path, page, local_accounts(users, id)):
                    exposed.add(id)
            sent += 1
    return [
        f"Released the feedback on {name} for {sent} of {len(ids)} students.",
        *_about(waiting, "No page for their latest work; run grade and export, then release again"),
        *_about(exposed, "Not sent by Submit, so a user who guesses its path can read the page"),
    ]


def _about(ids: Any, text: str) -> list[str]:
    return [f"{text}: {', '.join(sorted(ids))}."] if ids else []


def _page(course: Course, name: str, id: str) -> bytes | None:
    """The feedback page, unless the work has been replaced or graded again since."""
    page = course.feedback(name, id)
    if not page.exists() or standing(course, name, id).status != "graded":
        return None
    graded = course.notebook("autograded", name, id)
    return page.read_bytes() if page.stat().st_mtime >= graded.stat().st_mtime else None


@contextlib.contextmanager
def _exchange(course: Course, config: Any) -> Iterator[tuple[Path, list[str]]]:
    """The course's folder in the exchange, and the students whom nbgrader's options select."""
    if sys.platform == "win32":
        raise BookError("nbgrader's exchange does not work on Windows.")
    root, options = Path(default.Exchange(config=config).root), CourseDirectory(config=config)
    folder = root / options.course_id
    if not os.access(folder if os.path.isdir(folder) else root, os.W_OK | os.X_OK):
        raise BookError(
            f"The exchange {root} is missing, or you cannot write to {folder}. A JupyterHub's "
            "administrator makes it and names it in nbgrader_config.py. Without a hub, send the "
            "files yourself, and tell collect where the returned ones are."
        )
    theirs = folder.exists() and folder.lstat().st_uid != os.geteuid() and not options.groupshared
    if theirs or not options.course_id:
        raise BookError(f"{folder} is not yours. Change course_id in nbgrader_config.py.")
    excluded = options.student_id_exclude.split(",")
    ids = [id for id in course.students if fnmatchcase(id, options.student_id or "*")]
    try:
        for part, mode in _FOLDERS.items():
            _make(folder / part, mode | 0o2070 * options.groupshared)
        yield folder, [id for id in ids if id not in excluded]
    except OSError as error:
        raise BookError(f"The exchange {root} cannot be used: {error}.") from None


def _settings(course: Course) -> Any:
    """The hub's settings and then the course's, in the order in which nbgrader reads them."""
    config = Config()
    for folder in reversed(jupyter_config_path()):
        if os.path.isfile(os.path.join(folder, "nbgrader_config.py")):
            config.merge(PyFileConfigLoader("nbgrader_config.py", folder).load_config())
    config.merge(course.config)
    return config


def _make(folder: Path, mode: int) -> None:
    if not folder.is_dir():
        folder.mkdir()
        folder.chmod(mode)


def _make_like(folder: Path, model: Path) -> None:
    _make(folder, stat.S_IMODE(model.stat().st_mode))


class _Action(default.Exchange):
    """Do ``action`` for tslit's assignments, and leave the others to nbgrader."""

    action: Callable[[Course, str, Any], list[str]]

    def start(self) -> None:
        course, name = Course(Path(self.coursedir.root)), Path(self.coursedir.assignment_id).name
        if name not in course.handed_out():
            super().start()
            return
        if getattr(self, "before_duedate", False):
            self.fail(f"--before-duedate does not work for {name}: the latest notebook is taken.")
        # The formgrader chooses a student on the object, and not in the settings.
        config = Config(Exchange={"root": self.root}, ExchangeCollect=self.config.ExchangeCollect)
        for option in ("course_id", "student_id", "student_id_exclude", "groupshared"):
            config.CourseDirectory[option] = getattr(self.coursedir, option)
        try:
            lines = self.action(course, name, config)
        except BookError as error:
            self.fail(str(error))
        for line in lines:
            self.log.info("%s", printable(line))


class Release(_Action, default.ExchangeReleaseAssignment):
    action = staticmethod(release)


class Collect(_Action, default.ExchangeCollect):
    action = staticmethod(collect)


class ReleaseFeedback(_Action, default.ExchangeReleaseFeedback):
    action = staticmethod(release_feedback)
