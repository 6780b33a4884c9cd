"""`model_function`: a shipped model with its defaults and checks, for a user's model to call."""

from collections import namedtuple
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from kernels.catalogue import builtin_models, later_names_of
from kernels.declaration import Input, Option
from kernels.jit import INTERPRETED, inlined
from sweep.engine import interpreted, runtime
from sweep.engine.codegen.lowering import lower
from sweep.engine.codegen.point import PointBuilder
from sweep.engine.codegen.program import Program, function_source, listed, symbol_of
from sweep.engine.recipe import ABSENT, Recipe
from sweep.errors import InputError, unknown
from sweep.models.digests import digest_of, engine_digest
from sweep.models.input_values import converted
from sweep.models.labels import limits_of
from sweep.models.packed_model import packed
from sweep.models.user.own_kernel import mark_outside_range
from sweep.models.user.snapshot import Called
from sweep.results import flags, status


def _fields(name: str) -> list[str]:
    """The latest outputs come last, so that the released fields keep their places."""
    model = builtin_models()[name]
    first = [output for output in model.returned if output not in later_names_of(name, 2)]
    return list(dict.fromkeys([*first, "status", "code_limit", *model.outputs]))


@cache
def _result_type(name: str) -> type:
    return namedtuple(name, _fields(name))


def __getattr__(name: str) -> type:
    """Cached loops and workers find the type of a result by its name."""
    if name not in builtin_models():
        raise AttributeError(name)
    return _result_type(name)


def _body(recipe: Recipe, strict: bool) -> list[str]:
    builder = PointBuilder(program := Program(), recipe, lower(recipe))
    point, causes = builder.point(builder.supplied(())), builder.causes

    def from_code(first: int, then: int, otherwise: Any) -> Any:
        is_reached = program.apply(">=", point.cause, float(first))
        return program.apply("where", is_reached, float(then), otherwise)

    state = from_code(1, status.OUTSIDE_RANGE, float(status.OK))
    state = from_code(causes.first_failure, status.NO_SOLUTION, state)
    state = from_code(causes.first_invalid, status.INVALID_INPUT, state)
    fields = point.results | {"status": state, "code_limit": point.flags[flags.CODE_LIMIT]}
    values = [fields[field] for field in _fields(recipe.model.name)]
    parameters = listed(f"s{i}" for i in range(len(recipe.supplied)))
    body = [f"{parameters}= {listed(f'float({name})' for name in recipe.supplied)}"]
    body += program.lines(values)
    if strict:
        body += [f"if {symbol_of(state)} == {status.OUTSIDE_RANGE}:", "    raise ValueError"]
    return [*body, f"return Result({listed(map(symbol_of, values))})"]


@cache
def _kernel(name: str, settings: tuple[tuple[str, float], ...], strict: bool) -> Any:
    model, fixed = builtin_models()[name], dict(settings)
    options = {key for key, declared in model.inputs.items() if isinstance(declared, Option)}
    free = {
        key: declared
        for key, declared in model.inputs.items()
        if type(declared) is Input and key not in fixed
    }
    optional = tuple(key for key, declared in free.items() if not declared.required)
    recipe = Recipe(
        packed(model),
        (*(key for key in free if key not in optional), *optional),
        tuple(model.outputs),
        {key: int(value) for key, value in fixed.items() if key in options},
        {key: value for key, value in fixed.items() if key not in options},
        may_be_absent=optional,
        limits=limits_of(model),
    )
    symbol = f"{name}_{digest_of(ModelFunction(name, settings).digest, strict)[:16]}"
    header = listed(f"{key}={ABSENT!r}" if key in optional else key for key in recipe.supplied)
    source = function_source(f"{symbol}({header})", _body(recipe, strict))
    kernels = {"kernel0": next(recipe.model.kernels())}
    if INTERPRETED:
        return interpreted.defined(source, kernels, Result=_result_type(name))[symbol]
    names: dict[str, Any] = runtime.GLOBALS | kernels
    names |= {"Result": _result_type(name), "__name__": __name__}
    exec(source, names)
    return inlined(names[symbol])


@dataclass(frozen=True)
class ModelFunction(Called):
    name: str
    settings: tuple[tuple[str, float], ...]

    @property
    def digest(self) -> str:
        return digest_of(engine_digest(), packed(builtin_models()[self.name]).digest, self.settings)

    def kernel(self, strict: bool) -> Callable[..., Any]:
        return _kernel(self.name, self.settings, strict)

    def __call__(self, **inputs: float) -> Any:
        with np.errstate(all="ignore"):
            found = self.kernel(False)(**{key: float(value) for key, value in inputs.items()})
        if found.status == status.OUTSIDE_RANGE:
            mark_outside_range()
        return found


def model_function(name: str, /, **settings: Any) -> Callable[..., Any]:
    """Return a built-in model as a function of one point, which your own model can call.

    Call `model_function` once, outside your own function. At a point where the built-in model is
    outside its range, your model is marked as outside its range too. Where the built-in model has
    no result, its outputs are NaN.

    Parameters
    ----------
    name : str
        The name of a built-in model.
    **settings : float or str
        The model's options, and any inputs that stay fixed. Text may give a unit, as in `"60 ksi"`.

    Returns
    -------
    callable
        A function that takes the other inputs by name, in mm, MPa, kN and kN·m. It returns a named
        tuple of the outputs, `status` and `code_limit`.

    Raises
    ------
    InputError
        If the model or a setting is unknown, or a setting is not a single value.

    Examples
    --------
    >>> import sweep
    >>> beam = sweep.model_function("aci318_flexure", fc=30, fy="Grade 420")
    >>> round(beam(b=300, d=500, As=1500).phi_M, 1)
    260.2
    """
    if name not in builtin_models():
        raise unknown("model", name, builtin_models())
    model = builtin_models()[name]
    if model.section in settings:
        raise InputError(
            "model_function cannot take a drawn section. Give a shape and its sizes, or join the "
            "model to yours in [models]."
        )
    values = converted(model, settings)
    if any(value.shape for value in values.values()):
        raise InputError(
            "a setting of model_function must be a single value. Pass an input that varies when "
            "you call the function."
        )
    return ModelFunction(name, tuple((key, float(value)) for key, value in values.items()))
