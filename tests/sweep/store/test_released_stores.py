"""Stores that releases wrote still open. Never rewrite one: they stand for those users hold."""

import json

import numpy as np
import xarray as xr

import sweep
from sweep.results import flags
from tests.helpers import ROOT, command

STORES = ROOT / "tests" / "stores"


def test_the_store_of_format_1_opens_whole():
    folder = STORES / "format_1"
    found = sweep.open_results(folder).compute()
    assert dict(found.sizes) == {"model": 2, "deduct_displaced": 2, "fc": 2, "As": 3}
    assert found["model"].values.tolist() == ["ACI", "ACI, grade 420"]
    assert found["As"].values.tolist() == [-1, 1000, 2000]
    force = xr.DataArray([500, 420], dims="model") * found["As"].where(found["As"] > 0)
    M = force * (450 - force / (1.7 * found["fc"] * 300)) / 1e6
    M = M.where(found["status"] == 0).transpose(*found["M"].dims)
    np.testing.assert_allclose(found["M"].where(found["status"] == 0), M, rtol=1e-12)
    np.testing.assert_allclose(found["R"], found["M"] / 60.75, rtol=1e-12)
    assert found["status"].values[1, 1].tolist() == [[2, 0, 0], [2, 1, 1]]
    assert found["R"].attrs["units"] == "MPa"
    assert json.loads(found.attrs["config"])["inputs"]["b"] == 300
    xr.testing.assert_equal(found, xr.open_zarr(folder / "results.zarr"))
    assert "complete, 8 of 8" in command("info", folder).stdout and sweep.chart(folder).axes


def test_a_released_store_of_a_search_over_joined_models_opens_whole(tmp_path):
    """1bf0f94 wrote it from the config beside it."""
    folder = STORES / "format_1_search"
    found = sweep.open_results(folder).compute()
    assert found["fc"].values.tolist() == ["C25/30", "C40/50"]
    assert found["load"].values.tolist() == ["light", "heavy", "too heavy"]
    assert found["As"].values.tolist() == [["2Ø20", "3Ø25", ""]] * 2
    assert found["status"].values.tolist() == [[0, 0, 3]] * 2
    force = 420 * np.pi * np.array([2 * 10**2, 3 * 12.5**2, np.nan])
    phi_M = 0.9 * force * (500 - force / (1.7 * np.array([[25], [40]]) * 300)) / 1e6
    np.testing.assert_allclose(found["flexure_phi_M"], phi_M, rtol=1e-12)
    assert "complete, 1 of 1" in command("info", folder).stdout
    assert sweep.chart(folder, x="load", y="steel", hue="fc").axes
    assert "3Ø25" in sweep.export(folder, tmp_path / "table.csv").read_text("utf-8")


def test_a_store_of_format_2_with_a_solved_input_opens_whole(tmp_path):
    """It was written from the config beside it."""
    folder = STORES / "format_2_solve"
    found = sweep.open_results(folder).compute()
    assert found.attrs["format_version"] == 2 and "scopes" in found.attrs
    assert found["fc"].values.tolist() == ["C25/30", "C40/50"]
    assert found["load"].values.tolist() == ["slight", "heavy", "too heavy"]
    assert found["status"].values.tolist() == [[0, 0, 3]] * 2
    assert found["code_limit"].values.tolist() == [[0, 0, 255]] * 2
    assert found["governed_by"].values.tolist() == [[2, 0, 255]] * 2
    assert flags.descriptions(found["governed_by"].attrs)[2].startswith("minimum steel")

    fc = np.array([25, 40])
    least_steel = np.maximum(0.25 * np.sqrt(fc), 1.4) / 420 * 300 * 500
    np.testing.assert_allclose(found["As"].sel(load="slight"), least_steel, rtol=1e-8)
    np.testing.assert_allclose(found["phi_M"].sel(load="heavy"), 250, rtol=1e-8)
    assert found["As"].sel(load="too heavy").isnull().all()
    force = 420 * found["As"].values
    phi_M = 0.9 * force * (500 - force / (1.7 * fc[:, None] * 300)) / 1e6
    np.testing.assert_allclose(found["phi_M"], phi_M, rtol=1e-12)

    xr.testing.assert_equal(found, xr.open_zarr(folder / "results.zarr"))
    assert "complete, 2 of 2" in command("info", folder).stdout
    assert sweep.chart(folder, x="load", y="As", hue="fc").axes
    assert "C40/50" in sweep.export(folder, tmp_path / "table.csv").read_text("utf-8")
