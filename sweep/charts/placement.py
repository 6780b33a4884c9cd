"""Puts labels on curves and in regions, clear of each other and inside the frame. In pixels."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from sweep.charts import appearance

SPACING, PADDING = 2.0, 2.0
Path = np.ndarray  # (point, 2), in data coordinates; NaN breaks it


class Placer:
    def __init__(self, axes: Axes, curves: Sequence[Path]) -> None:
        self.axes, self.frame = axes, axes.get_window_extent().padded(-2)
        self.traces = [self._traced(curve) for curve in curves]
        self.taken: list[Bbox] = []
        points = [trace for trace in self.traces if len(trace)]
        self.ink = np.concatenate(points) if points else np.full((1, 2), -1e6)
        self.owner = np.repeat(range(len(curves)), [len(it) for it in self.traces])
        self.owner = self.owner if points else np.array([-1])
        order = np.argsort(self.ink[:, 0], kind="stable")  # so that a strip is found by bisection
        self.ink, self.owner = np.asfortranarray(self.ink[order]), self.owner[order]

    def _traced(self, curve: Path) -> np.ndarray:
        """Evenly spaced points on the visible parts."""
        pixels = self.axes.transData.transform(curve).clip(-1e5, 1e5)
        parts = [np.empty((0, 2))]
        finite = np.isfinite(pixels).all(axis=1)
        edges = np.flatnonzero(np.diff(finite, prepend=False, append=False)).reshape(-1, 2)
        for start, stop in edges:
            run = pixels[start:stop]
            length = np.concatenate([[0], np.hypot(*np.diff(run, axis=0).T).cumsum()])
            at = np.linspace(0, length[-1], min(int(length[-1] / SPACING) + 1, 20_000))
            parts.append(np.column_stack([np.interp(at, length, side) for side in run.T]))
        points = np.concatenate(parts)
        outer = self.frame.padded(3)
        return points[((points >= outer.min) & (points <= outer.max)).all(axis=1)]

    def _text(self, words: str, colour: str) -> tuple[Text, np.ndarray]:
        ground = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
        style: dict[str, Any] = {"ha": "center", "va": "center", "rotation_mode": "anchor"}
        text = self.axes.text(
            1, 1, words, size=appearance.points(8), color=colour, bbox=ground, **style
        )
        text.set(zorder=6, in_layout=False)
        return text, np.array(text.get_window_extent().size) * 0.52 + PADDING

    def _free_box(self, centre: np.ndarray, half: np.ndarray, angle: float) -> Bbox | None:
        cos, sin = abs(math.cos(angle)), abs(math.sin(angle))
        reach = np.array([half[0] * cos + half[1] * sin, half[0] * sin + half[1] * cos])
        box = Bbox([centre - reach, centre + reach])
        inside = self.frame.contains(*box.min) and self.frame.contains(*box.max)
        return box if inside and not any(box.overlaps(other) for other in self.taken) else None

    def _covered(self, centre: np.ndarray, half: np.ndarray, angle: float) -> np.ndarray:
        """The owners of the ink under a label."""
        reach = math.hypot(*half)
        near = np.arange(*np.searchsorted(self.ink[:, 0], (centre[0] - reach, centre[0] + reach)))
        near = near[np.abs(self.ink[near, 1] - centre[1]) <= reach]
        cos, sin = math.cos(angle), math.sin(angle)
        local = (self.ink[near] - centre) @ np.array([[cos, -sin], [sin, cos]])
        return self.owner[near[(np.abs(local) <= half).all(axis=1)]]

    def _put(self, text: Text, centre: np.ndarray, angle: float, box: Bbox) -> bool:
        text.set_position(tuple(self.axes.transData.inverted().transform(centre)))
        text.set_rotation(math.degrees(angle))
        self.taken.append(box)
        return True

    def on_curve(self, number: int, words: str, colour: str, preferred: float = 0.8) -> bool:
        """Where the label hides no other curve, and no bend of its own."""
        trace = self.traces[number]
        text, half = self._text(words, colour)
        reach = int(half[0] / SPACING) + 1
        stations = range(reach + 2, len(trace) - reach - 2, max(len(trace) // 120, 2))
        for i in sorted(stations, key=lambda i: abs(i / len(trace) - preferred)):
            stretch = trace[i - reach : i + reach + 1]
            chord = stretch[-1] - stretch[0]
            bend = np.abs(stretch - np.linspace(stretch[0], stretch[-1], len(stretch))).max()
            angle = math.atan2(chord[1] * (1 if chord[0] >= 0 else -1), abs(chord[0]))
            box = self._free_box(trace[i], half, angle) if bend <= 2.5 else None
            if box and (self._covered(trace[i], half, angle) == number).all():
                return self._put(text, trace[i], angle, box)
        text.remove()
        return False

    def beside_curve(self, number: int, words: str, colour: str) -> bool:
        """With a leader, to where the curve stands furthest from the others."""
        trace, others = self.traces[number], self.ink[self.owner != number]
        if not len(trace):
            return False
        anchors = trace[np.linspace(0.03 * len(trace), 0.97 * (len(trace) - 1), 16).astype(int)]
        if len(others):
            apart = np.minimum([np.hypot(*(others - it).T).min() for it in anchors], 12).round()
            anchors = anchors[np.argsort(-apart, kind="stable")]
        return self.with_leader(anchors, words, colour)

    def at_end(self, number: int, words: str, colour: str) -> bool:
        """Beyond a line's last point, or else wherever there is room."""
        last = self.traces[number][-1:]
        if self.with_leader(last, words, colour) or self.on_curve(number, words, colour):
            return True
        return self.beside_curve(number, words, colour)

    def with_leader(self, anchors: np.ndarray, words: str, colour: str) -> bool:
        text, half = self._text(words, colour)
        turns = np.radians([90, 270, 45, 135, 315, 225, 0, 180])
        for anchor in anchors:
            if any(box.contains(*anchor) for box in self.taken):
                continue
            for distance in (12, 24, 40, 60, 90):
                for direction in np.column_stack([np.cos(turns), np.sin(turns)]):
                    end = anchor + distance * direction
                    centre = end + np.sign(direction.round(6)) * half
                    box = self._free_box(centre, half, 0)
                    leader = Bbox([np.minimum(anchor, end) - 1, np.maximum(anchor, end) + 1])
                    crossed = any(leader.overlaps(other) for other in self.taken)
                    if box and not crossed and not len(self._covered(centre, half, 0)):
                        line = self.axes.transData.inverted().transform([anchor, end]).T
                        dot: dict[str, Any] = {"marker": "o", "markersize": 2.5, "markevery": [0]}
                        self.axes.plot(*line, color=colour, linewidth=0.5, label="_leader", **dot)
                        self.taken.append(leader)
                        return self._put(text, centre, 0, box)
        text.remove()
        return False

    def in_region(self, inside: np.ndarray, words: str) -> bool:
        """`inside` holds pixels of the region. Its deepest point is tried first."""
        from scipy.spatial import KDTree  # slow to import

        if not len(inside):
            return False
        walls = np.minimum(inside - self.frame.min, self.frame.max - inside).min(axis=1)
        inside = inside[np.argsort(-np.minimum(KDTree(self.ink).query(inside)[0], walls))]
        text, half = self._text(words, "black")
        for angle in (0, math.pi / 2):
            for centre in inside[:: max(len(inside) // 300, 1)]:
                box = self._free_box(centre, half, angle)
                if box and not len(self._covered(centre, half, angle)):
                    return self._put(text, centre, angle, box)
        text.remove()
        return self.with_leader(inside[:: max(len(inside) // 12, 1)], words, "black")
