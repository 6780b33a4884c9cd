"""The title, the verdict and the caption of a design chart."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.charts import cautions, isolines
from sweep.charts.contents import is_reliability
from sweep.charts.lettering import capitalised
from sweep.charts.view import View
from sweep.errors import warn
from sweep.results import flags, provenance, status, summaries

OUTSIDE_ON_CURVES = "Dashed, or open markers: outside the model's range."
OUTSIDE_ON_FIELDS = "Hatched on a slant: outside the model's range."
LONGEST_SHORT_NOTE = 200  # characters


class Wording(NamedTuple):
    title: str
    caption: list[str]
    verdict: str


def _status_notes(view: View, data: xr.Dataset) -> list[str]:
    """Return what the dashes, the hatching and the gaps mean."""
    notes, gaps = [], []
    if is_reliability(data):
        notes += cautions.of_reliability(view, data)
    elif view.z != "status":
        present = set(np.unique(data["status"].values).tolist())
        if status.OUTSIDE_RANGE in present:
            notes.append(OUTSIDE_ON_FIELDS if view.z else OUTSIDE_ON_CURVES)
        gaps = [
            meaning.replace("_", " ")
            for code, meaning in status.MEANINGS.items()
            if code > status.OUTSIDE_RANGE and code in present
        ]
    if view.traits.note_in_place_of_gaps:
        notes.append(view.traits.note_in_place_of_gaps)
    elif gaps:
        notes.append(f"Gaps: {', '.join(gaps)}.")
    return notes


def _notes(view: View, data: xr.Dataset) -> list[str]:
    notes = [f"Ratio to {view.ratio_to}."] if view.ratio_to else []
    notes += _status_notes(view, data)
    if view.spec.isolines:
        notes.append(isolines.NOTE)
    if view.traits.note:
        notes.append(view.traits.note)
    if not data.attrs.get("complete", True):
        notes.append("The run is unfinished.")
    basis = [] if is_reliability(data) else summaries.basis(data)
    if view.spec.caption == "short":
        # This drops a long list of clauses, but never what was assumed or left unchecked.
        kept = [line for line in basis if len(line) < LONGEST_SHORT_NOTE]
        assumed = [words for scope in summaries.scopes(data).values() for words in scope.assumed]
        if len(kept) < len(basis) and assumed:
            kept.append(f"Note: {'; '.join(dict.fromkeys(assumed))}.")
        basis = kept
    return notes + basis


def _caption(view: View, data: xr.Dataset) -> list[str]:
    warnings = cautions.warnings_of(view, data)
    warn(warnings)
    remarks = cautions.remarks_of(view, data)
    if view.spec.caption == "none":  # the key keeps the marks, and the rest is told to the author
        warn(remarks)
        return []
    is_short = view.spec.caption == "short"
    return [
        *(f"Warning: {warning}" for warning in warnings),
        *provenance.fixed_inputs(data, view.display, short=is_short),
        *([] if is_short else view.sources),
        " ".join([*_notes(view, data), *remarks]),
    ]


def _verdict(view: View, data: xr.Dataset) -> str:
    """Return the verdict on the points drawn, or nothing if no load is checked."""
    is_checked = any(scope.checked for scope in summaries.scopes(data).values())
    if not is_checked or is_reliability(data) or view.ratio_to:
        return ""
    # Where no design was found, the chart has a gap, and the caption says so.
    has_designs = "search" in data.attrs or bool(flags.find(data, flags.GOVERNED_BY))
    return summaries.headlines_of_points(data, with_gaps=not has_designs)[0]


def _title(view: View, data: xr.Dataset) -> str:
    if view.spec.title is not None:
        return view.spec.title
    subject = view.z or (view.x if view.traits.titled_by_x else view.y)
    return data.attrs.get("title") or capitalised(
        str(data[subject].attrs.get("long_name", subject))
    )


def wording_of(view: View, data: xr.Dataset) -> Wording:
    """Return the words around the chart. What its author must know also comes as a warning."""
    return Wording(_title(view, data), _caption(view, data), _verdict(view, data))
