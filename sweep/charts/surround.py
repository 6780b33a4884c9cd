"""The words around a chart's panels: its title, verdict, legend, key and caption."""

import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.cbook import is_math_text
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from sweep.charts.appearance import ALARM_COLOUR, NARROW, font, points, setting
from sweep.charts.lettering import printable
from sweep.results.verdict import ALARMING

MARGIN = 0.18  # inches
POINTS_PER_INCH = 72
MOST_CHARACTERS = 1500  # of one paragraph
HANDLE_AND_GAPS = 4.8  # of an entry in a key, in sizes of its type
SHARE_AT_RIGHT = 0.36  # the most of the width that a key beside the panels takes
_NO_BREAK = "\xa0"


class _Paragraph(NamedTuple):
    lines: list[str]
    font: FontProperties

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    def inches(self, line_spacing: float) -> float:
        return len(self.lines) * self.font.get_size_in_points() * line_spacing / POINTS_PER_INCH


def wrapped(text: str, face: FontProperties, inches: float) -> list[str]:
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


class Entries:
    """A legend or a key, wrapped and set in columns to fit a width in inches."""

    def __init__(
        self, handles: Sequence[Artist], face: FontProperties, inches: float, in_columns: bool
    ) -> None:
        self.handles, self.font = list(handles), face
        self.em = face.get_size_in_points() / POINTS_PER_INCH
        self.labels = [self._fitted(str(handle.get_label()), inches) for handle in handles]
        self.columns = self._column_count(inches) if in_columns else 1

    def _fitted(self, label: str, inches: float) -> str:
        if is_math_text(label):  # a break could fall within a symbol
            return label
        return "\n".join(wrapped(label, self.font, inches - HANDLE_AND_GAPS * self.em))

    def width(self, columns: int) -> float:
        def inches(label: str) -> float:
            lines = [(line, self.font, is_math_text(line)) for line in label.splitlines() or [""]]
            widest = max(text_to_path.get_text_width_height_descent(*line)[0] for line in lines)
            return widest / POINTS_PER_INCH + HANDLE_AND_GAPS * self.em

        widths = [inches(label) for label in self.labels]
        return sum(column.max(initial=0) for column in np.array_split(widths, columns))

    def _column_count(self, inches: float) -> int:
        """Return the number of columns that gives the fewest rows."""
        counts = (math.ceil(len(self.labels) / rows) for rows in range(1, len(self.labels)))
        return next((count for count in counts if self.width(count) <= inches), 1)

    @property
    def height(self) -> float:
        heights = [1.65 + 1.3 * label.count("\n") for label in self.labels]
        return self.em * max(column.sum() for column in np.array_split(heights, self.columns))

    @property
    def arguments(self) -> dict[str, Any]:
        """For matplotlib's `Legend`."""
        spacing = {"handlelength": 3, "columnspacing": 1, "ncols": self.columns}
        return {"handles": self.handles, "labels": self.labels, "prop": self.font, **spacing}


BARE: dict[str, Any] = {"frameon": False, "borderpad": 0, "borderaxespad": 0}


class Surround:
    """The words above, beneath and beside the panels, and the inches that they take."""

    def __init__(
        self,
        width: float,
        title: str,
        caption: list[str],
        *,
        legend: Sequence[Artist],
        key: Sequence[Artist],
        at_right: bool,
        verdict: str,
        subject: str,
        mathtext: bool,
    ) -> None:
        is_wide = width >= NARROW
        room = width - 2 * MARGIN
        title_size = points(12 if is_wide else 10.5, "axes.titlesize")
        title_font = font(title_size, weight=setting("axes.titleweight", "bold"))
        caption_font = font(points(7.5))
        key_font = font(points(8.5 if is_wide else 7.5, "legend.fontsize"))
        self.left = MARGIN / width * (1 if is_wide else 0.4)  # as a share of the width
        self.mathtext = mathtext

        title_lines = [title] if mathtext and title else wrapped(title, title_font, room)
        self.title = _Paragraph(title_lines, title_font)
        self.verdict = _Paragraph(wrapped(verdict, key_font, room), key_font)
        self.subject = _Paragraph([subject] if subject else [], font(points(9.5)))
        self.verdict_colour = ALARM_COLOUR if verdict.startswith(ALARMING) else "black"
        caption_lines = [line for text in caption for line in wrapped(text, caption_font, room)]
        self.caption = _Paragraph(caption_lines, caption_font)
        beside = [*legend, *key] if at_right else []
        self.beside = Entries(beside, key_font, SHARE_AT_RIGHT * width, in_columns=False)
        beneath = [] if at_right else [(key, False), (legend, True)]  # from the caption upwards
        self.beneath = [
            Entries(handles, key_font, room, in_columns)
            for handles, in_columns in beneath
            if handles
        ]

    @property
    def above_verdict(self) -> float:
        return 0.1 + self.title.inches(1.35) if self.title.lines else 0.06

    @property
    def above_panels(self) -> float:
        if not (self.title.lines or self.verdict.lines or self.subject.lines):
            return 0.0
        return self.above_verdict + self.verdict.inches(1.3) + self.subject.inches(1.5)

    @property
    def below_key(self) -> float:
        return 0.04 + 0.1 + self.caption.inches(1.42) if self.caption.lines else 0.04

    @property
    def below_panels(self) -> float:
        return self.below_key + sum(entries.height for entries in self.beneath)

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
        if self.subject.lines:
            put(self.subject, 1 - self.above_panels / height, va="bottom", parse_math=True)

        def put_key(entries: Entries, corner: Any, x: float, inches: float) -> None:
            place = (x, inches / height)
            key = figure.legend(loc=corner, bbox_to_anchor=place, **entries.arguments, **BARE)
            key.set_in_layout(False)

        above = self.below_key
        for entries in self.beneath:
            put_key(entries, "lower left", self.left, above)
            above += entries.height
        if self.beside.handles:
            put_key(self.beside, "upper right", 1 - self.left, height - self.above_panels - 0.05)
