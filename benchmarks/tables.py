"""The whole command `sweep eval --table`, on a long schedule of beams."""

import subprocess
import sys

import numpy as np
import pandas as pd

from benchmarks.measuring import ROOT, agree, race, report
from benchmarks.release import BEFORE, released

ROWS = 200_000


def schedule():
    rng = np.random.default_rng(0)
    sizes = dict(b=rng.integers(200, 600, ROWS), d=rng.integers(300, 900, ROWS))
    steel = dict(As=rng.uniform(600, 4000, ROWS).round(1), fy=rng.choice([420, 500], ROWS))
    marks = [f"B{i}" for i in range(ROWS)]
    return pd.DataFrame(dict(mark=marks, **sizes, **steel, fc=rng.uniform(20, 60, ROWS).round(1)))


if __name__ == "__main__":
    with released() as release:
        schedule().to_csv(table := release / "beams.csv", index=False)

        def evaluate(tree, out):
            line = [
                "eval",
                "aci318_flexure",
                "--table",
                table,
                "--out",
                release / out,
                "--overwrite",
            ]
            subprocess.run(
                [sys.executable, "-m", "sweep", *line], cwd=tree, check=True, capture_output=True
            )
            return release / out

        seconds, files = race(
            3, ours=lambda: evaluate(ROOT, "ours.csv"), theirs=lambda: evaluate(release, "old.csv")
        )
        agree(*(pd.read_csv(file, usecols=["M [kN·m]"]) for file in files.values()), 1e-12)
    report("`sweep eval --table` on 200,000 rows", BEFORE, *seconds.values(), at_least=0.95)
