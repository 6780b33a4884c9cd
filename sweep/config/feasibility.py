"""Refuses a study that lacks an input, or whose constants are impossible at every point."""

import math
from typing import Any

import numpy as np

from sweep.config.cautions import unit_slips
from sweep.config.study import Study, Variant
from sweep.engine.lowering import lower
from sweep.engine.steps import Check, Steps, in_section, raw
from sweep.errors import InputError, concerning, listed
from sweep.expressions.arrays import compute
from sweep.expressions.tree import names
from sweep.models.measured import overrating_notes

TRIAL_POINTS = 4096
LARGEST_PROOF = 2_000_000


def _inputs(steps: Steps, supplied: dict[str, Any]) -> dict[str, Any]:
    """The supplied values, and every input that follows from them."""
    values = {raw(name): value for name, value in supplied.items()}
    for name, formula in steps.inputs.items():
        if all(it in values for it in names(formula)):
            values[name] = compute(formula, values)
    return values


def _trial_values(study: Study, variant: Variant, steps: Steps) -> dict[str, Any]:
    """Both extreme corners of the grid, and seeded points between them."""
    generator = np.random.default_rng(0)

    def fractions() -> np.ndarray:
        return np.concatenate([[1e-9, 1 - 1e-9], generator.random(TRIAL_POINTS)])

    values: dict[str, Any] = dict(variant.fixed)
    places = {dim: (fractions() * size).astype(int) for dim, size in study.sizes.items()}
    values |= {name: it.at(places[study.dimension_of(name)]) for name, it in variant.axes.items()}
    if calibration := study.calibration:
        low, high = (compute(it, values) for it in (calibration.low, calibration.high))
        values[calibration.name] = low + fractions() * (high - low)
    for name, it in study.random.items():
        with concerning(f"inputs.{name}"):
            it.check(values)
    laws = zip(study.random, study.joint(values).laws, strict=True)
    values |= {name: np.nan_to_num(law.quantile(fractions())) for name, law in laws}
    if solve := variant.recipe.solve:
        if any(raw(solve.name) in steps.dependencies(bound) for bound in steps.goal[1:]):
            raise InputError(f"inputs.{solve.name}: its bounds depend on {solve.name} itself.")
        known = _inputs(steps, values)
        low, high = (compute(bound, known) for bound in steps.goal[1:])
        values[solve.name] = low + fractions() * (high - low)
    return values


def _fails_everywhere(variant: Variant, steps: Steps, check: Check, behind: list[str]) -> bool:
    axes = {name: variant.axes[name] for name in behind if name in variant.axes}
    if math.prod(axis.size for axis in axes.values()) > LARGEST_PROOF:
        return False
    mesh = np.ix_(*(axis.at(np.arange(axis.size)) for axis in axes.values()))
    values = {**variant.fixed, **dict(zip(axes, mesh, strict=True))}
    return bool(compute(check.fails, _inputs(steps, values)).all())


def _refuse_absent_names(variant: Variant, steps: Steps) -> None:
    recipe = variant.recipe
    for name in (*recipe.formulas, *map(in_section, recipe.section_formulas), *recipe.derived):
        tree = steps.derived[name] if name in recipe.derived else steps.inputs[name]
        for used in names(tree):
            default = steps.inputs.get(used)
            if isinstance(default, float) and math.isnan(default):
                with concerning(name):
                    raise InputError(f"it uses {used}, which is not given and has no default.")


def check_feasible(study: Study, variant: Variant) -> list[str]:
    """Returns notes on the members among its points that tests show a model to overrate."""
    steps = lower(variant.recipe)
    _refuse_absent_names(variant, steps)
    trial = _trial_values(study, variant, steps)
    values = _inputs(steps, trial)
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
    notes = []
    for stage in steps.stages:
        given = {name: values[it] for name, it in stage.arguments.items() if it in values}
        notes += overrating_notes(variant.recipe.called[stage.kernel].declared, given)
    return notes
