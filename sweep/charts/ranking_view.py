"""The part of a sensitivity study that a chart shows, and the words around it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from sweep.charts import analysis_keys, frame, layout, scales
from sweep.charts.captions import Wording, fixed_inputs
from sweep.charts.headings import Heading, heading_of
from sweep.charts.lettering import axis_label
from sweep.charts.ranking_notes import CAUTION, notes_of
from sweep.charts.view import Side, sorted_along
from sweep.config.schema import Chart, one_or_many
from sweep.errors import InputError, listed, unknown, warn
from sweep.results import flags, provenance, selection
from sweep.results.bases import mixed_bases
from sweep.results.display import Display

N_SAMPLES = "n_samples"


class _Method(NamedTuple):
    title: str
    scale: str  # with `{output}` where the indices have the output's unit
    legends: dict[str, str]  # for each index that can be drawn; the first is the main one


_METHODS = {
    "sobol": _Method(
        "Sobol indices", "Share of the variance", {"ST": "total", "S1": "first order"}
    ),
    "shapley": _Method("Shapley effects", "Share of the variance", {"shapley": "Shapley effect"}),
    "morris": _Method(
        "Morris screening",
        "Elementary effect on {output}",
        {"mu_star": "mean size μ*", "sigma": "spread σ"},
    ),
    "elasticity": _Method(
        "Elasticities", "Per cent of change, for 1% of the input", {"elasticity": "at the mean"}
    ),
}


@dataclass(frozen=True)
class Ranking:
    spec: Chart
    display: Display
    data: xr.Dataset  # in the units shown
    legends: dict[str, str]  # for each variable that is drawn
    x: str | None  # the dimension that curves follow
    series: list[str]  # the dimensions, other than `input`, that share a panel
    facets: list[str]

    @property
    def method(self) -> _Method:
        return _METHODS[self.data.attrs["analysis"]]

    @property
    def has_output_unit(self) -> bool:
        return self.spec.kind == "tornado" or "{output}" in self.method.scale

    @property
    def shares_scale(self) -> bool:
        return not (self.has_output_unit and "output" in self.facets)

    @property
    def panels(self) -> list[layout.Place]:
        return layout.places(self.data, self.facets)

    def words_for(self, place: layout.Place) -> list[str]:
        return analysis_keys.words_for(self.data, place)

    def set_value_scale(self, grid: np.ndarray, number: int, side: Side) -> str:
        """Set up the axis of the indices or swings in that panel, and return its label."""
        data = self.data if self.shares_scale else self._of_output_in(self.panels[number])
        values = [variable.values.ravel() for variable in data.values()]
        if self.spec.kind != "tornado":
            values.append(np.zeros(1))
        unit = str(data["output_units"].values.flat[0]) if self.has_output_unit else "1"
        power = scales.set_numbers(grid, side, np.concatenate(values), unit)
        label = self.method.scale
        if self.has_output_unit:
            output = axis_label(listed(np.ravel(data["output"]).tolist()), {"units": unit}, power)
            label = output if self.spec.kind == "tornado" else label.format(output=output)
        elif power:
            label = axis_label(label, {}, power)
        if len(self.legends) == 1 and len(self.method.legends) > 1:
            label += f", {next(iter(self.legends.values()))}"
        return scales.chosen_label(side, label, self.spec.mathtext)

    def _of_output_in(self, panel: layout.Place) -> xr.Dataset:
        return self.data.isel(output=panel["output"])

    @property
    def headings(self) -> list[Heading]:
        return [heading_of(self.spec, self.words_for(facet)) for facet in self.panels]

    def is_cautioned(self, place: layout.Place | None = None) -> xr.DataArray:
        """Pick the points that have a warning, in one panel or in all."""
        if CAUTION not in self.data.coords:
            return xr.DataArray(False)
        return self.data[CAUTION].isel(place or {}, missing_dims="ignore") != ""

    def say_if_empty(self, axes: Axes, facet: layout.Place) -> None:
        if all(self.data[name].isel(facet).isnull().all() for name in self.legends):
            frame.write_within(axes, "No indices")

    def wording(self, heading: str, how: str) -> Wording:
        spec, outputs = self.spec, listed(np.ravel(self.data["output"]).tolist())
        title = f"{heading} of {outputs}" if spec.title is None else spec.title
        data = self.data.drop_vars(["output", "output_units", CAUTION], errors="ignore")
        notes = notes_of(self.data)
        if spec.kind == "tornado":
            unlike = mixed_bases(
                provenance.models_shown(data), np.ravel(self.data["output"]).tolist()
            )
            notes += [f"Warning: {warning}" for warning in unlike]
        if self.x and self.x != N_SAMPLES and self.is_cautioned().any():
            notes.append("A grey band covers the points with a warning.")
        if spec.caption == "none":
            warn(notes)
            return Wording(title, [], "")
        is_short = spec.caption == "short"
        fixed = fixed_inputs(data, self.display, is_short)
        sources = [] if is_short else provenance.sources(data)
        return Wording(title, [*fixed, *sources, how, *notes], "")


def _indices(results: xr.Dataset, spec: Chart) -> dict[str, str]:
    """Return the legend of each index that is drawn."""
    legends = _METHODS[results.attrs["analysis"]].legends
    if spec.kind == "convergence":
        legends = {name: words for name, words in legends.items() if f"{name}_by_n" in results}
        if not legends:
            raise InputError(
                "a convergence chart needs the indices at each number of samples. Run a sampled "
                "method with convergence=True."
            )
    names = spec.index or list(legends)[: None if spec.kind == "bar" else 1]
    for name in names:
        if name not in legends:
            raise unknown("index", name, legends)
    return {name: legends[name] for name in names}


def _with_bounds(results: xr.Dataset, index: str, source: str) -> dict[str, xr.DataArray]:
    """Return the variable under the index's name, with its `_low` and `_high` if it has bounds."""
    values = results[source]
    found = {index: values}
    for end, sign in (("low", -1), ("high", 1)):
        if f"{source}_{end}" in results.data_vars:
            found[f"{index}_{end}"] = results[f"{source}_{end}"]
        elif f"{source}_conf" in results.data_vars:
            bound = values + sign * results[f"{source}_conf"]
            found[f"{index}_{end}"] = bound.assign_attrs(values.attrs)
    return found


def _drawn(results: xr.Dataset, spec: Chart) -> tuple[xr.Dataset, dict[str, str]]:
    """Return the variables that are drawn, and the legends of the main ones."""
    if spec.kind == "tornado":
        legends = {name: results[name].attrs["long_name"] for name in ("at_low", "at_high")}
        return results[[*legends, "base"]], legends
    legends = _indices(results, spec)
    variables: dict[str, xr.DataArray] = {}
    for index in legends:
        source = f"{index}_by_n" if spec.kind == "convergence" else index
        variables |= _with_bounds(results, index, source)
    return xr.Dataset(variables, attrs=results.attrs), legends


def _selection(results: xr.Dataset, spec: Chart) -> dict[str, object]:
    """Without a role or a choice, the first output is drawn. One input keeps its dimension."""
    chosen = dict(spec.select)
    if spec.output:
        chosen.setdefault("output", spec.output)
    elif "output" not in (spec.hue, spec.col, spec.row):
        chosen.setdefault("output", str(results["output"].values.flat[0]))
    if "input" in chosen:
        chosen["input"] = one_or_many(chosen["input"])
    return chosen


def ranking_of(results: xr.Dataset, spec: Chart) -> Ranking:
    """Check the keys against the results, and return what they show."""
    outputs, units = (np.ravel(results[name]).tolist() for name in ("output", "output_units"))
    display = analysis_keys.display_with(dict(zip(outputs, units, strict=True)), results, spec)
    data, legends = _drawn(results, spec)
    if (caution := flags.caution_name(results.dims)) in results.data_vars:
        data = data.assign_coords({CAUTION: results[caution].variable})
    if "output" not in data.dims:
        data = data.expand_dims("output").assign_coords(output_units=("output", units))
    chosen = _selection(results, spec)
    data = selection.select(data, chosen, display)
    x = N_SAMPLES if spec.kind == "convergence" else spec.x
    if spec.kind == "lines" and (x not in data.dims or selection.is_categorical(data[x])):
        raise InputError("x must be a numeric axis of the study.")
    if x and x not in data.dims:
        raise InputError(f"{x} is drawn, so select a list of its values, or none.")
    choices = [str(dim) for dim in data.dims if dim != (x or "input")]
    with_output = spec.model_copy(update={"select": chosen})
    series, facets = analysis_keys.series_and_facets(data, with_output, choices)
    along = [x] if x else []
    data = selection.only_along(data, ["input", *along, *series, *facets], "x, hue, col or row")
    data = sorted_along(display.converted(data), along)
    series = [dim for dim in series if dim != "input"]
    ranking = Ranking(spec, display, data, legends, x, series, facets)
    if ranking.has_output_unit and "output" in series and np.unique(data["output_units"]).size > 1:
        raise InputError("hue: these outputs have different units. Use output as col or row.")
    return ranking
