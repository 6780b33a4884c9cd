"""Finds the unit that each of a study's variables is really in, and says where that may mislead."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar

from kernels.declaration import Input, Model
from sweep.config.input_forms import Entry, Expression
from sweep.engine.codegen.steps import in_order
from sweep.errors import InputError, concerning
from sweep.expressions.arrays import compute
from sweep.expressions.measures import Measure, Measurer, bare, in_unit, times
from sweep.expressions.tree import Tree, call, names
from sweep.grid.axes import Listed, Range
from sweep.models.requirements import measures_of
from sweep.study.distribution import Distribution


@dataclass
class Measured:
    ADVICE: ClassVar[str] = (
        "Expressions work on numbers in mm, MPa, kN and kN·m: is a factor missing?"
    )

    known: dict[str, Measure]
    trees: dict[str, Tree] = field(default_factory=dict)  # with their comparisons in one unit
    typical: dict[str, float] = field(default_factory=dict)  # about the greatest size of each
    scales: Mapping[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    misfed: list[str] = field(default_factory=list)  # inputs whose expression is in another unit

    def of(self, tree: Tree, lenient: bool = False) -> Measure:
        """A value that a released config stores is never refused, so that is `lenient`."""
        measurer = Measurer(self.known, lenient=lenient)
        found = measurer(tree)
        self.notes += measurer.doubts
        return found

    def against(self, output: str, demand: Tree) -> Tree:
        """A target or a demand, as it is to be compared with that output."""
        return Measurer(self.known).against(self.of(output), self.of(demand))

    def in_unit(self, tree: Tree, unit: str) -> Tree:
        """A bound, a parameter or a section's size. Without a version nothing is converted."""
        return tree

    def requirement(self, tree: Tree) -> Tree:
        return Measurer(self.known, every_unit=True)(tree).tree

    def demand_on(self, output: str, demand: Tree) -> Tree:
        """In the unit that the output is stored in. A bare one is so already."""
        value, load = self.of(output), self.of(demand)
        if isinstance(demand, float | str) and load.is_bare:
            return call("abs", demand) if value.is_strength else demand
        return times(self.against(output, demand), self.scales.get(output, 1.0))

    def fed_to(self, name: str, declared: Input, tree: Tree) -> Tree:
        """Measures an expression that is an input of a model, and notes a wrong unit."""
        found, wanted = self.of(tree, lenient=True), in_unit(name, declared.unit)
        if ratio := _unconverted(found, wanted):
            self.misfed.append(name)
            self.notes.append(_unconverted_note(name, found, declared.unit, ratio))
        self._note_mixed_units(name, found)
        return found.tree

    def _note_mixed_units(self, name: str, found: Measure) -> None:
        if found.mixed:
            self.notes.append(f"{name} is probably wrong: {found.mixed}.")

    def add_own(self, name: str, tree: Tree, unit: str, is_converted: bool) -> None:
        """An expression of the user's own. `is_converted` if it is stored in its stated unit."""
        found, stated = self.of(tree, lenient=True), in_unit(name, unit)
        self.trees[name] = found.tree
        self._note_mixed_units(name, found)
        compared = name if found.compared == found.tree else found.compared
        found = replace(found, tree=name, compared=compared, mixed="")
        if unit != "1":
            ratio = _unconverted(found, stated)
            if ratio and not is_converted:
                self.notes.append(_unconverted_note(name, found, unit, ratio))
            size = found.size if ratio or is_converted else stated.size
            found = replace(found, kind=stated.kind, size=size, numbers=(), factor=1.0)
            found = replace(found, is_bare=False, has_bare_name=False)
            found = replace(found, is_stated=True, is_labelled=size == stated.size)
        self.known[name] = found


def _unconverted(found: Measure, stated: Measure) -> float | None:
    """The factor that a value lacks, if it is of the stated kind but in another unit."""
    if found.kind is None or found.kind != stated.kind or found.is_bare:
        return None
    ratio = found.size / stated.size
    return None if math.isclose(ratio, 1) or found.holds_conversion(ratio) else ratio


def _unconverted_note(name: str, found: Measure, unit: str, ratio: float) -> str:
    return (
        f"{name} is probably wrong: it should be in {unit}, but its expression gives {found.unit}, "
        f"so each term that has a unit lacks a factor of {ratio:g}."
    )


def typical_size(entry: Entry) -> float:
    value = entry.value
    if isinstance(value, Listed | Range):
        return max(map(abs, value.ends or (math.nan,)))
    if isinstance(value, Distribution):
        if value.from_scipy:
            return value.from_scipy.source.median * value.from_scipy.factor
        centre = dict(value.parameters).get("mean", dict(value.parameters).get("high"))
        return centre if isinstance(centre, float) else math.nan
    return value if isinstance(value, float) else math.nan


def typical_of(tree: Tree, typical: Mapping[str, float]) -> float:
    try:
        return float(compute(tree, {name: typical.get(name, math.nan) for name in names(tree)}))
    except InputError:  # it asks about an option
        return math.nan


def measured(model: Model, entries: Mapping[str, Entry], scales: Mapping[str, float]) -> Measured:
    """`scales` holds the expressions that are stored in the unit that they state."""
    found, formulas = Measured(measures_of(model), scales=scales), {}
    for name, entry in entries.items():
        if isinstance(entry.value, Expression):
            formulas[name] = entry.value.tree
            continue
        found.typical[name] = typical_size(entry)
        if name not in found.known:
            is_bare = entry.unit == "1"
            found.known[name] = (
                bare(name, found.typical[name]) if is_bare else in_unit(name, entry.unit)
            )
    for name, tree in in_order(formulas).items():
        found.typical[name] = typical_of(tree, found.typical)
        with concerning(name):
            if isinstance(declared := model.inputs.get(name), Input):
                found.trees[name] = found.fed_to(name, declared, tree)
            else:
                found.add_own(name, tree, entries[name].unit, name in scales)
    return found
