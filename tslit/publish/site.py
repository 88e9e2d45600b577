"""Build the website: run the pages that changed, stage them, and let Jupyter Book write them."""

import gc
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import nbformat
from filelock import FileLock

from tslit.publish import staging, wheel
from tslit.publish.cache import Cache, work_folder
from tslit.publish.errors import BookError
from tslit.publish.export import check_destination, export
from tslit.publish.files import digest, listing, write
from tslit.publish.notebooks import Translator
from tslit.publish.outputs import PICTURES
from tslit.publish.pages import Book, Page

WHEEL_PAGE = "Download it from the page *Installing and running* of the book's website"


def build(book: Book, only: Sequence[str] = (), out: Path | None = None) -> Path:
    """Bring the site up to date and return its folder. ``only`` makes a preview of some pages."""
    work = work_folder(book)
    if out is not None:
        check_destination(out)
    work.mkdir(parents=True, exist_ok=True)
    with FileLock(work / "lock"):
        html = _build(book, only, work)
        if out is not None:
            export(html, out)
    return out or html


def _build(book: Book, only: Sequence[str], work: Path) -> Path:
    pages = book.select(only)
    if only:
        needed = ("index", "reference/bibliography")
        pages = [page for page in book.pages if page in pages or page.name in needed]
    translator, cache = Translator(book), Cache(work)
    downloads = {f"{p.name}.ipynb": _download(translator, p) for p in pages}
    records = cache.update(pages)

    if only:
        staging.unlink_others(pages, translator)
    files = staging.surroundings(book, pages if only else None)
    for page in pages:
        name, outputs = f"{page.name}.ipynb", records.get(page.name, {}).get("outputs", [])
        files[name] = staging.staged_page(page, outputs, downloads[name])
    folder = work / ("preview" if only else "site")
    _run_sphinx(folder, files, cache.library)

    html = folder / "html"
    for name, text in (downloads | {".nojekyll": ""}).items():
        write(html / name, text)
    write(html / wheel.NAME, wheel.content())
    pictures = {name for record in records.values() for name in record["pictures"]}
    (html / PICTURES).mkdir(exist_ok=True)
    present = listing(html / PICTURES)
    for name in pictures - present:
        shutil.copyfile(cache.pictures / name, html / PICTURES / name)
    for name in present - pictures:
        (html / PICTURES / name).unlink()
    if not only:
        for name in listing(cache.pictures) - pictures:
            (cache.pictures / name).unlink()
    return html


def _download(translator: Translator, page: Page) -> str:
    """The notebook of ``tslit lab``, and how to get tslit, which its reader may not have."""
    notebook = translator.notebook(page)
    texts = [cell for cell in notebook.cells if cell.cell_type == "markdown"]
    if 0 < len(texts) < len(notebook.cells):
        texts[0].source = wheel.with_instructions(texts[0].source, WHEEL_PAGE)
    return nbformat.writes(notebook)


def _run_sphinx(folder: Path, files: dict[str, bytes | str], library: str) -> None:
    """Sphinx warns about a page only when it reads it, so after a failure it starts afresh.

    It also does so when anything but a page has changed, which clears out pages that are gone.
    """
    frame = {name: None if name.endswith(".ipynb") else text for name, text in files.items()}
    layout, whole = (digest(repr([library, sorted(f.items())]).encode()) for f in (frame, files))
    stamp = folder / "built"
    before = stamp.read_text().split() if stamp.exists() else []
    if before == [layout, whole] and (folder / "html" / "index.html").exists():
        return
    if before[:1] != [layout] and folder.exists():
        shutil.rmtree(folder)
    stamp.unlink(missing_ok=True)
    for name, content in files.items():
        write(folder / "source" / name, content)

    from jupyter_book.sphinx import build_sphinx

    print("Writing the site...", file=sys.stderr)
    with _collecting_seldom():
        status = build_sphinx(
            folder / "source",
            folder / "html",
            path_config=folder / "source" / "_config.yml",
            noconfig=True,
            confoverrides={"latex_individualpages": False},
            quiet=True,
            warningiserror=True,
            keep_going=True,
        )
    if isinstance(status, KeyboardInterrupt):
        raise status
    if status != 0:
        raise BookError("The site was not built, for the reasons above.")
    write(stamp, f"{layout} {whole}")


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Sphinx keeps millions of objects, which the garbage collector would search over and over."""
    before = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*before)
