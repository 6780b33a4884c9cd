"""The dimensions, outputs and warnings of an aid, as its page reads them."""

from typing import TypedDict

import numpy as np
import xarray as xr

from sweep.aid import packing
from sweep.aid.limits import outputs_of
from sweep.aid.states import spread
from sweep.charts.contents import unit_of
from sweep.charts.lettering import plain_symbol
from sweep.common.text import amount
from sweep.errors import listed
from sweep.results import flags, provenance, summaries
from sweep.results.bases import mixed_bases
from sweep.results.selection import is_categorical

_UNITY = {"1": 1.0, "%": 100.0, "‰": 1000.0}


class Quantity(TypedDict):
    name: str
    symbol: str
    meaning: str
    unit: str


class Column(Quantity):
    labels: list[str]  # one for each value of its dimension


class Dimension(Column):
    numbers: list[float] | None  # categories have none
    columns: list[Column]  # what else each value stands for, such as a member's width


class Output(Quantity):
    words: list[str] | None  # if it has these, the codes are places among them
    packed: str


def _quantity(data: xr.Dataset, name: str) -> Quantity:
    symbol, unit = plain_symbol(name), unit_of(data[name])
    is_ambiguous = [plain_symbol(str(other)) for other in data.variables].count(symbol) > 1
    meaning = str(data[name].attrs.get("long_name", name))
    return Quantity(
        name=name,
        symbol=name if is_ambiguous else symbol,
        meaning="" if meaning == name else meaning,
        unit="" if unit == "1" else unit,
    )


def _labels(values: np.ndarray) -> list[str]:
    """Return the values as text, with enough digits that no two which differ read alike."""
    distinct = len(set(map(str, values.tolist())))
    for digits in (6, 9, 12, 15):
        labels = [amount(value, digits=digits) for value in values.tolist()]
        if len(set(labels)) == distinct:
            break
    return ["–" if value != value else label for value, label in zip(values, labels, strict=True)]


def _column(data: xr.Dataset, name: str) -> Column:
    return Column(**_quantity(data, name), labels=_labels(data[name].values))


def dimension(data: xr.Dataset, dim: str) -> Dimension:
    axis = data[dim]
    is_numeric = axis.dtype.kind in "iu" or (not is_categorical(axis) and np.isfinite(axis).all())
    others = [str(name) for name in data.coords if name != dim and data[name].dims == (dim,)]
    return Dimension(
        **_column(data, dim),
        numbers=axis.values.tolist() if is_numeric else None,
        columns=[_column(data, name) for name in others],
    )


def _as_words(values: np.ndarray, label: flags.Label) -> tuple[list[str], np.ndarray]:
    """Return the words that occur, and each value's place among them, or -1 if it has none."""
    distinct, places = np.unique(
        values.astype(str) if values.dtype == object else values, return_inverse=True
    )
    meanings = flags.words(label) if "flag_meanings" in label else {}
    words = [
        meanings[value].replace("_", " ") if value in meanings else amount(value)
        for value in distinct.tolist()
    ]
    is_blank = np.isnan(distinct) if distinct.dtype.kind == "f" else np.array(words) == ""
    kept = np.where(is_blank, -1, np.cumsum(~is_blank) - 1)
    return [word for word, blank in zip(words, is_blank, strict=True) if not blank], kept[places]


def output(data: xr.Dataset, name: str) -> Output:
    values, words = spread(data[name].variable, data), None
    if values.dtype.kind not in "fiu" or "flag_meanings" in data[name].attrs:
        words, codes = _as_words(values, data[name].attrs)
    else:
        # Any pure number may be a utilisation, whatever its author called it.
        codes = packing.number_codes(values, _UNITY.get(unit_of(data[name])))
    return Output(**_quantity(data, name), words=words, packed=packing.packed(codes))


def _mixed_bases(data: xr.Dataset) -> list[str]:
    models = provenance.models_shown(data)
    outputs: dict[str, list[str]] = {}
    for name in outputs_of(data):
        for warning in mixed_bases(models, [name]):
            outputs.setdefault(warning, []).append(name)
    return [f"{listed(names)}: {warning}" for warning, names in outputs.items()]


def warnings_of(data: xr.Dataset) -> list[str]:
    flag = flags.find(data, flags.GOVERNED_BY)
    governing = set(np.unique(data[flag].values).tolist()) if flag else set()
    return [
        *([] if data.attrs.get("complete", True) else ["The run is unfinished."]),
        *provenance.warnings(data),
        *_mixed_bases(data),
        *summaries.bound_notes(data, governing),
    ]
