"""The explorer's live chart, with the marks of the printed ones."""

from typing import Any

import numpy as np
import xarray as xr
from bokeh.models import ColumnDataSource, HoverTool, TapTool
from bokeh.models.text import PlainText
from bokeh.plotting import figure

from sweep.charts.appearance import COLOURS
from sweep.charts.marks import BORDER_COLOUR, with_neighbours
from sweep.common.text import amount
from sweep.results import flags, status
from sweep.results.selection import is_categorical
from sweep.results.summaries import at_each_point, scopes
from sweep.results.verdict import FAILS

DASHES = {"solid": "solid", "outside": "dashed", "forbidden": "dotted"}
KEY = "Dashed: outside the model's range. Dots and crosses: not permitted, from the star on."


def words_for(variable: xr.DataArray) -> str:
    name, unit = variable.name, variable.attrs.get("units", "1")
    meaning = str(variable.attrs.get("long_name", name)).partition(";")[0]
    return f"{name}" + f", {meaning}" * (meaning != name) + f" ({unit})" * (unit != "1")


def _in_words(variable: xr.DataArray, shape: tuple[int, ...]) -> list[str]:
    unit = variable.attrs.get("units", "1")
    words = [f"{variable.name} = {amount(it, unit, 5)}" for it in variable.values.ravel().tolist()]
    return np.broadcast_to(np.reshape(words, variable.shape), shape).ravel().tolist()


class Plot:
    def __init__(self) -> None:
        self.figure = figure(
            tools="pan,box_zoom,reset", sizing_mode="stretch_width", height=520, name="chart"
        )
        self.figure.toolbar.logo = None
        self.lines = {kind: ColumnDataSource({"x": [], "y": [], "colour": []}) for kind in DASHES}
        for kind, source in self.lines.items():
            look: dict[str, Any] = {
                "line_width": 2 if kind == "solid" else 1.2,
                "line_dash": DASHES[kind],
            }
            self.figure.multi_line("x", "y", line_color="colour", source=source, **look)
        self.marks = ColumnDataSource(
            {key: [] for key in ("x", "y", "colour", "marker", "size")}, name="marks"
        )
        self.figure.scatter(
            "x", "y", color="colour", marker="marker", size="size", source=self.marks
        )
        self.labels = ColumnDataSource({"x": [], "y": [], "colour": [], "text": []})
        look = {"text_font_size": "12px", "text_align": "right", "y_offset": -3}
        self.figure.text("x", "y", "text", text_color="colour", source=self.labels, **look)
        self.points = ColumnDataSource(
            {key: [] for key in ("x", "y", "curve", "at", "value", "status", "limit")},
            name="points",
        )
        hidden: dict[str, Any] = {
            "alpha": 0,
            "nonselection_alpha": 0,
            "selection_alpha": 1,
            "color": "black",
        }
        points = self.figure.scatter("x", "y", size=10, source=self.points, **hidden)
        # Bokeh escapes the values.
        tips = "<div><b>@limit</b><br>@curve<br>@at<br><b>@value</b><br>@status</div>"
        self.figure.add_tools(
            HoverTool(renderers=[points], tooltips=tips, limit=1),
            TapTool(renderers=[points], mode="replace"),
        )

    def _place(self, data: xr.Dataset, name: str, side: str, shape: tuple[int, ...]) -> np.ndarray:
        axis, values = getattr(self.figure, f"{side}axis")[0], data[name].values
        if getattr(axis.axis_label, "text", None) != words_for(data[name]):
            axis.axis_label = PlainText(text=words_for(data[name]))
        named = name in data.dims and is_categorical(data[name]) and values.dtype.kind != "i"
        names = list(map(amount, values.tolist())) if named else []
        if [it.text for it in axis.major_label_overrides.values()] != names:
            axis.major_label_overrides = {i: PlainText(text=it) for i, it in enumerate(names)}
            axis.ticker = list(range(len(names))) if names else "auto"
        return np.broadcast_to(np.arange(len(names)) if names else values, shape).astype(float)

    def clear(self) -> None:
        for source in (*self.lines.values(), self.marks, self.labels, self.points):
            source.data = {key: [] for key in source.data}

    def show(self, data: xr.Dataset, x_name: str, y_name: str, hue: str | None) -> list[str]:
        """Returns the limits that are broken."""
        codes = np.atleast_2d(data["status"].values)
        x, y = (self._place(data, *it, codes.shape) for it in ((x_name, "x"), (y_name, "y")))
        limit = flags.find(data, flags.CODE_LIMIT)
        limits = np.atleast_2d(data[limit].values) if limit else np.full_like(codes, flags.UNKNOWN)
        sound = (codes <= status.OUTSIDE_RANGE) & np.isfinite(x + y)
        forbidden, outside = (
            sound & flags.is_broken(limits),
            sound & (codes == status.OUTSIDE_RANGE),
        )
        colours = [COLOURS[i % len(COLOURS)] for i in range(len(codes))]
        curves = _in_words(data[hue], data[hue].shape) if hue else [""]
        stretches = {
            "solid": ~forbidden & ~outside,
            "outside": with_neighbours(outside),
            "forbidden": with_neighbours(forbidden & ~outside),
        }
        for kind, mask in stretches.items():
            self.lines[kind].data = {
                "x": list(x),
                "y": list(np.where(mask & sound, y, np.nan)),
                "colour": colours,
            }
        border = sound & (limits == flags.PERMITTED) & with_neighbours(forbidden)
        place = np.arange(codes.shape[1])
        crossed = forbidden & (
            (place % max(len(place) // 40, 1) == 0) | with_neighbours(~forbidden)
        )
        dotted = sound & ~forbidden & ((len(place) <= 12) | (with_neighbours(~sound)))
        marked = border | crossed | dotted
        self.marks.data = {
            "x": x[marked],
            "y": y[marked],
            "colour": np.where(border, BORDER_COLOUR, np.array(colours)[:, None])[marked].tolist(),
            "marker": np.select([border, crossed], ["star", "x"], "circle")[marked].tolist(),
            "size": np.select([border, crossed], [15, 6], 4)[marked],
        }
        ends = [(i, np.flatnonzero(it)[-1]) for i, it in enumerate(sound) if it.any()]
        self.labels.data = {
            "x": [x[it] for it in ends],
            "y": [y[it] for it in ends],
            "colour": [colours[i] for i, _ in ends],
            "text": [curves[i] for i, _ in ends],
        }
        verdicts = {
            it: flags.verdict(data[limit].attrs, it) if limit else "no code limit is checked"
            for it in np.unique(limits).tolist()
        }
        said = [verdicts[number] for number in limits.ravel().tolist()]
        if scopes(data):
            pairs = zip(*(words.values.ravel() for words in at_each_point(data)), said, strict=True)
            said = [
                f"{word}, {limit}"
                if word == FAILS
                else ": ".join(filter(None, (word, governs))) or limit
                for word, governs, limit in pairs
            ]
        self.points.data = {
            "x": x.ravel(),
            "y": np.where(sound, y, np.nan).ravel(),
            "curve": np.repeat(curves, len(place)).tolist(),
            "at": _in_words(data[x_name], codes.shape),
            "value": _in_words(data[y_name], codes.shape),
            "status": [status.MEANINGS[it] for it in codes.ravel().tolist()],
            "limit": said,
        }
        return [words for number, words in verdicts.items() if flags.is_broken(number)]
