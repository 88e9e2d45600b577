"""See that whatever a student wrote reaches the marker.

nbgrader gives an untouched blank a zero, unseen. But students also write above it, below it, in the
task's own text and in comments. A task runs from one heading of the handout to the next.
"""

import re
from collections import defaultdict
from itertools import takewhile
from typing import Any

from tslit.grading.returned import cell_name

POINTER = "The blank is untouched, but there is new text in another cell."
_HEADING = re.compile(r"(?m)^#{1,2} ")
# Five words in a comment or a string.
_SENTENCE = re.compile(r"""(?m)(?:#|(?<!\w)[fr]?["'])(?:[^\w\n]{0,9}\b[^\W\d]+\b){5}.*$""")


def is_marked_by_hand(cell: Any) -> bool:
    about = cell.metadata.get("nbgrader", {})
    return bool(about.get("solution") and about.get("grade"))


def new_lines(cell: Any, original: str) -> str:
    """What the student has typed into the text of a task."""
    if cell.metadata.as_handed_out:
        return ""
    old = {"".join(line.split()) for line in original.splitlines()}
    lines = cell.source.splitlines()
    return "\n".join(line for line in lines if "".join(line.split()) not in old - {""}).strip()


def new_comments(cell: Any, original: str) -> str:
    """What the student has written in a code cell that is about to be put back."""
    found = [] if cell.metadata.get("as_handed_out") else _SENTENCE.findall(cell.source)
    comments = [text for text in found if text[0] == "#" and not text.startswith("# The data of ")]
    return "\n".join(text for text in comments if text not in original)


def join(answer: Any, more: Any) -> None:
    answer.source = f"{answer.source}\n\n{more.source}".strip()
    if more.get("attachments"):
        answer.attachments = more.attachments | answer.get("attachments", {})


def adopt(blanks: list[Any], own: dict[str, Any], added: dict[str, list[Any]]) -> None:
    """Move the text that borders on an untouched blank into it, from below or else from above."""
    names = list(map(cell_name, blanks))
    for above, name, blank in zip(names, names[1:], blanks[1:], strict=False):
        theirs = own.get(name)
        if blank.cell_type != "markdown" or theirs is None or not is_marked_by_hand(blank):
            continue
        if theirs.source != blank.source and not theirs.metadata.get("as_handed_out"):
            continue
        for cells, end in (added[name], 0), (added[above], -1):
            if cells and cells[end].cell_type == "markdown" and cells[end].source.strip():
                own[name] = cells.pop(end)
                break


def point_to_new_text(cells: list[Any], blanks: list[Any]) -> None:
    """Change each untouched blank in whose task the student has written, so that it is marked."""
    untouched = {cell_name(cell): cell.source for cell in blanks}
    for name, text in new_text(cells, untouched).items():
        (cell,) = (cell for cell in cells if cell_name(cell) == name)
        if text and cell.source == untouched[name]:
            note = f"# {POINTER}" if cell.cell_type == "code" else f"*{POINTER}*"
            cell.source = f"{cell.source}\n\n{note}"


def answer(cells: list[Any], cell: Any) -> list[str]:
    """All that a marker may have read for ``cell``, in a notebook that has been rebuilt."""
    nearby = new_text(cells, defaultdict(str))[cell_name(cell)]
    texts = [cell.source, str(cell.get("attachments") or {}), *nearby]
    return [re.sub("<[ \u2060]", "<", text) for text in texts]  # however its tags were defused


def new_text(cells: list[Any], untouched: dict[str, str]) -> dict[str, list[str]]:
    """For each answer that is marked by hand, the student's other text that may belong to it.

    Prose in a task with no such answer, or at either end of the notebook, may be meant for any.
    """
    tasks: list[list[Any]] = [[]]
    for cell in cells:
        given = cell_name(cell) and not cell.metadata.nbgrader.solution
        if given and cell.cell_type == "markdown" and _HEADING.search(cell.source):
            tasks.append([])
        tasks[-1].append(cell)
    found: dict[str, list[str]] = {}
    stray = []
    for task in tasks:
        answers = [cell for cell in task if is_marked_by_hand(cell)]
        others = [cell for cell in task if not is_marked_by_hand(cell)]
        texts = [text for cell in others for text in _written(cell, untouched)]
        found |= {cell_name(cell): texts for cell in answers}
        if not answers:
            stray += [c.source for c in task if not cell_name(c) and c.cell_type == "markdown"]
    last = takewhile(lambda cell: not cell_name(cell), reversed(cells))
    for cell in (cell for cell in [*tasks[0], *last] if not cell_name(cell)):
        stray += _SENTENCE.findall(cell.source) if cell.cell_type == "code" else [cell.source]
    return {name: [text for text in texts + stray if text.strip()] for name, texts in found.items()}


def _written(cell: Any, untouched: dict[str, str]) -> list[str]:
    """All of an added cell, and the sentences in the code of an answer."""
    if not (name := cell_name(cell)):
        return [cell.source + str(cell.get("attachments") or "")]
    if not cell.metadata.nbgrader.solution:
        return []
    return [text for text in _SENTENCE.findall(cell.source) if text not in untouched[name]]
