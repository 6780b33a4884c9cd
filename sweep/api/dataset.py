"""`dataset`: a study as a lazy Dataset."""

import xarray as xr

from sweep.config.loading import ConfigSource
from sweep.config.resolving import read_study
from sweep.execution.lazy_dataset import lazy_dataset
from sweep.study.plan import LAZY_CHUNK_BYTES, Plan


def dataset(config: ConfigSource) -> xr.Dataset:
    """Return a study as a lazy Dataset, which computes values only when you use them.

    Nothing is stored, so the study may be far larger than memory. Only the outputs and the slices
    that you use are computed.

    Parameters
    ----------
    config : str, path or dict
        The path of the study's TOML file, or a dict with the same keys.

    Returns
    -------
    xarray.Dataset
        The outputs as dask arrays, with a dimension for each axis of the study. Each variable
        states its unit in the attribute `units`. A model's outputs are in mm, MPa, kN and kN·m.

    Raises
    ------
    InputError
        If the config is faulty. The message names the key.

    Examples
    --------
    >>> import sweep
    >>> inputs = {"b": 300, "d": [400, 500], "As": [1000, 1500], "fc": 30, "fy": 420}
    >>> beams = sweep.dataset({"model": "aci318_flexure", "inputs": inputs})
    >>> round(float(beams["phi_M"].max()), 1)
    260.2
    """
    return lazy_dataset(Plan.of(read_study(config), LAZY_CHUNK_BYTES))
