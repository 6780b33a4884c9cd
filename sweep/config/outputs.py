"""Which outputs a study stores."""

from sweep.config import schema
from sweep.config.draft import Draft
from sweep.config.optimising import objectives
from sweep.errors import InputError, listed, unknown
from sweep.grid.axes import Listed, Range
from sweep.models.scopes import is_loaded
from sweep.study.distribution import Distribution


def _is_utilisation_of_no_load(draft: Draft, output: str) -> bool:
    """That is NaN at every point, and not worth storing unasked."""
    parts, whole = draft.outline.parts, draft.outline.members[0]
    for member in parts or draft.outline.members:
        check, prefix = member.model.check, f"{member.label}_" if parts else ""
        if check and check.formula and output == prefix + check.output:
            fed = draft.with_implied_inputs(member, whole if parts else member)
            if is_loaded(member.model, [*draft.variables.entries, *fed.settings, *fed.formulas]):
                return False
    declared = whole.model.outputs[output]
    return declared.usage and declared.auxiliary


def _wanted(draft: Draft, shared: list[str]) -> list[str]:
    outline, variables = draft.outline, draft.variables
    wanted = outline.config.outputs
    if wanted is None:
        usual = [name for name in shared if not _is_utilisation_of_no_load(draft, name)]
        usual = [name for name in usual if name not in outline.rows.labels]
        wanted = [*usual, *variables.of_kind(Distribution)]
    if outline.search or outline.envelope:  # the axes that these reduce come by themselves
        varying = [*variables.of_kind(Listed | Range), *variables.options, *outline.rows.labels]
        return [name for name in (*wanted, *objectives(outline.search)) if name not in varying]
    for name in wanted:
        if name in outline.rows.labels:
            raise InputError(
                f"{name} is the name of the rows, so it cannot be an output too. Give the rows "
                "another name."
            )
    return wanted


def stored_outputs(draft: Draft) -> tuple[str, ...]:
    """In the order of the store. `status` and the flags are always there, and are not listed."""
    variables, models = draft.variables, [member.model for member in draft.outline.members]
    shared = [name for name in models[0].outputs if all(name in model.outputs for model in models)]
    solved = list(variables.of_kind(schema.Inverse))
    if len(solved) > 1:
        raise InputError(f"only one input can be solved for, not {listed(solved)}.")
    always = ["status", *draft.flags.values()]
    possible = [*shared, *variables.derived, *solved, *variables.of_kind(Distribution)]
    possible += [*variables.formulas, *always]
    wanted = _wanted(draft, shared)
    for name in wanted:
        lacking = [model.name for model in models if name not in model.outputs]
        if name not in possible and len(lacking) < len(models):
            raise InputError(f"{lacking[0]} has no output {name}. Shared: {listed(shared)}.")
        if name not in possible:
            raise unknown("output", name, possible)
        if name in shared and len({model.outputs[name].unit for model in models}) > 1:
            raise InputError(f"the models give {name} in different units.")
    chosen = dict.fromkeys([*solved, *wanted, *variables.derived])
    if not (chosen or draft.outline.search):
        raise InputError("there is no output to store. Name one that every model has.")
    return tuple(name for name in chosen if name not in always)
