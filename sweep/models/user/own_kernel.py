"""The kernel that a loop calls for a user's model.

It gives the outputs, then 1 after a fault, or 2 where a model that it calls is outside its range.
"""

import ctypes
import math
import threading
import traceback
from collections.abc import Callable
from functools import cache
from operator import methodcaller
from typing import Any

import numpy as np

from kernels.declaration import Model, Option
from kernels.jit import INTERPRETED, inlined
from kernels.numba_internals import IS_PLAIN, IS_TESTED
from sweep.errors import warn
from sweep.models.user import snapshot

FAULT = (
    "the model raised an error here: it may have divided by zero, left the domain of a function, "
    "read past the end of a table, or used a variable that no branch had set"
)
CALLED_OUTSIDE = "a model that it calls is outside its range"
_thread = threading.local()


def _defined(model: Model, digest: str, body: list[str], **names: Any) -> Callable[..., Any]:
    arguments = ", ".join(f"a{i}" for i in range(len(model.parameters)))
    lines = [f"def guarded_{digest[:16]}({arguments}):", *(f"    {line}" for line in body)]
    namespace = {"__name__": __name__, "nan": math.nan, **names}
    exec("\n".join(lines), namespace)
    return inlined(namespace[f"guarded_{digest[:16]}"])


def _options(model: Model) -> dict[int, tuple[Any, ...]]:
    declared = [model.inputs[name] for name in model.parameters]
    return {
        i: tuple(parameter.choices)
        for i, parameter in enumerate(declared)
        if isinstance(parameter, Option)
    }


@cache
def can_compile() -> bool:
    """The checks that make compiled code behave as Python rest on Numba's internals. Without
    them, a user's model runs as plain Python."""
    if IS_PLAIN:
        return False
    try:
        from sweep.models.user import compiler_pass

        return IS_TESTED or compiler_pass.passes_trial()
    except Exception:  # a later Numba may fail in any way
        return False


def compiled_kernel(model: Model, digest: str, whole_powers: bool) -> Callable[..., Any]:
    from sweep.models.user import python_operations
    from sweep.models.user.compiler_pass import faithfully

    options, count = _options(model), len(model.outputs)
    digest = f"{int(whole_powers)}{digest}"
    names = {f"choice{i}": python_operations.as_choice(choices) for i, choices in options.items()}
    passed = [f"choice{i}(a{i})" if i in options else f"a{i}" for i in range(len(model.parameters))]
    body = []
    # Compiled code has nowhere to leave a mark, so a call outside the range raises, and is redone.
    for attempt in (0, 2) if snapshot.called_by(model.function) else (0,):
        names[f"function{attempt}"] = snapshot.thawed(
            model.function,
            f"{attempt}{digest}",
            lambda function: faithfully(function, bool(options), whole_powers),
            methodcaller("kernel", not attempt),
        )
        body += [
            "try:",
            f"    found = as_outputs(function{attempt}({', '.join(passed)}), {count})",
            f"    return {''.join(f'float(found[{i}]), ' for i in range(count))}{attempt}.0",
            "except Exception:",
            "    pass",
        ]
    body.append(f"return {'nan, ' * count}1.0")
    return _defined(model, digest, body, as_outputs=python_operations.as_outputs, **names)


def mark_outside_range() -> None:
    _thread.outside = True


class _Choice(int):
    """A position that also equals its choice, as in compiled code."""

    choices: tuple[Any, ...]

    def _seen_by(self, other: Any) -> Any:
        is_position = not isinstance(other, str) and 0 <= other < len(self.choices)
        return int(self) if is_position else self.choices[self]

    def __eq__(self, other: Any) -> Any:
        return isinstance(other, str | int | float) and self._seen_by(other) == other

    def __ne__(self, other: Any) -> Any:
        return not self == other

    def __lt__(self, other: Any) -> Any:
        return self._seen_by(other) < other

    def __le__(self, other: Any) -> Any:
        return self._seen_by(other) <= other

    def __gt__(self, other: Any) -> Any:
        return self._seen_by(other) > other

    def __ge__(self, other: Any) -> Any:
        return self._seen_by(other) >= other

    __hash__ = int.__hash__


def _positions(choices: tuple[Any, ...]) -> list[_Choice]:
    found = [_Choice(i) for i in range(len(choices))]
    for position in found:
        position.choices = choices
    return found


def python_kernel(model: Model, digest: str) -> Callable[..., Any]:
    """The loop calls back into Python, so all else works as it does for a compiled model."""
    function = snapshot.thawed(model.function, digest, lambda function: function)
    options = {i: _positions(choices) for i, choices in _options(model).items()}
    inputs, count = len(model.parameters), len(model.outputs)

    def at_point(numbers: Any) -> int:
        if not isinstance(getattr(_thread, "fault", None), Exception | None):
            return 1  # after Ctrl-C, the rest of the block is skipped
        try:
            arguments = list(map(float, numbers[:inputs]))
            for i, positions in options.items():
                arguments[i] = positions[int(arguments[i])]
            _thread.outside = False
            found = function(*arguments)
            found = tuple(found) if np.ndim(found) else (found,)
            if len(found) != count:
                raise ValueError(f"it declares {count} output(s), but returns {len(found)}")
            for i, value in enumerate(found):
                numbers[i] = float(value)
            return 2 * _thread.outside
        except BaseException as error:
            if not (isinstance(error, Exception) and getattr(_thread, "fault", None)):
                _thread.fault = error
            return 1

    callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.POINTER(ctypes.c_double))(at_point)
    body = [
        f"numbers = np.empty({max(inputs, count)})",
        *(f"numbers[{i}] = a{i}" for i in range(inputs)),
        "mark = at_point(numbers)" if INTERPRETED else "mark = callback(numbers.ctypes)",
        "if mark == 1:",
        f"    return {'nan, ' * count}1.0",
        f"return {''.join(f'numbers[{i}], ' for i in range(count))}float(mark)",
    ]
    return _defined(model, digest, body, np=np, callback=callback, at_point=at_point)


def report_python_fault(name: str) -> None:
    """An error cannot pass through the loop, so the first of a block is told of afterwards."""
    error, _thread.fault = getattr(_thread, "fault", None), None
    if error is not None and not isinstance(error, Exception):
        raise error
    if error is not None:
        frames = traceback.extract_tb(error.__traceback__)[1:2]
        place = "".join(f" in line {frame.lineno}" for frame in frames)
        warn([f"{name} raised {type(error).__name__}{place}: {error}. Such points have no result."])
