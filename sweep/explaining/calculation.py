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
        self.positions: dict[str, float] = {}
        self.choices = {}
        self.values = dict.fromkeys(model.inputs, math.nan) | dict(given)
        self.laws: dict[str, Tree] = {}
        for name, declared in model.inputs.items():
            if isinstance(declared, Option):
                self.positions[name] = given.get(name, declared.default_position)
                self.choices[name] = choice = declared.choices[int(self.positions[name])]
                if not isinstance(choice, str):
                    self.values[name] = float(choice)
            elif declared.unsigned:
                self.values[name] = abs(self.values[name])
        self._take_defaults()
        self.inputs = dict(self.values)

    def _take_defaults(self) -> None:
        defaults = {
            name: str(declared.when_absent)
            for name, declared in self.model.inputs.items()
            if isinstance(declared, Input)
            and name not in self.given
            and declared.when_absent is not None
        }
        for _ in range(2):  # a default may rest on a later one
            for name, expression in defaults.items():
                self.values[name] = self.value(self.tree(expression))

    def tree(self, text: str) -> Tree:
        return self.decided(parse(text))

    def decided(self, tree: Tree) -> Tree:
        """Return the tree with each choice, and each test of what is given, decided."""

        def decided(part: Tree) -> Tree | None:
            if not isinstance(part, Call):
                return None
            operation, parts = part
            if operation == "given":
                return float(parts[0] in self.given)
            texts = [argument for argument in parts if isinstance(argument, Text)]
            if operation in COMPARISONS and texts:
                is_chosen = self.choices[names(part)[0]] == texts[0].value
                return float(is_chosen if operation == "==" else not is_chosen)
            return None

        return rewritten(tree, decided)

    def _computed(self, tree: Tree, arrays: Mapping[str, np.ndarray]) -> Any:
        """Evaluate an expression, with NaN for any name that has no value yet."""
        return compute(tree, {**dict.fromkeys(names(tree), math.nan), **self.values, **arrays})

    def value(self, tree: Tree) -> float:
        return float(self._computed(tree, {}))

    def _taken(self, tree: Tree) -> Tree:
        """Return the tree with only the branches that apply here."""

        def branch(part: Tree) -> Tree | None:
            if isinstance(part, Call) and part.operation == "where":
                if self.values.keys() >= {*names(part.arguments[0])}:
                    return rewritten(
                        part.arguments[1 if self.value(part.arguments[0]) else 2], branch
                    )
            return None

        return rewritten(tree, branch)

    def _filled_in(self, tree: Tree) -> str:
        known = {name: value for name, value in self.values.items() if name not in self.laws}
        return printed(tree, lambda name: number(known[name]) if name in known else name)

    def _integral(self, tree: Tree, part: str) -> float:
        def expanded(node: Tree) -> Tree | None:
            return (
                rewritten(self.laws[node], expanded)
                if isinstance(node, str) and node in self.laws
                else None
            )

        values = {**self.values, **self.positions}
        section = (
            stations.shaped(values, self.table) if self.model.section else stations.layered(values)
        )
        with np.errstate(all="ignore"):
            places, areas = stations.stations(section, part, values)
        return float(np.sum(self._computed(rewritten(tree, expanded), places) * areas))

    def _step(self, step: Step) -> Line:
        name, of_kernel = step.name, self.outputs.get(step.name)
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
        return Line(name, formula, numbers, value, step.unit, step.clause, of_kernel)

    def _proof(self, proof: Proof) -> Line:
        left, right = self._taken(self.tree(proof.left)), self._taken(self.tree(proof.right))
        return Line(
            name="",
            formula=f"{printed(left)} = {printed(right)}",
            numbers=f"{self._filled_in(left)} = {self._filled_in(right)}",
            value=self.value(left),
            unit=proof.unit,
            clause=proof.clause,
            other=self.value(right),
            is_proof=True,
        )

    def lines(self) -> list[Line]:
        """Return each step and proof that applies here, and then any check of the load."""
        found = []
        for equation in self.model.notes.equations:
            if isinstance(equation, str):
                continue
            if not equation.when or self.value(self.tree(equation.when)):
                found.append(
                    self._proof(equation) if isinstance(equation, Proof) else self._step(equation)
                )
        check = self.model.check
        if check and check.formula and self.value(self.tree(check.is_loaded)):
            self.values |= {action: self.inputs[action] for action in check.actions}
            self.values = {**self.outputs, **self.values}
            found.append(self._step(Step(check.output, check.formula, clause=check.limit.clause)))
        return found

    def _deciding(self, rule: Tree, rounding: float) -> tuple[float, Tree]:
        """Return a rule's margin, and the comparison that decides it.

        That is the weakest part of an `and`, and the strongest part of an `or`.
        """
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
            if isinstance(rule, Call) and rule.operation in COMPARISONS:
                sides = tuple(float(f"{self.value(side):.5g}") for side in rule.arguments)
                numbers = printed(Call(rule.operation, sides))
                found.append(Margin(limit, printed(rule), numbers, share))
            else:
                found.append(Margin(limit, "", "", share))
        return found


def discrepancies(lines: list[Line]) -> list[float]:
    """Return each line's distance from `other`, as a share of the greatest value in its unit."""
    greatest: dict[str, float] = {}
    for line in lines:
        if math.isfinite(line.value) and line.unit != "1":
            greatest[line.unit] = max(greatest.get(line.unit, 0), abs(line.value))

    def discrepancy(line: Line) -> float:
        if line.other is None or line.value == line.other:
            return 0.0
        size = greatest.get(line.unit) or max(abs(line.value), abs(line.other))
        return abs(line.value - line.other) / size

    return [discrepancy(line) for line in lines]
