"""The variables that say which design won a search, or which case governs an envelope."""

from collections.abc import Mapping, Sequence
from typing import Any

from kernels.declaration import Option
from sweep.config import metadata
from sweep.config.input_forms import Entry
from sweep.grid.axes import Axis, InRows
from sweep.results import flags
from sweep.study.definition import Study
from sweep.tables.groups import as_words

Reported = dict[str, tuple[str, Axis]]  # each with its dimension, and its values along that
Labels = dict[str, dict[str, Any]]


def reported_along(
    study: Study, dims: Sequence[str], entries: Mapping[str, Entry]
) -> tuple[Reported, Labels]:
    """All that varies along these dimensions, and the labels. A name is stored as its position."""
    found, labels = Reported(), dict(study.labels)

    def choices(name: str, dim: str, values: Sequence[Any]) -> None:
        if not {*map(type, values)} <= {int, float}:
            words = as_words(values)
            distinct = {word: i for i, word in enumerate(dict.fromkeys(words))}
            labels[name] = labels[name] | {"units": "1"} | flags.naming(list(distinct))
            values = [distinct[word] for word in words]
        found[name] = dim, InRows(tuple(map(float, values)), dim)

    for dim in dims:
        if dim in study.choices:
            labels[dim] = labels[dim] | {"units": "1"}
            choices(dim, dim, study.choices[dim])
        for variant in study.variants:
            along = {
                key: axis for key, axis in variant.axes.items() if study.dimension_of(key) == dim
            }
            for name, axis in along.items():
                option = variant.recipe.model.declared.inputs.get(name)
                if isinstance(option, Option) and isinstance(axis, InRows):
                    choices(name, dim, [option.choices[int(position)] for position in axis.values])
                elif entries[name].names:
                    number = f"{name}_value"
                    while number in study.labels:
                        number += "_"
                    choices(name, dim, entries[name].names)
                    found[number] = dim, axis
                    labels[number] = study.labels[name] | {"units": entries[name].unit}
                else:
                    found[name] = dim, axis
        for name, (along_dim, values) in study.carried.items():
            if along_dim == dim and name not in found:
                choices(name, dim, values)
    return found, metadata.signed(labels)
