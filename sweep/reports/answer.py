"""The question of a study and its answer, which open its report."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.common.text import amount
from sweep.results import verdict

MOST_ROWS, DIGITS = 200, 5
LONGEST_TITLE = 32  # characters, for a description to stand in place of a name


class Row(NamedTuple):
    cells: list[str]
    is_alarming: bool = False


class Answer(NamedTuple):
    question: str
    sentence: str
    header: Sequence[str] = ()
    rows: Sequence[Row] = ()
    unlisted: int = 0  # rows that there was no room for


def cell_in_words(cell: object, is_usage: bool = False) -> str:
    if isinstance(cell, float) and np.isnan(cell):
        return ""
    if is_usage and isinstance(cell, float):
        return verdict.shown_ratio(cell)
    return amount(cell, "1", DIGITS)


def title_of(variable: xr.DataArray) -> str:
    """Return a column's title: the name, with its description if that is short, and its unit."""
    name = str(variable.name)
    description = re.split(r"[;,]", str(variable.attrs.get("long_name", name)))[0]
    is_told = description != name and len(description) <= LONGEST_TITLE
    unit = variable.attrs.get("units", "1")
    return (f"{description}, {name}" if is_told else name) + ("" if unit == "1" else f" [{unit}]")


def stated(point: xr.Dataset, name: Hashable) -> str:
    """Return `name = value unit` at one point."""
    value, unit = point[name].item(), point[name].attrs.get("units", "1")
    if str(name).endswith("utilisation"):
        return f"{name} = {verdict.shown_ratio(value)}"
    return f"{name} = {amount(value, unit, DIGITS)}"


def place_of(flat: int, like: xr.DataArray) -> Mapping[Hashable, np.intp]:
    return dict(zip(like.dims, np.unravel_index(flat, like.shape), strict=True))


def joined(phrases: Iterable[str]) -> str:
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def where(data: xr.Dataset, place: Mapping[Hashable, np.intp]) -> str:
    """Return " at b = 300 mm and d = 500 mm", or nothing if the study has one point."""
    dims = [dim for dim in place if data.sizes[dim] > 1]
    point = data.isel(place)
    return f" at {joined(stated(point, dim) for dim in dims)}" if dims else ""


def at_each(dims: Sequence[Hashable]) -> str:
    return f", at each {joined(map(str, dims))}" if dims else ""


def rows_at(
    data: xr.Dataset, names: Sequence[Hashable], like: xr.DataArray, order: Sequence[int]
) -> list[Row]:
    """Return these variables at the first of the points, which are flat positions in `like`."""
    shown = list(order[:MOST_ROWS])
    columns = []
    for name in names:
        values = data[name].variable.set_dims(like.sizes).transpose(*like.dims).values
        is_usage = str(name).endswith("utilisation")
        columns.append([cell_in_words(cell, is_usage) for cell in values.flat[shown].tolist()])
    rows = [list(cells) for cells in zip(*columns, strict=True)]
    return [Row(cells, any(cell.startswith(verdict.ALARMING) for cell in cells)) for cells in rows]
