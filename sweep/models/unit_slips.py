"""Names the inputs that lie outside their range, and the unit that each was probably meant in."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from kernels.declaration import Input, Model
from sweep import units
from sweep.common.text import with_its_unit

# Sizes are written out, so that one point's answer does not wait for the unit library to load.
_MISTAKEN_FOR = {
    "mm": {"metres": 1e3, "inches": 25.4, "cm": 10},
    "mm²": {"cm²": 100, "in²": 645.16, "m²": 1e6},
    "MPa": {"psi": 6.895e-3, "ksi": 6.895, "kgf/cm²": 0.0981, "GPa": 1e3, "kPa": 1e-3, "Pa": 1e-6},
    "kg/m³": {"lb/ft³": 16.02, "kN/m³": 102},
    "1": {"per cent": 0.01, "per mille": 1e-3},
}


def _faults(
    name: str, declared: Input, typical: float | None, values: Any
) -> tuple[Any, list[str]]:
    """For each value, a position among the sentences. The first is empty."""
    low, high = declared.valid
    below = (values > 0) & (values < (low or 0))
    above = np.isfinite(values) & (values > (np.inf if high is None else high))
    if typical is None and isinstance(declared.default, int | float):
        typical = declared.default
    candidates = _MISTAKEN_FOR.get(declared.unit, {})
    best = np.zeros(np.shape(values), int)
    with np.errstate(all="ignore"):
        centre = typical or np.sqrt((low or 1e-3) * (high or 1e4 * (low or 1)))
        # A unit must bring the value much nearer to an ordinary one: 15 MPa is no slip.
        nearest = 0.5 * np.abs(np.log(values / centre))
        for i, size in enumerate(candidates.values(), 1):
            meant = values * size
            distance = np.abs(np.log(meant / centre))
            better = (distance < nearest) & (meant >= (low or 0)) & (meant <= (high or np.inf))
            best, nearest = np.where(better, i, best), np.where(better, distance, nearest)
    guesses = ["", *(f": is it in {unit}?" for unit in candidates)]
    sentences = [
        f"{name} is {side} {with_its_unit(end or 0, declared.unit)}{guess}"
        for side, end in (("below", low), ("above", high))
        for guess in guesses
    ]
    return (below | above) * (1 + best + above * len(guesses)), ["", *sentences]


def faults_at_points(model: Model, values: Mapping[str, Any], count: int) -> list[list[str]]:
    """For each point, a sentence about every input that is out of its range. Guesses come first."""
    found: list[list[str]] = [[] for _ in range(count)]
    for name, declared in model.inputs.items():
        if isinstance(declared, Input) and name in values:
            column = np.broadcast_to(values[name], count)
            positions, sentences = _faults(name, declared, model.typical.get(name), column)
            for i in np.flatnonzero(positions).tolist():
                found[i].append(sentences[positions[i]])
    return found


def reason_with(faults: list[str], reason: str) -> str:
    """The likely slips, then the point's cause, then any other input that is out of range."""
    guesses = [fault for fault in faults if fault.endswith("?")]
    is_explained = any(guess.startswith(reason) for guess in guesses)
    parts = [*guesses, *faults] if is_explained else [*guesses, reason, *faults]
    return "; ".join(dict.fromkeys(parts)).replace("?;", "?")


def slips_throughout(model: Model, ends: Mapping[str, tuple[float, float]]) -> list[str]:
    """The guesses that hold at both ends of an input's values."""
    first, last = faults_at_points(model, {key: np.array(pair) for key, pair in ends.items()}, 2)
    guesses = [fault for fault in first if fault in last and fault.endswith("?")]
    return [" ".join([*guesses, 'Give a unit with the number, as in "0.45 m".'])] if guesses else []


def edition_notes(model: Model, given: Iterable[str], stated: Iterable[Iterable[str]]) -> list[str]:
    """`stated` holds the units that each input came in."""
    option = model.renamed.get("code_units", "code_units")
    if option not in model.inputs or option in given:
        return []
    if sum(any(map(units.is_customary, units_of_input)) for units_of_input in stated) < 2:
        return []
    return [
        f"The inputs are in US units, and {model.name} has used the constants of the code's SI "
        f'edition, which differ by up to 2.4%. Give {option} = "US", or "SI" to keep them.'
    ]


def bare_load_notes(model: Model, stated: Mapping[str, Sequence[str]]) -> list[str]:
    """A load in kip, taken as kN, is too small. `stated` holds the units of each input."""
    if not model.check or sum(any(map(units.is_customary, each)) for each in stated.values()) < 2:
        return []
    return [
        f"{name} has no unit, and was taken as {declared.unit}, though others are in US units."
        for name in dict.fromkeys([*model.check.actions, "N"])
        if isinstance(declared := model.inputs.get(name), Input)
        if stated.get(name) and not any(stated[name])
    ]


def small_load_notes(usage: Any) -> list[str]:
    """A slip of 1,000 in a load's unit leaves even an overloaded member next to idle."""
    greatest = np.max(np.nan_to_num(usage), initial=0)
    if not 0 < greatest < 0.005:
        return []
    return [f"The utilisation is only {greatest:.1g}. Is the load 1,000 times too small?"]
