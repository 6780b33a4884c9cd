"""Runs FORM or importance sampling over a grid, in tasks, and labels what they give."""

import json
import math
from collections import Counter
from typing import Any

import numpy as np

from sweep.analyses import sampling
from sweep.analyses.reliability.calibration import CalibrationGoal, calibrated
from sweep.analyses.reliability.estimates import DISAGREEMENT, DISAGREES, Estimate, estimate
from sweep.analyses.reliability.limit_state import LimitState, calculator_of
from sweep.analyses.reliability.results import MOST_POINTS, REASON, Described, Found, probabilities
from sweep.common import size_caps
from sweep.config.schema import Reliability
from sweep.errors import InputError
from sweep.expressions.arrays import compute
from sweep.results import flags, status
from sweep.study.definition import Study
from sweep.study.plan import Plan, unpacked

POINTS_IN_A_TASK = {"form": 2048, "importance": 256}
TOLERANCE = {"form": 1e-6, "importance": 1e-3}  # of a calibration, in beta
LONG_NAMES = {
    "n_design_points": "design points that matter",
    "beta_form": "reliability index by FORM",
    "cov": "coefficient of variation of pf",
    "n_samples": "samples drawn",
    "design_point": "likeliest values at failure",
    "alpha": "sensitivity factor, negative for a resistance",
    "importance": "importance factor, the square of alpha",
}


def _of_chunk(shared: tuple[Any, tuple[str, Reliability]], number: int) -> Estimate:
    packed, (output, form) = shared
    plan = unpacked(packed)
    study = plan.study
    slices, shape = plan.chunking.slices(number), plan.chunking.shape_of(number)
    variant, count = study.variants[study.variant_at(slices)], math.prod(shape)
    calculator = calculator_of(study, variant)
    values = {
        name: np.broadcast_to(value, (*shape, 1)).reshape(count, 1) if np.ndim(value) else value
        for name, value in study.values(variant, (*slices, slice(0, 1)), sampled=False).items()
    }
    solve = study.calibration

    def at(rows: np.ndarray, x: np.ndarray) -> Estimate:
        here = {name: value[rows] if np.ndim(value) else value for name, value in values.items()}
        if solve:
            here[solve.name] = x[:, None]
        return estimate(LimitState(study, output, calculator, here, len(rows), form.fails), form)

    with np.errstate(all="ignore"):
        if not solve:
            return at(np.arange(count), np.empty(0))
        trees = (solve.target, solve.low, solve.high)
        goal = CalibrationGoal(
            *(np.broadcast_to(compute(tree, values), (count, 1))[:, 0] for tree in trees)
        )
        whole = getattr(variant.recipe.model.declared.inputs.get(solve.name), "whole", False)
        return calibrated(at, solve, goal, TOLERANCE[str(form.method)], whole)


def _notes(found: Estimate) -> list[str]:
    total = found["status"].size
    causes = Counter(zip(found["status"].flat, found["reason"].flat, strict=True))
    notes = []
    for (code, reason), count in causes.most_common():
        if code != status.OK:
            kind = "No result" if code > status.OUTSIDE_RANGE else "In doubt"
            notes.append(f"{kind} at {count:,} of {total:,} points: {reason}.")
    if "beta_form" in found:
        if n := int((np.abs(found["beta"] - found["beta_form"]) > DISAGREEMENT).sum()):
            notes.append(
                f"{DISAGREES} at {n:,} of {total:,} points. The beta that is reported comes from "
                "sampling."
            )
    return notes


def about_design_points(
    study: Study, output: str, form: Reliability, placement: sampling.Placement
) -> Found:
    method, grid, dims = str(form.method), study.shape[:-1], sampling.grid_dimensions(study)
    if form.demand is None:
        raise InputError(
            f"reliability: the method {method} needs a demand. Give demand in [reliability], or "
            "--demand."
        )
    choices = [name for name, law in study.random.items() if law.choices]
    if method == "form" and choices:
        raise InputError(
            f"FORM needs continuous random inputs, and {choices[0]} is a choice. Use the method "
            "importance."
        )
    size_caps.enforce(math.prod(grid), MOST_POINTS, "grid points")
    chunking, found = study.chunking(POINTS_IN_A_TASK[method], sampled=False), Estimate()

    def take(number: int, result: Estimate) -> None:
        for name, part in result.items():
            whole = found.setdefault(name, np.empty(grid + part.shape[1:], part.dtype))
            place: Any = (*chunking.slices(number), ...)
            whole[place] = part.reshape(chunking.shape_of(number) + part.shape[1:])

    sampling.run_chunks(Plan(study, chunking), _of_chunk, (output, form), take, placement)
    notes, variables = _notes(found), {}
    if solve := study.calibration:
        variables[solve.name] = (dims, found.pop("solved"), study.labels[solve.name])
    numbers = probabilities(found["beta"], found["beta_low"], found["beta_high"], form.fails)
    numbers |= {
        name: Described(found[name], words) for name, words in LONG_NAMES.items() if name in found
    }
    if solve and solve.name in (*numbers, "reason", "input"):
        raise InputError(
            f"the name {solve.name} is taken by a result of this analysis. Solve for a variable "
            f"with another name, and set {solve.name} from it with an expression."
        )
    for name, (values, words) in numbers.items():
        label = {"long_name": words} | ({} if name == "design_point" else {"units": "1"})
        variables[name] = ([*dims, "input"][: np.ndim(values)], values, label)
    variables["status"] = (dims, found["status"], status.ATTRIBUTES)
    variables["reason"] = (dims, found["reason"].astype(str), REASON)
    if limit := study.flags.get(flags.CODE_LIMIT):
        label = study.labels[limit] | {"long_name": "first limit that the median member breaks"}
        variables[limit] = (dims, found[limit], label)
    if solve:
        label = flags.label(flags.GOVERNED_BY, ())
        variables[flags.GOVERNED_BY] = (dims, found[flags.GOVERNED_BY], label)
    units = [study.labels[name]["units"] for name in study.random]
    coords = {"input": list(study.random), "input_units": ("input", units)}
    methods = {
        "form": "FORM. The bounds take in a check by sampling.",
        "importance": f"Importance sampling, to a coefficient of variation of {100 * form.cov:g}%.",
    }
    counts = Counter(map(str, map(status.Cause, found["status"].flat, found["reason"].flat)))
    return Found(
        variables, coords, {"method": methods[method], "counts": json.dumps(counts)}, notes
    )
