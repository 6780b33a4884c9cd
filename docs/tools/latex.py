"""Writes an expression in the LaTeX that both GitHub and latex2mathml understand.

GitHub reads the text as Markdown first. So a backslash never stands before punctuation, except at
the end of a line, and there is no <, >, | or *, nor a subscript straight after a closing brace.
"""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from sweep.explaining.notation import GREEK, symbol_of
from sweep.explaining.simplifying import operands
from sweep.expressions.printing import RANK, arguments_of
from sweep.expressions.tree import COMPARISONS, Call, Quantity, Text, Tree, call

_SUM, _PRODUCT, _POWER, _ATOM = RANK["+"], RANK["*"], RANK["**"], 9
_RELATIONS = dict(zip(COMPARISONS, (r"\lt ", r"\le ", r"\gt ", r"\ge ", "=", r"\ne "), strict=True))
_FUNCTIONS = {"log": "ln"} | {name: name for name in ("min", "max", "exp", "sin", "cos", "tan")}
_FENCES = {"abs": ("lvert", "rvert"), "floor": ("lfloor", "rfloor"), "ceil": ("lceil", "rceil")}
_RENAMED = {"b_f": "b_overhangs"}  # in LaTeX it could not be told from bf
NO_VALUE = call("/", 0.0, 0.0)


class Piece(NamedTuple):
    text: str
    width: float  # roughly, in letters
    rank: int = _ATOM  # how tightly it binds
    is_letter: bool = False  # or a product of letters, which needs no dot beside another

    @property
    def is_words(self) -> bool:
        return self.text.startswith(r"\text")


def _letter(name: str) -> str:
    return {"eps": r"\varepsilon"}.get(name, "\\" + name) if name in GREEK else name


def _words(text: str) -> Piece:
    return Piece(rf"\text{{{text}}}", 0.85 * len(text))


def symbol(name: str) -> Piece:
    found = symbol_of(_RENAMED.get(name, name))
    if found is None:
        if indexed := re.fullmatch(r"([a-z]+)_(\w)", name):
            return Piece(rf"\mathrm{{{indexed[1]}_{{{indexed[2]}}}}}", 0.85 * len(name))
        words = _words(" ".join(GREEK.get(word, word) for word in name.split("_")))
        return words._replace(rank=_POWER if "_" in name else _ATOM)
    text, width = _letter(found.letter), 1.6 if found.letter.isupper() else 1.1
    if found.subscripts:
        below = [_letter(word) if word in GREEK else word for word in found.subscripts]
        text += rf"_{{\mathrm{{{','.join(below)}}}}}"
        width += 0.7 * len(",".join(GREEK.get(word, word) for word in found.subscripts))
    if found.is_reduced:
        return Piece(rf"{{\phi {text}}}", width + 1.2, _POWER)
    if found.is_primed:
        return Piece(text + r"^{\prime}", width + 0.4, _POWER, is_letter=True)
    return Piece(text, width, is_letter=name != "phi")  # φ times M must not look like φM


def _number(value: float) -> Piece:
    if isinstance(value, Quantity):
        return _words(value.text)._replace(rank=_POWER)
    if value == math.pi:
        return Piece(r"\pi", 1, is_letter=True)
    if value < 0:
        return _negative(_number(-value))
    text = f"{abs(value):.12g}"
    digits, _, exponent = f"{value:.11e}".partition("e")
    digits = digits.rstrip("0").rstrip(".")
    if "e" not in text and (value < 1e6 or len(digits) > 5):
        return Piece(text, len(text))
    power = f"10^{{{int(exponent)}}}"
    if digits == "1":
        return Piece(power, 3.5, _POWER)
    return Piece(rf"{digits}\times{power}", len(digits) + 6, _PRODUCT)


def _fenced(piece: Piece, opening: str = "(", closing: str = ")") -> Piece:
    if "frac" in piece.text or opening != "(":
        opening, closing = r"\left" + opening, r"\right" + closing
    return Piece(opening + piece.text + closing, piece.width + 2)


def _within(piece: Piece, rank: int) -> Piece:
    return _fenced(piece) if piece.rank < rank else piece


def _joined(pieces: list[Piece], sign: str, width: float, rank: int) -> Piece:
    total = sum(piece.width for piece in pieces) + width * (len(pieces) - 1)
    return Piece(sign.join(piece.text for piece in pieces), total, rank)


def _negative(piece: Piece) -> Piece:
    piece = _within(piece, _PRODUCT)
    return Piece("-" + piece.text, piece.width + 1.5, _SUM)


def _product(factors: list[Piece]) -> Piece:
    if len(factors) == 1:
        return factors[0]
    factors = [_within(factor, _PRODUCT) for factor in factors]
    text, width = factors[0].text, factors[0].width
    for before, factor in pairwise(factors):
        is_plain = before.is_letter or before.text.replace(".", "").isdigit()
        follows = factor.is_letter or factor.text.startswith(("(", r"\left(", r"\sqrt{"))
        sign, gap = (" ", 0.1) if is_plain and follows else (r"\cdot ", 1.4)
        text, width = text + sign + factor.text, width + gap + factor.width
    return Piece(text, width, _PRODUCT)


def _above_and_below(tree: Tree) -> tuple[list[Tree], list[Tree]]:
    """Gather a run of products and quotients over one fraction bar."""
    if not isinstance(tree, Call) or tree.operation not in ("*", "/"):
        return [tree], []
    (above, below), (top, bottom) = map(_above_and_below, tree.arguments)
    if tree.operation == "/":
        top, bottom = bottom, top
    return above + top, below + bottom


def _fraction(tree: Call, is_nested: bool) -> Piece:
    above, below = _above_and_below(tree)
    above = [factor for factor in above if factor != 1.0 or isinstance(factor, Quantity)] or [1.0]
    below.sort(key=lambda factor: factor if isinstance(factor, float) else math.inf)
    top, bottom = (_product([typeset(part, True) for part in side]) for side in (above, below))
    text = rf"\{'frac' if is_nested else 'dfrac'}{{{top.text}}}{{{bottom.text}}}"
    return Piece(text, max(top.width, bottom.width) + 0.6, _POWER)


def _power(base: Piece, exponent: Tree) -> Piece:
    raised = typeset(exponent, True)
    if isinstance(exponent, Call) and exponent.operation == "/":
        parts = [_within(typeset(part, True), _ATOM) for part in exponent.arguments]
        raised = _joined(parts, "/", 1, _PRODUCT)
    base = _within(base, _ATOM)
    width = base.width + 0.7 * raised.width
    return Piece(f"{base.text}^{{{raised.text}}}", width, _POWER, base.is_letter)


def _function(tree: Call, is_nested: bool) -> Piece:
    parts = [typeset(part, is_nested) for part in arguments_of(tree)]
    first = parts[0]
    if tree.operation == "radians":  # the manual's angles are in degrees
        is_number = isinstance(tree.arguments[0], float) and first.rank == _ATOM
        return first._replace(text=first.text + r"^{\circ}") if is_number else first
    if tree.operation in ("sqrt", "cbrt"):
        degree = "[3]" if tree.operation == "cbrt" else ""
        return Piece(rf"\sqrt{degree}{{{first.text}}}", first.width + 2, _POWER)
    if tree.operation in _FENCES:
        return _fenced(first, *(rf"\{fence} " for fence in _FENCES[tree.operation]))
    inside, name = _fenced(_joined(parts, ",", 1, 0)), _FUNCTIONS[tree.operation]
    return Piece(rf"\{name}{inside.text}", inside.width + 3.6, _POWER)


def statement(tree: Tree) -> tuple[str, bool, str] | None:
    """Return a test of a choice or of what is given as a name, its truth and a word.

    So `shape != 'T'` gives shape, False and T. Any other condition gives None.
    """
    match tree:
        case str(name):
            return name, True, "true"
        case Call("given", (str(name),)):
            return name, True, "given"
        case Call("==" | "!=" as sign, (str(name), Text(choice))):
            return name, sign == "==", choice
        case Call("not", (inner,)) if found := statement(inner):
            return found[0], not found[1], found[2]
    return None


def _quoted(name: str) -> str:
    return f"“{name.replace('_', ' ')}”" if "_" in name else name


def condition(tree: Tree) -> Piece:
    if found := statement(tree):
        name, holds, word = found
        is_amount = word == "given" and not symbol(name).is_words
        subject = symbol(name) if is_amount else _words(_quoted(name))
        words = _words(f" is {'' if holds else 'not '}{_quoted(word)}")
        return _joined([subject, words], "", 0, RANK["<"])
    assert isinstance(tree, Call), tree
    if tree.operation in COMPARISONS:
        sides = [typeset(side) for side in tree.arguments]
        return _joined(sides, _RELATIONS[tree.operation], 2.8, RANK["<"])
    if tree.operation == "not":
        return _joined([_words("not "), _fenced(condition(tree.arguments[0]))], "", 0, RANK["<"])
    parts = [_within(condition(part), RANK["<"]) for part in operands(tree, (tree.operation,))]
    return _joined(parts, rf"\text{{ {tree.operation} }}", 4, RANK[tree.operation])


def branches(tree: Tree) -> list[tuple[Tree, Tree | None]]:
    """Return each value of a chain of `where` with its condition. The last value has none."""
    if isinstance(tree, Call) and tree.operation == "where":
        test, chosen, other = tree.arguments
        return [(chosen, test), *branches(other)]
    return [(tree, None)]


def _cases(tree: Call) -> Piece:
    values, tests = [], []
    for value, test in branches(tree):
        values.append(typeset(value))
        if test is None:
            tests.append(_words("otherwise"))
        else:
            tests.append(_joined([_words("if "), condition(test)], "", 0, 0))
    rows = [f"{value.text} & {test.text}" for value, test in zip(values, tests, strict=True)]
    text = "\\begin{cases}\n" + " \\\\\n".join(rows) + "\n\\end{cases}"
    return Piece(text, sum(max(piece.width for piece in side) for side in (values, tests)) + 4, 0)


def typeset(tree: Tree, is_nested: bool = False) -> Piece:
    """`is_nested` says that the expression stands in a fraction or an exponent."""
    if isinstance(tree, str):
        return symbol(tree)
    if isinstance(tree, float):
        return _number(tree)
    assert isinstance(tree, Call), tree
    operation, parts = tree
    if tree == NO_VALUE:
        return _words("none")
    if operation == "where":
        return _cases(tree)
    if operation == "/":
        return _fraction(tree, is_nested)
    if operation == "*":
        return _product([typeset(factor, is_nested) for factor in operands(tree, ("*",))])
    if operation not in RANK:
        return _function(tree, is_nested)
    first = typeset(parts[0], is_nested)
    if operation == "**":
        return _power(first, parts[1])
    if operation == "negative":
        return _negative(first)
    assert operation in ("+", "-"), f"a condition is used as a number: {tree}"
    second = typeset(parts[1], is_nested)
    needs_brackets = operation == "-" or second.text.startswith("-")
    terms = [_within(first, _SUM), _within(second, _PRODUCT if needs_brackets else _SUM)]
    return _joined(terms, operation, 2.5, _SUM)
