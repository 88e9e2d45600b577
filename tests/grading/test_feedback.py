"""Feedback pages: what they say, what they show as typed, and that they stand alone."""

import errno
import html
import re
from pathlib import Path

import pytest

from tests.browser import driver
from tests.browser.conftest import browser  # noqa: F401
from tests.grading.graded import ALIVE, ODD_ID, TYPED, add_plain, graded, nbgrader, watch
from tslit.grading.assignment import Assignment
from tslit.grading.feedback import write_feedback
from tslit.grading.mathml import typeset
from tslit.grading.prose import defused, to_html
from tslit.publish.pages import Book

COMMENT = "\n\n".join([*TYPED, "> 0 is needed", "$a<b$ and `u<v $w$`"])


@pytest.fixture
def course(tmp_path):
    return graded(tmp_path)


def path(course, id, name="own"):
    return course.notebook("feedback", name, id).with_suffix(".html")


def words(page):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", page)).split())


def summary(course, id):
    assert write_feedback(course, "own", [id]) == []
    return words(re.search("(?s)<header.*</header>", path(course, id).read_text("utf-8"))[0])


def test_the_summary_names_each_task_and_its_parts(course):
    text = summary(course, "ann")
    assert text.startswith("own: 2.5 / 5 Feedback for Ann Lee (ann)")
    assert "1. The variance s 2 1 / 3 Check variance-values 0 / 2 Check found-variance 1" in text
    assert "2. Its size 1.5 / 2 Your answer why , with a comment 1.5 / 2" in text
    assert "provisional" not in path(course, "ann").read_text("utf-8")


def test_an_unmarked_answer_is_not_a_zero(course):
    text = summary(course, ODD_ID)
    assert text.startswith(f"own: 3 / 5 (provisional) Feedback for Pat O'Neil ({ODD_ID})")
    assert "Still to be marked: why." in text and "Your answer why not marked yet" in text


def test_a_mark_for_earlier_work_is_provisional_and_lateness_is_shown(course):
    with course.gradebook() as gradebook:
        gradebook.find_grade("why", "own", "own", "ann").needs_manual_grade = True
        gradebook.find_submission_notebook("own", "own", "ann").late_submission_penalty = 1
        gradebook.db.commit()
    text = summary(course, "ann")
    assert text.startswith("own: 1.5 / 5 (provisional)")
    assert text.endswith("1.5 / 2 (provisional) Penalty for lateness −1")


def test_on_a_phone_without_scripts_all_is_as_typed_and_nothing_is_fetched(course, browser):  # noqa: F811
    with course.gradebook() as gradebook:
        gradebook.find_comment("why", "own", "own", "ann").manual_comment = COMMENT
        gradebook.db.commit()
    write_feedback(course, "own", ["ann"])
    # Without the page's own policy, which a learning platform may drop.
    tab = browser.new_page(viewport=driver.PHONE, java_script_enabled=False, bypass_csp=True)
    requests, problems = watch(tab)
    tab.goto(path(course, "ann").as_uri())
    assert requests == [tab.url] and problems == []
    assert tab.evaluate("document.documentElement.scrollWidth") <= driver.PHONE["width"]
    for place in "#cell-why > p:not(.label)", "#cell-why .comment p":
        assert tab.locator(place).all_inner_texts()[: len(TYPED)] == TYPED
        assert tab.locator(f"{place} math").first.text_content() == "a<b"
        assert tab.locator(f"{place} > code").all_inner_texts() == ["u<v $w$"]
        assert tab.locator(place).locator(ALIVE).count() == 0
    assert "> 0 is needed" in tab.locator(".comment").inner_text()
    assert tab.locator("img[alt=sketch]").evaluate("picture => picture.naturalWidth") == 1


def test_nbgraders_command_writes_the_same_page_and_its_own_for_other_notebooks(course):
    add_plain(course)
    write_feedback(course, "own", ["ann"])
    ours = path(course, "ann").read_text("utf-8")
    path(course, "ann").unlink()
    nbgrader(course, "generate_feedback", "*", "--student=ann", "--force")
    assert path(course, "ann").read_text("utf-8") == ours
    plain = path(course, "ann", "plain").read_text("utf-8")
    assert "<i>Discuss.</i>" in plain and "Written response" in plain


def test_the_exchange_finds_what_it_needs_beside_the_page(course):
    for file in "timestamp.txt", "submission_secret.txt":
        course.notebook("autograded", "own", "ann").with_name(file).write_text(file)
    write_feedback(course, "own", ["ann"])
    for file in "timestamp.txt", "submission_secret.txt":
        assert path(course, "ann").with_name(file).read_text() == file


def test_a_full_disk_is_reported_and_leaves_no_old_or_partial_page(course, monkeypatch):
    def fill(self, content):
        self.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    write_feedback(course, "own", ["ann", ODD_ID])
    monkeypatch.setattr(Path, "write_bytes", fill)
    with pytest.raises(OSError, match="No space"):
        write_feedback(course, "own", ["ann", ODD_ID])
    assert list(course.root.glob("feedback/**/*.html")) == []


def test_a_damaged_notebook_costs_only_its_own_page(course):
    course.notebook("autograded", "own", "ann").write_text("{")
    (problem,) = write_feedback(course, "own", ["ann", ODD_ID])
    assert "feedback for ann could not be written" in problem
    assert path(course, ODD_ID).exists() and not path(course, "ann").exists()


@pytest.mark.parametrize(
    "source", sorted(Book().folder.glob("assignments/[0-9p]*.md")), ids=lambda p: p.stem
)
def test_every_formula_of_an_assignment_is_typeset(source):
    cells = [cell.source for cell in Assignment(source).cells if not cell.is_code]
    page = "".join(to_html(text, "lecturer", typeset) for text in cells)
    assert "<math" in page and "$" not in page


@pytest.mark.parametrize(
    "tex", [r"\unknown{x}<b", r"\frac{a}", "x^", "a}b", "a&b", r"\def\a{\a\a}\a", "{" * 2000]
)
def test_a_formula_that_cannot_be_read_is_shown_as_typed(tex):
    assert words(typeset(tex, False)) == f"${tex}$"


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (r"$\mathbf{x} \in \mathbb R$", "𝐱 ∈ ℝ"),
        ("$95% + a_1 * b_1 * c$", "95 % + a 1 * b 1 * c"),
        (r"\(a\) \\(b\\) \[c\]", "a b c"),
        ("So\n$$\na\n- b\n$$", "So a − b"),
        (r"\begin{aligned} a &= b \\ &< c \end{aligned}", "a = b < c"),
        (r"It costs $5 or $6, or \$7.", "It costs $5 or $6, or $7."),
        ("```\n$a<b$\n```\n\n    $c<d$", "$a<b$ $c<d$"),
        (defused("a<b, `c<d`"), "a<b, c<d"),
    ],
)
def test_formulas_are_told_from_text_and_code(text, shown):
    assert words(to_html(text, "student", typeset)) == shown
