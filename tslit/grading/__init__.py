"""``tslit course``: assignments, and a thin layer on nbgrader that hands out and grades them.

``commands`` reads the command line, and ``actions`` calls the first module of each step:

- the course: ``folder``; ``enrolling``, with ``roster``, ``headings`` and ``sheets``;
  ``safekeeping``
- handing out: ``handouts``, with ``assignment``, ``versions``, ``releases`` and ``rehearsal``
- collecting: ``collecting``, with ``unpacking``, ``senders``, ``placing``, ``claims``,
  ``attempts``, ``receipts`` and ``returned``
- grading: ``grading``, with ``rebuild``, ``written`` and ``running``; ``sandbox``, with
  ``bubblewrap`` and ``confined``
- marks: ``marking``; ``results``, with ``uploads``, ``feedback``, ``feedback_page``, ``prose`` and
  ``mathml``
- JupyterHub: ``hub``, with ``accounts`` and ``inbound``; ``exchange`` for the students
"""

from pathlib import Path
from typing import Any


def configure(c: Any, root: Path) -> None:
    """Put tslit's steps into nbgrader's. Every course's ``nbgrader_config.py`` calls this."""
    from nbgrader import converters, preprocessors
    from sqlalchemy import URL

    from tslit.grading import hub
    from tslit.grading.marking import exporter_settings

    def swapped(steps: Any, old: type, new: str) -> list[str]:
        names = [f"{step.__module__}.{step.__name__}" for step in steps.default()]
        names[steps.default().index(old)] = f"{__name__}.{new}"
        return names

    root = root.resolve()
    c.CourseDirectory.root = str(root)
    # Students are graded side by side, and each may have to wait for the gradebook.
    url = URL.create("sqlite", database=str(root / "gradebook.db"), query={"timeout": "120"})
    c.CourseDirectory.db_url = url.render_as_string()
    c.GenerateAssignment.preprocessors = swapped(
        converters.GenerateAssignment.preprocessors, preprocessors.ClearSolutions, "steps.Blanks"
    )
    c.Autograde.sanitize_preprocessors = [f"{__name__}.rebuild.Rebuild"]
    c.Autograde.autograde_preprocessors = swapped(
        converters.Autograde.autograde_preprocessors, preprocessors.Execute, "running.Run"
    )
    c.GenerateFeedback.exporter_class = f"{__name__}.feedback.FeedbackExporter"
    c.HTMLExporter.update(exporter_settings())
    hub.configure(c)
