"""The rows of a working: each as text, and typeset for the sheet."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from markupsafe import Markup

from kernels import symbols
from kernels.declaration import Option, Output
from sweep.common.text import written
from sweep.explaining.calculation import Calculation, Line, Margin, discrepancies
from sweep.explaining.mathml import typeset
from sweep.explaining.sheet_units import Conversion, shown_unit
from sweep.explaining.simplifying import operands, without_zeros
from sweep.expressions.arrays import compute
from sweep.expressions.printing import number, printed
from sweep.expressions.tree import Call, Tree, call, names
from sweep.models.section_tables import SectionTable

AGREEMENT = 1e-4
DIGITS = 5
_SUMS = {
    "concrete": "∫ {} dA",
    "bars": "Σ {} × area of each bar",
    "tendons": "Σ {} × area of each tendon",
}


class Part(str):
    """A formula as text, which also knows how it is typeset."""

    html: Markup

    @classmethod
    def of(cls, tree: Tree, numbers: Mapping[str, str] | None = None, frame: str = "{}") -> "Part":
        numbers = numbers or {}
        part = cls(frame.format(printed(tree, lambda name: numbers.get(name, name))))
        part.html = Markup(frame).format(typeset(tree, numbers.get))
        return part


class Row(NamedTuple):
    head: str
    parts: list[str]  # each equals the one before
    remark: str
    alarming: bool = False

    def as_lines(self) -> list[str]:
        first, *rest = self.parts
        opening = f"{self.head} = {first}" if self.head else first
        if self.remark:
            opening += f"    [{self.remark}]"
        margin = f"{'':{len(self.head)}} {'=' if self.head else ' '}"
        return [opening, *(f"{margin} {part}" for part in rest)]


def _joined(*remarks: str) -> str:
    return "; ".join(dict.fromkeys(filter(None, remarks)))


def needed_lines(lines: list[Line], outputs: Mapping[str, Output]) -> list[Line]:
    """Leave out each law and each zero that no later line uses."""
    kept: list[Line] = []
    used: set[str] = set()
    for line in reversed(lines):
        is_idle = line.over == "law" or (line.value == 0 and line.sides)
        if not is_idle or line.is_proof or line.name in used or line.name in outputs:
            kept.append(line)
            used |= {name for tree in (*line.sides, *line.reasons) for name in names(tree)}
    return kept[::-1]


class Rows:
    """Writes a calculation in one system of units."""

    def __init__(self, calculation: Calculation, system: str) -> None:
        self.calculation, self.model, self.system = calculation, calculation.model, system
        declared = {**self.model.inputs, **self.model.outputs}
        self.declared_units = {name: getattr(one, "unit", "1") for name, one in declared.items()}
        self.conversion = Conversion(system, self.declared_units)

    def quantity(self, value: float, unit: str) -> str:
        size, name = shown_unit(unit, self.system)
        return number(value / size) + {"1": "", "degree": "°"}.get(name, f" {name}")

    def _numbers(self, formula: Tree, values: Mapping[str, float]) -> dict[str, str]:
        """Return each name's number, with more digits where rounding would spoil the result."""
        known = [name for name in names(formula) if name in values]
        exact = {name: values[name] / self.conversion.size(name) for name in known}
        digits = DIGITS
        if len(known) == len(names(formula)):
            result = float(compute(formula, exact))
            for digits in range(DIGITS, 13):
                rounded = {name: float(f"{value:.{digits}g}") for name, value in exact.items()}
                error = abs(float(compute(formula, rounded)) - result)
                if not error > AGREEMENT * max(abs(result), _balanced(formula, exact)):
                    break
        return {name: number(value, digits) for name, value in exact.items()}

    def _worked(self, tree: Tree, values: Mapping[str, float], unit: str) -> list[str]:
        """Return the formula and its numbers, unless the result alone would say as much."""
        formula = self.conversion.formula(tree, shown_unit(unit, self.system)[0])
        if not isinstance(formula, Call):
            return [Part.of(formula)] if isinstance(formula, str) else []
        return [
            *dict.fromkeys([Part.of(formula), Part.of(formula, self._numbers(formula, values))])
        ]

    def _proof(self, line: Line, agrees: bool) -> Row:
        size = shown_unit(line.unit, self.system)[0]
        left, right = (self.conversion.formula(side, size) for side in line.sides)
        numbers = self._numbers(left, line.values) | self._numbers(right, line.values)
        equation = call("==", left, right)
        first, second = (self.quantity(side or 0.0, line.unit) for side in (line.value, line.other))
        verdict = f"{first} against {second}: {'holds' if agrees else 'DOES NOT HOLD'}"
        filled = [Part.of(equation, numbers)] if Call in (type(left), type(right)) else []
        return Row("", [Part.of(equation), *filled, verdict], line.clause, not agrees)

    def _step(self, line: Line, agrees: bool) -> Row:
        reasons = " and ".join(printed(self.conversion.formula(rule)) for rule in line.reasons)
        meaning = symbols.meaning(self.model, line.name)
        clause = "" if line.clause.removeprefix("the ") in meaning else line.clause
        remark = _joined(meaning, clause, reasons and f"as {reasons}")
        result = self.quantity(line.value, line.unit)
        if not agrees and line.other is not None:
            result += f", BUT THE MODEL GIVES {self.quantity(line.other, line.unit)}"
        if not line.sides:
            return Row(line.name, [result], _joined(remark, "solved by the model"))
        (tree,) = line.sides
        if not line.over:
            return Row(
                line.name, [*self._worked(tree, line.values, line.unit), result], remark, not agrees
            )
        remark = _joined(remark, *(symbols.OF_A_FIBRE.get(name, "") for name in names(tree)))
        if line.over == "law":
            return Row(line.name, self._worked(tree, line.values, line.unit) or ["0"], remark)
        area = shown_unit("mm²", self.system)[0] if self.calculation.has_size else 1.0
        formula = self.conversion.formula(tree, shown_unit(line.unit, self.system)[0] / area)
        frame = _SUMS[line.over]
        summed = (
            frame.replace("{} ", "").replace("× ", "")
            if formula == 1.0
            else Part.of(formula, frame=frame)
        )
        return Row(line.name, [summed, result], remark, not agrees)

    def working(self, lines: list[Line]) -> list[Row]:
        lines = [self.calculation.shortened(line) for line in lines]
        apart = {id(line): one for line, one in zip(lines, discrepancies(lines), strict=True)}
        place = dict.fromkeys("xyz", "mm" if self.calculation.has_size else "1")
        units_of, rows = dict(self.declared_units), []
        for line in needed_lines(lines, self.model.outputs):
            self.conversion = Conversion(self.system, units_of | place if line.over else units_of)
            agrees = apart[id(line)] <= AGREEMENT
            rows.append(self._proof(line, agrees) if line.is_proof else self._step(line, agrees))
            units_of[line.name] = line.unit
        self.conversion = Conversion(self.system, self.declared_units)
        return rows

    def inputs(self, section: SectionTable | None) -> list[Row]:
        calculation, rows = self.calculation, []
        for name, declared in self.model.inputs.items():
            remark = _joined(
                declared.description, "" if name in calculation.given else "by default"
            )
            if name == self.model.section:
                if section:
                    rows.append(Row(name, [section.words], "the outline and its steel"))
            elif isinstance(declared, Option):
                rows.append(Row(name, [written(calculation.choices[name])], remark))
            elif not math.isnan(value := calculation.inputs[name]):
                default = without_zeros(calculation.defaults.get(name, 0.0), calculation.value)
                parts = self._worked(default, calculation.inputs, declared.unit)
                parts = parts if names(default) else []
                rows.append(Row(name, [*parts, self.quantity(value, declared.unit)], remark))
        return rows

    def results(self, lines: list[Line]) -> list[Row]:
        values, rows = self.calculation.outputs, []
        worked = {line.name for line in lines}
        for name, output in self.model.outputs.items():
            if math.isnan(value := values[name]):
                continue
            parts, remark = [self.quantity(value, output.unit)], output.description
            if flag := dict(enumerate(output.flags, 1)).get(int(value) if output.flags else 0):
                parts = [f"{parts[0]}: {flag.replace('_', ' ')}"]
            elif lines and name not in worked:
                same = [
                    other
                    for other, declared in self.model.outputs.items()
                    if other in worked and declared.is_strength and values[other] == value
                ]
                if same and output.is_strength:
                    parts = [Part.of(same[-1]), *parts]
                else:
                    remark = _joined(remark, "from the model, with no working here")
            rows.append(Row(name, parts, remark))
        return rows

    def _limit(self, margin: Margin) -> Row:
        if margin.share == math.inf:
            return Row("", [f"{margin.limit.name}: does not restrict this member"], "")
        is_broken = margin.share < 0
        verdict = f"{margin.limit}: {'BROKEN' if is_broken else 'met'}"
        if math.isfinite(margin.share):
            verdict += f" by {abs(margin.share):.1%}"
        values, rule = self.calculation.values, margin.rule
        if rule is None or any(math.isnan(values.get(name, math.nan)) for name in names(rule)):
            return Row("", [verdict], "", is_broken)
        sides = [without_zeros(side, self.calculation.value) for side in rule.arguments]
        size = self.conversion.common_size(sides)
        sides = [self.conversion.formula(side, size) for side in sides]
        formula = call(rule.operation, *sides)
        numbers = self._numbers(sides[0], values) | self._numbers(sides[1], values)
        results = (float(f"{self.calculation.value(side) / size:.5g}") for side in rule.arguments)
        parts = [
            Part.of(formula, frame="needs {}"),
            Part.of(formula, numbers, "that is {}"),
            Part.of(call(rule.operation, *results), frame="that is {}"),
        ]
        return Row("", [verdict, *dict.fromkeys(parts)], "", is_broken)

    def limits(self, margins: list[Margin]) -> list[Row]:
        """A limit may have a rule for each edition and kind of member. Show those that apply here.

        Where none of its rules applies, the first stands for them all.
        """
        binding = {margin.limit.name for margin in margins if margin.share < math.inf}
        idle: dict[str, Margin] = {}
        for margin in margins:
            if margin.limit.name not in binding:
                idle.setdefault(margin.limit.name, margin)
        return [
            self._limit(margin)
            for margin in margins
            if margin.share < math.inf or margin in idle.values()
        ]


def _balanced(formula: Tree, values: Mapping[str, float]) -> float:
    """Return the greatest force of a sum that comes to nothing, which no digits would improve."""
    terms = operands(formula, ("+", "-"))
    if not all(isinstance(term, str) for term in terms):
        return 0.0
    greatest = max(abs(values[str(term)]) for term in terms)
    return greatest if abs(float(compute(formula, values))) < AGREEMENT * greatest else 0.0
