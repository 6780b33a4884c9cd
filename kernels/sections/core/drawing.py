"""A section and its neutral axis as points to draw. Plain Python."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kernels.jit import in_python
from kernels.sections.core import table as t
from kernels.sections.core.shapes import Geometry, fill_named


class Drawing(NamedTuple):
    rings: list[np.ndarray]  # the outline and then the holes, each with the concrete on its left
    bars: np.ndarray  # x, y, area
    tendons: np.ndarray
    centroid: np.ndarray
    area: float
    c: float
    theta: float
    on_axis: np.ndarray  # a point of the neutral axis; NaN if there is none
    prestrains: np.ndarray  # of the tendons
    normal: np.ndarray  # toward the compressed side


def _rings(table: list[float]) -> list[np.ndarray]:
    if table[t.RADIUS]:
        turns = np.linspace(0, 2 * math.pi, 1440, endpoint=False)
        circle = np.column_stack([np.cos(turns), np.sin(turns)])
        hole = [table[t.INNER_RADIUS] * circle[::-1]] if table[t.INNER_RADIUS] else []
        return [table[t.RADIUS] * circle, *hole]
    count = int(table[t.VERTICES])
    vertices = np.reshape(table[t.HEADER : t.HEADER + 3 * count], (-1, 3))
    rings = [vertices[vertices[:, 2] == number, :2] for number in np.unique(vertices[:, 2])]
    return [_wound(ring, anticlockwise=number == 0) for number, ring in enumerate(rings)]


def _wound(ring: np.ndarray, anticlockwise: bool) -> np.ndarray:
    is_anticlockwise = _crosses(ring).sum() > 0
    return ring if is_anticlockwise == anticlockwise else ring[::-1]


def _crosses(ring: np.ndarray) -> np.ndarray:
    (x, y), (x_next, y_next) = ring.T, np.roll(ring, -1, axis=0).T
    return x * y_next - x_next * y


def drawn(values: Mapping[str, float], table: list[float] | None) -> Drawing:
    """`values` holds a model's inputs and outputs. With no table, the shape is a named one."""
    if table is None:
        table = [0.0] * t.TABLE_SIZE
        with np.errstate(all="ignore"):
            geometry = Geometry(*np.array([values[name] for name in Geometry._fields]))
            in_python(fill_named)(geometry, table)
    rings, first = _rings(table), t.HEADER + 3 * int(table[t.VERTICES])
    if not rings or not all(np.isfinite(ring).all() for ring in rings):
        raise ValueError("the section has no outline")
    area = np.float64(sum(_crosses(ring).sum() for ring in rings) / 2)
    moments = sum(_crosses(ring) @ (ring + np.roll(ring, -1, axis=0)) for ring in rings)
    steel = np.reshape(table[first : first + 4 * int(table[t.STEEL])], (-1, 4))
    bars, tendons = np.split(steel[:, :3], [int(table[t.BARS])])
    if values["rho"] >= 0 and bars[:, 2].sum() > 0:
        bars[:, 2] *= values["rho"] * area / bars[:, 2].sum()
    theta = (values["theta"] + (180 if values.get("curvature", 0) < 0 else 0)) % 360
    normal = np.array([math.sin(math.radians(theta)), math.cos(math.radians(theta))])
    centroid = np.asarray(moments / (6 * area) if area else rings[0].mean(axis=0))
    height = ((rings[0] - centroid) @ normal).max() - values["c"]
    with np.errstate(invalid="ignore"):  # under a uniform strain, the axis is at infinity
        on_axis = centroid + height * normal
    return Drawing(
        rings=rings,
        bars=bars,
        tendons=tendons,
        centroid=centroid,
        area=float(area),
        c=values["c"],
        theta=theta,
        on_axis=on_axis,
        prestrains=steel[len(bars) :, 3],
        normal=normal,
    )
