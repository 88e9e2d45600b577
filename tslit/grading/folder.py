"""A course folder: nbgrader's own layout, with a roster, a secret and each student's data.

Later releases must open what this one writes. ``book/manual/teaching.md`` lists the files.
"""

import hmac
import json
import logging
import re
import secrets
from collections.abc import Iterable
from dataclasses import asdict
from functools import cached_property
from pathlib import Path
from typing import Any

from nbgrader import api, dbutil
from nbgrader.converters import NbGraderException
from nbgrader.coursedir import CourseDirectory
from traitlets.config.loader import PyFileConfigLoader

from tslit.grading.roster import Student, check_id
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


class Course:
    def __init__(self, root: Path) -> None:
        self.root = _usable(root)
        path = self.root / MANIFEST
        if not path.is_file():
            raise BookError(
                f"{self.root} is not a course folder. Go to one, name one with --course, or make "
                "one with tslit course start."
            )
        try:
            manifest = json.loads(path.read_bytes())
            if manifest["format"] > FORMAT:
                raise BookError(f"A later tslit made {self.root}; upgrade tslit to open it.")
            self.students = {check_id(s["id"]): Student(**s) for s in manifest["students"]}
        except (ValueError, KeyError, TypeError) as error:
            raise BookError(f"{path} is damaged ({error}); restore it from a backup.") from None

    @classmethod
    def start(cls, root: Path) -> "Course":
        root = _usable(root)
        if (root / MANIFEST).exists():
            raise BookError(f"{root} is a course already; tslit course enrol adds students.")
        for name in ("secret", "nbgrader_config.py", "gradebook.db"):
            if (root / name).exists():
                raise BookError(f"{root} already has a file called {name}; choose a new folder.")
        root.mkdir(0o700, parents=True, exist_ok=True)
        (root / "secret").touch(0o600)
        (root / "secret").write_text(f"{secrets.token_hex(32)}\n")
        write(root / "nbgrader_config.py", CONFIG.format(name=re.sub(r"\W", "-", root.name)))
        write(root / MANIFEST, json.dumps({"format": FORMAT, "students": []}))
        return cls(root)

    def enrol(self, students: Iterable[Student]) -> list[str]:
        """Add students and correct names, and return the new ids. Nobody is ever removed."""
        known, new = {id.casefold(): id for id in self.students}, []
        for student in students:
            id = known.get(student.id.casefold(), student.id)
            new += [id] * (id not in self.students)
            if student.name or id not in self.students:
                self.students[id] = Student(id, student.first, student.last)
        manifest = {"format": FORMAT, "students": list(map(asdict, self.students.values()))}
        write(self.root / MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False))
        harmless = str.maketrans("<>", "‹›")  # nbgrader's marking page takes names for HTML
        with self.gradebook() as gradebook:
            for s in self.students.values():
                first, last = s.first.translate(harmless), s.last.translate(harmless)
                gradebook.update_or_create_student(s.id, first_name=first, last_name=last)
        return new

    def student(self, id: str) -> Student:
        for student in self.students.values():
            if student.id.casefold() == id.casefold():
                return student
        raise BookError(f"{id!r} is not on the roster; tslit course enrol adds students.")

    def seed(self, name: str, id: str, draw: int = 0) -> int:
        path = self.root / "secret"
        secret = path.read_bytes().strip() if path.is_file() else b""
        if len(secret) < 16:
            raise BookError(f"{path} is missing or too short; restore it from a backup.")
        return int.from_bytes(hmac.digest(secret, f"{name}/{id}/{draw}".encode(), "sha256"))

    def handed_out(self) -> list[str]:
        names = sorted(path.name for path in (self.root / "data").glob("*"))
        return [name for name in names if self.notebook("release", name).exists()]

    def notebook(self, step: str, name: str, id: str = ".") -> Path:
        """The path of a notebook in one of nbgrader's folders."""
        return self.root / step / id / name / f"{name}.ipynb"

    def data(self, name: str, id: str) -> Path:
        return self.root / "data" / name / f"{id}.txt"

    @cached_property
    def config(self) -> Any:
        return PyFileConfigLoader("nbgrader_config.py", str(self.root)).load_config()

    def gradebook(self) -> Any:
        directory = self.config.CourseDirectory
        return api.Gradebook(directory.db_url, directory.course_id)

    def convert(
        self,
        converter: Any,
        name: str,
        id: str = "*",
        skip: Iterable[str] = (),
        after_each: Any = None,
    ) -> None:
        """Run one of nbgrader's converters without its log, but raise the cause if it fails."""
        log, errors = logging.Logger("nbgrader", logging.ERROR), _Errors()
        log.addHandler(errors)
        directory = CourseDirectory(config=self.config, assignment_id=name, student_id=id, log=log)
        directory.student_id_exclude = ",".join(skip)
        conversion = converter(directory, config=self.config.copy(), force=True, log=log)
        if after_each:
            conversion.post_convert_hook = after_each
        try:
            conversion.start()
        except NbGraderException as error:
            raise BookError(errors.cause or str(error)) from None


def _schema_version() -> str:
    from alembic.script import ScriptDirectory

    return str(ScriptDirectory(dbutil.ALEMBIC_DIR).get_current_head())


# To stamp a new gradebook nbgrader runs the alembic command, which takes seconds, and is not on the
# PATH unless the environment has been activated.
api.get_alembic_version = _schema_version


def choose(text: str, names: list[str], among: str) -> str:
    """The name that is ``text``, or the only one that starts with it, so that 02 will do."""
    matches = [text] if text in names else [name for name in names if name.startswith(text)]
    matches = matches or [name for name in names if name.startswith(f"0{text}-")]
    if len(matches) != 1:
        raise BookError(f"{text!r} is not one of {among}: {', '.join(names) or 'there are none'}.")
    return matches[0]


class _Errors(logging.Handler):
    cause = ""

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage()).startswith("Traceback"):
            self.cause = re.findall(r"(?m)^[\w.]+(?:: .*)?$", text)[-1]


def _usable(root: Path) -> Path:
    root = root.resolve()
    if set("[*?") & set(str(root)):
        raise BookError(f"nbgrader cannot work in {root}; take [, * and ? out of the path.")
    return root
