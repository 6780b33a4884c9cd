import json
import re
import subprocess
import sys

import pytest

from tests.helpers import ROOT, command, saved, study

pytestmark = pytest.mark.short

BEAM = ["b=300", "d=450", "As=1000", "fc=30"]


def test_one_point_as_json():
    found = json.loads(command("eval", "aci318_flexure", *BEAM, "fy=0.5 GPa", "--json").stdout)
    assert found["M"] == pytest.approx(0.5 * (450 - 5e5 / 15300))
    assert found["status"] == "ok" and found["rho_cy"] is None


@pytest.mark.parametrize(
    "more, code, words",
    [
        (["fy=60000"], 0, "outside_range: fy is above 690 MPa"),
        (["fy=500", "h=400"], 2, "the bars lie below the section"),
        (["fy=60", "ksi"], 2, "put quotes around"),
        (["fy=500", "fy=400"], 2, "twice"),
        ([], 2, "needs fy"),
    ],
)
def test_eval_says_what_is_wrong(more, code, words):
    result = command("eval", "aci318_flexure", *BEAM, *more)
    assert result.exit_code == code and words in result.stdout + result.stderr


def test_a_run_counts_causes_and_says_where_its_files_are(tmp_path):
    result = command("run", saved(study(), tmp_path), "--out", tmp_path / "out")
    assert re.search(r"105  invalid_input.*\n +105: the bars lie below", result.stdout)
    assert "175: fc is below 17 MPa" in result.stdout and "100%" in result.stderr
    assert all(
        str(tmp_path / "out" / name) in result.stdout for name in ("results.zarr", "report.html")
    )
    assert "175: fc is below 17 MPa" in command("info", tmp_path / "out").stdout


def test_models_and_examples():
    assert len(command("models").stdout.splitlines()) == 43
    assert "not in equilibrium" in command("models", "plain_hsc_flexure").stdout
    assert "doubly_reinforced" in command("example").stdout
    assert command("example", "key_strength").stdout == (
        ROOT / "configs" / "key_strength.toml"
    ).read_text("utf-8")
    assert "Did you mean 'key_strength'" in command("example", "key_strenght").stderr


def test_bench_times_a_config(tmp_path):
    (row,) = json.loads(command("bench", saved(study(), tmp_path), "--json").stdout)
    assert set(row) >= {"target", "compute_ns", "write_ns", "prepare_s"}


def test_help_imports_neither_numba_nor_xarray():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "sweep", "--help"],
        capture_output=True,
        text=True,
    )
    assert "sensitivity" in result.stdout and not re.search(
        r"\| +(numba|xarray|numpy)$", result.stderr, re.M
    )
