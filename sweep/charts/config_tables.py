"""Which of a config's `[[chart]]` tables a call draws, and with which changes.

One config may serve a run, reliability and sensitivity.
"""

from collections.abc import Collection, Mapping
from typing import Any

import xarray as xr

from sweep.config.schema import one_or_many
from sweep.errors import warn
from sweep.results.provenance import recorded

RANKINGS = ("sobol", "morris", "shapley", "elasticity")
_OF_RELIABILITY = {"pf", "beta", "mean", "std", "quantiles", "cov", "alpha", "importance"}
_OF_RELIABILITY |= {"pf_low", "pf_high", "beta_low", "beta_high", "beta_form", "design_point"}
_IN_SHOWN_UNITS = ("xlabel", "ylabel", "xlim", "ylim", "levels")


def command_of(table: Any, config: Mapping[str, Any], stored: Collection[Any]) -> str:
    """`stored` are the names in a run's results. They stay the run's."""
    inputs = [it for it in config.get("inputs", {}).values() if isinstance(it, dict)]
    if not isinstance(table, dict) or not any("dist" in it for it in inputs):
        return "run"
    if table.get("kind") in ("bar", "tornado") or "output" in table:
        return "sensitivity"
    drawn = {str(table.get(key)) for key in "xyz"} - {*stored}
    calibrated = any(it.get("solve") == "beta" for it in inputs) and "beta" not in stored
    return "reliability" if calibrated or drawn & _OF_RELIABILITY else "run"


def tables_for(results: xr.Dataset) -> list[Any]:
    config, analysis = recorded(results, "config", {}), results.attrs.get("analysis")
    command = "sensitivity" if analysis in RANKINGS else analysis or "run"
    own = [*config.get("inputs", ()), *config.get("derived", ())]
    stored = results.variables if command == "run" else own
    tables = one_or_many(config.get("chart", []))
    tables = [table for table in tables if isinstance(table, dict)]
    return [it for it in tables if command_of(it, config, stored) == command]


def asks_for_another(keys: Mapping[str, Any]) -> bool:
    """Any other key changes the study's own chart."""
    return any(keys.get(it) for it in ("kind", "x", "y", "output"))


def amended(table: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    """In other units, the table's own labels and limits would be wrong, so they go."""
    units = str(table.get("units", "SI")).upper()
    if str(keys.get("units", units)).upper() != units:
        table = {key: it for key, it in table.items() if key not in _IN_SHOWN_UNITS}
    merged = {**table, **keys}
    own, chosen = table.get("select"), keys.get("select")
    if isinstance(own, Mapping) and isinstance(chosen, Mapping):
        merged["select"] = {**own, **chosen}
    return merged


def without_file_keys(table: Mapping[str, Any]) -> dict[str, Any]:
    return {key: it for key, it in table.items() if key not in ("name", "formats")}


def without_tests(table: Mapping[str, Any]) -> dict[str, Any]:
    """Results may come from anyone, so a file that they name is not opened."""
    if tests := table.get("tests"):
        file = tests.get("file") if isinstance(tests, Mapping) else tests
        warn(
            [
                f"The study's chart has tests from {str(file)[:100]!r}, which were not drawn: "
                "results open no other file. Give that file as tests, or chart the config."
            ]
        )
    return {key: value for key, value in table.items() if key != "tests"}
