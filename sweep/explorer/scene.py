"""One view as numbers and words, before it is drawn. A point is known by its flat index."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.charts import isolines
from sweep.charts.config_tables import Keys
from sweep.charts.contents import drawn_by_position, unit_of
from sweep.common.text import amount
from sweep.explorer.controls import Controls
from sweep.explorer.slices import Explored
from sweep.results import flags, provenance, status, summaries
from sweep.results.selection import is_categorical
from sweep.results.verdict import FAILS
from sweep.units import amounts


class Scale(NamedTuple):
    """One side of a panel. The chart is built anew whenever one of these changes."""

    label: str
    is_log: bool
    categories: tuple[str, ...]  # which stand at 0, 1, 2 and so on
    limits: tuple[float, ...]  # those of the study's chart, or none


class Panel(NamedTuple):
    """Each array is over the curves and then along them, or over the two sides of a map."""

    heading: str
    output: str  # panels of one output share their scale of y
    points: np.ndarray  # the index of each
    x: np.ndarray
    y: np.ndarray  # NaN where the point has no place
    permitted: np.ndarray
    forbidden: np.ndarray
    outside: np.ndarray


def label_of(variable: xr.DataArray) -> str:
    """Return the label of an axis, as in "b, width (mm)"."""
    name, unit = str(variable.name), unit_of(variable)
    meaning = str(variable.attrs.get("long_name", name)).partition(";")[0]
    words = name if meaning == name else f"{name}, {meaning}"
    return words if unit == "1" else f"{words} ({unit})"


def meanings_of(variable: xr.DataArray) -> dict[float, str]:
    """Return the words for each value of a flag or a regime, or none for an amount."""
    label = variable.attrs
    if "role" in label:
        return {float(code): words for code, words in flags.descriptions(label).items()}
    if "flag_meanings" not in label or variable.dtype.kind == "U":
        return {}
    names = flags.names_of(label) or label["flag_meanings"].replace(" ", "\n").replace(
        "_", " "
    ).split("\n")
    return dict(zip(map(float, label["flag_values"]), names, strict=True))


def values_in_words(variable: xr.DataArray) -> list[str]:
    unit, meanings = unit_of(variable), meanings_of(variable)
    return [
        f"{variable.name} = {meanings.get(value) or amount(value, unit, 5)}"
        for value in variable.values.ravel().tolist()
    ]


def searched_names(data: xr.Dataset) -> list[str]:
    """Return the variables that tell which design won a search."""
    return [
        name for name in provenance.recorded(data, "search", {}).get("over", ()) if name in data
    ]


@dataclass(frozen=True)
class Scene:
    source: Explored
    controls: Controls
    data: xr.Dataset  # in the project's units
    shown: xr.Dataset  # what is drawn or named of it, in the units shown

    @classmethod
    def of(cls, source: Explored, controls: Controls) -> "Scene":
        data = source.data(controls)
        names = [controls.x, *controls.outputs_on_y, controls.z, *source.opening.isolines]
        names += [*searched_names(data), *flags.names_in(data)]
        kept = [name for name in dict.fromkeys(names) if name in data.data_vars]
        return cls(source, controls, data, source.display(controls).converted(data[kept]))

    @cached_property
    def sizes(self) -> dict[str, int]:
        return {dim: self.data.sizes[dim] for dim in self.source.drawn(self.controls)}

    @property
    def own_keys(self) -> Keys:
        """The labels, limits and levels of the study's chart, while it is the one that is shown."""
        opening = self.source.opening
        return opening.own_keys if self.controls == opening.controls else {}

    @property
    def isoline_levels(self) -> dict[str, list[str]]:
        opening, controls = self.source.opening, self.controls
        has_own_sides = (controls.x, controls.y) == (opening.controls.x, opening.controls.y)
        return opening.isolines if has_own_sides and controls.hue and not controls.z else {}

    @property
    def is_joined(self) -> bool:
        """Categories have no line between them."""
        return not is_categorical(self.shown[list(self.sizes)[-1]])

    def at_each_point(self, name: str, values: object = None) -> np.ndarray:
        """Return a variable, or values that stand for its own, at each point."""
        variable = self.shown[name].variable
        own = variable.values if values is None else np.reshape(np.array(values), variable.shape)
        return xr.Variable(variable.dims, own).set_dims(self.sizes).values.ravel()

    def _places(self, name: str, is_log: bool) -> np.ndarray:
        if drawn_by_position(self.shown, name):
            return self.at_each_point(name, np.arange(self.sizes[name])).astype(float)
        values = self.at_each_point(name).astype(float)
        return np.where(values > 0, values, np.nan) if is_log else values

    def scale(self, side: str, name: str) -> Scale:
        variable, is_named = self.shown[name], drawn_by_position(self.shown, name)
        limits = self.own_keys.get(f"{side}lim") or ()
        return Scale(
            label_of(variable),
            is_log=getattr(self.controls, f"{side}log") and not is_named,
            categories=tuple(map(amount, variable.values.tolist())) if is_named else (),
            limits=tuple(amounts.number(end, unit_of(variable)) for end in limits),
        )

    @cached_property
    def codes(self) -> np.ndarray:
        return self.at_each_point("status")

    @cached_property
    def limits(self) -> np.ndarray:
        flag = flags.find(self.shown, flags.CODE_LIMIT)
        return self.at_each_point(flag) if flag else np.full_like(self.codes, flags.UNKNOWN)

    def _names_over(self, dims: list[str]) -> list[str]:
        words = (values_in_words(self.shown[dim]) for dim in dims)
        return [", ".join(parts) for parts in itertools.product(*words)]

    @cached_property
    def curve_names(self) -> list[str]:
        return self._names_over(self.controls.series)

    @cached_property
    def panels(self) -> list[Panel]:
        controls, headings = self.controls, self._names_over(self.controls.facets)
        last = list(self.sizes)[-1]
        indices = np.arange(self.codes.size).reshape(len(headings), -1, self.sizes[last])
        if self.is_joined:
            indices = indices[..., np.argsort(self.shown[last].values)]
        if controls.z:
            indices = indices[:, np.argsort(self.shown[controls.x].values)]
        x, panels = self._places(controls.x, controls.xlog), []
        for output in controls.outputs_on_y:
            y = self._places(output, controls.ylog)
            has_result = (self.codes <= status.OUTSIDE_RANGE) | bool(controls.z)
            is_placed = has_result & np.isfinite(x + y)
            is_marked = is_placed & controls.code_limits
            arrays = (
                x,
                np.where(is_placed, y, np.nan),
                is_marked & (self.limits == flags.PERMITTED),
                is_marked & flags.is_broken(self.limits),
                is_placed & (self.codes == status.OUTSIDE_RANGE),
            )
            panels += [
                Panel(heading, output, points, *(array[points] for array in arrays))
                for heading, points in zip(headings, indices, strict=True)
            ]
        return panels

    def isolines(self, panel: Panel) -> list[isolines.Isoline]:
        curves, found = np.stack([panel.x, panel.y], axis=-1), []
        for name, levels in self.isoline_levels.items():
            values, unit = self.at_each_point(name)[panel.points], unit_of(self.shown[name])
            for level in (amounts.number(text, unit) for text in levels):
                points = np.array(list(map(isolines.first_crossing, curves, values - level)))
                found.append(isolines.Isoline(points, f"{name} = {amount(level, unit, 4)}"))
        return found

    @cached_property
    def limit_words(self) -> dict[int, str]:
        flag = flags.find(self.shown, flags.CODE_LIMIT)
        label = self.shown[flag].attrs if flag else None
        return {
            number: flags.verdict(label, number) if label else "no code limit is checked"
            for number in np.unique(self.limits).tolist()
        }

    def _verdicts(self) -> list[str]:
        limits = [self.limit_words[number] for number in self.limits.tolist()]
        if not summaries.scopes(self.shown):
            return limits
        words, governing = (each.values.ravel() for each in summaries.at_each_point(self.shown))
        return [
            f"{word}, {limit}"
            if word == FAILS
            else ": ".join(filter(None, (word, governs))) or limit
            for word, governs, limit in zip(words, governing, limits, strict=True)
        ]

    @cached_property
    def hovers(self) -> list[str]:
        """The lines about each point: its verdict, its place, its values, and any winner."""
        controls = self.controls
        names = [*self.sizes, controls.x, *controls.outputs_on_y, controls.z]
        names += [*searched_names(self.shown), flags.find(self.shown, flags.GOVERNED_BY)]
        columns = [
            self.at_each_point(name, values_in_words(self.shown[name])).tolist()
            for name in dict.fromkeys(filter(None, names))
        ]
        statuses = [f"status: {status.MEANINGS[code]}" for code in self.codes.tolist()]
        return list(map("\n".join, zip(self._verdicts(), *columns, statuses, strict=True)))

    def place_of(self, point: int) -> dict[str, int]:
        """Return the position of a point in the data."""
        places = np.unravel_index(point, tuple(self.sizes.values()))
        return dict(zip(self.sizes, map(int, places), strict=True))
