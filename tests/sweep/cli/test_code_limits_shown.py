"""The code's verdict stands beside the number, wherever that is shown."""

import csv
import io
import json

import numpy as np
import openpyxl
import pytest
import xarray as xr
from matplotlib.text import Text

import sweep
from tests.helpers import BEAM, command, point, saved

SECTION = dict(b=300, fc=30, fy=420)
STUDY = {
    "model": "aci318_flexure",
    "outputs": ["phi_M"],
    "inputs": SECTION | {"d": [400, 500], "As": [300, 1500, 6000]},
}
WORDS = [
    "minimum_steel_ACI_318-19_9.6.1.2",
    "permitted",
    "tension-controlled_limit_ACI_318-19_9.3.3.1",
]
TABLE = "b,d,fc,fy,As,Mt\n" + "".join(f"300,500,30,420,{As},200\n" for As in (300, 1500, 6000))


def words_of(*settings):
    return [f"{name}={value}" for setting in settings for name, value in setting.items()]


def texts(figure):
    return " ".join(" ".join(text.get_text().split()) for text in figure.findobj(Text))


def test_one_point():
    line = ["eval", "aci318_flexure", *words_of(SECTION), "d=500", "As=300"]
    assert "not permitted: minimum steel (ACI 318-19, 9.6.1.2)" in command(*line).stdout
    found = json.loads(command(*line, "--json").stdout)
    assert (found["status"], found["code_limit"]) == ("ok", WORDS[0])


def test_tables_and_validation(tmp_path):
    (tmp_path / "t.csv").write_text(TABLE)
    rows = command("eval", "aci318_flexure", "--table", tmp_path / "t.csv").stdout
    assert [record["code_limit"] for record in csv.DictReader(io.StringIO(rows))] == WORDS
    found = sweep.validate(
        ["ec2_flexure", "aci318_flexure"], tmp_path / "t.csv", test="Mt", output="M"
    )
    assert found["n"].values.tolist() == [3, 3] and found["n_not_permitted"].values.tolist() == [
        1,
        2,
    ]
    meanings = dict(enumerate(found["code_limit"].attrs["flag_meanings"].split()))
    assert [meanings[number] for number in found["code_limit"].values[1]] == WORDS


def test_a_run_its_report_and_its_exports(tmp_path):
    out = tmp_path / "out"
    counted = "2  not permitted: minimum steel (ACI 318-19, 9.6.1.2)"
    for _ in range(2):  # the second counts from the records
        assert counted in command("run", saved(STUDY, tmp_path), "--out", out).stdout
    assert counted in command("info", out).stdout
    assert "not permitted: minimum steel" in (out / "report.html").read_text("utf-8")
    long = sweep.export(out, tmp_path / "a.csv", outputs="phi_M", select={"d": 500})
    assert [
        record["code_limit"] for record in csv.DictReader(long.open(encoding="utf-8-sig"))
    ] == WORDS
    with xr.open_dataset(sweep.export(out, tmp_path / "a.nc")) as copy:
        assert copy["code_limit"].dtype == np.uint8 and WORDS[0] in copy["code_limit"].flag_meanings
    sheet = openpyxl.load_workbook(sweep.export(out, tmp_path / "a.xlsx", rows="As", columns="d"))[
        "phi_M"
    ]
    assert [("†" in cell.number_format, bool(cell.font.strike)) for cell in sheet["B"][2:5]] == [
        (True, True),
        (False, False),
        (True, True),
    ]
    assert any("9.3.3.1" in str(cell.value) for cell in sheet["A"])


@pytest.mark.parametrize("keys", [dict(y="phi_M", hue="d"), dict(kind="contour", y="d", z="phi_M")])
def test_a_chart_names_its_borders_unless_it_is_told_not_to(keys):
    results = sweep.dataset(STUDY)
    assert all(
        clause in texts(sweep.chart(results, x="As", **keys)) for clause in ("9.3.3.1", "9.6.1.2")
    )
    plain = texts(sweep.chart(results, x="As", code_limits=False, **keys))
    assert "9.3.3.1" not in plain and "Code limits are not shown" in plain


def test_a_forbidden_stretch_is_neither_solid_nor_dashed():
    results = sweep.evaluate("aci318_flexure", **SECTION, d=500, As=np.linspace(1000, 5000, 41))
    solid, dotted, crosses, border = sweep.chart(results, x="As", y="M").axes[0].lines
    assert np.nanmax(solid.get_xdata()) == np.nanmin(dotted.get_xdata()) == 2800
    assert crosses.get_marker() == "x" and crosses.get_xdata().min() > 2800
    assert border.get_xdata().tolist() == [2800]


def test_a_nominal_strength_beside_a_design_one(recwarn):
    inputs = dict(b=300, d=500, As=1800, fc=30, fyw=420, Asw=157, s=[100, 200])
    config = {"model": ["aci318_shear", "ec2_shear"], "inputs": inputs, "derived": {"v": "V / 2"}}
    sweep.chart(sweep.dataset(config), "compare", x="s", y="V_design")
    unfactored = config | {"inputs": inputs | dict(gamma_c=1, gamma_s=1)}
    sweep.chart(sweep.dataset(unfactored), "compare", x="s", y="V")
    assert not [warning for warning in recwarn if warning.category is sweep.SweepWarning]
    with pytest.warns(sweep.SweepWarning, match="nominal strength .aci318_shear"):
        assert "nominal strength" in texts(
            sweep.chart(sweep.dataset(config), "compare", x="s", y="v")
        )


def test_a_users_model_declares_limits_and_one_without_is_not_called_permitted():
    limits = {"x >= 2": sweep.Limit("least x", "My code, 1.2"), "y <= 8": "greatest y"}
    declared = dict(inputs={"x": "1"}, outputs={"y": "1"})
    limited = sweep.model(**declared, limits=limits, name="limited")(lambda x: 2 * x)
    free = sweep.model(**declared, name="free")(lambda x: 2 * x)
    found = sweep.dataset({"model": [limited, free], "inputs": {"x": [1, 3, 5]}})["code_limit"]
    assert found.values.tolist() == [[1, 0, 2], [255] * 3]
    assert found.attrs["flag_meanings"] == "permitted least_x_My_code_1.2 greatest_y not_checked"
    assert "code_limit" not in sweep.evaluate(free, x=1)


def test_a_configs_own_names_stay_its_own():
    inputs = BEAM | {"dt": 10, "d": {"expr": "460 - dt"}, "As": [300, 1500]}
    derived = {"As_min": "0.5 * As", "code_limit": "M > 100"}
    with pytest.warns(sweep.SweepWarning, match="dt is this study's own.*model_dt"):
        found = sweep.dataset({"model": "aci318_flexure", "inputs": inputs, "derived": derived})
    assert found["phi_M"].values[1] == point("aci318_flexure", **BEAM)["phi_M"]
    assert found["As_min"].values.tolist() == [150, 750]
    assert found["code_limit"].values.tolist() == [0, 1]
    assert found["model_As_min"].values == pytest.approx(1.4 / 500 * 135e3)
    assert "9.6.1.2" in texts(sweep.chart(found, x="As", y="M"))


@pytest.mark.parametrize("member, verdict", [("B1", "minimum_steel"), ("slab", "permitted")])
def test_a_tables_own_columns_stay_its_own(tmp_path, member, verdict):
    (tmp_path / "t.csv").write_text(
        f"member,dt,code_limit,b,d,As,fc,fy\n{member},8,x,300,500,400,30,420"
    )
    (row,) = json.loads(
        command("eval", "aci318_flexure", "--table", tmp_path / "t.csv", "--json").stdout
    )
    assert (row["status"], row["code_limit"]) == ("ok", "x")
    assert row["model_code_limit"].startswith(verdict)


@pytest.mark.parametrize(
    "slip, expected",
    [
        (dict(d=0.45), ["d is below 25 mm: is it in metres?"]),
        (
            dict(fc=4000, fy=60000),
            ["fc is above 140 MPa: is it in psi?", "fy is above 690 MPa: is it in psi?"],
        ),
        (dict(fy=60), ["fy is below 200 MPa: is it in ksi?"]),
    ],
)
def test_a_likely_slip_is_named_wherever_it_is_made(tmp_path, slip, expected):
    beam = BEAM | slip
    (tmp_path / "t.csv").write_text(",".join(beam) + "\n" + ",".join(map(str, beam.values())))
    config = saved({"model": "aci318_flexure", "inputs": beam}, tmp_path)
    for line in (
        ["eval", "aci318_flexure", *words_of(beam)],
        ["eval", "aci318_flexure", "--table", tmp_path / "t.csv"],
        ["run", config, "--out", tmp_path / "out"],
    ):
        result = command(*line)
        assert all(phrase in result.stdout + result.stderr for phrase in expected)
    with pytest.warns(sweep.SweepWarning, match=expected[-1][:-1]):
        point("aci318_flexure", **beam)


def test_a_weak_concrete_is_no_slip_and_us_inputs_are_told_of_the_us_edition(recwarn):
    point("aci318_flexure", **BEAM | {"fc": 15})
    us = dict(b="12 in", d="20 in", As="3 in2", fc="4 ksi")
    point("aci318_shear", **us, code_units="SI")
    assert not [warning for warning in recwarn if warning.category is sweep.SweepWarning]
    with pytest.warns(sweep.SweepWarning, match='code_units = "US"'):
        point("aci318_shear", **us)
