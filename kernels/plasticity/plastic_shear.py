"""Shear of deep beams and corbels, as the least work over straight slip lines.

The line crosses the depth h over a run x. The loaded side drops by 1, and moves away by u. Concrete
has the strength ν·fc and no tension, so the work is

    ½C·(√(x² + h²)·√(1 + u²) − u·h − x) + T·|u| + N·u + q·x

It is convex in u, and then in x, and each least has a closed form.
"""

from kernels import quantities as q
from kernels.declaration import Equations, Input, Notes, Option, Output, Step, model
from kernels.shear import actions
from kernels.steps import closed_form, only

# As `benchmarks/refit_effectiveness.py` fits them; see docs/how-it-works/validation.md.
FIT = (0.423, 0.268, 0.846, 0.317)
# These two are chosen, so that more stirrups take at most 1% off any tested beam's strength.
LONGEST_SPAN = 1.5  # clear span over h, beyond which ν falls no further
FULL_STIRRUPS = 0.045  # Asw·fyw/(b·s·fc), likewise

CLEAR_SPAN = "max(0, a - (w_load + w_support) / 2)"
STIRRUP_FORCE = "where(Asw > 0, Asw * fyw / s, 0)"
_IS_CALIBRATED = "effectiveness == 'calibrated' and not given(nu)"
_TESTED = {
    "11 <= fc <= 121": "fc of 11 to 121 MPa",
    "150 <= h <= 2100": "h of 150 to 2,100 mm",
    "50 <= b <= 920": "b of 50 to 920 mm",
    "a >= 0.26 * d": "a/d of at least 0.26",
    "d >= 0.66 * h": "d of at least 0.66·h",
    "0.0025 <= As / (b * d) <= 0.114": "0.25 to 11.4% of steel",
    "265 <= fy <= 1330": "fy of 265 to 1,330 MPa",
    "Asw == 0 or Asw * fyw <= 13 * b * s": "Asw·fyw/(b·s) of up to 13 MPa",
    "As_web == 0 or As_web * fy_web <= 14.2 * b * h": "As_web·fy_web/(b·h) of up to 14.2 MPa",
    "w_load + w_support <= 2 * h": "plates that are at most h wide on average",
    "N == 0": "no axial force",
    **{
        f"{plate} == 0 or 1000 * V <= 2.2 * fc * b * {plate}": "bearing stresses of up to 2.2·fc"
        for plate in ("w_load", "w_support")
    },
}


def fitted_effectiveness(scale: float, of_fc: float, of_plates: float, of_stirrups: float) -> str:
    """An expression for ν in the form of this project's fit."""
    plates = "min((w_load + w_support) / (2 * h), 1)"
    stirrups = f"min(clear_span / h, {LONGEST_SPAN})**2 * min(q_w / ({FULL_STIRRUPS} * fc * b), 1)"
    return (
        f"min({scale} * (30 / fc)**{of_fc} "
        f"* exp({of_plates} * {plates} - {of_stirrups} * {stirrups}), 1)"
    )


def _plate(where: str) -> Input:
    described = f"width of the plate {where}"
    return Input("mm", described, default=0, at_least=0, valid=(10, 20_000), optional=True)


def _mean(description: str) -> Output:
    return Output("kN", description, resistance=True, basis="mean")


_EFFECTIVENESS: Equations = [
    Step("clear_span", CLEAR_SPAN, "mm"),
    Step("q_w", STIRRUP_FORCE, "N/mm", "the stirrups' force along the beam"),
    Step("nu_used", "nu", when="given(nu)"),
    *only(
        "not given(nu)",
        Step("nu_used", "0.6 * (1 - fc / 250)", "1", "EN 1992-1-1, 6.6N", "effectiveness == 'ec2'"),
        Step(
            "nu_used",
            fitted_effectiveness(*FIT),
            "1",
            "this project's fit",
            "effectiveness == 'calibrated'",
        ),
    ),
]
_SLIP_LINE: Equations = [
    Step("T_bars", "As * fy / 1000", "kN"),
    Step("T_web", "where(As_web > 0, As_web * fy_web / 1000, 0)", "kN"),
    Step("C", "nu_used * fc * b", "N/mm"),
    Step("N_c", "C * h / 1000", "kN", "the whole depth in compression"),
    Step(
        "Phi",
        "clip(0.5, (N - T_bars - T_web) / N_c, (N + T_bars + T_web) / N_c)",
        clause="the least work over u",
    ),
    Step("H", "2 * h * sqrt(Phi * (1 - Phi))", "mm", when="C > 0"),
    Step("psi", "min(q_w / C, 0.5)"),
    Step("run", "clear_span", "mm", when="Asw == 0"),
    Step(
        "run",
        "min(H * (0.5 - psi) / sqrt(psi * (1 - psi)), clear_span)",
        "mm",
        "the least work over x",
        "Asw > 0",
    ),
    Step("chord", "sqrt(run**2 + H**2)", "mm"),
    Step("u", "h * (1 - 2 * Phi) / chord"),
    Step("V_mechanism", "(C * (chord - run) / 2 + q_w * run) / 1000", "kN", "Nielsen and Bræstrup"),
]
_HINGE: Equations = [
    Step("K", "fc * b / 1000", "kN/mm", "the force of each mm in compression"),
    Step(
        "c",
        "max(min((N + T_bars + T_web) / K, h / 2), min((N + T_bars - T_web) / K, d), "
        "(N - T_bars - T_web) / K)",
        "mm",
        "the hinge of least work",
    ),
    Step(
        "M",
        "(K * c**2 / 2 + T_bars * abs(d - c) + T_web * abs(h / 2 - c) + N * (h / 2 - c)) / 1000",
        "kN·m",
        "rigid-plastic, about mid-depth",
    ),
    Step("V_flexure", "1000 * M / a", "kN"),
]


@closed_form
@model(
    source="Nielsen and Bræstrup's mechanism, by Maliovana's method of least work",
    inputs={
        "b": q.b,
        "h": q.h,
        "d": q.d,
        "a": q.a.but(description="shear span, between the centres of load and support"),
        "w_load": _plate("under the load"),
        "w_support": _plate("at the support"),
        "fc": q.fc,
        "As": q.As,
        "fy": q.fy.but(valid=(150, 1400)),
        **actions.STIRRUPS,
        "Asw": q.Asw.but(optional=True),
        "fyw": actions.STIRRUPS["fyw"].but(valid=(150, 1400)),
        "As_web": q.area("area of all the horizontal web steel").but(default=0, optional=True),
        "fy_web": Input(
            "MPa",
            "yield strength of the horizontal web steel",
            at_least=0,
            valid=(150, 1400),
            needed_if="As_web > 0",
            used_if="given(As_web)",
        ),
        "N": q.N.but(optional=True),
        "nu": Input(
            "1", "effectiveness of the concrete", above=0, at_most=1, optional=True, valid=(0.1, 1)
        ),
        "effectiveness": Option(
            ("calibrated", "ec2"),
            "source of the default nu",
            optional=True,
            used_if="not given(nu)",
        ),
    },
    outputs={
        "V": _mean("mean (not design) shear strength"),
        "V_mechanism": _mean("mean shear at which the line slips"),
        "V_flexure": _mean("mean shear at which a hinge forms under the load"),
        "mode": Output("1", "governing failure mode", flags=("shear", "flexure")),
        "run": Output("mm", "horizontal run of the slip line"),
        "u": Output("1", "horizontal over vertical motion of the loaded side", auxiliary=True),
        "c": q.c.but(description="depth in compression at the hinge"),
        "nu_used": Output("1", "effectiveness factor that was used"),
    },
    requires={
        **q.BARS_INSIDE,
        "d >= h / 2": "the tension bars lie above mid-depth",
        "As + As_web < b * h": "there is more steel than section",
        **actions.STIRRUPS_DEFINED,
        "As_web == 0 or fy_web > 0": "web steel needs a strength",
    },
    valid={
        **q.HAS_TENSION_STEEL,
        # One tested beam lies at 2.502.
        "a <= 2.51 * d": "a/d is over 2.5, and slender beams fail by another mechanism",
        "w_load + w_support <= 2.4 * a": "the plates overlap by more than in any test",
        "given(nu) or effectiveness != 'ec2' or fc <= 90": "Eurocode 2's ν ends at 90 MPa",
        **{
            f"not ({_IS_CALIBRATED}) or {tested}": f"the calibration's tests have {words}"
            for tested, words in _TESTED.items()
        },
        "As <= 0.2 * b * d": "As is over 20% of b·d",
        **q.NOT_IN_CM2,
        **actions.PLAUSIBLE_STIRRUPS,
    },
    no_solution="the section cannot carry the axial force",
    typical={"fc": 35, "a": 800, "As": 2500, "b": 250, "h": 700, "d": 630, "fy": 500},
    notes=Notes(
        checked=(
            "A brute-force minimum of the work equation over x and u, with SciPy, matches to 1e-6.",
            "The plastic moment matches a linear programme of 2,000 layers to 1e-5.",
            "The validation page compares the model with laboratory tests of deep beams.",
        ),
        unconfirmed=("The mechanism is Nielsen and Bræstrup's, and is not in Maliovana's paper.",),
        departures=(
            "`calibrated` is this project's own fit, with empirical constants. With stirrups, its "
            "ν falls as the span grows, because stirrups add less in tests than in the mechanism.",
            "V is at most M/a, where M is the rigid-plastic moment with the concrete at fc, and "
            "with the web steel and N at mid-depth.",
        ),
        warnings={
            "N < 0": (
                "N is taken at mid-depth, and no test had an axial force. A pull at a corbel's "
                "top face also bends it, and makes it weaker than this result."
            )
        },
        caveats=(
            "V is a mean, and never a design strength: a third of the tests carried less.",
            "Bearing and anchorage are not checked. Every bar must be fully anchored.",
            "For a corbel, a runs from the load to the column's face, and w_support is 0. The "
            "tests include no corbel and no horizontal force.",
        ),
    ),
)
def plastic_shear() -> Equations:
    """Mean shear strength of a deep beam or a corbel, by a plastic mechanism."""
    return [
        *_EFFECTIVENESS,
        *_SLIP_LINE,
        *_HINGE,
        Step("mode", "where(V_flexure < V_mechanism, 2, 1)"),
        Step("V", "min(V_mechanism, V_flexure)", "kN"),
    ]
