"""Builds a Dataset without xarray's checks and merges, which take as long as 500,000 points do.

That needs xarray's internals. Where a trial shows that they have changed, it is built as usual.
"""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import xarray as xr

Variables = dict[Any, Any]  # by name, a tuple of dimensions, values and attributes


def _directly(variables: Variables, coords: Variables, attributes: dict[str, Any]) -> "xr.Dataset":
    import pandas as pd
    import xarray as xr
    from xarray.core.indexing import PandasIndexingAdapter

    found, indexes = dict[Any, Any](), dict[Any, Any]()
    for name, (dims, data, label) in (variables | coords).items():
        if name not in coords or dims != [name]:
            found[name] = xr.Variable(dims, data, label, fastpath=bool(dims))
            continue
        is_plain = data.dtype == float
        index = pd.Index._simple_new(data.copy(), name) if is_plain else pd.Index(data, name=name)
        indexes[name] = xr.indexes.PandasIndex(index, name, data.dtype, fastpath=True)
        adapter = PandasIndexingAdapter(index, data.dtype)
        found[name] = xr.IndexVariable(dims, adapter, label, fastpath=True)
    sizes = {
        dim: size
        for variable in found.values()
        for dim, size in zip(variable.dims, variable.shape, strict=True)
    }
    return xr.Dataset._construct_direct(found, set(coords), sizes, attributes, indexes)


@cache
def has_shortcut() -> bool:
    """Whether a trial of xarray's internals gives the Dataset that its constructor does."""
    import xarray as xr

    values = np.array([1.0, 2.0])
    variables = {"y": (["x"], values, {"units": "m"})}
    coords: Variables = {"x": (["x"], values, {})}
    attributes = {"title": "t"}
    try:
        quick = _directly(variables, coords, attributes)
        usual = xr.Dataset(variables, coords, attributes)
        return quick.sel(x=[2.0]).identical(usual.sel(x=[2.0]))
    except Exception:  # a later xarray may fail in any way
        return False


def assembled(variables: Variables, coords: Variables, attributes: dict[str, Any]) -> "xr.Dataset":
    import xarray as xr

    if has_shortcut():
        return _directly(variables, coords, attributes)
    return xr.Dataset(variables, coords, attributes)
