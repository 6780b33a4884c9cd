"""All that a store needs to know of a study: shapes, dtypes, labels and a fingerprint."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sweep.grid.chunks import Chunking


@dataclass(frozen=True)
class Blueprint:
    dimensions: list[str]
    coordinates: dict[str, str]  # the dimension of each
    coordinate: Callable[[str], np.ndarray]
    chunking: Chunking
    dtypes: dict[str, str]  # of each variable
    labels: dict[str, dict[str, Any]]  # the attributes of each variable and dimension
    attributes: dict[str, Any]
    fingerprint: str

    @property
    def bytes_per_point(self) -> int:
        return sum(np.dtype(dtype).itemsize for dtype in self.dtypes.values())
