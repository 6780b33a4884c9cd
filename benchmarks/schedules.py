"""Checks and sizes a schedule of columns, each under many biaxial cases, from a CSV file."""

import contextlib
import io
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import sweep
from benchmarks.measuring import agree, race, report, settled, watched
from benchmarks.sections import COLUMN, in_direction, structuralcodes_column
from sweep.api.evaluate_table import Members, evaluate_table
from sweep.models.registry import find_model
from sweep.tables.reading.layout import Options

MODEL, COLUMNS, CASES = "ec2_column_check", 2_000, 100
FIXED = dict(n_b=4, n_h=4, cover_to_centre=60, fc=30, fy=500)
BARS = "bar_area=" + ",".join(f"Ø{size}" for size in (10, 12, 14, 16, 18, 20, 22, 25, 28, 32))


def write_forces(path, columns):
    rng = np.random.default_rng(0)
    b, h = (np.repeat(rng.choice(sizes, columns), CASES) for sizes in ([400, 500], [500, 600, 700]))
    load = np.repeat(rng.uniform(0.4, 1, columns), CASES) * b * h * 20e-3  # of the concrete, in kN
    count = columns * CASES
    table = dict(
        Column=np.repeat([f"C{i}" for i in range(columns)], CASES),
        Case=np.tile([f"ULS{i}" for i in range(CASES)], columns),
        b=b,
        h=h,
        N=load * rng.uniform(0.1, 0.9, count),
        Mx=load * h * rng.uniform(-2e-4, 2e-4, count),
        My=load * b * rng.uniform(-1e-4, 1e-4, count),
    )
    pd.DataFrame(table).round(2).to_csv(path, index=False)
    return path


def command(path, choose=None):
    """What `sweep eval --table --by --out` does once it has started."""
    settings = {name: str(value) for name, value in FIXED.items()}
    settings |= {} if choose else {"bar_area": "491"}
    members, out = Members(by=["Column"], choose=choose), path.with_name("schedule.csv")
    with contextlib.redirect_stderr(io.StringIO()), warnings.catch_warnings(action="ignore"):
        model = find_model(MODEL)
        evaluate_table(model, str(path), settings, Options(), [], members=members).save(out)
    return out


def bare(path):
    table = pd.read_csv(path)
    rows = {name: table[name].to_numpy() for name in ("b", "h", "N", "Mx", "My")}
    return sweep.evaluate(MODEL, **rows, **FIXED, bar_area=491)["utilisation"].values


def against_peer(path, seconds_a_case):
    """On the ray of a case's actions, those over its utilisation lie on the peer's surface."""
    sample = pd.read_csv(path, nrows=CASES * 50).query("b == 400 and h == 600").head(4)
    N, Mx, My = (sample[name].to_numpy() for name in ("N", "Mx", "My"))
    section = {name: COLUMN[name] for name in ("b", "n_b", "n_h", "cover_to_centre", "bar_area")}
    found = sweep.evaluate(MODEL, **section, h=600, fc=30, fy=500, N=N, Mx=Mx, My=My)
    utilisation, strength = found["utilisation"].values, structuralcodes_column("marin")
    cases = list(zip(N / utilisation, np.degrees(np.arctan2(abs(My), abs(Mx))), strict=True))
    seconds, answers = race(1, peer=lambda: [in_direction(strength, *case) for case in cases])
    agree(np.hypot(Mx, My) / utilisation, answers["peer"], 1e-3)
    each = seconds["peer"] / len(cases)
    report("One case of that schedule", "structuralcodes, exact", seconds_a_case, each)


def at_ten_times(path, folder):
    """The time is taken here, and the memory in a new process, over what a tiny table needs."""
    long = write_forces(folder / "long.csv", 10 * COLUMNS)
    tiny = write_forces(folder / "tiny.csv", COLUMNS // 100)
    seconds, _ = race(1, long=lambda: command(long), short=lambda: command(path))
    work = "That check at ten times the size"
    report(f"{work}: time", "the first size", seconds["long"], seconds["short"], at_most=12)
    idle, *peaks = (watched("-m", "benchmarks.schedules", file)[1] for file in (tiny, long, path))
    report(
        f"{work}: memory",
        "the first size",
        *(np.float64(peak - idle) for peak in peaks),
        at_most=12,
        show=lambda size: f"{size / 1e6:,.0f} MB",
    )


def measure(folder):
    path = write_forces(folder / "forces.csv", COLUMNS)
    seconds, answers = race(
        3,
        sized=settled(lambda: command(path, BARS)),
        checked=settled(lambda: command(path)),
        bare=settled(lambda: bare(path)),
    )
    worst = answers["bare"].reshape(COLUMNS, CASES).max(axis=1)
    agree(pd.read_csv(answers["checked"])["utilisation"], worst, 1e-9)
    work = f"{COLUMNS:,} columns under {CASES} biaxial cases, checked from a CSV file"
    report(work, "`pandas.read_csv` and `evaluate`", seconds["checked"], seconds["bare"], at_most=2)
    report(
        "Sizing them from ten bars", "that check", seconds["sized"], seconds["checked"], at_most=4
    )
    against_peer(path, seconds["checked"] / (COLUMNS * CASES))
    return path


if __name__ == "__main__":
    if sys.argv[1:]:
        command(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as name:
            at_ten_times(measure(Path(name)), Path(name))
