"""The nationally determined values of EN 1992-1-1:2004, each an input of the models that use it.

A default is the recommended value. The national values are second-hand, and no annex is complete.
"""

from kernels import quantities as q
from kernels.declaration import ANNEX, Input, Option

annex = Option(
    ("recommended", "UK", "Germany", "Denmark", "Norway"),
    "national annex; it changes some defaults, but is not applied in full",
)
GERMANY = list(annex.choices).index("Germany")
_NONE = "0 / 0"


def national(declared: Input, **by_annex: float | str) -> Input:
    """The input, with the default that it takes under each of those annexes."""
    rule = _NONE if declared.default is None else str(declared.default)
    for country, value in reversed(by_annex.items()):
        rule = f"where({ANNEX} == '{country}', {value}, {rule})"
    return declared.but(national=rule)


def factor(description: str, default: float | str | None, least: float, most: float) -> Input:
    """A pure number. Its range is wide enough for any annex that we know, and catches a slip."""
    return Input(
        "1",
        description,
        default=default,
        above=0,
        valid=(least, most),
        optional=default is None,
        minor=True,
    )


gamma_c = national(q.gamma_c, Denmark=1.45)
gamma_s = national(q.gamma_s, Denmark=1.2)
alpha_cc = national(q.alpha_cc, UK=0.85, Germany=0.85, Norway=0.85)
alpha_cc_in_shear = national(q.alpha_cc, Germany=0.85, Norway=0.85)  # the UK permits 1 there
alpha_ct = national(
    factor("long-term factor on fctk", 1, 0.8, 1).but(minor=False), Germany=0.85, Norway=0.85
)

COLUMN_STEEL: dict[str, Input | Option] = {
    "column_steel_min": factor("minimum steel of a column over Ac, 9.5.2(2)", 0.002, 0.001, 0.02),
    "column_steel_share": factor(
        "minimum share of N that a column's steel carries, 9.5.2(2)", 0.1, 0.05, 0.3
    ),
    "column_steel_max": factor("maximum steel of a column over Ac, 9.5.2(3)", 0.04, 0.02, 0.1),
}

fc_shear = national(
    q.fck.but(
        description="concrete strength that is used for shear",
        default="fc",
        valid=(None, 250),
        minor=True,
    ),
    UK="min(fc, 50)",
    Norway="min(fc, 60)",
)
C_Rd_c = factor("CRd,c times gamma_c, 6.2.2(1)", 0.18, 0.1, 0.25)


def v_min_factor(d: str) -> Input:
    """For the effective depth of that expression."""
    german = f"(0.0525 - 0.015 * clip(({d} - 600) / 200, 0, 1)) / gamma_c"
    return national(
        factor("factor in the minimum vRd,c, eq. 6.3N", 0.035, 0.015, 0.06), Germany=german
    )


def nu(fc: str = "fc", **by_annex: float | str) -> Input:
    """For the strength of that name."""
    words = "share of fcd that cracked concrete keeps, eq. 6.6N"
    declared = factor(words, f"0.6 * (1 - {fc} / 250)", 0.2, 0.8)
    return national(declared, **by_annex) if by_annex else declared


def stirrups_min(fctm: str) -> Input:
    """For the expression of fctm. It is times fyw, so that it needs no stirrups."""
    declared = Input(
        "MPa",
        "minimum stirrup ratio times fyw, eq. 9.5N",
        default="0.08 * sqrt(fc)",
        above=0,
        valid=(0.1, 2.5),
        minor=True,
    )
    return national(declared, Germany=f"0.16 * {fctm}")


cot_theta_min = factor("least cot θ, eq. 6.7N", 1, 0.5, 2)
stirrup_spacing_max = factor("greatest spacing of stirrups over d, eq. 9.6N", 0.75, 0.2, 1)
