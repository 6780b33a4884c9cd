"""A model's inputs, from what a user gives to what a loop takes."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from kernels.declaration import Input, Model, Option, SectionInput
from sweep.errors import InputError, concerning, unknown
from sweep.expressions.misplaced import advising, for_a_call
from sweep.grid.from_scipy import is_from_scipy
from sweep.models.registry import option_position
from sweep.models.section_tables import section_numbers
from sweep.units import named_values
from sweep.units.amounts import in_unit

# Among sets of bars, a bare area has no count. So many legs are never too far apart.
UNCOUNTED = 1000.0


def as_numbers(name: str, declared: Input | Option, value: Any) -> np.ndarray:
    """A value as the loop takes it: in the project's unit, or as the position of a choice."""
    if isinstance(declared, SectionInput):
        return section_numbers(value)
    if isinstance(declared, Input):
        if is_from_scipy(value):
            raise InputError("a distribution is an input of a study. Use sweep.dataset or run.")
        with advising(value, for_a_call):
            return in_unit(name, value, declared.unit)
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError("the rows of the array differ in length.") from None
    choices, where = np.unique(array.astype(str) if array.dtype == object else array, False, True)
    positions = np.array([option_position(declared, choice) for choice in choices.tolist()], float)
    return positions[where].reshape(array.shape)


def are_spaced(name: str, value: Any) -> bool:
    """Whether the value is of bars at a spacing, such as Ø12@150, and so an area for each width."""
    if (
        not isinstance(value, str | list | tuple)
        and getattr(getattr(value, "dtype", None), "kind", "f") not in "UO"
    ):
        return False
    found = set(map(named_values.is_spaced, np.asarray(value, object).flat))
    if len(found) > 1:
        raise InputError(f"{name}: give every value as bars at a spacing, or none.")
    return True in found


def _width(model: Model, inputs: Mapping[str, Any]) -> np.ndarray:
    if inputs.get("b") is None or "b" not in model.inputs:
        raise InputError(
            "bars at a spacing lie across the width b, so their area depends on it. Give b here "
            "too."
        )
    return as_numbers("b", model.inputs["b"], inputs["b"])


def converted(model: Model, inputs: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """None stands for an input that is left out."""
    values = {}
    for name, value in inputs.items():
        if name not in model.inputs:
            raise unknown(f"input of {model.name}", name, model.inputs)
        is_plain = type(value) is float or (type(value) is np.ndarray and value.dtype == float)
        if is_plain and type(model.inputs[name]) is Input:
            values[name] = np.asarray(value)
        elif name in named_values.ACROSS_THE_WIDTH and are_spaced(name, value):
            with concerning(name):
                values[name] = in_unit(name, value, "mm") * _width(model, inputs)
        elif value is not None:
            with concerning(name):
                values[name] = as_numbers(name, model.inputs[name], value)
    return values


def bars_in(value: Any, otherwise: float = UNCOUNTED) -> float:
    named = named_values.known(value)
    return float(named.bars) if named and named.bars else otherwise


def count_of_bare_area(declared: Input | Option) -> float:
    """What an input that counts bars is taken as, where an area is a mere number."""
    return float(declared.default) if isinstance(declared.default, int | float) else UNCOUNTED


def implied(model: Model, inputs: Mapping[str, Any]) -> dict[str, np.ndarray]:
    """The counts that sets of bars give, as 2Ø10 gives two legs, unless the user gives them."""
    found = {}
    for name in described_bars(model):
        source = inputs.get(getattr(model.inputs[name], "counts", None) or "")
        is_text = isinstance(source, str | list | tuple) or (
            getattr(getattr(source, "dtype", None), "kind", "f") in "UO"
        )
        if is_text and inputs.get(name) is None:
            bare = count_of_bare_area(model.inputs[name])
            counts = np.vectorize(bars_in, otypes=[float])(np.asarray(source, object), bare)
            if (counts != bare).any():
                found[name] = counts
    return found


@lru_cache(maxsize=64)
def described_bars(model: Model) -> dict[str, str]:
    """Each input that counts or measures the bars of another, with that other."""
    return {
        name: source
        for name, declared in model.inputs.items()
        if isinstance(declared, Input) and (source := declared.counts or declared.diameter_of)
    }


def contradiction(model: Model, name: str, value: float, bars: object) -> str:
    """Where the value flatters the set of bars that it describes. Otherwise it is empty."""
    named, declared = named_values.known(bars), model.inputs[name]
    if not (named and named.bars and isinstance(declared, Input)):
        return ""
    if declared.counts and value > named.bars:
        return f"{name} is {value:g}, but {declared.counts} = {bars} has only {named.bars}"
    if declared.diameter_of and value < 0.95 * named.least_diameter:
        return f"{name} is {value:g} mm, but {declared.diameter_of} = {bars} has no bar so thin"
    return ""


def contradictions(model: Model, written: Mapping[str, Any]) -> list[str]:
    found = []
    for name, source in described_bars(model).items():
        value, bars = written.get(name), written.get(source)
        if isinstance(value, str | int | float) and isinstance(bars, str):
            with concerning(name):
                number = float(as_numbers(name, model.inputs[name], value))
            found.append(contradiction(model, name, number, bars))
    return [problem for problem in found if problem]
