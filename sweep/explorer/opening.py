"""The view that the explorer opens with: the study's own first design chart."""

from dataclasses import dataclass, field, replace
from typing import Any

import xarray as xr

from sweep.charts.config_tables import Keys, names_for, tables_for, without_file_keys
from sweep.charts.contents import FRONT, objectives_of, unit_of
from sweep.charts.design_chart import DesignChart
from sweep.charts.registry import STUDY_CHARTS
from sweep.charts.shown_units import display_of
from sweep.config.schema import Chart, one_or_many
from sweep.errors import InputError
from sweep.explorer.controls import Controls
from sweep.results.display import SYSTEMS, Display
from sweep.results.selection import by_dimension, is_categorical, position
from sweep.study.definition import MODEL
from sweep.units import amounts

_OF_THAT_VIEW_ALONE = ("title", "xlabel", "ylabel", "mathtext", "xlim", "ylim", "levels")


@dataclass(frozen=True)
class Opening:
    controls: Controls
    units: Any = None  # of single variables
    kind: str = "lines"
    isolines: dict[str, list[str]] = field(default_factory=dict)  # each level states its unit
    own_keys: Keys = field(default_factory=dict)  # that hold until the view is changed
    notes: tuple[str, ...] = ()  # what of the study's chart the page lacks


def _plain_controls(lazy: xr.Dataset, dims: list[str], outputs: list[str]) -> Controls:
    numeric = [dim for dim in dims if not is_categorical(lazy[dim])] or dims
    x = max(numeric, key=lazy.sizes.__getitem__)
    positions = {str(dim): size // 2 for dim, size in lazy.sizes.items()}
    if objectives := objectives_of(lazy):
        return Controls(objectives[0], objectives[1], positions | {FRONT: 0}, along=FRONT)
    y = "utilisation" if "utilisation" in outputs and "envelope" in lazy.attrs else outputs[0]
    return Controls(x, y, positions, hue=next((dim for dim in dims if dim != x), None))


def _with_selection(controls: Controls, lazy: xr.Dataset, spec: Chart, display: Display) -> None:
    drawn = {controls.x, controls.y, controls.along, *controls.series, *controls.facets}
    if spec.page in controls.positions:
        controls.positions[str(spec.page)] = 0
    for dim, values in by_dimension(lazy, spec.select, display).items():
        if dim in controls.positions:
            places = [position(lazy[dim], value, display) for value in one_or_many(values)]
            controls.positions[dim] = places[0]
            if dim in drawn:
                controls.chosen[dim] = sorted(set(places))


def _isolines(lazy: xr.Dataset, spec: Chart, display: Display) -> dict[str, list[str]]:
    found = {}
    for name, levels in spec.isolines.items():
        if name in lazy.data_vars:
            _, unit = display.unit(name, unit_of(lazy[name]))
            ending = "" if unit == "1" else f" {unit}"
            found[name] = [f"{amounts.number(level, unit):.12g}{ending}" for level in levels]
    return found


def _of_chart(lazy: xr.Dataset, table: Keys, plain: Controls, dims: list[str]) -> Opening | None:
    """Return the opening for a chart, unless it is no chart of curves and no map."""
    outputs = names_for(table.get("y"))
    spec = Chart.read(without_file_keys(table) | ({"y": outputs[0]} if outputs else {}))
    kind = STUDY_CHARTS.get(spec.kind)
    if not (kind and issubclass(kind, DesignChart)):
        return None
    traits, is_front = kind.traits, spec.kind == "pareto"
    x = spec.x or (plain.x if is_front else traits.default_x)
    y = spec.y or (plain.y if is_front else traits.default_y)
    z = (spec.z or spec.hue or traits.default_z(lazy)) if traits.is_field else None
    numbers = [name for name, output in lazy.items() if output.dtype.kind == "f"]
    if not {x, y} <= ({*dims} if traits.is_field else {*dims, *numbers}):
        return None
    if traits.is_field and z not in lazy.data_vars:
        return None

    def if_an_axis(name: str | None) -> str | None:
        return name if name in dims else None

    is_system = isinstance(spec.units, str) and spec.units.upper() in SYSTEMS
    controls = Controls(
        str(x),
        str(y),
        dict(plain.positions),
        z=z,
        hue=None if z else if_an_axis(spec.hue),
        col=if_an_axis(spec.col),
        row=if_an_axis(spec.row),
        along=plain.along if is_front else if_an_axis(spec.along),
        more_y=[name for name in outputs[1:] if name in numbers],
        system=str(spec.units).upper() if is_system else None,
        xlog=spec.xscale == "log",
        ylog=spec.yscale == "log",
        code_limits=spec.code_limits,
        compares=traits.compares and MODEL in dims and not isinstance(spec.select.get(MODEL), str),
    )
    if not ({x, y} & {*dims} or controls.along):  # the curves follow the axis that is left free
        taken = {*controls.series, *controls.facets, spec.page}
        free = [dim for dim in dims if dim not in taken]
        unselected = [dim for dim in free if dim not in spec.select]
        controls.along = next(iter(unselected or free), None)
    display = display_of(lazy, spec)
    _with_selection(controls, lazy, spec, display)
    lacks = {"its tests": spec.tests, "ratios": traits.is_ratio or spec.reference is not None}
    is_ratio = lacks["ratios"]
    return Opening(
        controls,
        units=None if is_system else spec.units,
        kind="lines" if is_ratio else spec.kind,
        isolines=_isolines(lazy, spec, display),
        own_keys={} if is_ratio else {k: table[k] for k in _OF_THAT_VIEW_ALONE if k in table},
        notes=tuple(
            f"The study's chart shows {what}, which only `sweep chart` draws."
            for what, is_lacking in lacks.items()
            if is_lacking
        ),
    )


def opening_of(lazy: xr.Dataset, dims: list[str], outputs: list[str]) -> Opening:
    plain = _plain_controls(lazy, dims, outputs)
    notes: list[str] = []
    for number, table in enumerate(tables_for(lazy), 1):
        try:
            if opening := _of_chart(lazy, table, plain, dims):
                return replace(opening, notes=(*notes, *opening.notes))
            notes.append(f"The study's chart {number} is one that only `sweep chart` draws.")
        except InputError as error:
            notes.append(f"The study's chart {number} cannot be opened: {error}")
    return Opening(plain, notes=tuple(notes))
