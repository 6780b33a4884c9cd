"""What the reader of a chart must be told about the numbers on it."""

import numpy as np
import xarray as xr

from sweep.charts.view import View, is_reliability
from sweep.results import flags, provenance, status, summaries


def _mixed_bases(view: View) -> list[str]:
    kinds: dict[str, list[str]] = {}
    for model in view.models:
        for name in (view.x, view.y, view.z):
            if basis := model.get("basis", {}).get(name):
                kinds.setdefault(basis, []).append(model["label"])
                break
    if len(kinds) < 2:
        return []
    nominal, design = (", ".join(kinds[it]) for it in ("nominal", "design"))
    return [
        f"A nominal strength ({nominal}) stands beside a design strength ({design}). To compare "
        "like with like, use M_design or V_design, or set the partial factors to 1."
    ]


def warnings_of(view: View, data: xr.Dataset) -> list[str]:
    name = flags.find(data, flags.GOVERNED_BY)
    governing = set(np.unique(data[name].values).tolist()) if name else set()
    return [*_mixed_bases(view), *summaries.bound_notes(data, governing)]


def of_reliability(view: View, data: xr.Dataset) -> list[str]:
    """The method, and the reason for each gap and each doubt among the points drawn."""
    demand = provenance.recorded(data, "config", {}).get("reliability", {}).get("demand")
    demand = demand["expr"] if isinstance(demand, dict) else demand
    sign = ">" if data.attrs.get("fails") == "above" else "<"
    notes = [f"Failure: {data.attrs['output']} {sign} {demand}."] * (demand is not None)
    notes.append(data.attrs.get("method", ""))
    if f"{view.y}_low" in data:
        notes.append(f"Shaded: {100 * data.attrs['confidence']:g}% bounds.")
    if "reason" in data.data_vars:
        doubtful = data["status"] == status.OUTSIDE_RANGE
        for mark, where in (("Hatched" if view.z else "Dashed", doubtful), ("Gaps", ~doubtful)):
            if reasons := sorted({*data["reason"].values[where.values].tolist()} - {""}):
                notes.append(f"{mark}: {'; '.join(reasons)}.")
    if flags.find(data, flags.CODE_LIMIT):
        notes.append("Code limits are checked at the medians.")
    return notes


def remarks_of(view: View, data: xr.Dataset) -> list[str]:
    """Unmarked points must not pass for permitted ones where nothing was checked."""
    checked = [it["label"] for it in view.models if it.get("limits")]
    unchecked = [it["label"] for it in view.models if not it.get("limits")]
    remarks = provenance.notes(data)
    if is_reliability(data):  # those about its points are told of the points drawn
        return [it for it in remarks if not it.startswith(("No result at", "In doubt at"))]
    if not view.spec.code_limits:
        remarks.append("Code limits are not shown.")
    elif checked and not flags.find(data, flags.CODE_LIMIT):
        remarks.append("Code limits are not shown: the results lack their flag.")
    elif checked and unchecked:
        remarks.append(f"No code limit is checked for {', '.join(unchecked)}.")
    elif any("limits" not in it for it in view.models):
        remarks.append("These results predate the check of code limits. Run the study again.")
    return remarks
