"""Digests of the code that decides a number, and of no other.

A compiled loop is reused, and a study resumed, where these are unchanged. Comments, docstrings,
descriptions and other models are not in them.
"""

import ast
import hashlib
import types
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import kernels
from kernels.catalogue import builtin_models
from kernels.declaration import Input, Model

_KERNELS, _SWEEP = Path(kernels.__file__).parent, Path(__file__).parents[1]
_ENGINE = (
    "engine/**/*.py",
    "expressions/*.py",
    "grid/*.py",
    "study/best_designs.py",
    "study/searching.py",
)
_OWN_MODELS = (
    "models/user/compiler_pass.py",
    "models/user/python_operations.py",
    "models/user/own_kernel.py",
)
_COMPILER = ("jit.py", "numba_internals.py")


def digest_of(*facts: Any) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _files(folder: Path, patterns: Iterable[str]) -> list[Path]:
    return [file for pattern in patterns for file in sorted(folder.glob(pattern))]


# Both at import, so that a later edit on disk is not taken for the code that this process holds.
builtin_models()
_SOURCES = {
    file: file.read_bytes().replace(b"\r\n", b"\n")
    for file in _files(_KERNELS, ["**/*.py"]) + _files(_SWEEP, [*_ENGINE, "models/**/*.py"])
}
# Of every byte: a worker must hold the very code of its client.
CODE_DIGEST = digest_of(list(_SOURCES.values()))
COMPILER_DIGEST = digest_of([_SOURCES[file] for file in _files(_KERNELS, _COMPILER)])


def is_ours(file: Path) -> bool:
    return file in _SOURCES


def source_text(file: Path) -> str:
    """Of a file of ours, as it was when this process loaded it."""
    return _SOURCES[file].decode()


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """The node and the statements within it. Expressions, which are most nodes, are passed over."""
    yield node
    for part in ("body", "orelse", "finalbody", "handlers", "cases"):
        for inner in getattr(node, part, ()):
            yield from _statements(inner)


def _without_docstrings(tree: ast.Module) -> str:
    for node in _statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(
            node
        ):
            node.body = node.body[1:] or [ast.Pass()]
    return ast.unparse(tree)


@cache
def _digest_of_files(patterns: tuple[str, ...]) -> str:
    files = [file for file in _files(_SWEEP, patterns) if file in _SOURCES]
    return digest_of([_without_docstrings(ast.parse(_SOURCES[file])) for file in files])


def engine_digest() -> str:
    return _digest_of_files(_ENGINE)


def own_model_digest() -> str:
    """Of the code that stands between a user's function and the loop."""
    return _digest_of_files(_OWN_MODELS)


@cache
def _source_of(code: types.CodeType, file: Path) -> str:
    """From its first decorator to its last statement."""
    lines = source_text(file).split("\n")[code.co_firstlineno - 1 :]
    if code.co_name == "<lambda>":
        return lines[0].strip()
    start = next(i for i, line in enumerate(lines) if line.lstrip().startswith("def "))
    margin = len(lines[start]) - len(lines[start].lstrip())
    block = [lines[start][margin:]]
    for line in lines[start + 1 :]:
        if line[: margin + 1].strip() not in ("", ")"):
            break
        block.append(line[margin:])
    decorators = [line.strip() for line in lines[:start] if line.strip()[1:].isidentifier()]
    return "\n".join([*decorators, _without_docstrings(ast.parse("\n".join(block)))])


def _names_in(code: types.CodeType) -> list[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, types.CodeType)]
    return sorted({*code.co_names, *(name for each in inner for name in _names_in(each))})


def _facts(value: Any, names: list[str], seen: set[int]) -> Any:
    """What compiled code takes from a value. `names` are those that its user mentions."""
    if isinstance(value, Model):
        value = value.function
    while hasattr(value, "__wrapped__"):  # by Numba
        value = value.__wrapped__
    if isinstance(value, types.ModuleType):
        if not value.__name__.startswith(("kernels", "sweep")):
            return None
        used = {name: vars(value)[name] for name in names if name in vars(value)}
        return {name: _facts(used[name], [], seen) for name in used}
    if isinstance(value, types.FunctionType):
        code = value.__code__
        if Path(code.co_filename) not in _SOURCES or id(value) in seen:
            return code.co_name
        seen.add(id(value))
        names = _names_in(code)
        referred = [value.__globals__[name] for name in names if name in value.__globals__]
        referred += [cell.cell_contents for cell in value.__closure__ or ()]
        referred += value.__defaults__ or ()
        source = _source_of(code, Path(code.co_filename))
        return source, [_facts(each, names, seen) for each in referred]
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", ()), [_facts(item, names, seen) for item in value]
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, int | float | str | None):
        return value
    return getattr(value, "__name__", type(value).__name__), getattr(value, "_fields", ())


def function_digest(*functions: Any) -> str:
    """Of shipped functions, with every function and constant that they reach."""
    return digest_of(_facts(functions, [], set()))


def declaration_digest(model: Model) -> str:
    inputs = {
        name: replace(declared, description="", differs="")
        if isinstance(declared, Input)
        else replace(declared, description="")
        for name, declared in model.inputs.items()
    }
    outputs = {name: replace(output, description="") for name, output in model.outputs.items()}
    rules = (model.requires, model.valid, model.limits, model.check, model.no_solution)
    steps = model.notes.equations if model.is_closed_form else ()
    arithmetic = [replace(step, clause="") for step in steps]
    return digest_of(inputs, outputs, rules, model.parameters, arithmetic)
