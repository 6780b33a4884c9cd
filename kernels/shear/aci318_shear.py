"""One-way shear by ACI 318."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.aci318 import INCH, PSI, ROOT_PSI
from kernels.codes.sources import MARINHO
from kernels.declaration import Input, Limit, Notes, Option, Output, model
from kernels.equations import other_shear as equations
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, larger_root, power
from kernels.shear import actions

E1983, E2014, E2019 = range(3)
SIMPLIFIED = SLAB = 1
SLIGHT_STRESS = 0.1  # MPa


class Constants(NamedTuple):
    """In N and mm. Those down to `stirrups` multiply √fc."""

    simple: float
    base: float
    most: float
    by_ratio: float
    most_2019: float
    most_Vs: float
    halving: float
    unreinforced: float
    stirrups: float
    least_stirrups: float
    by_steel: float
    axial: float
    simple_axial: float
    root_cap: float
    size: float
    spacing: float


_SI = Constants(
    *(0.17, 0.16, 0.29, 0.66, 0.42, 0.66, 0.33, 0.083, 0.062),
    *(0.35, 17.0, 0.29, 1 / 14, 8.3, 0.004, 600.0),
)
_SI_1983 = _SI._replace(
    simple=1 / 6, base=1 / 7, most=0.3, most_Vs=2 / 3, halving=1 / 3, by_steel=120 / 7, axial=0.3
)
_US = Constants._make(
    [k * ROOT_PSI for k in (2, 1.9, 3.5, 8, 5, 8, 4, 1, 0.75)]
    + [50 * PSI, 2500 * PSI, 1 / (500 * PSI), 1 / (2000 * PSI), 100 * ROOT_PSI]
    + [0.1 / INCH, 24 * INCH]
)
_DETAILED = "edition != 2019 and Vc_formula == 'detailed'"
# Without Vu, the member is taken to carry its whole design strength.
_DEMAND = "where(given(Vu), Vu, phi_V)"
_NEEDED_VS = "where(given(Vu), min(Vu * V / phi_V - Vc, Vs), Vs)"
_GREATEST_SPACING = f"where(code_units == 'US', {_US.spacing:g}, {_SI.spacing:g})"


def _limits(applies: str, minimum: str, spacing: str) -> dict[str, Limit]:
    return {
        f"not ({applies}) or {_DEMAND} <= V_unreinforced or (Asw > 0 and Asw >= Asw_min)": Limit(
            "minimum stirrups", minimum
        ),
        f"not ({applies}) or Asw == 0 or s <= s_max": Limit("stirrup spacing", spacing),
        f"not ({applies}) or Asw == 0 or s <= s_max / 2 or {_NEEDED_VS} <= Vs_halving": Limit(
            "halved stirrup spacing", spacing
        ),
    }


@inlined
def _stress_2019(
    k: Constants,
    root_fc: float,
    fc: float,
    rho: float,
    d: float,
    sigma: float,
    has_minimum: bool,
    simplified: bool,
) -> float:
    """ACI 318-19, table 22.5.5.1."""
    by_steel = k.by_ratio * power(rho, 1 / 3)
    size = math.sqrt(min(2 / (1 + k.size * d), 1.0))
    with_stirrups = k.simple if simplified else max(k.simple, by_steel)
    factor = with_stirrups if has_minimum else size * by_steel
    return clamp(factor * root_fc + min(sigma * (1 / 6), 0.05 * fc), 0.0, k.most_2019 * root_fc)


@load_checks.checked(load_checks.in_shear("phi_V", "ACI 318, 9.5.1.1"))
@model(
    source=f"ACI 318-19, 318-14 and 318-83; the last as in {MARINHO}, eq. 1",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As,
        "fc": q.fc.but(valid=(17, 140)),
        "edition": Option((1983, 2014, 2019), "edition of the code", default=2019),
        "N": q.N,
        "h": actions.h,
        "a": q.a.but(needed_if=f"{_DETAILED} and not given(Mu)"),
        "Vu": actions.Vu.but(optional=False, needed_if=f"{_DETAILED} and given(Mu)"),
        "Mu": actions.Mu.but(used_if=_DETAILED),
        **actions.STIRRUPS,
        "fyw": actions.STIRRUPS["fyw"].but(cap="fyw_max"),
        "fyw_max": q.fy.but(
            description="the code's cap on fyw",
            default=f"where(code_units == 'US', {60_000 * PSI:.10g}, 420)",
            valid=(150, 2_000),
            used_if=actions.WITH_STIRRUPS,
        ),
        "Vc_formula": Option(("detailed", "simplified"), "simplified is 0.17√fc, or 2√fc in psi"),
        "lambda_c": Input(
            "1", "lightweight concrete factor λ", default=1, above=0, at_most=1, valid=(0.75, 1)
        ),
        "member": q.member,
        "code_units": aci318.code_units,
        "legs": actions.legs,
    },
    outputs={
        "V": Output("kN", "nominal shear strength", resistance=True, basis="nominal"),
        "Vc": actions.nominal(actions.Vc),
        "Vs": actions.nominal(actions.Vs),
        "phi_V": Output("kN", "design shear strength", resistance=True, basis="design"),
        "V_design": q.V_design,
        "Asw_min": actions.Asw_min,
        "s_max": Output("mm", "greatest stirrup spacing, before any halving", auxiliary=True),
        "Vs_halving": Output("kN", "Vs above which that spacing is halved", auxiliary=True),
        "V_unreinforced": Output("kN", "Vu above which stirrups are needed", auxiliary=True),
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STEEL_FITS,
        **actions.STIRRUPS_DEFINED,
        **actions.ONE_FORM_OF_ACTION,
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **actions.BELOW_SQUASH,
        "a >= 2 * d": "a load within 2d of the support makes a deep beam",
        **actions.PLAUSIBLE_STEEL,
        **actions.PLAUSIBLE_STIRRUPS,
    },
    limits={
        **_limits(
            "edition == 2019 and member == 'beam'", "ACI 318-19, 9.6.3", "ACI 318-19, 9.7.6.2.2"
        ),
        **_limits(
            "edition == 2019 and member == 'slab'", "ACI 318-19, 7.6.3", "ACI 318-19, 9.7.6.2.2"
        ),
        **_limits("edition == 2014", "ACI 318-14, 9.6.3 and 7.6.3", "ACI 318-14, 9.7.6.2.2"),
        **_limits("edition == 1983", "ACI 318-83, 11.5.5", "ACI 318-83, 11.5.4"),
        f"edition != 2019 or Asw == 0 or {actions.LEG_SPACING} <= "
        f"min(d, {_GREATEST_SPACING}) / where({_NEEDED_VS} <= Vs_halving, 1, 2)": Limit(
            "spacing of legs", "ACI 318-19, table 9.7.6.2.2", release=1
        ),
    },
    typical={"fc": 35, "Asw": 157, "d": 500, "As": 2000, "b": 300, "s": 200, "fyw": 420},
    notes=Notes(
        equations=equations.ACI318_SHEAR,
        checked=(
            "The formulas written out again and solved for V with SciPy, to 1e-10. They follow "
            "public excerpts and implementations, not the code's own text.",
            "Seven values from design guides and software manuals, seen second-hand, to 0.5%.",
        ),
        unconfirmed=(
            "The axial factor 0.3 of 1983, the simplified Vc under axial force, and the limits of "
            "slabs and of 1983 and 2014.",
        ),
        warnings=actions.TENSION_BEYOND_THE_BARS,
        unchecked_limits=(
            "The shallow, ribbed and fibre beams that need no stirrups (table 9.6.3.1).",
            "The spacing of legs whose number is not known, anchorage, torsion, the ties of "
            "columns, and the seismic rules of chapter 18.",
        ),
        departures=(
            "In the paper's eq. 1, 1.4 is a misprint for 0.14 and the cube root for brackets.",
            "The code lifts its cap on Vu·d/Mu for any N above 0, which would raise Vc by a step. "
            "Here the cap fades between 0 and 0.1 MPa of compression.",
            "Likewise, the formula for tension takes over from the detailed one by 0.1 MPa, and "
            "never gives more than that does.",
        ),
        caveats=(
            "Mu is about the centroid and includes any moment of N.",
            "Without Vu, the limits take the shear to be the whole of phi_V.",
            "The 1983 and 2014 editions have no size effect, and are unsafe for deep members "
            "without stirrups.",
        ),
    ),
)
def aci318_shear(
    b: float,
    d: float,
    As: float,
    fc: float,
    edition: int,
    N: float,
    h: float,
    a: float,
    Vu: float,
    Mu: float,
    Asw: float,
    s: float,
    fyw: float,
    fyw_max: float,
    Vc_formula: int,
    lambda_c: float,
    member: int,
    code_units: int,
) -> tuple[float, ...]:
    """One-way shear strength by three editions of ACI 318."""
    old, bd, root_fc = edition == E1983, b * d, math.sqrt(fc)
    k = _US if code_units == aci318.US else (_SI_1983 if old else _SI)
    fyw = min(fyw, fyw_max)
    ties = actions.stirrup_force(Asw, s, fyw)
    Vs, Vs_halving = min(ties * d, k.most_Vs * root_fc * bd), k.halving * root_fc * bd
    least_ties = max(0.0 if old else k.stirrups * root_fc, k.least_stirrups) * b
    has_minimum = ties >= least_ties
    root_fc = lambda_c * (root_fc if has_minimum | old else min(root_fc, k.root_cap))
    sigma, simplified = actions.axial_stress(N, b, h), Vc_formula == SIMPLIFIED

    if edition == E2019:
        Vc = _stress_2019(k, root_fc, fc, As / bd, d, sigma, has_minimum, simplified) * bd
    elif simplified:
        Vc = k.simple * max(1 + (k.axial if N < 0 else k.simple_axial) * sigma, 0.0) * root_fc * bd
    else:
        base, by_steel = k.base * root_fc * bd, k.by_steel * As
        relief = 125 * N * (4 * h - d) if N > 0 else 0.0
        # Any compression lifts the cap of 1 on Vu·d/Mu. Here it fades, so that Vc has no step.
        shortest = d * clamp(1 - sigma / SLIGHT_STRESS, 0.0, 1.0)
        if math.isnan(a):
            Mm = max(Mu * 1e6, Vu * 1e3 * shortest) - relief
            extra = by_steel * (Vu * 1e3 * d / Mm) if Mm > 0 else (math.inf if N > 0 else by_steel)
        elif N > 0:
            # (V - rest)·(V·span - relief) = by_steel·d·V
            rest, span = base + Vs, max(a, shortest)
            extra = larger_root(span, -(rest * span + relief + by_steel * d), rest * relief) - rest
        else:
            extra = by_steel * min(d / a, 1.0)
        Vc = min(base + extra, k.most * root_fc * bd * math.sqrt(1 + k.axial * max(sigma, 0.0)))
        if N < 0:  # the formula for tension takes over with no step, and never adds
            in_tension = k.simple * max(1 + k.axial * sigma, 0.0) * root_fc * bd
            share = min(-sigma / SLIGHT_STRESS, 1.0)
            Vc = min(Vc, (1 - share) * Vc + share * in_tension)
    V, phi = (Vc + Vs) * 1e-3, 0.85 if old else 0.75
    in_beam = k.unreinforced * min(root_fc, lambda_c * k.root_cap) * bd
    unreinforced = Vc if member == SLAB else (in_beam if edition == E2019 else 0.5 * Vc)
    strengths = (V, Vc * 1e-3, Vs * 1e-3, phi * V, phi * V)
    detailing = (least_ties * s / fyw, min(0.5 * d, k.spacing))
    return (*strengths, *detailing, Vs_halving * 1e-3, phi * unreinforced * 1e-3)
