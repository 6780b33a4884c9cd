"""Makes a model of strength a check of a load: it gains `utilisation`, and fails above 1."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from kernels.declaration import UTILISATION, Limit, LoadCheck, Model, Output

utilisation = Output("1", "load over design strength; above 1 fails", auxiliary=True, usage=True)
AS_GIVEN = "the strengths are taken as design values, with no partial factor"

# Slips that flatter any member under a load, by the inputs that a model must have for them.
_RANGES = {
    ("h", "d"): ("h - d > min(12, 0.04 * h)", "d leaves the bars no cover"),
    ("z", "d"): ("z < d", "the lever arm leaves no depth in compression"),
}
_WARNINGS = {
    ("gamma_c",): (
        "gamma_c <= 1",
        "gamma_c is 1 or less, so the strength has no safety margin and a pass is no design check.",
    ),
    ("Mu", "As_prime"): (
        "Mu < 0 and 0 < As_prime < As",
        "Mu is negative, but its sign is ignored, so As is taken to be in tension. If the moment "
        "stretches As_prime instead, swap the two.",
    ),
}


def _for_inputs_of(model: Model, rules: Mapping[Any, tuple[str, str]]) -> list[tuple[str, str]]:
    return [rule for needed, rule in rules.items() if all(name in model.inputs for name in needed)]


def _with_guards(model: Model, check: LoadCheck) -> Model:
    loaded = check.is_loaded
    ranges = {f"not ({loaded}) or {rule}": words for rule, words in _for_inputs_of(model, _RANGES)}
    warnings = {f"({loaded}) and {rule}": words for rule, words in _for_inputs_of(model, _WARNINGS)}
    notes = replace(model.notes, warnings={**model.notes.warnings, **warnings})
    return replace(model, valid={**model.valid, **ranges}, notes=notes)


def strength_limit(name: str, clause: str) -> Limit:
    """The limit that an overloaded member breaks."""
    return Limit(name, clause, failure=True, release=1)


def in_flexure(strength: str, clause: str, remark: str = "") -> LoadCheck:
    """Checks Mu against the output that is named `strength`."""
    limit = strength_limit("moment strength", clause)
    return LoadCheck(("Mu",), limit, f"abs(Mu) / {strength}", remark=remark)


def in_shear(strength: str, clause: str, remark: str = "") -> LoadCheck:
    """Checks Vu against the output that is named `strength`."""
    limit = strength_limit("shear strength", clause)
    return LoadCheck(
        ("Vu",), limit, f"abs(Vu) / {strength}", shown=("N", "lambda_c"), remark=remark
    )


def checked(check: LoadCheck) -> Callable[[Model], Model]:
    """A decorator, to stand above `@model`, that adds the check with its limit and its output."""

    def with_check(model: Model) -> Model:
        limits = dict(model.limits)
        if check.limit not in limits.values():
            rule = " or ".join([f"{UTILISATION} <= 1", *check.instead])
            limits = {rule: check.limit, **limits}
        outputs = {**model.outputs, UTILISATION: utilisation} if check.formula else model.outputs
        shown = tuple(name for name in check.shown if name in model.inputs)
        model = _with_guards(model, check)
        return replace(model, outputs=outputs, limits=limits, check=replace(check, shown=shown))

    return with_check
