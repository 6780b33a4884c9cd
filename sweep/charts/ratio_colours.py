"""The colours of a map of ratios: a scale whose middle is 1."""

import re

import numpy as np
import xarray as xr
from matplotlib import colormaps, ticker
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap

from sweep.charts.contents import unit_of
from sweep.charts.view import View

_FACTORS = np.array([1.25, 1.5, 2, 3, 5, 10, 20, 50, 100])


def is_map_of_ratios(view: View, z: xr.DataArray) -> bool:
    """A steel ratio is no such ratio: its values are nowhere near 1."""
    if not np.isfinite(z).any():
        return False
    is_named_so = re.search(r"ratio|_over_|utilisation", f"{view.z} {z.attrs.get('long_name')}")
    is_near_one = unit_of(z) == "1" and z.max() >= 0.5 and 0 <= z.min() <= 2
    return bool(view.ratio_to or (is_named_so and is_near_one))


def bounds_about_one(values: np.ndarray) -> np.ndarray:
    """Return the bounds of as many bands below 1 as above. Over a wide range they are factors."""
    values = values[np.isfinite(values)]
    reach = max(float(np.abs(values - 1).max()), 1e-3)
    if reach <= 1:
        return np.add(1, ticker.MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(-reach, reach))
    widest = max(values.max(), 1 / values[values > 0].min(initial=1))
    above = _FACTORS[: np.searchsorted(_FACTORS, widest) + 1]
    return np.concatenate([1 / above[::-1], [1], above])


def colours_of(bounds: np.ndarray, monochrome: bool) -> ScalarMappable:
    """Blue is below 1 and red above. In monochrome, darker is greater. Both leave lines legible."""
    name, low, high = ("Greys", 0.0, 0.55) if monochrome else ("RdBu_r", 0.18, 0.82)
    shades = ListedColormap(colormaps[name](np.linspace(low, high, len(bounds) - 1)))
    return ScalarMappable(BoundaryNorm(bounds, shades.N, clip=True), shades)
