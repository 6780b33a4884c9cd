"""The verdict on each row of a table, and on the whole."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep.models.labels import flag_labels
from sweep.models.requirements import (
    Requirements,
)
from sweep.models.scopes import nearest_limits, scope_of
from sweep.results import flags, verdict
from sweep.results.verdict import Scope
from sweep.tables.binding import Bound
from sweep.tables.reading.table import Table
from sweep.tables.rows import Schedule, given_inputs


def in_words(codes: np.ndarray, words: Mapping[int, str]) -> list[str]:
    return np.array([words.get(code, "") for code in range(256)], object)[codes].tolist()


class Answers(NamedTuple):
    verdicts: np.ndarray
    governing: list[str]
    accepted: np.ndarray  # by `--check`


def answers_for(
    bound: Bound, schedule: Schedule, requirements: Requirements, skipped: list[int]
) -> Answers | None:
    """Each row's scope is its own, since a blank cell leaves its load out."""
    model, outputs, given = bound.model, schedule.outputs, given_inputs(bound)
    if not (labels := flag_labels(model, requirements)):
        return None
    ((name, label),) = labels.items()
    count, words = len(schedule.reasons), flags.descriptions(label)
    limits = nearest_limits(model, given | outputs, count)
    broken = flags.is_broken(outputs[name])
    limits[broken] = np.array(in_words(outputs[name][broken], words), object)
    loads = [action for action in (model.check.actions if model.check else ()) if action in given]
    loaded = np.isfinite([given[action] for action in loads]).any(axis=0) & np.ones(count, bool)
    answers = Answers(np.empty(count, object), [], np.zeros(count, bool))
    scopes = {}
    for is_loaded in (False, True):
        names = [name for name in given if is_loaded or name not in loads]
        scope = scope_of({model.name: (model, names)}, bool(requirements) and not loads) or Scope()
        scope = scope.without([*bound.unchecked, *(f"row {n}" for n in skipped[:6])], bound.axial)
        rows, scopes[is_loaded] = loaded == is_loaded, scope
        answers.verdicts[rows] = scope.verdicts(outputs["status"][rows], outputs[name][rows])
        answers.accepted[rows] = scope.is_complete & (answers.verdicts[rows] == scope.at_best)

    @cache
    def governs(is_loaded: bool, word: str, limit: str, reason: str) -> str:
        return scopes[is_loaded].governs(word, limit, reason)

    each_row = (loaded.tolist(), answers.verdicts.tolist(), limits.tolist(), schedule.reasons)
    return answers._replace(governing=list(map(governs, *each_row)))


def headline_of(table: Table, model: Model, schedule: Schedule, answers: Answers) -> str:
    sentence = verdict.in_a_sentence(Counter(answers.verdicts.tolist()), "rows")
    usage = schedule.outputs[model.check.output] if model.check else np.array([np.nan])
    if np.isnan(usage).all():
        return sentence
    worst = int(np.nanargmax(usage))
    among = " of those with a result" if verdict.NO_RESULT in answers.verdicts else ""
    return (
        f"{sentence} The greatest utilisation{among} is {verdict.shown_ratio(usage[worst])}, "
        f"in row {table.numbers[worst]}."
    )
