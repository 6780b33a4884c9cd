"""Timing, and the rows of the table."""

import json
import operator
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from sweep.config.writing import as_toml
from sweep.engine import background

ROOT = Path(__file__).parents[1]


def span(start, stop, num):
    return {"start": start, "stop": stop, "num": num}


def mesh(**axes):
    return dict(zip(axes, np.ix_(*axes.values()), strict=True))


def race(rounds, before=lambda: None, **contestants):
    """The seconds of each in every round, and its answer. Taking turns evens out any drift."""
    answers = {name: run() for name, run in contestants.items()}
    seconds = {name: np.empty(rounds) for name in contestants}
    for i in range(rounds):
        for name, run in contestants.items():
            answers[name] = None
            before()
            started = time.perf_counter()
            answers[name] = run()
            seconds[name][i] = time.perf_counter() - started
    return seconds, answers


def settled(work):
    """The same work, once any loop that it asked for in the background is ready."""
    for _ in range(3):
        work()
    while background.is_compiling():
        time.sleep(0.1)
    return work


def agree(ours, theirs, rtol):
    np.testing.assert_allclose(np.asarray(ours), np.asarray(theirs), rtol=rtol)


def duration(seconds):
    for unit, size in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 1e-9)):
        if seconds >= size or unit == "ns":
            return f"{float(f'{seconds / size:.3g}'):g} {unit}"


def report(
    work, against, ours, theirs, at_least=None, at_most=None, of_theirs=False, show=duration
):
    """The median of how many times as fast we are; with `at_most` or `of_theirs`, its inverse."""
    inverse, target = bool(at_most or of_theirs), at_most or at_least
    if np.size(ours) != np.size(theirs):  # not of the same rounds
        ours, theirs = np.median(ours), np.median(theirs)
    ratios = np.atleast_1d(ours / theirs if inverse else theirs / ours)
    ratio, spread = float(np.median(ratios)), [float(ratios.min()), float(ratios.max())]
    met = None if target is None else bool((operator.le if inverse else operator.ge)(ratio, target))
    row = dict(
        work=work, against=against, ours=show(np.median(ours)), theirs=show(np.median(theirs))
    )
    emit(kind="ratio", **row, ratio=ratio, spread=spread, target=target, at_most=inverse, met=met)


def emit(**row):
    print("ROW", json.dumps(row), flush=True)


def config_file(config, folder):
    path = Path(folder) / "study.toml"
    path.write_text(as_toml(config), encoding="utf-8")
    return path


def watched(*arguments):
    """The seconds and the peak memory of a Python command."""
    with tempfile.TemporaryFile() as log:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log)
        while process.poll() is None:
            try:
                peak = max(peak, process.memory_info().rss)
            except psutil.NoSuchProcess:
                break
            time.sleep(0.01)
        if process.wait():
            log.seek(0)
            raise subprocess.SubprocessError(log.read().decode())
    return time.perf_counter() - started, peak


def spliced(page, marker, content):
    """The page, with new content between <!-- marker --> and the next <!-- end -->."""
    before, opening, rest = page.partition(f"<!-- {marker} -->\n")
    return before + opening + content + rest[rest.index("<!-- end -->") :]
