"""Computes only some of a study's points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from sweep.errors import warn
from sweep.grid.axes import Axis, InRows
from sweep.grid.sampling import SAMPLE
from sweep.results import status
from sweep.results.variables import as_variable
from sweep.study.definition import FRONT, MODEL, Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan

Positions = Mapping[str, Sequence[int]]


def narrowed(study: Study, positions: Positions) -> Study:
    """The study at only those positions. A front, and the samples, stay whole."""
    whole = (SAMPLE, FRONT) if study.search else (SAMPLE,)
    kept = {dim: np.array(places) for dim, places in positions.items() if dim not in whole}

    def cut(axes: dict[str, Axis]) -> dict[str, Axis]:
        along = {name: study.dimension_of(name) for name in axes}
        return {
            name: InRows(tuple(axis.at(kept[along[name]]).tolist()), along[name])
            if along[name] in kept
            else axis
            for name, axis in axes.items()
        }

    variants = [study.variants[i] for i in kept.get(MODEL, range(len(study.variants)))]
    choices = {
        dim: [labels[i] for i in kept[dim]] if dim in kept else labels
        for dim, labels in study.choices.items()
    }
    return replace(
        study,
        variants=tuple(replace(variant, axes=cut(variant.axes)) for variant in variants),
        sizes={dim: len(kept[dim]) if dim in kept else size for dim, size in study.sizes.items()},
        axes=cut(study.axes),
        choices=choices,
        carried={
            name: (dim, [values[i] for i in kept[dim]] if dim in kept else values)
            for name, (dim, values) in study.carried.items()
        },
        chunk_points=None,
        search=study.search and replace(study.search, grid=narrowed(study.search.grid, positions)),
    )


def computed(study: Study) -> xr.Dataset:
    """At once, in this thread. Dask's graph would cost more than a chart's few points do."""
    plan = Plan.of(study, LAZY_CHUNK_BYTES)
    arrays = {name: np.empty(study.shape, dtype) for name, dtype in study.dtypes.items()}
    warnings: dict[str, int] = {}
    for number in range(len(plan.chunking)):
        block = plan.compute(number)
        warnings |= block.more_counts.get(status.WARNINGS, {})
        for name, array in arrays.items():
            array[plan.chunking.slices(number)] = block.values[name]
    warn(warnings)
    notes = "\n".join([*study.attributes.get("notes", "").splitlines(), *warnings])
    variables = {
        key: as_variable(list(study.sizes), array, study.labels[key])
        for key, array in arrays.items()
    }
    coords = study.labelled_coordinates()
    return xr.Dataset(variables, coords, study.attributes | ({"notes": notes} if notes else {}))
