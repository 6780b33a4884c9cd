"""`chart`: draws a Dataset, a store or a config."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import drawing
from sweep.store.files import Location
from sweep.store.reading import open_results


def is_config(source: Any) -> bool:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        return path.is_file() or (path.suffix.lower() == ".toml" and not path.exists())
    return isinstance(source, Mapping) and not isinstance(source, xr.Dataset)


def _with_the_configs_chart(config: Any, keys: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """With the command that gives its data. The imports wait, as a store needs no compiler."""
    from sweep.charts.config_tables import command_of
    from sweep.charts.overlay import beside
    from sweep.config.loading import load, path_of
    from sweep.config.resolving import resolve
    from sweep.config.schema import one_or_many
    from sweep.errors import concerning

    path = path_of(config)
    folder = path.parent if path else Path()
    with concerning(path):
        study = resolve(data := load(config), folder)
    keys = drawing.with_stored(
        keys, [beside(it, folder) for it in one_or_many(data.get("chart", []))]
    )
    return command_of(keys, data, [*study.sizes, *study.dtypes]), keys


def command_for(config: Any, keys: dict[str, Any]) -> str:
    return _with_the_configs_chart(config, keys)[0]


def _of_config(config: Any, keys: dict[str, Any]) -> tuple[xr.Dataset, dict[str, Any]]:
    from sweep.analyses.reliability.analysis import reliability
    from sweep.analyses.sensitivity.analysis import sensitivity
    from sweep.api.chart_data import shown
    from sweep.config.loading import plain
    from sweep.config.resolving import read_study
    from sweep.config.schema import Chart

    command, keys = _with_the_configs_chart(config, keys)
    if command != "run":
        return (reliability if command == "reliability" else sensitivity)(config), keys
    return shown(read_study(config), Chart.read(plain(keys))), keys


def chart(
    results: xr.Dataset | Location | Mapping[str, Any],
    kind: str | None = None,
    *,
    ax: Any = None,
    partial: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    **keys: Any,
) -> Figure:
    """Draw a chart of results, of a folder or of a config. The keys are those of `[[chart]]`.

    Only what it shows is read or computed. Without `kind`, `x` or `y`, the keys change the study's
    first chart. `ax` is the matplotlib axes to draw on, or one for each panel.
    """
    source: Any = results
    keys = {"kind": kind, **keys} if kind else keys
    if isinstance(source, xr.DataArray):
        source = source.to_dataset(name=source.name or "value")
    if is_config(source):
        source, keys = _of_config(source, keys)
    elif not isinstance(source, xr.Dataset):
        source = open_results(source, partial=partial, storage_options=storage_options)
    return drawing.chart(source, ax, **keys)
