"""`to_dataframe`: results as a DataFrame, with the columns of an export."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import xarray as xr

from sweep.common import size_caps
from sweep.config.schema import Export, one_or_many
from sweep.errors import InputError
from sweep.exports.results import about, header_of, rows_to_keep, selected
from sweep.store.files import Location
from sweep.store.reading import open_results

MOST_ROWS = 5_000_000


def _of_each_test(validation: xr.Dataset) -> xr.Dataset:
    """Leave out the statistics, whose dimensions would multiply the rows."""
    return validation[[name for name, variable in validation.items() if "row" in variable.dims]]


def to_dataframe(
    results: xr.Dataset | Location,
    *,
    select: Mapping[str, Any] | None = None,
    outputs: Sequence[str] | str | None = None,
    units: str | Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """Return results as a DataFrame that has a row for each point, with its flags in words.

    Parameters
    ----------
    results : xarray.Dataset, str or os.PathLike
        The Dataset that `evaluate`, `dataset`, `run` or `validate` returned, or the path of a
        results folder.
    select : mapping, optional
        The value or values to keep of each dimension, as in `{"d": 500, "fc": [30, 40]}`. Text may
        give a unit, as in `"20 in"`. A number with no unit is in the unit shown, or in mm, MPa, kN
        or kN·m if the config lacks `version = 2`.
    outputs : str or sequence of str, optional
        The outputs to keep. By default, all are kept.
    units : {"SI", "US"} or mapping, optional
        A system of units, or the units of single variables, as in `{"rho": "%"}`. The default is
        the study's own units.

    Returns
    -------
    pandas.DataFrame
        The same columns that `export` writes: the axes, any `verdict` and `governs`, the outputs,
        `status` and `code_limit`. The headers state the units. `attrs["about"]` holds the fixed
        inputs, the sources and any warnings.

    Raises
    ------
    InputError
        If a name or a value is not in the results, or there are more than five million points.

    Examples
    --------
    >>> import sweep
    >>> beams = sweep.evaluate("aci318_flexure", b=300, d=500, As=[300, 1500], fc=30, fy=420)
    >>> frame = sweep.to_dataframe(beams, outputs="M")
    >>> list(frame.columns)
    ['As [mm²]', 'M [kN·m]', 'status', 'code_limit']
    >>> frame["code_limit"][1]
    'permitted'
    """
    if isinstance(results, xr.DataArray | pd.DataFrame):
        raise InputError("give the whole Dataset, which holds the flags, and name its `outputs`.")
    if not isinstance(results, xr.Dataset):
        results = open_results(results)
    if results.attrs.get("analysis") == "validation":
        results = _of_each_test(results)
    form = Export.model_construct(
        file="",
        select=dict(select or {}),
        outputs=one_or_many(outputs) if outputs else [],
        units=units,
    )
    data, names, display = selected(results, form)
    size_caps.enforce(math.prod(data.sizes.values()), MOST_ROWS, "rows (use select)")
    frame = pd.DataFrame(rows_to_keep(data, names, False), columns=header_of(data, names))
    frame.attrs["about"] = about(data, display)
    return frame
