"""The names and formats of the files that charts are saved in."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import xarray as xr

from sweep.charts.config_tables import Keys
from sweep.errors import InputError, concerning, unknown

if TYPE_CHECKING:
    from sweep.charts.study_chart import StudyChart

FORMATS = ("png", "svg", "pdf")


class PlannedChart(NamedTuple):
    keys: Keys
    chart: "StudyChart"  # of results that need not be computed yet
    stem: str

    @property
    def formats(self) -> list[str]:
        return self.chart.spec.formats

    @property
    def files(self) -> list[str]:
        return [f"{self.stem}.{ending}" for ending in self.formats]


def is_taken(name: str, names: Iterable[str]) -> bool:
    """Return whether the name is one of these, in any case: P and p are one file on Windows."""
    return name.casefold() in map(str.casefold, names)


def check_file_keys(stem: str, formats: Sequence[str]) -> None:
    for ending in formats:
        if ending not in FORMATS:
            raise unknown("format", ending, FORMATS)
    if not re.fullmatch(r"\w[\w .+-]{0,150}(?<!\.png|\.svg|\.pdf)", stem):
        raise InputError("name: give a plain file name, with no folder or ending.")


def plan_charts(
    tables: Sequence[Keys], lazy_results: Callable[[], xr.Dataset]
) -> list[PlannedChart]:
    """Check each `[[chart]]` against the study's shape, and name its files. Nothing is computed."""
    if not tables:
        return []
    from sweep.charts.drawing import study_chart  # matplotlib is slow to import

    results = lazy_results()
    planned: list[PlannedChart] = []
    for number, table in enumerate(tables, 1):
        with concerning(f"chart {number}"):
            chart = study_chart(results, table)
            chart.check_keys()
            stem = chart.spec.name or chart.file_stem
            check_file_keys(stem, chart.spec.formats)
            if is_taken(stem, (earlier.stem for earlier in planned)):
                if chart.spec.name:
                    raise InputError(f"name: another chart is also called {stem}.")
                stem = f"{stem}_{number}"
            planned.append(PlannedChart(table, chart, stem))
    return planned
