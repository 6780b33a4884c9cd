"""Writes the aid: its words, its packed results, its scripts and the installed BokehJS."""

from importlib import resources
from pathlib import Path

import jinja2
import xarray as xr

from sweep.aid import contents, limits, packing
from sweep.aid.opening import opening
from sweep.aid.states import dimensions_of, padding, states_of
from sweep.charts.contents import FRONT
from sweep.config.schema import Export
from sweep.exports import results as tables
from sweep.exports.notes import about, legends
from sweep.results import provenance
from sweep.results.solved import rounded_safely

ENDING = ".html"
_SCRIPTS = ("stored.js", "elements.js", "chart.js", "table.js", "controls.js")


def selected(results: xr.Dataset, form: Export) -> tables.Selected:
    """Return what the aid will hold, still lazy, or refuse it."""
    limits.check_kind(results)
    found = tables.selected(results, form)
    limits.check_selection(found.data)
    return found


def _without_spare_places(data: xr.Dataset) -> xr.Dataset:
    """Drop the places that no Pareto front reaches."""
    if FRONT not in data.dims:
        return data
    is_spare = padding(data).all([dim for dim in data["status"].dims if dim != FRONT])
    return data if is_spare.all() else data.isel({FRONT: ~is_spare.values})


def _own_file(name: str) -> str:
    return resources.files("sweep.aid").joinpath("static", name).read_text("utf-8")


def _bokeh_scripts() -> list[str]:
    """Each starts with its licence, which so goes wherever the aid does."""
    from bokeh.util.paths import static_path

    folder = static_path() / "js"
    return [(folder / f"{name}.min.js").read_text("utf-8") for name in ("bokeh", "bokeh-api")]


def write(results: xr.Dataset, form: Export, path: Path) -> None:
    data, _, display = selected(results, form)
    data = rounded_safely(_without_spare_places(data.compute()), packing.DIGITS)
    states, state_places = states_of(data)
    stored = {
        "format": packing.FORMAT,
        "dimensions": [contents.dimension(data, dim) for dim in dimensions_of(data)],
        "outputs": [contents.output(data, name) for name in limits.outputs_of(data)],
        "states": states,
        "statePlaces": packing.packed(state_places),
        "opening": opening(results, data, display),
    }
    title, warnings = data.attrs.get("title", ""), contents.warnings_of(data)
    sources = provenance.sources(data)
    said_elsewhere = {title, *warnings, *sources, *legends(data)}
    template = jinja2.Environment(autoescape=True, trim_blocks=True).from_string(
        _own_file("page.html.jinja")
    )
    page = template.render(
        title=title or "Design aid",
        warnings=warnings,
        assumptions=[line for line in about(data, display) if line not in said_elsewhere],
        sources=sources,
        version=data.attrs.get("package_version", ""),
        digits=packing.DIGITS,
        only_permitted=form.permitted,
        stored=stored,
        style=_own_file("page.css"),
        scripts=[*_bokeh_scripts(), "\n".join(map(_own_file, _SCRIPTS))],
    ).encode(errors="replace")
    limits.check_bytes(data, len(page))
    path.write_bytes(page)
