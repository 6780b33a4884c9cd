"""Finds the rows whose blank or dash leaves an input out, which a verdict must then show."""

import numpy as np

from kernels.declaration import Input, Model
from sweep.engine.recipe import ABSENT
from sweep.models.conditions import value_of
from sweep.tables.binding import Bound
from sweep.tables.reading.table import Series
from sweep.tables.rows import given_inputs


def is_left_out(series: Series) -> np.ndarray:
    """Return whether each row has no value of its own."""
    is_missing = (series.values == ABSENT) | np.isnan(series.values)
    return is_missing if series.took_default is None else is_missing | series.took_default


def names_in_scope(model: Model) -> list[str]:
    """Return the inputs whose absence a verdict states in the model's own words."""
    if not (check := model.check):
        return []
    absent = [name for names in check.absent for name in names]
    return list(dict.fromkeys([*check.actions, *check.needs, *check.shown, *absent]))


def _has_an_alternative(model: Model, name: str) -> bool:
    """Return whether another input is needed in its place, as c1 is without D."""
    conditions = [getattr(declared, "needed_if", None) or "" for declared in model.inputs.values()]
    return any(f"given({name})" in condition for condition in conditions)


def other_omissions(bound: Bound) -> dict[str, np.ndarray]:
    """Return, for each other optional input, the rows that leave it out where it would act."""
    model, omissions = bound.model, {}
    for name, series in bound.inputs.items():
        declared = model.inputs[name]
        if not (model.check and type(declared) is Input and declared.optional and series.columns):
            continue
        rows = series.values == ABSENT
        if not rows.any() or name in names_in_scope(model) or _has_an_alternative(model, name):
            continue
        if declared.used_if:
            rows &= value_of(model, declared.used_if, given_inputs(bound)) != 0
        if rows.any():
            omissions[name] = rows
    return omissions


def in_words(model: Model, name: str) -> str:
    return f"{name} ({model.inputs[name].description}) was left out"
