"""A user's function, whose answers are compared with ours before it is timed on the same points."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kernels.declaration import Option
from sweep.common.text import amount
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.steps import raw
from sweep.errors import InputError, listed
from sweep.execution.benchmark.measuring import Batch, Spread, timed
from sweep.expressions.arrays import compute
from sweep.results import status
from sweep.study.definition import Study

Function = Callable[..., Any]
Arrays = dict[str, np.ndarray]
SINGLE_POINTS = 2**9  # of each chunk, for a function of one point
ON_GRID, ON_COLUMNS, ONE_BY_ONE = "arrays that broadcast", "flat arrays", "one point at a time"


class Compared(NamedTuple):
    called_with: str
    points: int  # at which the answers were compared
    outputs: list[str]
    greatest_difference: float  # relative
    spread: Spread


def arguments_of(function: Function, study: Study) -> list[str]:
    """Return the names that the function is called with. Whatever cannot work is refused here."""
    variant = study.variants[0]
    recipe, model = variant.recipe, variant.model
    is_wrapped = study.search or recipe.solve or recipe.envelope or recipe.parts
    if is_wrapped or len(study.variants) > 1 or variant.section:
        raise InputError(
            "a baseline is compared with one model at each point, so the study may have no solve, "
            "search, envelope, drawn section or second model."
        )
    provided = [name for name in model.inputs if name in recipe.provided]
    names = []
    for name, parameter in inspect.signature(function).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            names += provided
        elif name in (*provided, *recipe.supplied):
            names.append(name)
        elif parameter.default is parameter.empty:
            if name not in model.inputs:
                raise InputError(
                    f"its argument {name} is not an input of the model. Inputs: {listed(provided)}."
                )
            names.append(name)
    return list(dict.fromkeys(names))


@dataclass(frozen=True)
class _Points:
    """Some points, with the inputs there and our answers."""

    inputs: Arrays
    ours: Arrays
    has_result: np.ndarray

    @classmethod
    def of(cls, batch: Batch, number: int, names: list[str]) -> "_Points":
        study = batch.plan.study
        variant = study.variants[0]
        supplied = study.values(variant, batch.plan.chunking.slices(number))
        known = {raw(name): value for name, value in supplied.items()}
        for name, formula in lower(variant.recipe).inputs.items():
            known[name] = compute(formula, known)
        inputs = {}
        for name in names:
            declared = variant.model.inputs.get(name)
            inputs[name] = np.array(known[name] if declared else supplied[name])
            if isinstance(declared, Option):
                inputs[name] = np.asarray(np.array(declared.choices)[inputs[name].astype(int)])
        values = batch.plan.compute(number).values
        ours = {name: values[name] for name in study.outputs}
        return cls(inputs, ours, values["status"] <= status.OUTSIDE_RANGE)

    def flat(self, most: int | None = None) -> "_Points":
        """Return the points that have a result, or a seeded sample of them, as columns."""
        places = np.flatnonzero(self.has_result)
        if most and len(places) > most:
            places = np.sort(np.random.default_rng(0).choice(places, most, replace=False))

        def columns(arrays: Arrays) -> Arrays:
            shape = self.has_result.shape
            return {name: np.broadcast_to(x, shape).flat[places] for name, x in arrays.items()}

        return _Points(columns(self.inputs), columns(self.ours), np.ones(len(places), bool))

    def call(self, function: Function, way: str) -> Callable[[], list[Any]]:
        """Return what is timed. Its arguments are made beforehand."""
        if way == ONE_BY_ONE:
            calls = [
                {name: column[i].item() for name, column in self.inputs.items()}
                for i in range(self.has_result.size)
            ]
        else:
            calls = [{name: x.copy() if x.ndim else x.item() for name, x in self.inputs.items()}]
        return lambda: [function(**arguments) for arguments in calls]

    def by_output(self, answers: list[Any], way: str) -> Arrays:
        named = [_by_name(answer, list(self.ours)) for answer in answers]
        theirs = {}
        for name in named[0]:
            values = [each[name] for each in named] if way == ONE_BY_ONE else named[0][name]
            theirs[name] = np.broadcast_to(np.asarray(values, float), self.has_result.shape)
        return theirs

    def greatest_difference(self, theirs: Arrays, tolerance: float) -> float:
        """Return the greatest relative difference, and refuse one beyond the tolerance."""
        greatest = 0.0
        for name, values in theirs.items():
            ours = self.ours[name].astype(float)
            # Beside the other answers, what rounding leaves of a zero is no difference.
            floor = 1e-6 * np.abs(ours[np.isfinite(ours)]).max(initial=0)
            differences = np.abs(values - ours) / np.maximum(np.abs(ours), floor)
            are_same = (values == ours) | (np.isnan(values) & np.isnan(ours)) | ~self.has_result
            differences = np.where(
                are_same, 0, np.where(np.isnan(differences), np.inf, differences)
            )
            worst = int(differences.argmax())
            if differences.flat[worst] > tolerance:
                place = [
                    f"{key} = {amount(np.broadcast_to(x, ours.shape).flat[worst].item())}"
                    for key, x in self.inputs.items()
                ]
                raise InputError(
                    f"its answers differ from ours, so it was not timed. At {listed(place)}, its "
                    f"{name} is {values.flat[worst]:.9g} and ours is {ours.flat[worst]:.9g}. Both "
                    "work in mm, MPa and kN. --tolerance allows a greater relative difference."
                )
            greatest = max(greatest, float(differences.flat[worst]))
        return greatest


def _by_name(answer: Any, outputs: list[str]) -> Mapping[str, Any]:
    if hasattr(answer, "_asdict"):
        answer = answer._asdict()
    if isinstance(answer, Mapping):
        if found := {name: answer[name] for name in outputs if name in answer}:
            return found
    elif len(values := answer if isinstance(answer, tuple) else (answer,)) == len(outputs):
        return dict(zip(outputs, values, strict=True))
    raise InputError(f"it must return {listed(outputs)} in that order, or a dict of some of them.")


def _compared(
    function: Function, way: str, parts: list[_Points], tolerance: float, repeats: int
) -> Compared:
    if way != ON_GRID:
        parts = [part.flat(SINGLE_POINTS if way == ONE_BY_ONE else None) for part in parts]
    calls = [part.call(function, way) for part in parts]

    def check() -> tuple[list[str], float]:
        differences = []
        for part, call in zip(parts, calls, strict=True):
            theirs = part.by_output(call(), way)
            differences.append(part.greatest_difference(theirs, tolerance))
        return list(theirs), max(differences)

    check()
    points = sum(part.has_result.size for part in parts)
    spread = timed(lambda: [call() for call in calls], points, repeats)
    outputs, difference = check()  # again, since it may have changed its arguments in place
    compared = sum(int(part.has_result.sum()) for part in parts)
    return Compared(way, compared, outputs, difference, spread)


def compare(function: Function, batch: Batch, tolerance: float, repeats: int) -> Compared:
    """Call the function in the quickest way in which it gives our answers, and time that."""
    names = arguments_of(function, batch.plan.study)
    with np.errstate(all="ignore"):
        parts = [_Points.of(batch, number, names) for number in batch.numbers]
        if not (parts := [part for part in parts if part.has_result.any()]):
            raise InputError("no point has a result to compare.")
        problems = []
        for way in (ON_GRID, ON_COLUMNS, ONE_BY_ONE):
            try:
                return _compared(function, way, parts, tolerance, repeats)
            except Exception as error:  # a user's function may raise anything
                problems.append(error)
    last = problems[-1]
    fault = InputError(f"it raised {type(last).__name__}: {last}")
    raise next((error for error in reversed(problems) if isinstance(error, InputError)), fault)
