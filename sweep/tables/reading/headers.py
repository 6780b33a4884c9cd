"""The name and the unit in a column's header."""

import re
import unicodedata
from dataclasses import dataclass

from sweep import units

_LENGTH = r"(?:mm|cm|m|in|inch|inches|ft|мм|см|м)"
_FORCE = r"(?:MN|kN|daN|kgf|tonf|tf|tons?|kips?|lb[fs]?|кН|МН|кгс|тс|(?-i:N))"
_WEIGHT = r"(?:t|kg|k|т|кг)"  # alone after an underscore, these are subscripts
_PER = r"(?:/|_per_| per )"
_UNIT = "|".join(
    (
        rf"(?:{_FORCE}|kg|кг)(?:{_PER}|_){_LENGTH}\^?[23]",
        rf"(?:{_FORCE}|{_WEIGHT}){_PER}{_LENGTH}\^?[23]?",
        rf"{_FORCE}[·⋅*._ -]?{_LENGTH}|{_WEIGHT}[·⋅*.-]?{_LENGTH}",
        r"(?:in|ft)[·⋅*._ -]?(?:kips?|lb[fs]?)",
        rf"{_LENGTH}\^?2(?:{_PER}|_){_LENGTH}|{_LENGTH}\^?2?|sq[._ ]?{_LENGTH}",
        rf"{_FORCE}|kg|[MGk]?Pa|[МГк]Па|[pk]s[if]|ksc|pct|percent|%|‰|deg",
    )
)
_BRACKET = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
_SUFFIXED = re.compile(rf"(.*?[^\s_,/])(?: in |[\s_,/]+|(?=%))({_UNIT})\.?", re.I | re.DOTALL)
_AFTER_COMMA = re.compile(r"(.*\S)\s*,\s*([^\s,]+)", re.DOTALL)
_FOOTNOTE = re.compile(r"\s*(?:[*†‡§]+\)?|[ᵃᵇᶜᵈᵉ]|\[\d+\])$|(?<=[)\]])\s*[¹²³⁴]$")
# A unit that follows a number describes the members, and not the table.
_IN_TITLE = re.compile(
    r"(?<![\d.] )(?<![\w./])(kgf?/cm2|cm|см|inch(?:es)?|ft|[pk]si|kips?|kgf|tonf|tf|MN"
    r"|(?<=[(\[])(?:m|in)(?=\.?[)\],])|(?<= in )m|(?<=, )in(?=\.?(?:$|[,)])))(?!\w)"
)
_OF_PROGRAMS = {
    **dict.fromkeys(("kip", "kips"), "kip"),
    **dict.fromkeys(("lb", "lbf", "lbs", "poun", "pound", "pounds"), "lbf"),
    **dict.fromkeys(("ton", "tons", "tonf", "tonne", "tonnes", "mton", "tf"), "tonf"),
    **dict.fromkeys(("ft", "feet", "foot"), "ft"),
    **dict.fromkeys(("inch", "inches"), "inch"),
    **{"kgf": "kgf", "mn": "MN", "cm": "cm"},
}


@dataclass(frozen=True)
class Column:
    position: int
    header: str
    name: str
    unit: str | None = None
    above: tuple[str, ...] = ()  # the units in a heading over it, which may be its neighbours'
    in_title: tuple[str, ...] = ()

    def __str__(self) -> str:
        return repr(" ".join(self.header.split()))


def _normal(words: str) -> str:
    return unicodedata.normalize("NFKC", re.sub(r"[’′`´ʹ]", "'", words))


def split_bracket(words: str) -> tuple[str, str | None]:
    """At the last bracket that holds a unit, or else at a bracket that ends the words."""
    words = words.strip()
    found = [it for it in _BRACKET.finditer(words) if it.start()] if len(words) < 1200 else []
    closing = [it for it in found[-1:] if it.end() == len(words)]
    if found != closing:
        closing = [it for it in found if units.is_unit(it[it.lastindex or 0])][-1:] or closing
    for it in closing:
        name = f"{words[: it.start()].rstrip()} {words[it.end() :].lstrip()}"
        return name.strip(), it[it.lastindex or 0].strip()
    return words, None


def read_header(position: int, header: str) -> Column:
    """`fc [psi]`, `b (in)`, `b, mm` and `b_w_mm` all state a unit. `f_cm` is a symbol."""
    name, unit = split_bracket(_normal(_FOOTNOTE.sub("", header[:200])))
    if unit is None and not re.fullmatch(r"[fE]\w{0,3}_c?t?m", name):
        match = _SUFFIXED.fullmatch(name)
        if not match and (match := _AFTER_COMMA.fullmatch(name)):
            # V,k and M,a are subscripts.
            match = match if match[2] in "tт" or len(match[2]) > 1 else None
            match = match if match and units.is_unit(match[2]) else None
        if match:
            name = match[1]
            unit = re.sub(r"_per_|_(?=\w+\^?[23]$)|(?<=2)_", "/", match[2]).replace("_", " ")
    return Column(position, header, _FOOTNOTE.sub("", name).rstrip(" ,:_") or name, unit or None)


def units_in_heading(words: str) -> tuple[str, ...]:
    """Of a heading over several columns, such as `Section (cm, cm2)`."""
    stated = read_header(0, words).unit or words.strip("[]() ")
    return tuple(it for it in re.split(r"\s*[,;]\s*", stated) if it and units.is_unit(it))


def units_in_title(words: str) -> tuple[str, ...]:
    """Analysis programs head their tables as in "Units: Kip, ft, F" or "UNITS ARE -- MTON METE"."""
    words = _normal(words[:400])
    listing = re.search(r"\bunits?\b(.*)", words, re.IGNORECASE)
    named = re.findall(r"[^\W\d_]+", listing[1].casefold())[:8] if listing else []
    of_programs = (_OF_PROGRAMS[word] for word in named if word in _OF_PROGRAMS)
    return tuple(dict.fromkeys([*_IN_TITLE.findall(words), *of_programs]))


def is_usual_unit(words: str) -> bool:
    return bool(re.fullmatch(_UNIT, _normal(words), re.IGNORECASE))


def key(name: str) -> str:
    """Equal for spellings of one symbol: f'c, f_c and fc; d' and d_prime. Case is kept.

    The prime of f'c marks a specified strength. That of fy' marks the top bars.
    """
    plain = re.sub(r"[\s_']", "", name := _normal(name))
    return plain + "prime" * ("'" in name and not re.fullmatch(r"(?i)f(c[ku]?|t)", plain))
