"""Draws a column's load cases on its interaction diagram, and on its contour of Mx and My."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sweep.charts import appearance, frame
from sweep.charts.contents import has_load_cases
from sweep.charts.fitting import settle
from sweep.charts.lettering import literal
from sweep.charts.point_chart import PointChart
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError
from sweep.results import provenance, status, summaries, verdict
from sweep.results.label_stamps import stamp
from sweep.results.selection import select
from sweep.results.worst_first import usage_of, worst_first

if TYPE_CHECKING:
    from sweep.charts.computed_points import LoadCases

Style = dict[str, Any]
SURFACE: Style = {"color": "black", "linewidth": 1.6}
ABOUT_AXES: dict[str, Style] = {
    "Mx": {"color": "0.45", "linewidth": 0.9, "linestyle": "--"},
    "My": {"color": "0.45", "linewidth": 0.9, "linestyle": ":"},
}
CARRIED: Style = {"marker": "o", "markersize": 4, "color": appearance.COLOURS[1], "linestyle": ""}
FAILING: Style = {"marker": "X", "markersize": 8, "color": appearance.ALARM_COLOUR, "linestyle": ""}
GOVERNING: Style = {"marker": "o", "markersize": 14, "color": "black", "linestyle": ""}
GOVERNING |= {"markerfacecolor": "none"}
NOT_IN_ITS_PLANE = (
    "Each curve holds only for the governing case's plane: its direction of moment on the left, "
    "and its N on the right. Other cases lie in other planes, so trust their markers."
)


def _scatter(axes: Axes, x: np.ndarray, y: np.ndarray, fails: np.ndarray) -> None:
    axes.plot(x[~fails], y[~fails], **CARRIED)
    axes.plot(x[fails], y[fails], **FAILING, zorder=3)


def _key(cases: "LoadCases") -> list[Artist]:
    failing = int(cases.fails.sum())
    entries = [
        ("Design strength in the plane of the governing case", SURFACE),
        *((f"Design strength under {name} alone", style) for name, style in ABOUT_AXES.items()),
        (f"Cases that break no limit: {len(cases.fails) - failing}", CARRIED),
        *([(f"Cases that fail, or have no result: {failing}", FAILING)] if failing else []),
        ("The governing case", GOVERNING | {"markersize": 9}),
    ]
    return [Line2D([], [], label=label, **style) for label, style in entries]


class LoadCaseChart(PointChart):
    """It takes the worst of the members that are selected."""

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        super().__init__(results, spec)
        if not has_load_cases(results):
            raise InputError(
                "load cases are drawn from a study with an [envelope] and a column check."
            )

    def positions_shown(self) -> dict[str, list[int]]:
        return self.selected_positions()

    def _worst_member(self) -> tuple[xr.Dataset, list[str]]:
        """With a warning of those that are worse, and cannot be drawn."""
        selected = select(self.results, self.spec.select, self.display).compute()
        places = [np.unravel_index(i, selected["status"].shape) for i in worst_first(selected)]
        members = (
            selected.isel(dict(zip(selected["status"].dims, place, strict=True)))
            for place in places
        )
        # One with no section, no forces or no size cannot be drawn.
        drawable = (member for member in members if np.isfinite(usage_of(member)))
        worst = next(drawable, selected.isel(dict.fromkeys(selected.dims, 0)))
        unknown = int((selected["status"] > status.OUTSIDE_RANGE).sum())
        count = selected["status"].size
        warning = f"Warning: {unknown:,} of {count:,} members have no result, or no design."
        return worst, [warning] if unknown else []

    def _title(self, member: xr.Dataset) -> str:
        dims = [dim for dim in self.results.dims if member[dim].dtype.kind == "U"]
        names = ", ".join(str(member[dim].item()) for dim in dims)
        return self.spec.title or f"Load cases of {names or 'the column'}"

    def _verdict(self, member: xr.Dataset) -> str:
        over = provenance.recorded(member, "envelope", {})["over"]
        case = ", ".join(amount(member[dim].item()) for dim in over if dim in member)
        usage = float(usage_of(member))
        governing = f"{case} governs" + (
            f", at a utilisation of {verdict.shown_ratio(usage)}." if math.isfinite(usage) else "."
        )
        return " ".join([*summaries.headlines_of_points(member)[:1], governing])

    def _draw_interaction(self, axes: Axes, cases: "LoadCases") -> list[float]:
        """Returns the greatest Mx and My that the section can carry."""
        (force, force_unit), (moment, moment_unit) = self._units()
        direction = math.atan2(cases.governing["My"], cases.governing["Mx"])
        greatest = []
        for angle, style in zip((0, math.pi / 2), ABOUT_AXES.values(), strict=True):
            M, N = cases.outline(angle)
            axes.plot(M * moment, N * force, **style)
            greatest.append(float(np.nanmax(np.abs(M))))
        M, N = cases.outline(direction)
        axes.plot(M * moment, N * force, **SURFACE)
        Mx, My = cases.actions["Mx"], cases.actions["My"]
        side = np.where(Mx * math.cos(direction) + My * math.sin(direction) < 0, -1, 1)
        _scatter(axes, side * np.hypot(Mx, My) * moment, cases.actions["N"] * force, cases.fails)
        size = math.hypot(cases.governing["Mx"], cases.governing["My"])
        axes.plot(size * moment, cases.governing["N"] * force, **GOVERNING, zorder=4)
        axes.set_title(f"Moment at {math.degrees(direction):.0f}° from Mx toward My", size=9.5)
        axes.set(xlabel=f"Resultant moment ({moment_unit})", ylabel=f"Compression N ({force_unit})")
        return greatest

    def _draw_contour(self, axes: Axes, cases: "LoadCases", greatest: list[float]) -> None:
        (force, force_unit), (moment, moment_unit) = self._units()
        Mx, My, utilisation = cases.slice(*greatest)
        title = f"At N = {amount(cases.governing['N'] * force, force_unit, 4)}"
        if (utilisation < 1).any():
            line = {"colors": SURFACE["color"], "linewidths": SURFACE["linewidth"]}
            axes.contour(Mx * moment, My * moment, utilisation, [1], **line)
        else:
            title += ", no moment can be carried"
        _scatter(axes, cases.actions["Mx"] * moment, cases.actions["My"] * moment, cases.fails)
        at_governing = (cases.governing[name] * moment for name in ("Mx", "My"))
        axes.plot(*at_governing, **GOVERNING, zorder=4)
        axes.use_sticky_edges = False
        axes.margins(0.08)
        axes.set_title(literal(title), size=9.5)
        axes.set(xlabel=f"Mx ({moment_unit})", ylabel=f"My ({moment_unit})")

    def _units(self) -> tuple[tuple[float, str], tuple[float, str]]:
        return self.display.unit("N", "kN"), self.display.unit("Mx", "kN·m")

    def _draw_sheet(self) -> Figure:
        from sweep.charts.computed_points import load_cases_of  # loads the engine

        member, warnings = self._worst_member()
        cases = load_cases_of(member)
        searched = provenance.recorded(member, "search", {}).get("over", ())
        self.shown = self.display.converted(member.set_coords(list(searched)))
        self.shown = self.shown.assign_attrs(stamp({}, self.shown.coords))
        warnings += provenance.warnings(member)
        figure, grid = frame.sheet(
            self._title(member),
            [*warnings, NOT_IN_ITS_PLANE, *summaries.basis(member), *self.inputs_and_sources()],
            columns=2,
            key=_key(cases),
            verdict=self._verdict(member),
        )
        self._draw_contour(grid[0, 1], cases, self._draw_interaction(grid[0, 0], cases))
        for axes in grid.flat:
            frame.rule(axes)
        settle(figure)
        return figure
