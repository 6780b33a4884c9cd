"""Warns where strengths with unlike margins of safety are shown side by side."""

from collections.abc import Mapping, Sequence
from typing import Any

_BASES = {
    "bound": "plastic upper bound",
    "mean": "mean strength",
    "nominal": "nominal strength",
    "design": "design strength",
}


def mixed_bases(models: Sequence[Mapping[str, Any]], names: Sequence[str | None]) -> list[str]:
    """Return a warning if strengths with unlike margins of safety stand side by side."""
    models_by_basis: dict[str, list[str]] = {}
    for model in models:
        for name in names:
            if basis := model.get("basis", {}).get(name):
                models_by_basis.setdefault(basis, []).append(model["label"])
                break
    if len(models_by_basis) < 2:
        return []
    first, *others = (
        f"{words} ({', '.join(models_by_basis[basis])})"
        for basis, words in _BASES.items()
        if basis in models_by_basis
    )
    warning = f"A {first} stands beside a {' and a '.join(others)}."
    if models_by_basis.keys() & {"bound", "mean"}:
        return [
            f"{warning} The first has no margin of safety, so never use it as a design strength."
        ]
    return [
        f"{warning} To compare like with like, use M_design or V_design, or set the partial "
        "factors to 1."
    ]
