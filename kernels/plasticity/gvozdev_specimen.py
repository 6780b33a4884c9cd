"""The failure load of Gvozdev's shear specimen."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.codes.sources import MALIOVANA
from kernels.declaration import Equations, Input, Notes, Output, Proof, Step, model
from kernels.numerics.elementary import tan_degrees
from kernels.plasticity import criterion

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
]


class GvozdevSpecimenOutputs(NamedTuple):
    V: float
    k: float


@model(
    source=f"{MALIOVANA}, eq. 3",
    inputs={
        **criterion.INPUTS,
        "h": q.length("height of the shear plane"),
        "beta": Input(
            "degree",
            "angle of the slipping part",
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
        ),
    },
    outputs={
        "V": Output("kN", "failure load", resistance=True),
        "k": Output("1", "velocity ratio Vx/Vy"),
    },
    requires={**criterion.REQUIRES, "beta == 0 or alpha > 0": "the surface has no slipping part"},
    valid=criterion.VALID,
    typical={"fc": 50, "ft": 4, "alpha": 30, "beta": 8, "b": 150, "h": 200},
    notes=Notes(
        equations=STEPS,
        checked=("SciPy on eq. 3, at 2,000 seeded points over the whole range, to 1e-6.",),
        unconfirmed=criterion.UNCONFIRMED,
        departures=(
            "The paper treats the angles as unknowns. As printed, eq. 3 has no physical minimum "
            "over them: it falls toward a mechanism with no compressed part. So they are inputs.",
        ),
        caveats=(
            "The result is an upper bound: any assumed mechanism gives at least the true collapse "
            "load, and a kinked surface can give less than the default straight plane.",
        ),
    ),
)
def gvozdev_specimen(
    b: float, h: float, fc: float, ft: float, alpha: float, beta: float
) -> GvozdevSpecimenOutputs:
    """Failure load of Gvozdev's shear specimen, on a given surface. An upper bound."""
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
    return GvozdevSpecimenOutputs(
        V=(D * y + chi * (k + tan_alpha) * (1 - y)) * fc * b * h * 1e-3, k=k
    )
