"""A config, resolved: its grid, and what each model computes on it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.declaration import Model
from sweep.engine.recipe import Goal, Recipe, Solve
from sweep.grid.axes import Axis, InRows
from sweep.grid.chunks import Chunking
from sweep.grid.nataf import Correlation, Joint
from sweep.grid.sampling import SAMPLE, unit_cube
from sweep.models.section_tables import SectionTable
from sweep.results.verdict import Scope
from sweep.study.distribution import Distribution

MODEL, FRONT = "model", "front"
DEMAND = "demand_of_the_study"  # the derived output that a reliability analysis adds
Carried = dict[str, tuple[str, Any]]  # the columns of rows, each with its dimension and its values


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
    own_loads: dict[str, str] = field(default_factory=dict)  # the user's name for each action
    scope: Scope | None = None
    may_warn: bool = False  # of some of the members that a search or a solve could find

    @property
    def model(self) -> Model:
        return self.recipe.model.declared

    @property
    def alone(self) -> tuple["Variant", ...]:
        """Each model that is computed at a point."""
        return self.parts or (self,)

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
        """The number of designs at each point."""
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
    carried: Carried = field(default_factory=dict)
    search: Search | None = None
    correlation: Correlation = field(default_factory=dict)
    calibration: Solve | None = None  # of an input, to a reliability index
    warnings: tuple[str, ...] = ()  # those of its notes that are raised as it is read
    remarks: tuple[str, ...] = ()  # its other notes
    measured: Any = field(default=None, repr=False)  # what the config knows of its names' units

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.sizes.values())

    @property
    def points(self) -> int:
        return math.prod(self.shape)

    @property
    def work(self) -> int:
        """The number of points, or that of the designs and the load cases behind them."""
        return (self.search.grid.points if self.search else self.points) * self.cases_per_point

    @property
    def cases_per_point(self) -> int:
        return self.variants[0].recipe.cases_per_point

    @property
    def outputs(self) -> tuple[str, ...]:
        return (*(self.search.reported if self.search else ()), *self.variants[0].recipe.outputs)

    @property
    def flags(self) -> Mapping[str, str]:
        """The name of each flag, by its role."""
        return self.variants[0].recipe.flags

    @property
    def dtypes(self) -> dict[str, str]:
        bytes_ = dict.fromkeys(["status", *self.flags.values()], "uint8")
        return dict.fromkeys(self.outputs, self.dtype) | bytes_

    @property
    def bytes_per_point(self) -> int:
        return sum(np.dtype(dtype).itemsize for dtype in self.dtypes.values())

    def coordinate(self, name: str) -> np.ndarray:
        if name in self.carried:
            return np.array(self.carried[name][1])
        if name in self.choices:
            return np.array(self.choices[name])
        indices = np.arange(self.sizes[name])
        return indices if name == SAMPLE else self.axes[name].at(indices)

    @property
    def coordinates(self) -> dict[str, str]:
        """The dimension of each: its own, or that of its rows."""
        return {dim: dim for dim in self.sizes} | {
            name: dim for name, (dim, _) in self.carried.items()
        }

    def labelled_coordinates(self) -> dict[str, tuple[str, np.ndarray, dict[str, Any]]]:
        """As xarray takes them."""
        along = self.coordinates.items()
        return {name: (dim, self.coordinate(name), self.labels[name]) for name, dim in along}

    def dimension_of(self, name: str) -> str:
        axis = next((variant.axes[name] for variant in self.variants if name in variant.axes), None)
        if isinstance(axis, InRows):
            return axis.dimension
        return SAMPLE if name in self.random else name

    def source_shape(self, name: str, shape: tuple[int, ...]) -> tuple[int, ...]:
        """The shape of a supplied value within a block of that shape."""
        along = [name]
        if name in self.random:
            linked = any(name in pair for pair in self.correlation)
            laws = self.random.values() if linked else [self.random[name]]
            along += [axis for law in laws for axis in law.depends_on]
        dims = set(map(self.dimension_of, along))
        return tuple(n if dim in dims else 1 for dim, n in zip(self.sizes, shape, strict=True))

    def joint(self, values: Mapping[str, Any]) -> Joint:
        """Of the random inputs, where the axes and constants have these values."""
        return Joint.of(
            {name: distribution.at(values) for name, distribution in self.random.items()},
            self.correlation,
        )

    def fitted(self, columns: list[np.ndarray], shape: tuple[int, ...]) -> dict[str, np.ndarray]:
        """Each random input in the shape that the loop expects of it in a block."""
        found = {}
        for name, column in zip(self.random, columns, strict=True):
            wanted = self.source_shape(name, shape)
            column = column.reshape((1,) * (len(shape) - column.ndim) + column.shape)
            found[name] = np.broadcast_to(column[tuple(map(slice, wanted))], wanted)
        return found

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
        arrays: dict[str, Any] = {}
        for name, axis in variant.axes.items():
            part = parts[self.dimension_of(name)]
            arrays[name] = axis.at(np.arange(part.start, part.stop, part.step))
        shape = tuple(len(range(part.start, part.stop, part.step or 1)) for part in slices)
        values = {
            name: array.reshape(self.source_shape(name, shape)) for name, array in arrays.items()
        }
        values = {**variant.fixed, **values}
        if self.random and sampled:
            draw = (self.seed, parts[SAMPLE].start, parts[SAMPLE].stop)
            if self.correlation or any(
                distribution.depends_on for distribution in self.random.values()
            ):
                columns = self.joint(values).from_cube(unit_cube(len(self.random), *draw))
            else:
                columns = _alike_everywhere(tuple(self.random.values()), *draw)
            values |= self.fitted(columns, shape)
        return values


@lru_cache(maxsize=2)
def _alike_everywhere(random: tuple[Distribution, ...], *draw: int) -> list[np.ndarray]:
    return Joint(tuple(distribution.at({}) for distribution in random), None).from_cube(
        unit_cube(len(random), *draw)
    )
