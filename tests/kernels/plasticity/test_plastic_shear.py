"""The closed forms against brute force on the work equation, and against a linear programme."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from tests.helpers import command, each, point, saved, uniform
from tests.references import plasticity as slow

BEAM = dict(b=250, h=700, d=630, a=800, As=2500, fy=500, fc=35)


def beams(rng, count):
    """With stirrups from none to more than can yield, and axial force of either sign."""
    found = uniform(rng, count, b=(100, 500), h=(300, 1500), fc=(15, 110), nu=(0.2, 1))
    b, h, fc = found["b"], found["h"], found["fc"]

    def mostly(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count)) * (rng.random(count) < 0.7)

    found |= dict(d=h * rng.uniform(0.6, 0.95, count), a=h * rng.uniform(0.1, 2.2, count))
    found |= dict(w_load=h * mostly(0.05, 0.6), w_support=h * mostly(0.05, 0.4))
    found |= dict(As=b * h * rng.uniform(0.003, 0.05, count), As_web=b * h * mostly(0.001, 0.02))
    found |= dict(Asw=b * 150 * mostly(0.0005, 0.05), s=150, fy=500, fyw=400, fy_web=300)
    pushed, pulled = 0.9 * found["nu"] * fc * b * h, -0.9 * 500 * found["As"]
    return found | {"N": rng.choice([0, 1], count) * rng.uniform(pulled, pushed) / 1000}


@pytest.mark.parametrize("count", [80, pytest.param(2000, marks=pytest.mark.exhaustive)])
def test_the_slip_line_is_that_of_least_work(rng, count):
    inputs = beams(rng, count)
    found = sweep.evaluate("plastic_shear", **inputs)
    assert_allclose(found["V_mechanism"], each(slow.least_slip_work, **inputs), rtol=1e-7)
    again = each(slow.slip_work, x=found["run"].values, u=found["u"].values, **inputs)
    assert_allclose(found["V_mechanism"], again, rtol=1e-10)
    clear_span = np.maximum(inputs["a"] - (inputs["w_load"] + inputs["w_support"]) / 2, 0)
    assert (found["run"] <= clear_span).all() and (found["run"] < clear_span).sum() > count / 10


def test_the_lesser_of_shear_and_flexure_governs(rng):
    inputs = beams(rng, 40)
    found = sweep.evaluate("plastic_shear", **inputs)
    V_flexure = 1000 * each(slow.plastic_moment, **inputs) / inputs["a"]
    assert_allclose(found["V_flexure"], V_flexure, rtol=1e-5)
    assert_allclose(found["V"], np.minimum(V_flexure, found["V_mechanism"]), rtol=1e-5)
    assert ((found["mode"] == 2) == (V_flexure < found["V_mechanism"])).all()
    assert set(found["mode"].values) == {1, 2}


@pytest.mark.parametrize("N", [-1251, 0.5 * 35 * 250 * 0.7 + 1251])
def test_an_axial_force_that_the_section_cannot_carry_has_no_solution(N):
    assert point("plastic_shear", **BEAM, nu=0.5, N=N)["status"] == 3


def test_the_calibrated_strength_rises_with_the_materials_and_falls_with_the_span(rng):
    inputs = uniform(rng, 200, fc=(15, 90), a=(300, 1400), As=(800, 6000), Asw=(0, 300))
    inputs = BEAM | {"s": 200, "fyw": 500, "w_load": 150} | inputs
    V = sweep.evaluate("plastic_shear", **inputs)["V"]
    for name, factor in dict(fc=1.1, As=1.1, a=0.9, w_load=1.5, Asw=1.3).items():
        stronger = sweep.evaluate("plastic_shear", **inputs | {name: inputs[name] * factor})["V"]
        assert (stronger >= V * (0.99 if name == "Asw" else 1)).all(), name


@pytest.mark.parametrize(
    "change",
    [
        dict(a=1600),
        dict(fc=125),
        dict(N=10),
        dict(As=300),
        dict(a=1600, nu=0.5),
        dict(w_load=20),
        dict(a=300, w_load=900),
        dict(fc=95, effectiveness="ec2"),
    ],
)
def test_a_beam_unlike_the_tests_is_flagged(change):
    assert point("plastic_shear", **BEAM)["status"] == 0
    assert point("plastic_shear", **BEAM | change)["status"] == 1


def test_eurocodes_effectiveness():
    assert point("plastic_shear", **BEAM, effectiveness="ec2")["nu_used"] == approx(0.516)


def test_a_mean_that_meets_a_requirement_is_no_pass():
    words = [f"{name}={value}" for name, value in BEAM.items()]
    result = command("eval", "plastic_shear", *words, "--require", "V >= '100 kN'", "--check")
    assert result.exit_code == 1 and "a mean, not a design value" in result.stdout.splitlines()[0]


@pytest.mark.parametrize(
    "changes",
    [
        {"inputs": BEAM | {"As": {"solve": "V", "target": 500, "low": 500, "high": 5000}}},
        {"inputs": BEAM | {"As": [1000, 2500]}, "require": ["V >= '500 kN'"]},
        {
            "inputs": BEAM | {"As": [1000, 2500]},
            "optimise": {"minimise": "As", "over": ["As"], "require": ["V >= '500 kN'"]},
        },
    ],
)
def test_a_study_that_sizes_or_checks_by_a_mean_is_warned(changes):
    with pytest.warns(sweep.SweepWarning, match="V of plastic_shear is a mean"):
        sweep.dataset({"version": 2, "model": "plastic_shear"} | changes)


def test_a_chart_says_that_a_mean_stands_beside_a_design_strength():
    inputs = BEAM | {"a": [600, 900, 1200]}
    config = {"model": ["plastic_shear", "ec2_shear"], "outputs": ["V"], "inputs": inputs}
    figure = sweep.chart(config, kind="compare", x="a", y="V")
    texts = " ".join(" ".join(text.get_text() for text in figure.texts).split())
    assert "A mean strength (plastic_shear) stands beside a design strength (ec2_shear)" in texts


JOINED = {"version": 2, "models": {"f": "ec2_flexure", "p": "plastic_shear"}}
JOINED["inputs"] = BEAM | {"Vu": "300 kN", "Mu": {"expr": "Vu * a"}}


@pytest.mark.parametrize(
    "require, words", [([], "Vu not checked"), (["p_V >= Vu"], "is a mean, not a design value")]
)
def test_a_code_model_beside_it_lends_it_no_pass(require, words, tmp_path):
    config = saved(JOINED | {"require": require}, tmp_path)
    result = command("run", config, "--out", tmp_path / "out", "--check")
    assert words in " ".join(result.stdout.split()) and result.exit_code == len(require)


def test_an_upper_bound_that_meets_a_requirement_is_no_pass():
    words = ["b=150", "h=200", "fc=50", "ft=4", "length=100", "--require", "V>=100", "--check"]
    result = command("eval", "shear_key", *words)
    assert result.exit_code == 1 and "an upper bound, not a design value" in result.stdout


def test_reliability_says_that_the_scatter_of_the_tests_is_left_out():
    inputs = BEAM | {"fc": {"dist": "lognormal", "mean": 35, "cov": 0.12}}
    config = {"model": "plastic_shear", "inputs": inputs, "sampling": {"n": 64}}
    with pytest.warns(sweep.SweepWarning, match="own error against tests is left out"):
        sweep.reliability(config, "V", 500)


@pytest.mark.parametrize("pull", ["HEd", "Nuc"])
def test_the_pull_on_a_corbel_does_not_go_unread(pull, tmp_path):
    (tmp_path / "t.csv").write_text(f"Vu,{pull}\n400,200\n")
    words = [f"{name}={value}" for name, value in BEAM.items()]
    result = command(
        "eval", "plastic_shear", *words, "--table", tmp_path / "t.csv", "--require", "V>=Vu"
    )
    assert f"N=-{pull}" in result.stderr and f"{pull} was not read" in result.stdout
