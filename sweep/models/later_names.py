"""A name that a model gained after its release gives way to a user's own use of it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from typing import TypeVar

from kernels.catalogue import builtin_models, later_names_of
from kernels.declaration import Input, LoadCheck, Model, Option, Output

Meaning = TypeVar("Meaning")


def free_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"model_{name}"
    return name


def is_builtin(model: Model) -> bool:
    return model.name in builtin_models() and builtin(model.name, *model.renamed.items()) is model


def later_names(model: Model, version: int = 1) -> tuple[str, ...]:
    return later_names_of(model.name, version) if is_builtin(model) else ()


def yielding_to(taken: Collection[str], model: Model) -> Model:
    """The model, with `model_` before each of its later names that is taken."""
    changes = [(name, free_name(name, taken)) for name in later_names(model) if name in taken]
    return builtin(model.name, *changes) if changes else model


@cache
def builtin(name: str, *changes: tuple[str, str]) -> Model:
    model, new = builtin_models()[name], dict(changes)
    if not new:
        return model

    def text(expression: str) -> str:
        return re.sub(r"'[^']*'|\w+", lambda word: new.get(word[0], word[0]), expression)

    def rules(old: Mapping[str, Meaning]) -> dict[str, Meaning]:
        return {text(rule): meaning for rule, meaning in old.items()}

    def changed_input(declared: Input | Option) -> Input | Option:
        declared = replace(declared, used_if=declared.used_if and text(declared.used_if))
        if isinstance(declared, Option):
            return declared
        default = text(declared.default) if isinstance(declared.default, str) else declared.default
        return declared.but(
            default=default,
            needed_if=declared.needed_if and text(declared.needed_if),
            national=declared.national and text(declared.national),
        )

    def changed_output(output: Output) -> Output:
        return output.but(least=output.least and text(output.least))

    def changed_check(check: LoadCheck) -> LoadCheck:
        return replace(
            check,
            actions=tuple(map(text, check.actions)),
            formula=text(check.formula),
            instead=rules(check.instead),
            shown=tuple(map(text, check.shown)),
            output=text(check.output),
        )

    return replace(
        model,
        check=model.check and changed_check(model.check),
        inputs={text(key): changed_input(declared) for key, declared in model.inputs.items()},
        outputs={text(key): changed_output(output) for key, output in model.outputs.items()},
        requires=rules(model.requires),
        valid=rules(model.valid),
        limits=rules(model.limits),
        notes=replace(model.notes, warnings=rules(model.notes.warnings)),
        renamed=new,
    )
