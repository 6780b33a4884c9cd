"""The charts and the report that a run leaves beside its store."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import xarray as xr

from sweep.charts.view import FRONT, View, has_section, objectives_of, view_of
from sweep.config.schema import Chart, one_or_many
from sweep.errors import InputError, concerning, unknown
from sweep.reports.page import render_report
from sweep.store.files import Files

REPORT = "report.html"
FORMATS = ("png", "svg", "pdf")


@dataclass(frozen=True)
class Planned:
    spec: Chart
    stem: str

    @property
    def files(self) -> list[str]:
        return [f"{self.stem}.{kind}" for kind in self.spec.formats]


def default_stem(view: View) -> str:
    if view.spec.kind == "section":
        return "section"
    return f"{view.z}_{view.spec.kind}" if view.z else f"{view.y}_against_{view.x}"


def check_file_keys(stem: str, formats: list[str]) -> None:
    for kind in formats:
        if kind not in FORMATS:
            raise unknown("format", kind, FORMATS)
    if not re.fullmatch(r"\w[\w .+-]{0,150}(?<!\.png|\.svg|\.pdf)", stem):
        raise InputError("name: give a plain file name, with no folder or ending.")


def planned(tables: Any, dataset: Callable[[], xr.Dataset]) -> list[Planned]:
    """Checks each `[[chart]]` against the study's shape, before anything is computed."""
    tables = one_or_many(tables)
    if not tables:
        return []
    from sweep.charts.design_chart import check_numbers  # matplotlib is slow to import

    lazy, charts = dataset(), list[Planned]()
    for number, table in enumerate(tables, 1):
        with concerning(f"chart {number}"):
            spec = Chart.read(table)
            check_numbers(view := view_of(lazy, spec))
            check_file_keys(stem := spec.name or default_stem(view), spec.formats)
            if stem.casefold() in (it.stem.casefold() for it in charts):
                if spec.name:
                    raise InputError(f"name: another chart is also called {stem}.")
                stem = f"{stem}_{number}"
            charts.append(Planned(spec, stem))
    return charts


def file_names(charts: list[Planned]) -> list[str]:
    return [*(name for chart in charts for name in chart.files), REPORT]


def draw(dataset: xr.Dataset, chart: Planned) -> dict[str, bytes]:
    """By format. The report shows the PNG, so there always is one."""
    from sweep.charts.design_chart import design_chart
    from sweep.charts.frame import image

    with concerning(f"chart {chart.stem}"):
        figure = design_chart(view_of(dataset, chart.spec))
    return {kind: image(figure, kind) for kind in {"png", *chart.spec.formats}}


def write(
    folder: Files, dataset: xr.Dataset, charts: list[Planned], config: dict[str, Any]
) -> None:
    pictures = []
    if has_section(dataset) and all(it.spec.kind != "section" for it in charts):
        with suppress(InputError):  # nobody asked for it, and the report says why points fail
            section = draw(dataset, Planned(Chart(kind="section"), "section"))
            pictures.append(("The section", section["png"]))
    if objectives_of(dataset) and not charts:
        middle = {str(dim): n // 2 for dim, n in dataset.sizes.items() if dim != FRONT}
        front = draw(dataset.isel(middle), Planned(Chart(kind="pareto"), "front"))
        pictures.append(("The Pareto front", front["png"]))
    for chart in charts:
        images = draw(dataset, chart)
        pictures.append((chart.spec.title or chart.stem, images["png"]))
        for kind, name in zip(chart.spec.formats, chart.files, strict=True):
            folder.write(name, images[kind])
    folder.write(REPORT, render_report(dataset, pictures, config).encode(errors="replace"))
