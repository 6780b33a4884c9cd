"""Users' own models, and the cache of compiled code."""

import json
import math
import os
import shutil
import subprocess
import sys

import numba
import pytest

import sweep
from kernels.declaration import declared_models
from tests.helpers import ROOT, command, point, saved

OWN = """
import sweep
from helper import lever

@sweep.model(inputs={"As": sweep.Input("mm²", above=0), "d": "mm"}, outputs={"M": "kN·m"})
def mine(As, d):
    return As * 500 * lever(d) / 1e6
"""
FACTOR = 2.0


@numba.njit
def scaled(x):
    return FACTOR * x


def test_a_changed_global_is_never_served_from_the_cache(monkeypatch):
    model = sweep.model(inputs={"x": "1"}, outputs={"y": "1"}, name="globals")(lambda x: scaled(x))
    assert point(model, x=3)["y"] == 6
    monkeypatch.setitem(globals(), "FACTOR", 5.0)
    assert point("globals", x=3)["y"] == 15


def test_one_model_can_call_another():
    inner = sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: x + 1)
    outer = sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: 2 * inner(x))
    assert point(outer, x=3)["y"] == outer(3) == 8


def test_declarations_give_defaults_options_and_statuses():
    @sweep.model(
        inputs={
            "x": sweep.Input("mm", above=-5, valid=(None, 50)),
            "k": "1",
            "sign": sweep.Option(("plus", "minus")),
        },
        outputs={"root": sweep.Output("1", resistance=True), "whole": "1"},
        requires={"x != 7": "seven"},
    )
    def rooted(x, sign, k=2):
        return (k if sign == 0 else -k) * math.sqrt(x), 1

    found = sweep.evaluate(rooted, x=[4, 100, -9, 7, -1])
    assert found["status"].values.tolist() == [0, 1, 2, 2, 3] and found["root"].values[
        :2
    ].tolist() == [4, 20]
    assert point(rooted, x=4, sign="minus")["status"] == 3


@pytest.mark.parametrize(
    "function, message",
    [
        (lambda x: (x, x), r"declares 1 output\(s\), but returns 2"),
        (lambda x: json.dumps(x), "does not compile"),
    ],
)
def test_a_model_that_cannot_compile_is_explained(function, message):
    with pytest.raises(sweep.InputError, match=message):
        point(sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(function), x=1)


def test_a_file_beside_the_config_and_an_edit_to_its_helper(tmp_path):
    (tmp_path / "own.py").write_text(OWN, encoding="utf-8")
    config = saved({"model": "own.py:mine", "inputs": {"As": [1000, 2000], "d": 400}}, tmp_path)
    (tmp_path / "helper.py").write_text("def lever(d):\n    return 0.9 * d\n")
    assert sweep.run(config, tmp_path / "out")["M"].values.tolist() == [180, 360]
    (tmp_path / "helper.py").write_text("def lever(d):\n    return 0.5 * d\n")
    refused = command("run", config, "--out", tmp_path / "out")
    assert refused.exit_code == 2 and "code of the model" in refused.stderr
    assert sweep.run(config, tmp_path / "out", overwrite=True)["M"].values.tolist() == [100, 200]


def test_the_disk_cache_is_used_follows_edits_and_survives_damage(tmp_path):
    install, cache = tmp_path / "install", tmp_path / "cache"
    for package in ("sweep", "kernels"):
        shutil.copytree(
            ROOT / package, install / package, ignore=shutil.ignore_patterns("__pycache__")
        )
    files = sorted(install.rglob("*"))

    def gamma(cache):
        compiling = "import runpy, sweep.engine.blocks as blocks; blocks.MOST_INTERPRETED = -1; "
        program = compiling + "runpy.run_module('sweep', run_name='__main__')"
        line = [sys.executable, "-B", "-c", program, "eval", "plain_hsc_flexure", "--json"]
        environment = os.environ | {"SWEEP_CACHE_DIR": str(cache), "NUMBA_DEBUG_CACHE": "1"}
        inputs = ["b=150", "h=300", "fc=123", "ft=10.55"]
        output = subprocess.check_output([*line, *inputs], cwd=install, env=environment, text=True)
        return json.loads(output.splitlines()[-1])[
            "x"
        ], "data loaded" in output and "data saved" not in output

    first = gamma(cache)[0]
    assert gamma(cache) == (first, True)
    for compiled in cache.rglob("*.nbc"):
        compiled.write_bytes(compiled.read_bytes()[:100])
    assert gamma(cache) == (first, False)
    for compiled in cache.rglob("*.nbc"):
        content = compiled.read_bytes()
        compiled.write_bytes(content[:1024] + bytes(4096) + content[5120:])
    assert gamma(cache) == (first, False)
    helper = install / "kernels" / "flexure" / "cracking_moment.py"
    helper.write_text(helper.read_text("utf-8").replace("PLAIN = 1.1", "PLAIN = 1.4"), "utf-8")
    edited = gamma(cache)[0]
    assert edited > 1.1 * first
    assert gamma(helper / "not a folder") == (edited, False)
    assert sorted(install.rglob("*")) == files  # so a read-only install works


def test_a_users_model_keeps_the_name_of_a_later_built_in_one(monkeypatch):
    own = sweep.model(inputs={"x": "1"}, outputs={"y": "1"}, name="mine", compiled=False)(
        lambda x: 2 * x
    )
    monkeypatch.setitem(declared_models, "bar_fit", own)
    assert sweep.evaluate("bar_fit", x=2)["y"] == 4
