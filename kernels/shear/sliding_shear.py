"""Shear by sliding of the compression zone."""

from kernels import quantities as q
from kernels.codes import aci318
from kernels.codes.sources import PENG_ZHOU
from kernels.declaration import Equations, Input, Notes, Option, Output, Step, model
from kernels.shear import actions
from kernels.steps import closed_form, only

# p, q, r and B, as `benchmarks/refit_friction.py` fits them; see docs/how-it-works/validation.md.
FIT_P, FIT_Q, FIT_R, FIT_B = 1.430, 0.404, 0.421, 0.337

LATER_NAMES = ("denominator",)


def fitted_cohesion(p: float, q: float, r: float) -> str:
    """An expression for A_f in MPa, in the form of this project's fit."""
    return f"{p} * fc**{q} * (a / d)**{r} / sqrt(1 + d / 254)"


@closed_form
@model(
    source=f"{PENG_ZHOU}, eqs. 58–61",
    inputs={
        "b": q.b,
        "d": q.d,
        **actions.SHEAR_SPAN,
        "Vu": actions.Vu.but(description="shear, only for a = Mu/Vu", used_if="given(Mu)"),
        "As": q.As,
        "fc": q.fc,
        "Ec": q.Ec,
        "Es": q.Es,
        "h": q.h.but(description="overall depth, only checked against d", optional=True),
        "friction": Option(
            ("calibrated", "zhang"),
            "source of the default A_f and B_f",
            used_if="not (given(A_f) and given(B_f))",
        ),
        "A_f": Input("MPa", "cohesion", above=0, valid=(0.5, 50), optional=True),
        "B_f": Input("1", "friction coefficient", at_least=0, valid=(None, 3), optional=True),
    },
    outputs={
        "V": actions.V.but(description="mean (not design) shear strength", basis="mean"),
        "crack_angle": Output("degree", "inclination of the critical crack"),
        "d_NA": Output("mm", "depth of the elastic neutral axis"),
        "d_2": Output("mm", "lever arm of the compression"),
        "denominator": Output("1", "denominator of eq. 58", auxiliary=True),
    },
    requires={
        **q.BARS_INSIDE,
        **actions.STEEL_FITS,
        "abs(a * Vu - 1000 * Mu) <= Mu": ("a differs from Mu/Vu"),
    },
    valid={
        **q.HAS_TENSION_STEEL,
        **{
            f"friction != 'calibrated' or (given(A_f) and given(B_f)) or {tested}": (
                f"the calibration's tests have {words}"
            )
            for tested, words in {
                "20 <= fc <= 105": "fc of 20 to 105 MPa",
                "140 <= d <= 1200": "d of 140 to 1200 mm",
                "2.4 <= a / d <= 7.1": "a/d of 2.4 to 7.1",
                "0.007 <= As / (b * d) <= 0.067": "0.7 to 6.7% of steel",
            }.items()
        },
        "denominator >= 0.5": "the denominator of eq. 58 nears zero, where V grows without limit",
        **actions.PLAUSIBLE_STEEL,
    },
    no_solution="the denominator of eq. 58 is not positive",
    typical={"fc": 40, "a": 1600, "d": 400, "As": 1800, "b": 250},
    notes=Notes(
        checked=(
            "The equilibrium equations 46–56, solved as a linear system, match to 1e-10.",
            "The validation page compares the model with laboratory tests.",
        ),
        unconfirmed=(
            "The `zhang` friction is attributed to Zhang, Oehlers and Visintin (2014), but was "
            "not checked against their paper.",
        ),
        departures=(
            "The paper never gives A_f and B_f. `calibrated` is this project's own fit, made with "
            "the default Ec. Its constants are empirical and are not material properties.",
            "The paper sets no bound on the denominator of eq. 58. We flag a value below 0.5, "
            "which more than doubles V.",
        ),
        caveats=(
            "The model is for beams without stirrups. `calibrated` predicts the mean, not a "
            "design value.",
            "`zhang` is unsafe: tests average 0.75 of its prediction.",
        ),
    ),
)
def sliding_shear() -> Equations:
    """Mean shear strength of a beam without stirrups, by sliding of the compression zone."""
    return [
        *only(
            "friction == 'calibrated'",
            Step(
                "A_f",
                fitted_cohesion(FIT_P, FIT_Q, FIT_R),
                "MPa",
                "this project's fit",
                "not given(A_f)",
            ),
            Step("B_f", f"{FIT_B}", "1", "this project's fit", "not given(B_f)"),
        ),
        *only(
            "friction == 'zhang'",
            Step("A_z", "0.347 * fc**0.665", "MPa", "Zhang, Oehlers and Visintin"),
            Step("A_f", "A_z", "MPa", when="not given(A_f)"),
            Step("B_f", "(0.4 * fc - 0.37 - A_z) / (0.25 * fc)", when="not given(B_f)"),
        ),
        Step(
            "crack_angle",
            "where(a / d <= 3.14, 86.53 - 13.83 * (a / d), 43.1)",
            "degree",
            "eqs. 58–61",
        ),
        Step("n_rho", "Es * As / (Ec * b * d)"),
        Step("d_NA", "d * (sqrt(n_rho * (n_rho + 2)) - n_rho)", "mm", "the elastic neutral axis"),
        Step("beta_1", aci318.BETA_1_SI, clause="ACI 318"),
        Step("d_2", "d - beta_1 * d_NA / 2", "mm"),
        Step("C", "B_f * sind(crack_angle) - cosd(crack_angle)"),
        Step("denominator", "1 - C * (a * sind(crack_angle) - d * cosd(crack_angle)) / d_2"),
        Step("V", "b * d_NA * A_f / denominator / 1000", "kN", "eq. 58", "denominator > 0"),
    ]
