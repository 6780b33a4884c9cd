"""Pairs the values of pandas Series by their labels, as pandas itself would."""

from collections.abc import Mapping
from typing import Any

from sweep.errors import InputError


def _is_series(value: Any) -> bool:
    return hasattr(value, "reindex") and getattr(value, "ndim", 0) == 1 and hasattr(value, "iloc")


def aligned(values: Mapping[str, Any], index: Any = None) -> dict[str, Any]:
    """Each Series in the order of `index`, or else of the first."""
    found = dict(values)
    for name, series in values.items():
        if not _is_series(series):
            continue
        index = series.index if index is None else index
        if series.index.equals(index):
            continue
        if not (index.is_unique and len(series) == len(index) and index.isin(series.index).all()):
            raise InputError(
                f"{name}: its index has other labels than the values that it goes with. To pair "
                "them by position, give its .to_numpy()."
            )
        found[name] = series.reindex(index)
    return found
