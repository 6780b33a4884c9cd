"""Says why a user's model cannot compile, or would mislead: the line, the cause and the cure."""

import dis
import linecache
import re
import types
from collections.abc import Iterator
from typing import Any, NamedTuple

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


class _Obstacle(NamedTuple):
    function: Any
    line: int | None
    cause: str


def _obstacles(function: Any) -> Iterator[_Obstacle]:
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    known = function.__globals__ | {name: cell.cell_contents for name, cell in cells}
    for instruction in _instructions(function.__code__):
        operation, argument, cause = instruction.opname, instruction.argval, None
        if operation == "LOAD_CONST" and isinstance(argument, tuple):
            cause = _obstacle(str(list(argument)), argument)
        elif operation in ("LOAD_GLOBAL", "LOAD_DEREF") and argument in known:
            cause = _obstacle(argument, known[argument])
        elif operation == "IMPORT_NAME":
            cause = "compiled code cannot import. Import at the top of the file."
        if cause:
            yield _Obstacle(function, _line_of(instruction), cause)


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
    lines = [line.strip() for line in report.splitlines() if line.strip()]
    lines = [line for line in lines if "Failed in" not in line]
    return f"Numba says: {lines[0][:200]}. Use arithmetic, `math`, NumPy and helpers of those."


def _lines_in_report(report: str, functions: list[Any]) -> list[tuple[Any, int]]:
    """Each function and line of the user's that Numba's report names."""
    owners = {}
    for function in functions:
        file = function.__code__.co_filename.replace("\\", "/").rpartition("/")[2]
        for instruction in _instructions(function.__code__):
            owners[file, _line_of(instruction)] = function
    named = re.findall(r'([^\s"/\\]+)(?:", line | \()(\d+)', report)
    return [
        (owners[file, int(line)], int(line)) for file, line in named if (file, int(line)) in owners
    ]


def refusal(model: Model, error: Exception) -> InputError:
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    functions = functions_in(model.function)
    failing = _lines_in_report(report, functions)
    obstacles = [obstacle for function in functions for obstacle in _obstacles(function)]
    # A mixed list fails where it is indexed, which need not be where it is written.
    at_fault = [
        found for found in obstacles if (found.function, found.line) in failing
    ] or obstacles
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


class _Operand(NamedTuple):
    variable: str = ""
    constant: Any = None


def _variables_beside_constants(code: types.CodeType) -> Iterator[tuple[str, Any, dis.Instruction]]:
    """For each side of each operation: its variable, the other's constant, and the place."""
    loaded: list[_Operand] = []
    for instruction in _instructions(code):
        operation, argument = instruction.opname, instruction.argval
        if operation.startswith("LOAD_FAST"):
            loaded += map(_Operand, argument if isinstance(argument, tuple) else (argument,))
        elif operation in ("LOAD_CONST", "LOAD_SMALL_INT"):
            loaded.append(_Operand(constant=argument))
        else:
            is_arithmetic = operation == "BINARY_OP" and instruction.argrepr != "[]"
            if operation == "COMPARE_OP" or is_arithmetic:
                left, right = [_Operand(), _Operand(), *loaded][-2:]
                yield left.variable, right.constant, instruction
                yield right.variable, left.constant, instruction
            loaded = []


def _notes_on_called_limits(model: Model) -> list[str]:
    if model.limits:
        return []
    called = dict.fromkeys(shipped.name for shipped in called_by(model.function))
    return [
        f"{model.name} calls {name}, and declares no limit, so what that code forbids is not "
        "flagged. Return its code_limit, and declare a limit on that."
        for name in called
        if builtin_models()[name].limits
    ]


def misreadings(model: Model) -> list[str]:
    """Notes where an option's position would pass for its choice. An unknown choice is refused."""
    notes = _notes_on_called_limits(model)
    for name, other, instruction in _variables_beside_constants(model.function.__code__):
        option = model.inputs.get(name)
        if not isinstance(option, Option) or [*option.choices] == [*range(len(option.choices))]:
            continue
        place = f"{model.name}, in {_place(model.function, _line_of(instruction))}\n"
        if isinstance(other, str) and other not in option.choices:
            raise InputError(f"{place}{other!r} is no choice of {name}: {listed(option.choices)}.")
        numeric = not any(isinstance(choice, str) for choice in option.choices)
        two_ways = other in option.choices and other in range(len(option.choices))
        if numeric and (instruction.opname == "BINARY_OP" or two_ways):
            notes.append(
                f"{place}{name} is the position of its choice here, counted from 0. For the choice "
                f"itself, write {tuple(option.choices)}[{name}].".replace("\n", " ")
            )
    return notes
