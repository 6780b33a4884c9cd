"""A model in the form that is compiled, fingerprinted and sent to workers."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import kernels
from kernels.catalogue import builtin_models
from kernels.declaration import Model
from kernels.jit import INTERPRETED, inlined
from sweep.errors import warn
from sweep.models import diagnosis, own_kernel, snapshot
from sweep.models.joining import of_parts
from sweep.models.yielding import builtin, is_builtin

_SWEEP = Path(__file__).parents[1]
# Everything that can change a computed number.
_NUMERICAL_CODE = (
    Path(kernels.__file__).parent,
    *(_SWEEP / part for part in ("engine", "expressions", "grid", "models")),
)


def digest_of(*facts: Any) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _read_code() -> str:
    files = [file for folder in _NUMERICAL_CODE for file in sorted(folder.rglob("*.py"))]
    return digest_of([file.read_bytes().replace(b"\r\n", b"\n") for file in files])


# Both at import, so that the digest is of the code that this process holds.
builtin_models()
CODE_DIGEST = _read_code()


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
        """To be tried in turn."""
        if self.own is None:
            yield _builtin_kernel(self.declared.function)
        elif INTERPRETED or not self.own.compiled:
            yield own_kernel.python_kernel(self.own, self.digest)
        else:
            for whole_powers in (False, True):
                yield own_kernel.compiled_kernel(self.own, self.digest, whole_powers)


@cache
def _builtin_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return inlined(function)


@cache
def _by_name(name: str, renamed: tuple[tuple[str, str], ...]) -> PackedModel:
    return PackedModel(name, digest_of(CODE_DIGEST, name, renamed), None, renamed)


def packed(model: Model) -> PackedModel:
    if model.function is of_parts:
        digest = digest_of(CODE_DIGEST, model.inputs, model.outputs)
        return PackedModel(model.name, digest, None, joined=model)
    if is_builtin(model):
        return _by_name(model.name, tuple(model.renamed.items()))
    function, code = snapshot.freeze(model.function, model.compiled)
    declaration = (model.inputs, model.outputs, model.requires, model.valid, model.limits)
    digest = digest_of(CODE_DIGEST, code, model.compiled, declaration)
    frozen = replace(model, function=function)
    warn(diagnosis.misreadings(frozen))
    return PackedModel(model.name, digest, frozen)
