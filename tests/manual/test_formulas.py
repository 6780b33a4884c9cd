"""The formulas on the models' pages mean what the declarations do, and can be drawn."""

import random
import re
import zlib
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from latex2mathml.converter import convert

from docs.tools import DOCS, latex
from docs.tools.formulas import Layout, equation, rule_in_words
from kernels.catalogue import builtin_models
from kernels.declaration import Input, Step
from sweep.expressions.arrays import compute
from sweep.expressions.parsing import parse
from sweep.expressions.tree import Call, Text, call, names, rewritten
from sweep.models.reference import equations
from tests.manual.latex_reader import Reading

MODELS = builtin_models().values()
POINTS = 64
PSI = 4.4482216152605 / 25.4**2
UNITS = {"psi": PSI, "ksi": 1000 * PSI, "in": 25.4}
# Values that conditions test for, among others, so that every case is met.
TELLING = [0, 0, 1, 2, 3, 1983, 2014, 2019, -1]


def generator(*key):
    return np.random.default_rng(zlib.crc32(repr(key).encode()))


@cache
def values(name):
    draw = generator(name)
    ordinary = np.exp(draw.uniform(-2, 5, POINTS))
    return np.where(draw.random(POINTS) < 0.25, draw.choice(TELLING, POINTS), ordinary)


@cache
def truth(name, word):
    if word == "true":
        return values(name) != 0
    return generator(name, word).random(POINTS) < 0.5


def expected(tree):
    arrays = {name: values(name) for name in names(tree)}

    def decided(part):
        match part:
            case Call("given", (name,)):
                key, holds = f"{name} is given", truth(name, "given")
            case Call(sign, (name, Text(word))):
                key, holds = f"{name} {sign} {word}", truth(name, word) == (sign == "==")
            case _:
                return None
        arrays[key] = holds.astype(float)
        return key

    return compute(rewritten(tree, decided), arrays)


class Page:
    """Reads a formula of `tree`, with the parts that the layout moved to lines of their own."""

    def __init__(self, tree, layout):
        self.names = {latex.symbol(name).text: name for name in names(tree)}
        self.names |= {rf"\text{{{name.replace('_', ' ')}}}": name for name in names(tree)}
        self.parts = dict(re.sub(r"^.*? }", "", line).split(" = ", 1) for line in layout.parts())

    def value_of(self, symbol):
        if symbol in self.parts:
            return self.read(self.parts[symbol])
        if amount := re.fullmatch(r"\\text\{([\d.]+) (\w+)\}", symbol):
            return float(amount[1]) * UNITS[amount[2]]
        return np.nan if symbol == r"\text{none}" else values(self.names[symbol])

    def says(self, subject, word):
        return truth(self.names[re.sub("[“”]", "", subject)], word.strip("“”").replace(" ", "_"))

    def read(self, text):
        reading = Reading(text, self.value_of, self.says)
        return reading.whole(reading.condition)

    def read_words(self, text):
        if rule := re.fullmatch("if (.*), then (.*)", text):
            return ~self.read_words(rule[1]) | self.read_words(rule[2])
        found = []

        def claim(match):
            formula, name, negated, word = match.groups()
            found.append(self.read(formula) if formula else truth(name, word) != bool(negated))
            return f"found[{len(found) - 1}]"

        def spelt_out(match):
            return f"({' or '.join(f'{match[1]} is {word}' for word in match[2].split(', '))})"

        text = re.sub(r"(`\w+`) is one of \((.*?)\)", spelt_out, text)
        text = re.sub(r"\$(.*?)\$|`(\w+)` is (not )?`?(\w+)`?", claim, text)
        return np.asarray(eval(text.replace(" and ", " & ").replace(" or ", " | ")))


def assert_same_value(tree):
    layout = Layout()
    text = layout.value(tree)
    with np.errstate(all="ignore"):
        read, wanted = np.broadcast_arrays(Page(tree, layout).read(text), expected(tree))
    # A division by zero has no meaning, and rearranging a fraction may change what comes of it.
    has_zero = np.any([values(name) == 0 for name in names(tree)], axis=0)
    counts = np.isfinite(wanted) & (np.isfinite(read) | ~has_zero)
    np.testing.assert_allclose(read[counts], wanted[counts], rtol=1e-8, atol=1e-9, err_msg=text)
    return counts.sum()


def formulas_of(model):
    found = [
        str(one.when_absent)
        for one in model.inputs.values()
        if isinstance(one, Input) and (one.national or isinstance(one.default, str))
    ]
    for step in equations(model):
        found += [step.expression] if isinstance(step, Step) else [step.left, step.right]
    return [*filter(None, found)]


def conditions_of(model):
    found = [*model.limits, *model.requires, *model.valid]
    found += [step.when for step in equations(model)]
    for declared in model.inputs.values():
        found += [
            declared.used_if,
            getattr(declared, "needed_if", None) if declared.default is None else "",
        ]
    return [*filter(None, found)]


def test_every_declared_formula_reads_as_it_computes():
    for text in {text for model in MODELS for text in formulas_of(model)}:
        assert assert_same_value(parse(text)), text


def test_every_declared_condition_reads_as_it_computes():
    for text in {text for model in MODELS for text in conditions_of(model)}:
        tree = parse(text)
        for write in (rule_in_words, lambda tree, layout: layout.in_words(tree)):
            layout = Layout()
            words = write(tree, layout)
            with np.errstate(all="ignore"):
                differs = Page(tree, layout).read_words(words) != (expected(tree) != 0)
            # The opposite of a comparison is not its negation where a side has no value.
            is_plain = np.all([values(name) > 0 for name in names(tree)], axis=0)
            assert not (differs & (is_plain | ("/" not in text and "sqrt" not in text))).any(), (
                words
            )


def random_tree(draw, depth):
    if depth == 0 or draw.random() < 0.15:
        return draw.choice(["b", "fc", "As_prime", "phi", "phi_M", "bar_area", 2.0, -0.5, 3e6])
    operation = draw.choice([*"+-*/+-*/", "**", "negative", "sqrt", "abs", "min", "max", "where"])
    parts = [random_tree(draw, depth - 1) for _ in range(3)]
    if operation == "where":
        return call("where", call(draw.choice(["<", ">="]), "d", "h"), *parts[:2])
    if operation == "**":
        return call(
            "**", parts[0], draw.choice([2.0, -1.0, call("/", 2.0, 3.0), call("-", 4.0, 1.0)])
        )
    return call(operation, *parts[: 1 if operation in ("negative", "sqrt", "abs") else 2])


def test_random_formulas_read_as_they_compute():
    draw = random.Random(1)
    compared = sum(assert_same_value(random_tree(draw, 4)) for _ in range(300))
    assert compared > 100 * POINTS


@pytest.mark.parametrize(
    ("text", "over", "written"),
    [
        ("a - (b - c)", "", "y = a-(b-c)"),
        ("(-a)**2 * -b**2", "", r"y = (-a)^{2}\cdot (-b^{2})"),
        ("a / b / 1000", "", r"y = \dfrac{a}{1000 b}"),
        ("phi * M", "", r"y = \phi\cdot M"),
        ("2e6 * fc**(2/3)", "", r"y = 2\times10^{6}\cdot f_{\mathrm{c}}^{2/3}"),
        ("sigma", "concrete", r"y = \int_{\mathrm{concrete}} \sigma\cdot \mathrm{d}A"),
        ("a + b", "bars", r"y = \sum_{\mathrm{bars}} \left(a+b\right)\cdot A_{i}"),
    ],
)
def test_exact_latex(text, over, written):
    assert equation("y", parse(text), Layout(), over) == written


def test_no_two_names_of_a_model_share_a_symbol():
    for model in MODELS:
        used = {name for text in formulas_of(model) for name in names(parse(text))}
        used |= {*model.inputs, *model.outputs, "X_1", "X_2", "A_i"}
        assert len({latex.symbol(name).text for name in used}) == len(used), model.name


def test_every_formula_can_be_drawn_on_the_site_and_on_github():
    pages = [DOCS / "glossary.md", *(DOCS / "reference" / "models").glob("*.md")]
    text = "\n".join(page.read_text("utf-8") for page in pages)
    formulas = {
        block or inline for block, inline in re.findall(r"(?s)\$\$\n(.*?)\n\$\$|\$(.*?)\$", text)
    }
    assert len(formulas) > 1000
    for formula in formulas:
        drawn = "".join(ElementTree.fromstring(convert(formula)).itertext())
        assert not re.search(r"[\\&]", drawn), formula  # an unknown command is left as it is
        assert not re.search(r"[<>|*]|\}_|\\[^a-zA-Z\\\n]|\n\n|(^|\n)[-+] ", formula), formula
