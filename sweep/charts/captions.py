"""The title and the caption of a design chart."""

import numpy as np
import xarray as xr

from sweep.charts import cautions, curves, fields, isolines
from sweep.charts.view import View, is_reliability
from sweep.errors import warn
from sweep.results import flags, provenance, status, summaries


def caption_of(view: View, data: xr.Dataset) -> list[str]:
    present = set(np.unique(data["status"].values).tolist())
    notes = []
    if view.ratio_to:
        notes.append(f"Ratio to {view.ratio_to}.")
    if is_reliability(data):
        notes += cautions.of_reliability(view, data)
        present = set()
    if status.OUTSIDE_RANGE in present and view.z != "status":
        notes.append(fields.OUTSIDE_NOTE if view.z else curves.OUTSIDE_NOTE)
    failures = [
        status.MEANINGS[it].replace("_", " ") for it in status.MEANINGS if it > 1 and it in present
    ]
    if view.spec.kind == "pareto":
        notes.append("Each dot is a design that no other beats in both. None lies between them.")
    elif failures and view.z != "status":
        notes.append(f"Gaps: {', '.join(failures)}.")
    if view.spec.isolines:
        notes.append(isolines.NOTE)
    if view.spec.kind == "regime":
        notes.append("Borders are drawn between computed points.")
    if not data.attrs.get("complete", True):
        notes.append("The run is unfinished.")
    warn(warnings := cautions.warnings_of(view, data))
    facts = [*provenance.fixed_inputs(data, view.spec.units), *view.sources]
    remarks = cautions.remarks_of(view, data)
    basis = [] if is_reliability(data) else summaries.basis(data)
    # A short caption drops a long list of clauses, but never that no load was checked.
    notes += [line for line in basis if view.spec.caption != "short" or len(line) < 200]
    if view.spec.caption == "none":  # the key keeps the marks, and the rest is told to the author
        warn(remarks)
        return []
    if view.spec.caption == "short":
        facts = provenance.fixed_inputs(data, view.spec.units, short=True)
    return [*(f"Warning: {it}" for it in warnings), *facts, " ".join([*notes, *remarks])]


def verdict_of(view: View, data: xr.Dataset) -> str:
    """On the points that are drawn. Where no load is checked, the caption says so."""
    is_checked = any(scope.checked for scope in summaries.scopes(data).values())
    if not is_checked or is_reliability(data) or view.ratio_to:
        return ""
    # Where no design was found, the chart has a gap, and the caption says so.
    has_designs = "search" in data.attrs or bool(flags.find(data, flags.GOVERNED_BY))
    return summaries.headlines_of_points(data, with_gaps=not has_designs)[0]


def title_of(view: View, data: xr.Dataset) -> str:
    subject = view.z or (view.x if view.spec.kind == "interaction" else view.y)
    words = str(data[subject].attrs.get("long_name", subject))
    if view.spec.title is not None:
        return view.spec.title
    return data.attrs.get("title") or words[:1].upper() + words[1:]
