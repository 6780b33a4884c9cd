"""The lines that go with a table, so that it can be read without its study."""

import xarray as xr

from sweep.results import flags, provenance, summaries
from sweep.results.display import Display


def about(data: xr.Dataset, display: Display) -> list[str]:
    """Return the lines that say what the results rest on, and what an output's numbers mean."""
    lines = [
        data.attrs.get("title", ""),
        *summaries.basis(data),
        *provenance.fixed_inputs(data, display),
        *provenance.sources(data),
        *provenance.notes(data),
        *legends(data),
    ]
    return [line for line in lines if line]


def legends(data: xr.Dataset) -> list[str]:
    """Return what the numbers mean, for each output that holds a category as a number."""
    lines = []
    for name, variable in data.items():
        label = variable.attrs
        if "flag_meanings" in label and name not in flags.names_in(data):
            meanings = zip(label["flag_values"], label["flag_meanings"].split(), strict=True)
            legend = "; ".join(f"{value:g} = {words}" for value, words in meanings)
            lines.append(f"{name}: {legend}")
    return lines
