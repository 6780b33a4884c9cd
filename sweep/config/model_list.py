"""The keys `model` and `models`: one model, a list of them, or the parts of a joined one."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from kernels.declaration import Input, Model, Option
from sweep.common.text import spelled
from sweep.config.input_forms import amount_or_expression, check_name
from sweep.config.mistakes import names_in_amount
from sweep.config.schema import one_or_many
from sweep.errors import InputError, concerning
from sweep.expressions.tree import Tree
from sweep.models.input_values import converted
from sweep.models.later_names import yielding_to
from sweep.models.registry import find_model
from sweep.units.named_values import is_named


@dataclass(frozen=True)
class Member:
    label: str
    model: Model
    settings: dict[str, float]
    written: dict[str, Any]  # the settings, as the config has them
    formulas: dict[str, Tree] = field(default_factory=dict)  # a part's settings that vary
    implied: tuple[str, ...] = ()  # those of them that the user did not write
    own_loads: dict[str, str] = field(default_factory=dict)

    def takes(self, name: str) -> bool:
        """Whether it takes that name from the study's inputs."""
        return name in self.model.inputs and name not in {**self.settings, **self.formulas}


def _member(entry: Any, folder: Path, own_names: Callable[[Model], Collection[str]]) -> Member:
    table = dict(entry) if isinstance(entry, dict) else {"name": entry}
    if "name" not in table:
        raise InputError('a model\'s table needs the key name, as in { name = "aci318_flexure" }.')
    model, label = find_model(table.pop("name"), folder), table.pop("label", None)
    settings = converted(model, table)
    if any(value.shape for value in settings.values()):
        raise InputError("a model's own settings are single values. Put axes in [inputs].")
    words = [
        model.name,
        *(f"{key}={spelled(value)}" for key, value in table.items() if key != model.section),
    ]
    model = yielding_to(own_names(model), model)
    numbers = {model.renamed.get(key, key): float(value) for key, value in settings.items()}
    return Member(str(label or " ".join(words)), model, numbers, table)


def read_members(
    value: Any, folder: Path, own_names: Callable[[Model], Collection[str]]
) -> list[Member]:
    with concerning("model"):
        members = [_member(entry, folder, own_names) for entry in one_or_many(value)]
        labels = [member.label for member in members]
        if not labels:
            raise InputError("the list is empty.")
        for label in labels:
            if labels.count(label) > 1:
                raise InputError(f"{label} is repeated. Give each a different label.")
    return members


def _is_formula(declared: Input | Option | None, value: Any) -> bool:
    if type(declared) is not Input or is_named(value):
        return False
    if isinstance(value, dict):
        return "expr" in value
    return isinstance(value, str) and bool(names_in_amount(value))


def read_parts(
    table: dict[str, Any], folder: Path, own_names: Callable[[Model], Collection[str]]
) -> list[Member]:
    parts = []
    for name, entry in table.items():
        with concerning(f"models.{name}"):
            check_name(name)
            entry = dict(entry) if isinstance(entry, dict) else {"name": entry}
            if "label" in entry or "name" not in entry:
                raise InputError(
                    "each table in [models] needs the key name, which names its model. It takes "
                    "no label, since its own key is the label."
                )
            entry["name"] = model = find_model(entry["name"], folder)
            texts = {
                key: value
                for key, value in entry.items()
                if _is_formula(model.inputs.get(key), value)
            }
            fixed = {key: value for key, value in entry.items() if key not in texts}
            part = _member(
                fixed, folder, lambda declared: {*own_names(declared)} & {*declared.inputs}
            )
            formulas = {
                part.model.renamed.get(key, key): amount_or_expression(key, text, "1")
                for key, text in texts.items()
            }
            parts.append(replace(part, label=name, written=part.written | texts, formulas=formulas))
    if not parts:
        raise InputError("models: the table is empty.")
    return parts


def declared_input(members: list[Member], name: str) -> Input | Option | None:
    """The declaration that the models agree on; None if none of them takes this name."""
    takers = [member.model for member in members if name in member.model.inputs]
    kinds = {getattr(model.inputs[name], "unit", "an option"): model.name for model in takers}
    if len(kinds) > 1:
        meanings = " and ".join(f"{kind} in {model}" for kind, model in kinds.items())
        raise InputError(
            f"the models disagree about this input: it is {meanings}. Set it in each model's own "
            "table."
        )
    return takers[0].inputs[name] if takers else None
