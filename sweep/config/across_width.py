"""Bars at a spacing, such as `As = "Ø12@150"`, become an area for each width, times `b`."""

from dataclasses import replace

from sweep.config.rows import Spread
from sweep.errors import InputError, concerning
from sweep.models.input_values import are_spaced
from sweep.units import named_values


def with_spaced_bars(rows: Spread) -> Spread:
    """A list of them stays a dimension of the input's name, with the bars as its labels."""
    inputs, dimensions, labels = dict(rows.inputs), dict(rows.dimensions), dict(rows.labels)
    for name in named_values.ACROSS_THE_WIDTH:
        table = inputs.get(name)
        bars = table.get("values", table.get("value")) if isinstance(table, dict) else table
        if not are_spaced(f"inputs.{name}", bars) or (isinstance(table, dict) and "dist" in table):
            continue
        per_width = f"{name}_per_b"
        while per_width in inputs:
            per_width += "_"
        inputs |= {name: {"expr": f"{per_width} * b"}, per_width: bars}
        if isinstance(bars, list):
            dimensions[per_width] = dimension = dimensions.pop(name, name)
            if dimension == name:
                labels[name] = [text.strip() for text in bars]
                with concerning(f"inputs.{name}"):
                    if len(set(map(named_values.meaning, bars))) < len(bars):
                        raise InputError(
                            "some bars are repeated on the axis. List each size and spacing once."
                        )
    return replace(rows, inputs=inputs, dimensions=dimensions, labels=labels)
