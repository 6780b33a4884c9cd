"""A study is the same study exactly when its numbers would be the same."""

import os
import shutil
import subprocess
import sys

import pytest

import sweep
from sweep.config.resolving import resolve
from sweep.study.plan import Plan
from tests.helpers import ROOT, study

SEARCH = dict(over=["As"], minimise="As", require=["M >= 200"])


def fingerprint(config):
    return Plan.of(resolve(config)).fingerprint


def test_the_way_of_writing_is_no_difference():
    config = study()
    constants_last = dict(sorted(config["inputs"].items(), key=lambda item: item[0] in "b fy h"))
    for other in (
        config | {"inputs": constants_last, "outputs": ["case", "M"], "title": "Beams"},
        study(inputs={"b": "0.3 m", "d": [300, 400, 500, 600, 700, 800]}),
        study(sampling={"seed": 4}),
    ):
        assert fingerprint(other) == fingerprint(config)


@pytest.mark.parametrize(
    "changed, key",
    [
        (study(optimise=SEARCH | {"require": ["M >= 250"]}), "optimise.require"),
        (study(optimise=SEARCH, inputs={"fy": 420}), "inputs.fy"),
        (study(optimise=SEARCH, require=["c < 200"]), "require"),
    ],
)
def test_a_refusal_names_the_key(tmp_path, changed, key):
    sweep.run(study(optimise=SEARCH), tmp_path)
    with pytest.raises(sweep.StoreError, match=f"differs in `{key}`\\."):
        sweep.run(changed, tmp_path)


PRINT = """
from sweep.study.plan import Plan
from sweep.config.resolving import resolve
print(Plan.of(resolve({!r})).fingerprint)
"""


def test_only_code_that_computes_this_study_counts(tmp_path):
    def after(*edits):
        for package in ("sweep", "kernels"):
            shutil.copytree(ROOT / package, tmp_path / package, dirs_exist_ok=True)
        for name, old, new in edits:
            (file,) = tmp_path.rglob(name)
            text = file.read_text("utf-8")
            assert old in text
            file.write_text(text.replace(old, new), "utf-8")
        line = [sys.executable, "-B", "-c", PRINT.format(study())]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output(line, cwd=tmp_path, env=environment, text=True).strip()

    ours = fingerprint(study())
    assert ours == after(
        ("ec2_shear.py", "MOST_RHO = 0.02", "MOST_RHO = 0.03"),
        ("aci318_flexure.py", "caveats=(", 'caveats=("Another caveat.",'),
        ("best_designs.py", "\ndef best_designs", "\n# A comment.\ndef best_designs"),
    )
    assert ours != after(("best_designs.py", "positions >= 0", "positions > 0"))
    assert ours != after(("aci318.py", "0.05 / 7", "0.05 / 8"))
