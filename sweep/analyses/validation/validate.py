"""`validate`: how models do against a table of tests."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from kernels.declaration import Input, Limit, Model
from sweep.analyses.sampling import with_notes
from sweep.analyses.validation import agreement
from sweep.common.text import remark, written
from sweep.config.schema import one_or_many
from sweep.engine.recipe import ABSENT
from sweep.errors import InputError, concerning, unknown
from sweep.models.labels import flag_names, label_of, limits_of
from sweep.models.registry import find_model
from sweep.results import flags, status
from sweep.tables.binding import Binder, account, names_to_find
from sweep.tables.mapping import TableNamespace, mentions
from sweep.tables.matching import find_column
from sweep.tables.reading.faults import Fault, Kind
from sweep.tables.reading.frames import index_levels, is_frame
from sweep.tables.reading.layout import Options, read_table
from sweep.tables.reading.table import DataTable, Series
from sweep.tables.rows import Schedule, evaluate_rows
from sweep.units.alignment import aligned

STATISTICS = {
    "n": "rows compared",
    "mean": "mean of test over predicted",
    "cov": "sample standard deviation over the mean",
    "fractile_5": "5% fractile of the ratios",
    "unsafe_share": "share of the ratios below 1",
    "n_outside_range": "rows compared that are outside the model's range",
    "n_left_out": "rows left out",
    "n_not_permitted": "rows compared that break a limit of the code",
}


def _reasons_to_leave_out(
    schedule: Schedule, test: Series, output: str, undecided: Mapping[int, Fault]
) -> list[str]:
    reasons = []
    for i, code in enumerate(schedule.outputs["status"].tolist()):
        predicted, reason = schedule.outputs[output][i], ""
        if i in undecided:
            reason = f"the condition cannot be decided: {undecided[i]}"
        elif code > status.OUTSIDE_RANGE:
            reason = f"{status.MEANINGS[code]}: {schedule.reasons[i]}"
        elif i in test.faults:
            reason = str(test.faults[i])
        elif not 0 < test.values[i] < np.inf:
            reason = f"the test value, {test.values[i]:g}, is not positive"
        elif not 0 < predicted < np.inf:
            reason = f"the prediction is {predicted:g}"
        reasons.append(reason)
    return reasons


def _load_limits(model: Model) -> tuple[Limit, ...]:
    """Return the limit on the load, if any: a specimen is loaded to failure, and is no design."""
    return (model.check.limit,) if model.check and model.check.limit.release else ()


def _code_limits(model: Model, schedule: Schedule, limits: tuple[Limit, ...]) -> np.ndarray:
    """Return the limit that each row breaks, by the numbers that all the models share."""
    numbers = np.full(256, flags.UNKNOWN, np.uint8)
    if not (name := flag_names(model).get(flags.CODE_LIMIT)):
        return numbers[schedule.outputs["status"]]
    own = [limit for limit in limits_of(model) if limit not in _load_limits(model)]
    numbers[: len(own) + 1] = [flags.PERMITTED, *(limits.index(limit) + 1 for limit in own)]
    return numbers[schedule.outputs[name]]


def _compared(
    model: Model,
    schedule: Schedule,
    test: Series,
    output: str,
    condition: Series,
    limits: tuple[Limit, ...],
) -> xr.Dataset:
    output, kept = model.renamed.get(output, output), condition.values != 0
    broken = _code_limits(model, schedule, limits)[kept]
    left_out = np.array(_reasons_to_leave_out(schedule, test, output, condition.faults))[kept]
    used, codes = left_out == "", schedule.outputs["status"][kept]
    if not used.any():
        raise InputError(
            f"no row can be compared. The first row was left out for this reason: {left_out[0]}."
        )
    predicted = schedule.outputs[output][kept]
    ratio = np.divide(test.values[kept], predicted, out=np.full(len(used), np.nan), where=used)
    ratios = ratio[used]
    statistics = {
        "n": len(ratios),
        "mean": ratios.mean(),
        "cov": ratios.std(ddof=1) / ratios.mean() if len(ratios) > 1 else np.nan,
        "fractile_5": np.quantile(ratios, 0.05),
        "unsafe_share": np.mean(ratios < 1),
        "n_outside_range": int((codes[used] == status.OUTSIDE_RANGE).sum()),
        "n_left_out": int((~used).sum()),
        "n_not_permitted": int(flags.is_broken(broken[used]).sum()),
    }
    reasons = np.where(used, np.array(schedule.reasons)[kept], left_out)
    return xr.Dataset(
        {
            "predicted": ("row", predicted, {"long_name": f"predicted {output}"}),
            "ratio": ("row", ratio, {"long_name": "test over predicted", "units": "1"}),
            "status": ("row", codes, status.ATTRIBUTES),
            flags.CODE_LIMIT: ("row", broken, flags.label(flags.CODE_LIMIT, limits)),
            "reason": ("row", reasons, {"long_name": "why the row is left out or flagged"}),
            **{
                name: ((), value, {"long_name": STATISTICS[name], "units": "1"})
                for name, value in statistics.items()
            },
        }
    )


def _output_unit(models: list[Model], output: str) -> str:
    for model in models:
        if output not in model.outputs:
            raise unknown(f"output of {model.name}", output, model.outputs)
    if len({model.outputs[output].unit for model in models}) > 1:
        raise InputError(f"the models give {output} in different units.")
    return models[0].outputs[output].unit


def _condition(namespace: TableNamespace, where: str | None) -> Series:
    """Evaluate `where`. A row that it cannot decide is kept, to be listed among those left out."""
    if where is None:
        return Series(np.ones(len(namespace.table)))
    with concerning("where"):
        found = namespace.expression(where)
        found.faults = {i: fault for i, fault in found.faults.items() if fault.kind != Kind.DASH}
        found.values[list(found.faults)] = 0
        if not found.values.any():
            why = [*found.notes, *map(str, found.faults.values())][:1]
            raise InputError(" ".join(["no row meets the condition.", *why]))
    found.values[list(found.faults)] = 1
    return found


def _tested(namespace: TableNamespace, test: str, unit: str) -> Series:
    with concerning("test"):
        found = namespace.mapped(test, Input(unit))
    if (found.values < 0).any() and not (found.values > 0).any():
        found.values = -found.values
        found.notes.append("Every test value is negative, so their absolute values were compared.")
    return found


def _group_labels(table: DataTable, by: str, kept: np.ndarray) -> list[str]:
    if (column := find_column(table.columns, by)) is None:
        raise unknown(
            "column to group by", by, [other.header for other in table.columns if other.header]
        )
    cells = zip(table.cells(column), kept, strict=True)
    return [written(cell) or "(blank)" for cell, keep in cells if keep]


def _is_mentioned(name: str, *expressions: object) -> bool:
    return any(name in mentions(str(expression)) for expression in expressions)


def _doubts(label: str, compared: xr.Dataset) -> list[str]:
    notes = []
    if compared["n_left_out"]:
        notes.append(f"{label}: {int(compared['n_left_out'])} row(s) left out; `reason` says why.")
    if not 0.2 < compared["mean"] < 5:
        notes.append(
            f"{label}: the tests are {float(compared['mean']):.3g} times the prediction. "
            "Check the units."
        )
    return notes


def validate(
    model: str | Model | Sequence[str | Model],
    table: Any,
    *,
    test: str,
    output: str,
    columns: Mapping[str, str] | None = None,
    where: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    ignore: Sequence[str] | str | None = None,
    encoding: str | None = None,
    by: str | None = None,
    **inputs: Any,
) -> xr.Dataset:
    """Compare a model's predictions with a table of laboratory tests.

    A column that has the name of an input gives that input. The source of each input is printed to
    standard error, and is kept in the attribute `columns` of the result.

    Parameters
    ----------
    model : str or Model, or a list of them
        The name of a built-in model, `"FILE.py:NAME"`, or a function declared with `sweep.model`. A
        list compares several models, along the dimension `model`.
    table : str, path or pandas.DataFrame
        The path of a CSV or XLSX file, or a DataFrame, with a test in each row. A header may state
        a unit, as in `"fc [psi]"`. The index of a DataFrame is kept, as coordinates along `row`.
    test : str
        The column of measured results, or an expression of columns. Numbers with no unit are in the
        unit of the output.
    output : str
        The model's output that is compared with the measured results.
    columns : dict, optional
        The same as `**inputs`, but as a dict.
    where : str, optional
        A condition, such as `"fc > 60"`. Only the rows that meet it are compared.
    sheet : str, optional
        The sheet to read from a workbook. By default, the sheet that best fits the model is read.
    decimal : {".", ","}, optional
        The table's decimal mark. It is needed only where a number such as 1,500 could be read in
        two ways.
    ignore : str or list of str, optional
        Columns that must not be used as inputs, whatever their names.
    encoding : str, optional
        The text encoding of a CSV file, such as "gbk" or "cp1251". By default, it is detected.
    by : str, optional
        A column that groups the rows, such as the test series. Each group also gets its own
        statistics.
    **inputs : float, str or array
        The source of an input: a constant, the name of a column, or an expression of columns. A
        number with no unit is in mm, mm², MPa, kN, kN·m or degrees.

    Returns
    -------
    xarray.Dataset
        The `ratio` of `test` to `predicted` for each row, with the `mean`, `cov` and other
        statistics of those ratios. `trend` is the rank correlation of the ratio with each input.
        `distribution` describes the model's uncertainty, and `reason` says why a row was left out.

    Raises
    ------
    InputError
        If the table cannot be read, an input is missing, or no row can be compared.

    Examples
    --------
    >>> import sweep
    >>> import pandas as pd
    >>> tests = pd.DataFrame({"As": [1000, 1500, 2000], "M_test": [215, 305, 410]})
    >>> beam = {"b": 300, "d": 500, "fc": 30, "fy": 420}
    >>> found = sweep.validate("aci318_flexure", tests, test="M_test", output="M", **beam)
    >>> round(found["mean"].item(), 2)
    1.08
    """
    several = isinstance(model, list | tuple)
    models = [find_model(given) for given in one_or_many(model)]
    labels = [found.name for found in models]
    if not models or len(set(labels)) < len(labels):
        raise InputError("name one or more models, each once.")
    unit, settings = _output_unit(models, output), {**(columns or {}), **inputs}
    settings = aligned(settings, table.index if is_frame(table) else None)
    # These keywords are newer than some users' inputs and columns of the same name, which win.
    keywords: dict[str, Any] = {"ignore": ignore, "encoding": encoding, "by": by}
    for name in list(keywords):
        is_input = any(name in found.inputs for found in models)
        if is_input or (name == "by" and _is_mentioned(name, test, where, *settings.values())):
            if (value := keywords.pop(name)) is not None:
                settings[name] = value
    names = names_to_find(models, settings, test, where or "")
    with concerning(table if isinstance(table, str | os.PathLike) else ""):
        rows = read_table(table, names, Options(sheet, decimal, keywords.get("encoding")))
        binder = Binder(rows, models, settings, one_or_many(keywords.get("ignore") or []), test)
        tested = _tested(binder.namespace, test, unit)
        condition = _condition(binder.namespace, where)
        bindings = [binder.bind(found) for found in binder.models]
        fed = {name: series for binding in bindings for name, series in binding.inputs.items()}
        lines = account(fed | {"test": tested} | ({"where": condition} if where else {}))
        remark(*lines)
        limits, kept = limits_of(*models), condition.values != 0
        grouping = _group_labels(rows, keywords["by"], kept) if keywords.get("by") else []
        parts = []
        for binding in bindings:
            schedule = evaluate_rows(rows, binding, unchecked=_load_limits(binding.model))
            parts.append(_compared(binding.model, schedule, tested, output, condition, limits))
    result = parts[0]
    if several:
        result = xr.concat(parts, "model", data_vars="all").assign_coords(model=labels)
    result["predicted"].attrs["units"] = unit
    result["test"] = ("row", tested.values[kept], {"long_name": f"tested {output}", "units": unit})
    result.coords["row"] = ("row", np.array(rows.numbers)[kept], {"long_name": "row of the table"})
    for name, series in fed.items():
        if type(declared := binder.declared[name]) is Input and name not in result.variables:
            values = np.where(series.values == ABSENT, np.nan, series.values)[kept]
            result.coords[name] = ("row", values, label_of(name, declared))
    inputs_fed = [name for name in fed if name in result.coords and name != "row"]
    additions = [agreement.trends(result, inputs_fed), agreement.distribution(result)]
    if grouping:
        additions.append(agreement.groups(result, grouping))
    for more in additions:
        if not ({*more.variables} - {"row", "model"}) & {*result.variables}:  # an input's name wins
            result.update(more)
    if is_frame(table):
        for name, labels_of_rows in index_levels(table, result["row"].values).items():
            free = f"index_{name}" if name in (*result.variables, *result.dims) else name
            result.coords[free] = ("row", labels_of_rows, {"long_name": "index of the table"})
    result.attrs = {
        "analysis": "validation",
        "model": ", ".join(labels),
        "output": output,
        "source": "; ".join(dict.fromkeys(found.source for found in models)),
        "columns": "\n".join(lines),
    }
    notes = [*rows.notes, *tested.notes, *condition.notes]
    notes += [note for binding in bindings for note in binding.notes]
    for label, part in zip(labels, parts, strict=True):
        notes += _doubts(label, part)
    return with_notes(result, list(dict.fromkeys(notes)))
