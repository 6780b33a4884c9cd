"""A slender column by Eurocode 2's general method."""

import math
from typing import NamedTuple

from kernels import load_checks
from kernels import quantities as q
from kernels.codes import annexes, eurocode2
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, LoadCheck, Notes, Output, Proof, Step, model
from kernels.jit import inlined
from kernels.members import deflection_curve as curve
from kernels.members import slender
from kernels.members.deflection_curve import Laws
from kernels.members.slender import Column

_CLAUSE = f"{EUROCODE_2}, 5.8.6"
_CHECK = LoadCheck(
    ("N",),
    load_checks.strength_limit("strength of the column", _CLAUSE),
    "N / min(N_max, N_max_other)",
    instead={"N_max_other < N_max": slender.other_axis(_CLAUSE)},
    shown=("e_other",),
    remark="the ends are pinned and held, and biaxial bending is not checked",
)


def _least_eccentricity(depth: str) -> str:
    """The greater of the imperfection of 5.2(7), and e0 of 6.1(4)."""
    return f"max(length / 400, {depth} / 30, 20)"


_e = Input(
    "mm",
    "eccentricity across h at both ends, with the imperfection",
    at_least=1,
    valid=(None, 5_000),
)

STEPS: Equations = [
    eurocode2.FCD_STEP,
    Step("eps_c1", "min(0.7 * (fc + 8)**0.31, 2.8) / 1000", clause="table 3.1"),
    Step("k", "1.05 * Ec / gamma_cE * eps_c1 / fcd", clause="eqs. 3.14 and 5.20"),
    Step("eta", "clip(eps / (eps_c1 * (1 + creep)), 0, k)", clause="5.8.6(4)", over="law"),
    Step("sigma", "fcd * eta * (k - eta) / (1 + (k - 2) * eta)", "MPa", "eq. 3.14", over="law"),
    Step(
        "curvature",
        unit="1/mm",
        clause="at mid-height, where no greater load has a deflected shape",
    ),
    Step("eps_top", clause="the strain of the compressed face there"),
    Step("deflection", unit="mm"),
    Step("N_bars", unit="kN"),
    Step("M_bars", unit="kN·m"),
    Step("kappa", "curvature", "1/mm"),
    Step("Cc", "sigma / 1000", "kN", over="concrete"),
    Step("Mc", "sigma * y / 1e6", "kN·m", over="concrete"),
    Step("N_max", "Cc + N_bars", "kN", "equilibrium of forces"),
    Proof("Mc + M_bars", "N_max * (e + deflection) / 1000", "kN·m", "equilibrium of moments"),
    Step("N_max_other", unit="kN", clause="found as N_max is, but across b and at e_other"),
]


@inlined
def _laws(fc: float, fcd: float, Ecd: float, creep: float, Es: float, fyd: float) -> Laws:
    eps_c1 = 1e-3 * min(0.7 * (fc + 8) ** 0.31, 2.8)  # table 3.1
    eps_cu1 = 1e-3 * (3.5 if fc < 50 else 2.8 + 27 * (0.01 * (90 - fc)) ** 4.0)  # table 3.1
    k = 1.05 * Ecd * eps_c1 / fcd  # eq. 3.14, which has no peak unless k exceeds 1
    return Laws(fcd, k if k > 1 else math.nan, eps_c1 * (1 + creep), eps_cu1 * (1 + creep), Es, fyd)


class SlenderColumnOutputs(NamedTuple):
    N_max: float
    N_max_other: float
    deflection: float
    curvature: float
    eps_top: float
    N_bars: float
    M_bars: float


@load_checks.checked(_CHECK)
@model(
    source=_CLAUSE,
    inputs={
        **slender.SIZES,
        "length": q.span.but(description="length between the pins, or the effective length"),
        **slender.BARS,
        "fc": eurocode2.fc,
        "fy": eurocode2.fy,
        "e": _e,
        "e_other": _e.but(
            description="eccentricity across b at both ends, with the imperfection",
            default=_least_eccentricity("b"),
        ),
        "creep": eurocode2.effective_creep,
        "N": slender.N.but(optional=True),
        "Ec": q.Ec.but(default=eurocode2.ECM),
        "Es": q.Es,
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s,
        "alpha_cc": annexes.alpha_cc,
        "gamma_cE": annexes.factor("partial factor on Ec, 5.8.6(3)", 1.2, 1, 2).but(minor=False),
        **annexes.COLUMN_STEEL,
        "annex": annexes.annex,
    },
    outputs={
        "N_max": Output("kN", "greatest load across h", resistance=True, basis="design"),
        "N_max_other": Output("kN", "greatest load across b", resistance=True, basis="design"),
        "deflection": Output("mm", "deflection at mid-height under N_max", auxiliary=True),
        "curvature": Output("1/mm", "curvature at mid-height under N_max", auxiliary=True),
        "eps_top": Output("1", "strain of the compressed face at mid-height", auxiliary=True),
        "N_bars": Output("kN", "part of N_max that the bars carry at mid-height", auxiliary=True),
        "M_bars": Output("kN·m", "moment that the bars carry at mid-height", auxiliary=True),
    },
    requires=slender.REQUIRES,
    valid={**slender.VALID, "length <= 60 * min(b, h)": "the length is over 60 times a side"},
    limits={
        "N <= N_max_other": slender.other_axis(_CLAUSE),
        f"e >= {_least_eccentricity('h')} and e_other >= {_least_eccentricity('b')}": (
            eurocode2.limit("least eccentricity", "5.2(7) and 6.1(4)")
        ),
        **eurocode2.column_steel_limits(slender.AREA_OF_BARS, "b * h"),
    },
    no_solution="Ec is too low for the concrete's law to have a peak",
    typical={
        **{
            "fc": 35,
            "e": 80,
            "length": 6000,
            "bar_area": 491,
            "b": 450,
            "h": 400,
            "n_b": 3,
            "n_h": 3,
        },
        **{"cover_to_centre": 50, "fy": 500, "creep": 1.5},
    },
    notes=Notes(
        equations=STEPS,
        checked=(
            "The results match OpenSees 3.7.1 to 0.3%, with 20 corotational elements on half the "
            "column.",
        ),
        unchecked_limits=(
            "Biaxial bending (5.8.9), links and the sway of the whole frame need separate checks.",
        ),
        caveats=(
            "The ends are pinned, and the eccentricity is the same at both. Each axis is checked "
            "alone, and the column's strength is the lesser of N_max and N_max_other.",
            "The concrete carries no tension, unloading is not modelled, and the bars displace no "
            "concrete.",
        ),
    ),
)
def slender_column(
    bars: Column,
    length: float,
    fc: float,
    fy: float,
    e: float,
    e_other: float,
    creep: float,
    Ec: float,
    Es: float,
    gamma_c: float,
    gamma_s: float,
    alpha_cc: float,
    gamma_cE: float,
) -> SlenderColumnOutputs:
    """Greatest load of a slender column by Eurocode 2's general method, a non-linear analysis."""
    column = Column(*bars)
    laws = _laws(fc, alpha_cc * fc / gamma_c, Ec / gamma_cE, creep, Es, fy / gamma_s)
    N = curve.greatest_load(column, laws, e, length)
    middle = curve.greatest_length(column, laws, N, e)[1]
    middle = curve.balanced(column, laws, N, middle.eps, middle.kappa, 1e-9)
    whole = curve.response(column, laws, middle.eps, middle.kappa)
    concrete = curve.of_concrete(column, laws, middle.eps, middle.kappa)
    return SlenderColumnOutputs(
        N_max=1e-3 * N,
        N_max_other=1e-3 * curve.greatest_load(slender.turned(column), laws, e_other, length),
        deflection=whole.M / N - e,
        curvature=middle.kappa,
        eps_top=middle.eps + 0.5 * column.h * middle.kappa,
        N_bars=1e-3 * (whole.N - concrete.N),
        M_bars=1e-6 * (whole.M - concrete.M),
    )
