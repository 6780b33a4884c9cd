"""What a study's user must be told, though the study can run."""

from collections.abc import Iterator

from kernels.declaration import Input
from sweep import units
from sweep.config import schema
from sweep.config.input_forms import is_expression
from sweep.config.model_list import Member
from sweep.engine.codegen.lowering import lower
from sweep.models.unit_slips import bare_load_notes, edition_notes, slips_throughout
from sweep.study.definition import Variant


def unit_slips(variant: Variant) -> list[str]:
    ends = {name: found for name in variant.recipe.supplied if (found := variant.ends(name))}
    of_parts = [slip for part in variant.parts for slip in unit_slips(part)]
    return list(dict.fromkeys(of_parts)) or slips_throughout(variant.recipe.model.declared, ends)


def bases(variant: Variant) -> dict[str, str]:
    """Of each stored value that rests on a strength: whether that is mean, nominal or design."""
    recipe, model = variant.recipe, variant.recipe.model.declared
    factors = [variant.constants.get(name) for name in model.inputs if name.startswith("gamma_")]
    unfactored = bool(factors) and all(factor == 1 for factor in factors)
    steps, found = lower(recipe), dict[str, str]()
    for name in recipe.outputs:
        source = recipe.solve.output if recipe.solve and name == recipe.solve.name else name
        behind = {
            model.outputs[output].basis for output in steps.dependencies(source) & {*model.outputs}
        }
        if len(behind) == 1 and (basis := behind.pop()):
            found[name] = "nominal" if unfactored and basis == "design" else basis
    return found


def _is_drawn_from_amounts(value: object) -> bool:
    """Whether it is a distribution whose size is written out, and not taken from other inputs."""
    if not (isinstance(value, dict) and "dist" in value):
        return False
    sizes = [value.get(key) for key in ("mean", "mode", "scale")]
    if not any(sizes):
        sizes = [value.get("low"), value.get("high")]
    return not any(isinstance(size, dict) or is_expression(size) for size in sizes)


def _of_one_model(
    config: schema.Config, member: Member, variant: Variant, shared: bool
) -> Iterator[str]:
    model, solve = member.model, variant.recipe.solve
    given = [*config.inputs, *member.settings, *member.formulas]
    yield from unit_slips(variant)
    values = [*config.inputs.values(), *member.written.values()]
    yield from edition_notes(model, given, map(units.stated_in, values))
    written = {**config.inputs, **member.written}
    amounts = {key: value for key, value in written.items() if key not in variant.recipe.formulas}
    amounts = {
        key: value
        for key, value in amounts.items()
        if _is_drawn_from_amounts(value) or variant.ends(key) not in (None, (0, 0))
    }
    yield from bare_load_notes(
        model, {key: units.stated_in(value) for key, value in amounts.items()}
    )
    for old, new in model.renamed.items():
        if new in model.inputs and new not in variant.recipe.provided and old in config.inputs:
            yield (
                f"{old} is this study's own variable, and {model.name} does not take it. If it is "
                f'the {model.inputs[new].description}, add {new} = {{ expr = "{old}" }}.'
            )
    for name, declared in model.inputs.items():
        if shared and isinstance(declared, Input) and declared.differs:
            if name in config.inputs and member.takes(name):
                yield (
                    f"{model.name} takes {name} as {declared.differs}, which may differ from the "
                    f"other models. Set {name} in the table of that model."
                )
    if solve and solve.at_most and (output := model.outputs.get(solve.output)):
        if output.resistance or output.basis:
            yield (
                f'meet = "at_most" finds designs whose {solve.output} is below the target, so they '
                f'fail. For the greatest {solve.name} that is strong enough, use find = "greatest".'
            )
    if solve and solve.permitted and not model.limits:
        yield f"{model.name} declares no code limit, so permitted = true has no effect on it."


def cautions(
    config: schema.Config, members: list[Member], variants: tuple[Variant, ...]
) -> list[str]:
    shared = len({member.model.name for member in members}) > 1
    pairs = zip(members, variants, strict=True)
    return list(
        dict.fromkeys(note for pair in pairs for note in _of_one_model(config, *pair, shared))
    )
