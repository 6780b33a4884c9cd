"""Which of a config's `[[chart]]` tables a call draws, and with which changes.

One config may serve a run, reliability and sensitivity.
"""

from collections.abc import Collection, Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import xarray as xr

from sweep.config.chart_keys import SENSITIVITY_KINDS
from sweep.config.schema import one_or_many
from sweep.errors import warn
from sweep.results.provenance import recorded

Keys = dict[str, Any]  # of one chart, as the user gave them
Command = Literal["run", "reliability", "sensitivity"]

RANKINGS = ("sobol", "morris", "shapley", "elasticity")
_OF_RELIABILITY = {
    *("pf", "pf_low", "pf_high", "beta", "beta_low", "beta_high", "beta_form"),
    *("mean", "std", "quantiles", "cov", "alpha", "importance", "design_point"),
}
_IN_SHOWN_UNITS = ("xlabel", "ylabel", "xlim", "ylim", "levels")
_ABOUT_FILES = ("name", "formats")


def names_for(role: object) -> list[str]:
    """Return the names that a key such as `y` holds: in a list, or with commas between them."""
    names = role.split(",") if isinstance(role, str) else role
    if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
        return [name.strip() for name in names]
    return []


def command_of(table: object, config: Mapping[str, Any], stored: Collection[Hashable]) -> Command:
    """Return the command whose results the chart shows. A name that a run stores is the run's."""
    inputs = [form for form in config.get("inputs", {}).values() if isinstance(form, dict)]
    if not isinstance(table, dict) or not any("dist" in form for form in inputs):
        return "run"
    roles = {str(table.get(key)) for key in ("hue", "col", "row")} - set(stored)
    is_ranking = table.get("kind") in SENSITIVITY_KINDS or table.keys() & {"output", "index"}
    if is_ranking or (roles & {"output", "input"} and "y" not in table):
        return "sensitivity"
    drawn = {name for key in ("x", "y", "z") for name in names_for(table.get(key))} - set(stored)
    is_calibrated = any(form.get("solve") == "beta" for form in inputs) and "beta" not in stored
    return "reliability" if is_calibrated or drawn & _OF_RELIABILITY else "run"


def with_units_stated(table: Any, config: Mapping[str, Any]) -> Any:
    """Without a version or `units`, a chart's own labels, limits and levels are in SI."""
    if not isinstance(table, dict):
        return table
    is_released = config.get("version", 1) == 1 and "units" not in config
    return {"units": "SI"} | table if is_released and table.keys() & {*_IN_SHOWN_UNITS} else table


def tables_for(results: xr.Dataset) -> list[Keys]:
    """Return those charts of the recorded config that show these results."""
    config = recorded(results, "config", {})
    analysis = results.attrs.get("analysis")
    command = "sensitivity" if analysis in RANKINGS else analysis or "run"
    own_names = [*config.get("inputs", ()), *config.get("derived", ())]
    stored = results.variables if command == "run" else own_names
    return [
        with_units_stated(table, config)
        for table in one_or_many(config.get("chart", []))
        if isinstance(table, dict) and command_of(table, config, stored) == command
    ]


def asks_for_another(keys: Mapping[str, Any]) -> bool:
    """Return whether the keys ask for a new chart. Any others only change the study's own."""
    return any(keys.get(key) for key in ("kind", "x", "y", "output"))


def _without(table: Mapping[str, Any], keys: Collection[str]) -> Keys:
    return {key: value for key, value in table.items() if key not in keys}


def without_file_keys(table: Mapping[str, Any]) -> Keys:
    return _without(table, _ABOUT_FILES)


def amended(table: Mapping[str, Any], keys: Mapping[str, Any]) -> Keys:
    """Return the table with the keys changed. Other units drop its labels, limits and levels."""
    units = str(table.get("units") or "").upper()
    if str(keys.get("units") or units).upper() != units:
        table = _without(table, _IN_SHOWN_UNITS)
    if page := keys.get("page"):  # a booklet is a PDF, of every value unless the keys select some
        table = _without(table, ["formats"])
        if isinstance(table.get("select"), Mapping):
            table["select"] = _without(table["select"], [page])
    merged = {**table, **keys}
    own, chosen = table.get("select"), keys.get("select")
    if isinstance(own, Mapping) and isinstance(chosen, Mapping):
        merged["select"] = {**own, **chosen}
    return merged


def with_tests_in(folder: Path, table: Any) -> Any:
    """Return the table with its file of tests looked for in the folder. It is not checked yet."""
    tests = table.get("tests") if isinstance(table, dict) else None
    form = {"file": tests} if isinstance(tests, str) else tests
    if not (isinstance(form, dict) and isinstance(form.get("file"), str)):
        return table
    return table | {"tests": form | {"file": str(folder / Path(form["file"]).expanduser())}}


def _without_tests(table: Mapping[str, Any]) -> Keys:
    """Drop a recorded chart's tests, with a warning: results may come from anyone."""
    if tests := table.get("tests"):
        file = tests.get("file") if isinstance(tests, Mapping) else tests
        note = (
            f"The study's chart has tests from {str(file)[:100]!r}, which were not drawn: "
            "results open no other file. Give that file as tests, or chart the config."
        )
        warn([note])
    return _without(table, ["tests"])


def over_first_table(keys: Keys, tables: Sequence[Keys]) -> Keys:
    """Return the first table with the keys changed, or the keys alone if they ask for another."""
    if not tables or asks_for_another(keys):
        return keys
    return without_file_keys(amended(tables[0], keys))


def without_unasked_tests(tables: Sequence[Keys], keys: Keys) -> list[Keys]:
    """Return recorded tables without their tests, unless the keys take the place of those."""
    if asks_for_another(keys) or "tests" in keys:
        return list(tables)
    return [_without_tests(table) for table in tables]


def over_recorded_chart(keys: Keys, results: xr.Dataset) -> Keys:
    """Return the keys laid over the first chart that the results record."""
    return over_first_table(keys, without_unasked_tests(tables_for(results)[:1], keys))
