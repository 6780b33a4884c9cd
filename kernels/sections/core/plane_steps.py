"""Steps that the models of any section share: a plane of strain, and the forces that prove it."""

from typing import Literal

from kernels.declaration import Equations, Proof, Step
from kernels.sections.core.materials import DEFAULT_EP

AREAS = [Step("Ag", "1", "mm²", over="concrete"), Step("Ast", "1", "mm²", over="bars")]
DIRECTION = Step(
    "theta", unit="degree", clause="the compressed side, turned until the moment has its direction"
)
PLANE_AT_FAILURE = [
    DIRECTION,
    Step("c", unit="mm", clause="the neutral axis"),
    Step("eps_top", clause="the top fibre's strain at failure"),
    Step("kappa", "eps_top / c", "1/mm"),
]


def forces(bars: str, tendons: str = "") -> Equations:
    """Steps that give N_sum, Mx_sum and My_sum, from the stresses of the bars and the tendons.

    The concrete's stress is `sigma`. Compression is positive.
    """
    stresses: dict[Literal["concrete", "bars", "tendons"], str] = {
        "concrete": "sigma",
        "bars": "sigma_bar",
    }
    steps = [Step("sigma_bar", bars, "MPa", over="law")]
    if tendons:
        stresses["tendons"] = "sigma_tendon"
        steps.append(Step("sigma_tendon", tendons, "MPa", over="law"))
    for name, lever, unit in (
        ("N", " / 1000", "kN"),
        ("Mx", " * y / 1e6", "kN·m"),
        ("My", " * x / 1e6", "kN·m"),
    ):
        steps += [
            Step(f"{name}_{part}", stress + lever, unit, over=part)
            for part, stress in stresses.items()
        ]
        steps.append(Step(f"{name}_sum", " + ".join(f"{name}_{part}" for part in stresses), unit))
    return steps


def balancing(N: str, Mx: str, My: str) -> Equations:
    """Proofs that the sums of `forces` equal those expressions."""
    return [
        Proof("N_sum", N, "kN", "equilibrium of forces"),
        Proof("Mx_sum", Mx, "kN·m", "equilibrium about x"),
        Proof("My_sum", My, "kN·m", "equilibrium about y"),
    ]


EP = f"where(given(Ep), Ep, {DEFAULT_EP:g})"
MOMENT = [
    Step("M", "Mx_sum * cosd(angle) + My_sum * sind(angle)", "kN·m", "in the direction asked for"),
    *balancing("N", "M * cosd(angle)", "M * sind(angle)"),
]


def scaled(strength: str) -> Equations:
    """Steps that give k, the strength over the actions, and prove that it lies on their line."""
    along = "(N * N_sum + Mx * Mx_sum + My * My_sum) / (N**2 + Mx**2 + My**2)"
    return [
        Step("k", along, clause=f"the {strength} over the actions"),
        *balancing("k * N", "k * Mx", "k * My"),
    ]


UNFACTORED = [
    *forces("clip(Es * eps, -fy, fy)", f"clip({EP} * (eps - prestrain), -fp, fp)"),
    Proof("N_sum", "N", "kN", "equilibrium of forces"),
    Step("M", "Mx_sum * cosd(theta) + My_sum * sind(theta)", "kN·m", "in the direction theta"),
]
