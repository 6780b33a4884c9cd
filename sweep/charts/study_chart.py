"""What every kind of chart of a study's results provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts.booklet import Drawn
from sweep.charts.shown_units import display_of
from sweep.config.schema import Chart, one_or_many
from sweep.results.selection import by_dimension, position

CallersAxes = Axes | Sequence[Axes] | np.ndarray  # one for each panel


class StudyChart(ABC):
    """A chart that is not drawn yet. Making it refuses keys that do not fit the results."""

    def __init__(self, results: xr.Dataset, spec: Chart) -> None:
        self.results = results
        self.spec = spec
        self.display = display_of(results, spec)

    @property
    @abstractmethod
    def file_stem(self) -> str:
        """The name of its file, unless the user gives one."""

    @abstractmethod
    def positions_shown(self) -> dict[str, list[int]]:
        """Return the positions that it needs on each dimension that it does not need whole."""

    @abstractmethod
    def draw(self, ax: CallersAxes | None = None) -> Drawn: ...

    def check_keys(self) -> None:
        """Refuse what drawing would refuse, as far as that takes no value of the results."""
        return

    def check_values(self, compute: Callable[[], xr.Dataset]) -> None:
        """Refuse values that cannot be drawn. `compute` gives those shown, and is costly."""
        return

    def selected_positions(self, but: Collection[str | None] = ()) -> dict[str, list[int]]:
        """Return the positions that `select` names, on each dimension but these."""
        return {
            dim: sorted(
                {position(self.results[dim], value, self.display) for value in one_or_many(values)}
            )
            for dim, values in by_dimension(self.results, self.spec.select, self.display).items()
            if dim not in but
        }
