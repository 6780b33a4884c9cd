import math
import random
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import sweep
from sweep.engine.codegen.program import Program
from sweep.expressions.arrays import compute
from sweep.expressions.intervals import interval
from sweep.expressions.parsing import parse
from sweep.expressions.tree import names

CASES = {
    "-x**2 + 3 * x / 2 - 2**-1": lambda x: -(x**2) + 3 * x / 2 - 0.5,
    "min(x, 1, 2) + max(x, 1) + clip(x, 1, 2)": lambda x: min(x, 1) + max(x, 1) + min(max(x, 1), 2),
    "sqrt(x) + log(x) + exp(x) + log10(x) + cbrt(x)": lambda x: (
        x**0.5 + math.log(x) + math.exp(x) + math.log10(x) + x ** (1 / 3)
    ),
    "sind(x) + tan(x) + degrees(atan(x)) + pi": lambda x: (
        math.sin(math.radians(x)) + math.tan(x) + math.degrees(math.atan(x)) + math.pi
    ),
    "floor(x) * ceil(x) + abs(-x) + x**1.5": lambda x: math.floor(x) * math.ceil(x) + x + x**1.5,
    "where(1 < x < 2 or not x < 3, 5, 7) + (x > 1) + (x > 2)": lambda x: (
        (5 if 1 < x < 2 or x >= 3 else 7) + (x > 1) + (x > 2)
    ),
    "x if x > 1 and x != 2 else 0": lambda x: x if x > 1 and x != 2 else 0,
    "9**9**9": lambda x: math.inf,
    "min(sqrt(-x), 1)": lambda x: math.nan,
}


def test_compiled_and_interpreted_expressions_agree_with_python():
    x = np.array([0.3, 1.5, 2, 3.7])
    model = sweep.model(inputs={"x": "1"}, outputs={"y": "1"})(lambda x: x)
    derived = {f"e{i}": text for i, text in enumerate(CASES)}
    found = sweep.dataset({"model": model, "inputs": {"x": x}, "derived": derived}).compute()
    for name, text in derived.items():
        expected = [CASES[text](number) for number in x.tolist()]
        assert_allclose(found[name], expected, rtol=1e-14)
        assert_allclose(compute(parse(text), {"x": x}) + 0 * x, expected, rtol=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "x.real",
            "__import__('os')",
            "open('f')",
            "x[0]",
            "lambda: 1",
            "[x]",
            "f'{x}'",
            "(y := 1)",
        ),
        *(
            "x ^ 2",
            "x; y",
            "",
            "1j",
            "min(*x)",
            "min(x, key=1)",
            "sqrt(1, 2)",
            "x @ y",
            "x # y",
            "x\0",
        ),
        *(
            "(" * 300 + "1" + ")" * 300,
            "-" * 900 + "1",
            "1+" * 600 + "1",
            "9" * 400,
            "1<(1<(1<x<2)<2)<2",
        ),
    ],
    ids=lambda text: repr(text[:20]),
)
def test_all_else_is_refused(text):
    with pytest.raises(sweep.InputError):
        parse(text)


def test_fuzzed_text_is_refused_or_becomes_plain_arithmetic():
    pieces = [
        "x",
        "y",
        "1",
        "2.5",
        "9e99",
        "+",
        "-",
        "*",
        "/",
        "**",
        "(",
        ")",
        "(",
        ")",
        ",",
        ".",
        "<",
        "==",
        "and",
        "not",
        "if",
        "else",
        "min",
        "where",
        "sqrt",
        "[",
        "]",
        ":",
        "'",
        "\\",
        "__class__",
        "import",
        "lambda",
        "é",
        "\n",
    ]
    generator, accepted = random.Random(1), 0
    for _ in range(30_000):
        text = generator.choice(["", " "]).join(
            generator.choices(pieces, k=generator.randint(1, 7))
        )
        try:
            tree = parse(text)
            compute(tree, dict.fromkeys(names(tree), 2.0))
        except sweep.InputError:
            continue
        program = Program()
        value = program.of(tree, dict.fromkeys(names(tree), program.parameter("v")))
        source = compile("\n".join(program.lines([value])), "", "exec")
        assert all(re.fullmatch(r"v\d*|pick|nan|inf|f_\w+", name) for name in source.co_names)
        accepted += 1
    assert accepted > 500


def test_intervals_hold_every_value_so_no_needed_check_is_dropped(rng):
    forms = ["({} + {})", "({} - {})", "({} * {})", "({} / {})", "min({}, {})", "max({}, {})"]
    forms += ["({} < {})", "({} >= {})", "({} and {})", "({} or {})", "({} == {})", "(not {})"]
    forms += ["(-{})", "abs({})", "sqrt({})", "where({}, {}, {})", "({} ** {})", "({} != {})"]
    generator, proved = random.Random(2), 0

    def text(depth):
        if not depth or generator.random() < 0.2:
            return generator.choice(["x", "y", "0", "1.5", "1e307"])
        return generator.choice(forms).format(*(text(depth - 1) for _ in range(3)))

    for _ in range(5000):
        ends = {name: tuple(sorted(rng.integers(-3, 6, 2).astype(float).tolist())) for name in "xy"}
        mesh = np.ix_(
            *(np.linspace(low, high, int(4 * (high - low)) + 1) for low, high in ends.values())
        )
        tree = parse(text(3))
        if bounds := interval(tree, ends):
            values = compute(tree, dict(zip("xy", mesh, strict=True)))
            assert bounds[0] <= values.min() and values.max() <= bounds[1], tree
            proved += 1
    assert proved > 2000
