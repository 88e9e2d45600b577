"""All that tslit uses of nbgrader beyond its public interface. Read this before raising its pin."""

from pathlib import Path

from nbgrader import api, dbutil
from nbgrader.converters import Autograde, BaseConverter


class ThreadedAutograde(Autograde):
    """nbgrader's two passes, without the environment variable that threads would fight over."""

    def convert_single_notebook(self, notebook_filename: str) -> None:
        path = Path(notebook_filename)
        for self._sanitizing in (True, False):
            self._init_preprocessors()
            BaseConverter.convert_single_notebook(self, str(path))
            path = Path(self.writer.build_directory, path.name)


def _schema_version() -> str:
    from alembic.script import ScriptDirectory

    return str(ScriptDirectory(dbutil.ALEMBIC_DIR).get_current_head())


def open_gradebook(url: str, course: str) -> api.Gradebook:
    """To stamp a new gradebook nbgrader runs the alembic command.

    That takes seconds, and the command is not on the PATH unless the environment is activated.
    """
    api.get_alembic_version = _schema_version
    return api.Gradebook(url, course)


# The tables are nbgrader's. Without these, each student's marks take a search through everyone's.
INDEXES = [
    f"CREATE INDEX IF NOT EXISTS tslit_{table} ON {table} ({column})"
    for table, column in [
        ("grade", "notebook_id"),
        ("comment", "notebook_id"),
        ("submitted_notebook", "assignment_id"),
    ]
]
ASSIGNMENTS = "SELECT name FROM assignment"
HAND_MARKS = "SELECT id FROM grade WHERE manual_score IS NOT NULL"
MARKS = "SELECT id FROM grade"
STUDENTS = "SELECT id FROM student"
