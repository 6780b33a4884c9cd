"""A section as one run of floats, and the faults that its geometry can have.

After the header come (x, y, ring) for each vertex, the outline's first, and (x, y, area, prestrain)
for each bar and then each tendon. Each function here calls no other, so that it also runs as plain
Python: a fixed section is checked once, and drawn, without compiling anything.
"""

import math
from collections.abc import Sequence
from typing import Any

from kernels.jit import compiled

LENGTH, CHECKED, VERTICES, BARS, STEEL, RADIUS, INNER_RADIUS, HEADER = range(8)
MOST_VERTICES = MOST_STEEL = 1000
TABLE_SIZE = HEADER + 3 * MOST_VERTICES + 4 * MOST_STEEL
FAULTS = (
    "the outline crosses itself",
    "a hole lies outside the concrete, crosses itself, or overlaps another",
    "the outline encloses no area",
    "a bar or a tendon lies outside the concrete",
    "bars or tendons overlap",
    "a bar or a tendon has a negative area",
    f"there are more than {MOST_STEEL} bars",
    "the section has tendons, which need fp",
    "the section has tendons, which this model does not take",
    "a tendon's prestrain is negative: give its tension as positive",
)
CROSSING, BAD_HOLE, NO_AREA, BAR_OUTSIDE, OVERLAP, NEGATIVE_BAR, TOO_MANY, NO_FP, NO_TENDONS = (
    range(1, 10)
)
NEGATIVE_PRESTRAIN = 10
Floats = Any  # an array, or a pointer in compiled code


def laid_out(
    rings: Sequence[Sequence[Any]], bars: Sequence[Any], tendons: Sequence[Any]
) -> list[Any]:
    """The table, with each of the user's numbers as it is given."""
    vertices = [
        number for k, ring in enumerate(rings) for x, y in ring for number in (x, y, float(k))
    ]
    steel = [number for row in (*([*bar, 0.0] for bar in bars), *tendons) for number in row]
    counts = (len(vertices) // 3, len(bars), len(bars) + len(tendons))
    header = (HEADER + len(vertices) + len(steel), 0, *counts, 0, 0)
    return [*map(float, header), *vertices, *steel]


@compiled
def wind(table: Floats, edges: Floats) -> int:
    """Fills in (x0, y0, x1, y1) for each edge, with the concrete on its left. Gives the outline's
    count of edges."""
    count, start, in_outline = int(table[VERTICES]), 0, 0
    while start < count:
        ring, stop, twice_area = table[HEADER + 3 * start + 2], start, 0.0
        while stop < count and table[HEADER + 3 * stop + 2] == ring:
            stop += 1
        x, y = table[HEADER + 3 * start], table[HEADER + 3 * start + 1]
        for i in range(start, stop):
            a, b = HEADER + 3 * i, HEADER + 3 * (i + 1 if i + 1 < stop else start)
            edges[4 * i], edges[4 * i + 1] = table[a], table[a + 1]
            edges[4 * i + 2], edges[4 * i + 3] = table[b], table[b + 1]
            twice_area += (table[a] - x) * (table[b + 1] - y) - (table[b] - x) * (table[a + 1] - y)
        if (twice_area > 0) != (ring == 0):
            for i in range(4 * start, 4 * stop, 4):
                edges[i], edges[i + 2] = edges[i + 2], edges[i]
                edges[i + 1], edges[i + 3] = edges[i + 3], edges[i + 1]
        start, in_outline = stop, stop if ring == 0 else in_outline
    return in_outline


@compiled
def geometry_fault(table: Floats, edges: Floats, in_outline: int) -> tuple[int, int]:
    """The first fault, with the position of its edge or bar. Its time is quadratic."""
    count, first_bar = int(table[VERTICES]), HEADER + 3 * int(table[VERTICES])

    def left_of(k: int, x: float, y: float) -> float:
        along_x, along_y = edges[k + 2] - edges[k], edges[k + 3] - edges[k + 1]
        side = along_x * (y - edges[k + 1]) - along_y * (x - edges[k])
        return side if abs(side) > 1e-9 * (along_x * along_x + along_y * along_y) else 0.0

    def winding(x: float, y: float, stop: int) -> int:
        turns = 0
        for k in range(0, 4 * stop, 4):
            y0, y1 = edges[k + 1], edges[k + 3]
            if (y0 <= y) != (y1 <= y):
                beyond = edges[k] + (y - y0) / (y1 - y0) * (edges[k + 2] - edges[k]) > x
                turns += beyond * (1 if y1 > y0 else -1)
        return turns

    inside = False
    for i in range(count):
        k, fault = 4 * i, CROSSING if i < in_outline else BAD_HOLE
        x0, y0, x1, y1 = edges[k], edges[k + 1], edges[k + 2], edges[k + 3]
        for m in range(0, k, 4):
            parted = left_of(m, x0, y0) * left_of(m, x1, y1) < 0
            if (
                parted
                and left_of(k, edges[m], edges[m + 1]) * left_of(k, edges[m + 2], edges[m + 3]) < 0
            ):
                return fault, i
        # Rings may also cross at a vertex, or lie in the wrong place. Beside each edge there
        # must be concrete once, or none.
        for side in (-1e-7, 1e-7):
            if x0 != x1 or y0 != y1:
                x, y = 0.47 * x0 + 0.53 * x1, 0.47 * y0 + 0.53 * y1
                x, y = x - side * (y1 - y0), y + side * (x1 - x0)
                turns = winding(x, y, in_outline if i < in_outline else count)
                inside |= turns == 1
                if not 0 <= turns <= 1:
                    return fault, i
    if not inside:
        return NO_AREA, 0
    for i in range(int(table[STEEL])):
        k = first_bar + 4 * i
        if table[k + 2] < 0:
            return NEGATIVE_BAR, i
        if winding(table[k], table[k + 1], count) != 1:
            return BAR_OUTSIDE, i
        for m in range(first_bar, k, 4):
            reach = (math.sqrt(table[k + 2]) + math.sqrt(table[m + 2])) ** 2 / math.pi
            apart = (table[k] - table[m]) ** 2 + (table[k + 1] - table[m + 1]) ** 2
            # Bundled bars touch, and their listed areas are rounded.
            if apart < 0.96 * reach and table[k + 2] * table[m + 2] > 0:
                return OVERLAP, i
    return 0, 0
