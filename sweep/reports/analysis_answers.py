"""The answer of an analysis: the lowest reliability index, or the inputs that matter most."""

from collections.abc import Hashable

import numpy as np
import xarray as xr

from sweep.common.text import amount
from sweep.reports.analysis_charts import RANKED_BY
from sweep.reports.answer import (
    MOST_ROWS,
    Answer,
    Row,
    at_each,
    joined,
    place_of,
    rows_at,
    stated,
    title_of,
    where,
)
from sweep.results import flags, status
from sweep.results.display import Display

STANDING = "its standing"  # no user's name has a space
_TITLES: dict[Hashable, str] = {
    STANDING: "Status",
    "beta": "Reliability index β",
    "beta_low": "Lower bound of β",
    "beta_high": "Upper bound of β",
    "pf": "Probability of failure",
}
_INDEX_IN_WORDS = {
    "ST": "total Sobol index",
    "mu_star": "mean size of its effect",
    "shapley": "Shapley effect",
    "elasticity": "elasticity",
}


def _standing(data: xr.Dataset, like: xr.DataArray) -> np.ndarray:
    """Return each point's doubt or lack of a result, and any limit that it breaks."""
    blank = np.zeros(like.shape, int)
    limit = flags.find(data, flags.CODE_LIMIT)
    limits = flags.descriptions(data[limit].attrs) if limit else {}

    def in_words(code: int, reason: str, number: int) -> str:
        doubt = "in doubt" if code == status.OUTSIDE_RANGE else "no result"
        words = [f"{doubt}: {reason}".removesuffix(": ")] if code != status.OK else []
        if flags.is_broken(number):
            words.append(f"not permitted: {limits[number]}")
        return "; ".join(words) or "ok"

    reasons = data["reason"].values if "reason" in data.data_vars else np.full(like.shape, "")
    codes = data["status"].values if "status" in data.data_vars else blank
    return np.vectorize(in_words, otypes=[object])(codes, reasons, data[limit] if limit else blank)


def _lowest_index(data: xr.Dataset) -> str:
    beta = data["beta"]
    if beta.isnull().all():
        return "No point has a reliability index. The table says why."
    place = place_of(int(np.nanargmin(beta)), beta)
    point = data.isel(place)
    sentence = (
        f"The lowest reliability index is {amount(point['beta'].item(), '1', 4)}"
        f"{where(data, place)}, where the probability of failure is {point['pf'].item():.2g}."
    )
    if point[STANDING].item() != "ok":
        sentence += f" That point is {point[STANDING].item()}."
    if lacking := int(beta.isnull().sum()):
        sentence += f" {lacking:,} of {beta.size:,} points have no index, and may be lower."
    return sentence


def _of_reliability(data: xr.Dataset) -> Answer:
    is_calibrated = flags.find(data, flags.GOVERNED_BY) is not None
    main = "beta" if "beta" in data.data_vars and not is_calibrated else next(iter(data))
    like = data[main]
    data = data.assign({STANDING: (like.dims, _standing(data, like))})
    order = list(range(like.size))
    if main == "beta":
        question = f"How reliable is the member{at_each(like.dims)}?"
        sentence = _lowest_index(data)
        order = np.argsort(np.nan_to_num(like.values, nan=-np.inf), None, "stable").tolist()
    else:
        aim = " for the target reliability" if is_calibrated else ""
        question, sentence = f"What is {main}{aim}{at_each(like.dims)}?", "No point has a value."
        if like.notnull().any():
            ends = (place_of(int(end(like)), like) for end in (np.nanargmin, np.nanargmax))
            words = (stated(data.isel(place), main) + where(data, place) for place in ends)
            sentence = f"{'; '.join(dict.fromkeys(words))}."
    numbers = [name for name in (*_TITLES, "mean", "std") if name in data.data_vars]
    names = list(dict.fromkeys([*like.dims, STANDING, main, *numbers]))
    header = [_TITLES.get(name) or title_of(data[name]) for name in names]
    rows = rows_at(data, names, like, order)
    standing = len(like.dims)
    rows = [row._replace(is_alarming=row.cells[standing] != "ok") for row in rows]
    return Answer(question, sentence, header, rows, max(like.size - MOST_ROWS, 0))


def _span(values: xr.DataArray, unit: str) -> str:
    low, high = (f"{float(end):.3g}" for end in (values.min(), values.max()))
    return (low if low == high else f"{low} to {high}") + ("" if unit == "1" else f" {unit}")


def _of_sensitivity(data: xr.Dataset) -> Answer:
    index = "ST" if "ST" in data.data_vars else RANKED_BY[data.attrs["analysis"]]
    words, outputs = _INDEX_IN_WORDS[index], data["output"].values.tolist()
    sentences, rows = [], []
    for output in outputs:
        values = data[index].sel(output=output)
        unit = str(values["output_units"].item()) if index == "mu_star" else "1"
        grid = [dim for dim in values.dims if dim != "input"]
        sizes = abs(values).mean(grid).dropna("input")
        if not sizes.size:
            sentences.append(f"{output} has no indices.")
            continue
        ranked = sizes.sortby(-sizes)["input"].values.tolist()
        rows += [Row([output, name, _span(values.sel(input=name), unit)]) for name in ranked]
        leaders = abs(values).idxmax("input").values.ravel().tolist()
        if len(first := [name for name in ranked if name in leaders]) > 1:
            sentences.append(f"For {output}, the lead passes among {joined(first)} over the grid.")
        else:
            span = _span(values.sel(input=first[0]), unit)
            sentences.append(f"For {output}, {first[0]} matters most: its {words} is {span}.")
    header = ["Output", "Input", words[0].upper() + words[1:]]
    question = f"Which inputs matter most to {joined(outputs)}?"
    return Answer(question, " ".join(sentences), header, rows[:MOST_ROWS], len(rows[MOST_ROWS:]))


def answer_of(results: xr.Dataset) -> Answer:
    data = Display.of(results).converted(results)
    is_reliability = results.attrs["analysis"] == "reliability"
    return _of_reliability(data) if is_reliability else _of_sensitivity(data)
