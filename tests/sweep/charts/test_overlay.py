"""Tests laid over charts. Every expected point is worked out by hand from its row."""

import numpy as np
import pandas as pd
import pytest

import sweep
from tests.helpers import command, saved

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")

INPUTS = {"b": 300, "fc": 30, "fy": 420, "d": [600, 400], "As": [1000, 1500, 2000]}
STUDY = {"version": 2, "model": "aci318_flexure", "inputs": INPUTS}
ONE_PANEL = {"x": "As", "y": "M", "select": {"d": 400}}


@pytest.fixture(scope="module")
def results():
    return sweep.dataset(STUDY | {"derived": {"R": "M / (b * d**2)"}}).compute()


def drawn(axes):
    return [line for line in axes.lines if line.get_zorder() == 7]


def points(axes):
    return [point for line in drawn(axes) for point in line.get_xydata().tolist()]


def words(figure):
    return " ".join(text.get_text().replace("\n", " ") for text in figure.texts)


def table(**columns):
    return {"file": pd.DataFrame(columns)}


def test_each_test_goes_to_the_nearest_panel(results):
    random = np.random.default_rng(3)
    d, As, M = random.uniform([350, 1000, 150], [650, 2000, 400], (30, 3)).T
    tests = table(h=d + 50, As=As, M=M) | {"panels": {"d": "h - 50 [mm]"}}
    figure = sweep.chart(results, x="As", y="M", col="d", tests=tests)
    for axes, rows in zip(figure.axes, (d > 500, d < 500), strict=True):
        np.testing.assert_allclose(points(axes), np.c_[As, M][rows])
    greatest = np.minimum(abs(d - 400), abs(d - 600)).max()
    assert f"nearest d, which is up to {greatest:.3g} mm" in words(figure)


def test_an_expression_carries_its_units(results):
    columns = {"As [cm2]": [15], "T [kip*ft]": [200], "b [m]": [0.3], "d": [400]}
    tests = table(**columns) | {"y": "T / (b * d**2)"}
    figure = sweep.chart(results, **ONE_PANEL | {"y": "R"}, tests=tests)
    expected = 200 * 1.3558179483e6 / (300 * 400**2)
    np.testing.assert_allclose(points(figure.axes[0]), [[1500, expected]], rtol=1e-9)


def test_series_have_their_own_markers_and_every_row_is_accounted_for(results):
    tests = table(
        As=[1000, 1200, 1400, 1600, 1800, 9000, 2000],
        M=[150, 170, "lost", 220, 240, 260, 280],
        fc=[30, 30, 30, 50, "?", 30, 30],
        lab=["A", "$B$", "A", "C", "A", "D", "A"],
    )
    tests |= {"where": "25 < fc < 45", "by": "lab"}
    with pytest.warns(sweep.SweepWarning, match="row 4, column 'M': 'lost' is not a number"):
        figure = sweep.chart(results, **ONE_PANEL, tests=tests)
    first, second = drawn(figure.axes[0])
    assert points(figure.axes[0]) == [[1000, 150], [2000, 280], [1200, 170]]
    assert first.get_marker() != second.get_marker()
    key = [text.get_text().strip() for text in figure.legends[0].texts]
    assert key[-2:] == ["Tests: A", r"Tests: \$B\$"]
    assert figure.axes[0].get_xlim() == (1000, 2000)
    assert (
        "3 of 7 drawn. Only tests where 25 < fc < 45. Not drawn: 1 with no readable condition; "
        "1 that fail the condition; 1 with no readable M; 1 far outside the chart's range of As."
    ) in words(figure)


def test_the_users_limits_decide_which_tests_are_shown(results):
    tests = table(As=[900, 1500, 9000], M=[150, 200, 250])
    figure = sweep.chart(results, **ONE_PANEL, xlim=[1000, 10000], tests=tests)
    assert points(figure.axes[0]) == [[1500, 200], [9000, 250]]
    assert figure.axes[0].get_xlim() == (1000, 10000) and "1 outside xlim" in words(figure)


def test_the_caption_tells_of_tests_that_differ_from_the_selection(results):
    tests = table(As=[1200, 1500], T=[150, 200], d=[380, 450])
    figure = sweep.chart(results, **ONE_PANEL, tests=tests | {"y": {"M": "T"}})
    assert "have d = 380 mm to 450 mm, and the chart 400 mm" in words(figure)
    figure = sweep.chart(results, **ONE_PANEL, tests=tests | {"y": {"R": "T"}})
    assert not points(figure.axes[0]) and "No tests are given for M" in words(figure)


def test_tests_go_on_a_map_and_on_ratios(results):
    tests = table(As=[1200], d=[450], T=[240], P=[200])
    figure = sweep.chart(results, "contour", x="As", y="d", z="M", tests=tests)
    assert points(figure.axes[0]) == [[1200, 450]]
    figure = sweep.chart(results, "ratio", x="As", y="M", hue="d", tests=tests | {"y": "T / P"})
    assert points(figure.axes[0]) == [[1200, 1.2]]
    with pytest.raises(sweep.InputError, match="give each test's own"):
        sweep.chart(results, "ratio", x="As", y="M", hue="d", tests=tests)


def test_categories_match_and_panels_of_models_show_every_test():
    inputs = INPUTS | {"d": 400, "As": 1500, "deduct_displaced": [False, True]}
    models = [{"name": "aci318_flexure", "label": label} for label in "AB"]
    tests = table(deduct_displaced=["true", "perhaps"], M=[230, 240])
    config = STUDY | {"model": models, "inputs": inputs}
    figure = sweep.chart(config, x="deduct_displaced", y="M", col="model", tests=tests)
    assert [points(axes) for axes in figure.axes] == [[[1, 230]]] * 2
    assert "1 with a value of deduct_displaced that the chart lacks" in words(figure)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"y": "M / As"}, "must be in kN·m"),
        ({"where": "M > 1000"}, "no row meets"),
        ({"by": "lab"}, "by: unknown column"),
        ({"panels": {"fc": "D"}}, "unknown dimension of panels"),
        ({}, "no column is called d"),
    ],
)
def test_a_mistake_is_named(results, keys, message):
    tests = table(As=[1200], M=[200], D=[400], **({"d": [400]} if keys else {})) | keys
    with pytest.raises(sweep.InputError, match=message):
        sweep.chart(results, x="As", y="M", col="d", tests=tests)


def test_the_flag_takes_a_table(tmp_path):
    (tmp_path / "t.csv").write_text("As,T\n1200,200\n1300,x\n")
    typed = f"{{file='{tmp_path / 't.csv'}', y='T'}}"
    path = saved(STUDY | {"chart": [ONE_PANEL]}, tmp_path)
    result = command("chart", path, "--tests", typed, "-o", tmp_path / "a.svg")
    assert result.exit_code == 0 and "Not drawn: 1 of 2 tests" in result.stderr
