"""Helps to write a model's Steps."""

from dataclasses import replace

from kernels.declaration import Equations, Proof, Step


def only(when: str, *steps: Step | Proof) -> Equations:
    """The steps, which then apply only where `when` holds as well as their own condition."""
    return [replace(step, when=_both(when, step.when)) for step in steps]


def _both(first: str, second: str) -> str:
    if not second:
        return first
    return " and ".join(f"({part})" if " or " in part else part for part in (first, second))
