"""The members of an envelope from the worst down, for the report, and a sheet for each."""

import jinja2
import numpy as np
import xarray as xr

from sweep.config.schema import Export
from sweep.engine.recipe import CASE_COUNT, NO_SECTION
from sweep.errors import InputError, quietly
from sweep.execution.recorded_points import plan_of_every_design, point_of
from sweep.explaining.in_a_study import workings_at
from sweep.exports.results import long_rows, selected
from sweep.exports.writing import heading
from sweep.reports.answer import cell_in_words
from sweep.reports.schedule_rows import MOST_LISTED, MOST_POINTS, SHEETS, Member, Schedule
from sweep.results import provenance, status, verdict
from sweep.results.display import Display
from sweep.results.worst_first import worst_first
from sweep.study.definition import Study
from sweep.study.plan import Plan


def _why_no_result(results: xr.Dataset, study: Study, position: int) -> str:
    place = dict(zip(study.sizes, np.unravel_index(position, study.shape), strict=True))
    if counts := study.variants[0].axes.get(CASE_COUNT):
        count = counts.at(np.array([place[study.dimension_of(CASE_COUNT)]])).item()
        if count <= 0:
            return "no section" if count == NO_SECTION else "no forces"
    if results["status"].values.flat[position] == status.INVALID_INPUT:
        return "an input is impossible"
    is_sized = study.search or study.variants[0].recipe.solve
    return "no size suffices" if is_sized else "the model has no solution"


def _table(
    results: xr.Dataset, study: Study, order: list[int]
) -> tuple[list[str], list[list[str]]]:
    """Who each member is, its verdict and utilisation, and then its case and its sizes."""
    envelope = provenance.recorded(results, "envelope", {})
    usages = [name for name in envelope["usages"] if name in results]
    searched = provenance.recorded(results, "search", {}).get("over", ())
    outputs = [name for name in (*usages, *searched, *envelope["shown"]) if name in results]
    data, every, _ = selected(results, Export(file="a.csv", outputs=outputs or ["status"]))
    added = [name for name in every if name not in data.variables]  # the verdict, and what governs
    carried = [name for name in data.coords if name not in data.dims]
    # The results and exports hold every label. Here there is room only for the sizes.
    carried = [name for name in carried if name in envelope["inputs"]]
    names = list(dict.fromkeys([*results["status"].dims, *added, *outputs, *carried]))
    rows = list(long_rows(data, names))
    cells = [
        [cell_in_words(cell, name in usages) for name, cell in zip(names, rows[i], strict=True)]
        for i in order
    ]
    header = [heading(data, name) if name in data.variables else str(name) for name in names]
    if added:  # what every pass rests on stands once, in the report's headline
        word, governs = (names.index(name) for name in added)
        for row, position in zip(cells, order, strict=True):
            row[governs] = row[governs] if row[word] in verdict.ALARMING else ""
            if row[word] == verdict.NO_RESULT:
                row[governs] = _why_no_result(results, study, position)
    return header, cells


def _sheet(results: xr.Dataset, plan: Plan, position: int) -> list[str]:
    """The workings of a member in its governing case, as HTML. One with no result has none."""
    place = np.unravel_index(position, results["status"].shape)
    member = results.isel(dict(zip(results["status"].dims, place, strict=True)))
    if member["status"].item() > status.OUTSIDE_RANGE:
        return []
    point = point_of(plan, member)
    try:
        with quietly():  # the run has given its warnings
            workings = workings_at(point, Display.of(results).system or "SI")
    except InputError:
        return []
    return [working._repr_html_() for working in workings]


def schedule_of(results: xr.Dataset, study: Study) -> Schedule | None:
    envelope = provenance.recorded(results, "envelope", {})
    if not envelope or results["status"].size > MOST_POINTS:
        return None
    results = results.compute()
    every = worst_first(results)
    order = every[:MOST_LISTED]
    header, rows = _table(results, study, order)
    plan = plan_of_every_design(study)
    sheets = [_sheet(results, plan, position) for position in order[: envelope["sheets"]]]
    members = [
        Member(
            row, any(word in row for word in verdict.ALARMING), bool(i < len(sheets) and sheets[i])
        )
        for i, row in enumerate(rows)
    ]
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("sweep.reports", ""), autoescape=True, trim_blocks=True
    )
    page = templates.get_template(f"{SHEETS}.jinja").render(
        title=results.attrs["title"] or "Sheets of the members",
        header=header,
        sheets=zip(members, sheets, strict=False),
        labels=len(results["status"].dims),
    )
    return Schedule(header, members, len(every) - len(order), len(sheets) < len(order), page)
