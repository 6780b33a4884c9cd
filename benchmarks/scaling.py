"""Cores, a cluster, a billion points, and memory."""

import itertools
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from dask.core import flatten

import sweep
from benchmarks.measuring import (
    ROOT,
    agree,
    config_file,
    emit,
    race,
    report,
    span,
    watched,
)


def beams(depths):
    axes = dict(
        d=span(300, 900, depths),
        fc=span(20, 60, 50),
        As_prime=span(0, 2000, 20),
        As=span(200, 6000, 1000),
    )
    return {
        "model": "aci318_flexure",
        "outputs": ["M"],
        "inputs": dict(b=300, fy=500, d_prime=50, **axes),
    }


def in_bytes(size):
    return f"{size / 1e6:.0f} MB"


def fact(what, value, target="", met=None):
    emit(kind="fact", what=what, value=value, target=target, met=met)


def cores(scratch):
    from distributed import Client

    inputs = dict(
        b=150, h=100, fc=50, ft=span(2, 6, 100), alpha=span(5, 45, 500), beta=span(-25, 25, 400)
    )
    config, names = (
        {"model": "truncated_wedge", "outputs": ["P"], "inputs": inputs},
        itertools.count(),
    )

    def run(**placement):
        return lambda: sweep.run(config, scratch / f"cores{next(names)}", **placement)["P"]

    loopback = dict(host="127.0.0.1", dashboard_address=None, set_as_default=False)
    with Client(n_workers=2, threads_per_worker=1, **loopback) as client:
        seconds, answers = race(
            3, one=run(workers=1), two=run(workers=2), cluster=run(scheduler=client)
        )
    agree(answers["two"], answers["one"], 0)
    agree(answers["cluster"], answers["one"], 0)
    report("2e7 wedges on two threads", "one thread", seconds["two"], seconds["one"], at_least=1.8)
    report(
        "2e7 wedges on two dask workers",
        "two threads",
        seconds["cluster"],
        seconds["two"],
        at_most=1.25,
    )


def stored(config, scratch):
    measured = watched("-m", "sweep", "run", config, "--out", scratch / "out", "--workers", 2)
    shutil.rmtree(scratch / "out")
    return measured


def without_start_up(scratch):
    """Each takes its turn in the pages of the cache that the other has just released."""

    def clear():
        shutil.rmtree(scratch / "out", ignore_errors=True)

    def ours():
        clear()
        sweep.run(beams(1000), scratch / "out", workers=2)

    def plain_files():
        clear()
        (scratch / "out").mkdir()
        paths = (scratch / "out" / str(i) for i in range(size // len(block)))
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(lambda path: path.write_bytes(block), paths))

    ours()
    size = sum(file.stat().st_size for file in (scratch / "out").rglob("*"))
    block = os.urandom(15_000_000)
    seconds, _ = race(3, clear, ours=ours, plain=plain_files)
    clear()
    work = "`sweep.run` at 1e9 points, without start-up"
    report(work, "writing as many bytes to plain files", *seconds.values(), at_most=1.5)


def billion(scratch):
    stored(config_file(beams(100), scratch), scratch)  # compiles
    small = stored(config_file(beams(100), scratch), scratch)
    large = stored(config_file(beams(1000), scratch), scratch)
    work = "The `sweep run` command at 1e9 points, start-up included"
    report(work, "1e8 points", large[0], small[0], at_most=11)
    report(
        "The command's peak memory at 1e9 points",
        "1e8 points",
        large[1],
        small[1],
        at_most=1.3,
        show=in_bytes,
    )
    fact("Peak memory of 1e9 points to zarr", in_bytes(large[1]), "under 350 MB", large[1] < 3.5e8)
    _, peak = stored(ROOT / "configs" / "doubly_reinforced.toml", scratch)
    fact("Peak memory of the demo", in_bytes(peak), "under 1 GB", peak < 1e9)


def graphs():
    import cloudpickle

    long = dict(b=300, fy=500, d=500, fc=span(20, 60, 50), As=span(200, 6000, 20_000_000))
    short = dict(
        b=(200, 400), d=(400, 600), As=(500, 3000), fc=(20, 50), fy=(400, 500), As_prime=(0, 900)
    )
    short |= dict(d_prime=(40, 70), Es=(19e4, 21e4), bf=(500, 900), hf=(80, 200))
    shapes = {
        "an axis of 2e7 values": long,
        "ten axes of 8 values": {name: span(*ends, 8) for name, ends in short.items()},
    }
    for words, inputs in shapes.items():
        M = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})["M"].data
        graph = dict(M.dask.cull(set(flatten(M.__dask_keys__()))))
        fact(
            f"Task graph of 1e9 points, with {words}",
            f"{len(graph)} tasks, {len(cloudpickle.dumps(graph)) / 1e3:.0f} kB",
        )


if __name__ == "__main__":
    graphs()
    with tempfile.TemporaryDirectory() as scratch:
        cores(Path(scratch))
        without_start_up(Path(scratch))
        billion(Path(scratch))
