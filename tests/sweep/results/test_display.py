"""What a user declared in a unit is shown in that unit."""

import csv

import openpyxl
import pytest

import sweep
from sweep.explorer.downloads import chart_table
from sweep.explorer.scene import Scene
from sweep.explorer.slices import Explored
from tests.helpers import BEAM, command, saved

SLAB = {
    "version": 2,
    "model": "ec2_flexure",
    "outputs": ["M", "Mu"],
    "inputs": {
        **dict(b="1 m", d="17 cm", fc=30, fy=500),
        "rho": {"values": [0.4, 0.6], "unit": "%"},
        "L": {"values": [3, 4.5], "unit": "m"},
        "q": {"values": [1.5, 5], "unit": "kN/m2"},
        "As": {"expr": "rho * b * d"},
        "Mu": {"expr": "q * b * L**2 / 8", "unit": "tf*m"},
    },
}
UNVERSIONED = {
    "model": "aci318_flexure",
    "inputs": BEAM
    | dict(code_units="US", d={"values": [18, 20], "unit": "in"}, fc=["3000 psi", "4000 psi"]),
    "derived": {"R": {"expr": "phi_M / (b * d**2)", "unit": "psi"}},
}


def exported(config, folder, **keys):
    path = sweep.export(sweep.dataset(config), folder / "a.csv", overwrite=True, **keys)
    return next(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def words_on(figure):
    return " ".join(
        text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text"))
    )


def test_an_export_and_its_selection(tmp_path):
    row = exported(SLAB, tmp_path, select={"L": 4.5, "q": 5, "rho": 0.6})
    assert (row["L [m]"], row["q [kN/m²]"], row["rho [%]"]) == ("4.5", "5", "0.6")
    assert float(row["Mu [tf·m]"]) == pytest.approx(5 * 4.5**2 / 8 / 9.80665)
    assert sweep.dataset(SLAB)["q"].values.tolist() == [0.0015, 0.005]
    with pytest.raises(sweep.InputError, match=r"4500 is not on the axis.*3, 4.5 m"):
        exported(SLAB, tmp_path, select={"L": 4500})


def test_a_system_and_single_variables(tmp_path):
    row = exported(SLAB | {"units": "US"}, tmp_path, select={"L": "4.5 m"})
    assert float(row["L [ft]"]) == pytest.approx(4.5 / 0.3048)
    assert float(row["q [psf]"]) == pytest.approx(1500 * 0.3048**2 / 4.4482216152605)
    assert {"M [kip·ft]", "Mu [kip·ft]", "rho [%]"} < row.keys()
    row = exported(
        SLAB | {"units": {"system": "US", "L": "cm"}},
        tmp_path,
        units={"rho": "‰"},
        select={"L": 450},
    )
    assert (row["L [cm]"], row["rho [‰]"]) == ("450", "4") and "M [kip·ft]" in row
    with pytest.raises(sweep.InputError, match=r"units.L: 'kN' is the wrong kind"):
        exported(SLAB, tmp_path, units="US,L=kN")


def test_charts_reports_and_the_terminal(tmp_path):
    chart = dict(x="L", y="Mu", hue="q", select={"rho": 0.4})
    figure = sweep.chart(SLAB, **chart)
    assert figure.axes[0].get_xlim() == (3, 4.5)
    assert all(
        words in words_on(figure) for words in ("(m)", "tf·m", "kN/m²", "ρ = 0.4 %", "d = 17 cm")
    )
    assert sweep.chart(SLAB, **chart, units={"L": "cm"}).axes[0].get_xlim() == (300, 450)
    assert command("run", saved(SLAB, tmp_path), "--out", tmp_path / "out").exit_code == 0
    for text in (
        command("info", tmp_path / "out").stdout,
        (tmp_path / "out" / "report.html").read_text("utf-8"),
    ):
        assert all(words in text for words in ("1.5, 5 kN/m²", "3, 4.5 m", "tf·m (stored in kN·m)"))


def test_the_explorer_and_its_chart_table():
    explored = Explored.of(SLAB)
    controls = explored.first_controls()
    controls.x, controls.y, controls.hue = "rho", "M", "q"
    assert explored.display(controls).converted(explored.data(controls))["q"].values.tolist() == [
        1.5,
        5,
    ]
    assert "L = 4.5" in chart_table(Scene.of(explored, controls))


def test_a_search_and_an_analysis(tmp_path):
    search = SLAB | {"optimise": {"over": ["rho"], "minimise": "rho"}}
    assert "0.4, 0.6 %" in sweep.dataset(search).attrs["search"]
    assert float(exported(search, tmp_path)["rho [%]"]) == pytest.approx(0.4)
    random = {
        "fy": {"dist": "normal", "mean": 70, "std": 1, "unit": "ksi"},
        "d": ["17 cm", "20 cm"],
    }
    study = SLAB | {
        "inputs": BEAM | random,
        "outputs": ["M"],
        "units": {"M": "N*m"},
        "sampling": {"n": 64},
    }
    shown = command("reliability", saved(study, tmp_path)).stdout
    assert "d [cm]" in shown and "mean [N·m]" in shown
    assert "mean 70 ksi" in sweep.dataset(study).attrs["inputs"]


def test_without_a_version_only_what_people_read_follows_the_declared_units(tmp_path):
    row = exported(UNVERSIONED, tmp_path, select={"d": 508})
    assert (row["d [mm]"], "R [psi]" in row) == ("508", True)
    assert "R [ksi]" in exported(UNVERSIONED, tmp_path, units="US")
    assert "d [in]" in exported(UNVERSIONED | {"units": "US"}, tmp_path)
    table = sweep.export(
        sweep.dataset(UNVERSIONED),
        tmp_path / "a.xlsx",
        rows="d",
        columns="fc",
        outputs="R",
        units="US",
    )
    title, header, *_ = openpyxl.load_workbook(table).worksheets[0].values
    assert title[0].startswith("R [psi]. ") and header == ("d [in] \\ fc [psi]", 3000, 4000)
    chart = dict(x="d", y="R", hue="fc")
    assert sweep.chart(UNVERSIONED, **chart).axes[0].get_xlim() == (18, 20)
    assert "(mm)" in sweep.chart(UNVERSIONED, **chart, xlim=[400, 600]).axes[0].get_xlabel()
