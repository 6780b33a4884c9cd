import json

import numpy as np
import pandas as pd
import pytest

import sweep
from kernels.catalogue import builtin_models
from tests.helpers import ROOT, command

TOLERANCES = {
    "aci318_flexure": 1e-4,
    "ec2_flexure": 3e-5,
    "ec2_shear": 1e-9,
    "truncated_wedge": 1e-6,
    "gvozdev_specimen": 1e-6,
    "shear_key": 1e-6,
}


@pytest.mark.parametrize("name", TOLERANCES)
def test_every_row_from_an_independent_solver(name):
    table, model = pd.read_csv(ROOT / "tests" / "cases" / f"{name}.csv"), builtin_models()[name]
    found = sweep.evaluate(name, **{key: table[key].values for key in table if key in model.inputs})
    outputs = [key for key in table if key not in model.inputs]
    assert outputs
    for key in outputs:
        np.testing.assert_allclose(found[key], table[key], rtol=TOLERANCES[name])
    flagged = 0
    if name == "shear_key":
        flagged = found["q"] > table["fc"].values
    if name == "gvozdev_specimen":
        sliding = abs(found["k"] * np.tan(np.radians(table["alpha"].values)) - 1) > 0.02
        flagged = sliding & (table["beta"].values > 0)
    assert (found["status"] == flagged).all()


WITH_BLANKS = {
    "aci318_column": 1e-4,
    "ec2_column": 1e-4,
    "ec2_column_polygons": 1e-4,
    "cracked_section": 1e-5,
    "ec2_crack_width": 1e-5,
    "mc2010_shear": 1e-6,
    "ec2_2023_shear": 1e-6,
    "plastic_shear": 1e-6,
}


@pytest.mark.parametrize("name", WITH_BLANKS)
def test_every_row_from_a_peer(name):
    """Through the command, since these tables have blanks, and sections in JSON."""
    file, model = ROOT / "tests" / "cases" / f"{name}.csv", name.removesuffix("_polygons")
    result = command("eval", model, "--table", file, "--json")
    table, found = pd.read_csv(file), pd.DataFrame(json.loads(result.stdout))
    for key in table.columns.difference(list(builtin_models()[model].inputs)):
        np.testing.assert_allclose(found[key], table[key], rtol=WITH_BLANKS[name])
    assert set(found["reason"]) == {""}


WORKED = pd.read_csv(ROOT / "tests" / "cases" / "worked_examples.csv").fillna("")
IN_PROJECT_UNITS = {"kip*ft": 1.3558179483314, "kip": 4.4482216152605, "in": 25.4}


@pytest.mark.parametrize("row", [*WORKED.itertuples()], ids=lambda row: f"{row.Index}-{row.model}")
def test_every_published_example(row):
    inputs = json.loads(row.inputs)
    inputs |= {"code_units": "US"} if row.model.startswith("aci") else {}
    inputs |= {"dt": "30 in"} if "dt = 30 in" in row.note else {}
    inputs |= {"Vc_formula": "simplified"} if "simplified" in row.note else {}
    share, _, output = row.output.rpartition("*")
    found = float(share or 1) * sweep.evaluate(row.model, **inputs)[output].item()
    assert found == pytest.approx(row.printed_value * IN_PROJECT_UNITS.get(row.unit, 1), rel=0.005)


COLUMNS = pd.read_csv(ROOT / "tests" / "cases" / "published_columns.csv").fillna("")


@pytest.mark.parametrize("row", [*COLUMNS.itertuples()], ids=lambda row: f"{row.Index}-{row.model}")
def test_every_published_column(row):
    found = sweep.evaluate(row.model, **json.loads(row.inputs))[row.output].item()
    printed = row.printed_value * IN_PROJECT_UNITS.get(row.unit, 1)
    assert found == pytest.approx(printed, rel=0.01 if "holds to 1%" in row.note else 0.001)
