"""Try an assignment on made-up students, in this process, before a real one sees it."""

import contextlib
import io
import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from tslit.coursework.check import NotFromScratch
from tslit.coursework.data import draw
from tslit.grading import versions
from tslit.grading.assignment import SOLUTION, Assignment, Cell, Mistake


@dataclass
class Attempt:
    """What was written in each answer and report, and the error of each cell that failed."""

    answers: dict[str, str] = field(default_factory=dict)
    errors: dict[str, Exception] = field(default_factory=dict)
    lost: set[str] = field(default_factory=set)


def attempt(
    assignment: Assignment,
    packed: str,
    answers: Mapping[str, str] | None = None,
    mistake: Mistake | None = None,
) -> Attempt:
    """Run ``answers`` on the data ``packed``. The model solution stands in for those not given."""
    result, names = Attempt(), {"__name__": "__main__"}
    with _quietly():
        for cell in assignment.cells:
            if mistake and cell.name == mistake.cell:
                cell = replace(cell, source=mistake.source)
            try:
                source = (answers or {}).get(cell.name) or _model_source(cell, packed, names)
                if cell.kind in ("answer", "report"):
                    result.answers[cell.name] = source
                if cell.is_code:
                    exec(_compiled(source, cell.name), names)
            except Exception as error:
                result.errors[cell.name] = error
    result.lost = {cell.name for cell in assignment.of_kind("check")} & set(result.errors)
    return result


class Rehearsal:
    """Each method yields the faults that it finds."""

    def __init__(self, assignment: Assignment, students: int = 20) -> None:
        self.assignment = assignment
        self.data = [draw(assignment.recipe, seed) for seed in range(students)]
        self.models = [attempt(assignment, packed) for packed in self.data]

    def faults(self) -> Iterator[str]:
        for trial in (self.model, self.blank, self.copies, self.shortcuts, self.mistakes):
            yield from trial()

    def model(self) -> Iterator[str]:
        for seed, model in enumerate(self.models):
            for name, error in model.errors.items():
                yield f"With seed {seed} the model solution fails in {name}: {error!r}"
        if draw(self.assignment.recipe, 0) != self.data[0]:
            yield "make_data gives different data for one seed; draw only from its rng."

    def blank(self) -> Iterator[str]:
        cells = self.assignment.of_kind("answer", "report")
        answers = {cell.name: versions.student_source(cell) for cell in cells}
        lost = attempt(self.assignment, self.data[0], answers).lost
        for cell in self.assignment.of_kind("check"):
            if cell.name not in lost:
                yield f"A blank notebook passes {cell.name}."

    def copies(self) -> Iterator[str]:
        """Two students may share a choice such as an order, but seldom, and never everything."""
        reports = self.assignment.of_kind("report")
        personal = [c.name for report in reports for c in self.assignment.checks_of(report.name)]
        pairs = list(zip(self.data[1:7], self.models, strict=False)) if personal else []
        losses = [attempt(self.assignment, packed, other.answers).lost for packed, other in pairs]
        if not all(losses):
            yield "One student's answers earn another every mark."
        for name in personal:
            if 2 * sum(name in lost for lost in losses) < len(losses):
                yield f"Another student's answers usually pass {name}; let the data vary more."

    def shortcuts(self) -> Iterator[str]:
        shortcuts = {each.cell: each for each in self.assignment.mistakes if each.is_shortcut}
        for cell in self.assignment.of_kind("answer"):
            checks = self.assignment.checks_of(cell.name)
            if cell.name in shortcuts:
                errors = attempt(self.assignment, self.data[0], None, shortcuts[cell.name]).errors
                for check in checks:
                    if not isinstance(errors.get(check.name), NotFromScratch):
                        yield f"{check.name} does not refuse a library call; use from_scratch."
            elif any("from_scratch" in check.source for check in checks):
                yield f"The from-scratch answer {cell.name} needs a :shortcut: cell."

    def mistakes(self) -> Iterator[str]:
        for mistake in (each for each in self.assignment.mistakes if not each.is_shortcut):
            for seed, packed in enumerate(self.data[:2]):
                result = attempt(self.assignment, packed, None, mistake)
                if error := result.errors.get(mistake.cell):
                    yield f"The mistake {mistake.name!r} does not run: {error!r}"
                elif result.lost != mistake.loses:
                    yield (
                        f"With seed {seed} the mistake {mistake.name!r} loses "
                        f"{sorted(result.lost)}, not {sorted(mistake.loses)}."
                    )


def _model_source(cell: Cell, packed: str, names: dict[str, Any]) -> str:
    if cell.kind == "data":
        return versions.graded_data("a student", packed)
    if cell.kind == "check":
        return versions.graded_check(cell)
    if cell.kind == "report":
        values: dict[str, Any] = {}
        for name, expression, _ in versions.findings(cell.source):
            values[name] = eval(expression, names | values)
        return versions.report_source(cell, values)
    return SOLUTION.sub(lambda match: match[2].rstrip("\n"), cell.source)


@cache
def _compiled(source: str, name: str) -> Any:
    return compile(source, f"<{name}>", "exec")


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    import matplotlib

    matplotlib.use("Agg")
    with (
        matplotlib.rc_context(),
        warnings.catch_warnings(action="ignore"),
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.redirect_stderr(io.StringIO()),
    ):
        yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
