"""Read a notebook that has come back, trusting nothing about its structure."""

import json
import re
from pathlib import Path
from typing import Any

import nbformat
from nbformat import v4
from nbgrader.utils import compute_checksum

from tslit.publish import wheel

MAX_BYTES = 50_000_000
SETUP = "getting-tslit"  # the cell that a handout has, and its assignment does not
_OWNER = re.compile(r"^# The data of (\S+)\. Run this cell\.$", re.M)


def printable(line: str) -> str:
    """File names come from students, and must not steer the terminal."""
    return "".join(c if c.isprintable() else "?" for c in line)


def setup_note() -> str:
    return wheel.instructions("Your lecturer has it with the handouts.")


def read(path: Path) -> Any:
    """A notebook of the course's own making."""
    return nbformat.reads(path.read_text(encoding="utf-8"), 4)


def cell_name(cell: Any) -> str:
    return _text(cell, "metadata", "nbgrader", "grade_id")


def parse(content: bytes) -> Any:
    """The cells' text, names and pictures as a valid notebook, or ``ValueError`` with the cause."""
    if len(content) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES // 10**6} MB")
    try:
        raw = json.loads(content)
        cells = [_cell(cell) for cell in raw["cells"]]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is damaged, or is not a notebook") from None
    owners = [match[1] for cell in cells if (match := _OWNER.search(cell.source))]
    stamp = {
        "assignment": _text(raw, "metadata", "tslit", "assignment"),
        "student": _text(raw, "metadata", "tslit", "student") or "".join(owners[:1]),
    }
    return v4.new_notebook(cells=cells, metadata={"tslit": stamp})


def is_blank(notebook: Any, handout: Any) -> bool:
    """Whether a notebook from ``parse`` holds nothing but a handout, whosever that may be."""
    given = {cell_name(cell): cell.source for cell in handout.cells}
    return all(
        cell.metadata.get("as_handed_out")
        or cell_name(cell) == "data"
        or cell.source.split() == given.get(cell_name(cell), "").split()
        for cell in notebook.cells
    )


def _cell(raw: Any) -> Any:
    source = "".join(raw["source"]).encode(errors="replace").decode()
    cell = (v4.new_code_cell if raw["cell_type"] == "code" else v4.new_markdown_cell)(source)
    if name := cell_name(raw):
        cell.metadata.nbgrader = nbformat.from_dict({"grade_id": name})
        cell.metadata.as_handed_out = _as_handed_out(cell, raw["metadata"]["nbgrader"])
    if cell.cell_type == "markdown" and isinstance(raw.get("attachments"), dict):
        cell.attachments = {
            file: {kind: picture}
            for file in raw["attachments"]
            for kind in ("image/png", "image/jpeg")
            if re.fullmatch(r"[\w+/=\s]+", picture := _text(raw, "attachments", file, kind))
        }
    return cell


def _as_handed_out(cell: Any, nbgrader: dict[str, Any]) -> bool:
    """Whether the cell still fits its checksum, as it does even if the lecturer's has changed."""
    original = {
        "cell_type": cell.cell_type,
        "source": cell.source,
        "metadata": {"nbgrader": nbgrader},
    }
    try:
        return compute_checksum(nbformat.from_dict(original)) == nbgrader["checksum"]
    except (KeyError, ValueError, TypeError, OverflowError):
        return False


def _text(value: Any, *keys: str) -> str:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value if isinstance(value, str) else ""
