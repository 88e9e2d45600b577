"""The marking page in a browser, served as a hub would: below a prefix, from above the course."""

import os
import secrets
import subprocess
import sys
from contextlib import suppress
from urllib.request import Request

import pytest

from tests.browser import driver, jupyter
from tests.browser.conftest import browser  # noqa: F401
from tests.grading.graded import ALIVE, ODD_ID, TYPED, add_plain, graded, watch
from tslit.grading.marking import lab_arguments


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    course = graded(tmp_path_factory.mktemp("home"))
    add_plain(course)
    return course


@pytest.fixture(scope="module")
def server(browser, course):  # noqa: F811
    """The formgrader's address, and a browser that has logged in."""
    home, port, token = course.root.parent, jupyter.free_port(), secrets.token_hex()
    (home / "nbgrader_config.py").write_text(f"c.CourseDirectory.root = {str(course.root)!a}")
    command = [sys.executable, "-m", "jupyterlab", *lab_arguments(), *jupyter.OFFLINE]
    command += ["--no-browser", "--allow-root", f"--port={port}", "--ServerApp.base_url=/user/t/"]
    folders = {f"JUPYTER_{kind}_DIR": str(home / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    address = f"http://127.0.0.1:{port}/user/t/"
    process = subprocess.Popen(
        command, cwd=home, env=os.environ | folders | {"JUPYTER_TOKEN": token}
    )
    try:
        jupyter.wait_for(f"{address}api/status?token={token}", process)
        context = browser.new_context(viewport=driver.DESKTOP)
        context.request.get(f"{address}formgrader/gradebook?token={token}")
        yield f"{address}formgrader/", context
    finally:
        with suppress(OSError):
            jupyter.fetch(Request(f"{address}api/shutdown?token={token}", b""))
        process.wait(60)


@pytest.fixture
def visit(server):
    """Opens a page. A script error, a missing file or an outside request fails the test."""
    address, context = server
    tab = context.new_page()
    requests, problems = watch(tab)

    def visit(page):
        tab.goto(address + page)
        return tab

    yield visit
    tab.close()
    assert problems == [] and [url for url in requests if not url.startswith(address)] == []


def submission(visit, course, name, id):
    with course.gradebook() as gradebook:
        tab = visit(f"submissions/{gradebook.find_submission_notebook(name, name, id).id}/")
    tab.wait_for_function(
        "() => MathJax.loaded && formgrader.grades.loaded && formgrader.comments.loaded"
    )
    return tab


def test_an_answer_is_shown_as_typed_with_its_formulas_and_nothing_live(visit, course):
    tab = submission(visit, course, "own", "ann")
    answer = tab.locator(".nbgrader_cell:has(#why) .rendered_html")
    assert answer.locator("p").all_inner_texts()[: len(TYPED)] == TYPED
    assert answer.locator("mjx-container:has(svg) math").first.text_content() == "a<b"
    assert answer.locator("code").all_inner_texts() == ["u<v $w$"]
    assert answer.locator("img").evaluate("picture => picture.naturalWidth") == 1
    assert answer.locator(ALIVE).count() == 0 and tab.evaluate("window.ran") is None
    assert tab.locator("h2 mjx-container").count() == 1


def test_a_mark_and_a_comment_are_saved_as_typed(visit, course):
    comment = "\n".join([*TYPED, "$a<b$ `u<v` </textarea> &lt;"])
    tab = submission(visit, course, "own", ODD_ID)
    for field, text in ("#why", "0.5"), ("#why-comment", comment):
        tab.fill(field, text)
        with tab.expect_response(lambda response: response.request.method == "PUT"):
            tab.locator(field).blur()
    tab = submission(visit, course, "own", ODD_ID)
    assert (tab.input_value("#why"), tab.input_value("#why-comment")) == ("0.5", comment)
    with course.gradebook() as gradebook:
        assert gradebook.find_submission("own", ODD_ID).score == 3.5
        assert gradebook.find_comment("why", "own", "own", ODD_ID).comment == comment


def test_the_lists_lead_to_a_student_with_an_odd_id(visit):
    visit("gradebook/own/own").get_by_text("Submission #2").wait_for()
    tab = visit("manage_students")
    tab.locator('#main-table a[href*="neil"]').click()
    for _ in "assignment", "notebook":
        with tab.expect_navigation():
            tab.locator("#main-table").get_by_role("link", name="own").click()
    tab.wait_for_function("() => window.MathJax?.loaded")
    assert tab.locator("a.name-shown").text_content().strip() == ODD_ID


def test_the_button_for_feedback_writes_tslits_page_or_nbgraders(server, course):
    address, context = server
    headers = {"X-XSRFToken": next(c["value"] for c in context.cookies() if c["name"] == "_xsrf")}
    for name, words in ("own", "Feedback for Ann Lee"), ("plain", "Written response"):
        url = f"{address}api/assignment/{name}/ann/generate_feedback"
        assert context.request.post(url, headers=headers).json()["success"]
        page = course.notebook("feedback", name, "ann").with_suffix(".html")
        assert words in page.read_text("utf-8")


def test_a_plain_nbgrader_assignment_is_typeset_too(visit, course):
    tab = submission(visit, course, "plain", "ann")
    assert tab.locator(".rendered_html i").inner_text() == "Discuss."
    assert tab.locator(".nbgrader_cell mjx-container > svg").count() == 1
