"""Makes a model of strength a check of a load: it gains `utilisation`, and fails above 1."""

from collections.abc import Callable
from dataclasses import replace

from kernels.declaration import UTILISATION, Limit, LoadCheck, Model, Output

utilisation = Output("1", "load over design strength; above 1 fails", auxiliary=True, usage=True)
AS_GIVEN = "the strengths are taken as design values, with no partial factor"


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
    return LoadCheck(("Vu",), limit, f"abs(Vu) / {strength}", shown=("N",), remark=remark)


def checked(check: LoadCheck) -> Callable[[Model], Model]:
    """A decorator, to stand above `@model`, that adds the check with its limit and its output."""

    def with_check(model: Model) -> Model:
        limits = dict(model.limits)
        if check.limit not in limits.values():
            rule = " or ".join([f"{UTILISATION} <= 1", *check.instead])
            limits = {rule: check.limit, **limits}
        outputs = {**model.outputs, UTILISATION: utilisation} if check.formula else model.outputs
        shown = tuple(name for name in check.shown if name in model.inputs)
        return replace(model, outputs=outputs, limits=limits, check=replace(check, shown=shown))

    return with_check
