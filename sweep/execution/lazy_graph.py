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
from typing import Any, NamedTuple

import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph, Layer, MaterializedLayer
from dask.local import get_sync

from sweep.grid.chunks import Chunking

LONGEST_SLICE = 100_000  # a longer one is cut from whole chunks
MOST_SLICES = 16  # that are remembered
Positions = dict[int, list[int]]  # the positions that are kept, by the number of the dimension
OutputKey = tuple[str, int, int]  # a token, the position of a variable, the number of a chunk


@dataclass(frozen=True)
class Work:
    """`compute(shared, names, number)` gives the named variables of a chunk."""

    chunking: Chunking
    dtypes: dict[str, str]
    shared: bytes
    compute: Callable[[bytes, str, int], dict[str, np.ndarray]]
    narrowed: Callable[[Positions], "Work"]
    whole: tuple[int, ...] = ()  # the dimensions that cannot be narrowed


class _Tasks(NamedTuple):
    graph: dict[Any, Any]
    needs: dict[Any, set[Any]]  # the keys that each task depends on


def _tasks(work: Work, token: str, keys: list[OutputKey]) -> _Tasks:
    """Return a task for each chunk that the keys need, and one to pick each key from its chunk."""
    names, shared = list(work.dtypes), f"plan-{token}"
    wanted = {names[position] for _, position, _ in keys}
    # The leading space keeps dask from taking this argument for a key.
    outputs = " " + " ".join(name for name in names if name in wanted)
    graph: dict[Any, Any] = {shared: work.shared}
    needs: dict[Any, set[Any]] = {shared: set()}
    for key in keys:
        _, position, number = key
        block = (f"sweep-{token}", outputs, number)
        graph[block] = (work.compute, shared, outputs, number)
        needs[block] = {shared}
        graph[key] = (operator.itemgetter(names[position]), block)
        needs[key] = {block}
    return _Tasks(graph, needs)


def _every_key(work: Work, token: str) -> list[OutputKey]:
    numbers = range(len(work.chunking))
    return [(token, position, n) for position in range(len(work.dtypes)) for n in numbers]


class _PrunedLayer(Layer):
    """Dask culls it to the variables that are used, and one task then gives just those."""

    def __init__(self, work: Work, token: str) -> None:
        super().__init__()
        self.work = replace(work, narrowed=_never)  # so that it pickles
        self.token = token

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
        return _tasks(self.work, self.token, _every_key(self.work, self.token)).graph

    def __getitem__(self, key: Any) -> Any:
        return self._whole[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._whole)

    def __len__(self) -> int:
        return len(self._whole)


def _never(positions: Positions) -> Work:
    raise NotImplementedError("a layer is never narrowed")


class _SharedArrays:
    """The arrays of one piece of work, which share a layer of tasks."""

    def __init__(self, work: Work, pruning: bool) -> None:
        self.work = work
        self.token = f"outputs-{uuid.uuid4().hex}"
        self.pruning = pruning
        self.slices: dict[str, _SharedArrays] = {}
        self.layer: Any = (
            _PrunedLayer(work, self.token)
            if pruning
            else _tasks(work, self.token, _every_key(work, self.token)).graph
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

    def narrowed(self, positions: Positions) -> "_SharedArrays":
        """Variables that are sliced alike share their tasks."""
        if (found := self.slices.get(key := repr(positions))) is None:
            if len(self.slices) > MOST_SLICES:
                self.slices.clear()
            found = self.slices[key] = _SharedArrays(self.work.narrowed(positions), pruning=True)
        return found


class _EqualToArray(type):
    """xarray computes arrays together only if their types are equal."""

    def __eq__(cls, other: object) -> bool:
        return other is cls or other is da.Array

    def __hash__(cls) -> int:
        return hash(da.Array)


def _zero_for_nan(chunk: np.ndarray) -> np.ndarray:
    has_nan = np.isnan(chunk.min(initial=0))
    return np.where(np.isnan(chunk), 0, chunk) if has_nan else chunk


def _puts_zero_for_nan(array: da.Array, condition: object, if_true: object) -> bool:
    """Dask names an array after how it is made, so equal names mean equal values."""
    return (
        array.dtype.kind == "f"
        and isinstance(condition, da.Array)
        and isinstance(if_true, da.Array)
        and condition.name == da.isnan(array).name
        and if_true.name == da.zeros_like(array).name
    )


class _Sliceable(da.Array, metaclass=_EqualToArray):
    """An array whose slice computes only its own points, and not the chunks around them."""

    origin: tuple[_SharedArrays, str]

    def __array_function__(self, func: Any, types: Any, args: Any, kwargs: Any) -> Any:
        """Before a sum, xarray makes three arrays to put 0 for NaN. Most chunks need none."""
        is_where = func is np.where and len(args) == 3 and args[2] is self
        if is_where and _puts_zero_for_nan(self, *args[:2]):
            return self.map_blocks(_zero_for_nan, meta=self._meta)
        return super().__array_function__(func, types, args, kwargs)

    def __getitem__(self, index: Any) -> Any:
        variables, name = self.origin
        cut_from_chunks = super().__getitem__(index)
        index = index if isinstance(index, tuple) else (index,)
        is_plain = all(isinstance(part, slice | int | np.integer) for part in index)
        is_unchanged = self.name == f"{name}-{variables.token}"
        if not (is_plain and is_unchanged and 0 < cut_from_chunks.size <= self.size / 2):
            return cut_from_chunks
        positions, rest = {}, []
        for dim, (size, part) in enumerate(zip(self.shape, index, strict=False)):
            kept = range(size)[part] if isinstance(part, slice) else [range(size)[part]]
            if dim in variables.work.whole or len(kept) >= min(size, LONGEST_SLICE):
                rest.append(part)
            else:
                positions[dim] = list(kept)
                rest.append(slice(None) if isinstance(part, slice) else 0)
        if not positions:
            return cut_from_chunks
        return da.Array.__getitem__(variables.narrowed(positions).array(name), tuple(rest))


def _trial_compute(shared: bytes, names: str, number: int) -> dict[str, np.ndarray]:
    return {name: np.frombuffer(shared, np.uint8) for name in names.split()}


def _trial_work(values: bytes) -> Work:
    def narrowed(positions: Positions) -> Work:
        return _trial_work(bytes(values[i] for i in positions[0]))

    chunking = Chunking((len(values),), (len(values),))
    return Work(chunking, {"a": "uint8", "b": "uint8"}, values, _trial_compute, narrowed)


@cache
def can_prune() -> bool:
    """Whether the two subclasses work with the dask and xarray that are installed."""
    try:
        array = _SharedArrays(_trial_work(bytes(range(4))), pruning=True).array("a")
        trial = xr.Dataset({"a": ("x", array), "b": ("x", array + 1), "c": ("y", array[1:3])})
        found = trial.compute(scheduler=get_sync)  # its name would make dask import `distributed`
        return found["b"].values.tolist() == [1, 2, 3, 4] and found["c"].values.tolist() == [1, 2]
    except Exception:  # a later dask may fail in any way
        return False


def lazy_arrays(work: Work) -> dict[str, da.Array]:
    variables = _SharedArrays(work, can_prune())
    return {name: variables.array(name) for name in work.dtypes}
