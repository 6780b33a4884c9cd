"""What the models of punching share: the column, its actions and the shear steel."""

from kernels import quantities as q
from kernels.declaration import Input, LoadCheck, Option, Output
from kernels.load_checks import strength_limit

_SIDES = "not given(D)"
COLUMN: dict[str, Input | Option] = {
    "position": Option(
        ("interior", "edge", "corner"),
        "position of the column, which is flush with any free edge",
    ),
    "c1": q.length("side of the column; at an edge, perpendicular to that edge").but(
        needed_if=_SIDES
    ),
    "c2": q.length("the column's other side").but(needed_if=_SIDES),
    "D": q.length("diameter of a round interior column").but(optional=True),
    "d": q.d.but(description="mean effective depth of the slab"),
}
REQUIRES = {
    "not (given(D) and (given(c1) or given(c2)))": "give either D, or c1 and c2",
    "not given(D) or position == 'interior'": "a round column must be interior",
}
rho = Input(
    "1",
    "top steel ratio: the geometric mean of both directions",
    above=0,
    below=1,
    valid=(0.0005, 0.08),
)
Vu = Input("kN", "design reaction of the column", above=0, optional=True)
Mu1 = Input("kN·m", "moment that moves the reaction along c1; toward the slab is positive")
Mu2 = Mu1.but(description="moment that moves the reaction along c2; toward the slab is positive")

WITH_STEEL = "given(Asw)"
SHEAR_STEEL: dict[str, Input | Option] = {
    "Asw": q.Asw.but(description="area of one ring of vertical legs", per=None),
    "s": q.s.but(description="radial spacing of the rings", used_if=WITH_STEEL),
    "fyw": q.fyw.but(used_if=WITH_STEEL),
    "reach": q.length("distance from the column's face to the last ring").but(
        needed_if="Asw > 0", used_if=WITH_STEEL
    ),
}
STEEL_REQUIRES = {"Asw == 0 or (s > 0 and fyw > 0)": "shear steel needs a spacing and a strength"}
V_design = Output("kN", "greatest reaction at this eccentricity", resistance=True, basis="design")


def by_position(interior: str, edge: str, corner: str) -> str:
    return f"where(position == 'interior', {interior}, where(position == 'edge', {edge}, {corner}))"


def load_check(
    clause: str, *shown: str, absent: dict[tuple[str, ...], str], unchecked: str = "openings"
) -> LoadCheck:
    return LoadCheck(
        ("Vu",),
        strength_limit("punching strength", clause),
        "Vu / V_design",
        shown=("position", *shown),
        remark=f"{unchecked} are not checked",
        absent=absent,
    )
