"""`aci318_flexure` on one core, against the same formula in NumPy and Numba, and the peers."""

import itertools
import os
import sys
from functools import partial

import dask.array as da
import numpy as np
import xarray as xr

import sweep
from benchmarks import baselines
from benchmarks.measuring import agree, mesh, race, report
from tests.helpers import each
from tests.references import peers

WORK = "`aci318_flexure`, one core"
FIXED = dict(b=300.0, d_prime=50.0)
AXES = dict(
    fy=np.array([400.0, 450, 500]),
    fc=np.linspace(20, 60, 64),
    As_prime=np.linspace(100, 2000, 16),
    d=np.linspace(300, 900, 64),
    As=np.linspace(200, 6000, 80),
)
POINTS = np.prod([len(axis) for axis in AXES.values()])


def axes_in(order=AXES):
    return mesh(**{name: AXES[name] for name in order})


def ours(order=AXES):
    return sweep.evaluate("aci318_flexure", outputs="M", threads=1, **FIXED, **axes_in(order))[
        "M"
    ].values


def in_numpy(strengths):
    """In blocks of that many values of fc. One value is 82,000 points, which stay in cache."""
    shape = tuple(len(axis) for axis in AXES.values())
    M, status, whole = np.empty(shape), np.empty(shape, np.uint8), axes_in()
    for i, j in itertools.product(range(shape[0]), range(0, shape[1], strengths)):
        block = (slice(i, i + 1), slice(j, j + strengths))
        inputs = whole | {"fy": whole["fy"][block[0]], "fc": whole["fc"][:, block[1]]}
        part = baselines.aci_numpy(**FIXED, **inputs)[0]
        status[block], M[block] = baselines.aci_status(part, **FIXED, **inputs), part
    return M


def against_numpy(tuned):
    seconds, answers = race(15, ours=ours, whole=lambda: in_numpy(16), blocked=lambda: in_numpy(1))
    agree(answers["ours"], answers["whole"], 1e-10)
    agree(answers["ours"], answers["blocked"], 1e-10)
    each_point = {name: times / POINTS for name, times in seconds.items()}
    if not tuned:
        return report(WORK, "untuned NumPy", each_point["ours"], each_point["whole"])
    report(WORK, "tuned NumPy", each_point["ours"], each_point["whole"], at_least=5)
    report(
        WORK,
        "tuned NumPy, also cut into cache-sized blocks",
        each_point["ours"],
        each_point["blocked"],
    )


def against_numba():
    ready = dict(
        zip(
            AXES,
            (array.ravel() for array in np.meshgrid(*AXES.values(), indexing="ij")),
            strict=True,
        )
    )
    seconds, answers = race(
        15, ours=ours, bare=lambda: baselines.aci_numba(**FIXED, **ready, out=np.empty(POINTS))
    )
    agree(answers["ours"].ravel(), answers["bare"], 1e-10)
    report(
        WORK,
        "a bare Numba loop on ready arrays",
        seconds["ours"] / POINTS,
        seconds["bare"] / POINTS,
        at_most=1.5,
    )
    return seconds["ours"] / POINTS


def on_two_cores():
    def by_default():
        return sweep.evaluate("aci318_flexure", outputs="M", **FIXED, **axes_in())["M"].values

    seconds, answers = race(31, two=by_default, one=ours)
    agree(*answers.values(), 0)
    each_point = (times / POINTS for times in seconds.values())
    report("`evaluate` by default, on two cores", "one core", *each_point, at_least=1.7)


def summed_by_hand():
    """The hand-written loop, into chunks like ours, and then the same sum by xarray."""

    def chunk(fy, fc):
        M, _, _ = baselines.aci_nested(**FIXED, **AXES | dict(fy=fy, fc=fc))
        return M.reshape(1, len(fc), *M.shape[2:])

    fy, fc = da.from_array(AXES["fy"], 1), da.from_array(AXES["fc"], 6)
    inner = {name: len(AXES[name]) for name in list(AXES)[2:]}
    meta = np.empty((0,) * len(AXES))
    M = da.blockwise(chunk, list(AXES), fy, ["fy"], fc, ["fc"], new_axes=inner, meta=meta)
    return float(xr.DataArray(M, dims=list(AXES)).sum().compute(num_workers=1))


def summed():
    inputs = FIXED | {name: axis.tolist() for name, axis in AXES.items()}

    def lazily():
        study = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})
        return float(study["M"].sum().compute(num_workers=1))

    opened = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})["M"]
    held = opened.persist()
    seconds, answers = race(
        9,
        ours=lazily,
        numpy=lambda: np.nansum(in_numpy(16)),
        ready=lambda: float(held.sum().compute(num_workers=1)),
        opened=lambda: float(opened.sum().compute(num_workers=1)),
        by_hand=summed_by_hand,
    )
    agree(answers["ours"], answers["numpy"], 1e-10)
    agree(answers["ours"], answers["by_hand"], 1e-10)
    ours_each, numpy_each, ready_each, opened_each, by_hand_each = (
        times / POINTS for times in seconds.values()
    )
    work = "A sum of one output over `sweep.dataset`"
    report(work, "tuned NumPy", ours_each, numpy_each, at_least=5)
    by_hand = "a hand-written loop under xarray's sum"
    report(work, by_hand, ours_each, by_hand_each)
    report("The same, once its config is read", by_hand, opened_each, by_hand_each, at_least=0.95)
    report(
        work,
        "xarray's sum of chunks that are already in memory",
        ours_each,
        ready_each,
        of_theirs=True,
    )


def by_order():
    names = list(AXES)
    orders = [names[i:] + names[:i] for i in range(5)] + [names[::-1]]
    seconds, answers = race(9, **{" ".join(order): partial(ours, order) for order in orders})
    for order, answer in zip(orders, answers.values(), strict=True):
        agree(answer.transpose([order.index(name) for name in names]), ours(), 0)
    slowest, fastest = (extreme(seconds.values(), key=np.median) / POINTS for extreme in (max, min))
    report(
        "The slowest of 6 orders of 5 axes; two end in 3 values",
        "the fastest order",
        slowest,
        fastest,
        at_most=1.5,
    )


def against_peers(our_time):
    import xyzpy

    few = {name: values[[1, -1]] for name, values in AXES.items()} | {"fc": np.array([25.0, 45])}
    grid = dict(zip(few, np.array(list(itertools.product(*few.values()))).T, strict=True))
    section = FIXED | grid | {"h": grid["d"] + 50}
    seconds, answers = race(
        1,
        concreteproperties=lambda: each(peers.concreteproperties_moment, **section),
        structuralcodes=lambda: each(peers.structuralcodes_moment, **section),
    )
    agree(sweep.evaluate("aci318_flexure", **section)["M"], answers["concreteproperties"], 1e-4)
    agree(
        sweep.evaluate("ec2_flexure", **section, gamma_c=1, gamma_s=1)["M"],
        answers["structuralcodes"],
        3e-5,
    )
    report(
        WORK,
        "concreteproperties, which solves any polygon",
        our_time,
        seconds["concreteproperties"] / 32,
    )
    report(
        WORK,
        "structuralcodes, which solves any polygon, by Eurocode 2",
        our_time,
        seconds["structuralcodes"] / 32,
    )
    coarse = {name: values[:: 1 if name == "fy" else 4].tolist() for name, values in AXES.items()}
    seconds, answers = race(
        2,
        xyzpy=lambda: xyzpy.combo_runner_to_ds(
            baselines.aci_brentq, coarse, "M", constants=FIXED, verbosity=0
        ),
    )
    agree(ours()[:, ::4, ::4, ::4, ::4], answers["xyzpy"]["M"], 1e-9)
    report(
        WORK, "SciPy's brentq under xyzpy", our_time, seconds["xyzpy"] / answers["xyzpy"]["M"].size
    )


if __name__ == "__main__":
    against_numpy(tuned="MALLOC_TRIM_THRESHOLD_" in os.environ)
    if "untuned" not in sys.argv:
        our_time = against_numba()
        on_two_cores()
        summed()
        by_order()
        against_peers(our_time)
