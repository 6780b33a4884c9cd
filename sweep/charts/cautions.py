"""What the reader of a chart must be told about the numbers on it."""

import numpy as np
import xarray as xr

from sweep.charts.contents import is_reliability
from sweep.charts.strokes import has_own_dashes
from sweep.charts.view import View
from sweep.results import flags, provenance, status, summaries
from sweep.results.bases import mixed_bases


def warnings_of(view: View, data: xr.Dataset) -> list[str]:
    flag = flags.find(data, flags.GOVERNED_BY)
    governing = set(np.unique(data[flag].values).tolist()) if flag else set()
    return [
        *mixed_bases(view.models, (view.x, view.y, view.z)),
        *summaries.bound_notes(data, governing),
    ]


def _failure_notes(data: xr.Dataset) -> list[str]:
    demand = provenance.recorded(data, "config", {}).get("reliability", {}).get("demand")
    if isinstance(demand, dict):
        demand = demand["expr"]
    if demand is None:
        return []
    sign = ">" if data.attrs.get("fails") == "above" else "<"
    return [f"Failure: {data.attrs['output']} {sign} {demand}."]


def of_reliability(view: View, data: xr.Dataset) -> list[str]:
    """Return the method, and the reason for each gap and each doubt among the points drawn."""
    notes = [*_failure_notes(data), data.attrs.get("method", "")]
    if f"{view.y}_low" in data:
        notes.append(f"Shaded: {100 * data.attrs['confidence']:g}% bounds.")
    if "reason" in data.data_vars:
        doubtful = data["status"].values == status.OUTSIDE_RANGE
        on_curves = "On a grey band" if has_own_dashes(view) else "Dashed"
        for mark, where in (("Hatched" if view.z else on_curves, doubtful), ("Gaps", ~doubtful)):
            if reasons := sorted(set(data["reason"].values[where].tolist()) - {""}):
                notes.append(f"{mark}: {'; '.join(reasons)}.")
    if flags.find(data, flags.CODE_LIMIT):
        notes.append("Code limits are checked at the medians.")
    return notes


def remarks_of(view: View, data: xr.Dataset) -> list[str]:
    """Return the results' notes, and why an unmarked point may yet not be a permitted one."""
    remarks = provenance.notes(data)
    if is_reliability(data):  # `of_reliability` tells of the points that are drawn
        return [note for note in remarks if not note.startswith(("No result at", "In doubt at"))]
    checked = [model["label"] for model in view.models if model.get("limits")]
    unchecked = [model["label"] for model in view.models if not model.get("limits")]
    if not view.spec.code_limits:
        remarks.append("Code limits are not shown.")
    elif checked and not flags.find(data, flags.CODE_LIMIT):
        remarks.append("Code limits are not shown: the results lack their flag.")
    elif checked and unchecked:
        remarks.append(f"No code limit is checked for {', '.join(unchecked)}.")
    elif any("limits" not in model for model in view.models):
        remarks.append("These results predate the check of code limits. Run the study again.")
    return remarks
