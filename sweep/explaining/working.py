"""`explain`: one point's inputs, steps, results and limits, as text or as a sheet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from kernels.declaration import Model, Option
from sweep import units
from sweep.common.saving import check_target, draft_of
from sweep.common.text import written
from sweep.engine.codegen.steps import ROUNDING, beyond_rounding
from sweep.errors import InputError
from sweep.execution.one_point import OnePoint
from sweep.explaining.calculation import Calculation, Line, Margin, discrepancies
from sweep.expressions.printing import number
from sweep.expressions.tree import unless_certain
from sweep.models import cautions
from sweep.models.given import Given, read_given
from sweep.models.registry import find_model
from sweep.models.scopes import is_loaded
from sweep.models.section_tables import SectionTable, read_section
from sweep.results import status
from sweep.version import __version__

AGREEMENT = 1e-4


class Row(NamedTuple):
    head: str
    parts: list[str]  # each equals the one before
    remark: str
    alarming: bool = False


@dataclass(frozen=True, repr=False)
class Working:
    """Print it, show it in a notebook, or `save` it as a sheet."""

    title: str
    source: str
    verdicts: list[tuple[str, bool]]  # and whether each is a warning
    sections: dict[str, list[Row]]
    notes: list[str]
    answer: tuple[str, bool] = ("", False)  # the verdict, and whether it is anything but a pass

    def __repr__(self) -> str:
        lines = [*filter(None, self.answer[:1]), self.title, f"Source: {self.source}"]
        for heading, rows in self.sections.items():
            lines += ["", heading]
            for head, (first, *rest), remark, _ in rows:
                lines.append(
                    f"  {head}{' = ' * bool(head)}{first}" + f"    [{remark}]" * bool(remark)
                )
                lines += [f"  {'':{len(head)}} {'=' if head else ' '} {it}" for it in rest]
        return "\n".join(
            [*lines, "", *(it for it, _ in self.verdicts), *(f"Note: {it}" for it in self.notes)]
        )

    def _repr_html_(self, whole: bool = False) -> str:
        loader = jinja2.PackageLoader("sweep.explaining", "")
        template = jinja2.Environment(loader=loader, autoescape=True).get_template(
            "sheet.html.jinja"
        )
        return template.render(vars(self), whole=whole, version=__version__)

    def save(self, file: str | Path, overwrite: bool = False) -> Path:
        check_target(path := Path(file).expanduser(), (".html",), overwrite)
        with draft_of(path) as draft:
            draft.write_text(self._repr_html_(whole=True), "utf-8")
        return path


def _quantity(value: float, unit: str, system: str) -> str:
    """Formulas work in the project's units, so another system comes beside those."""
    scale, shown = units.displayed(unit, system)
    text = number(value) + {"1": "", "degree": "°"}.get(unit, f" {unit}")
    return text if shown == unit else f"{text} = {number(value * scale)} {shown}"


def _step_row(line: Line, discrepancy: float, system: str) -> Row:
    agrees, result = discrepancy <= AGREEMENT, _quantity(line.value, line.unit, system)
    if line.is_proof:
        other = _quantity(line.other or 0.0, line.unit, system)
        verdict = f"{result} against {other}: {'holds' if agrees else 'DOES NOT HOLD'}"
        return Row("", [line.formula, line.numbers, verdict], line.clause, not agrees)
    if not agrees and line.other is not None:
        result += f", BUT THE MODEL GIVES {number(line.other)}"
    if line.formula == "solved":
        return Row(line.name, [result], "; ".join(filter(None, ("solved", line.clause))))
    parts = [it for it in (line.formula, line.numbers) if it and it != number(line.value)]
    parts += [] if math.isnan(line.value) and line.other is None else [result]
    return Row(line.name, list(dict.fromkeys(parts)), line.clause, not agrees)


def _limit_row(it: Margin) -> Row:
    if it.share == math.inf:
        return Row("", [f"{it.limit.name}: does not restrict this member"], "")
    margin = f" by {abs(it.share):.1%}" * math.isfinite(it.share)
    verdict = f"{it.limit}: {'BROKEN' if it.share < 0 else 'met'}{margin}"
    return Row(
        "",
        [verdict, *filter(None, [it.rule and f"needs {it.rule}, that is {it.numbers}"])],
        "",
        it.share < 0,
    )


def _limit_rows(margins: list[Margin]) -> list[Row]:
    """One rule may stand for each edition and kind of member. Only this one's is told."""
    binding = {it.limit.name for it in margins if it.share < math.inf}
    idle = {it.limit.name: it for it in reversed(margins) if it.limit.name not in binding}
    return [_limit_row(it) for it in margins if it.share < math.inf or it in idle.values()]


def _input_rows(calculation: Calculation, section: SectionTable | None, system: str) -> list[Row]:
    rows = []
    for name, it in calculation.model.inputs.items():
        remark = it.description + "; by default" * (name not in calculation.given)
        if name == calculation.model.section:
            rows += [Row(name, [section.words], "")] if section else []
        elif isinstance(it, Option):
            rows.append(Row(name, [written(calculation.choices[name])], remark))
        elif not math.isnan(value := calculation.inputs[name]):
            rows.append(Row(name, [_quantity(value, it.unit, system)], remark))
    return rows


def _requirement_rows(calculation: Calculation, given: Given) -> list[Row]:
    rows = []
    for limit, tree in given.requirements.items():
        resolved = calculation.decided(tree)
        is_unmet = bool(calculation.value(beyond_rounding(unless_certain(resolved), ROUNDING)))
        rows.append(Row("", [f"{limit}: {'BROKEN' if is_unmet else 'met'}"], "", is_unmet))
    return rows


def working_of(
    given: Given, section: SectionTable | None, system: str, in_study: bool = False
) -> Working:
    """A study has judged for itself which of its inputs have an effect."""
    model, point = given.model, OnePoint.of(given)
    numbers = {name: float(value) for name, value in (given.values | given.implied).items()}
    calculation = Calculation(model, numbers, point.outputs, section.values if section else None)
    sections = {"Inputs": _input_rows(calculation, section, system)}
    notes = cautions.member_warnings(model, given.of_model) if in_study else point.notes
    if point.cause.status <= status.OUTSIDE_RANGE:
        lines = calculation.lines()
        sections["Working"] = [
            _step_row(*pair, system) for pair in zip(lines, discrepancies(lines), strict=True)
        ]
        sections["Results"] = [
            Row(name, [_quantity(point.outputs[name], output.unit, system)], output.description)
            for name, output in model.outputs.items()
            if not math.isnan(point.outputs[name])
        ]
        margins = calculation.margins()
        if model.check and not is_loaded(model, numbers):
            margins = [margin for margin in margins if margin.limit != model.check.limit]
        sections["Code limits"] = _limit_rows(margins)
        sections["Requirements"] = _requirement_rows(calculation, given)
        notes += [f"Not checked: {words}" for words in model.notes.unchecked_limits]
        notes += [f"Unconfirmed: {words}" for words in model.notes.unconfirmed]
    sections = {heading: rows for heading, rows in sections.items() if rows}
    title = f"{model.name}: {model.summary}".rstrip(": ")
    notes += model.notes.caveats
    answer = (point.headline, not point.is_accepted)
    return Working(title, model.source, point.status_lines, sections, notes, answer)


def working_at(given: Given, system: str) -> Working:
    name = str(given.model.section)
    return working_of(
        given, read_section(given.written[name]) if name in given.values else None, system
    )


def explain(
    model: str | Model,
    inputs: Mapping[str, Any] | None = None,
    /,
    *,
    units: str = "SI",
    require: Any = None,
    **named: Any,
) -> Working:
    """The calculation at one point: each step with its clause, then each limit with its margin.

    Give the inputs and `require` as to `evaluate`, or the inputs as one dict. With `units="US"`,
    each value also comes in those. The result prints as text, shows in a notebook, and has
    `save("sheet.html")`.
    """
    model, named = find_model(model), {**(inputs or {}), **named}
    if "require" in model.inputs and require is not None:
        named, require = named | {"require": require}, None
    given = read_given(model, named, require)
    if any(value.shape for value in given.values.values()):
        raise InputError("a working is of one point. Give a single value for each input.")
    return working_at(given, units)
