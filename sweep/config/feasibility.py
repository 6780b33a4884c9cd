"""Refuses a study that lacks an input, or whose constants are impossible at every point."""

import math
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from sweep.config.cautions import unit_slips
from sweep.engine.codegen.lowering import lower, refuse_absent_names
from sweep.engine.codegen.steps import Check, Steps, raw
from sweep.errors import InputError, concerning, listed
from sweep.expressions.arrays import compute
from sweep.expressions.signed_extremes import notes_on_extremes
from sweep.expressions.tree import inlined, names
from sweep.models import cautions
from sweep.models.conditions import holds_somewhere
from sweep.study.definition import Study, Variant
from sweep.study.result_warnings import given_to_each, known_inputs, warnings_among

TRIAL_POINTS = 4096
LARGEST_PROOF = 2_000_000


def _trial_values(study: Study, variant: Variant, steps: Steps) -> dict[str, Any]:
    """Both extreme corners of the grid, and seeded points between them."""
    generator = np.random.default_rng(0)

    def fractions() -> np.ndarray:
        return np.concatenate([[1e-9, 1 - 1e-9], generator.random(TRIAL_POINTS)])

    values: dict[str, Any] = dict(variant.fixed)
    places = {dim: (fractions() * size).astype(int) for dim, size in study.sizes.items()}
    values |= {
        name: axis.at(places[study.dimension_of(name)]) for name, axis in variant.axes.items()
    }
    if calibration := study.calibration:
        low, high = (compute(bound, values) for bound in (calibration.low, calibration.high))
        values[calibration.name] = low + fractions() * (high - low)
    for name, distribution in study.random.items():
        with concerning(f"inputs.{name}"):
            distribution.check(values)
    laws = zip(study.random, study.joint(values).laws, strict=True)
    values |= {name: np.nan_to_num(law.quantile(fractions())) for name, law in laws}
    if solve := variant.recipe.solve:
        if any(raw(solve.name) in steps.dependencies(bound) for bound in steps.goal[1:]):
            raise InputError(f"inputs.{solve.name}: its bounds depend on {solve.name} itself.")
        known = known_inputs(steps, values)
        low, high = (compute(bound, known) for bound in steps.goal[1:])
        values[solve.name] = low + fractions() * (high - low)
    return values


def _fails_everywhere(variant: Variant, steps: Steps, check: Check, behind: list[str]) -> bool:
    axes = {name: variant.axes[name] for name in behind if name in variant.axes}
    if math.prod(axis.size for axis in axes.values()) > LARGEST_PROOF:
        return False
    mesh = np.ix_(*(axis.at(np.arange(axis.size)) for axis in axes.values()))
    values = {**variant.fixed, **dict(zip(axes, mesh, strict=True))}
    return bool(compute(check.fails, known_inputs(steps, values)).all())


class Findings(NamedTuple):
    notes: list[str]
    warnings: list[str]  # that some of its members call for
    idle: dict[str, list[Variant]]  # each given input, with the models on which it has no effect
    used: set[str]


def _is_idle_everywhere(alone: Variant, name: str) -> bool:
    """A refusal must not rest on a sample, which may miss the one row of another shape."""
    shapes = alone.axes.get("shape")
    given = {"shape": shapes.at(np.arange(shapes.size)), name: 1.0} if shapes else {name: 1.0}
    return not shapes or not holds_somewhere(
        alone.model, str(alone.model.inputs[name].used_if), given
    )


def _notes_on_signed_loads(variant: Variant, steps: Steps, values: dict[str, Any]) -> Iterator[str]:
    for stage in steps.stages:
        alone = variant.alone[stage.kernel]
        for name in alone.model.check.actions if alone.model.check else ():
            if name in alone.recipe.provided:
                tree = inlined(stage.arguments[name], steps.inputs)
                unit = getattr(alone.model.inputs[name], "unit", "")
                yield from notes_on_extremes(name, unit, tree, values)


def _findings(variant: Variant, steps: Steps, trial: dict[str, Any]) -> Findings:
    values, sound = known_inputs(steps, trial), np.ones(TRIAL_POINTS + 2, bool)
    for check in steps.invalid:
        if values.keys() >= {*names(check.fails)}:
            sound &= compute(check.fails, values) == 0
    found = Findings([], warnings_among(variant, trial, sound), {}, set())
    found.notes.extend(_notes_on_signed_loads(variant, steps, values))
    for alone, given in given_to_each(variant, steps, values):
        found.notes.extend(cautions.capped_notes(alone.model, given))
        idle = cautions.idle_inputs(alone.model, given)
        for name in given:
            strict = getattr(alone.model.inputs[name], "strict", False)
            if name in idle and (not strict or _is_idle_everywhere(alone, name)):
                found.idle.setdefault(name, []).append(alone)
            else:
                found.used.add(name)
    return found


def idle_notes(
    findings: list[Findings], used_in_expressions: Collection[str], settings: bool
) -> list[str]:
    """Of the inputs that no model and no expression has any use for: `settings`, or the others."""
    used = {*used_in_expressions, *(name for found in findings for name in found.used)}
    idle = {name: models[0] for found in findings for name, models in found.idle.items()}
    unused = {
        name: alone.model
        for name, alone in idle.items()
        if name not in used and cautions.is_setting(alone.model.inputs[name]) == settings
    }
    return [note for name, model in unused.items() for note in cautions.idle_notes(model, [name])]


def check_feasible(study: Study, variant: Variant) -> Findings:
    steps = lower(variant.recipe)
    refuse_absent_names(variant.recipe)
    trial = _trial_values(study, variant, steps)
    values = known_inputs(steps, trial)
    for check in steps.invalid:
        if not values.keys() >= {*names(check.fails)}:  # it waits for another part's output
            continue
        fails = compute(check.fails, values)
        if check.cause.missing and fails.any():
            raise InputError(f"missing input: {check.cause.reason}.")
        if not fails.all():
            continue
        roots = steps.dependencies(check.fails)
        behind = [name for name in trial if raw(name) in roots]
        fixed = [name for name in behind if name in variant.constants]
        on_grid = all(name in variant.fixed or name in variant.axes for name in behind)
        if on_grid and (fixed or not behind) and _fails_everywhere(variant, steps, check, behind):
            constants = listed(f"inputs.{name} = {variant.constants[name]:g}" for name in fixed)
            axes = [name for name in behind if name not in fixed]
            along = f" of {' and '.join(axes)}" if axes else ""
            with concerning(constants if fixed else ""):
                problem = f"impossible at every point{along}: {check.cause.reason}."
                raise InputError(" ".join([problem, *unit_slips(variant)]))
    return _findings(variant, steps, trial)
