"""What the models of a slender rectangular column share: its bars, its two axes and its section."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Equations, Input, Limit, LoadCheck, Option, Output, Step
from kernels.jit import compiled, inlined
from kernels.load_checks import strength_limit
from kernels.sections.core.columns import strains_at
from kernels.sections.core.materials import Materials
from kernels.sections.core.section import from_table, section_space
from kernels.sections.core.shapes import RECTANGLE, Geometry, fill_named
from kernels.sections.core.ultimate import DirectedLoad, column_of, load_factor

SINGLE, DOUBLE = range(2)
ROOT_12 = math.sqrt(12)  # a rectangle's depth over its radius of gyration

SIZES = {
    "b": q.b,
    "h": q.h.but(description="depth across which the column bends"),
    "length": q.span.but(description="clear length"),
}
_count = Input("1", at_least=2, at_most=40, whole=True)
BARS = {
    "n_b": _count.but(description="bars in each face of width b, including the corners"),
    "n_h": _count.but(description="bars in each side, including the corners"),
    "cover_to_centre": q.cover_to_centre,
    "bar_area": q.area("area of one bar").but(at_least=None, above=0),
}
N = Input("kN", "design axial compression", above=0)
END_MOMENTS: dict[str, Input | Option] = {
    "M1": Input("kN·m", "size of the lesser end moment", default=0, at_least=0),
    "M2": Input("kN·m", "size of the greater end moment", default=0, at_least=0),
    "bending": Option(("single", "double"), "curvature under the end moments", used_if="given(M1)"),
}
AREA_OF_BARS = "(2 * n_b + 2 * n_h - 4) * bar_area"
_LEAST_APART = "min((b - 2 * cover_to_centre) / (n_b - 1), (h - 2 * cover_to_centre) / (n_h - 1))"
REQUIRES = {
    "2 * cover_to_centre < min(b, h)": "the cover leaves no room for the bars",
    "bar_area <= pi * cover_to_centre**2": "the bars stick out of the concrete",
    f"4 * bar_area <= pi * {_LEAST_APART}**2": "the bars overlap",
}
MOMENTS_IN_ORDER = {"M1 <= M2": "M1 exceeds M2, but must be the lesser end moment"}
VALID = {
    f"{AREA_OF_BARS} <= 0.15 * b * h": "the steel is over 15% of the section",
    f"{AREA_OF_BARS} >= 0.0002 * b * h": "the steel is under 0.02% of the section",
}
_usage = Output("1", auxiliary=True, usage=True)
OUTPUTS = {
    "M_Ed": Output("kN·m", "moment for which to check the section, across h"),
    "slenderness": Output("1", "effective length over the radius of gyration"),
    "slenderness_limit": Output("1", "slenderness up to which second-order effects are ignored"),
    "M_Ed_other": Output("kN·m", "moment for which to check the section, across b", auxiliary=True),
    "utilisation_main": _usage.but(description="utilisation of the section under N and M_Ed"),
    "utilisation_other": _usage.but(
        description="utilisation of the section under N and M_Ed_other"
    ),
}
_HAS_STEEL = "given(bar_area) and given(fy)"
UTILISATION_STEPS: Equations = [
    Step("utilisation_main", clause="of the section, under N and M_Ed", when=_HAS_STEEL),
    Step("utilisation_other", clause="of the section, under N and M_Ed_other", when=_HAS_STEEL),
]
BOTH_AXES = "Each axis is checked alone. Bending across b has no end moments."


def other_axis(clause: str) -> Limit:
    return Limit("strength about the other axis", clause, failure=True)


def load_check(clause: str, *shown: str, needs: tuple[str, ...] = ()) -> LoadCheck:
    return LoadCheck(
        ("N",),
        strength_limit("strength of the column", clause),
        "max(utilisation_main, utilisation_other)",
        instead={"utilisation_other > utilisation_main": other_axis(clause)},
        shown=("M1", "M2", *shown),
        remark="biaxial bending is not checked",
        needs=needs,
    )


class Axis(NamedTuple):
    """The names by which Steps speak of one of the two ways to bend."""

    suffix: str
    width: str
    depth: str
    in_face: str
    levels: str

    def inertia_step(self, when: str = "") -> Step:
        spread = (
            f"{self.levels} * ({self.levels} + 1) / (3 * ({self.levels} - 1)) + {self.in_face} - 2"
        )
        formula = f"2 * bar_area * ({self.depth} / 2 - cover_to_centre)**2 * ({spread})"
        return Step(f"Is{self.suffix}", formula, "mm⁴", "of the bars", when)

    def steps(self, formulas: list[tuple[str, str, str, str]]) -> list[Step]:
        """From names, expressions, units and clauses. In those, @ stands for the suffix."""
        return [
            Step(name.replace("@", self.suffix), formula.replace("@", self.suffix), unit, clause)
            for name, formula, unit, clause in formulas
        ]


ACROSS_H, ACROSS_B = Axis("", "b", "h", "n_b", "n_h"), Axis("_other", "h", "b", "n_h", "n_b")


class Column(NamedTuple):
    """A rectangle that bends across h."""

    b: float
    h: float
    n_b: float
    n_h: float
    cover_to_centre: float
    bar_area: float


@inlined
def turned(column: Column) -> Column:
    return Column(
        column.h, column.b, column.n_h, column.n_b, column.cover_to_centre, column.bar_area
    )


@inlined
def steel_area(column: Column) -> float:
    return (2 * column.n_b + 2 * column.n_h - 4) * column.bar_area


@inlined
def steel_inertia(column: Column) -> float:
    arm, levels = 0.5 * column.h - column.cover_to_centre, column.n_h
    spread = levels * (levels + 1) / (3 * (levels - 1)) + column.n_b - 2
    return 2 * column.bar_area * arm * arm * spread


@compiled
def section_factor(
    column: Column, materials: Materials, pivot: float, N: float, M: float
) -> tuple[float, float]:
    """How many times it carries N in kN with M in kN·m, and its farthest bar's strain then."""
    table, edges, steel = section_space()
    b, h, n_b, n_h, cover, bar_area = column
    none = math.nan
    geometry = Geometry(
        RECTANGLE,
        table,
        b,
        h,
        none,
        none,
        none,
        none,
        none,
        none,
        none,
        n_b,
        none,
        n_h,
        none,
        cover,
        bar_area,
        none,
    )
    apart, symmetric = fill_named(geometry, table)
    section = from_table(table, none, apart, symmetric, edges, steel)
    whole = column_of(section, materials, pivot)
    factor, found = load_factor(
        whole, DirectedLoad(none if section.fault else 1e3 * N, 0.0, 1.0, 0.0), 1e6 * M
    )
    return factor, strains_at(whole, found).eps_s
