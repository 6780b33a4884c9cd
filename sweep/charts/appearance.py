"""Sizes and colours. Whatever the user has set in matplotlib's rcParams holds."""

import contextlib
import threading
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.contour import ContourSet
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler

# After Okabe and Ito's palette for colour-blind readers, darkened so that labels print well.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#00805D", "#A8508A", "#946600")
MARKERS = "osD^vPXh<>"
# For titles in scripts that matplotlib's own font lacks.
FALLBACK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS")
NARROW = 5.0  # inches
# matplotlib's settings, fonts and parser are shared by all threads.
drawing = threading.RLock()


def setting(key: Any, ours: Any) -> Any:
    return ours if mpl.rcParams[key] == mpl.rcParamsDefault[key] else mpl.rcParams[key]


def points(size: float, key: str | None = None) -> float:
    """A size of type, in proportion to the user's."""
    chosen = setting(key, None) if key else None
    return (
        FontProperties(size=chosen).get_size_in_points()
        if chosen
        else size * mpl.rcParams["font.size"] / 10
    )


def font(size: float, **keys: Any) -> FontProperties:
    installed = fontManager.get_font_names()
    family = [*mpl.rcParams["font.family"], *(it for it in FALLBACK_FONTS if it in installed)]
    return FontProperties(family=family, size=size, **keys)


def colours(count: int, monochrome: bool = False) -> list[Any]:
    cycle = setting("axes.prop_cycle", cycler(color=COLOURS)).by_key().get("color", COLOURS)
    return ["black" if monochrome else cycle[i % len(cycle)] for i in range(count)]


def for_width(inches: float) -> contextlib.AbstractContextManager[Any]:
    """A column of a journal takes smaller type and finer lines."""
    small = {"font.size": 8.5, "lines.linewidth": 1.1} if inches < NARROW else {}
    return mpl.rc_context({key: setting(key, it) for key, it in small.items()})  # type: ignore[misc]


def _grey(rgba: np.ndarray) -> np.ndarray:
    lightness = rgba[:, :3] @ [0.299, 0.587, 0.114]
    return np.column_stack([lightness, lightness, lightness, rgba[:, 3]])


def to_grey(artist: Any) -> None:
    for it in artist.findobj(ContourSet):  # these take their colours from a map at each drawing
        it.set_cmap(ListedColormap(_grey(it.cmap(np.arange(it.cmap.N)))))
    sides = {
        Line2D: ("color", "markerfacecolor", "markeredgecolor"),
        (Patch, Collection): ("facecolor", "edgecolor"),
    }
    for kind, names in sides.items():
        for it in artist.findobj(lambda it, kind=kind: isinstance(it, kind)):
            for name in names:
                rgba = to_rgba_array(getattr(it, f"get_{name}")())
                if np.ptp(rgba[:, :3], axis=1).any():
                    grey = _grey(rgba)
                    getattr(it, f"set_{name}")(
                        grey if isinstance(it, Collection) else tuple(grey[0])
                    )
