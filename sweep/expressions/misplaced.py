"""Tells a user what to do with an expression that stands where only a number may."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from sweep import units
from sweep.errors import InputError
from sweep.expressions.parsing import parse
from sweep.units.named_values import is_named


def is_expression(value: object) -> bool:
    """Return whether it is text that parses as arithmetic, and is no amount or name of a class."""
    if not isinstance(value, str) or is_named(value):
        return False
    if amount := re.fullmatch(rf"\s*{units.NUMBER}\s*(?P<rest>.*)", value):
        # In "0.9*h" and "2*d" the names are no hours and days, but "5*mm" is an amount.
        rest = amount["rest"]
        if not rest.startswith(tuple("*/+-^")) or rest.strip("* ") in ("mm", "MPa", "kN"):
            return False
    try:
        parse(_tidied(value))
    except InputError:
        return False
    return True


def _tidied(text: str) -> str:
    return text.strip().removeprefix("=").replace("^", "**")


def _expressions_in(value: object) -> Iterator[str]:
    if isinstance(value, dict):
        if isinstance(value.get("expr"), str):
            yield value["expr"]
    elif isinstance(value, list | tuple):
        for element in value:
            yield from _expressions_in(element)
    elif getattr(getattr(value, "dtype", None), "kind", "f") in "UO":
        yield from _expressions_in(np.asarray(value).tolist())
    elif is_expression(value):
        yield str(value)


def _as_table(text: str) -> str:
    return f"{{ expr = {json.dumps(_tidied(text), ensure_ascii=False)} }}"


def for_a_constant(text: str) -> str:
    return f"For a formula, write {_as_table(text)}."


def for_an_axis(text: str) -> str:
    return (
        "Lists, ranges and rows hold no formula. Give this input alone as "
        f"{_as_table(text)}, and vary the names in it."
    )


def for_a_call(text: str) -> str:
    return (
        "Work a formula out first, and give its value. In a study's config, write "
        f"{_as_table(text)}."
    )


@contextmanager
def advising(value: object, advice: Callable[[str], str]) -> Iterator[None]:
    """If the block refuses the value, and that holds an expression, say so instead."""
    try:
        yield
    except InputError:
        if text := next(_expressions_in(value), None):
            raise InputError(f"{text[:60]!r} is not a number. {advice(text)}") from None
        raise
