"""Minimisation in one variable."""

import math
from collections.abc import Callable
from typing import Any

from kernels.jit import compiled_for, stack_space
from kernels.numerics.elementary import clamp
from kernels.numerics.roots import MOST_STEPS, Residual, root_finder

GOLDEN = (3 - math.sqrt(5)) / 2
SCAN = 16


def negated(f: Residual) -> Residual:
    @compiled_for(f)
    def minus(x: float, args: Any) -> float:
        return -f(x, args)

    return minus


def local_minimiser(f: Residual, rtol: float = 1e-7) -> Callable[..., tuple[float, float]]:
    """Brent's (1973) method: parabolic steps where safe, else golden section."""

    @compiled_for(f)
    def refine(
        a: float, fa: float, x: float, fx: float, b: float, fb: float, enough: float, args: Any
    ) -> tuple[float, float]:
        """(x, f) at a minimum in [a, b], from its lowest known point x; stops at f <= enough."""
        tolerance = rtol * max(b - a, abs(x))
        w, fw, v, fv = (a, fa, b, fb) if fa < fb else (b, fb, a, fa)
        step = earlier_step = b - a
        for _ in range(MOST_STEPS):
            if fx <= enough or max(x - a, b - x) <= 2 * tolerance:
                return x, fx
            wider_side = a - x if x - a > b - x else b - x
            r, q = (x - w) * (fx - fv), (x - v) * (fx - fw)
            vertex = ((x - w) * r - (x - v) * q) / (2 * (q - r))
            if abs(vertex) < 0.5 * abs(earlier_step) and a < x + vertex < b:
                earlier_step, step = step, vertex
            else:
                earlier_step, step = wider_side, GOLDEN * wider_side
            if abs(step) < tolerance or min(x + step - a, b - x - step) < tolerance:
                step = math.copysign(tolerance, wider_side)
            u = x + step
            fu = f(u, args)
            if fu < fx:
                a, b = (x, b) if u > x else (a, x)
                v, fv, w, fw, x, fx = w, fw, x, fx, u, fu
            else:
                a, b = (a, u) if u > x else (u, b)
                if fu <= fw or w == x:
                    v, fv, w, fw = w, fw, u, fu
                elif fu <= fv or v in (x, w):
                    v, fv = u, fu
        return math.nan, math.nan

    return refine


def smooth_minimiser(f: Residual) -> Callable[..., tuple[float, float]]:
    """Newton's method by central differences, whose three evaluations overlap in the processor.

    Where it does not settle inside the bracket, Brent's method takes over.
    """
    safely = local_minimiser(f, 1e-6)

    @compiled_for(f)
    def polish(
        a: float, fa: float, x: float, fx: float, b: float, fb: float, args: Any
    ) -> tuple[float, float]:
        r, q = (x - a) * (fx - fb), (x - b) * (fx - fa)
        u, h = x + ((x - a) * r - (x - b) * q) / (2 * (q - r)), 3e-3 * (b - a)
        for _ in range(4):
            if not a < u - h < u + h < b:
                break
            left, middle, right = f(u - h, args), f(u, args), f(u + h, args)
            slope, bend = 0.5 * (right - left), left - 2 * middle + right
            step = -slope / bend
            if bend > 0 and abs(step) < 0.5 and middle <= fx:
                return u + step * h, middle + 0.5 * slope * step
            u += step * h
        return safely(a, fa, x, fx, b, fb, -math.inf, args)

    return polish


_scratch = stack_space(SCAN)


def global_minimiser(f: Residual, margin: Residual) -> Callable[..., tuple[float, float]]:
    """The least f where margin >= 0, for functions with few and broad turning points.

    A scan finds the candidates, and each is refined: the ends, every dip of f, every edge of
    the admissible set, and every rise of the margin that may hide a narrow admissible island.
    """
    refine = smooth_minimiser(f)
    find_edge = root_finder(margin, 1e-11)
    refine_shortfall = local_minimiser(negated(margin))

    @compiled_for(f)
    def lower_of(best: tuple[float, float], x: float, args: Any) -> tuple[float, float]:
        fx = f(x, args)
        return (x, fx) if fx < best[1] and margin(x, args) >= 0 else best

    @compiled_for(f)
    def minimise(low: float, high: float, ceiling: float, args: Any) -> tuple[float, float]:
        """(x, f), or (NaN, ceiling) where nothing admissible is below the ceiling."""
        xs, fs, gs = _scratch()[0], _scratch()[0], _scratch()[0]
        for i in range(SCAN):  # free of branches, so that it vectorises
            # The points just inside each end reveal a turning point in the end intervals.
            inner = clamp((i - 1) * (1 / (SCAN - 3)), 1e-7, 1 - 1e-7)
            x = low if i == 0 else (high if i == SCAN - 1 else low + (high - low) * inner)
            xs[i], fs[i], gs[i] = x, f(x, args), margin(x, args)
        best = (math.nan, ceiling)
        for i in (0, SCAN - 1):
            best = (xs[i], fs[i]) if fs[i] < best[1] and gs[i] >= 0 else best
        for i in range(1, SCAN):
            before = max(i - 2, 0)
            x0, x1, x2 = xs[before], xs[i - 1], xs[i]
            f0, f1, f2 = fs[before], fs[i - 1], fs[i]
            g0, g1, g2 = gs[before], gs[i - 1], gs[i]
            # Between evenly spaced points, a convex dip is no deeper than its higher side.
            hopeless = 2 < i < SCAN - 1 and 2 * f1 - max(f0, f2) > best[1]
            if f1 < f0 and f1 <= f2 and not hopeless:
                x, fx = refine(x0, f0, x1, f1, x2, f2, args)
                best = (x, fx) if fx < best[1] and margin(x, args) >= 0 else best
            if (g1 < 0) != (g2 < 0):
                # Where f is monotonic across an edge, its ends bound it.
                bracketed = i < SCAN - 1 and (f0 - f1) * (f1 - f2) > 0 < (f1 - f2) * (
                    f2 - fs[i + 1]
                )
                if not (bracketed and min(f1, f2) > best[1]):
                    best = lower_of(best, find_edge(x1, g1, x2, g2, args), args)
            elif g0 < g1 < 0 and g1 >= g2:
                x, shortfall = refine_shortfall(x0, -g0, x1, -g1, x2, -g2, 0.0, args)
                if shortfall <= 0:
                    best = lower_of(best, find_edge(x0, g0, x, -shortfall, args), args)
                    best = lower_of(best, find_edge(x, -shortfall, x2, g2, args), args)
        return best

    return minimise
