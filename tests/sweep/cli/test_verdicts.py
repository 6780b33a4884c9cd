"""The verdict comes first wherever a result is shown, and `--check` follows it."""

import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest

import sweep
from sweep.config.examples import examples
from sweep.config.loading import load
from sweep.config.resolving import read_study, resolve
from sweep.study.plan import Plan
from tests.helpers import ROOT, command, saved, study

BEAM = dict(b=300, d=500, As=1500, fc=30, fy=420)
WORDS = [f"{name}={value}" for name, value in BEAM.items()]
PHI_M = 0.9 * 630 * (0.5 - 0.63 / 15.3)
NO_LOAD = "within the code's limits; no load was checked"


@pytest.mark.parametrize(
    "more, first_line, exit_code",
    [
        (["Mu=200"], "PASS (utilisation 0.769): moment strength (ACI 318-19, 9.5.1.1)", 0),
        (["Mu=-300"], "FAILS (utilisation 1.153): moment strength (ACI 318-19, 9.5.1.1)", 1),
        ([f"Mu={PHI_M * 1.0004}"], "FAILS (utilisation 1.0004)", 1),
        ([], NO_LOAD, 1),
        (["Mu=200", "Es=29000"], "FAILS", 1),
        (["Mu=200", "Es=260000"], "NOT VERIFIED", 1),
        (
            ["Mu=200", "--require", "utilisation <= 0.7"],
            "FAILS (utilisation 0.769): requirement",
            1,
        ),
        (["--require", "M_design >= 180 kip*ft"], f"{NO_LOAD}, except by the requirements", 0),
        (["--require", "M_design >= MEd", "MEd=-200 kip*ft"], "FAILS: requirement", 1),
    ],
)
@pytest.mark.parametrize("explain", [[], ["--explain"]])
def test_one_point(more, first_line, exit_code, explain):
    result = command("eval", "aci318_flexure", *WORDS, *more, *explain, "--check")
    assert result.stdout.startswith(first_line) and result.exit_code == exit_code
    assert command("eval", "aci318_flexure", *WORDS, *more, *explain).exit_code == 0


def test_loads_that_default_to_zero_are_shown():
    section = dict(b=400, h=400, n_b=3, n_h=3, cover_to_centre=50, rho=0.02, fc=30, fy=420)
    column = [f"{name}={value}" for name, value in section.items()]
    found = json.loads(command("eval", "aci318_column_check", *column, "N=900", "--json").stdout)
    assert list(found)[:2] == ["verdict", "governs"]
    assert "Mx = 0 kN·m, My = 0 kN·m by default" in found["governs"]
    assert command("eval", "aci318_column_check", *column).stdout.startswith(NO_LOAD)


def test_a_model_that_checks_nothing_cannot_be_checked():
    result = command("eval", "cracking_moment", "b=200", "h=600", "ft=8", "--check")
    assert result.exit_code == 2 and "--require" in result.stderr
    found = sweep.evaluate("cracking_moment", b=200, h=600, ft=[-1, 4, 8], require="M >= 60")
    assert found["code_limit"].values.tolist() == [255, 1, 0]


def test_a_study_says_it_first_everywhere(tmp_path):
    config = {
        "model": "aci318_flexure",
        "outputs": ["utilisation"],
        "inputs": BEAM | {"b": [300], "Mu": [200, PHI_M * 1.0004, 300]},
        "chart": [{"x": "Mu", "y": "utilisation", "name": "chart"}],
        "export": [{"file": "all.csv"}, {"file": "table.xlsx", "rows": "Mu", "columns": "b"}],
    }
    result = command("run", saved(config, tmp_path), "-o", tmp_path, "--check")
    headline = (
        "FAILS at 2 of 3 points. PASS at 1. What fails: moment strength (ACI 318-19, 9.5.1.1)."
    )
    assert result.stdout.startswith(headline) and result.exit_code == 1
    table = pd.read_csv(tmp_path / "all.csv")
    assert list(table)[2:4] == ["verdict", "governs"]
    assert table["verdict"].tolist() == ["PASS", "FAILS", "FAILS"]
    sheet = openpyxl.load_workbook(tmp_path / "table.xlsx").worksheets[0]
    assert headline in sheet["A1"].value and sheet["B4"].number_format.startswith('0.0000" †')
    report = (tmp_path / "report.html").read_text("utf-8")
    assert report.index(headline) < report.index("<img")
    assert any(text.get_text().startswith("FAILS at 2") for text in sweep.chart(tmp_path).texts)
    assert "FAILS" in sweep.explain("aci318_flexure", BEAM, Mu=300)._repr_html_().split("<h2")[0]


def test_check_accepts_a_run_only_if_every_point_passes(tmp_path):
    file = saved({"model": "aci318_flexure", "inputs": BEAM | {"Mu": [100, 200]}}, tmp_path)
    assert command("run", file, "-o", tmp_path / "a", "--check").exit_code == 0
    stricter = ("--require", "utilisation <= 0.5")
    assert command("run", file, "-o", tmp_path / "b", "--check", *stricter).exit_code == 1


def test_requirements_give_the_same_flags_in_small_and_large_jobs():
    As = np.linspace(100, 6000, 2**18)
    beam = BEAM | {"As": As, "Mu": 200, "require": ["As <= 2000", "c < 0.2 * d"]}
    large = sweep.evaluate("aci318_flexure", **beam, outputs="M")["code_limit"].values
    small = sweep.evaluate("aci318_flexure", **beam | {"As": As[::100]})["code_limit"].values
    np.testing.assert_array_equal(large[::100], small)
    assert set(small) == {0, 1, 5, 6, 7}


def test_an_overloaded_column_in_a_released_store_is_not_called_permitted_in_silence(tmp_path):
    folder = ROOT / "tests" / "stores" / "format_1_check"
    assert "a utilisation above 1 fails" in command("info", folder).stdout
    assert "a utilisation above 1 fails" in sweep.export(folder, tmp_path / "t.csv").read_text(
        "utf-8"
    )


LESSONS = {
    "column_schedule",
    "deep_to_slender",
    "punching",
    "shallow_beams",
    "shear_under_compression",
    "size_effect",
    "sliding_shear",
    "snip_and_dbn",
}


@pytest.mark.parametrize("name", examples())
def test_no_example_warns_unless_that_is_its_lesson(name):
    with warnings.catch_warnings(action="error"):
        found = resolve(load(examples()[name]), examples()[name].parent)
    assert bool(found.warnings) == (name in LESSONS)
    assert ("warn" in examples()[name].read_text("utf-8")) == (name in LESSONS)


def test_a_point_beyond_the_ends_of_an_array_is_judged_by_itself():
    """Checks that no value can fail are dropped, by the least and the greatest of each array."""
    d = np.linspace(200, 800, 600)
    found = sweep.evaluate(
        "aci318_flexure", **BEAM | {"d": d[:, None], "As": d * 2}, h=600, outputs="M"
    )
    assert ((found["status"] == 2).values == (d > 600)[:, None]).all()


def test_another_seed_is_another_study():
    inputs = {"fc": {"dist": "normal", "mean": 30, "std": 3}}
    plans = [Plan.of(read_study(study(inputs=inputs, sampling={"seed": seed}))) for seed in (1, 2)]
    assert plans[0].fingerprint != plans[1].fingerprint
