"""What must be said of the member at each grid point, beside its indices."""

import numpy as np

from sweep.analyses.sensitivity.elasticities import LocalEffects
from sweep.results import flags, status
from sweep.study.definition import Study

LEAST_SHARE = 0.01  # of samples outside the range. Every unbounded input has a few there.


def cautions_at_each_point(study: Study, local: LocalEffects, outside: np.ndarray) -> np.ndarray:
    """Return words over the grid, given the share of samples there outside the model's range."""
    codes = local.flags["status"]
    limit = study.flags.get(flags.CODE_LIMIT)
    limits = local.flags[limit] if limit else np.zeros_like(codes)
    descriptions = flags.descriptions(study.labels[limit]) if limit else {}

    def caution(code: int, number: int, share: float) -> str:
        words = []
        if code <= status.OUTSIDE_RANGE and flags.is_broken(number):
            words.append(f"not permitted at the means: {descriptions[number]}")
        if share >= LEAST_SHARE:
            words.append(f"{share:.0%} of the samples are outside the model's range")
        elif code == status.OUTSIDE_RANGE:
            words.append("outside the model's range at the means")
        return "; ".join(words)

    return np.vectorize(caution, otypes=[object])(codes, limits, outside).astype(str)


def notes_on_limits(cautions: np.ndarray, name: str) -> list[str]:
    if not (count := int(np.char.startswith(cautions, "not permitted").sum())):
        return []
    if cautions.size == 1:
        return [f"The member is {cautions.item().partition('; ')[0]}."]
    return [
        f"The member is not permitted at the means at {count:,} of {cautions.size:,} grid points. "
        f"`{name}` says why."
    ]
