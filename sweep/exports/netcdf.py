"""Writes results as NetCDF."""

import contextlib
import os
import shutil
import tempfile
import threading
from collections.abc import Iterator
from pathlib import Path

import dask
import numpy as np
import xarray as xr

from sweep.results import flags, status

# These describe a store, and would be untrue of a selection from it.
_STORE_ATTRIBUTES = (
    "creator",
    "format_version",
    "fingerprint",
    "variables",
    "coordinate_checksums",
    "counts",
    "flag_counts",
)
_in_hdf5 = threading.Lock()  # the library takes one thread at a time


@contextlib.contextmanager
def _ascii_path_for(path: Path) -> Iterator[Path]:
    """Yield an ASCII path, whose file then moves to `path`.

    On Windows or in the C locale, the NetCDF library can open no other.
    """
    if str(path).isascii():
        yield path
        return
    parents = (tempfile.gettempdir(), os.environ.get("PUBLIC", ""), path.anchor)
    parent = next((folder for folder in parents if folder and folder.isascii()), None)
    with tempfile.TemporaryDirectory(dir=parent) as scratch:
        draft = Path(scratch, "draft.nc")
        yield draft
        shutil.move(draft, path)


def write_netcdf(path: Path, data: xr.Dataset) -> None:
    data = data.copy()
    data.attrs = {
        key: int(value) if isinstance(value, bool) else value
        for key, value in data.attrs.items()
        if key not in _STORE_ATTRIBUTES
    }
    for name in flags.names_in(data):
        values = data[name].attrs.get("flag_values", list(status.MEANINGS))
        data[name].attrs["flag_values"] = np.array(values, np.uint8)
    try:
        with _in_hdf5, dask.config.set(scheduler="synchronous"), _ascii_path_for(path) as target:
            data.to_netcdf(target, engine="netcdf4")
    except RuntimeError as error:  # all that the library says of a full disk is "HDF error"
        raise OSError(f"{error}. The disk may be full") from None
