"""Helps to write a model's Steps."""

from dataclasses import replace

from kernels.declaration import Equations, Model, Proof, Step


def only(when: str, *steps: Step | Proof) -> Equations:
    """The steps, which then apply only where `when` holds as well as their own condition."""
    return [replace(step, when=_both(when, step.when)) for step in steps]


def _both(first: str, second: str) -> str:
    if not second:
        return first
    return " and ".join(f"({part})" if " or " in part else part for part in (first, second))


def closed_form(declared: Model) -> Model:
    """Stands above `@model`, whose function then takes nothing and returns the Steps.

    They give the model its loop, its working and its page. An output is NaN where no step gives
    it. The base of a fractional power is never negative, and an angle lies within ±90°.
    """
    steps = declared.function()
    return replace(declared, notes=declared.notes.but(equations=steps), is_closed_form=True)
