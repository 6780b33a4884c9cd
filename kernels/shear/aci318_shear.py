"""One-way shear by ACI 318."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.aci318 import PSI, SHEAR_SI, SHEAR_SI_1983, SHEAR_US, ShearConstants
from kernels.codes.sources import MARINHO
from kernels.declaration import Equations, Limit, Notes, Option, Output, Step, model
from kernels.jit import inlined
from kernels.numerics.elementary import clamp, larger_root, power
from kernels.shear import actions
from kernels.steps import only

E1983, E2014, E2019 = range(3)
DETAILED, SIMPLIFIED = range(2)
SLIGHT_STRESS = 0.1  # MPa: ours, over which the formulas for axial force fade in


_DETAILED = "edition != 2019 and Vc_formula == 'detailed'"
# Without Vu, the member is taken to carry its whole design strength.
_DEMAND = "where(given(Vu), Vu, phi_V)"
_NEEDED_VS = "where(given(Vu), min(Vu * V / phi_V - Vc, Vs), Vs)"
_GREATEST_SPACING = f"where(code_units == 'US', {SHEAR_US.spacing_max:g}, {SHEAR_SI.spacing_max:g})"
# Vu is over φ(Vc + Vs_halving), with the simplified Vc: 0.75·(0.17 + 0.33)√fc·b·d.
_ABOUT_TO_HALVE = "1000 * Vu > 0.375 * sqrt(fc) * b * d"

LATER_NAMES = (
    "member",
    "code_units",
    "Vc_formula",
    "lambda_c",
    "V_design",
    "Asw_min",
    "s_max",
    "Vs_halving",
    "V_unreinforced",
    "legs",
    "utilisation",
)


def _by_edition(si: str, us: str, si_1983: str = "") -> str:
    """An expression for a constant of the SI, the inch-pound and the 1983 SI editions."""
    metric = f"where(edition == 1983, {si_1983}, {si})" if si_1983 else si
    return f"where(code_units == 'US', {us}, {metric})"


def _psi(amount: int) -> str:
    return f"quantity('{amount} psi')"


def _on_root(si: str, us: str, si_1983: str = "") -> str:
    """A constant that multiplies √fc."""
    return _by_edition(si, f"{us} * sqrt({_psi(1)})", si_1983)


_SIMPLE = _on_root("0.17", "2", "1 / 6")
_AXIAL = _by_edition("0.29", "1 / quantity('500 psi')", "0.3")
_ROOT_CAP = _on_root("8.3", "100")
# Where nothing modifies it, Vc is written out as engineers know it: 2√fc·b·d.
_IS_PLAIN = "v_c == factor * root and root == lambda_c * sqrt(fc)"
STEPS: Equations = [
    Step("rho", "As / (b * d)"),
    Step("sigma", "where(N != 0, 1000 * N / (b * h), 0)", "MPa"),
    Step(
        "v_min",
        f"max(where(edition == 1983, 0, {_on_root('0.062', '0.75')}) * sqrt(fc), "
        f"{_by_edition('0.35', _psi(50))})",
        "MPa",
        "9.6.3.4",
    ),
    Step("v_s", "where(Asw > 0, Asw * min(fyw, fyw_max) / (b * s), 0)", "MPa"),
    Step("Asw_min", "v_min * b * s / min(fyw, fyw_max)", "mm²", "9.6.3.4", "Asw > 0"),
    Step(
        "Vs",
        f"min(v_s, {_on_root('0.66', '8', '2 / 3')} * sqrt(fc)) * b * d / 1000",
        "kN",
        "22.5.8.5.3 and 22.5.1.2",
    ),
    Step(
        "root",
        f"lambda_c * where(v_s >= v_min or edition == 1983, sqrt(fc), min(sqrt(fc), {_ROOT_CAP}))",
        "√MPa",
        "22.5.3",
    ),
    *only(
        "edition == 2019",
        Step("by_steel", f"{_on_root('0.66', '8')} * cbrt(rho)", "√MPa", "table 22.5.5.1"),
        Step(
            "lambda_s",
            f"min(sqrt(2 / (1 + d / {_by_edition('250', '254')})), 1)",
            "1",
            "22.5.5.1.3",
            "v_s < v_min",
        ),
        Step("factor", "lambda_s * by_steel", "√MPa", "table 22.5.5.1(c)", "v_s < v_min"),
        Step(
            "factor",
            f"where(Vc_formula == 'simplified', {_SIMPLE}, max({_SIMPLE}, by_steel))",
            "√MPa",
            "table 22.5.5.1(a), (b)",
            "v_s >= v_min",
        ),
        Step(
            "v_c",
            f"clip(factor * root + min(sigma / 6, 0.05 * fc), 0, {_on_root('0.42', '5')} * root)",
            "MPa",
            "22.5.5.1",
        ),
    ),
    *only(
        "edition != 2019",
        Step("factor", _SIMPLE, "√MPa", "ACI 318-14, 22.5.5.1", "Vc_formula == 'simplified'"),
        Step(
            "v_c",
            f"{_SIMPLE} * max(1 + {_AXIAL} * sigma, 0) * root",
            "MPa",
            "ACI 318-14, 22.5.7.1",
            "N < 0",
        ),
        Step(
            "v_c",
            f"factor * (1 + sigma / {_by_edition('14', _psi(2000))}) * root",
            "MPa",
            "ACI 318-14, 22.5.6.1",
            "N >= 0 and Vc_formula == 'simplified'",
        ),
        *only(
            "Vc_formula == 'detailed'",
            Step("v_t", "v_c", "MPa", "v_c is kept for axial tension", "N < 0"),
            Step(
                "V",
                unit="kN",
                clause="the shear that equals the resistance at Mu = V·a",
                when="N > 0 and given(a)",
            ),
            Step(
                "a_least",
                "d * max(1 - sigma / 0.1, 0)",
                "mm",
                "compression lifts the cap on Vu·d/Mu",
                "N > 0",
            ),
            Step(
                "Mm",
                "where(given(a), V * max(a, a_least) / 1000, max(Mu, Vu * a_least / 1000)) "
                "- N * (4 * h - d) / 8000",
                "kN·m",
                when="N > 0",
            ),
            Step(
                "ratio", "where(given(a), V, Vu) * d / (1000 * max(Mm, 0))", "1", "Vu·d/Mm", "N > 0"
            ),
            Step(
                "ratio",
                "min(where(given(a), d / a, Vu * d / (1000 * Mu)), 1)",
                "1",
                "Vu·d/Mu",
                "N <= 0",
            ),
            Step(
                "v_max",
                f"{_on_root('0.29', '3.5', '0.3')} * root * sqrt(1 + {_AXIAL} * max(sigma, 0))",
                "MPa",
            ),
            Step(
                "v_c",
                f"min({_on_root('0.16', '1.9', '1 / 7')} * root + "
                f"{_by_edition('17', _psi(2500), '120 / 7')} * rho * ratio, v_max)",
                "MPa",
                "ACI 318-14, tables 22.5.5.1 and 22.5.6.1",
            ),
            Step("v_c", "min(v_c, v_c + (v_t - v_c) * min(-sigma / 0.1, 1))", "MPa", when="N < 0"),
        ),
    ),
    Step(
        "Vc",
        f"where({_DETAILED}, v_c, where({_IS_PLAIN}, lambda_c * factor * sqrt(fc), v_c)) "
        "* b * d / 1000",
        "kN",
    ),
    Step("V", "Vc + Vs", "kN", "22.5.1.1"),
    Step("phi", "where(edition == 1983, 0.85, 0.75)", clause="table 21.2.1"),
    Step("phi_V", "phi * V", "kN"),
    Step("s_max", f"min(d / 2, {_by_edition('600', '609.6')})", "mm", "table 9.7.6.2.2"),
    Step(
        "Vs_halving",
        f"{_on_root('0.33', '4', '1 / 3')} * sqrt(fc) * b * d / 1000",
        "kN",
        "table 9.7.6.2.2",
    ),
    Step("V_unreinforced", "phi * Vc", "kN", "7.6.3.1", "member == 'slab'"),
    Step(
        "V_unreinforced",
        "phi * Vc / 2",
        "kN",
        "ACI 318-14, 9.6.3.1",
        "member == 'beam' and edition != 2019",
    ),
    Step(
        "V_unreinforced",
        f"phi * {_on_root('0.083', '1')} * min(root, lambda_c * {_ROOT_CAP}) * b * d / 1000",
        "kN",
        "9.6.3.1",
        "member == 'beam' and edition == 2019",
    ),
]


def _limits(applies: str, minimum: str, spacing: str) -> dict[str, Limit]:
    """The limits on stirrups where `applies` holds, under those two clauses."""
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
    k: ShearConstants,
    root_fc: float,
    fc: float,
    rho: float,
    d: float,
    sigma: float,
    has_minimum: bool,
    simplified: bool,
) -> float:
    """Vc/(b·d) by ACI 318-19, table 22.5.5.1."""
    by_steel = k.vc_by_ratio * power(rho, 1 / 3)
    size = math.sqrt(min(2 / (1 + k.size_effect * d), 1.0))
    with_stirrups = k.vc_simple if simplified else max(k.vc_simple, by_steel)
    factor = with_stirrups if has_minimum else size * by_steel
    return clamp(factor * root_fc + min(sigma * (1 / 6), 0.05 * fc), 0.0, k.vc_max * root_fc)


class Aci318ShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    phi_V: float
    V_design: float
    Asw_min: float
    s_max: float
    Vs_halving: float
    V_unreinforced: float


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
        "Vc_formula": Option(
            ("detailed", "simplified"), "formula for Vc; simplified is 0.17√fc, or 2√fc in psi"
        ),
        "lambda_c": aci318.lambda_c,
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
        equations=STEPS,
        checked=(
            "A second implementation, solved for V with SciPy, matches to 1e-10. The formulas "
            "follow public excerpts and implementations, not the code's own text.",
            "Seven values that others quote from design guides and software manuals match to 0.5%.",
        ),
        unconfirmed=(
            "No source confirms the axial factor 0.3 of the 1983 edition, the simplified Vc under "
            "axial force, or the limits for slabs and in the 1983 and 2014 editions.",
        ),
        warnings={
            **actions.TENSION_BEYOND_THE_BARS,
            **actions.uncounted_legs(
                f"min(d, {_GREATEST_SPACING}) / where({_ABOUT_TO_HALVE}, 2, 1)",
                "Asw > 0 and edition == 2019",
            ),
        },
        unchecked_limits=(
            "Table 9.6.3.1 exempts shallow, ribbed and fibre beams from stirrups. The model makes "
            "no such exemption.",
            "The spacing of legs is checked only if their number is known. Anchorage, torsion, "
            "column ties and the seismic rules of chapter 18 need separate checks.",
        ),
        departures=(
            "In the paper's eq. 1, we read 1.4 as 0.14, and the cube root as brackets.",
            "The code removes its cap on Vu·d/Mu for any N above 0, which would make Vc jump. "
            "Here the cap fades out between 0 and 0.1 MPa of compression.",
            "In the same way, the formula for tension replaces the detailed formula gradually, up "
            "to 0.1 MPa of tension. It never gives more than the detailed formula.",
        ),
        caveats=(
            "Mu is about the centroid and includes any moment of N.",
            "Without Vu, the code limits are checked at a shear of phi_V.",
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
) -> Aci318ShearOutputs:
    """One-way shear strength by three editions of ACI 318."""
    is_1983, bd, root_fc = edition == E1983, b * d, math.sqrt(fc)
    k = SHEAR_US if code_units == aci318.US else (SHEAR_SI_1983 if is_1983 else SHEAR_SI)
    fyw = min(fyw, fyw_max)
    ties = actions.stirrup_force(Asw, s, fyw)
    Vs = min(ties * d, k.vs_max * root_fc * bd)
    Vs_halving = k.vs_halving * root_fc * bd
    least_ties = max(0.0 if is_1983 else k.vs_min * root_fc, k.vs_min_floor) * b
    has_minimum = ties >= least_ties
    root_fc = lambda_c * (root_fc if has_minimum | is_1983 else min(root_fc, k.root_fc_max))
    sigma, simplified = actions.axial_stress(N, b, h), Vc_formula == SIMPLIFIED

    if edition == E2019:
        Vc = _stress_2019(k, root_fc, fc, As / bd, d, sigma, has_minimum, simplified) * bd
    elif simplified:  # ACI 318-14, 22.5.5.1, 22.5.6.1 and 22.5.7.1
        axial = k.axial if N < 0 else k.axial_simple
        Vc = k.vc_simple * max(1 + axial * sigma, 0.0) * root_fc * bd
    else:  # ACI 318-14, tables 22.5.5.1 and 22.5.6.1
        base, by_steel = k.vc_detailed * root_fc * bd, k.vc_detailed_steel * As
        relief = 125 * N * (4 * h - d) if N > 0 else 0.0  # N·(4h − d)/8, in N·mm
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
        Vc_max = k.vc_detailed_max * root_fc * bd * math.sqrt(1 + k.axial * max(sigma, 0.0))
        Vc = min(base + extra, Vc_max)
        if N < 0:  # the formula for tension takes over with no step, and never adds
            in_tension = k.vc_simple * max(1 + k.axial * sigma, 0.0) * root_fc * bd
            share = min(-sigma / SLIGHT_STRESS, 1.0)
            Vc = min(Vc, (1 - share) * Vc + share * in_tension)

    V = (Vc + Vs) * 1e-3
    phi = aci318.PHI_SHEAR_1983 if is_1983 else aci318.PHI_SHEAR
    in_beam = k.v_unreinforced * min(root_fc, lambda_c * k.root_fc_max) * bd
    unreinforced = Vc if member == q.SLAB else (in_beam if edition == E2019 else 0.5 * Vc)
    return Aci318ShearOutputs(
        V=V,
        Vc=Vc * 1e-3,
        Vs=Vs * 1e-3,
        phi_V=phi * V,
        V_design=phi * V,
        Asw_min=least_ties * s / fyw,
        s_max=min(0.5 * d, k.spacing_max),
        Vs_halving=Vs_halving * 1e-3,
        V_unreinforced=phi * unreinforced * 1e-3,
    )
