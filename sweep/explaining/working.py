"""`explain`: one point's inputs, steps, results and limits, as text or as a sheet."""

import base64
import math
from collections.abc import Mapping, Sequence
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
from sweep.execution.failures import Failure, failure_at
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

    def as_lines(self) -> list[str]:
        first, *rest = self.parts
        opening = f"{self.head} = {first}" if self.head else first
        if self.remark:
            opening += f"    [{self.remark}]"
        margin = f"{'':{len(self.head)}} {'=' if self.head else ' '}"
        return [opening, *(f"{margin} {part}" for part in rest)]


class Answer(NamedTuple):
    words: str = ""
    alarming: bool = False  # it is anything but a pass


NO_ANSWER = Answer()


@dataclass(frozen=True, repr=False)
class Working:
    """The calculation at one point. Print it, show it in a notebook, or `save` it as a sheet."""

    title: str
    source: str
    verdicts: list[tuple[str, bool]]  # and whether each is a warning
    sections: dict[str, list[Row]]
    notes: list[str]
    answer: Answer = NO_ANSWER
    _failure: Failure | None = None
    _system: str = "SI"

    def __repr__(self) -> str:
        lines = [self.answer.words] if self.answer.words else []
        lines += [self.title, f"Source: {self.source}"]
        for heading, rows in self.sections.items():
            lines += ["", heading]
            lines += [f"  {line}" for row in rows for line in row.as_lines()]
        lines += ["", *(words for words, _ in self.verdicts)]
        lines += [f"Note: {note}" for note in self.notes]
        return "\n".join(lines)

    def _picture(self) -> str:
        """Return any mechanism as an svg file in base 64."""
        if not (self._failure and self._failure.mechanism):
            return ""
        from sweep.charts.mechanism_chart import picture  # matplotlib is slow to import

        return base64.b64encode(picture(self._failure, self._system)).decode()

    def _repr_html_(self, whole: bool = False) -> str:
        loader = jinja2.PackageLoader("sweep.explaining", "")
        template = jinja2.Environment(loader=loader, autoescape=True).get_template(
            "sheet.html.jinja"
        )
        return template.render(
            vars(self), whole=whole, picture=self._picture(), version=__version__
        )

    def save(self, file: str | Path, overwrite: bool = False) -> Path:
        """Write the working as an HTML page for printing, and return its path."""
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
    parts = [part for part in (line.formula, line.numbers) if part and part != number(line.value)]
    is_law = math.isnan(line.value) and line.other is None
    if not is_law:
        parts.append(result)
    return Row(line.name, list(dict.fromkeys(parts)), line.clause, not agrees)


def _limit_row(margin: Margin) -> Row:
    if margin.share == math.inf:
        return Row("", [f"{margin.limit.name}: does not restrict this member"], "")
    is_broken = margin.share < 0
    verdict = f"{margin.limit}: {'BROKEN' if is_broken else 'met'}"
    if math.isfinite(margin.share):
        verdict += f" by {abs(margin.share):.1%}"
    reason = [f"needs {margin.rule}, that is {margin.numbers}"] if margin.rule else []
    return Row("", [verdict, *reason], "", is_broken)


def _limit_rows(margins: list[Margin]) -> list[Row]:
    """A limit may have a rule for each edition and kind of member. Show those that apply here.

    Where none of its rules applies, the first stands for them all.
    """
    binding = {margin.limit.name for margin in margins if margin.share < math.inf}
    idle: dict[str, Margin] = {}
    for margin in margins:
        if margin.limit.name not in binding:
            idle.setdefault(margin.limit.name, margin)
    return [
        _limit_row(margin)
        for margin in margins
        if margin.share < math.inf or margin in idle.values()
    ]


def _input_rows(calculation: Calculation, section: SectionTable | None, system: str) -> list[Row]:
    rows = []
    for name, declared in calculation.model.inputs.items():
        remark = declared.description
        if name not in calculation.given:
            remark += "; by default"
        if name == calculation.model.section:
            if section:
                rows.append(Row(name, [section.words], ""))
        elif isinstance(declared, Option):
            rows.append(Row(name, [written(calculation.choices[name])], remark))
        elif not math.isnan(value := calculation.inputs[name]):
            rows.append(Row(name, [_quantity(value, declared.unit, system)], remark))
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
    """Return the working. A study has already said which of its inputs have no effect."""
    model, point = given.model, OnePoint.of(given)
    numbers = {name: float(value) for name, value in (given.values | given.implied).items()}
    calculation = Calculation(model, numbers, point.outputs, section.values if section else None)
    sections = {"Inputs": _input_rows(calculation, section, system)}
    notes = cautions.member_warnings(model, given.of_model) if in_study else point.notes
    failure = failure_at(point)
    if failure and failure.mechanism:
        sections["Mechanism"] = [Row("", [words], "") for words in failure.mechanism.words]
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
    answer = Answer(point.headline, not point.is_accepted)
    return Working(
        title, model.source, point.status_lines, sections, notes, answer, failure, system
    )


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
    require: Sequence[str] | str | None = None,
    **named: Any,
) -> Working:
    """Show the calculation at one point: each step with its clause, and each limit's margin.

    Parameters
    ----------
    model : str or Model
        The name of a shipped model, "FILE.py:NAME", or a function declared with `sweep.model`.
    inputs : dict, optional
        The model's inputs, in place of keywords or beside them.
    units : {"SI", "US"}, default "SI"
        With "US", each value also comes in those units.
    require : str or list of str, optional
        Comparisons of your own, such as "utilisation <= 0.9".
    **named : float or str
        The model's inputs, one value for each. Bare numbers are in mm, mm², MPa, kN, kN·m and
        degrees. Text may carry a unit, as in "60 ksi".

    Returns
    -------
    Working
        It prints as text, shows in a notebook, and has `save("sheet.html")`.

    Raises
    ------
    InputError
        If the model or an input is unknown, or an input is missing or has several values.

    Examples
    --------
    >>> import sweep
    >>> working = sweep.explain("aci318_flexure", b=300, d=500, As=1500, fc=30, fy=420)
    >>> list(working.sections)
    ['Inputs', 'Working', 'Results', 'Code limits']
    >>> working.save("sheet.html").name
    'sheet.html'
    """
    model, named = find_model(model), {**(inputs or {}), **named}
    if "require" in model.inputs and require is not None:
        named, require = named | {"require": require}, None
    given = read_given(model, named, require)
    if any(value.shape for value in given.values.values()):
        raise InputError("a working is of one point. Give a single value for each input.")
    return working_at(given, units)
