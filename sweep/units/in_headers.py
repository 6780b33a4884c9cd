"""The name and the unit in the header of a column, or in the name of a pandas Series."""

import re
import unicodedata

from sweep.units.conversion import is_unit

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


def normal(words: str) -> str:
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
    with_unit = [bracket for bracket in brackets if is_unit(_inside(bracket))]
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
    return match if not is_subscript and is_unit(match["unit"]) else None


def _split_suffix(words: str) -> tuple[str, str | None]:
    """Return the name and the unit of `b_w_mm` or `b, mm`."""
    if _MEAN_PROPERTY.fullmatch(words):
        return words, None
    match = _SUFFIXED.fullmatch(words) or _unit_after_comma(words)
    if not match:
        return words, None
    return match["name"], _UNDERSCORE_AS_SLASH.sub("/", match["unit"]).replace("_", " ")


def is_usual_unit(words: str) -> bool:
    return bool(re.fullmatch(_USUAL_UNIT, normal(words), re.IGNORECASE))


def name_and_unit(header: str) -> tuple[str, str | None]:
    """Return the two parts of a header such as `fc [psi]`, `b (in)`, `b, mm` or `b_w_mm`."""
    name, unit = split_bracket(normal(_FOOTNOTE.sub("", header[:200])))
    if unit is None:
        name, unit = _split_suffix(name)
    return _FOOTNOTE.sub("", name).rstrip(" ,:_") or name, unit or None


def unit_in_name(value: object) -> str | None:
    """Return the unit that the name of a pandas Series or Index states."""
    if not type(value).__module__.startswith("pandas") or getattr(value, "ndim", 0) != 1:
        return None
    label = getattr(value, "name", None)
    if isinstance(label, tuple) and len(label) == 2:  # from a frame with a row of units
        under = str(label[1]).strip("[]() ")
        return under if is_usual_unit(under) else _unit_in(str(label[1]))
    return _unit_in(label) if isinstance(label, str) else None


def _unit_in(label: str) -> str | None:
    """`As (top)` and `Mu [ULS]` state no unit. `Mu [kipp*ft]` states one, which is then refused."""
    unit = name_and_unit(label)[1]
    if unit and (is_unit(unit) or (f"[{unit}]" in label and re.search("[a-z]", unit))):
        return unit
    return None
