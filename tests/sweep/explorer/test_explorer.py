import http.client
import shutil
import tomllib

import numpy as np
import pytest

import sweep
from sweep.explorer.captions import working
from sweep.explorer.scene import Scene
from sweep.explorer.slices import Explored
from tests import browser
from tests.helpers import point

HOSTILE = "<img src=x onerror=alert(1)> $$x$$"
HUGE = {
    "title": HOSTILE,
    "model": "aci318_flexure",
    "outputs": ["M"],
    "inputs": {
        "fy": 500,
        "b": {"start": 200, "stop": 599.9, "step": 0.1},
        "d": {"start": 300, "stop": 799.5, "step": 0.5},
        "mix": {"rows": [{"label": HOSTILE, "fc": 30}, {"label": "weak", "fc": 15}]},
        "As": {"start": 100, "stop": 6000, "num": 1250, "description": HOSTILE},
    },
    "chart": [{"x": "As", "y": "M", "hue": "mix", "select": {"b": 300, "d": 500}}],
}


@pytest.fixture(scope="module")
def explorer():
    yield (found := sweep.explore(HUGE))
    found.stop()


def test_other_origins_and_hosts_are_refused(explorer):
    host = explorer.url.split("/")[2]
    assert host.startswith("127.0.0.1:") and explorer.url in explorer._repr_html_()
    for headers, expected in (
        ({}, 200),
        ({"Origin": "http://a.example"}, 403),
        ({"Host": "a.example"}, 403),
    ):
        for path in ("/", "/ws") if headers else ("/",):
            connection = http.client.HTTPConnection(host)
            connection.request("GET", path, headers=headers)
            assert connection.getresponse().status == expected
            connection.close()


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_a_study_of_ten_billion_points_in_a_browser(explorer):
    pytest.importorskip("playwright")
    with browser.opened(explorer.url) as page:
        assert page.get_by_role("heading", name=HOSTILE).is_visible()
        page.evaluate(browser.MOVE, ["slider d", 600])
        page.evaluate(browser.MOVE, ["slider fy", -25])
        x, y = page.evaluate(
            "['x', 'y'].map(it => Bokeh.documents[0].get_model_by_name('points').data[it][100])"
        )
        assert y == pytest.approx(point("aci318_flexure", b=300, d=600, As=x, fc=30, fy=250)["M"])
        page.mouse.move(*(place := page.evaluate(browser.PLACE, 2)))
        page.locator("#hover", has_text="minimum steel").wait_for()
        page.mouse.click(*place)
        page.get_by_text("BROKEN by").wait_for()
        page.get_by_label("units", exact=True).select_option("US")
        page.get_by_label("d (in)").wait_for()
        assert page.get_by_label("d (in)").input_value() == "23.622"
        files = {}
        for label in ("Chart (PDF)", "CSV", "[[chart]]"):
            with page.expect_download() as download:
                page.get_by_role("button", name=label, exact=True).click()
            files[label] = download.value.path().read_bytes()
        assert (
            page.get_by_text(HOSTILE, exact=True).last.is_visible()
            and not page.locator("img").count()
        )
        assert all(url.startswith((explorer.url, "blob:", "data:")) for url in page.requested)
    assert files["Chart (PDF)"].startswith(b"%PDF") and "M [kip·ft]" in files["CSV"].decode()
    saved = tomllib.loads(files["[[chart]]"].decode())
    assert saved["chart"][0]["select"] == {"b": 300, "d": 600}
    assert saved["inputs"]["fy"]["value"] == 250 and sweep.chart(saved).axes[0].lines


def test_a_store_is_explored_without_running_code_that_it_names(tmp_path):
    config = HUGE | {"inputs": HUGE["inputs"] | {"b": [300], "d": [500, 600]}}
    stored = sweep.run(config, tmp_path)
    live, as_it_is = Explored.of(tmp_path), Explored.of(stored)
    assert live.constants.keys() == {"fy"} and not as_it_is.constants
    choice = live.first_controls()
    np.testing.assert_array_equal(live.data(choice)["M"], as_it_is.data(choice)["M"])
    assert "equilibrium" in working(Scene.of(live, choice), 100)
