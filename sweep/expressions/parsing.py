"""Text to tree. Only what is listed here gets through: no attribute, index or other call."""

import ast
import contextlib
import math
import re
import warnings
from functools import lru_cache, reduce

from sweep import units
from sweep.common import size_caps
from sweep.errors import InputError, unknown
from sweep.expressions.functions import ONE_ARGUMENT
from sweep.expressions.tree import Call, Quantity, Text, Tree, call
from sweep.units import named_values

_OPERATORS: dict[type, str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.And: "and",
    ast.Or: "or",
    ast.USub: "negative",
    ast.Not: "not",
}
_IN_DEGREES = {"sind": "sin", "cosd": "cos", "tand": "tan"}
# None stands for two or more arguments.
_ARITY = {
    **dict.fromkeys([*ONE_ARGUMENT, *_IN_DEGREES, "given", "quantity"], 1),
    **{"min": None, "max": None, "where": 3, "clip": 3},
}


@lru_cache(maxsize=4096)
def parse(text: str) -> Tree:
    size_caps.enforce(len(text), size_caps.EXPRESSION_LENGTH, "characters in the expression")
    unquoted = re.sub(r"'[^']*'|\"[^\"]*\"", "", text)
    if "^" in unquoted:
        raise InputError("write a power as **, not ^.")
    if "#" in unquoted:
        raise InputError("an expression cannot hold #.")
    try:
        warnings.filterwarnings("ignore", module="<expression>")
        node = ast.parse(" ".join(text.split()), "<expression>", "eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        reason = getattr(error, "msg", "it is nested too deeply, or holds a stray character")
        raise InputError(f"cannot read the expression {text[:80]!r}: {reason}.") from None
    tree = _as_term(_tree(node, 1))
    size_caps.enforce(
        _depth(tree), size_caps.EXPRESSION_DEPTH, "levels of nesting in the expression"
    )
    return tree


def _depth(tree: Tree) -> int:
    return 1 + max(map(_depth, tree.arguments)) if isinstance(tree, Call) else 1


def _joined(operation: str, parts: list[Tree]) -> Tree:
    size_caps.enforce(len(parts), size_caps.EXPRESSION_DEPTH, f"terms joined by {operation}")
    return reduce(lambda left, right: call(operation, left, right), parts)


def _tree(node: ast.expr, depth: int) -> Tree:
    size_caps.enforce(depth, size_caps.EXPRESSION_DEPTH, "levels of nesting in the expression")

    def trees(*nodes: ast.expr) -> list[Tree]:
        return [_as_term(_tree(part, depth + 1)) for part in nodes]

    match node:
        case ast.Constant(value=str(value)):
            return Text(value)
        case ast.Constant(value=int(value) | float(value)):
            if not value < 1e308:
                raise InputError("a number in the expression is too large.")
            return float(value)  # no integers, so that 9**9**9 overflows at once
        case ast.Name(id=name):
            return {"pi": math.pi, "true": 1.0, "false": 0.0}.get(name, name)
        case ast.UnaryOp(op=ast.UAdd()):
            return trees(node.operand)[0]
        case ast.UnaryOp(op=op) if type(op) in _OPERATORS:
            return call(_OPERATORS[type(op)], *trees(node.operand))
        case ast.BinOp(op=op) if type(op) in _OPERATORS:
            return call(_OPERATORS[type(op)], *trees(node.left, node.right))
        case ast.BoolOp(op=op):
            return _joined(_OPERATORS[type(op)], trees(*node.values))
        case ast.Compare(ops=ops) if all(type(op) in _OPERATORS for op in ops):
            # A chain repeats its middle terms, which nesting would multiply without end.
            middle = (inner for term in node.comparators[:-1] for inner in ast.walk(term))
            if any(isinstance(inner, ast.Compare) for inner in middle):
                raise InputError(
                    "a chain of comparisons cannot hold another. Join the comparisons with the "
                    "word `and`."
                )
            terms = [_tree(part, depth + 1) for part in (node.left, *node.comparators)]
            links = [_compared(_OPERATORS[type(op)], *terms[i : i + 2]) for i, op in enumerate(ops)]
            return _joined("and", [*links])
        case ast.IfExp():
            return call("where", *trees(node.test, node.body, node.orelse))
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            return _function(name, trees(*node.args))
    raise InputError(
        f"{ast.unparse(node)[:60]!r} is not allowed. An expression has numbers, names, "
        "+ - * / **, comparisons and a few functions."
    )


def _function(name: str, arguments: list[Tree]) -> Tree:
    if name not in _ARITY:
        raise unknown("function", name, _ARITY)
    arity = _ARITY[name]
    if len(arguments) < 2 if arity is None else len(arguments) != arity:
        raise InputError(f"{name} takes {arity or 'two or more'} argument(s).")
    if name == "given" and not isinstance(arguments[0], str):
        raise InputError("the function given takes the name of an input, as in given(h).")
    if name == "quantity":
        if not isinstance(arguments[0], Quantity):
            raise InputError("quantity takes text, as in quantity('2.5 in').")
        return arguments[0]
    if name in _IN_DEGREES:
        return call(_IN_DEGREES[name], call("radians", *arguments))
    if name == "clip":
        return call("min", call("max", *arguments[:2]), arguments[2])
    return _joined(name, arguments) if arity is None else call(name, *arguments)


def quantity(text: str) -> Quantity:
    """A unit alone, as in 'MPa', is one of that unit."""
    named = named_values.read(text)
    is_number = named or re.match(rf"\s*{units.NUMBER}(?![\d./])", text.replace("−", "-"))
    amount = text if is_number else f"1 {text}"
    unit = named.unit if named else units.held_unit(units.split(amount)[1] or "1")
    found = Quantity(units.number(amount, unit))
    if not math.isfinite(found):
        raise InputError("a number in the expression is too large.")
    found.unit, found.text = unit, text
    return found


def _as_term(tree: Tree) -> Tree:
    """Quoted text is a quantity, except where it is compared for equality, as a choice is."""
    return quantity(tree.value) if isinstance(tree, Text) else tree


def _compared(operation: str, first: Tree, second: Tree) -> Tree:
    def side(tree: Tree) -> Tree:
        if isinstance(tree, Text) and re.fullmatch(rf"{units.NUMBER} \S+", tree.value):
            with contextlib.suppress(InputError):
                return quantity(tree.value)
        return tree if operation in ("==", "!=") else _as_term(tree)

    return call(operation, side(first), side(second))
