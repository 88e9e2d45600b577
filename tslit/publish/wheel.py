"""The students' wheel, and the note that tells them how to install it.

The project's own wheel carries the book, and with it every solution. This one is cut from the
running package, so it needs no build tools and no network.
"""

import base64
import hashlib
import io
import re
import stat
from functools import cache
from importlib.metadata import distribution
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from tslit import __version__
from tslit.coursework.data import DRAWN, draw_practice, find_recipe
from tslit.publish.errors import BookError
from tslit.publish.files import listing
from tslit.publish.pages import PACKAGE, Book

ANY_NAME = "tslit-VERSION-py3-none-any.whl"  # as a page writes it
NAME = ANY_NAME.replace("VERSION", __version__)

_INFO = f"tslit-{__version__}.dist-info"
_LEFT_OUT = ("_book/", "grading/", "publish/", "__main__.py")
_FIELDS = ("Author", "License", "License-Expression", "Requires-Python", "Requires-Dist")
_FORMAT = "Wheel-Version: 1.0\nGenerator: tslit\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_NOTE = """\
<details><summary><b>No tslit yet? How to install it in Jupyter, Colab or VS Code</b></summary>

This notebook needs `tslit`, which comes as the file `{name}`. {where}.
The package called tslit on PyPI is not ours, so install from this file, and keep its name.

- **Jupyter:** put the file in this notebook's folder.
- **VS Code:** do the same, and choose Python 3.11 or later under *Select Kernel*.
- **Colab:** upload the file in the *Files* pane. Upload and install it again in each new session.

Then run this in a new cell, and restart the kernel if `import tslit` still fails:

```text
%pip install ./{name} ipywidgets
```

</details>"""


def instructions(where: str) -> str:
    """The note, in Markdown. ``where`` is a sentence about the file: "Your lecturer has it"."""
    return _NOTE.format(name=NAME, where=where.removesuffix("."))


def with_instructions(text: str, where: str) -> str:
    """The Markdown ``text`` with the note under its title, or on top if it has none."""
    title = re.match(r"(<a id=.*\n|\n)*# .*", text)
    end = title.end() if title else 0
    return "\n\n".join(filter(None, [text[:end], instructions(where), text[end:].lstrip("\n")]))


@cache
def content() -> bytes:
    """The file :data:`NAME`. Its bytes change only when what it holds does."""
    book = Book()
    files = _library() | _practice_data(book) | _metadata(book)
    record = [f"{name},sha256={_hash(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{_INFO}/RECORD"] = "".join([*record, f"{_INFO}/RECORD,,\n"]).encode()
    buffer = io.BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = ZipInfo(name, date_time=(2000, 1, 1, 0, 0, 0))
            entry.create_system = 3  # Unix, also when made on Windows
            entry.external_attr = (stat.S_IFREG | 0o644) << 16
            archive.writestr(entry, data, ZIP_DEFLATED)
    return buffer.getvalue()


def _library() -> dict[str, bytes]:
    return {
        f"tslit/{name}": (PACKAGE / name).read_bytes()
        for name in sorted(listing(PACKAGE))
        # The pattern also keeps out editors' hidden copies.
        if re.fullmatch(r"[\w/-]+\.(py|csv)", name) and not name.startswith(_LEFT_OUT)
    }


def _practice_data(book: Book) -> dict[str, bytes]:
    files = {}
    for page in book.pages:
        if page.is_assignment and page.path.exists():
            try:
                packed = draw_practice(find_recipe(page.path.read_text("utf-8")))
            except Exception as error:
                raise BookError(f"make_data fails in book/{page.name}.md: {error!r}") from None
            files[f"tslit/{DRAWN.format(page.path.stem)}"] = packed.encode()
    return files


def _metadata(book: Book) -> dict[str, bytes]:
    """That of the installed tslit, without its command, its extras and what they require."""
    installed = distribution("tslit")
    licences = {
        "LICENSE": (installed.read_text("licenses/LICENSE") or "").encode(),
        "DATA.md": (book.folder / "reference" / "data.md").read_bytes(),
    }
    if not licences["LICENSE"]:
        raise BookError("This tslit was installed without its licence file; install it again.")
    lines = ["Metadata-Version: 2.4", "Name: tslit", f"Version: {__version__}"]
    lines += ["Summary: The library of the tslit textbook, for its lessons and assignments"]
    for field in _FIELDS:
        values = installed.metadata.get_all(field) or []
        lines += [f"{field}: {value}" for value in values if not re.search(r"\bextra *==", value)]
    lines += [f"License-File: {name}" for name in licences]
    return {f"{_INFO}/licenses/{name}": text for name, text in licences.items()} | {
        f"{_INFO}/METADATA": "\n".join([*lines, ""]).encode(),
        f"{_INFO}/WHEEL": _FORMAT.encode(),
    }


def _hash(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
