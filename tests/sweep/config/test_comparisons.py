"""Loads meet strengths by their size and in one unit, however a study compares them."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtr

import sweep
from sweep import units
from tests.helpers import command, saved

BEAM = dict(b=300, d=500, fc=30, fy=420)
WEB = dict(b=300, As=1500, fc=30)
STRESS = {"v": {"expr": "Vu / (b * d)", "unit": "MPa"}}
RANDOM_FC = {"dist": "lognormal", "mean": 38, "cov": 0.15}
STEEL = {"solve": "phi_M", "low": 100, "high": 6000, "permitted": True}
# From 0.9·As·fy·(d − As·fy / (1.7·fc·b)) = 300 kN·m.
AS_FOR_300 = 0.85 * 30 * 300 * (500 - math.sqrt(500**2 - 2 * 300e6 / (0.9 * 0.85 * 9000))) / 420


def computed(model="aci318_flexure", **config):
    return sweep.dataset({"model": model, **config}).compute()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("load", ["Mu", "MEd"])
def test_a_negative_target_is_met_by_its_size(load):
    found = computed(inputs=BEAM | {load: [300, -300], "As": STEEL | {"target": load}})
    np.testing.assert_allclose(found["As"], AS_FOR_300, rtol=1e-8)
    assert (found["code_limit"] == 0).all()
    assert ("Mu is also the load" in found.attrs.get("notes", "")) == (load == "Mu")


def test_a_negative_shear_gets_the_stirrups_of_a_positive_one():
    spacing = dict(solve="V_design", target="Vu", low=50, high=600, find="greatest", permitted=True)
    inputs = WEB | dict(d=500, Asw=157, fyw=420, Vu=[400, -400], s=spacing)
    found = computed("ec2_shear", inputs=inputs)
    np.testing.assert_allclose(found["s"], 157 * 450 * 420 / 1.15 * 2.5 / 400e3, rtol=1e-8)


@pytest.mark.parametrize(
    "requirement",
    [
        "phi_M >= MEd",
        "MEd <= phi_M",
        "MEd / phi_M <= 1",
        "phi_M - MEd >= 0",
        "ratio <= 1",
        "spare >= 0",
    ],
)
def test_no_form_of_requirement_lets_a_negative_load_pass(requirement):
    inputs = BEAM | {"MEd": [300, -300], "As": {"start": 500, "stop": 3000, "step": 100}}
    derived = {"ratio": "MEd / phi_M", "spare": "phi_M - MEd"}
    search = {"over": "As", "minimise": "As", "require": [requirement]}
    found = computed(inputs=inputs, derived=derived, optimise=search)
    assert found["As"].values.tolist() == [1800, 1800]
    assert found["ratio"].values[1] < 0  # what is stored keeps its sign
    listed = computed(inputs=inputs, derived=derived, require=[requirement])
    assert ((listed["code_limit"] == 0) == (listed["As"] >= 1800)).sel(As=slice(2500)).all()


def test_a_search_that_no_longer_picks_a_failing_design_says_so():
    inputs = BEAM | {"Mu": 300, "As": STEEL | {"solve": "M", "target": "Mu"}}
    with pytest.warns(sweep.SweepWarning, match="design strength is below Mu"):
        assert computed(inputs=inputs)["As"].item() == approx(AS_FOR_300)


@pytest.mark.parametrize(
    "own, is_fed",
    [
        ({"Mu": "300 kN*m"}, True),
        ({"Mu": "221.27 kip*ft"}, True),
        ({"P": "100 kN", "L": "3 m", "Mu": {"expr": "P * L", "unit": "kN*m"}}, True),
        ({"w": "24 kN/m", "L": "10 m", "Mu": {"expr": "w * L**2 / 8"}}, True),
        ({"Mu": "300 mm"}, False),
        ({"Mu": 3e8}, False),
        ({"Mu": 0.3}, False),
    ],
)
@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
def test_a_users_own_moment_feeds_the_check_if_it_is_one(own, is_fed):
    config = dict(inputs=BEAM | own | {"As": AS_FOR_300}, derived={"twice": "2 * Mu"})
    found = computed(**config, outputs=["utilisation"])
    assert found["utilisation"].item() == approx(1 if is_fed else math.nan, rel=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    "requirement",
    [
        "v <= quantity('2 MPa')",
        "v <= 2",
        "v <= fc / 15",
        "v * 1000 <= 2",
        "1000 * v <= quantity('2 MPa')",
        "Vu / (b * d) <= quantity('290.1 psi')",
        "Vu <= quantity('2 MPa') * b * d",
        "v <= 2.001 * sqrt(fc / 30)",
    ],
)
def test_a_stress_is_compared_in_one_unit(requirement):
    inputs = WEB | dict(Asw=226, s=100, fyw=420, Vu=300, d={"start": 200, "stop": 900, "step": 50})
    search = {"over": "d", "minimise": "d", "require": [requirement]}
    assert computed("aci318_shear", inputs=inputs, derived=STRESS, optimise=search)["d"] == 500


@pytest.mark.parametrize("target", ["v_max", 2, "2 MPa", "quantity('2 MPa')", "v_max * fc / fc"])
def test_a_target_is_met_in_one_unit(target):
    depth = {"solve": "v", "target": target, "meet": "at_most", "low": 200, "high": 900}
    inputs = WEB | {"Vu": 300, "d": depth} | ({"v_max": "2 MPa"} if "v_max" in str(target) else {})
    assert computed("aci318_shear", inputs=inputs, derived=STRESS)["d"].item() == approx(500)


def test_random_comparisons_agree_with_pint(rng):
    import pint

    registry = pint.UnitRegistry()
    given = {"P": "120 kN", "L": "2.5 m", "w": "40 kN/m", "q": "3 MPa", "W": "0.05 m**3"}
    known = {name: registry.Quantity(text) for name, text in given.items()}
    moments = ["P * L", "w * L**2", "q * W", "P * P / w", "q * L * L * L / 64"]
    for _ in range(6):
        first, second = (f"{rng.uniform(0.3, 3):.2f} * {rng.choice(moments)}" for _ in range(2))
        text = f"{first} + M <= {second} + M"
        inputs = dict(BEAM, As=1500, **{k: v for k, v in given.items() if k in text})
        found = sweep.evaluate("aci318_flexure", **inputs, require=text)
        assert (found["code_limit"] == 0) == eval(f"{first} <= {second}", {}, known), text


def test_unlike_kinds_are_refused():
    inputs = BEAM | {"As": [1000, 1500], "P": "200 kN"}
    for keys in (
        {"require": "M >= P"},
        {"optimise": {"over": "As", "minimise": "As", "require": "M >= P"}},
    ):
        with pytest.raises(sweep.InputError, match="M is in kN·m, and P in kN"):
            computed(inputs=inputs, **keys)
    config = {"model": "aci318_flexure", "inputs": inputs | {"fc": RANDOM_FC}}
    with pytest.raises(sweep.InputError, match="M is in kN·m, and P in kN"):
        sweep.reliability(config, "M", "P")
    with pytest.warns(sweep.SweepWarning, match="cannot be compared"):
        computed(inputs=inputs, derived={"holds": "M >= P"})


def test_a_demand_is_compared_in_one_unit():
    demand = {"dist": "normal", "mean": "0.5 MPa", "cov": 0.2}
    inputs = WEB | {"d": 500, "fc": 38, "vE": demand}
    config = {
        "model": "aci318_shear",
        "inputs": inputs,
        "derived": {"v": {"expr": "V / (b * d)", "unit": "MPa"}},
    }
    v = 0.66 * math.sqrt(2 / 3) * 0.01 ** (1 / 3) * math.sqrt(38)
    found = sweep.reliability(config, "v", "vE", method="form")
    assert found["pf"].item() == approx(ndtr((0.5 - v) / 0.1), rel=1e-4)


@pytest.mark.parametrize("method", ["sampling", "form"])
def test_a_utilisation_fails_above_its_demand(method):
    inputs = BEAM | {"As": AS_FOR_300, "Mu": {"dist": "normal", "mean": 240, "std": 30}}
    config = {"model": "aci318_flexure", "inputs": inputs}
    found = sweep.reliability(config, "utilisation", 1, method=method)
    assert found["beta"].item() == approx(2, abs=0.01) and "above" in found["pf"].attrs["long_name"]


def test_a_member_is_not_sized_for_each_sample():
    inputs = BEAM | {"fc": RANDOM_FC, "As": STEEL | {"target": 250}}
    with pytest.raises(sweep.InputError, match="each sample would get"):
        sweep.reliability({"model": "aci318_flexure", "inputs": inputs}, "M", 180)


def test_a_variable_that_the_code_caps_is_reported():
    steel = {"dist": "lognormal", "mean": "69 ksi", "cov": 0.05}
    inputs = WEB | dict(d=500, Asw=142, s=200, fyw=steel, code_units="US")
    with pytest.warns(sweep.SweepWarning, match="cap of 413.7 MPa.*give fyw_max"):
        sweep.dataset({"model": "aci318_shear", "inputs": inputs})


def test_an_expression_that_is_not_in_its_unit_is_warned_of():
    inputs = BEAM | dict(As=1500, L="5 m", w="20 kN/m", qk={"values": [5, 10], "unit": "kN/m2"})
    derived = {
        "w_d": {"expr": "7.5 + 1.5 * qk", "unit": "kN/m2"},
        "MEd": {"expr": "w * L**2 / 8", "unit": "kN*m"},
        "right": {"expr": "w * L**2 / 8e6", "unit": "kN*m"},
    }
    with pytest.warns(sweep.SweepWarning) as caught:
        found = computed(inputs=inputs, derived=derived)
    (note,) = caught
    assert re.findall(r"(\w+) is probably wrong", str(note.message)) == ["w_d", "MEd"]
    assert found["MEd"].values[0] == 62.5e6  # as released


def test_nothing_passes_on_a_load_in_another_unit():
    inputs = WEB | dict(d=500, Asw=157, s=200, fyw=420, M0="900 kN*m", Vu={"expr": "M0 / (4 * d)"})
    with pytest.warns(sweep.SweepWarning, match="Vu is probably wrong"):
        found = computed("aci318_shear", inputs=inputs)
    assert "Vu is probably in another unit" in found.attrs["scopes"]


COLUMN = dict(b=400, h=400, n_b=3, n_h=3, bar_area="Ø20", cover_to_centre=50, fc=30, fy=500)
CASES = [{"label": "LC1", "N": 6000, "Mx": 20}, {"label": "LC2", "N": 1000, "Mx": 100}]


def test_the_worst_case_is_not_left_out_unseen(tmp_path):
    search = {"over": "case", "maximise": "utilisation"}
    config = {"model": "ec2_column_check", "inputs": COLUMN | {"case": {"rows": CASES}}}
    result = command(
        "run", saved(config | {"optimise": search}, tmp_path), "-o", tmp_path / "out", "--check"
    )
    assert "maximises utilisation" in result.stderr and "left out 1:" in result.stdout
    assert result.exit_code == 1 and "PASS" not in result.stdout
    worst = sweep.run(
        config | {"optimise": search | {"permitted": False}}, tmp_path, overwrite=True
    )
    assert worst["case"] == "LC1" and float(worst["utilisation"]) == approx(1.605, abs=5e-4)
    config["inputs"]["case"] = {"rows": [CASES[0] | {"N": math.nan}, CASES[1]]}
    worst = sweep.run(
        config | {"optimise": search | {"permitted": False}}, tmp_path, overwrite=True
    )
    assert worst["status"] == 3


def test_every_count_is_tried():
    inputs = dict(
        b=375, h=335, n_h=3, cover_to_centre=50, bar_area=491, fc=47, fy=500, N=4850, Mx=37
    )
    scan = sweep.evaluate("ec2_column_check", **inputs | {"N": 4400}, n_b=range(2, 31))
    least = scan["n_b"][(scan["code_limit"] == 0)].min().item()
    count = dict(solve="utilisation", target=1, meet="at_most", low=2, high="most", permitted=True)
    found = computed("ec2_column_check", inputs=inputs | {"N": 4400, "most": [8, 30], "n_b": count})
    assert found["n_b"].values.tolist() == [least] * 2


def test_a_part_that_takes_no_axial_force_says_so_everywhere(tmp_path):
    inputs = BEAM | dict(h=550, As=1500, Asw=157, s=200, fyw=420, N=[0, -400])
    config = {"models": {"flexure": "aci318_flexure", "shear": "aci318_shear"}, "inputs": inputs}
    result = command(
        "run", saved(config | {"export": [{"file": "all.csv"}]}, tmp_path), "-o", tmp_path
    )
    assert "flexure takes no N" in result.stderr
    assert pd.read_csv(tmp_path / "all.csv")["verdict"].str.contains("flexure takes no N").all()
    assert "flexure takes no N" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("least_depth, is_overrated", [(200, True), (400, False)])
def test_a_search_warns_only_of_its_winners(tmp_path, least_depth, is_overrated, recwarn):
    inputs = dict(b=300, fc=90, fy=420, d=[200, 400], As=2000)
    search = {"over": "d", "minimise": "d", "require": f"d >= {least_depth}", "permitted": False}
    found = sweep.run({"model": "aci318_flexure", "inputs": inputs, "optimise": search}, tmp_path)
    assert any("overrates" in str(note.message) for note in recwarn) == is_overrated
    assert ("overrates" in found.attrs.get("notes", "")) == is_overrated


def test_spellings_of_a_unit_agree():
    for spelling in ("kN/m³", "kN/m3", "kN/m^3"):
        found = computed(
            inputs=BEAM | {"As": 1500, "gamma": f"25 {spelling}"}, derived={"same": "gamma"}
        )
        assert found["same"].item() == 25
        assert json.loads(found.attrs["inputs"])["gamma"]["units"] == "kN/m³"
    assert units.displayed("kg/m", "US") == (approx(0.3048 / 0.45359237), "lb/ft")


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
def test_values_from_other_libraries_mean_what_they_say():
    import pint

    found = sweep.evaluate("aci318_flexure", **BEAM | {"fc": 30 * pint.UnitRegistry().mPa}, As=1500)
    assert json.loads(found.attrs["inputs"])["fc"]["value"] == approx(3e-8)
    As, Mu = pd.Series({"B1": 600, "B2": 2000}), pd.Series({"B2": 300, "B1": 100})
    assert sweep.evaluate("aci318_flexure", **BEAM, As=As, Mu=Mu)["Mu"].values.tolist() == [
        100,
        300,
    ]
    rows = computed(inputs=BEAM | {"beam": {"rows": {"As": As, "Mu": Mu}}})
    assert (rows["code_limit"] == 0).all()
    with pytest.raises(sweep.InputError, match="other labels"):
        sweep.evaluate("aci318_flexure", **BEAM, As=As, Mu=Mu.rename({"B2": "B3"}))
