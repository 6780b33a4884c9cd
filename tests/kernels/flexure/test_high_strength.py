"""Peng and Zhou's models: stress blocks, cracking and flexure."""

import numpy as np
import pytest
from pytest import approx

import sweep
from tests.helpers import each, point, sections
from tests.references import sections as slow

BEAM = dict(b=150, h=300, fc=123, ft=10.55)


@pytest.mark.parametrize(
    "inputs, alpha, beta",
    [
        (dict(law="dbj43", fcu=184.48), 0.8621, 0.6953),
        (dict(law="hsc", eps_0=0.003, eps_cu=0.0042), 0.7702, 0.8081),
        (dict(law="hsc", eps_0=0.003, eps_cu=0.003), 0.8312, 0.6875),
    ],
)
def test_block_factors(inputs, alpha, beta):
    found = point("stress_block", **inputs)
    assert (found["alpha"], found["beta"], found["status"]) == approx((alpha, beta, 0), abs=5.1e-5)


def test_the_rising_parabola():
    found = point("stress_block", law="hognestad", fc=25)
    assert (found["k1"], 1 - found["k2"]) == approx((2 / 3, 3 / 8), rel=1e-14)


def test_no_strain_ratio_gives_the_printed_alpha():
    found = sweep.evaluate(
        "stress_block", law="hsc", eps_0=0.003, eps_cu=np.linspace(6e-4, 0.02, 999)
    )
    assert found["alpha"].max() < 0.87


@pytest.mark.parametrize(
    "law, strengths",
    [("ec2", (12, 90)), ("hognestad", (15, 42)), ("hsc", (70, 135)), ("dbj43", (70, 135))],
)
def test_blocks_match_quadrature(law, strengths):
    for fc in np.linspace(*strengths, 9):
        stress, peak, end = slow.law(law, fc)
        area = slow.integral(stress, 0, end, [peak])
        moment = slow.integral(
            lambda strain, stress=stress: stress(strain) * strain, 0, end, [peak]
        )
        found = point("stress_block", law=law, fc=fc, eps_cu=end if law == "hognestad" else None)
        assert found["k1"] == approx(area / (stress(peak) * end), rel=1e-10)
        assert found["k2"] == approx(moment / (area * end), rel=1e-10)


def test_cracking_moment_of_the_papers_beam():
    assert point("cracking_moment", **BEAM)["M"] == approx(28.72, abs=0.005)
    assert point("cracking_moment", **BEAM, bound_h=True)["M"] == approx(26.11, abs=0.005)
    assert point("cracking_moment", **{**BEAM, "h": 299})["status"] == 1


@pytest.mark.parametrize("As, factor", [(1000, 1.1 + 18.4 * 1000 / (200 * 450)), (4500, 1.89)])
def test_cracking_moment_of_a_transformed_section(As, factor):
    depths = np.append((np.arange(200_000) + 0.5) / 400, [450, 40])
    areas = np.append(np.full(200_000, 200 / 400), [4 * As, 4 * 300])
    centroid = np.average(depths, weights=areas)
    W = (areas * (depths - centroid) ** 2).sum() / (500 - centroid)
    found = point(
        "cracking_moment", b=200, h=500, ft=8, As=As, d=450, As_prime=300, d_prime=40, Ec=40_000
    )
    assert found["M"] == approx((0.7 + 120 / 500) * factor * 8 * W / 1e6, rel=1e-9)


@pytest.mark.parametrize(
    "method, x, M, limit", [("dbj43", 7.22, 17.35, 139.38), ("ccpa35", 8.26, 17.30, 149.34)]
)
def test_the_printed_methods(method, x, M, limit):
    found = point("hsc_flexure", **BEAM, fcu=184.48, method=method)
    assert (found["x"], found["M"], found["status"]) == approx((x, M, 0), rel=0.005)
    assert 300 * found["xi_b"] == approx(limit, rel=0.01)


def test_the_papers_method_in_equilibrium():
    found = point("hsc_flexure", **BEAM, fcu=184.48, method="peng_zhou")
    assert found["x"] == approx(9.715, abs=5e-4) and found["M"] == approx(24.11, abs=0.005)
    by_factors = point("hsc_flexure", **BEAM, fcu=184.48, alpha=0.89, beta=0.81, k=0.35)
    np.testing.assert_equal(by_factors, found)


def test_the_papers_own_procedure():
    found = point("plain_hsc_flexure", **BEAM)
    assert (found["x"], found["k_equilibrium"]) == approx((11.56, 0.42), abs=0.005)
    assert found["M"] == approx(33.24, abs=0.025)  # the paper rounds x, and 0.005 mm is 0.025 kN·m
    x = found["x"]
    imbalance = 0.89 * 123 * 150 * x - 0.35 * 10.55 * 150 * (300 - x / 0.81)
    assert found["force_imbalance"] == approx(imbalance / 1e3)


def test_bars_by_strain_compatibility(rng):
    def moment(b, h, fc, **bars):
        def concrete(c):
            push, pull = 0.75 * fc * b * 0.75 * c, 0.25 * 9 * b * (h - c)
            return push - pull, push * 0.375 * c - pull * (h + c) / 2

        return slow.block_moment(concrete, slow.law("dbj43", fc)[2], **bars)

    inputs = sections(rng, 40, fc=(80, 135))
    found = sweep.evaluate("hsc_flexure", **inputs, ft=9, method="ccpa35")
    np.testing.assert_allclose(found["M"], each(moment, **inputs), rtol=1e-9)
