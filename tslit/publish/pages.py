"""Find the book, and read its table of contents and its pages."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml

from tslit.publish.errors import BookError

PACKAGE = Path(__file__).resolve().parents[1]
FIGURE = "application/vnd.tslit.figure+json"
EXPLORER = "application/vnd.tslit.explorer+json"


@dataclass(frozen=True)
class Page:
    """``name`` is the page's address, as in ``04-volatility/garch``, and ``number`` is ``4.2``."""

    name: str
    number: str
    path: Path

    @property
    def is_assignment(self) -> bool:
        return self.name.startswith("assignments/") and self.name != "assignments/index"

    @cached_property
    def cells(self) -> list[Any]:
        """Of an assignment, only the student's version: all that is published is made from this."""
        import nbformat
        from jupytext.myst import myst_to_notebook

        if self.is_assignment:
            from tslit.grading.assignment import Assignment
            from tslit.grading.versions import practice_cells

            return practice_cells(Assignment(self.path))
        try:
            text = self.path.read_text(encoding="utf-8")
            if "```{code-cell}" not in text and not text.startswith("---"):
                return [nbformat.v4.new_markdown_cell(text)]
            return list(myst_to_notebook(text).cells)
        except Exception as error:
            raise BookError(f"book/{self.name}.md cannot be read: {error}") from error

    @property
    def code(self) -> list[str]:
        """The code that a build runs. In an assignment it ends at the first blank to fill in."""
        cells = takewhile(lambda c: not c.metadata.get("nbgrader", {}).get("solution"), self.cells)
        return [cell.source for cell in cells if cell.cell_type == "code"]


class Book:
    """The pages under ``root``: by default those inside the wheel, or else the checkout's."""

    def __init__(self, root: Path | None = None) -> None:
        self.installed = root is None and (PACKAGE / "_book").is_dir()
        self.root = root or (PACKAGE / "_book" if self.installed else PACKAGE.parent)
        self.folder = self.root / "book"
        self.bibliographies = sorted((self.folder / "reference").rglob("*.bib"))
        self.toc = yaml.safe_load((self.root / "_toc.yml").read_text(encoding="utf-8"))
        self.pages = [
            Page(file.removeprefix("book/"), number, self.root / f"{file}.md")
            for file, number in self._entries()
        ]

    def select(self, texts: Sequence[str]) -> list[Page]:
        """The pages whose address contains one of ``texts``; all of them if there are none."""
        if not texts:
            return self.pages
        pages = [p for p in self.pages if p.path.exists() and any(t in p.name for t in texts)]
        for text in texts:
            if not any(text in page.name for page in pages):
                raise BookError(f"No page has {text!r} in its path; see _toc.yml for the pages.")
        return pages

    def _entries(self) -> Iterator[tuple[str, str]]:
        yield self.toc["root"], ""
        count = 0
        for part in self.toc["parts"]:
            numbered = bool(part.get("numbered"))
            for chapter in part["chapters"]:
                count += numbered
                yield chapter["file"], f"{count}" * numbered
                for i, section in enumerate(chapter.get("sections", []), 1):
                    yield section["file"], f"{count}.{i}" * numbered
