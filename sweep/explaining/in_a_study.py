"""The working of each model at one point of a study."""

from kernels.catalogue import builtin_models
from sweep.engine.lowering import lower
from sweep.explaining.working import Working, working_of
from sweep.running.revisiting import Point


def workings_at(point: Point, system: str) -> list[Working]:
    recipe, (numbers, _) = point.variant.recipe, point.everything()
    found = []
    for stage in lower(recipe).stages:
        alone = recipe.parts[stage.kernel].recipe if recipe.parts else recipe
        model = alone.model.declared
        stated = {*alone.supplied, *alone.chosen, *alone.formulas}
        stated |= {alone.solve.name} if alone.solve else set()
        usual = {new: old for old, new in model.renamed.items()}
        given = {usual.get(k, k): numbers[stage.arguments[k]] for k in model.inputs if k in stated}
        table = point.section_table(numbers) if model.section in given else None
        found.append(
            working_of(builtin_models()[model.name] if usual else model, given, table, system)
        )
    return found
