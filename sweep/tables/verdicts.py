"""The verdict on each row of a table, and on the whole."""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from kernels.declaration import Model
from sweep.models.labels import flag_labels
from sweep.models.requirements import Requirements
from sweep.models.scopes import nearest_limits, scope_of
from sweep.results import flags, verdict
from sweep.results.verdict import Scope
from sweep.tables.binding import Bound
from sweep.tables.loads import actions_of
from sweep.tables.reading.table import DataTable
from sweep.tables.rows import Schedule, given_inputs


def in_words(codes: np.ndarray, words: Mapping[int, str]) -> list[str]:
    """Return the word for each byte of a flag, or an empty one for a byte that has none."""
    return np.array([words.get(code, "") for code in range(256)], object)[codes].tolist()


class Answers(NamedTuple):
    verdicts: np.ndarray
    governing: list[str]
    accepted: np.ndarray  # whether each row satisfies `--check`


def _scope(
    bound: Bound, inputs: Collection[str], only_requirements: bool, skipped: list[int]
) -> Scope:
    """Return what is checked in a row that gives these inputs."""
    scope = scope_of({bound.model.name: (bound.model, inputs)}, only_requirements) or Scope()
    unchecked = [*bound.unchecked, *(f"row {number}" for number in skipped[:6])]
    return scope.without(unchecked, bound.axial)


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

    limits = nearest_limits(model, given | outputs, count)
    broken = flags.is_broken(code_limits)
    limits[broken] = np.array(in_words(code_limits[broken], flags.descriptions(label)), object)

    # A blank cell leaves its load out, so rows with a load and rows without differ in scope.
    loads = [action for action in actions_of(model) if action in given]
    loaded = np.zeros(count, bool)
    for action in loads:
        loaded |= np.isfinite(given[action])
    only_requirements = bool(requirements) and not loads
    without_loads = [name for name in given if name not in loads]
    scopes = {
        False: _scope(bound, without_loads, only_requirements, skipped),
        True: _scope(bound, list(given), only_requirements, skipped),
    }
    verdicts = np.empty(count, object)
    accepted = np.zeros(count, bool)
    for is_loaded, scope in scopes.items():
        rows = loaded == is_loaded
        verdicts[rows] = scope.verdicts(statuses[rows], code_limits[rows])
        accepted[rows] = scope.is_complete & (verdicts[rows] == scope.at_best)

    @cache
    def governs(is_loaded: bool, word: str, limit: str, reason: str) -> str:
        return scopes[is_loaded].governs(word, limit, reason)

    governing = map(governs, loaded.tolist(), verdicts.tolist(), limits.tolist(), schedule.reasons)
    return Answers(verdicts, list(governing), accepted)


def headline_of(table: DataTable, model: Model, schedule: Schedule, answers: Answers) -> str:
    """Return the verdict on the whole table, with its greatest utilisation."""
    sentence = verdict.in_a_sentence(Counter(answers.verdicts.tolist()), "rows")
    if not model.check:
        return sentence
    utilisation = schedule.outputs[model.check.output]
    if np.isnan(utilisation).all():
        return sentence
    worst = int(np.nanargmax(utilisation))
    among = " of those with a result" if verdict.NO_RESULT in answers.verdicts else ""
    return (
        f"{sentence} The greatest utilisation{among} is {verdict.shown_ratio(utilisation[worst])}, "
        f"in row {table.numbers[worst]}."
    )
