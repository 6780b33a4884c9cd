"""The strain, stress and force of each bar and tendon, with a drawing that numbers them."""

import base64
from typing import NamedTuple

import numpy as np

from kernels.sections.core.drawing import Drawing
from sweep.explaining.calculation import Calculation
from sweep.explaining.sheet_units import shown_unit
from sweep.expressions.printing import number

_COLUMNS = {"x": "mm", "y": "mm", "z": "mm", "area": "mm²", "strain": "1", "stress": "MPa"}
_COLUMNS |= {"force": "kN", "force × y": "kN·m", "force × x": "kN·m"}
_STRESSES = {"bars": "sigma_bar", "tendons": "sigma_tendon", "concrete": "sigma"}
_PREFIXES = {"bars": "", "tendons": "T"}
_SIDE = 200  # of the drawing, in its own units
_MARGIN = 28
KEY = (
    "x and y are measured from the centroid, and z from the most compressed fibre, square to the "
    "neutral axis. The strain is eps_top − kappa × z, and compression is positive. The concrete's "
    "row gives its stressed area, its mean stress and the place of its resultant."
)


class SectionForces(NamedTuple):
    headings: list[tuple[str, str]]  # and the unit of each
    rows: list[list[str]]
    picture: str  # an svg file in base 64
    key: str = KEY

    def as_lines(self) -> list[str]:
        table = [*zip(*self.headings, strict=True), *self.rows]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        return [*("  ".join(map(str.rjust, row, widths)) for row in table), self.key]


def _picture(section: Drawing, axis_depth: float) -> str:
    outline = section.rings[0] - section.centroid
    scale = _SIDE / np.ptp(outline, axis=0).max()

    def placed(points: np.ndarray) -> np.ndarray:
        return np.round(points * scale * (1, -1), 1)

    def path(ring: np.ndarray) -> str:
        corners = placed(ring[:: 15 if len(ring) > 1000 else 1])  # a circle has very many
        return "M" + " ".join(f"{x},{y}" for x, y in corners) + "Z"

    concrete = "".join(path(ring - section.centroid) for ring in section.rings)
    (left, top), (right, bottom) = placed(outline).min(axis=0), placed(outline).max(axis=0)
    shapes = [
        f'<clipPath id="c"><path d="{concrete}" clip-rule="evenodd"/></clipPath>',
        f'<path d="{concrete}" fill="#f2f2f2" fill-rule="evenodd" stroke="black"/>',
    ]
    if np.isfinite(axis_depth):
        up, reach = section.normal, 2 * _SIDE / scale
        along = np.array([up[1], -up[0]]) * reach
        on_axis = up * np.clip((outline @ up).max() - axis_depth, -reach, reach)
        ends = [on_axis - along, on_axis + along]
        zone = np.array([*ends, *(end + 2 * reach * up for end in ends[::-1])])
        shapes.append(
            f'<path d="{path(zone)}" clip-path="url(#c)" fill="#0072B2" fill-opacity=".25" '
            'stroke="#0072B2" stroke-dasharray="5 3"/>'
        )
    shapes.append(
        f'<path d="M{right + 12},0H0V{top - 12}" fill="none" stroke="#777" stroke-width=".6"/>'
        f'<text x="{right + 18}" y="3">x</text><text y="{top - 16}">y</text>'
    )
    for part, prefix in _PREFIXES.items():
        for count, (*place, area) in enumerate(getattr(section, part), 1):
            x, y = placed(place - section.centroid)
            radius = max(np.sqrt(area / np.pi) * scale, 1.5)
            shapes.append(
                f'<circle cx="{x}" cy="{y}" r="{radius:.1f}" stroke="black" '
                f'fill="{"white" if prefix else "black"}"/>'
                f'<text x="{x}" y="{y - radius - 2:.1f}">{prefix}{count}</text>'
            )
    width, height = right - left + 2 * _MARGIN, bottom - top + 2 * _MARGIN
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="{left - _MARGIN} {top - _MARGIN} {width} {height}" font-family="sans-serif" '
        f'font-size="10" text-anchor="middle">{"".join(shapes)}</svg>'
    )
    return base64.b64encode(svg.encode()).decode()


def _table(calculation: Calculation) -> dict[str, list[float]]:
    rows, sums = {}, np.zeros(3)
    for part, law in _STRESSES.items():
        at, areas = calculation.stations(part)
        if law not in calculation.laws or not len(areas):
            continue
        stresses = calculation.at_stations(law, at) + np.zeros_like(areas)
        forces = stresses * areas / 1000
        actions = np.array([forces, forces * at["y"] / 1000, forces * at["x"] / 1000])
        total = actions.sum(axis=1)
        sums += total
        if part in _PREFIXES:
            columns = [at["x"], at["y"], at["z"], areas, at["eps"], stresses, *actions]
            for count, row in enumerate(np.transpose(columns), 1):
                rows[f"{_PREFIXES[part]}{count}"] = [*row]
            rows[f"all {part}"] = [*[np.nan] * 3, areas.sum(), np.nan, np.nan, *total]
        elif total[0]:
            area, (y, x) = areas[stresses != 0].sum(), 1000 * total[1:] / total[0]
            rows[part] = [x, y, np.nan, area, np.nan, 1000 * total[0] / area, *total]
    return rows | {"sum": [*[np.nan] * 6, *sums]}


def section_forces(calculation: Calculation, system: str) -> SectionForces | None:
    """Return None unless the working, which has been done, sums the stresses of bars."""
    if "sigma_bar" not in calculation.laws:
        return None
    table = _table(calculation)
    shown = [shown_unit(unit, system) for unit in _COLUMNS.values()]
    values = np.array([*table.values()])
    noise = np.where([unit == "1" for unit in _COLUMNS.values()], 1e-12, 1e-6)
    values = np.where(abs(values) < noise, 0, values) / [size for size, _ in shown]
    rows = [
        [name, *("" if np.isnan(value) else number(value) for value in row)]
        for name, row in zip(table, values, strict=True)
    ]
    units = ["" if unit == "1" else unit for _, unit in shown]
    eps_top, kappa = calculation.values["eps_top"], calculation.values["kappa"]
    picture = _picture(calculation.section, eps_top / kappa if kappa else np.nan)
    return SectionForces([("bar", ""), *zip(_COLUMNS, units, strict=True)], rows, picture)
