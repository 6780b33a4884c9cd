"""Declares several models at one point as if they were one."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from kernels.declaration import Input, Limit, Model, Option, Output
from sweep.errors import InputError


def of_parts() -> None:
    """Marks a joined model. The loop calls each part's function in place of this one."""


def output_name(part: str, output: str) -> str:
    return f"{part}_{output}"


def limit_of_part(part: str, limit: Limit) -> Limit:
    return replace(limit, name=f"{part}: {limit.name}")


def _shared(declared: Sequence[Input | Option]) -> Input | Option:
    """Bounds and defaults stay with the parts, so that a fault names its part."""
    first = declared[0]
    if isinstance(first, Option):
        return first
    same_words = all(other.description == first.description for other in declared)
    return type(first)(
        first.unit,
        first.description if same_words else "",
        optional=True,
        unsigned=all(getattr(other, "unsigned", False) for other in declared),
        whole=any(getattr(other, "whole", False) for other in declared),
    )


def joined(parts: Mapping[str, Model], inputs: Mapping[str, Sequence[Input | Option]]) -> Model:
    """`inputs` holds the declarations of each name that the parts take from the study."""
    outputs: dict[str, Output] = {}
    for part, model in parts.items():
        for key, output in model.outputs.items():
            if (name := output_name(part, key)) in outputs or name in inputs:
                raise InputError(f"{part}'s output {name} has a name that is taken. Rename {part}.")
            outputs[name] = output.but(least=output.least and output_name(part, output.least))
    return Model(
        name=" + ".join(parts),
        function=of_parts,
        summary="",
        source="",
        inputs={name: _shared(declared) for name, declared in inputs.items()},
        outputs=outputs,
        limits={
            f"{part}: {rule}": limit_of_part(part, limit)
            for part, model in parts.items()
            for rule, limit in model.limits.items()
        },
    )
