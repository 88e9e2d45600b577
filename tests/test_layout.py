"""The rules that keep the library readable in the book's order."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
import typing
from graphlib import TopologicalSorter
from importlib import import_module, metadata

import pytest

import tslit as ts
from tslit.publish.api import NAMESPACES, own_names, packages
from tslit.publish.pages import PACKAGE, Book

PROVIDERS = metadata.packages_distributions()
NUMERICAL = [name for name in packages() if name not in NAMESPACES]


def imported(package):
    return imported_by((PACKAGE / package).rglob("*.py"))


def imported_by(paths):
    for path in paths:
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


def test_no_modules_import_each_other():
    paths = {
        ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): path
        for path in PACKAGE.rglob("*.py")
    }
    graph = {
        name: {part for used in imported_by([path]) for part in (used, used.rpartition(".")[0])}
        for name, path in paths.items()
    }
    order = list(TopologicalSorter(graph).static_order())  # a circle raises an error
    assert order.index("tslit.explore.live") < order.index("tslit.explore.definition")


@pytest.mark.parametrize("package", [p.parent.name for p in PACKAGE.glob("*/__init__.py")])
def test_every_package_that_is_imported_is_declared(package):
    project = tomllib.loads((PACKAGE.parent / "pyproject.toml").read_text("utf-8"))["project"]
    extras = {"explore": ["book"], "publish": ["book"], "grading": ["book", "course"]}
    listed = [
        r for extra in extras.get(package, []) for r in project["optional-dependencies"][extra]
    ]
    declared = {re.split(r"[<=>]", r)[0] for r in project["dependencies"] + listed}
    for name in {name.split(".")[0] for name in imported(package)} - {"tslit"}:
        providers = {p.lower().replace("_", "-") for p in PROVIDERS.get(name, [])}
        assert name in sys.stdlib_module_names or providers & declared, name


def test_the_top_level_lists_its_names_and_its_version():
    assert {name for p in NUMERICAL for name in own_names(p)} <= set(ts.__all__)
    assert all(hasattr(ts, name) for name in ts.__all__)
    assert ts.__version__ == metadata.version("tslit")


def test_every_signature_is_short_enough_to_read():
    things = [getattr(ts, name) for name in ts.__all__]
    things += [getattr(ts.plot, name) for name in ts.plot.__all__]
    things += [m for t in things if inspect.isclass(t) for m in vars(t).values()]
    for thing in things:
        if inspect.isfunction(thing) or (inspect.isclass(thing) and thing is not ts.FitWarning):
            parameters = inspect.signature(thing).parameters.values()
            if not thing.__name__.startswith("_"):
                assert max(map(len, map(str, parameters)), default=0) < 100, thing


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
            thing = getattr(ts, name)
            returned = typing.get_type_hints(thing)["return"] if inspect.isfunction(thing) else None
            kind = typing.get_origin(returned) or returned
            if inspect.isclass(kind) and kind.__module__.startswith("tslit"):
                assert getattr(ts, kind.__name__, None) is kind, f"{name} returns {kind}"


def test_source_shows_code_with_a_short_docstring():
    listing = repr(ts.source(ts.acvf))
    assert listing.startswith("def acvf(") and "Parameters" not in listing
    with pytest.raises(ValueError, match="no Python source"):
        ts.source(len)
