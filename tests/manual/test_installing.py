"""Each way of installing in the manual gives a whole program, outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.helpers import ROOT
from tests.manual.pages import INSTALLING, blocks
from tests.manual.reader import in_bash

NEEDS_THE_PACKAGES_OTHER_FILES = """
sweep example column_schedule > schedule.toml
sweep run schedule.toml
sweep export results/schedule aid.html
"""


@pytest.mark.installing
def test_every_way_of_installing(tmp_path, monkeypatch):
    clone, work = tmp_path / "clone", tmp_path / "work"
    subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
    work.mkdir()
    monkeypatch.chdir(clone)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    environment, *ways, check, shown = (block.code for block in blocks(INSTALLING))
    tools = Path(sys.executable).parent
    in_bash(environment, tools)
    if uv := shutil.which("uv", path=tools):  # it fetches the libraries a minute sooner than pip
        in_bash(f"{uv} pip install --python .venv --requirements pyproject.toml")

    activate = environment.splitlines()[-1]
    for way in ways:
        steps = [activate, "pip uninstall --yes concrete-sweep", way, f"cd '{work}'", check]
        assert shown.strip() in in_bash("\n".join(steps), REPOSITORY=clone.as_uri())

    steps = [activate, f"cd '{work}'", "sweep example > examples", NEEDS_THE_PACKAGES_OTHER_FILES]
    in_bash("\n".join(steps))
    listed = (work / "examples").read_text("utf-8")
    assert all(path.stem in listed for path in (ROOT / "configs").glob("*.toml"))
    assert (work / "aid.html").stat().st_size > 1e6  # it holds Bokeh
