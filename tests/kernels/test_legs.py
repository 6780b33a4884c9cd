"""The legs of stirrups: which of them resist torsion, and when their number must be known."""

import warnings

import pytest

import sweep

TORSION = dict(b=400, h=700, d=640, fc=30, fy=420, fyw=420, s=150, Asl=2000, Tu=30)
SECTIONS = {
    "ec2_torsion": dict(As=1500, cover_to_centre=50),
    "aci318_torsion": dict(stirrup_cover=40, stirrup_diameter=12),
}
WIDE = dict(b=1000, d=500, fc=30, s=150, fyw=420, Vu=300)
SHEAR = {
    "aci318_shear": dict(As=5000, Mu=100),
    "ec2_shear": {},
    "dbn_shear": {},
    "ec2_2023_shear": {},
    "nbr6118_shear": {},
    "compression_degree_shear": {},
}


def notes_of(model, **inputs):
    with warnings.catch_warnings(record=True, action="always") as caught:
        sweep.evaluate(model, **inputs)
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("model", SECTIONS)
def test_inner_legs_are_not_counted_against_torsion(model):
    inputs = TORSION | SECTIONS[model] | dict(Asw=["2Ø12", "4Ø10", "226 mm^2"])
    assert sweep.evaluate(model, **inputs)["status"].values.tolist() == [0, 1, 0]
    inputs["Asw"] = ["2Ø12", "4Ø10", "230 mm^2"]
    study = sweep.dataset(dict(version=2, model=model, inputs=inputs))
    assert study["status"].values.tolist() == [0, 1, 0]


@pytest.mark.parametrize("model", SHEAR)
def test_a_wide_beam_asks_for_the_number_of_its_legs(model):
    inputs = WIDE | SHEAR[model]
    assert "Give legs" in notes_of(model, **inputs, Asw=471)
    assert "Give legs" not in notes_of(model, **inputs, Asw="6Ø10")
    assert "Give legs" not in notes_of(model, **inputs | dict(b=300, Vu=100), Asw=157)


def test_the_report_of_a_study_knows_the_legs_of_its_stirrups(tmp_path):
    inputs = WIDE | dict(Asw=["6Ø10", "8Ø10"])
    with warnings.catch_warnings(action="error"):
        sweep.run(dict(version=2, model="ec2_shear", inputs=inputs), tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "legs" in page and "Give legs" not in page


def test_the_warning_follows_a_load_whose_name_is_the_users():
    inputs = WIDE | dict(Asw=471, Vu=[300, 400])
    with pytest.warns(match="Give legs"):
        sweep.dataset(dict(model="ec2_shear", inputs=inputs))


def test_a_thin_slab_with_stirrups_asks_for_its_depth():
    slab = WIDE | dict(d=150, s=100, Asw="8Ø8", member="slab", Vu=100)
    assert "Give h" in notes_of("ec2_shear", **slab)
    assert "Give h" not in notes_of("ec2_shear", **slab, h=200)
