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
METHOD = "Test over predicted, with partial factors of 1 and measured strengths. Below 1 is unsafe."
UNTESTED = "It has met no laboratory test."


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
        return " ".join([self.model, *(f"{key}={it}" for key, it in self.options.items())])

    def __str__(self) -> str:
        options = self.variant.removeprefix(self.model).strip()
        return (
            f"{options + ', on ' if options else ''}{self.n} {self.members}: mean {self.mean:.2f}, "
            f"CoV {self.cov:.2f}, {self.unsafe:.0%} overrated."
        )


@cache
def figures() -> list[Figure]:
    return [Figure(**it) for it in json.loads(RECORD.read_text("utf-8"))]


def _inputs(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    """Under their usual names, with plain defaults."""
    found: dict[str, Any] = {"Asw": 0.0, "N": 0.0}
    for name, it in model.inputs.items():
        default = it.default_position if isinstance(it, Option) else it.default
        found[name] = given.get(name, default if isinstance(default, int | float) else math.nan)
    return found | {old: found[new] for old, new in model.renamed.items() if new in found}


def _applies(figure: Figure, model: Model, inputs: Mapping[str, Any]) -> Any:
    found = np.True_
    for name, choice in figure.options.items():
        option = cast(Option, model.inputs[name])
        found = found & (np.asarray(inputs[name]) == option_position(option, choice))
    return found


def figures_of(model: Model, given: Mapping[str, Any] | None = None) -> list[Figure]:
    """With `given`, only those of the options that it takes."""
    own = [it for it in figures() if it.model == model.name] if is_builtin(model) else []
    return [it for it in own if given is None or _applies(it, model, _inputs(model, given)).any()]


def in_words(model: Model, given: Mapping[str, Any] | None = None) -> list[str]:
    found = list(map(str, figures_of(model, given)))
    return [METHOD, *found] if found else [UNTESTED] * is_builtin(model)


def overrating_notes(model: Model, given: Mapping[str, Any]) -> list[str]:
    """`given` holds the inputs at some points, in arrays that broadcast."""
    inputs, entered = _inputs(model, given), []
    for it in figures_of(model):
        if it.region and it.overrates:
            if (_applies(it, model, inputs) & (compute(parse(it.region), inputs) != 0)).any():
                entered.append(it)
    notes = []
    for variant in dict.fromkeys(it.variant for it in entered):
        it = max((it for it in entered if it.variant == variant), key=lambda it: it.unsafe)
        notes.append(
            f"{variant} overrates members such as some of these: {it.unsafe:.0%} of {it.n} "
            f"{it.members}, which carried {it.mean:.2f} of its unfactored strength on average."
        )
    return notes
