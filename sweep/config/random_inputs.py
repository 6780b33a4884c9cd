"""A random input as a config gives it, and the correlations between several."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any

from pydantic import InstanceOf

from sweep import units
from sweep.config import schema
from sweep.errors import InputError, concerning, listed, unknown
from sweep.expressions.tree import Tree, inlined, names
from sweep.grid.from_scipy import FromScipy, ScipyLaw
from sweep.grid.nataf import expanded_variance
from sweep.study.distribution import Distribution

_SPREAD = [{"mean", "cov"}, {"mean", "std"}]
# The keys that each needs, besides any low and high.
_KEYS = {"uniform": [set[str]()], "triangular": [{"mode"}]}
_KEYS |= {kind: [*_SPREAD, {"shape", "scale"}] for kind in ("weibull", "gamma")}
_NEEDS = {"uniform": "only low and high", "triangular": "low, mode and high"}
_NEEDS |= dict.fromkeys(
    ("weibull", "gamma"), "mean, and either cov or std, or else shape and scale"
)
_OF_EVERY_FORM = ("dist", "unit", "description")


def _given_keys(form: schema.Random) -> dict[str, Any]:
    return {key: value for key, value in form if value is not None and key not in _OF_EVERY_FORM}


def read_choice(form: schema.Random, values: list[float]) -> Distribution:
    if _given_keys(form).keys() - {"values", "weights"}:
        raise InputError('dist = "choice" takes only the keys values and weights.')
    weights = form.weights or [1.0] * len(values)
    are_positive = all(0 < weight < math.inf for weight in weights)
    if len(values) < 2 or len(weights) != len(values) or not are_positive:
        raise InputError(
            "a choice needs two or more values. If you give weights, give one above 0 for each "
            "value."
        )
    shares = tuple(weight / sum(weights) for weight in weights)
    words = listed(form.values or ())
    if form.weights:
        words += f"; weights {listed(weights)}"
    return Distribution("choice", f"choice ({words})", choices=(tuple(values), shares))


class RandomFromScipy(schema.Labelled):
    """A form that only a dict can hold."""

    dist: InstanceOf[FromScipy]


def read_from_scipy(form: RandomFromScipy, unit: str) -> Distribution:
    stated = form.unit or unit
    law = ScipyLaw("scipy", (), source=form.dist, factor=units.factor(stated, unit))
    words = form.dist.words if stated == "1" else f"{form.dist.words} in {units.typeset(stated)}"
    return Distribution("scipy", words, from_scipy=law)


def _check_can_be_correlated(name: str, distribution: Distribution) -> None:
    if distribution.choices:
        raise InputError(f"{name} is a choice, which cannot be correlated.")
    if not (law := distribution.from_scipy):
        return
    if not math.isfinite(variance := law.source.variance * law.factor**2):
        raise InputError(f"{name} has no finite variance, and so no coefficient of correlation.")
    if not math.isclose(expanded_variance(law), variance, rel_tol=0.01):
        raise InputError(
            f"{name} cannot be correlated: its tails are too heavy, or its shape too uneven, for "
            "the coefficient to be met."
        )


def _in_words(key: str, written: Any, tree: Tree, unit: str) -> str:
    if not isinstance(tree, float):
        return f"{key} {written['expr'] if isinstance(written, dict) else written}"
    # An amount is rounded only once it is in the unit that it is shown in.
    return f"{key} {tree:g}" if unit == "1" else f"{key} {tree:.15g} {unit}"


def read_distribution(
    form: schema.Random, unit: str, read: Callable[[str, Any, str], Tree]
) -> Distribution:
    """`read` makes a parameter's tree from its key, its value and its unit."""
    given = _given_keys(form)
    if given.keys() - {"low", "high"} not in _KEYS.get(form.dist, _SPREAD):
        needs = _NEEDS.get(form.dist, "mean, and either cov or std")
        raise InputError(f"a {form.dist} distribution needs {needs}.")
    unit_of = {key: "1" if key in ("cov", "shape") else unit for key in given}
    trees = {key: read(key, value, unit_of[key]) for key, value in given.items()}
    if isinstance(cov := trees.get("cov"), float) and not 0 < cov <= 3:
        raise InputError(f"cov is a fraction above 0, such as 0.15, and not {cov:g}.")
    facts = [_in_words(key, given[key], tree, unit_of[key]) for key, tree in trees.items()]
    found = Distribution(form.dist, f"{form.dist} ({', '.join(facts)})", tuple(trees.items()))
    if not found.depends_on:
        found.check({})
    return found


def of_the_grid(tree: Tree, formulas: Mapping[str, Tree], fixed: Collection[str]) -> Tree:
    """Rewrites a tree in terms of the axes and constants alone."""
    reached = names(tree)
    for name in reached:
        if name in formulas:
            reached += [used for used in names(formulas[name]) if used not in reached]
        elif name not in fixed:
            raise InputError(
                f"it uses {name}, which is no axis or constant of the study. It may use: "
                f"{listed(fixed)}."
            )
    return inlined(tree, formulas)


def on_the_grid(
    random: Mapping[str, Distribution], formulas: Mapping[str, Tree], fixed: Collection[str]
) -> dict[str, Distribution]:
    found = {}
    for name, distribution in random.items():
        with concerning(f"inputs.{name}"):
            trees = tuple(
                (key, of_the_grid(tree, formulas, fixed)) for key, tree in distribution.parameters
            )
        found[name] = replace(distribution, parameters=trees)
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
                        _check_can_be_correlated(name, random[name])
                    if (a, b) in found or (b, a) in found:
                        raise InputError(f"{a} and {b} are given twice.")
                    found[a, b] = float(rho)
                case _:
                    raise InputError(
                        f"{entry} is impossible. Each entry is two names and a coefficient between "
                        '-1 and 1, as in [["fc", "ft", 0.8]].'
                    )
    return {pair: rho for pair, rho in found.items() if rho}
