"""How a chart shows the code's limits: one mark for each, and a key that names its clause."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from sweep.charts.appearance import ALARM_COLOUR, points
from sweep.results import flags

OUTSIDE_LINE: dict[str, Any] = {"linestyle": (0, (4, 2.5)), "linewidth": 1.0}
OUTSIDE_HATCH = "///"
# In place of dashes and dots, where those tell the curves apart.
OUTSIDE_BAND: dict[str, Any] = {"color": "0.8", "linewidth": 5, "solid_capstyle": "butt"}
FORBIDDEN_FAINT: dict[str, Any] = {"linewidth": 0.6}
# Where a border lies between each point and the next, as the study was solved for it.
BORDER_X, BORDER_Y, BORDER_LIMIT = BORDER = ("x of a border", "y of a border", "limit at a border")
# A forbidden stretch between two permitted points, by its shares of the way from one to the next.
HIDDEN_FROM, HIDDEN_TO, HIDDEN_LIMIT = HIDDEN = ("a stretch's start", "its end", "its limit")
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


def _limits_present(data: xr.Dataset, flag: str | None, at_borders: Any = ()) -> dict[int, str]:
    if not flag:
        return {}
    words = flags.descriptions(data[flag].attrs)
    numbers = np.unique(np.append(data[flag].values, at_borders)).tolist()
    return {int(number): words[number] for number in numbers if flags.is_broken(number)}


@dataclass(frozen=True)
class Marks:
    """The limits that a chart's points break, and all but the target that governs them."""

    limit_flag: str | None
    governed_flag: str | None
    broken: dict[int, str]  # the words for each limit, by its number
    governing: dict[int, str]
    are_borders_solved: bool = False

    @classmethod
    def of(cls, data: xr.Dataset) -> "Marks":
        limit_flag = flags.find(data, flags.CODE_LIMIT)
        governed_flag = flags.find(data, flags.GOVERNED_BY)
        are_solved = BORDER_LIMIT in data
        between = [data[name].values for name in (BORDER_LIMIT, HIDDEN_LIMIT) if name in data]
        broken = _limits_present(data, limit_flag, between)
        governing = _limits_present(data, governed_flag)
        return cls(limit_flag, governed_flag, broken, governing, are_solved)

    def border(self, number: int) -> dict[str, Any]:
        """Return the style of the mark where that limit begins to be broken."""
        place = list(self.broken).index(number)
        shape, size = BORDER_SHAPES_AND_SIZES[place % len(BORDER_SHAPES_AND_SIZES)]
        colours = {"color": BORDER_COLOUR, "markeredgecolor": "black", "markeredgewidth": 0.5}
        return {"marker": shape, "markersize": points(size), "linestyle": "none", **colours}

    def stretch(self, number: int) -> dict[str, Any]:
        """Return the style of the points that that limit governs."""
        shape = STRETCH_SHAPES[list(self.governing).index(number) % len(STRETCH_SHAPES)]
        return {"marker": shape, "markersize": 4.5, "markerfacecolor": "white", "linestyle": "none"}

    def hatch(self, number: int) -> str:
        return HATCHES[list(self.broken).index(number) % len(HATCHES)]
