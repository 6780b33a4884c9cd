"""What is asked of a model at each point, whatever the values are."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from kernels.declaration import Limit
from sweep.expressions.tree import Tree
from sweep.models.packed_model import PackedModel

# In a supplied array, this marks a point at which the input was left out.
ABSENT = -1.2345678987654321e307
# What an envelope is supplied: where a point's cases lie in their table, and the table's address.
FIRST_CASE, CASE_COUNT, CASE_TABLE = "first case", "number of cases", "table of cases"
CASE_SLOT = "place among the cases"  # where a point is just one of its member's cases
NO_SECTION = -1.0  # in place of the number of cases


@dataclass(frozen=True)
class Solve:
    """Inverse design: the first `name` within the bounds at which `output` meets `target`."""

    name: str
    output: str
    target: Tree
    low: Tree
    high: Tree
    at_most: bool = False
    greatest: bool = False
    permitted: bool = False  # only designs that break no limit count
    value: Tree | None = None  # the output as it is compared, where that is not as it is stored


@dataclass(frozen=True)
class Goal:
    """The best design: among the points that count, those with the least objectives."""

    objectives: tuple[Tree, ...]
    require: Mapping[str, Tree]  # by its text
    permitted: bool = True  # only points that break no limit count
    outside_range: bool = False  # those outside the model's range count too
    worst_case: bool = False  # a design with no result is the worst, so its point has none


@dataclass(frozen=True)
class Envelope:
    """A point under several load cases. Each case is a row of `table`."""

    names: tuple[str, ...]  # of the values that differ from case to case: the first columns
    reported: Mapping[str, int]  # the column of each output that is read from the governing case
    width: int
    worst: Tree  # the case in which this is greatest governs
    # Out of the repr, since one loop serves every table.
    table: np.ndarray = field(repr=False, compare=False)
    cases_per_point: int = field(repr=False)
    in_every_case: tuple[str, ...] = ()  # outputs of which the least is taken
    until_unfit: bool = False  # the first case that fails or breaks a limit ends the loop


@dataclass(frozen=True)
class Part:
    """One of several models at a point. Its outputs are called NAME_OUTPUT."""

    name: str
    recipe: "Recipe"  # as if it stood alone, with each of these supplied
    shared: Mapping[str, Tree]  # from the study's variables
    formulas: Mapping[str, Tree]  # as the user wrote them


@dataclass(frozen=True)
class Recipe:
    model: PackedModel
    supplied: tuple[str, ...]  # constants and arrays, which arrive at run time
    outputs: tuple[str, ...]
    chosen: Mapping[str, int] = field(default_factory=dict)  # options fixed at compile time
    formulas: Mapping[str, Tree] = field(default_factory=dict)
    derived: Mapping[str, Tree] = field(default_factory=dict)
    solve: Solve | None = None
    may_be_absent: tuple[str, ...] = ()
    cannot_fail: tuple[int, ...] = ()  # the checks that the supplied values are known to pass
    section_formulas: Mapping[int, Tree] = field(default_factory=dict)  # by position in its table
    scales: Mapping[str, float] = field(default_factory=dict)  # to the units that outputs state
    flags: Mapping[str, str] = field(default_factory=dict)  # the name of each, by its role
    limits: tuple[Limit, ...] = ()  # in the order of their numbers, which a study's models share
    requirements: Mapping[Limit, Tree] = field(default_factory=dict)  # the last of those limits
    parts: tuple[Part, ...] = ()  # of a joined model
    goal: Goal | None = None
    positive: tuple[str, ...] = ()  # the supplied values that are known to be above zero
    by_run: tuple[str, ...] = ()  # values that vary in a tile, but not along a run of its points
    in_two_passes: bool = False  # a quick one, then one for the points that it leaves
    envelope: Envelope | None = None

    @property
    def of_cases(self) -> tuple[str, ...]:
        """The names whose values come from an envelope's table."""
        return self.envelope.names if self.envelope else ()

    @property
    def cases_per_point(self) -> int:
        return self.envelope.cases_per_point if self.envelope else 1

    @property
    def provided(self) -> list[str]:
        """The names that are given a value, in one way or another."""
        solved = [self.solve.name] if self.solve else []
        return [*self.supplied, *self.of_cases, *self.chosen, *self.formulas, *solved]

    @property
    def called(self) -> list[PackedModel]:
        """The models whose kernels the loop calls."""
        return [part.recipe.model for part in self.parts] or [self.model]

    def identity(self) -> str:
        return repr({**vars(self), "model": self.model.digest})
