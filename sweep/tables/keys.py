"""Catches a table of sections whose column of members has another name than in the forces."""

from collections.abc import Mapping, Sequence

from sweep.errors import InputError
from sweep.tables.groups import as_words

Columns = Mapping[str, Sequence[object]]


def refuse_misnamed_keys(unlinked: Columns, labels: Columns) -> None:
    """`unlinked` are the columns that name the members and that the sections lack, and `labels` the
    sections' other columns of names. Without such a key, a member would get another's section."""
    for key, cells in unlinked.items() if labels else ():
        members = set(as_words(list(set(cells))))
        for name, others in labels.items():
            words = set(as_words(others)) - {""}
            if words and 2 * len(words & members) >= min(len(words), len(members)) > 0:
                raise InputError(
                    f"its column {name} seems to hold what the forces call {key}. Give both one "
                    "name, so that each member gets its own section."
                )
