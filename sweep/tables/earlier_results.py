"""Columns that hold the results of an earlier check, which must not be taken for new ones."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from kernels.catalogue import builtin_models
from kernels.declaration import Model
from sweep.errors import listed
from sweep.results import flags, status, verdict
from sweep.tables.reading.headers import TableColumn
from sweep.tables.reading.table import DataTable

EARLIER = "earlier "
_ANSWERS = (verdict.VERDICT, "utilisation", "status", flags.CODE_LIMIT)
_BESIDE_ANSWERS = (verdict.GOVERNS, "reason", "cases")
_OUR_WORDS = {
    verdict.VERDICT: re.compile("|".join([verdict.PASS, *verdict.ALARMING, "within .*", ""])),
    "status": re.compile("|".join([*status.MEANINGS.values(), ""])),
}


def _is_called(header: str, name: str, model: Model) -> bool:
    """Return whether it is that name, or what a result is called when the name is taken."""
    first, _, rest = header.partition(" ")
    if first == model.name or first in builtin_models():
        header = rest
    return re.sub("^(?:model_)+", "", header) == name


def _last_called(table: DataTable, name: str, model: Model) -> TableColumn | None:
    """Results stand to the right of a user's column of the same name."""
    words = _OUR_WORDS.get(name)
    for column in reversed(table.columns):
        if _is_called(column.name, name, model):
            cells = table.cells(column).each_once
            return (
                column if not words or all(words.fullmatch(str(cell)) for cell in cells) else None
            )
    return None


def set_aside(table: DataTable, model: Model, is_our_frame: bool) -> None:
    """Put "earlier" before each header that is evidently ours, and that a new result needs."""
    names = [*_ANSWERS, *_BESIDE_ANSWERS, *(model.outputs.keys() - model.inputs.keys())]
    found = {name: column for name in names if (column := _last_called(table, name, model))}
    has_pair = {verdict.VERDICT, verdict.GOVERNS} <= found.keys() or {
        "status",
        flags.CODE_LIMIT,
    } <= found.keys()
    if not (has_pair or (is_our_frame and found.keys() & _OUR_WORDS.keys())):
        return
    for column in found.values():
        prefix = EARLIER
        while any(other.header == prefix + column.header for other in table.columns):
            prefix += EARLIER
        table.columns[table.columns.index(column)] = replace(
            column, header=prefix + column.header, name=prefix + column.name
        )
    first = next(iter(found.values()))
    table.notes.append(
        "The table holds the results of an earlier check. Those that this one replaces are "
        f"renamed, as {first} is to {EARLIER + first.header!r}."
    )


def earlier_outputs(table: DataTable) -> list[TableColumn]:
    """Return the outputs of an earlier check: those of a model all of whose outputs are here."""
    last = {column.name.removeprefix(EARLIER): column for column in table.columns}
    found = [column for column in table.columns if column.name.startswith(EARLIER)]
    for model in builtin_models().values() if "status" in last else ():
        if last.keys() >= model.outputs.keys():
            found += [last[name] for name in model.outputs if f"{model.name} {name}" not in last]
    return found


def notes_on_namesakes(own: Iterable[str], results: Sequence[str], model: Model) -> list[str]:
    """Say where the new answers are, if the table's `own` headers could be taken for them."""
    old, new = [], []
    for header in own:
        name = header.strip().casefold()
        if name in _ANSWERS and (ours := [it for it in results if _is_called(it, name, model)]):
            old.append(repr(header))
            new.append(repr(ours[0]))
    if not old:
        return []
    return [
        f"The table already has {listed(old)}, which this check did not write or change. "
        f"Its own results are in {listed(new)}."
    ]
