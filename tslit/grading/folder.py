"""A course folder: nbgrader's own layout, with a roster, a secret and each student's data.

Later releases must open what this one writes. ``book/manual/course-reference.md`` lists the files.
"""

import hmac
import json
import logging
import re
import secrets
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from nbgrader.converters import NbGraderException
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import DatabaseError
from traitlets.config.loader import PyFileConfigLoader

from tslit.coursework.data import public
from tslit.grading.internals import open_gradebook
from tslit.grading.roster import Student, check_id, recognise
from tslit.publish.errors import BookError
from tslit.publish.files import write

FORMAT = 1
MANIFEST = "course.json"
CONFIG = """\
from pathlib import Path

from tslit.grading import configure

c = get_config()
configure(c, Path(__file__).parent)

c.CourseDirectory.course_id = "{name}"
c.Execute.timeout = 60  # seconds for each cell of a student's notebook
"""
_FIELDS = ("id", "first", "last")


class Course:
    """``platform`` describes the rosters that came from one, and ``due`` holds the deadlines."""

    def __init__(self, root: Path) -> None:
        self.root = _usable(root)
        path = self.root / MANIFEST
        if not path.is_file():
            raise BookError(
                f"{self.root} is not a course folder. Go to one, name one with --course, or make "
                "one with tslit course start."
                + f" If it was one, copy {MANIFEST} from backups/."
                * (self.root / "backups").is_dir()
            )
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["format"] > FORMAT:
                raise BookError(f"A later tslit made {self.root}; upgrade tslit to open it.")
            ids = manifest.get("ids", {})
            self.students, self.removed = (
                {check_id(s["id"]): Student(**s, ids=ids.get(s["id"], {})) for s in entries}
                for entries in (manifest["students"], manifest.get("removed", []))
            )
            self.platform: dict[str, Any] = dict(manifest.get("platform", {}))
            self.due: dict[str, str] = dict(manifest.get("due", {}))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise BookError(f"{path} is damaged ({error}); copy it from backups/.") from None

    @classmethod
    def start(cls, root: Path) -> "Course":
        """A course with no students yet. Until it has some, it can be started again."""
        root = _usable(root)
        config, secret = root / "nbgrader_config.py", root / "secret"
        if (root / MANIFEST).exists() and cls(root).everyone:
            raise BookError(f"{root} is a course already; tslit course enrol adds students.")
        begun = config.is_file() and re.search(
            rb"from tslit\S+ import configure", config.read_bytes()
        )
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
        return cls(root)

    def enrol(self, students: Iterable[Student]) -> list[str]:
        """Add students, take in their names and ids, and return who is new."""
        students = list(students)
        own, new = recognise(list(self.everyone.values()), students), []
        for student in students:
            old = own.get(student.id, student)
            new += [old.id] * (old.id not in self.students)
            self.removed.pop(old.id, None)
            named = student if student.name and student.name != old.name else old
            self.students[old.id] = replace(named, id=old.id, ids=old.ids | student.ids)
        self.record_names()
        self.save()  # last, so that an interruption leaves the list as it was
        return new

    def record_names(self) -> None:
        """Give the gradebook the names."""
        harmless = str.maketrans("<>", "‹›")  # nbgrader's marking page takes names for HTML
        with self.gradebook() as gradebook:
            known = {s.id: (s.first_name, s.last_name) for s in gradebook.students}
            for s in self.students.values():
                first, last = s.first.translate(harmless), s.last.translate(harmless)
                if known.get(s.id) != (first, last):
                    gradebook.update_or_create_student(s.id, first_name=first, last_name=last)

    def save(self) -> None:
        def entries(students: dict[str, Student]) -> list[dict[str, str]]:
            return [{key: getattr(s, key) for key in _FIELDS} for s in students.values()]

        optional = {
            "ids": {id: s.ids for id, s in self.everyone.items() if s.ids},
            "removed": entries(self.removed),
            "platform": self.platform,
            "due": self.due,
        }
        manifest = {"format": FORMAT, "students": entries(self.students)}
        manifest |= {key: value for key, value in optional.items() if value}
        write(self.root / MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False))

    @property
    def everyone(self) -> dict[str, Student]:
        return self.students | self.removed

    def student(self, id: str) -> Student:
        """By their own id, or else by any other that only they have."""
        if id in self.students:
            return self.students[id]
        found = [s for s in self.students.values() if id.casefold() in s.known_as]
        found = [s for s in found if s.id.casefold() == id.casefold()] or found
        if len(found) > 1:
            raise BookError(f"{id!r} could be {' or '.join(s.id for s in found)}.")
        if not found:
            raise BookError(f"{id!r} is not on the roster; tslit course enrol adds students.")
        return found[0]

    def seed(self, name: str, id: str, draw: int = 0) -> int:
        path = self.root / "secret"
        secret = path.read_bytes().strip() if path.is_file() else b""
        if len(secret) < 16:
            raise BookError(f"{path} is missing or too short; copy it from backups/.")
        backup = self.root / "backups" / "secret"
        if backup.is_file() and backup.read_bytes().strip() != secret:
            raise BookError(f"{path} has changed. Copy it from backups/, or delete the one there.")
        return int.from_bytes(hmac.digest(secret, f"{name}/{id}/{draw}".encode(), "sha256"))

    def handed_out(self) -> list[str]:
        """Also those of which a folder is lost: their marks still count."""
        names = {path.name for path in self.root.glob("data/*")}
        names |= {path.stem for path in self.root.glob("assignments/*.md")}
        traces = ("source/{}/*.ipynb", "release/{}/*.ipynb", "submitted/*/{}")
        return [n for n in sorted(names) if any(any(self.root.glob(t.format(n))) for t in traces)]

    def notebook(self, step: str, name: str, id: str = ".") -> Path:
        """The path of a notebook in one of nbgrader's folders."""
        return self.root / step / id / name / f"{name}.ipynb"

    def feedback(self, name: str, id: str) -> Path:
        return self.notebook("feedback", name, id).with_suffix(".html")

    def has_work(self, name: str) -> bool:
        """Whether any notebook has been collected."""
        return any(self.root.glob(f"submitted/*/{name}"))

    def data(self, name: str, id: str) -> Path:
        return self.root / "data" / name / f"{id}.txt"

    def packed(self, name: str, id: str) -> str:
        """The student's data."""
        try:
            public(text := self.data(name, id).read_text("ascii"))
        except ValueError:
            raise BookError(
                f"{self.data(name, id)} is damaged, or from a later tslit. If you delete it, tslit "
                f"course handout {name} draws it again."
            ) from None
        return text

    @cached_property
    def config(self) -> Any:
        try:
            config = PyFileConfigLoader("nbgrader_config.py", str(self.root)).load_config()
            if "db_url" not in config.CourseDirectory:
                raise ValueError("it does not call tslit's configure")
        except Exception as error:
            raise BookError(
                f"{self.root / 'nbgrader_config.py'} cannot be used ({error}). Correct it, or copy "
                "it from backups/."
            ) from None
        return config

    def gradebook(self) -> Any:
        directory = self.config.CourseDirectory
        return open_gradebook(directory.db_url, directory.course_id)

    def convert(
        self,
        converter: Any,
        name: str,
        id: str = "*",
        skip: Iterable[str] = (),
        after_each: Any = None,
        **folders: str,
    ) -> None:
        """Run one of nbgrader's converters without its log, but raise the cause if it fails."""
        log, errors = logging.Logger("nbgrader", logging.ERROR), _Errors()
        log.addHandler(errors)
        directory = CourseDirectory(
            config=self.config, assignment_id=name, student_id=id, log=log, **folders
        )
        directory.student_id_exclude = ",".join(skip)
        conversion = converter(directory, config=self.config.copy(), force=True, log=log)
        if after_each:
            conversion.post_convert_hook = after_each
        try:
            conversion.start()
        except NbGraderException as error:
            cause = errors.cause or error
            cause = cause.__context__ if isinstance(cause.__context__, DatabaseError) else cause
            if isinstance(cause, OSError | DatabaseError | BookError):
                raise cause from None
            raise BookError(f"{type(cause).__name__}: {cause}") from None


def choose(text: str, names: list[str], among: str) -> str:
    """The name that is ``text``, or the only one that starts with it, so that 02 will do."""
    matches = [text] if text in names else [name for name in names if name.startswith(text)]
    matches = matches or [name for name in names if name.startswith(f"0{text}-")]
    if len(matches) != 1:
        raise BookError(f"{text!r} is not one of {among}: {', '.join(names) or 'there are none'}.")
    return matches[0]


class _Errors(logging.Handler):
    """nbgrader logs the error that it has caught, and raises another that says less."""

    cause: BaseException | None = None

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage().startswith("Traceback"):
            self.cause = sys.exception()


def _usable(root: Path) -> Path:
    root = root.resolve()
    if set("[*?") & set(str(root)):
        raise BookError(f"nbgrader cannot work in {root}; take [, * and ? out of the path.")
    return root
