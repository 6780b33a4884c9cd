"""The time to one answer on the command line, and each model's speed and compile time."""

import json
import os
import re
import subprocess
import sys
import tempfile

from benchmarks.measuring import emit, race, report
from kernels.catalogue import builtin_models

VECTOR_CHECK = """
import sys
from sweep.study.plan import Plan
from sweep.execution.benchmark.workload import study_of
loop = Plan.of(study_of(sys.argv[1], {}, ())).calculators[0].loop.compiled
print(loop.inspect_llvm(loop.signatures[0]))
"""


def python(*arguments, **environment):
    return subprocess.check_output(
        [sys.executable, *arguments], text=True, env=os.environ | environment
    )


def one_point():
    line = ["-m", "sweep", "eval", "aci318_flexure", "b=300", "d=450", "As=1500", "fc=30", "fy=500"]
    seconds, _ = race(
        7, ours=lambda: python(*line), imports=lambda: python("-c", "import numba, xarray")
    )
    report(
        "A second `sweep eval` of one point",
        '`python -c "import numba, xarray"`',
        seconds["ours"],
        seconds["imports"],
        at_most=1.5,
    )


def every_model():
    for name in builtin_models():
        with tempfile.TemporaryDirectory() as empty:
            runs = [
                json.loads(python("-m", "sweep", "bench", name, "--json", SWEEP_CACHE_DIR=empty))[0]
                for _ in range(2)
            ]
        # Numba cannot show cached code, so this compiles with no cache.
        code = python("-c", VECTOR_CHECK, name, SWEEP_CACHE_DIR=os.path.join(__file__, "none"))
        widths = [int(lanes) for lanes in re.findall(r"f(?:mul|div) <(\d+) x double>", code)]
        emit(
            kind="model",
            name=name,
            ns=min(run["compute_ns"] for run in runs),
            compile=runs[0]["prepare_s"],
            lanes=max(widths, default=1),
        )


if __name__ == "__main__":
    one_point()
    every_model()
