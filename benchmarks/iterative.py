"""The models that search: sections under axial force, and the plasticity mechanisms."""

import math

import numpy as np
from scipy.optimize import minimize, minimize_scalar

import sweep
from benchmarks import baselines
from benchmarks.measuring import agree, mesh, race, report
from tests.helpers import each
from tests.references import peers
from tests.references import plasticity as printed

UNIT = dict(b=200, h=100, fc=50)  # fc·b·h = 1000 kN
DEEP_BEAM = dict(b=250, h=700, d=630, As=2500, fy=500, s=150, fyw=500, nu=0.5)


def eurocode():
    fixed = dict(b=300.0, h=600.0, d_prime=50.0, As_prime=900.0, fy=500.0)
    grid = mesh(
        fc=np.linspace(25, 50, 20),
        d=np.linspace(500, 560, 10),
        As=np.linspace(900, 4000, 40),
        N=np.linspace(-400, 3500, 125),
    )
    few = {name: np.random.default_rng(1).choice(axis.ravel(), 20) for name, axis in grid.items()}

    def ours(inputs=grid):
        return sweep.evaluate(
            "ec2_flexure", outputs="M", threads=1, **fixed, **inputs, gamma_c=1, gamma_s=1
        )["M"].values

    seconds, answers = race(
        3,
        ours=ours,
        numpy=lambda: [
            baselines.ec2_numpy(**fixed, **grid | {"fc": fc})[0] for fc in grid["fc"].ravel()
        ],
        peer=lambda: each(peers.structuralcodes_moment, **fixed, **few),
    )
    agree(answers["ours"], answers["numpy"], 1e-8)
    agree(ours(few), answers["peer"], 3e-5)
    work, points = "`ec2_flexure` with axial force", answers["ours"].size
    report(work, "structuralcodes", seconds["ours"] / points, seconds["peer"] / 20, at_least=10_000)
    report(
        work,
        "vectorised root finding in NumPy",
        seconds["ours"] / points,
        seconds["numpy"] / points,
        at_least=10,
    )


def curvature():
    """OpenSees gets the fewest fibres, and its fastest concrete, that agree to 1e-3."""
    fixed = dict(b=300, h=500, d=450, d_prime=50, As_prime=600, fy=500, fc=35)
    step, areas = 3e-7, np.linspace(1200, 2400, 8000)
    grid = mesh(As=areas, curvature=step * np.arange(1, 69))

    def ours():
        return sweep.evaluate("moment_curvature", outputs="M", threads=1, **fixed, **grid, N=0)[
            "M"
        ].values

    def theirs(fibres):
        return [
            peers.opensees_curve(
                "ec2", step=step, count=68, N=0, As=As, fibres=fibres, chords=0, **fixed
            )
            for As in areas[::80]
        ]

    exact = ours()[::80]
    fibres = next(n for n in range(10, 1000, 10) if np.abs(theirs(n) / exact - 1).max() < 1e-3)
    seconds, answers = race(5, ours=ours, theirs=lambda: theirs(fibres))
    agree(answers["ours"][::80], answers["theirs"], 1e-3)
    against = f"an OpenSees section of {fibres} fibres, which agrees to 1e-3"
    report(
        "`moment_curvature`",
        against,
        seconds["ours"] / answers["ours"].size,
        seconds["theirs"] / exact.size,
        at_least=50,
    )


def scipy_wedge(chi, alpha, beta):
    """One local search for each failure form, from a good start: faster than a safe search."""
    alpha, beta, loads = math.radians(alpha), math.radians(beta), []
    for case in (1, 2):
        low = alpha + 0.05 if case == 2 else 0.05
        found = minimize(
            lambda x, case=case: (
                -1 / printed.wedge_load(case, chi, alpha, beta, math.tan(x[0]), x[1])
            ),
            (0.5, 0.5 * (low + 1.2)),
            method="SLSQP",
            bounds=[(-1, 1.5), (low, 1.55)],
            options={"ftol": 1e-9},
        )
        loads.append(-1 / found.fun)
    return min(loads)


def scipy_key(chi, gamma, T):
    return printed.key_from((0.5, 0.5, 0.01), chi, gamma, T, 0.5, ftol=1e-8)


def scipy_gvozdev(chi, alpha, beta):
    e = 1 / (1 / math.tan(math.radians(alpha)) + 1 / math.tan(math.radians(beta)))
    y = e / math.tan(math.radians(beta))
    return minimize_scalar(
        lambda k: printed.kinked_load(chi, k, y, e), bounds=(0, 10), options={"xatol": 1e-4}
    ).fun


def against_scipy(model, ours, in_scipy, grid, target):
    picks = tuple(np.random.default_rng(2).integers(80, size=(3, 100)))
    few = {name: axis.ravel()[pick] for (name, axis), pick in zip(grid.items(), picks, strict=True)}
    seconds, answers = race(3, ours=ours, scipy=lambda: each(in_scipy, **few))
    agree(answers["ours"][picks], answers["scipy"], 1e-6)
    against = "scipy.optimize on the work equation, to 1e-6"
    report(f"`{model}`", against, seconds["ours"] / 80**3, seconds["scipy"] / 100, at_least=target)


def mechanism(model, output, in_scipy, inputs, target, **ranges):
    grid = mesh(**{name: np.linspace(*ends, 80) for name, ends in ranges.items()})

    def ours():
        given = UNIT | {"ft": 50 * grid["chi"]} | inputs(grid)
        return sweep.evaluate(model, outputs=output, threads=1, **given)[output].values

    against_scipy(model, ours, lambda **one: 1000 * in_scipy(**one), grid, target)


def scipy_deep_beam(fc, a, Asw):
    """The smooth half of the work, with u ≥ 0, from the middle of the span."""
    beam = DEEP_BEAM | dict(fc=fc, Asw=Asw, As_web=0, fy_web=0, N=0)
    return 1000 * (
        minimize(
            lambda at: printed.slip_work(at[0] * a, at[1], **beam) / 1000,
            (0.5, 0.3),
            method="SLSQP",
            bounds=[(0, 1), (0, 10)],
            options={"ftol": 1e-9},
        ).fun
    )


def deep_beam():
    axes = dict(fc=(20, 80), a=(300, 1500), Asw=(30, 600))
    grid = mesh(**{name: np.linspace(*ends, 80) for name, ends in axes.items()})

    def ours():
        found = sweep.evaluate(
            "plastic_shear", outputs="V_mechanism", threads=1, **DEEP_BEAM, **grid
        )
        return found["V_mechanism"].values

    against_scipy("plastic_shear", ours, scipy_deep_beam, grid, 10_000)


def angles(grid):
    return dict(alpha=grid["alpha"], beta=grid["beta"])


def bars(grid):
    return dict(length=100 * grid["gamma"], As=grid["T"] * 2000, fy=500)


if __name__ == "__main__":
    eurocode()
    curvature()
    deep_beam()
    chi = (0.05, 0.12)
    mechanism(
        "truncated_wedge", "P", scipy_wedge, angles, 5000, chi=chi, alpha=(5, 45), beta=(-25, 25)
    )
    mechanism("shear_key", "V", scipy_key, bars, 5000, chi=chi, gamma=(0.15, 0.8), T=(0, 0.15))
    mechanism(
        "gvozdev_specimen", "V", scipy_gvozdev, angles, 1000, chi=chi, alpha=(15, 60), beta=(1, 20)
    )
