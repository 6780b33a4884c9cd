"""Computes a recorded study again, with chosen values in place of those that it solved for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.engine.blocks import SPECIALISE_FROM, Calculator, Source
from sweep.engine.recipe import Recipe
from sweep.errors import InputError
from sweep.execution.recorded_points import position_in, study_of
from sweep.results import flags, status
from sweep.results.records import recorded
from sweep.study.definition import Study

LOW, HIGH = "just below the chosen value", "just above the chosen value"
NOISE = 1e-9  # a value this near to one that meets the target meets it too


class Standing(NamedTuple):
    """Of each point, in C order."""

    status: np.ndarray
    code_limit: np.ndarray
    meets_target: np.ndarray


def _positions(study: Study, chosen: xr.DataArray) -> np.ndarray:
    """Return a row for each point, with its position on each dimension of the study."""
    if not {*chosen.dims} <= {*study.sizes} <= {*chosen.coords}:
        raise InputError("the results no longer have the dimensions of their study.")
    found = np.zeros((chosen.size, len(study.sizes)), int)
    for column, dim in enumerate(study.sizes):
        axis, unit = chosen[dim].variable, chosen[dim].attrs.get("units", "1")
        along = [position_in(study, dim, value, unit) for value in axis.values.ravel().tolist()]
        places = xr.Variable(axis.dims, np.reshape(along, axis.shape))
        found[:, column] = places.set_dims(chosen.sizes).transpose(*chosen.dims).values.ravel()
    return found


def _computed(
    recipe: Recipe, values: Mapping[str, np.ndarray], size: int
) -> Mapping[str, np.ndarray]:
    sources = {name: Source(array.shape) for name, array in values.items()}
    calculator = Calculator.for_blocks(recipe, (size,), sources, min(size, SPECIALISE_FROM - 1))
    return calculator(values, (size,)).values


def _standing(study: Study, which: int, positions: np.ndarray, chosen: np.ndarray) -> Standing:
    """Compute points of one variant."""
    variant, size = study.variants[which], len(chosen)
    recipe, solve = variant.recipe, variant.recipe.solve
    if not solve:
        raise InputError("the study solves for nothing.")
    points = [study.values(variant, tuple(slice(i, i + 1) for i in row)) for row in positions]
    values = {}
    for name in points[0]:
        each = np.array([np.asarray(point[name]).item() for point in points], float)
        values[name] = each if (each != each[0]).any() else each[:1]
    chosen = chosen / recipe.scales.get(solve.name, 1)

    limit = recipe.flags.get(flags.CODE_LIMIT)
    as_given = replace(
        recipe,
        solve=None,
        supplied=(*recipe.supplied, solve.name),
        flags={flags.CODE_LIMIT: limit} if limit else {},
    )
    plain = _computed(as_given, values | {solve.name: chosen}, size)
    # The solver itself judges the target, in every load case, between bounds that leave no choice.
    pinned = replace(
        recipe,
        solve=replace(solve, low=LOW, high=HIGH, permitted=False),
        supplied=(*recipe.supplied, LOW, HIGH),
    )
    noise = NOISE * np.abs(chosen)
    solved = _computed(pinned, values | {LOW: chosen - noise, HIGH: chosen + noise}, size)
    limits = plain[limit] if limit else np.full(size, flags.PERMITTED)
    return Standing(plain["status"], limits, solved["status"] <= status.OUTSIDE_RANGE)


def standing_at(results: xr.Dataset, chosen: xr.DataArray, scale: float) -> Standing | None:
    """Judge each finite value of the solved input, which is `scale` times what the study holds.

    Return None if the study cannot be computed again.
    """
    study = study_of(recorded(results, "config", {}))
    if not study or study.search:
        return None
    if limit := flags.find(results, flags.CODE_LIMIT):  # another release may number them otherwise
        known = flags.descriptions(study.labels[limit]) if limit in study.labels else None
        if known != flags.descriptions(results[limit].attrs):
            return None
    values = chosen.values.ravel() / scale
    found = Standing(*(np.zeros(values.size, kind) for kind in ("uint8", "uint8", "bool")))
    try:
        positions = _positions(study, chosen)
        variants = np.array([study.variant_at((slice(i, i + 1),)) for i in positions[:, 0]])
        for which in np.unique(variants[np.isfinite(values)]).tolist():
            here = np.isfinite(values) & (variants == which)
            parts = _standing(study, which, positions[here], values[here])
            for whole, part in zip(found, parts, strict=True):
                whole[here] = part
    except InputError:
        return None
    return found
