"""What the tables leave out: a column's other axis, a corner's principal axes, and US constants."""

import json

import numpy as np
import pytest

import sweep
from sweep.results import summaries
from tests.helpers import command, point

PSI, KIP = 0.006894757293168, 4.4482216152605
NARROW = dict(
    b=250, h=600, n_b=2, n_h=3, cover_to_centre=45, bar_area=314, fc=30, fy=500, length=6000
)
TURNED = NARROW | dict(b=600, h=250, n_b=3, n_h=2)


def said(model, **inputs):
    return command("eval", model, *(f"{name}={value}" for name, value in inputs.items())).stdout


@pytest.mark.parametrize(
    "model, more",
    [
        ("ec2_slender_column", dict(creep=1)),
        ("aci318_slender_column", {}),
        ("slender_column", dict(creep=1, e=30)),
    ],
)
def test_a_column_that_holds_across_h_fails_across_b(model, more):
    found = point(model, **NARROW, **more, N=2000)
    assert found.get("utilisation_main", 2000 / found.get("N_max", 1)) < 1 < found["utilisation"]
    headline = said(model, **NARROW, **more, N=2000).splitlines()[0]
    assert "FAILS" in headline and "other axis" in headline


@pytest.mark.parametrize("code, more", [("ec2", dict(creep=1)), ("aci318", {})])
def test_each_axis_is_the_column_check_under_its_moment(code, more):
    found = point(f"{code}_slender_column", **NARROW, **more, N=400, M2=150)
    turned = point(f"{code}_slender_column", **TURNED, **more, N=400)
    assert found["M_Ed_other"] == pytest.approx(turned["M_Ed"])
    section = {name: value for name, value in NARROW.items() if name != "length"}
    for usage, moment in (("main", dict(Mx=found["M_Ed"])), ("other", dict(My=turned["M_Ed"]))):
        checked = point(f"{code}_column_check", **section, N=400, **moment)
        assert found[f"utilisation_{usage}"] == pytest.approx(checked["utilisation"], rel=1e-6)


def test_a_column_with_no_bars_is_not_said_to_pass():
    found = sweep.evaluate("aci318_slender_column", b=400, h=400, fc=30, length=4000, N=500)
    assert found["magnifier"] > 1 and "PASS" not in summaries.at_each_point(found)[0].item()


def test_a_long_elastic_column_follows_the_secant_formula():
    """So small an eccentricity leaves it uncracked until near Euler's load."""
    column = TURNED | dict(length=15_000, bar_area=1200, e=1, creep=0, fc=90, Ec=20_000, gamma_cE=1)
    EI = 1.05 * 20_000 * 600 * 250**3 / 12 + 2e5 * 6 * 1200 * 80**2
    found = point("slender_column", **column | dict(gamma_c=2))
    assert 0.93 < found["N_max"] / (1e-3 * np.pi**2 * EI / 15_000**2) < 1


def test_the_general_method_against_opensees(rng):
    pytest.importorskip("openseespy")
    from tests.references.peers import opensees_column

    for length, e in ((3000, 20), (5000, 150), (9000, 25)):
        column = TURNED | dict(length=length, e=e, creep=rng.uniform(0, 2))
        expected = opensees_column(**column, elements=12, fibres=50, steps=250)
        assert point("slender_column", **column)["N_max"] == pytest.approx(expected, rel=4e-3)


@pytest.mark.parametrize("Mu1, Mu2", [(40, 0), (30, 50), (-25, 35)])
def test_a_corner_about_its_principal_axes(Mu1, Mu2):
    """The perimeter is summed in small pieces, and the stress is found about rotated axes."""
    d, b1, b2, Vu = 200, 500, 700, 150
    along = (np.arange(20_000) + 0.5) / 20_000
    places = np.hstack([[along * b1, b2 + 0 * along], [b1 + 0 * along, along * b2]])
    areas = d * np.repeat([b1, b2], 20_000) / 20_000
    centroid = places @ areas / areas.sum()
    arms = places - centroid[:, None]
    J, axes = np.linalg.eigh((arms * areas) @ arms.T + np.diag([b1, b2]) * d**3 / 12)
    gamma = 1 - 1 / (1 + 2 / 3 * np.sqrt([b1 / b2, b2 / b1]))
    corners = (np.array([[0, b2], [b1, b2], [b1, 0]]) - centroid) @ axes
    stresses = 1e3 * Vu / areas.sum() + corners @ (1e6 * gamma * (Mu1, Mu2) @ axes / J)
    found = point(
        "aci318_punching", position="corner", c1=400, c2=600, d=d, fc=30, Vu=Vu, Mu1=Mu1, Mu2=Mu2
    )
    assert found["v_u"] == pytest.approx(abs(stresses).max(), rel=1e-7)


def test_the_inch_pound_edition_in_its_own_units():
    us, root = dict(fc="4000 psi", code_units="US"), 4000**0.5
    slab = point("aci318_punching", c1="16 in", c2="16 in", d="8 in", **us)
    assert slab["V_design"] == pytest.approx(0.75 * 4 * root * 96 * 8 / 1000 * KIP)
    joint = point(
        "aci318_shear_friction", Ac="100 in2", As="9 in2", fy="60 ksi", surface="rough", **us
    )
    assert joint["V_max"] == pytest.approx(80 * KIP)
    sizes = dict(b="16 in", h="26 in", d="23.5 in")
    steel = dict(stirrup_cover=38, stirrup_diameter=13, fy=414, fyw=414, Asw=258, s=180, Asl=900)
    twisted = point("aci318_torsion", **sizes, **steel, **us)
    assert twisted["T_threshold"] == pytest.approx(0.75 * root * 416**2 / 84 * KIP * 25.4e-6)
    beam = point("aci318_deflection", **sizes, As=2000, span=6000, w_dead=10, **us)
    assert beam["M_cr"] == pytest.approx(7.5 * root * 16 * 26**2 / 6 * KIP * 25.4e-6)
    column = point(
        "aci318_slender_column", b="16 in", h="16 in", length="200 in", N=100, beta_dns=0, **us
    )
    assert column["Pc"] == pytest.approx(np.pi**2 * 0.4 * 57 * root * 16**4 / 12 / 200**2 * KIP)


def test_a_member_that_fails_in_shear_alone_fails_with_no_torque():
    beam = dict(b=300, h=500, d=450, fc=30, fy=420, fyw=420, Asw=157, s=150, Asl=900, Vu=900, Tu=0)
    assert "FAILS" in said("ec2_torsion", **beam, As=1500, cover_to_centre=45)
    assert "FAILS" in said("aci318_torsion", **beam, stirrup_cover=30, stirrup_diameter=10)


def test_a_tension_across_a_joint_takes_its_own_bars():
    joint = dict(Ac=3e5, fc=30, As=1500, fy=420, surface="rough", N=-150)
    assert point("aci318_shear_friction", **joint)["V_design"] == pytest.approx(0.75 * 630 - 150)


def test_defaults_that_could_flatter_stand_beside_the_verdict():
    slab = said("ec2_punching", d=200, rho=0.01, fc=30, c1=400, c2=400, Vu=300)
    assert "position = interior" in slab and "braced frame" in slab
    column = said("ec2_slender_column", **TURNED, creep=1, N=100)
    assert "M2 = 0 kN·m" in column and "braced = true" in column


SLAB = ("d=220", "fc=30", "c1=400", "c2=400")
TUBE = "b=300 h=600 d=540 As=1500 cover_to_centre=50 fc=30 fy=500 fyw=500 Asw=226 s=125 Asl=800"


def rows_of(tmp_path, model, table, *settings):
    (file := tmp_path / "rows.csv").write_text(table)
    return json.loads(command("eval", model, "--table", file, *settings, "--json").stdout)


def test_a_blank_cell_flatters_no_member_in_silence(tmp_path):
    rows = rows_of(tmp_path, "ec2_torsion", "Tu,Vu\n30,10\n30,\n", *TUBE.split())
    assert [row["verdict"] for row in rows] == ["PASS", "NO RESULT"]
    rows = rows_of(tmp_path, "ec2_punching", "Vu,position\n99,edge\n99,\n", *SLAB, "rho=0.01")
    assert [row["verdict"] for row in rows] == ["PASS", "NO RESULT"]
    rows = rows_of(tmp_path, "aci318_punching", "Vu,Mu1\n300,10\n300,\n", *SLAB)
    assert ["Mu1 = 0" in row["governs"] for row in rows] == [False, True]


@pytest.mark.parametrize(
    "model, table, settings",
    [
        ("ec2_punching", "Vu,Mx\n300,200\n", [*SLAB, "rho=0.01"]),
        ("ec2_torsion", "Tu,V2\n30,400\n", TUBE.split()),
        (
            "aci318_deflection",
            "w_dead,LL\n15,40\n",
            ["b=300", "h=600", "d=540", "As=2000", "fc=30", "span=7000"],
        ),
    ],
)
def test_an_unread_column_that_may_be_a_second_load_withholds_the_pass(
    tmp_path, model, table, settings
):
    (row,) = rows_of(tmp_path, model, table, *settings)
    assert row["verdict"] != "PASS" and "was not read" in row["verdict"]
