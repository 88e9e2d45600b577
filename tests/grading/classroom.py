"""A simulated class, driven through the command line, for the tests and the benchmark."""

import contextlib
import csv
import io
import re

import nbformat

from tslit.grading.folder import Course
from tslit.grading.returned import cell_name
from tslit.publish.cli import main
from tslit.publish.pages import Book

# A lecturer's own assignment: the example in the teaching guide.
GUIDE = (Book().folder / "manual/teaching.md").read_text("utf-8")
OWN = re.search(r"(?s)`````markdown\n(.*?)`````", GUIDE)[1]


def tslit(*words):
    """What ``tslit course`` prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        main(["course", *map(str, words)])
    return printed.getvalue()


class Classroom:
    def __init__(self, home, students, name="own"):
        """``students`` gives the name for each id."""
        self.home, self.root, self.name = home, home / "a cöurse", name
        self.returns = home / "returns"
        self.returns.mkdir()
        tslit("start", self.root, self.roster(students))
        (home / "own.md").write_text(OWN, "utf-8")
        self.run("handout", home / "own.md" if name == "own" else name)

    def run(self, *words):
        return tslit(*words, "--course", self.root)

    def roster(self, students):
        with (self.home / "roster.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("id", "name"), *students.items()])
        return self.home / "roster.csv"

    def path(self, folder, id):
        return self.root / folder / self.name / f"{self.name}-{id}.ipynb"

    def handout(self, id):
        return nbformat.read(self.path("handouts", id), 4)

    def solved(self, id):
        """The student's handout, with the model answers in it."""
        if not self.path("solutions", id).exists():
            self.run("solutions", self.name)
        notebook = nbformat.read(self.path("solutions", id), 4)
        cell(notebook, "data").source = cell(self.handout(id), "data").source
        return notebook

    def send(self, path, notebook):
        path = self.returns / path
        path.parent.mkdir(parents=True, exist_ok=True)
        text = notebook if isinstance(notebook, str) else nbformat.writes(notebook)
        path.write_text(text, "utf-8")
        return path

    def collect(self):
        return self.run("collect", self.name, self.returns)

    def grade(self, *options):
        return self.run("grade", self.name, *options)

    def gradebook(self):
        return Course(self.root).gradebook()

    def table(self, name=None):
        path = self.root / f"grades/{name or self.name}.csv"
        with path.open(newline="", encoding="utf-8-sig") as file:
            return {row["id"]: row for row in csv.DictReader(file)}

    def feedback(self, id):
        return (self.root / f"feedback/{id}/{self.name}/{self.name}.html").read_text("utf-8")


def cell(notebook, name):
    (found,) = (cell for cell in notebook.cells if cell_name(cell) == name)
    return found


def edit(notebook, name, old, new):
    assert old in cell(notebook, name).source
    cell(notebook, name).source = cell(notebook, name).source.replace(old, new)
    return notebook


def add(notebook, after, *sources):
    place = notebook.cells.index(cell(notebook, after)) + 1
    notebook.cells[place:place] = map(nbformat.v4.new_code_cell, sources)
    return notebook
