"""How a plasticity model fails at one point: its mechanism, its load and its status."""

from typing import NamedTuple

from kernels.plasticity import drawing
from sweep.execution.one_point import OnePoint
from sweep.results import status


class Failure(NamedTuple):
    mechanism: drawing.Mechanism | None  # None if the inputs make no body
    load_name: str
    load: float | None  # in kN
    is_mean: bool
    cause: status.Cause
    caveats: tuple[str, ...]


def failure_at(point: OnePoint) -> Failure | None:
    """Return None for a model that has no mechanism."""
    model = point.given.model
    if not drawing.has_mechanism(model):
        return None
    inputs = {name: float(value) for name, value in point.given.values.items()}
    outputs = point.outputs if point.cause.status <= status.OUTSIDE_RANGE else {}
    name = drawing.DRAWN[model.name].load
    return Failure(
        mechanism=drawing.drawn(model, inputs, outputs),
        load_name=name,
        load=outputs.get(name),
        is_mean=model.outputs[name].basis == "mean",
        cause=point.cause,
        caveats=tuple(model.notes.caveats),
    )
