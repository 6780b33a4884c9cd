"""What a verdict on a model covers, for the inputs that it was given."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from kernels.declaration import Input, Model, Option, Output
from sweep.common.text import amount, written
from sweep.models.conditions import value_of
from sweep.models.later_names import is_builtin
from sweep.results import verdict
from sweep.results.verdict import Scope


def is_loaded(model: Model, given: Collection[str]) -> bool:
    check = model.check
    if check is None or not all(name in given for name in check.needs):
        return False
    return any(action in given for action in check.actions)


def _default_in_words(declared: Input | Option) -> str:
    if isinstance(declared, Option):
        return written(declared.choices[declared.default_position])
    is_formula = isinstance(declared.default, str)
    return str(declared.default) if is_formula else amount(declared.default, declared.unit)


def _assumed(model: Model, given: Collection[str]) -> list[str]:
    check = model.check
    assert check
    defaults = [
        f"{name} = {_default_in_words(model.inputs[name])}"
        for name in check.shown
        if name not in given
    ]
    assumed = [f"{', '.join(defaults)} by default"] if defaults else []
    assumed += [
        words for names, words in check.absent.items() if not any(name in given for name in names)
    ]
    return assumed + ([check.remark] if check.remark else [])


def _has_a_strength(model: Model) -> bool:
    """Without one, as in the fit of bars, there is no load to miss."""
    return model.check is not None or any(output.is_strength for output in model.outputs.values())


def gaps_of_margin(relied_on: Iterable[Output]) -> tuple[str, ...]:
    kinds = dict.fromkeys(output.lack_of_margin for output in relied_on)
    return tuple(verdict.NO_MARGIN.format(kind) for kind in kinds if kind)


def scope_of(
    parts: Mapping[str, tuple[Model, Collection[str]]], has_requirements: bool = False
) -> Scope | None:
    """`parts` holds each model at the point with the names of its given inputs.

    It is None where there is no limit of any kind, and so no verdict.
    """
    checked, assumed, unloaded = [], [], []
    for label, (model, given) in parts.items():
        prefix = f"{label}: " if len(parts) > 1 else ""
        if model.check and is_loaded(model, given):
            checked.append(f"{prefix}{model.check.limit}")
            assumed += [prefix + words for words in _assumed(model, given)]
        elif model.limits and is_builtin(model) and _has_a_strength(model):
            # A user's own limits may well check a load.
            unloaded.append(label)
    if checked:
        gaps = [f"{verdict.NO_LOAD} for {label}" for label in unloaded]
        return Scope(tuple(checked), tuple(gaps), tuple(assumed))
    if unloaded:
        return Scope(gaps=(verdict.ONLY_REQUIREMENTS if has_requirements else verdict.NO_LOAD,))
    if any(model.limits for model, _ in parts.values()):
        return Scope(limits="the model's limits")
    if not has_requirements:
        return None
    outputs = [output for model, _ in parts.values() for output in model.outputs.values()]
    return Scope(gaps=gaps_of_margin(outputs), limits="the requirements")


def nearest_limits(model: Model, values: Mapping[str, Any], count: int) -> np.ndarray:
    """In words, what gives each point its utilisation. `values` holds inputs and outputs."""
    found = np.full(count, str(model.check.limit) if model.check else "", object)
    for condition, limit in model.check.instead.items() if model.check else ():
        found[np.broadcast_to(value_of(model, condition, values), count) != 0] = str(limit)
    return found
