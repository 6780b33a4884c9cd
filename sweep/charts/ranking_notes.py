"""Those warnings of a sensitivity study that are true of the points that a chart shows."""

import re

import numpy as np
import xarray as xr

from sweep.charts.contents import unit_of
from sweep.charts.lettering import plain_symbol
from sweep.common.text import amount
from sweep.errors import listed
from sweep.results import provenance

CAUTION = "caution at a point"  # the coordinate that carries them beside the indices
MOST_PLACES = 4
_TOLD_BY_CAUTIONS = ("Kept, though outside", "The member is ")
_ABOUT_OUTPUTS = r"(?:No indices for|Too few samples differ in) ([^:]*):"


def _place_in_words(cautions: xr.DataArray, place: tuple[int, ...]) -> str:
    axes = (cautions[dim][position] for dim, position in zip(cautions.dims, place, strict=True))
    values = {str(axis.name): amount(axis.item(), unit_of(axis), 4) for axis in axes}
    model = f" by {values.pop('model')}" if "model" in values and len(values) > 1 else ""
    return " and ".join(f"{plain_symbol(dim)} = {text}" for dim, text in values.items()) + model


def _of_points(cautions: xr.DataArray) -> list[str]:
    """Say each caution once, with the points that it holds for."""
    places: dict[str, list[str]] = {}
    shares: list[int] = []
    for place, text in np.ndenumerate(cautions.values):
        for words in filter(None, str(text).split("; ")):
            if share := re.match(r"(\d+)% (of the samples .*)", words):
                shares.append(int(share[1]))
                words = f"{{share}} {share[2]}"
            places.setdefault(words, []).append(_place_in_words(cautions, place))
    most = f"{'up to ' if len(set(shares)) > 1 else ''}{max(shares, default=0)}%"
    notes = []
    for words, where in places.items():
        if len(where) == cautions.size:
            start = ""
        elif len(where) <= MOST_PLACES:
            start = f"at {listed(where)}, "
        else:
            start = f"at {len(where)} of {cautions.size} points, "
        notes.append(f"Warning: {start}{words.replace('{share}', most)}.")
    return notes


def notes_of(data: xr.Dataset) -> list[str]:
    outputs = set(np.ravel(data["output"]).tolist())
    has_gaps = any(variable.isnull().any() for variable in data.values())

    def holds(note: str) -> bool:
        if about := re.match(_ABOUT_OUTPUTS, note):
            is_named = bool(outputs & set(re.findall(r"\w+", about[1])))
            return is_named and (has_gaps or not note.startswith("No"))
        return not (CAUTION in data.coords and note.startswith(_TOLD_BY_CAUTIONS))

    of_points = _of_points(data[CAUTION]) if CAUTION in data.coords else []
    return [*of_points, *filter(holds, provenance.notes(data))]
