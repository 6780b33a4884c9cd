"""The colours of the curves or of a map's cells, with the key that names them."""

import html
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from bokeh import palettes
from matplotlib.ticker import MaxNLocator

from sweep.charts.appearance import COLOURS
from sweep.charts.contents import unit_of
from sweep.common.text import amount
from sweep.explorer.scene import Scene, label_of, meanings_of, values_in_words
from sweep.results import status
from sweep.results.selection import is_categorical
from sweep.units import amounts

NO_VALUE = "#FFFFFF"


class Colouring(NamedTuple):
    heading: str
    names: list[str]
    colours: list[str]  # one for each name
    classes: np.ndarray  # on a map, the position of each point's name, or -1

    def key(self) -> str:
        entries = (
            f'<span style="display: inline-block; margin-right: 1em"><span style="color: {colour}">'
            f"▇</span>&nbsp;{html.escape(name)}</span>"
            for name, colour in zip(self.names, self.colours, strict=True)
            if name
        )
        return " ".join([html.escape(self.heading), *entries])


def _distinct(count: int) -> list[str]:
    for palette in (COLOURS, palettes.Category10[10]):
        if count <= len(palette):
            return list(palette[:count])
    return list(palettes.turbo(min(count, 256))) + [NO_VALUE] * (count - 256)


def _bands(scene: Scene, name: str, has_value: np.ndarray) -> Colouring:
    variable, values = scene.shown[name], scene.at_each_point(name)
    has_value = has_value & np.isfinite(values)
    if not has_value.any():
        return Colouring(f"{name} has no value here.", [], [], np.full(values.size, -1))
    low, high = float(values[has_value].min()), float(values[has_value].max())
    stated = [amounts.number(x, unit_of(variable)) for x in scene.own_keys.get("levels") or ()]
    levels = sorted(stated) or list(map(float, MaxNLocator(10).tick_values(low, high)))
    edges = [low, *(level for level in levels if low < level < high), high]
    ends = [amount(edge, "1", 4) for edge in edges]
    names = [f"{first} to {last}" for first, last in pairwise(ends)]
    classes = np.where(has_value, np.digitize(values, edges[1:-1]), -1)
    shades = palettes.linear_palette(palettes.Viridis256[70:][::-1], min(len(names), 186))
    return Colouring(f"{label_of(variable)}:", names, list(shades), classes)


def colouring_of(scene: Scene) -> Colouring:
    if not (name := scene.controls.z):
        names = scene.curve_names
        return Colouring("", names, _distinct(len(names)), np.zeros(0, int))
    variable = scene.shown[name]
    has_value = (scene.codes <= status.OUTSIDE_RANGE) | (name == "status")
    if not (meanings_of(variable) or is_categorical(variable)):
        return _bands(scene, name, has_value)
    words = scene.at_each_point(name, values_in_words(variable))
    present, places = np.unique(words[has_value], return_inverse=True)
    classes = np.full(words.size, -1)
    classes[has_value] = places
    pale = palettes.Set3[12]  # on which the black marks of the limits show
    shades = list(pale[: len(present)]) if len(present) <= len(pale) else _distinct(len(present))
    return Colouring("", present.tolist(), shades, classes)
