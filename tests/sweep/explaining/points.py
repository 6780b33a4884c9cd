"""Seeded points that reach the branches of every built-in model."""

import numpy as np

from kernels.declaration import Option
from sweep.engine.recipe import ABSENT

# Each is added to a model's typical point, in two cases of five, if the model takes it.
EXTRAS = [
    {"As_prime": 500, "d_prime": 50},
    {"As": 900, "d": 250, "fy": 500},
    {"bf": 900, "hf": 90},
    {"N": 500, "h": 900},
    {"N": -100, "h": 900},
    {"Asw": 150, "s": 150, "fyw": 500},
    {"Asw": 0, "As": 1500, "fy": 500},
    {"a": 1500},
    {"Vu": 150, "Mu": 200, "a": ABSENT},
    {"fc": 70},
    {"angle": 30},
    {"theta": 30},
    {"beta": 15, "alpha": 45},
    {"D": 600, "n_bars": 8, "bf": 1000, "hf": 150, "tw": 120},
    {"hogging": 0.08, "As_support": 1500},
    {"humidity": 0.6, "age_loaded": 28, "creep": ABSENT, "eps_cs": ABSENT},
    {"w_live": 8, "sustained": 0.3, "P_live": 20, "P_dead": 10},
    {"P": 10, "P_max": 25},
    {"reach": 600, "Asw": 1000, "s": 100, "fyw": 500},
    {"Mu1": 60, "Mu2": 30, "Vu": 400},
    {"M1": 40, "l0": 8000},
    {"Tu": 40},
]


def points(model, rng, count):
    values = {name: np.full(count, float(typical)) for name, typical in model.typical.items()}
    for extra in EXTRAS:
        if next(iter(extra)) in model.inputs:
            chosen = rng.random(count) < 0.4
            for name in extra.keys() & model.inputs.keys():
                values[name] = np.where(chosen, extra[name], values.get(name, ABSENT))
    for name, declared in model.inputs.items():
        if isinstance(declared, Option):
            values[name] = rng.integers(len(declared.choices), size=count).astype(float)
        elif name in values and not declared.whole:
            values[name] = np.where(
                values[name] == ABSENT, ABSENT, values[name] * rng.uniform(0.7, 1.3, count)
            )
    return values
