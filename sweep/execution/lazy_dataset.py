"""A plan as a dask-backed Dataset. Only the outputs and slices used are computed."""

import numpy as np
import xarray as xr

from sweep.errors import warn
from sweep.execution.lazy_graph import Positions, Work, lazy_arrays
from sweep.grid.sampling import SAMPLE
from sweep.results import status
from sweep.results.variables import as_variable
from sweep.study.definition import FRONT
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan, unpacked
from sweep.study.subgrid import narrowed


def _compute(packed: bytes, outputs: str, number: int) -> dict[str, np.ndarray]:
    block = unpacked(packed, tuple(outputs.split())).compute(number)
    warn(block.more_counts.get(status.WARNINGS, ()))
    return block.values


def _work(plan: Plan) -> Work:
    dims = list(plan.study.sizes)

    def narrower(positions: Positions) -> Work:
        by_name = {dims[dim]: kept for dim, kept in positions.items()}
        return _work(Plan.of(narrowed(plan.study, by_name), LAZY_CHUNK_BYTES))

    unsliced = tuple(dims.index(dim) for dim in (SAMPLE, FRONT) if dim in dims)
    return Work(plan.chunking, plan.study.dtypes, plan.packed(), _compute, narrower, whole=unsliced)


def lazy_dataset(plan: Plan) -> xr.Dataset:
    study, dims = plan.study, list(plan.study.sizes)
    variables = {
        name: as_variable(dims, array, study.labels[name])
        for name, array in lazy_arrays(_work(plan)).items()
    }
    return xr.Dataset(variables, study.labelled_coordinates(), study.attributes)
