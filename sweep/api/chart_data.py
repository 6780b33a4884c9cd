"""Computes just the points of a study that a chart shows."""

import xarray as xr

from sweep.charts.view import view_of
from sweep.config.schema import Chart, one_or_many
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.results.selection import position
from sweep.study.definition import MODEL, Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed


def shown(study: Study, spec: Chart) -> xr.Dataset:
    lazy = lazy_dataset(Plan.of(study, LAZY_CHUNK_BYTES))
    view = view_of(lazy, spec)  # refuses a faulty chart before any work
    whole = [MODEL if MODEL in study.sizes else spec.hue] if view.ratio_to else []
    positions = {
        dim: sorted({position(lazy[dim], it) for it in one_or_many(values)})
        for dim, values in spec.select.items()
        if dim not in whole
    }
    if spec.kind == "section":
        positions = {dim: [size // 2] for dim, size in study.sizes.items()} | positions
    return computed(narrowed(study, positions))
