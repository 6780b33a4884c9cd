"""How the shipped models do against laboratory tests. `benchmarks/validation.py` records it."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, cast

import numpy as np

from kernels.declaration import Model, Option
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.models.later_names import is_builtin
from sweep.models.registry import option_position

RECORD = Path(__file__).with_name("lab_results.json")
METHOD = (
    "Each ratio is the tested value divided by the predicted value, with partial factors of 1 and "
    "measured material strengths. A ratio below 1 is unsafe: the model overrated that test."
)
UNTESTED = "This model has not been compared with laboratory tests."


@dataclass(frozen=True)
class Figure:
    model: str
    options: dict[str, Any]
    members: str
    region: str  # where a study holds such members; empty if it cannot tell, or the tests are weak
    n: int
    outside: int
    mean: float
    cov: float
    fractile: float
    unsafe: float

    @property
    def overrates(self) -> bool:
        return self.mean < 1 or self.unsafe >= 0.6

    @property
    def variant(self) -> str:
        return " ".join(
            [self.model, *(f"{option}={choice}" for option, choice in self.options.items())]
        )

    def __str__(self) -> str:
        options = self.variant.removeprefix(self.model).strip()
        return (
            f"{options + ', on ' if options else ''}{self.n} {self.members}: mean {self.mean:.2f}, "
            f"CoV {self.cov:.2f}, {self.unsafe:.0%} overrated."
        )


@cache
def figures() -> list[Figure]:
    return [Figure(**record) for record in json.loads(RECORD.read_text("utf-8"))]


def _inputs(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    """The given inputs and the plain defaults, under the names that regions use."""
    found: dict[str, Any] = {"Asw": 0.0, "N": 0.0}
    for name, declared in model.inputs.items():
        default = declared.default_position if isinstance(declared, Option) else declared.default
        found[name] = given.get(name, default if isinstance(default, int | float) else math.nan)
    return found | {old: found[new] for old, new in model.renamed.items() if new in found}


def _applies(figure: Figure, model: Model, inputs: Mapping[str, Any]) -> Any:
    found = np.True_
    for name, choice in figure.options.items():
        option = cast(Option, model.inputs[name])
        found = found & (np.asarray(inputs[name]) == option_position(option, choice))
    return found


def figures_of(model: Model, given: Mapping[str, Any] | None = None) -> list[Figure]:
    """With `given`, only the figures of the options that it takes."""
    if not is_builtin(model):
        return []
    own = [figure for figure in figures() if figure.model == model.name]
    if given is None:
        return own
    return [figure for figure in own if _applies(figure, model, _inputs(model, given)).any()]


def in_words(model: Model, given: Mapping[str, Any] | None = None) -> list[str]:
    if found := figures_of(model, given):
        return [METHOD, *map(str, found)]
    return [UNTESTED] if is_builtin(model) else []


def overrating_notes(model: Model, given: Mapping[str, Any]) -> list[str]:
    """`given` holds the inputs at some points, in arrays that broadcast."""
    inputs = _inputs(model, given)
    worst: dict[str, Figure] = {}
    for figure in figures_of(model):
        if not (figure.region and figure.overrates):
            continue
        is_in_region = compute(parse(figure.region), inputs) != 0
        if (_applies(figure, model, inputs) & is_in_region).any():
            if figure.variant not in worst or figure.unsafe > worst[figure.variant].unsafe:
                worst[figure.variant] = figure
    return [
        f"{variant} overrates some members of this kind. It overrated {figure.unsafe:.0%} of "
        f"{figure.n} {figure.members}, which carried {figure.mean:.2f} of its unfactored strength "
        "on average."
        for variant, figure in worst.items()
    ]
