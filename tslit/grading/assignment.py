"""Read an assignment: one MyST notebook with its solutions, checks, data and typical mistakes.

``book/manual/course-reference.md`` describes the format. Whatever is not understood is refused,
because a misspelt marker would publish a solution.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from jupytext.myst import myst_to_notebook

from tslit.coursework.data import find_recipe
from tslit.publish.errors import BookError

SOLUTION = re.compile(r"^( *)### BEGIN SOLUTION\n(.*?)^ *### END SOLUTION$", re.M | re.S)
HIDDEN = re.compile(r"^### BEGIN HIDDEN TESTS\n(.*?)^### END HIDDEN TESTS\s*\Z", re.M | re.S)
FINDING = re.compile(r"([A-Za-z]\w*) = (.+?)(  # .*)?")
_MARKER = re.compile(r"^\s*#+ *(BEGIN|END)\W*(SOL|HID)", re.M | re.I)
_OPTIONS = {
    "answer": {"points"},
    "report": {"digits"},
    "check": {"points"},
    "mistake": {"in", "replace", "loses"},
    "shortcut": set(),
    "given": {"tags", "alt"},
}


@dataclass(frozen=True)
class Cell:
    """``kind`` is given, data, answer, report or check."""

    kind: str
    name: str
    is_code: bool
    source: str
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def points(self) -> float:
        return self.options.get("points", 0)


@dataclass(frozen=True)
class Mistake:
    """The model solution with ``source`` in its cell ``cell``, which must fail just ``loses``."""

    name: str
    cell: str
    source: str
    loses: frozenset[str]
    is_shortcut: bool = False


class Assignment:
    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.stem
        try:
            text = path.read_text(encoding="utf-8-sig")
            numbers = count(1)
            cells = [_cell(raw, numbers) for raw in myst_to_notebook(text).cells]
            self.cells = [cell for cell in cells if cell.kind not in ("mistake", "shortcut")]
            self.recipe = find_recipe(text)
            self._check_order()
            self.mistakes = [self._mistake(cell) for cell in cells if cell not in self.cells]
        except Exception as error:
            raise BookError(f"{path} cannot be read: {error}") from error

    def of_kind(self, *kinds: str) -> list[Cell]:
        return [cell for cell in self.cells if cell.kind in kinds]

    def checks_of(self, name: str) -> list[Cell]:
        """The checks between the answer or report ``name`` and the next one."""
        owner, checks = "", []
        for cell in self.of_kind("answer", "report", "check"):
            if cell.kind != "check":
                owner = cell.name
            elif owner == name:
                checks.append(cell)
        return checks

    def _check_order(self) -> None:
        names = [cell.name for cell in self.cells]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two cells are called {name!r}.")
        kinds = [cell.kind for cell in self.cells if cell.kind != "given"]
        if kinds[:1] != ["data"] or "def make_data(" not in self.recipe:
            raise ValueError(
                "before the first answer there must be a cell that defines make_data(rng), and "
                "whose only option is :tags: [data]."
            )
        if not any(cell.points for cell in self.cells):
            raise ValueError("no cell has points.")

    def _mistake(self, cell: Cell) -> Mistake:
        answers = {each.name: each.source for each in self.of_kind("answer", "report")}
        name = cell.name if cell.kind == "shortcut" else cell.options.get("in")
        if name not in answers:
            raise ValueError(f"the {cell.kind} {cell.name!r} names no answer or report cell.")
        if cell.kind == "shortcut":
            checks = frozenset(check.name for check in self.checks_of(name))
            return Mistake(f"a library call in {name}", name, cell.source, checks, True)
        loses, old = cell.options.get("loses"), str(cell.options.get("replace", answers[name]))
        known = {check.name for check in self.of_kind("check")}
        if not isinstance(loses, list) or not set(loses) <= known:
            raise ValueError(f"the mistake {cell.name!r} needs :loses: [names of checks].")
        if answers[name].count(old) != 1:
            raise ValueError(f"{old!r} must occur exactly once in the cell {name!r}.")
        return Mistake(cell.name, name, answers[name].replace(old, cell.source), frozenset(loses))


def _cell(raw: Any, numbers: Iterator[int]) -> Cell:
    options, source = dict(raw.metadata), raw.source.strip("\n")
    kind = next((kind for kind in _OPTIONS if kind in options), "given")
    name = f"given-{next(numbers)}" if kind == "given" else str(options.pop(kind))
    if unknown := set(options) - _OPTIONS[kind]:
        raise ValueError(f"the cell that starts {source[:40]!r} has the unknown option {unknown}.")
    if options.get("tags") == ["data"]:
        kind = name = "data"
    cell = Cell(kind, name, raw.cell_type == "code", source, options)
    if problem := _problem(cell):
        where = f"that starts {source[:40]!r}" if kind == "given" else repr(name)
        raise ValueError(f"the cell {where} {problem}.")
    return cell


def _problem(cell: Cell) -> str:
    region = {"answer": SOLUTION, "check": HIDDEN}.get(cell.kind) if cell.is_code else None
    if cell.kind in ("mistake", "shortcut", "data"):
        return ""
    if not re.fullmatch(r"[A-Za-z][\w-]*", cell.name, re.ASCII):
        return "needs a name of letters, digits, - and _"
    if set(cell.options.get("tags", [])) - {"hide-input"}:
        return "has a tag other than hide-input"
    if region and not region.search(cell.source):
        words = "SOLUTION" if cell.kind == "answer" else "HIDDEN TESTS"
        return f"needs the lines ### BEGIN {words} and ### END {words}"
    if _MARKER.search(region.sub("", cell.source) if region else cell.source):
        return "has a BEGIN or END line that is misspelt, unpaired, or in the wrong kind of cell"
    needs_points = cell.kind == "check" or (cell.kind == "answer" and not cell.is_code)
    if (needs_points or cell.points) and not (
        type(cell.points) in (int, float) and cell.points > 0
    ):
        return "needs a positive number of points"
    if cell.kind in ("check", "report") and not cell.is_code:
        return "must be a code cell"
    if cell.kind == "answer" and not cell.is_code and re.search(r"(?m)^#+ ", cell.source):
        return "holds a heading; end a written answer with a line +++"
    if cell.kind == "given" and re.search(r'(?m)^\s*(\+\+\+|`+\{code)|\{"answer"', cell.source):
        return "holds a +++ or a code cell that is indented or misspelt"
    if cell.kind == "report":
        if not cell.name.isidentifier():
            return "needs a name that can be a Python variable"
        if not all(FINDING.fullmatch(line) for line in cell.source.split("\n")):
            return "may hold only lines of the form: name = expression  # comment"
    return ""
