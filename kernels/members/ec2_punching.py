"""Punching of a flat slab by Eurocode 2."""

from kernels import load_checks
from kernels.codes import annexes, eurocode2
from kernels.codes.annexes import factor, national
from kernels.codes.eurocode2 import limit
from kernels.codes.sources import EUROCODE_2
from kernels.declaration import Equations, Input, Notes, Output, Step, model
from kernels.members import punching
from kernels.members.punching import WITH_STEEL, by_position
from kernels.shear.ec2_shear import MOST_K, MOST_RHO
from kernels.steps import closed_form, only

_HAS_MOMENT = "(given(Mu1) or given(Mu2))"
_BY_MOMENTS = f"not given(beta) and {_HAS_MOMENT}"
_GERMAN_RHO = f"min({MOST_RHO}, 0.5 * alpha_cc * fc / gamma_c * gamma_s / fy)"
_GERMAN_C = (  # lower at a small interior column
    "where(position == 'interior', "
    "clip(0.018 * where(given(D), pi * D, 2 * (c1 + c2)) / d + 0.108, 0.15, 0.18), 0.18)"
)
_PER_WIDTH = "0.17 * d**2 * fc / 1e6"  # the most that a strip transfers, I.1.2(5)
_TRANSFERS = (
    f"Mu1 <= {_PER_WIDTH} * (c2 + where(position == 'edge', c1, c1 / 2)) "
    f"and (position == 'edge' or Mu2 <= {_PER_WIDTH} * (c1 + c2 / 2))"
)
_CHECK = punching.load_check(
    f"{EUROCODE_2}, 6.4.3",
    "sigma_cp",
    absent={
        ("beta", "Mu1"): "no Mu1 is given",
        ("beta", "Mu2"): "no Mu2 is given",
        ("beta", "Mu1", "Mu2"): (
            "beta is the code's default, for a braced frame whose adjacent spans differ by "
            "at most 25%"
        ),
    },
)


def _share_by_shear(ratio: str) -> str:
    """k of table 6.1, at that ratio of the sides."""
    return f"0.45 + 0.3 * clip({ratio} - 0.5, 0, 0.5) + 0.1 * clip({ratio} - 1, 0, 2)"


def _about_one_axis(axis: str, along: str, across: str) -> str:
    """beta by eqs. 6.39 and 6.41."""
    W1 = f"{along}**2 / 2 + c1 * c2 + 4 * {across} * d + 16 * d**2 + 2 * pi * d * {along}"
    k = _share_by_shear(f"{along} / {across}")
    return f"where(given(Mu{axis}), 1 + ({k}) * e{axis} * u1 / ({W1}), 1)"


def _beta_steps() -> Equations:
    W1_edge = "c2**2 / 4 + c1 * c2 + 4 * c1 * d + 8 * d**2 + pi * d * c2"
    from_moments = [
        Step("e1", "where(given(Mu1), 1000 * abs(Mu1) / Vu, 0)", "mm"),
        Step("e2", "where(given(Mu2), 1000 * abs(Mu2) / Vu, 0)", "mm"),
        Step(
            "beta_e",
            "1 + 0.6 * pi * sqrt(e1**2 + e2**2) / (D + 4 * d)",
            clause="eq. 6.42",
            when="given(D)",
        ),
        *only(
            "position == 'interior' and not given(D)",
            Step("beta_1", _about_one_axis("1", "c1", "c2"), clause="eq. 6.39"),
            Step("beta_2", _about_one_axis("2", "c2", "c1"), clause="eq. 6.39"),
            Step("beta_e", "max(beta_1, beta_2)"),
            Step(
                "beta_e",
                "max(beta_e, 1 + 1.8 * sqrt((e1 / (c2 + 4 * d))**2 + (e2 / (c1 + 4 * d))**2))",
                clause="eq. 6.43",
                when="e1 > 0 and e2 > 0",
            ),
        ),
        *only(
            "position == 'edge'",
            Step("u_reduced", "c2 + min(c1, 3 * d) + 2 * pi * d", "mm", "figure 6.20"),
            Step(
                "beta_e",
                f"u1 / u_reduced + ({_share_by_shear('c1 / (2 * c2)')}) * e2 * u1 / ({W1_edge})",
                clause="eqs. 6.44 and 6.45",
            ),
        ),
        *only(
            "position == 'corner'",
            Step(
                "u_reduced", "(min(c1, 3 * d) + min(c2, 3 * d)) / 2 + pi * d", "mm", "figure 6.20"
            ),
            Step("beta_e", "u1 / u_reduced", clause="eq. 6.46"),
        ),
    ]
    return [
        Step("beta_used", "beta", when="given(beta)"),
        Step("beta_used", "beta_default", "1", "6.4.3(6)", f"not (given(beta) or {_HAS_MOMENT})"),
        *only(_BY_MOMENTS, *from_moments, Step("beta_used", "beta_e")),
    ]


@load_checks.checked(_CHECK)
@closed_form
@model(
    source=f"{EUROCODE_2}, 6.4",
    inputs={
        **punching.COLUMN,
        "rho": punching.rho,
        "fc": eurocode2.fc,
        "Vu": punching.Vu.but(optional=False, needed_if=_BY_MOMENTS),
        "Mu1": punching.Mu1.but(optional=True, used_if="not given(beta)"),
        "Mu2": punching.Mu2.but(optional=True, used_if="not given(beta)"),
        "beta": Input("1", "factor for the eccentricity", at_least=1, valid=(1, 6), optional=True),
        "sigma_cp": Input(
            "MPa", "mean stress in the plane, compression positive", default=0, valid=(-10, 10)
        ),
        **punching.SHEAR_STEEL,
        "gamma_c": annexes.gamma_c,
        "gamma_s": annexes.gamma_s.but(used_if=f"{WITH_STEEL} or annex == 'Germany'"),
        "alpha_cc": annexes.alpha_cc_in_shear,
        "fy": eurocode2.fy.but(default=500, used_if="annex == 'Germany'"),
        "fc_shear": annexes.fc_shear,
        "C_Rd_c": national(annexes.C_Rd_c, Germany=_GERMAN_C),
        "v_min_factor": annexes.v_min_factor("d"),
        "k_axial": factor("factor on sigma_cp, eq. 6.47", 0.1, 0.05, 0.3).but(
            used_if="given(sigma_cp)"
        ),
        "rho_max": national(
            factor("upper limit on rho", MOST_RHO, 0.002, 0.04), Germany=_GERMAN_RHO
        ),
        "nu_struts": annexes.nu("fc_shear"),
        "face_factor": national(factor("vRd,max over ν·fcd, 6.4.5(3)", 0.4, 0.2, 0.6), UK=0.5),
        "k_max": national(
            factor("upper limit on the resistance with shear steel, over vRd,c", 1.5, 1, 2.5),
            UK=2,
            Germany=1.4,
        ).but(used_if=WITH_STEEL),
        "k_outer": factor(
            "distance from the last ring to the outer perimeter, over d", 1.5, 0.5, 2
        ).but(used_if=WITH_STEEL),
        "beta_default": national(
            factor("beta where no moment is given", by_position("1.15", "1.4", "1.5"), 1, 2),
            Germany=by_position("1.1", "1.4", "1.5"),
        ).but(used_if=f"not (given(beta) or {_HAS_MOMENT})"),
        "annex": annexes.annex,
    },
    outputs={
        "V_design": punching.V_design,
        "u1": Output("mm", "basic control perimeter"),
        "beta_used": Output("1", "factor for the eccentricity"),
        "v_c": Output("MPa", "resistance without shear steel, vRd,c"),
        "u_out": Output("mm", "perimeter that needs no shear steel under Vu", auxiliary=True),
        "V_face": Output("kN", "resistance at the column's face", auxiliary=True, basis="design"),
    },
    requires={
        **punching.REQUIRES,
        **punching.STEEL_REQUIRES,
        "given(beta) or position == 'interior' "
        "or (Mu1 >= 0 and (position == 'edge' or Mu2 >= 0))": (
            "beta must be given for a moment toward a free edge"
        ),
    },
    valid={"Asw <= 0.1 * s * u1": "the shear steel is over 10% of the slab"},
    limits={
        f"given(beta) or position == 'interior' or ({_TRANSFERS})": limit(
            "moment that a free edge transfers", "I.1.2(5)"
        ),
        "Asw == 0 or s <= 0.75 * d": limit("radial spacing", "9.4.3(1)"),
        "Asw == 0 or 1.5 * Asw * fyw >= 0.08 * sqrt(fc) * s * u1": limit(
            "minimum shear steel", "9.4.3(2)"
        ),
        "Asw == 0 or reach >= 0.3 * d + s": limit("two rings of shear steel", "9.4.3(1)"),
    },
    typical={"d": 220, "rho": 0.01, "fc": 30, "c1": 400, "c2": 400},
    notes=Notes(
        checked=(
            "Eqs. 6.38 to 6.47, 6.52 and 6.54 match blue-prints 0.8.0, and u1 and v_c match "
            "eurocodepy, to 1e-5. Eleven published values, quoted by others, match to 1%.",
        ),
        unconfirmed=(
            "k_max comes from amendment A1, and was seen in one implementation only.",
            "No source confirms the limit on the moment at a free edge, or how far from the column "
            "the two rings of shear steel that the code asks for must reach.",
        ),
        departures=("With two moments, beta is at least its value for either moment alone.",),
        unchecked_limits=(
            "Openings, column heads, the spacing around each ring, the position of the first "
            "ring, the minimum depth of a slab with shear steel and integrity steel need separate "
            "checks.",
        ),
        caveats=(
            "A moment of 0 counts as given, so it replaces the default beta. At an edge or a "
            "corner, the code assumes that the reaction is moved toward the slab. beta does not "
            "grow with that moment, which the slab's top steel must carry.",
            "Shear steel lies in a radial layout.",
        ),
    ),
)
def ec2_punching() -> Equations:
    """Design punching resistance of a flat slab by Eurocode 2, with or without shear steel."""
    face = by_position("u_column", "c2 + min(3 * d, 2 * c1)", "min(3 * d, c1 + c2)")
    return [
        Step(
            "u_column",
            f"where(given(D), pi * D, {by_position('2 * (c1 + c2)', 'c2 + 2 * c1', 'c1 + c2')})",
            "mm",
        ),
        Step(
            "arcs",
            by_position("2 * pi", "pi", "pi / 2"),
            clause="the total angle of the perimeter's rounded corners",
        ),
        Step("u0", face, "mm", "6.4.5(3)"),
        Step("u1", "u_column + 2 * arcs * d", "mm", "6.4.2"),
        *_beta_steps(),
        Step("fck", "min(fc, fc_shear)", "MPa"),
        Step("k", f"min(1 + sqrt(200 / d), {MOST_K})", clause="6.4.4(1)"),
        Step(
            "v_rho",
            "C_Rd_c / gamma_c * k * cbrt(100 * fck) * cbrt(min(rho, rho_max))",
            "MPa",
            "eq. 6.47",
        ),
        Step("v_min", "v_min_factor * k * sqrt(k * fck)", "MPa", "eq. 6.3N"),
        Step("v_c", "max(max(v_rho, v_min) + k_axial * sigma_cp, 0)", "MPa", "eq. 6.47"),
        Step("per_stress", "d / beta_used / 1000", clause="kN for each MPa and mm of perimeter"),
        Step(
            "V_face",
            "face_factor * nu_struts * alpha_cc * fck / gamma_c * u0 * per_stress",
            "kN",
            "eq. 6.53",
        ),
        Step("V_slab", "v_c * u1 * per_stress", "kN", "6.4.3(2)"),
        *only(
            "Asw > 0",
            Step("fywd", "min(250 + d / 4, fyw / gamma_s)", "MPa", "6.4.5(1)"),
            Step(
                "v_cs",
                "min(0.75 * v_c + 1.5 * Asw * fywd / (s * u1), k_max * v_c)",
                "MPa",
                "eq. 6.52",
            ),
            Step("u_outer", "u_column + arcs * (reach + k_outer * d)", "mm", "6.4.5(4)"),
            Step("V_slab", "max(V_slab, min(v_cs * u1, v_c * u_outer) * per_stress)", "kN"),
        ),
        Step("u_out", "1000 * beta_used * Vu / (v_c * d)", "mm", "eq. 6.54", "given(Vu)"),
        Step("V_design", "min(V_slab, V_face)", "kN"),
    ]
