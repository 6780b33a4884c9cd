"""A digest of all that decides a study's stored bytes.

Titles, descriptions, charts, the order of constants and the way a value is written are not in it.
"""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np

from sweep.engine.recipe import Recipe
from sweep.grid.axes import Axis
from sweep.grid.chunks import Chunking
from sweep.models.digests import digest_of, engine_digest
from sweep.results import flags
from sweep.study.definition import Study, Variant

LONGEST_BY_VALUE = 10_000


def _in_order(recipe: Recipe) -> Recipe:
    return replace(
        recipe,
        supplied=tuple(sorted(recipe.supplied)),
        outputs=tuple(sorted(recipe.outputs)),
        chosen=dict(sorted(recipe.chosen.items())),
        formulas=dict(sorted(recipe.formulas.items())),
        derived=dict(sorted(recipe.derived.items())),
        scales=dict(sorted(recipe.scales.items())),
        parts=tuple(
            replace(part, recipe=_in_order(part.recipe), shared=dict(sorted(part.shared.items())))
            for part in recipe.parts
        ),
    )


def _values(axis: Axis) -> Any:
    return axis.at(np.arange(axis.size)).tolist() if axis.size <= LONGEST_BY_VALUE else axis


def _of_variant(study: Study, variant: Variant) -> tuple[Any, ...]:
    axes = [(name, study.dimension_of(name), _values(axis)) for name, axis in variant.axes.items()]
    recipe, constants = _in_order(variant.recipe), sorted(variant.constants.items())
    cases = recipe.envelope and hashlib.sha256(recipe.envelope.table.tobytes()).hexdigest()
    return recipe.identity(), constants, sorted(axes), variant.section, variant.scope, cases


def fingerprint_of(study: Study, chunking: Chunking) -> str:
    variants = [_of_variant(study, variant) for variant in study.variants]
    units = sorted((name, study.labels[name]["units"]) for name in (*study.sizes, *study.outputs))
    grid = (study.sizes, sorted(study.choices.items()), chunking, study.dtype)
    sampling = (study.random, study.seed, study.correlation) if study.random else None
    search = study.search and (study.search.goal, sorted(study.search.reported.items()))
    names = [
        sorted(study.carried.items()),
        [flags.names_of(study.labels[name]) for name in study.outputs],
    ]
    return digest_of(engine_digest(), variants, units, grid, sampling, search, names)
