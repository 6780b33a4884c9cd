"""Two-way shear with the transfer of moment, by ACI 318-19."""

from kernels import load_checks
from kernels.codes import aci318
from kernels.codes.aci318 import PHI_SHEAR, either, length, limit, stress
from kernels.declaration import Equations, Notes, Option, Output, Step, model
from kernels.members import punching
from kernels.members.punching import WITH_STEEL, by_position
from kernels.steps import closed_form, only

_STUDS = "reinforcement == 'studs'"
_CHECK = punching.load_check(
    "ACI 318-19, 22.6",
    "lambda_c",
    absent={("Mu1",): "Mu1 = 0 by default", ("Mu2",): "Mu2 = 0 by default"},
    unchecked="openings and the least top steel",
)


def _inertia(along: str, across: str) -> str:
    """J for the moment along one side: d·∮x²ds, and the twist of the faces that run that way."""
    b, n, x = f"b{along}", f"faces_{along}", f"x{along}"
    running = f"{n} * {b} * ({b}**2 / 12 + ({b} / 2 - {x})**2 + d**2 / 12)"
    return f"d * ({running} + b{across} * ({x}**2 + (faces_{across} - 1) * ({b} - {x})**2))"


def _section_steps() -> Equations:
    """x1 and x2 run from the centroid to the inner faces."""
    return [
        Step("side_1", "where(given(D), sqrt(pi) / 2 * D, c1)", "mm", "22.6.4.1.2"),
        Step("side_2", "where(given(D), sqrt(pi) / 2 * D, c2)", "mm", "22.6.4.1.2"),
        Step("faces_1", by_position("2", "2", "1"), clause="the faces that run along c1"),
        Step("faces_2", by_position("2", "1", "1"), clause="the faces that run along c2"),
        Step("b1", "side_1 + faces_2 * d / 2", "mm", "22.6.4.1"),
        Step("b2", "side_2 + faces_1 * d / 2", "mm", "22.6.4.1"),
        Step("b0", "faces_1 * b1 + faces_2 * b2", "mm", "22.6.4.1"),
        Step("x1", "b1 * (faces_1 * b1 / 2 + (faces_2 - 1) * b2) / b0", "mm"),
        Step("x2", "b2 * (faces_2 * b2 / 2 + (faces_1 - 1) * b1) / b0", "mm"),
        Step("J1", _inertia("1", "2"), "mm⁴", "R8.4.4.2.3"),
        Step("J2", _inertia("2", "1"), "mm⁴", "R8.4.4.2.3"),
        Step(
            "J12",
            "where(position == 'corner' and corner_axes == 'principal', "
            "d * (b2 * x1 * (x2 - b2 / 2) + b1 * x2 * (x1 - b1 / 2)), 0)",
            "mm⁴",
        ),
    ]


def _stress_steps() -> Equations:
    def at(x1: str, x2: str) -> str:
        return f"abs(1 + g1 * {x1} + g2 * {x2})"

    def eccentricity(axis: str, other: str) -> Step:
        gamma_v = f"1 - 1 / (1 + 2 / 3 * sqrt(b{axis} / b{other}))"
        formula = f"where(given(Mu{axis}) and Mu{axis} != 0, ({gamma_v}) * 1000 * Mu{axis} / Vu, 0)"
        return Step(f"e{axis}", formula, "mm", "8.4.4.2.2: γv·Mu/Vu")

    outer = f"where(position == 'corner', 0, {at('(x1 - b1)', '(x2 - b2)')})"
    return [
        eccentricity("1", "2"),
        eccentricity("2", "1"),
        Step("g1", "b0 * d * (e1 * J2 - e2 * J12) / (J1 * J2 - J12**2)", "1/mm"),
        Step("g2", "b0 * d * (e2 * J1 - e1 * J12) / (J1 * J2 - J12**2)", "1/mm"),
        Step(
            "peak",
            f"max({at('x1', 'x2')}, {at('x1', '(x2 - b2)')}, {at('(x1 - b1)', 'x2')}, {outer})",
            clause="8.4.4.2.3: the greatest stress over the mean",
        ),
        Step("v_u", "1000 * Vu / (b0 * d) * peak", "MPa", when="given(Vu)"),
    ]


def _strength_steps() -> Equations:
    perimeter = by_position("2 * (side_1 + side_2)", "side_2 + 2 * side_1", "side_1 + side_2")
    by_shape = f"{either(0.17, 2)} * (1 + 2 / sides)"
    with_studs = f"min({either(0.25, 3)}, {by_shape}, {either(0.083, 1)} * (2 + spread))"
    return [
        aci318.ROOT_FC_STEP,
        aci318.CAPPED_ROOT_STEP,
        Step("lambda_s", f"min(1, sqrt(2 / (1 + d / {length(250, 10)})))", clause="22.5.5.1.3"),
        Step("R", "lambda_s * lambda_c * root_fc_capped", "MPa"),
        Step("sides", "max(side_1 / side_2, side_2 / side_1)", clause="β"),
        Step("spread", f"{by_position('40', '30', '20')} * d / b0", clause="22.6.5.3: αs·d/b0"),
        Step(
            "v_c",
            f"R * min({either(0.33, 4)}, {either(0.17, 2)} + {either(0.33, 4)} / sides, "
            f"{either(0.17, 2)} + {either(0.083, 1)} * spread)",
            "MPa",
            "table 22.6.5.2",
        ),
        *only("Asw == 0", Step("v_n", "v_c", "MPa"), Step("v_slab", "v_c", "MPa")),
        *only(
            "Asw > 0",
            Step("v_s", f"Asw * min(fyw, {stress(420, 60_000)}) / (b0 * s)", "MPa", "22.6.7.2"),
            Step(
                "v_cs",
                f"R * where({_STUDS}, {with_studs}, {either(0.17, 2)})",
                "MPa",
                "table 22.6.6.1",
            ),
            Step(
                "v_max",
                f"where({_STUDS}, {either(0.66, 8)}, {either(0.5, 6)}) * root_fc",
                "MPa",
                "table 22.6.6.3",
            ),
            Step("v_n", "max(v_c, min(v_cs + v_s, v_max))", "MPa"),
            Step(
                "b_outer",
                f"{perimeter} + faces_1 * faces_2 * sqrt(2) * (reach + d / 2)",
                "mm",
                "22.6.4.2",
            ),
            Step("v_slab", f"max(v_c, min(v_n, {either(0.17, 2)} * R * b_outer / b0))", "MPa"),
            Step("v_design", f"where(given(Vu), v_u, {PHI_SHEAR} * v_slab)", "MPa"),
            Step(
                "s_max",
                f"where({_STUDS} and v_design <= {PHI_SHEAR} * {either(0.5, 6)} "
                f"* root_fc, 0.75, 0.5) * d",
                "mm",
                "8.7.6.3 and 8.7.7.1.2",
            ),
            Step(
                "Asw_min",
                f"{either(0.17, 2)} * root_fc * b0 * s / min(fyw, {stress(420, 60_000)})",
                "mm²",
                "22.6.8.3",
                _STUDS,
            ),
        ),
        Step("V_design", f"{PHI_SHEAR} * v_slab * b0 * d / peak / 1000", "kN", "table 21.2.1"),
    ]


@load_checks.checked(_CHECK)
@closed_form
@model(
    source="ACI 318-19, 8.4.4.2 and 22.6",
    inputs={
        **punching.COLUMN,
        "fc": aci318.fc,
        "Vu": punching.Vu.but(optional=False, needed_if="abs(Mu1) > 0 or abs(Mu2) > 0"),
        "Mu1": punching.Mu1.but(needed_if="position != 'interior'"),
        "Mu2": punching.Mu2.but(needed_if="position == 'corner'"),
        "lambda_c": aci318.lambda_c,
        **punching.SHEAR_STEEL,
        "reinforcement": Option(("stirrups", "studs"), "kind of shear steel", used_if=WITH_STEEL),
        "corner_axes": Option(
            ("principal", "edges"),
            "axes of the critical section at a corner; axes along the edges give lower stresses",
            used_if="position == 'corner'",
        ),
        "code_units": aci318.code_units,
    },
    outputs={
        "V_design": punching.V_design,
        "b0": Output("mm", "length of the critical section"),
        "v_u": Output("MPa", "greatest factored stress on that section", auxiliary=True),
        "v_n": Output("MPa", "nominal strength of that section"),
        "s_max": Output("mm", "greatest radial spacing of shear steel", auxiliary=True),
        "Asw_min": Output("mm²", "least area of a ring of studs", auxiliary=True),
    },
    requires={**punching.REQUIRES, **punching.STEEL_REQUIRES},
    valid={"Asw <= 0.1 * s * b0": "the shear steel is over 10% of the slab"},
    limits={
        "Asw == 0 or s <= s_max": limit("radial spacing", "8.7.6 and 8.7.7"),
        f"Asw == 0 or {_STUDS} or d >= {length(150, 6)}": limit(
            "least depth for stirrups", "22.6.7.1"
        ),
        f"Asw == 0 or not {_STUDS} or Asw >= Asw_min": limit("minimum studs", "22.6.8.3"),
    },
    typical={"d": 220, "fc": 30, "c1": 400, "c2": 400},
    notes=Notes(
        checked=(
            "The critical section, its inertias and γv match wthisj 0.3.0 to 2e-4, apart from the "
            "d³ term of J, which that library omits. Five published values, quoted by others, "
            "match to 1%.",
        ),
        unconfirmed=(
            "The SI factor of 0.25 for studs is converted from the inch-pound edition.",
            aci318.US_UNCONFIRMED,
        ),
        departures=(
            "The outer critical section takes the same ratio of peak to mean stress as the inner "
            "one.",
            "The size factor always applies, although 22.6.6.2 waives it with certain shear steel.",
        ),
        unchecked_limits=(
            "Minimum top steel (8.6.1.2), moment transfer by flexure (8.4.2.2), openings, drop "
            "panels, the spacing around each ring and seismic drift (18.14.5) need separate "
            "checks.",
        ),
        caveats=(
            "Moments are taken about the centroid of the critical section, not that of the "
            "column. The shear steel is laid out in a cross.",
        ),
    ),
)
def aci318_punching() -> Equations:
    """Design punching strength of a slab by ACI 318, with moments and shear steel."""
    return [*_section_steps(), *_stress_steps(), *_strength_steps()]
