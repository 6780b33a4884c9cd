"""Sizes and colours. Whatever the user has set in matplotlib's rcParams holds."""

import contextlib
import threading
from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import Collection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.contour import ContourSet
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.rcsetup import cycler
from matplotlib.typing import ColorType

# After Okabe and Ito's palette for colour-blind readers, darkened so that labels print well.
COLOURS = ("#000000", "#0072B2", "#D55E00", "#00805D", "#A8508A", "#946600")
ALARM_COLOUR = "#B00020"
MARKERS = "osD^vPXh<>"
DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (8, 2)), (0, (2, 3)))
# For titles in scripts that matplotlib's own font lacks.
FALLBACK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS")
NARROW = 5.0  # inches
# matplotlib's settings, fonts and parser are shared by all threads.
lock = threading.RLock()


def setting(key: Any, ours: Any) -> Any:
    """Return the user's value of an rcParam, or ours if they have set none."""
    return ours if mpl.rcParams[key] == mpl.rcParamsDefault[key] else mpl.rcParams[key]


def points(size: float, key: str | None = None) -> float:
    """Return the size of type that the user set under the key, or ours in proportion to theirs."""
    if key and (chosen := setting(key, None)):
        return FontProperties(size=chosen).get_size_in_points()
    return size * mpl.rcParams["font.size"] / 10


def font(size: float, weight: str | None = None) -> FontProperties:
    installed = fontManager.get_font_names()
    fallbacks = [name for name in FALLBACK_FONTS if name in installed]
    return FontProperties(
        family=[*mpl.rcParams["font.family"], *fallbacks], size=size, weight=weight
    )


def colour(number: int) -> str:
    """Return a colour of our own palette, whatever the user has set."""
    return COLOURS[number % len(COLOURS)]


def marker(number: int) -> str:
    return MARKERS[number % len(MARKERS)]


def colours(count: int, monochrome: bool = False) -> list[ColorType]:
    """Return the colours of that many curves, from the user's cycle if they have set one."""
    cycle = setting("axes.prop_cycle", cycler(color=COLOURS)).by_key().get("color", COLOURS)
    return ["black" if monochrome else cycle[i % len(cycle)] for i in range(count)]


def is_narrow(size: Sequence[float] | None) -> bool:
    return size is not None and size[0] < NARROW


def for_width(inches: float) -> contextlib.AbstractContextManager[None]:
    """Return a context in which a chart as narrow as a journal's column gets smaller type."""
    small = {"font.size": 8.5, "lines.linewidth": 1.1} if inches < NARROW else {}
    settings: Any = {key: setting(key, ours) for key, ours in small.items()}
    return mpl.rc_context(settings)


def embedding_fonts() -> contextlib.AbstractContextManager[None]:
    """Return a context in which files get TrueType fonts. Journals refuse matplotlib's Type 3."""
    return mpl.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42})


def _grey(rgba: np.ndarray) -> np.ndarray:
    lightness = rgba[:, :3] @ [0.299, 0.587, 0.114]
    return np.column_stack([lightness, lightness, lightness, rgba[:, 3]])


def _make_grey(artist: Artist, *properties: str) -> None:
    for name in properties:
        rgba = to_rgba_array(getattr(artist, f"get_{name}")())
        is_coloured = np.ptp(rgba[:, :3], axis=1).any()
        if is_coloured:
            grey = _grey(rgba)
            setter = getattr(artist, f"set_{name}")
            setter(grey if isinstance(artist, Collection) else tuple(grey[0]))


def to_grey(whole: Artist) -> None:
    """Turn every colour in a figure or a panel into the grey of the same lightness."""
    for contours in whole.findobj(ContourSet):  # these take their colours from a map when drawn
        colour_map = contours.cmap
        contours.set_cmap(ListedColormap(_grey(colour_map(np.arange(colour_map.N)))))
    for line in whole.findobj(Line2D):
        _make_grey(line, "color", "markerfacecolor", "markeredgecolor")
    for area in whole.findobj(lambda artist: isinstance(artist, Patch | Collection)):
        _make_grey(area, "facecolor", "edgecolor")
