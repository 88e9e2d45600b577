"""What a reader waits for, in Chromium: python -m tests.benchmarks.explorers site|lab [TEXT...]

On every page with an explorer, each first slider takes six steps. A step is timed from the key
press until the new pictures are decoded. In Lab, running the whole page is timed too.
"""

import argparse
import statistics
import tempfile
import time
from pathlib import Path

from tqdm import tqdm

from tests.benchmarks.timing import print_table
from tests.browser import driver, jupyter
from tslit.publish.pages import Book
from tslit.publish.site import build

# Resolves to the time until every picture that changes has changed, or to null if none does.
WATCH = """box => {
    window.step = new Promise(resolve => {
        let start, end = null;
        addEventListener("keydown", () => (start = performance.now()), {once: true, capture: true});
        const watcher = new MutationObserver(async changes => {
            await Promise.allSettled(changes.map(change => change.target.decode()));
            end = performance.now() - start;
        });
        watcher.observe(box, {subtree: true, attributeFilter: ["src"]});
        const began = performance.now();
        const timer = setInterval(() => {
            const now = performance.now();
            if (end === null ? now - began < 3000 : now - start - end < 150) return;
            clearInterval(timer), watcher.disconnect(), resolve(end);
        }, 30);
    });
}"""


def step_times(tab, boxes, slider):
    """The median time of a step in each explorer that has a slider."""
    for box in tab.locator(boxes, has=tab.locator(slider)).all():
        times = []
        for key in ["ArrowRight", "ArrowLeft", "ArrowLeft"] * 2:
            box.evaluate(WATCH)
            box.locator(slider).first.press(key)
            times.append(tab.evaluate("window.step"))
        yield statistics.median(t for t in times if t is not None)


def on_the_site(browser, pages):
    with driver.serving(build(Book())) as address:
        for page in pages:
            tab = browser.new_page(viewport=driver.DESKTOP)
            driver.visit(tab, f"{address}{page.name}.html")
            driver.load_pictures(tab)
            weight = driver.picture_bytes(tab) / 1000
            yield page.name, weight, list(step_times(tab, ".explorer", "[type=range]"))
            tab.close()


def in_lab(browser, pages):
    with tempfile.TemporaryDirectory() as home, jupyter.lab(Path(home)) as address:
        for page in pages:
            tab = jupyter.open_notebook(browser, address, page.name)
            start = time.perf_counter()
            jupyter.run_all(tab)
            elapsed = time.perf_counter() - start
            tab.locator(".widget-vbox img").first.wait_for()
            errors = tab.locator(
                "[data-mime-type$='.stderr'], [data-mime-type$='.error'], mjx-merror"
            )
            assert errors.count() == 0, page.name
            yield page.name, elapsed, list(step_times(tab, ".widget-vbox:has(img)", ".noUi-handle"))
            tab.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
            tab.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("where", choices=["site", "lab"])
    parser.add_argument("texts", nargs="*", help="only pages whose path contains these")
    options = parser.parse_args()
    pages = [p for p in Book().select(options.texts) if "explore.explorer(" in "".join(p.code)]
    measure, cost = {"site": (on_the_site, "pictures (KB)"), "lab": (in_lab, "run (s)")}[
        options.where
    ]
    with driver.chromium() as browser:
        found = list(tqdm(measure(browser, pages), total=len(pages), unit="page"))
    rows = [[name, f"{c:.1f}", ", ".join(f"{t:.0f}" for t in ts)] for name, c, ts in found]
    costs, steps = [c for _, c, _ in found], [t for _, _, ts in found for t in ts]
    for summary in (statistics.median, max):
        rows.append([summary.__name__, f"{summary(costs):.1f}", f"{summary(steps):.0f}"])
    print_table(["page", cost, "step (ms)"], rows)


if __name__ == "__main__":
    main()
