"""The attributes of a model's inputs, outputs and flags."""

from collections.abc import Collection, Sequence
from functools import lru_cache
from typing import Any

from kernels.declaration import Input, Limit, Model, Option, Output
from sweep.common import size_caps
from sweep.models.later_names import free_name
from sweep.results import flags, status
from sweep.results.label_stamps import signature


def label_of(name: str, declared: Input | Option | Output) -> dict[str, Any]:
    label: dict[str, Any] = {
        "long_name": declared.description or name,
        "units": getattr(declared, "unit", "1"),
    }
    return label | signature(name, label) | regime_label(getattr(declared, "flags", ()))


def regime_label(regimes: Sequence[str]) -> dict[str, Any]:
    values = [float(i + 1) for i in range(len(regimes))]
    meanings = " ".join("_".join(regime.split()) or "_" for regime in regimes)
    return {"flag_values": values, "flag_meanings": meanings} if regimes else {}


def limits_of(*models: Model) -> tuple[Limit, ...]:
    """The limits of these models, in the order of their numbers."""
    declared = dict.fromkeys(limit for model in models for limit in model.limits.values())
    found = tuple(sorted(declared, key=lambda limit: limit.release))
    size_caps.enforce(len(found), flags.MOST_LIMITS, "code limits")
    return found


def flag_names(model: Model, requirements: Collection[Limit] = ()) -> dict[str, str]:
    """The name of each flag that the results have, by its role."""
    name = free_name(flags.CODE_LIMIT, [*model.inputs, *model.outputs])
    return {flags.CODE_LIMIT: name} if model.limits or requirements else {}


def flag_labels(model: Model, requirements: Collection[Limit] = ()) -> dict[str, dict[str, Any]]:
    numbered = (*limits_of(model), *requirements)
    names = flag_names(model, requirements)
    return {name: flags.label(role, numbered) for role, name in names.items()}


@lru_cache(maxsize=64)
def result_labels(model: Model, requirements: tuple[Limit, ...] = ()) -> dict[str, dict[str, Any]]:
    """Of each output, `status` and each flag. Calls share them, so change none."""
    labels = {name: label_of(name, output) for name, output in model.outputs.items()}
    return labels | {"status": status.ATTRIBUTES, **flag_labels(model, requirements)}
