"""What an aid refuses, and how it packs numbers."""

import re

import numpy as np
import pytest

import sweep
from sweep.aid import limits, packing
from tests.helpers import command

BEAMS = {
    "model": "aci318_flexure",
    "outputs": ["phi_M"],
    "inputs": dict(b=300, d=[400, 500], As=[1000, 1500], fc=30, fy=500),
}


def with_inputs(**inputs):
    return BEAMS | {"inputs": BEAMS["inputs"] | inputs}


def axis(count):
    return {"start": 400, "stop": 900, "num": count}


def test_a_run_and_the_command_write_the_same_file(tmp_path):
    form = {"file": "aid.html", "select": {"d": 500}, "units": "US"}
    sweep.run(BEAMS | {"export": [form]}, tmp_path / "out")
    line = ["export", tmp_path / "out", tmp_path / "a.html", "-s", "d=500", "--units", "US"]
    assert command(*line).exit_code == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert page == (tmp_path / "out" / "aid.html").read_text("utf-8")
    assert "d = 19.685 in" in page and "Bokeh Contributors" in page
    assert command(*line).exit_code != 0


@pytest.mark.parametrize(
    ("config", "form", "words"),
    [
        (with_inputs(d=axis(1001), As=axis(1000)), {}, r"not 1,001,000.*select.*d \(1,001\)"),
        (with_inputs(d=axis(10_001)), {}, "10,000 values of d"),
        (with_inputs(fc={"dist": "normal", "mean": 30, "std": 3}), {}, "random samples"),
        (BEAMS, {"rows": "d", "columns": "As"}, "two-way table can only be written"),
        (BEAMS, {"outputs": ["status"]}, "one output besides"),
        (BEAMS, {"file": "Report.html"}, "keeps the name"),
    ],
)
def test_a_run_refuses_before_any_work(config, form, words, tmp_path):
    with pytest.raises(sweep.InputError, match=words):
        sweep.run(config | {"export": [{"file": "aid.html"} | form]}, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_too_many_bytes_cost_no_other_file(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 1_000_000)
    with pytest.raises(sweep.InputError, match=r"may take 1 MB.*fewer outputs"):
        sweep.run(BEAMS | {"export": [{"file": "aid.html"}, {"file": "a.csv"}]}, tmp_path)
    assert {path.name for path in tmp_path.glob("*.*")} >= {"a.csv", "report.html"}
    assert not (tmp_path / "aid.html").exists()


def test_a_million_points_of_three_outputs_fit_even_as_noise():
    noise = np.random.default_rng(1).lognormal(5, 3, limits.MOST_POINTS)
    assert 3 * len(packing.packed(packing.number_codes(noise))) < limits.MOST_BYTES - 3e6


def test_codes_agree_with_five_printed_digits():
    random = np.random.default_rng(2)
    values = np.sort([*random.normal(size=2000) * 10.0 ** random.integers(-3, 3, 2000), 9.99996])
    values = np.sort([*values, *(values * (1 + 1e-5)), 10])
    printed = [float(f"{value:.4e}") for value in values]
    steps = np.diff(packing.number_codes(values))
    assert np.array_equal(np.sign(steps), np.sign(np.diff(printed)))


@pytest.mark.short
def test_the_installed_bokeh_has_all_that_the_page_uses(tmp_path):
    page = sweep.export(sweep.dataset(BEAMS), tmp_path / "aid.html").read_text("utf-8")
    library, own = page.rsplit("<script>", 1)
    assert page.count("</script") == 4
    assert all(name in library for name in re.findall(r"Bokeh\.([\w]+)", own))
