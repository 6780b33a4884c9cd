"""Tables as engineers keep them, through `validate` and `eval --table`."""

import csv
import io
import json

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import sweep
from tests.helpers import command

pytestmark = pytest.mark.short

ROWS = [[300, 450.5, 1000, 30, 500], [250, 400, 1250.5, 27.5, 420], [200, 350, 600, 40, 550]]
RATIOS = np.array([1.2, 0.9, 1.05])
TESTS = [
    As * fy * (d - As * fy / (1.7 * fc * b)) / 1e6 * k
    for (b, d, As, fc, fy), k in zip(ROWS, RATIOS, strict=True)
]
BODY = "".join(
    ",".join(map(repr, [*row, float(test)])) + "\n" for row, test in zip(ROWS, TESTS, strict=True)
)
CLEAN = "b,d,As,fc,fy,Mt\n" + BODY
IN_US = np.column_stack([ROWS, TESTS]) / [
    25.4,
    25.4,
    645.16,
    0.006894757293168,
    6.894757293168,
    1.3558179483314,
]
US_BODY = "".join(",".join(map(repr, row)) + "\n" for row in IN_US.tolist())


def validated(tmp_path, content, **options):
    (tmp_path / "t.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return sweep.validate(
        "aci318_flexure", tmp_path / "t.csv", **{"test": "Mt", "output": "M", **options}
    )


VARIANTS = {
    "clean": CLEAN,
    "bom and crlf": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "legacy page": ("b,d,As [mm²],fc,fy,Mt [kN·m]\n" + BODY).encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "title and blanks": "Beam tests, series b; 2019\n\n" + CLEAN.replace("\n", "\n,,,,,\n"),
    "stray spaces": CLEAN.replace(",", " ,\xa0"),
    "upper case": CLEAN.upper(),
    "other spellings": "b,d,A_s,f'c,f_y,Mt\n" + BODY,
    "units in brackets": "b (in),d [in.],As [in2],fc [psi],fy (ksi),Mt [kip-ft]\n" + US_BODY,
    "units as suffixes": "b_in,d_in,As_in2,fc_psi,fy ksi,Mt_kipft\n" + US_BODY,
    "units in a row": "b,d,As,fc,fy,Mt\n[in],in,in²,(psi),ksi,kip·ft\n" + US_BODY,
    "grouped digits": CLEAN.replace("1250.5", '"1,250.5"').replace(",1000,", ',"1,000",'),
    "full-width digits": CLEAN.replace("450.5", "４５０．５"),
    "units in cells": CLEAN.replace("300,", "0.3 m,"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("variant", VARIANTS)
def test_ordinary_variants_give_the_clean_result(tmp_path, variant):
    found = validated(tmp_path, VARIANTS[variant])
    assert_allclose(found["ratio"], RATIOS, rtol=1e-11)
    statistics = [
        found[statistic] for statistic in ("n", "mean", "cov", "fractile_5", "unsafe_share")
    ]
    assert_allclose(statistics, [3, 1.05, 0.15 / 1.05, 0.915, 1 / 3])


def test_a_workbook_with_a_cover_sheet_and_percentages(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About these tests"])
    sheet = book.create_sheet("tests")
    for row in (["Series A"], [], ["b", "d", "rho [%]", "fck", "fy", "Mt"]):
        sheet.append(row)
    for (b, d, As, fc, fy), test in zip(ROWS, TESTS, strict=True):
        sheet.append([b, str(d), As / (b * d), fc * 10, fy, test])
        sheet.cell(sheet.max_row, 3).number_format = "0.00%"
    book.save(tmp_path / "t.xlsx")
    found = sweep.validate(
        "aci318_flexure",
        tmp_path / "t.xlsx",
        test="Mt",
        output="M",
        As="rho * b * d",
        fc="fck [bar]",
    )
    assert_allclose(found["ratio"], RATIOS)
    assert found["row"].values.tolist() == [4, 5, 6]


def test_mappings_and_a_data_frame():
    frame = pd.DataFrame(
        IN_US, columns=["Width (b) [in.]", "d_in", "A", "f_c_psi", "fy [ksi]", "M"]
    )
    frame["rho_pct"] = 100 * IN_US[:, 2] / (IN_US[:, 0] * IN_US[:, 1])
    common = dict(test="M [kip*ft]", output="M", columns={"b": "Width (b) [in.]"})
    for As in ("A [in2]", "rho_pct / 100 * b * d", "rho * `Width (b)` * d", "A * 1 [in2]"):
        assert_allclose(sweep.validate("aci318_flexure", frame, As=As, **common)["ratio"], RATIOS)
    found = sweep.validate(
        ["aci318_flexure", "ec2_flexure"], frame, As="A [in2]", gamma_c=1, where="fc > 29", **common
    )
    assert found["ratio"].dims == ("model", "row") and found["n"].values.tolist() == [2, 2]
    assert all(sweep.chart(found, kind).axes[0].collections for kind in ("parity", "ratios"))


def test_rows_left_out_are_listed_and_rows_outside_the_range_stay(tmp_path):
    extra = "300,n/a,1000,30,500,99\n300,450,-5,30,500,99\n"
    extra += "300,450,1000,30,500,\n300,450,1000,12,500,99\n"
    with pytest.warns(sweep.SweepWarning, match="3 row"):
        found = validated(tmp_path, CLEAN + extra)
    assert [int(found[count]) for count in ("n", "n_left_out", "n_outside_range")] == [4, 3, 1]
    assert "row 5, column 'd': 'n/a' is not a number" in found["reason"].sel(row=5).item()
    result = command(
        "validate", "aci318_flexure", tmp_path / "t.csv", "--test", "Mt", "--output", "M", "--json"
    )
    assert [test["row"] for test in json.loads(result.stdout)["left_out"]] == [5, 6, 7]


@pytest.mark.parametrize("header", ["As2", "As_prim", "Es_bar", "flange width", "N"])
def test_an_unused_column_that_looks_like_an_input_is_reported(tmp_path, header):
    with pytest.warns(sweep.SweepWarning, match=f"{header}.*not used"):
        validated(tmp_path, f"b,d,As,fc,fy,Mt,{header}\n" + BODY.replace("\n", ",400\n"))


@pytest.mark.parametrize(
    "content, message",
    [
        ("", "empty"),
        ("b,d,As,fc,fy,Mt\n", "no row of numbers"),
        (CLEAN.replace("fy", "steel"), "needs fy.*\n.*'steel'"),
        (CLEAN.replace("Mt", "M_t2"), "Did you mean 'M_t2'"),
        (CLEAN.replace("fc", "fc [mm]"), "column 'fc .mm.'.*wrong kind"),
        ("b,d,As,fc,fy,Mt\nmm,mm,mm2,pis,MPa,kNm\n" + BODY, "'pis' is the wrong kind of unit"),
        (CLEAN.replace("27.5", "27,5"), "row 3 has 7 cells"),
        ("b;d;As;fc;fy;Mt\n300;450;1.250;30;500;200\n", "row 2, column 'As'.*1.25 or 1250"),
        ("b,d,As,fc,fy,Mt,fc\n" + BODY, "more than one column"),
        (b"\xd0\xcf\x11\xe0", "Save it as XLSX"),
        (b"PK\x03\x04 cut off", "not a readable XLSX"),
    ],
)
def test_an_ambiguous_or_broken_table_names_the_cause(tmp_path, content, message):
    with pytest.raises(sweep.InputError, match=message):
        validated(tmp_path, content)


def test_a_guessed_code_page_is_reported(tmp_path):
    with pytest.warns(sweep.SweepWarning, match="not UTF-8.*line 1"):
        found = validated(tmp_path, f"Балки\n{CLEAN}".encode("cp1251"))
    assert_allclose(found["ratio"], RATIOS)


def test_a_count_named_n_is_not_taken_for_the_axial_force(tmp_path):
    (tmp_path / "t.csv").write_text("n,b,d,As,fc,fy\n1,300,450,1000,30,500\n")
    assert (
        "may or may not be the input N"
        in command("eval", "ec2_flexure", "--table", tmp_path / "t.csv").stderr
    )
    assert command("eval", "ec2_flexure", "N=0", "--table", tmp_path / "t.csv").exit_code == 0


def test_a_schedule_keeps_its_other_columns_as_text(tmp_path):
    table = "mark,b,d,As,As_prime,d_prime\n007,300,450,1000,0,\n"
    table += "=1+1,300,450,1000,400,\n@x,300,450,1000,,50\n"
    (tmp_path / "t.csv").write_text(table)
    line = ["eval", "aci318_flexure", "fc=30", "fy=500", "--table", tmp_path / "t.csv"]
    rows = list(csv.DictReader(io.StringIO(command(*line).stdout)))
    assert [row["mark"] for row in rows] == ["007", "'=1+1", "'@x"]
    assert [row["status"] for row in rows] == ["ok", "invalid_input", "invalid_input"]
    assert float(rows[0]["M [kN·m]"]) == pytest.approx(0.5 * (450 - 5e5 / 15300))
    assert "d_prime is missing" in rows[1]["reason"] and "blank" in rows[2]["reason"]
    command(*line, "--out", tmp_path / "out.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
