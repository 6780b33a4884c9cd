"""One model at one point, with its verdict and all that must be said beside that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sweep.engine.on_arrays import evaluate_points
from sweep.models import lab_results, unit_slips
from sweep.models.given import Given
from sweep.models.labels import flag_labels
from sweep.models.scopes import nearest_limits
from sweep.results import flags, status, verdict
from sweep.results.status import Cause


class FlagValue(NamedTuple):
    label: flags.Label
    value: int


class Judgement(NamedTuple):
    """Both are empty for a model that checks nothing."""

    word: str
    governs: str


@dataclass(frozen=True)
class OnePoint:
    given: Given
    cause: Cause
    outputs: dict[str, float]
    flags: Mapping[str, FlagValue]

    @classmethod
    def of(cls, given: Given) -> "OnePoint":
        model, required = given.model, given.requirements
        block = evaluate_points(model, given.values | given.implied, requirements=required)
        (cause,) = block.counts
        if cause.status != status.OK:
            (faults,) = unit_slips.faults_at_points(model, given.values, 1)
            cause = cause._replace(reason=unit_slips.reason_with(faults, cause.reason))
        outputs = {name: float(block.values[name]) for name in model.outputs}
        labels = flag_labels(model, required)
        found = {name: FlagValue(label, int(block.values[name])) for name, label in labels.items()}
        return cls(given, cause, outputs, found)

    @cached_property
    def verdict(self) -> Judgement:
        if not (scope := self.given.scope):
            return Judgement("", "")
        ((label, number),) = self.flags.values()
        word = scope.verdicts(self.cause.status, number).item()
        if flags.is_broken(number):
            limit = flags.descriptions(label)[number]
        else:
            limit = nearest_limits(self.given.model, self.given.values | self.outputs, 1).item()
        return Judgement(word, scope.governs(word, limit, self.cause.reason))

    @property
    def is_accepted(self) -> bool:
        scope = self.given.scope
        return scope is not None and scope.is_complete and self.verdict.word == scope.at_best

    @property
    def headline(self) -> str:
        word, governs = self.verdict
        check = self.given.model.check
        usage = self.outputs[check.output] if check else math.nan
        shown = "" if math.isnan(usage) else f" (utilisation {verdict.shown_ratio(usage)})"
        return f"{word}{shown}: {governs}" if governs else word

    @property
    def status_lines(self) -> list[tuple[str, bool]]:
        """The status and each flag in words, with whether that is a warning."""
        lines = [(f"status: {self.cause}", self.cause.status != status.OK)]
        for name, (label, number) in self.flags.items():
            text = f"{name}: {flags.verdict(label, number)}"
            lines.append((text, number != flags.PERMITTED))
        return lines

    @property
    def notes(self) -> list[str]:
        given, is_sound = self.given, self.cause.status <= status.OUTSIDE_RANGE
        overrated = lab_results.overrating_notes(given.model, given.of_model) if is_sound else []
        check = given.model.check
        small = unit_slips.small_load_notes(self.outputs[check.output]) if check else []
        return [*given.notes(), *given.remarks(), *overrated, *small]
