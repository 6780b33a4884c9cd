"""Makes the arrays that `evaluate` computed into a Dataset, with their inputs as coordinates."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kernels.declaration import Option
from sweep.common import text
from sweep.grid.chunks import Shape
from sweep.models.given import Given
from sweep.models.labels import label_of
from sweep.models.section_tables import read_section
from sweep.results import verdict
from sweep.results.assembly import assembled
from sweep.results.label_stamps import stamp
from sweep.units.amounts import is_lazy, names_of
from sweep.version import __version__

if TYPE_CHECKING:
    import xarray as xr


class NamedDimensions(NamedTuple):
    """What the DataArrays among the inputs brought. Their dimensions are the last."""

    dims: list[Any]
    coords: dict[Any, Any]
    inputs: Mapping[str, Any]  # with each DataArray laid out along them


def _spans(values: Mapping[str, np.ndarray], shape: Shape) -> dict[str, list[int]]:
    """The dimensions that each array fills."""
    return {
        name: [i for i, n in enumerate(array.shape, len(shape) - array.ndim) if n == shape[i]]
        for name, array in values.items()
        if array.ndim
    }


def _dimension_names(given: Given, spans: Mapping[str, list[int]], shape: Shape) -> list[str]:
    """A dimension takes the name of the one input that runs along it, and along no other."""
    along: list[list[str]] = [[] for _ in shape]
    for name, filled in spans.items():
        for i in filled:
            along[i].append(name)
    dims: list[str] = []
    for i, names in enumerate(along):
        is_its_own = len(names) == 1 and given.values[names[0]].size == shape[i]
        # An index of lazy values would have to be loaded.
        if (
            is_its_own
            and names[0] not in (*dims, "section")
            and not is_lazy(given.values[names[0]])
        ):
            dims.append(names[0])
        else:
            dims.append(f"dim_{i}")
    return dims


def _coordinate(given: Given, name: str, written: Any) -> tuple[np.ndarray, dict[str, Any]]:
    """Choices, classes, grades and sets of bars keep their names."""
    array, declared = given.values[name], given.declared[name]
    if isinstance(declared, Option):
        array = np.array(declared.choices)[array.astype(int)]
    elif (names := names_of(written, array, declared.unit)) is not None:
        array, declared = names, declared.but(unit="1")
    return array, label_of(name, declared)


def _fixed_inputs(given: Given) -> str:
    fixed: dict[str, dict[str, Any]] = {}
    for name, array in given.values.items():
        if array.shape or is_lazy(array):
            continue
        declared = given.declared[name]
        if name == given.model.section:
            fixed[name] = {"value": read_section(given.written[name]).words}
        elif isinstance(declared, Option):
            fixed[name] = {"value": text.written(declared.choices[int(array)])}
        else:
            fixed[name] = {"value": float(array), "units": declared.unit}
    return json.dumps(fixed, ensure_ascii=False)


def labelled_results(
    given: Given,
    results: Mapping[str, Any],
    labels: Mapping[str, dict[str, Any]],
    named: NamedDimensions,
    notes: Mapping[str, str],
) -> "xr.Dataset":
    import xarray as xr

    model, shape, coords = given.model, results["status"].shape, dict(named.coords)
    spans = _spans(given.values, shape)
    dims = _dimension_names(given, spans, shape)[: len(shape) - len(named.dims)] + named.dims
    for name, filled in spans.items():
        along = [dims[i] for i in filled]
        if along and name not in (*coords, model.section) and (name not in dims or along == [name]):
            array, label = _coordinate(given, name, named.inputs[name])
            coords[name] = along, array.reshape([shape[i] for i in filled]), label
    attributes = {"model": model.name, "source": model.source, "package_version": __version__}
    attributes |= notes
    attributes |= verdict.as_attribute({model.name: scope} if (scope := given.scope) else {})
    attributes |= stamp(dict(zip(dims, shape, strict=True)), coords)
    attributes["inputs"] = _fixed_inputs(given)
    variables = {name: (dims, array, labels[name]) for name, array in results.items()}
    if named.coords or is_lazy(results["status"]):
        return xr.Dataset(variables, coords, attributes)
    return assembled(variables, coords, attributes)
