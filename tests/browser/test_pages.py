"""Every page of the website, in Chromium."""

import pytest

from tests.browser import driver
from tslit.publish.pages import Book

SYMBOLS = "[...document.querySelectorAll('div.math mjx-c')].map(c => c.className).join()"


@pytest.mark.parametrize("page", Book().pages, ids=lambda page: page.name)
def test_formulas_render_and_controls_change_their_pictures(page, tab, site):
    driver.visit(tab, f"{site}{page.name}.html")
    assert tab.evaluate(driver.BROKEN_FORMULAS) == []
    driver.load_pictures(tab)
    assert driver.picture_bytes(tab) < 400_000

    explorers = tab.locator(".explorer").all()
    assert len(explorers) == sum(code.count("explore.explorer(") for code in page.code)
    for explorer in explorers:
        for control in explorer.locator(".explorer-control").all():
            count, default = driver.positions(control)
            before = driver.shown(explorer)
            driver.move(control, 0 if default > (count - 1) / 2 else count - 1)
            driver.load_pictures(explorer)
            assert driver.shown(explorer) != before, control.inner_text()
            driver.move(control, default)
            assert driver.shown(explorer) == before

    symbols = tab.evaluate(SYMBOLS)
    tab.set_viewport_size(driver.PHONE)
    tab.evaluate("foldFormulas()")
    assert tab.evaluate(SYMBOLS) == symbols
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
