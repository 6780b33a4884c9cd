"""Finds the built-in models: each is declared in the file that bears its name."""

import importlib
import pkgutil
from functools import cache
from pathlib import Path

from kernels.declaration import Model, TitledOption

FAMILIES = ("flexure", "sections", "shear", "plasticity", "members")
_LATER_MODELS = ("plastic_shear",)  # beside the whole family of members


@cache
def builtin_models() -> dict[str, Model]:
    models = {}
    for family in FAMILIES:
        for file in pkgutil.iter_modules([str(Path(__file__).parent / family)]):
            module = importlib.import_module(f"kernels.{family}.{file.name}")
            declared = getattr(module, file.name, None)
            if isinstance(declared, Model):
                models[declared.name] = declared
    return models


def is_later_model(model: Model) -> bool:
    """Whether it came after users could declare models, so that one of theirs may have its name."""
    return model.function.__module__.startswith("kernels.members.") or model.name in _LATER_MODELS


def later_names_of(name: str, version: int = 1) -> tuple[str, ...]:
    """The names that a built-in model gained after its release: the `LATER_NAMES` of its file.

    Where a user's config or table already has one for something else, it is theirs. In a config of
    version 2 that holds only for those that it gained since then: its `NAMES_AFTER_VERSION_2`.
    """
    module = importlib.import_module(builtin_models()[name].function.__module__)
    latest = getattr(module, "NAMES_AFTER_VERSION_2", ())
    return (*getattr(module, "LATER_NAMES", ()), *latest) if version == 1 else latest


@cache
def choice_titles() -> dict[str, str]:
    """How a chart names the choices of the built-in options, in whichever model they occur."""
    titles: dict[str, str] = {}
    for model in builtin_models().values():
        for declared in model.inputs.values():
            if isinstance(declared, TitledOption):
                titles.update(declared.titles)
    return titles
