"""A command stops at Ctrl-C and says what was kept, and refuses before the work what it can."""

import signal
import subprocess
import sys

import pytest

import sweep
from sweep.common import text
from tests.helpers import BEAM, command, saved

RANDOM = {
    "model": "aci318_flexure",
    "outputs": ["M"],
    "inputs": BEAM | {"fc": dict(dist="lognormal", mean=30, cov=0.1)},
    "sampling": {"n": 64},
    "reliability": {"output": "M", "demand": 280},
}
DEAF = """
import sys, time
import sweep

@sweep.model(inputs={"x": "1"}, outputs={"y": "1"}, compiled=False)
def deaf(x):
    print("working", file=sys.stderr, flush=True)
    time.sleep(3600)
    return x
"""


@pytest.mark.skipif(sys.platform == "win32", reason="only a console can send Ctrl-C there")
@pytest.mark.parametrize(
    "words, kept",
    [
        (["run"], "and the same command resumes."),
        (["run", "--overwrite"], "the same command, without --overwrite, resumes."),
        (["reliability"], "Nothing was saved."),
        pytest.param(["sensitivity"], "Nothing was saved.", marks=pytest.mark.exhaustive),
    ],
)
def test_ctrl_c_waits_for_no_task(tmp_path, words, kept):
    (tmp_path / "own.py").write_text(DEAF)
    config = {"model": "own.py:deaf", "inputs": {"x": dict(dist="normal", mean=1, std=0.1)}}
    saved(config | {"reliability": {"output": "y", "demand": 0.8}}, tmp_path)
    with subprocess.Popen(
        [sys.executable, "-m", "sweep", *words, "study.toml"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as running:
        try:
            while "working" not in running.stderr.readline():
                assert running.poll() is None
            running.send_signal(signal.SIGINT)
            said = running.communicate(timeout=120)[1]
        finally:
            running.kill()
    assert running.returncode == 1 and "Traceback" not in said and said.count("Interrupted") == 1
    assert kept in said


@pytest.mark.parametrize(
    "name, there",
    [
        ("reliability", "reliability.csv"),
        ("sensitivity", "sobol.csv"),
        ("sensitivity", "sobol_M.png"),
        ("validate", "parity.png"),
    ],
)
def test_files_in_the_way_are_refused_before_the_work(tmp_path, monkeypatch, name, there):
    monkeypatch.setattr(sweep, name, lambda *_, **__: pytest.fail("the work was begun"))
    (tmp_path / there).write_text("mine")
    tests = ["aci318_flexure", "tests.csv", "--test", "M", "--output", "M"]
    words = tests if name == "validate" else [saved(RANDOM, tmp_path)]
    result = command(name, *words, "--out", tmp_path)
    assert result.exit_code == 2 and f"{there} exists" in result.stderr


def test_the_command_charts_a_config_of_reliability(tmp_path):
    config = RANDOM | {"chart": [dict(x="As", y="beta")]}
    config["inputs"] = RANDOM["inputs"] | {"As": [1380, 1400, 1420]}
    assert command("chart", saved(config, tmp_path), "-o", tmp_path / "a.png").exit_code == 0
    assert (tmp_path / "a.png").stat().st_size > 10_000


def test_a_legacy_console_gets_readable_formulas():
    spelled = "φ·√fc − ρ ≤ 10⁻³".encode("cp1252", text.SPELLING_OUT).decode("cp1252")
    assert spelled == "phi·sqrtfc - rho <= 10-³"
