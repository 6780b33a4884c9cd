"""Dask arrays whose chunks are computed together, and only as far as they are used.

Dask has no public way to leave out an unused variable, or to move a slice in front of the work.
Two subclasses do that here. Where a trial shows that they no longer fit dask or xarray, a plain
graph takes their place: it gives the same values, and computes whole chunks of every variable.
"""

import operator
import uuid
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph, Layer, MaterializedLayer

from sweep.grid.chunks import Chunking

LONGEST_SLICE, MOST_SLICES = 100_000, 16
Positions = dict[int, list[int]]  # that are kept along each dimension


@dataclass(frozen=True)
class Work:
    """`compute(shared, names, number)` gives the named variables of a chunk."""

    chunking: Chunking
    dtypes: dict[str, str]
    shared: bytes
    compute: Callable[[bytes, str, int], dict[str, np.ndarray]]
    narrowed: Callable[[Positions], "Work"]
    whole: tuple[int, ...] = ()  # the dimensions that cannot be narrowed


def _tasks(work: Work, token: str, keys: list[Any]) -> tuple[dict[Any, Any], dict[Any, set[Any]]]:
    """With what each needs. A key is (token, position of the variable, number of the chunk)."""
    names, shared = list(work.dtypes), f"plan-{token}"
    wanted = {names[position] for _, position, _ in keys}
    outputs = " " + " ".join(name for name in names if name in wanted)  # no key starts so
    graph: dict[Any, Any] = {shared: work.shared}
    needs: dict[Any, set[Any]] = {shared: set()}
    for key in keys:
        _, position, number = key
        block = (f"sweep-{token}", outputs, number)
        graph[block], needs[block] = (work.compute, shared, outputs, number), {shared}
        graph[key], needs[key] = (operator.itemgetter(names[position]), block), {block}
    return graph, needs


def _every_key(work: Work, token: str) -> list[Any]:
    numbers = range(len(work.chunking))
    return [(token, position, n) for position in range(len(work.dtypes)) for n in numbers]


class _Outputs(Layer):
    """Dask culls it to the variables that are used, and one task then gives just those."""

    def __init__(self, work: Work, token: str) -> None:
        super().__init__()
        self.work, self.token = replace(work, narrowed=_never), token  # so that it pickles

    def get_output_keys(self) -> Any:
        return set(_every_key(self.work, self.token))

    def cull(self, keys: Iterable[Any], all_hlg_keys: Any) -> Any:
        own = sorted(key for key in keys if isinstance(key, tuple) and key[0] == self.token)
        graph, needs = _tasks(self.work, self.token, own)
        return MaterializedLayer(graph, annotations=self.annotations), needs

    def is_materialized(self) -> bool:
        return False

    @cached_property
    def _whole(self) -> dict[Any, Any]:
        return _tasks(self.work, self.token, _every_key(self.work, self.token))[0]

    def __getitem__(self, key: Any) -> Any:
        return self._whole[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)


def _never(positions: Positions) -> Work:
    raise NotImplementedError("a layer is never narrowed")


class _Variables:
    def __init__(self, work: Work, pruning: bool) -> None:
        self.work, self.token, self.pruning = work, f"outputs-{uuid.uuid4().hex}", pruning
        self.slices: dict[str, _Variables] = {}
        self.layer: Any = (
            _Outputs(work, self.token)
            if pruning
            else _tasks(work, self.token, _every_key(work, self.token))[0]
        )

    def array(self, name: str) -> da.Array:
        chunking, own = self.work.chunking, f"{name}-{self.token}"
        position = list(self.work.dtypes).index(name)
        keys: Any = {
            (own, *index): (self.token, position, number)
            for number, index in enumerate(np.ndindex(chunking.counts))
        }
        layers = {self.token: self.layer, own: keys}
        graph = HighLevelGraph(layers, {self.token: set(), own: {self.token}})
        meta = np.empty((0,) * len(chunking.shape), self.work.dtypes[name])
        if not self.pruning:
            return da.Array(graph, own, chunking.chunk, shape=chunking.shape, meta=meta)
        array = _Sliceable(graph, own, chunking.chunk, shape=chunking.shape, meta=meta)
        array.origin = self, name
        return array

    def narrowed(self, positions: Positions) -> "_Variables":
        """Variables that are sliced alike share their tasks."""
        if (found := self.slices.get(key := repr(positions))) is None:
            if len(self.slices) > MOST_SLICES:
                self.slices.clear()
            found = self.slices[key] = _Variables(self.work.narrowed(positions), True)
        return found


class _EqualToArray(type):
    """xarray computes arrays together only if their types are equal."""

    def __eq__(cls, other: object) -> bool:
        return other is cls or other is da.Array

    def __hash__(cls) -> int:
        return hash(da.Array)


class _Sliceable(da.Array, metaclass=_EqualToArray):
    """A slice is less work, and not a part cut from whole chunks."""

    origin: tuple[_Variables, str]

    def __getitem__(self, index: Any) -> Any:
        whole, (variables, name) = super().__getitem__(index), self.origin
        index = index if isinstance(index, tuple) else (index,)
        is_plain = all(isinstance(part, slice | int | np.integer) for part in index)
        is_unchanged = self.name == f"{name}-{variables.token}"
        if not (is_plain and is_unchanged and 0 < whole.size <= self.size / 2):
            return whole
        positions, rest = {}, []
        for dim, (size, part) in enumerate(zip(self.shape, index, strict=False)):
            kept = range(size)[part] if isinstance(part, slice) else [range(size)[part]]
            if dim in variables.work.whole or len(kept) >= min(size, LONGEST_SLICE):
                rest.append(part)
            else:
                positions[dim] = list(kept)
                rest.append(slice(None) if isinstance(part, slice) else 0)
        if not positions:
            return whole
        return da.Array.__getitem__(variables.narrowed(positions).array(name), tuple(rest))


def _counting(shared: bytes, names: str, number: int) -> dict[str, np.ndarray]:
    return {name: np.frombuffer(shared, np.uint8) for name in names.split()}


def _trial_work(values: bytes) -> Work:
    def narrowed(positions: Positions) -> Work:
        return _trial_work(bytes(values[i] for i in positions[0]))

    chunking = Chunking((len(values),), (len(values),))
    return Work(chunking, {"a": "uint8", "b": "uint8"}, values, _counting, narrowed)


@cache
def can_prune() -> bool:
    try:
        array = _Variables(_trial_work(bytes(range(4))), True).array("a")
        trial = xr.Dataset({"a": ("x", array), "b": ("x", array + 1), "c": ("y", array[1:3])})
        found = trial.compute(scheduler="synchronous")
        return found["b"].values.tolist() + found["c"].values.tolist() == [1, 2, 3, 4, 1, 2]
    except Exception:  # a later dask may fail in any way
        return False


def lazy_arrays(work: Work) -> dict[str, da.Array]:
    variables = _Variables(work, can_prune())
    return {name: variables.array(name) for name in work.dtypes}
