"""Draws the family of curves in one panel, and labels each."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from sweep.charts import appearance, isolines
from sweep.charts.contents import is_reliability
from sweep.charts.curve import Curve
from sweep.charts.layout import Labeller
from sweep.charts.lettering import value_labels
from sweep.charts.marks import Marks
from sweep.charts.placement import Placer
from sweep.charts.view import View
from sweep.results.selection import is_categorical


class NamedPoint(NamedTuple):
    place: np.ndarray
    words: str


def _add_markers(line: Line2D, number: int) -> None:
    """Tell a curve apart in greyscale, also where it crosses another or coincides with it."""
    count = np.size(line.get_xdata())
    every = max(count // 9, 1)
    first = int(every * (0.382 * (number + 1) % 1))  # the golden section staggers the curves
    line.set(marker=appearance.marker(number), markersize=5)
    line.set_markevery(list(range(first, count, every)))


class CurveFamily:
    def __init__(self, axes: Axes, view: View, panel: xr.Dataset, marks: Marks) -> None:
        self.axes = axes
        self.view = view
        self.panel = panel
        self.marks = marks
        self.is_joined = not is_categorical(panel[view.along[0]])
        self.curves = self._curves()
        self.labels = self._labels(named=True)
        self.lines: list[Line2D] = []  # the solid part of each curve, once it is drawn

    def _by_curve(self, name: str) -> np.ndarray:
        values = self.view.panel_array(self.panel, name)
        return values.reshape(-1, values.shape[-1])

    def _curves(self) -> list[Curve]:
        points = np.stack([self._by_curve(self.view.x), self._by_curve(self.view.y)], axis=-1)
        codes = self._by_curve("status")
        limits, governed = (
            self._by_curve(flag) if flag else np.zeros_like(codes)
            for flag in (self.marks.limit_flag, self.marks.governed_flag)
        )
        colours = appearance.colours(len(points), self.view.spec.monochrome)
        return [
            Curve(points[i], codes[i], limits[i], governed[i], colour, self.is_joined)
            for i, colour in enumerate(colours)
        ]

    def _labels(self, named: bool) -> list[str]:
        words = [value_labels(self.panel[dim], named) for dim in self.view.series]
        return [", ".join(parts) for parts in itertools.product(*words)]

    def finish_lines(self) -> None:
        """Restyle the lines once they are drawn. A kind of chart may override this."""

    def named_points(self) -> list[NamedPoint]:
        """Return the points that get a label of their own. A kind of chart may override this."""
        return []

    def draw(self) -> Labeller:
        axes, view = self.axes, self.view
        self.lines = [curve.draw(axes) for curve in self.curves]
        if self.is_joined:
            for curve in self.curves:
                curve.mark_limits(axes, self.marks)
        if is_reliability(self.panel) and f"{view.y}_low" in self.panel and not view.ratio_to:
            lows, highs = self._by_curve(f"{view.y}_low"), self._by_curve(f"{view.y}_high")
            for curve, low, high in zip(self.curves, lows, highs, strict=True):
                curve.shade_bounds(axes, low, high)
        self.finish_lines()
        across = isolines.draw(axes, view, self.panel, [curve.points for curve in self.curves])
        needs_markers = len(self.lines) > 1 and (view.traits.compares or "model" in view.series)
        for number, (line, words) in enumerate(zip(self.lines, self.labels, strict=True)):
            line.set_label(words)
            if needs_markers:
                _add_markers(line, number)
        if view.ratio_to:
            rule_at = axes.axhline if view.y in self.panel.data_vars else axes.axvline
            rule_at(1, color="0.3", linewidth=1)
        return lambda: self._label(across)

    def _label(self, across: list[isolines.Isoline]) -> None:
        # Solid and dashed parts are traced apart, so that no label hides where dashes begin.
        solid = [curve.only(curve.solid) for curve in self.curves]
        dashed = [curve.only(~curve.solid) for curve in self.curves]
        placer = Placer(self.axes, [*solid, *dashed, *(isoline.points for isoline in across)])
        for trace, isoline in enumerate(across, start=len(solid) + len(dashed)):
            placer.at_end(trace, isoline.words, isolines.COLOUR)
        for point in self.named_points():
            placer.with_leader(self.axes.transData.transform(point.place[None]), point.words, "0.2")
        if not self.view.series:
            return
        if self.view.spec.legend:
            self._legend_for_all()
        else:
            self._legend_for(self._label_curves(placer))

    def _label_curves(self, placer: Placer) -> list[int]:
        """Label each visible curve where there is room, and return those that found none."""
        count = len(self.curves)
        longer, shorter = [], []  # the traces of each curve's two parts
        for solid, dashed in zip(range(count), range(count, 2 * count), strict=True):
            is_mostly_solid = len(placer.traces[solid]) >= len(placer.traces[dashed])
            longer.append(solid if is_mostly_solid else dashed)
            shorter.append(dashed if is_mostly_solid else solid)
        visible = [i for i in reversed(range(count)) if len(placer.traces[longer[i]])]
        if not self.is_joined:  # there is no line to write on
            return visible

        def left_after(
            place: Callable[[int, str, ColorType], bool],
            waiting: list[int],
            traces: list[int],
            labels: list[str],
        ) -> list[int]:
            return [i for i in waiting if not place(traces[i], labels[i], self.curves[i].colour)]

        waiting = left_after(placer.on_curve, visible, longer, self.labels)
        waiting = left_after(placer.on_curve, waiting, shorter, self.labels)
        if len(waiting) < len(visible):  # a neighbour already names the variable
            waiting = left_after(placer.on_curve, waiting, longer, self._labels(named=False))
        return left_after(placer.beside_curve, waiting, longer, self.labels)

    def _legend_for_all(self) -> None:
        """Give every curve markers. Only the first panel gets the legend, as all are alike."""
        for number, line in enumerate(self.lines):
            _add_markers(line, number)
        figure_has_legend = any(axes.get_legend() for axes in self.axes.figure.axes)
        if not (self.view.facets and figure_has_legend):
            self._legend_for(list(range(len(self.lines))))

    def _legend_for(self, numbers: list[int]) -> None:
        if not numbers:
            return
        numbers = sorted(numbers)
        for number in numbers:
            _add_markers(self.lines[number], number)
        self.axes.legend(
            [self.lines[number] for number in numbers],
            [f" {self.labels[number]}" for number in numbers],  # a leading _ would hide an entry
            fontsize=appearance.points(7.5, "legend.fontsize"),
            ncols=1 + len(numbers) // 12,
        )
