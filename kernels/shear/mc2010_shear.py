"""Shear by Model Code 2010."""

import math
from dataclasses import replace
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import eurocode2
from kernels.codes.eurocode2 import mean_tensile_strength
from kernels.declaration import Equations, Input, Limit, Notes, Option, Output, Step, model
from kernels.jit import compiled, inlined
from kernels.numerics.elementary import (
    clamp,
    cos_degrees,
    given_or,
    larger_root,
    power,
    sin_degrees,
    tan_degrees,
)
from kernels.numerics.roots import root_finder
from kernels.shear import actions
from kernels.shear.truss import TIES_STEP
from kernels.steps import only

CODE = "fib Model Code 2010"
LEVEL_1, LEVEL_2, LEVEL_3 = range(3)
GREATEST_STRAIN = 0.003  # εx, 7.3.3.1
MOST_ROOT_FC = 8.0  # eq. 7.3-17
LEAST_K_DG = 0.75  # eq. 7.3-20
FC_SMOOTH_CRACKS = 70  # MPa, above which the aggregate's size counts as zero, eq. 7.3-20
K_V_UNSTRAINED = 0.4  # eqs. 7.3-21 and 7.3-43
K_V_SOFTENING = 1500  # times εx, eqs. 7.3-21 and 7.3-43
FC_REFERENCE = 30  # MPa, above which concrete counts as brittle, eq. 7.3-28
K_EPS_LEVEL_1 = 0.55  # eq. 7.3-37
MOST_K_EPS = 0.65  # eq. 7.3-40

_STRAINED = "level > 1"
# The code does not say what axial stress is significant. EN 1992-1-1:2023, 8.2.3(4) has 3 MPa of
# compression. Any tension that is more than rounding counts in full, which is the safe side.
SIGNIFICANT_COMPRESSION = 3.0  # MPa
SIGNIFICANT_TENSION = 0.1  # MPa

LATER_NAMES = ("utilisation",)


def _strut_steps(name: str, cot: str) -> Equations:
    """The Steps of `_strut_limit`, which give `name` at the cotangent that is named `cot`."""
    k_eps = f"min(0.65, 1 / (1.2 + 55 * (eps_x + (eps_x + 0.002) * {cot}**2)))"
    limit = f"k_eps * struts * ({cot} + cot_alpha) / (1 + {cot}**2)"
    return [
        Step("k_eps", f"where(level == 1, 0.55, {k_eps})", "1", "eqs. 7.3-37, -40 and -41"),
        Step(name, limit, "kN", "eq. 7.3-26"),
    ]


STEPS: Equations = [
    Step("V_unit", "min(sqrt(fc), 8) / gamma_c * z * b / 1000", "kN", "eq. 7.3-17"),
    Step("h", "d / 0.9", "mm", when="N != 0 and not given(h)"),
    Step("sigma_cp", "1000 * N / (b * h)", "MPa", when="N != 0"),
    *only(
        "level > 1",
        *only("not given(Mu)", *actions.FAILURE_STEPS, Step("Mu", "Vu * a / 1000", "kN·m")),
        *only(
            "N < 0",
            replace(eurocode2.FCTM_STEP, clause="eq. 5.1-3"),
            Step(
                "sigma_face",
                "-sigma_cp - 6e6 * Mu / (b * h**2)",
                "MPa",
                "the tension at the face that the moment compresses",
            ),
            Step(
                "k_cracked",
                "1 + clip((sigma_face / fctm - 0.7) / 0.3, 0, 1)",
                clause="the strain doubles as that face cracks",
            ),
        ),
        Step(
            "eps_x",
            "clip(where(N < 0, k_cracked, 1) * 1000 * (1000 * Mu / z + Vu - N / 2) "
            "/ (2 * Es * As), 0, 0.003)",
            clause="eq. 7.3-16",
        ),
    ),
    *only(
        "Asw == 0",
        Step("k_v", "180 / (1000 + 1.25 * z)", "1", "eq. 7.3-19", "level == 1"),
        Step(
            "k_dg", "max(32 / (16 + where(fc > 70, 0, dg)), 0.75)", "1", "eq. 7.3-20", "level > 1"
        ),
        Step(
            "k_v",
            "0.4 / (1 + 1500 * eps_x) * 1300 / (1000 + k_dg * z)",
            "1",
            "eq. 7.3-21",
            "level > 1",
        ),
        Step("V", "k_v * V_unit", "kN", "eq. 7.3-17"),
    ),
    TIES_STEP,
    *only(
        "Asw > 0",
        Step("cot_alpha", "cosd(alpha) / sind(alpha)"),
        Step("struts", "min(1, cbrt(30 / fc)) * fc / gamma_c * b * z / 1000", "kN", "eq. 7.3-28"),
        Step(
            "theta_min",
            "where(N > 0, 30 - 5 * min(sigma_cp / 3, 1), "
            "where(N < 0, 30 + 10 * min(-sigma_cp / 0.1, 1), 30))",
            "degree",
            "7.3.3.3",
            "level == 1",
        ),
        Step("theta_min", "20 + 10000 * eps_x", "degree", "eq. 7.3-39", "level > 1"),
        Step("cot_theta_max", "1 / tand(theta_min)"),
        Step("cot_theta", clause="as given, or the best from theta_min to 45°"),
        Step("V_ties", "ties * (cot_theta + cot_alpha) * sind(alpha)", "kN", "eq. 7.3-29"),
        *_strut_steps("V_struts", "cot_theta"),
        Step("V", "min(V_ties, V_struts)", "kN", "7.3.3.3", "level < 3"),
        *only(
            "level == 3",
            *_strut_steps("V_ceiling", "cot_theta_max"),
            Step(
                "k_v",
                "max(0.4 / (1 + 1500 * eps_x) * (1 - Vu / V_ceiling), 0)",
                clause="eq. 7.3-43",
            ),
            Step("V_sum", "k_v * V_unit + V_ties", "kN"),
            Step(
                "V",
                "where(V_sum <= V_ceiling * (1 + 1e-12), V_sum, min(V_ties, V_struts))",
                "kN",
                "the sum, or level 2 if the sum is above its ceiling",
            ),
        ),
    ),
]


class Web(NamedTuple):
    """What the resistance takes from the web, whatever its strain. Forces are in N."""

    level: int
    concrete: float  # Vc over kv
    ties: float  # Vs over (cotθ + cotα)
    struts: float  # fcd·ηfc·b·z
    cot_alpha: float
    cot_given: float
    cot_level_1: float


class WebResistance(NamedTuple):
    V: float
    Vc: float
    V_max: float
    cot_theta: float
    cot_theta_max: float


@inlined
def _strain(V: float, M: float, N: float, z: float, stiffness: float) -> float:
    """εx at mid-depth, eq. 7.3-16."""
    return clamp((M / z + V - 0.5 * N) / (2 * stiffness), 0.0, GREATEST_STRAIN)


@inlined
def _flattest_strut_at_level_1(sigma_cp: float) -> float:
    """In degrees: 30, and 25 under significant compression or 40 under significant tension."""
    compressed = clamp(sigma_cp / SIGNIFICANT_COMPRESSION, 0.0, 1.0)
    stretched = clamp(-sigma_cp / SIGNIFICANT_TENSION, 0.0, 1.0)
    return 30 - 5 * compressed + 10 * stretched


@inlined
def _cracked_face_factor(sigma_face: float, fc: float) -> float:
    """εx doubles where tension cracks the face that the moment compresses. The factor grows from
    the lower fractile of the tensile strength to its mean, so that V has no step."""
    if not sigma_face > 0:
        return 1.0
    return 1 + clamp((sigma_face / mean_tensile_strength(fc) - 0.7) / 0.3, 0.0, 1.0)


@inlined
def _strut_limit(web: Web, eps_x: float, cot: float) -> float:
    """The shear that crushes the struts, by eqs. 7.3-26, 7.3-37, 7.3-40 and 7.3-41."""
    eps_1 = eps_x + (eps_x + 0.002) * cot * cot
    k_eps = K_EPS_LEVEL_1 if web.level == LEVEL_1 else min(MOST_K_EPS, 1 / (1.2 + 55 * eps_1))
    return k_eps * web.struts * (cot + web.cot_alpha) / (1 + cot * cot)


@inlined
def _balanced_cot(web: Web, eps_x: float) -> float:
    """Where the stirrups and the struts fail together."""
    ratio, A, B = web.struts / web.ties, 1.2 + 55 * eps_x, 55 * (eps_x + 0.002)
    softened = min(MOST_K_EPS * ratio - 1, larger_root(B, A + B, A - ratio))
    return math.sqrt(max(K_EPS_LEVEL_1 * ratio - 1 if web.level == LEVEL_1 else softened, 1.0))


@inlined
def _with_stirrups(web: Web, eps_x: float, Vu: float) -> WebResistance:
    """The resistance at that strain, and at the given strut angle or the best (7.3.3.3)."""
    flattest = web.cot_level_1 if web.level == LEVEL_1 else tan_degrees(70 - 10_000 * eps_x)
    free = math.isnan(web.cot_given)
    cot = max(min(_balanced_cot(web, eps_x), flattest), 1.0) if free else web.cot_given
    V_max = _strut_limit(web, eps_x, cot)
    V = min(web.ties * (cot + web.cot_alpha), V_max)
    if web.level == LEVEL_3:  # eq. 7.3-43
        ceiling = _strut_limit(web, eps_x, flattest)
        k_v = max(K_V_UNSTRAINED / (1 + K_V_SOFTENING * eps_x) * (1 - Vu / ceiling), 0.0)
        Vc = k_v * web.concrete
        reaching = (ceiling - Vc) / web.ties - web.cot_alpha
        cot_3 = max(min(reaching, flattest), 1.0) if free else cot
        V_3 = Vc + web.ties * (cot_3 + web.cot_alpha)
        if (reaching > 1 and V_3 > V) if free else V_3 < ceiling:
            return WebResistance(V_3, Vc, ceiling, cot_3, flattest)
    return WebResistance(V, 0.0, V_max, cot, flattest)


class ShearSpan(NamedTuple):
    """What gives εx at a shear V, under the moment V·a. In N and mm."""

    a: float
    N: float
    z: float
    stiffness: float  # Es·As
    sigma_cp: float
    modulus: float  # of the gross section
    fc: float


@inlined
def _strain_under(V: float, M: float, span: ShearSpan) -> float:
    factor = _cracked_face_factor(-span.sigma_cp - M / span.modulus, span.fc) if span.N < 0 else 1.0
    return _strain(V, M, span.N, span.z, span.stiffness / factor)


@compiled
def _surplus(V: float, args: tuple[Web, ShearSpan, float]) -> float:
    """The resistance that a shear V leaves, less V."""
    web, span, V0 = args
    eps_x = _strain_under(V, V * span.a, span)
    if web.ties > 0:
        return _with_stirrups(web, eps_x, V).V - V
    return V0 / (1 + K_V_SOFTENING * eps_x) - V


_find_shear = root_finder(_surplus)


@compiled
def _shear_at_failure(args: tuple[Web, ShearSpan, float]) -> float:
    """A growing moment closes a cracked face again. If the member fails before that, it counts."""
    web, span, V0 = args
    start, beyond = 0.0, max(web.struts * (1 + web.cot_alpha), V0)
    if span.N < 0:
        closing = (-span.sigma_cp - mean_tensile_strength(span.fc)) * span.modulus / span.a
        if 0 < closing < beyond:
            start, beyond = (closing, beyond) if _surplus(closing, args) >= 0 else (0.0, closing)
    return _find_shear(start, _surplus(start, args), beyond, _surplus(beyond, args), args)


@inlined
def _shear_at_failure_without_stirrups(
    V0: float, a: float, N: float, z: float, stiffness: float
) -> float:
    """V·(1 + 1500εx) = V0 is a quadratic between the bounds of εx."""
    V = larger_root(750 * (a / z + 1) / stiffness, 1 - 375 * N / stiffness, -V0)
    return clamp(V, V0 / (1 + K_V_SOFTENING * GREATEST_STRAIN), V0)


class Mc2010ShearOutputs(NamedTuple):
    V: float
    Vc: float
    Vs: float
    V_max: float
    cot_theta: float
    cot_theta_max: float
    eps_x: float
    V_design: float


@load_checks.checked(load_checks.in_shear("V", f"{CODE}, 7.3.3.1"))
@model(
    source=f"{CODE}, 7.3.3",
    inputs={
        "b": q.b,
        "d": q.d,
        "As": q.As.but(needed_if=_STRAINED, used_if=_STRAINED),
        "fc": q.fck.but(valid=(12, 120)),
        "level": Option(
            (1, 2, 3), "level of approximation; without stirrups, level 3 equals level 2", default=2
        ),
        "a": q.a.but(needed_if=f"{_STRAINED} and not given(Mu)", used_if=_STRAINED),
        "Vu": actions.Vu.but(optional=False, needed_if=f"{_STRAINED} and given(Mu)"),
        "Mu": actions.Mu.but(used_if=_STRAINED),
        "N": q.N,
        "dg": Input(
            "mm",
            "size of the largest aggregate",
            default=16,
            at_least=0,
            valid=(2, 64),
            used_if="Asw == 0",
        ),
        **actions.STIRRUPS,
        "alpha": Input(
            "degree",
            "angle of the stirrups",
            default=90,
            above=0,
            at_most=90,
            valid=(45, None),
            used_if=actions.WITH_STIRRUPS,
            optional=True,
        ),
        "theta": Input(
            "degree",
            "strut angle; by default, the angle that gives the greatest V",
            above=0,
            below=90,
            valid=(15, 60),
            used_if=actions.WITH_STIRRUPS,
            optional=True,
        ),
        "z": actions.z,
        "h": q.h.but(
            description="overall depth, for the axial stress; without it, d/0.9", optional=True
        ),
        "Es": q.Es.but(used_if=_STRAINED),
        "gamma_c": q.gamma_c,
        "gamma_s": q.gamma_s.but(used_if=actions.WITH_STIRRUPS),
        "member": q.member,
    },
    outputs={
        "V": actions.V,
        "Vc": actions.Vc,
        "Vs": actions.Vs,
        "V_max": actions.V_max.but(auxiliary=True, resistance=False),
        "cot_theta": Output("1", "cotangent of the strut angle", auxiliary=True),
        "cot_theta_max": Output("1", "cotangent of the flattest strut allowed", auxiliary=True),
        "eps_x": Output("1", "strain at mid-depth; NaN at level 1", auxiliary=True),
        "V_design": q.V_design,
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STEEL_FITS,
        **actions.STIRRUPS_DEFINED,
        **actions.ONE_FORM_OF_ACTION,
        "z <= d": "the lever arm exceeds d",
        "level == 1 or As > 0": "there is no tension steel to give the strain",
    },
    valid={
        "level > 1 or Asw > 0 or (fc <= 70 and dg >= 10 and N >= 0)": (
            "level 1 is for fc to 70 MPa, aggregate from 10 mm, and no tension"
        ),
        f"eps_x < {GREATEST_STRAIN}": "eps_x is held at its upper bound, long after the bars yield",
        "1000 * abs(N) <= fc * b * where(given(h), h, 1.25 * d)": "the axial stress exceeds fc",
        **actions.PLAUSIBLE_STEEL,
        **actions.PLAUSIBLE_STIRRUPS,
    },
    limits={
        "(Asw == 0 and member == 'slab') or "
        "(Asw > 0 and Asw * fyw >= 0.08 * sqrt(fc) * b * s * sind(alpha))": Limit(
            "minimum stirrups", f"{CODE}, 7.3.3.3 and 7.13.5.2"
        ),
        "Asw == 0 or s <= min(0.75 * d, 500)": Limit("stirrup spacing", f"{CODE}, 7.13.5.2"),
        "Asw == 0 or (theta <= 45 and cot_theta <= max(cot_theta_max, 1))": Limit(
            "strut angle", f"{CODE}, 7.3.3.3"
        ),
    },
    no_solution="no shear force equals the resistance under that force",
    typical={"fc": 35, "d": 500, "As": 2000, "b": 300, "a": 1500},
    notes=Notes(
        equations=STEPS,
        checked=(
            "The results match the clauses of structuralcodes 0.7.2 to 1e-6. Its v_rd divides by "
            "γs twice at level 3, so we combined its separate terms instead.",
        ),
        unconfirmed=(
            "No source confirms the bound of 0.003 on εx, the range of level 1, or that level's "
            "flattest strut: 30°, or 25° from 3 MPa of compression and 40° from 0.1 MPa of "
            "tension. We chose those two stresses.",
            "εx doubles where tension cracks the compressed face. We found this rule only in "
            "excerpts of AS 3600 and AASHTO, which rest on the same theory. Here the factor grows "
            "from 1 to 2 between 0.7·fctm and fctm.",
            "No source confirms the minimum stirrups or their spacing.",
        ),
        unchecked_limits=(
            "The added tension in the bars, anchorage, torsion and all other detailing need "
            "separate checks.",
        ),
        caveats=(
            "If you give the shear span a, the moment is V·a. The code checks the section at d "
            "from the load: for that section, give a − d as the span. Loads near a support get no "
            "enhancement.",
            "At levels 1 and 2, Vc is not added to Vs, so light stirrups can give a lower V than "
            "no stirrups.",
        ),
    ),
)
def mc2010_shear(
    b: float,
    d: float,
    As: float,
    fc: float,
    level: int,
    a: float,
    Vu: float,
    Mu: float,
    N: float,
    dg: float,
    Asw: float,
    s: float,
    fyw: float,
    alpha: float,
    theta: float,
    z: float,
    h: float,
    Es: float,
    gamma_c: float,
    gamma_s: float,
) -> Mc2010ShearOutputs:
    """Design shear resistance by Model Code 2010, at levels 1 to 3, with or without stirrups."""
    h = given_or(h, d / 0.9)
    sigma_cp = actions.axial_stress(N, b, h)
    concrete, N = min(math.sqrt(fc), MOST_ROOT_FC) * z * b / gamma_c, 1e3 * N
    span = ShearSpan(
        a=a, N=N, z=z, stiffness=Es * As, sigma_cp=sigma_cp, modulus=b * h * h / 6, fc=fc
    )
    web = Web(
        level=level,
        concrete=concrete,
        ties=actions.stirrup_force(Asw, s, fyw / gamma_s) * z * sin_degrees(alpha),
        struts=min(1.0, power(FC_REFERENCE / fc, 1 / 3)) * fc / gamma_c * b * z,
        cot_alpha=cos_degrees(alpha) / sin_degrees(alpha),
        cot_given=tan_degrees(90 - theta),
        cot_level_1=tan_degrees(90 - _flattest_strut_at_level_1(sigma_cp)),
    )
    k_dg = max(32 / (16 + (0.0 if fc > FC_SMOOTH_CRACKS else dg)), LEAST_K_DG)
    V0 = K_V_UNSTRAINED * 1300 / (1000 + k_dg * z) * concrete  # eq. 7.3-21, at no strain
    V, M = 1e3 * Vu, 1e6 * Mu
    if level != LEVEL_1 and math.isnan(Mu):
        V = _shear_at_failure_without_stirrups(V0, a, N, z, span.stiffness)
        if Asw > 0 or (N < 0 and _cracked_face_factor(-sigma_cp, fc) > 1):
            V = _shear_at_failure((web, span, V0))
        M = V * a
    eps_x = math.nan if level == LEVEL_1 else _strain_under(V, M, span)
    if Asw > 0:
        V, Vc, V_max, cot, flattest = _with_stirrups(web, eps_x, V)
    else:
        if level == LEVEL_1:
            V = Vc = 180 / (1000 + 1.25 * z) * concrete  # eq. 7.3-19
        else:
            V = Vc = V0 / (1 + K_V_SOFTENING * eps_x)
        V_max = cot = flattest = math.nan
    return Mc2010ShearOutputs(
        V=V * 1e-3,
        Vc=Vc * 1e-3,
        Vs=(V - Vc) * 1e-3,
        V_max=V_max * 1e-3,
        cot_theta=cot,
        cot_theta_max=flattest,
        eps_x=eps_x,
        V_design=V * 1e-3,
    )
