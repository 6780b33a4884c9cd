"""`sweep bench`. No time is asserted."""

import json

import numpy as np
import pytest

from sweep.config.resolving import read_study
from sweep.execution.benchmark import measuring
from sweep.execution.benchmark.workload import repeated
from sweep.study.plan import Plan
from tests.helpers import BEAM, command, study

MINE = """
import math
import sweep

@sweep.model(inputs={"As": "mm²", "d": "mm"}, outputs={"M": "kN·m"}, compiled=False)
def arm(As, d):
    return As * 500 * 0.9 * d / 1e6

def arrays(As, d):
    return 4.5e-4 * As * d

def single(As, d, fy=500):
    return {"M": math.prod([float(As), float(d), fy, 0.9e-6])}

def wrong(As, d):
    return 4.6e-4 * As * d

def blank(As, d):
    return As * d * math.nan

def stranger(As, width):
    return 0
"""


@pytest.fixture
def bench(tmp_path, monkeypatch):
    (tmp_path / "mine.py").write_text(MINE, "utf-8")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(measuring, "LEAST_SECONDS", 1e-9)
    usual = ["mine.py:arm", "--at", "As=1000", "--at", "d=400", "--points", "800", "--repeats", "2"]
    return lambda *more: command("bench", *usual, *more)


def test_it_says_what_was_timed_and_draws_it(bench, tmp_path):
    (record,) = json.loads(bench("--json", "--threads", 2, "--chart", "time.svg").stdout)
    assert (record["outputs"], record["threads"], record["repeats"]) == (["M"], 2, 2)
    assert 640 <= record["points"] <= 960
    assert record["processor"] and record["versions"]["numpy"] == np.__version__
    assert {"least_ns", "median_ns", "greatest_ns"} <= record.keys()
    assert [each["threads"] for each in record["by_threads"]][:2] == [1, 2]
    assert record["by_size"][0]["points"] == 10
    assert "Threads" in (tmp_path / "time.svg").read_text("utf-8")
    assert "exists" in bench("--chart", "time.svg").stderr


@pytest.mark.parametrize(("name", "way"), [("arrays", "broadcast"), ("single", "one point")])
def test_a_baseline_that_agrees_is_timed(bench, name, way):
    printed = bench("--baseline", f"mine.py:{name}").stdout
    assert way in printed and "agrees in M" in printed and "Processor" in printed


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("wrong", "differ"),
        ("blank", "is nan"),
        ("stranger", "width is not an input"),
        ("x", "unknown"),
    ],
)
def test_any_other_baseline_is_refused(bench, name, words):
    result = bench("--baseline", f"mine.py:{name}")
    assert result.exit_code == 2 and words in result.stderr and not result.stdout


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
@pytest.mark.parametrize("config", [study(), {"model": "aci318_flexure", "inputs": BEAM}])
def test_a_small_study_is_repeated_point_for_point(config):
    def moments(study):
        return Plan(study, study.chunking(study.points)).compute(0).values["M"].ravel()

    small = read_study(config)
    longer = repeated(small, 3 * small.points)
    np.testing.assert_array_equal(moments(longer), np.tile(moments(small), 3))


def test_few_points_make_one_chunk_and_its_overhead_is_shown(bench, monkeypatch):
    chunks = []

    def overhead(study, batch):
        chunks.append(len(batch.numbers))
        return np.inf

    monkeypatch.setattr(measuring, "overhead_ns", overhead)
    assert "starting chunks" in bench().stdout.splitlines()[2] and chunks == [1]


def test_every_missing_typical_value_is_named(bench):
    assert "--at As=VALUE --at d=VALUE" in command("bench", "mine.py:arm").stderr
