"""One entry of `[inputs]`: a constant, an axis, an expression, a distribution or a target."""

import keyword
import math
import re
import unicodedata
from dataclasses import dataclass, replace
from typing import Any

from sweep import units
from sweep.config import schema
from sweep.config.random_inputs import (
    Distribution,
    RandomFromScipy,
    read_choice,
    read_distribution,
    read_from_scipy,
)
from sweep.errors import InputError, concerning, unknown
from sweep.expressions import misplaced
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Tree, names
from sweep.grid.axes import Axis, InRows, Listed, Range
from sweep.grid.from_scipy import FromScipy
from sweep.grid.sampling import SAMPLE
from sweep.units import amounts, named_values

RESERVED = ("status", "model", "progress", "pi", "true", "false", SAMPLE)
# Such a unit is only a label. Any other that is unknown is a slip.
_MONEY_OR_CARBON = re.compile(r"[$€£¥₹₽₩]|\b[A-Z]{3}\b|CO[2₂]")
_AMOUNTS = ("value", "values", "start", "stop", "mean", "low", "high", "std", "mode")


@dataclass(frozen=True)
class Expression:
    text: str
    tree: Tree


@dataclass(frozen=True)
class Entry:
    value: float | Axis | Expression | Distribution | schema.Inverse
    unit: str
    description: str
    names: tuple[str, ...] = ()  # of its values, where they are classes, grades or bar sets
    regimes: tuple[str, ...] = ()  # the meanings of 1, 2 and so on
    declared: str = ""  # the unit that the user gave it in, if they named one


def check_name(name: str) -> None:
    if name in RESERVED or keyword.iskeyword(name):
        raise InputError("this name is reserved. Choose another.")
    plain = name == unicodedata.normalize("NFKC", name) and not name.startswith("__")
    if not (name.isidentifier() and plain and len(name) <= 64):
        raise InputError("a name has only letters, digits and _, and starts with a letter.")


def _form(table: dict[str, Any]) -> schema.Labelled:
    forms: dict[str, type[schema.Labelled]] = {
        "expr": schema.Formula,
        "dist": schema.Random,
        "solve": schema.Inverse,
        "values": schema.Values,
        "value": schema.Constant,
        "start": schema.Span,
        "stop": schema.Span,
    }
    if isinstance(table.get("dist"), FromScipy):
        return RandomFromScipy.read(table)
    for key, form in forms.items():
        if key in table:
            return form.read(table)
    every_key = dict.fromkeys(key for form in forms.values() for key in form.model_fields)
    for key in table:
        if key not in every_key:
            raise unknown("key", key, every_key)
    raise InputError(
        "a table needs one of: start and stop, value, values, rows, expr, dist or solve."
    )


def is_expression(value: Any) -> bool:
    try:
        return (
            isinstance(value, str)
            and not named_values.is_named(value)
            and bool(names(parse(value)))
        )
    except InputError:
        return False


def _own_unit(value: Any) -> str:
    """A study's own variable takes the project's unit of the kind that it is given in."""
    if isinstance(value, dict):
        if "expr" in value:
            return str(value.get("unit", "1"))
        if isinstance(value.get("unit"), str):
            is_label = _MONEY_OR_CARBON.search(value["unit"]) and not units.is_unit(value["unit"])
            return value["unit"] if is_label else units.held_unit(value["unit"])
        value = [amount for amount in map(value.get, _AMOUNTS) if not is_expression(amount)]
    if isinstance(value, amounts.ValuesWithUnit):
        return units.project_unit(value.unit)
    if isinstance(value, list):
        return next((unit for unit in map(_own_unit, value) if unit != "1"), "1")
    if named := named_values.read(value):
        return named.unit
    if isinstance(value, str) and value.strip()[:1] in "+-.0123456789":
        return units.held_unit(units.split(value)[1] or "1")
    return "1"


def _declared_unit(value: Any, unit: str) -> str:
    """The table's `unit`, or else the first that its amounts state."""
    if isinstance(value, dict):
        if isinstance(value.get("unit"), str):
            return units.typeset(value["unit"])
        value = [amount for amount in map(value.get, _AMOUNTS) if not is_expression(amount)]
    if isinstance(value, list):
        return next(filter(None, (_declared_unit(amount, unit) for amount in value[:24])), "")
    if named := named_values.known(value):
        return ("in²/ft" if named.customary else "mm²/m") if named.is_spaced else ""
    stated = [found for found in units.stated_in(value) if found and units.converts(found, unit)]
    return units.typeset(stated[0]) if stated else ""


def _span(name: str, form: schema.Span, unit: str) -> Range:
    start, stop = (amounts.number(end, unit, form.unit, name) for end in (form.start, form.stop))
    if (form.num is None) == (form.step is None):
        raise InputError(
            "an axis needs either num or step, but not both. num is the number of values from "
            "start to stop, and step is the distance between them."
        )
    if form.num is not None:
        return Range(start, stop, form.num, form.scale == "log")
    if form.scale == "log":
        raise InputError("a log axis takes num, not step.")
    return Range.stepped(start, stop, amounts.number(form.step, unit, form.unit))


def _distribution(name: str, form: schema.Random, unit: str, version: int) -> Distribution:
    def parameter(key: str, value: Any, to: str) -> Tree:
        if named_values.is_named(value):
            raise InputError(
                f"{value} names a nominal value. A distribution takes numbers, such as the "
                "measured mean."
            )
        bare_unit = form.unit if to == unit and key not in ("cov", "shape") else None
        if isinstance(value, float) and math.isinf(value):
            return value
        if isinstance(value, str) and re.fullmatch(rf"\s*{units.NUMBER}\s*", value):
            value = float(value)
        tree = amount_or_expression(key, value, to, bare_unit)
        is_foreign = bare_unit and units.factor(bare_unit, to) != 1
        if version == 1 and is_foreign and not isinstance(tree, float):
            raise InputError(
                f"{key}: without version = 2, an expression converts no units, and must give "
                f"{to}. Remove the key unit, or run `sweep upgrade`."
            )
        return tree

    if form.dist != "choice":
        return read_distribution(form, unit, parameter)
    return read_choice(
        form, [amounts.number(choice, unit, form.unit, name) for choice in form.values or []]
    )


def _check_units_are_all_stated(values: list[Any], table_unit: str | None, unit: str) -> None:
    """In ["12 in", 18], nobody can tell whether 18 is in inches."""
    texts = [
        value for value in values if isinstance(value, str) and not named_values.is_named(value)
    ]
    stated = [units.split(text)[1] for text in texts]
    stated += [value.unit for value in values if isinstance(value, amounts.ValuesWithUnit)]
    foreign = [
        stated_unit
        for stated_unit in stated
        if stated_unit and units.factor(stated_unit, unit) != 1
    ]
    bare = [value for value in values if isinstance(value, int | float) and value != 0]
    if foreign and bare and table_unit is None:
        raise InputError(
            f"{bare[0]} has no unit, but a value beside it is in {foreign[0]}. Give every value "
            "its unit, or give the key unit."
        )


def _constant(name: str, form: schema.Constant, unit: str, description: str) -> Entry:
    value, named = form.value, named_values.is_named(form.value)
    if isinstance(value, str) and value.strip()[:1].isalpha() and not named:
        raise InputError(f'{value[:60]!r} is not a number. For a formula, write {{ expr = "…" }}.')
    number = amounts.number(value, unit, form.unit, name)
    return Entry(number, unit, description, (value.strip(),) if named else ())


def read_entry(
    name: str,
    value: Any,
    unit: str | None,
    description: str,
    rows: str | None = None,
    version: int = 1,
) -> Entry:
    """`unit` is None for a variable that no model takes. `rows` is the dimension of its rows."""
    table = value if isinstance(value, dict) else {}
    on_axis = [table.get(key) for key in ("values", "start", "stop", "step", "num")]
    on_axis += value if isinstance(value, list) else []
    constant = table.get("value") if table else (value if isinstance(value, str) else None)
    with (
        misplaced.advising(constant, misplaced.for_a_constant),
        misplaced.advising(on_axis, misplaced.for_an_axis),
    ):
        entry = _entry(name, value, unit or _own_unit(value), description, rows, version)
    return replace(entry, declared=_declared_unit(value, entry.unit))


def _entry(
    name: str, value: Any, unit: str, description: str, rows: str | None, version: int
) -> Entry:
    if isinstance(value, amounts.ValuesWithUnit) and value.values.ndim:
        value = {"values": value}
    if not isinstance(value, list | dict):
        value = {"value": value}
    form = schema.Values(values=value) if isinstance(value, list) else _form(value)
    description = form.description or description
    if isinstance(form, RandomFromScipy):
        return Entry(read_from_scipy(form, unit), unit, description)
    if isinstance(form, schema.Constant):
        return _constant(name, form, unit, description)
    sizes = [getattr(form, key, None) for key in ("start", "stop", "step", "mean", "std")]
    if isinstance(form, schema.Random):
        sizes += [form.low, form.mode, form.high, form.scale]
        sizes = [size for size in sizes if not is_expression(size)]
    values = getattr(form, "values", [])
    _check_units_are_all_stated(
        [*sizes, *(values if isinstance(values, list) else [])], form.unit, unit
    )
    if isinstance(form, schema.Values):
        found = amounts.in_unit(name, values, unit, form.unit)
        if found.ndim != 1:
            raise InputError("an axis is a flat list of values.")
        numbers, labels = tuple(found.tolist()), amounts.names_of(values, found, unit)
        if labels is None:
            axis = Listed(numbers) if rows in (None, name) else InRows(numbers, str(rows))
            return Entry(axis, unit, description)
        meanings = list(map(named_values.meaning, labels.tolist()))
        if rows in (None, name) and len({*meanings}) < len(meanings):
            raise InputError(
                f"{max(meanings, key=meanings.count)} is repeated on the axis. List each value "
                "once."
            )
        return Entry(InRows(numbers, rows or name), unit, description, tuple(labels.tolist()))
    if isinstance(form, schema.Span):
        return Entry(_span(name, form, unit), unit, description)
    if isinstance(form, schema.Random):
        return Entry(_distribution(name, form, unit, version), unit, description)
    if isinstance(form, schema.Formula):
        if form.unit is not None and units.factor(form.unit, unit) != 1 and version == 1:
            raise InputError(
                f"without version = 2, an expression converts no units, and must give {unit}. "
                "Remove the key unit, or run `sweep upgrade`."
            )
        return Entry(Expression(form.expr, parse(form.expr)), unit, description)
    assert isinstance(form, schema.Inverse)
    return Entry(form, unit, description)


def amount_or_expression(key: str, value: Any, unit: str, bare_unit: str | None = None) -> Tree:
    """A target, a bound or a demand: 250, "180 kip*ft", "Mu" or "0.04 * b * d"."""
    with concerning(key):
        if isinstance(value, dict):
            return parse(schema.Formula.read(value).expr)
        if isinstance(value, str) and not re.search("[^A-Za-z0-9_]|^[0-9]", value):
            return parse(value)  # B500 may be the user's own variable
        if isinstance(value, str) and not named_values.is_named(value):
            try:
                return parse(value)
            except InputError:
                if not re.match(r"\s*(?:[-−]|\+?\.?\d)", value):
                    raise
        number = amounts.number(value, unit, bare_unit)
        if not math.isfinite(number):
            raise InputError("this must be a finite number.")
        return number
