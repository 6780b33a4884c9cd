"""Other systems' habits, as far as they can be staged here, and disks that fill."""

import os
import subprocess
import sys

import pytest
import xarray as xr

import sweep
from sweep.common import saving
from sweep.config.examples import examples
from tests.helpers import ROOT, process, study


@pytest.mark.parametrize(
    "name", [example for example in examples() if example != "steel_factor"]
)  # it has no grid
def test_an_example_has_no_two_names_that_differ_only_in_case(name):
    names = [variable.casefold() for variable in sweep.dataset(examples()[name]).variables]
    assert len(set(names)) == len(names)


def test_redirected_output_is_utf8_under_a_code_page(tmp_path):
    (tmp_path / "t.csv").write_text("site,b,d,As,fc,fy\nŁódź ≥,300,450,900,30,420", "utf-8")
    line = ["eval", "aci318_flexure", "--table", tmp_path / "t.csv"]
    legacy = os.environ | {"PYTHONIOENCODING": "cp1252"}
    assert "Łódź ≥" in process(*line, env=legacy, encoding="utf-8").communicate()[0]


def test_on_windows_a_held_file_is_waited_for_and_netcdf_gets_an_ascii_path(tmp_path, monkeypatch):
    replace, to_netcdf, refusals = os.replace, xr.Dataset.to_netcdf, set()

    def held_once(draft, path):
        if "Łódź" in str(path) and draft not in refusals:
            refusals.add(draft)
            raise PermissionError(13, "Access is denied")
        replace(draft, path)

    def ascii_only(data, path, **options):
        assert str(path).isascii()
        to_netcdf(data, path, **options)

    monkeypatch.setattr(saving, "ON_WINDOWS", True)
    monkeypatch.setattr(os, "replace", held_once)
    monkeypatch.setattr(xr.Dataset, "to_netcdf", ascii_only)
    results = sweep.run(study(), tmp_path / "Łódź")
    assert sweep.export(results, tmp_path / "Łódź" / "a.nc").stat().st_size and refusals
    with pytest.raises(sweep.InputError, match="no file called aux"):
        sweep.run(study(derived={"aux": "M"}), tmp_path / "other")


def test_an_export_to_a_full_disk_is_one_line_and_leaves_nothing(tmp_path):
    pytest.importorskip("resource")
    sweep.run(study(), tmp_path / "out")
    script = """
import resource, sweep
resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
table = dict(rows="As", columns="d", select={"fc": 30})
for name, keys in (("a.nc", {}), ("a.xlsx", {}), ("b.xlsx", table), ("a.csv", {})):
    try:
        sweep.export("out", name, **keys)
    except sweep.RunError as error:
        print(error)
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    line = [sys.executable, "-B", "-c", script]
    result = subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "Traceback" not in result.stderr, result.stderr
    assert result.stdout.count("cannot write") == 4 and os.listdir(tmp_path) == ["out"]
