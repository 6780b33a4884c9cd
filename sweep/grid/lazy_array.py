"""A dask array over a chunked grid."""

from collections.abc import Callable
from typing import Any

import dask.array as da
import numpy as np

from sweep.grid.chunks import Chunking


def chunked_array(
    name: str, chunking: Chunking, dtype: Any, task: Callable[[Any, int], Any], shared: Any
) -> da.Array:
    """One task for each chunk. `shared` is a node of its own, so that the graph holds it once."""
    graph: dict[Any, Any] = {f"shared-{name}": shared}
    for number, index in enumerate(np.ndindex(chunking.counts)):
        graph[(name, *index)] = (task, f"shared-{name}", number)
    meta = np.empty((0,) * len(chunking.shape), dtype)
    return da.Array(graph, name, chunking.chunk, shape=chunking.shape, meta=meta)
