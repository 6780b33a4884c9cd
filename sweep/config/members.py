"""`by`: the members of a table of load cases, and the tables that give each its section."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from sweep.config.rows import Spread
from sweep.errors import InputError, concerning, listed
from sweep.tables.groups import Groups, Key, as_words, label_of
from sweep.tables.keys import refuse_misnamed_keys

MOST_NAMED = 8


@dataclass
class Members:
    """Those with load cases come first, in the order of the `groups`."""

    dimension: str
    cases: str  # the dimension of the rows that are grouped
    by: list[str]
    groups: Groups
    keys: list[Key]
    sections: dict[str, np.ndarray] = field(default_factory=dict)  # each member's row in each table
    warnings: list[str] = field(default_factory=list)

    @property
    def labels(self) -> list[str]:
        return [label_of(key) for key in self.keys]

    @property
    def has_section(self) -> np.ndarray:
        return np.all([np.ones(len(self.keys), bool), *(x >= 0 for x in self.sections.values())], 0)


def _groups(rows: Spread, dimension: str) -> Groups:
    with concerning(f"inputs.{dimension}"):
        return Groups.of({name: rows.carried[dimension][name] for name in rows.by[dimension]})


def _table_of_cases(rows: Spread, over: Sequence[str]) -> str:
    enveloped = [dimension for dimension in rows.by if dimension in over]
    repeating = [dimension for dimension in rows.by if _groups(rows, dimension).counts.max() > 1]
    if len(enveloped) > 1:
        raise InputError(f"only one table can hold the members' cases, not {listed(enveloped)}.")
    return [*enveloped, *repeating, *rows.by][0]


def _key_columns(rows: Spread, dimension: str, members: Members) -> dict[str, list[object]]:
    """The columns by which a table gives members their sections. It has none if it is an axis."""
    carried = rows.carried.get(dimension, {})
    shared = rows.by.get(dimension) or [name for name in members.by if name in carried]
    if not shared and dimension == members.dimension and len(members.by) == 1:
        return {dimension: rows.labels[dimension]}
    return {name: carried[name] for name in shared}


def _refuse_misnamed_keys(
    rows: Spread, dimension: str, members: Members, linked: Collection[str]
) -> None:
    labels = {name: x for name, x in rows.carried.get(dimension, {}).items() if name not in linked}
    own = rows.labels[dimension]
    if isinstance(own[0], str) and dimension not in linked and dimension not in rows.by:
        labels.setdefault("of labels", own)
    unlinked = {
        name: rows.carried[members.cases][name] for name in members.by if name not in linked
    }
    refuse_misnamed_keys(unlinked, labels)


def _keys_of_members(rows: Spread, members: Members, names: Sequence[str]) -> list[Key]:
    columns = []
    for name in names:
        if name in members.by:
            columns.append([key[members.by.index(name)] for key in members.keys])
            continue
        if name not in rows.carried[members.cases]:
            raise InputError(f"by: the rows of {members.cases} have no column {name}.")
        cells = np.array(as_words(rows.carried[members.cases][name]))
        if not members.groups.is_constant_within(cells):
            raise InputError(
                f"by: {name} differs between the cases of one member. It must be the same in all "
                "of them."
            )
        of_members = cells[members.groups.first_rows].tolist()
        columns.append(of_members + [""] * (len(members.keys) - len(of_members)))
    return list(zip(*columns, strict=True))


def _add_unloaded(members: Members, names: Sequence[str], sections: Groups, used: set[Key]) -> None:
    """A member that the forces leave out stays in the results, so that it is seen not to pass."""
    unloaded = [key for key in sections.keys if key not in used]
    if not unloaded or not {*names} <= {*members.by}:  # a catalogue may have sizes to spare
        return
    for key in unloaded:
        own = dict(zip(names, key, strict=True))
        members.keys.append(tuple(own.get(name, "") for name in members.by))
    members.warnings.append(
        f"There are no forces for {listed(map(label_of, unloaded), MOST_NAMED)}, so nothing "
        "was checked there."
    )


def members_of(rows: Spread, over: Sequence[str]) -> Members | None:
    if not rows.by:
        return None
    cases = _table_of_cases(rows, over)
    groups, by = _groups(rows, cases), rows.by[cases]
    members = Members("_".join(by), cases, by, groups, list(groups.keys))
    tables = {}
    for dimension in rows.labels:
        if dimension == cases:
            continue
        with concerning(f"inputs.{dimension}"):
            columns = _key_columns(rows, dimension, members)
            _refuse_misnamed_keys(rows, dimension, members, columns)
            if columns:
                names, sections = tables[dimension] = list(columns), Groups.of(columns)
                _add_unloaded(members, names, sections, {*_keys_of_members(rows, members, names)})
    for dimension, (names, sections) in tables.items():
        with concerning(f"inputs.{dimension}"):
            keys = _keys_of_members(rows, members, names)
            members.sections[dimension] = sections.row_for_each(keys)
    if len({*members.labels}) < len(members.keys):
        raise InputError(
            f"inputs.{cases}: two members have the same label once their {' and '.join(by)} are "
            "joined. Rename one of them."
        )
    if lacking := np.array(members.labels)[~members.has_section].tolist():
        members.warnings.append(
            f"There is no section for {listed(lacking, MOST_NAMED)}, so nothing was checked there."
        )
    return members
