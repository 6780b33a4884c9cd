"""Fits the labels, titles and ticks of panels to the room that the layout leaves them."""

import itertools
import math
import re
from collections.abc import Mapping, Sequence

from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from sweep.charts.legibility import take_places, tick_labels

Spans = Mapping[Text, Sequence[Axes]]  # the panels of each label that serves several
LETTER = "panel letter"  # the gid of such a text
TICK_GAP = 3  # the least between the labels of ticks, in points
MOST_ROUNDS = 4


def _folded(text: str, line_count: int) -> str:
    """Break a label into lines of about equal length. A formula or a unit stays whole."""
    text = text.replace("\n", " ")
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


def _fold(label: Text, panels: Bbox, direction: int, overhang: float) -> bool:
    """Fold a label that is too long for its panels, and return whether it changed."""
    text, figure = label.get_text(), label.figure
    if not text or figure is None:
        return False
    middle = panels.get_points()[:, direction].mean()
    to_edge = min(middle, figure.bbox.size[direction] - middle)
    room = min(overhang * panels.size[direction], 1.92 * to_edge)
    excess = label.get_window_extent().size[direction] / max(room, 1)
    if excess > 1:
        lines = text.count("\n") + 1
        label.set_text(_folded(text, max(math.ceil(excess * lines), lines + 1)))
    return label.get_text() != text


def _is_crowded(axis: Axis) -> bool:
    gap = TICK_GAP * axis.axes.figure.dpi / 72 * (0.5 if axis is axis.axes.xaxis else -0.2)
    boxes = [label.get_window_extent().padded(gap) for label in tick_labels(axis)]
    return any(first.overlaps(second) for first, second in itertools.pairwise(boxes))


def _thin_ticks(axis: Axis) -> bool:
    """Keep fewer numbers, or stand names on end, where they touch. Return whether any did."""
    if not _is_crowded(axis):
        return False
    locator = axis.get_major_locator()
    if isinstance(locator, ticker.FixedLocator):
        if axis is axis.axes.xaxis:
            axis.set_tick_params(labelrotation=90)
    elif isinstance(locator, ticker.MaxNLocator):
        for intervals in range(len(tick_labels(axis)), 0, -1):
            locator.set_params(nbins=intervals)
            if not _is_crowded(axis):
                break
    else:
        axis.set_major_locator(ticker.LogLocator(numticks=max(len(tick_labels(axis)) // 2, 2)))
    return True


def _lift_title(axes: Axes) -> bool:
    """Lift a title above the panel's letter if the two touch, and return whether they did."""
    title = axes.title
    for letter in (text for text in axes.texts if text.get_gid() == LETTER):
        if title.get_text() and title.get_window_extent().overlaps(letter.get_window_extent()):
            pad = 4 + 1.25 * float(letter.get_fontsize())
            axes.set_title(title.get_text(), fontproperties=title.get_fontproperties(), pad=pad)
            return True
    return False


def _union(panels: Sequence[Axes]) -> Bbox:
    return Bbox.union([panel.bbox for panel in panels])


def _centre_labels(axes: Axes, spans: Spans) -> None:
    """This comes last, since the layout would take a label beyond its panel for an overhang."""
    for direction, label in enumerate((axes.xaxis.label, axes.yaxis.label)):
        if panels := spans.get(label):
            share = (_union(panels).get_points().mean(0) - axes.bbox.min) / axes.bbox.size
            (label.set_x, label.set_y)[direction](share[direction])


def _fit(axes: Axes, spans: Spans) -> bool:
    changes = [_fold(axes.title, axes.bbox, 0, 1.15), _lift_title(axes)]
    for direction, axis in enumerate((axes.xaxis, axes.yaxis)):
        panels = _union(spans.get(axis.label, [axes]))
        changes += [_fold(axis.label, panels, direction, 1.1), _thin_ticks(axis)]
    sideways = [text for text in axes.texts if text in spans]
    return any(changes + [_fold(text, axes.bbox, 1, 1.05) for text in sideways])


def settle(figure: Figure, spans: Spans | None = None) -> None:
    """Fix the layout, so that labels can be placed in the space that is really there."""
    layout = figure.get_layout_engine()
    assert layout is not None
    for _ in range(MOST_ROUNDS):
        layout.execute(figure)
        take_places(figure)
        changes = [_fit(axes, spans or {}) for axes in figure.axes if axes.axison]
        if not any(changes):
            break
    figure.set_layout_engine("none")
    for axes in figure.axes:
        _centre_labels(axes, spans or {})
