"""Each message that the manual quotes is real, and a newcomer's mistakes get an answer."""

import ast
import re
import shlex
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
import xarray as xr

import sweep
from sweep.store.files import Files
from sweep.store.locking import locked
from tests.helpers import ROOT, command

PAGE = (ROOT / "docs/reference/messages.md").read_text("utf-8")
ON_ONE_MACHINE, ON_CLUSTERS = PAGE.split("## Clusters")
STUDY = """model = "aci318_flexure"
[inputs]
b = 300
d = [400, 500]
As = [1000, 1500]
fc = 30
fy = 420
"""
FAULTY_STUDIES = [
    STUDY.replace("420", "60 ksi"),
    STUDY.replace("fy = 420", ""),
    STUDY.replace("fc =", "fck ="),
    STUDY.replace("[inputs]", ""),
    STUDY + 'outputs = ["M"]',
    STUDY.replace("[400, 500]", "{ start = 400, stop = 500 }"),
    STUDY.replace("[1000, 1500]", '"0.01 * b * d"'),
    STUDY.replace("300", '{ expr = "2 * b" }'),
    "version = 2\n" + STUDY + '[derived]\nodd = "d + fc"',
    "version = 2\n" + STUDY + '[derived]\nT = { expr = "As * fy / 1000", unit = "kN" }',
]
TABLES = [
    "b,d,As,N [kN],Mu\n300,500,1500,200,100",
    "b,d,As,Vu [kN],Mu\n300,500,1500,200,100",
    "width,d,As\n300,500,1500",
    "b,d,As\n300,500,1500\n300,abc,1500",
    'b,d,As\n300,500,"1,500"',
    "b,d,As\n300,500,1500,4",
]
BEAM = "eval aci318_flexure d=500 As=1000 fy=420"
COMMANDS = [
    f"{BEAM} b=300 fc=30 Mu=0.1",
    f"{BEAM} b=300 fc=30 Mu=900",
    f"{BEAM} b=300 fc=15 Mu=100",
    f"{BEAM} b=300 fc=30 --require 'M >= 100'",
    f"{BEAM} b=0.3 fc=30",
    f"{BEAM} b=300kN fc=30",
    f"{BEAM} b=300 fc=4 ksi",
    f"{BEAM} b=300 fc=C30",
    "eval aci318_flexure b=12in d=20in As=2in2 fc=4ksi fy=60ksi Mu=100",
    "eval aci318_flexur",
    "eval aci318_shear b=300 d=500 As=1500 fc=30 fyw=420",
    "eval sliding_shear b=300 d=500 As=1500 fc=30 a=1500 --require 'V >= 50'",
    "sensitivity study.toml",
    "run study.toml --out beams",
    "run wider.toml --out beams",
    "chart beams --x As --y M",
    "chart beams --x As --y M --select d=450",
    "chart beams --x As --y M --hue As",
    "chart beams --x As --y d",
    "export beams table.md",
    "info nowhere",
]


def printed_by(line):
    result = command(*shlex.split(line))
    return result.stdout + result.stderr


def provoked():
    for config in FAULTY_STUDIES:
        Path("faulty.toml").write_text(config, "utf-8")
        yield printed_by("run faulty.toml --out other")
    for table in TABLES:
        Path("table.csv").write_text(table, "utf-8")
        yield printed_by("eval aci318_flexure --table table.csv fc=30 fy=420")
    Path("study.toml").write_text(STUDY, "utf-8")
    Path("wider.toml").write_text(STUDY.replace("300", "350"), "utf-8")
    yield from map(printed_by, COMMANDS)

    with locked(Files.at("beams")):
        yield printed_by("run study.toml --out beams")
    root = Path("beams/results.zarr/zarr.json")
    root.write_text(re.sub(r'("complete": ?)1', r"\g<1>0", root.read_text("utf-8")), "utf-8")
    yield printed_by("export beams unfinished.csv")
    root.write_text("{", "utf-8")
    yield printed_by("export beams damaged.csv")


def not_found(text, messages):
    quotations = re.findall(r"^\| `([^`]+)` \|", text, re.M)
    assert quotations
    patterns = {each: ".*".join(map(re.escape, each.split("…"))) for each in quotations}
    return [each for each, pattern in patterns.items() if not re.search(pattern, messages)]


def test_each_message_is_provoked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert not_found(ON_ONE_MACHINE, "\n".join(provoked())) == []


def test_messages_about_clusters_are_in_the_source():
    """A cluster takes seconds to fail, so only the tests of clusters provoke these."""
    files = (ROOT / "sweep/execution").glob("*.py")
    source = "\n".join(ast.unparse(ast.parse(file.read_text("utf-8"))) for file in files)
    assert not_found(ON_CLUSTERS, source) == []


def test_a_config_and_a_model_are_not_mistaken_for_each_other(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "is a config, and not a model" in printed_by("eval study.toml")
    assert "names a config, and not a results folder" in printed_by("info study.toml")
    assert "A config is a TOML file" in printed_by("run aci318_flexure")


@pytest.mark.parametrize("call", [sweep.open_results, partial(sweep.chart, x="a", y="b")])
def test_a_dataframe_is_not_taken_for_results(call):
    with pytest.raises(sweep.InputError, match="and not a DataFrame"):
        call(pd.DataFrame({"a": [1], "b": [2]}))


def test_export_names_arguments_that_are_swapped():
    with pytest.raises(sweep.InputError, match="give the results first"):
        sweep.export("beams.csv", xr.Dataset())
