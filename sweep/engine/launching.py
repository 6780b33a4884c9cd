"""Lays a block's arrays out for a loop, and runs it over their tiles."""

import ctypes
import math
import multiprocessing
import os
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np

from sweep.engine.recipe import ABSENT, CASE_TABLE, Recipe
from sweep.engine.runtime import ADDRESS, BUFFER
from sweep.engine.tiles import LONGEST, Tiles, tiles
from sweep.grid.chunks import Shape
from sweep.models.section_tables import addresses

WORTH_THREADS_SECONDS, PIECE_SECONDS, PIECES_FOR_A_THREAD = 1e-3, 0.1, 4


class Written(NamedTuple):
    """An array that the loop writes, and the bytes that it moves on by from point to point."""

    array: np.ndarray
    stride: int


def default_threads() -> int:
    """Every core, unless the caller is itself one of several threads or processes, as in dask."""
    if (
        threading.current_thread() is not threading.main_thread()
        or multiprocessing.parent_process()
    ):
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def padded(source: Shape, shape: Shape) -> Shape:
    return (1,) * (max(len(shape), 1) - len(source)) + source


def _address(array: np.ndarray) -> int:
    """The first way takes a third of the time of `array.ctypes`, but only writable memory."""
    if array.flags.writeable and array.size:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return int(array.ctypes.data)


class Launch:
    def __init__(
        self,
        recipe: Recipe,
        varying: Sequence[str],
        first: int,
        values: Mapping[str, Any],
        shape: Shape,
        written: Sequence[Written],
    ) -> None:
        """No tile spans a dimension before the `first`."""
        if (section := recipe.model.declared.section) and section in values:
            values = {**values, section: addresses(np.asarray(values[section], float), ABSENT)}
        if recipe.envelope:
            values = {**values, CASE_TABLE: float(_address(recipe.envelope.table))}
        # Kept here, since the loop knows them only by their addresses.
        self.read = [
            np.asarray(values.get(name, ABSENT), float, order="C") for name in recipe.supplied
        ]
        shape = shape or (1,)
        shapes = tuple(padded(array.shape, shape) for array in self.read)
        self.tiles: Tiles = tiles(shape, first, shapes, tuple(map(recipe.supplied.index, varying)))
        every = [*((array, 8) for array in self.read), *written]
        rows = [(_address(array), stride, array.size, -1, -1) for array, stride in every]
        self.table = np.array(rows, np.int64)
        for buffer, source in enumerate(self.tiles.gathered):
            self.table[source, BUFFER] = buffer
        stepping = [shapes[recipe.supplied.index(name)] for name in recipe.by_run]
        last = max((dim for sizes in stepping for dim, n in enumerate(sizes) if n > 1), default=-1)
        self.run_length = math.prod(shape[last + 1 :])

    def run(self, loop: Callable[..., None], *integers: np.ndarray) -> None:
        self._run(loop, self.table, self.tiles.rows, *integers)

    def _run(
        self, loop: Callable[..., None], table: np.ndarray, rows: np.ndarray, *integers: np.ndarray
    ) -> None:
        buffers, at = np.empty(self.tiles.patterns.shape), np.empty(len(table), np.int64)
        loop(rows, table, self.tiles.patterns, buffers, at, *integers)

    def run_on_threads(
        self,
        loop: Callable[..., None],
        sizes: np.ndarray,
        counts: np.ndarray,
        threads: int,
        keeps_causes: bool,
    ) -> None:
        """The first few tiles tell whether threads are worth starting. The last written array but
        one holds a tile's causes, and each piece gets its own, unless every point's is kept."""
        rows, started = self.tiles.rows, time.perf_counter()
        sampled = max(len(rows) // 128, 1)
        self._run(loop, self.table.copy(), rows[:sampled], sizes, counts)
        seconds = (time.perf_counter() - started) * len(rows) / sampled
        if seconds < WORTH_THREADS_SECONDS or len(rows) <= 2:
            return self._run(loop, self.table, rows[sampled:], sizes, counts)

        def run_piece(piece: np.ndarray) -> np.ndarray:
            table, causes, found = (
                self.table.copy(),
                np.empty(LONGEST, np.uint16),
                np.zeros_like(counts),
            )
            if not keeps_causes:
                table[-2, ADDRESS] = causes.ctypes.data
            self._run(loop, table, piece, sizes, found)
            return found

        pieces = max(threads * PIECES_FOR_A_THREAD, math.ceil(seconds / PIECE_SECONDS))
        pool = ThreadPoolExecutor(threads)
        try:
            counts += sum(
                pool.map(run_piece, np.array_split(rows[sampled:], min(pieces, len(rows))))
            )
        finally:
            pool.shutdown(cancel_futures=True)
