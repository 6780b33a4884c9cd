"""What is done at a point, as assignments and checks on trees."""

import graphlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kernels.declaration import Limit
from sweep.errors import InputError
from sweep.expressions.intervals import FALSE, Bounds, Interval
from sweep.expressions.tree import Call, Tree, call, names
from sweep.results.status import Cause

RAISED = "the fault"  # what a user's model, or one with a section, returns after its outputs
# Within this share a limit is met. A load may be met as nearly as `solve` meets a target.
ROUNDING, SOLVER_ROUNDING = 1e-12, 2e-9


def allowance(limit: Limit) -> float:
    return SOLVER_ROUNDING if limit.failure else ROUNDING


def beyond_rounding(broken: Tree, share: float) -> Tree:
    """A spacing of exactly 0.6·d is permitted, however the product rounds."""
    if not isinstance(broken, Call):
        return broken
    if broken.operation in ("and", "or"):
        return Call(
            broken.operation, tuple(beyond_rounding(part, share) for part in broken.arguments)
        )
    if broken.operation in ("<", ">") and 0.0 not in broken.arguments:
        value, limit = broken.arguments  # the limit is often the same along a tile
        wider = share if broken.operation == ">" else -share
        factor = call("where", call(">", limit, 0.0), 1 + wider, 1 - wider)
        return call(broken.operation, value, call("*", limit, factor))
    return broken


class Check(NamedTuple):
    fails: Tree
    cause: Cause


class Stage(NamedTuple):
    """A call of a kernel."""

    kernel: int  # among those that the recipe calls
    arguments: Mapping[str, str]  # the name of each of the model's inputs here
    returned: Sequence[str]
    has_section: bool
    formulas: Mapping[str, Tree]  # of the outputs that are worked out from those returned
    own_inputs: Sequence[str] = ()  # a part's are assigned and checked just before its call
    own_checks: Sequence[Check] = ()
    after_failure: Tree = 0.0  # where a part whose output it takes has no result

    @property
    def outputs(self) -> list[str]:
        return list(dict.fromkeys([*self.returned, *self.formulas]))


@dataclass(frozen=True)
class Steps:
    """Where several checks fail, the first is the point's cause."""

    inputs: dict[str, Tree]  # in order of evaluation
    invalid: list[Check]
    derived: dict[str, Tree]
    goal: tuple[Tree, ...] = ()  # for inverse design: target, low, high
    reached: Tree = 0.0  # what is compared with that target
    least: tuple[Tree, Tree] | None = None  # a least action, and `reached` if that were carried
    stages: Sequence[Stage] = ()
    unsolved: Sequence[Check] = ()
    outside: Sequence[Check] = ()
    broken: Sequence[tuple[Tree, int]] = ()  # where each limit is broken, with its number
    objectives: tuple[Tree, ...] = ()  # of the best design
    required: Mapping[str, Tree] = field(default_factory=dict)
    worst: Tree = 0.0  # of several cases, the one in which this is greatest governs

    @property
    def first_inputs(self) -> dict[str, Tree]:
        later = {name for stage in self.stages for name in stage.own_inputs}
        return {name: tree for name, tree in self.inputs.items() if name not in later}

    @property
    def first_checks(self) -> list[Check]:
        later = {id(check) for stage in self.stages for check in stage.own_checks}
        return [check for check in self.invalid if id(check) not in later]

    @property
    def checks(self) -> list[Check]:
        return [*self.invalid, *self.unsolved, *self.outside]

    def never_failing(self, ranges: Mapping[str, Interval]) -> tuple[int, ...]:
        """The numbers of the checks that pass wherever supplied values lie within these ranges."""
        bounds = Bounds({raw(name): ends for name, ends in ranges.items()})
        of_stages = [pair for stage in self.stages for pair in stage.formulas.items()]
        # A kernel's outputs stay unknown. So do those that one part takes from another.
        for name, formula in [*self.inputs.items(), *(of_stages if len(self.stages) == 1 else ())]:
            bounds.known[name] = bounds.of(formula)
        return tuple(i for i, check in enumerate(self.checks) if bounds.of(check.fails) == FALSE)

    def dependencies(self, tree: Tree) -> set[str]:
        """The names of the run-time values and outputs behind a tree."""
        behind: dict[str, set[str]] = {}
        for name, formula in {**self.inputs, **self.derived, "": tree}.items():
            behind[name] = {root for used in names(formula) for root in behind.get(used, {used})}
        return behind[""]


def raw(name: str) -> str:
    """The name of a value as it arrives, before any default."""
    return f"{name} as supplied"


def in_section(position: int) -> str:
    return f"entry {position} of the section"


def in_order(formulas: Mapping[str, Tree]) -> dict[str, Tree]:
    needs = {name: names(tree) for name, tree in formulas.items()}
    try:
        order = list(graphlib.TopologicalSorter(needs).static_order())
    except graphlib.CycleError as error:
        raise InputError(
            f"circular expressions: {' → '.join(error.args[1][::-1])}. A variable cannot depend "
            "on itself, so give one of these a value."
        ) from None
    return {name: formulas[name] for name in order if name in formulas}
