"""Says in words how many points the code permits, and what governed a solved input."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from sweep.results import flags, provenance, status, verdict
from sweep.results.label_stamps import joined_along, reduced_along
from sweep.results.verdict import Scope

ALTERED = "the results were masked or interpolated, so nothing is said to pass"
OWN_LIMIT = "a limit or requirement of its own study"


def flag_counts(
    dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]
) -> list[tuple[str, int]]:
    """Return each value of each flag in words, with the number of its points."""
    names = [name for name in flags.names_in(dataset) if name != "status"]
    return [
        row for name in names for row in flags.summary(dataset[name].attrs, tally.get(name, {}))
    ]


def without_padding(tally: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    """Take the places beyond a front's end or a member's last case, which are no points, out of
    the counts."""
    spare = {str(cause): tally["status"].get(str(cause), 0) for cause in status.NO_POINT}
    spare[str(flags.UNKNOWN)] = sum(spare.values())
    return {
        name: {key: left for key, n in counts.items() if (left := n - spare.get(key, 0))}
        for name, counts in tally.items()
    }


def _has_altered_flags(dataset: xr.Dataset) -> bool:
    """`where`, `reindex`, `interp` and `mean` turn flags into floats."""
    kinds = {dataset[name].dtype.kind for name in flags.names_in(dataset)}
    return "f" in kinds


def as_codes(flag: xr.DataArray) -> np.ndarray:
    """Return a flag as integers. A value that was masked or averaged becomes UNKNOWN."""
    values = flag.values
    if values.dtype.kind == "f":
        values = np.where((values % 1 == 0) & (values >= 0), values, flags.UNKNOWN)
    return np.minimum(values, flags.UNKNOWN).astype(int)


def scopes(dataset: xr.Dataset) -> dict[str, Scope]:
    """Return what was checked, by the label of each model that gives a verdict, or "" for all."""
    if not flags.find(dataset, flags.CODE_LIMIT):
        return {}
    records = provenance.recorded(dataset, verdict.SCOPES, {})
    found = {label: verdict.from_record(record) for label, record in records.items()}
    if not found or joined_along(dataset):  # an earlier release's, or of several studies
        labels = [
            model["label"] for model in provenance.models_shown(dataset) if model.get("limits")
        ]
        gap = "it is not known which loads were checked" if found else verdict.NO_LOAD
        if found or "model" not in dataset.coords:
            labels = [""]
        found = dict.fromkeys(labels, Scope(gaps=(gap,)))
    if (is_reduced := bool(reduced_along(dataset))) or _has_altered_flags(dataset):
        gap = verdict.REDUCED if is_reduced else ALTERED
        found = {label: scope.with_gaps([gap]) for label, scope in found.items()}
    if "model" in dataset.coords and "" not in found:
        shown = dataset["model"].values.reshape(-1).tolist()
        return {label: scope for label, scope in found.items() if label in shown}
    return found


class PointVerdicts(NamedTuple):
    """Text at each point. Both are empty for a model that gives no verdict."""

    verdict: xr.Variable
    governs: xr.Variable


def _points_of_model(data: xr.Dataset, label: str, like: xr.DataArray) -> np.ndarray:
    if not label or "model" not in data.coords:
        return np.ones(like.shape, bool)
    return (data["model"] == label).broadcast_like(like).transpose(*like.dims).values


def at_each_point(data: xr.Dataset) -> PointVerdicts:
    """Return the verdict at each point, and what governs it."""
    statuses, limits = xr.broadcast(data["status"], data[flags.find(data, flags.CODE_LIMIT)])
    descriptions = flags.descriptions(limits.attrs)
    if joined_along(data):  # each study numbers its own requirements
        descriptions = {n: text for n, text in descriptions.items() if "requirement " not in text}
    words = np.full(statuses.size, "", object)
    governing = np.full(statuses.size, "", object)
    # Both bytes in one number, so that each pair that occurs is put into words only once.
    pairs = np.ravel(as_codes(statuses) * 256 + as_codes(limits))
    for label, scope in scopes(data).items():
        own = _points_of_model(data, label, statuses).ravel()
        distinct, where = np.unique(pairs[own], return_inverse=True)
        distinct_statuses, distinct_limits = np.divmod(distinct, 256)
        verdicts = scope.verdicts(distinct_statuses, distinct_limits)
        reasons = [
            scope.governs(word, descriptions.get(limit, OWN_LIMIT) if word == verdict.FAILS else "")
            for word, limit in zip(verdicts, distinct_limits.tolist(), strict=True)
        ]
        words[own] = verdicts[where]
        governing[own] = np.array(reasons, object)[where]
    return PointVerdicts(
        xr.Variable(statuses.dims, words.reshape(statuses.shape)),
        xr.Variable(statuses.dims, governing.reshape(statuses.shape)),
    )


def basis(dataset: xr.Dataset) -> list[str]:
    """Say what the loads were checked against, or else that none was."""
    found = scopes(dataset)
    checked = []
    for label, scope in found.items():
        if scope.checked:
            strengths = scope.governs(verdict.PASS, "")
            checked.append(f"{label}: {strengths}" if len(found) > 1 else strengths)
    if checked:
        return [f"Load checked against {'. '.join(checked)}."]
    return [f"Permitted means: {scope.at_best}." for scope in list(found.values())[:1]]


def _headline_without_loads(best: str, counts: Mapping[str, int]) -> str:
    """Among bare strengths, a point beyond a limit is part of the chart, and no failed member."""
    total = sum(counts.values())
    within = sum(count for word, count in counts.items() if not word.isupper())
    if within < total:
        return f"At {within:,} of {total:,} points: {best}."
    return f"{best[0].upper()}{best[1:]}."


def _headlines(dataset: xr.Dataset, counts: Mapping[str, int], failing: list[str]) -> list[str]:
    if not counts:
        return []
    found = scopes(dataset).values()
    is_checked = any(scope.checked for scope in found)
    unloaded = [scope for scope in found if verdict.NO_LOAD in scope.gaps]
    if unloaded and not is_checked:
        return [_headline_without_loads(unloaded[0].at_best, counts)]
    headline = verdict.in_a_sentence(counts, "points")
    if failing:
        headline += f" What fails: {'; '.join(failing)}."
    return [headline, *basis(dataset)] if is_checked else [headline]


def headlines(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    """Return the verdict on a whole study in a sentence, and then what it rests on."""
    if not (name := flags.find(dataset, flags.CODE_LIMIT)):
        return []
    counts, words = tally.get(name, {}), flags.descriptions(dataset[name].attrs)
    broken = [number for number in counts if flags.is_broken(int(number))]
    failing = [
        words[int(number)] for number in sorted(broken, key=counts.__getitem__, reverse=True)
    ]
    lines = _headlines(dataset, tally.get(status.VERDICTS, {}), failing)
    labels = dataset["model"].values.reshape(-1).tolist() if "model" in dataset.coords else []
    if lines and (unjudged := [label for label in labels if not {label, ""} & {*scopes(dataset)}]):
        lines[0] += f" There is no verdict for {', '.join(unjudged)}."
    return lines


def headlines_of_points(data: xr.Dataset, with_gaps: bool = True) -> list[str]:
    """As `headlines`, for the points of a loaded Dataset."""
    if not scopes(data):
        return []
    words, governing = (variable.values.ravel() for variable in at_each_point(data))
    counts = Counter(word for word in words.tolist() if word)
    if ("front" in data.dims or not with_gaps) and len(counts) > 1:  # a front is padded
        del counts[verdict.NO_RESULT]
    failing = Counter(governing[words == verdict.FAILS].tolist())
    return _headlines(data, counts, [limit for limit, _ in failing.most_common()])


def all_accepted(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> bool:
    """Whether every point has a verdict that satisfies `--check`."""
    found = scopes(dataset).values()
    accepted = {scope.at_best for scope in found if scope.is_complete}
    counts, points = tally.get(status.VERDICTS, {}), without_padding(tally)["status"]
    return counts.keys() <= accepted and sum(counts.values()) == sum(points.values())


def left_out(tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    """Say why a search left designs out. It does not try those that cannot beat its best."""
    counts = dict(tally.get(status.LEFT_OUT, {}))
    if not (total := counts.pop(status.IN_ALL, 0)):
        return []
    reasons = "; ".join(
        f"{count:,} fail the condition “{demand}”" for demand, count in counts.items()
    )
    return [f"Of those that it tried, the search left out {total:,}: {reasons}."]


def summary(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    """Return the lines that count a study's points by status and by flag."""
    tally = without_padding(tally)
    points, lines = sum(tally["status"].values()), status.summary(tally["status"])
    lines[:0] = [f"At each point: {words}." for words in provenance.of_envelope(dataset)]
    if search := provenance.recorded(dataset, "search", {}):
        aim = f"Of {search['designs']:,} designs at each point: {search['words']}."
        lines[:0] = [aim, *left_out(tally)]
    rows = [status.count_line(n, words, points) for words, n in flag_counts(dataset, tally)]
    return [*lines, "", *rows] if rows else lines


def bound_notes(dataset: xr.Dataset, governing: set[int]) -> list[str]:
    """A search that only ever returns the bound that it starts from has run the wrong way."""
    ways = {flags.LOW_BOUND: ("low", "greatest"), flags.HIGH_BOUND: ("high", "least")}
    return [
        f"{name} sits on its {side} bound at every point that has a result, so the target sets "
        f'none of them. Move the bound, or ask for the other end with find = "{other}".'
        for name in provenance.solved_inputs(dataset)
        for code, (side, other) in ways.items()
        if governing - {flags.UNKNOWN} == {code}
    ]
