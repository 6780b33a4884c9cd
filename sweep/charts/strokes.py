"""The colour, dashes and marker of each curve in a family."""

import itertools
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.typing import ColorType
from xarray import Dataset

from sweep.charts import appearance
from sweep.charts.lettering import value_labels
from sweep.charts.view import View

_SOLID = ("-", "solid")


class Stroke(NamedTuple):
    colour: ColorType
    dashes: Any
    marker: str  # for where nothing else tells it from the others
    has_marker: bool


def curve_labels(view: View, data: Dataset, named: bool = True) -> list[str]:
    words = [value_labels(data[dim], named) for dim in view.series]
    return [", ".join(parts) for parts in itertools.product(*words)]


def _dashes(view: View) -> list[Any]:
    usual = appearance.DASHES if view.spec.monochrome else ["-"]
    return list(itertools.islice(itertools.cycle(view.spec.linestyles or usual), view.curve_count))


def has_own_dashes(view: View) -> bool:
    """Return whether dashes tell curves apart, so that they cannot also show a status."""
    return not view.traits.is_field and any(dashes not in _SOLID for dashes in _dashes(view))


def strokes_of(view: View) -> list[Stroke]:
    spec, count, dashes = view.spec, view.curve_count, _dashes(view)
    are_distinct = len(set(dashes)) == count
    needs_markers = spec.legend or view.traits.compares or "model" in view.series
    markers = itertools.cycle(spec.markers or appearance.MARKERS)
    has_markers = bool(spec.markers) or (needs_markers and not are_distinct)
    return [
        Stroke(colour, own, "none" if are_distinct and not has_markers else marker, has_markers)
        for colour, own, marker in zip(
            appearance.colours(count, spec.monochrome), dashes, markers, strict=False
        )
    ]


def legend_entry(stroke: Stroke, words: str) -> Artist:
    look = {"color": stroke.colour, "linestyle": stroke.dashes, "marker": stroke.marker}
    # A leading _ would hide the entry.
    return Line2D([], [], markersize=appearance.points(5), label=f" {words}", **look)
