"""How a chart shows the code's limits: one mark for each, and a key that names its clause."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sweep.charts.lettering import literal
from sweep.results import flags

# None of these needs colour, and none is the dash or the slant of `outside_range`.
FORBIDDEN_LINE: dict[str, Any] = {"linestyle": (0, (1, 1.6)), "linewidth": 0.8}
CROSS: dict[str, Any] = {"marker": "x", "markersize": 3.6, "markeredgewidth": 0.7}
SHAPES = "sD^v<>ph"
BORDERS = (("*", 11), ("d", 7), ("p", 8), ((4, 1, 0), 11), ((6, 1, 0), 10), ("8", 7))
BORDER_COLOUR = "#B00020"
HATCHES = ("xx", "..", "++", "oo", "||", "--")
SHADE = (0.0, 0.0, 0.0, 0.10)


def with_neighbours(mask: np.ndarray) -> np.ndarray:
    """Along a curve, which is the last dimension."""
    wider = mask.copy()
    wider[..., 1:] |= mask[..., :-1]
    wider[..., :-1] |= mask[..., 1:]
    return wider


@dataclass(frozen=True)
class Marks:
    """The limits that a chart's points break, and all but the target that governs them."""

    limit: str | None  # the names of the flags
    governed: str | None
    broken: dict[int, str]
    governing: dict[int, str]

    @classmethod
    def of(cls, data: xr.Dataset) -> "Marks":
        def present(name: str | None) -> dict[int, str]:
            found = np.unique(data[name].values).tolist() if name else []
            words = flags.descriptions(data[name].attrs) if name else {}
            return {int(it): words[it] for it in found if flags.is_broken(it)}

        names = flags.find(data, flags.CODE_LIMIT), flags.find(data, flags.GOVERNED_BY)
        return cls(*names, *map(present, names))

    def border(self, number: int) -> dict[str, Any]:
        shape, size = BORDERS[list(self.broken).index(number) % len(BORDERS)]
        look = {"color": BORDER_COLOUR, "markeredgecolor": "black", "markeredgewidth": 0.5}
        return {"marker": shape, "markersize": size, "linestyle": "none", **look}

    def stretch(self, number: int) -> dict[str, Any]:
        shape = SHAPES[list(self.governing).index(number) % len(SHAPES)]
        return {"marker": shape, "markersize": 4.5, "markerfacecolor": "white", "linestyle": "none"}

    def hatch(self, number: int) -> str:
        return HATCHES[list(self.broken).index(number) % len(HATCHES)]

    def key(self, as_areas: bool) -> list[Any]:
        forbidden = {it: f"Not permitted: {literal(words)}" for it, words in self.broken.items()}
        if as_areas:
            area: dict[str, Any] = {"facecolor": SHADE, "edgecolor": "0.25"}
            return [Patch(hatch=self.hatch(k), label=it, **area) for k, it in forbidden.items()]
        entries = [
            Line2D([], [], label=f"Border: {literal(words)}", **self.border(it))
            for it, words in self.broken.items()
        ]
        if entries:
            is_own = any(limit.startswith("requirement ") for limit in self.broken.values())
            words = "Not permitted" if is_own else "Not permitted by the code"
            entries.insert(0, Line2D([], [], color="black", label=words, **FORBIDDEN_LINE, **CROSS))
        return entries + [
            Line2D([], [], color="black", label=f"Set by the {literal(words)}", **self.stretch(it))
            for it, words in self.governing.items()
        ]
