import math

import numpy as np
import openpyxl
import pytest
import xarray as xr

import sweep
from sweep.units import amounts
from tests.helpers import BEAM, command, point, saved

FOUR_20 = 400 * math.pi


@pytest.mark.parametrize(
    ("name", "unit", "texts", "expected"),
    [
        ("As", "mm²", "4Ø20|4d20|4T20|4 ø 20|4⌀20|4φ20|4-H20|4xØ20|4Φ20 mm|2Ø20 + 2d20", FOUR_20),
        ("As", "mm²", "3 #8|3-#8|3#8|3 No. 8|2#8+#8", 3 * 0.79 * 25.4**2),
        ("As", "mm²", "2Ø25+1Ø20", math.pi * (312.5 + 100)),
        ("fc", "MPa", "C30/37|c30/37|C 30 / 37|С30/37", 30),
        ("fcu", "MPa", "C30/37", 37),
        ("fy", "MPa", "B500|B500B|b 500 c", 500),
        ("fyw", "MPa", "Grade 60|Gr. 60|GRADE60", 60e3 * 4.4482216152605 / 25.4**2),
        ("fy", "MPa", "Grade 420", 420),
    ],
)
def test_spellings(name, unit, texts, expected):
    assert amounts.in_unit(name, texts.split("|"), unit) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("fc", "C30", "cube strength in some codes"),
        ("fc", "C30/35", "no class"),
        ("fy", "C30/37", "and not fy"),
        ("fc", "B500", "and not fc"),
        ("fc", "B25", "not a number"),
        ("fy", "Grade 65", "no Grade 65"),
        ("As", "3#12", "no inch-pound bar"),
        ("As", "4Ø2", "not made"),
        ("d", "4Ø20", "must be in mm"),
    ],
)
def test_a_name_that_is_doubtful_or_misplaced_is_refused(name, value, words):
    with pytest.raises(sweep.InputError, match=words):
        sweep.evaluate("aci318_flexure", **BEAM | {name: value})


def beams(**inputs):
    return {"model": "aci318_flexure", "outputs": ["M"], "inputs": BEAM | inputs}


def by_hand(As, fc=30, b=300, d=450):
    return As * 500 * (d - As * 500 / (1.7 * fc * b)) / 1e6


def test_names_label_axes_stores_charts_and_exports(tmp_path):
    config = beams(As=["3#8", "4Ø20", 1000], fc=["C25/30", "C30/37"], fy="B500")
    data = sweep.run(config, tmp_path)
    assert data["As"].values.tolist() == ["3#8", "4Ø20", "1000 mm²"]
    assert data["M"].sel(As="4Ø20", fc="C25/30") == pytest.approx(by_hand(FOUR_20, 25), rel=1e-12)
    file = sweep.export(tmp_path, tmp_path / "a.csv", select={"As": "4d20"}, units="US")
    assert "4Ø20,C30/37" in file.read_text("utf-8")
    figure = sweep.chart(data, x="As", y="M", hue="fc")
    assert [tick.get_text() for tick in figure.axes[0].get_xticklabels()][1] == "4Ø20"
    assert "B500 (500" in figure.texts[1].get_text()
    with pytest.raises(sweep.InputError, match="4Ø20 is repeated"):
        sweep.dataset(beams(As=["4Ø20", "4T20"]))


def test_names_in_arrays_on_the_command_line_and_in_cells(tmp_path):
    for As in (["4Ø20", "3#8"], xr.DataArray(["4Ø20", "3#8"], dims="As")):
        found = sweep.evaluate("aci318_flexure", **BEAM | {"As": As})
        assert found["M"].sel(As="4Ø20") == pytest.approx(by_hand(FOUR_20))
    line = ["eval", "aci318_flexure", "b=300", "d=450", "fy=B500", "--json"]
    assert f"{by_hand(FOUR_20):.6f}"[:-1] in command(*line, "fc=C30/37", "As=4d20").stdout
    (tmp_path / "t.csv").write_text("fc,As [cm2]\nC30/37,4T20\n30,10\nC30/35,10\n")
    shown = command(*line, "--table", tmp_path / "t.csv").stdout
    assert all(f"{by_hand(area):.6f}"[:-1] in shown for area in (FOUR_20, 1000))
    assert "no class of concrete" in shown


def test_a_quantity_in_an_expression_keeps_its_unit():
    config = beams(h="20 in", d={"expr": "h - quantity('2.5 in')"})
    config["derived"] = {"z": {"expr": "d - quantity('1 in')", "unit": "in"}}
    found = sweep.dataset(config).compute()
    assert found["M"] == pytest.approx(by_hand(1500, d=17.5 * 25.4))
    assert found["z"] == pytest.approx(16.5)


@pytest.mark.parametrize("file", ["mixes.csv", "mixes.xlsx"])
def test_rows_from_a_table(tmp_path, file):
    rows = [
        ["Mix", "f'c", "b (cm)", "price [€/m3]", "slump"],
        ["=lean", "C25/30", 25, 120.5, 3],
        ["rich", "C40/50", 35, 150, 4],
    ]
    text = "\n".join(";".join(map(str, row)).replace(".", ",") for row in rows)
    (tmp_path / "mixes.csv").write_text(text, "utf-8")
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["A2"].data_type = "s"
    book.save(tmp_path / "mixes.xlsx")
    config = beams(mix={"rows": file}, fc=None, b=None) | {"derived": {"cost": "price * b"}}
    config["inputs"] = {k: value for k, value in config["inputs"].items() if value}
    with pytest.warns(sweep.SweepWarning, match="slump"):
        found = sweep.dataset(saved(config, tmp_path)).compute()
    assert found["mix"].values.tolist() == ["=lean", "rich"]
    np.testing.assert_allclose(found["M"], [by_hand(1500, 25, 250), by_hand(1500, 40, 350)])
    np.testing.assert_allclose(found["cost"], [120.5 * 250, 150 * 350])
    assert file not in found.attrs["config"]


@pytest.mark.parametrize(
    ("text", "words"),
    [("b,D\n300,450\n", "may or may not be d"), ("b,d\n300,450\n300,\n", "row 3.*blank")],
)
def test_doubtful_rows_are_refused(tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text)
    inputs = {"size": {"rows": str(tmp_path / "t.csv")}, "As": 900, "fc": 30, "fy": 500}
    with pytest.raises(sweep.InputError, match=words):
        sweep.dataset({"model": "aci318_flexure", "inputs": inputs})


def test_a_design_table_holds_only_permitted_beams(tmp_path):
    table = {"file": "t.xlsx", "rows": "As", "columns": "d", "permitted": True}
    config = beams(As=["2Ø10", "4Ø20", "6Ø32"], d=[450, 500]) | {"export": [table]}
    for _ in range(2):
        sweep.run(config, tmp_path)
    rows = list(openpyxl.load_workbook(tmp_path / "t.xlsx")["M"].values)[2:5]
    assert [row[:2] for row in rows] == [
        ("2Ø10", None),
        ("4Ø20", pytest.approx(point("aci318_flexure", **BEAM | {"As": FOUR_20})["M"])),
        ("6Ø32", None),
    ]
    file = sweep.export(tmp_path, tmp_path / "a.csv", permitted=True)
    assert len(file.read_text("utf-8").splitlines()) == 3
