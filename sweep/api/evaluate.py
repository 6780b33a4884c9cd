"""`evaluate`: a model on scalars and arrays, as a labelled Dataset."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kernels.declaration import Input, Model
from sweep.api.labelling import NamedDimensions, labelled_results
from sweep.engine.launching import default_threads
from sweep.engine.on_arrays import broadcast_shape, evaluate_points
from sweep.errors import InputError, notes_attributes, warn
from sweep.models.given import read_given
from sweep.models.input_values import converted
from sweep.models.labels import result_labels
from sweep.models.packed_model import PackedModel, packed
from sweep.models.registry import find_model
from sweep.models.unit_slips import slips_throughout
from sweep.results import status
from sweep.units.alignment import aligned
from sweep.units.amounts import ValuesWithUnit, is_lazy

if TYPE_CHECKING:
    import xarray as xr


def _by_name(model: Model, inputs: dict[str, Any]) -> tuple[dict[str, Any], list[Any], Any]:
    """Lay DataArrays out along their joint dimensions."""
    import xarray as xr

    named = {name: value for name, value in inputs.items() if isinstance(value, xr.DataArray)}
    try:
        xr.align(*named.values(), join="exact", copy=False)
        coords = xr.merge(
            [array.coords.to_dataset() for array in named.values()], compat="minimal"
        ).coords
    except ValueError as error:
        raise InputError(f"the DataArrays do not line up: {error}") from None
    dims = list(dict.fromkeys(dim for array in named.values() for dim in array.dims))
    laid_out = {}
    for name, array in named.items():
        named_values = array.dtype.kind in "UO" and "units" not in array.attrs
        numbers = isinstance(model.inputs.get(name), Input) and not named_values
        numbers |= name == model.section
        if name not in model.inputs and "units" in array.attrs:  # for a requirement
            unit = array.attrs["units"]
            data = xr.Variable(array.dims, array.values).set_dims(dims).data
            laid_out[name] = ValuesWithUnit(data, unit, True)
            continue
        values = converted(model, {name: array})[name] if numbers else array.values
        laid_out[name] = xr.Variable(array.dims, values).set_dims(dims).data
    return {**inputs, **laid_out}, dims, coords


def _on_block(
    model: PackedModel, names: list[str], asked: dict[str, Any], *arrays: Any
) -> np.ndarray:
    values = {name: np.asarray(array) for name, array in zip(names, arrays, strict=True)}
    results = evaluate_points(model.declared, values, **asked).values
    return np.array(results)  # of no dimension, holding the dict


def _lazily(model: Model, values: dict[str, Any], asked: dict[str, Any]) -> dict[str, Any]:
    """A task for each block of the dask arrays."""
    import dask.array as da

    if unknown := [name for name, array in values.items() if np.isnan(array.shape).any()]:
        raise InputError(
            f"{unknown[0]}: the sizes of its chunks are unknown. Call its compute_chunk_sizes()."
        )
    rank = len(broadcast_shape(values))
    empty = {
        name: np.empty(0) if array.ndim or is_lazy(array) else array
        for name, array in values.items()
    }
    dtypes = {
        key: result.dtype for key, result in evaluate_points(model, empty, **asked).values.items()
    }
    pairs = [
        x for array in values.values() for x in (da.asarray(array), range(rank - array.ndim, rank))
    ]
    task = partial(_on_block, packed(model), list(values), asked)
    blocks = da.blockwise(task, range(rank), *pairs, meta=np.empty((0,) * rank, object))
    return {
        name: blocks.map_blocks(
            lambda block, key=name: block.item()[key], meta=np.empty((0,) * rank, dtype)
        )
        for name, dtype in dtypes.items()
    }


def _checked_threads(threads: Any) -> int | None:
    if threads is None:
        return None
    if isinstance(threads, bool) or not isinstance(threads, int | np.integer) or threads < 1:
        raise InputError(f"threads is a whole number of at least 1, and not {threads!r}.")
    return int(threads)


def evaluate(
    model: str | Model,
    /,
    *,
    outputs: Sequence[str] | str | None = None,
    require: Any = None,
    threads: Any = None,
    **inputs: Any,
) -> "xr.Dataset":
    """Evaluate a model on numbers or arrays, with no config.

    Arrays are combined by NumPy's rules of broadcasting, and DataArrays by the names of their
    dimensions. A point with impossible inputs raises no error: its outputs are NaN, and its
    `status` says why. Dask arrays give a lazy result.

    Parameters
    ----------
    model : str or Model
        The name of a built-in model, `"FILE.py:NAME"`, or a function declared with `sweep.model`.
    outputs : str or list of str, optional
        The outputs to compute. The default is all of them. Asking for fewer is faster.
    require : str or list of str, optional
        Limits of your own, such as `"utilisation <= 0.9"`. They are checked like the code's limits.
    threads : int, optional
        The number of threads that share a large call. The results do not depend on it. The default
        is one for each core, or a single thread inside a dask task or any other worker thread or
        process.
    **inputs : float, str, array or DataArray
        The model's inputs. A number with no unit is in mm, mm², MPa, kN, kN·m or degrees. Text may
        give a unit, as in `"60 ksi"`, or name a class of concrete, a grade of steel or a set of
        bars, as in `"4Ø20"`.

    Returns
    -------
    xarray.Dataset
        The outputs in mm, MPa, kN and kN·m, with the `status` of each point. A model with limits
        also gives `code_limit`, which says which limit a point breaks.

    Raises
    ------
    InputError
        If the model or an input is unknown, an input is missing, or a unit is of the wrong kind.

    Examples
    --------
    >>> import sweep
    >>> beams = sweep.evaluate("aci318_flexure", b=300, d=500, As=[1000, 1500], fc=30, fy=420)
    >>> beams["phi_M"].round(1).values.tolist()
    [178.6, 260.2]
    """
    import xarray as xr

    model = find_model(model)
    if "require" in model.inputs:
        inputs, require = inputs | {"require": require}, None
    if "threads" in model.inputs:
        inputs, threads = inputs | ({} if threads is None else {"threads": threads}), None
    threads = _checked_threads(threads)
    written = inputs = aligned(inputs)
    dims: list[Any] = []
    coords: dict[Any, Any] = {}
    if any(isinstance(value, xr.DataArray) for value in inputs.values()):
        inputs, dims, known = _by_name(model, inputs)
        coords = dict(known.items())
    given = read_given(model, inputs, require)
    if inputs is not written:
        given = replace(given, written=written)
    values, labels = given.values, result_labels(model, tuple(given.requirements))
    coords = {name: coordinate for name, coordinate in coords.items() if name not in labels}
    asked: dict[str, Any] = {"outputs": outputs, "requirements": given.requirements}
    if model.section in values:  # its number means nothing to another process
        values = {name: np.asarray(array) for name, array in values.items()}
        given = replace(given, values=values)
    remarks: list[str] = []
    if any(map(is_lazy, values.values())):
        asked["threads"] = threads or 1
        results, notes = _lazily(model, values | given.implied, asked), given.notes(of_values=False)
    else:
        block = evaluate_points(
            model, values | given.implied, **asked, threads=threads or default_threads()
        )
        notes, remarks = given.notes(), given.remarks()
        results = block.values
        if block.counts and status.Cause(status.OK) not in block.counts:
            notes += slips_throughout(
                model, {key: (array.min(), array.max()) for key, array in values.items()}
            )
    warn(notes)
    attributes = notes_attributes(notes, remarks)
    return labelled_results(
        given, results, labels, NamedDimensions(dims, coords, inputs), attributes
    )
