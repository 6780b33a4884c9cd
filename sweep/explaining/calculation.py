"""Evaluates a model's declared equations and limits at one point."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from kernels.declaration import Input, Limit, Model, Option, Proof, Step
from kernels.sections.core import stations
from sweep.engine.codegen.steps import allowance
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.expressions.printing import number, printed
from sweep.expressions.tree import COMPARISONS, Call, Text, Tree, certainly, names, rewritten
from sweep.models.reference import SUMS


@dataclass(frozen=True)
class Line:
    name: str
    formula: str
    numbers: str
    value: float  # NaN for a law
    unit: str
    clause: str
    other: float | None = None  # what it must equal: the kernel's value, or a proof's other side
    is_proof: bool = False


class Margin(NamedTuple):
    limit: Limit
    rule: str
    numbers: str
    share: float  # negative where it is broken, and infinite where it is all or nothing


class Calculation:
    def __init__(
        self,
        model: Model,
        given: Mapping[str, float],
        outputs: Mapping[str, float],
        table: Sequence[float] | None = None,
    ) -> None:
        """`given` holds an option as its position. `outputs` are the kernel's."""
        self.model, self.given, self.outputs, self.table = model, given, outputs, table
        options = {name: it for name, it in model.inputs.items() if isinstance(it, Option)}
        self.positions = {
            name: given.get(name, it.default_position) for name, it in options.items()
        }
        self.choices = {name: options[name].choices[int(it)] for name, it in self.positions.items()}
        self.values = dict.fromkeys(model.inputs, math.nan) | dict(given)
        self.values |= {k: float(it) for k, it in self.choices.items() if not isinstance(it, str)}
        self.laws: dict[str, Tree] = {}
        defaults = {
            k: it for k, it in model.inputs.items() if isinstance(it, Input) and k not in given
        }
        for name, it in model.inputs.items():
            self.values[name] = (
                abs(self.values[name]) if getattr(it, "unsigned", False) else self.values[name]
            )
        for name, it in [*defaults.items()] * 2:  # one may rest on a later one
            if it.default is not None:
                self.values[name] = self.value(self.tree(str(it.default)))
        self.inputs = dict(self.values)

    def tree(self, text: str) -> Tree:
        return self.decided(parse(text))

    def decided(self, tree: Tree) -> Tree:
        """With each choice, and each test of what is given, decided."""

        def decided(part: Tree) -> Tree | None:
            if not isinstance(part, Call):
                return None
            operation, parts = part
            if operation == "given":
                return float(parts[0] in self.given)
            if operation in COMPARISONS and (texts := [it for it in parts if isinstance(it, Text)]):
                return float(
                    (self.choices[names(part)[0]] == texts[0].value) == (operation == "==")
                )
            return None

        return rewritten(tree, decided)

    def value(self, tree: Tree, more: Mapping[str, Any] = {}) -> Any:
        found = compute(tree, dict.fromkeys(names(tree), math.nan) | self.values | dict(more))
        return found if more else float(found)

    def _taken(self, tree: Tree) -> Tree:
        """Only the branches that apply here."""

        def branch(part: Tree) -> Tree | None:
            if isinstance(part, Call) and part.operation == "where":
                if self.values.keys() >= {*names(part.arguments[0])}:
                    return rewritten(
                        part.arguments[1 if self.value(part.arguments[0]) else 2], branch
                    )
            return None

        return rewritten(tree, branch)

    def _filled_in(self, tree: Tree) -> str:
        known = {name: it for name, it in self.values.items() if name not in self.laws}
        return printed(tree, lambda it: number(known[it]) if it in known else it)

    def _integral(self, tree: Tree, part: str) -> float:
        def expanded(it: Tree) -> Tree | None:
            return (
                rewritten(self.laws[it], expanded)
                if isinstance(it, str) and it in self.laws
                else None
            )

        values = {**self.values, **self.positions}
        section = (
            stations.shaped(values, self.table) if self.model.section else stations.layered(values)
        )
        with np.errstate(all="ignore"):
            places, areas = stations.stations(section, part, values)
        return float(np.sum(self.value(rewritten(tree, expanded), places) * areas))

    def _step(self, step: Step) -> Line:
        name, kernels = step.name, self.outputs.get(step.name)
        if not step.expression:
            self.values[name] = self.outputs[name]
            return Line(name, "solved", "", self.values[name], step.unit, step.clause)
        tree = self._taken(self.tree(step.expression))
        formula, numbers = printed(tree), self._filled_in(tree)
        if step.over == "law":
            self.laws[name] = tree
            return Line(name, formula, numbers, math.nan, step.unit, step.clause)
        if step.over:
            formula, numbers = SUMS[step.over].format(formula), ""
        self.values[name] = value = (
            self._integral(tree, step.over) if step.over else self.value(tree)
        )
        return Line(name, formula, numbers, value, step.unit, step.clause, kernels)

    def _proof(self, proof: Proof) -> Line:
        left, right = (self._taken(self.tree(it)) for it in (proof.left, proof.right))
        sides = (f"{show(left)} = {show(right)}" for show in (printed, self._filled_in))
        formula, numbers = sides
        return Line(
            "",
            formula,
            numbers,
            self.value(left),
            proof.unit,
            proof.clause,
            self.value(right),
            True,
        )

    def lines(self) -> list[Line]:
        found = []
        for it in self.model.notes.equations:
            if not isinstance(it, str) and (not it.when or self.value(self.tree(it.when))):
                found.append(self._proof(it) if isinstance(it, Proof) else self._step(it))
        check = self.model.check
        if check and check.formula and self.value(self.tree(check.is_loaded)):
            self.values |= {action: self.inputs[action] for action in check.actions}
            self.values = {**self.outputs, **self.values}
            found.append(self._step(Step(check.output, check.formula, clause=check.limit.clause)))
        return found

    def _deciding(self, rule: Tree, rounding: float) -> tuple[float, Tree]:
        """The comparison on which a rule rests: the weakest of all, or the strongest of any."""
        if isinstance(rule, Call) and rule.operation in ("and", "or"):
            choose = min if rule.operation == "and" else max
            return choose(
                (self._deciding(part, rounding) for part in rule.arguments), key=itemgetter(0)
            )
        holds = not self.value(certainly(rule, False))
        if isinstance(rule, Call) and rule.operation in ("<", "<=", ">", ">="):
            value, limit = map(self.value, rule.arguments)
            if limit and math.isfinite(value - limit) and not self.choices.keys() & {*names(rule)}:
                share = (value - limit) / abs(limit) * (1 if ">" in rule.operation else -1)
                return (0.0 if abs(share) <= rounding and "=" in rule.operation else share), rule
        return (math.inf if holds else -math.inf), rule

    def margins(self) -> list[Margin]:
        self.values = {**self.inputs, **self.outputs}
        found = []
        for text, limit in self.model.limits.items():
            share, rule = self._deciding(self._taken(self.tree(text)), allowance(limit))
            sides = (
                rule.arguments if isinstance(rule, Call) and rule.operation in COMPARISONS else ()
            )
            values = tuple(float(f"{self.value(it):.5g}") for it in sides)
            numbers = printed(Call(rule.operation, values)) if sides else ""  # type: ignore[union-attr]
            found.append(Margin(limit, printed(rule) if sides else "", numbers, share))
        return found


def discrepancies(lines: list[Line]) -> list[float]:
    """Of each line from what it must equal, as a share of the greatest value in its unit."""
    sizes: dict[str, float] = {}
    for it in lines:
        if math.isfinite(it.value) and it.unit != "1":
            sizes[it.unit] = max(sizes.get(it.unit, 0), abs(it.value))
    return [
        0.0
        if it.other is None or it.value == it.other
        else abs(it.value - it.other) / (sizes.get(it.unit) or max(abs(it.value), abs(it.other)))
        for it in lines
    ]
