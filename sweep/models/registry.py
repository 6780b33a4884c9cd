"""From a name, a `file.py:name` or a declared model to the model."""

import sys
import threading
import traceback
import types
from collections.abc import Callable
from pathlib import Path

from kernels.catalogue import builtin_models, is_later_model
from kernels.declaration import Model, Option, declared_models
from sweep.common import size_caps, text
from sweep.common.choices import choice_for
from sweep.common.text import spelled
from sweep.errors import InputError, concerning, listed, unknown

_loading = threading.RLock()  # running a user's file changes sys.path and sys.modules


def find_model(reference: object, folder: Path = Path()) -> Model:
    """A file is looked for in `folder`. A user's model keeps its name against a later one."""
    if isinstance(reference, Model):
        return reference
    if not isinstance(reference, str):
        raise InputError("a model is a name, or a function declared with @sweep.model.")
    file, colon, name = reference.strip().rpartition(":")
    if colon:
        with concerning(file), _loading:
            models = _models_in(folder / Path(file).expanduser())
            if name not in models:
                raise unknown("model", name, models)
            return models[name]
    if name.endswith(".py"):
        raise InputError(f'name the model in the file too, as in "{name}:my_model".')
    if (shipped := builtin_models().get(name)) and not is_later_model(shipped):
        return shipped
    models = builtin_models() | declared_models
    if name not in models:
        if name.endswith(".toml"):
            raise InputError(f"{name} is a config, and not a model. Compute it with `sweep run`.")
        raise InputError(f"{unknown('model', name, models)} `sweep models` lists them all.")
    return models[name]


def find_function(reference: str) -> Callable[..., object]:
    """Return the plain function that "FILE.py:NAME" names."""
    file, colon, name = reference.strip().rpartition(":")
    if not colon:
        raise InputError('name a file and a function in it, as in "mine.py:moment".')
    with _loading:
        found = _names_in(Path(file).expanduser())
    if isinstance(found.get(name), Model):
        raise InputError(
            "this is a declared model, and a baseline must be a plain function. To time the "
            "model, name it as a second target instead."
        )
    functions = {key: value for key, value in found.items() if callable(value)}
    if name not in functions:
        raise unknown("function", name, functions)
    return functions[name]


def _models_in(path: Path) -> dict[str, Model]:
    return {name: value for name, value in _names_in(path).items() if isinstance(value, Model)}


def _names_in(path: Path) -> dict[str, object]:
    """Runs the file afresh, as Python's bytecode cache misses an edit within one second."""
    source = text.decode(text.read_bytes(path, size_caps.CONFIG_BYTES))
    module = types.ModuleType(f"sweep_user_{path.stem}")
    module.__file__ = str(path.resolve())
    folder, loaded = path.resolve().parent, set(sys.modules)
    sys.modules[module.__name__] = module
    sys.path.insert(0, str(folder))
    wrote_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f"line {frame.lineno}: " for frame in frames if frame.filename == str(path)]
        raise InputError(f"{''.join(lines[-1:])}{type(error).__name__}: {error}") from None
    finally:
        sys.dont_write_bytecode = wrote_bytecode
        sys.path.remove(str(folder))
        for name in set(sys.modules) - loaded:  # so that it and its neighbours are read afresh
            if Path(getattr(sys.modules[name], "__file__", None) or "/").parent == folder:
                del sys.modules[name]
    return vars(module)


def option_position(option: Option, value: object) -> int:
    choices = [spelled(choice) for choice in option.choices]
    word = spelled(value)
    if choices == ["false", "true"]:
        word = {"0": "false", "no": "false", "1": "true", "yes": "true"}.get(word, word)
    if (choice := choice_for(word, choices)) is None:
        if isinstance(value, str):
            raise unknown("choice", value, choices)
        raise InputError(f"{value} is not one of the choices: {listed(choices)}.")
    return choices.index(choice)
