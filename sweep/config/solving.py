"""An input that is solved for, to a target for an output or for the reliability index."""

from sweep.config import schema
from sweep.config.draft import Draft
from sweep.config.input_forms import amount_or_expression
from sweep.config.measuring import Measured
from sweep.config.model_list import Member
from sweep.config.random_inputs import (
    of_the_grid,
)
from sweep.engine.recipe import Solve
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.tree import Tree, call


def _bounds(draft: Draft, measured: Measured, name: str, form: schema.Inverse) -> tuple[Tree, Tree]:
    unit = draft.variables.entries[name].unit
    low = amount_or_expression("low", form.low, unit, form.unit)
    high = amount_or_expression("high", form.high, unit, form.unit)
    if isinstance(low, float) and isinstance(high, float) and not low < high:
        raise InputError(f"the bounds are reversed: low {low:g}, high {high:g}.")
    with concerning("low"):
        low = measured.in_unit(low, unit)
    with concerning("high"):
        return low, measured.in_unit(high, unit)


def _target(draft: Draft, measured: Measured, form: schema.Inverse) -> Tree:
    """In the unit in which its output is compared. A bare target is in the output's stated unit."""
    output = form.solve
    draft.display.refuse_bare("target", form.target, output, draft.labels[output]["units"])
    target = amount_or_expression("target", form.target, draft.labels[output]["units"])
    is_bare = type(target) is float or target in draft.variables.bare_targets
    if not is_bare:
        with concerning("target"):
            return measured.against(output, target)
    if measured.of(output).is_strength:
        target = abs(target) if isinstance(target, float) else call("abs", target)
    return call("/", target, draft.scales[output]) if output in draft.scales else target


def solve_for(draft: Draft, member: Member) -> Solve | None:
    for name, form in draft.variables.of_kind(schema.Inverse).items():
        with concerning(f"inputs.{name}"):
            outputs = [*member.model.outputs, *draft.variables.derived]
            if form.solve not in outputs:
                raise unknown(f"output of {member.model.name}", form.solve, outputs)
            measured = draft.measured[member.label]
            target = _target(draft, measured, form)
            low, high = _bounds(draft, measured, name, form)
            if name in member.settings:
                raise InputError(
                    f"the table of {member.label} sets this input, so it cannot be solved for. "
                    "Remove it there."
                )
            if form.permitted and not draft.limits:
                raise InputError(f"permitted: {member.model.name} declares no code limit.")
        return Solve(
            name=name,
            output=form.solve,
            target=target,
            low=low,
            high=high,
            at_most=form.meet == "at_most",
            greatest=form.find == "greatest",
            permitted=form.permitted,
            value=measured.of(form.solve).compared,
        )
    return None


def calibration_of(draft: Draft) -> Solve | None:
    variables = draft.variables
    for name, form in variables.calibrated.items():
        with concerning(f"inputs.{name}"):
            if form.permitted:
                raise InputError(
                    "permitted cannot be used when solving for beta. Remove it, and read "
                    "code_limit in the results."
                )
            measured = draft.measured[draft.outline.members[0].label]
            index = measured.in_unit(amount_or_expression("target", form.target, "1"), "1")
            trees = (index, *_bounds(draft, measured, name, form))
            target, low, high = (
                of_the_grid(tree, variables.formulas, variables.on_the_grid) for tree in trees
            )
        at_most, greatest = form.meet == "at_most", form.find == "greatest"
        return Solve(name, "beta", target, low, high, at_most, greatest)
    return None
