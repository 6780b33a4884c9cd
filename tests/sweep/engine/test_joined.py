import json

import numpy as np
import pytest

import sweep
from sweep.results import flags
from tests.helpers import point

SHARED = dict(b=300, d=500, fc=30, fy=420, fyw=420, Asw=100)
PARTS = {"flexure": "aci318_flexure", "shear": {"name": "aci318_shear", "edition": 2019}}


def joined(models=PARTS, **inputs):
    return {"models": models, "inputs": SHARED | {"As": 1500, "s": 200} | inputs}


def test_each_part_gives_what_it_gives_alone_and_the_worst_is_named():
    As, s = np.array([100.0, 1500, 9000]), np.array([-1.0, 200, 400])
    config = joined(As=As, s=s, member=["beam", "slab"])
    config["derived"] = {
        "mode": {
            "expr": "where(flexure_M < shear_V * quantity('1 m'), 1, 2)",
            "flags": ["in bending", "shear"],
        }
    }
    found = sweep.dataset(config).sel(member="beam").compute()
    flexure = sweep.evaluate("aci318_flexure", b=300, d=500, fc=30, fy=420, As=As)
    rest = {k: value for k, value in SHARED.items() if k != "fy"}
    shear = sweep.evaluate("aci318_shear", **rest, As=As[:, None], s=s)
    np.testing.assert_array_equal(found["flexure_M"][:, 1], flexure["M"])
    np.testing.assert_array_equal(found["shear_V"], shear["V"])
    np.testing.assert_array_equal(found["status"], np.maximum(shear["status"], flexure["status"]))
    words = flags.descriptions(found["code_limit"].attrs)
    assert words[found["code_limit"].sel(As=9000, s=200).item()].startswith("flexure: tension")
    assert words[found["code_limit"].sel(As=1500, s=400).item()].startswith("shear: ")
    assert found["mode"].attrs["flag_meanings"] == "in_bending shear"
    figure = sweep.chart(found.isel(s=[1, 2]), "regime", x="As", y="s")
    assert "ode" in figure.texts[0].get_text()


@sweep.model(inputs={"M": sweep.Input("kN·m", above=0), "a": "mm"}, outputs={"P": "kN"})
def load(M, a):
    return 1000 * M / a


def test_a_part_takes_anothers_output_and_a_failure_names_its_origin(tmp_path):
    models = {"test": {"name": load, "M": "twice / 2", "a": "2 m"}, "beam": "ec2_flexure"}
    inputs = dict(b=300, d=450, h=500, As=1500, fc=30, fy=500)
    config = {
        "models": models,
        "inputs": inputs | {"N": [0, 1e5]},
        "derived": {"twice": "2 * beam_M"},
    }
    found = sweep.run(config, tmp_path).compute()
    assert found["test_P"][0] == point("ec2_flexure", **inputs)["M"] / 2
    assert next(iter(json.loads(found.attrs["counts"]))).startswith("no_solution: beam: ")


def test_solve_and_the_sampled_studies():
    s = {"solve": "shear_phi_V", "target": 100, "low": 50, "high": 600}
    found = sweep.dataset(joined(s=s | {"find": "greatest", "permitted": True})).compute()
    assert found["s"] == 250  # d/2
    config = joined(
        fy={"dist": "normal", "mean": 420, "cov": 0.05},
        s={"dist": "uniform", "low": 100, "high": 200},
    )
    config |= {"outputs": ["flexure_M", "shear_V"], "sampling": {"n": 1024}}
    np.testing.assert_allclose(
        sweep.sensitivity(config)["ST"].sel(input=["fy", "s"]), np.eye(2), atol=0.01
    )
    median = point("aci318_flexure", b=300, d=500, fc=30, fy=420, As=1500)["M"]
    assert sweep.reliability(config, "flexure_M", median)["pf"] == pytest.approx(0.5, abs=0.002)


@pytest.mark.parametrize(
    ("config", "words"),
    [
        (joined() | {"model": "ec2_shear"}, "either model"),
        (joined(fyy=1), "no model takes this input"),
        (joined(fy=None), "models.flexure: missing input"),
        (joined(s=-5), "shear: s must be at least 0"),
        (
            joined(
                {"x": {"name": load, "M": "y_P", "a": 1}, "y": {"name": load, "M": "x_P", "a": 1}}
                | PARTS
            ),
            "circular",
        ),
        (
            joined(PARTS | {"x": {"name": load, "M": "flexure_Q", "a": 1}}),
            "models.x.M: unknown name",
        ),
        (
            joined({"a": "aci318_flexure", "b": "ec2_shear", "c": "ec2_flexure"}, member="column"),
            "member",
        ),
    ],
)
def test_mistakes(config, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.dataset(config)


aci = sweep.model_function("aci318_flexure", fy="Grade 420")


def capacity(As, fc):
    beam = aci(b=300, d=450, As=As, fc=fc)
    return beam.M / 2, beam.code_limit


@pytest.mark.parametrize("compiled", [True, False])
def test_a_users_function_calls_a_shipped_model_and_keeps_its_range(compiled):
    declared = dict(inputs={"As": "mm²", "fc": "MPa"}, outputs={"P": "kN", "broken": "1"})
    own = sweep.model(**declared, limits={"broken == 0": "ACI's"}, compiled=compiled)(capacity)
    inputs = dict(As=np.array([1500, 1500, -1, 100]), fc=np.array([30, 15, 30, 30]))
    found = sweep.evaluate(own, **inputs)
    alone = sweep.evaluate("aci318_flexure", b=300, d=450, fy=420, **inputs)
    np.testing.assert_array_equal(found["P"], alone["M"] / 2)
    assert found["status"].values.tolist()[:3] == [0, 1, 3]
    assert found["code_limit"].values.tolist()[::3] == [0, 1]
    if not compiled:
        with pytest.warns(sweep.SweepWarning, match="declares no limit"):
            sweep.evaluate(sweep.model(**declared, compiled=False)(capacity), As=900, fc=30)
