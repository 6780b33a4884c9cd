"""What NBR 6118 and the compression-degree proposal share: model I of NBR 6118:2014, 17.4.2.2."""

from kernels import quantities as q
from kernels.codes import nbr6118
from kernels.declaration import Equations, Input, Limit, Option, Step
from kernels.jit import inlined
from kernels.shear import actions

INPUTS: dict[str, Input | Option] = {
    "b": q.b,
    "d": q.d,
    "fc": q.fck.but(valid=(15, 90)),
    "N": q.N,
    "h": actions.h,
    "e": Input("mm", "eccentricity of N toward the tension face", default=0, used_if="given(N)"),
    "a": q.a.but(needed_if="N != 0 and not given(Mu)", used_if="given(N)"),
    "Vu": actions.Vu.but(description="design shear; the sign is ignored"),
    "Mu": actions.Mu.but(used_if="given(N)"),
    **actions.STIRRUPS,
    "fyw": actions.STIRRUPS["fyw"].but(cap="435 * gamma_s"),
    "gamma_c": q.gamma_c.but(default=1.4),
    "gamma_s": q.gamma_s.but(used_if=actions.WITH_STIRRUPS),
    "member": q.member,
    "legs": actions.legs,
}
REQUIRES = {**q.BARS_INSIDE, **actions.STIRRUPS_DEFINED, **actions.ONE_FORM_OF_ACTION}
VALID = {
    **actions.BELOW_SQUASH,
    "N == 0 or (N > 0 and e >= -h / 6)": "the axial force does not compress the tension face",
    "N == 0 or e <= h / 2": "the axial force acts outside the section",
    "Asw > 0 or d <= 600": "a deep member without stirrups is weaker than this Vc",
    **actions.PLAUSIBLE_STIRRUPS,
}
_V_STRUTS = "0.27 * (1 - fc / 250) * fc / gamma_c * b * d / 1000"
LIMITS = {
    "(Asw == 0 and member == 'slab') or (Asw > 0 and Asw >= Asw_min)": Limit(
        "minimum stirrups", "NBR 6118:2014, 17.4.1.1.1"
    ),
    "Asw == 0 or s <= min(0.6 * d, 300)": Limit("stirrup spacing", "NBR 6118:2014, 18.3.3.2"),
    "Asw == 0 or s <= min(0.3 * d, 200) or where(given(Vu), Vu, V) <= 0.67 * V_max": Limit(
        "stirrup spacing under high shear", "NBR 6118:2014, 18.3.3.2"
    ),
    f"Asw == 0 or {actions.LEG_SPACING} <= "
    "where(where(given(Vu), Vu, V) <= 0.2 * V_max, min(d, 800), min(0.6 * d, 350))": Limit(
        "spacing of legs", "NBR 6118:2014, 18.3.3.2", release=1
    ),
}
WARNINGS = actions.uncounted_legs(f"where(Vu <= 0.2 * {_V_STRUTS}, min(d, 800), min(0.6 * d, 350))")
UNCHECKED_LIMITS = (
    "The lower stirrup stress of a slab (19.4.2) is not applied. A beam with b ≥ 5d counts as a "
    "slab only if you set `member`.",
    "The spacing of legs is checked only if their number is known. Bar sizes, anchorage and "
    "torsion need separate checks.",
)
NO_SOLUTION = "the axial force stretches the tension face, so the shear span a gives no unique V"
TYPICAL = {
    "fc": 35,
    "N": 500,
    "d": 440,
    "a": 1500,
    "b": 200,
    "h": 600,
    "Asw": 100,
    "s": 200,
    "fyw": 500,
}

CAVEATS = (
    "Vc presumes the code's minimum stirrups, and has no term for size or for tension steel.",
    "Without Vu, the code limits are checked at a shear of V.",
    "Mu is the moment of the loads alone, without N·e. Axial tension lowers Vc, but not below "
    "zero.",
)


_FCTM = "where(fc <= 50, 0.3 * fc**(2/3), 2.12 * log(1 + 0.11 * fc))"
STEPS: Equations = [
    Step("fctm", _FCTM, "MPa", "NBR 6118:2014, 8.2.5"),
    Step("Vc0", "0.6 * 0.7 * fctm / gamma_c * b * d / 1000", "kN", "17.4.2.2"),
    Step(
        "Vs",
        "where(Asw > 0, 0.9 * d * Asw / s * min(fyw / gamma_s, 435) / 1000, 0)",
        "kN",
        "17.4.2.2",
    ),
    Step("V_struts", _V_STRUTS, "kN", "17.4.2.2"),
    Step("Asw_min", "0.2 * fctm * b * s / fyw", "mm²", "17.4.1.1.1", "Asw > 0"),
    Step("M0", "N * (h / 6 + e) / 1000", "kN·m", "the decompression moment", "N > 0"),
    Step(
        "M0",
        "where(N < 0, min(N * (h / 6 + e) / 1000, 0), 0)",
        "kN·m",
        "tension never helps",
        "N <= 0",
    ),
]
FAILURE_STEPS: Equations = [
    Step("V", unit="kN", clause="the shear that equals the resistance at Mu = V·a"),
    Step("Mu", "V * a / 1000", "kN·m"),
]


@inlined
def stirrup_shear(d: float, Asw: float, s: float, fyw: float, gamma_s: float) -> float:
    """Vsw of 17.4.2.2, in N."""
    fywd = min(fyw / gamma_s, nbr6118.MOST_FYWD)
    return nbr6118.LEVER_ARM * d * actions.stirrup_force(Asw, s, fywd)


@inlined
def decompression_moment(N: float, h: float, e: float) -> float:
    """M0 of 17.4.2.2, in N·mm from N in kN. Tension never counts as a help."""
    M0 = 1e3 * N * (h * (1 / 6) + e)
    return M0 if N > 0 else (min(M0, 0.0) if N < 0 else 0.0)
