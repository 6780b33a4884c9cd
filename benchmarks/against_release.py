"""The same work by the first release and by the working tree, each in processes of its own."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.measuring import ROOT, agree, emit, race, report
from benchmarks.release import released

TIMED = """
import json, sys, time
import numpy as np
import sweep

model, output, fixed, axes = json.loads(sys.argv[1])
inputs = fixed | dict(zip(axes, np.ix_(*(np.linspace(*it) for it in axes.values()))))
for line in sys.stdin:
    started = time.perf_counter()
    values = sweep.evaluate(model, outputs=output, **inputs)[output].values
    seconds = time.perf_counter() - started
    print(json.dumps([seconds / values.size, values.ravel()[::997].tolist()]), flush=True)
"""
SECTION = dict(b=300, h=600, d_prime=50, As_prime=900, fy=500)
PLASTIC = dict(b=200, h=100, fc=50)
WORKS = [
    ("aci318_flexure", "M", SECTION, dict(fc=(20, 60, 20), d=(300, 560, 100), As=(200, 6000, 200))),
    (
        "ec2_flexure",
        "M",
        SECTION,
        dict(fc=(25, 50, 20), d=(500, 560, 10), As=(900, 4000, 40), N=(-400, 3500, 125)),
    ),
    (
        "moment_curvature",
        "M",
        SECTION | dict(d=550, fc=35, N=0),
        dict(As=(1200, 2400, 4000), curvature=(3e-7, 2e-5, 200)),
    ),
    ("truncated_wedge", "P", PLASTIC, dict(ft=(2.5, 6, 80), alpha=(5, 45, 80), beta=(-25, 25, 80))),
    (
        "shear_key",
        "V",
        PLASTIC | dict(fy=500),
        dict(ft=(2.5, 6, 80), length=(15, 80, 80), As=(0, 300, 80)),
    ),
]
SMALL_STUDY = """\
model = "aci318_flexure"
[inputs]
b = {b}
d = 500
fc = 30
fy = 500
rho = [0.005, 0.01]
As = {{ expr = "{As}" }}
[derived]
R = "{R}"
"""


def evaluations(trees, work):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    line = [sys.executable, "-c", TIMED, json.dumps(work)]
    processes = {name: subprocess.Popen(line, cwd=tree, **pipes) for name, tree in trees.items()}

    def once(process):
        print(file=process.stdin, flush=True)
        return json.loads(process.stdout.readline())

    ours, theirs = zip(*([once(it) for it in processes.values()] for _ in range(32)), strict=True)
    for process in processes.values():
        process.communicate()
    agree(ours[0][1], theirs[0][1], 1e-8)
    closed_form = work[0] == "aci318_flexure"
    words = "`evaluate` at 4e5 points" if closed_form else f"`{work[0]}`"
    times = (np.array([it[0] for it in runs[1:]]) for runs in (ours, theirs))
    report(words, "the first release", *times, at_least=2 if closed_form else 3)


def sweep_run(tree, config, scratch):
    cache = {"SWEEP_CACHE_DIR": str(scratch / "cache")}
    line = [sys.executable, "-m", "sweep", "run", config, "--out", scratch / "out"]
    shutil.rmtree(scratch / "out", ignore_errors=True)
    subprocess.run(line, cwd=tree, env=os.environ | cache, check=True, capture_output=True)


def waiting(trees, scratch):
    """Both run the release's example."""
    config = trees["theirs"] / "configs" / "moment_curvature.toml"
    runs = {
        name: lambda name=name: sweep_run(trees[name], config, scratch / name) for name in trees
    }
    work = "`sweep run` of the `moment_curvature` example"
    cold, _ = race(3, lambda: [shutil.rmtree(it) for it in scratch.glob("*/cache")], **runs)
    report(f"{work}, with an empty cache", "the first release", *cold.values(), at_least=1.7)
    report(f"{work}, again", "the first release", *race(11, **runs)[0].values(), at_least=1.5)


def editing(scratch):
    loops = []
    for b, As, R in ((300, "rho * b * d", "M / b"), (350, "2 * rho * d**2", "sqrt(phi_M)")):
        (scratch / "small.toml").write_text(SMALL_STUDY.format(b=b, As=As, R=R))
        sweep_run(ROOT, scratch / "small.toml", scratch)
        loops.append(len([*(scratch / "cache").glob("loop_*.py")]))
    what, compiled = "Loops compiled after editing a small study", loops[1] - loops[0]
    emit(kind="fact", what=what, value=str(compiled), target="0", met=not compiled)


if __name__ == "__main__":
    with released() as release, tempfile.TemporaryDirectory() as folder:
        both = {"ours": ROOT, "theirs": release}
        for each in WORKS:
            evaluations(both, each)
        waiting(both, Path(folder))
        editing(Path(folder))
