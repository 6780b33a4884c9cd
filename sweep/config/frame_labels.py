"""The index of a DataFrame, as the labels of a config's rows."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from sweep.config.row_labels import RowLabels, as_name
from sweep.config.rows import LABEL
from sweep.tables.groups import as_words
from sweep.tables.matching import find_column
from sweep.tables.reading.frames import index_levels
from sweep.tables.reading.table import DataTable

if TYPE_CHECKING:
    import pandas as pd


def _as_labels(values: np.ndarray) -> list[Any]:
    if values.dtype.kind in "iuf" and np.isfinite(values).all():
        return values.tolist()
    if values.dtype.kind == "M":
        return np.datetime_as_string(values, "auto").tolist()
    return as_words(values.tolist())


def labelled_by_index(
    labels: RowLabels,
    frame: "pd.DataFrame",
    table: DataTable,
    dimension: str,
    taken: Collection[str],
) -> RowLabels:
    """`taken` holds the names of the inputs that columns feed."""
    index = frame.index
    only_counts = index.names == [None] and index.tolist() == list(range(len(frame)))
    if only_counts and (labels.by or find_column(table.columns, LABEL)):
        return labels
    levels = {
        as_name(name, position): _as_labels(values)
        for position, (name, values) in enumerate(index_levels(frame, table.numbers).items())
    }
    unused = [column for column in labels.unused if column.position < frame.shape[1]]
    telling = [values for name, values in levels.items() if name not in labels.by]
    if not telling:  # the index names the members, and not their cases
        return labels._replace(unused=unused)
    own = telling[0]
    if len(telling) > 1:
        own = [" ".join(parts) for parts in zip(*map(as_words, telling), strict=True)]
    repeats = not labels.by and len({*map(str, own)}) < len(own)
    carried = dict(labels.carried)
    if repeats or len(levels) > 1:
        carried |= {
            f"index_{name}" if name == dimension else name: values
            for name, values in levels.items()
            if name not in (*taken, *labels.by)
        }
    if column := find_column(table.columns, LABEL):  # the index takes its place, but it is kept
        carried[f"column_{LABEL}"] = as_words(table.cells(column))
    return RowLabels(list(range(len(own))) if repeats else own, labels.by, carried, unused)
