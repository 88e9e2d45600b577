"""The outputs of pages, kept until the page's code, the library or what it runs on changes."""

import base64
import json
import os
from importlib.metadata import version
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from tslit.coursework.data import find_recipe
from tslit.publish import execute
from tslit.publish.files import digest, listing, write
from tslit.publish.pages import EXPLORER, FIGURE, PACKAGE, Book, Page

Outputs = list[list[dict[str, Any]]]  # one list for each code cell


def work_folder(book: Book) -> Path:
    """Where builds keep their files. All of it can be deleted."""
    if chosen := os.environ.get("TSLIT_CACHE"):
        return Path(chosen).resolve() / "tslit-build"
    if book.installed:
        return user_cache_path("tslit") / digest(bytes(book.root))
    return book.root / "_build"


def library_digest(package: Path = PACKAGE) -> str:
    """Changes with anything that could change an output, the page's own code aside."""
    files = [
        name
        for name in sorted(listing(package))
        if name.endswith((".py", ".csv"))
        and (
            not name.startswith(("publish/", "grading/", "_book/")) or name == "publish/capture.py"
        )
    ]
    parts = [digest((package / name).read_bytes()) for name in files]
    parts += map(version, ["numpy", "scipy", "pandas", "matplotlib"])
    return digest(repr([files, parts]).encode())


class Cache:
    def __init__(self, folder: Path) -> None:
        self.folder, self.pictures = folder / "outputs", folder / "pictures"
        self.library = library_digest()

    def update(self, pages: list[Page]) -> dict[str, dict[str, Any]]:
        """Run the pages that need it. Each record has the page's ``outputs`` and ``pictures``."""
        records = {page.name: self._load(page) for page in pages if page.code}
        stale = [page for page in pages if page.code and not records[page.name]]
        for page, notebook in execute.run_all(stale, lambda p: execute.run(p, "for_website")):
            records[page.name] = self._store(page, [cell.outputs for cell in notebook.cells[1:]])
        return records

    def _key(self, page: Page) -> str:
        recipe = [find_recipe(page.path.read_text("utf-8"))] if page.is_assignment else []
        return digest(repr([self.library, page.code, *recipe]).encode())

    def _load(self, page: Page) -> dict[str, Any]:
        try:
            record = json.loads((self.folder / f"{page.name}.json").read_bytes())
        except (OSError, ValueError):
            return {}
        whole = all((self.pictures / name).exists() for name in record["pictures"])
        return record if whole and record["key"] == self._key(page) else {}

    def _store(self, page: Page, outputs: Outputs) -> dict[str, Any]:
        pictures = []
        for data in (output.get("data", {}) for cell in outputs for output in cell):
            for payload in (data[kind] for kind in (FIGURE, EXPLORER) if kind in data):
                for name, content in payload.pop("files").items():
                    pictures.append(f"{name}.webp")
                    write(self.pictures / pictures[-1], base64.b64decode(content))
        text = json.dumps({"key": self._key(page), "outputs": outputs, "pictures": pictures})
        write(self.folder / f"{page.name}.json", text)
        return dict(json.loads(text))
