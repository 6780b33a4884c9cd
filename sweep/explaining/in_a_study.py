"""The working of each model at one point of a study."""

import math
from collections.abc import Mapping
from dataclasses import replace

from sweep.engine.blocks import Block
from sweep.execution.one_point import OnePoint
from sweep.execution.recorded_points import Point
from sweep.explaining.working import NO_ANSWER, Answer, Working, working_of
from sweep.models.given import Given
from sweep.results import flags, verdict


def _overall(point: Point, block: Block, parts: list[Given]) -> Answer:
    """Return the verdict on the whole point, which no one model's working can give."""
    study, scope = point.plan.study, point.variant.scope
    if not (scope and (name := study.flags.get(flags.CODE_LIMIT))):
        return NO_ANSWER
    (cause,), number = block.counts, block.values[name].item()
    word = scope.verdicts(cause.status, number).item()
    limit = flags.descriptions(study.labels[name])[number] if flags.is_broken(number) else ""
    governs = scope.governs(word, limit, cause.reason)
    is_pass = word == scope.at_best and scope.is_complete
    usages = [OnePoint.of(one).outputs[one.model.check.output] for one in parts if one.model.check]
    if usages := [usage for usage in usages if not math.isnan(usage)]:
        word += f" (utilisation {verdict.shown_ratio(max(usages))})"
    return Answer(f"{word}: {governs}" if governs else word, alarming=not is_pass)


def _joined(parts: Mapping[str, Working]) -> Working:
    """Return one working of several models, in which each heading and note names its model."""
    named, workings = parts.items(), [*parts.values()]
    return Working(
        title="; ".join(working.title.rstrip(".") for working in workings),
        source="; ".join(dict.fromkeys(working.source for working in workings)),
        verdicts=[
            (f"{name}: {words}", warns) for name, one in named for words, warns in one.verdicts
        ],
        sections={
            f"{name}: {key}": rows for name, one in named for key, rows in one.sections.items()
        },
        notes=[f"{name}: {note}" for name, one in named for note in one.notes],
        _failure=next((working._failure for working in workings if working._failure), None),
        _system=workings[0]._system,
        _forces={
            f"{name}: {key}": table for name, one in named for key, table in one._forces.items()
        },
    )


def _labels(names: list[str]) -> list[str]:
    """Number the parts that use the same model."""
    return [
        name if names.count(name) == 1 else f"{name} ({names[: i + 1].count(name)})"
        for i, name in enumerate(names)
    ]


def workings_at(point: Point, system: str) -> list[Working]:
    """Return the point's one working, which holds those of all its models."""
    recipe, (numbers, block) = point.variant.recipe, point.everything()
    models = point.models(numbers)
    found = [working_of(given, table, system, in_study=True) for given, table in models]
    labels = _labels([given.model.name for given, _ in models])
    working = found[0] if len(found) == 1 else _joined(dict(zip(labels, found, strict=True)))
    last, _ = models[-1]
    if recipe.parts or recipe.requirements or recipe.envelope or point.variant.scope != last.scope:
        working = replace(working, answer=_overall(point, block, [given for given, _ in models]))
    return [working]
