"""The explorer's panels, and the scales that they share."""

import numpy as np
from bokeh.layouts import column, row
from bokeh.models import Column, ColumnDataSource, Range1d
from bokeh.models.widgets import Div

from sweep.explorer.colours import Colouring
from sweep.explorer.plot import Plot
from sweep.explorer.scene import Scale, Scene

MARGIN = 0.06  # of the frame, beyond the outermost points


def _ends(values: np.ndarray, scale: Scale, margin: float) -> tuple[float, float]:
    values = values[np.isfinite(values)]
    if not values.size:
        return (1, 10)
    low, high = values.min(), values.max()
    if scale.is_log:
        low, high = np.log([low, high])
    is_flat = high - low <= 1e-9 * abs(high)
    room = (0.1 * abs(high) or 1) if is_flat else margin * (high - low)
    ends = np.array([low - room, high + room])
    ends = np.exp(ends) if scale.is_log else ends
    if scale.limits:
        ends = np.where(np.isfinite(scale.limits), scale.limits, ends)
    return float(ends[0]), float(ends[1])


def _fit(shown: Range1d, ends: tuple[float, float], keeps_zoom: bool) -> None:
    shown.update(reset_start=ends[0], reset_end=ends[1])
    if not keeps_zoom:
        shown.update(start=ends[0], end=ends[1])


def _holds(shown: Range1d, values: np.ndarray) -> np.ndarray:
    return (values >= shown.start) & (values <= shown.end)


class Board:
    def __init__(self) -> None:
        self.box = row(children=[], sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})
        self.clicked = ColumnDataSource({"id": [], "time": []}, name="clicked")
        self.plots: list[Plot] = []
        self._headings: list[Div] = []
        self._x_range, self._y_ranges = Range1d(), dict[str, Range1d]()
        self._built_for: object = None

    def clear(self) -> None:
        self.box.children, self.plots, self._built_for = [], [], None

    def _build(self, scene: Scene, x: Scale, ys: dict[str, Scale]) -> list[Column]:
        """Make new figures, so that no tick, label or zoom is left from other variables."""
        self._x_range, self._y_ranges = Range1d(), {name: Range1d() for name in ys}
        height = 480 if len(scene.panels) == 1 else 360
        self.plots = [
            Plot((x, ys[y]), (self._x_range, self._y_ranges[y]), height, self.clicked, number)
            for number, y in enumerate(panel.output for panel in scene.panels)
        ]
        self._headings = [Div(render_as_text=True, disable_math=True) for _ in self.plots]
        share = "flex: 1 1 max(320px, 32%) !important; min-width: 0 !important"
        return [
            column(heading, plot.figure, stylesheets=[f":host {{ {share} }}"])
            for heading, plot in zip(self._headings, self.plots, strict=True)
        ]

    def _keeps_zoom(self, scene: Scene) -> bool:
        """Return whether the user has moved the frame, and it still holds a point."""
        is_moved = any(
            each.reset_start is not None
            and (each.start, each.end) != (each.reset_start, each.reset_end)
            for each in (self._x_range, *self._y_ranges.values())
        )
        return is_moved and any(
            (_holds(self._x_range, panel.x) & _holds(self._y_ranges[panel.output], panel.y)).any()
            for panel in scene.panels
        )

    def show(self, scene: Scene, colouring: Colouring, first_id: int) -> None:
        controls, panels = scene.controls, scene.panels
        x = scene.scale("x", controls.x)
        ys = {name: scene.scale("y", name) for name in controls.outputs_on_y}
        frame = (x, ys, len(panels), bool(controls.z), scene.is_joined)
        new_boxes = self._build(scene, x, ys) if frame != self._built_for else []
        self._built_for = frame
        keeps_zoom, margin = self._keeps_zoom(scene), 0 if controls.z else MARGIN
        placed = np.array([np.where(np.isnan(panel.y), np.nan, panel.x) for panel in panels])
        _fit(self._x_range, _ends(placed, x, margin), keeps_zoom)
        for name, scale in ys.items():
            values = np.array([panel.y for panel in panels if panel.output == name])
            _fit(self._y_ranges[name], _ends(values, scale, margin), keeps_zoom)
        for plot, heading, panel in zip(self.plots, self._headings, panels, strict=True):
            heading.update(text=panel.heading, visible=bool(panel.heading))
            plot.show(scene, panel, colouring, first_id)
        if new_boxes:
            self.box.children = list(new_boxes)
