"""The sheet of a chart: title, panels, ruled axes, and the caption beneath."""

import io
import itertools
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import rc_context, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.layout_engine import PlaceHolderLayoutEngine
from matplotlib.textpath import text_to_path

from sweep.charts.appearance import NARROW, drawing, font, points, setting
from sweep.charts.lettering import printable
from sweep.results.verdict import ALARMING

MARGIN = 0.18  # inches


def _wrapped(figure: Figure, text: str, font: FontProperties, indent: float = 0) -> list[str]:
    """By outline widths, with room to spare: hinting changes a line's width with the resolution."""
    room = (figure.get_figwidth() - 2 * MARGIN - indent) * 72 * 0.95
    text = re.sub(r" = ([-\d.]+) ", " = \\1\xa0", printable(text)[:1500]).replace(
        " = ", "\xa0=\xa0"
    )
    for width in range(
        max(min(len(text), int(2.2 * room / font.get_size_in_points())), 11), 10, -4
    ):
        lines = [line.replace("\xa0", " ") for line in textwrap.wrap(text, width)]
        if all(
            text_to_path.get_text_width_height_descent(it, font, False)[0] <= room for it in lines
        ):
            break
    return lines


def sheet(
    rows: int,
    columns: int,
    title: str,
    caption: list[str],
    height: float = 0,
    key: Sequence[Any] = (),
    size: Sequence[float] | None = None,
    mathtext: bool = False,
    verdict: str = "",
    **sharing: Any,
) -> tuple[Figure, np.ndarray]:
    """`height` is that of a panel, and `size` that of all, in inches. `key` goes beneath,
    and `verdict` under the title."""
    width = size[0] if size else 7.5 if columns == 1 else max(7.5, 0.6 + 3.4 * columns)
    figure = Figure((width, 5))
    FigureCanvasAgg(figure)
    bold = font(
        points(12 if width >= NARROW else 10.5, "axes.titlesize"),
        weight=setting("axes.titleweight", "bold"),
    )
    small, keyed = (
        font(points(7.5)),
        font(points(8.5 if width >= NARROW else 7.5, "legend.fontsize")),
    )
    heading = [title] if mathtext and title else _wrapped(figure, title, bold)
    lines = [line for text in caption for line in _wrapped(figure, text, small)]
    for entry in key:
        entry.set_label("\n".join(_wrapped(figure, entry.get_label(), keyed, 0.5)))
    key_lines = sum(1.65 + 1.15 * entry.get_label().count("\n") for entry in key)
    top = 0.1 * bool(heading) + len(heading) * bold.get_size_in_points() * 1.35 / 72
    answer = _wrapped(figure, verdict, keyed) if verdict else []
    under_title = top + 0.06 * (not heading)
    if answer:
        top = under_title + len(answer) * keyed.get_size_in_points() * 1.3 / 72
    foot = 0.04 + 0.1 * bool(lines) + len(lines) * small.get_size_in_points() * 1.42 / 72
    bottom = foot + key_lines * keyed.get_size_in_points() / 72
    total = top + bottom + rows * (height or (5.2 if rows * columns == 1 else 3.7))
    total = max(size[1], top + bottom + 1.2 * rows) if size else total  # no warning is cut off
    figure.set_figheight(total)
    left = MARGIN / width * (1 if width >= NARROW else 0.4)
    plain: dict[str, Any] = {"ha": "left", "usetex": False}
    figure.text(
        left, 1 - 0.1 / total, "\n".join(heading), font=bold, va="top", parse_math=mathtext, **plain
    )
    plain |= {"linespacing": 1.35, "va": "bottom", "parse_math": False}
    figure.text(left, 0.08 / total, "\n".join(lines), font=small, **plain)
    if answer:
        colour = "#B00020" if verdict.startswith(ALARMING) else "black"
        look: dict[str, Any] = {"font": keyed, "va": "top", "color": colour, "linespacing": 1.2}
        figure.text(left, 1 - under_title / total, "\n".join(answer), **plain | look)
    if key:
        place: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (left, foot / total)}
        tight: dict[str, Any] = {"frameon": False, "borderpad": 0, "borderaxespad": 0}
        legend = figure.legend(handles=key, prop=keyed, handlelength=3, **place, **tight)
        legend.set_in_layout(False)
    area = (left / 2, bottom / total, 1 - 1.5 * left, 1 - (top + bottom) / total)
    figure.set_layout_engine("constrained", rect=area)
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def _fold_label(axis: Axis, along: int) -> bool:
    """Breaks a label that is longer than its panel, or it could lose its unit off the sheet."""
    label, panel = axis.label, axis.axes.bbox
    middle, length = panel.get_points()[:, along].mean(), label.get_window_extent().size[along]
    to_edge = min(middle, axis.axes.figure.bbox.size[along] - middle)
    count = math.ceil(length / min(1.1 * panel.size[along], 1.92 * to_edge))
    text = label.get_text()
    # A formula stays whole, and so does a unit in brackets.
    words = re.finditer(r"(?:\\\$|\$.*?\$|\([^()$]*\)|\S)+", text)
    starts = [it.start() for it in words][1:]
    if count < 2 or not starts:
        return False
    shown = [len(re.sub(r"\$.*?\$", "xx", text[:it])) for it in (*starts, len(text))]
    nearest = (np.abs(np.array(shown[:-1]) - shown[-1] * i / count) for i in range(1, count))
    cuts = [0, *sorted({starts[it.argmin()] for it in nearest}), len(text)]
    label.set_text("\n".join(text[a:b].strip() for a, b in itertools.pairwise(cuts)))
    return True


def settle(figure: Figure) -> None:
    """Fix the layout, so that labels can be placed in the space that is really there."""
    layout: Any = figure.get_layout_engine()
    layout.execute(figure)
    sides = [side for it in figure.axes for side in ((it.xaxis, 0), (it.yaxis, 1))]
    if sum(_fold_label(*side) for side in sides):
        layout.execute(figure)
    figure.set_layout_engine("none")


def rule(axes: Axes) -> None:
    axes.set_axisbelow(True)
    if setting("axes.grid", None) is None:
        axes.grid(
            which="major",
            color=setting("grid.color", "0.62"),
            linewidth=setting("grid.linewidth", 0.6),
        )
        if (
            axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi > 2.9
            or len(axes.figure.axes) > 1
        ):
            axes.grid(which="minor", color="0.87", linewidth=0.4)
    for side in "xy":
        axes.tick_params(side, which="both", labelsize=points(8.5, f"{side}tick.labelsize"))  # type: ignore[arg-type]


def graduate(axis: Axis, low: float, high: float, log: bool, intervals: int) -> int:
    """Ticks at round values. Returns the power of ten that the axis's label must state."""
    if log:
        steps = (1, 2, 3, 5, 7) if high / low < 40 else ((1, 2, 5) if high / low < 2000 else (1,))
        axis.set_major_locator(ticker.LogLocator(subs=steps))
        axis.set_minor_locator(ticker.LogLocator(subs=range(1, 10), numticks=100))
        axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(ticker.NullFormatter())
        if high / low >= 5:
            return 0
    largest = max(abs(low), abs(high))
    power = 0 if 2e-3 <= largest < 1e6 else 3 * math.floor(math.log10(largest) / 3)
    axis.set_major_locator(ticker.MaxNLocator(intervals, steps=[1, 2, 5, 10]))
    if not log:
        axis.set_minor_locator(ticker.AutoMinorLocator())

    def number(value: float, _: Any) -> str:
        return f"{round(value / 10.0**power, 12) + 0.0:.10g}".replace("-", "−")

    axis.set_major_formatter(ticker.FuncFormatter(number))
    return power


def round_limits(values: np.ndarray, log: bool, exact: bool, intervals: int) -> tuple[float, float]:
    """A study's axis ends where it ends. An output's ends on ticks, and at 0 if that is near."""
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)
    if high - low <= 1e-9 * abs(high):
        low, high, exact = low - 0.1 * (abs(low) or 1), high + 0.1 * (abs(high) or 1), False
    if log:
        return (low, high) if exact else (low / 1.1, high * 1.1)
    if exact:
        return 0.0 if 0 < low <= 0.06 * high else low, high
    pad = 0.015 * (high - low)
    low = 0.0 if -1e-9 * high <= low <= 0.3 * high else low - pad
    ticks = ticker.MaxNLocator(intervals, steps=[1, 2, 5, 10]).tick_values(low, high + pad)
    barely_below_zero = -0.05 * high < low < 0  # a whole step there would be an empty band
    return low if barely_below_zero else float(ticks[0]), float(ticks[-1])


def image(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    buffer = io.BytesIO()
    undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
    with drawing:
        if isinstance(figure.get_layout_engine(), PlaceHolderLayoutEngine):
            with rc_context({"figure.autolayout": False, "figure.constrained_layout.use": False}):
                figure.set_layout_engine(None)  # or a settled figure is drawn twice
        dpi = setting("savefig.dpi", dpi)
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=undated[kind])
    return buffer.getvalue()
