"""The HTML of a feedback page: one file that needs no script and no network."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from nbconvert.filters import Highlight2HTML, strip_ansi

from tslit.grading.assignment import HIDDEN
from tslit.grading.mathml import typeset
from tslit.grading.prose import cell_html, to_html
from tslit.grading.returned import cell_name
from tslit.grading.roster import Student

_HEADING = re.compile(r"<h([1-6])>(.*?)</h\1>", re.S)


@dataclass(frozen=True)
class Score:
    """``earned`` is None where no mark has been given. One that is not ``final`` may change."""

    earned: float | None
    most: float
    final: bool

    def __str__(self) -> str:
        most = f"{round(self.most, 2):g}"
        if self.earned is None:
            return f"not marked yet (out of {most})"
        return f"{round(self.earned, 2):g} / {most}" + " (provisional)" * (not self.final)


@dataclass(frozen=True)
class Part:
    """A cell as it is shown. ``body`` and ``comment`` are HTML."""

    name: str
    kind: str
    body: str
    outputs: list[Any]
    score: Score | None
    comment: str


def feedback_page(notebook: Any, student: Student, marks: Any) -> str:
    """``marks`` is the gradebook's entry for the graded ``notebook``."""
    scores = {grade.name: score_of(grade) for grade in marks.grades}
    comments = {comment.name: comment.comment for comment in marks.comments}
    parts = [
        Part(
            name := cell_name(cell),
            cell.metadata.get("tslit", {}).get("kind", "added"),
            _body(cell),
            cell.get("outputs", []),
            scores.get(name),
            to_html(comments.get(name) or "", "marker", typeset),
        )
        for cell in notebook.cells
    ]
    penalty = marks.late_submission_penalty or 0
    return _template().render(
        assignment=marks.name,
        who=f"{student.name} ({student.id})".strip(),
        total=_sum(list(scores.values()), penalty),
        penalty=penalty,
        waiting=sorted(name for name, score in scores.items() if not score.final),
        notes=notebook.metadata.tslit.notes,
        tasks=[(h, _sum([p.score for p in rows if p.score]), rows) for h, rows in _tasks(parts)],
        parts=parts,
    )


def score_of(grade: Any) -> Score:
    if grade.auto_score is None and grade.manual_score is None:
        return Score(None, grade.max_score, False)
    return Score(grade.score, grade.max_score, not grade.needs_manual_grade)


def _sum(scores: list[Score], penalty: float = 0) -> Score:
    given = [score.earned for score in scores if score.earned is not None]
    earned = sum(given) - penalty if given else None
    return Score(earned, sum(s.most for s in scores), all(s.final for s in scores))


def _tasks(parts: list[Part]) -> list[tuple[str, list[Part]]]:
    """The parts with marks or a comment, under the highest headings that occur more than once."""
    headings = [_HEADING.findall(part.body) if part.kind == "given" else [] for part in parts]
    levels = Counter(level for found in headings for level, _ in found)
    deepest = min((level for level, count in levels.items() if count > 1), default="6")
    tasks: list[tuple[str, list[Part]]] = [("", [])]
    for part, found in zip(parts, headings, strict=True):
        tasks += [(heading, []) for level, heading in found if level <= deepest]
        if part.score or part.comment:
            tasks[-1][1].append(part)
    return [(re.sub(r" \([\d.]+ marks?\)$", "", heading), rows) for heading, rows in tasks if rows]


def _body(cell: Any) -> str:
    if cell.cell_type != "code":
        return cell_html(cell, typeset)
    if cell_name(cell) == "data":  # it holds the true values behind the data
        return _highlighted("# Your data were loaded here.")
    if cell.metadata.get("tslit", {}).get("kind") == "check":
        return _highlighted(HIDDEN.sub("", cell.source).strip())
    return _highlighted(cell.source)


@lru_cache(maxsize=256)  # a class shares the code that was given
def _highlighted(source: str) -> str:
    return Highlight2HTML(pygments_lexer="python")(source)


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["strip_ansi"] = strip_ansi
    return environment.get_template("feedback.html.j2")
