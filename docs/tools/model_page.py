"""The page of one model, from its declaration."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping

from docs.tools import latex, markdown
from docs.tools.formulas import Layout, blocks, equation, rule_in_words
from docs.tools.worked_examples import Example
from kernels import symbols
from kernels.catalogue import builtin_models
from kernels.declaration import UTILISATION, Input, Model, Option, Proof, Step
from sweep.expressions.parsing import parse
from sweep.expressions.tree import call
from sweep.models import lab_results, reference

VALIDATION = "[Validation](../../how-it-works/validation.md)"
STEPS_SHOWN = {"aci318_deflection": 20, "ec2_deflection": 16}  # to keep these pages short enough
OF_A_FIBRE = (
    r"In the stress laws, integrals and sums, $\varepsilon$ is the strain at a point of the "
    r"section, $\varepsilon_{\mathrm{top}}-\kappa z$, and compression is positive. There $z$ is "
    "the depth from the top fibre, and $x$ and $y$ are measured from the centroid."
)
OF_ANY_SECTION = (
    "The top fibre is the most compressed fibre, and $z$ is at right angles to the neutral axis. "
    "$A_{i}$ is the area of one bar or tendon."
)
OF_A_TENDON = "The prestrain is the strain of a tendon where the concrete has no strain."


def _section(heading: str, *paragraphs: str) -> list[str]:
    """Return nothing where the last paragraph, which holds the content, is empty."""
    return [heading, *paragraphs] if paragraphs and paragraphs[-1] else []


def _plain(text: str) -> str:
    """Keep Markdown from reading a declaration's asterisk, as in SNiP 2.03.01-84*, as emphasis."""
    return re.sub(r"`[^`]*`|\*", lambda found: r"\*" if found[0] == "*" else found[0], text)


def _list(items: Iterable[str]) -> str:
    return markdown.bullets(map(_plain, items))


def _listed(names: Iterable[str]) -> str:
    *rest, last = (f"`{name}`" for name in names)
    return f"{', '.join(rest)} and {last}" if rest else last


def _options(figure: lab_results.Figure) -> str:
    return ", ".join(f"`{name}={choice}`" for name, choice in figure.options.items())


def tested_model(model: Model) -> Model:
    """A column's check has the strengths of that column's model, and so it has its tests."""
    return builtin_models().get(model.name.removesuffix("_check"), model)


def _warnings(model: Model) -> Iterator[str]:
    margins = {output.lack_of_margin for output in model.outputs.values()} - {""}
    for kind in sorted(margins):
        yield f"**The strength is {kind}, with no safety margin.** Do not design a member to it."
    figures = lab_results.figures_of(tested_model(model))
    if not figures:
        yield lab_results.UNTESTED
    for figure in figures:
        if figure.overrates:
            subject = f"With {_options(figure)}, the model" if figure.options else "The model"
            yield (
                f"{subject} **overrated {figure.unsafe:.0%}** of {figure.n} {figure.members}. "
                f"On average, the tests reached {figure.mean:.2f} of its unfactored prediction."
            )
    for condition, warning in model.notes.warnings.items():
        layout = Layout()
        words = layout.in_words(parse(condition))
        # A condition with terms of its own is too long for a list, and the warning says enough.
        when = "Where it applies" if any(blocks(*layout.parts())) else f"If {words}"
        yield f"{when}, the result warns: “{_plain(warning)}”"
    yield from map(_plain, model.notes.caveats)


def _not_checked(model: Model) -> Iterator[str]:
    if not model.check:
        yield "The model compares no load with a strength, so it gives no utilisation."
    if not model.limits:
        yield "The model checks no limit of any design code."
    yield from model.notes.unchecked_limits


def _cautions(model: Model) -> list[str]:
    lead = (
        "The model checks only the rules under [Code limits](#code-limits). "
        "This list says what it leaves out."
    )
    return [
        *_section(
            "## What it does not check", lead * bool(model.limits), _list(_not_checked(model))
        ),
        *_section("## Warnings and assumptions", markdown.bullets(_warnings(model))),
        *_section(
            "## What is unconfirmed",
            "We found no public source that confirms the following. Check it before use.",
            _list(model.notes.unconfirmed),
        ),
    ]


def _is_computed(declared: Input) -> bool:
    return isinstance(declared.default, str)


def _default(declared: Input) -> str:
    if _is_computed(declared):
        return "see below"
    if declared.default is not None:
        return f"{declared.default:g}" + (", or by `annex`" if declared.national else "")
    if declared.needed_if:
        return f"required if {Layout().in_words(parse(declared.needed_if))}"
    return "optional" if declared.optional else "required"


def _input_row(name: str, declared: Input | Option) -> list[str]:
    meaning = _plain(declared.description)
    if isinstance(declared, Option):
        meaning = f"{meaning}: {reference.choices(declared)}"
        return [f"`{name}`", meaning, "", reference.default_choice(declared), "", ""]
    limits = reference.bounds(declared), reference.valid_range(declared)
    return [_named(name), meaning, reference.unit_of(declared), _default(declared), *limits]


def _named(name: str) -> str:
    """Return a name, and its symbol where that is written differently."""
    symbol = latex.symbol(name)
    return f"`{name}`" if symbol.text == name or symbol.is_words else f"`{name}`, ${symbol.text}$"


def _computed_defaults(model: Model) -> Iterator[str]:
    for name, declared in model.inputs.items():
        if isinstance(declared, Input) and (declared.national or _is_computed(declared)):
            layout = Layout()
            line = equation(name, parse(str(declared.when_absent)), layout)
            yield from [f"`{name}`:", *blocks(line, *layout.parts())]


def _conditional_inputs(model: Model) -> Iterator[str]:
    by_condition: dict[str, list[str]] = {}
    for name, declared in model.inputs.items():
        if declared.used_if:
            by_condition.setdefault(Layout().in_words(parse(declared.used_if)), []).append(name)
    for words, names in by_condition.items():
        yield f"{_listed(names)} {'is' if len(names) == 1 else 'are'} used only if {words}."


def _inputs_and_outputs(model: Model) -> list[str]:
    inputs = [_input_row(name, declared) for name, declared in model.inputs.items()]
    outputs = []
    for name, output in model.outputs.items():
        _, unit, meaning = reference.output_row(name, output)
        outputs.append([_named(name), _plain(meaning), unit])
    return [
        "## Inputs",
        "A value beyond its bounds gives no result. Beyond its range, the result is flagged.",
        markdown.table(("Input", "Meaning", "Unit", "Default", "Bounds", "Range"), inputs),
        markdown.bullets(_conditional_inputs(model)),
        *_section("### Defaults that depend on other inputs", *_computed_defaults(model)),
        "## Outputs",
        markdown.table(("Output", "Meaning", "Unit"), outputs),
    ]


def _says_no_more(clause: str, meaning: str) -> bool:
    """Some steps have a remark in place of a clause, and it may only repeat their meaning."""
    words = re.findall(r"[a-z]{4,}", clause)
    is_remark = words and not re.search(r"\d", clause)
    return bool(is_remark) and sum(word in meaning for word in words) >= len(words) / 2 + 0.5


def _twin(name: str, steps: list[Step | Proof]) -> str:
    """Return the step for the total load that `name` repeats for another load, if there is one."""
    stem, _, load = name.rpartition("_")

    def formulas(of: str) -> list[str]:
        own = [step for step in steps if isinstance(step, Step) and step.name == of]
        return [f"{step.expression} if {step.when}" for step in own]

    for_total = [text.replace("_total", f"_{load}") for text in formulas(f"{stem}_total")]
    return f"{stem}_total" if load != "total" and for_total and for_total == formulas(name) else ""


def _step(model: Model, step: Step | Proof, is_repeated: bool) -> list[str]:
    layout = Layout()
    when = f"If {layout.in_words(parse(step.when))}" if step.when else ""
    clause = f" ({_plain(step.clause)})" if step.clause else ""
    if isinstance(step, Proof):
        line = layout.comparison(call("==", parse(step.left), parse(step.right)))
        lead = f"{when}, the solution" if when else "The solution"
        return [f"{lead} satisfies this equation{clause}:", *blocks(line, *layout.parts())]
    meaning = _plain(symbols.meaning(model, step.name))
    if _says_no_more(step.clause, meaning):
        clause = ""
    unit = {"1": "", "degree": " in degrees"}.get(step.unit, f" in {step.unit}")
    title = f"**`{step.name}`**{unit}: {meaning}"
    lead = f"{title}{clause}."
    if not step.expression:
        subject = f"{when}, the model" if when else "The model"
        solved = f"{lead} {subject} finds ${latex.symbol(step.name).text}$ numerically."
        return [solved, *blocks(*layout.parts())]
    if when:
        lead = f"{when}{clause}:" if is_repeated else f"{title}. {when}{clause}:"
    line = equation(step.name, parse(step.expression), layout, step.over)
    return [lead, *blocks(line, *layout.parts())]


def _equations(model: Model) -> list[str]:
    steps = reference.equations(model)
    parts = {getattr(step, "over", "") for step in steps} - {""}
    notation = {OF_A_FIBRE: parts, OF_ANY_SECTION: "bars" in parts, OF_A_TENDON: "tendons" in parts}
    found = [
        "## Equations",
        "The equations apply in this order, in the units shown, and a later value of a symbol "
        "replaces an earlier one. The [index](index.md#how-to-read-the-equations) explains the "
        "notation.",
        " ".join(sentence for sentence, applies in notation.items() if applies),
    ]
    previous = ""
    for step in steps:
        name = getattr(step, "name", "")
        if not (twin := _twin(name, steps)):
            found += _step(model, step, name == previous)
        elif name != previous:
            found.append(
                f"**`{name}`** follows the equations of `{twin}`, with the subscript "
                f"“{name.rpartition('_')[2]}” in place of “total”."
            )
        previous = name
    return found


def _code_limits(model: Model) -> Iterator[str]:
    for text, limit in model.limits.items():
        layout = Layout()
        name = limit.name[0].upper() + limit.name[1:]
        clause = f" ({_plain(limit.clause)})" if limit.clause else ""
        yield f"**{name}**{clause}: {rule_in_words(parse(text), layout)}."
        yield from blocks(*layout.parts())


def _rules(rules: Mapping[str, str], status: str) -> Iterator[str]:
    if rules:
        yield f"A point that breaks one of these rules has the status `{status}`."
    for text, reason in rules.items():
        layout = Layout()
        rule = re.sub("^if", "If", rule_in_words(parse(text), layout))
        yield f"- {rule}. The message is “{_plain(reason)}”."
        yield from blocks(*layout.parts())


def _limits(model: Model) -> list[str]:
    lead = "A member must meet all these rules to pass. `code_limit` names a rule that it breaks."
    if next(iter(model.limits), "").startswith(f"{UTILISATION} <= 1 or"):
        lead += " The first rule gives way to a later rule where that rule sets the utilisation."
    return [
        *(["## Code limits", lead, *_code_limits(model)] if model.limits else []),
        "## Where the model applies",
        *_rules(model.requires, "invalid_input"),
        *_rules(model.valid, "outside_range"),
        f"A point has the status `no_solution` where {_plain(model.no_solution)}.",
    ]


def _example(model: Model) -> list[str]:
    example = Example.of(model)
    rows = STEPS_SHOWN.get(model.name, len(example.steps))
    which = "the steps" if rows >= len(example.steps) else "the last steps"
    command = " \\\n  ".join(textwrap.wrap(example.command, 88, break_on_hyphens=False))
    return [
        "## Worked example",
        markdown.code("sh", command),
        markdown.code("text", example.printed()),
        _list(f"The command also says: {note}" for note in example.point.notes),
        f"These are {which}, rounded to four digits. Add `--explain` to the command to see every "
        "formula with its numbers.",
        example.table(rows),
    ]


def _laboratory_tests(model: Model) -> list[str]:
    tested = tested_model(model)
    figures = lab_results.figures_of(tested)
    if not figures:
        return [lab_results.UNTESTED]
    rows = [
        (
            ", ".join(filter(None, [figure.members, _options(figure)])),
            str(figure.n),
            *(f"{number:.2f}" for number in (figure.mean, figure.cov, figure.fractile)),
            f"**{figure.unsafe:.0%}**" if figure.overrates else f"{figure.unsafe:.0%}",
        )
        for figure in figures
    ]
    shared = (
        f"This model has the strengths of [`{tested.name}`]({tested.name}.md), which was tested."
    )
    return [
        shared * (tested is not model),
        f"{lab_results.METHOD} {VALIDATION} describes the tests and how far to trust them.",
        markdown.table(("Tests", "Number", "Mean", "CoV", "5% fractile", "Overrated"), rows),
    ]


def page(model: Model, configs: Mapping[str, str]) -> str:
    """`configs` gives the title of each example config that uses the model, by its name."""
    links = (
        f"[`{name}`](../../../configs/{name}.toml): {title}" for name, title in configs.items()
    )
    return markdown.page(
        f"`{model.name}`",
        _plain(model.summary),
        f"Source: {_plain(model.source)}.",
        *_cautions(model),
        *_inputs_and_outputs(model),
        *_example(model),
        *_equations(model),
        *_limits(model),
        "## Error against laboratory tests",
        *_laboratory_tests(model),
        *_section("## What it was checked against", _list(model.notes.checked)),
        *_section("## Departures from the source", _list(model.notes.departures)),
        *_section("## Example studies", "`sweep example NAME` prints a config.", _list(links)),
    )
