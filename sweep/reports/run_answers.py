"""The answer of a run: its winning designs, its solved values, what fails, or its strengths."""

from collections.abc import Hashable, Sequence

import numpy as np
import xarray as xr

from sweep.charts.contents import FRONT, has_result
from sweep.reports.answer import (
    DIGITS,
    MOST_ROWS,
    Answer,
    Row,
    at_each,
    cell_in_words,
    joined,
    place_of,
    rows_at,
    stated,
    title_of,
    where,
)
from sweep.reports.schedule_rows import MOST_POINTS
from sweep.results import flags, provenance, status, summaries, verdict
from sweep.results.display import Display
from sweep.results.solved import rounded_safely, solved_name
from sweep.results.worst_first import worst_first

JUDGED, SET_BY = "the verdict", "what sets it"  # no user's name has a space
_TITLES: dict[Hashable, str] = {JUDGED: "Verdict", SET_BY: "Set by"}


def _in_words(flag: xr.DataArray, words: dict[int, str]) -> np.ndarray:
    table = np.array([words.get(code, "") for code in range(flags.UNKNOWN + 1)], object)
    return table[summaries.as_codes(flag)]


class _Points:
    """The loaded results in their study's units, with each point's standing in words."""

    def __init__(self, results: xr.Dataset) -> None:
        self.results = results
        self.like = codes = results["status"]
        words = _in_words(codes, {n: text.replace("_", " ") for n, text in status.MEANINGS.items()})
        self.is_sound = (codes == status.OK).values
        if summaries.scopes(results):
            verdicts, governs = (each.values for each in summaries.at_each_point(results))
            has_reason = np.isin(verdicts, verdict.ALARMING) & (governs != "")
            judged = np.where(has_reason, verdicts + ": " + governs, verdicts)
            words = np.where(verdicts == "", words, judged)
            self.is_sound &= ~flags.is_broken(results[flags.find(results, flags.CODE_LIMIT)].values)
        shown = rounded_safely(Display.of(results).converted(results), DIGITS)
        self.data = shown.assign({JUDGED: (codes.dims, words)})
        if governed := flags.find(results, flags.GOVERNED_BY):
            reasons = flags.descriptions(results[governed].attrs) | {flags.UNKNOWN: ""}
            self.data[SET_BY] = codes.dims, _in_words(results[governed], reasons)

    @property
    def usages(self) -> list[str]:
        names = [str(name) for name in self.data.data_vars if str(name).endswith("utilisation")]
        return [name for name in names if self.data[name].notnull().any()]

    def ends_of(self, name: Hashable) -> list[int]:
        """Return the points of the least and the greatest value, of those that may be used."""
        values = np.where(self.is_sound, self.data[name].transpose(*self.like.dims), np.nan)
        if np.isnan(values).all():
            return []
        return [int(np.nanargmin(values)), int(np.nanargmax(values))]

    def range_of(self, name: Hashable) -> str:
        places = [place_of(flat, self.like) for flat in self.ends_of(name)]
        if not places:
            return f"No point has a value of {name} that is in range and breaks no limit."
        low, high = (stated(self.data.isel(place), name) for place in places)
        among = "" if self.is_sound.all() else "Of the points in range that break no limit, "
        if low == high:
            return f"{among}{low}{'' if self.like.size == 1 else ' throughout'}."
        least, most = (where(self.data, place) for place in places)
        low, high = (words.partition(" = ")[2] for words in (low, high))
        return f"{among}{name} runs from {low}{least}, to {high}{most}."

    def answer(
        self, question: str, sentence: str, outputs: Sequence[Hashable], order: Sequence[int]
    ) -> Answer:
        """The verdict comes before the numbers, so that no narrow page can hide it."""
        dims = [dim for dim in self.like.dims if dim != FRONT]
        names = list(dict.fromkeys([*dims, JUDGED, *outputs]))
        header = [_TITLES.get(name) or title_of(self.data[name]) for name in names]
        rows = rows_at(self.data, names, self.like, order)
        return Answer(question, sentence, header, rows, max(len(order) - MOST_ROWS, 0))


def _lacking(count: int, total: int, what: str) -> str:
    return f" At {count:,} of {total:,} points {what}." if count else ""


def _of_search(points: _Points, search: dict[str, list[str]]) -> Answer:
    data, like = points.data, points.like
    searched, objectives = [name for name in search["over"] if name in data], search["objectives"]
    dims = [dim for dim in like.dims if dim != FRONT]
    aim, _, demands = str(search["words"]).partition(", requiring: ")
    question = f"Which design has the {aim}{at_each(dims)}?"
    question += f" Required: {demands}." if demands else ""
    found, order = has_result(data), list(range(like.size))
    if FRONT in like.dims:  # a front is padded, and one row tells of a point with no design
        is_first = xr.DataArray(np.arange(like.sizes[FRONT]) == 0, dims=FRONT)
        order = np.flatnonzero((found | is_first).transpose(*like.dims)).tolist()
        sentence = f"{int(found.sum()):,} designs are beaten by no other in both aims."
        found = found.any(FRONT)
    elif like.size == 1 and searched and found.all():
        design = joined(stated(data, name) for name in searched)
        sentence = f"The best design is {design}, with {stated(data, objectives[0])}."
    else:
        sentence = f"{points.range_of(objectives[0])} The table gives each winner."
    if not found.any():
        sentence = "No design meets the requirements."
    else:
        sentence += _lacking(int((~found).sum()), found.size, "no design meets the requirements")
    return points.answer(question, sentence, [*searched, *objectives, *points.usages], order)


def _of_solve(points: _Points, name: str) -> Answer:
    like = points.like
    aim = provenance.recorded(points.results, "inputs", {}).get(name, {}).get("value", "")
    question = f"What is {name}{f' ({aim})' if aim else ''}{at_each(like.dims)}?"
    lacking = _lacking(int((~has_result(points.data)).sum()), like.size, "there is no value")
    outputs = [name, *([SET_BY] if SET_BY in points.data else []), *points.usages]
    return points.answer(question, points.range_of(name) + lacking, outputs, range(like.size))


def _of_checks(points: _Points) -> Answer:
    data, like, usages = points.data, points.like, points.usages
    is_schedule = "envelope" in data.attrs
    usage = np.max([data[name].values for name in usages] or [np.zeros(like.shape)], axis=0)
    order = worst_first(points.results, usage)
    words = data[JUDGED].values.ravel()
    wanting = [flat for flat in order if words[flat].startswith(verdict.ALARMING)]
    things = "members" if is_schedule else "points"
    sentence = f"{len(wanting):,} of {like.size:,} {things} fail, or cannot be verified."
    if not wanting:
        sentence = "None fails."
    checks = max(len(scope.checked) for scope in summaries.scopes(points.results).values())
    if len(usages) < checks:
        sentence += (
            " The results do not hold the utilisation of every check, so the greatest is not "
            "known. To rank the points, add each to `outputs`."
        )
    elif not np.isnan(usage).all():
        place = place_of(int(np.nanargmax(usage)), like)
        greatest = verdict.shown_ratio(float(np.nanmax(usage)))
        sentence += f" The greatest utilisation is {greatest}{where(data, place)}."
    question = f"Which {things} do not carry their loads, or break a limit?"
    if is_schedule:  # its own table follows
        return Answer(question, sentence)
    if len(usages) < checks:  # a part of them would rank a badly overloaded point low
        return points.answer(question, sentence, usages, sorted(wanting))
    return points.answer(question, sentence, usages, wanting or order[:10])


def _of_strengths(points: _Points) -> Answer | None:
    data, like = points.data, points.like
    outputs = [
        name
        for name, variable in data.items()
        if variable.dtype.kind == "f" and variable.dims == like.dims
        if "flag_meanings" not in variable.attrs and variable.notnull().any()
    ]
    if not outputs:
        return None
    rows = []
    for name in outputs:
        cells = [title_of(data[name])]
        for place in (place_of(flat, like) for flat in points.ends_of(name)):
            cells += [cell_in_words(data[name][place].item()), where(data, place)[len(" at ") :]]
        rows.append(Row(cells))
    question = f"What is {outputs[0]}{at_each(like.dims)}?"
    header = ["Output", "Least", "at", "Greatest", "at"]
    return Answer(
        question, points.range_of(outputs[0]), header, [row for row in rows if row.cells[1:]]
    )


def answer_of(results: xr.Dataset) -> Answer | None:
    """Return nothing for a study that is too large to load. Its counts are then its answer."""
    if results["status"].size > MOST_POINTS:
        return None
    points = _Points(results.compute())
    is_checked = any(scope.checked for scope in summaries.scopes(results).values())
    if is_checked and "envelope" in results.attrs:
        return _of_checks(points)
    if search := provenance.recorded(results, "search", {}):
        return _of_search(points, search)
    if solved := solved_name(results):
        return _of_solve(points, solved)
    return _of_checks(points) if is_checked else _of_strengths(points)
