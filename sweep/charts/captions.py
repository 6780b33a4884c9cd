"""The title, the verdict and the caption of a design chart."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.charts import cautions, isolines
from sweep.charts.contents import is_reliability
from sweep.charts.fields import is_coarse
from sweep.charts.lettering import capitalised, plain_symbol
from sweep.charts.strokes import has_own_dashes
from sweep.charts.view import View
from sweep.errors import warn
from sweep.results import flags, provenance, status, summaries
from sweep.results.display import Display

OUTSIDE_ON_CURVES = "Dashed, or open markers: outside the model's range."
OUTSIDE_ON_A_BAND = "On a grey band, or open markers: outside the model's range."
OUTSIDE_ON_FIELDS = "Hatched on a slant: outside the model's range."
LONGEST_SHORT_NOTE = 200  # characters


class Wording(NamedTuple):
    title: str
    caption: list[str]
    verdict: str
    subject: str = ""  # what the numbers on a map are


def fixed_inputs(data: xr.Dataset, display: Display, is_short: bool) -> list[str]:
    """Return the lines of a caption that state the inputs, with symbols in place of their names."""
    lines = provenance.fixed_inputs(data, display, is_short)
    models = provenance.models_shown(data)
    names = {*map(str, data.variables), *provenance.recorded(data, "inputs", {})}
    names |= {name for model in models for name in model["inputs"]}
    names |= {name for line in lines for name in re.findall(r"(\w+) = ", line)}
    symbols = {name: plain_symbol(name) for name in names}
    taken = Counter(symbols.values())  # two names must not read alike
    symbols = {name: shown for name, shown in symbols.items() if taken[shown] == 1}
    return [re.sub(r"\w+", lambda word: symbols.get(word[0], word[0]), line) for line in lines]


def _status_notes(view: View, data: xr.Dataset) -> list[str]:
    """Return what the dashes, the hatching and the gaps mean."""
    notes, gaps = [], []
    if is_reliability(data):
        notes += cautions.of_reliability(view, data)
    elif view.z != "status":
        present = set(np.unique(data["status"].values).tolist())
        if status.OUTSIDE_RANGE in present:
            on_curves = OUTSIDE_ON_A_BAND if has_own_dashes(view) else OUTSIDE_ON_CURVES
            notes.append(OUTSIDE_ON_FIELDS if view.z else on_curves)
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


def _breaks_a_limit(data: xr.Dataset) -> bool:
    limit = flags.find(data, flags.CODE_LIMIT)
    return bool(limit and flags.is_broken(data[limit]).any())


def _notes(view: View, data: xr.Dataset) -> list[str]:
    notes = [f"Ratio to {view.ratio_to}."] if view.ratio_to else []
    notes += _status_notes(view, data)
    if view.spec.isolines:
        notes.append(isolines.NOTE)
    if view.traits.note:
        notes.append(view.traits.note)
    if view.traits.is_field and _breaks_a_limit(data):
        if is_coarse([data.sizes[dim] for dim in view.along]):
            notes.append("The heavy border stands at the last computed points that are permitted.")
        elif not view.traits.note:
            notes.append("Borders are drawn between computed points.")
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
        *fixed_inputs(data, view.display, is_short),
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
