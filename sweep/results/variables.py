"""A dask array over a chunked grid."""

from collections.abc import Callable
from typing import Any

import dask.array as da
import numpy as np

from sweep.grid.chunks import Chunking
from sweep.results import flags


def chunked_array(
    name: str, chunking: Chunking, dtype: Any, task: Callable[[Any, int], Any], shared: Any
) -> da.Array:
    """One task for each chunk. `shared` is a node of its own, so that the graph holds it once."""
    graph: dict[Any, Any] = {f"shared-{name}": shared}
    for number, index in enumerate(np.ndindex(chunking.counts)):
        graph[(name, *index)] = (task, f"shared-{name}", number)
    meta = np.empty((0,) * len(chunking.shape), dtype)
    return da.Array(graph, name, chunking.chunk, shape=chunking.shape, meta=meta)


def _named(positions: np.ndarray, names: np.ndarray) -> np.ndarray:
    return np.asarray(names[np.nan_to_num(positions, nan=-1).astype(int)], names.dtype)


def as_variable(dims: list[str], array: Any, label: dict[str, Any]) -> tuple[Any, ...]:
    """For a Dataset. Positions among names become those names, and NaN an empty one."""
    if names := flags.names_of(label):
        words = np.array([*names, ""])
        meta = np.empty((0,) * array.ndim, words.dtype)
        lazy = isinstance(array, da.Array)
        array = array.map_blocks(_named, names=words, meta=meta) if lazy else _named(array, words)
        label = {key: it for key, it in label.items() if not key.startswith("flag_")}
    # Or a copy by `to_zarr` would read a lost chunk as 0, which is ok and permitted.
    encoding = {"fill_value": flags.UNKNOWN} if array.dtype == np.uint8 else {}
    return dims, array, label, encoding
