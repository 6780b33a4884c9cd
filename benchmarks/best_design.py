"""The least steel that passes over 1e10 points: `[optimise]` against a reduction of `dataset`."""

import sys
import tempfile
import time

import numpy as np

import sweep
from benchmarks.measuring import agree, config_file, emit, race, report, span, watched

INPUTS = {
    "fy": span(400, 550, 10),
    "fc": span(25, 60, 20),
    "b": span(250, 500, 50),
    "d": span(400, 900, 500),
    "As": span(200, 8000, 2000),
}
STUDY = {"model": "aci318_flexure", "outputs": ["phi_M"], "inputs": INPUTS}
BEST = STUDY | {"optimise": {"over": ["As"], "require": ["phi_M >= 300"], "minimise": "As"}}


def searched(part):
    return sweep.dataset(BEST)["As"].isel(part).values


def reduced(part):
    study = sweep.dataset(STUDY).isel(part)
    passes = (study["phi_M"] >= 300) & (study["status"] == 0) & (study["code_limit"] == 0)
    return study["As"].where(passes).min("As").transpose(*list(INPUTS)[:-1]).values


def timed(work):
    work({"fy": [0], "fc": [0]})  # compiles
    started = time.perf_counter()
    return work({}), time.perf_counter() - started


def at_one_point(folder):
    """No design can be skipped, as the objective needs the model."""
    axes = dict(b=span(200, 600, 1000), d=span(300, 900, 1000), As=span(200, 6000, 1000))
    config = STUDY | {
        "inputs": dict(fc=30, fy=420, **axes),
        "derived": {"value": "phi_M / (b * d + 100 * As)"},
        "optimise": {"over": list(axes), "maximise": "value"},
    }

    def on(workers):
        return lambda: sweep.run(config, folder, workers=workers, overwrite=True)["value"].values

    seconds, answers = race(3, two=on(2), one=on(1))
    agree(*answers.values(), 0)
    work = "A search of 1e9 designs for one point, on two cores"
    report(work, "one core", *seconds.values(), at_least=1.7)


if __name__ == "__main__":
    (ours, seconds), (theirs, their_seconds) = timed(searched), timed(reduced)
    np.testing.assert_array_equal(ours, theirs)
    print(f"{np.isnan(ours).mean():.1%} of the points have no design", file=sys.stderr)
    work = "The least steel that passes, 1e10 points"
    report(work, "a reduction of `sweep.dataset`", seconds, their_seconds, at_least=5)
    with tempfile.TemporaryDirectory() as folder:
        at_one_point(f"{folder}/one")
        _, peak = watched("-m", "sweep", "run", config_file(BEST, folder), "--out", f"{folder}/out")
    what = "Peak memory of `sweep run` for that search"
    emit(kind="fact", what=what, value=f"{peak / 1e6:.0f} MB", target="< 500 MB", met=peak < 5e8)
