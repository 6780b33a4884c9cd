import json
import tomllib

import numpy as np
import pytest
from matplotlib.patches import Circle
from pytest import approx

import sweep
from tests.helpers import ROOT

LAYERS = dict(b=400, h=400, d=340, d_prime=60, As=1200, As_prime=1200, fc=30, fy=500)
SQUASH, TENSION = 20 * 160 + 2.4 * 400, -2.4 * 500 / 1.15  # the bars reach 400 MPa at eps_c2


def example(name):
    return tomllib.loads((ROOT / "configs" / f"{name}.toml").read_text("utf-8"))


def ends(figure):
    lines = [line.get_xydata() for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    drawn = np.concatenate(lines)
    drawn = drawn[np.isfinite(drawn).all(axis=1)]
    return drawn[[drawn[:, 1].argmin(), drawn[:, 1].argmax()]]


def coarse(step):
    N = {"start": -2000, "stop": 5500, "step": step}
    return sweep.dataset({"model": "ec2_flexure", "inputs": LAYERS | {"N": N}}).load()


@pytest.mark.parametrize("step", [50, 1500])
@pytest.mark.parametrize(("units", "kN"), [("SI", 1), ("US", 4.4482216152605)])
def test_an_interaction_curve_closes_at_both_tips(step, units, kN):
    tips = ends(sweep.chart(coarse(step), "interaction", units=units))
    assert tips[:, 0] == approx([0, 0], abs=1e-3)
    assert tips[:, 1] * kN == approx([TENSION, SQUASH], rel=1e-8)


def test_results_that_were_changed_get_no_tips():
    results = coarse(1500)
    results["M"].values[:] *= 0.9
    assert ends(sweep.chart(results, "interaction"))[:, 1].tolist() == [-500, 4000]


def test_a_chart_runs_no_file_that_its_results_name(tmp_path):
    (tmp_path / "own.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    results = coarse(1500)
    config = json.loads(results.attrs["config"]) | {"model": f"{tmp_path / 'own.py'}:own"}
    sweep.chart(results.assign_attrs(config=json.dumps(config)), "interaction")
    assert not (tmp_path / "ran").exists()


def test_isolines_pass_through_the_cap():
    config = example("aci_column_chart")
    figure = sweep.chart(sweep.dataset(config))
    (cap,) = [line for line in figure.axes[0].lines if "Ncap" in line.get_label()]
    rho = np.arange(1, 9) / 100
    assert cap.get_ydata() == approx(0.8 * (0.85 * (1 - rho) + 15 * rho))


def test_the_section_is_drawn_where_it_is_and_the_report_shows_it(tmp_path):
    config = example("prestressed_girder") | {"chart": []}
    results = sweep.run(config, tmp_path)
    assert (tmp_path / "report.html").read_text("utf-8").count("<img") == 1
    figure = sweep.chart(results, "section", select={"depth": 1000, "strands": 8})
    steel = [artist for artist in figure.axes[0].get_children() if isinstance(artist, Circle)]
    assert [bar.center for bar in steel[::4]] == [(-340, 940), (-90, 100)]
    assert np.pi * steel[-1].radius ** 2 == approx(560)
    (axis,) = [line for line in figure.axes[0].lines if len(line.get_xdata()) == 2]
    # The tendons and the bottom bars yield. The top bars, 60 mm down, are elastic.
    c = 1000 - axis.get_ydata()[0]
    compression = 17 / 21 * 800 * c * 50 / 1.5 + 402 * 700 * (1 - 60 / c)
    assert compression == approx((1120 * 1640 + 402 * 500) / 1.15)


def test_a_section_that_fails_is_drawn_with_the_reason():
    config = example("biaxial_contours")
    config["inputs"]["N"] = [9000]
    figure = sweep.chart(sweep.dataset(config), "section")
    assert "Warning: no solution" in figure.texts[1].get_text()
    assert [text.get_text() for text in figure.legends[0].texts] == ["Bars: 12"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "section"}, "takes a `section`"),
        ({"kind": "section", "hue": "N"}, "has no hue"),
        ({"kind": "interaction", "isolines": {"c": 100}}, "the chart needs a hue"),
    ],
)
def test_mistakes_are_named(keys, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.chart(coarse(1500), **keys)
