"""Finds text on a finished figure that is overprinted, or that runs off the sheet."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from sweep.errors import warn

SLACK = 1.0  # points. A box of text is a little larger than its ink.
MOST_TOLD = 3
MOST_COVERED = 0.4  # of a panel, by a key within it


def tick_labels(axis: Axis) -> list[Text]:
    """Return the labels that are drawn."""
    low, high = sorted(axis.get_view_interval())
    margin = 1e-9 * (high - low)
    axis.get_majorticklabels()  # brings their places and words up to date
    places = axis.get_majorticklocs()
    return [
        label
        for place, tick in zip(places, axis.get_major_ticks(len(places)), strict=True)
        for label in (tick.label1, tick.label2)
        if label.get_visible() and label.get_text() and low - margin <= place <= high + margin
    ]


def take_places(figure: Figure) -> None:
    """Give a colour bar, or a panel of a fixed aspect, the box that drawing would give it."""
    for axes in figure.axes:
        locator: Any = axes.get_axes_locator()
        axes.apply_aspect(locator(axes, None) if locator else None)


def _texts(figure: Figure) -> list[Text]:
    texts = [*figure.texts]
    for axes in figure.axes:
        texts += [axes.title, *axes.texts]
        for axis in (axes.xaxis, axes.yaxis) if axes.axison else ():
            axis.get_tightbbox()  # moves the label clear of the ticks, as drawing would
            texts += [axis.label, *tick_labels(axis)]
    return [text for text in texts if text.get_visible() and text.get_text().strip()]


def _box_of(text: Text) -> Bbox:
    text.get_window_extent()  # an annotation finds its place only when it is measured
    return Text.get_window_extent(text)  # which leaves out its arrow


def _legends(figure: Figure) -> list[Legend]:
    within = [child for axes in figure.axes for child in axes.get_children()]
    return [*figure.legends, *(child for child in within if isinstance(child, Legend))]


def faults(figure: Figure) -> list[str]:
    """Return a phrase for each text that is cut off, and each two that overlap."""
    take_places(figure)
    slack = SLACK * figure.dpi / 72
    named = [(text.get_text(), _box_of(text)) for text in _texts(figure)]
    named += [("the key", legend.get_window_extent()) for legend in _legends(figure)]
    boxes = [(" ".join(words.split())[:30], box.padded(-slack).frozen()) for words, box in named]

    def is_on_sheet(box: Bbox) -> bool:
        return bool(np.all(box.min >= figure.bbox.min) and np.all(box.max <= figure.bbox.max))

    found = [f'"{words}" runs off the sheet' for words, box in boxes if not is_on_sheet(box)]
    return found + [
        f'"{first}" overlaps "{second}"'
        for (first, one), (second, other) in itertools.combinations(boxes, 2)
        if one.x0 < other.x1 and other.x0 < one.x1 and one.y0 < other.y1 and other.y0 < one.y1
    ]


def is_in_the_way(key: Legend) -> bool:
    """Return whether a key sticks out of its panel, or covers words, a mark or much of it."""
    axes, box = key.axes, key.get_window_extent()
    if np.prod(box.size) > MOST_COVERED * np.prod(axes.bbox.size):
        return True
    if not all(axes.bbox.contains(*corner) for corner in box.get_points()):
        return True
    marks = [line.get_xydata() for line in axes.lines if line.get_linestyle() == "None"]
    places = axes.transData.transform(np.concatenate([np.empty((0, 2)), *marks]))
    return bool(box.count_contains(places)) or any(
        box.overlaps(_box_of(text)) for text in axes.texts
    )


def warn_of_faults(figures: Sequence[Figure]) -> None:
    if found := list(dict.fromkeys(fault for figure in figures for fault in faults(figure))):
        more = f", and {len(found) - MOST_TOLD} more" if len(found) > MOST_TOLD else ""
        warn(
            [
                f"Some text of the chart does not fit: {'; '.join(found[:MOST_TOLD])}{more}. "
                "Give a larger size, fewer panels or shorter labels."
            ]
        )
