"""A random input as a config gives it, and the correlations between several."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from sweep.config import schema
from sweep.errors import InputError, concerning, listed, unknown
from sweep.expressions.tree import Tree, rewritten
from sweep.study.distribution import Distribution

_SPREAD = [{"mean", "cov"}, {"mean", "std"}]
# The keys that each needs, besides any low and high.
_KEYS = {"uniform": [set[str]()], "triangular": [{"mode"}]}
_KEYS |= {kind: [*_SPREAD, {"shape", "scale"}] for kind in ("weibull", "gamma")}


def read_choice(form: schema.Random, values: list[float]) -> Distribution:
    if form.model_dump(exclude_none=True).keys() - {
        "dist",
        "values",
        "weights",
        "unit",
        "description",
    }:
        raise InputError("a choice takes only values, and perhaps weights.")
    weights = form.weights or [1.0] * len(values)
    if (
        len(values) < 2
        or len(weights) != len(values)
        or not all(0 < it < math.inf for it in weights)
    ):
        raise InputError(
            "a choice needs two or more values, and any weights above 0, one for each."
        )
    shares = tuple(it / sum(weights) for it in weights)
    words = listed(form.values or ()) + f"; weights {listed(weights)}" * bool(form.weights)
    return Distribution("choice", f"choice ({words})", choices=(tuple(values), shares))


def read_distribution(
    form: schema.Random, unit: str, read: Callable[[str, Any, str], Tree]
) -> Distribution:
    """`read` takes a key, its value and its unit."""
    given = {k: it for k, it in form if it is not None and k not in ("dist", "unit", "description")}
    allowed = _KEYS.get(form.dist, _SPREAD)
    if given.keys() - {"low", "high"} not in allowed:
        needs = "mean, and either cov or std" + ", or else shape and scale" * (len(allowed) > 2)
        needs = {"uniform": "only low and high", "triangular": "low, mode and high"}.get(
            form.dist, needs
        )
        raise InputError(f"a {form.dist} distribution needs {needs}.")
    trees = {k: read(k, it, "1" if k in ("cov", "shape") else unit) for k, it in given.items()}
    if isinstance(cov := trees.get("cov"), float) and not 0 < cov <= 3:
        raise InputError(f"cov is a fraction above 0, such as 0.15, and not {cov:g}.")
    facts = [
        f"{k} {it:g}" + f" {unit}" * (unit != "1" and k not in ("cov", "shape"))
        if isinstance(it, float)
        else f"{k} {given[k]['expr'] if isinstance(given[k], dict) else given[k]}"
        for k, it in trees.items()
    ]
    found = Distribution(form.dist, f"{form.dist} ({', '.join(facts)})", tuple(trees.items()))
    if not found.depends_on:
        found.check({})
    return found


def of_the_grid(tree: Tree, formulas: Mapping[str, Tree], fixed: Collection[str]) -> Tree:
    """In terms of axes and constants alone."""

    def inlined(part: Tree, inside: tuple[str, ...]) -> Tree | None:
        if not isinstance(part, str) or part in fixed:
            return None
        if part not in formulas or part in inside:
            raise InputError(
                f"it uses {part}, which is no axis or constant of the study. It may use: "
                f"{listed(fixed)}."
            )
        return rewritten(formulas[part], lambda it: inlined(it, (*inside, part)))

    return rewritten(tree, lambda it: inlined(it, ()))


def on_the_grid(
    random: Mapping[str, Distribution], formulas: Mapping[str, Tree], fixed: Collection[str]
) -> dict[str, Distribution]:
    found = {}
    for name, it in random.items():
        with concerning(f"inputs.{name}"):
            trees = tuple((key, of_the_grid(tree, formulas, fixed)) for key, tree in it.parameters)
        found[name] = replace(it, parameters=trees)
    return found


def read_correlation(
    entries: list[Any], random: Mapping[str, Distribution]
) -> dict[tuple[str, str], float]:
    found: dict[tuple[str, str], float] = {}
    with concerning("sampling.correlation"):
        for entry in entries:
            match entry:
                case [str(a), str(b), int(rho) | float(rho)] if a != b and abs(rho) < 1:
                    for name in (a, b):
                        if name not in random:
                            raise unknown("random input", name, random)
                        if random[name].choices:
                            raise InputError(f"{name} is a choice, which cannot be correlated.")
                    if (a, b) in found or (b, a) in found:
                        raise InputError(f"{a} and {b} are given twice.")
                    found[a, b] = float(rho)
                case _:
                    raise InputError(
                        f"{entry} is impossible. Each entry is two names and a coefficient between "
                        '-1 and 1, as in [["fc", "ft", 0.8]].'
                    )
    return {pair: rho for pair, rho in found.items() if rho}
