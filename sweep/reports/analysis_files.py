"""What an analysis leaves in a folder: its table, its charts and its report."""

import json
import re
from collections.abc import Sequence
from pathlib import Path

import xarray as xr

from sweep.charts.config_tables import over_recorded_chart, without_file_keys
from sweep.charts.drawing import draw
from sweep.common.saving import check_target, draft_of
from sweep.common.text import remark
from sweep.config.loading import load
from sweep.config.schema import Config, one_or_many
from sweep.errors import InputError, concerning, warn
from sweep.exports.writing import save_table
from sweep.reports.analysis_answers import answer_of
from sweep.reports.analysis_charts import Charts, charts_of_config
from sweep.reports.analysis_tables import convergence_table
from sweep.reports.chart_files import check_file_keys
from sweep.reports.writer import REPORT, ReportWriter, Rows
from sweep.results.provenance import recorded


def _report_name(folder: Path, analysis: str) -> str:
    """Return a name that spares the report of a run, or of another analysis, in the folder."""
    path = folder / REPORT
    mark = f'<meta name="analysis" content="{analysis}">'.encode()
    is_anothers = path.is_file() and mark not in path.read_bytes()[:999]
    return f"{analysis}_{REPORT}" if is_anothers else REPORT


def _check_targets(paths: Sequence[Path], overwrite: bool) -> None:
    for path in paths:
        check_target(path, (path.suffix.lower(),), overwrite)


def check_folder(folder: Path, analysis: str, overwrite: bool, charts: Sequence[str]) -> None:
    """Refuse before the work what `save` would refuse after it. `charts` may hold a `*`."""
    paths = [folder / f"{analysis}{ending}.csv" for ending in ("", "_convergence")]
    if analysis != "validation":
        paths.append(folder / _report_name(folder, analysis))
    paths += [path for pattern in charts for path in sorted(folder.glob(pattern))]
    _check_targets(paths, overwrite)


def folder_for(out: Path | None, config: str, analysis: str, overwrite: bool) -> Path | None:
    """Return the checked folder to save in, if any. A config with charts gets one without --out."""
    with concerning(config):
        data = load(config)
        Config.read(data)
    attributes = {"analysis": analysis, "config": json.dumps(data, default=str)}
    charts = charts_of_config(xr.Dataset(attrs=attributes), config)
    if not out and not charts:
        return None
    folder = out or Path("results", Path(config).stem)
    names = [
        f"{stem}.{ending}"
        for stem, table in charts.items()
        for ending in one_or_many(table.get("formats", "png"))
        if re.fullmatch(r"[\w .+-]+", f"{stem}{ending}")
    ]
    usual = "beta_along_*.png" if analysis == "reliability" else f"{analysis}_*.png"
    check_folder(folder, analysis, overwrite, names or [usual])
    return folder


def _add_charts(report: ReportWriter, results: xr.Dataset, charts: Charts) -> None:
    """Only warn of a faulty chart: it must not cost the results, which no store holds."""
    for stem, table in charts.items():
        formats = one_or_many(table.get("formats", "png"))
        try:
            if "name" in table or "formats" in table:
                check_file_keys(stem, formats)
            figure = draw(results, over_recorded_chart(without_file_keys(table), results))
        except InputError as error:
            warn([f"The chart {stem} was not drawn: {error}"])
        else:
            report.add_chart(figure, stem, stem, formats)


def save(folder: Path, overwrite: bool, results: xr.Dataset, table: Rows, charts: Charts) -> None:
    """Write the tables, the charts and the report, or none of them if one may not be written."""
    analysis = results.attrs["analysis"]
    files: dict[str, bytes] = {}
    report = ReportWriter(results, files.__setitem__)
    _add_charts(report, results, charts)
    tables = {folder / f"{analysis}.csv": table}
    if "n_samples" in results.dims:
        tables[folder / f"{analysis}_convergence.csv"] = convergence_table(results)
    if config := recorded(results, "config", {}):
        links = [*(path.name for path in tables), *files]
        report.write_page(config, answer_of(results), links, _report_name(folder, analysis))
    paths = [*tables, *(folder / name for name in files)]
    _check_targets(paths, overwrite)
    for path, rows in tables.items():
        with draft_of(path) as draft:
            save_table(draft, rows[0], rows[1:])
    for name, content in files.items():
        with draft_of(folder / name) as draft:
            draft.write_bytes(content)
    remark(*(f"Wrote {path}" for path in paths))
