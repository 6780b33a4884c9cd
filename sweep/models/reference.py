"""A model's declaration as text, for `sweep models NAME` and `describe`."""

from collections.abc import Iterable, Sequence

from kernels.declaration import Input, Model, Option, Output, Proof, Step
from sweep.common.text import written
from sweep.expressions.parsing import parse
from sweep.expressions.printing import printed
from sweep.models import lab_results

SUMS = {"concrete": "∫ {} dA", "bars": "Σ bars {} × A", "tendons": "Σ tendons {} × A"}


def table_lines(header: Sequence[str], rows: Iterable[Sequence[str]]) -> list[str]:
    lines = []
    for row in (header, ("---",) * len(header), *rows):
        cells = [cell.replace("|", "\\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |")
    return [*lines, ""]


def _when_left_out(declared: Input) -> str:
    if declared.default is not None:
        return (
            f"`{declared.default}`"
            if isinstance(declared.default, str)
            else f"{declared.default:g}"
        )
    if declared.needed_if:
        return f"needed if `{declared.needed_if}`"
    return "optional" if declared.optional else "required"


def choices(option: Option) -> str:
    return ", ".join(f"`{written(choice)}`" for choice in option.choices)


def default_choice(option: Option) -> str:
    return f"`{written(option.choices[option.default_position])}`"


def bounds(declared: Input) -> str:
    limits = {
        ">": declared.above,
        "≥": declared.at_least,
        "<": declared.below,
        "≤": declared.at_most,
    }
    return ", ".join(f"{sign} {limit:g}" for sign, limit in limits.items() if limit is not None)


def valid_range(declared: Input) -> str:
    low, high = declared.valid
    if low is None:
        return "" if high is None else f"up to {high:g}"
    return f"from {low:g}" if high is None else f"{low:g} to {high:g}"


def _input_row(name: str, declared: Input | Option) -> tuple[str, ...]:
    if isinstance(declared, Option):
        meaning = f"{declared.description}: {choices(declared)}"
        return f"`{name}`", "", meaning, default_choice(declared), "", ""
    return (
        f"`{name}`",
        unit_of(declared),
        declared.description,
        _when_left_out(declared),
        bounds(declared),
        valid_range(declared),
    )


def unit_of(declared: Input | Output) -> str:
    return "" if declared.unit == "1" else declared.unit


def output_row(name: str, output: Output) -> tuple[str, ...]:
    flags = ", ".join(f"{i} {flag.replace('_', ' ')}" for i, flag in enumerate(output.flags, 1))
    return f"`{name}`", unit_of(output), output.description + (f": {flags}" if flags else "")


def _equation(step: Step | Proof | str) -> str:
    if isinstance(step, str):
        return f"`{step}`"
    if isinstance(step, Proof):
        text = f"`{printed(parse(step.left))} = {printed(parse(step.right))}` then holds"
    elif step.expression:
        text = (
            f"`{step.name} = {SUMS.get(step.over, '{}').format(printed(parse(step.expression)))}`"
        )
    else:
        text = f"`{step.name}` is solved for"
    if step.unit != "1":
        text += f" [{step.unit}]"
    if step.when:
        text += f", where `{printed(parse(step.when))}`"
    return f"{text} ({step.clause})" if step.clause else text


def equations(model: Model) -> list[Step | Proof]:
    """Return the declared equations, and then that of the utilisation if it has one."""
    found, check = list(model.notes.equations), model.check
    if check and check.formula:
        clause = check.limit.clause
        found.append(Step(check.output, check.formula, clause=clause, when=check.is_loaded))
    return found


def tables(model: Model) -> list[tuple[tuple[str, ...], list[tuple[str, ...]]]]:
    """Return the header and the rows of the table of inputs, and of that of outputs."""
    inputs = [_input_row(name, declared) for name, declared in model.inputs.items()]
    outputs = [output_row(name, output) for name, output in model.outputs.items()]
    return [
        (("Input", "Unit", "Meaning", "Default", "Bounds", "Range"), inputs),
        (("Output", "Unit", "Meaning"), outputs),
    ]


def sections(model: Model) -> dict[str, Sequence[str]]:
    """Return the items under each heading that has any."""
    notes = model.notes
    found: dict[str, Sequence[str]] = {
        "Equations": list(map(_equation, equations(model))),
        "Inputs that have an effect only in some cases": [
            f"`{name}`: where `{declared.used_if}`"
            for name, declared in model.inputs.items()
            if declared.used_if
        ],
        "Defaults that an annex changes": [
            f"`{name} = {declared.national.replace('0 / 0', 'none')}`"
            for name, declared in model.inputs.items()
            if isinstance(declared, Input) and declared.national
        ],
        "Requirements": [
            f"`{rule}`; otherwise {reason}" for rule, reason in model.requires.items()
        ],
        "Range": [f"`{rule}`; flagged because {reason}" for rule, reason in model.valid.items()],
        "Code limits that are checked": [
            f"{limit}: `{rule}`" for rule, limit in model.limits.items()
        ],
        "Code limits that are not checked": notes.unchecked_limits,
        "No solution": [f"Where {model.no_solution}."] if model.no_solution else [],
        "Checks": notes.checked,
        "Measured error": lab_results.in_words(model),
        "Unconfirmed": notes.unconfirmed,
        "Departures from the source": notes.departures,
        "Caveats": [
            *notes.caveats,
            *(f"If `{condition}`: {warning}" for condition, warning in notes.warnings.items()),
        ],
    }
    return {heading: items for heading, items in found.items() if items}


def entry(model: Model) -> str:
    lines = [f"## {model.name}", "", model.summary, "", f"Source: {model.source}.", ""]
    for header, rows in tables(model):
        lines += table_lines(header, rows)
    for heading, items in sections(model).items():
        lines += [f"**{heading}**", "", *(f"- {item}" for item in items), ""]
    return "\n".join(lines)
