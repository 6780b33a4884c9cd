"""Plain Python copies of compiled functions, which give the same bits.

Python raises where compiled code gives NaN or infinity, and it rounds `x**3` once where compiled
code multiplies. So a copy is made from the function's source with those operations rewritten. It
keeps its file and lines, and a debugger can step through it.
"""

import ast
import builtins
import copy
import math
import types
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sweep.expressions.functions import OF_THE_C_LIBRARY
from sweep.models.digests import is_ours, source_text


def _by_zero(numerator: float, zero: float) -> float:
    if numerator == 0 or numerator != numerator:
        return math.nan
    return math.copysign(math.inf, numerator) * math.copysign(1.0, zero)


def _power(base: Any, exponent: Any) -> Any:
    """A whole exponent is taken by squaring, as Numba does."""
    if type(exponent) is not int:
        return OF_THE_C_LIBRARY["power"](base, exponent)
    result, left = 1, abs(exponent)
    while left:
        if left & 1:
            result *= base
        base, left = base * base, left >> 1
    if exponent >= 0:
        return result
    return 1.0 / result if result else _by_zero(1.0, result)


def sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0 else math.nan


def as_float(function: Callable[..., Any]) -> Callable[..., float]:
    return lambda *arguments: float(function(*arguments))


_MATH = types.SimpleNamespace(**vars(math))
vars(_MATH).update(OF_THE_C_LIBRARY, sqrt=sqrt, hypot=as_float(np.hypot))
_HELPERS = {"_by_zero": _by_zero, "_power": _power, "__builtins__": builtins}


class _AsCompiled(ast.NodeTransformer):
    def __init__(self, returns_float: bool) -> None:
        self.returns_float, self.count = returns_float, 0

    def _filled(self, template: str, node: ast.AST, **parts: ast.expr) -> ast.expr:
        self.count += 1
        filled = ast.parse(template.replace("#", str(self.count)), mode="eval").body
        for inner in ast.walk(filled):
            ast.copy_location(inner, node)

        class Filler(ast.NodeTransformer):
            def visit_Name(self, name: ast.Name) -> ast.expr:
                return parts.get(name.id, name)

        return Filler().visit(filled)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        constant = node.right.value if isinstance(node.right, ast.Constant) else None
        if isinstance(node.op, ast.Div) and not constant:
            template = "_n# / _d# if ((_n# := A), (_d# := B))[1] else _by_zero(_n#, _d#)"
        elif isinstance(node.op, ast.Pow):
            is_square = constant == 2 and isinstance(constant, int)
            template = "(_n# := A) * _n#" if is_square else "_power(A, B)"
        else:
            return node
        return self._filled(template, node, A=node.left, B=node.right)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        """The choices of a generated loop are too many to be worth a call each."""
        self.generic_visit(node)
        if (
            isinstance(node.func, ast.Name)
            and node.func.id in ("pick", "choose")
            and not node.keywords
        ):
            condition, then, otherwise = node.args
            return self._filled("A if C else B", node, C=condition, A=then, B=otherwise)
        return node

    def visit_Return(self, node: ast.Return) -> ast.Return:
        self.generic_visit(node)
        if self.returns_float and node.value:
            node.value = self._filled("float(A)", node, A=node.value)
        return node


def rewritten_module(source: str, file: str) -> types.CodeType:
    return compile(_AsCompiled(False).visit(ast.parse(source)), file, "exec")


@cache
def _definitions(file: str) -> dict[int, ast.FunctionDef | ast.Lambda]:
    """By the line on which each starts."""
    found: dict[int, ast.FunctionDef | ast.Lambda] = {}
    for node in ast.walk(ast.parse(source_text(Path(file)))):
        if isinstance(node, ast.FunctionDef):
            found[node.decorator_list[0].lineno if node.decorator_list else node.lineno] = node
        elif isinstance(node, ast.Lambda):
            found.setdefault(node.lineno, node)
    return found


def _names_in(code: types.CodeType) -> tuple[str, ...]:
    """The globals and attributes that it names, and that its inner functions do."""
    inner = [constant for constant in code.co_consts if isinstance(constant, types.CodeType)]
    return (*code.co_names, *(name for function in inner for name in _names_in(function)))


@cache
def _rewritten_function(code: types.CodeType, file: str) -> types.CodeType:
    """Its free variables become globals."""
    definition = copy.deepcopy(_definitions(file)[code.co_firstlineno])
    if isinstance(definition, ast.Lambda):
        made = compile(ast.Expression(_AsCompiled(False).visit(definition)), file, "eval")
    else:
        # A NumPy scalar is slow, and its truths do not add.
        returns_float = "np" in code.co_names and getattr(definition.returns, "id", "") == "float"
        definition.decorator_list, definition.returns = [], None
        made = compile(ast.Module([_AsCompiled(returns_float).visit(definition)], []), file, "exec")
    return next(constant for constant in made.co_consts if isinstance(constant, types.CodeType))


class Twins:
    def __init__(self, replacements: dict[Any, Any]) -> None:
        """`replacements` stand for what has no source in Python."""
        self._made: dict[int, Any] = {id(key): value for key, value in replacements.items()}
        self._kept = list(replacements)  # so that no id is used again

    def namespace(self) -> dict[str, Any]:
        return dict(_HELPERS)

    def _of_function(self, original: Any, function: types.FunctionType) -> Any:
        code, names = function.__code__, self.namespace()
        twin = types.FunctionType(_rewritten_function(code, code.co_filename), names)
        twin.__defaults__ = function.__defaults__
        self._made[id(original)] = twin  # before its globals, which may refer back to it
        self._kept.append(original)
        used = _names_in(code)
        referred = {name: value for name, value in function.__globals__.items() if name in used}
        cells = zip(code.co_freevars, function.__closure__ or (), strict=True)
        referred |= {name: cell.cell_contents for name, cell in cells}
        names |= {name: self.of(value, used) for name, value in referred.items()}
        return twin

    def of(self, value: Any, attributes: tuple[str, ...] = ()) -> Any:
        """`attributes` are those that may be asked of a module."""
        if id(value) in self._made:
            return self._made[id(value)]
        if value is math:
            return _MATH
        if isinstance(value, types.ModuleType) and value.__name__.startswith("kernels"):
            used = {name: vars(value)[name] for name in attributes if name in vars(value)}
            return types.SimpleNamespace(**{name: self.of(used[name]) for name in used})
        if hasattr(value, "py_func") and is_ours(Path(value.py_func.__code__.co_filename)):
            return self._of_function(value, value.py_func)
        return getattr(value, "in_python", value)
