"""Keeps the flags true of results that a user has changed, reduced or cut down."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from sweep.results import flags, verdict
from sweep.results.label_stamps import reduced_along
from sweep.results.records import recorded

UTILISATION = "utilisation"
_OVERLOADED = flags.MOST_LIMITS + 1  # no limit of a model has this number
_ROUNDING = 1e-6  # of a utilisation of 1, in single precision


def _relabelled(flag: xr.DataArray, value: int, words: str) -> xr.DataArray:
    meanings = dict(sorted((flags.descriptions(flag.attrs) | {value: words}).items()))
    return flag.assign_attrs(flags.label_of(flags.CODE_LIMIT, flag.attrs["long_name"], meanings))


def _has_our_utilisation(results: xr.Dataset) -> bool:
    """A study's own variable of that name may mean anything, and is no part of the verdict."""
    config = recorded(results, "config", {})
    is_own = any(UTILISATION in config.get(table, ()) for table in ("inputs", "derived"))
    is_checked = any(scope["checked"] for scope in recorded(results, verdict.SCOPES, {}).values())
    return UTILISATION in results.data_vars and is_checked and not is_own


def with_true_limits(results: xr.Dataset, shown: Collection[object]) -> xr.Dataset:
    """Return results in which `code_limit` says "permitted" only where that can be so.

    A lazy utilisation is looked at only if it is `shown`, and so is computed anyway.
    """
    if not (name := flags.find(results, flags.CODE_LIMIT)):
        return results
    limits = results[name]
    if reduced_along(results):  # the least code and the least strength may be different points'
        limits = _relabelled(limits, flags.PERMITTED, "not known after reducing")
    if _has_our_utilisation(results):
        usage = results[UTILISATION]
        unity = 100 if usage.attrs.get("units") == "%" else 1
        is_overloaded = (usage > unity * (1 + _ROUNDING)) & (limits == flags.PERMITTED)
        is_in_memory = isinstance(is_overloaded.data, np.ndarray)
        if is_overloaded.any() if is_in_memory else UTILISATION in shown:
            limits = limits.where(~is_overloaded, _OVERLOADED).assign_attrs(limits.attrs)
            limits = _relabelled(limits, _OVERLOADED, "utilisation above 1, as edited")
    return results.assign({name: limits})


def notes_on_lost_flags(results: xr.Dataset) -> list[str]:
    """Return a warning if the flags that these results were made with have been left out."""
    if "grid" not in results.attrs or "analysis" in results.attrs:
        return []
    lost = [] if "status" in results else ["status"]
    if verdict.SCOPES in results.attrs and not flags.find(results, flags.CODE_LIMIT):
        lost.append(flags.CODE_LIMIT)
    if not lost:
        return []
    return [
        f"These results have lost their {' and '.join(lost)}, so a point that fails or is outside "
        "the model's range may not be marked. Give the whole Dataset, and name its `outputs`."
    ]
