"""What only a real browser shows: the mouse, the address, and a phone's width."""

import shutil

import numpy as np
import pytest

pytest.importorskip("playwright")

import sweep
from tests import browser
from tests.explorer_user import CONFIGS

pytestmark = pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
# A chart that has been replaced lingers in the browser for a while.
NAMED = "(name => [...Bokeh.documents[0].all_models].findLast(it => it.name == name))"
EVERY_PLACE = f"[...{NAMED}('points').data.x.keys()].map({browser.PLACE})"
IS_IN_FRAME = f"""() => {{
    const {{x_range, y_range}} = {NAMED}("chart"), {{x, y}} = {NAMED}("points").data;
    const holds = (range, values) => values.every(it => range.start <= it && it <= range.end);
    return holds(x_range, x) && holds(y_range, y);
}}"""


@pytest.fixture(scope="module")
def served():
    explorer = sweep.explore(CONFIGS / "us_beam_table.toml")
    with browser.opened(explorer.url) as page:
        errors = []
        page.on("pageerror", errors.append)
        yield page, explorer.url
    explorer.stop()
    assert not errors


@pytest.fixture
def page(served):
    page, url = served
    page.set_viewport_size({"width": 1200, "height": 800})
    if page.url != url:
        page.goto(url)
    page.locator("canvas").first.wait_for()
    return page


def settle(page):
    page.locator("#busy").wait_for(state="hidden")
    page.wait_for_function("Bokeh.documents[0].is_idle")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def choose(page, **menus):
    for title, option in menus.items():
        page.get_by_label(title, exact=True).select_option(option)
        settle(page)


def test_a_hover_and_a_click_take_the_nearest_point(page):
    settle(page)
    rng, words = np.random.default_rng(0), page.evaluate(f"{NAMED}('points').data.words")
    for crowded in (0, 8, 48, 49, 57):  # where several points are within reach
        places = np.array(page.evaluate(EVERY_PLACE))
        mouse = (places[crowded] + rng.uniform(-7, 7, 2)).round()
        distances = np.hypot(*(places - mouse).T)
        page.mouse.move(*mouse)
        hover = page.locator("#hover").text_content()
        assert distances[words.index(hover)] < distances.min() + 0.5
        page.mouse.click(*mouse)
        page.get_by_text(f"At {'; '.join(hover.splitlines()[1:-1])}").wait_for()
        assert page.get_by_text("BROKEN by").count() == ("not permitted" in hover)
        page.wait_for_timeout(300)  # or two clicks would be one double click


def test_other_axes_and_units_leave_no_stale_or_empty_chart(page):
    choose(page, curves="(none)", x="As")
    axis = f"{NAMED}('chart').below[0]"
    assert page.evaluate(f"{axis}.major_label_overrides.size") == 8
    choose(page, x="h")
    assert page.evaluate(f"{axis}.major_label_overrides.size") == 0
    assert page.evaluate(f"{axis}.axis_label.text").startswith("h, ")
    page.mouse.move(500, 200)
    page.mouse.down()
    page.mouse.move(900, 450, steps=3)
    page.mouse.up()
    assert not page.evaluate(IS_IN_FRAME)
    choose(page, units="SI")
    assert page.evaluate(IS_IN_FRAME) and not page.locator(".noUi-tooltip").count()


def test_a_typed_value_shows_that_it_computes_and_outlasts_a_reload_on_a_phone(page):
    page.get_by_label("b (in)").fill("400 mm")
    page.evaluate(
        "new MutationObserver(() => window.wasBusy = true).observe(busy, {attributes: true})"
    )
    page.keyboard.press("Enter")
    page.wait_for_url("**at.b=15.748**")
    assert page.evaluate("wasBusy") and page.locator("#busy").is_hidden()
    before = page.evaluate(f"{NAMED}('points').data.words")
    page.set_viewport_size({"width": 390, "height": 800})
    page.reload()
    page.get_by_role("heading", name="b = 15.748 in").wait_for()
    assert page.evaluate(f"{NAMED}('points').data.words") == before
    settle(page)
    page.mouse.click(*page.evaluate(browser.PLACE, 28))
    page.get_by_role("heading", name="Working").wait_for()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("canvas").first.bounding_box()["width"] > 340
