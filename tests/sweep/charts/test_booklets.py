"""`page`: one PDF with a page for each value, on common scales."""

import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.contour import ContourSet
from matplotlib.patches import Circle

import sweep
from tests.helpers import command, saved

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")

INPUTS = {"b": 300, "fy": 420, "fc": [15, 30], "d": [400, 600], "As": [1000, 1500, 2000]}
STUDY = {"version": 2, "model": "aci318_flexure", "inputs": INPUTS}
KEYS = {"x": "As", "y": "M", "page": "d", "select": {"fc": 30}}


def words(figure):
    return " ".join(text.get_text().replace("\n", " ") for text in figure.texts)


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


def test_pages_have_their_own_curves_and_tests_on_common_scales(tmp_path):
    tests = pd.DataFrame({"As": [1200, 1800], "M": [190, 700], "d": [410, 580]})
    pages = sweep.chart(STUDY, **KEYS, tests=tests)
    force = 420 * np.array(INPUTS["As"])
    for page, d, test in zip(pages, INPUTS["d"], ([1200, 190], [1800, 700]), strict=True):
        (axes,) = page.axes
        expected = force * (d - force / (1.7 * 30 * 300)) / 1e6
        np.testing.assert_allclose(axes.lines[0].get_ydata(), expected)
        assert axes.lines[-1].get_xydata().tolist() == [test]
        assert axes.get_ylim() == pages[0].axes[0].get_ylim() and axes.get_ylim()[1] >= 700
        assert f"d = {d} mm" in words(page) and "aci318_flexure: " in words(page)
    pages.savefig(tmp_path / "a.pdf")
    assert page_count(tmp_path / "a.pdf") == 2
    assert b"/Type3" not in (tmp_path / "a.pdf").read_bytes()
    with pytest.raises(sweep.InputError, match="only a pdf"):
        pages.savefig(tmp_path / "a.png")


def test_contours_share_their_levels_and_a_mark_is_explained_only_on_its_page():
    weak, sound = sweep.chart(STUDY, "contour", x="As", y="d", z="M", page="fc")
    assert "Hatched on a slant" in words(weak) and "Hatched on a slant" not in words(sound)
    narrow, wide = sweep.chart(
        STUDY | {"inputs": INPUTS | {"d": [200, 900], "fc": [30, 40]}},
        **{"kind": "contour", "x": "As", "y": "fc", "z": "M", "page": "d"},
    )
    steps = [
        np.diff(area.levels)
        for page in (narrow, wide)
        for area in page.findobj(ContourSet)
        if area.get_zorder() == 3 and area.levels[0] > 1
    ]
    assert set(np.concatenate(steps)) == {50}  # M runs from 73 to 721 kN·m on the two pages


def test_each_page_sketches_its_own_section():
    inputs = {"b": 400, "h": 400, "n_b": 2, "n_h": 2, "rho": 0.02, "fc": 30, "fy": 420}
    inputs |= {"cover_to_centre": [40, 80], "N": [0, 500, 1000]}
    config = {"version": 2, "model": "aci318_column", "inputs": inputs}
    pages = sweep.chart(config, x="M", y="N", page="cover_to_centre", size=(7, 6))
    for page, cover in zip(pages, (40, 80), strict=True):
        chart, sketch = page.axes
        centres = np.array([bar.center for bar in sketch.findobj(Circle)])
        np.testing.assert_allclose(np.ptp(centres, axis=0), 400 - 2 * cover)
        assert chart.get_position().x1 < sketch.get_position().x0 and page.get_figwidth() == 7


def test_a_run_and_the_command_write_one_pdf(tmp_path):
    path = saved(STUDY | {"chart": [KEYS | {"name": "book"}]}, tmp_path)
    sweep.run(path, tmp_path / "out")
    assert page_count(tmp_path / "out" / "book.pdf") == 2
    assert "page 1 of 2" in (tmp_path / "out" / "report.html").read_text("utf-8")
    command("chart", tmp_path / "out", "--select", "d=600", "-o", tmp_path / "one.pdf")
    assert page_count(tmp_path / "one.pdf") == 1
    assert "only a pdf" in command("chart", path, "-o", tmp_path / "a.png").stderr


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"page": "h"}, "unknown dimension for page"),
        ({"hue": "d"}, "two roles"),
        ({"formats": ["png"]}, "only a pdf"),
        ({"kind": "section"}, "has no page"),
    ],
)
def test_a_mistake_is_named(keys, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.chart(STUDY, **KEYS | keys)
