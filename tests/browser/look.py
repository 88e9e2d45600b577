"""Screenshot the pages of a built site, and each explorer with its controls at their ends."""

import argparse
import io
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe
from PIL import Image

from tests.browser import driver

UNFOLD = "() => document.querySelectorAll('.toggle-hidden').forEach(e => e.classList.remove('toggle-hidden'))"  # noqa: E501


def shot(target, **options):
    return Image.open(io.BytesIO(target.screenshot(timeout=180_000, **options))).convert("RGB")


def save_sheets(pieces, across, down, stem):
    width, height = (max(piece.size[i] for piece in pieces) + 12 for i in (0, 1))
    for start in range(0, len(pieces), across * down):
        some = pieces[start : start + across * down]
        rows = -(-len(some) // across)
        sheet = Image.new("RGB", (min(across, len(some)) * width, rows * height), "grey")
        for i, piece in enumerate(some):
            sheet.paste(piece, (i % across * width, i // across * height))
        path = f"{stem}-{start // (across * down) + 1}.png"
        sheet.save(path, compress_level=1)
        print(path)


def explorer_shots(explorer):
    yield shot(explorer)
    for control in explorer.locator(".explorer-control").all():
        count, default = driver.positions(control)
        for end in sorted({0, count - 1} - {default}):
            driver.move(control, end)
            driver.load_pictures(explorer)
            yield shot(explorer)
        driver.move(control, default)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path)
    parser.add_argument("shots", type=Path)
    parser.add_argument("texts", nargs="*", help="only pages whose path contains these")
    parser.add_argument("--dark", action="store_true")
    parser.add_argument("--phone", action="store_true")
    parser.add_argument("--axe", action="store_true", help="report what axe-core finds serious")
    options = parser.parse_args()
    options.shots.mkdir(parents=True, exist_ok=True)
    names = [p.relative_to(options.site).as_posix()[:-6] for p in options.site.rglob("*.ipynb")]
    names = [name for name in sorted(names) if any(t in name for t in options.texts or [""])]
    with driver.serving(options.site) as address, driver.chromium() as browser:
        page = browser.new_page(
            viewport=driver.PHONE if options.phone else driver.DESKTOP,
            color_scheme="dark" if options.dark else "light",
        )
        page.set_default_timeout(180_000)
        for name in names:
            driver.visit(page, f"{address}{name}.html")
            page.evaluate(UNFOLD)
            page.add_style_tag(
                content=".bd-header-article, #pst-back-to-top, .skip-link"
                "{ display: none !important }"
                "* { transition: none !important; scroll-behavior: auto !important }"
            )
            driver.load_pictures(page)
            for problem in page.evaluate(driver.BROKEN_FORMULAS):
                print(f"BROKEN FORMULA in {name}: {problem}")
            if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
                print(f"TOO WIDE: {name}")
            style = "-dark" * options.dark + "-phone" * options.phone
            stem = options.shots / (name.replace("/", "--") + style)
            whole = shot(page.locator("article.bd-article"))
            tops = range(0, whole.height, 1900)
            pieces = [whole.crop((0, y, whole.width, min(y + 1900, whole.height))) for y in tops]
            save_sheets(pieces, 5 if options.phone else 2, 1, stem)
            for i, explorer in enumerate(page.locator(".explorer").all(), 1):
                across = 5 if options.phone else 2
                save_sheets(list(explorer_shots(explorer)), across, 4, f"{stem}-explorer{i}")
            for problem in driver.serious_violations(page, Axe()) if options.axe else []:
                print(f"NOT ACCESSIBLE in {name}: {problem}")


if __name__ == "__main__":
    main()
