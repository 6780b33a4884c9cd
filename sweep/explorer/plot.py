"""One panel of the explorer's live chart, with the marks of the printed ones."""

from typing import Any

import numpy as np
from bokeh.models import ColumnDataSource, CustomJS, Range1d
from bokeh.models.text import PlainText
from bokeh.plotting import figure

from sweep.charts.isolines import Isoline
from sweep.charts.marks import BORDER_COLOUR, with_neighbours
from sweep.explorer import scripts
from sweep.explorer.colours import NO_VALUE, Colouring
from sweep.explorer.scene import Panel, Scale, Scene

DASHES = {"solid": "solid", "outside": "dashed", "forbidden": "dotted", "isolines": "dashdot"}
CROSSES = 40  # about so many along a curve that is forbidden throughout
MOST_DOTTED = 12  # a curve of so few points shows each of them
GREY = "#4D4D4D"
LETTER, LINE, NARROWEST = 7, 17, 270  # pixels: of a label's text, and of a frame on a phone


def _source(*columns: str, **keys: Any) -> ColumnDataSource:
    return ColumnDataSource({column: [] for column in columns}, **keys)


def _fill(source: ColumnDataSource, **columns: Any) -> None:
    """Send the columns to the browser, unless they were empty and still are."""
    if len(columns["x"]) or len(source.data["x"]):
        source.data = columns


def edges_of(centres: np.ndarray, is_log: bool) -> np.ndarray:
    """Return the edges of a map's cells, which lie midway between its points."""
    places = np.log(centres) if is_log else centres
    edges = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
    return np.exp(edges) if is_log else edges


class Plot:
    def __init__(
        self,
        scales: tuple[Scale, Scale],
        ranges: tuple[Range1d, Range1d],
        height: int,
        clicked: ColumnDataSource,
        number: int,
    ) -> None:
        self.scales, self.ranges, self.height = scales, ranges, height
        suffix = f" {number}" if number else ""
        self.figure = chart = figure(
            tools="pan,box_zoom,reset",
            toolbar_location="above",
            min_border_right=15,
            sizing_mode="stretch_width",
            height=height,
            name=f"chart{suffix}",
            x_range=ranges[0],
            y_range=ranges[1],
            x_axis_type="log" if scales[0].is_log else "linear",
            y_axis_type="log" if scales[1].is_log else "linear",
        )
        chart.toolbar.logo = None
        for axis, scale in zip((chart.xaxis[0], chart.yaxis[0]), scales, strict=True):
            axis.update(axis_label=PlainText(text=scale.label), axis_label_text_font_style="normal")
            if names := scale.categories:
                axis.ticker = list(range(0, len(names), 1 + len(names) // 30))
                axis.major_label_overrides = {i: PlainText(text=x) for i, x in enumerate(names)}
        if scales[0].categories:
            chart.xaxis[0].major_label_orientation = 0.6
        self._add_glyphs()
        self.points = _source("x", "y", "id", "words", name=f"points{suffix}")
        ring = _source("x", "y", syncable=False)
        chart.scatter("x", "y", size=12, fill_color=None, line_color="black", source=ring)
        shared = {"chart": chart, "points": self.points, "ring": ring, "clicked": clicked}
        nearest = CustomJS(args=shared, code=scripts.NEAREST)
        for event in ("mousemove", "mouseleave", "tap"):
            chart.js_on_event(event, nearest)

    def _add_glyphs(self) -> None:
        chart = self.figure
        self.cells = _source("x", "right", "y", "top", "colour")
        chart.quad("x", "right", "top", "y", color="colour", source=self.cells, level="image")
        self.lines = {kind: _source("x", "y", "colour") for kind in DASHES}
        for kind, source in self.lines.items():
            look: dict[str, Any] = {"line_dash": DASHES[kind]}
            look["line_width"] = 2 if kind == "solid" else 1.2
            chart.multi_line("x", "y", line_color="colour", source=source, **look)
        self.marks = _source("x", "y", "colour", "fill", "marker", "size")
        look = {"line_color": "colour", "fill_color": "fill", "marker": "marker", "size": "size"}
        chart.scatter("x", "y", source=self.marks, **look)
        self.labels = _source("x", "y", "colour", "text", "align")
        look = {"text_font_size": "12px", "text_align": "align", "y_offset": -3}
        chart.text("x", "y", "text", text_color="colour", source=self.labels, **look)

    def show(self, scene: Scene, panel: Panel, colouring: Colouring, first_id: int) -> None:
        if scene.controls.z:
            self._draw_map(panel, colouring)
        else:
            across = scene.isolines(panel)
            if scene.is_joined:
                self._draw_lines(panel, colouring.colours, across)
            self._draw_marks(panel, colouring.colours, scene.is_joined)
            self._label_ends(panel, colouring, across)
        points = panel.points.ravel()
        self.points.data = {
            "x": panel.x.ravel(),
            "y": panel.y.ravel(),
            "id": points + float(first_id),
            "words": [scene.hovers[point] for point in points.tolist()],
        }

    def _draw_map(self, panel: Panel, colouring: Colouring) -> None:
        x = edges_of(panel.x[:, 0], self.scales[0].is_log)
        y = edges_of(np.fmax.reduce(panel.y, axis=0), self.scales[1].is_log)
        (left, bottom), (right, top) = (
            np.meshgrid(x[part], y[part], indexing="ij") for part in (slice(-1), slice(1, None))
        )
        colours = np.array([*colouring.colours, NO_VALUE])[colouring.classes[panel.points]]
        sides = {"x": left, "right": right, "y": bottom, "top": top}
        flat = {name: side.ravel() for name, side in sides.items()}
        _fill(self.cells, colour=colours.ravel().tolist(), **flat)
        marked = panel.forbidden | panel.outside
        count = int(marked.sum())
        _fill(
            self.marks,
            x=panel.x[marked],
            y=panel.y[marked],
            colour=["black"] * count,
            fill=[None] * count,
            marker=np.where(panel.forbidden, "x", "circle")[marked].tolist(),
            size=np.full(count, 4.0),
        )

    def _draw_lines(self, panel: Panel, colours: list[str], across: list[Isoline]) -> None:
        stretches = {
            "solid": ~panel.forbidden & ~panel.outside,
            "outside": with_neighbours(panel.outside),
            "forbidden": with_neighbours(panel.forbidden & ~panel.outside),
        }
        for kind, mask in stretches.items():
            rows = np.flatnonzero(mask.any(axis=1))
            y = np.where(mask, panel.y, np.nan)[rows]
            own = [colours[row] for row in rows]
            _fill(self.lines[kind], x=list(panel.x[rows]), y=list(y), colour=own)
        xs, ys = ([line.points[:, side] for line in across] for side in (0, 1))
        _fill(self.lines["isolines"], x=xs, y=ys, colour=[GREY] * len(across))

    def _draw_marks(self, panel: Panel, colours: list[str], is_joined: bool) -> None:
        sound, forbidden = np.isfinite(panel.y), panel.forbidden
        length = sound.shape[1]
        border = panel.permitted & with_neighbours(forbidden) & is_joined
        spaced = np.arange(length) % max(length // CROSSES, 1) == 0
        crossed = forbidden & (spaced | with_neighbours(~forbidden) | (not is_joined))
        shows_each = length <= MOST_DOTTED or not is_joined
        dotted = sound & ~forbidden & (shows_each | with_neighbours(~sound))
        marked = border | crossed | dotted
        edges = np.where(border, BORDER_COLOUR, np.array(colours)[:, None])
        _fill(
            self.marks,
            x=panel.x[marked],
            y=panel.y[marked],
            colour=edges[marked].tolist(),
            fill=np.where(panel.outside, NO_VALUE, edges)[marked].tolist(),
            marker=np.select([border, crossed], ["star", "x"], "circle")[marked].tolist(),
            size=np.select([border, crossed], [13.0, 7.0], 5.0)[marked],
        )

    def _share_of_frame(self, side: int, value: float) -> float:
        ends = self.ranges[side]
        places = np.array([ends.reset_start, ends.reset_end, value], float)
        low, high, at = np.log(places) if self.scales[side].is_log else places
        return float((at - low) / (high - low))

    def _label_ends(self, panel: Panel, colouring: Colouring, across: list[Isoline]) -> None:
        """Name each line at its end, unless that would overprint. The key names every curve."""
        curves = np.stack([panel.x, panel.y], axis=-1)
        lines = [(line.points, line.words, GREY) for line in across]
        lines += zip(curves, colouring.names, colouring.colours, strict=True)
        labels: dict[str, list[Any]] = {column: [] for column in self.labels.data}
        taken: list[tuple[float, float, float]] = []  # left, right and height, in pixels
        for points, words, colour in lines:
            placed = points[np.isfinite(points).all(axis=1)]
            if not (words and len(placed)):
                continue
            x, y = placed[-1]
            at, width = self._share_of_frame(0, x) * NARROWEST, LETTER * len(words)
            level = self._share_of_frame(1, y) * (self.height - 100)
            align, left = ("right", at - width) if at > NARROWEST / 2 else ("left", at)
            if not any(
                abs(level - h) < LINE and left < b and a < left + width for a, b, h in taken
            ):
                taken.append((left, left + width, level))
                for column, value in zip(labels, (x, y, colour, words, align), strict=True):
                    labels[column].append(value)
        _fill(self.labels, **labels)
