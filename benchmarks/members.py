"""A slender column against OpenSees, and punching against the same formula under JAX."""

import itertools
import os
import time
from functools import partial

import numpy as np

import sweep
from benchmarks.compiled_peers import Work, against
from benchmarks.measuring import race, report, settled
from tests.references.peers import opensees_column

SECTION = dict(b=400, h=300, n_b=3, n_h=3, cover_to_centre=45, bar_area=314, fc=30, fy=500, creep=1)
COLUMNS = list(itertools.product((3000, 6000, 9000), (25, 100, 250)))  # length and e
ACCURACY = 3e-3
OVERLOADED = 5  # the number of that code limit
SLABS = Work(
    "ec2_punching",
    ("V_design", "status", "code_limit"),
    dict(c2=400.0, Vu=600.0),
    dict(
        fc=np.linspace(20, 60, 10),
        Mu1=np.linspace(10, 200, 10),
        rho=np.linspace(0.003, 0.02, 10),
        c1=np.linspace(250, 900, 10),
        d=np.linspace(150, 400, 100),
    ),
)


def punching_judged(xp, c1, c2, d, rho, fc, Vu, Mu1):
    """An interior column with one moment and no shear steel."""
    u0 = 2 * (c1 + c2)
    u1 = u0 + 4 * np.pi * d
    share = 0.45 + 0.3 * xp.clip(c1 / c2 - 0.5, 0, 0.5) + 0.1 * xp.clip(c1 / c2 - 1, 0, 2)
    W1 = c1**2 / 2 + c1 * c2 + 4 * c2 * d + 16 * d**2 + 2 * np.pi * d * c1
    beta = 1 + share * 1000 * abs(Mu1) / Vu * u1 / W1
    k = xp.minimum(1 + xp.sqrt(200 / d), 2)
    v = xp.maximum(
        0.12 * k * xp.cbrt(100 * fc * xp.minimum(rho, 0.02)), 0.035 * k * xp.sqrt(k * fc)
    )
    V = xp.minimum(v * u1, 0.16 * (1 - fc / 250) * fc * u0) * d / beta / 1000
    is_invalid = (c1 <= 0) | (c2 <= 0) | (d <= 0) | (rho <= 0) | (fc <= 0) | (Vu <= 0)
    is_outside = (fc < 12) | (fc > 90) | (d < 25) | (c1 < 25) | (rho > 0.08)
    status = xp.where(is_invalid, 2, xp.where(V >= 0, xp.where(is_outside, 1, 0), 3))
    return V, status.astype("uint8"), xp.where(Vu > V, OVERLOADED, 0).astype("uint8")


def by_opensees(*mesh):
    return np.array(
        [
            opensees_column(
                **SECTION, length=L, e=e, elements=mesh[0], fibres=mesh[1], steps=mesh[2]
            )
            for L, e in COLUMNS
        ]
    )


def quickest_mesh(exact):
    """Of those that are as accurate as ours."""
    timed = []
    for mesh in itertools.product((3, 4, 6, 10), (12, 20, 32), (12, 25, 50, 100)):
        started = time.perf_counter()
        if np.abs(by_opensees(*mesh) / exact - 1).max() <= ACCURACY:
            timed.append((time.perf_counter() - started, mesh))
    return min(timed)[1]


def against_opensees():
    exact, repeats = by_opensees(20, 60, 300), 200
    mesh, (length, e) = quickest_mesh(exact), np.tile(COLUMNS, (repeats, 1)).T.astype(float)

    def ours():
        return sweep.evaluate("slender_column", **SECTION, length=length, e=e, threads=1)[
            "N_max"
        ].values

    seconds, answers = race(7, ours=settled(ours), theirs=partial(by_opensees, *mesh))
    np.testing.assert_allclose(answers["ours"][: len(COLUMNS)], exact, rtol=ACCURACY)
    report(
        "`slender_column`, for each of its two axes",
        f"OpenSees with {mesh[0]} elements and {mesh[1]} fibres, its quickest mesh that "
        f"agrees to 0.3%",
        seconds["ours"] / (2 * len(length)),
        seconds["theirs"] / len(COLUMNS),
        at_least=1000,
    )


if __name__ == "__main__":
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # before JAX counts its threads
    import jax

    jax.config.update("jax_enable_x64", True)
    against("JAX", jax.jit(partial(punching_judged, jax.numpy)), SLABS, 1.5)
    against_opensees()
