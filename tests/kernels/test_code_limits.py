"""Each limit, just inside and just outside a border that is worked out here from its clause."""

import math

import numpy as np
import pytest

import sweep
from kernels.catalogue import builtin_models
from sweep import flags

ACI, EC2 = dict(b=300, d=500, fc=28, fy=420), dict(b=300, d=500, h=550, fc=30, fy=500)
WEB = dict(b=300, d=500, fc=30, Asw=157, fyw=420)
ACI_WEB, SNIP = WEB | dict(As=1800), WEB | dict(ft=1.2, a=1400, h=560)
FCTM, ROOT = 0.3 * 30 ** (2 / 3), math.sqrt(30)
CONTROLLED = 0.85 * 28 * 0.85 * 300 * 0.003 / (0.006 + 0.0021) / 420
PARABOLA = 17 / 21 * 20 * 300 / (500 / 1.15)
PSI, UP, DOWN = 0.006894757293168, 1, -1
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
]


def verdicts(model, **inputs):
    limit = sweep.evaluate(model, **inputs)["code_limit"]
    return [flags.descriptions(limit.attrs)[it] for it in limit.values.ravel()]


@pytest.mark.parametrize("model, fixed, name, border, way, clause", BORDERS)
def test_each_border(model, fixed, name, border, way, clause):
    values = border * (1 + way * np.array([-1e-8, 0, 1e-8]))
    inside, on, outside = verdicts(model, **fixed | {name: values})
    assert (inside, on) == ("permitted", "permitted") and clause in outside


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
    limited = [it for it in builtin_models().values() if it.limits]
    assert len(limited) >= 11
    for model in limited:
        assert model.notes.unchecked_limits and all(it.clause for it in model.limits.values())
