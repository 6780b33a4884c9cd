"""What a user must be told about the inputs that a model was given, and the members they make."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from kernels.declaration import ANNEX, Input, Model, Option
from sweep import units
from sweep.common.text import amount, condition_in_words, written
from sweep.errors import InputError
from sweep.models.annexes import annex_notes
from sweep.models.conditions import holds_somewhere, value_of
from sweep.models.lab_results import overrating_notes

# A variable that is capped at this share of the points is as good as constant.
MOSTLY = 0.95


def _is_default(declared: Input | Option, value: Any) -> bool:
    default = declared.default_position if isinstance(declared, Option) else declared.default
    nothing = getattr(declared, "at_least", None) == 0 and np.all(np.nan_to_num(value) == 0)
    return bool(nothing or np.all(np.isnan(value) | (np.asarray(value) == default)))


def idle_inputs(model: Model, given: Mapping[str, Any]) -> list[str]:
    """Those that are given, and have no effect at any point."""
    return [
        name
        for name, value in given.items()
        if (declared := model.inputs[name]).used_if
        and np.size(value)
        and not holds_somewhere(model, declared.used_if, given)
        and not _is_default(declared, value)
    ]


def no_effect(model: Model, name: str) -> str:
    condition = condition_in_words(model.inputs[name].used_if or "")
    return f"{name} has no effect here: {model.name} uses it only where {condition}"


def idle_notes(model: Model, idle: Collection[str]) -> list[str]:
    """An input that would describe another member is refused."""
    for name in idle:
        if getattr(model.inputs[name], "strict", False):
            hint = " For a tube, give D_inner." if name == "tw" else ""
            raise InputError(f"{no_effect(model, name)}.{hint}")
    return [f"{no_effect(model, name)}." for name in idle]


def is_setting(declared: Input | Option) -> bool:
    """A rule for something that is absent, such as a factor for stirrups, is no slip. It is
    recorded with the result, and raises no warning."""
    return isinstance(declared, Option) or declared.default not in (None, 0)


def capped_notes(model: Model, given: Mapping[str, Any]) -> list[str]:
    """Of each input that varies, though the code holds it at one value."""
    notes = []
    for name, value in given.items():
        declared = model.inputs[name]
        if isinstance(declared, Input) and declared.cap and np.size(value) > 1 and np.ptp(value):
            cap = value_of(model, declared.cap, given)
            if (share := np.mean(value >= cap)) >= MOSTLY:
                cure = f" To lift it, give {declared.cap}." if declared.cap in model.inputs else ""
                notes.append(
                    f"{name} varies, but {model.name} holds it at the code's cap of "
                    f"{amount(float(np.max(cap)), declared.unit, 4)} at "
                    f"{'every' if share == 1 else 'nearly every'} point, so it has no effect.{cure}"
                )
    return notes


def declared_warnings(model: Model, given: Mapping[str, Any]) -> list[str]:
    warnings = model.notes.warnings.items()
    met = [words for condition, words in warnings if holds_somewhere(model, condition, given)]
    return [*annex_notes(model, given), *met]


def member_warnings(model: Model, given: Mapping[str, Any]) -> list[str]:
    """`given` holds the inputs of the members that the result holds, and of no others."""
    return [*overrating_notes(model, given), *declared_warnings(model, given)]


def defaults_taken(model: Model, given: Mapping[str, Any], system: str = "SI") -> list[str]:
    """The defaults that have an effect at some point, in words."""
    taken = []
    for name, declared in model.inputs.items():
        is_constant = getattr(declared, "minor", False)  # the annex's own note names those it set
        if (
            name in given
            or is_constant
            or (declared.used_if and not holds_somewhere(model, declared.used_if, given))
        ):
            continue
        if isinstance(declared, Option):
            taken.append(f"{name} = {written(declared.choices[declared.default_position])}")
        elif declared.when_absent is not None:
            values = value_of(model, name, given)
            scale, unit = units.displayed(declared.unit, system)
            if values.size > 1 and np.ptp(values) > 0:
                is_national = ANNEX in given and declared.national
                taken.append(f"{name} = {'as in the annex' if is_national else declared.default}")
            elif np.isfinite(values).all():
                taken.append(f"{name} = {amount(float(values.flat[0]) * scale, unit, 4)}")
    return taken
