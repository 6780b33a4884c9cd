"""What the charts share that draw the member at single points of a study."""

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

import xarray as xr
from matplotlib.figure import Figure

from sweep.charts import appearance
from sweep.charts.captions import fixed_inputs
from sweep.charts.study_chart import CallersAxes, StudyChart
from sweep.config.schema import Chart
from sweep.errors import InputError, listed
from sweep.results import flags, provenance, status, summaries
from sweep.results.selection import select

if TYPE_CHECKING:
    from sweep.charts.computed_points import Block


def in_words(cause: status.Cause) -> str:
    return f"{status.MEANINGS[cause.status].replace('_', ' ')}: {cause.reason}."


def warnings_at(data: xr.Dataset, block: "Block") -> list[str]:
    warnings = [in_words(cause) for cause in block.counts if cause.status != status.OK]
    if limit_flag := flags.find(data, flags.CODE_LIMIT):
        number = block.values[limit_flag].item()
        if flags.is_broken(number):
            limit = flags.descriptions(data[limit_flag].attrs)[number]
            warnings.append(f"not permitted: {limit}.")
    governed_flag = flags.find(data, flags.GOVERNED_BY)
    governing = {block.values[governed_flag].item()} if governed_flag else set()
    return warnings + summaries.bound_notes(data, governing)


class PointChart(StudyChart):
    """It takes the middle value of each axis that is not selected, and has no panels."""

    KEYS: ClassVar = frozenset(
        {"kind", "caption", "select", "units", "title", "name", "formats", "dpi"}
    )

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        super().__init__(results, spec)
        if others := spec.model_dump(exclude_defaults=True).keys() - self.KEYS:
            raise InputError(f"a {spec.kind} chart has no {listed(sorted(others))}. Use select.")
        selected = select(results[flags.names_in(results)], spec.select, self.display)
        self.panel_dims = [dim for dim in (spec.row, spec.col) if dim]
        middle = {
            dim: size // 2 for dim, size in selected.sizes.items() if dim not in self.panel_dims
        }
        self.shown = self.display.converted(selected.isel(middle))

    @property
    def file_stem(self) -> str:
        return self.spec.kind

    @property
    def has_short_caption(self) -> bool:
        return self.spec.caption in ("short", "none")

    def positions_shown(self) -> dict[str, list[int]]:
        middle = {
            str(dim): [size // 2]
            for dim, size in self.results.sizes.items()
            if dim not in self.panel_dims
        }
        return middle | self.selected_positions()

    def inputs_and_sources(self) -> list[str]:
        return [
            *fixed_inputs(self.shown, self.display, self.has_short_caption),
            *([] if self.has_short_caption else provenance.sources(self.shown)),
        ]

    def draw(self, ax: CallersAxes | None = None) -> Figure:
        if ax is not None:
            raise InputError(f"a {self.spec.kind} is drawn on a sheet of its own, and takes no ax.")
        with appearance.lock:
            return self._draw_sheet()

    @abstractmethod
    def _draw_sheet(self) -> Figure: ...
