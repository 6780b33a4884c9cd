"""What the models of torsion share."""

from kernels import quantities as q
from kernels.declaration import Input, Limit, LoadCheck, Output, Step
from kernels.load_checks import strength_limit
from kernels.shear import actions

INPUTS = {
    "fyw": q.fyw.but(needed_if=None, at_least=None, above=0),
    "Asw": q.Asw.but(description="area of both legs of the outer closed stirrup", default=None),
    "legs": actions.legs.but(default=2, optional=False, used_if=None, minor=True),
    "s": q.s.but(needed_if=None, at_least=None, above=0),
    "Asl": q.area("area of all the bars that are reserved for torsion"),
    "Vu": q.Vu.but(
        description="design shear with the torque; the sign is ignored",
        default=0,
        optional=False,
        unsigned=True,
    ),
    "Tu": Input("kN·m", "design torque; the sign is ignored", optional=True),
}
_T = Output("kN·m", auxiliary=True, basis="design")
OUTPUTS = {
    "T_design": Output("kN·m", "design torque resistance", resistance=True, basis="design"),
    "T_struts": _T.but(description="resistance of the struts"),
    "T_links": _T.but(description="torque resistance of the stirrups, after shear"),
    "T_bars": _T.but(description="resistance of the longitudinal bars"),
    "T_threshold": _T.but(description="torque below which no torsion steel is calculated"),
    "V_design": q.V_design.but(description="design shear strength with no torque"),
}
REQUIRES = {
    **q.BARS_INSIDE,
    "Asw < b * s": "the stirrup area is not less than b·s",
    "Asl < b * h": "there is more steel than section",
}
VALID = {
    "Asw <= 0.1 * b * s": "the stirrups are over 10% of b·s",
    # EN 1992-1-1, 9.2.3(1); ACI 318-19, 22.7.6.1 and R9.5.4.3
    "legs <= 2": "inner legs resist no torsion, so give only the outer two as Asw",
}
DESIGN_STEP = Step("T_design", "min(T_struts, T_links, T_bars)", "kN·m")
CAVEATS = (
    "The section is a solid rectangle. Asl is in addition to the steel for bending.",
    "T_design is not raised to T_threshold. Below that threshold, the code asks for no torsion "
    "steel beyond its minimum, and a check of shear is enough.",
)

_BY_TORQUE = "where(Tu == 0, 0, abs(Tu) / T_design)"


def load_check(clause: str, shear: Limit) -> LoadCheck:
    """`shear` is the limit of a member that fails with no torque."""
    return LoadCheck(
        ("Tu",),
        strength_limit("torsional strength", clause),
        f"max({_BY_TORQUE}, Vu / V_design)",
        instead={f"Vu > V_design or Vu / V_design > {_BY_TORQUE}": shear},
        shown=("Vu", "lambda_c"),
        remark="bending is not checked",
    )
