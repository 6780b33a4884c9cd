"""`dataset`: a study as a dask-backed Dataset. Only the outputs and slices used are computed."""

import operator
import uuid
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph, Layer, MaterializedLayer

from sweep import status
from sweep.config.loading import ConfigSource
from sweep.config.plan import LAZY_CHUNK_BYTES, Plan, unpacked
from sweep.config.resolving import read_study
from sweep.config.study import FRONT
from sweep.errors import warn
from sweep.grid.lazy_array import as_variable
from sweep.grid.sampling import SAMPLE
from sweep.running.narrowing import narrowed

LONGEST_SLICE = 100_000


def _compute(packed: bytes, outputs: str, number: int) -> dict[str, np.ndarray]:
    block = unpacked(packed, tuple(outputs.split())).compute(number)
    warn(block.more_counts.get(status.WARNINGS, ()))
    return block.values


class _Outputs(Layer):
    """A key for each variable of each chunk. Dask culls it to those that a computation needs, and
    one task then gives just these for each chunk."""

    def __init__(self, plan: Plan, token: str) -> None:
        super().__init__()
        self.packed, self.token = plan.packed(), token
        self.names, self.chunks = tuple(plan.study.dtypes), len(plan.chunking)

    def _tasks(self, keys: Iterable[Any]) -> tuple[dict[Any, Any], dict[Any, set[Any]]]:
        keys, shared = list(keys), f"plan-{self.token}"
        wanted = {self.names[it[1]] for it in keys}
        outputs = " " + " ".join(it for it in self.names if it in wanted)  # no key starts so
        graph: dict[Any, Any] = {shared: self.packed}
        needs: dict[Any, set[Any]] = {shared: set()}
        for key in keys:
            block = (f"sweep-{self.token}", outputs, key[2])
            graph[block], needs[block] = (_compute, shared, outputs, key[2]), {shared}
            graph[key], needs[key] = (operator.itemgetter(self.names[key[1]]), block), {block}
        return graph, needs

    def get_output_keys(self) -> Any:
        return {(self.token, i, n) for i in range(len(self.names)) for n in range(self.chunks)}

    def cull(self, keys: Any, all_hlg_keys: Any) -> Any:
        graph, needs = self._tasks(
            sorted(it for it in keys if isinstance(it, tuple) and it[0] == self.token)
        )
        return MaterializedLayer(graph, annotations=self.annotations), needs

    def is_materialized(self) -> bool:
        return False

    @cached_property
    def _whole(self) -> dict[Any, Any]:
        return self._tasks(sorted(self.get_output_keys()))[0]

    def __getitem__(self, key: Any) -> Any:
        return self._whole[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)


class _Lazy:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.token = plan, f"outputs-{uuid.uuid4().hex}"
        self.layer, self.slices = _Outputs(plan, self.token), dict[str, _Lazy]()

    def array(self, name: str) -> da.Array:
        chunking, dtypes, own = self.plan.chunking, self.plan.study.dtypes, f"{name}-{self.token}"
        place = list(dtypes).index(name)
        keys: Any = {
            (own, *it): (self.token, place, n) for n, it in enumerate(np.ndindex(chunking.counts))
        }
        graph = HighLevelGraph(
            {self.token: self.layer, own: keys}, {self.token: set(), own: {self.token}}
        )
        meta = np.empty((0,) * len(chunking.shape), dtypes[name])
        array = _Sliceable(graph, own, chunking.chunk, shape=chunking.shape, meta=meta)
        array.origin = self, name
        return array

    def sliced(self, positions: dict[str, list[int]]) -> "_Lazy":
        """Variables that are sliced alike share their tasks."""
        if len(self.slices) > 16:
            self.slices.clear()
        if (key := repr(positions)) not in self.slices:
            self.slices[key] = _Lazy(
                Plan.of(narrowed(self.plan.study, positions), LAZY_CHUNK_BYTES)
            )
        return self.slices[key]


class _Sliceable(da.Array):
    """A slice is a smaller study, and not a part cut from whole chunks."""

    origin: tuple[_Lazy, str]

    def __getitem__(self, index: Any) -> Any:
        whole, (lazy, name) = super().__getitem__(index), self.origin
        index = index if isinstance(index, tuple) else (index,)
        plain = all(isinstance(it, slice | int | np.integer) for it in index)
        if not plain or self.name != f"{name}-{lazy.token}" or not 0 < whole.size <= self.size / 2:
            return whole
        positions, rest = {}, []
        for (dim, size), it in zip(lazy.plan.study.sizes.items(), index, strict=False):
            kept = range(size)[it] if isinstance(it, slice) else [range(size)[it]]
            if dim in (SAMPLE, FRONT) or not len(kept) < min(size, LONGEST_SLICE):
                rest.append(it)
            else:
                positions[dim] = list(kept)
                rest.append(slice(None) if isinstance(it, slice) else 0)
        return (
            da.Array.__getitem__(lazy.sliced(positions).array(name), tuple(rest))
            if positions
            else whole
        )


def lazy_dataset(plan: Plan) -> xr.Dataset:
    study, lazy = plan.study, _Lazy(plan)
    dims = list(study.sizes)
    variables = {
        name: as_variable(dims, lazy.array(name), study.labels[name]) for name in study.dtypes
    }
    coords = {name: (name, study.coordinate(name), study.labels[name]) for name in dims}
    return xr.Dataset(variables, coords, study.attributes)


def dataset(config: ConfigSource) -> xr.Dataset:
    """The study as a lazy Dataset. Nothing is stored, so it may be far larger than memory."""
    return lazy_dataset(Plan.of(read_study(config), LAZY_CHUNK_BYTES))
