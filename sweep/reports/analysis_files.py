"""What an analysis leaves in a folder: its table, its charts and its report."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from sweep.charts.config_tables import tables_for, without_file_keys
from sweep.charts.drawing import chart
from sweep.charts.frame import image
from sweep.charts.overlay import beside
from sweep.common.saving import check_target, draft_of
from sweep.common.text import remark
from sweep.config.loading import load
from sweep.config.schema import Config, one_or_many
from sweep.errors import InputError, concerning, warn
from sweep.exports.writing import save_table
from sweep.reports.page import render_report
from sweep.reports.run_files import REPORT, check_file_keys
from sweep.results.provenance import recorded

Charts = dict[str, dict[str, Any]]  # the keys of each, by the stem of its file
RANKED_BY = {"sobol": "S1", "morris": "mu_star", "shapley": "shapley", "elasticity": "elasticity"}


def _middle(data: xr.Dataset, axes: Sequence[Any]) -> dict[str, Any]:
    return {str(dim): data[dim].values[data.sizes[dim] // 2].item() for dim in axes}


def _along_each(data: xr.Dataset, stem: str, middle: Mapping[str, Any], **keys: Any) -> Charts:
    return {
        f"{stem}_along_{dim}": keys
        | {"x": dim, "select": {k: it for k, it in middle.items() if k != dim}}
        for dim in middle
        if data[dim].dtype.kind == "f" and data.sizes[dim] > 1
    }


def ranking_charts(data: xr.Dataset) -> Charts:
    """At the middle of each axis, and along each numeric one."""
    middle, analysis, charts = (
        _middle(data, data["base"].dims[1:]),
        data.attrs["analysis"],
        Charts(),
    )
    for output in data["output"].values.tolist():
        if data[RANKED_BY[analysis]].sel(output=output).isnull().all():
            continue
        stem = f"{analysis}_{output}"
        while stem.casefold() in map(str.casefold, charts):  # P and p are one file on Windows
            stem += "_"
        charts[stem] = {"kind": "bar", "output": output, "select": middle}
        charts[f"{stem}_tornado"] = charts[stem] | {"kind": "tornado"}
        charts |= _along_each(data, stem, middle, output=output)
    return charts


def reliability_charts(data: xr.Dataset) -> Charts:
    shown = "beta" if "beta" in data and "governed_by" not in data else str(next(iter(data)))
    return _along_each(data, shown, _middle(data, data[shown].dims), y=shown)


def asked_for(data: xr.Dataset, config: str) -> Charts:
    """The config's own."""
    charts = Charts()
    for number, table in enumerate(tables_for(data), 1):
        stem = str(table.get("name") or f"{data.attrs['analysis']}_{number}")
        stem = f"{stem}_{number}" if stem.casefold() in map(str.casefold, charts) else stem
        charts[stem] = beside(table, Path(config).parent)
    return charts


def check_folder(folder: Path, analysis: str, overwrite: bool, charts: Sequence[str]) -> None:
    """Refuses before the work what `save` would refuse after it. `charts` may hold a `*`."""
    paths = [path for name in charts for path in sorted(folder.glob(name))]
    report = [] if analysis == "validation" else [folder / _report_name(folder, analysis)]
    for path in (folder / f"{analysis}.csv", *report, *paths):
        check_target(path, (path.suffix.lower(),), overwrite)


def folder_for(out: Path | None, config: str, analysis: str, overwrite: bool) -> Path | None:
    """A config that asks for charts gets them without --out."""
    with concerning(config):
        data = load(config)
        Config.read(data)
    config_as_recorded = json.dumps(data, default=str)
    charts = asked_for(
        xr.Dataset(attrs={"analysis": analysis, "config": config_as_recorded}), config
    )
    if folder := out or (Path("results", Path(config).stem) if charts else None):
        names = [
            f"{stem}.{kind}"
            for stem, table in charts.items()
            for kind in one_or_many(table.get("formats", "png"))
            if re.fullmatch(r"[\w .+-]+", f"{stem}{kind}")
        ]
        usual = "beta_along_*.png" if analysis == "reliability" else f"{analysis}_*.png"
        check_folder(folder, analysis, overwrite, names or [usual])
    return folder


def _pictures(data: xr.Dataset, charts: Charts) -> tuple[dict[str, bytes], list[tuple[str, bytes]]]:
    """A faulty chart must not cost the results, which no store holds."""
    files, pictures = dict[str, bytes](), []
    for stem, table in charts.items():
        formats = one_or_many(table.get("formats", "png"))
        try:
            if "name" in table or "formats" in table:
                check_file_keys(stem, formats)
            figure = chart(data, **without_file_keys(table))
        except InputError as error:
            warn([f"The chart {stem} was not drawn: {error}"])
            continue
        images = {kind: image(figure, kind) for kind in {"png", *formats}}
        files |= {f"{stem}.{kind}": images[kind] for kind in formats}
        pictures.append((stem, images["png"]))
    return files, pictures


def _report_name(folder: Path, analysis: str) -> str:
    """The folder may hold the report of a run, or of another analysis."""
    path, mark = folder / REPORT, f'<meta name="analysis" content="{analysis}">'.encode()
    return (
        f"{analysis}_{REPORT}" if path.is_file() and mark not in path.read_bytes()[:999] else REPORT
    )


def save(folder: Path, overwrite: bool, data: xr.Dataset, table: list[Any], charts: Charts) -> None:
    analysis, (files, pictures) = data.attrs["analysis"], _pictures(data, charts)
    if config := recorded(data, "config", {}):
        page = render_report(data, pictures, config, table)
        files[_report_name(folder, analysis)] = page.encode(errors="replace")
    paths = [folder / name for name in (f"{analysis}.csv", *files)]
    for path in paths:
        check_target(path, (path.suffix.lower(),), overwrite)
    with draft_of(paths[0]) as draft:
        save_table(draft, table[0], table[1:])
    for name, content in files.items():
        with draft_of(folder / name) as draft:
            draft.write_bytes(content)
    remark(*(f"Wrote {path}" for path in paths))
