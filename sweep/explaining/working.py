"""`explain`: one point's inputs, steps, results and limits, as text or as a sheet."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from kernels.declaration import Model
from sweep.common.saving import check_target, draft_of
from sweep.engine.codegen.steps import ROUNDING, beyond_rounding
from sweep.errors import InputError
from sweep.execution.failures import Failure, failure_at
from sweep.execution.one_point import OnePoint
from sweep.explaining.calculation import Calculation
from sweep.explaining.mathml import typeset
from sweep.explaining.rows import Row, Rows
from sweep.explaining.section_forces import SectionForces, section_forces
from sweep.expressions.tree import unless_certain
from sweep.models import cautions
from sweep.models.given import Given, read_given
from sweep.models.registry import find_model
from sweep.models.scopes import is_loaded
from sweep.models.section_tables import SectionTable, read_section
from sweep.results import status
from sweep.version import __version__

IN_US_UNITS = (
    "The formulas are written for inches, psi, kips and kip·ft. Where a source gives a constant "
    "for mm and MPa, it is converted."
)
METRIC_EDITION = (
    "The constants are those of the SI edition. code_units=US takes the inch-pound ones."
)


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
    _forces: dict[str, SectionForces] = field(default_factory=dict)  # by the heading they follow

    def __repr__(self) -> str:
        lines = [self.answer.words] if self.answer.words else []
        lines += [self.title, f"Source: {self.source}"]
        for heading, rows in self.sections.items():
            lines += ["", heading]
            lines += [f"  {line}" for row in rows for line in row.as_lines()]
            if forces := self._forces.get(heading):
                lines += ["", "Forces in the section", *(f"  {line}" for line in forces.as_lines())]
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
            vars(self), whole=whole, picture=self._picture(), version=__version__, typeset=typeset
        )

    def save(self, file: str | Path, overwrite: bool = False) -> Path:
        """Write the working as an HTML page for printing, and return its path."""
        check_target(path := Path(file).expanduser(), (".html",), overwrite)
        with draft_of(path) as draft:
            draft.write_text(self._repr_html_(whole=True), "utf-8")
        return path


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
    rows, forces = Rows(calculation, system), {}
    sections = {"Inputs": rows.inputs(section)}
    notes = (
        cautions.member_warnings(model, given.of_model | given.implied) if in_study else point.notes
    )
    failure = failure_at(point)
    if failure and failure.mechanism:
        sections["Mechanism"] = [Row("", [words], "") for words in failure.mechanism.words]
    if point.cause.status <= status.OUTSIDE_RANGE:
        lines = calculation.lines()
        sections["Working"], sections["Results"] = rows.working(lines), rows.results(lines)
        if found := section_forces(calculation, system):
            forces["Working"] = found
        if lines and system.upper() == "US":
            notes.append(IN_US_UNITS)
            if calculation.choices.get("code_units") == "SI":
                notes.append(METRIC_EDITION)
        margins = calculation.margins()
        if model.check and not is_loaded(model, numbers):
            margins = [margin for margin in margins if margin.limit != model.check.limit]
        sections["Code limits"] = rows.limits(margins)
        sections["Requirements"] = _requirement_rows(calculation, given)
        notes += [f"Not checked: {words}" for words in model.notes.unchecked_limits]
        notes += [f"Unconfirmed: {words}" for words in model.notes.unconfirmed]
    sections = {heading: filled for heading, filled in sections.items() if filled}
    title = f"{model.name}: {model.summary}".rstrip(": ")
    notes += model.notes.caveats
    answer = Answer(point.headline, not point.is_accepted)
    return Working(
        title, model.source, point.status_lines, sections, notes, answer, failure, system, forces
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
    """Show the calculation for one member, step by step.

    The working gives each formula with its numbers and its clause, and the margin to each limit.

    Parameters
    ----------
    model : str or Model
        The name of a built-in model, `"FILE.py:NAME"`, or a function declared with `sweep.model`.
    inputs : dict, optional
        The model's inputs as a dict. You may use this instead of keywords, or together with them.
    units : {"SI", "US"}, default "SI"
        The units of the working. With "US", the formulas and their numbers are in inches, psi, kips
        and kip·ft.
    require : str or list of str, optional
        Limits of your own, such as `"utilisation <= 0.9"`. They are checked like the code's limits.
    **named : float or str
        The model's inputs, with one value for each. A number with no unit is in mm, mm², MPa, kN,
        kN·m or degrees. Text may give a unit, as in `"60 ksi"`.

    Returns
    -------
    Working
        The calculation. You can print it, display it in a notebook, or write it to a file with
        `save("sheet.html")`.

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
        raise InputError(
            "the working is shown for one point only. Give a single value for each input."
        )
    return working_at(given, units)
