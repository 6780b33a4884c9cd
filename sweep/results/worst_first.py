"""The order of a schedule's members, from the worst down."""

import numpy as np
import xarray as xr

from sweep.results import provenance, status, summaries, verdict

_ORDER = (verdict.NO_RESULT, verdict.FAILS, verdict.NOT_VERIFIED)


def usage_of(members: xr.Dataset) -> np.ndarray:
    """Return the greatest utilisation at each point, or NaN where the results hold none."""
    usages = provenance.recorded(members, "envelope", {}).get("usages", ())
    stored = [members[name].values for name in usages if name in members]
    return np.max(stored, axis=0) if stored else np.full(members["status"].shape, np.nan)


def worst_first(members: xr.Dataset, usage: np.ndarray | None = None) -> list[int]:
    """Return the flat position of each point of a loaded Dataset: by verdict, then by usage."""
    rank = np.where(members["status"].values > status.OUTSIDE_RANGE, 0, len(_ORDER)).ravel()
    if summaries.scopes(members):
        words = summaries.at_each_point(members).verdict.values.ravel()
        rank = np.select([words == word for word in _ORDER], range(len(_ORDER)), len(_ORDER))
    usage = usage_of(members) if usage is None else usage
    return np.lexsort([-np.nan_to_num(usage).ravel(), rank]).tolist()
