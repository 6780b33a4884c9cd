"""Reduces the rows of each member to the case that governs."""

from typing import NamedTuple

import numpy as np

from sweep.models.labels import flag_labels, limits_of
from sweep.results import flags, status, verdict
from sweep.tables.checking import Check
from sweep.tables.groups import Groups
from sweep.tables.rows import Schedule
from sweep.tables.verdicts import Answers


class Governing(NamedTuple):
    """Each of these has one entry for each member."""

    rows: np.ndarray
    schedule: Schedule
    answers: Answers


def _gravity(check: Check, schedule: Schedule, answers: Answers, code_limit: str) -> np.ndarray:
    """Return a number for each row, which is greater where its verdict is worse."""
    limits = [*limits_of(check.bound.model), *check.requirements]
    named_first = sorted(range(len(limits)), key=lambda i: not limits[i].failure)
    of_limit = np.zeros(flags.UNKNOWN + 1, int)
    of_limit[[i + 1 for i in reversed(named_first)]] = np.arange(len(limits))
    statuses, codes = schedule.outputs["status"].astype(int), schedule.outputs[code_limit]
    no_result = (statuses > status.OUTSIDE_RANGE) | (codes == flags.UNKNOWN)
    worst_first = [
        (no_result, 4 + len(limits) + statuses),
        (flags.is_broken(codes), 4 + of_limit[codes]),
        (statuses > status.OK, 3),
        (~answers.accepted, 2),
        (answers.verdicts != verdict.PASS, 1),
    ]
    return np.select([holds for holds, _ in worst_first], [rank for _, rank in worst_first], 0)


def governing_cases(
    check: Check, schedule: Schedule, answers: Answers, groups: Groups
) -> Governing:
    """The outputs are those of the greatest utilisation, and the flags the worst of any case."""
    model = check.bound.model
    assert model.check
    (code_limit,) = flag_labels(model, check.requirements)
    utilisation = schedule.outputs[model.check.output]
    severity = np.where(np.isnan(utilisation), -np.inf, utilisation)

    def most_utilised_of_worst(ranks: np.ndarray) -> np.ndarray:
        is_worst = ranks == ranks[groups.row_of_greatest(ranks)][groups.of_row]
        return groups.row_of_greatest(np.where(is_worst, severity.clip(-1e308), -np.inf))

    deciding = most_utilised_of_worst(_gravity(check, schedule, answers, code_limit))
    has_no_number = np.isnan(utilisation[deciding])
    has_no_number |= answers.verdicts[deciding] == verdict.NO_RESULT
    rows = np.where(has_no_number, deciding, groups.row_of_greatest(severity))
    flagged = schedule.at(most_utilised_of_worst(schedule.outputs["status"]))
    outputs = schedule.at(rows).outputs
    outputs["status"] = flagged.outputs["status"]
    outputs[code_limit] = schedule.outputs[code_limit][deciding]

    def governing(members: np.ndarray) -> list[str]:
        words = answers.governing(deciding[members])
        for i in np.flatnonzero(deciding[members] != rows[members]).tolist():
            place = f"in row {check.table.numbers[deciding[members[i]]]}"
            words[i] = ", ".join(filter(None, [words[i], place]))
        return words

    return Governing(
        rows,
        Schedule(outputs, flagged.reasons, flagged.faults),
        Answers(
            answers.verdicts[deciding],
            governing,
            answers.accepted[deciding],
            answers.is_within[deciding],
        ),
    )
