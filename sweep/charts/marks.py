"""How a chart shows the code's limits: one mark for each, and a key that names its clause."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts.appearance import ALARM_COLOUR
from sweep.charts.lettering import literal
from sweep.results import flags

OUTSIDE_LINE: dict[str, Any] = {"linestyle": (0, (4, 2.5)), "linewidth": 1.0}
OUTSIDE_HATCH = "///"
# None of these needs colour, and none is the dash or the slant of `outside_range`.
FORBIDDEN_LINE: dict[str, Any] = {"linestyle": (0, (1, 1.6)), "linewidth": 0.8}
CROSS: dict[str, Any] = {"marker": "x", "markersize": 3.6, "markeredgewidth": 0.7}
STRETCH_SHAPES = "sD^v<>ph"
BORDER_SHAPES_AND_SIZES = (
    ("*", 11),
    ("d", 7),
    ("p", 8),
    ((4, 1, 0), 11),
    ((6, 1, 0), 10),
    ("8", 7),
)
BORDER_COLOUR = ALARM_COLOUR
HATCHES = ("xx", "..", "++", "oo", "||", "--")
SHADE = (0.0, 0.0, 0.0, 0.10)


def with_neighbours(mask: np.ndarray) -> np.ndarray:
    """Widen a mask by one point each way along its last dimension."""
    wider = mask.copy()
    wider[..., 1:] |= mask[..., :-1]
    wider[..., :-1] |= mask[..., 1:]
    return wider


def _limits_present(data: xr.Dataset, flag: str | None) -> dict[int, str]:
    if not flag:
        return {}
    words = flags.descriptions(data[flag].attrs)
    numbers = np.unique(data[flag].values).tolist()
    return {int(number): words[number] for number in numbers if flags.is_broken(number)}


@dataclass(frozen=True)
class Marks:
    """The limits that a chart's points break, and all but the target that governs them."""

    limit_flag: str | None
    governed_flag: str | None
    broken: dict[int, str]  # the words for each limit, by its number
    governing: dict[int, str]

    @classmethod
    def of(cls, data: xr.Dataset) -> "Marks":
        limit_flag = flags.find(data, flags.CODE_LIMIT)
        governed_flag = flags.find(data, flags.GOVERNED_BY)
        broken = _limits_present(data, limit_flag)
        return cls(limit_flag, governed_flag, broken, _limits_present(data, governed_flag))

    def border(self, number: int) -> dict[str, Any]:
        """Return the style of the last permitted point before that limit is broken."""
        place = list(self.broken).index(number)
        shape, size = BORDER_SHAPES_AND_SIZES[place % len(BORDER_SHAPES_AND_SIZES)]
        colours = {"color": BORDER_COLOUR, "markeredgecolor": "black", "markeredgewidth": 0.5}
        return {"marker": shape, "markersize": size, "linestyle": "none", **colours}

    def stretch(self, number: int) -> dict[str, Any]:
        """Return the style of the points that that limit governs."""
        shape = STRETCH_SHAPES[list(self.governing).index(number) % len(STRETCH_SHAPES)]
        return {"marker": shape, "markersize": 4.5, "markerfacecolor": "white", "linestyle": "none"}

    def hatch(self, number: int) -> str:
        return HATCHES[list(self.broken).index(number) % len(HATCHES)]

    def area_key(self) -> list[Artist]:
        key: list[Artist] = []
        for number, words in self.broken.items():
            label, hatch = f"Not permitted: {literal(words)}", self.hatch(number)
            key.append(Patch(hatch=hatch, label=label, facecolor=SHADE, edgecolor="0.25"))
        return key

    def curve_key(self) -> list[Artist]:
        key: list[Artist] = []
        if self.broken:
            is_own = any(words.startswith("requirement ") for words in self.broken.values())
            label = "Not permitted" if is_own else "Not permitted by the code"
            key.append(Line2D([], [], color="black", label=label, **FORBIDDEN_LINE, **CROSS))
        for number, words in self.broken.items():
            key.append(Line2D([], [], label=f"Border: {literal(words)}", **self.border(number)))
        for number, words in self.governing.items():
            label = f"Set by the {literal(words)}"
            key.append(Line2D([], [], color="black", label=label, **self.stretch(number)))
        return key
