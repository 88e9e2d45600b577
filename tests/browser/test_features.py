"""What the website offers on every page, tried on a few."""

import re

import nbformat
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser import driver
from tslit.publish import wheel

PAGE = "02-stationary-series/sample-acf.html"


def test_search_finds_a_page(tab, site):
    tab.goto(f"{site}search.html?q=Bartlett")
    expect(tab.locator(f"#search-results a[href^='{PAGE}']").first).to_be_visible(timeout=60_000)


def test_a_page_downloads_as_a_notebook(tab, site):
    tab.goto(site + PAGE)
    with tab.expect_download() as download:
        tab.locator(".btn-download-notebook-button").click()
    notebook = nbformat.read(download.value.path(), 4)
    assert any("import tslit as ts" in cell.source for cell in notebook.cells)
    assert wheel.NAME in notebook.cells[0].source


def test_the_manual_offers_the_wheel(tab, site, built):
    tab.goto(f"{site}manual/using.html")
    with tab.expect_download() as download:
        tab.get_by_role("link", name=wheel.NAME).click()
    assert download.value.suggested_filename == wheel.NAME
    assert download.value.path().read_bytes() == (built / wheel.NAME).read_bytes()


def test_a_solution_folds_out(tab, site):
    driver.visit(tab, site + PAGE)
    solution = tab.locator("div.solution").first
    folded = solution.bounding_box()["height"]
    solution.locator("button.toggle-button").click()
    expect(solution).not_to_contain_class("toggle-hidden")
    assert solution.bounding_box()["height"] > folded


def test_a_slider_works_by_keyboard(tab, site):
    driver.visit(tab, site + PAGE)
    explorer = tab.locator(".explorer").first
    slider = explorer.get_by_role("slider").first
    slider.press("Home")
    before = driver.shown(explorer), slider.get_attribute("aria-valuetext")
    slider.press("ArrowRight")
    assert driver.shown(explorer) != before[0]
    assert slider.get_attribute("aria-valuetext") != before[1]


def test_pictures_have_no_bright_frame_in_dark_mode(tab, site):
    tab.emulate_media(color_scheme="dark")
    driver.visit(tab, site + PAGE)
    for box in tab.locator(".text_html:has(.picture)").all():
        expect(box).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    expect(tab.locator(".picture").first).to_have_css("filter", re.compile("invert"))


def test_on_a_phone_formulas_fold_and_wide_code_shows_that_it_continues(tab, site):
    tab.set_viewport_size(driver.PHONE)
    driver.visit(tab, site + PAGE)
    expect(tab.locator("mjx-math.folded").first).to_be_visible()
    expect(tab.locator("div.math.continues, div.math .continues")).to_have_count(0)
    wide = tab.locator(".cell_input .continues").first.element_handle()
    wide.evaluate("box => box.scrollTo(box.scrollWidth, 0)")
    tab.wait_for_function("box => !box.matches('.continues')", arg=wide)


def test_formulas_unfold_when_the_window_widens_again(tab, site):
    driver.visit(tab, site + PAGE)
    formulas = tab.locator("div.math mjx-math")
    before = formulas.evaluate_all("all => all.map(formula => formula.outerHTML)")
    tab.set_viewport_size(driver.PHONE)
    expect(tab.locator("mjx-math.folded").first).to_be_visible(timeout=60_000)
    tab.set_viewport_size(driver.DESKTOP)
    expect(tab.locator("mjx-math.folded")).to_have_count(0, timeout=60_000)
    assert formulas.evaluate_all("all => all.map(formula => formula.outerHTML)") == before


def test_the_default_frame_shows_without_scripts(browser, site):
    with browser.new_context(java_script_enabled=False) as context:
        tab = context.new_page()
        tab.goto(site + PAGE)
        assert tab.locator(".explorer img").first.evaluate("image => image.naturalWidth") > 0
        expect(tab.locator(".explorer input").first).to_be_disabled()


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize(
    "page", ["index.html", PAGE, "reference/api/stationary.html", "reference/bibliography.html"]
)
def test_axe_finds_nothing_serious(tab, site, page, scheme):
    tab.emulate_media(color_scheme=scheme)
    driver.visit(tab, site + page)
    assert driver.serious_violations(tab, Axe()) == []
