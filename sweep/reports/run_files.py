"""Which charts a run leaves beside its store, and in its report."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import xarray as xr

from sweep.charts.config_tables import Keys
from sweep.charts.contents import FRONT, has_load_cases, has_section, objectives_of
from sweep.errors import InputError, concerning
from sweep.reports.chart_files import PlannedChart
from sweep.reports.run_answers import answer_of
from sweep.reports.schedule_rows import MOST_POINTS, SHEETS, Schedule
from sweep.reports.writer import REPORT, ReportWriter
from sweep.store.files import Files

if TYPE_CHECKING:
    from sweep.charts.booklet import Drawn


def file_names(charts: list[PlannedChart], has_members: bool) -> list[str]:
    sheets = [SHEETS] if has_members else []
    return [*(name for chart in charts for name in chart.files), *sheets, REPORT]


def _draw(results: xr.Dataset, keys: Keys, stem: str) -> "Drawn":
    from sweep.charts.drawing import draw  # matplotlib is slow to import

    with concerning(f"chart {stem}"):
        return draw(results, keys)


def write(
    folder: Files,
    results: xr.Dataset,
    charts: list[PlannedChart],
    config: dict[str, Any],
    schedule: Schedule | None,
    files: Sequence[str],
) -> None:
    """Write the charts and the report. That shows any section, load cases or front unasked."""
    report = ReportWriter(results, folder.write)
    kind, caption = "section", "The section"
    if has_load_cases(results) and results["status"].size <= MOST_POINTS:
        kind, caption = "load_cases", "The load cases of the worst member"
    is_asked_for = any(planned.chart.spec.kind == kind for planned in charts)
    if (kind != "section" or has_section(results)) and not is_asked_for:
        with suppress(InputError):  # nobody asked for it, and the report says why points fail
            report.add_chart(_draw(results, {"kind": kind}, kind), caption)
    if objectives_of(results) and not charts:
        middle = {str(dim): size // 2 for dim, size in results.sizes.items() if dim != FRONT}
        front = _draw(results.isel(middle), {"kind": "pareto"}, "front")
        report.add_chart(front, "The Pareto front")
    for planned in charts:
        figure = _draw(results, planned.keys, planned.stem)
        caption = planned.chart.spec.title or planned.stem
        report.add_chart(figure, caption, planned.stem, planned.formats)
    if schedule:
        folder.write(SHEETS, schedule.sheets.encode(errors="replace"))
    links = [name for name in files if name != REPORT]
    report.write_page(config, answer_of(results), links, schedule=schedule)
