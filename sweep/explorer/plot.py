"""The explorer's live chart, with the marks of the printed ones."""

from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from bokeh.models import ColumnDataSource, HoverTool, TapTool
from bokeh.models.text import PlainText
from bokeh.plotting import figure

from sweep.charts.appearance import COLOURS
from sweep.charts.contents import unit_of
from sweep.charts.marks import BORDER_COLOUR, with_neighbours
from sweep.common.text import amount
from sweep.results import flags, status
from sweep.results.selection import is_categorical
from sweep.results.summaries import at_each_point, scopes
from sweep.results.verdict import FAILS

DASHES = {"solid": "solid", "outside": "dashed", "forbidden": "dotted"}
KEY = "Dashed: outside the model's range. Dots and crosses: not permitted, from the star on."
CROSSES = 40  # about so many along a curve that is forbidden throughout
MOST_DOTTED = 12  # a curve of so few points shows each of them


class _Curves(NamedTuple):
    """Each array has a row for each curve, and a column for each place along it."""

    x: np.ndarray
    y: np.ndarray
    sound: np.ndarray
    permitted: np.ndarray
    forbidden: np.ndarray
    outside: np.ndarray
    colours: list[str]
    names: list[str]


def words_for(variable: xr.DataArray) -> str:
    """Return the label of an axis, as in "b, width (mm)"."""
    name, unit = str(variable.name), unit_of(variable)
    meaning = str(variable.attrs.get("long_name", name)).partition(";")[0]
    words = name if meaning == name else f"{name}, {meaning}"
    return words if unit == "1" else f"{words} ({unit})"


def _in_words(variable: xr.DataArray, shape: tuple[int, ...]) -> list[str]:
    unit = unit_of(variable)
    words = [
        f"{variable.name} = {amount(value, unit, 5)}" for value in variable.values.ravel().tolist()
    ]
    return np.broadcast_to(np.reshape(words, variable.shape), shape).ravel().tolist()


def _verdicts(data: xr.Dataset, limits: list[str]) -> list[str]:
    """Return the verdict at each point, given the words for its code limit."""
    if not scopes(data):
        return limits
    words, governing = (variable.values.ravel() for variable in at_each_point(data))
    verdicts = []
    for word, governs, limit in zip(words, governing, limits, strict=True):
        if word == FAILS:
            verdicts.append(f"{word}, {limit}")
        else:
            verdicts.append(": ".join(filter(None, (word, governs))) or limit)
    return verdicts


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
        """Label the axis on this side, and return where each point lies along it."""
        axis, values = getattr(self.figure, f"{side}axis")[0], data[name].values
        if getattr(axis.axis_label, "text", None) != words_for(data[name]):
            axis.axis_label = PlainText(text=words_for(data[name]))
        named = name in data.dims and is_categorical(data[name]) and values.dtype.kind != "i"
        names = list(map(amount, values.tolist())) if named else []
        if [label.text for label in axis.major_label_overrides.values()] != names:
            axis.major_label_overrides = {i: PlainText(text=name) for i, name in enumerate(names)}
            axis.ticker = list(range(len(names))) if names else "auto"
        return np.broadcast_to(np.arange(len(names)) if names else values, shape).astype(float)

    def clear(self) -> None:
        for source in (*self.lines.values(), self.marks, self.labels, self.points):
            source.data = {key: [] for key in source.data}

    def show(self, data: xr.Dataset, x_name: str, y_name: str, hue: str | None) -> list[str]:
        """Draw the data, and return the words for each limit that it breaks."""
        codes = np.atleast_2d(data["status"].values)
        x = self._place(data, x_name, "x", codes.shape)
        y = self._place(data, y_name, "y", codes.shape)
        limit = flags.find(data, flags.CODE_LIMIT)
        limits = np.atleast_2d(data[limit].values) if limit else np.full_like(codes, flags.UNKNOWN)
        sound = (codes <= status.OUTSIDE_RANGE) & np.isfinite(x + y)
        curves = _Curves(
            x=x,
            y=y,
            sound=sound,
            permitted=sound & (limits == flags.PERMITTED),
            forbidden=sound & flags.is_broken(limits),
            outside=sound & (codes == status.OUTSIDE_RANGE),
            colours=[COLOURS[number % len(COLOURS)] for number in range(len(codes))],
            names=_in_words(data[hue], data[hue].shape) if hue else [""],
        )
        self._draw_lines(curves)
        self._draw_marks(curves)
        self._label_ends(curves)
        limit_words = {
            number: flags.verdict(data[limit].attrs, number)
            if limit
            else "no code limit is checked"
            for number in np.unique(limits).tolist()
        }
        self.points.data = {
            "x": x.ravel(),
            "y": np.where(sound, y, np.nan).ravel(),
            "curve": np.repeat(curves.names, codes.shape[1]).tolist(),
            "at": _in_words(data[x_name], codes.shape),
            "value": _in_words(data[y_name], codes.shape),
            "status": [status.MEANINGS[code] for code in codes.ravel().tolist()],
            "limit": _verdicts(data, [limit_words[number] for number in limits.ravel().tolist()]),
        }
        return [words for number, words in limit_words.items() if flags.is_broken(number)]

    def _draw_lines(self, curves: _Curves) -> None:
        stretches = {
            "solid": ~curves.forbidden & ~curves.outside,
            "outside": with_neighbours(curves.outside),
            "forbidden": with_neighbours(curves.forbidden & ~curves.outside),
        }
        for kind, mask in stretches.items():
            self.lines[kind].data = {
                "x": list(curves.x),
                "y": list(np.where(mask & curves.sound, curves.y, np.nan)),
                "colour": curves.colours,
            }

    def _draw_marks(self, curves: _Curves) -> None:
        sound, forbidden = curves.sound, curves.forbidden
        length = sound.shape[1]
        border = curves.permitted & with_neighbours(forbidden)
        spaced = np.arange(length) % max(length // CROSSES, 1) == 0
        crossed = forbidden & (spaced | with_neighbours(~forbidden))
        dotted = sound & ~forbidden & ((length <= MOST_DOTTED) | with_neighbours(~sound))
        marked = border | crossed | dotted
        colours = np.where(border, BORDER_COLOUR, np.array(curves.colours)[:, None])
        self.marks.data = {
            "x": curves.x[marked],
            "y": curves.y[marked],
            "colour": colours[marked].tolist(),
            "marker": np.select([border, crossed], ["star", "x"], "circle")[marked].tolist(),
            "size": np.select([border, crossed], [15, 6], 4)[marked],
        }

    def _label_ends(self, curves: _Curves) -> None:
        last_places = {
            number: np.flatnonzero(sound)[-1]
            for number, sound in enumerate(curves.sound)
            if sound.any()
        }
        self.labels.data = {
            "x": [curves.x[number, place] for number, place in last_places.items()],
            "y": [curves.y[number, place] for number, place in last_places.items()],
            "colour": [curves.colours[number] for number in last_places],
            "text": [curves.names[number] for number in last_places],
        }
