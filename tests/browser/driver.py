"""Drive Chromium over a built site."""

import os
import shutil
import threading
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tslit.publish.server import make_server

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # nothing leaves this machine
]
DESKTOP = {"width": 1280, "height": 900}
PHONE = {"width": 375, "height": 740}

# What MathJax could not read: a syntax error, an unknown command, or TeX that it never saw.
BROKEN_FORMULAS = r"""() => [
    ...[...document.querySelectorAll("mjx-merror")].map(e => e.dataset.mjxError),
    ...[...document.querySelectorAll("mtext[mathcolor=red]")].map(e => e.textContent),
    ...[...document.querySelectorAll(".bd-article .math:not(:has(mjx-container))")]
        .map(e => e.textContent),
    ...[...document.querySelectorAll(".bd-article :is(p, td):not(.explorer-readout)")]
        .flatMap(e => [...e.childNodes]).filter(n => n.nodeType === 3)
        .map(n => n.textContent).filter(text => /\$\$|\$[^ \d]|\\[a-z]{2}|:::/.test(text)),
]"""

# axe-core walks MathJax's thousands of elements even if told to skip them. Each keeps its size.
HOLLOW_FORMULAS = """() => {
    const parts = [...document.querySelectorAll("mjx-container > *")];
    const sizes = parts.map(part => part.getBoundingClientRect());
    parts.forEach((part, i) => {
        part.replaceChildren();
        Object.assign(part.style, {width: `${sizes[i].width}px`, height: `${sizes[i].height}px`});
    });
}"""


def find_browser():
    names = [os.environ.get("TSLIT_BROWSER", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=FLAGS)
        yield browser
        browser.close()


@contextmanager
def serving(folder):
    with make_server(folder, 0) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


def visit(page, address):
    """Open a page and wait until its formulas are set."""
    page.goto(address, timeout=180_000)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; }")


def load_pictures(scope):
    """Wait for every picture in ``scope``; one that cannot be decoded is an error."""
    scope.locator("img.picture").evaluate_all(
        "images => Promise.all(images.map(i => { i.loading = 'eager'; return i.decode(); }))"
    )


def picture_bytes(page):
    """The size of all the pictures that a page has fetched so far."""
    return page.evaluate(
        """() => performance.getEntriesByType("resource")
            .filter(r => r.initiatorType === "img")
            .reduce((sum, r) => sum + r.encodedBodySize, 0)"""
    )


def positions(control):
    """The number of values of a control, and the position of the current one."""
    return control.evaluate(
        """c => {
            const input = c.querySelector("[type=range], :checked");
            return [input.max ? +input.max + 1 : c.querySelectorAll("input").length, +input.value];
        }"""
    )


def move(control, position):
    if control.get_attribute("role") == "radiogroup":
        control.locator("input").nth(position).check()
    else:
        control.locator("input").fill(str(position))


def shown(explorer):
    """The files that an explorer shows. They are named by their pixels."""
    return explorer.locator("img").evaluate_all("images => images.map(image => image.src)")


def serious_violations(page, axe):
    """What axe-core rates serious or critical in the page's own content. It blanks the formulas."""
    page.evaluate(HOLLOW_FORMULAS)
    content = {"include": ["article.bd-article"], "exclude": ["mjx-container > *"]}
    options = {"preload": False, "resultTypes": ["violations"]}  # preloading asks for files wrongly
    found = axe.run(page, content, options)
    return [
        f"{violation['id']}: {node['html'][:150]}"
        for violation in found.response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
