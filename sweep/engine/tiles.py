"""Cuts a block into tiles: runs of consecutive points, long enough to vectorise.

A tile spans the last dimensions, so a short last axis costs nothing. Inputs keep their own small
arrays, and each tile finds its values by an offset and a pattern.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sweep.grid.chunks import Shape

SHORTEST, LONGEST = 128, 2048
SHORTEST_RUN, SHORTEST_IN_RUNS = 48, 1024


class Tiles(NamedTuple):
    rows: np.ndarray  # for each tile: its offset in each source, then in the block, then its length
    gathered: tuple[int, ...]  # the varying sources whose values do not lie side by side
    patterns: np.ndarray  # (gathered source, point): from the offset to each point's value


def first_inner_dimension(shape: Shape, shortest: int = SHORTEST) -> int:
    first = max(len(shape) - 1, 0)
    while first > 0 and math.prod(shape[first:]) < shortest:
        first -= 1
    return first


def _positions(strides: np.ndarray, shape: Shape) -> np.ndarray:
    """(source, point): the flat position in each source of every point of `shape`."""
    return strides @ np.indices(shape).reshape(len(shape), math.prod(shape))


@lru_cache(maxsize=16)
def tiles(shape: Shape, first: int, sources: tuple[Shape, ...], varying: tuple[int, ...]) -> Tiles:
    """Sources have the block's rank. All but the varying are constant from dimension `first` on."""
    if np.broadcast_shapes(*sources, shape) != shape:
        raise ValueError("the values do not fit the block")  # the loop checks no bounds
    strides = np.array(
        [
            [math.prod(source[i + 1 :]) if size > 1 else 0 for i, size in enumerate(source)]
            for source in sources
        ],
        dtype=np.int64,
    ).reshape(len(sources), len(shape))
    length, trailing = shape[first], math.prod(shape[first + 1 :])
    pieces = -(-length // max(LONGEST // trailing, 1))
    step = -(-length // pieces)
    # The pieces of the split dimension go outermost, so that a gathered buffer lasts longest.
    cuts = np.arange(0, length, step)[:, None]
    outer = _positions(strides[:, :first], shape[:first]).T
    offsets = cuts[..., None] * strides[:, first] + outer
    starts = (cuts + np.arange(len(outer)) * length) * trailing
    lengths = np.broadcast_to(np.minimum(step, length - cuts) * trailing, starts.shape)
    patterns = _positions(strides[list(varying), first:], (step, *shape[first + 1 :]))
    scattered = (patterns != np.arange(step * trailing)).any(axis=1)
    columns = [offsets.reshape(starts.size, len(sources)), starts.ravel(), lengths.ravel()]
    return Tiles(
        np.ascontiguousarray(np.column_stack(columns), np.int64),
        tuple(
            source for source, is_scattered in zip(varying, scattered, strict=True) if is_scattered
        ),
        np.ascontiguousarray(patterns[scattered], np.int64),
    )
