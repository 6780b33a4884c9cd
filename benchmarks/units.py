"""A study whose expressions carry their units, against the same with factors written by hand."""

import warnings

import sweep
from benchmarks.measuring import agree, race, report, span

INPUTS = {
    **dict(b=300, d=500, h=560, fc=30, fy=500),
    "As": span(600, 3000, 40),
    "q": span(1.5, 10, 250) | {"unit": "kN/m2"},
    "L": span(3, 9, 1000) | {"unit": "m"},
}


def study(Mu, R, **version):
    derived = {"R": {"expr": R, "unit": "MPa"}}
    inputs = INPUTS | {"Mu": {"expr": Mu}}
    config = dict(model="aci318_flexure", outputs=["utilisation"], inputs=inputs, derived=derived)
    results = sweep.dataset(config | version)
    return lambda: results.compute(scheduler="synchronous")


if __name__ == "__main__":
    warnings.simplefilter("ignore", sweep.SweepWarning)
    carried = study(
        "(1.35 * '25 kN/m3' * b * h + 1.5 * q * '4 m') * L**2 / 8", "Mu / (b * d**2)", version=2
    )
    by_hand = study("(1.35 * 25e-6 * b * h + 1.5 * q * 4000) * L**2 / 8e6", "Mu * 1e6 / (b * d**2)")
    seconds, answers = race(21, carried=carried, by_hand=by_hand)
    for name, variable in answers["carried"].items():
        agree(variable, answers["by_hand"][name], 1e-13)
    each_point = (times / answers["carried"]["R"].size for times in seconds.values())
    report(
        "A study whose expressions carry units",
        "the same with factors written by hand",
        *each_point,
        at_most=1.05,
    )
