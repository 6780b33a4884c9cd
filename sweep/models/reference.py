"""The model reference, from the declarations: for `sweep models`, and for docs/models.md."""

from collections.abc import Sequence

from kernels.catalogue import builtin_models
from kernels.declaration import Input, Model, Option, Output, Proof, Step
from sweep.common.text import written
from sweep.expressions.parsing import parse
from sweep.expressions.printing import printed
from sweep.models import lab_results

SUMS = {"concrete": "∫ {} dA", "bars": "Σ bars {} × A", "tendons": "Σ tendons {} × A"}
INTRODUCTION = """\
# Model reference

Generated from the models' declarations by `make docs`. `sweep models NAME` prints one entry.

`sweep eval --explain` evaluates these very equations, and the loop of a closed-form model is
written from them. Where a model solves or integrates, a test holds them to its kernel.
In an integral or a sum, `eps` is the strain, `z` the depth from the top fibre, and `x` and `y` are
measured from the centroid. Compression is positive there.

A point that breaks a *bound* or a *requirement* is `invalid_input`.
One beyond a *range* is computed, and flagged `outside_range`; an area or spacing of zero is in
range. Where a source states no range, ours is wide and only catches slips of unit. A point that
breaks a *code limit* is computed and keeps its status, and `code_limit` names the first rule
broken. A member that cannot carry its load breaks the first of them. `permitted` means only that
the listed limits hold. A model with no list checks none.

The formulas of design codes follow public excerpts and implementations, not the codes' own
texts. *Unconfirmed* marks a formula that is not in the papers, and for which we found no public
source. [Validation](../../how-it-works/validation.md) compares the models with laboratory tests.
"""


def _table(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> list[str]:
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


def _input_row(name: str, declared: Input | Option) -> tuple[str, ...]:
    if isinstance(declared, Option):
        choices = ", ".join(f"`{written(choice)}`" for choice in declared.choices)
        default = written(declared.choices[declared.default_position])
        return f"`{name}`", "", f"{declared.description}: {choices}", f"`{default}`", "", ""
    limits = {
        ">": declared.above,
        "≥": declared.at_least,
        "<": declared.below,
        "≤": declared.at_most,
    }
    bounds = ", ".join(f"{sign} {limit:g}" for sign, limit in limits.items() if limit is not None)
    ends = zip(("from", "to"), declared.valid, strict=True)
    valid = " ".join(f"{word} {limit:g}" for word, limit in ends if limit is not None)
    return (
        f"`{name}`",
        _unit(declared),
        declared.description,
        _when_left_out(declared),
        bounds,
        valid,
    )


def _unit(declared: Input | Output) -> str:
    return "" if declared.unit == "1" else declared.unit


def _output_row(name: str, output: Output) -> tuple[str, ...]:
    flags = ", ".join(f"{i} {flag.replace('_', ' ')}" for i, flag in enumerate(output.flags, 1))
    return f"`{name}`", _unit(output), output.description + (f": {flags}" if flags else "")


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


def _utilisation(model: Model) -> list[Step]:
    check = model.check
    if check is None or not check.formula:
        return []
    return [Step(check.output, check.formula, clause=check.limit.clause, when=check.is_loaded)]


def tables(model: Model) -> list[tuple[tuple[str, ...], list[tuple[str, ...]]]]:
    """Return the header and the rows of the table of inputs, and of that of outputs."""
    inputs = [_input_row(name, declared) for name, declared in model.inputs.items()]
    outputs = [_output_row(name, output) for name, output in model.outputs.items()]
    return [
        (("Input", "Unit", "Meaning", "Default", "Bounds", "Range"), inputs),
        (("Output", "Unit", "Meaning"), outputs),
    ]


def sections(model: Model) -> dict[str, Sequence[str]]:
    """Return the items under each heading that has any."""
    notes = model.notes
    found: dict[str, Sequence[str]] = {
        "Equations": list(map(_equation, [*notes.equations, *_utilisation(model)])),
        "Inputs that have an effect only at times": [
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
        "Checked against": notes.checked,
        "Measured error": lab_results.in_words(model),
        "Unconfirmed": notes.unconfirmed,
        "Departures from the source": notes.departures,
        "Caveats": [*notes.caveats, *notes.warnings.values()],
    }
    return {heading: items for heading, items in found.items() if items}


def entry(model: Model) -> str:
    lines = [f"## {model.name}", "", model.summary, "", f"Source: {model.source}.", ""]
    for header, rows in tables(model):
        lines += _table(header, rows)
    for heading, items in sections(model).items():
        lines += [f"**{heading}**", "", *(f"- {item}" for item in items), ""]
    return "\n".join(lines)


def page() -> str:
    models = builtin_models()
    index = [(f"[`{name}`](#{name})", model.summary) for name, model in models.items()]
    contents = "\n".join(_table(("Model", "What it gives"), index))
    return "\n".join([INTRODUCTION, contents, *map(entry, models.values())])
