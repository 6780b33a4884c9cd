"""ACI 318's section, and Magbool and El-Abbasy's shallow-beam method."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from tests.helpers import each, point, sections, with_flanges
from tests.references import peers
from tests.references import sections as slow

TWO_22_MM_BARS = 2 * np.pi * 11**2
SHALLOW = dict(b=100, d=221, fc=25, fy=500, As=TWO_22_MM_BARS)


def beta_1(fc):
    return np.where(fc >= 55, 0.65, np.minimum(0.85, 0.85 - 0.05 * (fc - 28) / 7))


@pytest.mark.parametrize(
    "As_prime, d_prime, M, by_aci",
    [(157.08, 23, 37.66, 54.48), (235.62, 23, 40.35, 61.01), (TWO_22_MM_BARS, 29, 54.60, 73.04)],
)
def test_the_papers_three_beams(As_prime, d_prime, M, by_aci):
    beam = dict(SHALLOW, As_prime=As_prime, d_prime=d_prime)
    found = point("shallow_beam_flexure", **beam, density=2500, a=725)
    assert (found["M"], found["status"]) == approx((M, 0), abs=0.005)
    assert found["eps_0"] == approx(0.001507, abs=5e-7) and found["P"] == approx(
        2 * found["M"] / 0.725
    )
    assert point("aci318_flexure", **beam)["M"] == approx(by_aci, abs=0.005)


def test_the_shallow_beams_strain_modulus_and_range():
    assert point("shallow_beam_flexure", **SHALLOW, As_prime=TWO_22_MM_BARS, d_prime=29)[
        "eps_s"
    ] == approx(0.001908, abs=1e-6)
    for inputs, Ec in (
        ({}, 26_875),
        (dict(modulus="aci318"), 23_500),
        (dict(modulus="aci363"), 23_500),
        (dict(Ec=3e4), 3e4),
    ):
        assert point("shallow_beam_flexure", **SHALLOW, **inputs)["eps_0"] == approx(1.62 * 25 / Ec)
    assert point("shallow_beam_flexure", **{**SHALLOW, "fc": 42.1})["status"] == 1


def test_shallow_beams_against_a_slow_solver(rng):
    def moment(b, h, fc, **bars):
        def concrete(c):
            return 0.6 * fc * b * c, 0.6 * fc * b * c * 3 * c / 8

        return slow.block_moment(
            concrete, 1.62 * fc / 27e3, **bars, deduction=lambda c: 0.9 * fc * (c > bars["d_prime"])
        )

    inputs = sections(rng, 60, fc=(20, 42))
    found = sweep.evaluate("shallow_beam_flexure", **inputs, Ec=27e3)
    assert_allclose(found["M"], each(moment, **inputs), rtol=1e-9)


@pytest.mark.parametrize("deduct", [False, True])
def test_t_sections_against_a_slow_solver(rng, deduct):
    def moment(b, h, fc, bf, hf, **bars):
        def concrete(c):
            a = beta_1(fc) * c
            parts = [
                (0.85 * fc * b * a, a / 2),
                (0.85 * fc * (bf - b) * min(a, hf), min(a, hf) / 2),
            ]
            return sum(force for force, _ in parts), sum(force * arm for force, arm in parts)

        return slow.block_moment(
            concrete,
            0.003,
            **bars,
            deduction=lambda c: deduct * 0.85 * fc * (beta_1(fc) * c > bars["d_prime"]),
        )

    inputs = with_flanges(rng, sections(rng, 30))
    found = sweep.evaluate("aci318_flexure", **inputs, deduct_displaced=deduct)
    assert_allclose(found["M"], each(moment, **inputs), rtol=1e-9)


def test_t_sections_against_concreteproperties(rng):
    pytest.importorskip("concreteproperties")
    inputs = with_flanges(rng, sections(rng, 10))
    inputs["d_prime"] += 50  # it draws a layer as one bar, which must not stand above the top
    expected = each(peers.concreteproperties_moment, **inputs)
    assert_allclose(sweep.evaluate("aci318_flexure", **inputs)["M"], expected, rtol=1e-4)


def test_forces_balance_in_all_four_yield_cases(rng):
    beams = sections(rng, 20_000)
    found = sweep.evaluate("aci318_flexure", **beams)
    assert set(found["case"].values) == {1, 2, 3, 4} and (found["fs_prime"] < 0).any()
    concrete = 0.85 * beams["fc"] * beams["b"] * beta_1(beams["fc"]) * found["c"]
    assert_allclose(
        concrete + beams["As_prime"] * found["fs_prime"], beams["As"] * found["fs"], rtol=1e-11
    )
    assert_allclose(found["eps_s"], 0.003 * (beams["d"] / found["c"] - 1), rtol=1e-11)
    eps_y = beams["fy"] / 2e5
    assert_allclose(
        found["phi"], np.clip(0.65 + 0.25 * (found["eps_s"] - eps_y) / 0.003, 0.65, 0.9)
    )
    assert_allclose(found["phi_M"], found["phi"] * found["M"])


@pytest.mark.parametrize(
    "ratio, strain, extra",
    [("rho_b", "eps_s", 0), ("rho_max", "eps_s", 0.003), ("rho_cy", "eps_s_prime", 0)],
)
def test_limit_ratios_give_their_strains_and_the_moment_is_continuous_there(
    rng, ratio, strain, extra
):
    beams = sections(rng, 500) | {"fy": 400.0, "d_prime": 35.0}
    beams["As_prime"] = 0.004 * beams["b"] * beams["d"]
    As = sweep.evaluate("aci318_flexure", **beams)[ratio].values * beams["b"] * beams["d"]
    below, above = (
        sweep.evaluate("aci318_flexure", **beams | {"As": As * k}) for k in (1 - 1e-9, 1 + 1e-9)
    )
    assert_allclose(below[strain], 0.002 + extra, rtol=1e-7)
    assert_allclose(below["M"], above["M"], rtol=1e-8)
    assert extra or (below["case"] != above["case"]).all()


@pytest.mark.parametrize(
    "model, extra",
    [
        ("aci318_flexure", {}),
        ("shallow_beam_flexure", {}),
        ("ec2_flexure", {}),
        ("hsc_flexure", {"ft": 3}),
    ],
)
def test_moment_scales_with_the_cube_of_size(rng, model, extra):
    beams = sections(rng, 500) | extra
    powers = {"b": 1, "h": 1, "d": 1, "d_prime": 1, "As": 2, "As_prime": 2}
    larger = {name: value * 1.7 ** powers.get(name, 0) for name, value in beams.items()}
    M = sweep.evaluate(model, **beams)["M"].values
    assert np.isfinite(M).all()
    assert_allclose(sweep.evaluate(model, **larger)["M"], 1.7**3 * M, rtol=1e-11)
