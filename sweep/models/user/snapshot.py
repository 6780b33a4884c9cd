"""A frozen copy of a user's function with all that it refers to, and a digest of that copy.

Compiled code bakes in globals and helpers. The digest covers them, so that cached code is
never stale; the copy holds them, so that it reaches a worker that has none of the user's files.
"""

import abc
import enum
import hashlib
import sys
import sysconfig
import types
import uuid
from collections.abc import Callable
from typing import Any

import cloudpickle
import numpy as np
from numba.extending import is_jitted

from kernels.declaration import Model
from sweep.models.digests import CODE_DIGEST

_LIBRARIES = ("math", "cmath", "numpy", "numba", "scipy", "kernels", "builtins", "operator")
_PLAIN = (bool, int, float, complex, str, bytes, type(None), np.generic, enum.Enum)


class Namespace(dict[str, Any]):
    """Stands for a module of the user's."""


class Called(abc.ABC):
    """A shipped model, as a user's function calls it."""

    name: str

    @property
    @abc.abstractmethod
    def digest(self) -> str: ...

    @abc.abstractmethod
    def kernel(self, strict: bool) -> Callable[..., Any]:
        """A strict one raises outside the model's range."""


def home_of(value: Any) -> str:
    """The package that a module, a function or an object comes from."""
    home = value.__name__ if isinstance(value, types.ModuleType) else None
    return (home or getattr(value, "__module__", None) or type(value).__module__).partition(".")[0]


def _is_from_library(value: Any, any_installed: bool = False) -> bool:
    """An object that a library made, such as an interpolator, holds the user's data."""
    if not (isinstance(value, types.ModuleType | np.ufunc) or hasattr(value, "__qualname__")):
        return False
    if isinstance(value, types.MethodType):
        return False
    home = home_of(value)
    if home in _LIBRARIES or (home in sys.stdlib_module_names and _is_installed(home)):
        return True
    return any_installed and _is_installed(home)


def _is_installed(package: str) -> bool:
    file = getattr(sys.modules.get(package), "__file__", None)
    if file is None:
        return package in sys.builtin_module_names
    return "site-packages" in file or file.startswith(sysconfig.get_path("stdlib"))


def _contents(value: Any) -> bytes:
    """Where we cannot tell when it changes, nothing is ever reused."""
    try:
        return hashlib.sha256(cloudpickle.dumps(value)).digest()
    except Exception:
        return uuid.uuid4().bytes


def _names_in(code: types.CodeType) -> list[str]:
    inner = [constant for constant in code.co_consts if isinstance(constant, types.CodeType)]
    return sorted({*code.co_names, *(name for nested in inner for name in _names_in(nested))})


def _described(code: Any) -> Any:
    if isinstance(code, frozenset):
        return sorted(map(repr, code))
    if not isinstance(code, types.CodeType):
        return code
    constants = [_described(constant) for constant in code.co_consts]
    return code.co_code, constants, code.co_names, code.co_varnames, code.co_freevars


def _rebuilt(
    function: Any, seen: dict[int, Any], convert: Callable[[Any, list[str]], Any], wrap: Any
) -> Any:
    """A copy of `function` whose globals, cells and defaults have been through `convert`."""
    names = _names_in(function.__code__)
    cells = tuple(types.CellType() for _ in function.__closure__ or ())
    # Numba caches only what says which module it is from.
    copy = types.FunctionType(
        function.__code__, {"__name__": __name__}, function.__name__, None, cells
    )
    vars(copy)["frozen"] = True
    seen[id(function)] = result = wrap(copy)  # before its globals, which may refer back to it
    for name in names:
        if name in function.__globals__:
            copy.__globals__[name] = convert(function.__globals__[name], names)
    for cell, original in zip(cells, function.__closure__ or (), strict=True):
        cell.cell_contents = convert(original.cell_contents, names)
    copy.__defaults__ = convert(function.__defaults__, names)
    vars(copy).update(
        {key: convert(v, names) for key, v in vars(function).items() if isinstance(v, _PLAIN)}
    )
    copy.__kwdefaults__ = convert(function.__kwdefaults__, names)
    return result


def freeze(function: Callable[..., Any], compiled: bool) -> tuple[Callable[..., Any], str]:
    """Plain Python can call any installed package, so those are not copied for it."""
    digest = hashlib.sha256()
    seen: dict[int, Any] = {}

    def note(*facts: Any) -> None:
        digest.update(repr(facts).encode())

    def frozen(value: Any, names: list[str], inside: tuple[Any, ...] = ()) -> Any:
        if isinstance(value, Model):
            value = value.function
        if hasattr(value, "cache_clear") and not _is_from_library(value, True):  # an lru_cache
            value = value.__wrapped__
        if isinstance(value, _PLAIN):
            note(type(value).__name__, getattr(value, "value", value))
        elif isinstance(value, np.ndarray):
            note(value.dtype, value.shape, hashlib.sha256(value.tobytes()).hexdigest())
            return value.copy()
        elif isinstance(value, tuple):
            note(len(value), getattr(value, "_fields", None))
            items = [frozen(item, names) for item in value]
            return type(value)(*items) if hasattr(value, "_fields") else tuple(items)
        elif value is not function and _is_from_library(value, not compiled):
            note(getattr(value, "__module__", ""), getattr(value, "__name__", ""))
            if home_of(value) == "kernels":
                note(CODE_DIGEST)
        elif isinstance(value, types.ModuleType):
            inside = (*inside, value)
            offered = {*vars(value), *getattr(value, "__all__", ())}  # some load on first use
            constants = [name for name, each in vars(value).items() if isinstance(each, _PLAIN)]
            reached = [*names, *(name for name in constants if not (compiled or name[0] == "_"))]
            used = {name: getattr(value, name) for name in reached if name in offered}
            used = {
                name: member
                for name, member in used.items()
                if not any(member is m for m in inside)
            }
            note(list(used))
            return Namespace({name: frozen(member, names, inside) for name, member in used.items()})
        elif isinstance(value, Called):
            note(value.digest)
        elif isinstance(value, types.FunctionType) or is_jitted(value):
            value = getattr(value, "py_func", value)
            note(_described(value.__code__))
            return seen.get(id(value)) or _rebuilt(value, seen, frozen, lambda copy: copy)
        elif isinstance(value, type) and hasattr(value, "_fields"):
            note(value._fields, getattr(value, "_field_defaults", None))
        else:
            note(_contents(value))
        return value

    return frozen(function, []), digest.hexdigest()


def thawed(
    function: Callable[..., Any],
    digest: str,
    wrap: Callable[[Any], Any],
    called: Callable[[Called], Any] = lambda value: value,
) -> Any:
    """The frozen function and its helpers, each wrapped under a symbol of its own."""
    seen: dict[int, Any] = {}

    def thaw(value: Any, names: list[str]) -> Any:
        if isinstance(value, Namespace):
            module = types.ModuleType("frozen")
            vars(module).update({name: thaw(member, names) for name, member in value.items()})
            return module
        if not _is_frozen(value):
            return called(value) if isinstance(value, Called) else value

        def named(copy: Any) -> Any:
            copy.__qualname__ = f"{copy.__name__}_{len(seen)}_{digest[:16]}"
            copy.__defaults__ = value.__defaults__
            return wrap(copy)

        return seen.get(id(value)) or _rebuilt(value, seen, thaw, named)

    return thaw(function, [])


def _is_frozen(value: Any) -> bool:
    return isinstance(value, types.FunctionType) and "frozen" in vars(value)


def _referred_to(function: Any) -> list[Any]:
    values = [*function.__globals__.values()]
    values += [cell.cell_contents for cell in function.__closure__ or ()]
    for value in values:
        values += value.values() if isinstance(value, Namespace) else ()
    return values


def functions_in(function: Any) -> list[Any]:
    """A frozen function, then its helpers."""
    found = [function]
    for caller in found:
        for value in _referred_to(caller):
            found += [value] if _is_frozen(value) and value not in found else []
    return found


def called_by(function: Any) -> list[Called]:
    return [
        value
        for f in functions_in(function)
        for value in _referred_to(f)
        if isinstance(value, Called)
    ]
