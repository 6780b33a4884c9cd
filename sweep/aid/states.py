"""The words that stand beside a point's numbers. Each set that occurs is kept once."""

from typing import TypedDict

import numpy as np
import xarray as xr

from sweep.charts.contents import FRONT
from sweep.results import flags, status, summaries, verdict

NO_VERDICT = "no verdict: no code limit is checked"
_STATUS_WORDS = {
    **{code: meaning.replace("_", " ") for code, meaning in status.MEANINGS.items()},
    status.OK: "within the model's range",
    status.OUTSIDE_RANGE: verdict.OUTSIDE,
}


class State(TypedDict):
    verdict: str
    governs: str
    status: str
    setBy: str  # what governed a solved value
    isBroken: bool
    isOutside: bool
    isOffTarget: bool
    hasResult: bool
    isPadding: bool


def spread(variable: xr.Variable, data: xr.Dataset) -> np.ndarray:
    """Return the variable's value at each point, in the order in which the page counts them."""
    sizes = {dim: data.sizes[dim] for dim in dimensions_of(data)}
    return variable.set_dims(sizes).transpose(*sizes).values.ravel()


def dimensions_of(data: xr.Dataset) -> list[str]:
    return list(map(str, dict.fromkeys([*data["status"].dims, *data.dims])))


def padding(data: xr.Dataset) -> xr.DataArray:
    """Return which places lie beyond the end of a Pareto front, and so are no points."""
    if "search" not in data.attrs or FRONT not in data.coords:
        return xr.zeros_like(data["status"], bool)
    return (data["status"] == status.NO_SOLUTION) & (data[FRONT] > 0)


def _codes(data: xr.Dataset, name: str | None) -> np.ndarray:
    if name is None:
        return spread(xr.Variable((), 0), data)
    return spread(xr.Variable(data[name].dims, summaries.as_codes(data[name])), data)


def states_of(data: xr.Dataset) -> tuple[list[State], np.ndarray]:
    """Return the states that occur, and the place among them of each point's own."""
    governing_flag = flags.find(data, flags.GOVERNED_BY)
    statuses = _codes(data, "status")
    limits = _codes(data, flags.find(data, flags.CODE_LIMIT))
    governing = _codes(data, governing_flag)
    is_padding = spread(padding(data).variable, data)
    model = xr.Variable((), 0)
    if "model" in data.coords:  # each model has its own scope
        labels = data["model"]
        model = xr.Variable(labels.dims, np.arange(labels.size).reshape(labels.shape))
    keys = spread(model, data)
    for byte in (statuses, limits, governing, is_padding):
        keys = keys * 256 + byte
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)

    verdicts = reasons = spread(xr.Variable((), ""), data)
    if summaries.scopes(data):
        verdicts, reasons = (spread(words, data) for words in summaries.at_each_point(data))
    setters = flags.descriptions(data[governing_flag].attrs) if governing_flag else {}
    setters.pop(flags.UNKNOWN, None)

    def state_at(point: int) -> State:
        has_result = bool(statuses[point] <= status.OUTSIDE_RANGE)
        return State(
            verdict=str(verdicts[point]) or (NO_VERDICT if has_result else verdict.NO_RESULT),
            governs=str(reasons[point]),
            status=_STATUS_WORDS.get(int(statuses[point]), "not computed"),
            setBy=setters.get(int(governing[point]), ""),
            isBroken=bool(flags.is_broken(limits[point])),
            isOutside=bool(statuses[point] == status.OUTSIDE_RANGE),
            isOffTarget=int(governing[point]) not in (flags.TARGET, flags.UNKNOWN),
            hasResult=has_result,
            isPadding=bool(is_padding[point]),
        )

    return [state_at(point) for point in firsts], places
