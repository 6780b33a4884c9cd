"""The working of each model at one point of a study."""

from dataclasses import replace

from sweep.engine.blocks import Block
from sweep.execution.recorded_points import Point
from sweep.explaining.working import NO_ANSWER, Answer, Working, working_of
from sweep.results import flags


def _overall(point: Point, block: Block) -> Answer:
    """Return the verdict on the whole point, which no one model's working can give."""
    study, scope = point.plan.study, point.variant.scope
    if not (scope and (name := study.flags.get(flags.CODE_LIMIT))):
        return NO_ANSWER
    (cause,), number = block.counts, block.values[name].item()
    word = scope.verdicts(cause.status, number).item()
    limit = flags.descriptions(study.labels[name])[number] if flags.is_broken(number) else ""
    governs = scope.governs(word, limit, cause.reason)
    is_pass = word == scope.at_best and scope.is_complete
    return Answer(f"{word}: {governs}" if governs else word, alarming=not is_pass)


def workings_at(point: Point, system: str) -> list[Working]:
    recipe, (numbers, block) = point.variant.recipe, point.everything()
    models = point.models(numbers)
    found = [working_of(given, table, system, in_study=True) for given, table in models]
    last, _ = models[-1]
    if recipe.parts or recipe.requirements or recipe.envelope or point.variant.scope != last.scope:
        found = [replace(working, answer=NO_ANSWER) for working in found]
        found[0] = replace(found[0], answer=_overall(point, block))
    return found
