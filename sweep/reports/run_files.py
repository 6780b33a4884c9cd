"""Which charts a run leaves beside its store, and in its report."""

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import xarray as xr

from sweep.charts.config_tables import Keys
from sweep.charts.contents import FRONT, has_section, objectives_of
from sweep.errors import InputError, concerning
from sweep.reports.chart_files import PlannedChart
from sweep.reports.writer import REPORT, ReportWriter
from sweep.store.files import Files

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def file_names(charts: list[PlannedChart]) -> list[str]:
    return [*(name for chart in charts for name in chart.files), REPORT]


def _draw(results: xr.Dataset, keys: Keys, stem: str) -> "Figure":
    from sweep.charts.drawing import draw  # matplotlib is slow to import

    with concerning(f"chart {stem}"):
        return draw(results, keys)


def write(
    folder: Files, results: xr.Dataset, charts: list[PlannedChart], config: dict[str, Any]
) -> None:
    """Write the charts and the report, which also shows any section or Pareto front unasked."""
    report = ReportWriter(results, folder.write)
    if has_section(results) and all(planned.chart.spec.kind != "section" for planned in charts):
        with suppress(InputError):  # nobody asked for it, and the report says why points fail
            report.add_chart(_draw(results, {"kind": "section"}, "section"), "The section")
    if objectives_of(results) and not charts:
        middle = {str(dim): size // 2 for dim, size in results.sizes.items() if dim != FRONT}
        front = _draw(results.isel(middle), {"kind": "pareto"}, "front")
        report.add_chart(front, "The Pareto front")
    for planned in charts:
        figure = _draw(results, planned.keys, planned.stem)
        caption = planned.chart.spec.title or planned.stem
        report.add_chart(figure, caption, planned.stem, planned.formats)
    report.write_page(config)
