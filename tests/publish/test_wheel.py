"""The students' wheel, and the notes that lead to it."""

import base64
import csv
import hashlib
import io
import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from email import message_from_bytes
from importlib.metadata import distribution
from pathlib import Path
from zipfile import ZipFile

import nbformat
import pytest

import tslit as ts
from tslit import coursework
from tslit.grading.assignment import HIDDEN, SOLUTION, Assignment
from tslit.publish import wheel
from tslit.publish.errors import BookError
from tslit.publish.files import listing
from tslit.publish.lab import copy_notebooks
from tslit.publish.pages import PACKAGE, Book
from tslit.publish.site import WHEEL_PAGE, build

BOOK = Book()
ASSIGNMENTS = {page.path.stem: page for page in BOOK.pages if page.is_assignment}
INFO = f"tslit-{ts.__version__}.dist-info"
# Lines of the library's own that an assignment has too: an idiom, and two of Hamilton's filter.
COMMON = {
    'with warnings.catch_warnings(action="ignore"):',
    "a = w1 * (1 - b) + (1 - w2) * b",
    "filtered.append(b)",
}


@pytest.fixture(scope="module")
def files():
    with ZipFile(io.BytesIO(wheel.content())) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def run_in(folder, code):
    """Run ``code`` with the tslit in ``folder``. Without ``site``, no checkout is on the path."""
    others = [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]
    start = f"import sys; sys.path += {[str(folder), *others]!r}\n"
    command, env = [sys.executable, "-I", "-S", "-"], os.environ | {"MPLBACKEND": "Agg"}
    done = subprocess.run(
        command, input=(start + code).encode(), cwd=folder, env=env, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def test_the_record_lists_every_file_with_its_hash(files):
    *rows, last = csv.reader(files[f"{INFO}/RECORD"].decode().splitlines())
    assert last == [f"{INFO}/RECORD", "", ""]
    assert [row[0] for row in [*rows, last]] == list(files)
    for name, stated, size in rows:
        method, _, value = stated.partition("=")
        assert base64.urlsafe_b64decode(value + "=") == hashlib.new(method, files[name]).digest()
        assert int(size) == len(files[name])
    tag = message_from_bytes(files[f"{INFO}/WHEEL"])["Tag"]
    assert f"tslit-{ts.__version__}-{tag}.whl" == wheel.NAME


def test_it_requires_only_the_base_and_gives_credit(files):
    project = tomllib.loads((BOOK.root / "pyproject.toml").read_text("utf-8"))["project"]
    metadata = message_from_bytes(files[f"{INFO}/METADATA"])
    assert metadata.get_all("Requires-Dist") == project["dependencies"]
    assert metadata["Requires-Python"] == project["requires-python"]
    assert "Provides-Extra" not in metadata and f"{INFO}/entry_points.txt" not in files
    licence, credit = (files[f"{INFO}/licenses/{n}"] for n in metadata.get_all("License-File"))
    assert licence == (BOOK.root / "LICENSE").read_bytes()
    assert all(f"`{name}`".encode() in credit for name in ts.datasets.__all__)


def test_it_holds_the_whole_library_and_none_of_the_tools(files):
    unwanted = re.compile(r"publish/|grading/|__main__|.*__pycache__|(.*/)?\.")
    expected = {f"tslit/{name}" for name in listing(PACKAGE) if not unwanted.match(name)}
    expected |= {f"tslit/coursework/practice/{name}.txt" for name in ASSIGNMENTS}
    assert {name for name in files if not name.startswith(INFO)} == expected
    tools = re.compile(rb"(from|import) tslit(\.| import )(publish|grading)")
    assert [name for name, data in files.items() if tools.search(data)] == []


def test_an_installed_tslit_makes_the_same_bytes(tmp_path):
    """The layout is that of the project's own wheel: the book inside, and no pyproject.toml."""
    package = shutil.copytree(PACKAGE, tmp_path / "tslit", copy_function=shutil.copyfile)
    shutil.copytree(BOOK.folder, package / "_book/book")
    shutil.copy(BOOK.root / "_toc.yml", package / "_book")
    shutil.copytree(distribution("tslit").locate_file(INFO), tmp_path / INFO)
    for stray in "_book/book/solution.py", "core/.ipynb_checkpoints/fit-checkpoint.py":
        (package / stray).parent.mkdir(exist_ok=True)
        (package / stray).write_text("stray")
    code = "from tslit.publish import wheel; assert wheel.Book().installed\n"
    assert run_in(tmp_path, code + "sys.stdout.buffer.write(wheel.content())") == wheel.content()


@pytest.mark.parametrize("name", ASSIGNMENTS)
def test_it_holds_nothing_private(files, name):
    work = Assignment(ASSIGNMENTS[name].path)
    private = [work.recipe]
    for cell in work.cells:
        private += [match[2] for match in SOLUTION.finditer(cell.source)]
        private += HIDDEN.findall(cell.source)
        if cell.kind == "report" or (cell.kind == "answer" and not cell.is_code):
            private.append(cell.source)
    lines = {line.strip() for text in private for line in text.split("\n")}
    lines = {line for line in lines if len(line) > 15}
    held = {line.strip() for data in files.values() for line in data.decode().split("\n")}
    assert len(lines) > 5 and lines & held <= COMMON

    data = coursework.load(files[f"tslit/coursework/practice/{name}.txt"].decode())
    assert sorted(vars(data)["__packed__"]) == dir(data)  # which leaves out the hidden values
    assert json.dumps(vars(data)) == json.dumps(vars(coursework.practice(name)))


def test_notebooks_run_with_nothing_but_the_wheel(tmp_path):
    with ZipFile(io.BytesIO(wheel.content())) as archive:
        archive.extractall(tmp_path)
    (lesson,) = BOOK.select(["sample-acf"])
    first = next(i for i, code in enumerate(lesson.code) if "explore.explorer(" in code)
    ending = f"""
from importlib.util import find_spec
from tslit.explore.live import widget
from tslit.linear.polynomials import psi_weights  # an old path

assert ts.__file__.startswith({str(tmp_path)!r}) and not find_spec("tslit.publish")
controls, panels, _ = widget({lesson.code[first].splitlines()[-1]}).children
before, slider = [panel.value for panel in panels.children], controls.children[0]
slider.index = 0 if slider.index else 1
assert before != [panel.value for panel in panels.children]
print(len(coursework.practice("02-stationary-series").gauge))
"""
    opening = [code for page in ASSIGNMENTS.values() for code in page.code]
    printed = run_in(tmp_path, "\n".join([*opening, *lesson.code[: first + 1], ending]))
    assert printed.split()[-1] == b"400"


def test_a_failing_recipe_is_named(monkeypatch):
    monkeypatch.setattr(wheel, "find_recipe", lambda text: "1 / 0")
    with pytest.raises(BookError, match=r"assignments/01-prerequisites\.md: ZeroDivisionError"):
        wheel.content.__wrapped__()


def test_the_site_offers_it_and_only_downloads_with_code_say_so(small, tmp_path):
    small.write("01-one/second", f"# Second\n\nTake `{wheel.ANY_NAME}`.\n")
    site = build(small.open())
    assert (site / wheel.NAME).read_bytes() == wheel.content()
    assert f'href="../{wheel.NAME}"' in (site / "01-one/second.html").read_text("utf-8")
    assert wheel.NAME not in (site / "01-one/first.html").read_text("utf-8")

    copy_notebooks(small.open(), tmp_path / "lab")
    for name, notes in ("first", 1), ("second", 0):
        download, copy = (
            nbformat.read(top / f"01-one/{name}.ipynb", 4) for top in (site, tmp_path / "lab")
        )
        title, *rest = download.cells[0].source.split(f"\n\n{wheel.instructions(WHEEL_PAGE)}")
        assert len(rest) == notes and (not notes or title == "# 1.1 First")
        download.cells[0].source = "".join([title, *rest])
        assert download == copy


def test_the_page_that_downloads_name_has_the_wheel():
    text = (BOOK.folder / "manual/using.md").read_text("utf-8")
    assert f"*{text.splitlines()[0].removeprefix('# ')}*" in WHEEL_PAGE
    assert f"`{wheel.ANY_NAME}`" in text


def test_the_note_stands_alone():
    note = wheel.instructions("Your lecturer has it")
    assert note == wheel.instructions("Your lecturer has it.")
    assert f"%pip install ./{wheel.NAME} ipywidgets" in note and ". Your lecturer has it.\n" in note
    assert not re.search(r"\.ipynb|\]\(|href|http", note)


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("# Title\n\n", "Text."),
        ('<a id="x"></a>\n\n# Title\n\n', "Text."),
        ("", "```\n# code\n```"),
    ],
)
def test_the_note_goes_under_the_title(above, below):
    note = wheel.instructions("Here")
    assert wheel.with_instructions(above + below, "Here") == f"{above}{note}\n\n{below}"


def test_nothing_says_to_install_the_name_from_pypi():
    by_name = re.compile(r"""(pipx? install|uv add)(\s+-\S+)*\s+["']?tslit(?!-|(\[\S+\])? @)""")
    assert by_name.search("pip install -U 'tslit[book]'")
    paths = [BOOK.root / "README.md", *BOOK.folder.rglob("*.md"), *PACKAGE.rglob("*.py")]
    texts = {path: path.read_text("utf-8") for path in paths}
    assert [p for p, t in texts.items() if by_name.search(t) or "pip install tslit" in t] == []
