"""`explain`: one point's inputs, steps, results and limits, as text or as a sheet."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import numpy as np

from kernels.declaration import Model, Option
from sweep import flags, status, units
from sweep.engine.on_arrays import evaluate_points
from sweep.errors import InputError
from sweep.explaining.calculation import Calculation, Line, Margin, discrepancies
from sweep.expressions.printing import number
from sweep.models import measured, unit_slips
from sweep.models.input_values import converted
from sweep.models.labels import flag_labels
from sweep.models.registry import find_model
from sweep.models.section_tables import SectionTable, read_section
from sweep.saving import check_target, draft_of
from sweep.text import written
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

    def __repr__(self) -> str:
        lines = [self.title, f"Source: {self.source}"]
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


def working_of(
    model: Model, given: Mapping[str, Any], section: SectionTable | None, system: str
) -> Working:
    """`given` is as a loop takes it."""
    given = {**given, str(model.section): section.number} if section else given
    block = evaluate_points(model, {name: np.asarray(it, float) for name, it in given.items()})
    (cause,), outputs = block.counts, {name: float(block.values[name]) for name in model.outputs}
    numbers = {name: float(it) for name, it in given.items()}
    calculation = Calculation(model, numbers, outputs, section.values if section else None)
    sections, notes = {"Inputs": _input_rows(calculation, section, system)}, []
    if cause.status != status.OK:
        (faults,) = unit_slips.faults_at_points(model, numbers, 1)
        cause = cause._replace(reason=unit_slips.reason_with(faults, cause.reason))
    verdicts = [(f"status: {cause}", cause.status != status.OK)]
    if cause.status <= status.OUTSIDE_RANGE:
        lines = calculation.lines()
        sections["Working"] = [
            _step_row(*it, system) for it in zip(lines, discrepancies(lines), strict=True)
        ]
        sections["Results"] = [
            Row(
                name,
                [_quantity(value, model.outputs[name].unit, system)],
                model.outputs[name].description,
            )
            for name, value in outputs.items()
            if not math.isnan(value)
        ]
        sections["Code limits"] = _limit_rows(calculation.margins())
        for name, label in flag_labels(model).items():
            code = int(block.values[name])
            verdicts.append((f"{name}: {flags.verdict(label, code)}", code != flags.PERMITTED))
        notes = measured.overrating_notes(model, numbers)
        notes += [f"Not checked: {it}" for it in model.notes.unchecked_limits]
        notes += [f"Unconfirmed: {it}" for it in model.notes.unconfirmed]
    sections = {heading: rows for heading, rows in sections.items() if rows}
    title = f"{model.name}: {model.summary}".rstrip(": ")
    return Working(title, model.source, verdicts, sections, [*notes, *model.notes.caveats])


def explain(
    model: str | Model,
    inputs: Mapping[str, Any] | None = None,
    /,
    *,
    units: str = "SI",
    **named: Any,
) -> Working:
    """The calculation at one point: each step with its clause, then each limit with its margin.

    Give the inputs as to `evaluate`, or as one dict. With `units="US"`, each value also comes in
    those. The result prints as text, shows in a notebook, and has `save("sheet.html")`.
    """
    model, named = find_model(model), {**(inputs or {}), **named}
    given = converted(model, named)
    if any(it.shape for it in given.values()):
        raise InputError("a working is of one point. Give a single value for each input.")
    section = (
        read_section(named[model.section]) if model.section in given and model.section else None
    )
    return working_of(model, given, section, units)
