"""Says in words how many points the code permits, and what governed a solved input."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import xarray as xr

from sweep.results import flags, provenance, status, verdict
from sweep.results.label_stamps import joined_along, reduced_along
from sweep.results.verdict import Scope

ALTERED = "the results were masked or reduced, so nothing is said to pass"
OWN_LIMIT = "a limit or requirement of its own study"


def flag_counts(
    dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]
) -> list[tuple[str, int]]:
    names = flags.names_in(dataset)[1:]
    return [row for it in names for row in flags.summary(dataset[it].attrs, tally.get(it, {}))]


def without_padding(tally: Mapping[str, Mapping[str, int]]) -> dict[str, dict[str, int]]:
    """The places beyond the end of a front are no points."""
    padding = tally["status"].get(str(status.PADDING), 0)
    spare = {str(status.PADDING): padding, str(flags.UNKNOWN): padding}
    return {
        name: {key: left for key, n in counts.items() if (left := n - spare.get(key, 0))}
        for name, counts in tally.items()
    }


def _has_altered_flags(dataset: xr.Dataset) -> bool:
    """`where`, `reindex`, `interp` and `mean` turn flags into floats."""
    kinds = {dataset[name].dtype.kind for name in flags.names_in(dataset)}
    return "f" in kinds or bool(reduced_along(dataset))


def _as_codes(flag: xr.DataArray) -> np.ndarray:
    """A value that is masked or averaged is no code."""
    values = flag.values
    if values.dtype.kind == "f":
        values = np.where((values % 1 == 0) & (values >= 0), values, flags.UNKNOWN)
    return np.minimum(values, flags.UNKNOWN).astype(int)


def scopes(dataset: xr.Dataset) -> dict[str, Scope]:
    """Of each model that the results hold, and that gives a verdict."""
    if not flags.find(dataset, flags.CODE_LIMIT):
        return {}
    records = provenance.recorded(dataset, verdict.SCOPES, {})
    found = {label: verdict.from_record(record) for label, record in records.items()}
    if not found or joined_along(dataset):  # an earlier release's, or of several studies
        labels = [
            model["label"] for model in provenance.models_shown(dataset) if model.get("limits")
        ]
        gap = "it is not known which loads were checked" if found else verdict.NO_LOAD
        found = dict.fromkeys(
            labels if "model" in dataset.coords and not found else [""], Scope(gaps=(gap,))
        )
    if _has_altered_flags(dataset):
        found = {label: scope.with_gaps([ALTERED]) for label, scope in found.items()}
    if "model" in dataset.coords and "" not in found:
        shown = dataset["model"].values.reshape(-1).tolist()
        return {label: scope for label, scope in found.items() if label in shown}
    return found


def at_each_point(data: xr.Dataset) -> tuple[xr.Variable, xr.Variable]:
    """The verdict, and what governs it. Both are empty for a model that gives none."""
    limit = data[flags.find(data, flags.CODE_LIMIT)]
    statuses, limit = xr.broadcast(data["status"], limit)
    words, governing = np.full((2, *statuses.shape), "", object)[:, None]
    descriptions = flags.descriptions(limit.attrs)
    if joined_along(data):  # each study numbers its own requirements
        descriptions = {n: text for n, text in descriptions.items() if "requirement " not in text}
    every_code = np.asarray(_as_codes(statuses) * 256 + _as_codes(limit))
    for label, scope in scopes(data).items():
        is_own = data["model"] == label if label and "model" in data.coords else xr.DataArray(True)
        own = is_own.broadcast_like(statuses).transpose(*statuses.dims).values[None]
        codes = every_code[None][own]
        distinct, where = np.unique(codes, return_inverse=True)
        found = scope.verdicts(distinct // 256, distinct % 256)
        reasons = [
            scope.governs(
                word, descriptions.get(code % 256, OWN_LIMIT) if word == verdict.FAILS else ""
            )
            for word, code in zip(found, distinct.tolist(), strict=True)
        ]
        words[own], governing[own] = found[where], np.array(reasons, object)[where]
    return xr.Variable(statuses.dims, words[0]), xr.Variable(statuses.dims, governing[0])


def basis(dataset: xr.Dataset) -> list[str]:
    """What the loads were checked against, or else that none was."""
    found = scopes(dataset)
    checked = [
        f"{label}: " * (len(found) > 1) + scope.governs(verdict.PASS, "")
        for label, scope in found.items()
        if scope.checked
    ]
    if checked:
        return [f"Load checked against {'. '.join(checked)}."]
    return [f"Permitted means: {scope.at_best}." for scope in list(found.values())[:1]]


def _headlines(dataset: xr.Dataset, counts: Mapping[str, int], failing: list[str]) -> list[str]:
    if not counts:
        return []
    found = scopes(dataset).values()
    if not any(scope.checked for scope in found) and any(
        verdict.NO_LOAD in scope.gaps for scope in found
    ):
        # Bare strengths: a point beyond a limit is part of the chart, and no failed member.
        best = next(scope.at_best for scope in found if verdict.NO_LOAD in scope.gaps)
        total, within = (
            sum(counts.values()),
            sum(n for word, n in counts.items() if not word.isupper()),
        )
        where = (
            f"At {within:,} of {total:,} points: {best}"
            if within < total
            else best[0].upper() + best[1:]
        )
        return [f"{where}."]
    governs = f" What fails: {'; '.join(failing)}." if failing else ""
    is_checked = any(scope.checked for scope in found)
    return [
        verdict.in_a_sentence(counts, "points") + governs,
        *(basis(dataset) if is_checked else []),
    ]


def headlines(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    """The verdict on a whole study in a sentence, and then what it rests on."""
    if not (name := flags.find(dataset, flags.CODE_LIMIT)):
        return []
    counts, words = tally.get(name, {}), flags.descriptions(dataset[name].attrs)
    broken = [number for number in counts if flags.is_broken(int(number))]
    failing = [
        words[int(number)] for number in sorted(broken, key=counts.__getitem__, reverse=True)
    ]
    return _headlines(dataset, tally.get(status.VERDICTS, {}), failing)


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
    found = scopes(dataset).values()
    accepted = {scope.at_best for scope in found if scope.is_complete}
    counts, points = tally.get(status.VERDICTS, {}), without_padding(tally)["status"]
    return counts.keys() <= accepted and sum(counts.values()) == sum(points.values())


def left_out(tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    """A search does not try the designs that cannot beat its best so far."""
    counts = dict(tally.get(status.LEFT_OUT, {}))
    if not (total := counts.pop(status.IN_ALL, 0)):
        return []
    reasons = "; ".join(f"{count:,} fail “{demand}”" for demand, count in counts.items())
    return [f"Of those that it tried, the search left out {total:,}: {reasons}."]


def summary(dataset: xr.Dataset, tally: Mapping[str, Mapping[str, int]]) -> list[str]:
    tally = without_padding(tally)
    points, lines = sum(tally["status"].values()), status.summary(tally["status"])
    if search := provenance.recorded(dataset, "search", {}):
        aim = f"Of {search['designs']:,} designs at each point: {search['words']}."
        lines[:0] = [aim, *left_out(tally)]
    rows = [status.count_line(n, words, points) for words, n in flag_counts(dataset, tally)]
    return [*lines, "", *rows] if rows else lines


def bound_notes(dataset: xr.Dataset, governing: set[int]) -> list[str]:
    """A search that only ever returns the bound that it starts from has run the wrong way."""
    inputs = provenance.recorded(dataset, "config", {}).get("inputs", {})
    solved = [name for name, it in inputs.items() if isinstance(it, dict) and "solve" in it]
    ways = {flags.LOW_BOUND: ("low", "greatest"), flags.HIGH_BOUND: ("high", "least")}
    return [
        f"{name} sits on its {side} bound at every point that has a result, so the target sets "
        f'none of them. Move the bound, or ask for the other end with find = "{other}".'
        for name in solved
        for code, (side, other) in ways.items()
        if governing - {flags.UNKNOWN} == {code}
    ]
