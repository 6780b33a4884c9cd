"""A model in the form that is compiled, fingerprinted and sent to workers."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from kernels.declaration import Model
from kernels.jit import INTERPRETED, inlined
from sweep.errors import warn
from sweep.models.digests import declaration_digest, digest_of, function_digest, own_model_digest
from sweep.models.joining import of_parts
from sweep.models.later_names import builtin, is_builtin
from sweep.models.user import compile_errors, own_kernel, snapshot


@dataclass(frozen=True)
class PackedModel:
    name: str
    digest: str
    own: Model | None  # a built-in model travels by name
    renamed: tuple[tuple[str, str], ...] = ()
    joined: Model | None = None  # it has no kernel of its own

    @property
    def declared(self) -> Model:
        return self.own or self.joined or builtin(self.name, *self.renamed)

    def kernels(self) -> Iterator[Callable[..., Any]]:
        """The kernels that a loop may call, to be tried in turn until one compiles."""
        if self.own is None:
            yield _builtin_kernel(self.declared.function)
        elif INTERPRETED or not (self.own.compiled and own_kernel.can_compile()):
            yield own_kernel.python_kernel(self.own, self.digest)
        else:
            for whole_powers in (False, True):
                yield own_kernel.compiled_kernel(self.own, self.digest, whole_powers)


@cache
def _builtin_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return inlined(function)


@cache
def _by_name(name: str, renamed: tuple[tuple[str, str], ...]) -> PackedModel:
    model = builtin(name, *renamed)
    digest = digest_of(name, function_digest(model.function), declaration_digest(model))
    return PackedModel(name, digest, None, renamed)


def packed(model: Model) -> PackedModel:
    if model.function is of_parts:
        return PackedModel(model.name, declaration_digest(model), None, joined=model)
    if is_builtin(model):
        return _by_name(model.name, tuple(model.renamed.items()))
    function, code = snapshot.freeze(model.function, model.compiled)
    digest = digest_of(own_model_digest(), code, model.compiled, declaration_digest(model))
    frozen = replace(model, function=function)
    warn(compile_errors.misreadings(frozen))
    return PackedModel(model.name, digest, frozen)
