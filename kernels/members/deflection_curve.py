"""The greatest load of a pinned column, from its moment-curvature curve (EN 1992-1-1:2004, 5.8.6).

Under N, the moment obeys M″ = −N·κ(M). So a moment Mm at mid-height needs the length
2∫dM/√(2N·A) from N·e to Mm, where A = ∫κ·dM from M to Mm. In N and mm.
"""

import math
from typing import NamedTuple

import numpy as np

from kernels.jit import compiled, inlined, stack_space
from kernels.members.slender import Column, steel_area, steel_inertia
from kernels.numerics.roots import root_finder

NODES, WEIGHTS = (tuple(map(float, column)) for column in np.polynomial.legendre.leggauss(8))
GROWTH = 0.16  # of the curvature, from one node of the curve to the next
REFINEMENTS = 3  # of the step, around the node that gives the greatest length
MOST_NODES = 128
PAST_THE_PEAK = 0.8  # a length under this share of the greatest ends the curve

_curve_space = stack_space(MOST_NODES, MOST_NODES, MOST_NODES, MOST_NODES)


class Laws(NamedTuple):
    """Eq. 3.14 with design values and strains that creep has stretched, and plastic steel."""

    fcd: float
    k: float
    eps_c1: float
    eps_cu: float
    Es: float
    fyd: float


class Response(NamedTuple):
    """The forces under a strain at mid-depth and a curvature, with their derivatives."""

    N: float
    M: float
    EA: float
    ES: float
    EI: float


@inlined
def of_concrete(column: Column, laws: Laws, eps: float, kappa: float) -> Response:
    top = 0.5 * column.h
    bottom = max(-top, -eps / kappa)
    half, per_strain = 0.5 * max(top - bottom, 0.0), 1 / laws.eps_c1
    N = M = EA = ES = EI = 0.0
    for i in range(len(NODES)):
        y = bottom + half * (1 + NODES[i])
        eta = min((eps + kappa * y) * per_strain, laws.k)
        inverse = 1 / (1 + (laws.k - 2) * eta)
        stress = eta * (laws.k - eta) * inverse
        tangent = WEIGHTS[i] * (laws.k - 2 * eta - (laws.k - 2) * stress) * inverse
        N, M = N + WEIGHTS[i] * stress, M + WEIGHTS[i] * stress * y
        EA, ES, EI = EA + tangent, ES + tangent * y, EI + tangent * y * y
    force = laws.fcd * column.b * half
    stiffness = force * per_strain
    return Response(force * N, force * M, stiffness * EA, stiffness * ES, stiffness * EI)


@compiled
def response(column: Column, laws: Laws, eps: float, kappa: float) -> Response:
    N, M, EA, ES, EI = of_concrete(column, laws, eps, kappa)
    arm, levels = 0.5 * column.h - column.cover_to_centre, int(column.n_h)
    pitch = 2 * arm / (levels - 1)
    for level in range(levels):
        y = level * pitch - arm
        area = column.bar_area * (column.n_b if level == 0 or level == levels - 1 else 2.0)
        stress = laws.Es * (eps + kappa * y)
        stiffness = laws.Es * area if abs(stress) < laws.fyd else 0.0
        force = area * min(max(stress, -laws.fyd), laws.fyd)
        N, M = N + force, M + force * y
        EA, ES, EI = EA + stiffness, ES + stiffness * y, EI + stiffness * y * y
    return Response(N, M, EA, ES, EI)


class State(NamedTuple):
    """A point on the rising branch under N. M is NaN beyond that branch."""

    eps: float
    kappa: float
    M: float
    slope: float  # dM/dκ
    drift: float  # dε/dκ


@compiled
def balanced(column: Column, laws: Laws, N: float, eps: float, kappa: float, rtol: float) -> State:
    """By Newton's method from `eps`. Its last step is taken on the tangent."""
    for _ in range(40):
        found = response(column, laws, eps, kappa)
        if not found.EA > 0:
            break
        change = (N - found.N) / found.EA
        eps += change
        if abs(N - found.N) <= rtol * N:
            if eps + 0.5 * column.h * kappa > laws.eps_cu:
                break
            drift = -found.ES / found.EA
            return State(
                eps, kappa, found.M + found.ES * change, found.EI + found.ES * drift, drift
            )
    return State(eps, kappa, math.nan, math.nan, math.nan)


@inlined
def _initial_stiffness(column: Column, laws: Laws) -> tuple[float, float]:
    """EA and EI."""
    EA = laws.k * laws.fcd / laws.eps_c1 * column.b * column.h
    return EA + laws.Es * steel_area(
        column
    ), EA * column.h * column.h / 12 + laws.Es * steel_inertia(column)


@inlined
def _moved(column: Column, laws: Laws, N: float, state: State, kappa: float) -> State:
    return balanced(column, laws, N, state.eps + state.drift * (kappa - state.kappa), kappa, 1e-3)


@compiled
def _at_the_ends(column: Column, laws: Laws, N: float, M: float) -> State:
    EA, EI = _initial_stiffness(column, laws)
    state = balanced(column, laws, N, N / EA, M / EI, 1e-3)
    for _ in range(40):
        if not state.slope > 0:
            break
        kappa = max(state.kappa + (M - state.M) / state.slope, 0.5 * state.kappa)
        if abs(M - state.M) <= 1e-3 * M:
            return State(
                state.eps + state.drift * (kappa - state.kappa), kappa, M, state.slope, state.drift
            )
        state = _moved(column, laws, N, state, min(kappa, 3 * state.kappa))
    return State(state.eps, state.kappa, math.nan, math.nan, math.nan)


@compiled
def greatest_length(column: Column, laws: Laws, N: float, e: float) -> tuple[float, State]:
    """The length at which N can just be carried, or 0, and the state at mid-height."""
    kappas, moments, energies, strains = _curve_space()
    state = best = _at_the_ends(column, laws, N, N * e)
    if math.isnan(state.M):
        return 0.0, best
    kappas[0], moments[0], energies[0], strains[0] = state.kappa, state.M, 0.0, state.eps
    last, peak, longest, growth = 0, 0, 0.0, GROWTH
    for refinement in range(REFINEMENTS + 1):
        while last + 1 < MOST_NODES:
            state = _moved(column, laws, N, state, state.kappa * (1 + growth))
            if not state.M > moments[last]:
                break
            last += 1
            kappas[last], moments[last], strains[last] = state.kappa, state.M, state.eps
            rise = state.M - moments[last - 1]
            energies[last] = energies[last - 1] + 0.5 * (state.kappa + kappas[last - 1]) * rise

            # Where κ is linear in M, each piece is an arctangent, of which two terms are enough.
            length, root_above = 0.0, 0.0
            for i in range(last - 1, -1, -1):
                root = math.sqrt(energies[last] - energies[i])
                inverse = 1 / (root + root_above)
                piece = (moments[i + 1] - moments[i]) * inverse
                length += piece * (1 - (kappas[i + 1] - kappas[i]) * piece * inverse * (1 / 6))
                root_above = root
            if length > longest:
                longest, peak, best = length, last, state
            elif length < (longest if refinement and last > peak + 1 else PAST_THE_PEAK * longest):
                break
        # Go again from the node before the peak, in shorter steps.
        if refinement < REFINEMENTS:
            last = peak = max(peak - 1, 0)
            state = State(strains[last], kappas[last], moments[last], math.nan, best.drift)
            longest, growth = 0.0, growth / 3
    return 4 * longest / math.sqrt(2 * N), best


@compiled
def _spare_length(N: float, args: tuple[Column, Laws, float, float]) -> float:
    column, laws, e, length = args
    return greatest_length(column, laws, N, e)[0] - length


_find_load = root_finder(_spare_length, 2e-5)


@compiled
def greatest_load(column: Column, laws: Laws, e: float, length: float) -> float:
    args = (column, laws, e, length)
    squash = laws.fcd * column.b * column.h + laws.fyd * steel_area(column)
    euler = math.pi * math.pi * _initial_stiffness(column, laws)[1] / (length * length)
    low = 1 / ((1 + 2.5 * e / column.h) / squash + 1.5 / euler)  # a guess of Rankine's kind
    at_low = _spare_length(low, args)
    high, at_high = low, at_low
    for _ in range(40):
        if at_high < 0 <= at_low:
            return _find_load(low, at_low, high, at_high, args)
        if at_low < 0:
            high, at_high, low = low, at_low, 0.7 * low
            at_low = _spare_length(low, args)
        else:
            low, at_low, high = high, at_high, 1.25 * high
            at_high = _spare_length(high, args)
    return math.nan
