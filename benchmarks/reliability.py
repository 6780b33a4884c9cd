"""FORM and importance sampling of a beam with six random inputs, against OpenTURNS."""

import numpy as np
import openturns as ot

import sweep
from benchmarks.measuring import race, report, span

RANDOM = {
    "fc": ("lognormal", 38, 5.7),
    "fy": ("lognormal", 550, 27),
    "d": ("normal", 500, 10),
    "b": ("normal", 300, 5),
    "G": ("normal", 1, 0.1),
    "Q": ("gumbel", 0.6, 0.21),
}
GRID = {"As": span(1400, 1800, 100), "load": span(100, 125, 100)}
FORMULA = "{As} * fy * (d - {As} * fy / (1.7 * fc * b)) / 1e6 - {load} * (G + Q)"
PEERS_POINTS = [
    (As, load) for As in np.linspace(1400, 1800, 4) for load in np.linspace(100, 125, 4)
]


def ours(method):
    inputs = {k: {"dist": law[0], "mean": law[1], "std": law[2]} for k, law in RANDOM.items()}
    config = {"model": "aci318_flexure", "inputs": GRID | inputs}
    found = sweep.reliability(config, "M", "load * (G + Q)", method=method, workers=1)
    return found["beta"].values[::33, ::33].ravel()


def openturns(method):
    makers = {"lognormal": ot.LogNormalMuSigma, "gumbel": ot.GumbelMuSigma}
    joint = ot.JointDistribution(
        [
            makers[k](*moments).getDistribution() if k in makers else ot.Normal(*moments)
            for k, *moments in RANDOM.values()
        ]
    )
    found = []
    for As, load in PEERS_POINTS:  # written into the formula, so that its gradient is symbolic too
        function = ot.SymbolicFunction([*RANDOM], [FORMULA.format(As=As, load=load)])
        margin = ot.CompositeRandomVector(function, ot.RandomVector(joint))
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(joint.getMean())
        (form := ot.FORM(solver, ot.ThresholdEvent(margin, ot.Less(), 0))).run()
        pf = form.getResult().getEventProbability()
        if method == "importance":
            simulation = ot.PostAnalyticalImportanceSampling(form.getResult())
            simulation.setMaximumOuterSampling(1000)
            simulation.setBlockSize(1000)
            simulation.setMaximumCoefficientOfVariation(0.02)
            simulation.run()
            pf = simulation.getResult().getProbabilityEstimate()
        found.append(-ot.Normal().computeQuantile(pf)[0])
    return found


if __name__ == "__main__":
    ot.TBB.Disable()
    for method, work, target, within in (
        ("form", "FORM, checked by sampling", 100, 1e-3),
        ("importance", "Importance sampling to 2%", 10, 0.025),
    ):
        seconds, betas = race(
            2,
            ours=lambda chosen=method: ours(chosen),
            theirs=lambda chosen=method: openturns(chosen),
        )
        np.testing.assert_allclose(betas["ours"], betas["theirs"], atol=within)
        each = seconds["ours"] / 10_000, seconds["theirs"] / len(PEERS_POINTS)
        report(
            f"{work}, a grid point", "OpenTURNS with a symbolic function", *each, at_least=target
        )
