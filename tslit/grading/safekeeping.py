"""Back up the gradebook, notice when it is lost, and say in plain words why storage failed.

Marks given by hand are the one thing in a course that cannot be made again.
"""

import errno
import logging
import re
import shutil
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import date, datetime
from itertools import product
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from nbgrader.api import InvalidEntry, MissingEntry
from sqlalchemy import make_url
from sqlalchemy.exc import DBAPIError

from tslit.grading import internals
from tslit.grading.folder import MANIFEST, Course
from tslit.publish.errors import BookError
from tslit.publish.files import write

DAYS = 10  # of backups, one for each day on which the gradebook changed
EVERY = 30  # seconds between looks at the gradebook while it is open for marking
_FULL = (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC))


def check(course: Course) -> None:
    """nbgrader would put an empty gradebook in the place of a lost one, and say nothing."""
    if (path := _file(course)) and (fault := _unfit(path, course)):
        if backup := _last_good(course):
            saved = f"{datetime.fromtimestamp(backup.stat().st_mtime):%Y-%m-%d %H:%M}"
            remedy = f"Run tslit course restore to go back to the backup of {saved}."
        else:
            remedy = (
                "There is no backup. Put back a copy of your own, or run tslit course restore for "
                "an empty one, without the marks and comments that you gave."
            )
        raise BookError(f"The gradebook {path} {fault}. {remedy}")


def back_up(course: Course) -> None:
    folder, path = course.root / "backups", _file(course)
    folder.mkdir(0o700, exist_ok=True)
    for name in MANIFEST, "nbgrader_config.py", "secret":
        is_kept = name == "secret" and (folder / name).exists()  # it never changes, but by damage
        if (course.root / name).is_file() and not is_kept:
            write(folder / name, (course.root / name).read_bytes())
    if path is None:
        return
    changed = path.stat().st_mtime_ns
    if any(backup.stat().st_mtime_ns > changed for backup in _backups(course)[:1]):
        return
    draft = folder / ".draft"
    try:
        draft.unlink(missing_ok=True)
        with _reading(path) as source, closing(sqlite3.connect(draft)) as copy:
            source.backup(copy)
        if not _unfit(draft, course):
            draft.replace(folder / f"gradebook-{date.today()}.db")
    finally:
        draft.unlink(missing_ok=True)
    for old in _backups(course)[DAYS:]:
        old.unlink()


@contextmanager
def backing_up(course: Course) -> Iterator[None]:
    """For a command that runs for hours, and may end with the closing of its terminal."""
    ended = threading.Event()

    def keep() -> None:
        while not ended.wait(EVERY):
            with suppress(OSError, sqlite3.Error):
                back_up(course)

    keeper = threading.Thread(target=keep, daemon=True)
    keeper.start()
    try:
        yield
    finally:
        ended.set()
        keeper.join()


def restore(course: Course) -> list[str]:
    """The gradebook that is replaced is kept, for whatever can still be read from it."""
    path = _file(course)
    if path is None or not _unfit(path, course):
        return ["The gradebook is sound, and stays as it is."]
    backup, folder = _last_good(course), course.root / "backups"
    folder.mkdir(0o700, exist_ok=True)
    for each in path.parent.glob(f"{path.name}*"):  # with its journal
        if re.fullmatch(r"(-journal|-wal|-shm)?", each.name.removeprefix(path.name)):
            shutil.move(each, folder / f"damaged-{datetime.now():%Y-%m-%d-%H%M%S}-{each.name}")
    if backup:
        write(path, backup.read_bytes())
        _doubt_later_work(course, backup.stat().st_mtime)
    course.record_names()
    with course.gradebook() as gradebook:
        for name in course.handed_out():
            gradebook.update_or_create_assignment(name)
    if backup:
        return [f"The gradebook is back from {backup}. Give again any marks that you gave since."]
    return ["The gradebook is new, and holds no marks."]


def index(course: Course) -> None:
    if path := _file(course):
        with closing(sqlite3.connect(path, timeout=120)) as connection:
            connection.executescript(";".join(internals.INDEXES))


@contextmanager
def plain_errors() -> Iterator[None]:
    again = "Your marks are safe: run the command again"
    log = logging.getLogger("tornado.application")  # where nbgrader prints such errors in full
    was_off, log.disabled = log.disabled, True
    try:
        yield
    except (OSError, sqlite3.Error, DBAPIError, InvalidEntry) as error:
        cause: Any = error.__context__ or error if isinstance(error, InvalidEntry) else error
        cause = cause.orig if isinstance(cause, DBAPIError) else cause
        code = getattr(cause, "sqlite_errorname", "")
        if getattr(cause, "errno", 0) in _FULL or "disk is full" in str(cause):
            raise BookError(f"The disk is full. {again} when you have made room.") from None
        if isinstance(cause, OSError):
            raise
        if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise BookError("The gradebook is damaged. Run tslit course restore.") from None
        raise BookError(
            f"The gradebook cannot be used ({cause}). The disk may be full or read-only, or "
            f"another program may hold the file. {again} when that is put right."
        ) from None
    finally:
        log.disabled = was_off


def _file(course: Course) -> Path | None:
    """None if the lecturer has moved the gradebook to a database server."""
    url = make_url(course.config.CourseDirectory.db_url)
    return course.root / url.database if url.drivername == "sqlite" and url.database else None


def _reading(path: Path) -> closing[sqlite3.Connection]:
    """Not read-only, since the first reader must undo what a killed writer has left."""
    return closing(sqlite3.connect(f"{path.as_uri()}?mode=rw", uri=True, timeout=120))


def _fault(path: Path, course: Course) -> str:
    if not path.is_file():
        return "is missing"
    try:
        with _reading(path) as connection:
            if connection.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
                return "is damaged"
            students, names = (
                {value for (value,) in connection.execute(query)}
                for query in (internals.STUDENTS, internals.ASSIGNMENTS)
            )
    except sqlite3.DatabaseError as error:
        if not error.sqlite_errorname.startswith(("SQLITE_CORR", "SQLITE_NOTADB", "SQLITE_ERROR")):
            raise
        return "is damaged"
    released = any(course.notebook("release", name).exists() for name in course.handed_out())
    if (course.students and not students) or (released and not names):
        return "has been emptied"
    return ""


def _unfit(path: Path, course: Course) -> str:
    """A sound gradebook may yet be another than the course's, such as one that nbgrader made."""
    if fault := _fault(path, course):
        return fault
    if not _backups(course) or not (backup := _last_good(course)):
        return ""
    with _reading(backup) as old, _reading(path) as new:
        lost = set(old.execute(internals.HAND_MARKS)) - set(new.execute(internals.MARKS))
    if lost:
        return f"lacks {len(lost)} of your marks (if you meant that, delete backups/gradebook-*)"
    return ""


def _doubt_later_work(course: Course, saved: float) -> None:
    """A mark in a backup may have been given to an answer that has been replaced since."""
    with course.gradebook() as gradebook:
        for name, id in product(course.handed_out(), course.everyone):
            graded = course.notebook("autograded", name, id)
            if graded.exists() and graded.stat().st_mtime > saved:
                with suppress(MissingEntry):
                    for grade in gradebook.find_submission_notebook(name, name, id).grades:
                        grade.needs_manual_grade |= grade.manual_score is not None
        gradebook.db.commit()


def _backups(course: Course) -> list[Path]:
    return sorted(course.root.glob("backups/gradebook-*.db"), reverse=True)


def _last_good(course: Course) -> Path | None:
    # An earlier tslit read a % in the path as an escape, and so kept the gradebook elsewhere.
    astray = Path(unquote(str(course.root)), "gradebook.db")
    return next((p for p in [*_backups(course), astray] if not _fault(p, course)), None)
