"""What the explorer shows: one slice of a study, computed or read when it is asked for."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from sweep.api.chart import is_config
from sweep.charts.config_tables import Keys, tables_for
from sweep.config.loading import ConfigSource, load, path_of
from sweep.config.resolving import read_study, resolve
from sweep.config.schema import one_or_many
from sweep.config.writing import as_toml
from sweep.errors import InputError, quietly
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.execution.recorded_points import Point, study_of
from sweep.explaining.in_a_study import workings_at
from sweep.results import flags, provenance
from sweep.results.display import DECLARED, Display
from sweep.results.selection import is_categorical, position
from sweep.store.reading import open_results
from sweep.study.definition import Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed

MOST_ALONG, MOST_CURVES = 240, 8

Explorable = ConfigSource | xr.Dataset  # a path may also be that of a results folder


class MovableConstant(NamedTuple):
    value: float
    unit: str


@dataclass
class Controls:
    """How the user has set the page's menus and sliders."""

    x: str
    y: str
    hue: str | None
    positions: dict[str, int]  # on every dimension, drawn or not
    constants: dict[str, float] = field(default_factory=dict)  # those that have been moved
    system: str | None = None  # None shows each variable as the study does


def _as_written(value: float, unit: str) -> str:
    return f"{value:.12g}" if unit == "1" else f'"{value:.12g} {unit}"'


def _spread(size: int, most: int) -> list[int]:
    """Return at most so many evenly spread positions on an axis of this size."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(int)).tolist()


@dataclass(frozen=True)
class Explored:
    """The study or the results that a page explores."""

    lazy: xr.Dataset
    study: Study | None  # None where only the store's own numbers can be shown
    config: dict[str, Any]
    folder: Path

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
        plan = Plan.of(recorded) if recorded and not recorded.search else None
        # Other code might give other numbers than those stored.
        same = plan and not plan.study.random and lazy.attrs["fingerprint"] == plan.fingerprint
        return cls(lazy, plan.study if plan and same else None, config, Path())

    @property
    def dims(self) -> list[str]:
        return [str(dim) for dim, size in self.lazy.sizes.items() if size > 1]

    @property
    def outputs(self) -> list[str]:
        numbers = [str(name) for name, output in self.lazy.items() if output.dtype.kind == "f"]
        return [name for name in numbers if name not in flags.names_in(self.lazy)]

    @property
    def constants(self) -> dict[str, MovableConstant]:
        """The numeric constants, which can be moved only if the study can be computed."""
        facts = provenance.recorded(self.lazy, "inputs", {}) if self.study else {}
        return {
            name: MovableConstant(fact["value"], fact["units"])
            for name, fact in facts.items()
            if isinstance(fact["value"], float)
        }

    def _first_chart_of_curves(self) -> Keys:
        names = [*self.dims, *self.outputs]
        for table in tables_for(self.lazy):
            is_field = table.get("z") or table.get("kind") == "regime"
            if not is_field and table.get("x") in names and table.get("y") in names:
                return table
        return {}

    def first_controls(self) -> Controls:
        """Return what the page opens with: the study's first chart of curves, if it has one."""
        if not self.dims or not self.outputs:
            raise InputError("there is nothing to explore: the study needs an axis and an output.")
        numeric = [dim for dim in self.dims if not is_categorical(self.lazy[dim])] or self.dims
        table = self._first_chart_of_curves()
        x = table.get("x", max(numeric, key=self.lazy.sizes.__getitem__))
        y = table.get("y", self.outputs[0])
        hue = table.get("hue") or next((dim for dim in self.dims if dim not in (x, y)), None)
        if hue not in self.dims or len(self.dims) == 1:
            hue = None
        positions = {str(dim): size // 2 for dim, size in self.lazy.sizes.items()}
        display = Display.of(self.lazy, table.get("units"))
        for dim, value in table.get("select", {}).items():
            if dim in positions:
                positions[dim] = position(self.lazy[dim], one_or_many(value)[0], display)
        return Controls(
            x,
            y,
            hue,
            positions,
            system=display.system if isinstance(table.get("units"), str) else None,
        )

    def display(self, controls: Controls) -> Display:
        return Display.of(self.lazy, controls.system or None)

    def along(self, controls: Controls) -> str:
        """Return the dimension that each curve follows: x or y, or else the longest."""
        axes = [name for name in (controls.x, controls.y) if name in self.dims]
        if len(axes) == 2 or controls.x == controls.y:
            raise InputError("Choose an output for x or for y, and something else for the other.")
        candidates = axes or sorted(self.dims, key=self.lazy.sizes.__getitem__)
        free = [dim for dim in candidates if dim != controls.hue]
        if not free:
            raise InputError(f"The curves run along {controls.hue}. Choose another for the curves.")
        return free[-1]

    def positions(self, controls: Controls) -> dict[str, list[int]]:
        """Return the positions that are shown on each dimension."""
        positions = {dim: [index] for dim, index in controls.positions.items()}
        along = self.along(controls)
        positions[along] = _spread(self.lazy.sizes[along], MOST_ALONG)
        if controls.hue:
            positions[controls.hue] = _spread(self.lazy.sizes[controls.hue], MOST_CURVES)
        return positions

    def _moved(self, controls: Controls) -> Study:
        """Resolve the study again, so that its checks and notes are those of these constants."""
        assert self.study
        if not controls.constants:
            return self.study
        labels = self.study.labels
        moved = {
            name: {
                "value": value,
                "unit": self.constants[name].unit,
                "description": labels[name]["long_name"],
            }
            for name, value in controls.constants.items()
        }
        with quietly():
            study = resolve(self.config | {"inputs": self.config["inputs"] | moved}, self.folder)
        declared = {key: text for key, text in self.study.attributes.items() if key == DECLARED}
        return replace(study, attributes=study.attributes | declared)

    def data(self, controls: Controls) -> xr.Dataset:
        """Return the points that are shown, over the curves and then along them."""
        positions = self.positions(controls)
        if self.study:
            data = computed(narrowed(self._moved(controls), positions))
            not_narrowed = {
                dim: indices for dim, indices in positions.items() if data.sizes[dim] > len(indices)
            }
            data = data.isel(not_narrowed)
        else:
            data = self.lazy.isel(positions).compute()
        drawn = [dim for dim in (controls.hue, self.along(controls)) if dim]
        return data.isel({dim: 0 for dim in positions if dim not in drawn}).transpose(*drawn)

    def working(self, controls: Controls, curve: int, place: int) -> str:
        """Return the working at a place on a curve, as HTML in which users' text is escaped."""
        if not self.study or self.study.search:
            return "<p>A working needs the config of a study that has no [optimise].</p>"
        clicked = {controls.hue: curve, self.along(controls): place}
        at = {
            dim: indices[clicked.get(dim, 0)] for dim, indices in self.positions(controls).items()
        }
        point = Point.of(Plan.of(self._moved(controls)), at)
        system = self.display(controls).system or "SI"
        return "".join(working._repr_html_() for working in workings_at(point, system))

    def chart_keys(self, controls: Controls) -> Keys:
        keys = {"x": controls.x, "y": controls.y}
        if controls.system:
            keys["units"] = controls.system
        along = self.along(controls)
        if controls.hue:
            keys["hue"] = controls.hue
        if along not in (controls.x, controls.y):
            keys["along"] = along
        return keys

    def chart_table(self, controls: Controls) -> str:
        """Return the `[[chart]]` that draws what is shown, as TOML."""
        select, display = {}, self.display(controls)
        axes = self.lazy.coords.to_dataset()
        axes = display.converted(axes) if display.is_version_2 else axes
        for dim, indices in self.positions(controls).items():
            if dim != self.along(controls) and len(indices) < self.lazy.sizes[dim]:
                values = axes[dim].values[indices].tolist()
                select[dim] = values if dim == controls.hue else values[0]
        moved = [
            f"#   {name} = {_as_written(value, self.constants[name].unit)}\n"
            for name, value in controls.constants.items()
        ]
        heading = "".join(["# With these in [inputs]:\n", *moved]) if moved else ""
        return (
            heading + as_toml({"chart": [self.chart_keys(controls) | {"select": select}]}).lstrip()
        )
