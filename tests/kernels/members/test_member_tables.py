"""Each member model against its table, and against printed examples."""

import json

import pandas as pd
import pytest

import sweep
from kernels.catalogue import builtin_models
from tests.helpers import ROOT, point

CASES = ROOT / "tests" / "cases"
TOLERANCES = {
    "ec2_deflection": 1e-4,
    "aci318_deflection": 1e-5,
    "ec2_slender_column": 1e-5,
    "aci318_slender_column": 1e-5,
    "slender_column": 3e-3,
    "ec2_punching": 1e-5,
    "aci318_punching": 2e-4,
    "mc2010_punching": 1e-5,
    "ec2_torsion": 1e-5,
    "aci318_torsion": 1e-4,
    "ec2_interface_shear": 1e-5,
    "aci318_shear_friction": 1e-5,
    "bar_fit": 1e-6,
}


@pytest.mark.parametrize("name", TOLERANCES)
def test_every_row(name):
    table, inputs = pd.read_csv(CASES / f"{name}.csv"), builtin_models()[name].inputs
    outputs = table.columns.difference(list(inputs))
    assert len(table) == 30 and len(outputs)
    for _, row in table.iterrows():
        found = point(name, **row.drop(outputs).dropna())
        assert found["status"] <= 1
        for key in outputs:
            assert found[key] == pytest.approx(row[key], rel=TOLERANCES[name]), (key, row.name)


PUBLISHED = pd.read_csv(CASES / "published_members.csv")


@pytest.mark.parametrize(
    "row", [*PUBLISHED.itertuples()], ids=lambda row: f"{row.Index}-{row.model}"
)
def test_every_published_value(row):
    found = sweep.evaluate(row.model, **json.loads(row.inputs))[row.output].item()
    assert found == pytest.approx(row.value, rel=0.01)
