import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import sweep
from tests.helpers import point, uniform
from tests.kernels.sections.samples import AS_NAMED, BOX, ELL, as_actions
from tests.references import fibres

SINGLY = dict(b=300, h=450, n_b=3, n_top=0, n_h=2, cover_to_centre=60, bar_area=450)


def test_warners_example():
    found = point("cracked_section", **SINGLY, Ec=30_100, Ms=100)
    assert [found[name] for name in ("c", "sigma_c", "sigma_s_min")] == approx(
        [125, 15.3, -213], rel=6e-3
    )


@pytest.mark.parametrize("section", [ELL, BOX], ids=["L", "box"])
def test_any_plane_of_strain_comes_back_from_its_forces(rng, section):
    planes = uniform(rng, 40, theta=(0, 360), top=(-3e-4, 8e-4), curvature=(1e-8, 1.5e-6))
    forces = [
        fibres.Fibres(section, theta, lambda eps: 3e4 * np.maximum(eps, 0), 1e9, 1e9).forces(*plane)
        for theta, *plane in zip(*planes.values(), strict=True)
    ]
    actions, Ms = as_actions(forces)
    found = sweep.evaluate("cracked_section", section=section, Ec=3e4, Ms=Ms, **actions)
    assert_allclose(found["curvature"], planes["curvature"], rtol=1e-5)
    assert_allclose(found["sigma_c"], 3e4 * np.maximum(planes["top"], 0), atol=1e-4)


def test_service_stresses_converge_with_bars_in_one_line(rng):
    actions = uniform(rng, 50_000, N=(-500, 1500), Ms=(-150, 150), angle=(0, 360))
    actions["angle"][::2] = 0
    assert (sweep.evaluate("cracked_section", **SINGLY, Ec=3e4, **actions)["status"] <= 1).all()


def test_the_cracks_of_a_tie():
    tie = dict(b=1000, h=200, d=160, d_prime=40, As=1000, As_prime=1000, fc=30, N=-500, Ms=0)
    found = point("ec2_crack_width", **tie, bar_diameter=12, clear_cover=34, bar_spacing=110)
    assert found["wk"] == approx((3.4 * 34 + 0.34 * 12 / 0.01) * 0.6 * 250 / 2e5)
    assert (found["status"], found["code_limit"]) == (0, 1)


@pytest.mark.parametrize("law, fc", [("ec2", 70), ("hognestad", 30), ("hsc", 100), ("dbj43", 100)])
def test_curvature_agrees_with_the_released_model(law, fc):
    common = dict(b=400, h=600, bf=900, hf=120, law=law, fc=fc, fy=500, N=[[-200], [0], [100 * fc]])
    common["curvature"] = np.linspace(0, 4e-5, 30)
    bars = dict(shape="T", n_b=4, n_top=2, n_h=2, cover_to_centre=50, bar_area=491)
    old = sweep.evaluate("moment_curvature", **common, d=550, d_prime=50, As=1964, As_prime=982)
    new = sweep.evaluate("section_curvature", **common, **bars)
    centroid = 500 * 120 * 240 / (400 * 600 + 500 * 120)  # above mid-depth
    assert_allclose(new["M"] + new["N"] * centroid / 1e3, old["M"], rtol=1e-7, atol=1e-6)


@pytest.mark.parametrize("theta, sign", [(0, 1), (0, -1), (65, 1), (65, -1)])
def test_curvature_of_either_sign_against_fibres(theta, sign):
    stress, e2, _ = fibres.parabola(40)
    reference = fibres.Fibres(BOX, theta + 180 * (sign < 0), stress, 500, 1600, breaks=[e2])
    sizes = np.array([2e-7, 2e-6, 6e-6])
    common = dict(section=BOX, fc=40, fy=500, fp=1600, N=500, theta=theta)
    found = sweep.evaluate("section_curvature", **common, curvature=sign * sizes)
    expected = np.array([reference.at_curvature(size, 500) for size in sizes])
    assert_allclose(np.transpose([found["Mx"], found["My"]]), expected[:, 1:], rtol=1e-5)


def test_the_ductility_of_a_singly_reinforced_rectangle():
    found = sweep.evaluate(
        "section_ductility", **SINGLY | {"bar_area": [450, 40, 1900]}, fc=30, fy=500
    )
    assert found["failure"].values.tolist() == [1, 3, 2] and found["ductility"].values[2] == 1
    assert found["curvature_u"].values[0] == approx(
        0.0035 * 17 / 21 * 30 * 300 / (1350 * 500), rel=1e-8
    )
    assert found["curvature_u"].values[1] * (390 - found["c"].values[1]) == approx(0.075)
    at_yield = found["curvature_y"].values[0]
    c = 390 - 0.0025 / at_yield
    x = at_yield * c / 0.002
    assert 30 * 300 * c * x * (1 - x / 3) == approx(1350 * 500, rel=1e-8)
    assert found["ductility"].values[0] == approx(found["curvature_u"].values[0] / at_yield)


def test_ductility_marks_the_yield_and_the_end_of_the_curve():
    common = dict(**AS_NAMED, fc=35, fy=500, law="hognestad", theta=30, N=np.array([-500, 0, 900]))
    found = sweep.evaluate("section_ductility", **common)
    at_yield = sweep.evaluate("section_curvature", **common, curvature=found["curvature_y"].values)
    at_end = sweep.evaluate(
        "section_curvature", **common, curvature=found["curvature_u"].values * (1 - 1e-10)
    )
    assert_allclose([at_yield["eps_s"], at_end["eps_top"]], [[0.0025] * 3, [0.0038] * 3], rtol=1e-8)
    assert_allclose([at_yield["M"], at_end["M"]], [found["M_yield"], found["M"]], rtol=1e-8)


def test_the_cracking_moment_under_axial_force():
    plain = sweep.evaluate("cracking_moment", b=150, h=300, ft=10.55, N=[0, 600, -600])
    assert_allclose(plain["M"][:2], [28.72, 28.72 + 600 * 0.3 / 6], atol=0.005)
    assert plain["status"].values.tolist() == [0, 0, 3]
    beam = dict(b=200, h=500, ft=4, As=2000, d=450, Ec=40_000)
    M = sweep.evaluate("cracking_moment", **beam, N=[0, 500])["M"].values * 1e6
    A, first, second = 108e3, 8000 * 200, 200 * 500**3 / 12 + 8000 * 200**2  # y down from mid-depth
    stress = [
        np.linalg.solve([[A, first], [first, second]], [-N, moment]) @ [1, 250]
        for N, moment in zip((0, 5e5), M, strict=True)
    ]
    assert stress[1] == approx(stress[0])
