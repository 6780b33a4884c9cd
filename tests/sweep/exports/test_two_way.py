import csv
import itertools
import math
import tomllib
from fractions import Fraction

import openpyxl
import pytest

import sweep
from sweep.exports import latex
from tests.helpers import ROOT, command, saved

LABELS = ["=1+1", r"a|b_ *c* <i> [d] \e{f} $g$ 5% & #"]
BEAMS = {
    "version": 2,
    "title": "=A1 & co",
    "model": "aci318_flexure",
    "outputs": ["phi_M"],
    "inputs": {
        "b": 300,
        "fy": 500,
        "fc": [15, 30],
        "d": [400, 500],
        "bars": {"rows": [{"label": LABELS[0], "As": 200}, {"label": LABELS[1], "As": 900}]},
        "Es": [200000, 210000],
    },
}
KEYS = dict(rows=["d", "bars"], columns="fc", sheets="Es", round={"phi_M": "down 5 kN*m"})


def design_moment(As, d, fc):
    return 0.9 * As * 500 * (d - As * 500 / (1.7 * fc * 300)) / 1e6


@pytest.fixture(scope="module")
def beams():
    return sweep.dataset(BEAMS).compute()


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def example_table(name, folder):
    config = tomllib.loads((ROOT / "configs" / f"{name}.toml").read_text("utf-8"))
    keys = config["export"][0]
    return openpyxl.load_workbook(
        sweep.export(sweep.dataset(config), folder / keys.pop("file"), **keys)
    )


def body_of(sheet):
    return list(itertools.takewhile(lambda row: row[0].value, sheet.iter_rows(min_row=3)))


@pytest.mark.parametrize("fy", [60_000, 80_000])
def test_the_table_of_rho_against_rn(fy, tmp_path):
    rows = body_of(example_table("aci_rho_table", tmp_path)[f"Rn, fy = {fy // 1000} ksi"])
    assert len(rows) == 18
    yield_strain = 0.002 if fy == 60_000 else fy / 29e6  # 21.2.2.1
    for label, *cells in rows:
        rho = Fraction(str(label.value))
        for fc, cell in zip([3000, 4000, 5000, 6000], cells, strict=True):
            beta = min(0.85, 0.85 - 0.05 * (fc - 4000) / 1000)
            strain = 0.003 * (0.85 * beta * fc / (rho * fy) - 1)
            if strain >= fy / 29e6:
                assert cell.value == math.floor(rho * fy * (1 - rho * fy * 10 / (17 * fc)))
            is_permitted = rho * fy >= max(200, 3 * fc**0.5) and strain >= yield_strain + 0.003
            assert ("†" not in cell.number_format) == is_permitted


def test_the_table_of_eurocode_shear(tmp_path):
    rows = body_of(example_table("ec2_shear_table", tmp_path)["v_Rd_c"])
    assert len(rows) == 24
    for fc, percent, *cells in ([cell.value for cell in row] for row in rows):
        for d, cell in zip([200, 225, 250, 300, 400, 500, 600], cells, strict=True):
            k = min(1 + (200 / d) ** 0.5, 2)
            v = max(0.12 * k * (percent * fc) ** (1 / 3), 0.035 * k**1.5 * fc**0.5)
            assert cell == math.floor(100 * v + 1e-9) / 100


def test_a_workbook_has_a_sheet_for_each_value_and_is_set_up_to_print(beams, tmp_path):
    book = openpyxl.load_workbook(sweep.export(beams, tmp_path / "t.xlsx", **KEYS))
    assert book.sheetnames[:2] == ["phi_M, Es = 200000 MPa", "phi_M, Es = 210000 MPa"]
    sheet = book.worksheets[1]
    assert [cell.value for cell in sheet[2]] == ["d [mm]", "bars \\ fc [MPa]", 15, 30]
    points = itertools.product([400, 500], zip(LABELS, [200, 900], strict=True))
    for row, (d, (label, As)) in zip(body_of(sheet), points, strict=True):
        assert [row[0].value, row[1].value] == [d, label]
        assert row[3].value == design_moment(As, d, 30) // 5 * 5
        assert "*" in row[2].number_format.split('"')[1]
        assert ("†" in row[3].number_format) == (As == 200)
    assert all(cell.data_type != "f" for row in sheet.rows for cell in row)
    notes = "\n".join(str(cell.value) for cell in sheet["A"])
    assert "Es = 210000 MPa; b = 300 mm" in notes and "down to a multiple of 5 kN·m" in notes
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    assert sheet.print_title_rows == "$1:$2" and sheet.print_area.endswith(f"${sheet.max_row}")
    assert sheet.oddHeader.center.text == "=A1 && co" and "†" in sheet.oddFooter.left.text


@pytest.mark.parametrize(
    "kind, row, label",
    [
        ("csv", "400,'=1+1,30* †2,35 †2", LABELS[1]),
        (
            "md",
            r"| 400 | =1+1 | 30\* †2 | 35 †2 |",
            r"a\|b\_ \*c\* \<i\> \[d\] \\e{f} \$g\$ 5% \& \#",
        ),
        ("tex", r"400 & =1+1 & 30{*} \dag{}2 & 35 \dag{}2 \\", r"\textbackslash{}e\{f\} \$g\$ 5\%"),
    ],
)
def test_text_formats_keep_marks_notes_and_text(beams, tmp_path, kind, row, label):
    text = sweep.export(beams, tmp_path / f"t.{kind}", **KEYS).read_text("utf-8-sig")
    assert text.splitlines().count(row) == 2 and label in text
    for words in ("Es = 210000 MPa", "b = 300 mm", "ACI 318-19", "rounded down", "minimum steel"):
        assert words in text


def test_a_forbidden_value_leaves_its_reason(beams, tmp_path):
    rows = rows_of(sweep.export(beams, tmp_path / "t.csv", **KEYS, permitted=True))
    assert rows[2][3] == "†2" and ["'=A1 & co"] in rows


def test_latex_prints_signs_that_it_would_run_or_join():
    assert latex.escaped("ρ ≤ 2^a~\n\n--") == (
        r"\ensuremath{{}\rho} \ensuremath{{}\leq} 2\textasciicircum{}a\textasciitilde{} -{}-{}"
    )


def test_sheets_of_long_or_odd_labels_get_distinct_legal_names(beams, tmp_path):
    data = beams.assign_coords(bars=[f"a/b:[{'c' * 40}]{end}" for end in "12"])
    path = sweep.export(data, tmp_path / "t.xlsx", rows=["d", "Es"], columns="fc", sheets="bars")
    first, second = openpyxl.load_workbook(path).worksheets[:2]
    assert first.title == "phi_M, bars = a-b--ccccccccccc…" and second.title.endswith("… (2)")
    assert "c]2" in second["A1"].value


@pytest.mark.parametrize("unit, step, shown", [("1", 0.01, "1.01"), ("%", 1, "101")])
def test_a_failing_utilisation_is_not_rounded_to_a_pass(tmp_path, unit, step, shown):
    loads = [design_moment(900, 500, 30) * ratio for ratio in (0.999, 1.001)]
    inputs = dict(b=300, d=[500], As=900, fc=30, fy=500, Mu=loads)
    data = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})
    keys = dict(outputs="utilisation", round={"utilisation": f"nearest {step}"})
    keys |= dict(rows="d", columns="Mu", units={"utilisation": unit})
    _, passing, failing = rows_of(sweep.export(data, tmp_path / "t.csv", **keys))[2]
    assert float(passing) == 100 * step and failing.startswith(f"{shown} †")


def test_a_negative_value_that_grows_is_noted(beams, tmp_path):
    data = beams.assign(phi_M=beams["phi_M"].copy(data=-beams["phi_M"].values))
    text = sweep.export(data, tmp_path / "t.md", **KEYS).read_text("utf-8")
    assert "| -40 †2 |" in text and "a negative value grows in size" in text


@pytest.mark.parametrize(
    "keys, message",
    [
        (dict(rows=["d", "bars", "d"]), "d is given twice"),
        (dict(sheets="fc"), "fc is given twice"),
        (dict(sheets="E"), "dimension for the table"),
        (dict(sheets=None), "Select one value"),
        (dict(rows=None, columns=None), "needs both rows and columns"),
        (dict(round={"status": "up 1"}), "to round"),
        (dict(round="up 1"), "a rule for each output"),
        (dict(round={"phi_M": "up 1 m"}), "round.phi_M: .*wrong kind"),
    ],
)
def test_a_bad_table_is_refused_and_leaves_no_file(beams, tmp_path, keys, message):
    with pytest.raises(sweep.InputError, match=message):
        sweep.export(beams, tmp_path / "t.xlsx", **KEYS | keys)
    assert not list(tmp_path.iterdir())


def test_a_config_and_the_command_write_the_same_table(tmp_path):
    out = tmp_path / "out"
    sweep.run(saved(BEAMS | {"export": [{"file": "t.tex", **KEYS}]}, tmp_path), out)
    flags = ["--rows", "d,bars", "--columns", "fc", "--sheets", "Es", "--round", "phi_M=down 5"]
    assert command("export", out, tmp_path / "t.tex", *flags).exit_code == 0
    assert (tmp_path / "t.tex").read_bytes() == (out / "t.tex").read_bytes()


@pytest.mark.filterwarnings("ignore:Version 2 would")
def test_declared_units_are_kept_without_noise(tmp_path):
    inputs = dict(code_units="US", b="12 in", d="20 in", fy="60 ksi", As={"expr": "rho*b*d"})
    inputs |= dict(fc={"values": [3000], "unit": "psi"}, rho=[0.0085])
    derived = {"Kn": {"expr": "M*1e6/(b*d**2)", "unit": "MPa"}}
    data = sweep.dataset({"model": "aci318_flexure", "inputs": inputs, "derived": derived})
    keys = dict(outputs="Kn", units={"system": "US", "Kn": "psi"})
    title, *rows = rows_of(sweep.export(data, tmp_path / "t.csv", rows="rho", columns="fc", **keys))
    assert title[0].startswith("Kn [psi]. ")
    assert rows[:2] == [["rho \\ fc [psi]", "3000"], ["0.0085", "459"]]  # 510 × (1 − 510 / 5100)
    assert "459" in rows_of(sweep.export(data, tmp_path / "long.csv", **keys))[1]


@pytest.mark.filterwarnings("ignore:Version 2 would")
def test_a_solved_span_has_its_units_its_formulas_and_the_mark_of_a_bound(tmp_path):
    span = dict(solve="util", target=1, meet="at_most", find="greatest", unit="m")
    inputs = dict(b=300, d=[500], As=900, fc=30, fy=500, L=span | dict(low="1 m", high="15 m"))
    inputs["q"] = {"values": [1.5, 50], "unit": "kN/m²"}
    derived = {"MEd": {"expr": "q*b*L**2/8/1e6", "unit": "kN*m"}, "util": "MEd/phi_M"}
    data = sweep.dataset({"model": "aci318_flexure", "inputs": inputs, "derived": derived})
    keys = dict(rows="d", columns="q", outputs="L", round={"L": "down 5 cm"})
    title, header, row, *notes = rows_of(sweep.export(data, tmp_path / "t.csv", **keys))
    exact = math.sqrt(8 * design_moment(900, 500, 30) / 15)
    assert title[0].startswith("L [m]") and header == ["d [mm] \\ q [kN/m²]", "1.5", "50"]
    assert row[1:] == ["15.00 (a)", f"{math.floor(exact * 20) / 20:.2f}"]
    assert ["(a) governed by the high bound"] in notes
    assert "MEd = q*b*L**2/8/1e6; util = MEd/phi_M" in str(notes)


def test_a_table_wider_than_a_page_repeats_its_labels_and_keeps_its_notes_on_the_first(tmp_path):
    inputs = dict(b=300, fy=500, fc=30, As=[900], d=list(range(300, 600, 10)))
    data = sweep.dataset({"model": "aci318_flexure", "outputs": ["M"], "inputs": inputs})
    path = sweep.export(data, tmp_path / "t.xlsx", rows="As", columns="d")
    sheet = openpyxl.load_workbook(path)["M"]
    assert sheet.page_setup.fitToWidth == 2 and sheet.print_title_cols == "$A:$A"
    assert max(span.max_col for span in sheet.merged_cells.ranges) < sheet.max_column / 2
