"""`solve = "beta"`: the first value of an input at which each grid point is reliable enough."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from sweep.analyses.reliability.estimates import NO_FAILURE, NO_SURVIVAL, Estimate
from sweep.engine.recipe import Solve
from sweep.results import flags, status

INTERVALS, MOST_STEPS = 6, 40
At = Callable[[np.ndarray, np.ndarray], Estimate]  # of these rows, with these values


class CalibrationGoal(NamedTuple):
    """The target of beta, and the bounds of the input, at each grid point."""

    target: np.ndarray
    low: np.ndarray
    high: np.ndarray


def calibrated(
    at: At, solve: Solve, goal: CalibrationGoal, tolerance: float, whole: bool
) -> Estimate:
    """March from one bound, then close in by the Illinois rule. `tolerance` is in beta."""
    target, low, high = goal
    start, end = (high, low) if solve.greatest else (low, high)

    def surplus(rows: np.ndarray, x: np.ndarray) -> np.ndarray:
        found = at(rows, x)
        beta = np.where(found["reason"] == NO_FAILURE, np.inf, found["beta"])
        beta = np.where(found["reason"] == NO_SURVIVAL, -np.inf, beta)
        return (beta - target[rows]) * (-1 if solve.at_most else 1)

    def value(rows: np.ndarray, share: np.ndarray) -> np.ndarray:
        x = start[rows] + share * (end - start)[rows]
        return (np.floor if solve.greatest else np.ceil)(x) if whole else x

    # Shares of the way from start to end: one that falls short, and one that meets the target.
    # f is the surplus of beta at each.
    short, met, f_short, f_met = np.full((4, len(target)), np.nan)
    rows = np.flatnonzero(low < high)
    for share in np.linspace(0, 1, INTERVALS + 1):
        if rows.size:
            f = surplus(rows, value(rows, share))
            meets = f >= 0
            met[rows[meets]], f_met[rows[meets]] = share, f[meets]
            rows = rows[~meets]
            short[rows], f_short[rows] = share, f[~meets]
    rows = np.flatnonzero((met > 0) & (f_met > tolerance))
    last_side = np.zeros(len(target))
    for _ in range(MOST_STEPS):
        if not rows.size:
            break
        part = f_short[rows] / (f_short - f_met)[rows]
        share = short[rows] + np.where((part > 0) & (part < 1), part, 0.5) * (met - short)[rows]
        f = surplus(rows, value(rows, share))
        meets = f >= 0
        side = np.where(meets, 1, -1)
        halved = np.where(last_side[rows] == side, 0.5, 1)
        f_short[rows] = np.where(meets, f_short[rows] * halved, f)
        f_met[rows] = np.where(meets, f, f_met[rows] * halved)
        short[rows] = np.where(meets, short[rows], share)
        met[rows] = np.where(meets, share, met[rows])
        last_side[rows] = side
        rows = rows[~(meets & (f <= tolerance)) & ((met - short)[rows] > 1e-7)]
    everywhere, unmet = np.arange(len(target)), np.isnan(met)
    solved = value(everywhere, np.nan_to_num(met, nan=1))
    found = at(everywhere, solved)
    unmet_though_known = unmet & (found["status"] <= status.OUTSIDE_RANGE)
    found["status"][unmet_though_known] = status.NO_SOLUTION
    found["reason"][unmet_though_known] = f"no {solve.name} within its bounds gives the target"
    bound = flags.HIGH_BOUND if solve.greatest else flags.LOW_BOUND
    governed = np.where(
        met == 0, bound, np.where(np.isnan(f_short), flags.END_OF_MODEL, flags.TARGET)
    )
    found |= {"solved": solved, flags.GOVERNED_BY: governed.astype(np.uint8)}
    for name, values in found.items():
        if name not in ("status", "reason"):
            values[found["status"] > status.OUTSIDE_RANGE] = (
                flags.UNKNOWN if values.dtype == np.uint8 else np.nan
            )
    return found
