"""Finds the design points of many grid points at once: the likeliest ways to fail.

The first search starts at the medians. Probes far out in all directions then look for failures that
no design point explains, and each starts another search.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, owens_t

from sweep.analyses.reliability.limit_state import LimitState
from sweep.grid.sampling import standard_normal

# Lengths are in standard deviations.
STEP = 1e-6  # of a finite difference
LONGEST_STEP = 4.0
FARTHEST = 30.0  # a search gives up beyond this
SAME_WITHIN = 0.1  # two design points that are nearer are one
MOST_STEPS = 60
HALVINGS = 10  # of a step that brings no gain
MOST_SEARCHES = 8
DIRECTIONS = 64  # of the probes, beside those along the axes


def _dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.einsum("i...,i...->...", a, b)


def _norm(u: np.ndarray) -> np.ndarray:
    return np.sqrt(_dot(u, u))


@dataclass(frozen=True)
class DesignPoints:
    """The design points of each grid point, nearest first. Where there is none, beta is infinite.

    `u` and `alpha` are over (input, grid point, search), and `beta` over the last two.
    """

    u: np.ndarray
    alpha: np.ndarray  # the unit normal of the limit state there
    beta: np.ndarray
    converged: np.ndarray  # if not, it is only a point of the limit state
    fails_somewhere: np.ndarray

    def probability(self) -> np.ndarray:
        """Return the probability of the union of their half-spaces, by Ditlevsen's upper bound."""
        p = ndtr(-self.beta)
        total = p[:, 0].copy()
        for i in range(1, p.shape[1]):
            rows = np.flatnonzero(p[:, i])
            a, b = np.maximum(self.beta[rows, i, None], 1e-9), np.maximum(self.beta[rows, :i], 1e-9)
            rho = np.clip(
                _dot(self.alpha[:, rows, i, None], self.alpha[:, rows, :i]), -0.999999, 0.999999
            )
            root = np.sqrt(1 - rho * rho)
            both = 0.5 * (ndtr(-a) + ndtr(-b)) - owens_t(a, (b - rho * a) / (a * root))
            both -= owens_t(b, (a - rho * b) / (b * root))
            total[rows] += np.maximum(p[rows, i] - np.maximum(both.max(1), 0), 0)
        return np.minimum(total, 1)


def _descend(
    state: LimitState, rows: np.ndarray, u: np.ndarray, g: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Hasofer, Lind, Rackwitz and Fiessler's steps, with Zhang and Der Kiureghian's line search.

    Returns the last points, their unit normals, and which have converged.
    """
    u, g, alpha = u.copy(), g.copy(), np.zeros_like(u)
    converged, active = np.zeros(len(rows), bool), np.flatnonzero(np.isfinite(g))
    for _ in range(MOST_STEPS):
        if not active.size:
            break
        here, margin = u[:, active], g[active]
        around = here[..., None] + STEP * np.eye(state.k)[:, None]
        gradient = (state(rows[active], around).T - margin) / STEP
        slope = _norm(gradient)
        alpha[:, active] = normal = -gradient / slope
        along, gap = _dot(normal, here), margin / slope
        done = (np.abs(gap) < 1e-6) & (_norm(here - along * normal) < 1e-3) & (along > -1e-6)
        converged[active[done]] = True
        u[:, active[done]] += (gap * normal)[:, done]
        move = (along + gap) * normal - here
        move *= np.minimum(1, LONGEST_STEP / _norm(move))
        penalty = (2 * np.maximum(_norm(here), _norm(here + move)) + 1) / slope
        merit = 0.5 * _dot(here, here) + penalty * np.abs(margin)
        waiting = np.flatnonzero(~done & np.isfinite(gap) & (_norm(here) < FARTHEST))
        moved = np.zeros(len(active), bool)
        for _ in range(HALVINGS):
            if not waiting.size:
                break
            trial = here[:, waiting] + move[:, waiting]
            found = state.at(rows[active[waiting]], trial)
            better = 0.5 * _dot(trial, trial) + penalty[waiting] * np.abs(found) < merit[waiting]
            improved = waiting[better]
            u[:, active[improved]] = trial[:, better]
            g[active[improved]] = found[better]
            moved[improved] = True
            waiting = waiting[~better]
            move = 0.5 * move
        active = active[moved]
    return u, alpha, converged


def _edge_towards(state: LimitState, rows: np.ndarray, u: np.ndarray) -> np.ndarray:
    """Return where the line from the medians to a failing point enters the failure."""
    safe, failing = np.zeros(len(rows)), np.ones(len(rows))
    for _ in range(8):
        middle = 0.5 * (safe + failing)
        fails = state.at(rows, u * middle) <= 0
        safe, failing = np.where(fails, safe, middle), np.where(fails, middle, failing)
    return u * failing


def _directions(k: int) -> np.ndarray:
    spread = standard_normal(k, 0, 0, DIRECTIONS // 2)
    both_ways = np.hstack([np.eye(k), spread / _norm(spread)])
    return np.hstack([both_ways, -both_ways])


class _Search:
    def __init__(self, state: LimitState) -> None:
        self.state, self.directions = state, _directions(state.k)
        self.u, self.alpha = np.zeros((2, state.k, state.count, MOST_SEARCHES))
        self.beta = np.full((state.count, MOST_SEARCHES), np.inf)
        self.converged = np.zeros(self.beta.shape, bool)

    def keep(
        self, number: int, rows: np.ndarray, u: np.ndarray, alpha: np.ndarray, converged: np.ndarray
    ) -> None:
        """Record what the search of this number found, unless it is known already."""
        apart = _norm(self.u[:, rows, :number] - u[..., None])
        rivals = np.isfinite(self.beta[rows, :number]) & (
            self.converged[rows, :number] | ~converged[:, None]
        )
        new = ~(rivals & (apart < np.where(converged, SAME_WITHIN, 1)[:, None])).any(1)
        rows, u = rows[new], u[:, new]
        self.u[:, rows, number], self.alpha[:, rows, number] = u, alpha[:, new]
        self.beta[rows, number], self.converged[rows, number] = _norm(u), converged[new]

    def descend(
        self, number: int, rows: np.ndarray, start: np.ndarray, starts_failing: bool
    ) -> None:
        """A search that stalls, as at a kink, still leaves the nearest failure that it saw."""
        state = self.state
        u, alpha, converged = _descend(state, rows, start, state.at(rows, start))
        found, stalled = converged.copy(), np.flatnonzero(~converged)
        if stalled.size:
            beyond = u[:, stalled] * 1.05
            fails = state.at(rows[stalled], beyond) <= 0
            if starts_failing:
                fails &= _norm(u[:, stalled]) < _norm(start[:, stalled])
            found[stalled] = fails | starts_failing
            u[:, stalled] = _edge_towards(
                state, rows[stalled], np.where(fails, beyond, start[:, stalled])
            )
            alpha[:, stalled] = u[:, stalled] / _norm(u[:, stalled])
        self.keep(number, rows[found], u[:, found], alpha[:, found], converged[found])

    def probes(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the radius of each grid point's probes, and which of the probes fail."""
        beta = self.beta[:, 0]
        radius = np.where(beta < 12, beta + np.maximum(2.5, 0.6 * beta), 3.0)
        fails = np.zeros((self.state.count, self.directions.shape[1]), bool)
        for _ in range(3):
            fails[rows] = self.state(rows, self.directions[:, None] * radius[rows, None]) <= 0
            rows = rows[~fails[rows].any(1) & ~(beta[rows] < 12)]
            radius[rows] *= 2
        return radius, fails


def design_points(state: LimitState) -> DesignPoints:
    search, rows = _Search(state), np.flatnonzero(np.isfinite(state.median_margin))
    search.descend(0, rows, np.zeros((state.k, len(rows))), starts_failing=False)
    radius, untried = search.probes(rows)
    fails_somewhere, directions = untried.any(1), search.directions
    shortfall = np.full(untried.shape, 99.0)  # of each probe, from the nearest half-space
    for number in range(1, MOST_SEARCHES):
        reach = np.einsum("ip,id->pd", search.alpha[..., number - 1], directions) * radius[:, None]
        shortfall = np.minimum(shortfall, search.beta[:, number - 1, None] - reach)
        score = np.where(untried, shortfall, 0)
        rows = np.flatnonzero(score.max(1) > 0.25)
        if not rows.size:
            break
        chosen = directions[:, score[rows].argmax(1)]
        untried[rows] &= np.einsum("ip,id->pd", chosen, directions) < 0.8
        start = _edge_towards(state, rows, chosen * radius[rows])
        search.descend(number, rows, start, starts_failing=True)
    order = np.argsort(search.beta, 1, kind="stable")
    order = order[:, : max(int(np.isfinite(search.beta).sum(1).max()), 1)]
    u = np.take_along_axis(search.u, order[None], 2)
    alpha = np.take_along_axis(search.alpha, order[None], 2)
    beta = np.take_along_axis(search.beta, order, 1)
    converged = np.take_along_axis(search.converged, order, 1)
    return DesignPoints(u, alpha, beta, converged, fails_somewhere | np.isfinite(beta[:, 0]))
