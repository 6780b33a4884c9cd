"""The files that a view is saved as. Each holds the values that the user has changed."""

import tempfile
from pathlib import Path

import xarray as xr

from sweep.api.export import export
from sweep.charts import drawing
from sweep.charts.booklet import file_content
from sweep.charts.config_tables import Keys
from sweep.config.writing import as_toml
from sweep.explorer.scene import Scene, meanings_of
from sweep.results.label_stamps import stamp
from sweep.results.selection import is_categorical
from sweep.study.definition import FRONT, MODEL

FILES = {
    "Chart (PDF)": "chart.pdf",
    "Chart (PNG)": "chart.png",
    "CSV": "view.csv",
    "[[chart]]": "chart.toml",
}
_WHOLE_STUDY = "# The whole study, as its inputs were changed. Save it beside the original.\n"


def _kind(scene: Scene) -> str:
    controls, opening = scene.controls, scene.source.opening
    if controls.z:
        z = scene.shown[controls.z]
        return "regime" if meanings_of(z) or is_categorical(z) else "contour"
    if MODEL in controls.series and controls.hue != MODEL:
        return "compare"
    is_own = controls.outputs_on_y == [opening.controls.y] and controls.x == opening.controls.x
    has_own_path = is_own and controls.along == opening.controls.along and not opening.controls.z
    return opening.kind if has_own_path and opening.kind != "compare" else "lines"


def chart_keys(scene: Scene) -> Keys:
    controls, outputs = scene.controls, scene.controls.outputs_on_y
    along = scene.source.along(controls)[0]
    keys = {
        "kind": _kind(scene),
        "x": controls.x,
        "y": outputs if len(outputs) > 1 else controls.y,
        "z": controls.z,
        "hue": None if controls.z else controls.hue,
        "col": controls.col,
        "row": controls.row,
        "along": None if along in (controls.x, controls.y) else along,
        "units": scene.source.units(controls),
        "xscale": "log" if scene.scale("x", controls.x).is_log else None,
        "yscale": "log" if scene.scale("y", controls.y).is_log else None,
        "isolines": scene.isoline_levels or None,
        "code_limits": None if controls.code_limits else False,
    }
    return {key: value for key, value in keys.items() if value is not None} | scene.own_keys


def _selection(scene: Scene) -> Keys:
    source, controls, select = scene.source, scene.controls, {}
    along, positions = source.along(controls), source.positions(controls)
    for dim in source.dims:
        is_whole = len(positions[dim]) == source.lazy.sizes[dim] or dim in controls.own_values
        if is_whole or (dim in along and (dim not in controls.chosen or dim == FRONT)):
            continue
        axis = (scene.shown if source.display(controls).is_version_2 else scene.data)[dim]
        select[dim] = axis.values.tolist()
    return select


def chart_table(scene: Scene) -> str:
    """Return the `[[chart]]` that draws the view, with its study if that has been changed."""
    source, controls = scene.source, scene.controls
    chart = {"chart": [chart_keys(scene) | {"select": _selection(scene)}]}
    if not controls.is_of_another_member:
        return as_toml(chart).lstrip()
    study = {key: value for key, value in source.config.items() if key not in ("chart", "export")}
    changed = {"title": source.title(controls), "inputs": source.changed_inputs(controls)}
    return _WHOLE_STUDY + as_toml(study | changed | chart)


def _with_constants(scene: Scene) -> xr.Dataset:
    """Return the data with each constant as a coordinate, which a table gives a column."""
    moved = scene.controls.constants
    data = scene.data.assign_coords(
        {
            name: ((), moved.get(name, value), {"units": unit})
            for name, (value, unit, _) in scene.source.constants.items()
            if name not in scene.data.variables
        }
    )
    return data.assign_attrs(stamp(data.sizes, data.coords))  # or they would pass for a join


def content_of(scene: Scene, name: str) -> bytes:
    ending = name.rpartition(".")[2]
    if ending == "toml":
        return chart_table(scene).encode()
    if ending != "csv":
        return file_content(drawing.draw(scene.data, chart_keys(scene)), ending)
    with tempfile.TemporaryDirectory() as folder:
        units = scene.source.units(scene.controls)
        return export(_with_constants(scene), Path(folder, name), units=units).read_bytes()
