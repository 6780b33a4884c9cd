"""Typesets a tree as MathML, which browsers draw with no script.

They break no line inside it, so a long formula comes in pieces that each fit a phone's width.
"""

from collections.abc import Callable

from markupsafe import Markup, escape

from sweep.explaining.notation import GREEK, symbol_of
from sweep.expressions.printing import RANK, SIGNS, WORDS, arguments_of, number
from sweep.expressions.tree import Call, Text, Tree

WIDEST_PIECE = 30  # in characters
_ATOM = 9  # binds more tightly than any operator


def _letter(text: str) -> str:
    return f"<mi>{escape(GREEK.get(text, text))}</mi>"


def _symbol(name: str) -> str:
    symbol = symbol_of(name)
    if symbol is None:
        return f"<mtext>{escape(name)}</mtext>"
    letter = _letter(symbol.letter)
    if symbol.is_primed:
        letter = f"<mrow>{letter}<mtext>′</mtext></mrow>"
    if symbol.subscripts:
        index = escape(",".join(GREEK.get(word, word) for word in symbol.subscripts))
        letter = f"<msub>{letter}<mtext>{index}</mtext></msub>"
    return f"<mrow>{_letter('phi')}{letter}</mrow>" if symbol.is_reduced else letter


def _number(text: str) -> str:
    digits, _, exponent = text.partition("e")
    if not exponent:
        return f"<mn>{text}</mn>"
    power = f"<msup><mn>10</mn><mn>{number(int(exponent.replace('−', '-')))}</mn></msup>"
    return f"<mrow><mn>{digits}</mn><mo>·</mo>{power}</mrow>"


def _sign(text: str) -> str:
    if text.isalpha():
        return f"<mtext>&nbsp;{text}&nbsp;</mtext>"
    return f'<mo form="infix">{escape(text)}</mo>'


def _row(pieces: list[str]) -> str:
    return f"<mrow>{''.join(pieces)}</mrow>"


def _bracketed(pieces: list[str], opening: str = "(", closing: str = ")") -> list[str]:
    if len(pieces) == 1:
        return [f"<mrow><mo>{opening}</mo>{pieces[0]}<mo>{closing}</mo></mrow>"]
    first, *middle, last = pieces
    return [f"<mtext>{opening}</mtext>{first}", *middle, f"{last}<mtext>{closing}</mtext>"]


class _Setter:
    def __init__(self, written: Callable[[str], str | None]) -> None:
        self.written = written

    def width(self, tree: Tree) -> float:
        if isinstance(tree, str):
            return len(self.written(tree) or tree)
        if not isinstance(tree, Call):
            return len(tree.value if isinstance(tree, Text) else number(tree, 7))
        widths = [self.width(part) for part in tree.arguments]
        if tree.operation == "/":
            return max(widths) + 1
        return sum(widths) + (2.5 if tree.operation in RANK else 6)

    def _leaf(self, leaf: float | str | Text, within: int) -> list[str]:
        if isinstance(leaf, Text):
            return [f"<mtext>{escape(leaf.value)}</mtext>"]
        text = self.written(leaf) if isinstance(leaf, str) else number(leaf, 7)
        if text is None:
            return [_symbol(str(leaf))]
        is_loose = (text.startswith("−") and within > 4) or ("e" in text and within > 6)
        return _bracketed([_number(text)]) if is_loose else [_number(text)]

    def _function(self, tree: Call, fits: bool) -> list[str]:
        operation, arguments = tree.operation, [self.pieces(part) for part in arguments_of(tree)]
        if operation == "radians":
            *rest, last = self.pieces(tree.arguments[0], _ATOM)
            return [*rest, f"{last}<mtext>°</mtext>"]
        if operation == "abs":
            return _bracketed(arguments[0], "|", "|")
        if operation == "sqrt" and fits:
            return [f"<msqrt>{_row(arguments[0])}</msqrt>"]
        if operation == "cbrt" and fits:
            return [f"<mroot>{_row(arguments[0])}<mn>3</mn></mroot>"]
        if operation == "where":
            condition, chosen, other = arguments
            inside = [*chosen, _sign("if"), *condition, "<mtext>, else&nbsp;</mtext>", *other]
            return _bracketed(inside)
        for pieces in arguments[:-1]:
            pieces[-1] += "<mtext>,&nbsp;</mtext>"
        inside = [piece for pieces in arguments for piece in pieces]
        first, *rest = _bracketed([_row(inside)] if fits else inside)
        return [f"<mtext>{WORDS.get(operation, operation)}</mtext>{first}", *rest]

    def _operation(self, tree: Call, fits: bool) -> list[str]:
        operation, parts = tree
        rank = RANK[operation]
        if len(parts) == 1:
            first, *rest = self.pieces(parts[0], rank)
            return [f"<mtext>{'not&nbsp;' if operation == 'not' else '−'}</mtext>{first}", *rest]
        if operation == "/" and fits:
            return [f"<mfrac>{''.join(_row(self.pieces(part)) for part in parts)}</mfrac>"]
        if operation == "**":
            *rest, last = self.pieces(parts[0], _ATOM)
            return [*rest, f"<msup>{_row([last])}{_row(self.pieces(parts[1]))}</msup>"]
        first, *rest = self.pieces(parts[1], rank + (operation in ("-", "/")))
        return [*self.pieces(parts[0], rank), _sign(SIGNS.get(operation, operation)) + first, *rest]

    def pieces(self, tree: Tree, within: int = 0) -> list[str]:
        if not isinstance(tree, Call):
            return self._leaf(tree, within)
        fits = self.width(tree) <= WIDEST_PIECE
        is_operator = tree.operation in RANK
        found = self._operation(tree, fits) if is_operator else self._function(tree, fits)
        found = [_row(found)] if fits else found
        rank = RANK["**"] if tree.operation == "/" and fits else RANK.get(tree.operation, _ATOM)
        return _bracketed(found) if rank < within else found


def typeset(tree: Tree, written: Callable[[str], str | None] = lambda name: None) -> Markup:
    """`written` gives the number that stands for a name, or None to keep its symbol."""
    pieces = _Setter(written).pieces(tree)
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))
