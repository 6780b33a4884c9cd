"""What the page opens with, and what each control does to it."""

import tomllib

import numpy as np
import pytest

import sweep
from sweep.explorer.colours import colouring_of
from tests.explorer_user import User, text_of
from tests.helpers import point

BEAMS = {
    "version": 2,
    "model": "aci318_flexure",
    "outputs": ["M", "phi_M", "eps_t"],
    "inputs": {"b": 300, "fy": 420, "fc": [25, 40], "d": [400, 500, 600], "As": [200, 1000, 2000]},
}


def with_chart(**keys):
    return User(BEAMS | {"chart": [{"x": "As", "y": "M", "hue": "d"} | keys]})


def us_beam(**given):
    beam = {"b": "14 in", "fc": "4000 psi", "fy": "60 ksi", "code_units": "US"}
    return point("aci318_flexure", **beam | given)["phi_M"]


def test_it_opens_with_the_study_s_own_curves_and_says_what_it_thins():
    user = User("doubly_reinforced")
    data = user.page.scene.data
    assert data["rho_prime"].values == pytest.approx([0, 0.004, 0.008, 0.012, 0.016, 0.02])
    assert np.isclose(data["rho"], 0.015).any()
    assert "241 of the 481 values of rho" in text_of(user.page.warnings)
    user.type(rho="1% to 0.02", rho_prime="0.001; 0.0033")
    assert user.page.scene.sizes == {"rho_prime": 2, "rho": 101}
    assert "values of rho" not in text_of(user.page.warnings)


def test_several_outputs_open_as_panels():
    user = with_chart(y=["M", "eps_t"], col="fc")
    assert [(panel.output, panel.heading) for panel in user.page.scene.panels] == [
        (output, f"fc = {fc} MPa") for output in ("M", "eps_t") for fc in (25, 40)
    ]
    beam = point("aci318_flexure", b=300, fy=420, fc=40, d=500, As=2000)
    assert user.points(3)["y"][5] == pytest.approx(beam["eps_t"])


def test_a_booklet_opens_on_its_first_page():
    assert with_chart(page="fc").widgets.boxes["fc"].value == "25"


def test_log_scales_isolines_and_unmarked_limits_are_followed():
    keys = {"xscale": "log", "isolines": {"phi_M": ["100 kN*m"]}, "code_limits": False}
    user = with_chart(select={"fc": 25}, **keys)
    (plot,) = user.page.board.plots
    assert type(plot.figure.xaxis[0]).__name__ == "LogAxis"
    assert plot.lines["isolines"].data["y"][0] == pytest.approx([100 / 0.9] * 3)
    assert "x" not in plot.marks.data["marker"] and "not permitted" in user.points()["words"][0]
    assert "not marked" in text_of(user.page.warnings)
    (table,) = tomllib.loads(user.download("chart.toml").decode())["chart"]
    assert table["xscale"] == "log" and table["isolines"] and not table["code_limits"]


def test_a_map_colours_each_cell_by_its_band():
    user = with_chart(kind="contour", y="d", z="M", hue=None, select={"fc": 25}, levels=[100, 300])
    colouring, cells = colouring_of(user.page.scene), user.page.board.plots[0].cells.data
    assert colouring.names[1] == "100 to 300"
    points = user.points()
    for steel, depth, colour in zip(points["x"], points["y"], cells["colour"], strict=True):
        moment = point("aci318_flexure", b=300, fy=420, fc=25, d=depth, As=steel)["M"]
        assert colour == colouring.colours[(moment > 100) + (moment > 300)]


def test_typed_values_reach_the_chart_the_title_and_the_files():
    user = User("us_beam_table")
    assert len(set(colouring_of(user.page.scene).colours)) == 8
    user.type(b="16", fc="35 MPa", As="5#8", h="22, 2 ft")
    expected = us_beam(b="16 in", fc=35, As="5#8", d="21.5 in")
    assert user.points()["y"][1] * 1.3558179483 == pytest.approx(expected)
    assert "14 in" not in user.page.verdict.text and "b = 16 in" in user.page.verdict.text
    saved = tomllib.loads(user.download("chart.toml").decode())
    assert (saved["inputs"]["b"]["value"], saved["inputs"]["b"]["unit"]) == (16, "in")
    assert sweep.dataset(saved)["phi_M"].values[0, 1] == pytest.approx(expected)
    assert "14 in" not in saved["title"] and "b [in]" in user.download("view.csv").decode()
    assert User("us_beam_table", user.page.query).points()["words"] == user.points()["words"]


@pytest.mark.parametrize("text", ["3 kN", "wide", "nan", "12, 14", "1,5"])
def test_a_bad_value_is_refused_and_the_view_stays(text):
    user = User("us_beam_table")
    user.type(b=text)
    assert "not used. b:" in text_of(user.page.problem)
    assert user.page.scene and user.widgets.boxes["b"].value == "14"


def test_a_constant_slides_through_round_values():
    user = User("us_beam_table")
    user.set(user.widgets.sliders["b"], 20)
    assert user.widgets.boxes["b"].value == "24"


@pytest.mark.parametrize("query", ["x=nothing", "at.b=3+kN", "at.c=1", "units=cgs"])
def test_a_bad_address_is_told_and_opens_the_study_s_own_view(query):
    page = User("us_beam_table", query).page
    assert "address" in page.problem.text and page.controls == page.source.first_controls()


def test_a_click_on_an_earlier_view_explains_nothing():
    user = User("us_beam_table")
    earlier = user.points()["id"][3]
    user.type(b="12")
    user.page.explain(earlier)
    assert not user.page.working.text


def test_a_search_shows_its_winner_and_its_working(tmp_path):
    inputs = {"b": 300, "fy": 420, "fc": 30, "Mu": [100, 200], "d": [400, 500], "As": [800, 1200]}
    config = BEAMS | {"inputs": inputs, "optimise": {"over": ["d", "As"], "maximise": "eps_t"}}
    sweep.run(config, tmp_path)
    winner = point("aci318_flexure", b=300, fy=420, fc=30, d=500, As=1200)
    for source in (config, tmp_path):
        user = User(source)
        assert "d = 500 mm\nAs = 1200 mm²" in user.points()["words"][1]
        working = user.click(1)
        assert "The winner: d = 500 mm; As = 1200 mm²" in working
        assert f"{winner['phi_M']:.5g}" in working.partition("Source:")[2]


def test_typed_stirrups_keep_their_legs_and_a_table_keeps_its_verdict():
    inputs = {"b": 900, "d": 500, "As": 5000, "fc": 30, "fyw": 420, "Asw": "2Ø12", "Vu": 400}
    user = User(
        {"model": "aci318_shear", "outputs": ["phi_V"], "inputs": inputs | {"s": [100, 150]}}
    )
    user.type(Asw="2Ø16")  # two legs are further apart than d. ACI 318-19, 9.7.6.2.2.
    assert "FAILS at all 2" in user.page.verdict.text and "legs" in user.page.verdict.text
    assert (
        User(user.page.source.config, user.page.query).page.verdict.text == user.page.verdict.text
    )
    user.type(Asw="400")
    assert "also counts the bars" in text_of(user.page.problem)
    user.type(Asw="4Ø12")
    assert user.download("view.csv").decode().count("PASS") == 2
