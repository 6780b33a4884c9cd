"""No operation on results turns a member that fails into one that passes."""

import shutil

import pandas as pd
import pytest
import xarray as xr

import sweep

INPUTS = dict(b=300, fc=30, fy=420, Mu=250, d=[400, 500, 600], As=[600, 1500])
CONFIG = {"model": "aci318_flexure", "outputs": ["phi_M"], "inputs": INPUTS}


@pytest.fixture(scope="module")
def results():
    return sweep.dataset(CONFIG).compute()


def table(data, folder):
    return pd.read_csv(sweep.export(data, folder / "a.csv", overwrite=True))


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.where(data.code_limit == 0),
        lambda data: data.reindex(d=[100, 600]).fillna(0),
        lambda data: data.min("As", keep_attrs=True),
        lambda data: data.mean("d", keep_attrs=True),
    ],
)
def test_masked_or_reduced_results_do_not_pass(results, tmp_path, change):
    assert "PASS" in set(table(results, tmp_path)["verdict"])
    assert "PASS" not in set(table(change(results), tmp_path)["verdict"])


def test_a_selection_still_passes(results, tmp_path):
    assert list(table(results.sel(d=600), tmp_path)["verdict"]) == ["FAILS", "PASS"]


def test_a_copy_that_lost_its_flags(tmp_path):
    sweep.dataset(CONFIG).to_zarr(tmp_path / "copy.zarr")
    shutil.rmtree(tmp_path / "copy.zarr" / "code_limit" / "c")
    assert "PASS" not in set(table(tmp_path / "copy.zarr", tmp_path)["verdict"])


def test_joined_studies_do_not_borrow_a_requirement(results, tmp_path):
    other = CONFIG | {"require": ["d <= 620"], "inputs": INPUTS | {"d": [650]}}
    joined = xr.concat([results, sweep.dataset(other).compute()], "d")
    assert table(joined, tmp_path)["governs"].iloc[-1] == "a limit or requirement of its own study"
