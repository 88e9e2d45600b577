"""A course that is graded already, whose answers and comments the tests of its pages can set."""

import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import nbformat
from nbformat import v4

from tests.grading.classroom import cell
from tslit.grading.folder import Course
from tslit.grading.returned import read
from tslit.grading.roster import Student

ODD_ID = "o'neil+ts@uni.example"
TYPED = ["a<b and c>d", "x <- 3", "p & q", "<b>not bold</b>", "<!-- kept -->", "[1]: kept"]
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="  # noqa: E501
LIVE = [
    "<script>window.ran = 1</script> <img src=x onerror='window.ran = 1'>",
    "[link](javascript:window.ran=1) [link](http://127.0.0.1:9/) <http://127.0.0.1:9/>",
    "![picture](http://127.0.0.1:9/a.png) ![picture](a.png)",
    r"$\href{javascript:window.ran=1}{x}$ $\require{html}$ $\style{position:fixed}{x}$",
    r"$\text{<img src=x onerror='window.ran = 1'>}$ $\unicode{x3C}b\unicode{x3E}$",
    r"$\mmlToken{mi}[href='javascript:window.ran=1',style='position:fixed']{x}$",
]
# What the text above would become if it were taken at its word.
ALIVE = "script, b, a, [href], [onerror], [style*=fixed], img:not([src^='data:'])"
ANSWER = "\n\n".join([*TYPED, "$a<b$ and `u<v $w$`", "![sketch](attachment:a%20b.png)", *LIVE])


def graded(home):
    """Ann has 2.5 of 5, with her written answer marked. ``ODD_ID`` has nothing marked."""
    shutil.unpack_archive(Path(__file__).with_name("format-1.zip"), home / "a cöurse")
    course = Course(home / "a cöurse")
    notebook = read(course.notebook("autograded", "own", "ann"))
    cell(notebook, "why").update(source=ANSWER, attachments={"a b.png": {"image/png": PIXEL}})
    first, second = (c for c in notebook.cells if c.source.startswith(("Write", "Why")))
    first.source, second.source = "## 1. The variance $s^2$ (3 marks)", "## 2. Its size (2 marks)"
    course.students[ODD_ID] = Student(ODD_ID, "Pat", "O'Neil")
    with course.gradebook() as gradebook:
        gradebook.add_student(ODD_ID)
        for grade in submit(gradebook, "own", ODD_ID).grades:
            grade.needs_manual_grade = grade.name == "why"
            grade.auto_score = None if grade.name == "why" else grade.max_score
        gradebook.db.commit()
    for id in "ann", ODD_ID:
        save(notebook, course.notebook("autograded", "own", id))
    return course


def add_plain(course):
    """An assignment made with nbgrader alone, and Ann's graded answer to it."""
    marks = {"grade_id": "essay", "grade": True, "solution": True, "locked": False, "points": 2}
    essay = v4.new_markdown_cell("$x^2$", metadata={"nbgrader": marks | {"schema_version": 3}})
    notebook = v4.new_notebook(cells=[v4.new_markdown_cell("<i>Discuss.</i>"), essay])
    save(notebook, course.notebook("autograded", "plain", "ann"))
    with course.gradebook() as gradebook:
        gradebook.add_assignment("plain")
        gradebook.add_notebook("plain", "plain")
        gradebook.add_grade_cell("essay", "plain", "plain", max_score=2, cell_type="markdown")
        gradebook.add_solution_cell("essay", "plain", "plain")
        submit(gradebook, "plain", "ann")


def submit(gradebook, name, id):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Object of type .* not in session")
        return gradebook.add_submission(name, id).notebooks[0]


def save(notebook, path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def nbgrader(course, *words):
    command = [sys.executable, "-m", "nbgrader", *words]
    subprocess.run(command, cwd=course.root, check=True, capture_output=True)


def watch(tab):
    """The addresses that ``tab`` asks for from now on, and what goes wrong in it."""
    requests, problems = [], []
    tab.on("request", lambda request: requests.append(request.url))
    tab.on("response", lambda r: r.status < 400 or problems.append(f"{r.status}: {r.url}"))
    tab.on("pageerror", lambda error: problems.append(str(error)))
    return requests, problems
