"""Makes the variables of a Dataset from chunks of stored or computed numbers."""

from collections.abc import Callable
from typing import Any, TypeVar

import dask.array as da
import numpy as np

from sweep.grid.chunks import Chunking
from sweep.results import flags

Shared = TypeVar("Shared")
# As xarray takes a variable: its dimensions, values, attributes and encoding.
VariableParts = tuple[list[str], np.ndarray | da.Array, dict[str, Any], dict[str, int]]


def chunked_array(
    name: str,
    chunking: Chunking,
    dtype: str,
    task: Callable[[Shared, int], np.ndarray],
    shared: Shared,
) -> da.Array:
    """One task for each chunk. `shared` is a node of its own, so that the graph holds it once."""
    graph: dict[Any, Any] = {f"shared-{name}": shared}
    for number, index in enumerate(np.ndindex(chunking.counts)):
        graph[(name, *index)] = (task, f"shared-{name}", number)
    meta = np.empty((0,) * len(chunking.shape), dtype)
    return da.Array(graph, name, chunking.chunk, shape=chunking.shape, meta=meta)


def _named(positions: np.ndarray, names: np.ndarray) -> np.ndarray:
    return np.asarray(names[np.nan_to_num(positions, nan=-1).astype(int)], names.dtype)


def as_variable(
    dims: list[str], array: np.ndarray | da.Array, label: dict[str, Any]
) -> VariableParts:
    """Return a variable for a Dataset. Positions among names become those names, and NaN ""."""
    if names := flags.names_of(label):
        words = np.array([*names, ""])
        if isinstance(array, da.Array):
            meta = np.empty((0,) * array.ndim, words.dtype)
            array = array.map_blocks(_named, names=words, meta=meta)
        else:
            array = _named(array, words)
        label = {key: value for key, value in label.items() if not key.startswith("flag_")}
    # Or a copy by `to_zarr` would read a lost chunk as 0, which is ok and permitted.
    encoding = {"fill_value": flags.UNKNOWN} if array.dtype == np.uint8 else {}
    return dims, array, label, encoding
