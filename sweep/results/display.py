"""The unit in which each variable of some results is shown."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from sweep import units
from sweep.errors import InputError, concerning, unknown, warn
from sweep.results.label_stamps import inherited_from
from sweep.results.records import recorded

DECLARED = "declared_units"  # the attribute that holds the unit in which each variable was given
SYSTEMS = ("SI", "US")
# Statistics of the output of a reliability analysis.
_OF_THE_OUTPUT = ("mean", "std", "quantiles")


def _as_table(asked: Any) -> dict[str, Any]:
    """A system has the key `system`. The command line writes a table as "US,rho=%"."""
    if isinstance(asked, Mapping):
        return dict(asked)
    if not isinstance(asked, str):
        raise InputError('give "SI", "US", or a table such as { rho = "%" }.')
    pairs = (part.strip().rpartition("=") for part in asked.split(","))
    return {name.strip() or "system": unit.strip() for name, _, unit in pairs}


@dataclass(frozen=True)
class Display:
    declared: Mapping[str, str] = field(default_factory=dict)
    system: str = ""  # if it is empty, each variable is shown as it was declared
    chosen: Mapping[str, str] = field(default_factory=dict)  # for single variables
    aliases: Mapping[str, str] = field(default_factory=dict)  # names that are shown as others are
    is_version_2: bool = False
    of_study: "Display | None" = None  # what a chart's or an export's own key has changed

    @classmethod
    def of(cls, results: xr.Dataset, asked: Any = None, as_released: bool = False) -> "Display":
        """`asked` is the key `units` of a chart or an export.

        `as_released` is for what a program may read, or has given in bare numbers. Unless the
        config has a version or `units`, that stays in the project's units.
        """
        config = recorded(results, "config", {})
        is_version_2, output = config.get("version") == 2, results.attrs.get("output")
        follows = is_version_2 or "units" in config or not as_released
        declared = recorded(results, DECLARED, {}) if follows else {}
        is_analysis = results.attrs.get("analysis") == "reliability"
        aliases = dict.fromkeys(_OF_THE_OUTPUT, str(output)) if is_analysis else {}
        of_study = cls(declared, aliases=aliases, is_version_2=is_version_2).asking(
            config.get("units")
        )
        if asked is None:
            return of_study
        found = replace(of_study, of_study=of_study).asking(asked)
        if isinstance(asked, Mapping) or "=" in asked:
            found.check(_held_units(results), _as_table(asked))
        return found

    def asking(self, asked: Any) -> "Display":
        """Another system also drops the units that were chosen for variables of that kind."""
        if asked is None:
            return self
        with concerning("units" if not isinstance(asked, str) else ""):
            table = _as_table(asked)
            if not all(isinstance(unit, str) for unit in table.values()):
                raise InputError('give each unit as text, as in { rho = "%" }.')
            if str(table.get("system", "")).upper() in SYSTEMS:
                system = table.pop("system").upper()
                kept = {name: units.counterpart(unit, system) for name, unit in self.chosen.items()}
                self = replace(
                    self, system=system, chosen=kept if system != self.system else self.chosen
                )
            elif "system" in table:
                raise InputError(f"unknown system of units {table['system']!r}. Choices: SI, US.")
        own = {name: units.typeset(unit) for name, unit in table.items()}
        return replace(self, chosen={**self.chosen, **own})

    def check(self, held: Mapping[str, str], names: Any = None) -> None:
        """Refuse a unit that was chosen for no variable, or for one of another kind."""
        for name, unit in self.chosen.items():
            if names is None or name in names:
                with concerning(f"units.{name}"):
                    if name not in held:
                        raise unknown("variable", name, held)
                    units.factor(unit, held[name])

    def unit(self, name: object, held: str) -> tuple[float, str]:
        """Return the factor and the unit with which to show a value that is held in `held`."""
        name = self.aliases.get(str(name), str(name))
        shown = self.chosen.get(name)
        if not shown and (shown := self.declared.get(name)) and self.system:
            shown = units.counterpart(shown, self.system)
        if shown and units.converts(shown, held):
            return units.factor_to_show(held, shown), shown
        return units.displayed(held, self.system or "SI")

    def refuse_bare(self, key: str, value: object, name: str, held: str) -> None:
        """In version 2, a bare amount of a variable that is shown in another unit is ambiguous."""
        scale, shown = self.unit(name, held)
        if self.is_version_2 and isinstance(value, int | float) and value and scale != 1:
            raise InputError(
                f"{key}: {name} is shown in {shown}, so a bare {value:g} is ambiguous. Write "
                f'"{value:g} {shown}" '
                f'or "{value:g} {held}".'
            )

    @property
    def changes_any(self) -> bool:
        foreign = (unit for unit in self.declared.values() if unit not in units.PROJECT_UNITS)
        return self.system == "US" or bool(self.chosen) or any(foreign)

    def converted(self, dataset: xr.Dataset) -> xr.Dataset:
        """Return the data with every variable and coordinate in the unit that it is shown in."""
        converted = {}
        for name, variable in dataset.variables.items():
            held = variable.attrs.get("units", "1")
            is_number = variable.dtype.kind == "f" and "flag_values" not in variable.attrs
            scale, unit = self.unit(name, held) if is_number or held != "1" else (1.0, held)
            if owner := inherited_from(name, variable.attrs):
                warn([_stale_label_note(name, owner, held)])
                label = {"units": held, "long_name": str(name)}
                converted[name] = (variable.dims, variable.data, label)
            elif (scale, unit) != (1, held):
                data = variable.data * scale if scale != 1 else variable.data
                if name in dataset.coords and variable.size <= 10**5 and scale != 1:
                    data = np.vectorize(without_float_noise, otypes=[float])(data)
                converted[name] = (variable.dims, data, variable.attrs | {"units": unit})
        coords = {name: converted.pop(name) for name in list(converted) if name in dataset.coords}
        dataset = dataset.assign_coords(coords).assign(converted)
        return self._converted_along(self._converted_along(dataset, "output"), "input")

    def _converted_along(self, dataset: xr.Dataset, dim: str) -> xr.Dataset:
        """In an analysis, a variable with no unit of its own has that of each output or input."""
        if "analysis" not in dataset.attrs or f"{dim}_units" not in dataset.coords:
            return dataset
        held = dataset[f"{dim}_units"]
        pairs = zip(dataset[dim].values.flat, held.values.flat, strict=True)
        scales, shown = zip(*(self.unit(name, str(unit)) for name, unit in pairs), strict=True)
        factors = xr.Variable(held.dims, np.reshape(scales, held.shape))
        converted = {
            name: (variable * factors).assign_attrs(variable.attrs)
            for name, variable in dataset.items()
            if variable.dtype.kind == "f"
            and "units" not in variable.attrs
            and dim in variable.coords
        }
        labels = {held.name: (held.dims, np.reshape(shown, held.shape))}
        return dataset.assign(converted).assign_coords(labels)


def _held_units(results: xr.Dataset) -> dict[str, str]:
    facts = recorded(results, "inputs", {})
    held = {name: fact.get("units", "1") for name, fact in facts.items()}
    labels = {str(name): variable.attrs for name, variable in results.variables.items()}
    return held | {name: label.get("units", "1") for name, label in labels.items()}


def without_float_noise(value: float) -> float:
    """20 in, and not 19.999999999999996."""
    return float(f"{value:.13g}")


def _stale_label_note(name: object, owner: str, unit: str) -> str:
    return (
        f"{name} has the attributes of {owner}, which xarray keeps through arithmetic, "
        f"so its unit may not be {unit}. It is left unconverted. "
        f'Set its own, as in data["{name}"].attrs = {{"units": "1"}}.'
    )


def as_attribute(declared: Mapping[str, str]) -> dict[str, str]:
    return {DECLARED: json.dumps(declared, ensure_ascii=False)} if declared else {}
