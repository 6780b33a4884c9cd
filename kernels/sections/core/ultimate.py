"""The plane of strain at failure that carries N with its moment in a given direction.

A plane has two unknowns: its depth t, and the turn of its compressed side from the moment's
direction. Up to t = 1 the neutral axis lies t of the way down the section. From 1 to 2 the plane
turns about its pivot until the strain is uniform.
"""

import math
from typing import NamedTuple

from kernels.jit import compiled, inlined
from kernels.numerics.elementary import clamp
from kernels.numerics.minima import local_minimiser
from kernels.numerics.roots import MOST_STEPS, root_finder
from kernels.planes import ultimate_plane
from kernels.sections.core.integration import forces
from kernels.sections.core.materials import Materials
from kernels.sections.core.section import Section, extent

SHALLOWEST = 1e-12  # the t that stands for pure tension
SCAN = 24  # steps, where a search has no bracket


class ColumnSection(NamedTuple):
    """A section with its materials, and the range of N that it carries. In N and mm."""

    section: Section
    materials: Materials
    pivot: float  # the uniform strain of the squash load
    N_min: float
    N_max: float
    moment_scale: float


class DirectedLoad(NamedTuple):
    """An axial force in N, and the direction of the moment that goes with it."""

    N: float
    sin: float  # of the moment's direction
    cos: float
    N_per_M: float  # what the force gains with the moment, where the two grow together


class Failure(NamedTuple):
    along: float  # the moment in the direction asked for; NaN if there is no such plane
    across: float
    t: float
    sin: float  # of the compressed side's direction
    cos: float


@inlined
def column_of(section: Section, materials: Materials, pivot: float) -> ColumnSection:
    N_min = -section.As * materials.fy - section.Ap * materials.fp
    N_max = forces(section, materials, 0.0, 1.0, pivot * (1 + 1e-15), 0.0)[0]
    scale = (N_max - N_min) * math.sqrt(section.xx + section.yy)
    return ColumnSection(section, materials, pivot, N_min, N_max, scale)


@inlined
def plane(column: ColumnSection, t: float, sin: float, cos: float) -> tuple[float, float, float]:
    """The top's strain, the curvature, and the top's height (EN 1992-1-1, figure 6.1)."""
    bottom, top = extent(column.section, sin, cos)
    eps_top, curvature = ultimate_plane(t, top - bottom, column.materials.eps_cu, column.pivot)
    return eps_top, curvature, top


@compiled
def _state(
    column: ColumnSection, load: DirectedLoad, t: float, turn: tuple[float, float]
) -> tuple[float, Failure]:
    """The excess force, at the sine and cosine of a turn."""
    sin, cos = load.sin * turn[1] + load.cos * turn[0], load.cos * turn[1] - load.sin * turn[0]
    eps_top, curvature, top = plane(column, t, sin, cos)
    N, Mv, Mu = forces(
        column.section, column.materials, sin, cos, eps_top - curvature * top, curvature
    )
    along, across = Mv * turn[1] - Mu * turn[0], Mv * turn[0] + Mu * turn[1]
    return N - load.N - load.N_per_M * along, Failure(along, across, t, sin, cos)


@inlined
def _between(a: Failure, b: Failure, share: float) -> Failure:
    along, across = a.along + share * (b.along - a.along), a.across + share * (b.across - a.across)
    return Failure(along, across, a.t + share * (b.t - a.t), a.sin, a.cos)


@inlined
def _likely_N(column: ColumnSection, load: DirectedLoad) -> float:
    """A first guess of the force at failure. If it grows with M, it ends on a rough diamond."""
    if load.N_per_M == 0:
        return load.N
    tip = column.N_max if load.N_per_M > 0 else column.N_min
    return 1 / (1 / tip + 1 / (0.5 * column.moment_scale * load.N_per_M))


@compiled
def _balanced(
    column: ColumnSection, load: DirectedLoad, turn: tuple[float, float], roughly: bool
) -> tuple[float, Failure, float, float]:
    """Secant steps in a bracket, for the depth that carries N. Also gives how the force and the
    moment across change with depth. `roughly` stops early, if the turn is wrong anyway."""
    span, room = column.N_max - column.N_min, min(load.N - column.N_min, column.N_max - load.N)
    if room <= 1e-13 * span:
        tip = SHALLOWEST if load.N - column.N_min < 0.5 * span else 2.0
        return 0.0, _state(column, load, tip, turn)[1], span, 0.0
    low, high, slope, step = 0.0, 2.0, span, 4.0
    excess, now = _state(
        column, load, min((_likely_N(column, load) - column.N_min) / span, 0.9), turn
    )
    for _ in range(MOST_STEPS):
        low, high = (now.t, high) if excess < 0 else (low, now.t)
        t = now.t - excess / slope
        if not (low < t < high and abs(t - now.t) < 0.8 * step):
            t = 0.5 * (low + high)
        earlier, before, step = excess, now, abs(t - now.t) + 0.25 * step
        excess, now = _state(column, load, t, turn)
        slope = (excess - earlier) / (now.t - before.t)
        drift = (now.across - before.across) / (now.t - before.t)
        if abs(excess) <= 1e-8 * room + 1e-15 * span or high - low <= 1e-14 * high:
            share = excess / (excess - earlier)
            return 0.0, _between(now, before, share) if abs(share) < 1 else now, slope, drift
        if roughly and abs(excess) < 0.05 * room and abs(now.across) > 1e-7 * column.moment_scale:
            return excess, now, slope, drift
    return 0.0, Failure(math.nan, math.nan, math.nan, math.nan, math.nan), slope, 0.0


@inlined
def _is_aligned(column: ColumnSection, found: Failure) -> bool:
    return abs(found.across) <= 1e-9 * abs(found.along) + 1e-13 * column.moment_scale


@inlined
def _by_half_tangent(p: float) -> tuple[float, float]:
    scale = 1 / (1 + p * p)
    return 2 * p * scale, (1 - p * p) * scale


@compiled
def _turned(angle: float, args: tuple[ColumnSection, DirectedLoad]) -> Failure:
    return _balanced(args[0], args[1], (math.sin(angle), math.cos(angle)), False)[1]


@compiled
def _across(angle: float, args: tuple[ColumnSection, DirectedLoad]) -> float:
    return _turned(angle, args).across


@compiled
def _signed_across(angle: float, args: tuple[ColumnSection, DirectedLoad, float]) -> float:
    return args[2] * _across(angle, (args[0], args[1]))


_find_turn, _nearest_miss = root_finder(_across, 1e-11), local_minimiser(_signed_across)


@compiled
def _searched(column: ColumnSection, load: DirectedLoad) -> Failure:
    """The sure way. As the plane turns, the moment goes round a closed curve, which the line of
    the wanted direction cuts twice or not at all. The further cut is where `across` rises."""
    args, step = (column, load), 2 * math.pi / SCAN
    a, b = -0.5 * math.pi, 0.5 * math.pi
    fa, fb = _across(a, args), _across(b, args)
    if not fa < 0 <= fb:
        sign, best, least = math.copysign(1.0, fa), 0.0, math.inf
        for i in range(SCAN + 1):
            b = a + step
            fb = _across(b, args)
            if fa < 0 <= fb:
                break
            best, least = (b, sign * fb) if sign * fb < least else (best, least)
            a, fa = b, fb
            if i == SCAN:  # the line may still graze the curve between two of these
                signed, a, b = (column, load, sign), best - step, best + step
                fa, fb = _across(a, args), _across(b, args)
                best, least = _nearest_miss(
                    a, sign * fa, best, least, b, sign * fb, -1e-300, signed
                )
                a, fa, b, fb = (best, least, b, fb) if sign > 0 else (a, fa, best, -least)
    angle = _find_turn(a, fa, b, fb, args)
    if math.isnan(angle):
        return Failure(angle, angle, angle, angle, angle)
    found = _turned(angle, args)
    if _is_aligned(column, found):
        return found
    # The edge of the block is at a bar, of which just a part then displaces concrete.
    other = _turned(angle - 1e-9, args)
    return _between(found, other, clamp(found.across / (found.across - other.across), 0.0, 1.0))


@compiled
def failure(column: ColumnSection, load: DirectedLoad) -> Failure:
    """The greatest moment in the load's direction, which may be negative. Broyden's method in both
    unknowns, from the turn that an elastic section would have."""
    span, section = column.N_max - column.N_min, column.section
    if not column.N_min - 1e-12 * span <= load.N <= column.N_max + 1e-12 * span:
        return Failure(math.nan, math.nan, math.nan, math.nan, math.nan)
    x = section.yy * load.sin - section.xy * load.cos
    y = section.xx * load.cos - section.xy * load.sin
    p = (x * load.cos - y * load.sin) / (math.sqrt(x * x + y * y) + x * load.sin + y * load.cos)
    excess, now, a, c = _balanced(column, load, _by_half_tangent(p), True)
    if excess == 0 and _is_aligned(column, now) and (now.along > 0 or section.symmetric):
        return now
    # The Jacobian is [[a, b], [c, d]]. The first step, in p alone, measures its second column.
    b, d, dt, dp = 0.0, 0.0, 0.0, math.copysign(0.01, -now.across)
    for _ in range(16):
        if not (0 < now.t + dt < 2 and abs(p + dp) < 0.98):
            break
        earlier, before, p = excess, now, p + dp
        excess, now = _state(column, load, now.t + dt, _by_half_tangent(p))
        if abs(excess) <= 1e-10 * span and _is_aligned(column, now):
            if now.along > 0 and (a * d - b * c) * a > 0:
                return now
            break
        per_step = 1 / (dt * dt + dp * dp)
        first = (excess - earlier - a * dt - b * dp) * per_step
        second = (now.across - before.across - c * dt - d * dp) * per_step
        a, b, c, d = a + first * dt, b + first * dp, c + second * dt, d + second * dp
        per_determinant = 1 / (a * d - b * c)
        dt = (b * now.across - d * excess) * per_determinant
        dp = (c * excess - a * now.across) * per_determinant
    if load.N_per_M != 0:  # its caller has a surer way
        return Failure(math.nan, math.nan, math.nan, math.nan, math.nan)
    return _searched(column, load)


@inlined
def direction(angle: float) -> tuple[float, float]:
    """Exact at right angles, so that a moment about one axis has none about the other."""
    quarters = math.floor(angle / 90 + 0.5) if abs(angle) < 1e15 else 0
    rest = math.radians(angle - 90.0 * quarters)
    sin, cos = (math.sin(rest), math.cos(rest)) if rest else (0.0, 1.0)
    sin, cos = (cos, -sin) if quarters & 1 else (sin, cos)
    return (0.0 - sin, 0.0 - cos) if quarters & 2 else (sin, cos + 0.0)


@compiled
def moment_range(column: ColumnSection, load: DirectedLoad) -> tuple[float, Failure]:
    """The least moment in that direction with which N is carried, and the failure at the greatest.

    The least is only worked out where it can be above zero.
    """
    found, noise = failure(column, load), 1e-9 * column.moment_scale
    if -noise < found.along < 0:
        found = Failure(0.0, found.across, found.t, found.sin, found.cos)
    if column.section.symmetric or math.isnan(found.along):
        return -math.inf, found
    least = -failure(column, DirectedLoad(load.N, -load.sin, -load.cos, 0.0)).along
    # The line only touches the curve if the second cut is not found.
    if math.isnan(least):
        return found.along, found
    return min(least if abs(least) > noise else 0.0, found.along), found


@compiled
def _margin(k: float, args: tuple[ColumnSection, DirectedLoad, float]) -> float:
    column, load, M = args
    least, found = moment_range(column, DirectedLoad(k * load.N, load.sin, load.cos, 0.0))
    margin = min(found.along - k * M, k * M - least)
    return -column.moment_scale if math.isnan(found.along) else margin


_find_factor = root_finder(_margin, 1e-10)


@compiled
def _some_carried_share(
    most: float, args: tuple[ColumnSection, DirectedLoad, float]
) -> tuple[float, float]:
    """For a section that cannot stand unloaded, as under prestress alone: a share of the load, up
    to the whole, that it carries, with the margin there. The margin is negative if none is found.
    """
    whole = min(most, 1.0)
    for step in range(SCAN):
        share = whole * (1 - step / SCAN)
        margin = _margin(share, args)
        if margin >= 0:
            break
    return share, margin


@compiled
def _at_the_surface(column: ColumnSection, load: DirectedLoad, M: float) -> Failure:
    """The plane at which N and M lie. They may be at either cut of the line of that direction."""
    far = failure(column, load)
    if column.section.symmetric or abs(far.along - M) <= 1e-7 * column.moment_scale:
        return far
    near = failure(column, DirectedLoad(load.N, -load.sin, -load.cos, 0.0))
    return near if abs(near.along + M) < abs(far.along - M) else far


@inlined
def _is_the_strength(column: ColumnSection, load: DirectedLoad, M: float, found: Failure) -> bool:
    """Displaced concrete puts steps in the surface, near which two planes carry one force. A check
    must take the one that the strength at that force takes."""
    if column.materials.displaced == 0:
        return True
    at_force = failure(column, DirectedLoad(load.N * found.along / M, load.sin, load.cos, 0.0))
    return abs(at_force.along - found.along) <= 1e-7 * found.along


@compiled
def load_factor(column: ColumnSection, load: DirectedLoad, M: float) -> tuple[float, Failure]:
    """How many times N and M together can be carried, and the failure then.

    It is NaN where they are too small to hold a section that needs a load in order to stand.
    """
    args = (column, load, M)
    if load.N == 0:
        least, found = moment_range(column, load)
        k = found.along / M if M else math.inf
        return k if least <= M and found.along >= 0 else math.nan, found
    k = (column.N_max if load.N > 0 else column.N_min) / load.N
    if column.section.symmetric and column.N_min < 0 and k * M > 1e-3 * column.moment_scale:
        # The surface then surrounds the origin, and one search finds where the load's ray cuts it.
        found = failure(column, DirectedLoad(0.0, load.sin, load.cos, load.N / M))
        if 0 < found.along < k * M and _is_the_strength(column, load, M, found):
            return found.along / M, found
    k = min(k, 10 * column.moment_scale / M) if M else k
    at_tip = _margin(k, args)
    start, at_start = 0.0, _margin(0.0, args)
    if at_start < 0:
        start, at_start = _some_carried_share(k, args)
    elif at_start <= 1e-6 * column.moment_scale:
        # With no steel, nothing is to spare at rest: start a little way along.
        start = 1e-5 * k
        at_start = _margin(start, args)
    if at_start < 0 and (at_tip < 0 or k > 1):
        k = math.nan
    elif at_tip < 0:
        k = _find_factor(start, at_start, k, at_tip, args)
    return k, _at_the_surface(column, DirectedLoad(k * load.N, load.sin, load.cos, 0.0), k * M)
