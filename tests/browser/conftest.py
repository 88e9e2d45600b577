import pytest

from tests.browser import driver
from tslit.publish.pages import Book
from tslit.publish.site import build


@pytest.fixture(scope="module")
def browser():
    if driver.find_browser() is None:
        pytest.skip("no Chromium or Chrome on PATH; install one, or name it in TSLIT_BROWSER")
    with driver.chromium() as running:
        yield running


@pytest.fixture(scope="session")
def built():
    """The whole site. It costs a few seconds after ``tslit build``, and minutes without."""
    return build(Book())


@pytest.fixture(scope="module")
def site(browser, built):
    """The site's address, which is below the server's root, as on a shared host."""
    with driver.serving(built.parent) as address:
        yield f"{address}{built.name}/"


@pytest.fixture(scope="module")
def watched_tab(browser, site):
    """One tab for a whole module, which saves loading and compiling MathJax for every test."""
    page, problems = browser.new_page(), []
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on("response", lambda r: r.status < 400 or problems.append(f"{r.status}: {r.url}"))
    page.on("request", lambda r: r.url.startswith(site) or problems.append(f"outside: {r.url}"))
    return page, problems


@pytest.fixture
def tab(watched_tab):
    """An empty browser tab. A script error, a missing file or an outside request fails the test."""
    page, problems = watched_tab
    problems.clear()
    page.set_viewport_size(driver.DESKTOP)
    page.emulate_media(color_scheme="light")
    yield page
    page.goto("about:blank")
    assert problems == []
