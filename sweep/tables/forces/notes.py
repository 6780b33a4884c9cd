"""What a user is told of how an export was read."""

from collections.abc import Mapping, Sequence

import numpy as np

from kernels.declaration import Model
from sweep.errors import listed
from sweep.tables.forces import columns
from sweep.tables.forces.actions import Feed
from sweep.tables.loads import actions_of
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable


def conventions(program: str, feeds: Sequence[Feed], table: DataTable, has_extremes: bool) -> str:
    actions = {feed.action for feed in feeds}
    sign = ", so compression is positive" if "N" in actions else ""
    sentences = [
        f"{program} forces were read as {', '.join(map(str, feeds))}{sign}.",
        "The section's depth must be t3, along local axis 2, and its width t2.",
    ]
    if "Mx" in actions:
        sentences.append("Its top is the +2 face, and its right the +3 face.")
    sentences.append("Every station is a case.")
    if has_extremes:
        sentences.append(
            "Max and Min rows are not concurrent, so every combination of their extremes is a case."
        )
    used = {feed.force for feed in feeds}
    if left := columns.columns_named(table, [x for x in columns.FORCES if x not in used]):
        sentences.append(f"Not checked: {', '.join(column.name for column in left)}.")
    return " ".join(sentences)


def on_rows_alone(table: DataTable, rows: np.ndarray) -> list[str]:
    """Both signs bound a response spectrum. They need not bound half of an envelope."""
    if not len(rows):
        return []
    doubtful = rows.tolist()
    if column := columns.column_named(table, columns.CASE_TYPE):
        types = table.cells(column)
        spectra = {kind for kind in set(types) if "spec" in str(kind).casefold()}
        doubtful = [row for row in doubtful if types[row] not in spectra]
    if not doubtful:
        return ["A response spectrum has no signs, so each of its forces was taken with both."]
    return [
        f"These rows have a Max with no Min, or a Min with no Max: "
        f"{listed([table.numbers[row] for row in sorted(doubtful)], 4)}. Each force was taken with "
        "both signs, which is right for a response spectrum. For an envelope, the missing row may "
        "be worse: export both."
    ]


def on_case_types(table: DataTable) -> list[str]:
    if not (column := columns.column_named(table, columns.CASE_TYPE)):
        return []
    others = [
        kind for kind in set(table.cells(column)) if kind and "comb" not in str(kind).casefold()
    ]
    if not others:
        return []
    return [
        f"Rows of the type {listed(sorted(map(str, others)), 4)} are no load combinations. They "
        "were checked as they stand, with no load factor."
    ]


def on_reversed_moments(models: Sequence[Model], forces: Mapping[str, np.ndarray]) -> list[str]:
    if not any("Mu" in actions_of(model) for model in models):
        return []
    if not ((forces["M3"] > 0).any() and (forces["M3"] < 0).any()):
        return []
    return [
        "M3 both sags and hogs, and only its size is checked. The same As is thus taken at the "
        "bottom where M3 is positive, and at the top where it is negative."
    ]


def merged_storeys(table: DataTable, keys: Sequence[TableColumn]) -> list[str]:
    """Return a note if a member that `keys` name spans storeys, as ETABS's labels do."""
    storey = columns.column_named(table, columns.STOREY)
    if not (keys and storey) or storey in keys:
        return []
    on_storeys = set(zip(*map(table.cells, (storey, *keys)), strict=True))
    if len(on_storeys) == len({place[1:] for place in on_storeys}):
        return []
    names = ", ".join(column.name for column in keys)
    return [
        f"Each {names} is one member through all its storeys. To check each storey apart, group "
        f"by {storey.name} too."
    ]
