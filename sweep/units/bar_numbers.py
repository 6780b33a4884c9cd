"""Tells a metric No. 10 bar from an inch-pound one, by the inputs that are given with it."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sweep import units
from sweep.errors import concerning
from sweep.units import named_values


def _is_array_of_text(value: object) -> bool:
    return getattr(getattr(value, "dtype", None), "kind", "f") in "UO"


def _texts_in(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping):
        for key, entry in value.items():
            if key not in ("label", "description"):
                yield from _texts_in(entry)
    elif isinstance(value, list | tuple):
        if not {*map(type, value)} <= {int, float}:  # a long axis of numbers is passed at once
            for element in value:
                yield from _texts_in(element)
    elif _is_array_of_text(value):
        yield from _texts_in(np.asarray(value).ravel().tolist())


def series_suggested_by(inputs: Any) -> set[str | None]:
    """Return the series of the inputs' numbered bars, or else US if any unit among them is."""
    texts = set(_texts_in(inputs))
    if series := named_values.series_in(texts) - {None}:
        return series
    others = [text for text in texts if not named_values.series_in([text])]
    values = inputs.values() if isinstance(inputs, Mapping) else ()
    stated = [*units.stated_in(others[:24]), *others, *map(units.carried_by, values)]
    is_us = "US" in others or any(units.is_customary(unit or "") for unit in stated)
    return {named_values.US} if is_us else set()


def _replaced(value: Any, changes: Mapping[object, str]) -> Any:
    if isinstance(value, str):
        return changes.get(value, value)
    if isinstance(value, Mapping):
        return {key: _replaced(entry, changes) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_replaced(element, changes) for element in value]
    if _is_array_of_text(value):
        array = np.array(_replaced(np.asarray(value).tolist(), changes), object)
        return value.copy(data=array) if hasattr(value, "dims") else array
    return value


def with_series_settled(inputs: Mapping[str, Any], around: Any = None) -> dict[str, Any]:
    """Return the inputs, with each No. 10 bar that is metric written so.

    `around` holds all that the user gave, if that is more than these inputs.
    """
    settled = dict(inputs)
    for name, value in inputs.items():
        if units.is_bare(value):
            continue
        texts = {text for text in _texts_in(value) if "#" in text or "no" in text.lower()}
        if None in named_values.series_in(texts):
            with concerning(name):
                changes = named_values.settled(sorted(texts), series_suggested_by(around or inputs))
            if changes:
                settled[name] = _replaced(value, changes)
    return settled
