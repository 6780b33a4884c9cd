"""Turns an output into its ratio to that of a reference: a model, or one value of an axis."""

import numpy as np
import xarray as xr

from sweep.charts.contents import unit_of
from sweep.charts.shown_units import display_of
from sweep.common.text import amount
from sweep.config.schema import Chart
from sweep.errors import InputError, concerning
from sweep.results import flags
from sweep.results.selection import position


def _divided(results: xr.Dataset, reference: xr.Dataset, output: str) -> xr.Dataset:
    """Divide the output. A ratio is outside the range, or not permitted, where either term is."""
    ratio = results[output] / reference[output].where(reference[output] != 0)
    ratio.attrs = {"units": "1", "long_name": "ratio"}
    worse_status = np.maximum(results["status"], reference["status"])
    divided = results.assign({output: ratio, "status": worse_status})
    if limit := flags.find(results, flags.CODE_LIMIT):
        own, other = results[limit], reference[limit]
        either = own.where(flags.is_broken(own) | ~flags.is_broken(other), other)
        divided[limit] = either.assign_attrs(own.attrs)
    return divided


def as_ratio(results: xr.Dataset, output: str, dim: str, spec: Chart) -> tuple[xr.Dataset, str]:
    """Return the results with the output as a ratio across `dim`, and the reference in words."""
    if output not in results.data_vars:
        raise InputError(
            f"a ratio chart divides the values of an output, and {output} is an axis. Name an "
            "output."
        )
    display = display_of(results, spec)
    with concerning("reference"):
        index = 0 if spec.reference is None else position(results[dim], spec.reference, display)
    reference = results.isel({dim: index})
    ratios = _divided(results, reference.drop_vars(dim), output)
    if dim not in spec.select:
        if results.sizes[dim] < 2:
            raise InputError(f"a ratio needs two values of {dim}, and these results have only one.")
        ratios = ratios.isel({dim: [i for i in range(results.sizes[dim]) if i != index]})
    shown = display.converted(reference[[dim]])[dim]
    words = amount(shown.item(), unit_of(shown))
    return ratios, words if dim == "model" else f"{dim} = {words}"
