"""Evaluates a model's declared equations and limits at one point."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from kernels.declaration import Input, Limit, Model, Option, Proof, Step
from kernels.sections.core import stations
from kernels.sections.core.drawing import Drawing
from sweep.engine.codegen.steps import allowance
from sweep.explaining.simplifying import operands, without_zeros
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.expressions.tree import (
    COMPARISONS,
    Call,
    Text,
    Tree,
    certainly,
    inlined,
    names,
    rewritten,
)

NOISE = 1e-9  # a sum that is this share of its terms is zero but for rounding
BALANCE = 2e-5  # the same for forces, which a solver and an integral have made equal


@dataclass(frozen=True)
class Line:
    name: str
    sides: tuple[Tree, ...]  # a step's formula, a proof's two, or none for what is solved
    values: Mapping[str, float]  # of the names, before this line
    value: float  # NaN for a law
    unit: str
    clause: str
    other: float | None = None  # what it must equal: the kernel's value, or a proof's other side
    over: str = ""
    reasons: tuple[Tree, ...] = ()  # the conditions that chose this formula

    @property
    def is_proof(self) -> bool:
        return len(self.sides) == 2


class Margin(NamedTuple):
    limit: Limit
    rule: Call | None  # the comparison that decides it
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
        self.defaults: dict[str, Tree] = {}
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
                self.defaults[name] = self._taken(self.tree(expression))
                self.values[name] = self.value(self.defaults[name])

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

    def _taken(self, tree: Tree, conditions: list[Tree] | None = None) -> Tree:
        """Return the tree with only the branches that apply here.

        The conditions that chose those branches are added to `conditions`.
        """

        def branch(part: Tree) -> Tree | None:
            if isinstance(part, Call) and part.operation == "where":
                condition, chosen, other = part.arguments
                if self.values.keys() >= {*names(condition)}:
                    if conditions is not None:
                        conditions.append(condition)
                    return rewritten(chosen if self.value(condition) else other, branch)
            return None

        return rewritten(tree, branch)

    def _reasons(self, conditions: Sequence[Tree]) -> tuple[Tree, ...]:
        """Return the comparisons of amounts that settle the conditions, each as it holds."""
        found = []
        for condition in conditions:
            settled = certainly(condition, bool(self.value(condition)))
            for part in operands(settled, ("and", "or")):
                rule = without_zeros(self._taken(part), self.value)
                if not (isinstance(rule, Call) and rule.operation in ("<", "<=", ">", ">=")):
                    continue
                is_plain = 0.0 in rule.arguments or self.choices.keys() & {*names(rule)}
                if names(rule) and not is_plain and self.value(rule):
                    found.append(rule)
        return tuple(dict.fromkeys(found))

    def shortened(self, line: Line) -> Line:
        """Return the line as it is printed: with no terms of zero, and only the telling reasons."""
        then = copy.copy(self)
        then.values = dict(line.values)
        sides = tuple(without_zeros(side, then.value) for side in line.sides)
        return replace(line, sides=sides, reasons=then._reasons(line.reasons))

    @property
    def has_size(self) -> bool:
        """Whether the section has lengths. A stress block's is a unit square."""
        return "h" in self.model.inputs

    @property
    def section(self) -> Drawing:
        values = {**self.values, **self.positions}
        return (
            stations.shaped(values, self.table) if self.model.section else stations.layered(values)
        )

    def stations(self, part: str) -> tuple[dict[str, np.ndarray], np.ndarray]:
        with np.errstate(all="ignore"):
            return stations.stations(self.section, part, self.values)

    def at_stations(self, tree: Tree, places: Mapping[str, np.ndarray]) -> np.ndarray:
        return self._computed(inlined(tree, self.laws), places)

    def _integral(self, tree: Tree, part: str) -> float:
        places, areas = self.stations(part)
        terms = self.at_stations(tree, places) * areas
        total = float(np.sum(terms))
        return 0.0 if abs(total) < NOISE * np.sum(abs(terms)) else total

    def _sum(self, tree: Tree) -> float:
        value, terms = self.value(tree), operands(tree, ("+", "-"))
        if len(terms) == 1 or abs(value) > 1:  # rounding never leaves so much
            return value
        noise = BALANCE if "sigma_bar" in self.laws else NOISE
        return 0.0 if abs(value) < noise * max(abs(self.value(term)) for term in terms) else value

    def _step(self, step: Step) -> Line:
        name, before = step.name, dict(self.values)
        if not step.expression:
            self.values[name] = self.outputs[name]
            return Line(name, (), before, self.values[name], step.unit, step.clause)
        conditions = [self.tree(step.when)] if step.when else []
        tree = self._taken(self.tree(step.expression), conditions)
        reasons = tuple(conditions)
        if step.over == "law":
            self.laws[name], value = tree, math.nan
        else:
            value = self._integral(tree, step.over) if step.over else self._sum(tree)
            self.values[name] = value
        of_kernel = self.outputs.get(name)
        return Line(
            name, (tree,), before, value, step.unit, step.clause, of_kernel, step.over, reasons
        )

    def _proof(self, proof: Proof) -> Line:
        sides = self._taken(self.tree(proof.left)), self._taken(self.tree(proof.right))
        left, right = map(self._sum, sides)
        return Line("", sides, dict(self.values), left, proof.unit, proof.clause, right)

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
            if holds and value == 0 and rule.arguments[0] in self.outputs and limit > 0:
                return math.inf, rule  # a model gives 0 for what it need not work out
            if limit and math.isfinite(value - limit) and not self.choices.keys() & {*names(rule)}:
                share = (value - limit) / abs(limit) * (1 if ">" in rule.operation else -1)
                return (0.0 if abs(share) <= rounding and "=" in rule.operation else share), rule
        return (math.inf if holds else -math.inf), rule

    def margins(self) -> list[Margin]:
        self.values = {**self.inputs, **self.outputs}
        found = []
        for text, limit in self.model.limits.items():
            share, rule = self._deciding(self._taken(self.tree(text)), allowance(limit))
            compared = rule if isinstance(rule, Call) and rule.operation in COMPARISONS else None
            found.append(Margin(limit, compared, share))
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
