"""A table's columns, as their headers name them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from sweep import units
from sweep.tables.reading.cells import Cell
from sweep.units.in_headers import name_and_unit, normal

_IN_TITLE = re.compile(
    r"(?<![\d.] )(?<![\w./])"  # after a number, a unit describes the members and not the table
    r"(kgf?/cm2|cm|см|inch(?:es)?|ft|[pk]si|kips?|kgf|tonf|tf|MN"
    # "m" and "in" count only as in "(m)", "sizes in m" and "kip, in".
    r"|(?<=[(\[])(?:m|in)(?=\.?[)\],])|(?<= in )m|(?<=, )in(?=\.?(?:$|[,)])))(?!\w)"
)
_SPECIFIED_STRENGTH = re.compile(r"f(c[ku]?|t)", re.IGNORECASE)
# The units that analysis programs name in a title, by their words for them.
_OF_PROGRAMS = {
    **dict.fromkeys(("kip", "kips"), "kip"),
    **dict.fromkeys(("lb", "lbf", "lbs", "poun", "pound", "pounds"), "lbf"),
    **dict.fromkeys(("ton", "tons", "tonf", "tonne", "tonnes", "mton", "tf"), "tonf"),
    **dict.fromkeys(("ft", "feet", "foot"), "ft"),
    **dict.fromkeys(("inch", "inches"), "inch"),
    **{"kgf": "kgf", "mn": "MN", "cm": "cm"},
}


@dataclass(frozen=True)
class TableColumn:
    position: int
    header: str
    name: str
    unit: str | None = None
    above: tuple[str, ...] = ()  # the units in a heading over it, which may be its neighbours'
    in_title: tuple[str, ...] = ()  # the units that the lines above the table speak of

    def __str__(self) -> str:
        return repr(" ".join(self.header.split()))


def read_header(position: int, header: str) -> TableColumn:
    """Return the column of a header such as `fc [psi]`, `b (in)`, `b, mm` or `b_w_mm`."""
    return TableColumn(position, header, *name_and_unit(header))


def read_headers(cells: Iterable[Cell]) -> list[TableColumn]:
    return [
        read_header(position, f"{cell:g}" if isinstance(cell, float) else str(cell))
        for position, cell in enumerate(cells)
    ]


def units_in_heading(words: str) -> tuple[str, ...]:
    """Return the units in a heading over several columns, such as `Section (cm, cm2)`."""
    stated = read_header(0, words).unit or words.strip("[]() ")
    return tuple(unit for unit in re.split(r"\s*[,;]\s*", stated) if unit and units.is_unit(unit))


def units_in_title(words: str) -> tuple[str, ...]:
    """Return the units in a title such as "Units: Kip, ft, F" or "UNITS ARE -- MTON METE"."""
    words = normal(words[:400])
    listing = re.search(r"\bunits?\b(.*)", words, re.IGNORECASE)
    named = re.findall(r"[^\W\d_]+", listing[1].casefold())[:8] if listing else []
    of_programs = (_OF_PROGRAMS[word] for word in named if word in _OF_PROGRAMS)
    return tuple(dict.fromkeys([*_IN_TITLE.findall(words), *of_programs]))


def key(name: str) -> str:
    """Return one spelling for f'c, f_c and fc, and one for d' and d_prime. Case is kept.

    The prime of f'c marks a specified strength. That of fy' marks the top bars.
    """
    name = normal(name)
    plain = re.sub(r"[\s_']", "", name)
    if "'" in name and not _SPECIFIED_STRENGTH.fullmatch(plain):
        return f"{plain}prime"
    return plain


def keys_of(*columns: TableColumn) -> set[str]:
    """Return the keys, in lower case, by which these columns may be asked for."""
    return {key(words).casefold() for column in columns for words in (column.name, column.header)}
