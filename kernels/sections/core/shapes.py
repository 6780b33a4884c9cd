"""The inputs that describe a section, and the table of each named shape."""

import math
from typing import NamedTuple

from kernels import quantities as q
from kernels.declaration import Input, Option, SectionInput
from kernels.jit import compiled, inlined
from kernels.sections.core import table as t
from kernels.sections.core.table import HEADER, Floats

RECTANGLE, CIRCLE, TEE, ELL, EYE, BOX = range(6)
_NAMED, _ROUND = "not given(section)", "not given(section) and shape == 'circle'"
_SQUARE = f"{_NAMED} and shape != 'circle'"
_FLANGED = "(shape == 'T' or shape == 'L' or shape == 'I')"


def _count(description: str, least: int, needed_if: str | None) -> Input:
    optional = needed_if is None
    count = Input("1", description, at_least=least, whole=True)
    return count.but(needed_if=needed_if, optional=optional, used_if=needed_if or _SQUARE)


def _wall(description: str, used_if: str, optional: bool = False) -> Input:
    """Given to a shape that has no such part, it would be taken for a hole or a flange."""
    size = q.length(description, 20).but(used_if=f"{_NAMED} and {used_if}", strict=True)
    return size.but(optional=True) if optional else size.but(needed_if=size.used_if)


INPUTS: dict[str, Input | Option] = {
    "shape": Option(
        ("rectangle", "circle", "T", "L", "I", "box"),
        "shape, unless section is given",
        optional=True,
        used_if=_NAMED,
    ),
    "section": SectionInput(
        "mm", "outline, holes, bars and tendons", optional=True, faults=t.FAULTS
    ),
    "b": q.length("width; for a T, L or I, the web width").but(needed_if=_SQUARE, used_if=_SQUARE),
    "h": q.h.but(needed_if=_SQUARE, used_if=_SQUARE),
    "D": q.length("diameter").but(needed_if=_ROUND, used_if=_ROUND),
    "D_inner": Input(
        "mm",
        "diameter of a tube's hole",
        at_least=0,
        valid=(25, None),
        optional=True,
        used_if=_NAMED,
    ),
    "bf": q.length("width of the top flange").but(
        needed_if=f"{_NAMED} and {_FLANGED}", used_if=_NAMED
    ),
    "hf": _wall("thickness of the top flange or slab", f"({_FLANGED} or shape == 'box')"),
    "bf_bottom": _wall("width of an I's bottom flange, if not bf", "shape == 'I'", True).but(
        valid=q.b.valid
    ),
    "hf_bottom": _wall(
        "thickness at the bottom of an I or a box, if not hf",
        "(shape == 'I' or shape == 'box')",
        True,
    ),
    "tw": _wall("thickness of a box's walls", "shape == 'box'"),
    "n_b": _count("bars in the bottom face, including the corners", 1, _SQUARE),
    "n_top": _count("bars in the top face, if not n_b", 0, None),
    "n_h": _count("bars in each side, including the corners", 2, _SQUARE),
    "n_bars": _count("bars on a circle's ring, the first at the top", 2, _ROUND),
    "cover_to_centre": q.cover_to_centre.but(needed_if=_NAMED, used_if=_NAMED),
    "bar_area": q.area("area of one bar").but(
        needed_if=f"{_NAMED} and not given(rho)", used_if=_NAMED
    ),
    "rho": Input(
        "1",
        "area of all bars over that of the concrete",
        at_least=0,
        below=1,
        valid=(None, 0.15),
        optional=True,
    ),
}
_IF_NAMED = {
    "shape != 'circle' or D_inner + 2 * cover_to_centre < D": "the bars lie in the hole",
    "shape != 'circle' or 2 * cover_to_centre < D": "the cover leaves no room for the bars",
    "shape == 'circle' or 2 * cover_to_centre < min(b, h)": "the cover leaves no room for the bars",
    f"not {_FLANGED} or bf >= b": "the flange is narrower than the web",
    "shape != 'I' or bf_bottom >= b": "the flange is narrower than the web",
    f"not ({_FLANGED} or shape == 'box') or cover_to_centre < hf < h": (
        "the flange is too thick, or too thin for its bars"
    ),
    "(shape != 'I' and shape != 'box') or "
    "cover_to_centre < where(given(hf_bottom), hf_bottom, hf) < h - hf": (
        "the bottom flange is too thick, or too thin for its bars"
    ),
    "shape != 'box' or cover_to_centre < tw < b / 2": (
        "the walls are too thick, or too thin for their bars"
    ),
    "bar_area <= pi * cover_to_centre**2": "the bars stick out of the concrete",
    "not (given(rho) and given(bar_area))": "give either bar_area or rho",
}
REQUIRES = {f"given(section) or {rule}": reason for rule, reason in _IF_NAMED.items()}
# An input of another shape must not pass for having had an effect.
VALID = {
    f"given(section) or {_FLANGED} or not given(bf)": "bf has no effect on this shape",
    "given(section) or shape == 'circle' or not D_inner > 0": "D_inner has no effect on this shape",
}
TYPICAL = {"b": 400, "h": 600, "n_b": 4, "n_h": 4, "cover_to_centre": 60, "bar_area": 491}


class Geometry(NamedTuple):
    shape: int
    section: Floats
    b: float
    h: float
    D: float
    D_inner: float
    bf: float
    hf: float
    bf_bottom: float
    hf_bottom: float
    tw: float
    n_b: float
    n_top: float
    n_h: float
    n_bars: float
    cover_to_centre: float
    bar_area: float
    rho: float


@inlined
def overlap(apart: float, bar_area: float) -> bool:
    return math.pi * apart * apart < 0.96 * 4 * bar_area


@compiled
def fill_named(geometry: Geometry, table: Floats) -> tuple[float, bool]:
    """Writes a named shape's table. Gives the least distance between its bars, or NaN if there are
    too many, and whether it is symmetric about its centre. It also runs as plain Python."""
    shape, _, b, h, D, D_inner, bf, hf, bf_bottom, hf_bottom, tw = geometry[:11]
    n_b, n_top, n_h, n_bars, cover, bar_area, _ = geometry[11:]
    for i in range(HEADER):
        table[i] = 0.0
    table[t.CHECKED] = 1.0

    def vertex(x: float, y: float, ring: float) -> None:
        k = HEADER + 3 * int(table[t.VERTICES])
        table[k], table[k + 1], table[k + 2] = x, y, ring
        table[t.VERTICES] += 1

    def bar(x: float, y: float) -> None:
        k = HEADER + 3 * int(table[t.VERTICES]) + 4 * int(table[t.STEEL])
        table[k], table[k + 1], table[k + 3] = x, y, 0.0
        table[k + 2] = 1.0 if math.isnan(bar_area) else bar_area
        table[t.STEEL] = table[t.BARS] = table[t.STEEL] + 1

    def row(count: float, left: float, right: float, y: float) -> float:
        step = (right - left - 2 * cover) / (count - 1) if count > 1 else math.inf
        for i in range(int(count)):
            bar(left + cover + i * step if count > 1 else 0.5 * (left + right), y)
        return step

    if shape == CIRCLE:
        if not n_bars <= t.MOST_STEEL:
            return math.nan, False
        table[t.RADIUS], table[t.INNER_RADIUS] = 0.5 * D, 0.5 * D_inner if D_inner > 0 else 0.0
        sin, cos = math.sin(2 * math.pi / n_bars), math.cos(2 * math.pi / n_bars)
        x, y = 0.0, 0.5 * D - cover
        for _ in range(int(n_bars)):
            bar(x, y)
            x, y = x * cos + y * sin, y * cos - x * sin
        return (D - 2 * cover) * math.sqrt(0.5 * (1 - cos)), True

    n_top = n_b if math.isnan(n_top) else n_top
    if not n_b + n_top + 2 * (n_h - 2) <= t.MOST_STEEL:
        return math.nan, False
    hf_bottom = hf if math.isnan(hf_bottom) else hf_bottom
    top = bf if TEE <= shape <= EYE else b
    bottom = (bf if math.isnan(bf_bottom) else bf_bottom) if shape == EYE else b
    # An L's flange stands out to the right.
    top_left = -0.5 * b if shape == ELL else -0.5 * top
    vertex(-0.5 * bottom, 0.0, 0.0)
    vertex(0.5 * bottom, 0.0, 0.0)
    if shape == EYE:
        vertex(0.5 * bottom, hf_bottom, 0.0)
        vertex(0.5 * b, hf_bottom, 0.0)
    if TEE <= shape <= EYE:
        vertex(0.5 * b, h - hf, 0.0)
        vertex(top_left + top, h - hf, 0.0)
    vertex(top_left + top, h, 0.0)
    vertex(top_left, h, 0.0)
    if shape in (TEE, EYE):
        vertex(top_left, h - hf, 0.0)
        vertex(-0.5 * b, h - hf, 0.0)
    if shape == EYE:
        vertex(-0.5 * b, hf_bottom, 0.0)
        vertex(-0.5 * bottom, hf_bottom, 0.0)
    if shape == BOX:
        for side, y in ((-1.0, hf_bottom), (-1.0, h - hf), (1.0, h - hf), (1.0, hf_bottom)):
            vertex(side * (0.5 * b - tw), y, 1.0)
    rise = (h - 2 * cover) / (n_h - 1)
    apart = min(rise, row(n_b, -0.5 * bottom, 0.5 * bottom, cover))
    apart = min(apart, row(n_top, top_left, top_left + top, h - cover))
    for i in range(1, int(n_h) - 1):
        apart = min(apart, row(2.0, -0.5 * b, 0.5 * b, cover + i * rise))
    balanced = shape == RECTANGLE or (shape >= EYE and hf == hf_bottom and top == bottom)
    return apart, balanced and n_top == n_b
