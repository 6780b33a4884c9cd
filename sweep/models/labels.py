"""The attributes of a model's inputs, outputs and flags."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from kernels.declaration import Input, Limit, Model, Option, Output
from sweep import flags, limits, status
from sweep.models.yielding import free_name
from sweep.staleness import signature


def label_of(name: str, declared: Input | Option | Output) -> dict[str, Any]:
    label: dict[str, Any] = {
        "long_name": declared.description or name,
        "units": getattr(declared, "unit", "1"),
    }
    return label | signature(name, label) | regime_label(getattr(declared, "flags", ()))


def regime_label(regimes: Sequence[str]) -> dict[str, Any]:
    values = [float(i + 1) for i in range(len(regimes))]
    meanings = " ".join("_".join(it.split()) or "_" for it in regimes)
    return {"flag_values": values, "flag_meanings": meanings} if regimes else {}


def limits_of(*models: Model) -> tuple[Limit, ...]:
    found = tuple(dict.fromkeys(limit for it in models for limit in it.limits.values()))
    limits.enforce(len(found), flags.MOST_LIMITS, "code limits")
    return found


def flag_names(*models: Model) -> dict[str, str]:
    """By role."""
    taken = [name for it in models for name in (*it.inputs, *it.outputs)]
    return {flags.CODE_LIMIT: free_name(flags.CODE_LIMIT, taken)} if limits_of(*models) else {}


def flag_labels(model: Model) -> dict[str, dict[str, Any]]:
    return {name: flags.label(role, limits_of(model)) for role, name in flag_names(model).items()}


@lru_cache(maxsize=64)
def result_labels(model: Model) -> dict[str, dict[str, Any]]:
    """Of each output, `status` and each flag. Calls share them, so change none."""
    labels = {name: label_of(name, it) for name, it in model.outputs.items()}
    return labels | {"status": status.ATTRIBUTES, **flag_labels(model)}
