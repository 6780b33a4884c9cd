"""Leaves out of a table what the code does not permit."""

import numpy as np
import xarray as xr

from sweep.errors import InputError
from sweep.results import flags


def only_permitted(data: xr.Dataset) -> xr.Dataset:
    """Blank the outputs that the code does not permit. Flags stay, so a blank has its reason."""
    limit = flags.find(data, flags.CODE_LIMIT)
    if limit is None:
        raise InputError(
            "permitted: these results hold no check of code limits. Export them without this "
            "option."
        )
    is_permitted = data[limit] == flags.PERMITTED
    blanked = {}
    for name, variable in data.items():
        if name not in flags.names_in(data):
            blank = "" if variable.dtype.kind == "U" else np.nan
            blanked[name] = variable.where(is_permitted, blank).assign_attrs(variable.attrs)
    return data.assign(blanked)
