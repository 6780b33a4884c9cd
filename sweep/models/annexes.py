"""National annexes: what a shipped one has set, and a user's own, which is a TOML file."""

import tomllib
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from kernels.catalogue import builtin_models
from kernels.declaration import ANNEX, Input, Model, Option
from sweep.common import size_caps, text
from sweep.errors import InputError, concerning, listed, unknown
from sweep.models.conditions import holds_somewhere, value_of


def _is_set_by(country: str, model: Model, name: str, given: Mapping[str, Any]) -> bool:
    declared = model.inputs[name]
    if name in given or not isinstance(declared, Input):
        return False
    is_used = not declared.used_if or holds_somewhere(model, declared.used_if, given)
    return is_used and f"'{country}'" in (declared.national or "")


def annex_notes(model: Model, given: Mapping[str, Any]) -> list[str]:
    """For each annex among the points, the defaults that it changed."""
    key = model.renamed.get(ANNEX, ANNEX)
    option, notes = model.inputs.get(key), []
    if key not in given or not (isinstance(option, Option) and option.choices[0] == "recommended"):
        return []
    for position, country in enumerate(option.choices):
        if position == 0 or not np.any(np.asarray(given[key]) == position):
            continue
        under_it, changed = {**given, key: float(position)}, []
        for name in model.inputs:
            if _is_set_by(str(country), model, name, under_it):
                value = value_of(model, name, under_it)
                is_one = value.size and np.ptp(value) == 0
                changed.append(f"{name} = {value.flat[0]:.4g}" if is_one else name)
        words = listed(changed) if changed else "no input"
        notes.append(
            f"The annex {country} set {words} in {model.name}. "
            "That annex is not complete here: check the other values against its text."
        )
    return notes


class OwnAnnex(NamedTuple):
    inputs: dict[str, Any]  # with the annex's values in place of its file
    notes: list[str]


def _settable() -> list[str]:
    """The inputs that have a default in a Eurocode model. A load or a size is no annex's to set."""
    names = [
        name
        for model in builtin_models().values()
        if "EN 1992" in model.source
        for name, declared in model.inputs.items()
        if isinstance(declared, Input) and declared.when_absent not in (None, 0)
    ]
    return [ANNEX, *dict.fromkeys(names)]


def _read(path: Path) -> dict[str, Any]:
    try:
        content = text.decode(text.read_bytes(path, size_caps.CONFIG_BYTES))
        values = tomllib.loads(content.replace("\xa0", " "))  # as pasted from a web page
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"this is not valid TOML: {error}.") from None
    settable = _settable()
    for name, value in values.items():
        if name not in settable:
            raise unknown("national value", name, settable)
        if isinstance(value, bool) or not isinstance(value, int | float | str):
            raise InputError(f"{name} must be one number, or text with a unit.")
    return values


def is_own_annex(value: object) -> bool:
    return isinstance(value, str | Path) and str(value).lower().endswith(".toml")


def with_own_annex(
    models: Iterable[Model],
    inputs: Mapping[str, Any],
    folder: Path = Path(),
    kept: Collection[str] = (),
) -> OwnAnnex:
    """The user's own inputs win over the file, and so do those that are `kept`, such as columns."""
    if not is_own_annex(file := inputs.get(ANNEX)):
        return OwnAnnex(dict(inputs), [])
    path = folder / Path(str(file)).expanduser()
    with concerning(ANNEX), concerning(path.name):
        values = _read(path)
    declared = [pair for model in models for pair in model.inputs.items()]
    # w_max is a crack's width in one model, and a load in another.
    own_to_give = {name for name, each in declared if isinstance(each, Input) and each.required}
    taken = {name for name, _ in declared} - own_to_give
    others = {name: value for name, value in inputs.items() if name != ANNEX and value is not None}
    used = {
        name: value
        for name, value in values.items()
        if name in taken and name not in {*others, *kept}
    }
    words = listed(f"{name} = {value}" for name, value in used.items()) if used else "no input"
    return OwnAnnex(
        used | others, [f"The annex {path.name} set {words}. Other values keep their defaults."]
    )
