"""Each limit, just inside and just outside a border that is worked out here from its clause."""

import math
import re

import numpy as np
import pytest
from scipy.optimize import brentq

import sweep
from kernels.catalogue import builtin_models
from sweep.results import flags
from tests.kernels.members import borders as of_members

ACI, EC2 = dict(b=300, d=500, fc=28, fy=420), dict(b=300, d=500, h=550, fc=30, fy=500)
WEB = dict(b=300, d=500, fc=30, Asw=157, fyw=420)
ACI_WEB, SNIP = WEB | dict(As=1800), WEB | dict(ft=1.2, a=1400, h=560)
FCTM, ROOT = 0.3 * 30 ** (2 / 3), math.sqrt(30)
CONTROLLED = 0.85 * 28 * 0.85 * 300 * 0.003 / (0.006 + 0.0021) / 420
PARABOLA = 17 / 21 * 20 * 300 / (500 / 1.15)
PSI, UP, DOWN = 0.006894757293168, 1, -1
MC2010, TIES = WEB | dict(level=1), 157 / 200 * 450 * 0.42 / 1.15
VC_SLAB = 0.66 * math.sqrt(2 / 3) * 0.012 ** (1 / 3) * ROOT * 150
NBR_STRUTS = 0.27 * (1 - 30 / 250) * 30 / 1.4 * 150
COLUMN = dict(b=400, h=600, n_b=3, n_h=3, cover_to_centre=60, bar_area=491, fc=30, fy=420, N=500)
P0 = (0.85 * 30 * (240e3 - 8 * 491) + 420 * 8 * 491) / 1000
EC2_MOMENT = 500 * (500 - 99 / 238 * 500e3 / (17 / 21 * 20 * 300)) / 1000
# Table 3.1 at C60, and eq. 5.10b.
EPS_C2, EPS_CU2, POWER = 0.002 + 0.000085 * 10**0.53, 0.0026 + 0.035 * 0.3**4, 1.4 + 23.4 * 0.3**4
FULLNESS, DEEPEST = 1 - EPS_C2 / EPS_CU2 / (POWER + 1), 0.46 / (1.25 * (0.6 + 0.0014 / EPS_CU2))
HIGH_STRENGTH_AXIS = FULLNESS * 40 * 300 * DEEPEST * 500 / (500 / 1.15)
EPS_0 = 1.62 * 28 / (0.043 * 2500**1.5 * math.sqrt(28))
SHALLOW_BALANCED = 0.6 * 28 * 300 * 500 * EPS_0 / (EPS_0 + 0.0021) / 420
SHALLOW_MOMENT = 0.65 * 420 * (500 - 3 / 8 * 420e3 / (0.6 * 28 * 300)) / 1000
HSC = dict(b=300, h=550, d=500, fc=120, fcu=100, ft=8, fy=500, method="ccpa35", k=0)
HSC_BALANCED = 0.75 * 120 * 300 * 0.75 * 500 * 0.0042 / (0.0042 + 0.0025) / 500
# The cracked elastic rectangle, and eqs. 7.8 to 7.11 at 300 MPa.
CRACKED = dict(b=300, h=500, d=450, As=1500, fc=30, bar_diameter=20, clear_cover=40, bar_spacing=60)
MODULAR = 200_000 / (22_000 * 3.8**0.3)
AXIS = 5 * MODULAR * (math.sqrt(1 + 180 / MODULAR) - 1)
AS_Z, RHO_EFF = 1500 * (450 - AXIS / 3) / 1e6, 1500 / (300 * min(125, (500 - AXIS) / 3))
CRACK_WIDTH = (136 + 3.4 / RHO_EFF) * (300 - 0.4 * FCTM * (1 / RHO_EFF + MODULAR)) / 200_000
BORDERS = [
    ("aci318_flexure", ACI, "As", CONTROLLED * 500, UP, "9.3.3.1"),
    ("aci318_flexure", ACI | dict(dt=540), "As", CONTROLLED * 540, UP, "9.3.3.1"),
    ("aci318_flexure", ACI | dict(member="slab"), "As", CONTROLLED * 500, UP, "7.3.3.1"),
    ("aci318_flexure", ACI, "As", 1.4 / 420 * 150e3, DOWN, "9.6.1.2"),
    ("aci318_flexure", ACI | dict(fc=64, fy=690), "As", 2 / 550 * 150e3, DOWN, "9.6.1.2"),
    ("aci318_flexure", ACI | dict(code_units="US"), "As", 200 * PSI / 420 * 150e3, DOWN, "9.6.1.2"),
    ("aci318_flexure", ACI | dict(member="slab", h=530), "As", 0.0018 * 300 * 530, DOWN, "7.6.1.1"),
    ("ec2_flexure", EC2, "As", 0.26 * FCTM / 500 * 150e3, DOWN, "9.2.1.1(1)"),
    ("ec2_flexure", EC2 | dict(fc=20), "As", 0.0013 * 150e3, DOWN, "9.2.1.1(1)"),
    ("ec2_flexure", EC2, "As", PARABOLA * 0.448 * 500, UP, "5.5(4)"),
    ("ec2_flexure", EC2 | dict(delta=0.8), "As", PARABOLA * 0.288 * 500, UP, "5.5(4)"),
    ("ec2_flexure", EC2 | dict(As_prime=6000, d_prime=50), "As", 6600, UP, "9.2.1.1(3)"),
    ("ec2_flexure", EC2 | dict(member="column"), "As", 330, DOWN, "9.5.2(2)"),
    ("ec2_flexure", EC2 | dict(N=2000), "As", 460, DOWN, "9.5.2(2)"),
    ("ec2_flexure", EC2 | dict(N=1000), "As", 6600, UP, "9.5.2(3)"),
    ("shallow_beam_flexure", ACI, "As", 500, DOWN, "9.6.1.2"),
    ("aci318_shear", ACI_WEB, "s", 250, UP, "9.7.6.2.2"),
    ("aci318_shear", ACI_WEB | dict(d=1400, As=4000), "s", 600, UP, "9.7.6.2.2"),
    ("aci318_shear", ACI_WEB | dict(d=1400, code_units="US"), "s", 609.6, UP, "9.7.6.2.2"),
    ("aci318_shear", ACI_WEB | dict(Asw=600), "s", 125, UP, "halved"),
    ("aci318_shear", ACI_WEB | dict(Asw=600, Vu=150), "s", 250, UP, "9.7.6.2.2"),
    ("aci318_shear", ACI_WEB | dict(s=200), "Asw", 0.35 * 300 * 200 / 420, DOWN, "9.6.3"),
    ("aci318_shear", ACI_WEB | dict(Asw=0), "Vu", 0.75 * 0.083 * ROOT * 150, UP, "9.6.3"),
    ("aci318_shear", ACI_WEB | dict(edition=2014, a=1500), "s", 250, UP, "318-14"),
    ("aci318_shear", ACI_WEB | dict(edition=1983, a=1500), "s", 250, UP, "318-83"),
    ("ec2_shear", WEB, "s", 375, UP, "9.2.2(6)"),
    ("ec2_shear", WEB | dict(d=None, z=450), "s", 375, UP, "9.2.2(6)"),
    ("ec2_shear", WEB | dict(s=200), "Asw", 0.08 * ROOT / 420 * 6e4, DOWN, "9.2.2(5)"),
    ("ec2_shear", WEB | dict(d=160, s=100, member="slab"), "h", 200, DOWN, "9.3.2(1)"),
    ("dbn_shear", WEB, "s", 375, UP, "9.2.2(6)"),
    ("mc90_shear", WEB, "s", 375, UP, "spacing"),
    ("mc90_shear", WEB | dict(s=200), "Asw", 0.2 * FCTM / 420 * 6e4, DOWN, "minimum"),
    ("nbr6118_shear", WEB | dict(d=350), "s", 210, UP, "18.3.3.2"),
    ("nbr6118_shear", WEB | dict(Asw=600), "s", 150, UP, "high shear"),
    ("nbr6118_shear", WEB | dict(s=200), "Asw", 0.2 * FCTM / 420 * 6e4, DOWN, "17.4.1.1"),
    ("compression_degree_shear", WEB | dict(d=600), "s", 300, UP, "18.3.3.2"),
    ("snip_shear", SNIP, "s", 560 / 3, UP, "5.27"),
    ("snip_shear", SNIP | dict(s=150, N=450), "Asw", 0.3 * 1.25 * 360 * 150 / 420, DOWN, "3.31"),
    ("snip_shear", SNIP | dict(h=400, d=350), "s", 150, UP, "5.27"),
    ("snip_shear", SNIP | dict(h=280, d=240), "s", 140, UP, "5.27"),
    ("snip_shear", SNIP | dict(h=1800, d=1700), "s", 500, UP, "5.27"),
    ("snip_shear", SNIP | dict(d=120, Asw=None, fyw=None), "h", 150, UP, "5.26"),
    ("aci318_shear", ACI_WEB | dict(Asw=0, member="slab"), "Vu", 0.75 * VC_SLAB, UP, "9.5.1.1"),
    ("aci318_shear", ACI_WEB | dict(s=100, legs=2, Vu=100), "b", 600, UP, "legs"),
    ("aci318_shear", ACI_WEB | dict(s=100, legs=2, Vu=100, d=900, Asw=300), "b", 700, UP, "legs"),
    ("aci318_shear", ACI_WEB | dict(s=100, legs=2, Asw=400), "b", 350, UP, "legs"),
    ("ec2_flexure", EC2 | dict(fc=60), "As", HIGH_STRENGTH_AXIS, UP, "5.5(4)"),
    ("shallow_beam_flexure", ACI, "As", SHALLOW_BALANCED, UP, "not recommended"),
    ("hsc_flexure", HSC, "As", HSC_BALANCED, UP, "balanced depth"),
    ("ec2_shear", WEB | dict(s=100, legs=3), "b", 100 + 2 * 375, UP, "9.2.2(8)"),
    ("ec2_shear", WEB | dict(s=100, legs=2, d=1000), "b", 700, UP, "9.2.2(8)"),
    ("ec2_shear", WEB | dict(s=100, legs=2, member="slab"), "b", 850, UP, "9.3.2(5)"),
    ("dbn_shear", WEB | dict(s=200), "Asw", 0.08 * ROOT / 420 * 6e4, DOWN, "9.2.2(5)"),
    ("dbn_shear", WEB | dict(d=160, s=100, member="slab"), "h", 200, DOWN, "9.3.2(1)"),
    ("dbn_shear", WEB | dict(s=100, legs=2), "b", 475, UP, "9.2.2(8)"),
    ("dbn_shear", WEB | dict(s=100, legs=2, member="slab"), "b", 850, UP, "9.3.2(5)"),
    ("ec2_2023_shear", WEB, "s", 375, UP, "stirrup spacing"),
    ("ec2_2023_shear", WEB | dict(s=200), "Asw", 0.08 * ROOT / 420 * 6e4, DOWN, "12.2(4)"),
    ("ec2_2023_shear", WEB | dict(s=100, legs=2), "b", 475, UP, "legs"),
    ("mc90_shear", WEB | dict(d=1200, Asw=400), "s", 800, UP, "spacing"),
    ("mc2010_shear", MC2010, "s", 375, UP, "stirrup spacing"),
    ("mc2010_shear", MC2010 | dict(d=800, Asw=300), "s", 500, UP, "stirrup spacing"),
    ("mc2010_shear", MC2010 | dict(s=200), "Asw", 0.08 * ROOT / 420 * 6e4, DOWN, "minimum"),
    ("mc2010_shear", MC2010 | dict(s=200), "theta", 30, DOWN, "strut angle"),
    ("mc2010_shear", MC2010 | dict(s=200), "theta", 45, UP, "strut angle"),
    *(
        border
        for model in ("nbr6118_shear", "compression_degree_shear")
        for border in [
            (model, WEB | dict(Asw=900, s=200), "Vu", 0.67 * NBR_STRUTS, UP, "high shear"),
            (model, WEB | dict(Asw=1500, d=800), "s", 200, UP, "high shear"),
            (model, WEB | dict(s=200), "Asw", 0.2 * FCTM / 420 * 6e4, DOWN, "17.4.1.1"),
            (model, WEB | dict(s=100, legs=2, Vu=50), "b", 600, UP, "legs"),
            (model, WEB | dict(s=100, legs=2), "b", 400, UP, "legs"),
            (model, WEB | dict(s=100, legs=2, b=450), "Vu", 0.3 * NBR_STRUTS, UP, "legs"),
        ]
    ),
    *(
        border
        for options, minimum, spacing in [
            (dict(edition=2019, member="slab"), "7.6.3", "318-19"),
            (dict(edition=2014, a=1500), "318-14", "318-14"),
            (dict(edition=1983, a=1500), "318-83", "318-83"),
        ]
        for border in [
            ("aci318_shear", ACI_WEB | options | dict(s=200), "Asw", 50, DOWN, minimum),
            ("aci318_shear", ACI_WEB | options | dict(Asw=600), "s", 125, UP, f"halved.*{spacing}"),
        ]
    ),
    *(
        border
        for model in ("aci318_column", "aci318_column_check")
        for border in [
            (model, COLUMN, "bar_area", 0.01 * 240e3 / 8, DOWN, "minimum column steel"),
            (model, COLUMN, "bar_area", 0.08 * 240e3 / 8, UP, "maximum column steel"),
        ]
    ),
    ("aci318_column", COLUMN, "N", 0.80 * P0, UP, "axial cap"),
    ("aci318_column", COLUMN | dict(transverse="spiral"), "N", 0.85 * P0, UP, "axial cap"),
    *(
        border
        for model in ("ec2_column", "ec2_column_check")
        for border in [
            (model, COLUMN, "bar_area", 0.002 * 240e3 / 8, DOWN, "9.5.2(2)"),
            (model, COLUMN | dict(N=3000), "bar_area", 3e5 * 1.15 / 420 / 8, DOWN, "9.5.2(2)"),
            (model, COLUMN, "bar_area", 0.04 * 240e3 / 8, UP, "9.5.2(3)"),
        ]
    ),
    # Loads, against strengths in closed form.
    ("aci318_flexure", ACI | dict(As=1500), "Mu", 0.9 * 630 * (0.5 - 0.63 / 14.28), UP, "9.5.1.1"),
    ("ec2_flexure", EC2 | dict(As=1150), "Mu", EC2_MOMENT, UP, "6.1"),
    ("shallow_beam_flexure", ACI | dict(As=1000), "Mu", SHALLOW_MOMENT, UP, "moment strength"),
    ("hsc_flexure", HSC | dict(As=1000), "Mu", 500 * (0.5 - 0.25 / 27), UP, "moment strength"),
    ("aci318_shear", ACI_WEB | dict(s=200), "Vu", 0.75 * (25.5 * ROOT + 164.85), UP, "9.5.1.1"),
    ("ec2_shear", WEB | dict(s=200), "Vu", 2.5 * TIES, UP, "6.2.1"),
    ("dbn_shear", WEB | dict(s=200), "Vu", 2.5 * TIES, UP, "6.2.1"),
    ("ec2_2023_shear", WEB | dict(s=200), "Vu", 2.5 * TIES, UP, "8.2.1"),
    ("mc90_shear", WEB | dict(s=200), "Vu", TIES / math.tan(math.radians(18.4)), UP, "6.3.3"),
    ("mc2010_shear", MC2010 | dict(s=200), "Vu", TIES * math.sqrt(3), UP, "7.3.3.1"),
    ("nbr6118_shear", WEB | dict(s=200), "Vu", 45 * FCTM + TIES, UP, "17.4.2.1"),
    ("compression_degree_shear", WEB | dict(s=200), "Vu", 45 * FCTM + TIES, UP, "17.4.2.1"),
    ("snip_shear", dict(b=1000, d=58, ft=0.81, a=116), "Vu", 0.75 * 0.81 * 58, UP, "3.30"),
    ("aci318_column_check", COLUMN, "N", 0.65 * 0.8 * P0, UP, "10.5.1.1"),
    ("aci318_column_check", COLUMN | dict(transverse="spiral"), "N", 0.75 * 0.85 * P0, UP, "10.5"),
    ("ec2_column_check", COLUMN, "N", -8 * 491 * 0.42 / 1.15, UP, "6.1"),
    ("ec2_crack_width", CRACKED | dict(w_max=0.5), "Ms", 0.8 * 500 * AS_Z, UP, "7.2(5)"),
    ("ec2_crack_width", CRACKED | dict(Ms=300 * AS_Z), "w_max", CRACK_WIDTH, DOWN, "7.3.1(5)"),
    *of_members.BORDERS,
]


def verdicts(model, **inputs):
    limit = sweep.evaluate(model, **inputs)["code_limit"]
    return [flags.descriptions(limit.attrs)[number] for number in limit.values.ravel()]


@pytest.mark.parametrize("model, fixed, name, border, way, clause", BORDERS)
def test_each_border(model, fixed, name, border, way, clause):
    values = border * (1 + way * np.array([-1e-8, 0, 1e-8]))
    inside, on, outside = verdicts(model, **fixed | {name: values})
    assert (inside, on) == ("permitted", "permitted")
    assert re.search(clause.replace("(", r"\(").replace(")", r"\)"), outside)


CIRCLE = dict(shape="circle", D=400, cover_to_centre=50, bar_area=491, fc=30, fy=420, N=500)
# Where the border is no single number: the inputs just inside it, and what takes them outside.
STEPS = [
    *(
        (model, CIRCLE | {"n_bars": least} | options, {"n_bars": least - 1}, "least number of bars")
        for model in ("aci318_column", "aci318_column_check", "ec2_column", "ec2_column_check")
        for least, options in [(4, {}), *[(6, {"transverse": "spiral"})] * ("aci" in model)]
    ),
    ("ec2_column_check", COLUMN | dict(n_top=2), dict(n_top=1), "least number of bars"),
    *(
        (model, WEB | dict(Asw=600, s=100, h=550, N=-0.001), dict(N=0.001), "axial_force")
        for model in ("ec2_shear", "dbn_shear")
    ),
    *of_members.STEPS,
]


@pytest.mark.parametrize("model, inside, change, words", STEPS)
def test_each_step(model, inside, change, words):
    assert verdicts(model, **inside) == ["permitted"]
    assert words in verdicts(model, **inside | change)[0]


ECCENTRIC = {
    "ec2_flexure": dict(b=400, h=600, d=540, d_prime=60, As=1473, As_prime=1473, fc=30, fy=420),
    "ec2_column": COLUMN | dict(b=600, n_h=2),
    "ec2_column_check": COLUMN | dict(b=600, n_h=2),
}


@pytest.mark.parametrize("model", ECCENTRIC)
def test_the_border_of_the_minimum_eccentricity(model):
    """`ec2_column`, which is held to a peer, gives the force at which M = N·20 mm."""
    section = ECCENTRIC[model]
    twin = COLUMN | dict(b=section["b"], n_h=2)
    angles = [0, 90] if "check" in model else [0]

    def surplus(N):
        return sweep.evaluate("ec2_column", **twin | dict(N=N, angle=angles))["M"].min() - 0.02 * N

    border = brentq(surplus, 2000, 0.98 * (20 * 0.6 * section["b"] + 1075), xtol=1e-9)
    inside, outside = verdicts(model, **section | {"N": border * np.array([1 - 1e-6, 1 + 1e-6])})
    assert inside == "permitted" and "minimum eccentricity" in outside


def test_every_limit_of_every_model_has_a_border():
    met = {
        (model, words)
        for model in ECCENTRIC
        for words in ["minimum eccentricity (EN 1992-1-1:2004, 6.1(4))"]
    }
    for model, fixed, name, border, way, _ in BORDERS:
        met.add((model, *verdicts(model, **fixed | {name: border * (1 + way * 1e-8)})))
    met |= {(model, *verdicts(model, **inside | change)) for model, inside, change, _ in STEPS}
    models = builtin_models().values()
    assert {(model.name, str(limit)) for model in models for limit in model.limits.values()} == met


@pytest.mark.parametrize("model", ["aci318_shear", "ec2_shear", "dbn_shear", "nbr6118_shear"])
def test_a_beam_needs_stirrups_and_a_slab_does_not(model):
    beam, slab = verdicts(model, b=300, d=200, As=600, fc=30, member=["beam", "slab"])
    assert "minimum stirrups" in beam and slab == "permitted"


def test_the_minimum_eccentricity_of_a_column():
    column = dict(b=400, h=900, d=850, d_prime=50, As=3000, As_prime=3000, fc=30, fy=500)
    found = sweep.evaluate("ec2_flexure", **column, N=np.linspace(1000, 9500, 500))
    assert ((found["code_limit"] != 0) == (found["M"] < 0.03 * found["N"])).all()
    assert 0 < found["code_limit"].astype(bool).sum() < 100


def test_the_paper_advises_against_its_own_shallow_beams():
    beam = dict(b=100, d=221, As=760.27, As_prime=157.08, d_prime=23, fc=25, fy=500)
    found = sweep.evaluate("shallow_beam_flexure", **beam)
    assert found["phi_M"].item() == pytest.approx(0.65 * 37.66, abs=0.005)
    assert "not recommended" in verdicts("shallow_beam_flexure", **beam)[0]


def test_a_limit_leaves_the_status_and_a_failed_point_is_not_called_permitted():
    found = sweep.evaluate("aci318_shear", **ACI_WEB, s=[1200, -1])
    assert found["status"].values.tolist() == [0, 2]
    assert found["Vs"].values[0] == pytest.approx(157 * 420 * 0.5 / 1200)
    assert verdicts("aci318_shear", **ACI_WEB, s=-1) == ["not checked"]


def test_every_model_with_limits_says_which_it_leaves_out():
    limited = [model for model in builtin_models().values() if model.limits]
    assert len(limited) >= 11
    for model in limited:
        assert model.notes.unchecked_limits and all(limit.clause for limit in model.limits.values())
