"""A config, resolved: its grid, and what each model computes on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sweep.engine.recipe import Goal, Recipe
from sweep.grid.axes import Axis, InRows
from sweep.grid.chunks import Chunking
from sweep.grid.sampling import SAMPLE, Distribution, draw
from sweep.models.section_tables import SectionTable

MODEL, FRONT = "model", "front"


@dataclass(frozen=True)
class Variant:
    """One model of the study. The axis of an option holds that model's positions."""

    label: str
    recipe: Recipe
    constants: dict[str, float]
    axes: dict[str, Axis]
    section: SectionTable | None = None
    parts: tuple["Variant", ...] = ()  # of a joined model, each as if it stood alone
    formulas: dict[str, str] = field(default_factory=dict)  # a part's own, as written

    @property
    def fixed(self) -> dict[str, float]:
        """The constants, with the number that this process knows the section by."""
        name = self.recipe.model.declared.section
        return self.constants | ({name: self.section.number} if name and self.section else {})

    def ends(self, name: str) -> tuple[float, float] | None:
        if name in self.constants:
            return self.constants[name], self.constants[name]
        return self.axes[name].ends if name in self.axes else None


@dataclass(frozen=True)
class Search:
    """What lies behind a study of best designs."""

    grid: "Study"  # every design, with the searched dimensions last
    kept: int  # how many of its dimensions are not searched
    goal: Goal
    front: int  # the most designs at a point
    reported: dict[str, tuple[str, Axis]]  # each variable of the winner: its dimension and values

    @property
    def designs(self) -> int:
        """At each point."""
        return math.prod(self.grid.shape[self.kept :])


@dataclass(frozen=True)
class Study:
    config: dict[str, Any]
    variants: tuple[Variant, ...]
    sizes: dict[str, int]
    axes: dict[str, Axis]
    choices: dict[str, list[Any]]  # the labels of `model`, of options and of rows
    random: dict[str, Distribution]
    seed: int
    dtype: str
    chunk_points: int | None
    labels: dict[str, dict[str, Any]]  # the attributes of each name
    attributes: dict[str, Any]
    search: Search | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def points(self) -> int:
        return math.prod(self.shape)

    @property
    def outputs(self) -> tuple[str, ...]:
        return (*(self.search.reported if self.search else ()), *self.variants[0].recipe.outputs)

    @property
    def flags(self) -> Mapping[str, str]:
        """The name of each, by its role."""
        return self.variants[0].recipe.flags

    @property
    def dtypes(self) -> dict[str, str]:
        bytes_ = dict.fromkeys(["status", *self.flags.values()], "uint8")
        return dict.fromkeys(self.outputs, self.dtype) | bytes_

    @property
    def bytes_per_point(self) -> int:
        return sum(np.dtype(dtype).itemsize for dtype in self.dtypes.values())

    def coordinate(self, name: str) -> np.ndarray:
        if name in self.choices:
            return np.array(self.choices[name])
        indices = np.arange(self.sizes[name])
        return indices if name == SAMPLE else self.axes[name].at(indices)

    def dimension_of(self, name: str) -> str:
        axis = next((it.axes[name] for it in self.variants if name in it.axes), None)
        if isinstance(axis, InRows):
            return axis.dimension
        return SAMPLE if name in self.random else name

    def source_shape(self, name: str, shape: tuple[int, ...]) -> tuple[int, ...]:
        """The shape of a supplied value within a block of that shape."""
        along = self.dimension_of(name)
        return tuple(n if dim == along else 1 for dim, n in zip(self.sizes, shape, strict=True))

    def chunking(self, points: int, sampled: bool = True) -> Chunking:
        """Chunks of at most that many points. Each holds one model, as `variant_at` assumes."""
        shape = tuple(size for name, size in self.sizes.items() if sampled or name != SAMPLE)
        return Chunking.of_at_most(shape, points, int(MODEL in self.sizes))

    def variant_at(self, slices: tuple[slice, ...]) -> int:
        return slices[0].start if MODEL in self.sizes else 0

    def values(
        self, variant: Variant, slices: tuple[slice, ...], sampled: bool = True
    ) -> dict[str, Any]:
        """The supplied values of a block, each along its own dimension."""
        parts = dict(zip(self.sizes, slices, strict=True))
        arrays = {}
        for name, axis in variant.axes.items():
            part = parts[self.dimension_of(name)]
            arrays[name] = axis.at(np.arange(part.start, part.stop))
        if self.random and sampled:
            part = parts[SAMPLE]
            drawn = draw(tuple(self.random.values()), self.seed, part.start, part.stop)
            arrays |= dict(zip(self.random, drawn, strict=True))
        shape = tuple(part.stop - part.start for part in slices)
        shaped = {name: it.reshape(self.source_shape(name, shape)) for name, it in arrays.items()}
        return {**variant.fixed, **shaped}
