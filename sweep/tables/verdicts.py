"""The verdict on each row of a table, and on the whole."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep.models.labels import flag_labels
from sweep.models.requirements import Requirements
from sweep.models.scopes import nearest_limits, scope_of
from sweep.results import flags, verdict
from sweep.results.verdict import Scope
from sweep.tables import left_out
from sweep.tables.binding import Bound
from sweep.tables.loads import actions_of
from sweep.tables.rows import Schedule, given_inputs


def in_words(codes: np.ndarray, words: Mapping[int, str]) -> list[str]:
    """Return the word for each byte of a flag, or an empty one for a byte that has none."""
    return np.array([words.get(code, "") for code in range(256)], object)[codes].tolist()


class Answers(NamedTuple):
    verdicts: np.ndarray
    governing: Callable[[np.ndarray], list[str]]  # what decided the verdict on these rows
    accepted: np.ndarray  # whether each row satisfies `--check`
    is_within: np.ndarray  # whether it meets all that was checked, though that may not be all


def _scope(
    bound: Bound,
    inputs: Collection[str],
    only_requirements: bool,
    skipped: list[int],
    has_axial: bool,
) -> Scope:
    """Return what is checked in a row that gives these inputs."""
    scope = scope_of({bound.model.name: (bound.model, inputs)}, only_requirements) or Scope()
    unchecked = [*bound.unchecked, *(f"row {number}" for number in skipped[:6])]
    axial = bound.axial if has_axial else []
    return scope.without(unchecked, axial).with_gaps(bound.gaps if scope.checked else [])


def answers_for(
    bound: Bound, schedule: Schedule, requirements: Requirements, skipped: list[int]
) -> Answers | None:
    """Return the verdict on each row, or None if there is neither a limit nor a requirement."""
    model, outputs = bound.model, schedule.outputs
    labels = flag_labels(model, requirements)
    if not labels:
        return None
    ((flag_name, label),) = labels.items()
    statuses, code_limits = outputs["status"], outputs[flag_name]
    given = given_inputs(bound)
    count = len(statuses)

    # A blank cell leaves its input out, so rows differ in scope by which of these they give.
    omissions = left_out.other_omissions(bound)
    watched = omissions | {
        name: left_out.is_left_out(bound.inputs[name])
        for name in left_out.names_in_scope(model)
        if name in given
    }
    patterns = np.zeros(count, int)
    for bit, is_blank in enumerate(watched.values()):
        patterns |= is_blank << bit
    patterns |= bound.has_axial.astype(int) << len(watched)
    only_requirements = bool(requirements) and not any(name in given for name in actions_of(model))
    scopes = {}
    verdicts = np.empty(count, object)
    accepted, is_within = np.zeros((2, count), bool)
    for pattern in np.unique(patterns).tolist():
        blank = [name for bit, name in enumerate(watched) if pattern >> bit & 1]
        inputs = [name for name in given if name not in blank]
        scope = _scope(bound, inputs, only_requirements, skipped, bool(pattern >> len(watched)))
        omitted = [left_out.in_words(model, name) for name in blank if name in omissions]
        scopes[pattern] = scope = replace(scope, assumed=(*scope.assumed, *omitted))
        rows = patterns == pattern
        verdicts[rows] = scope.verdicts(statuses[rows], code_limits[rows])
        is_within[rows] = verdicts[rows] == scope.at_best
        accepted[rows] = scope.is_complete & is_within[rows]

    @cache
    def governs(pattern: int, word: str, limit: str, reason: str) -> str:
        return scopes[pattern].governs(word, limit, reason)

    def governing(rows: np.ndarray) -> list[str]:
        values = {name: column[rows] for name, column in (given | outputs).items()}
        limits, codes = nearest_limits(model, values, len(rows)), code_limits[rows]
        broken = flags.is_broken(codes)
        limits[broken] = np.array(in_words(codes[broken], flags.descriptions(label)), object)
        reasons = map(schedule.reasons.__getitem__, rows.tolist())
        words = verdicts[rows].tolist()
        return list(map(governs, patterns[rows].tolist(), words, limits.tolist(), reasons))

    return Answers(verdicts, governing, accepted, is_within)


def headline_of(
    model: Model, schedule: Schedule, answers: Answers, things: str, place: Callable[[int], str]
) -> str:
    """Return the verdict on all the `things`, with the `place` of the greatest utilisation."""
    sentence = verdict.in_a_sentence(Counter(answers.verdicts.tolist()), things)
    if not model.check:
        return sentence
    utilisation = schedule.outputs[model.check.output]
    if np.isnan(utilisation).all():
        return sentence
    worst = int(np.nanargmax(utilisation))
    among = " of those with a result" if verdict.NO_RESULT in answers.verdicts else ""
    return (
        f"{sentence} The greatest utilisation{among} is {verdict.shown_ratio(utilisation[worst])}, "
        f"in {place(worst)}."
    )
