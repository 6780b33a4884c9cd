"""The load cases of one column, and the design surface that they are set against."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep.engine.blocks import Calculator
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import raw
from sweep.engine.on_arrays import evaluate_points
from sweep.engine.recipe import CASE_COUNT, CASE_TABLE, FIRST_CASE
from sweep.errors import InputError
from sweep.execution.recorded_points import Point
from sweep.expressions.arrays import compute
from sweep.results import flags, status

ACTIONS = ("N", "Mx", "My")
RAYS, CONTOUR_POINTS = 240, 61


class Outline(NamedTuple):
    """Where the utilisation is 1, in the plane of N and the moment in one direction."""

    M: np.ndarray
    N: np.ndarray


class Slice(NamedTuple):
    """The utilisation over a grid of Mx and My, at one N."""

    Mx: np.ndarray
    My: np.ndarray
    utilisation: np.ndarray


def is_column_check(model: Model) -> bool:
    return bool(model.check and {*model.check.actions} == {*ACTIONS})


@dataclass(frozen=True)
class LoadCases:
    """Forces are in kN, and moments in kN·m."""

    actions: dict[str, np.ndarray]  # of each case
    fails: np.ndarray  # it has no result, or breaks any limit
    governing: dict[str, float]
    model: Model
    inputs: dict[str, np.ndarray]  # the model's, in the governing case

    def _utilisation(self, **actions: np.ndarray) -> np.ndarray:
        assert self.model.check
        name = self.model.check.output
        return evaluate_points(self.model, self.inputs | actions, name).values[name]

    def outline(self, direction: float) -> Outline:
        """`direction` is the moment's, in radians from Mx to My.

        A utilisation is in proportion to its actions, so any action over it lies on the surface.
        """
        along_x, along_y = np.cos(direction), np.sin(direction)

        def on_surface(M: np.ndarray, N: np.ndarray) -> Outline:
            utilisation = self._utilisation(N=N, Mx=M * along_x, My=M * along_y)
            return Outline(M / utilisation, N / utilisation)

        reach = on_surface(np.array([1.0, 0]), np.array([0.0, 1]))
        angles = np.linspace(0, 2 * np.pi, RAYS + 1)
        return on_surface(reach.M[0] * np.sin(angles), 0.5 * reach.N[1] * np.cos(angles))

    def slice(self, greatest_Mx: float, greatest_My: float) -> Slice:
        """At the governing N."""
        steps = np.linspace(-1.1, 1.1, CONTOUR_POINTS)
        Mx, My = np.meshgrid(greatest_Mx * steps, greatest_My * steps)
        return Slice(Mx, My, self._utilisation(N=np.asarray(self.governing["N"]), Mx=Mx, My=My))


def _each_case(point: Point, numbers: dict[str, float]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """Every input and output of each case, at any solved value, and whether that case fails."""
    recipe, envelope = point.variant.recipe, point.variant.recipe.envelope
    assert envelope
    first, count = (int(np.ravel(point.values[name])[0]) for name in (FIRST_CASE, CASE_COUNT))
    values = {name: np.ravel(value)[:1] for name, value in point.values.items()}
    values |= dict(zip(envelope.names, envelope.table[first : first + count].T, strict=False))
    if recipe.solve:
        values[recipe.solve.name] = np.array([numbers[raw(recipe.solve.name)]])
    supplied = [name for name in (*recipe.supplied, *values) if name != CASE_TABLE]
    plain = replace(
        recipe,
        supplied=tuple(dict.fromkeys(supplied)),
        outputs=tuple(recipe.model.declared.outputs),
        flags={role: name for role, name in recipe.flags.items() if role == flags.CODE_LIMIT},
        solve=None,
        envelope=None,
    )
    found = Calculator.for_blocks(plain, (count,), {}, count)(values, (count,)).values
    known = {raw(name): value for name, value in values.items()} | found
    for name, formula in lower(plain).inputs.items():
        known[name] = np.broadcast_to(compute(formula, known), count)
    is_broken = flags.is_broken(found[plain.flags[flags.CODE_LIMIT]])
    return known, is_broken | (found["status"] > status.OUTSIDE_RANGE)


def load_cases_at(point: Point) -> LoadCases:
    """Of the first column check at the point."""
    numbers, block = point.everything()
    stages = lower(point.variant.recipe).stages
    for stage, (given, _) in zip(stages, point.models(numbers), strict=True):
        if not is_column_check(given.model):
            continue
        cause = next(iter(block.counts))
        if not np.isfinite([*given.values.values()]).all():
            raise InputError(f"this member cannot be drawn: {cause.reason}. Select another.")
        known, fails = _each_case(point, numbers)
        actions = {name: known[stage.arguments[name]] for name in ACTIONS}
        governing = {name: numbers[stage.arguments[name]] for name in ACTIONS}
        return LoadCases(actions, fails, governing, given.model, given.values)
    raise InputError("load cases are drawn for aci318_column_check and ec2_column_check.")
