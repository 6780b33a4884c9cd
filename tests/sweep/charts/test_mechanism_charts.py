import base64
import re

import pytest
from matplotlib.text import Text
from pytest import approx

import sweep
from sweep.errors import InputError
from tests.helpers import ROOT

SPECIMEN = dict(b=150, h=200, fc=50, ft=5)
BEAM = dict(b=250, h=700, d=630, a=800, fc=35, fy=500, As=600)


def words(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def chart(model, inputs, **keys):
    return sweep.chart({"model": model, "inputs": inputs}, "mechanism", **keys)


def test_the_papers_wedges_fail_as_it_saw():
    titles = [axes.get_title() for axes in sweep.chart(ROOT / "configs/paper_wedges.toml").axes]
    assert len(titles) == 8
    assert "β = 0°\nP = 375 kN: case 1" in titles[2]  # fc·b·h
    assert re.search(r"α = 30°, β = 20°\n.*case 2", titles[4])


def test_stored_results_are_drawn_in_the_units_asked_for(tmp_path):
    config = {"model": "gvozdev_specimen", "inputs": SPECIMEN | {"h": [200, 300, 400]}}
    sweep.run(config | {"chart": {"kind": "mechanism", "select": {"h": 200}}}, tmp_path / "out")
    figure = sweep.chart(tmp_path / "out", "mechanism", select={"h": "200 mm"}, units="US")
    assert "V = 107.1 kip" in words(figure)  # (fc + ft)·b·h/√12
    assert figure.axes[0].lines[0].get_ydata() == approx([200 / 25.4, 0])


def test_each_panel_has_its_own_warning():
    inputs = SPECIMEN | {"alpha": 10, "beta": [0, 20], "ft": [5, 60]}
    sound, kinked, invalid, _ = chart("gvozdev_specimen", inputs, row="ft", col="beta").axes
    assert "Warning" not in words(sound)
    assert "not admissible" in words(kinked)
    assert [line.get_linestyle() for line in kinked.lines] == ["-", "--", "-"]
    assert "No result" in words(invalid) and "ft < fc" in words(invalid)
    assert invalid.patches and not invalid.lines


def test_inputs_that_make_no_body_get_a_reason():
    assert "invalid input" in words(chart("gvozdev_specimen", SPECIMEN | {"h": [-1]}))


def test_a_beam_among_other_models_is_a_mean_and_shows_its_hinge():
    models = ["plastic_shear", "aci318_shear"]
    said = words(chart(models, BEAM | {"nu": 1}, select={"model": "plastic_shear"}))
    assert "(a mean, not a design value): flexure governs" in said and "Hinge" in said
    with pytest.raises(InputError, match="aci318_shear has no mechanism"):
        chart(models, BEAM, select={"model": "aci318_shear"})


@pytest.mark.filterwarnings("ignore:b is below 25 mm")
def test_a_joined_model_keeps_its_warning_beside_anothers():
    models = {"beam": "plastic_shear", "specimen": "gvozdev_specimen"}
    models = {"code": {"name": "aci318_shear", "b": 5}} | models
    inputs = BEAM | {"a": 2000, "ft": 3}
    assert "a/d is over 2.5" in words(
        sweep.chart({"models": models, "inputs": inputs}, "mechanism")
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"hue": "h"}, "has no hue"),
        ({"col": "b"}, "dimension for panels"),
        ({"col": "h"}, "30 panels"),
        ({"select": {"h": [200, 201]}}, "select one value of h"),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        chart("gvozdev_specimen", SPECIMEN | {"h": list(range(200, 230))}, **keys)


def test_the_working_describes_and_draws_the_mechanism(tmp_path):
    working = sweep.explain("gvozdev_specimen", **SPECIMEN)
    assert "moves down by 1 and outward by 0.709" in repr(working)
    page = working.save(tmp_path / "sheet.html").read_text("utf-8")
    picture = base64.b64decode(re.search(r'base64,([^"]+)', page)[1]).decode()
    assert "V = 476.3 kN" in picture and "img-src data:" in page
