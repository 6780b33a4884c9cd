"""Says why a user's model cannot compile, or would mislead: the line, the cause and the mend."""

import dis
import linecache
import re
import types
from collections.abc import Iterator
from typing import Any

from kernels.catalogue import builtin_models
from kernels.declaration import Model, Option
from sweep.errors import InputError, listed
from sweep.models.user.snapshot import Called, Namespace, called_by, functions_in, home_of

_COMPILABLE = ("math", "cmath", "numpy", "numba", "kernels", "builtins", "operator")
_PLAIN_PYTHON = "Or declare the model with compiled=False, which runs it slowly, as plain Python."


def _instructions(code: types.CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from _instructions(inner)


def _line_of(instruction: dis.Instruction) -> int | None:
    return instruction.positions.lineno if instruction.positions else None


def _place(function: Any, line: int | None) -> str:
    file = function.__code__.co_filename
    line = line or function.__code__.co_firstlineno
    text = linecache.getline(file, line).strip()
    return f"{file}, line {line}" + (f":\n    {text}" if text else ".")


def _obstacle(name: str, value: Any) -> str | None:
    if isinstance(value, dict | set) and not isinstance(value, Namespace):
        return f"{name} is a {type(value).__name__}. Use if and elif, or a tuple of numbers."
    if isinstance(value, list):
        return f"{name} is a list. Make it a tuple, or a NumPy array."
    if isinstance(value, tuple) and {*map(type, value)} == {int, float}:
        return f"{name} mixes whole numbers and decimals. Write each with a point, as in 1.0."
    if (home := home_of(value)) == "scipy":
        return f"{name} is SciPy's, which cannot be compiled. For a root, use sweep.find_root."
    if home == "kernels" and getattr(value, "__name__", "") in builtin_models():
        return (
            f'{name} is a shipped model. Call it through sweep.model_function("{value.__name__}").'
        )
    if isinstance(value, Namespace | Called | types.FunctionType) or home in _COMPILABLE:
        return None
    return f"{name} is of {home}, which cannot be compiled."


def _obstacles(function: Any) -> Iterator[tuple[int | None, str]]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    known = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    for it in _instructions(function.__code__):
        found = None
        if it.opname == "LOAD_CONST" and isinstance(it.argval, tuple):
            found = _obstacle(str(list(it.argval)), it.argval)
        elif it.opname in ("LOAD_GLOBAL", "LOAD_DEREF") and it.argval in known:
            found = _obstacle(it.argval, known[it.argval])
        elif it.opname == "IMPORT_NAME":
            found = "compiled code cannot import. Import at the top of the file."
        if found:
            yield _line_of(it), found


def _numbas_reason(report: str) -> str:
    if unknown := re.search(r"NameError: name '(\w+)' is not defined", report):
        return f"{unknown[1]} is not defined."
    if call := re.search(
        r"Function\(<(?:built-in )?\w+ '?([\w.]+).*?>\) found for signature", report
    ):
        return f"{call[1]} cannot be compiled for these arguments. Give it plain numbers."
    if re.search("Cannot unify|Can't unify", report):
        return "a value is of different kinds on different paths. Keep to numbers, in each branch."
    if re.search("closure|make_function", report):
        return "an inner function is passed on. Move it to the top level, and give it arguments."
    lines = [it.strip() for it in report.splitlines() if it.strip() and "Failed in" not in it]
    return f"Numba says: {lines[0][:200]}. Use arithmetic, `math`, NumPy and helpers of those."


def refusal(model: Model, error: Exception) -> InputError:
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    functions = functions_in(model.function)
    spans = {
        (
            function.__code__.co_filename.replace("\\", "/").rpartition("/")[2],
            _line_of(it),
        ): function
        for function in functions
        for it in _instructions(function.__code__)
    }
    named = re.findall(r'([^\s"/\\]+)(?:", line | \()(\d+)', report)
    failing = [(spans[file, int(n)], int(n)) for file, n in named if (file, int(n)) in spans]
    obstacles = [(it, *found) for it in functions for found in _obstacles(it)]
    # A mixed list fails where it is indexed, which need not be where it is written.
    at_fault = [it for it in obstacles if it[:2] in failing] or obstacles
    function, line = failing[0] if failing else (model.function, None)
    if ours := re.search("«(.*?)»", report):
        cause = f"{ours[1]}."
    elif at_fault:
        function, line, cause = at_fault[0]
    else:
        cause = _numbas_reason(report)
    return InputError(
        f"the model {model.name} does not compile. In {_place(function, line)}\n"
        f"Cause: {cause}\n{_PLAIN_PYTHON}"
    )


def _operands(instructions: list[dis.Instruction]) -> Iterator[tuple[str, Any, dis.Instruction]]:
    """For each operation on two plain operands: each that is a variable, the other, and it."""
    loads = []
    for it in instructions:
        if it.opname.startswith("LOAD_FAST"):
            names = it.argval if isinstance(it.argval, tuple) else (it.argval,)
            loads += [(name, None) for name in names]
        elif it.opname in ("LOAD_CONST", "LOAD_SMALL_INT"):
            loads.append(("", it.argval))
        else:
            if it.opname == "COMPARE_OP" or (it.opname == "BINARY_OP" and it.argrepr != "[]"):
                left, right = [("", None), ("", None), *loads][-2:]
                yield from ((left[0], right[1], it), (right[0], left[1], it))
            loads = []


def misreadings(model: Model) -> list[str]:
    """Where an option's position would pass for its choice. A choice that is none is refused."""
    called = [it.name for it in called_by(model.function) if builtin_models()[it.name].limits]
    notes = [
        f"{model.name} calls {name}, and declares no limit, so what that code forbids is not "
        "flagged. Return its code_limit, and declare a limit on that."
        for name in dict.fromkeys(called)
        if not model.limits
    ]
    for name, other, it in _operands(list(_instructions(model.function.__code__))):
        option = model.inputs.get(name)
        if not isinstance(option, Option) or [*option.choices] == [*range(len(option.choices))]:
            continue
        place = f"{model.name}, in {_place(model.function, _line_of(it))}\n"
        if isinstance(other, str) and other not in option.choices:
            raise InputError(f"{place}{other!r} is no choice of {name}: {listed(option.choices)}.")
        numeric = not any(isinstance(choice, str) for choice in option.choices)
        two_ways = other in option.choices and other in range(len(option.choices))
        if numeric and (it.opname == "BINARY_OP" or two_ways):
            notes.append(
                f"{place}{name} is the position of its choice here, counted from 0. For the choice "
                f"itself, write {tuple(option.choices)}[{name}].".replace("\n", " ")
            )
    return notes
