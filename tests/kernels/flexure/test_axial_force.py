"""Sections under axial force: Eurocode 2's resistance, and moment-curvature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from tests.helpers import each, point, sections, with_flanges
from tests.references import peers
from tests.references import sections as slow

UNFACTORED = dict(gamma_c=1, gamma_s=1)
COLUMN = dict(b=400, h=500, d=450, d_prime=50, As=1500, As_prime=1500, fy=500)
LAWS = {"ec2": (20, 90), "hognestad": (20, 42), "hsc": (75, 135), "dbj43": (75, 135)}


@pytest.mark.parametrize("flanged", [False, True])
def test_eurocode_moment_from_tension_to_the_pivot(rng, flanged):
    beams = sections(rng, 30, fc=(20, 90))
    beams = with_flanges(rng, beams) if flanged else beams
    beams["As_prime"], beams["fc"][0] = beams["As"], 90
    squash = beams["fc"] * beams["b"] * beams["h"] + 2 * beams["As"] * np.minimum(beams["fy"], 400)
    beams["N"] = (
        np.append(
            -0.8 * beams["As"][:3] * beams["fy"][:3], squash[3:] * np.linspace(0.05, 0.95, 27)
        )
        / 1e3
    )
    found = sweep.evaluate("ec2_flexure", **beams, **UNFACTORED)
    assert flanged or (found["c"] > beams["h"]).sum() > 2
    assert_allclose(found["M"], each(slow.ec2_moment, **beams), rtol=1e-8)


def test_eurocode_t_sections_against_structuralcodes(rng):
    pytest.importorskip("structuralcodes")
    beams = with_flanges(rng, sections(rng, 10, fc=(20, 50)))
    beams["N"] = rng.uniform(0, 0.4, 10) * beams["fc"] * beams["b"] * beams["h"] / 1e3
    expected = each(peers.structuralcodes_moment, **beams)
    assert_allclose(sweep.evaluate("ec2_flexure", **beams, **UNFACTORED)["M"], expected, rtol=3e-5)


def test_beyond_the_axial_limits_there_is_no_solution():
    squash, pull = (0.85 * 30 / 1.5 * 400 * 500 + 3000 * 400) / 1e3, -3000 * 500 / 1.15 / 1e3
    N = np.outer([squash, pull], [1 - 1e-9, 1 + 1e-9])
    found = sweep.evaluate("ec2_flexure", **COLUMN, fc=30, N=N, alpha_cc=0.85)
    assert found["status"].values.tolist() == [[0, 3], [0, 3]]
    assert_allclose(found["M"][:, 0], 0, atol=1e-4)


@pytest.mark.parametrize("law", LAWS)
def test_moment_curvature_against_quadrature(rng, law):
    beams = with_flanges(rng, sections(rng, 24, LAWS[law]))
    beams["bf"][::2] = beams["b"][::2]
    beams["N"] = rng.uniform(-0.02, 0.9, 24) * beams["fc"] * beams["b"] * beams["h"] / 1e3
    beams["curvature"] = np.append(0, 10 ** rng.uniform(-4, -1.9, 23)) / beams["h"]
    expected = each(lambda **at: slow.moment_curvature(law, **at), **beams)
    assert np.isfinite(expected).sum() > 15
    assert_allclose(sweep.evaluate("moment_curvature", law=law, **beams)["M"], expected, rtol=1e-7)


@pytest.mark.parametrize("flange", [{}, dict(bf=900, hf=100)])
@pytest.mark.parametrize("law", LAWS)
def test_moment_curvature_against_opensees(law, flange):
    pytest.importorskip("openseespy")
    fc, section = LAWS[law][1] * 0.8, COLUMN | flange | {"As_prime": 600}
    for N in (0, 0.2 * fc * 400 * 500 / 1e3):
        curvature = 5e-7 * np.arange(1, 400)
        found = sweep.evaluate(
            "moment_curvature", law=law, fc=fc, N=N, curvature=curvature, **section
        )
        M = found["M"].values[found["status"].values == 0]
        assert len(M) > 20
        assert_allclose(M, peers.opensees_curve(law, fc, 5e-7, len(M), N, **section), rtol=2e-4)


def test_the_curve_ends_at_the_eurocode_resistance():
    ultimate = point("ec2_flexure", **COLUMN, fc=70, N=2000, **UNFACTORED)
    curvature = ultimate["eps_top"] / ultimate["c"] * np.array([1 - 1e-9, 1 + 1e-6])
    found = sweep.evaluate("moment_curvature", **COLUMN, fc=70, N=2000, curvature=curvature)
    assert_allclose(found["M"], [ultimate["M"], np.nan], rtol=1e-8)
    assert found["status"].values.tolist() == [0, 3]
