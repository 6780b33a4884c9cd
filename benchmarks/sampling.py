"""Sobol indices from a million evaluations, against SALib driving the same formula in NumPy."""

import numpy as np
from SALib.analyze import sobol as analysis
from SALib.sample import sobol as sampling

import sweep
from benchmarks import baselines
from benchmarks.measuring import race, report

BOUNDS = dict(
    b=(250, 350), d=(400, 500), As=(1500, 3000), As_prime=(200, 800), fc=(25, 40), fy=(420, 550)
)
N = 2**17  # times 6 + 2 evaluations


def ours():
    inputs = {
        name: {"dist": "uniform", "low": low, "high": high} for name, (low, high) in BOUNDS.items()
    }
    config = {
        "model": "aci318_flexure",
        "outputs": ["M"],
        "inputs": inputs | {"d_prime": 50},
        "sampling": {"n": N},
    }
    return sweep.sensitivity(config, workers=1).sel(output="M")


def salib():
    problem = {"num_vars": len(BOUNDS), "names": list(BOUNDS), "bounds": list(BOUNDS.values())}
    samples = sampling.sample(problem, N, calc_second_order=False, seed=1)
    M = baselines.aci_numpy(
        d_prime=50, **dict(zip(BOUNDS, np.ascontiguousarray(samples.T), strict=True))
    )[0]
    return analysis.analyze(problem, M, calc_second_order=False, seed=1)


if __name__ == "__main__":
    seconds, answers = race(2, ours=ours, salib=salib)
    for name in ("S1", "ST"):
        assert (
            abs(answers["ours"][name] - answers["salib"][name]) <= answers["salib"][f"{name}_conf"]
        ).all()
    report(
        "Sobol indices with bounds, 1e6 evaluations",
        "SALib with NumPy",
        seconds["ours"],
        seconds["salib"],
        at_least=40,
    )
