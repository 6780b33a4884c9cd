"""Lays a formula out for a page: choices become cases, and a long formula becomes several lines.

A part that is moved to a line of its own is named X₁, X₂ and so on, afresh for each formula.
"""

import math
from collections.abc import Iterator
from functools import reduce

from docs.tools import latex
from sweep.explaining.simplifying import operands, without_ones, without_zeros
from sweep.expressions.parsing import parse
from sweep.expressions.tree import (
    CONDITIONS,
    OPPOSITE,
    Call,
    Tree,
    call,
    calls_in,
    folded,
    names,
    rewritten,
    substituted,
)

WIDEST = 80  # in letters, which is about 700 pixels
SHORT = 32  # a formula up to this width is repeated for each case, and not split
_EDITIONS = [parse("code_units == 'US'"), parse("edition == 1983")]  # they change only constants


def _is(tree: Tree, *operations: str) -> bool:
    return isinstance(tree, Call) and tree.operation in operations


def tidied(tree: Tree) -> Tree:
    """Leave out what a declaration only holds because it was filled in from a template."""

    def shortened(operation: str, parts: list[Tree]) -> Tree:
        if (operation == "where" and parts[1] == parts[2]) or (operation, parts[0]) == ("or", 0.0):
            return parts[1]
        if operation in ("+", "-") and _is(parts[1], "negative"):
            return call("-" if operation == "+" else "+", parts[0], *parts[1].arguments)
        return call(operation, *parts)

    tree = without_zeros(tree, lambda part: part if isinstance(part, float) else math.nan)
    return folded(without_ones(tree), lambda leaf: leaf, shortened)


def _assuming(tree: Tree, test: Tree, holds: bool) -> Tree:
    def decided(operation: str, parts: list[Tree]) -> Tree:
        if operation == "where" and parts[0] == test:
            return parts[1 if holds else 2]
        return call(operation, *parts)

    return tidied(folded(tree, lambda leaf: leaf, decided))


def _lifted(tree: Tree, only_editions: bool = False) -> Tree:
    """Bring a choice from inside a formula to the top, where that is easier to read."""
    inner = [
        part.arguments[0]
        for value, _ in latex.branches(tree)
        for part in calls_in(value)
        if part.operation == "where"
    ]
    editions = [test for test in _EDITIONS if test in inner]
    if not editions and (only_editions or len(set(inner)) != 1 or _is(tree, "where")):
        return tree
    test = (editions or inner)[0]
    chosen, other = (_assuming(tree, test, holds) for holds in (True, False))
    if editions or max(latex.typeset(value).width for value in (chosen, other)) <= SHORT:
        return call("where", test, chosen, _lifted(other, only_editions))
    return tree


def _whole_parts(tree: Tree) -> Iterator[Call]:
    """Yield the parts that a reader sees as one thing, which half of a sum is not."""
    if not isinstance(tree, Call):
        return
    run = [group for group in (("+", "-"), ("*", "/"), ("min",), ("max",)) if _is(tree, *group)]
    for position, part in enumerate(tree.arguments):
        continues_run = position == 0 and run and _is(part, *run[0]) and not _is(tree, "/")
        if isinstance(part, Call) and not continues_run and not _is(part, *CONDITIONS, "radians"):
            yield part
        yield from _whole_parts(part)


def _one_of(tree: Tree) -> str:
    """Return a list of one option's choices in words, or nothing for any other condition."""
    said = [latex.statement(part) if _is(part, "==") else None for part in operands(tree, ("or",))]
    subjects = {one[0] if one else None for one in said}
    if len(said) < 2 or len(subjects) > 1 or None in subjects:
        return ""
    return f"`{subjects.pop()}` is one of ({', '.join(f'`{one[2]}`' for one in said if one)})"


class Layout:
    """Fits the expressions of one formula, and keeps the parts that it moved out of them."""

    def __init__(self) -> None:
        self._names: dict[Tree, str] = {}
        self._shown: dict[str, str] = {}  # numbered in the order in which the reader meets them

    def _name(self, part: Tree) -> str:
        return self._names.setdefault(part, f"X_{1000 + len(self._names)}")

    def _width(self, tree: Tree) -> float:
        short = substituted(tree, dict.fromkeys(self._names.values(), "X_1"))
        is_condition = _is(tree, *CONDITIONS, "given")
        return (latex.condition if is_condition else latex.typeset)(short).width

    def _on_one_line(self, tree: Tree, room: float) -> Tree:
        tree = rewritten(tree, lambda part: self._name(part) if _is(part, "where") else None)
        while (width := self._width(tree)) > room:
            most = min(WIDEST - 12, 0.8 * width)
            parts = [part for part in _whole_parts(tree) if 7 < self._width(part) <= most]
            parts = [part for part in parts if not _is(part, "given")]
            if not parts:
                break
            widest = max(parts, key=self._width)
            tree = rewritten(tree, {widest: self._name(widest)}.get)
        return tree

    def _numbered(self, tree: Tree) -> Tree:
        for name in names(tree):
            if name in self._names.values():
                self._shown.setdefault(name, f"X_{len(self._shown) + 1}")
        return substituted(tree, self._shown)

    def value(self, tree: Tree, room: float = WIDEST) -> str:
        """Return the LaTeX of an expression that stands alone, and so may be a list of cases."""
        *cases, (last, _) = latex.branches(_lifted(tidied(tree)))
        tests = [self._on_one_line(test, room - 25) for _, test in cases]
        if cases:
            room -= max(8, *(self._width(test) + 3 for test in tests)) + 4
        fitted = self._on_one_line(last, room)
        for (chosen, _), test in reversed(list(zip(cases, tests, strict=True))):
            fitted = call("where", test, self._on_one_line(chosen, room), fitted)
        return latex.typeset(self._numbered(fitted)).text

    def comparison(self, tree: Call, room: float = WIDEST) -> str:
        sides = [_lifted(tidied(side), only_editions=True) for side in tree.arguments]
        fitted = self._on_one_line(call(tree.operation, *sides), room)
        return latex.condition(self._numbered(fitted)).text

    def in_words(self, tree: Tree) -> str:
        """Return a condition as Markdown, which wraps as any sentence does."""
        if found := latex.statement(tree):
            name, holds, word = found
            word = word if word == "given" else f"`{word}`"
            return f"`{name}` is {'' if holds else 'not '}{word}"
        assert isinstance(tree, Call), tree
        if tree.operation == "not":
            return self.in_words(opposite(tree.arguments[0]))
        if tree.operation not in ("and", "or"):
            return f"${self.comparison(tree, WIDEST - 12)}$"
        parts = list(dict.fromkeys(operands(without_not(tree), (tree.operation,))))
        if found_choice := _one_of(tree):
            return found_choice
        words = [
            f"({self.in_words(part)})"
            if _is(part, "and", "or") and not _one_of(part)
            else self.in_words(part)
            for part in parts
        ]
        return f" {tree.operation} ".join(words)

    def parts(self) -> list[str]:
        """Return the LaTeX that defines each part that was moved out."""
        lines: list[str] = []
        while len(lines) < len(self._shown):  # a part may have parts of its own
            name, shown = list(self._shown.items())[len(lines)]
            part = next(part for part, its_name in self._names.items() if its_name == name)
            value = self.value(part, WIDEST - 10)
            lines.append(
                rf"\text{{{'and' if lines else 'with'} }}{latex.symbol(shown).text} = {value}"
            )
        return lines


def opposite(tree: Tree) -> Tree:
    """Return the opposite of a condition, with any `not` moved in as far as it goes."""
    if not isinstance(tree, Call) or tree.operation == "given":
        return call("not", tree)
    if tree.operation == "not":
        return without_not(tree.arguments[0])
    if tree.operation in OPPOSITE:
        return Call(OPPOSITE[tree.operation], tree.arguments)
    return call("or" if tree.operation == "and" else "and", *map(opposite, tree.arguments))


def without_not(tree: Tree) -> Tree:
    return opposite(opposite(tree)) if _is(tree, "and", "or", "not") else tree


def _only_selects(tree: Tree) -> bool:
    """Whether a condition picks a kind of member, and compares no amounts."""
    if _is(tree, "and", "or", "not"):
        return all(map(_only_selects, tree.arguments))
    match tree:
        case Call("==" | "!=", (str(), float())) | Call(_, (str(), 0.0)):
            return True
    return latex.statement(tree) is not None


def rule_in_words(rule: Tree, layout: Layout) -> str:
    """Write "A or B" as "if not A, then B", where A only says which members are exempt."""
    *parts, last = operands(without_not(rule), ("or",))
    exempt = [part for part in parts if _only_selects(part)]
    needed = [*(part for part in parts if part not in exempt), last]
    if not exempt:
        return layout.in_words(rule)
    applies, holds = (reduce(lambda a, b: call("or", a, b), side) for side in (exempt, needed))
    return f"if {layout.in_words(opposite(applies))}, then {layout.in_words(holds)}"


def blocks(*lines: str) -> list[str]:
    return [f"$$\n{line}\n$$" for line in lines]


def equation(name: str, tree: Tree, layout: Layout, over: str = "") -> str:
    """Return the LaTeX of `name = tree`. `over` makes it an integral or a sum, as in a Step."""
    left = latex.symbol(name)
    if over in ("", "law"):
        return f"{left.text} = {layout.value(tree, WIDEST - left.width - 3)}"
    term = "" if tree == 1.0 else layout.value(tree, WIDEST - left.width - 16)
    if _is(tree, "+", "-", "where"):
        term = rf"\left({term}\right)"
    sign, area = (r"\int", r"\mathrm{d}A") if over == "concrete" else (r"\sum", "A_{i}")
    summed = r"\cdot ".join(filter(None, [term, area]))
    return rf"{left.text} = {sign}_{{\mathrm{{{over}}}}} {summed}"
