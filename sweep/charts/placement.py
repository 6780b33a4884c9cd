"""Puts labels on curves and in regions, clear of each other and inside the frame. In pixels."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from matplotlib.typing import ColorType

from sweep.charts import appearance

SPACING = 2.0  # between the points of a trace
PADDING = 2.0  # around a label
MOST_BEND = 2.5  # of a curve under its label
LEADER_LENGTHS = (12, 24, 40, 60, 90)
_LEADER_ANGLES = np.radians([90, 270, 45, 135, 315, 225, 0, 180])
LEADER_DIRECTIONS = np.column_stack([np.cos(_LEADER_ANGLES), np.sin(_LEADER_ANGLES)])


def stretches(mask: np.ndarray) -> np.ndarray:
    """Return the start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


class _Label(NamedTuple):
    text: Text
    half_size: np.ndarray  # with its padding


class Placer:
    """Each method that places a label returns whether it found room.

    A curve is an array over (point, 2) in data coordinates, which NaN breaks. Its trace is evenly
    spaced pixels on its visible parts, and the ink is all the traces.
    """

    def __init__(self, axes: Axes, curves: Sequence[np.ndarray]) -> None:
        self.axes = axes
        self.frame = axes.get_window_extent().padded(-2)
        self.traces = [self._traced(curve) for curve in curves]
        self.taken: list[Bbox] = []
        lengths = [len(trace) for trace in self.traces]
        if any(lengths):
            ink, owner = np.concatenate(self.traces), np.repeat(range(len(curves)), lengths)
        else:  # one speck far away, so that there is always a nearest
            ink, owner = np.full((1, 2), -1e6), np.array([-1])
        order = np.argsort(ink[:, 0], kind="stable")  # so that a strip is found by bisection
        self.ink = np.asfortranarray(ink[order])
        self.owner = owner[order]  # the number of the curve that each pixel of ink is on

    def _traced(self, curve: np.ndarray) -> np.ndarray:
        pixels = self.axes.transData.transform(curve).clip(-1e5, 1e5)
        parts = [np.empty((0, 2))]
        for start, stop in stretches(np.isfinite(pixels).all(axis=1)):
            run = pixels[start:stop]
            distance = np.concatenate([[0], np.hypot(*np.diff(run, axis=0).T).cumsum()])
            even = np.linspace(0, distance[-1], min(int(distance[-1] / SPACING) + 1, 20_000))
            parts.append(np.column_stack([np.interp(even, distance, side) for side in run.T]))
        points = np.concatenate(parts)
        outer = self.frame.padded(3)
        return points[((points >= outer.min) & (points <= outer.max)).all(axis=1)]

    def _new_label(self, words: str, colour: ColorType) -> _Label:
        text = self.axes.text(
            1,
            1,
            words,
            size=appearance.points(8),
            color=colour,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.8},
            ha="center",
            va="center",
            rotation_mode="anchor",
        )
        text.set(zorder=6, in_layout=False)
        return _Label(text, np.array(text.get_window_extent().size) * 0.52 + PADDING)

    def _free_box(self, label: _Label, centre: np.ndarray, angle: float) -> Bbox | None:
        """Return the label's box there, unless it leaves the frame or meets another label."""
        cos, sin = abs(math.cos(angle)), abs(math.sin(angle))
        along, across = label.half_size
        reach = np.array([along * cos + across * sin, along * sin + across * cos])
        box = Bbox([centre - reach, centre + reach])
        is_inside = self.frame.contains(*box.min) and self.frame.contains(*box.max)
        return box if is_inside and not self._is_taken(box) else None

    def _is_taken(self, box: Bbox) -> bool:
        return any(box.overlaps(other) for other in self.taken)

    def _covered(self, label: _Label, centre: np.ndarray, angle: float) -> np.ndarray:
        """Return the owner of each pixel of ink that the label would hide there."""
        x, y = centre
        reach = math.hypot(*label.half_size)
        near = np.arange(*np.searchsorted(self.ink[:, 0], (x - reach, x + reach)))
        near = near[np.abs(self.ink[near, 1] - y) <= reach]
        cos, sin = math.cos(angle), math.sin(angle)
        turned = (self.ink[near] - centre) @ np.array([[cos, -sin], [sin, cos]])
        return self.owner[near[(np.abs(turned) <= label.half_size).all(axis=1)]]

    def _put(self, label: _Label, centre: np.ndarray, angle: float, box: Bbox) -> None:
        label.text.set_position(tuple(self.axes.transData.inverted().transform(centre)))
        label.text.set_rotation(math.degrees(angle))
        self.taken.append(box)

    def on_curve(self, number: int, words: str, colour: ColorType, preferred: float = 0.8) -> bool:
        """Write along a curve, near that share of its length, and hide no bend or other curve."""
        trace = self.traces[number]
        label = self._new_label(words, colour)
        half_width, _ = label.half_size
        reach = int(half_width / SPACING) + 1
        stations = range(reach + 2, len(trace) - reach - 2, max(len(trace) // 120, 2))
        for i in sorted(stations, key=lambda i: abs(i / len(trace) - preferred)):
            stretch = trace[i - reach : i + reach + 1]
            bend = np.abs(stretch - np.linspace(stretch[0], stretch[-1], len(stretch))).max()
            if bend > MOST_BEND:
                continue
            dx, dy = stretch[-1] - stretch[0]
            angle = math.atan2(dy if dx >= 0 else -dy, abs(dx))  # never upside down
            box = self._free_box(label, trace[i], angle)
            if box and (self._covered(label, trace[i], angle) == number).all():
                self._put(label, trace[i], angle, box)
                return True
        label.text.remove()
        return False

    def beside_curve(self, number: int, words: str, colour: ColorType) -> bool:
        """Write with a leader to where the curve stands furthest from the others."""
        trace = self.traces[number]
        if not len(trace):
            return False
        anchors = trace[np.linspace(0.03 * len(trace), 0.97 * (len(trace) - 1), 16).astype(int)]
        others = self.ink[self.owner != number]
        if len(others):
            clearances = [np.hypot(*(others - anchor).T).min() for anchor in anchors]
            anchors = anchors[np.argsort(-np.minimum(clearances, 12).round(), kind="stable")]
        return self.with_leader(anchors, words, colour)

    def at_end(self, number: int, words: str, colour: ColorType) -> bool:
        """Write beyond a line's last point, or else wherever there is room."""
        return (
            self.with_leader(self.traces[number][-1:], words, colour)
            or self.on_curve(number, words, colour)
            or self.beside_curve(number, words, colour)
        )

    def with_leader(self, anchors: np.ndarray, words: str, colour: ColorType) -> bool:
        """Write with a leader to the first of the anchors that has room near it."""
        label = self._new_label(words, colour)
        for anchor in anchors:
            if any(box.contains(*anchor) for box in self.taken):
                continue
            for length, direction in itertools.product(LEADER_LENGTHS, LEADER_DIRECTIONS):
                end = anchor + length * direction
                centre = end + np.sign(direction.round(6)) * label.half_size
                box = self._free_box(label, centre, 0)
                leader = Bbox([np.minimum(anchor, end) - 1, np.maximum(anchor, end) + 1])
                if box and not self._is_taken(leader) and not self._covered(label, centre, 0).size:
                    self._draw_leader(anchor, end, colour)
                    self.taken.append(leader)
                    self._put(label, centre, 0, box)
                    return True
        label.text.remove()
        return False

    def _draw_leader(self, anchor: np.ndarray, end: np.ndarray, colour: ColorType) -> None:
        x, y = self.axes.transData.inverted().transform([anchor, end]).T
        (line,) = self.axes.plot(x, y, color=colour, linewidth=0.5, marker="o", label="_leader")
        line.set(markersize=2.5, markevery=[0])

    def in_region(self, inside: np.ndarray, words: str) -> bool:
        """Write among these pixels of a region, as deep within it as there is room."""
        from scipy.spatial import KDTree  # slow to import

        if not len(inside):
            return False
        to_frame = np.minimum(inside - self.frame.min, self.frame.max - inside).min(axis=1)
        to_ink, _ = KDTree(self.ink).query(inside)
        inside = inside[np.argsort(-np.minimum(to_ink, to_frame))]
        label = self._new_label(words, "black")
        for angle in (0, math.pi / 2):
            for centre in inside[:: max(len(inside) // 300, 1)]:
                box = self._free_box(label, centre, angle)
                if box and not self._covered(label, centre, angle).size:
                    self._put(label, centre, angle, box)
                    return True
        label.text.remove()
        return self.with_leader(inside[:: max(len(inside) // 12, 1)], words, "black")
