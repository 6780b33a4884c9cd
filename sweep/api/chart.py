"""`chart`: draws a Dataset, a store or a config.

What computes a study is imported only for a config, since a store needs no compiler.
"""

import os
import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import xarray as xr

from sweep.charts import config_tables, drawing
from sweep.charts.booklet import Drawn
from sweep.charts.config_tables import Command, Keys
from sweep.charts.study_chart import CallersAxes
from sweep.config.chart_keys import described_keys
from sweep.config.loading import ConfigSource, load, path_of
from sweep.config.schema import one_or_many
from sweep.errors import concerning
from sweep.store.files import Location
from sweep.store.reading import open_results
from sweep.tables.reading.frames import is_frame


class ConfigChart(NamedTuple):
    keys: Keys
    command: Command  # which gives the results that it shows


def is_config(source: object) -> bool:
    """Return whether this is a config or its path, and not results or their folder."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        return path.is_file() or (path.suffix.lower() == ".toml" and not path.exists())
    return isinstance(source, Mapping) and not isinstance(source, xr.Dataset)


def chart_of_config(config: ConfigSource, keys: Keys) -> ConfigChart:
    """Return the chart that the keys ask for, laid over the config's first."""
    from sweep.config.resolving import resolve

    path = path_of(config)
    folder = path.parent if path else Path()
    with concerning(path):
        data = load(config)
        study = resolve(data, folder)
    tables = [
        config_tables.with_tests_in(folder, config_tables.with_units_stated(table, data))
        for table in one_or_many(data.get("chart", []))
    ]
    keys = config_tables.over_first_table(keys, tables)
    return ConfigChart(keys, config_tables.command_of(keys, data, [*study.sizes, *study.dtypes]))


def _results_to_draw(config: ConfigSource, asked: ConfigChart) -> xr.Dataset:
    from sweep.analyses.reliability.analysis import reliability
    from sweep.analyses.sensitivity.analysis import sensitivity
    from sweep.api.chart_data import lazy_results, points_shown
    from sweep.config.resolving import read_study

    if asked.command == "reliability":
        return reliability(config)
    if asked.command == "sensitivity":
        return sensitivity(config, convergence=asked.keys.get("kind") == "convergence")
    study = read_study(config)
    return points_shown(study, drawing.study_chart(lazy_results(study), asked.keys))


def chart(
    results: xr.Dataset | xr.DataArray | Location | ConfigSource,
    kind: str | None = None,
    *,
    ax: CallersAxes | None = None,
    partial: bool = False,
    storage_options: Mapping[str, Any] | None = None,
    **keys: Any,
) -> Drawn:
    """Draw a chart from a Dataset, a results folder or a config.

    Only the points that the chart shows are read or computed. Each axis of the study must have a
    role, such as `x` or `hue`, or be held at one value with `select`. Without `kind`, `x` or `y`,
    the study's first chart is drawn, and the other keys change it.

    Parameters
    ----------
    results : Dataset, str, path or dict
        The results of a study or an analysis, the path or URL of a results folder, or a config.
    kind : str, optional
        The kind of chart. The default for a study is "lines", and the keys below list the others. A
        sensitivity study takes "bar", "tornado", "lines" or "convergence". A validation takes
        "parity", "ratios" or "groups".
    ax : matplotlib Axes, or one for each panel, optional
        Your own axes to draw on. The default is a new figure.
    partial : bool, default False
        If true, an unfinished run is drawn, with gaps where points are missing.
    storage_options : dict, optional
        The settings that fsspec needs to reach a URL, such as the endpoint and the keys of an S3
        bucket.
    **keys : as in `[[chart]]`
        A chart accepts the keys that have a meaning for its kind:

        {keys}

    Returns
    -------
    matplotlib.figure.Figure, or a list of them
        The chart. Call its `savefig` to write it to a file. With `page`, the result is a list with
        a figure for each page, and the list's own `savefig` writes them all to one PDF.

    Raises
    ------
    InputError
        If a key is unknown, or does not fit the results.
    StoreError
        If the folder's store is damaged, or is unfinished and `partial` is not set.

    Examples
    --------
    >>> import sweep
    >>> inputs = {"b": 300, "d": 500, "As": [1000, 1500, 2000], "fc": [30, 40], "fy": 420}
    >>> study = {"model": "aci318_flexure", "inputs": inputs}
    >>> figure = sweep.chart(study, x="As", y="phi_M", hue="fc")
    >>> figure.savefig("strength.png")
    """
    source: Any = results
    if is_frame(keys.get("tests")):
        keys["tests"] = {"file": keys["tests"]}
    if kind:
        keys = {"kind": kind, **keys}
    if isinstance(source, xr.DataArray):
        source = source.to_dataset(name=source.name or "value")
    if is_config(source):
        asked = chart_of_config(source, keys)
        source, keys = _results_to_draw(source, asked), asked.keys
    elif not isinstance(source, xr.Dataset):
        source = open_results(source, partial=partial, storage_options=storage_options)
    return drawing.draw(source, config_tables.over_recorded_chart(keys, source), ax)


def _with_keys_listed(docstring: str) -> str:
    # Python 3.13 strips a docstring's margin, and earlier versions keep it.
    (line,) = (line for line in docstring.splitlines() if line.endswith("{keys}"))
    margin = line.removesuffix("{keys}")
    entries = [
        textwrap.fill(
            f"- `{key.name}`: {key.description}",
            width=100,
            initial_indent=margin,
            subsequent_indent=f"{margin}  ",
        )
        for key in described_keys()
    ]
    return docstring.replace(line, "\n".join(entries))


if chart.__doc__:  # `python -OO` drops it
    chart.__doc__ = _with_keys_listed(chart.__doc__)
