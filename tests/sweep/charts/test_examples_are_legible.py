"""No example's chart has overlapping or clipped text, at a journal's column or its page."""

import tomllib
import warnings

import pytest

import sweep
from sweep.charts import legibility
from sweep.charts.booklet import Booklet
from sweep.charts.config_tables import command_of
from tests.helpers import ROOT

QUICK = {"deep_to_slender"}
OF_A_FIXED_SIZE = ("section", "mechanism", "load_cases")


def examples():
    for path in sorted((ROOT / "configs").glob("*.toml")):
        if "[[chart]]" in path.read_text("utf-8"):
            marks = () if path.stem in QUICK else pytest.mark.exhaustive
            yield pytest.param(path, id=path.stem, marks=marks)


def sizes_for(chart):
    if chart.get("kind") in OF_A_FIXED_SIZE:
        return [{}]
    return [{"size": (3.5, 3.2)}, {"size": (7, 5)}]


@pytest.mark.parametrize("path", list(examples()))
def test_every_text_can_be_read(path, tmp_path):
    config = tomllib.loads(path.read_text("utf-8"))
    command = command_of(config["chart"][0], config, [*config["inputs"]])
    faults = {}
    with warnings.catch_warnings(action="ignore"):
        results = sweep.run(path, tmp_path) if command == "run" else getattr(sweep, command)(path)
        for chart in config["chart"]:
            for size in sizes_for(chart):
                drawn = sweep.chart(results, **chart | size)
                for figure in drawn if isinstance(drawn, Booklet) else [drawn]:
                    if found := legibility.faults(figure):
                        faults[chart["name"], *size.values()] = found
    assert not faults
