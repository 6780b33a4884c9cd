import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import sweep
from sweep.exports import results
from tests.helpers import command, study

pytestmark = pytest.mark.short

MODELS = [{"name": "aci318_flexure", "label": "=1+1"}, "shallow_beam_flexure"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("results")
    sweep.run(
        study(model=MODELS, outputs=["M"], title="=A1", inputs={"deduct_displaced": [False, True]}),
        out,
    )
    return out


def test_csv_holds_every_point_exactly(folder, tmp_path, monkeypatch):
    monkeypatch.setattr(results, "BLOCK", 100)
    table = pd.read_csv(sweep.export(folder, tmp_path / "all.csv"), dtype={"M [kN·m]": str})
    table["M [kN·m]"] = table["M [kN·m]"].map(float)
    expected = sweep.open_results(folder).to_dataframe().reset_index()
    assert list(table) == [
        "model",
        "fc [MPa]",
        "d [mm]",
        "As [mm²]",
        "deduct_displaced",
        "M [kN·m]",
        "status",
        "code_limit",
    ]
    assert_array_equal(table[["d [mm]", "M [kN·m]"]], expected[["d", "M"]])
    assert (
        set(table["status"]) == {"ok", "outside_range", "invalid_input"}
        and table["model"][0] == "'=1+1"
    )


def test_a_selection_in_us_units(folder, tmp_path):
    assert (
        command(
            "export", folder, tmp_path / "t.xlsx", "-s", "d=500", "-s", "fc=30,40", "--units", "US"
        ).exit_code
        == 0
    )
    table = pd.read_excel(tmp_path / "t.xlsx")
    M = sweep.open_results(folder)["M"].sel(d=500, fc=[30, 40])
    assert_allclose(table["M [kip·ft]"], M.values.ravel() / 1.3558179483314)
    assert_allclose(table["d [in]"], 500 / 25.4)
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert table["model"][0] == "=1+1" and not any(
        c.data_type == "f" for s in book for r in s for c in r
    )


def test_a_two_way_table_marks_its_statuses(folder, tmp_path):
    select = {"model": "=1+1", "As": 1000, "deduct_displaced": False}
    sheet = openpyxl.load_workbook(
        sweep.export(folder, tmp_path / "t.xlsx", rows="d", columns="fc", select=select)
    )["M"]
    assert [cell.value for cell in sheet[2]][1:] == [15, 30, 40] and sheet["A5"].value == 500
    assert (
        sheet["C5"].value == pytest.approx(0.5 * (500 - 5e5 / 15300)) and sheet["C8"].value is None
    )
    assert '"*"' in sheet["B5"].number_format and '"*"' not in sheet["C5"].number_format


def test_netcdf_round_trip(folder, tmp_path):
    with xr.open_dataset(sweep.export(folder, tmp_path / "t.nc")) as found:
        xr.testing.assert_equal(found, sweep.open_results(folder))
        assert found["M"].attrs["units"] == "kN·m" and found["status"].dtype == np.uint8


def test_too_many_rows_and_an_existing_file_are_refused(folder, tmp_path):
    large = sweep.dataset(study(inputs={"As": {"start": 1, "stop": 9, "num": 60_000}}))
    with pytest.raises(sweep.InputError, match="do not fit a sheet"):
        sweep.export(large, tmp_path / "t.xlsx")
    (tmp_path / "t.csv").write_text("mine")
    assert command("export", folder, tmp_path / "t.csv").exit_code == 2
    assert [entry.read_text() for entry in tmp_path.iterdir()] == ["mine"]
