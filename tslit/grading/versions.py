"""The text of an assignment's cells as the student gets them, and as the grader runs them."""

import ast
import textwrap
from typing import Any

from nbformat import v4

from tslit.grading.assignment import FINDING, HIDDEN, SOLUTION, Assignment, Cell

_STUB = r"\1# YOUR CODE HERE\n\1raise NotImplementedError"
_IMPORT = "from tslit import coursework\n\n"


def marks(points: float) -> str:
    return f"{points:g} mark{'s' * (points != 1)}"


def practice_cells(assignment: Assignment) -> list[Any]:
    """The notebook cells of the version that the website and ``tslit lab`` show."""
    data = f'{_IMPORT}data = coursework.practice("{assignment.name}")'
    return [notebook_cell(cell, student_source(cell) or data) for cell in assignment.cells]


def handout_data(owner: str, packed: str) -> str:
    return f'# The data of {owner}. Run this cell.\n{_IMPORT}data = coursework.load("{packed}")'


def graded_data(owner: str, packed: str) -> str:
    return f"{handout_data(owner, packed)}\ncoursework.keep(globals())"


def student_source(cell: Cell) -> str:
    """The cell without its solution or hidden checks. The data cell comes out empty."""
    if cell.kind == "answer" and not cell.is_code:
        return f"*Replace this line with your answer ({marks(cell.points)}).*"
    if cell.kind == "answer":
        heading = f"# Marked by hand: {marks(cell.points)}\n" * bool(cell.points)
        return heading + SOLUTION.sub(_STUB, cell.source)
    if cell.kind == "report":
        return report_source(cell, {})
    if cell.kind == "check":
        visible = HIDDEN.sub("", cell.source).strip()
        ending = f"{visible}\ncheck.passed()" if visible else "# All of it is hidden."
        return f"# Check {cell.name}: {marks(cell.points)}\n{ending}"
    return "" if cell.kind == "data" else cell.source


def graded_check(cell: Cell) -> str:
    """The hidden part becomes a function, so that its variables do not touch the student's."""
    body = textwrap.indent(HIDDEN.findall(cell.source)[0], "    ")
    return (
        f"{student_source(cell)}\n### BEGIN HIDDEN TESTS\n"
        f'@__import__("tslit.coursework").coursework.hidden\ndef _():\n{body}### END HIDDEN TESTS'
    )


def report_source(cell: Cell, values: dict[str, Any]) -> str:
    """The report with ``values`` typed in, as a student would round them."""
    digits = cell.options.get("digits", 4)
    lines = [
        f"{name} = {_typed(values[name], digits) if name in values else '?'}{comment}\n"
        for name, _, comment in findings(cell.source)
    ]
    return (
        f"# Type a value in place of each ?, with at least {digits} significant digits.\n"
        f'{cell.name} = coursework.report("""\n{"".join(lines)}""")'
    )


def findings(source: str) -> list[tuple[str, str, str]]:
    """The name, model expression and comment of each line of a report."""
    matches = filter(None, map(FINDING.fullmatch, source.split("\n")))
    return [(match[1], match[2], match[3] or "") for match in matches]


def typed_report(name: str, source: str) -> str | None:
    """The text that ``source`` passes to ``report`` for ``name``, if it is a plain string."""
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    for statement in reversed(statements):
        match statement:
            case ast.Assign([ast.Name(target)], ast.Call(_, [ast.Constant(str(text))])):
                if target == name and "report" in ast.unparse(statement.value.func):  # type: ignore[attr-defined]
                    return text
    return None


def notebook_cell(cell: Cell, source: str) -> Any:
    """A notebook cell with nbgrader's metadata, by which a returned notebook is read."""
    solution = cell.kind in ("answer", "report")
    nbgrader: dict[str, Any] = {
        "grade_id": cell.name,
        "grade": bool(cell.points),
        "solution": solution,
        "locked": not solution,
        "task": False,
        "schema_version": 3,
    }
    if cell.points:
        nbgrader["points"] = cell.points
    metadata = {key: value for key, value in cell.options.items() if key in ("tags", "alt")}
    if cell.kind == "data":
        del metadata["tags"]
    metadata |= {"nbgrader": nbgrader, "deletable": False, "editable": solution}
    return (v4.new_code_cell if cell.is_code else v4.new_markdown_cell)(source, metadata=metadata)


def _typed(value: Any, digits: int) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return f"[{', '.join(_typed(each, digits) for each in value)}]"
    return f"{value:.{digits}g}" if isinstance(value, float) else repr(value)
