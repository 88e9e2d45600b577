"""A simulated class, driven through the command line, for the tests and the benchmark."""

import contextlib
import csv
import io
import re
import shutil
from pathlib import Path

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
        """``students`` gives the name for each id, or is the text of a roster."""
        self.home, self.root, self.name = home, home / "a cöurse", name
        self.returns = home / "returns"
        self.returns.mkdir()
        tslit("start", self.root, self.roster(students))
        (home / "own.md").write_text(OWN, "utf-8")
        self.run("handout", home / "own.md" if name == "own" else name)

    def run(self, *words):
        return tslit(*words, "--course", self.root)

    def roster(self, students):
        if isinstance(students, str):
            (self.home / "roster.csv").write_text(students, "utf-8")
            return self.home / "roster.csv"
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

    def forget_returns(self):
        for folder in self.returns, "submitted", "replaced", "received", "unplaced":
            shutil.rmtree(self.root / folder, ignore_errors=True)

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

    def mark(self, id, score, comment="Derive it.", cell="why"):
        """As the marking page stores it."""
        with self.gradebook() as gradebook:
            grade = gradebook.find_grade(cell, self.name, self.name, id)
            grade.manual_score, grade.needs_manual_grade = score, False
            gradebook.find_comment(cell, self.name, self.name, id).manual_comment = comment
            gradebook.db.commit()

    def written(self, id, text):
        """The student's handout with ``text`` as its written answer."""
        notebook = self.handout(id)
        cell(notebook, "why").source = text
        return notebook

    def answers(self):
        """The written answer in each student's submission."""
        paths = self.root.glob(f"submitted/*/{self.name}/{self.name}.ipynb")
        return {p.parents[1].name: cell(nbformat.read(p, 4), "why").source for p in paths}

    def feedback(self, id):
        return (self.root / f"feedback/{id}/{self.name}/{self.name}.html").read_text("utf-8")


def first_release(home):
    """A course of format 1, as the first release wrote it. Never replace the zip file.

    Ann has divided by n - 1, and has 1.5 marks and a comment for her written answer. Bo has sent
    nothing.
    """
    room = object.__new__(Classroom)
    room.home, room.name = home, "own"
    room.root, room.returns = home / "a cöurse", home / "returns"
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), room.root)
    room.send("ann.ipynb", (room.root / "submitted/ann/own/own.ipynb").read_text("utf-8"))
    room.text = (room.root / "assignments/own.md").read_text("utf-8")
    return room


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
