"""The same work by the last release and by the working tree, each in processes of its own."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.measuring import ROOT, agree, race, report
from benchmarks.release import BEFORE, released

TIMED = """
import json, os, sys, time
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
import numpy as np
import sweep

model, output, fixed, axes, is_flat = json.loads(sys.argv[1])
arrays = np.ix_(*(np.linspace(*ends) for ends in axes.values()))
arrays = [array.ravel() for array in np.broadcast_arrays(*arrays)] if is_flat else arrays
inputs = fixed | dict(zip(axes, arrays))
for line in sys.stdin:
    started = time.perf_counter()
    values = sweep.evaluate(model, outputs=output, **inputs)[output].values
    seconds = time.perf_counter() - started
    print(json.dumps([seconds / values.size, values.ravel()[::997].tolist()]), flush=True)
"""


class Work(NamedTuple):
    model: str
    output: str
    fixed: dict[str, float]
    axes: dict[str, tuple[float, float, int]]
    is_flat: bool = False  # a value of each input for every point, and no grid
    target: float = 0.95  # no slower, within what can be measured
    rounds: int = 31


SECTION = dict(b=300, h=600, d_prime=50, As_prime=900, fy=500)
BEAMS = dict(fc=(20, 60, 50), d=(300, 560, 100), As=(200, 6000, 200))
WEB, STIRRUPS = (
    dict(b=300, s=200, fyw=400),
    dict(fc=(20, 50, 50), d=(300, 560, 100), Asw=(60, 400, 200)),
)
COLUMN = dict(b=400, h=600, n_b=4, n_h=4, cover_to_centre=60, bar_area=491, fc=30, fy=500)
LOADS = dict(N=(-800, 4000, 20), Mx=(20, 600, 40), My=(20, 300, 40))
WORKS = [
    Work("aci318_flexure", "M", SECTION, BEAMS, is_flat=True),
    Work("ec2_column_check", "utilisation", COLUMN, LOADS, target=3, rounds=7),
    Work("aci318_column_check", "utilisation", COLUMN, LOADS, target=3, rounds=7),
    Work("ec2_flexure", "M", SECTION | dict(N=500), BEAMS),
    Work(
        "truncated_wedge",
        "P",
        dict(b=200, h=100, fc=50),
        dict(ft=(2.5, 6, 80), alpha=(5, 45, 80), beta=(-25, 25, 80)),
        rounds=9,
    ),
    # These are written as Steps.
    Work("ec2_shear", "V", WEB | dict(As=2000), STIRRUPS),
    Work("dbn_shear", "V", WEB | dict(As=2000), STIRRUPS),
    Work("mc90_shear", "V", WEB, STIRRUPS),
    Work("snip_shear", "V", WEB | dict(ft=1.2, a=1400), STIRRUPS),
    Work("sliding_shear", "V", dict(b=300, a=1400), BEAMS),
    Work("cracking_moment", "M", dict(b=300, h=600, ft=4), BEAMS),
]
ONE_CHECK = [f"{name}={value}" for name, value in (COLUMN | dict(N=1500, Mx=200, My=90)).items()]


def evaluations(trees, work):
    line = [sys.executable, "-W", "ignore", "-c", TIMED, json.dumps(work[:5])]
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    quiet = os.environ | {"SWEEP_BACKGROUND": "0"}
    processes = [subprocess.Popen(line, cwd=tree, env=quiet, **pipes) for tree in trees.values()]

    def once(process):
        print(file=process.stdin, flush=True)
        return json.loads(process.stdout.readline())

    rounds = [list(map(once, processes)) for _ in range(work.rounds + 1)]
    for process in processes:
        process.communicate()
    # Where an ACI column has two planes of failure, either may be found.
    agree(*(values for _, values in rounds[0]), 1e-2 if "aci318_column" in work.model else 1e-8)
    ours, theirs = np.array([[seconds for seconds, _ in both] for both in rounds[1:]]).T
    words = f"`{work.model}`{' on plain arrays' if work.is_flat else ''}, one core"
    report(words, BEFORE, ours, theirs, at_least=work.target)


def command(tree, cache, *arguments):
    """Nothing is compiled in the background, where it would slow the next contestant."""
    environment = os.environ | {"SWEEP_CACHE_DIR": str(cache), "SWEEP_BACKGROUND": "0"}
    line = [sys.executable, "-m", "sweep", *arguments]
    shutil.rmtree(cache.with_name("out"), ignore_errors=True)
    subprocess.run(line, cwd=tree, env=environment, check=True, capture_output=True)


def first_answer(trees, scratch, words, arguments):
    cold, warm = scratch / "cold", scratch / "warm"
    compiling = "import runpy, sweep.engine.blocks as blocks; blocks.MOST_INTERPRETED = -1; "
    program = compiling + "runpy.run_module('sweep', run_name='__main__')"
    environment = os.environ | {"SWEEP_CACHE_DIR": str(warm)}
    line = [sys.executable, "-c", program, *arguments]
    subprocess.run(line, cwd=ROOT, env=environment, check=True, capture_output=True)
    seconds, _ = race(
        5,
        lambda: shutil.rmtree(cold, ignore_errors=True),
        cold=partial(command, ROOT, cold, *arguments),
        warm=partial(command, ROOT, warm, *arguments),
        released=partial(command, trees["released"], scratch / "released", *arguments),
    )
    against = "the same with its loop compiled"
    report(f"{words}, with an empty cache", against, seconds["cold"], seconds["warm"], at_most=1.5)
    report(f"{words}, again", BEFORE, seconds["warm"], seconds["released"], at_least=0.95)


if __name__ == "__main__":
    with released() as release, tempfile.TemporaryDirectory() as folder:
        both, scratch = {"ours": ROOT, "released": release}, Path(folder)
        for each in WORKS:
            evaluations(both, each)
        check = ["eval", "ec2_column_check", *ONE_CHECK]
        first_answer(both, scratch, "`sweep eval` of a column check", check)
        example = release / "configs" / "aci_column_chart.toml"
        run = ["run", example, "--out", scratch / "out"]
        first_answer(both, scratch, "`sweep run` of `aci_column_chart`", run)
