"""What the explorer shows: one slice of a study, computed or read when it is asked for."""

import json
import math
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.api.chart import is_config
from sweep.charts.contents import unit_of
from sweep.charts.roles import MOST_CURVES, MOST_PANELS
from sweep.common.text import amount
from sweep.config.loading import ConfigSource, load, path_of
from sweep.config.resolving import read_study, resolve
from sweep.errors import InputError, quietly
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.execution.recorded_points import study_of
from sweep.explorer.controls import Controls
from sweep.explorer.opening import Opening, opening_of
from sweep.results import flags, provenance, status
from sweep.results.display import DECLARED, Display, without_float_noise
from sweep.results.selection import is_categorical
from sweep.store.reading import open_results
from sweep.study.definition import FRONT, Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed

MOST_ALONG, MOST_ON_A_SIDE = 300, 70  # points of a curve, and of each side of a map
FEW_CURVES, FEW_PANELS = 10, 4  # are shown of an axis that has too many values to show them all

Explorable = ConfigSource | xr.Dataset  # a path may also be that of a results folder


class MovableConstant(NamedTuple):
    value: float
    unit: str
    name: str  # such as 2Ø12, if the study gives it by one


def _thinned(positions: list[int], most: int) -> list[int]:
    """Keep the last, and every 2nd, 5th, 10th and so on, so that round values stay."""
    strides = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    stride = next(stride for stride in strides if len(positions) - 1 <= (most - 1) * stride)
    return list(dict.fromkeys([*positions[::stride], positions[-1]]))


@dataclass(frozen=True)
class Explored:
    """The study or the results that a page explores."""

    lazy: xr.Dataset
    study: Study | None  # None where only the store's own numbers can be shown
    config: dict[str, Any]
    folder: Path
    is_stored: bool = False
    _last_resolved: dict[str, Study] = field(default_factory=dict)

    @classmethod
    def of(cls, source: Explorable) -> "Explored":
        if not isinstance(source, xr.Dataset) and is_config(source):
            study, path = read_study(source), path_of(source)
            if study.random:
                raise InputError(
                    "a study of distributions is explored from its store. Run it first."
                )
            config = load(source) | {"inputs": study.config.get("inputs", {})}
            lazy = lazy_dataset(Plan.of(study, LAZY_CHUNK_BYTES))
            return cls(lazy, study, config, path.parent if path else Path())
        if isinstance(source, xr.Dataset):
            return cls(source, None, deepcopy(provenance.recorded(source, "config", {})), Path())
        assert not isinstance(source, Mapping)
        lazy = open_results(source, partial=True)
        config = deepcopy(provenance.recorded(lazy, "config", {}))
        recorded = study_of(config)
        plan = Plan.of(recorded) if recorded else None
        # Other code might give other numbers than those stored.
        same = plan and not plan.study.random and lazy.attrs["fingerprint"] == plan.fingerprint
        return cls(lazy, plan.study if plan and same else None, config, Path(), is_stored=True)

    @cached_property
    def dims(self) -> list[str]:
        return [str(dim) for dim, size in self.lazy.sizes.items() if size > 1]

    @cached_property
    def outputs(self) -> list[str]:
        numbers = [str(name) for name, output in self.lazy.items() if output.dtype.kind == "f"]
        return [name for name in numbers if name not in flags.names_in(self.lazy)]

    @cached_property
    def constants(self) -> dict[str, MovableConstant]:
        """The numeric constants, which can be moved only if the study can be computed."""
        facts = provenance.recorded(self.lazy, "inputs", {}) if self.study else {}
        return {
            name: MovableConstant(fact["value"], fact["units"], fact.get("name", ""))
            for name, fact in facts.items()
            if isinstance(fact["value"], float)
        }

    @cached_property
    def opening(self) -> Opening:
        if not self.dims or not self.outputs:
            raise InputError("there is nothing to explore: the study needs an axis and an output.")
        return opening_of(self.lazy, self.dims, self.outputs)

    def first_controls(self) -> Controls:
        return deepcopy(self.opening.controls)

    def units(self, controls: Controls) -> Any:
        """Return the key `units` of a chart or an export of this view."""
        return controls.system or self.opening.units

    def display(self, controls: Controls) -> Display:
        return Display.of(self.lazy, self.units(controls))

    def held_unit(self, name: str) -> str:
        return self.constants[name].unit if name in self.constants else unit_of(self.lazy[name])

    def along(self, controls: Controls) -> list[str]:
        """Return the dimension that each curve follows, or the two that a map spans."""
        axes = [name for name in (controls.x, controls.y) if name in self.dims]
        taken = [*controls.series, *controls.facets]
        for name in (controls.x, controls.y, *taken):
            if [controls.x, controls.y, controls.z, *taken].count(name) > 1:
                raise InputError(f"{name} has two roles in the chart. Choose another for one.")
        if controls.z:
            if len(axes) < 2 or any(is_categorical(self.lazy[dim]) for dim in axes):
                raise InputError("A map needs a numeric axis of the study for x, and one for y.")
            return axes
        if len(axes) == 2:
            raise InputError(
                "x and y are both axes. Choose an output for one of them, or choose an output to "
                "draw as a map."
            )
        if axes:
            return axes
        free = [dim for dim in self.dims if dim not in taken]
        if not free:
            raise InputError(
                "No axis is left for the curves to run along. Take one off the curves or the "
                "panels."
            )
        longest = max(free, key=self.lazy.sizes.__getitem__)
        return [controls.along if controls.along in free else longest]

    def drawn(self, controls: Controls) -> list[str]:
        return [*controls.facets, *controls.series, *self.along(controls)]

    def forget_unused(self, controls: Controls) -> None:
        """Drop the lists of values of dimensions that are no longer drawn."""
        with suppress(InputError):  # while the roles clash, none is known to be unused
            for dim in {*self.dims} - {*self.drawn(controls)}:
                controls.chosen.pop(dim, None)
                if len(controls.own_values.get(dim, ())) > 1:
                    del controls.own_values[dim]

    def wanted(self, controls: Controls, dim: str) -> list[int]:
        """Return the positions on a drawn dimension, before any thinning."""
        if dim in controls.own_values:
            return list(range(len(controls.own_values[dim])))
        return controls.chosen.get(dim) or list(range(self.lazy.sizes[dim]))

    def positions(self, controls: Controls) -> dict[str, list[int]]:
        """Return the positions that are shown on each dimension of the study as it is changed."""
        positions = {
            dim: [0 if dim in controls.own_values else index]
            for dim, index in controls.positions.items()
        }
        for dim in self.along(controls):
            wanted, most = self.wanted(controls, dim), MOST_ON_A_SIDE if controls.z else MOST_ALONG
            positions[dim] = wanted if dim == FRONT else _thinned(wanted, most)
        for dims, copies, most, few, what in (
            (controls.series, 1, MOST_CURVES, FEW_CURVES, "curves"),
            (controls.facets, len(controls.outputs_on_y), MOST_PANELS, FEW_PANELS, "panels"),
        ):
            for dim in dims:
                wanted = self.wanted(controls, dim)
                is_asked = dim in controls.chosen or dim in controls.own_values
                fits = is_asked or len(wanted) <= most
                positions[dim] = wanted if fits else _thinned(wanted, few)
            if (count := copies * math.prod(len(positions[dim]) for dim in dims)) > most:
                raise InputError(f"{count} {what} are too many to read. Choose at most {most}.")
        return positions

    def changes(self, controls: Controls, display: Display) -> dict[str, tuple[list[Any], str]]:
        """Return the values and the unit of each input that differs from the study's."""
        changed: dict[str, list[Any]] = {name: [x] for name, x in controls.constants.items()}
        changed.update({name: [text] for name, text in controls.names.items()})
        changed.update(controls.own_values)
        found = {}
        for name, values in changed.items():
            scale, unit = display.unit(name, self.held_unit(name))
            is_named = isinstance(values[0], str)
            shown = values if is_named else [without_float_noise(x * scale) for x in values]
            found[name] = (shown, unit)
        return found

    def title(self, controls: Controls) -> str:
        """The study's own title may name a value that has been changed, so it then gives way."""
        if not controls.is_of_another_member:
            return self.lazy.attrs.get("title", "")
        changes = (
            f"{name} = {', '.join(amount(value, unit) for value in values)}"
            for name, (values, unit) in self.changes(controls, self.display(controls)).items()
        )
        return f"The study changed to {'; '.join(changes)}"

    def changed_inputs(self, controls: Controls) -> dict[str, Any]:
        """Return the table `[inputs]` with the changes, in the study's own units."""
        assert self.study
        inputs = dict(self.config["inputs"])
        for name, (values, unit) in self.changes(controls, Display.of(self.lazy)).items():
            form = {"value": values[0]} if name in controls.constants else {"values": values}
            form |= {} if unit == "1" else {"unit": unit}
            inputs[name] = form | {"description": self.study.labels[name]["long_name"]}
        return inputs

    def changed_study(self, controls: Controls) -> Study:
        """Resolve the study again, so that its checks and notes are those of these values."""
        assert self.study
        if not controls.is_of_another_member:
            return self.study
        key = json.dumps([controls.constants, controls.names, controls.own_values])
        if key not in self._last_resolved:
            with quietly():
                config = self.config | {"inputs": self.changed_inputs(controls)}
                study = resolve(config, self.folder)
            self._last_resolved.clear()
            self._last_resolved[key] = study
        study = self._last_resolved[key]
        declared = {key: text for key, text in self.study.attributes.items() if key == DECLARED}
        title = {"title": self.title(controls)}
        return replace(study, attributes=study.attributes | declared | title)

    def data(self, controls: Controls) -> xr.Dataset:
        """Return the points that are shown, over the panels, the curves, and then along those."""
        positions, drawn = self.positions(controls), self.drawn(controls)
        is_costly = self.study and self.study.search and not controls.is_of_another_member
        if self.study and not (self.is_stored and is_costly):
            data = computed(narrowed(self.changed_study(controls), positions))
            is_whole = {dim: data.sizes[dim] > len(kept) for dim, kept in positions.items()}
            data = data.isel({dim: positions[dim] for dim in positions if is_whole[dim]})
        else:
            data = self.lazy.isel(positions).compute()
        data = data.isel({dim: 0 for dim in positions if dim not in drawn}).transpose(*drawn)
        if drawn[-1] == FRONT:
            is_used = (data["status"] <= status.OUTSIDE_RANGE).any(drawn[:-1]).values
            data = data.isel({FRONT: slice(np.flatnonzero(is_used).max(initial=0) + 1)})
        return data
