"""`dataset`: a study as a dask-backed Dataset, computed when it is used."""

import operator
import uuid

import numpy as np
import xarray as xr

from sweep.config.loading import ConfigSource
from sweep.config.plan import LAZY_CHUNK_BYTES, Plan, unpacked
from sweep.config.resolving import read_study
from sweep.grid.lazy_array import as_variable, chunked_array


def _compute(packed: bytes, number: int) -> dict[str, np.ndarray]:
    return unpacked(packed).compute(number).values


def lazy_dataset(plan: Plan) -> xr.Dataset:
    study = plan.study
    token = uuid.uuid4().hex
    blocks = chunked_array(f"sweep-{token}", plan.chunking, object, _compute, plan.packed())
    variables = {}
    for name, dtype in study.dtypes.items():
        meta = np.empty((0,) * blocks.ndim, dtype)
        array = blocks.map_blocks(operator.itemgetter(name), meta=meta, name=f"{name}-{token}")
        variables[name] = as_variable(list(study.sizes), array, study.labels[name])
    coords = {name: (name, study.coordinate(name), study.labels[name]) for name in study.sizes}
    return xr.Dataset(variables, coords, study.attributes)


def dataset(config: ConfigSource) -> xr.Dataset:
    """The study as a lazy Dataset. Nothing is stored, so it may be far larger than memory."""
    return lazy_dataset(Plan.of(read_study(config), LAZY_CHUNK_BYTES))
