"""The points that are timed: a study's own, repeated until there are enough of them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from kernels.declaration import Input, Model
from sweep.config.resolving import read_study
from sweep.errors import InputError
from sweep.grid.axes import InRows
from sweep.grid.sampling import SAMPLE
from sweep.models.input_values import converted
from sweep.models.registry import find_model
from sweep.study.definition import MODEL, Study, Variant

USUAL_POINTS = 2**22
_REPEAT = "repeat of the point"  # no name of a user's has a space


def typical_study(model: Model, at: Mapping[str, str], outputs: Sequence[str]) -> dict[str, Any]:
    """Return a config on a grid within 20% of the model's `typical` point, as `at` changes it."""
    point: dict[str, Any] = dict(model.typical)
    for name, value in converted(model, at).items():
        point[name] = float(value) if type(model.inputs[name]) is Input else at[name]
    missing = []
    for name, declared in model.inputs.items():
        if isinstance(declared, Input) and declared.required and name not in point:
            low, high = declared.valid
            if low is None or high is None:
                missing.append(name)
            else:
                point[name] = 0.5 * (low + high)
    if missing:
        options = " ".join(f"--at {name}=VALUE" for name in missing)
        raise InputError(
            f"{model.name} declares no `typical` {', '.join(missing)}. Give {options}, or time a "
            "config instead."
        )
    varied = [
        name
        for name, value in point.items()
        if value and not isinstance(value, str) and not getattr(model.inputs[name], "whole", False)
    ][:4]
    num = math.ceil(USUAL_POINTS ** (1 / max(len(varied), 1)))
    axes = {
        name: {"start": 0.8 * point[name], "stop": 1.2 * point[name], "num": num} for name in varied
    }
    constants = {name: value for name, value in point.items() if name not in axes}
    wanted = [*outputs] or [next(iter(model.outputs))]
    return {"model": model, "outputs": wanted, "inputs": constants | axes}


def study_of(target: str, at: Mapping[str, str], outputs: Sequence[str]) -> Study:
    """Return the study of a config, given by its path, or of a model near its typical point."""
    if target.endswith(".toml") and not Path(target).is_file():
        raise InputError(f"{target}: there is no such file.")
    if not Path(target).is_file() or target.endswith(".py"):
        return read_study(typical_study(find_model(target), at, outputs))
    if at or outputs:
        raise InputError(f"--at and --output go with a model. {target} states its own.")
    return read_study(target)


def _along_new_axis(variant: Variant, times: int) -> Variant:
    """Every constant becomes an axis, or the loop would work the one point out only once."""
    axes = {name: InRows((value,) * times, _REPEAT) for name, value in variant.constants.items()}
    return replace(variant, constants={}, axes=variant.axes | axes)


def repeated(study: Study, points: int) -> Study:
    """Return a study of at least that many points, of the same mix as this one's."""
    times = -(-points // study.points)
    if times == 1:
        return study
    if study.random:
        return replace(study, sizes=study.sizes | {SAMPLE: study.sizes[SAMPLE] * times})
    dimension = next((dim for dim, n in study.sizes.items() if dim != MODEL and n > 1), None)
    if dimension is None:
        variants = [_along_new_axis(variant, times) for variant in study.variants]
        return replace(study, variants=tuple(variants), sizes=study.sizes | {_REPEAT: times})
    size, variants = study.sizes[dimension], []
    for variant in study.variants:
        longer = {
            name: InRows(tuple(axis.at(np.arange(size)).tolist()) * times, dimension)
            for name, axis in variant.axes.items()
            if study.dimension_of(name) == dimension
        }
        variants.append(replace(variant, axes=variant.axes | longer))
    return replace(study, variants=tuple(variants), sizes=study.sizes | {dimension: size * times})
