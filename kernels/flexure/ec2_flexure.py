"""Flexure with axial force by Eurocode 2."""

import math

from kernels import laws, load_checks
from kernels import quantities as q
from kernels.codes.eurocode2 import ECCENTRICITY, limit, mean_tensile_strength
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Input, LoadCheck, Notes, Option, Output, Quickly, model
from kernels.equations import flexure as equations
from kernels.flexure.bars import Bars, bar_strains, neutral_axis, steel_stress, two_layers
from kernels.flexure.section import Section, flange, forces, upside_down
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import choose, given_or
from kernels.numerics.roots import root_finder

_AREA = "(b * where(given(h), h, d) + where(given(bf), (bf - b) * hf, 0))"
_COLUMN = (
    "(member == 'column' or (member == 'auto' and N > 0 and "
    f"1000 * N > 0.1 * alpha_cc * fc / gamma_c * {_AREA}))"
)
_LEAST_MOMENT = "where(N > 0, N * max(h / 30, 20) / 1000, 0)"  # 6.1(4)
_CHECK = LoadCheck(
    ("Mu",),
    load_checks.strength_limit("moment strength", f"{EUROCODE_2}, 6.1"),
    f"max(max(abs(Mu), {_LEAST_MOMENT}) / M, where(M_min > 0, M_min / abs(Mu), 0))",
    instead={f"M_min <= 0 and abs(Mu) < {_LEAST_MOMENT}": ECCENTRICITY},
    shown=("N",),
)


@inlined
def _ultimate_plane(u: float, section: Section) -> tuple[float, float]:
    """Top strain and curvature (figure 6.1). Up to u = 1, c = u·h. From 1 to 2 the plane turns
    about the pivot until the strain is uniform."""
    eps_cu = section.law.eps_cu
    if u <= 1:
        return eps_cu, eps_cu / (u * section.h)
    pivot = min(section.law.eps_0, eps_cu)  # at C90, eps_c2 slightly exceeds eps_cu2
    return pivot + (2 - u) * (eps_cu - pivot), (2 - u) * eps_cu / section.h


@compiled
def _excess_force(u: float, args: tuple[Section, float]) -> float:
    eps_top, curvature = _ultimate_plane(u, args[0])
    return forces(args[0], eps_top, curvature)[0] - args[1]


_find_plane = root_finder(_excess_force, 1e-12)


@compiled
def _beyond_closed_form(section: Section, N: float, low: float) -> tuple[float, float, float]:
    """M, top strain and curvature, with the neutral axis in a T's web or below the section."""
    args = (section, N)
    high, at_high = 1.0, _excess_force(1.0, args)
    if at_high < 0:
        low, at_low, high, at_high = high, at_high, 2.0, _excess_force(2.0, args)
    else:
        at_low = _excess_force(low, args)
    # The closed form and the integrals can differ by rounding where they meet.
    u = low if at_low >= 0 else _find_plane(low, at_low, high, at_high, args)
    if math.isnan(u):
        return u, u, u
    eps_top, curvature = _ultimate_plane(u, section)
    return forces(section, eps_top, curvature)[1], eps_top, curvature


@inlined
def _yields(rate: float, excess: tuple[float, float, float, float, float], bars: Bars) -> bool:
    """Whether the bars whose stress changes at that rate have yielded where the excess is 0."""
    A, spare, start, bottom, top = excess
    s = max((bars.fy - start) / rate, 0.0)
    steel = bars.As * min(start + bottom * s, bars.fy)
    beyond = steel + bars.As_prime * min(start + top * s, bars.fy) - A * s * s > -spare
    return beyond == (rate >= 0)


@inlined
def _about_the_pivot(section: Section, N: float) -> tuple[float, float, float]:
    """As `_beyond_closed_form`, for a rectangle that is all compressed, under a parabolic law.

    With s = 2 − u, the concrete lacks A·s² of its squash load, and an elastic bar's stress is a
    line in s. The force is concave in s, so its sign at each yield point leaves one quadratic.
    """
    b, h, _, _, fcd, law, bars = section
    As, d, As_prime, d_prime, fy, Es = bars
    above, per_depth, below = law.eps_cu - law.eps_0, law.eps_cu / h, h * law.eps_0 / law.eps_cu
    A, spare, start = fcd * b * below * (1 / 3), fcd * b * h - N, Es * law.eps_0
    bottom, top = Es * (above - per_depth * d), Es * (above - per_depth * d_prime)
    excess = (A, spare, start, bottom, top)
    low, high = _yields(bottom, excess, bars), _yields(top, excess, bars)
    F, rate = As * choose(low, fy, start), As * choose(low, 0.0, bottom)
    F_top, rate_top = As_prime * choose(high, fy, start), As_prime * choose(high, 0.0, top)
    B = rate + rate_top
    s = (B + math.sqrt(B * B + 4 * A * (spare + F + F_top))) * (0.5 / A)
    s = choose(spare + (As + As_prime) * min(fy, start) > 0, s, math.nan)
    M = s * s * (A * (0.5 * h - 0.25 * below)) + (F_top + rate_top * s) * (0.5 * h - d_prime)
    return M - (F + rate * s) * (d - 0.5 * h), law.eps_0 + above * s, per_depth * s


@inlined
def _squash_moment(section: Section) -> float:
    bars, h, hf = section.bars, section.h, section.hf
    steel = bars.As_prime * (0.5 * h - bars.d_prime) - bars.As * (bars.d - 0.5 * h)
    concrete = section.peak_stress * section.overhang * hf * 0.5 * (h - hf)
    return concrete + steel * steel_stress(bars, section.law.eps_0)


@inlined
def _carried_centrally(section: Section, K: float, k2: float) -> float:
    """A force that needs no moment: a rectangle's with the neutral axis at its top, or else 0."""
    bars, h, curvature = section.bars, section.h, section.law.eps_cu / section.h
    bottom = bars.As * steel_stress(bars, curvature * bars.d)
    top = bars.As_prime * steel_stress(bars, curvature * bars.d_prime)
    hogs = bottom * (bars.d - 0.5 * h) >= top * (0.5 * h - bars.d_prime) - K * h * h * (k2 - 0.5)
    return choose(hogs & (section.overhang == 0), bottom + (top + K * h), 0.0)


@inlined
def _least_moment(section: Section, N: float, central: float, quickly: int) -> float:
    """The moment without which the section cannot carry N: its resistance the other way up,
    where that is negative. Quick proofs that none is needed spare most points the search."""
    bars, h = section.bars, section.h
    if N < 0:  # the two layers can share a central pull
        share = (0.5 * h - bars.d_prime) / (bars.d - bars.d_prime)
        bottom, top = -N * share, -N * (1 - share)
        if 0 <= bottom <= bars.As * bars.fy and 0 <= top <= bars.As_prime * bars.fy:
            return 0.0
    elif (N <= central) | (_squash_moment(section) <= 0):  # a greater force needs none
        return 0.0
    if quickly:
        return math.nan
    M = -_beyond_closed_form(upside_down(section), N, 1e-9)[0]
    return M if M > 1e-9 * section.peak_stress * section.b * h * h else 0.0


@inlined
def _deepest_axis(fc: float, eps_cu: float, delta: float) -> float:
    """x/d by eqs. 5.10a and 5.10b, with the recommended k1 to k4."""
    return (delta - (0.44 if fc <= 50 else 0.54)) / (1.25 * (0.6 + 0.0014 / eps_cu))


@load_checks.checked(_CHECK)
@model(
    source=f"{EUROCODE_2}, 3.1.7 and 6.1",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": q.fc.but(description="characteristic cylinder strength", valid=(12, 90)),
        "fy": q.fy.but(valid=(200, 700)),
        "N": q.N,
        "h": q.h.but(needed_if="N != 0"),
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "Es": q.Es,
        "bf": q.bf,
        "hf": q.hf,
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s,
        "alpha_cc": q.alpha_cc,
        "member": Option(
            ("auto", "beam", "slab", "column"),
            "kind of member, for the code's limits; auto is a column above N = 0.1·fcd·Ac",
        ),
        "delta": Input(
            "1", "redistributed over elastic moment", default=1, above=0, valid=(0.7, 1)
        ),
        "Mu": q.Mu,
    },
    outputs={
        "M": Output(
            "kN·m",
            "design moment resistance about mid-depth",
            resistance=True,
            basis="design",
            least="M_min",
        ),
        "c": q.c,
        "eps_top": Output("1", "strain of the top fibre", auxiliary=True),
        "eps_s": q.eps_s,
        "eps_s_prime": q.eps_s_prime,
        "M_min": Output("kN·m", "least moment with which the section carries N", auxiliary=True),
        "As_min": q.As_min,
        "c_max": Output("mm", "deepest neutral axis that the code allows a beam", auxiliary=True),
        "M_design": q.M_design.but(least="M_min"),
    },
    requires={
        **q.TWO_LAYERS,
        **q.FLANGE,
        **q.STEEL_FITS,
        "given(h) or hf <= d": "the flange reaches below the bars",
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **q.BUILDABLE,
        **q.FLANGE_IS_COMPRESSED,
        "M_min <= 0": "the section carries this N only with a moment from M_min to M",
    },
    limits={
        f"{_COLUMN} or As >= As_min": limit("minimum steel", "9.2.1.1(1)"),
        f"{_COLUMN} or max(As, As_prime) <= 0.04 * {_AREA}": limit("maximum steel", "9.2.1.1(3)"),
        f"{_COLUMN} or c <= c_max": limit("depth of the neutral axis", "5.5(4)"),
        "N <= 0 or 1000 * M >= N * max(h / 30, 20)": ECCENTRICITY,
        f"not {_COLUMN} or As + As_prime >= max(100 * N * gamma_s / fy, 0.002 * {_AREA})": limit(
            "minimum column steel", "9.5.2(2)"
        ),
        f"not {_COLUMN} or As + As_prime <= 0.04 * {_AREA}": limit(
            "maximum column steel", "9.5.2(3)"
        ),
    },
    no_solution="the section cannot carry N at mid-depth",
    typical={
        "fc": 35,
        "As": 1500,
        "N": 1200,
        "d": 440,
        "b": 300,
        "h": 600,
        "fy": 500,
        "As_prime": 1000,
        "d_prime": 50,
    },
    notes=Notes(
        equations=equations.EC2_FLEXURE,
        checked=(
            "structuralcodes 0.7.2, to 3e-5, on rectangles and T-sections. It does not use the "
            "pivot, so that region is checked against adaptive quadrature, to 1e-8.",
        ),
        unconfirmed=("The steel limits of columns (9.5.2).",),
        unchecked_limits=(
            "National annexes: the limits are the recommended ones. Slabs take those of beams "
            "(9.3.1.1). Without h, the concrete's area is counted down to d.",
            "Minimum steel for cracks (7.3.2), span over depth (7.4), bar spacing, cover, "
            "anchorage, slenderness (5.8), and the seismic rules of EN 1998.",
        ),
        departures=(
            "The code's detailing rules assume fy of 400 to 600 MPa; we flag only beyond 200 "
            "to 700.",
        ),
        caveats=(
            "M compresses the top face and is taken about mid-depth, also for a T-section. Near "
            "the axial limits, an unsymmetric section may carry N only with a moment of the other "
            "sign; that point is `no_solution`.",
            "No second-order effect is applied. Mu is raised to N·max(h/30, 20) about this axis "
            "only: `ec2_column_check` checks both.",
        ),
    ),
)
def ec2_flexure(
    b: float,
    d: float,
    As: float,
    fc: float,
    fy: float,
    N: float,
    h: float,
    As_prime: float,
    d_prime: float,
    Es: float,
    bf: float,
    hf: float,
    gamma_c: float,
    gamma_s: float,
    alpha_cc: float,
    delta: float,
    quickly: Quickly,
) -> tuple[float, ...]:
    """Moment resistance of a rectangular or T-section under axial force."""
    h, N, fcd = given_or(h, d), N * 1e3, alpha_cc * fc / gamma_c
    law = laws.ec2_law(fc)
    bars = two_layers(As, d, As_prime, d_prime, fy / gamma_s, Es)
    overhang, hf = flange(b, bf, hf)
    if hf == 0:
        overhang = 0.0
    k1, k2 = laws.power_law_factors(law)
    K = k1 * fcd * (b + overhang)
    c = neutral_axis(K, -N, bars, law.eps_cu, True)
    section = Section(b, h, overhang, hf, fcd, law, bars)
    rectangle_depth = hf if overhang > 0 else h
    if c <= rectangle_depth:
        eps_top = law.eps_cu
        eps_s, eps_s_prime = bar_strains(bars, eps_top, c)
        M = K * c * (0.5 * h - (1 - k2) * c) + As * steel_stress(bars, eps_s) * (d - 0.5 * h)
        M += As_prime * steel_stress(bars, eps_s_prime) * (0.5 * h - bars.d_prime)
    else:
        M = eps_top = curvature = math.nan
        if (N > 0) & (overhang == 0) & (law.n == 2):
            M, eps_top, curvature = _about_the_pivot(section, N)
        if not quickly and math.isnan(M):
            M, eps_top, curvature = _beyond_closed_form(section, N, rectangle_depth / h)
        c = eps_top / curvature
        eps_s, eps_s_prime = bar_strains(bars, eps_top, c)
    if N < -(As + As_prime) * bars.fy * (1 + 1e-12):
        M = math.nan
    elif -1e-12 * fcd * b * h * h < M < 0:  # rounding, at the tips of a symmetric diagram
        M = 0.0
    central = _carried_centrally(section, K, k2)
    M_min = _least_moment(section, N, central, quickly) if N != 0 and M >= 0 else 0.0
    M, M_min = math.nan if math.isnan(M_min) else M, min(M_min, M) if M_min > 0 else 0.0
    As_min = max(0.26 * mean_tensile_strength(fc) / fy, 0.0013) * b * d
    c_max = _deepest_axis(fc, law.eps_cu, delta) * d
    return M * 1e-6, c, eps_top, eps_s, eps_s_prime, M_min * 1e-6, As_min, c_max, M * 1e-6
