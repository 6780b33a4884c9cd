"""Reads the nested facts that results keep as JSON text in their attributes."""

import json
from functools import lru_cache
from typing import Any

import xarray as xr

# A config may hold a long table, and is asked for often. Its readers share it, and change nothing.
_config_from = lru_cache(maxsize=1)(json.loads)


def recorded(dataset: xr.Dataset, key: str, otherwise: Any) -> Any:
    """Return an attribute's JSON, or `otherwise` if it is missing or of another type."""
    try:
        text = dataset.attrs[key]
        found = _config_from(text) if key == "config" else json.loads(text)
    except (KeyError, TypeError, ValueError):
        return otherwise
    return found if isinstance(found, type(otherwise)) else otherwise
