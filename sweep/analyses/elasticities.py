"""One input at a time, about the means: elasticities, and the swings of a tornado chart."""

from dataclasses import dataclass

import numpy as np

from sweep import status
from sweep.config.study import Study
from sweep.engine.blocks import Calculator
from sweep.errors import InputError

STEP = 1e-5


@dataclass(frozen=True)
class Local:
    inputs: list[str]
    base: np.ndarray  # (output, *grid)
    effects: dict[str, np.ndarray]  # (input, output, *grid)
    swings: tuple[str, str]
    counts: dict[str, int]


def _levels(study: Study) -> tuple[dict[str, list[float]], tuple[str, str]]:
    """The centre, low and high value of each input: the random ones, or else the constants."""
    if study.random:
        tails = np.array([0.05, 0.95])
        levels = {name: [it.expected(), *it.quantile(tails)] for name, it in study.random.items()}
        return levels, ("input at its 5% quantile", "input at its 95% quantile")
    shared = {
        name: [value, value - 0.1 * abs(value), value + 0.1 * abs(value)]
        for name, value in study.variants[0].constants.items()
        if value and all(it.constants.get(name) == value for it in study.variants)
    }
    if not shared:
        raise InputError("no input is a distribution or a constant, so there is nothing to vary.")
    return shared, ("input 10% lower", "input 10% higher")


def local_effects(study: Study) -> Local:
    levels, swings = _levels(study)
    runs = 1 + 4 * len(levels)
    columns = {}
    for i, (name, (centre, low, high)) in enumerate(levels.items()):
        columns[name] = np.full(runs, centre)
        columns[name][1 + 4 * i : 5 + 4 * i] = centre * (1 - STEP), centre * (1 + STEP), low, high
    chunking = study.chunking(2**14, sampled=False)
    found, counts = np.empty((len(study.outputs), *chunking.shape, runs)), []
    for number in range(len(chunking)):
        slices, shape = chunking.slices(number), (*chunking.shape_of(number), runs)
        variant = study.variants[study.variant_at(slices)]
        if study.random:
            values = study.values(variant, (*slices, slice(0, 1)), sampled=False)
        else:
            values = {
                name: np.expand_dims(it, -1) for name, it in study.values(variant, slices).items()
            }
        block = Calculator.for_blocks(variant.recipe, shape, {}, 0)(values | columns, shape)
        found[(slice(None), *slices)] = [block.values[name] for name in study.outputs]
        counts.append(block.counts_in_words)
    base = found[..., 0]
    less, more, at_low, at_high = (np.moveaxis(found[..., i::4], -1, 0) for i in range(1, 5))
    with np.errstate(all="ignore"):
        elasticity = (more - less) / (2 * STEP * np.where(base == 0, np.nan, base))
    effects = {"elasticity": elasticity, "at_low": at_low, "at_high": at_high}
    return Local(list(levels), base, effects, swings, status.merged(counts))
