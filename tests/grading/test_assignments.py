"""Every assignment of the book, on made-up students. Try one with -k, as in -k 02."""

import pickle
import re
import sys
from functools import cache, wraps

import nbformat
import pytest

import tslit as ts
from tslit.grading.assignment import HIDDEN, SOLUTION, Assignment
from tslit.grading.handouts import book_translator, source_notebook
from tslit.grading.rehearsal import Rehearsal
from tslit.grading.versions import findings, student_source
from tslit.publish.pages import Book
from tslit.publish.staging import staged_page

BOOK = Book()
NAMES = sorted(p.stem for p in (BOOK.folder / "assignments").glob("*.md") if p.stem != "index")
pytestmark = pytest.mark.parametrize("name", NAMES)


@cache
def assignment(name):
    return Assignment(BOOK.folder / f"assignments/{name}.md")


@cache
def rehearsal(name):
    return Rehearsal(assignment(name))


def remembered(fit):
    """``fit``, worked out once for each input. A from-scratch check still sees the real call."""
    results = {}

    @wraps(fit)
    def call(*args, **options):
        if sys.getprofile() or any(map(callable, [*args, *options.values()])):
            return fit(*args, **options)
        key = pickle.dumps((args, options))
        if key not in results:
            results[key] = fit(*args, **options)
        return results[key]

    return call


@pytest.fixture(scope="module", autouse=True)
def each_fit_once():
    """A recipe, a solution, its checks and every trial of a mistake all fit the same few models."""
    with pytest.MonkeyPatch.context() as patch:
        for name in (name for name in dir(ts) if name.startswith("fit_")):
            patch.setattr(ts, name, remembered(getattr(ts, name)))
        yield


def test_the_model_solution_earns_every_automatic_mark(name):
    assert list(rehearsal(name).model()) == []


def test_a_blank_earns_nothing(name):
    assert list(rehearsal(name).blank()) == []


def test_another_students_answers_fail(name):
    assert len(set(rehearsal(name).data)) > 1
    assert list(rehearsal(name).copies()) == []


def test_a_library_call_earns_nothing_in_a_task_from_scratch(name):
    assert list(rehearsal(name).shortcuts()) == []


def test_typical_mistakes_lose_the_right_marks(name):
    assert list(rehearsal(name).mistakes()) == []


def test_the_tasks_are_mixed_and_the_marks_add_up(name):
    work = assignment(name)
    total = sum(cell.points for cell in work.cells)
    text = "\n".join(cell.source for cell in work.of_kind("given") if not cell.is_code)
    assert re.search(rf"There are\s+{total:g}\s+marks", text)
    assert sum(map(float, re.findall(r"(?m)^## .*\(([\d.]+) marks?\)$", text))) == total
    assert any(not cell.is_code for cell in work.of_kind("answer"))
    if name[0].isdigit():  # a chapter's assignment, not the project
        assert work.of_kind("report")
        assert {mistake.is_shortcut for mistake in work.mistakes} == {True, False}


def test_nothing_private_is_published(name):
    """The site and its search index come from the staged page; downloads and Lab are the other."""
    work, (page,) = assignment(name), BOOK.select([f"assignments/{name}"])
    private = [work.recipe]
    for cell in work.cells:
        private += [match[2] for match in SOLUTION.finditer(cell.source)]
        private += HIDDEN.findall(cell.source)
        if cell.kind == "report":
            private += [f"{name} = {model}" for name, model, _ in findings(cell.source)]
        elif cell.kind == "answer" and not cell.is_code:
            private.append(cell.source)
    # A line of a solution may also stand in a task's own text, by the author's choice.
    open_text = "\n".join(c.source for c in work.of_kind("given"))
    for cell in work.of_kind("answer", "check"):
        open_text += HIDDEN.sub("", SOLUTION.sub("", cell.source)) * cell.is_code
    lines = {line.strip() for text in private for line in text.split("\n")}
    lines = {line for line in lines if len(line) > 15 and line not in open_text}
    assert len(lines) > 5
    staged = nbformat.reads(staged_page(page, [], ""), 4)
    for notebook in book_translator().notebook(page), staged:
        text = "\n".join(f"{cell.source}\n{cell.metadata}" for cell in notebook.cells)
        assert [line for line in lines if line in text] == []
        assert not re.search(r"BEGIN|make_data|data\._|'loses'", text)


def test_model_answers_translate_and_code_fits_the_page(name):
    work = assignment(name)
    nbformat.validate(source_notebook(work))
    code = "\n".join(student_source(cell) for cell in work.cells if cell.is_code)
    assert [line for line in code.split("\n") if len(line) > 88] == []
