"""Lay out what Jupyter Book reads: the pages with their outputs, and the configuration."""

import copy
import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from tslit.publish import wheel
from tslit.publish.api import api_pages, forwarding_pages
from tslit.publish.cache import Outputs
from tslit.publish.errors import BookError
from tslit.publish.files import digest, listing
from tslit.publish.markup import PAGE_LINK, lines, replace_roles, split_target
from tslit.publish.notebooks import KERNEL, Translator
from tslit.publish.outputs import explorer_html, figure_html
from tslit.publish.pages import EXPLORER, FIGURE, Book, Page


def staged_page(page: Page, outputs: Outputs, download: str) -> str:
    """The page as an executed notebook.

    It records a digest of ``download``, which holds the numbers of all that the page refers to, so
    Sphinx writes the page again when a theorem elsewhere is renumbered.
    """
    cells, results = [], iter(outputs)
    for i, cell in enumerate(page.cells):
        staged = {"cell_type": cell.cell_type, "id": f"cell-{i}", "source": cell.source}
        staged["metadata"] = {"tags": cell.metadata.get("tags", [])}
        if cell.cell_type == "code":
            shown = list(_shown(page, i, next(results, [])))
            staged |= {"outputs": shown, "execution_count": None}
        else:
            staged["source"] = _link_wheel(page, _staged_text(page, cell.source))
        cells.append(staged)
    metadata = {
        "kernelspec": KERNEL,
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
        "download": digest(download.encode()),
    }
    return json.dumps({"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5})


def _staged_text(page: Page, text: str) -> str:
    """Pages are notebooks now, so links must say so. Examples in code fences stay as they are."""
    code = {line.text for line in lines(text) if line.kind == "code"}
    text = "\n".join(
        line if line in code else PAGE_LINK.sub(r"](\1.ipynb\2)", line) for line in text.split("\n")
    )
    if page.number.isdigit():
        # Headings in a chapter's opening would take the section numbers of its pages.
        return re.sub(r"(?m)^##+ (.*)$", r"```{rubric} \1\n:heading-level: 2\n```", text)
    return text


def _link_wheel(page: Page, text: str) -> str:
    """Only the site has the file, so only there does its name get a version and become a link."""
    address = "../" * page.name.count("/") + wheel.NAME
    link = f'<a href="{address}" download>`{wheel.NAME}`</a>'
    return text.replace(f"`{wheel.ANY_NAME}`", link).replace(wheel.ANY_NAME, wheel.NAME)


def _shown(page: Page, i: int, outputs: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    root, cell = "../" * page.name.count("/"), page.cells[i]
    for output in outputs:
        data = output.get("data", {})
        if FIGURE in data:
            if not cell.metadata.get("alt"):
                raise BookError(
                    f"{cell.source}\n\nThis cell of book/{page.name}.md draws a figure, so it "
                    "needs an :alt: option that describes it."
                )
            html = figure_html(data[FIGURE], cell.metadata["alt"], root)
        elif EXPLORER in data:
            html = explorer_html(data[EXPLORER], f"explorer-{i}", root)
        else:
            yield output
            continue
        yield {"output_type": "display_data", "data": {"text/html": html}, "metadata": {}}


def unlink_others(pages: list[Page], translator: Translator) -> None:
    """For a preview: turn references to pages that it leaves out into plain words."""
    names = {page.name for page in pages}

    def plain(role: str, content: str) -> str | None:
        words, target = split_target(content)
        uses = translator.labels.get(target) if role in ("prf:ref", "ref", "eq") else None
        return words or uses[0].name if uses and uses[0].page.name not in names else None

    for cell in (cell for page in pages for cell in page.cells if cell.cell_type == "markdown"):
        cell.source = replace_roles(cell.source, plain)


def surroundings(book: Book, preview: list[Page] | None) -> dict[str, bytes | str]:
    """Every staged file but the pages. ``book/`` becomes the root, so addresses do not hold it."""
    files: dict[str, bytes | str] = {
        f"_static/{name}": (book.folder / "_static" / name).read_bytes()
        for name in listing(book.folder / "_static")
    }
    files |= {path.name: path.read_bytes() for path in book.bibliographies}
    config = yaml.safe_load((book.root / "_config.yml").read_text(encoding="utf-8"))
    config["bibtex_bibfiles"] = [path.name for path in book.bibliographies]
    toc = copy.deepcopy(book.toc)
    if preview is None:
        for chapter in (chapter for part in toc["parts"] for chapter in part["chapters"]):
            if chapter["file"] == "book/reference/api":
                api = api_pages()
                files |= {f"{name}.rst": text for name, text in (api | forwarding_pages()).items()}
                chapter["sections"] = [{"file": name} for name in api]
    else:
        config["sphinx"]["config"]["suppress_warnings"] += ["myst.xref_missing"]
        chapters = [{"file": page.name} for page in preview[1:]]
        toc["parts"] = [{"caption": "Preview", "numbered": 1, "chapters": chapters}]
    files["_config.yml"] = yaml.safe_dump(config)
    files["_toc.yml"] = yaml.safe_dump(toc).replace(": book/", ": ")
    return files
