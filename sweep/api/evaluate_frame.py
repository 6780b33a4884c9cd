"""The public `evaluate_table`: each row of a DataFrame or a file, with results as a DataFrame."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from kernels.declaration import Model
from sweep.api import evaluate_table as on_tables
from sweep.api.evaluated_table import EvaluatedTable
from sweep.config.schema import one_or_many
from sweep.models.registry import find_model
from sweep.results import status
from sweep.tables.earlier_results import EARLIER
from sweep.tables.reading.frames import positions_in
from sweep.tables.reading.layout import Options
from sweep.tables.reading.sheets import TableSource
from sweep.units.alignment import aligned


def _beside(
    frame: pd.DataFrame, found: pd.DataFrame, filled: EvaluatedTable, is_grouped: bool
) -> pd.DataFrame:
    """Return the frame's own rows and columns, with the results. Its index may repeat."""
    results = found.iloc[:, filled.first_result :].set_axis(positions_in(frame, filled.row_numbers))
    if is_grouped:
        frame = frame.iloc[results.index]
    elif len(results) < len(frame):  # such as blank rows, and totals
        results = results.reindex(range(len(frame)))
        of_status = [name for name in results if name.split(" ")[-1] == "status"]
        results = results.fillna(dict.fromkeys(of_status, status.MEANINGS[status.NOT_COMPUTED]))
    if frame.columns.nlevels > 1:
        frame = frame.set_axis(filled.header[: frame.shape[1]], axis="columns")
    else:
        headers = zip(frame.columns, filled.header, strict=False)
        renamed = [new if new.startswith(EARLIER) else old for old, new in headers]
        frame = frame.set_axis(renamed, axis="columns")
    parts = [part.reset_index(drop=True) for part in (frame, results)]
    return pd.concat(parts, axis="columns").set_axis(frame.index)


def evaluate_table(
    model: str | Model,
    table: TableSource,
    /,
    *,
    by: Sequence[str] | str | None = None,
    require: Sequence[str] | str | None = None,
    ignore: Sequence[str] | str | None = None,
    units: str | None = None,
    **inputs: Any,
) -> pd.DataFrame:
    """Evaluate a model on each row of a table, as `sweep eval --table` does.

    A column that has the name of an input gives that input, and so does a named level of the index.
    The source of each input is printed to standard error. It is also kept in `attrs["about"]` of
    the result, with any warnings.

    Parameters
    ----------
    model : str or Model
        The name of a built-in model, `"FILE.py:NAME"`, or a function declared with `sweep.model`.
    table : pandas.DataFrame, str or path
        A DataFrame, or the path of a CSV or XLSX file, with a member in each row. A header may
        state a unit, as in `"fc [psi]"`.
    by : str or list of str, optional
        If the rows are load cases, the columns that name the member of each row. The result then
        has only the governing row of each member.
    require : str or list of str, optional
        Limits of your own, such as `"utilisation <= 0.9"`. They are checked like the code's limits.
    ignore : str or list of str, optional
        Columns that must not be used as inputs, whatever their names.
    units : {"SI", "US"}, optional
        The units in which the results are given. The default is "SI".
    **inputs : float, str or array
        The source of an input: a constant, the name of a column, or an expression of columns. A
        number with no unit is in mm, mm², MPa, kN, kN·m or degrees.

    Returns
    -------
    pandas.DataFrame
        Your table with its index, followed by any verdict and by the outputs, whose headers state
        their units. The columns `status`, `reason` and `code_limit` are in words.

    Raises
    ------
    InputError
        If the table cannot be read, or an input is missing.

    Examples
    --------
    >>> import sweep
    >>> import pandas as pd
    >>> beams = pd.DataFrame({"As": [1000, 1500], "d [cm]": [50, 50]}, index=["B1", "B2"])
    >>> found = sweep.evaluate_table("aci318_flexure", beams, b=300, fc=30, fy=420)
    >>> found["phi_M [kN·m]"].round(1).to_dict()
    {'B1': 178.6, 'B2': 260.2}
    """
    model = find_model(model)
    keywords: dict[str, Any] = {"by": by, "require": require, "ignore": ignore, "units": units}
    for name in keywords.keys() & model.inputs.keys():  # a user's own input keeps its name
        if (value := keywords.pop(name)) is not None:
            inputs[name] = value
    lists = {name: one_or_many(keywords.get(name) or []) for name in ("by", "require", "ignore")}
    filled = on_tables.evaluate_table(
        model,
        table,
        aligned(inputs, table.index if isinstance(table, pd.DataFrame) else None),
        Options(),
        lists["ignore"],
        keywords.get("units") or "SI",
        lists["require"],
        on_tables.Members(lists["by"]),
        renames_earlier=True,
    )
    found = pd.DataFrame(dict(enumerate(filled.columns))).set_axis(filled.header, axis="columns")
    if isinstance(table, pd.DataFrame):
        found = _beside(table, found, filled, bool(lists["by"]))
    found.attrs = {"about": [filled.about, *filled.account, *filled.notes]}
    return found
