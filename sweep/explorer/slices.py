"""What the explorer shows: one slice of a study, computed or read when it is asked for."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.api.chart import is_config
from sweep.charts.config_tables import tables_for
from sweep.config.loading import load, path_of
from sweep.config.resolving import read_study, resolve
from sweep.config.schema import one_or_many
from sweep.config.writing import as_toml
from sweep.errors import InputError, quietly
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.execution.recorded_points import Point, plan_of
from sweep.explaining.in_a_study import workings_at
from sweep.results import flags, provenance
from sweep.results.selection import is_categorical, position
from sweep.store.reading import open_results
from sweep.study.definition import Study
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan
from sweep.study.subgrid import computed, narrowed

MOST_ALONG, MOST_CURVES = 240, 8


@dataclass
class Choice:
    x: str
    y: str
    hue: str | None
    positions: dict[str, int]  # on every dimension, drawn or not
    constants: dict[str, float] = field(default_factory=dict)  # those that have been moved
    system: str = "SI"


def _spread(size: int, most: int) -> list[int]:
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(int)).tolist()


@dataclass(frozen=True)
class Source:
    lazy: xr.Dataset
    study: Study | None  # None where only the store's own numbers can be shown
    config: dict[str, Any]
    folder: Path

    @classmethod
    def of(cls, source: Any) -> "Source":
        if is_config(source):
            study, path = read_study(source), path_of(source)
            if study.random:
                raise InputError(
                    "a study of distributions is explored from its store. Run it first."
                )
            config = load(source) | {"inputs": study.config.get("inputs", {})}
            lazy = lazy_dataset(Plan.of(study, LAZY_CHUNK_BYTES))
            return cls(lazy, study, config, path.parent if path else Path())
        lazy = source if isinstance(source, xr.Dataset) else open_results(source, partial=True)
        config = provenance.recorded(lazy, "config", {})
        plan = None if lazy is source else plan_of(config)
        # Other code might give other numbers than those stored.
        same = plan and not plan.study.random and lazy.attrs["fingerprint"] == plan.fingerprint
        return cls(lazy, plan.study if plan and same else None, config, Path())

    @property
    def dims(self) -> list[str]:
        return [str(dim) for dim, size in self.lazy.sizes.items() if size > 1]

    @property
    def outputs(self) -> list[str]:
        numbers = [str(name) for name, it in self.lazy.items() if it.dtype.kind == "f"]
        return [name for name in numbers if name not in flags.names_in(self.lazy)]

    @property
    def constants(self) -> dict[str, dict[str, Any]]:
        facts = provenance.recorded(self.lazy, "inputs", {}) if self.study else {}
        return {name: it for name, it in facts.items() if isinstance(it["value"], float)}

    def first_choice(self) -> Choice:
        """That of the study's first chart of curves, where it has one."""
        if not self.dims or not self.outputs:
            raise InputError("there is nothing to explore: the study needs an axis and an output.")
        numeric = [it for it in self.dims if not is_categorical(self.lazy[it])] or self.dims
        names = [*self.dims, *self.outputs]
        tables = [it for it in tables_for(self.lazy) if not it.get("z") and it.get("x") in names]
        table: dict[str, Any] = next(
            (it for it in tables if it.get("y") in names and it.get("kind") != "regime"), {}
        )
        x, y = (
            table.get("x", max(numeric, key=self.lazy.sizes.__getitem__)),
            table.get("y", self.outputs[0]),
        )
        hue = table.get("hue") or next((it for it in self.dims if it not in (x, y)), None)
        hue = hue if hue in self.dims and len(self.dims) > 1 else None
        positions = {str(dim): size // 2 for dim, size in self.lazy.sizes.items()}
        for dim, value in table.get("select", {}).items():
            if dim in positions:
                positions[dim] = position(self.lazy[dim], one_or_many(value)[0])
        return Choice(x, y, hue, positions, system=str(table.get("units", "SI")).upper())

    def along(self, choice: Choice) -> str:
        axes = [it for it in (choice.x, choice.y) if it in self.dims]
        if len(axes) == 2 or choice.x == choice.y:
            raise InputError("Choose an output for x or for y, and something else for the other.")
        free = [
            it
            for it in axes or sorted(self.dims, key=self.lazy.sizes.__getitem__)
            if it != choice.hue
        ]
        if not free:
            raise InputError(f"The curves run along {choice.hue}. Choose another for the curves.")
        return free[-1]

    def positions(self, choice: Choice) -> dict[str, list[int]]:
        drawn = {self.along(choice): MOST_ALONG} | ({choice.hue: MOST_CURVES} if choice.hue else {})
        fixed = {dim: [it] for dim, it in choice.positions.items()}
        return fixed | {dim: _spread(self.lazy.sizes[dim], most) for dim, most in drawn.items()}

    def _moved(self, choice: Choice) -> Study:
        """Resolved again, so that the checks and notes are those of these constants."""
        assert self.study
        if not choice.constants:
            return self.study
        labels = self.study.labels
        moved = {
            name: {
                "value": it,
                "unit": self.constants[name]["units"],
                "description": labels[name]["long_name"],
            }
            for name, it in choice.constants.items()
        }
        with quietly():
            return resolve(self.config | {"inputs": self.config["inputs"] | moved}, self.folder)

    def data(self, choice: Choice) -> xr.Dataset:
        """Over the curves, and along them."""
        positions = self.positions(choice)
        if self.study:
            data = computed(narrowed(self._moved(choice), positions))
            data = data.isel(
                {dim: it for dim, it in positions.items() if data.sizes[dim] > len(it)}
            )
        else:
            data = self.lazy.isel(positions).compute()
        drawn = [it for it in (choice.hue, self.along(choice)) if it]
        return data.isel({dim: 0 for dim in positions if dim not in drawn}).transpose(*drawn)

    def working(self, choice: Choice, curve: int, place: int) -> str:
        """As HTML, in which users' text is escaped."""
        if not self.study or self.study.search:
            return "<p>A working needs the config of a study that has no [optimise].</p>"
        along, positions = self.along(choice), self.positions(choice)
        at = {
            dim: it[place if dim == along else curve if dim == choice.hue else 0]
            for dim, it in positions.items()
        }
        point = Point.of(Plan.of(self._moved(choice)), at)
        return "".join(it._repr_html_() for it in workings_at(point, choice.system))

    def chart_keys(self, choice: Choice) -> dict[str, Any]:
        along, keys = self.along(choice), {"x": choice.x, "y": choice.y, "units": choice.system}
        return (
            keys
            | ({"hue": choice.hue} if choice.hue else {})
            | ({} if along in keys.values() else {"along": along})
        )

    def chart_table(self, choice: Choice) -> str:
        select = {}
        for dim, it in self.positions(choice).items():
            if dim != self.along(choice) and len(it) < self.lazy.sizes[dim]:
                values = self.lazy[dim].values[it].tolist()
                select[dim] = values if dim == choice.hue else values[0]
        moved = [f"#   {name} = {it:.12g}\n" for name, it in choice.constants.items()]
        heading = "".join(["# With these in [inputs]:\n", *moved]) if moved else ""
        return heading + as_toml({"chart": [self.chart_keys(choice) | {"select": select}]}).lstrip()
