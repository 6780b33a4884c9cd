"""The answer to "does this member pass?", from a point's status and its code limit."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sweep.results import flags, status

PASS, FAILS, NOT_VERIFIED, NO_RESULT = "PASS", "FAILS", "NOT VERIFIED", "NO RESULT"
ALARMING = (FAILS, NOT_VERIFIED, NO_RESULT)
NO_LOAD = "no load was checked"
ONLY_REQUIREMENTS = f"{NO_LOAD}, except by the requirements"
NO_MARGIN = "the strength is {}, not a design value"
REDUCED = "not known: the results were reduced and may mix points, so nothing is said to pass"
CODE_LIMITS = "the code's limits"
OUTSIDE = "outside the model's range"
VERDICT, GOVERNS = "verdict", "governs"  # the columns of a table
SCOPES = "scopes"  # the attribute of a Dataset


@dataclass(frozen=True)
class Scope:
    """What was checked at the points of one model, and what was not."""

    checked: tuple[str, ...] = ()  # the strengths that a load was set against
    gaps: tuple[str, ...] = ()  # why nothing can be said to pass
    assumed: tuple[str, ...] = ()  # what a pass rests on, though the user did not give it
    limits: str = CODE_LIMITS

    @property
    def at_best(self) -> str:
        """The verdict on a point that is within the model's range and breaks no limit."""
        if self.checked and not self.gaps:
            return PASS
        if REDUCED in self.gaps:
            return REDUCED
        return "; ".join([f"within {self.limits}", *self.gaps])

    @property
    def is_complete(self) -> bool:
        """Whether that best verdict satisfies `--check`."""
        return set(self.gaps) <= {ONLY_REQUIREMENTS}

    @property
    def is_worth_a_column(self) -> bool:
        """A table of bare strengths needs no verdict beside `code_limit`."""
        return bool(self.checked) or self.gaps != (NO_LOAD,)

    def with_gaps(self, gaps: Iterable[str]) -> "Scope":
        return replace(self, gaps=(*self.gaps, *gaps))

    def without(self, unchecked: Sequence[str], axial: Sequence[str] = ()) -> "Scope":
        """Return the scope if these loads were not read. An axial force changes the strength."""
        gaps = [f"the axial force {name} was not read" for name in axial]
        assumed = [f"{', '.join(unchecked)} not checked"] if unchecked else []
        return replace(self.with_gaps(gaps), assumed=(*self.assumed, *assumed))

    def verdicts(self, statuses: ArrayLike, code_limits: ArrayLike) -> np.ndarray:
        """Return the verdict at each point, as an array of text."""
        statuses, code_limits = np.asarray(statuses), np.asarray(code_limits)
        conditions = {
            NO_RESULT: (statuses > status.OUTSIDE_RANGE) | (code_limits == flags.UNKNOWN),
            FAILS: flags.is_broken(code_limits),
            NOT_VERIFIED: statuses > status.OK,
        }
        words = np.array([*conditions, self.at_best], object)
        first_met = np.select(list(conditions.values()), range(len(conditions)), len(conditions))
        return np.asarray(words[first_met], object)

    def counts(
        self, statuses: np.ndarray, code_limits: np.ndarray, padding: int = 0
    ) -> dict[str, int]:
        """Count the points of each verdict, leaving out the `padding` places that end fronts."""
        failed = int(np.count_nonzero(statuses > status.OUTSIDE_RANGE))
        broken = flags.is_broken(code_limits)
        doubtful = int(np.count_nonzero((statuses == status.OUTSIDE_RANGE) & ~broken))
        found = {FAILS: int(np.count_nonzero(broken)), NO_RESULT: failed, NOT_VERIFIED: doubtful}
        found[self.at_best] = statuses.size - sum(found.values())
        found[NO_RESULT] -= padding
        return {verdict: count for verdict, count in found.items() if count}

    def governs(self, verdict: str, limit: str, reason: str = "") -> str:
        """Say what decided a verdict, from the broken or nearest limit and the status's reason."""
        if verdict == FAILS:
            return limit
        if verdict == NO_RESULT:
            return reason
        if verdict == NOT_VERIFIED:
            return f"{OUTSIDE}: {reason}" if reason else OUTSIDE
        if not self.checked:
            return ""
        return "; ".join([limit or " and ".join(self.checked), *self.assumed])


def as_attribute(scopes: Mapping[str, Scope]) -> dict[str, str]:
    """Return the attribute that records each model's scope, by the model's label."""
    recorded = {label: vars(scope) for label, scope in scopes.items()}
    return {SCOPES: json.dumps(recorded, ensure_ascii=False)} if recorded else {}


def from_record(record: Mapping[str, Any]) -> Scope:
    checked, gaps, assumed = (
        tuple(map(str, record[key])) for key in ("checked", "gaps", "assumed")
    )
    return Scope(checked, gaps, assumed, str(record["limits"]))


def worst_first(verdicts: Iterable[str]) -> list[str]:
    order = {FAILS: 0, NO_RESULT: 1, NOT_VERIFIED: 2, PASS: 4}
    return sorted(verdicts, key=lambda verdict: order.get(verdict, 3))


def in_a_sentence(counts: Mapping[str, int], things: str) -> str:
    """Put counts of verdicts into words, such as "FAILS at 2 of 5 rows. PASS at 3."."""
    total = sum(counts.values())
    first, *others = worst_first(counts)
    if not others:
        where = f" at all {total:,} {things}" if total > 1 and first.isupper() else ""
        return f"{first[:1].upper()}{first[1:]}{where}."
    sentences = [f"{first} at {counts[first]:,} of {total:,} {things}."]
    for verdict in others:
        count = f"{counts[verdict]:,}"
        sentences.append(
            f"{verdict} at {count}." if verdict.isupper() else f"At {count}: {verdict}."
        )
    return " ".join(sentences)


def decimals_of_ratio(ratio: float, least: int) -> int:
    """Return enough decimals that a utilisation above 1 is never printed as 1."""
    decimals = least
    while ratio > 1 + 2e-9 and round(ratio, decimals) == 1:
        decimals += 1
    return decimals


def shown_ratio(ratio: float) -> str:
    return f"{ratio:.{decimals_of_ratio(ratio, 3)}f}"
