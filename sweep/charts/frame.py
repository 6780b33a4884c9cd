"""The sheet of a chart: its title, ruled panels, key and caption, and its image."""

import io
import itertools
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.textpath import text_to_path

from sweep.charts.appearance import ALARM_COLOUR, NARROW, font, lock, points, setting
from sweep.charts.lettering import printable
from sweep.results.verdict import ALARMING

MARGIN = 0.18  # inches
POINTS_PER_INCH = 72
MOST_CHARACTERS = 1500  # of one paragraph
_NO_BREAK = "\xa0"


class _Paragraph(NamedTuple):
    lines: list[str]
    font: FontProperties

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def inches(self, line_spacing: float) -> float:
        return len(self.lines) * self.font.get_size_in_points() * line_spacing / POINTS_PER_INCH


def _wrapped(text: str, face: FontProperties, inches: float) -> list[str]:
    """Break the text into lines of that width, but never within `name = value unit`."""
    room = inches * POINTS_PER_INCH * 0.95  # hinting changes a line's width with the resolution

    def fits(line: str) -> bool:
        width, _, _ = text_to_path.get_text_width_height_descent(line, face, False)
        return width <= room

    text = re.sub(r" = ([-\d.]+) ", rf" = \1{_NO_BREAK}", printable(text)[:MOST_CHARACTERS])
    text = text.replace(" = ", f"{_NO_BREAK}={_NO_BREAK}")
    most_in_a_line = min(len(text), int(2.2 * room / face.get_size_in_points()))
    for characters in range(max(most_in_a_line, 11), 10, -4):
        lines = [line.replace(_NO_BREAK, " ") for line in textwrap.wrap(text, characters)]
        if all(map(fits, lines)):
            break
    return lines


def _key_columns(key: Sequence[Artist], face: FontProperties, inches: float) -> int:
    """Return the number of columns that gives the key the fewest rows within that width."""
    handle_and_gaps = 4.8 * face.get_size_in_points()
    widths = [
        text_to_path.get_text_width_height_descent(label, face, is_math_text(label))[0]
        for label in (printable(entry.get_label()) for entry in key)
    ]
    for rows in range(1, len(key)):
        count = math.ceil(len(key) / rows)
        needed = sum(column.max() + handle_and_gaps for column in np.array_split(widths, count))
        if needed <= inches * POINTS_PER_INCH:
            return count
    return 1


class _Surround:
    """The words above and beneath the panels, and the inches that they take."""

    def __init__(
        self,
        width: float,
        title: str,
        caption: list[str],
        key: Sequence[Artist],
        key_in_columns: bool,
        verdict: str,
        mathtext: bool,
    ) -> None:
        is_wide = width >= NARROW
        room = width - 2 * MARGIN
        title_size = points(12 if is_wide else 10.5, "axes.titlesize")
        title_font = font(title_size, weight=setting("axes.titleweight", "bold"))
        caption_font = font(points(7.5))
        self.key_font = font(points(8.5 if is_wide else 7.5, "legend.fontsize"))
        self.left = MARGIN / width * (1 if is_wide else 0.4)  # as a share of the width
        self.mathtext = mathtext

        title_lines = [title] if mathtext and title else _wrapped(title, title_font, room)
        self.title = _Paragraph(title_lines, title_font)
        self.verdict = _Paragraph(_wrapped(verdict, self.key_font, room), self.key_font)
        self.verdict_colour = ALARM_COLOUR if verdict.startswith(ALARMING) else "black"
        caption_lines = [line for text in caption for line in _wrapped(text, caption_font, room)]
        self.caption = _Paragraph(caption_lines, caption_font)
        self.key = key
        for entry in key:
            label = str(entry.get_label())
            if not (key_in_columns and "$" in label):  # a break could fall within a symbol
                lines = _wrapped(label, self.key_font, room - 0.5)
                entry.set_label("\n".join(lines))
        self.key_columns = _key_columns(key, self.key_font, room) if key_in_columns else 1

    @property
    def above_verdict(self) -> float:
        return 0.1 + self.title.inches(1.35) if self.title.lines else 0.06

    @property
    def above_panels(self) -> float:
        if not (self.title.lines or self.verdict.lines):
            return 0.0
        return self.above_verdict + self.verdict.inches(1.3)

    @property
    def below_key(self) -> float:
        return 0.04 + 0.1 + self.caption.inches(1.42) if self.caption.lines else 0.04

    @property
    def below_panels(self) -> float:
        heights = [1.65 + 1.15 * str(entry.get_label()).count("\n") for entry in self.key]
        lines = max(column.sum() for column in np.array_split(heights, self.key_columns))
        return self.below_key + lines * self.key_font.get_size_in_points() / POINTS_PER_INCH

    def write(self, figure: Figure) -> None:
        height = figure.get_figheight()

        def put(paragraph: _Paragraph, y: float, **style: Any) -> None:
            style = {"ha": "left", "usetex": False, "parse_math": False, **style}
            figure.text(self.left, y, paragraph.text, font=paragraph.font, **style)

        put(self.title, 1 - 0.1 / height, va="top", parse_math=self.mathtext)
        put(self.caption, 0.08 / height, va="bottom", linespacing=1.35)
        if self.verdict.lines:
            y = 1 - self.above_verdict / height
            put(self.verdict, y, va="top", linespacing=1.2, color=self.verdict_colour)
        if self.key:
            legend = figure.legend(
                handles=self.key,
                prop=self.key_font,
                handlelength=3,
                ncols=self.key_columns,
                columnspacing=1,
                loc="lower left",
                bbox_to_anchor=(self.left, self.below_key / height),
                frameon=False,
                borderpad=0,
                borderaxespad=0,
            )
            legend.set_in_layout(False)


def columns_for(panel_count: int) -> int:
    """Return the number of columns into which a row of panels is wrapped."""
    return 2 if panel_count == 4 else min(panel_count, 3)


def sheet(
    title: str,
    caption: list[str],
    *,
    rows: int = 1,
    columns: int = 1,
    panel_height: float | None = None,
    size: Sequence[float] | None = None,
    key: Sequence[Artist] = (),
    key_in_columns: bool = False,
    verdict: str = "",
    mathtext: bool = False,
    sharex: bool = False,
    sharey: bool = False,
) -> tuple[Figure, np.ndarray]:
    """Return a figure with its words written, and its grid of empty panels.

    Lengths are in inches. The sheet grows beyond `size` rather than cut off a warning.
    """
    width, least_height = size or (max(7.5, 0.6 + 3.4 * columns), None)
    surround = _Surround(width, title, caption, key, key_in_columns, verdict, mathtext)
    words_height = surround.above_panels + surround.below_panels
    if least_height:
        height = max(least_height, words_height + 1.2 * rows)
    else:
        height = words_height + rows * (panel_height or (5.2 if rows * columns == 1 else 3.7))
    figure = Figure((width, height))
    FigureCanvasAgg(figure)
    surround.write(figure)
    left, bottom = surround.left, surround.below_panels / height
    area = (left / 2, bottom, 1 - 1.5 * left, 1 - words_height / height)
    figure.set_layout_engine("constrained", rect=area)
    return figure, figure.subplots(rows, columns, squeeze=False, sharex=sharex, sharey=sharey)


def _folded(text: str, line_count: int) -> str:
    """Break a label into lines of about equal length. A formula or a unit stays whole."""
    words = re.finditer(r"(?:\\\$|\$.*?\$|\([^()$]*\)|\S)+", text)
    breaks = [word.start() for word in words][1:]
    if line_count < 2 or not breaks:
        return text

    def shown_length(part: str) -> int:
        return len(re.sub(r"\$.*?\$", "xx", part))

    def break_nearest(length: float) -> int:
        return min(breaks, key=lambda place: abs(shown_length(text[:place]) - length))

    chosen = {break_nearest(shown_length(text) * i / line_count) for i in range(1, line_count)}
    cuts = [0, *sorted(chosen), len(text)]
    return "\n".join(text[start:stop].strip() for start, stop in itertools.pairwise(cuts))


def _fold_label(axis: Axis, direction: int) -> bool:
    """Fold a label that could run off the sheet with its unit, and return whether it changed."""
    label, panel = axis.label, axis.axes.bbox
    middle = panel.get_points()[:, direction].mean()
    to_edge = min(middle, axis.axes.figure.bbox.size[direction] - middle)
    room = min(1.1 * panel.size[direction], 1.92 * to_edge)
    text = label.get_text()
    label.set_text(_folded(text, math.ceil(label.get_window_extent().size[direction] / room)))
    return label.get_text() != text


def settle(figure: Figure) -> None:
    """Fix the layout, so that labels can be placed in the space that is really there."""
    layout = figure.get_layout_engine()
    assert layout is not None
    layout.execute(figure)
    folded = [
        _fold_label(axis, direction)
        for axes in figure.axes
        for direction, axis in enumerate((axes.xaxis, axes.yaxis))
    ]
    if any(folded):
        layout.execute(figure)
    figure.set_layout_engine("none")


def rule(axes: Axes) -> None:
    """Draw the grid, unless the user has set one, and size the ticks' labels."""
    axes.set_axisbelow(True)
    if setting("axes.grid", None) is None:
        colour, linewidth = setting("grid.color", "0.62"), setting("grid.linewidth", 0.6)
        axes.grid(which="major", color=colour, linewidth=linewidth)
        inches = axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi
        if inches > 2.9 or len(axes.figure.axes) > 1:
            axes.grid(which="minor", color="0.87", linewidth=0.4)
    axes.tick_params("x", which="both", labelsize=points(8.5, "xtick.labelsize"))
    axes.tick_params("y", which="both", labelsize=points(8.5, "ytick.labelsize"))


def image(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    """Return the figure as an undated png, svg or pdf file."""
    buffer = io.BytesIO()
    undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with lock:
        if isinstance(figure.get_layout_engine(), PlaceHolderLayoutEngine):
            with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)  # or a settled figure is drawn twice
        dpi = setting("savefig.dpi", dpi)
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated[kind])
    return buffer.getvalue()
