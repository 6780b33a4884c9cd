"""Results that were once wrong, or went unflagged, with others of their kind."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from kernels.catalogue import builtin_models
from tests.helpers import each, point, sections, with_flanges
from tests.references import sections as slow

PSI = 0.006894757293168


def test_dbn_takes_the_prism_strength():
    found = point("dbn_shear", b=300, d=500, fc=30, Asw=452, s=75, fyw=500)
    assert found["V"] == approx(0.6 * (1 - 25.5 / 250) * 25.5 / 1.3 * 300 * 0.45 / 2)


@pytest.mark.parametrize("P", [0, 50e3, -20e3])
@pytest.mark.parametrize("light", [1, 0.75])
def test_aci_shear_in_inches_and_pounds(P, light):
    root, stress, rho = light * math.sqrt(5000), P / (12 * 24), 3 / (12 * 21)
    ratio = 40e3 * 21 / (1.8e6 - P * (4 * 24 - 21) / 8)
    detailed = min(1.9 * root + 2500 * rho * ratio, 3.5 * root * math.sqrt(1 + stress / 500))
    simple = 2 * (1 + stress / (2000 if P > 0 else 500)) * root
    in_2019 = 8 * math.sqrt(2 / 3.1) * rho ** (1 / 3) * root + stress / 6
    found = sweep.evaluate(
        "aci318_shear",
        **dict(b="12 in", h="24 in", d="21 in", As="3 in2", fc="5000 psi", N=f"{P} lbf"),
        **dict(Vu="40 kip", Mu="150 kip*ft", lambda_c=light, code_units="US"),
        edition=[[1983], [2014], [2019]],
        Vc_formula=["detailed", "simplified"],
    )
    expected = [[detailed if P >= 0 else simple, simple]] * 2 + [[in_2019, in_2019]]
    assert_allclose(found["Vc"], np.array(expected) * 12 * 21 * 4.4482216152605e-3, rtol=1e-10)


def test_aci_beta1_in_psi():
    fc = np.array([3000, 4000, 6500, 8000, 9000]) * PSI
    found = sweep.evaluate("aci318_flexure", b=300, d=500, As=900, fy=420, fc=fc, code_units="US")
    assert_allclose(900 * 420 / (0.85 * fc * 300 * found["c"]), [0.85, 0.85, 0.725, 0.65, 0.65])


def test_only_prestress_strengthens_the_struts():
    beam = dict(b=400, h=400, d=350, fc=30, N=1000, s=75, fyw=500)
    found = sweep.evaluate(
        "ec2_shear", **beam, Asw=452, axial_force=["unstated", "load", "prestress"]
    )
    assert_allclose(found["V"], np.array([1.25, 1, 1.25]) * 0.528 * 20 * 400 * 0.315 / 2, rtol=0.01)
    assert (found["code_limit"] != 0).values.tolist() == [True, False, False]
    assert point("ec2_shear", **beam, Asw=57)["code_limit"] == 0  # the struts do not govern


def test_a_pull_that_needs_a_moment():
    beam = dict(b=300, h=500, d=450, As=1500, As_prime=400, d_prime=50, fc=30, fy=500)
    found = sweep.evaluate("ec2_flexure", **beam, N=[-800, -100, 0, 1000])
    assert found["status"].values.tolist() == [1, 0, 0, 0]
    assert_allclose(found["M_min"], [90, 0, 0, 0], atol=1)


def test_the_least_moment_is_the_resistance_the_other_way_up(rng):
    beams = sections(rng, 16)
    beams["As"][8:], beams["As_prime"][8:] = beams["As_prime"][8:] / 4, beams["As"][8:].copy()
    pull = -0.93 * (beams["As"] + beams["As_prime"]) * beams["fy"]
    push = 0.97 * (
        beams["fc"] * beams["b"] * beams["h"] + beams["As_prime"] * np.minimum(beams["fy"], 400)
    )
    beams["N"] = np.append(pull[:8], push[8:]) / 1e3
    turned = beams | dict(As=beams["As_prime"], As_prime=beams["As"])
    turned |= dict(d=beams["h"] - beams["d_prime"], d_prime=beams["h"] - beams["d"])
    expected = np.maximum(-each(slow.ec2_moment, **turned), 0)
    assert (expected[:8] > 0).sum() > 3 < (expected[8:] > 0).sum()
    found = sweep.evaluate("ec2_flexure", **beams, gamma_c=1, gamma_s=1)
    assert_allclose(found["M_min"], expected, rtol=1e-7)


def test_the_least_moment_of_a_t_section_meets_its_resistance_at_the_squash_load(rng):
    beams = with_flanges(rng, sections(rng, 20, fc=(20, 50))) | dict(fy=400.0)
    beams["As_prime"] = beams["As"]
    area = beams["b"] * beams["h"] + (beams["bf"] - beams["b"]) * beams["hf"]
    N = (beams["fc"] * area + 800 * beams["As"]) * (1 - 1e-9)
    M = beams["fc"] * (beams["bf"] - beams["b"]) * beams["hf"] * (beams["h"] - beams["hf"]) / 2
    M += 400 * beams["As"] * (beams["h"] - beams["d"] - beams["d_prime"])
    found = sweep.evaluate("ec2_flexure", **beams, N=N / 1e3, gamma_c=1, gamma_s=1)
    assert_allclose(found["M_min"], np.where(M > 0, M / 1e6, np.nan), rtol=1e-5)


def test_sliding_is_flagged_on_the_way_to_its_pole():
    found = sweep.evaluate(
        "sliding_shear", b=250, d=400, As=1800, fc=80, a=[1600, 3900], friction="zhang"
    )
    assert found["status"].values.tolist() == [0, 1]


def test_the_brazilian_code():
    assert point("nbr6118_shear", edition=1978, b=200, d=500, fc=40, Asw=314, s=75, fyw=500)[
        "V"
    ] == approx(450)
    slab = dict(b=1000, d=200, fc=30)
    tau = 0.25 * 0.7 * 0.3 * 30 ** (2 / 3) / 1.4
    found = sweep.evaluate("nbr6118_shear", **slab, As=[0, 1000, 6000])
    assert_allclose(found["V"], tau * 1.4 * np.array([1.2, 1.4, 2]) * 200)
    assert point("nbr6118_shear", **slab, edition=1978)["status"] == 1
    assert point("compression_degree_shear", **slab)["status"] == 1


def test_snips_least_stirrups_grow_with_compression():
    beam = dict(b=300, d=500, a=1400, ft=1.2, fc=17, Asw=100, s=200, fyw=240)
    assert sweep.evaluate("snip_shear", **beam, N=[0, 900])["status"].values.tolist() == [0, 1]


@pytest.mark.parametrize(
    "name", [k for k, model in builtin_models().items() if {"As", "b"} <= {*model.inputs}]
)
def test_steel_in_cm2_or_in_per_cent_is_flagged(name):
    member = builtin_models()[name].typical | {"b": 300}
    if name == "nbr6118_shear":  # only there does it use As
        member |= {"Asw": 0}
    area = 300 * member.get("d", member.get("h"))
    found = sweep.evaluate(name, **member | {"As": np.array([0.008, 0.00015, 0.6]) * area})
    assert found["status"].values[0] == 0 and found["status"].values[1:].all()


@pytest.mark.parametrize(
    "name", [k for k, model in builtin_models().items() if {"Asw", "b"} <= {*model.inputs}]
)
def test_stirrups_in_per_cent_are_flagged(name):
    member = builtin_models()[name].typical
    member = {"s": 200, "fyw": 500} | member
    assert point(name, **member | {"Asw": 0.2 * member["b"] * member["s"]})["status"] == 1
