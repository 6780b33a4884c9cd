"""The values of an input as text: what its box shows, and what the user types into it."""

import math
import re

import numpy as np

from sweep.common.text import amount
from sweep.errors import InputError, concerning
from sweep.explorer.controls import Controls
from sweep.explorer.slices import Explored
from sweep.models.input_values import described_bars
from sweep.results.selection import is_categorical, position
from sweep.units import amounts, named_values

STEPS = 50  # of a constant's slider, on each side of its own value
# How far the slider of a constant that is zero reaches, by its unit.
REACH_OF_ZERO = {"kN": 2000, "mm²": 2000, "kN·m": 500, "degree": 90, "1": 1}
LONGEST_LIST = 12  # more neighbours than these are written as "first to last"


def shown_unit(source: Explored, controls: Controls, name: str) -> tuple[float, str]:
    return source.display(controls).unit(name, source.held_unit(name))


def slide(source: Explored, controls: Controls, name: str, steps: int) -> None:
    """Move an axis to a position, or a constant to a round value, up to four times its own."""
    if name not in source.constants:
        controls.positions[name] = steps
        controls.own_values.pop(name, None)
        return
    controls.constants.pop(name, None)
    controls.names.pop(name, None)
    if not steps:
        return
    (value, unit, _), (scale, _) = source.constants[name], shown_unit(source, controls, name)
    reach = REACH_OF_ZERO.get(unit, 100)
    moved = value * 4 ** (steps / STEPS) if value else steps / STEPS * reach
    is_count = unit == "1" and value.is_integer() and value > 1
    rounded = float(round(moved)) if is_count else float(f"{moved * scale:.2g}") / scale
    _set_constant(source, controls, name, rounded)


def steps_of(source: Explored, controls: Controls, name: str) -> int:
    """Return where the slider stands nearest to the value in use."""
    if name not in source.constants:
        own = controls.own_values.get(name)
        if own and not is_categorical(source.lazy[name]):
            return int(np.nanargmin(np.abs(source.lazy[name].values - float(own[0]))))
        return controls.positions[name]
    value, unit, _ = source.constants[name]
    moved = controls.constants.get(name, value)
    if value:
        share = math.log(moved / value, 4) if moved / value > 0 else -1
    else:
        share = moved / REACH_OF_ZERO.get(unit, 100)
    return round(STEPS * min(max(share, -1), 1))


def _counted(source: Explored) -> set[str]:
    """Return the areas whose sets of bars a model counts, such as the legs of Asw."""
    recipes = [variant.recipe for variant in source.study.variants] if source.study else []
    recipes += [part.recipe for recipe in recipes for part in recipe.parts]
    return {area for each in recipes for area in described_bars(each.model.declared).values()}


def _set_constant(source: Explored, controls: Controls, name: str, value: float) -> None:
    own = source.constants[name]
    if math.isclose(value, own.value, rel_tol=1e-10):
        return
    if own.name and name in _counted(source):  # a bare area would drop the checks of the count
        raise InputError(f"the study's {own.name} also counts the bars. Type bars in that form.")
    controls.constants[name] = value


def texts_of(
    source: Explored, controls: Controls, name: str, scale: float, digits: int
) -> list[str]:
    """Return the values in use as bare numbers or as names."""

    def in_words(value: object) -> str:
        return amount(value * scale if isinstance(value, float) else value, "1", digits)

    if name in controls.names:
        return [controls.names[name]]
    if name in source.constants:
        return [in_words(controls.constants.get(name, source.constants[name].value))]
    if name in controls.own_values:
        return list(map(in_words, controls.own_values[name]))
    axis = source.lazy[name].values
    if name not in source.drawn(controls):
        return [in_words(axis[controls.positions[name]].item())]
    is_along = name in source.along(controls)
    places = source.wanted(controls, name) if is_along else source.positions(controls)[name]
    is_run = len(places) > LONGEST_LIST and places[-1] - places[0] == len(places) - 1
    if is_run and axis.dtype.kind in "fi" and (np.diff(axis) > 0).all():
        return [f"{in_words(axis[places[0]].item())} to {in_words(axis[places[-1]].item())}"]
    return list(map(in_words, axis[places].tolist()))


def split(text: str) -> list[str]:
    """A comma parts values only before a space, so that 1,5 is never taken for two."""
    return [part.strip() for part in re.split(r";|,\s", text) if part.strip()]


def _number(source: Explored, controls: Controls, name: str, text: str) -> float:
    _, unit = shown_unit(source, controls, name)
    value = amounts.number(text, source.held_unit(name), unit, name)
    if not math.isfinite(value):
        raise InputError("give a finite number.")
    return value


def _between(source: Explored, controls: Controls, name: str, ends: list[str]) -> list[int]:
    low, high = sorted(_number(source, controls, name, end) for end in ends)
    values, slack = source.lazy[name].values, 1e-6 * (high - low)
    places = np.flatnonzero((values >= low - slack) & (values <= high + slack)).tolist()
    if not places:
        raise InputError(f"the axis has no value from {ends[0]} to {ends[1]}.")
    return places


def _can_take_others(source: Explored, name: str) -> bool:
    return bool(source.study) and name in source.config["inputs"]


def _enter_on_axis(source: Explored, controls: Controls, name: str, texts: list[str]) -> list[int]:
    """Return the positions of the values, or none where they become the view's own values."""
    axis = source.lazy[name]
    if axis.dtype.kind in "fi" and len(texts) == 1 and len(ends := texts[0].split(" to ")) == 2:
        return _between(source, controls, name, ends)
    if is_categorical(axis):
        try:
            return sorted({position(axis, text) for text in texts})
        except InputError:
            is_of_names = all(map(named_values.is_named, [*texts, *axis.values.tolist()]))
            if not (is_of_names and _can_take_others(source, name)):
                raise
        controls.own_values[name] = list(dict.fromkeys(texts))
        return []
    numbers = sorted({_number(source, controls, name, text) for text in texts})
    if not _can_take_others(source, name):
        unit = source.held_unit(name)
        stated = [number if unit == "1" else f"{number!r} {unit}" for number in numbers]
        return sorted({position(axis, value, source.display(controls)) for value in stated})
    matches = [np.flatnonzero(np.isclose(axis.values, x, rtol=1e-10, atol=0)) for x in numbers]
    if all(match.size for match in matches):
        return sorted({int(match[0]) for match in matches})
    controls.own_values[name] = numbers
    return []


def enter(source: Explored, controls: Controls, name: str, texts: list[str]) -> None:
    """Use the values that were typed. A bare number is in the unit shown, and none restores."""
    with concerning(name):
        is_drawn = name in source.dims and name in source.drawn(controls)
        if len(texts) > 1 and not is_drawn:
            raise InputError("give one value, or choose it for the curves or the panels.")
        for changed in (controls.constants, controls.names, controls.own_values, controls.chosen):
            changed.pop(name, None)
        if not texts:
            return
        if name in source.constants:
            value = _number(source, controls, name, texts[0])
            if named_values.is_named(texts[0]):  # the study needs the name, which says more
                controls.constants[name], controls.names[name] = value, texts[0]
            else:
                _set_constant(source, controls, name, value)
            return
        places = _enter_on_axis(source, controls, name, texts)
        if len(places) > 1 and not is_drawn:
            raise InputError("give one value, or choose it for the curves or the panels.")
        if places and is_drawn:
            controls.chosen[name] = places
        elif places:
            controls.positions[name] = places[0]
