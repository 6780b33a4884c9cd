"""Draws the family of curves in one panel, and labels each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType

from sweep.charts import appearance, isolines
from sweep.charts.contents import is_reliability
from sweep.charts.curve import by_curve, curves_of
from sweep.charts.layout import Labeller, NoRoomForLabelsError, keep_clear
from sweep.charts.marks import Marks
from sweep.charts.placement import Placer
from sweep.charts.strokes import curve_labels, legend_entry, strokes_of
from sweep.charts.view import View
from sweep.results.selection import is_categorical

MARKER_GAP = 0.35  # inches, at the least


class NamedPoint(NamedTuple):
    place: np.ndarray
    words: str


class CurveFamily:
    def __init__(self, axes: Axes, view: View, panel: xr.Dataset, marks: Marks) -> None:
        self.axes = axes
        self.view = view
        self.panel = panel
        self.marks = marks
        self.is_joined = not is_categorical(panel[view.along[0]])
        self.computed = curves_of(view, panel, marks)
        self.curves = [curve.to_its_borders() for curve in self.computed]
        self.strokes = strokes_of(view)
        self.labels = curve_labels(view, panel)
        self.lines: list[Line2D] = []  # the solid part of each curve, once it is drawn

    def _add_markers(self, number: int) -> None:
        """Tell a curve apart in greyscale, also where it crosses another or coincides with it."""
        curve, line = self.curves[number], self.lines[number]
        phase = 0.382 * (number + 1) % 1  # the golden section staggers the curves
        share = max(0.12, MARKER_GAP * self.axes.figure.dpi / self.axes.bbox.width)
        marked = curve.sound & curve.solid
        if curve.is_joined:
            marked = curve.spaced(self.axes, marked, share, phase)
        line.set(marker=self.strokes[number].marker, markersize=appearance.points(5))
        line.set_markevery(np.flatnonzero(marked).tolist())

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
            lows, highs = (by_curve(view, self.panel, f"{view.y}_{end}") for end in ("low", "high"))
            for curve, low, high in zip(self.curves, lows, highs, strict=True):
                curve.shade_bounds(axes, low, high)
        self.finish_lines()
        across = isolines.draw(axes, view, self.panel, [curve.points for curve in self.computed])
        for number, (line, words) in enumerate(zip(self.lines, self.labels, strict=True)):
            line.set_label(words)
            if self.strokes[number].has_marker:
                self._add_markers(number)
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
        if self.view.series and not self.view.spec.legend:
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
            waiting = left_after(
                placer.on_curve, waiting, longer, curve_labels(self.view, self.panel, named=False)
            )
        return left_after(placer.beside_curve, waiting, longer, self.labels)

    def _legend_for(self, numbers: list[int]) -> None:
        if not numbers:
            return
        if self.view.has_several_panels:
            raise NoRoomForLabelsError
        for number in numbers:
            self._add_markers(number)
        key = self.axes.legend(
            handles=[legend_entry(self.strokes[i], self.labels[i]) for i in sorted(numbers)],
            fontsize=appearance.points(7.5, "legend.fontsize"),
            handlelength=3,
            ncols=1 + len(numbers) // 12,
        )
        keep_clear(key)
