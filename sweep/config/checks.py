"""What a study's verdicts cover, and what its user must know about how its loads are checked."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from kernels.declaration import Input
from sweep.config.input_forms import Entry
from sweep.config.measuring import Measured
from sweep.config.study import Variant
from sweep.expressions.tree import Tree, names
from sweep.models.scopes import scope_of
from sweep.verdict import Scope

AXIAL_FORCE = "N"


def _ignoring_axial_force(variant: Variant, entries: Mapping[str, Entry]) -> list[str]:
    """The models that take the study's axial force as zero."""
    entry = entries.get(AXIAL_FORCE)
    if entry is None or entry.unit != "kN" or variant.ends(AXIAL_FORCE) == (0, 0):
        return []
    return [alone.label for alone in variant.alone if AXIAL_FORCE not in alone.model.inputs]


def scope_in_study(
    variant: Variant, entries: Mapping[str, Entry], measured: Measured, has_requirements: bool
) -> Scope | None:
    parts = {alone.label: (alone.model, alone.recipe.provided) for alone in variant.alone}
    if (scope := scope_of(parts, has_requirements)) is None:
        return None
    gaps = [f"{label} takes no N" for label in _ignoring_axial_force(variant, entries)]
    if scope.checked:
        gaps += [f"{name} is probably in another unit" for name in measured.misfed]
    return replace(scope, gaps=(*scope.gaps, *gaps))


def ignored_force_notes(variant: Variant, entries: Mapping[str, Entry]) -> list[str]:
    """A list of models is a comparison, which says so itself. Joined models are one member."""
    ignoring = _ignoring_axial_force(variant, entries) if variant.parts else []
    return [
        f"{label} takes no N, so its results are those with no axial force." for label in ignoring
    ]


def own_load_remarks(variant: Variant) -> Iterator[str]:
    for alone in variant.alone:
        for name, own in alone.own_loads.items():
            declared, check = alone.model.inputs[name], alone.model.check
            assert check and isinstance(declared, Input)
            yield (
                f"{own} is also the load that {alone.label} checks: its size, in {declared.unit}, "
                f"must not exceed the {check.limit.name}."
            )


def correction_notes(variant: Variant, criteria: list[Tree]) -> Iterator[str]:
    """For a search among permitted designs, whose own `criteria` may be laxer than the check."""
    used = [set(names(tree)) for tree in criteria]
    for alone in variant.alone:
        prefix = f"{alone.label}_" if variant.parts else ""
        outputs = alone.model.outputs.items()
        design = {prefix + name for name, output in outputs if output.basis == "design"}
        for own in alone.own_loads.values():
            if not any(own in mentioned and mentioned & design for mentioned in used):
                yield (
                    f"Designs whose design strength is below {own} are not permitted, so the "
                    f"search passes over them. If {own} is not the design load, rename it."
                )
