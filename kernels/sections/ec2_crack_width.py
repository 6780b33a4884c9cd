"""The crack width of a rectangular section by Eurocode 2."""

from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.eurocode2 import failure, mean_tensile_strength
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import (
    Equations,
    Input,
    LoadCheck,
    Notes,
    Option,
    Output,
    Proof,
    Step,
    model,
)
from kernels.jit import inlined, stack_space
from kernels.numerics.elementary import given_or, power
from kernels.sections.core.elastic import cracked_plane
from kernels.sections.core.section import Section
from kernels.sections.core.table import Floats
from kernels.steps import only

LEAST_MEAN_STRAIN = 0.6  # over sigma_s/Es, eq. 7.9
K1 = 0.8  # for ribbed bars, eq. 7.11
K2_BENDING = 0.5  # eq. 7.11
GERMAN_BOND = 3.6  # twice the bond stress over fctm, in Germany's form of eq. 7.11
CLOSE_SPACING = 5  # over the depth of the bars' centres, up to which eq. 7.11 holds, 7.3.4(3)
WIDE_CRACK_SPACING = 1.3  # over h − c, eq. 7.14

_four_edges_and_two_bars = stack_space(16, 8)
_WIDTH = failure("crack width", "7.3.1(5)")
_STRESS = failure("service stress of the bars", "7.2(5)")
_CHECK = LoadCheck(
    ("Ms",),
    _WIDTH,
    "max(wk / w_max, sigma_s / (stress_max * fy))",
    instead={"sigma_s / (stress_max * fy) > wk / w_max": _STRESS},
    shown=("N", "w_max", "fy", "creep"),
)
_ONE_BAR = "pi * bar_diameter**2 / 4"
# Each further layer, a bar and 20 mm above the last, raises the centroid by half of that.
_MOST_LAYERS = (
    "ceil(0.95 + 2 * max(h - d - clear_cover - bar_diameter / 2, 0) / (bar_diameter + 20))"
)

_NOT_GERMAN = "annex != 'Germany'"
NATIONAL: dict[str, Input | Option] = {
    "crack_k3": Input(
        "1",
        "k3 of eq. 7.11",
        default=3.4,
        at_least=0,
        valid=(None, 8),
        minor=True,
        used_if=_NOT_GERMAN,
    ),
    "crack_k4": annexes.factor("k4 of eq. 7.11", 0.425, 0.2, 1).but(used_if=_NOT_GERMAN),
    "stress_max": annexes.factor("greatest stress of the bars over fy, 7.2(5)", 0.8, 0.4, 1),
    "annex": annexes.annex,
}
LATER_NAMES = ("utilisation",)
NAMES_AFTER_VERSION_2 = tuple(NATIONAL)

STEPS: Equations = [
    Step("Ecm", eurocode2.ECM, "MPa", "table 3.1"),
    eurocode2.FCTM_STEP,
    Step("curvature", unit="1/mm", clause="of the cracked section"),
    Step("sigma_s", unit="MPa"),
    Step("kappa", "curvature", "1/mm"),
    Step("eps_top", "kappa * d - sigma_s / Es"),
    Step("sigma", "Ecm / (1 + creep) * max(eps, 0)", "MPa", over="law"),
    Step("Cc", "sigma / 1000", "kN", over="concrete"),
    Step("Mc", "sigma * (d - z) / 1e6", "kN·m", "about the bars", over="concrete"),
    Step("Cs", "where(As_prime > 0, As_prime * Es * (eps_top - kappa * d_prime) / 1000, 0)", "kN"),
    Proof("Cc + Cs", "N + As * sigma_s / 1000", "kN", "equilibrium of forces"),
    Proof(
        "Mc + where(As_prime > 0, Cs * (d - d_prime) / 1000, 0)",
        "Ms + N * (d - h / 2) / 1000",
        "kN·m",
        "equilibrium of moments",
    ),
    Step("wk", "0", "mm", "the bars are not in tension", "sigma_s <= 0"),
    *only(
        "sigma_s > 0",
        Step("c", "where(eps_top > 0, min(eps_top / kappa, h), 0)", "mm"),
        Step("h_eff", "min(2.5 * (h - d), h / 2, where(c > 0, (h - c) / 3, h))", "mm", "7.3.2(3)"),
        Step("rho", "As / (b * h_eff)", clause="eq. 7.10"),
        Step(
            "eps_sm",
            "max(sigma_s - kt * fctm * (1 / rho + Es / Ecm), 0.6 * sigma_s) / Es",
            clause="eq. 7.9",
        ),
        Step(
            "k2",
            "where(c > 0, 0.5, (eps_top - kappa * h / 2) / min(eps_top, eps_top - kappa * h))",
            clause="eq. 7.13",
        ),
        Step("s_close", "5 * (clear_cover + bar_diameter / 2)", "mm", "7.3.4(3)"),
        Step(
            "sr",
            f"where({_NOT_GERMAN}, crack_k3 * clear_cover + {K1} * k2 * crack_k4 "
            f"* bar_diameter / rho, "
            f"bar_diameter * min(1 / rho, sigma_s / fctm) / {GERMAN_BOND})",
            "mm",
            "eq. 7.11",
            "bar_spacing <= s_close",
        ),
        Step("sr", "1.3 * (h - c)", "mm", "eq. 7.14", "bar_spacing > s_close"),
        Step("wk", "sr * eps_sm", "mm", "eq. 7.8"),
    ),
]


@inlined
def _two_layers(
    b: float, h: float, d: float, As: float, d_prime: float, As_prime: float, space: Floats
) -> Section:
    edges, steel = space
    corners = ((1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0))
    for i in range(4):
        edges[4 * i], edges[4 * i + 1] = 0.5 * b * corners[i][0], 0.5 * h * corners[i][1]
        edges[4 * i + 2], edges[4 * i + 3] = (
            0.5 * b * corners[i + 1][0],
            0.5 * h * corners[i + 1][1],
        )
    for k, depth, area in ((0, d, As), (4, d_prime, As_prime)):
        steel[k], steel[k + 1], steel[k + 2], steel[k + 3] = 0.0, 0.5 * h - depth, area, 0.0
    return Section(
        edges=edges,
        n_edges=4,
        R=0.0,
        R_inner=0.0,
        steel=steel,
        n_bars=2,
        n_steel=2,
        Ac=b * h,
        As=As + As_prime,
        Ap=0.0,
        xx=b * b / 12,
        yy=h * h / 12,
        xy=0.0,
        symmetric=False,
        fault=0,
    )


class Ec2CrackWidthOutputs(NamedTuple):
    wk: float
    sigma_s: float
    sigma_c: float
    c: float
    sr: float
    curvature: float


@load_checks.checked(_CHECK)
@model(
    source=f"{EUROCODE_2}, 7.3.4",
    inputs={
        "b": q.b,
        "h": q.h,
        "d": q.d,
        "As": q.As.but(at_least=None, above=0),
        "fc": eurocode2.fc,
        "Ms": Input("kN·m", "service moment about mid-depth, compressing the top", at_least=0),
        "bar_diameter": Input(
            "mm", "diameter of the tension bars", above=0, valid=(4, 60), diameter_of="As"
        ),
        "clear_cover": Input("mm", "cover to the tension bars", above=0, valid=(8, 200)),
        "bar_spacing": Input("mm", "spacing of the tension bars", above=0, valid=(20, 2_000)),
        "N": q.N,
        "As_prime": q.As_prime,
        "d_prime": q.d_prime,
        "creep": Input("1", "creep coefficient", default=0, at_least=0, valid=(None, 6)),
        "kt": Input(
            "1",
            "0.4 for long-term load, and 0.6 for short",
            default=0.4,
            at_least=0,
            valid=(0.4, 0.6),
        ),
        "Es": q.Es,
        "fy": q.fy.but(default=500),
        "w_max": Input("mm", "limit on the crack width", default=0.3, above=0, valid=(0.05, 0.5)),
        **NATIONAL,
    },
    outputs={
        "wk": Output("mm", "characteristic crack width"),
        "sigma_s": Output("MPa", "stress of the bottom bars, tension positive"),
        "sigma_c": Output("MPa", "greatest stress of the concrete"),
        "c": q.c.but(description="neutral axis depth, within the section"),
        "sr": Output("mm", "greatest crack spacing", auxiliary=True),
        "curvature": Output("1/mm", "curvature of the cracked section"),
    },
    requires={
        **q.TWO_LAYERS,
        **q.RECTANGLE_STEEL_FITS,
        "clear_cover < h - d": "the cover exceeds the concrete below the bars",
    },
    valid={
        **q.BUILDABLE,
        "sigma_s <= fy": "the bars would have yielded",
        "sigma_c <= 0.8 * fc": "the concrete is far from linear",
        "curvature >= -1e-15": "the top face is stretched more than the bottom",
        f"0.5 * (b / bar_spacing - 1) <= As / ({_ONE_BAR}) <= 1.1 * (b / bar_spacing + 1) * "
        f"{_MOST_LAYERS}": "As, bar_diameter and bar_spacing disagree",
        "clear_cover + bar_diameter / 2 <= h - d + 1": "the cover puts the bars above d",
    },
    limits={
        "wk <= w_max": _WIDTH,
        "sigma_s <= stress_max * fy": _STRESS,
    },
    no_solution="no compressed zone can balance these actions",
    typical={
        **{"Ms": 150, "As": 1500, "fc": 30, "b": 300, "h": 500, "d": 450},
        **{"bar_diameter": 20, "clear_cover": 35, "bar_spacing": 70},
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "The results match structuralcodes 0.7.2 to 1e-5, with axial force, creep and top "
            "bars.",
        ),
        unchecked_limits=(
            "Minimum steel for cracks (7.3.2) and the concrete's stresses (7.2) need separate "
            "checks. w_max depends on the exposure: see table 7.1N.",
        ),
        caveats=(
            "The section is taken as cracked, even below its cracking moment. The bars are ribbed.",
            "wk is the crack width at the bottom face.",
        ),
        warnings={
            # A selection of another annex drops this warning by its first four words.
            "annex == 'Germany'": "The annex Germany set the formula for the crack spacing.",
            "bar_spacing > 5 * (clear_cover + bar_diameter / 2)": (
                "Bars more than 5·(clear_cover + bar_diameter/2) apart take their crack spacing "
                "from eq. 7.14. wk can drop at that step, though wider spacing does not narrow "
                "cracks, so do not choose a spacing for that drop."
            ),
        },
    ),
)
def ec2_crack_width(
    b: float,
    h: float,
    d: float,
    As: float,
    fc: float,
    Ms: float,
    bar_diameter: float,
    clear_cover: float,
    bar_spacing: float,
    N: float,
    As_prime: float,
    d_prime: float,
    creep: float,
    kt: float,
    Es: float,
    crack_k3: float,
    crack_k4: float,
    annex: int,
) -> Ec2CrackWidthOutputs:
    """Crack width of a rectangular section under a service moment and axial force."""
    Ecm = 22_000 * power(0.1 * (fc + 8), 0.3)  # table 3.1
    section = _two_layers(b, h, d, As, given_or(d_prime, 0.0), As_prime, _four_edges_and_two_bars())
    eps, _, curvature = cracked_plane(section, Ecm / (1 + creep), Es, 0.0, (N * 1e3, 0.0, Ms * 1e6))
    top, bottom = eps + 0.5 * h * curvature, eps - 0.5 * h * curvature
    sigma_s = -Es * (top - curvature * d)
    h_eff = min(2.5 * (h - d), 0.5 * h)  # 7.3.2(3)
    c = 0.0
    k2 = 0.5 * (top + bottom) / min(top, bottom) if bottom < 0 else K2_BENDING  # eq. 7.13
    if top > 0:
        c = min(top / curvature, h) if curvature > 0 else h
        k2 = K2_BENDING
        h_eff = min(h_eff, (h - c) / 3)
    rho = As / (b * h_eff)  # eq. 7.10
    stiffening = kt * mean_tensile_strength(fc) * (1 / rho + Es / Ecm)  # eq. 7.9
    if bar_spacing <= CLOSE_SPACING * (clear_cover + 0.5 * bar_diameter):
        sr = crack_k3 * clear_cover + K1 * k2 * crack_k4 * bar_diameter / rho
        if annex == annexes.GERMANY:
            sr = (
                bar_diameter
                * min(1 / rho, max(sigma_s, 0.0) / mean_tensile_strength(fc))
                / GERMAN_BOND
            )
    else:
        sr = WIDE_CRACK_SPACING * (h - c)
    wk = sr * max(sigma_s - stiffening, LEAST_MEAN_STRAIN * sigma_s) / Es if sigma_s > 0 else 0.0
    return Ec2CrackWidthOutputs(
        wk=wk,
        sigma_s=sigma_s,
        sigma_c=max(top, bottom, 0.0) * Ecm / (1 + creep),
        c=c,
        sr=sr,
        curvature=curvature,
    )
