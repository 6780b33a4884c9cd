"""National annexes: the shipped ones, and a user's own."""

import json

import numpy as np
import pytest

import sweep
from sweep.execution.recorded_points import runs_no_code
from tests.helpers import command, point, saved

pytestmark = pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
BEAM = dict(b=300, d=500, As=1500, fc=30, fy=500)
WEB = dict(b=300, d=500, As=1500, fc=30)


def strength(fcd, fyd):
    return 1500 * fyd * (500 - 99 / 238 * 1500 * fyd / (17 / 21 * fcd * 300)) / 1e6


def test_each_annex_in_flexure_and_the_users_value_wins():
    found = sweep.evaluate("ec2_flexure", **BEAM, annex=["recommended", "UK", "Denmark"])
    expected = [strength(20, 500 / 1.15), strength(17, 500 / 1.15), strength(30 / 1.45, 500 / 1.2)]
    np.testing.assert_allclose(found["M"], expected)
    assert (
        "UK set alpha_cc = 0.85" in found.attrs["notes"] and "not complete" in found.attrs["notes"]
    )
    own = sweep.evaluate("ec2_flexure", **BEAM, annex="UK", alpha_cc=1)
    assert own["M"] == pytest.approx(expected[0]) and "alpha_cc" not in own.attrs["notes"]


@pytest.mark.parametrize("delta, K", [(1, 0.205), (0.9, 0.180), (0.8, 0.151)])
def test_the_concrete_centres_limits_of_redistribution(delta, K):
    x = point("ec2_flexure", **BEAM, annex="UK", delta=delta)["c_max"] / 500
    assert 0.85 / 1.5 * 0.8 * x * (1 - 0.4 * x) == pytest.approx(K, abs=0.002)


def test_shear():
    k = 1 + 0.4**0.5
    assert point("ec2_shear", **WEB, annex="Germany")["V"] == pytest.approx(15 * k * 30 ** (1 / 3))
    assert point("ec2_shear", **WEB | dict(fc=80), annex="UK")["V"] == pytest.approx(
        18 * k * 50 ** (1 / 3)
    )
    deep = point("ec2_shear", **WEB | dict(d=800, As=300), annex="Germany")
    assert deep["V"] == pytest.approx(0.025 * 1.5**1.5 * 30**0.5 * 240)
    truss = point("ec2_shear", **WEB, Asw=157, s=150, fyw=500, annex="Germany")
    friction = 0.24 * 30 ** (1 / 3) * 300 * 0.45
    assert truss["cot_theta"] == pytest.approx(1.2 / (1 - friction / truss["V"]))


def test_members():
    slab = dict(d=200, rho=0.01, fc=30, c1=400, c2=400, Asw=5000, s=100, fyw=500, reach=2000)
    found = sweep.evaluate("ec2_punching", **slab, annex=["UK", "Germany"])
    np.testing.assert_allclose(
        found["V_design"], found["v_c"] * found["u1"] * 0.2 * [2 / 1.15, 1.4 / 1.1]
    )
    light = dict(b=1000, h=200, d=170, As=300, fc=30, span=3000, w=5, w_max=6, creep=2, eps_cs=0)
    found = sweep.evaluate("ec2_deflection", **light, annex="UK", support=["simple", "cantilever"])
    np.testing.assert_allclose(found["span_depth_limit"], [40, 16])
    column = dict(b=400, h=400, n_b=2, n_h=2, cover_to_centre=50, bar_area=491, fc=30, fy=500)
    found = sweep.evaluate(
        "ec2_slender_column", **column, length=4000, creep=1, N=[680, 2000], annex="Germany"
    )
    np.testing.assert_allclose(found["slenderness_limit"], [32, 25])
    cracked = dict(
        b=300, h=500, d=450, As=1500, fc=30, Ms=150, bar_diameter=20, clear_cover=35, bar_spacing=70
    )
    found = point("ec2_crack_width", **cracked, annex="Germany")
    assert found["sr"] == pytest.approx(20 / 3.6 * 300 * min(125, (500 - found["c"]) / 3) / 1500)


def test_a_study_records_the_defaults_that_its_annex_set():
    found = sweep.dataset({"model": "ec2_flexure", "inputs": BEAM | {"annex": "UK"}})
    assert json.loads(found.attrs["models"])[0]["inputs"]["alpha_cc"]["value"] == 0.85
    assert "UK set alpha_cc" in found.attrs["notes"]


def test_a_users_own_annex(tmp_path):
    (file := tmp_path / "office.toml").write_text('annex = "UK"\ngamma_s = 1.25\nk_max = 1.8\n')
    expected = pytest.approx(strength(17, 400))
    found = sweep.evaluate("ec2_flexure", **BEAM, annex=str(file))
    assert (
        found["M"] == expected
        and "office.toml set annex = UK, gamma_s = 1.25." in found.attrs["notes"]
    )
    config = saved({"model": "ec2_flexure", "inputs": BEAM | {"annex": "office.toml"}}, tmp_path)
    assert sweep.dataset(config)["M"].values == expected
    (table := tmp_path / "beams.csv").write_text("b,d,As,fc,fy,gamma_s\n300,500,1500,30,500,1\n")
    result = command("eval", "ec2_flexure", "--table", table, f"annex={file}", "--json")
    assert json.loads(result.stdout)[0]["M"] == pytest.approx(strength(17, 500))
    file.write_text("gama_c = 1.4\n")
    with pytest.raises(sweep.InputError, match="Did you mean 'gamma_c'"):
        sweep.evaluate("ec2_flexure", **BEAM, annex=str(file))


def test_a_configs_own_variable_keeps_its_name():
    inputs = WEB | {"nu_struts": 0.2, "annex": 2}
    found = sweep.dataset(
        {"model": "ec2_shear", "inputs": inputs, "derived": {"y": "nu_struts * annex"}}
    )
    assert found["y"].values == 0.4 and found["V_max"].values == pytest.approx(0.528 * 20 * 135 / 2)


def test_a_recorded_config_reads_no_annex_file():
    assert not runs_no_code({"model": "ec2_flexure", "inputs": BEAM | {"annex": "office.toml"}})
