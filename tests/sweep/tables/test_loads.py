"""A table's loads are read as they were meant, or the table is refused."""

import json
import re
import zipfile

import openpyxl
import pytest
from pytest import approx

import sweep
from tests.helpers import command, point

SIZE = dict(b=400, h=600)
COLUMN = dict(n_b=3, n_h=4, cover_to_centre=55, bar_area=491, fc=30, fy=500)
ETABS = """TABLE:  Element Forces - Columns
Story,Column,Output Case,P,M2,M3
,,,{},{},{}
L1,C1,Gravity,-900,10,30
L1,C1,Wind+,-1100,20,60
L1,C1,Uplift,1300,90,280
"""
IN_KN = ETABS.format("kN", "kN-m", "kN-m")


@pytest.fixture
def run(tmp_path):
    def run(text, *words, model="ec2_column_check", inputs=SIZE | COLUMN):
        file = text if not isinstance(text, str) else tmp_path / "table.csv"
        if isinstance(text, str):
            file.write_text(text, "utf-8")
        settings = [f"{name}={value}" for name, value in inputs.items()]
        result = command("eval", model, *settings, "--table", file, "--json", *words)
        result.rows = json.loads(result.stdout) if result.stdout else []
        return result

    return run


def greatest(result):
    return max(row["utilisation"] for row in result.rows)


def assert_refused(result, *words):
    assert result.exit_code == 2 and all(word in result.stderr for word in words), result.stderr


@pytest.mark.parametrize(
    "table, words",
    [
        (
            "Column,Pu (kip),Mux (kip-ft),Muy (kip-ft)\nC1,5000,900,0\nC2,300,50,20\n",
            "N=Pu Mx=Mux My=Muy",
        ),
        ("Case,N (kN),My (kNm),Mz (kNm)\nU1,2000,100,700\n", "Mx=Mz"),
        ("Case,NEd,Mx,My\nU1,2000,100,70\n", "N=NEd"),
        ("Case,N,Mx,Biegung [kNm]\nU1,2000,100,70\n", "My=Biegung"),
        ("Case,Mx,My,Fz\nU1,100,70,2000 kN\n", "N=Fz"),
    ],
)
def test_a_load_that_feeds_nothing_is_refused(run, table, words):
    assert_refused(run(table), "taken as 0", words)


def test_a_mapped_moment_is_checked_and_other_loads_are_named(run):
    result = run(
        "Case,N (kN),My (kNm),Mz (kNm),V2 (kN)\nU1,2000,100,700,5\nU2,1500,60,20,5\n", "Mx=Mz"
    )
    assert greatest(result) == approx(1.107, abs=5e-4)
    assert [row["verdict"] for row in result.rows] == ["FAILS", "PASS"]
    assert "V2 not checked" in result.rows[1]["governs"]
    assert result.stderr.startswith("FAILS at 1 of 2 rows")


def test_rows_of_a_study_refuse_a_load_that_feeds_nothing(tmp_path):
    (file := tmp_path / "forces.csv").write_text("Section,N,My,Mz\nC1,2000,100,700\n")
    inputs = SIZE | COLUMN | {"case": {"rows": str(file)}}
    with pytest.raises(sweep.InputError, match="'Mz' holds a load that feeds nothing"):
        sweep.dataset({"model": "ec2_column_check", "inputs": inputs})


def test_a_table_with_no_header_is_refused(run):
    assert_refused(run("U1,11,0,2600,640,180\nU2,11,1,2400,120,30\n"), "no header")


@pytest.mark.parametrize("unit", ["Ton", "Tn", "Mton", "Lb"])
def test_a_row_of_unknown_units_is_refused(run, unit):
    result = run(ETABS.format(unit, f"{unit}-m", f"{unit}-m"), "N=-P", "Mx=M3", "My=M2")
    assert_refused(result, unit)


def test_tonnes_are_read(run):
    table = "Frame,P,M2,M3\nText,tonf,tonf-m,tonf-m\n7,-300,20,60\n"
    assert greatest(run(table, "N=-P", "Mx=M3", "My=M2")) == approx(1.130, abs=5e-4)


def test_the_unit_newton_is_no_name(run):
    table = "Name,b,h,Mx,Weight\nText,mm,mm,kN-m,N\nC1,400,600,600,1800\n"
    assert_refused(run(table, inputs=COLUMN), "Weight")
    assert greatest(run(table, "--ignore", "Weight", inputs=COLUMN)) == approx(1.152, abs=5e-4)


def test_the_sign_of_an_exported_force(run):
    moments = ("Mx=M3", "My=M2")
    assert_refused(run(IN_KN, *moments), "N=-P")
    assert "in tension. If not, give N=-P" in run(IN_KN, "N=P", *moments).stderr
    result = run(IN_KN, "N=-P", *moments)
    assert greatest(result) == approx(1.135, abs=5e-4) and "tension" not in result.stderr
    assert "tension" not in run("N,Mx\n0,10\n0,20\n").stderr


def test_a_column_of_section_names_is_a_label(run):
    table = "Label,Section,N,Mx,My\nC1,C400x600,2000,300,100\n"
    assert greatest(run(table)) == approx(0.611, abs=5e-4)
    assert_refused(run(table, inputs=COLUMN), "holds names", "C400x600")


def test_formulas_that_were_never_calculated_are_refused(run, tmp_path):
    book = openpyxl.Workbook()
    for row in (["N", "Mx"], [2000, "=A2*0.4"]):
        book.active.append(row)
    book.save(tmp_path / "draft.xlsx")

    def saved(name, is_stale):
        with (
            zipfile.ZipFile(tmp_path / "draft.xlsx") as old,
            zipfile.ZipFile(tmp_path / name, "w") as new,
        ):
            for member in old.namelist():
                text = re.sub(
                    rb"<v ?/>|<v></v>", b"<v>0</v>" if is_stale else b"<v>800</v>", old.read(member)
                )
                new.writestr(member, text if is_stale else text.replace(b'fullCalcOnLoad="1"', b""))
        return tmp_path / name

    assert_refused(run(saved("stale.xlsx", True)), "never calculated")
    assert run(saved("fresh.xlsx", False)).rows[0]["verdict"] == "FAILS"


GIRDER = dict(b=350, d=540, As=2040, fc=28, fyw=420, s=125, Vu=450)


def test_metric_bar_numbers(run):
    shear = dict(model="aci318_shear", inputs=GIRDER)
    first, _ = run("mark,Asw\nG1,2#10\nG2,2#13\n", **shear).rows
    assert first["phi_V"] == approx(321, abs=0.5) and first["verdict"] == "FAILS"
    assert_refused(run("mark,Asw\nG1,2#10\n", **shear), "#10 metric or #10 US")
    with pytest.raises(sweep.InputError, match="may be of metric"):
        sweep.evaluate("aci318_shear", **GIRDER, Asw="2#10")
    with pytest.raises(sweep.InputError, match="may be of metric"):
        sweep.dataset({"model": "aci318_shear", "inputs": GIRDER | {"Asw": "2#10"}})
    assert point("aci318_shear", **GIRDER, Asw="2#10 metric")["phi_V"] == first["phi_V"]
    beam = dict(d=540, fc=28, fy=420, code_units="US")
    in_inches = point("aci318_flexure", b="14 in", As="2#10", **beam)["M"]
    assert in_inches == point("aci318_flexure", b="14 in", As="2.54 in2", **beam)["M"]


def test_a_bracket_in_a_name_over_a_row_of_units(run):
    table = "Mark,b,d,As,Links (2 legs),s\n,mm,mm,mm2,mm2,mm\nL1,300,450,1250,157,175\n"
    result = run(table, "Asw=Links (2 legs)", model="ec2_shear", inputs=dict(fc=30, fyw=500))
    assert result.rows[0]["V"] == approx(157 / 175 * 405 * 0.5 / 1.15 * 2.5)


@pytest.mark.parametrize(
    "model, inputs, column",
    [
        ("aci318_shear", GIRDER | dict(fyw=None, s=None), "Efw\n200000"),
        ("aci318_shear", GIRDER, "Section\nB300"),
        ("ec2_column", SIZE | COLUMN, "Station\n0\n3"),
        ("ec2_column", SIZE | COLUMN, "Station\ntop\nbottom"),
        ("ec2_column", SIZE | COLUMN, "T\n12\n-3"),
    ],
)
def test_no_hint_is_given_that_the_column_rules_out(run, model, inputs, column):
    header, *cells = column.split()
    table = "\n".join([f"{header},fc", *(f"{cell},30" for cell in cells)])
    given = {name: value for name, value in inputs.items() if value and name != "fc"}
    result = run(table, model=model, inputs=given)
    assert result.exit_code == 0 and "looks like" not in result.stderr


BEAM = dict(model="aci318_flexure", inputs=dict(b=300, d=500, As=1500, fc=30, fy=420))


def test_each_row_has_its_own_load_or_none(run):
    result = run("mark,Mu\nB1,200\nB2,-300\nB3,\n", "--check", **BEAM)
    unloaded = "within the code's limits; no load was checked"
    assert [row["verdict"] for row in result.rows] == ["PASS", "FAILS", unloaded]
    assert result.exit_code == 1
    assert run("mark,Mu\nB1,200\nB3,\n", "--check", **BEAM).exit_code == 1
    assert run("mark,Mu\nB1,200\n", "--check", **BEAM).exit_code == 0


def test_a_column_that_is_no_load_stays_the_tables_own(run):
    for header in ("mu", "Mu [mm]"):
        (row,) = run(f"b,{header}\n300,0.6\n", **BEAM).rows
        assert row["utilisation"] is None and "no load was checked" in row["verdict"]


def test_a_beam_does_not_pass_while_its_axial_force_is_unread(run):
    result = run("Mu,P [kN]\n200,-400\n", "--check", **BEAM)
    assert "axial force P was not read" in result.rows[0]["verdict"] and result.exit_code == 1


def test_a_requirement_may_use_a_column_with_its_unit(run):
    result = run(
        "MEd [kip*ft],b\n180,300\n-200,300\n", "--require", "M_design >= MEd", "--check", **BEAM
    )
    assert [row["verdict"] == "FAILS" for row in result.rows] == [False, True]
    assert result.exit_code == 1 and result.rows[1]["governs"] == "requirement M_design >= MEd"


def test_a_wall_in_the_row_of_a_solid_shape_is_flagged(run):
    result = run("shape,tw,hf,N\nbox,120,120,500\nrectangle,120,,500\n")
    assert [row["verdict"] for row in result.rows] == ["PASS", "NOT VERIFIED"]


FOUR_BARS = dict(b=300, d=500, As="4d20", fc=30, fy=420)  # phi_M is 221 kN·m


@pytest.fixture
def beam(run):
    return lambda text, *words: run(text, *words, model="aci318_flexure", inputs=FOUR_BARS)


@pytest.mark.parametrize("other", ["Mu_neg", "Mu_right", "Mu'", "M_support", "Hogging [kNm]"])
def test_a_second_moment_is_named_beside_the_verdict(beam, other):
    (row,) = beam(f"Member,Mu,{other}\nB1,100,-400\n").rows
    assert row["governs"].endswith(f"{other.split()[0]} not checked")


@pytest.mark.parametrize(
    "table",
    [
        "Units: Kip, ft, F\nMember,Mu\nB1,200\nB2,210\n",
        "Units: Tonf, m, C\nMember,Mu\nB1,40\nB2,45\n",
        "ALL UNITS ARE -- MTON METE\nMember,Mu\nB1,40\nB2,45\n",
        "Member,Mu,Units\nB1,200,kip-ft\nB2,210,kip-ft\n",
    ],
)
def test_a_bare_moment_among_other_units_is_refused(beam, table):
    assert_refused(beam(table), "states no unit")


def test_a_title_in_the_projects_units_is_no_doubt(beam):
    assert beam("Units: KN, m, C\nMember,Mu\nB1,200\n").rows[0]["verdict"] == "PASS"


def test_a_unit_in_a_cells_format_is_its_unit(beam, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Member", "Mu"])
    book.active.append(["B1", 200])
    book.active["B2"].number_format = '0.0" kip-ft"'
    book.save(tmp_path / "beams.xlsx")
    assert greatest(beam(tmp_path / "beams.xlsx")) == approx(200 * 1.355818 / 221.1185, rel=1e-5)


def test_a_load_that_is_converted_twice_is_doubted(beam):
    assert "1,000 times too small" in beam("Member,M [Nm]\nB1,400e3\n", "Mu=M/1000").stderr


def test_a_member_called_sd_is_a_member_and_a_total_is_named(beam):
    assert beam("Member,Mu\nB1,100\nB2,110\nSD,900\n").rows[2]["verdict"] == "FAILS"
    rows = beam("Case,Mu\nDead,120\nLive,110\nTotal,230\n").rows
    assert rows[0]["governs"].endswith("row 4 not checked")


def test_legs_that_the_set_of_bars_lacks(run):
    web = dict(b=900, d=500, fc=30, s=200, fyw=500, Vu=400)
    rows = run("Asw,legs\n2d12,4\n4d12,4\n", "legs=legs", model="ec2_shear", inputs=web).rows
    assert [row["verdict"] for row in rows] == ["NOT VERIFIED", "PASS"]
