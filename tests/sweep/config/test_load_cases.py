"""No load of a study is lost between its inputs and its verdict."""

import json
import warnings

import pytest

import sweep
from tests.helpers import command

BEAM = dict(b=300, d=500, fc=30, fy=420)
COLUMN = dict(b=500, h=500, n_b=2, n_h=2, cover_to_centre=50, bar_area="Ø16", fc=50, fy=500)
WORST = dict(over=["case"], maximise="utilisation", permitted=False)


def computed(config):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return sweep.dataset(config).compute()


def scope(results):
    (found,) = json.loads(results.attrs["scopes"]).values()
    return found


def test_the_worst_case_carries_a_limit_that_another_case_breaks():
    """Under 5000 kN, 9.5.2(2) asks for 0.1·N/fyd = 1150 mm², and there are 804."""
    cases = [dict(label="gravity", N=5000, Mx=20, My=0), dict(label="wind", N=300, Mx=130, My=0)]
    inputs = COLUMN | {"case": {"rows": cases}}
    found = computed({"model": "ec2_column_check", "inputs": inputs, "optimise": WORST})
    assert found["N"] == 300 and found["utilisation"] < 1
    assert "minimum" in found.code_limit.flag_meanings.split()[int(found.code_limit)]


def test_the_worst_case_is_outside_the_range_where_another_case_is():
    cases = [dict(label="light", Mu=20, Es=260_000), dict(label="heavy", Mu=200, Es=200_000)]
    inputs = BEAM | {"As": 1500, "case": {"rows": cases}}
    found = computed({"model": "aci318_flexure", "inputs": inputs, "optimise": WORST})
    assert found["Mu"] == 200 and found["status"] == 1


def test_a_search_may_not_choose_its_own_load():
    inputs = BEAM | {"As": [600, 2600], "Mu": [100, 400]}
    config = {"model": "aci318_flexure", "inputs": inputs}
    chosen = computed(config | {"optimise": dict(over=["As", "Mu"], minimise="As")})
    assert scope(chosen)["gaps"] == ["the search chose its own load"]
    greatest = computed(config | {"optimise": dict(over=["As", "Mu"], maximise="Mu")})
    assert greatest["Mu"] == 400 and not scope(greatest)["gaps"]


def test_a_strength_less_two_hogging_moments():
    """400 kN·m needs As = 2457 mm²."""
    inputs = BEAM | {"As": [500, 2400, 2500], "MD": "-200 kN*m", "ML": "-100 kN*m"}
    search = dict(over=["As"], require=["margin >= 0"], minimise="As")
    derived = {"margin": "phi_M - 1.2 * MD - 1.6 * ML"}
    config = {"model": "aci318_flexure", "inputs": inputs, "derived": derived, "optimise": search}
    assert computed(config)["As"] == 2500


def test_loads_that_feed_no_model_stand_beside_the_verdict(tmp_path):
    (tmp_path / "cases.csv").write_text("label,Mu,P,Vu\nB1,130,-600,80\n")
    inputs = BEAM | {"As": 1500, "case": {"rows": str(tmp_path / "cases.csv")}}
    found = scope(computed({"model": "aci318_flexure", "inputs": inputs}))
    assert found["gaps"] == ["the axial force P was not read"]
    assert found["assumed"] == ["Vu not checked"]
    inputs = COLUMN | {"N": 500, "Mx": 20, "My": 0, "Mu": "900 kN*m"}
    config = {"model": "ec2_column_check", "inputs": inputs, "derived": {"e": "Mu / N"}}
    assert "Mu not checked" in scope(computed(config))["assumed"]


def test_a_bare_axial_force_that_the_model_ignores():
    inputs = BEAM | {"As": 1500, "Mu": 100, "N": -900}
    config = {"model": "aci318_flexure", "inputs": inputs, "derived": {"n": "N / b"}}
    assert scope(computed(config))["gaps"] == ["aci318_flexure takes no N"]


def test_a_load_that_lacks_a_factor():
    inputs = BEAM | {"As": 1500, "q": "12 kPa", "L": 8, "Mu": {"expr": "q * 5 * L**2 / 8"}}
    assert "next to no load" in computed({"model": "aci318_flexure", "inputs": inputs}).notes


@pytest.mark.parametrize(
    "words, told",
    [
        ("aci318_flexure b=12in d=20in As=4#6 fc=4ksi fy=60ksi Mu=180", "Mu has no unit"),
        ("aci318_flexure b=300 d=500 As=3000 fc=30 fy=420 Mu=300 dt=5000", "NOT VERIFIED"),
        ("ec2_shear b=900 d=500 fc=30 Asw=2d12 legs=4 s=200 fyw=500 Vu=400", "has only 2"),
        (
            "ec2_shear b=300 d=500 h=550 As=4d20 fc=30 Asw=2d8 s=200 fyw=500 Vu=240 N=-3000",
            "more than the bars can carry",
        ),
        (
            "ec2_crack_width b=300 d=500 h=550 As=4d25 fc=30 Ms=250 bar_diameter=16 "
            "clear_cover=37 bar_spacing=60",
            "no bar so thin",
        ),
    ],
)
def test_inputs_that_disagree(words, told):
    result = command("eval", *words.split())
    assert told in result.stdout + result.stderr


def test_a_crack_width_is_not_taken_to_fail_below_its_demand_in_silence():
    inputs = dict(b=300, d=500, h=550, As=1257, fc=30, bar_diameter=20, clear_cover=40)
    inputs |= {"bar_spacing": 70, "Ms": dict(dist="normal", mean=200, std=15)}
    with pytest.warns(UserWarning, match="limits wk from above"):
        sweep.reliability({"model": "ec2_crack_width", "inputs": inputs}, "wk", 0.3)
