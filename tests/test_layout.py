"""The rules that keep the library readable in the book's order."""

import ast
import inspect
import re
import subprocess
import sys
import typing
from importlib import import_module

import pytest

import tslit as ts
from tslit.publish.api import NAMESPACES, own_names, packages
from tslit.publish.pages import PACKAGE, Book

NUMERICAL = [name for name in packages() if name not in NAMESPACES]


def imported(package):
    for path in (PACKAGE / package).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path} has a relative import"
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("package", NUMERICAL)
def test_imports_follow_the_reading_order(package):
    earlier = NUMERICAL[: NUMERICAL.index(package) + 1]
    allowed = {*sys.stdlib_module_names, "numpy", "scipy", "pandas", "tqdm"}
    allowed |= {"openpyxl"} if package == "reading" else set()
    for name in imported(package):
        first, *rest = name.split(".")
        assert rest[0] in earlier if first == "tslit" else first in allowed, name


def test_importing_loads_no_drawing_or_jupyter():
    code = "import sys, tslit; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"matplotlib", "ipywidgets", "IPython", "statsmodels", "PIL"} & set(loaded)


def test_no_two_packages_export_one_name():
    names = [name for p in NUMERICAL for name in own_names(p)]
    assert len(names) == len(set(names))
    assert not set(names) & set(packages())


@pytest.mark.parametrize("package", packages())
def test_every_public_name_is_documented_and_appears_in_the_book(package):
    book = "\n".join(page.path.read_text("utf-8") for page in Book().pages)
    module = import_module(f"tslit.{package}")
    public = {name: getattr(module, name) for name in module.__all__}
    assert public and all(thing.__doc__ for thing in public.values())
    # A class may appear only as what a function returns; the API reference describes it.
    functions = [name for name, thing in public.items() if not inspect.isclass(thing)]
    assert [name for name in functions if not re.search(rf"\.{name}\b", book)] == []


def test_what_a_public_function_returns_is_public():
    for package in NUMERICAL:
        for name in import_module(f"tslit.{package}").__all__:
            returned = getattr(getattr(ts, name), "__annotations__", {}).get("return")
            kind = typing.get_origin(returned) or returned
            if inspect.isclass(kind) and kind.__module__.startswith("tslit"):
                assert getattr(ts, kind.__name__, None) is kind, f"{name} returns {kind}"


def test_source_shows_code_with_a_short_docstring():
    listing = repr(ts.source(ts.acvf))
    assert listing.startswith("def acvf(") and "Parameters" not in listing
    with pytest.raises(ValueError, match="no Python source"):
        ts.source(len)
