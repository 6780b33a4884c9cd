"""The name and the unit in a column's header."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from sweep import units
from sweep.tables.reading.cells import Cell

_LENGTH = r"(?:mm|cm|m|in|inch|inches|ft|мм|см|м)"
_FORCE = r"(?:MN|kN|daN|kgf|tonf|tf|tons?|kips?|lb[fs]?|кН|МН|кгс|тс|(?-i:N))"
_WEIGHT = r"(?:t|kg|k|т|кг)"  # alone after an underscore, these are subscripts
_PER = r"(?:/|_per_| per )"
_USUAL_UNIT = "|".join(
    (
        rf"(?:{_FORCE}|kg|кг)(?:{_PER}|_){_LENGTH}\^?[23]",  # N_mm2
        rf"(?:{_FORCE}|{_WEIGHT}){_PER}{_LENGTH}\^?[23]?",  # kN/m, t/m2
        rf"{_FORCE}[·⋅*._ -]?{_LENGTH}|{_WEIGHT}[·⋅*.-]?{_LENGTH}",  # kNm, t·m
        r"(?:in|ft)[·⋅*._ -]?(?:kips?|lb[fs]?)",  # ft-kips
        rf"{_LENGTH}\^?2(?:{_PER}|_){_LENGTH}|{_LENGTH}\^?2?|sq[._ ]?{_LENGTH}",  # cm2/m, mm, sq in
        rf"{_FORCE}|kg|[MGk]?Pa|[МГк]Па|[pk]s[if]|ksc|pct|percent|%|‰|deg",
    )
)
# [psi], (in) or {mm}. Round brackets may hold another pair.
_BRACKET = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
# b_mm, "b in mm" or rho%.
_SUFFIXED = re.compile(
    rf"(?P<name>.*?[^\s_,/])(?: in |[\s_,/]+|(?=%))(?P<unit>{_USUAL_UNIT})\.?", re.I | re.DOTALL
)
_AFTER_COMMA = re.compile(r"(?P<name>.*\S)\s*,\s*(?P<unit>[^\s,]+)", re.DOTALL)
_MEAN_PROPERTY = re.compile(r"[fE]\w{0,3}_c?t?m")  # f_cm and E_cm, which are not in cm
_UNDERSCORE_AS_SLASH = re.compile(r"_per_|_(?=\w+\^?[23]$)|(?<=2)_")  # kN_per_m, N_mm2 or cm2_m
_FOOTNOTE = re.compile(r"\s*(?:[*†‡§]+\)?|[ᵃᵇᶜᵈᵉ]|\[\d+\])$|(?<=[)\]])\s*[¹²³⁴]$")  # fc* or (mm)²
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


def _normal(words: str) -> str:
    return unicodedata.normalize("NFKC", re.sub(r"[’′`´ʹ]", "'", words))


def _inside(bracket: re.Match[str]) -> str:
    return bracket[bracket.lastindex or 0]


def _bracket_of_unit(words: str) -> re.Match[str] | None:
    """Return the last bracket that holds a unit, or else a bracket that ends the words."""
    if len(words) >= 1200:
        return None
    brackets = [bracket for bracket in _BRACKET.finditer(words) if bracket.start() > 0]
    closing = brackets[-1] if brackets and brackets[-1].end() == len(words) else None
    if closing and len(brackets) == 1:
        return closing
    with_unit = [bracket for bracket in brackets if units.is_unit(_inside(bracket))]
    return with_unit[-1] if with_unit else closing


def split_bracket(words: str) -> tuple[str, str | None]:
    """Return the name and the unit of `fc [psi]`. The unit is None if there is no such bracket."""
    words = words.strip()
    bracket = _bracket_of_unit(words)
    if not bracket:
        return words, None
    name = f"{words[: bracket.start()].rstrip()} {words[bracket.end() :].lstrip()}"
    return name.strip(), _inside(bracket).strip()


def _unit_after_comma(words: str) -> re.Match[str] | None:
    match = _AFTER_COMMA.fullmatch(words)
    if not match:
        return None
    is_subscript = len(match["unit"]) == 1 and match["unit"] not in "tт"  # as in V,k and M,a
    return match if not is_subscript and units.is_unit(match["unit"]) else None


def _split_suffix(words: str) -> tuple[str, str | None]:
    """Return the name and the unit of `b_w_mm` or `b, mm`."""
    if _MEAN_PROPERTY.fullmatch(words):
        return words, None
    match = _SUFFIXED.fullmatch(words) or _unit_after_comma(words)
    if not match:
        return words, None
    return match["name"], _UNDERSCORE_AS_SLASH.sub("/", match["unit"]).replace("_", " ")


def read_header(position: int, header: str) -> TableColumn:
    """Return the column of a header such as `fc [psi]`, `b (in)`, `b, mm` or `b_w_mm`."""
    name, unit = split_bracket(_normal(_FOOTNOTE.sub("", header[:200])))
    if unit is None:
        name, unit = _split_suffix(name)
    return TableColumn(
        position, header, _FOOTNOTE.sub("", name).rstrip(" ,:_") or name, unit or None
    )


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
    words = _normal(words[:400])
    listing = re.search(r"\bunits?\b(.*)", words, re.IGNORECASE)
    named = re.findall(r"[^\W\d_]+", listing[1].casefold())[:8] if listing else []
    of_programs = (_OF_PROGRAMS[word] for word in named if word in _OF_PROGRAMS)
    return tuple(dict.fromkeys([*_IN_TITLE.findall(words), *of_programs]))


def is_usual_unit(words: str) -> bool:
    return bool(re.fullmatch(_USUAL_UNIT, _normal(words), re.IGNORECASE))


def key(name: str) -> str:
    """Return one spelling for f'c, f_c and fc, and one for d' and d_prime. Case is kept.

    The prime of f'c marks a specified strength. That of fy' marks the top bars.
    """
    name = _normal(name)
    plain = re.sub(r"[\s_']", "", name)
    if "'" in name and not _SPECIFIED_STRENGTH.fullmatch(plain):
        return f"{plain}prime"
    return plain


def keys_of(*columns: TableColumn) -> set[str]:
    """Return the keys, in lower case, by which these columns may be asked for."""
    return {key(words).casefold() for column in columns for words in (column.name, column.header)}
