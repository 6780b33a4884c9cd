"""`dataset`: a study as a lazy Dataset."""

import xarray as xr

from sweep.config.loading import ConfigSource
from sweep.config.resolving import read_study
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan


def dataset(config: ConfigSource) -> xr.Dataset:
    """The study as a lazy Dataset. Nothing is stored, so it may be far larger than memory."""
    return lazy_dataset(Plan.of(read_study(config), LAZY_CHUNK_BYTES))
