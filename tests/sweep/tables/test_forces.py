"""Exports of ETABS and SAP2000. All of them are invented."""

import itertools

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import sweep
from sweep.models.registry import find_model
from sweep.tables.forces import HEADER_NAMES, with_forces
from sweep.tables.matching import find_column
from sweep.tables.reading.layout import read_table

HEAD = """TABLE:  Element Forces - Columns
Story,Column,Unique Name,Output Case,Case Type,Step Type,Station,P,V2,V3,T,M2,M3,Element,ElemStation
,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m
"""
STATIC = "L2,C1,11,ULS1,Combination,,0,-900,12,3,1,20,150,11,0\n"
MAX = "L1,C1,12,ULS2,Combination,Max,0,0,22,3,1,30,100,12,0\n"
MIN = "L1,C1,12,ULS2,Combination,Min,0,-1500,-12,-3,-1,-60,-180,12,0\n"
CORNERS = set(itertools.product((0, 1500), (100, -180), (30, -60)))
COLUMN = dict(b=400, h=500, n_b=3, n_h=3, cover_to_centre=50, bar_area=491, fc=30, fy=500)
KIP, TONNE = 4.4482216152605, 9.80665


@pytest.fixture
def read(tmp_path):
    def converted(text, model="ec2_column_check", program="ETABS"):
        (tmp_path / "forces.csv").write_text(text, "utf-8")
        table = read_table(tmp_path / "forces.csv", HEADER_NAMES)
        return with_forces(table, program, [find_model(model)])

    return converted


def rows_of(table, names="N Mx My"):
    columns = [table.plain(find_column(table.columns, name)) for name in names.split()]
    return list(zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("model", "names", "expected", "left"),
    [
        ("ec2_column_check", "N Mx My", (900, 150, 20), "V2, V3, T"),
        ("aci318_flexure", "Mu", (150,), "P, V2, V3, T, M2"),
        ("aci318_shear", "N Vu Mu", (900, 12, 150), "V3, T, M2"),
        ("ec2_torsion", "Vu Tu", (12, 1), "P, V3, M2, M3"),
    ],
)
def test_each_model_takes_its_own_actions(read, model, names, expected, left):
    table = read(HEAD + STATIC, model)
    assert rows_of(table, names) == [expected]
    assert len(table.notes) == 1 and table.notes[0].endswith(f"Not checked: {left}.")
    assert rows_of(table, "Story Station") == [("L2", 0)]


@pytest.mark.parametrize(
    "model",
    [
        "ec2_slender_column",
        "slender_column",
        "aci318_punching",
        "mc2010_punching",
        "ec2_crack_width",
        "aci318_deflection",
        "aci318_shear_friction",
        "ec2_interface_shear",
        "ec2_column",
    ],
)
def test_a_model_that_checks_no_station_is_refused(read, model):
    with pytest.raises(sweep.InputError, match=model):
        read(HEAD + STATIC, model)


@pytest.mark.parametrize(
    ("force", "moment", "kN", "kNm"),
    [
        ("KN", "KN-m", 1, 1),
        ("KN", "KN-mm", 1, 1e-3),
        ("Kip", "Kip-ft", KIP, KIP * 0.3048),
        ("Kip", "Kip-in", KIP, KIP * 0.0254),
        ("Lb", "Lb-in", KIP / 1000, KIP * 0.0254e-3),
        ("Tonf", "Tonf-m", TONNE, TONNE),
        ("Kgf", "Kgf-cm", TONNE / 1000, TONNE * 1e-5),
        ("N", "N-mm", 1e-3, 1e-6),
    ],
)
def test_the_units_of_sap2000(read, force, moment, kN, kNm):
    text = (
        "TABLE:  Element Forces - Frames\n"
        "Frame,Station,OutputCase,CaseType,StepType,StepNum,P,V2,V3,T,M2,M3,FrameElem,ElemStation\n"
        f"Text,m,Text,Text,Text,Unitless,{f'{force},' * 3}{f'{moment},' * 3}Text,m\n"
        "1,0,ULS,Combination,,,-7,1,1,1,2,-3,1-1,0\n"
    )
    table = read(text, program="sap2000")
    assert_allclose(rows_of(table), [(7 * kN, -3 * kNm, 2 * kNm)], rtol=1e-12)
    assert table.numbers == [4]


@pytest.mark.parametrize(
    ("text", "program", "message"),
    [
        (HEAD.splitlines()[1] + "\n" + STATIC, "etabs", "'P' states no unit"),
        (HEAD + STATIC, "robot", "works by mappings"),
        (HEAD.replace("M2", "X") + STATIC, "etabs", "no column M2"),
        (HEAD.replace("V3", "N") + STATIC, "etabs", "would give N"),
    ],
)
def test_what_is_in_doubt_is_refused(read, text, program, message):
    with pytest.raises(sweep.InputError, match=message):
        read(text, program=program)


def test_max_and_min_give_every_combination(read):
    table = read(HEAD + MAX + STATIC + MIN)
    assert set(rows_of(table)[:8]) == CORNERS
    assert table.numbers == [4] * 4 + [6] * 4 + [5]
    assert ("Min P, Max M3, Min M2", 1500, 100, -60) in rows_of(table, "StepType N Mx My")


def test_an_unread_axial_force_keeps_both_extremes(read):
    table = read(HEAD + MAX + MIN, "aci318_flexure")
    assert rows_of(table, "P Mu") == [(0, 100), (-1500, -180)]
    assert "both sags and hogs" in table.notes[-1]


@pytest.mark.parametrize("case", ["Load Case/Combo", "Load", "Output Case"])
def test_the_name_of_a_case_may_end_in_its_step(read, case):
    text = f"Story,Column,{case},Station,P,M2,M3\n,,,m,kN,kN-m,kN-m\n"
    table = read(text + "L1,C1,ENV 1 Max,0,0,30,100\nL1,C1,ENV 1 MIN,0,-1500,-60,-180\n")
    assert set(rows_of(table)) == CORNERS
    assert set(table.by_column[2]) == {"ENV 1"}


@pytest.mark.parametrize(
    ("kind", "note"), [("LinRespSpec", "no signs"), ("Combination", "export both")]
)
def test_a_max_alone_takes_both_signs(read, kind, note):
    table = read(HEAD + f"L1,C1,12,EQ,{kind},Max,0,50,1,1,1,30,100,12,0\n")
    assert set(rows_of(table)) == set(itertools.product((50, -50), (100, -100), (30, -30)))
    assert note in table.notes[-1]


@pytest.mark.parametrize("cell", ["", "-", "#REF!", "n/a"])
def test_a_bad_cell_stays_a_fault_of_its_row(read, cell):
    table = read(HEAD + STATIC + MAX + MIN.replace("-180", cell))
    series = table.read(find_column(table.columns, "Mx"), "kN·m")
    assert_allclose(series.values, [150, 100, np.nan])
    assert [(fault.row, fault.kind.name) for fault in series.faults.values()] == [
        (6, "NOT_A_NUMBER")
    ]


def test_rows_pair_in_any_order(read):
    random = np.random.default_rng(28)
    lines, expected = [], set()
    for storey, case, station in itertools.product(("L1", "L2"), ("A", "B", "C"), (0, 3)):
        low, high = np.sort(random.integers(-999, 999, (2, 3)), axis=0).tolist()
        for step, (P, M2, M3) in (("Max", high), ("Min", low)):
            lines.append(
                f"{storey},C1,1,{case},Combination,{step},{station},{P},0,0,0,{M2},{M3},1,0"
            )
        for P, M2, M3 in itertools.product(*zip(low, high, strict=True)):
            expected.add((storey, case, station, -P, M3, M2))
    table = read(HEAD + "\n".join(random.permutation(lines)))
    assert len(table) == 96
    assert set(rows_of(table, "Story OutputCase Station N Mx My")) == expected


def test_the_sheet_of_forces_is_found(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Program Control"
    for row in (["TABLE:  Program Control"], ["ProgramName", "CurrUnits"], ["ETABS", "kip, in, F"]):
        book.active.append(row)
    sheet = book.create_sheet("Element Forces - Columns")
    for line in (HEAD + STATIC).splitlines():
        sheet.append([float(x) if x.lstrip("-").isdigit() else x or None for x in line.split(",")])
    book.save(tmp_path / "forces.xlsx")
    export = read_table(tmp_path / "forces.xlsx", HEADER_NAMES)
    table = with_forces(export, "etabs", [find_model("ec2_column_check")])
    assert rows_of(table) == [(900, 150, 20)] and len(table.notes) == 1


@pytest.mark.parametrize("by", [["Column"], ["Story", "Column"]])
def test_a_config_takes_the_worst_combination(tmp_path, by):
    (tmp_path / "forces.csv").write_text(HEAD + STATIC + MAX + MIN, "utf-8")
    case = {"rows": str(tmp_path / "forces.csv"), "by": by, "forces": "etabs"}
    config = {"version": 2, "model": "ec2_column_check", "outputs": "utilisation"}
    with pytest.warns(UserWarning) as caught:
        found = sweep.dataset(
            config | {"inputs": COLUMN | {"case": case}, "envelope": {"over": "case"}}
        )
    said = " ".join(str(warning.message) for warning in caught)
    assert "N = -P" in said and "No model takes" not in said
    assert ("all its storeys" in said) == (by == ["Column"])
    # The greatest moments come with the Min row, and the least compression with the Max row.
    worst = sweep.evaluate("ec2_column_check", **COLUMN, N=0, Mx=-180, My=-60)["utilisation"]
    assert found["utilisation"].values.max() == pytest.approx(worst.item(), rel=1e-12)
