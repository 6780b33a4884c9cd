"""One input at a time, about the means: elasticities, and the swings of a tornado chart."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.engine.blocks import Calculator
from sweep.errors import InputError
from sweep.results import flags, status
from sweep.study.definition import Study

STEP = 1e-5


@dataclass(frozen=True)
class LocalEffects:
    inputs: list[str]
    base: np.ndarray  # (output, *grid)
    effects: dict[str, np.ndarray]  # (input, output, *grid)
    swings: tuple[str, str]  # the long names of at_low and at_high
    counts: dict[str, int]
    flags: dict[str, np.ndarray]  # the status and any code limit, at the means


def _varied(study: Study) -> tuple[list[str], tuple[str, str]]:
    """Return the random inputs, or else the constants, and words for their low and high swing."""
    if study.random:
        return list(study.random), ("input at its 5% quantile", "input at its 95% quantile")
    shared = [
        name
        for name, value in study.variants[0].constants.items()
        if value and all(variant.constants.get(name) == value for variant in study.variants)
    ]
    if not shared:
        raise InputError("no input is a distribution or a constant, so there is nothing to vary.")
    return shared, ("input 10% lower", "input 10% higher")


def _column(study: Study, name: str, values: dict[str, Any], place: int, runs: int) -> np.ndarray:
    """Return an input's value in every run: its centre, except in the four runs that move it."""
    if study.random:
        law = study.random[name].at(values)
        centre = law.centre()
        low, high = law.quantile(np.array(0.05)), law.quantile(np.array(0.95))
    else:
        centre = values[name]
        low, high = centre - 0.1 * abs(centre), centre + 0.1 * abs(centre)
    step = 0 if study.random and study.random[name].choices else STEP
    column = centre + np.zeros(runs)
    for i, value in enumerate((centre * (1 - step), centre * (1 + step), low, high)):
        column = np.where(np.arange(runs) == 1 + 4 * place + i, value, column)
    return column


def local_effects(study: Study) -> LocalEffects:
    varied, swings = _varied(study)
    runs, chunking = 1 + 4 * len(varied), study.chunking(2**14, sampled=False)
    found, counts = np.empty((len(study.outputs), *chunking.shape, runs)), []
    limit = study.flags.get(flags.CODE_LIMIT)
    at_means = {name: np.empty(chunking.shape, int) for name in ("status", limit) if name}
    for number in range(len(chunking)):
        slices, shape = chunking.slices(number), (*chunking.shape_of(number), runs)
        variant = study.variants[study.variant_at(slices)]
        if study.random:
            values = study.values(variant, (*slices, slice(0, 1)), sampled=False)
        else:
            values = {
                name: np.expand_dims(value, -1)
                for name, value in study.values(variant, slices).items()
            }
        columns = {name: _column(study, name, values, i, runs) for i, name in enumerate(varied)}
        block = Calculator.for_blocks(variant.recipe, shape, {}, 0)(values | columns, shape)
        found[(slice(None), *slices)] = [block.values[name] for name in study.outputs]
        counts.append(block.counts_in_words)
        for name, flag in at_means.items():
            flag[slices] = block.values[name][..., 0]
    base = found[..., 0]
    less, more, at_low, at_high = (np.moveaxis(found[..., i::4], -1, 0) for i in range(1, 5))
    with np.errstate(all="ignore"):
        elasticity = (more - less) / (2 * STEP * np.where(base == 0, np.nan, base))
    is_choice = [name in study.random and bool(study.random[name].choices) for name in varied]
    elasticity[is_choice] = np.nan
    effects = {"elasticity": elasticity, "at_low": at_low, "at_high": at_high}
    return LocalEffects(varied, base, effects, swings, status.merged(counts), at_means)
