"""Members that must not pass, and inputs that must not be taken in silence."""

import math

import numpy as np
import pytest
from pytest import approx

import sweep
from sweep.results import flags, status
from tests.helpers import point

SLENDER_WALL = dict(b=200, h=800, n_b=2, n_h=4, cover_to_centre=45, fc=30, fy=500, N=3400)
SQUARE = dict(b=400, h=400, n_b=2, n_h=2, cover_to_centre=55, fc=30, fy=500)
TOP_BARS = [[50, 550, 113], [250, 550, 113]]
GIRDER = {"outline": [[0, 0], [300, 0], [300, 600], [0, 600]], "bars": TOP_BARS}
SLAB = dict(b=1000, h=200, d=169, fc=30, Ms=30, bar_diameter=12, clear_cover=25)
LINKS = dict(b=300, fc=30, Asw=157, s=150, fyw=500)


def limit_of(model, **inputs):
    limit = sweep.evaluate(model, **inputs)["code_limit"]
    return flags.descriptions(limit.attrs)[limit.item()]


def test_the_least_eccentricity_holds_about_each_axis():
    wall = SLENDER_WALL | {"bar_area": 201}
    found = sweep.evaluate("ec2_column_check", **wall, Mx=[0, 90, 91, 200])
    np.testing.assert_allclose(found["utilisation"][:3], 1.133, atol=5e-4)
    # Where it is reached, N at 20 mm about the weak axis is on the section's surface.
    reached = wall["N"] / found["utilisation"].values[2]
    assert point("ec2_column", **wall | {"N": reached}, angle=90)["M"] == approx(0.02 * reached)
    assert (found["code_limit"] != 0).all()
    assert "minimum eccentricity" in limit_of("ec2_column_check", **wall, Mx=91)


def test_a_load_that_leaves_by_the_near_side_gets_that_sides_strains():
    beam = dict(b=300, h=600, n_b=4, n_top=0, n_h=2, cover_to_centre=60, bar_area=510, fc=28, N=-40)
    for model in ("aci318_column_check", "ec2_column_check"):
        at_zero, hogging = (point(model, **beam, fy=420, Mx=Mx) for Mx in (0, -1e-6))
        for name in ("utilisation", "c", "theta", "eps_s"):
            assert at_zero[name] == approx(hogging[name], rel=1e-5)
    found = point("aci318_column_check", **beam, fy=420)
    assert (found["utilisation"], found["phi"]) == approx((1.292, 0.65), abs=5e-4)


def test_an_overloaded_member_is_not_permitted():
    column = dict(b=400, h=400, n_b=3, n_h=3, cover_to_centre=50, bar_area=491, fc=30, fy=420)
    assert "strength" in limit_of("aci318_column_check", **column, N=2000, Mx=400)
    beam = dict(b=300, d=500, As=1500, fc=30, Asw=157, s=200, fyw=420, Vu=400)
    phi_V = 0.75 * (0.17 * math.sqrt(30) * 150 + 157 * 420 * 2.5 / 1000)
    assert point("aci318_shear", **beam)["utilisation"] == approx(400 / phi_V)
    assert "shear strength" in limit_of("aci318_shear", **beam)
    assert "shear strength" in limit_of("aci318_shear", **beam | {"s": 400})  # before the spacing


def test_a_hogging_moment_does_not_get_the_flange():
    tee = dict(b=300, bf=1200, hf=150, d=500, As=3000, fc=30, fy=500)
    for model in ("aci318_flexure", "ec2_flexure"):
        assert sweep.evaluate(model, **tee, Mu=[300, -300])["status"].values.tolist() == [0, 1]


@pytest.mark.parametrize(
    "shape, extra",
    [
        (dict(shape="circle", D=1000, n_bars=16), "tw"),
        (dict(shape="I", b=200, h=900, bf=500, hf=150, n_b=3, n_h=2), "tw"),
        (dict(b=500, h=900, n_b=3, n_h=2), "tw"),
        (dict(b=500, h=900, n_b=3, n_h=2), "hf"),
        (dict(shape="T", b=200, h=900, bf=500, hf=150, n_b=2, n_h=2), "hf_bottom"),
    ],
)
def test_a_part_that_the_shape_lacks_is_refused(shape, extra):
    inputs = shape | {extra: 120} | dict(cover_to_centre=60, bar_area=491, fc=30, fy=500, N=500)
    with pytest.raises(sweep.InputError, match=f"{extra} has no effect"):
        sweep.evaluate("ec2_column", **inputs)
    with pytest.raises(sweep.InputError, match=f"{extra} has no effect"):
        sweep.dataset({"model": "ec2_column", "inputs": inputs})


@pytest.mark.filterwarnings("error")
def test_a_part_that_another_point_uses_is_kept():
    inputs = SQUARE | dict(shape=["rectangle", "box"], tw=120, hf=120, bar_area=491, N=500)
    assert (sweep.evaluate("ec2_column", **inputs)["status"] == 0).all()
    assert (sweep.dataset({"model": "ec2_column", "inputs": inputs})["status"] == 0).all()


def test_the_strain_doubles_where_tension_cracks_the_compressed_face():
    slab = dict(b=1000, d=250, h=300, As=2000, fc=30, Vu=100, Mu=10, N=-1300, member="slab")
    eps_x = 2 * (10e6 / 225 + 100e3 + 650e3) / (2 * 200_000 * 2000)
    V = 0.4 / (1 + 1500 * eps_x) * 1300 / 1225 * math.sqrt(30) * 225 / 1.5
    assert point("mc2010_shear", **slab)["V"] == approx(V) == approx(87.6, abs=0.05)


def test_only_significant_axial_stress_moves_the_struts_of_level_1():
    found = sweep.evaluate(
        "mc2010_shear", level=1, d=500, h=550, **LINKS | {"s": 200}, N=[0.001, 600, -600]
    )
    ties = 157 / 200 * 450 * 500 / 1.15 / 1000
    np.testing.assert_allclose(found["V"], ties / np.tan(np.radians([30, 25, 40])), rtol=1e-6)


def test_a_tendon_is_the_tension_steel_of_a_section_with_top_bars():
    outline, bars = [[0, 0], [400, 0], [400, 900], [0, 900]], [[50, 850, 113], [350, 850, 113]]
    section = {"outline": outline, "bars": bars, "tendons": [[200, 100, 600, 0.0055]]}
    common = dict(section=section, fc=50, fy=500, fp=1640)
    assert point("section_ductility", **common)["ductility"] == approx(13.1, abs=0.05)
    found = point("section_ductility", **common, eps_su=0.02)
    assert found["curvature_u"] == approx(2.02e-5, abs=5e-8)
    at_break = point("section_curvature", **common, curvature=found["curvature_u"])
    assert at_break["eps_s"] == approx(0.02 - 0.0055)


def test_a_tendon_above_the_bars_may_break_first():
    bars = [[50, 50, 113], [250, 50, 113]]
    section = GIRDER | {"bars": bars, "tendons": [[150, 100, 300, 0.006]]}
    found = point("section_ductility", section=section, fc=50, fy=500, fp=1640, eps_su=0.015)
    assert found["curvature_u"] * (500 - found["c"]) == approx(0.015 - 0.006)


def test_a_section_that_needs_a_moment_is_checked_within_its_range():
    common = dict(section=GIRDER | {"tendons": [[150, 70, 2000, 0.0062]]}, fc=35, fy=500, fp=1640)
    strength = point("ec2_column", **common)
    assert (strength["M_min"], strength["M"]) == approx((14.5, 922.5), abs=0.05)
    found = sweep.evaluate("ec2_column_check", **common, Mx=[10, 500, 1000], N=[[0], [0.001]])
    for row in found["utilisation"].values:
        np.testing.assert_allclose(row, np.array([np.nan, 500, 1000]) / strength["M"], rtol=1e-4)
    assert (found["code_limit"].values[:, 2] != 0).all()


def test_slips_in_a_section_are_flagged():
    common = dict(fc=35, fy=500, fp=1640)
    pushed = GIRDER | {"tendons": [[150, 70, 600, -0.0055]]}
    assert point("ec2_column", section=pushed, **common)["status"] == status.INVALID_INPUT
    in_cm = {"outline": [[0, 0], [40, 0], [40, 60], [0, 60]], "bars": [[5, 5, 14.7], [35, 5, 14.7]]}
    assert point("ec2_column", section=in_cm, **common)["status"] == status.OUTSIDE_RANGE
    circle = dict(shape="circle", D=400, cover_to_centre=50, bar_area=491, fc=30, fy=500)
    assert "9.5.2(4)" in limit_of("ec2_column", **circle, n_bars=3)
    sticking_out = SQUARE | dict(bar_area="Ø40", cover_to_centre=10)
    assert point("ec2_column", **sticking_out)["status"] == status.INVALID_INPUT


def test_an_outline_that_is_closed_within_rounding_is_closed():
    closed = GIRDER | {"outline": [*GIRDER["outline"], [1e-7, -1e-7]]}
    common = dict(fc=35, fy=500, angle=180)
    assert point("ec2_column", section=closed, **common)["M"] == approx(
        point("ec2_column", section=GIRDER, **common)["M"]
    )


def test_the_step_in_the_crack_width_is_told_and_no_search_profits_by_it_unseen(tmp_path):
    with pytest.warns(sweep.SweepWarning, match="eq. 7.14"):
        close, wide = sweep.evaluate("ec2_crack_width", **SLAB, As=730, bar_spacing=[155, 156])[
            "wk"
        ]
    assert wide < close
    inputs = SLAB | {"As": 730, "bar_spacing": [150, 160]}
    search = {"over": "bar_spacing", "minimise": "wk"}
    with pytest.warns(sweep.SweepWarning, match="eq. 7.14"):
        found = sweep.run(
            {"model": "ec2_crack_width", "inputs": inputs, "optimise": search}, tmp_path
        )
    assert "eq. 7.14" in found.attrs["notes"]


def test_bars_that_disagree_with_their_area_are_flagged():
    found = point("ec2_crack_width", **SLAB | dict(bar_diameter=8, As="5Ø20", bar_spacing=140))
    assert found["status"] == status.OUTSIDE_RANGE


@pytest.mark.parametrize("model", ["ec2_shear", "dbn_shear"])
def test_no_shear_is_above_that_of_the_struts(model):
    found = sweep.evaluate(
        model, **LINKS | {"Asw": [[0], [157]]}, d=500, h=550, As=1500, N=np.linspace(0, 3230, 60)
    )
    assert (found["V"] <= found["V_max"]).all() and (found["Vc"] > found["V_max"]).any()


@pytest.mark.parametrize("model", ["ec2_shear", "dbn_shear", "mc90_shear"])
def test_a_lever_arm_lies_within_the_beam(model):
    assert sweep.evaluate(model, **LINKS, h=550, z=[450, 540, 900])["status"].values.tolist() == [
        0,
        1,
        2,
    ]


def test_a_set_of_bars_is_not_one_bar():
    with pytest.raises(sweep.InputError, match="4Ø20 is 4 bars"):
        sweep.evaluate("ec2_column_check", **SQUARE, N=1500, Mx=250, bar_area="4Ø20")
    with pytest.raises(sweep.InputError, match="4Ø20 is 4 bars"):
        sweep.dataset(
            {"model": "ec2_column_check", "inputs": SQUARE | {"bar_area": ["Ø16", "4Ø20"]}}
        )
    found = point("ec2_column_check", **SQUARE, N=1500, Mx=250, bar_area="Ø20")
    assert found["utilisation"] == approx(1.076, abs=5e-4)


WIDE = dict(b=900, d=450, As=4000, fc=35, fyw=420, s=110)


@pytest.mark.parametrize("model", ["aci318_shear", "ec2_shear"])
def test_a_set_of_stirrups_gives_its_legs(model):
    assert "legs" in limit_of(model, **WIDE, Asw="2Ø16", Vu=500)
    assert limit_of(model, **WIDE, Asw=402, Vu=500) == "permitted"
    config = {"model": model, "inputs": WIDE | {"Asw": ["2Ø16", "6Ø10", 402], "Vu": 500}}
    assert (sweep.dataset(config)["code_limit"] != 0).values.tolist() == [True, False, False]
