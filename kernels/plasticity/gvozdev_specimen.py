"""The failure load of Gvozdev's shear specimen."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.codes.sources import MALIOVANA
from kernels.declaration import Equations, Input, Notes, Output, Proof, Step, model
from kernels.numerics.elementary import tan_degrees
from kernels.plasticity import criterion

SLIDING = 0.02  # by this much k·tanα may differ from 1, for angles that were rounded

NAMES_AFTER_VERSION_2 = ("V_least", "slip_angle", "tensile_share")

STEPS: Equations = [
    *criterion.STEPS,
    Step("t", "tand(beta)"),
    Step("y", "where(beta > 0, tand(alpha) / (tand(alpha) + t), 1)", clause="the share that slips"),
    Step("k", clause="the ratio of velocities that gives the least load"),
    criterion.DISSIPATION_STEP,
    Step("slope", "(k - t + t * (k * t + 1) / 4) / sqrt((k - t)**2 + (k * t + 1)**2 / 4)"),
    Proof(
        "2 * B * m * slope * y + ft * (1 - y)", "m * y", "MPa", "the least load: ΣX = 0", "k > 0"
    ),
    Step(
        "V",
        "(D * y + where(beta > 0, ft * (k + tand(alpha)) * (1 - y), 0)) * b * h / 1000",
        "kN",
        "eq. 3",
    ),
    Step("slip_angle", "beta", "degree"),
    Step("tensile_share", "1 - y"),
    Step("V_least", "m * sqrt(B**2 - 1 / 4) * b * h / 1000", "kN", "the straight plane"),
]


class GvozdevSpecimenOutputs(NamedTuple):
    V: float
    k: float
    V_least: float
    slip_angle: float
    tensile_share: float


@model(
    source=f"{MALIOVANA}, eq. 3",
    inputs={
        **criterion.INPUTS,
        "h": q.length("height of the shear plane"),
        "beta": Input(
            "degree",
            "angle of the slipping part; the default gives the least load",
            default=0,
            at_least=0,
            below=90,
            valid=(None, 45),
        ),
        "alpha": Input(
            "degree",
            "angle of the tensile part",
            at_least=0,
            below=90,
            valid=(None, 75),
            needed_if="beta > 0",
            used_if="given(beta)",
        ),
    },
    outputs={
        "V": criterion.FAILURE_LOAD,
        "k": Output("1", "velocity ratio Vx/Vy"),
        "V_least": Output("kN", "least load over the admissible surfaces", auxiliary=True),
        "slip_angle": Output("degree", "angle of the surface's slipping part", auxiliary=True),
        "tensile_share": Output("1", "share of the height that fails in tension", auxiliary=True),
    },
    requires={**criterion.REQUIRES, "beta == 0 or alpha > 0": "the surface has no slipping part"},
    valid={
        **criterion.VALID,
        f"beta == 0 or (abs(k * tand(alpha) - 1) <= {SLIDING} and V >= V_least)": (
            "the surface is not admissible, as its tensile part slides, so V is no upper bound"
        ),
    },
    typical={"fc": 50, "ft": 4, "b": 150, "h": 200},
    notes=Notes(
        equations=STEPS,
        checked=(
            "SciPy's minimum of eq. 3 matches to 1e-6, at 2,000 random points over the whole "
            "range.",
            "A brute-force search finds the same weakest admissible surface, for ft/fc of 0.01 to "
            "0.9.",
        ),
        unconfirmed=criterion.UNCONFIRMED,
        departures=(
            "As printed, eq. 3 has no minimum over its angles. It counts work for the opening of "
            "the tensile part but none for its sliding, so the load keeps falling as the "
            "compressed part shrinks.",
            "We therefore admit a surface only if its tensile part opens without sliding: tanα = "
            "1/k. This condition is ours. Given angles that miss it by over 2% are "
            "`outside_range`.",
            "The weakest admissible surface is the straight plane, with no tensile part. The "
            "paper's specimens failed close to that plane, but with tension in the middle.",
        ),
        caveats=("On an admissible surface, V is an upper bound. It has no safety factor.",),
    ),
)
def gvozdev_specimen(
    b: float, h: float, fc: float, ft: float, alpha: float, beta: float
) -> GvozdevSpecimenOutputs:
    """Failure load of Gvozdev's shear specimen, on its weakest surface or on a given one."""
    chi, t = ft / fc, tan_degrees(beta)
    tan_alpha = tan_degrees(alpha) if beta > 0 else 1.0
    y = tan_alpha / (tan_alpha + t)
    m, axis = 1 - chi, criterion.major_semi_axis(chi)
    # Eq. 3 is convex in k. With A·k² - 1.5·t·k + t² + 1/4 under its root, dV/dk = 0 has a
    # closed form; where it has none, V only rises with k.
    A, slope = 1 + 0.25 * t * t, m - chi * t / tan_alpha
    room = axis * axis * A - slope * slope
    k = max((0.5 * (1 + t * t) * slope / math.sqrt(room) + 0.75 * t) / A, 0.0) if room > 0 else 0.0
    D = axis * math.sqrt((k - t) ** 2 + 0.25 * (k * t + 1) ** 2) - m * (k - t)
    squash = fc * b * h * 1e-3
    return GvozdevSpecimenOutputs(
        V=(D * y + chi * (k + tan_alpha) * (1 - y)) * squash,
        k=k,
        V_least=(1 + chi) * math.sqrt(1 / 12) * squash,  # m·√(B² − ¼)
        slip_angle=beta,
        tensile_share=1 - y,
    )
