"""Pairs the values of pandas Series by their labels, as pandas itself would."""

from collections.abc import Mapping
from typing import Any

from sweep.errors import InputError


def _is_series(value: object) -> bool:
    return hasattr(value, "reindex") and getattr(value, "ndim", 0) == 1 and hasattr(value, "iloc")


def aligned(values: Mapping[str, Any], index: Any = None) -> dict[str, Any]:
    """Return the values, with each Series in the order of `index`, or else of the first."""
    reordered = dict(values)
    for name, series in values.items():
        if not _is_series(series):
            continue
        if index is None:
            index = series.index
        if series.index.equals(index):
            continue
        if not (index.is_unique and len(series) == len(index) and index.isin(series.index).all()):
            raise InputError(
                f"{name}: its index has other labels than the values that it goes with. To pair "
                "them by position, give its .to_numpy()."
            )
        reordered[name] = series.reindex(index)
    return reordered
