"""Reads the nested facts that results keep as JSON text in their attributes."""

import json
from typing import Any

import xarray as xr


def recorded(dataset: xr.Dataset, key: str, otherwise: Any) -> Any:
    """Return an attribute's JSON, or `otherwise` if it is missing or of another type."""
    try:
        found = json.loads(dataset.attrs[key])
    except (KeyError, TypeError, ValueError):
        return otherwise
    return found if isinstance(found, type(otherwise)) else otherwise
