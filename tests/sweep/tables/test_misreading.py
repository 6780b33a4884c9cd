"""A value is used as its owner meant it, or they are told."""

import csv
import io
import itertools
import json

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import sweep
from tests.helpers import command, point

SHEAR = dict(b=300, d=550, As=1200, fc=30)
V = 88.691  # of that beam, by Eurocode 2
KGF = 9.80665


def moment(b, d, As, fc, fy):
    return As * fy * (d - As * fy / (1.7 * fc * b)) / 1e6


@pytest.fixture
def run(tmp_path):
    """Gives the command's result. A table is text, bytes, or a function that fills a sheet."""

    def on(table, model, *words, test=None):
        path = tmp_path / ("t.xlsx" if callable(table) else "t.csv")
        if callable(table):
            table((book := openpyxl.Workbook()).active)
            book.save(path)
        else:
            path.write_bytes(table if isinstance(table, bytes) else table.encode())
        line = ["eval", model, "--table", path]
        line = ["validate", model, path, "--test", test, "--output", "V"] if test else line
        return command(*line, *words, "--json")

    return on


def found(result, name=None):
    assert result.exit_code == 0, result.stderr
    rows = json.loads(result.stdout)
    return [row[name] for row in rows] if name else rows


def test_the_order_of_mappings_never_matters(run):
    for words in itertools.permutations(["As=rho*b*d", "d=D-cover", "cover=5 cm"]):
        result = run("b,D,rho,fc,fy\n250,500,0.01,30,420", "aci318_flexure", *words)
        assert found(result, "M") == approx([195.115], abs=5e-4)


def test_a_name_in_its_own_mapping_is_the_column_and_a_circle_is_refused(run):
    table = "b,d,As,fc\n550,350,1200,30"
    assert found(run(table, "ec2_shear", "d=b", "b=`d`-50"), "V") == approx([V], abs=5e-4)
    assert found(run(table, "ec2_shear", "d=d+200", "b=300"), "V") == approx([V], abs=5e-4)
    assert "circular" in run(table, "ec2_shear", "d=b*1", "b=d*1").stderr


def test_an_overall_depth_is_asked_about(run):
    table = "b (mm),D (mm),cover (mm),As (mm2),fc (MPa),fy (MPa)\n230,400,45,800,25,415"
    refused = run(table, "aci318_flexure")
    assert refused.exit_code == 2 and "may or may not be the input d" in refused.stderr
    assert found(run(table, "aci318_flexure", "d=D-cover"), "M") == approx([106.584], abs=5e-4)


def test_a_prime_or_another_case_is_never_taken_in_silence(run):
    row = "\n300,450,900,30,420"
    assert "may or may not be the input fy" in run("b,d,As,fc,fy'" + row, "aci318_flexure").stderr
    result = run("B,d,As,f'c,Fy" + row, "aci318_flexure")
    assert found(result, "M") == approx([moment(300, 450, 900, 30, 420)])
    assert all(
        note in result.stderr for note in ("'B' was taken as b", "'Fy' was taken as fy", "f'c")
    )
    both = run("b,d,As,fc,fy,fy'" + row + ",300", "aci318_flexure")
    assert found(both, "M") == found(result, "M")


@pytest.mark.parametrize(
    "header, cell",
    [
        ("N_MN", 2.2),
        ("N_tonf", 2200 / KGF),
        ("N, t", 2200 / KGF),
        ("N（kgf）", 2.2e6 / KGF),
        ("N daN", 2.2e5),
        ("N, кН", 2200),
        ("N (MN) design", 2.2),
        ("N (MN)*", 2.2),
        ("N_N", 2.2e6),
    ],
)
def test_a_stated_unit_is_honoured(run, header, cell):
    table = f'b,h,d,As,fc,fy,"{header}"\n300,500,450,1200,30,500,{cell}'
    assert found(run(table, "ec2_flexure", f"N={header}"), "M") == approx([135.211], abs=5e-4)


@pytest.mark.parametrize(
    "header, kNm",
    [
        ("Mt kip-ft", 1.3558179483),
        ("Mt_ft_kips", 1.3558179483),
        ("Mt (t·m)", KGF),
        ("Mt_kNcm", 0.01),
        ("Mt, тс·м", KGF),
        ("Mt [kgf.cm]", KGF * 1e-5),
        ("Mt_kN_m", 1),
    ],
)
def test_units_of_moment(header, kNm):
    frame = pd.DataFrame([dict(b=300, d=450, As=900, fc=30, fy=420) | {header: 1.0}])
    compared = sweep.validate("aci318_flexure", frame, test="Mt", output="M")
    assert compared["test"].item() == approx(kNm)


@pytest.mark.parametrize(
    "table",
    [
        "b（cm）;d, см;As_cm2;fc (kgf/cm²)\n30;55;12;305,9149",
        "b,d,As,fc (ksf)\n300,550,1200,626.563",
        "b,d,As (cm2/m),fc\n300,550,40,30",
        "b,d,n (pcs),A,fc\n300,550,4,300,30",
        ",Section (cm),,Steel (cm2),Concrete (MPa)\nbeam,b,d,As,fc\nB1,30,55,12,30",
        "cm,m,cm2,MPa\nb,d,As,fc\n30,0.55,12,30",
        "b,d,Steel (cm2),Concrete\n,,As,fc\n300,550,12,30",
        "b,d,As,fc\nwidth (cm),depth (m),steel (cm2),strength\n30,0.55,12,30",
        '"Section (cm, cm2)",,,\nb,d,As,fc\n30,55,12,30',
        "Beams of 4000 psi concrete\nb,d,As,fc\n300*,550 (a),1200†,30a",
        "b,d,As,fc,Asw,s,fyw,h,z\n300,550,1200,30,-,–,n/a,0,0",
        "id,b,d,As,fc\nB1,300,550,1200,30\nMean,300,550,1200,30\nCoV,0,0,0,0\nMax,300,550,1200,30",
        b"\xef\xbb\xbfid,b,d,As [mm\xc2\xb2],fc\nM\xfcller,300,550,1200,30",
        "марка,b (см),d (см),As,fc\nБ-1,30,55,1200,30".encode("cp1251"),
    ],
)
def test_real_layouts_give_the_clean_result(run, table):
    words = ["As=n*A"] * ("pcs" in str(table))
    assert found(run(table, "ec2_shear", *words), "V") == approx([V], abs=5e-4)


@pytest.mark.parametrize(
    "table, words",
    [
        ("All sizes in cm\nb,d,As,fc\n30,55,12,30", "speak of cm"),
        ("Section (cm),,,\nb,d,As,fc\n30,55,12,30", "column 'As'.*speak of cm"),
        ("b (pc),d,As,fc\n300,550,1200,30", "column 'b .pc.'"),
        ("b,d,h,As,fc,N (tons)\n300,550,600,1200,30,5", "metric or a US ton"),
        (
            "b,d,As,fc\n300,550,1200,30\nb (cm),d (cm),As,fc\n30,55,1200,30",
            "row 3 is another header",
        ),
        (
            "b,d,As,fc\nmm,mm,mm2,MPa\n300,550,1200,30\ncm,cm,cm2,MPa\n30,55,12,30",
            "row 4 is another",
        ),
    ],
)
def test_a_unit_that_cannot_be_honoured_is_refused(run, table, words):
    result = run(table, "ec2_shear")
    assert result.exit_code == 2 and pd.Series([result.stderr]).str.contains(words).item()


def test_kilograms_on_a_square_centimetre(run):
    table = "b (cm),d (cm),As (cm2),fc (kg/cm2),fy (kg/cm2)\n30,54,15.2,210,4200"
    result = run(table, "aci318_flexure")
    assert found(result, "M") == approx([300.753], abs=5e-4)
    assert "fc = column 'fc (kg/cm2)', in kg/cm2 × 0.0980665" in result.stderr


def test_per_cent(run):
    table = "b,d,fc,rho (%)\n300,550,30,0.6"
    as_written = run(table, "ec2_shear", "As=`rho (%)`*b*d")
    assert found(as_written, "status") == ["outside_range"]
    assert "0.6 counts as 0.6. Write rho to have it as 0.006" in as_written.stderr
    converted = run(table, "ec2_shear", "As=rho*b*d")
    assert found(converted, "V") == approx([83.182], abs=5e-4) and "% × 0.01" in converted.stderr


@pytest.mark.parametrize(
    "value, form", [(0.6, r"0.0\%"), (0.6, "0.0_%"), (0.6, '0.0" %"'), (0.006, "0.0%")]
)
def test_a_per_cent_sign_that_is_only_text(run, value, form):
    def fill(sheet):
        sheet.append(["b", "d", "fc", "rho [%]"])
        sheet.append([300, 550, 30, value])
        sheet["D2"].number_format = form

    assert found(run(fill, "ec2_shear", "As=rho*b*d"), "V") == approx([83.182], abs=5e-4)


def test_merged_cells_fill_their_range(run):
    def fill(sheet):
        sheet.append(["Floor 2"])
        sheet.append(["beam", "Web (cm)", None, "As", "fc", "fy", "Flange", None])
        sheet.append([None, "b", "d", None, None, None, "bf", "hf"])
        sheet.append(["T1", 25, 50, 3000, 30, 420, 1000, 120])
        sheet.append(["T2", 25, 50, 3600, 30, 420])
        for cells in (
            "A1:H1",
            "A2:A3",
            "B2:C2",
            "D2:D3",
            "E2:E3",
            "F2:F3",
            "G2:H2",
            "G4:G5",
            "H4:H5",
        ):
            sheet.merge_cells(cells)

    assert found(run(fill, "aci318_flexure"), "M")[1] == approx(711.174, abs=5e-4)


def test_a_second_header_in_another_order_and_a_row_of_totals(run):
    table = "b,d,As,fc,Vt\n300,550,1200,30,110\n\nd,b,As,fc,Vt\n550,300,1200,30,110\n"
    result = found(run(table + "Total,,2400,60,220", "ec2_shear", test="Vt"))
    assert (result["n"], result["cov"], result["n_left_out"]) == (2, 0, 0)
    unnamed = "id,b,d,As,fc,Vt\nA,300,550,1200,30,110\nB,200,350,1000,40,90\n,250,450,1100,35,100"
    result = run(unnamed, "ec2_shear", test="Vt")
    assert found(result)["n"] == 2 and "sum up others" in result.stderr


def test_load_cases_called_max_and_min_are_data(run):
    assert (
        len(found(run("case,b,d,As,fc\nmax,300,550,1200,30\nmin,300,550,900,30", "ec2_shear"))) == 2
    )


def test_dashes_and_zeros_for_none(run):
    table = (
        "b,d,As,fc,rho_w,s,fyw\n300,550,1200,30,0,-,-\n300,550,1200,30,-,0,0\n300,-,1200,30,0,0,0"
    )
    rows = found(run(table, "ec2_shear", "Asw=rho_w*b*s"))
    assert [row["V"] for row in rows] == [approx(V, abs=5e-4)] * 2 + [None]
    assert "d is missing" in rows[2]["reason"]


def test_the_sign_of_an_action_does_not_matter_to_shear(run):
    table = "id,b,d,As,fc,Mu,Vu\nsupport,300,450,1500,30,-160,140"
    assert found(run(table, "aci318_shear"), "V") == approx([92.037], abs=5e-4)
    for model, more in (("aci318_shear", dict(edition=2014)), ("sliding_shear", {})):
        signed = sweep.evaluate(model, **SHEAR, **more, Mu=[[200], [-200]], Vu=[140, -140])["V"]
        assert (signed == point(model, **SHEAR, **more, Mu=200, Vu=140)["V"]).all()


def test_where_compares_text_and_a_blank_leaves_out_only_its_row(run):
    table = "b,d,As,fc,Vt,mode\n200,300,900,30,70,shear\n200,300,400,30,41,flexure\n"
    table += "200,350,1000,35,84,Shear \n200,350,1000,35,84,"
    result = found(run(table, "ec2_shear", "--where", 'mode == "shear"', test="Vt"))
    assert (result["n"], result["mean"]) == (2, approx(1.5253, abs=5e-5))
    assert [test["row"] for test in result["left_out"]] == [5]


def test_the_test_and_the_condition_see_the_mappings(run):
    table = "width,depth,As,fc,v\n200,300,900,30,1.2\n200,350,1000,35,1.25\n200,900,1000,35,1"
    words = ["b=width", "d=depth", "--where", "d < 400"]
    result = found(run(table, "ec2_shear", *words, test="v*b*d/1000"))
    assert (result["n"], result["mean"]) == (2, approx(1.579, abs=5e-4))
    assert any(line.startswith("b ") and "'width'" in line for line in result["columns"])


def test_a_column_can_be_switched_off(run):
    table = "b,d,As,fc,fy,b_f,t_f\n200,350,800,30,420,100,1.2"
    refused = run(table, "aci318_flexure").stderr
    assert "bf = column 'b_f'" in refused and "--ignore" in refused
    result = run(table, "aci318_flexure", "--ignore", "b_f", "--ignore", "t_f")
    assert found(result, "M") == approx([106.532], abs=5e-4)
    assert "Did you mean 'b_f'" in run(table, "aci318_flexure", "--ignore", "b_ff").stderr


def test_only_a_likely_column_is_suggested(run):
    table = "Nr,b,h,d,As,fc,fy,n_bars_top,{}\n17,300,500,450,1200,30,500,2,100"
    assert "Note" not in run(table.format("Name"), "ec2_flexure").stderr
    assert "N=N_Ed" in run(table.format("N_Ed"), "ec2_flexure").stderr


@pytest.mark.parametrize(
    "encoding, name",
    [("gbk", "试验值"), ("cp1251", "Опыт"), ("cp932", "実験値"), ("cp949", "실험값")],
)
def test_legacy_encodings(run, encoding, name):
    table = f"b,d,As,fc,{name}\n200,300,900,30,72\n200,350,840,35,80".encode(encoding)
    assert found(run(table, "ec2_shear", test=name))["n"] == 2
    assert name in found(run(table, "ec2_shear", "--encoding", encoding))[0]
    assert "not UTF-8" in run(table, "ec2_shear").stderr


def test_greek_in_a_chinese_table(run):
    table = "b,d,ρ,fc,试验值\n200,300,0.015,30,72\n200,350,0.012,35,80".encode("gbk")
    assert found(run(table, "ec2_shear", "As=ρ*b*d", test="试验值"))["n"] == 2


def test_saved_results_record_what_fed_each_input(tmp_path):
    (tmp_path / "t.csv").write_text('mark,b (cm),d,As,fc,fy\n"a,""b""",30,450,900,30,690\n')
    for name in ("out.csv", "out.xlsx"):
        command("eval", "aci318_flexure", "--table", tmp_path / "t.csv", "-o", tmp_path / name)
    (row,) = csv.DictReader(io.StringIO((tmp_path / "out.csv").read_text("utf-8-sig")))
    assert "in cm × 10" in row["inputs read as"] and row["mark"] == 'a,"b"'
    assert (row["rho_cy"], row["case"], row["fs_prime [MPa]"]) == ("inf", "2", "0")
    assert "in cm × 10" in openpyxl.load_workbook(tmp_path / "out.xlsx")["about"]["A2"].value
