"""Concrete classes, steel grades and bar sets, as engineers write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from sweep.errors import InputError, listed
from sweep.units.conversion import without_noise

# Cylinder and cube strengths in MPa: EN 1992-1-1, table 3.1, with the two that BS 8500 adds.
CLASSES = {12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55}
CLASSES |= {50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105}
# ASTM A615's and A1035's grades in ksi, and those of their metric editions in MPa.
US_GRADES = (40, 50, 60, 75, 80, 100, 120)
METRIC_GRADES = (280, 350, 420, 520, 550, 690)
# ASTM A615's nominal areas in in².
US_BARS = {3: 0.11, 4: 0.2, 5: 0.31, 6: 0.44, 7: 0.6, 8: 0.79, 9: 1.0, 10: 1.27, 11: 1.56}
US_BARS |= {14: 2.25, 18: 4.0}
# A615M's, in mm². Only No. 10 is in both series, and the inch-pound one is 11.5 times the other.
METRIC_BARS = {10: 71, 13: 129, 16: 199, 19: 284, 22: 387, 25: 510, 29: 645, 32: 819, 36: 1006}
METRIC_BARS |= {43: 1452, 57: 2581}
US, METRIC = "us", "metric"
KSI = 6.89475729316836  # MPa
SQUARE_INCH = 645.16  # mm²

# These three match text in lower case. The second letter of [cс] and [bв] is Cyrillic.
_CLASS = re.compile(r"[cс] ?(?P<cylinder>\d{2,3})(?: ?/ ?(?P<cube>\d{2,3}))?")  # C30/37
_GRADE = re.compile(
    r"[bв] ?(?P<european>[4-7]\d0) ?[abc]?"  # B500B
    r"|(?:grade|gr\.?) ?(?P<astm>\d{2,3})"  # Grade 60
)
# A letter such as T, or "No.", means a bar only after a count.
_BARS = re.compile(
    r"(?:(?P<count>\d{1,3}) ?[-–x×]? ?)?"
    r"(?:(?:[ø⌀∅φф]|phi|(?(count)[dthyn]|(?!))) ?(?P<diameter>\d{1,2}(?:\.\d)?)(?: ?mm)?"  # 4Ø20
    r"|(?:#|(?(count)no\.?|(?!))) ?(?P<size>\d{1,2})(?: ?(?P<series>us|metric))?)"  # 3#8
)
_SPACED = re.compile(
    r"(?P<bar>.+?) ?(?:@|/|c/c) ?(?P<spacing>\d{1,4}(?:\.\d+)?)"
    r" ?(?P<unit>mm|cm|m|in\.?|\"|′′)?(?: ?(?:c/c|ctrs|crs|o\.?c\.?))?"
)
_SPACING_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4}
_NO_10_OF_EITHER_SERIES = re.compile(r"((?:#|no\.?) ?10)(?!\d| ?(?:us|metric))", re.IGNORECASE)

# The inputs that a class or a grade cannot give, by the start of their names: fcd, fym, Es.
_NOT_BY_CLASS = re.compile(r"f_?(y|p|t|ct|cm|cd|s)|E|sigma")
_NOT_BY_GRADE = re.compile(r"f_?(c|t|yd|ym|u)|E|sigma")
_LEGS_AND_SPACING = 'Give the legs in Asw, as "2Ø8", and their spacing in s.'
_CUBE_STRENGTH = re.compile(r"^f_?cu|cube")


class Named(NamedTuple):
    value: float
    unit: str
    meaning: str  # the same for every spelling
    customary: bool = False
    bars: int = 0
    least_diameter: float = 0.0
    is_spaced: bool = False  # bars at a spacing, whose value is their area for each mm of width


class _Bar(NamedTuple):
    area: float  # mm²
    name: str


def is_cube_strength(name: str) -> bool:
    return bool(_CUBE_STRENGTH.search(name))


def _concrete(cylinder: int, cube: str | None, name: str) -> Named:
    if cube is None:
        raise InputError(
            f"C{cylinder} is a cube strength in some codes and a cylinder strength in others. "
            "Write a class in full, as in C25/30, or give a number."
        )
    if CLASSES.get(cylinder) != int(cube):
        classes = listed(f"C{fck}/{fck_cube}" for fck, fck_cube in CLASSES.items())
        raise InputError(f"C{cylinder}/{cube} is no class of concrete. Choices: {classes}.")
    if _NOT_BY_CLASS.match(name):
        raise InputError(f"a class gives the characteristic compressive strength, and not {name}.")
    strength = int(cube) if is_cube_strength(name) else cylinder
    return Named(float(strength), "MPa", f"C{cylinder}/{cube}")


def _steel(european: str | None, astm: str, name: str) -> Named:
    if _NOT_BY_GRADE.match(name):
        raise InputError(f"a grade of steel gives the specified yield strength, and not {name}.")
    grade = int(european or astm)
    if european:
        return Named(float(grade), "MPa", f"B{grade}")
    if grade in METRIC_GRADES:
        return Named(float(grade), "MPa", f"Grade {grade}")
    if grade not in US_GRADES:
        raise InputError(f"there is no Grade {grade}: {listed([*US_GRADES, *METRIC_GRADES])}.")
    return Named(without_noise(grade * KSI), "MPa", f"Grade {grade}", customary=True)


def _series(group: re.Match[str]) -> str | None:
    """Return the series of a numbered bar, or None where it may be of either."""
    if group["series"]:
        return group["series"]
    size = int(group["size"])
    if size in US_BARS and size in METRIC_BARS:
        return None
    return METRIC if size in METRIC_BARS else US


def _one_bar(group: re.Match[str]) -> _Bar:
    if not group["size"]:
        diameter = float(group["diameter"])
        if not 4 <= diameter <= 57:
            raise InputError(f"a bar of {diameter:g} mm is not made. Give 4 to 57 mm.")
        return _Bar(math.pi * diameter**2 / 4, f"Ø{diameter:g}")
    size = int(group["size"])
    is_metric = _series(group) == METRIC
    sizes = METRIC_BARS if is_metric else US_BARS
    if size not in sizes:
        series = "metric" if is_metric else "inch-pound"
        raise InputError(f"#{size} is no {series} bar. Choices: {listed(f'#{n}' for n in sizes)}.")
    if is_metric:
        return _Bar(METRIC_BARS[size], f"#{size} metric")
    return _Bar(US_BARS[size] * SQUARE_INCH, f"#{size}")


def _bar_set(groups: list[re.Match[str]], name: str) -> Named:
    bars = [_one_bar(group) for group in groups]
    counts = [int(group["count"] or 1) for group in groups]
    area = 0.0
    words = []
    for count, bar in zip(counts, bars, strict=True):
        area += count * bar.area
        words.append(f"{count}{bar.name}")
    if name == "bar_area" and sum(counts) > 1:
        raise InputError(
            f"{'+'.join(words)} is {sum(counts)} bars, and bar_area is the area of one. "
            f"Write {bars[-1].name}: the section's other inputs count the bars."
        )
    return Named(
        value=without_noise(area),
        unit="mm²",
        meaning="+".join(sorted(words)),
        customary=any(group["size"] and _series(group) != METRIC for group in groups),
        bars=sum(counts),
        least_diameter=math.sqrt(4 / math.pi * min(bar.area for bar in bars)),
    )


def _spaced_bars(spaced: re.Match[str], group: re.Match[str], name: str) -> Named:
    if name in ("Asw", "bar_area"):
        cure = _LEGS_AND_SPACING if name == "Asw" else ""
        raise InputError(f"bars at a spacing lie across a width. {cure}".strip())
    bar, is_us = _one_bar(group), bool(group["size"]) and _series(group) != METRIC
    unit = spaced["unit"] or ("in" if is_us else "mm")
    unit = unit if unit in _SPACING_UNITS else "in"
    spacing, diameter = (
        float(spaced["spacing"]) * _SPACING_UNITS[unit],
        math.sqrt(4 / math.pi * bar.area),
    )
    if not max(2 * diameter, 10 if spaced["unit"] else 45) <= spacing <= 1000:
        raise InputError(
            f"bars cannot lie {spaced['spacing']} {unit} apart. State the unit of the spacing, as "
            "in Ø12@15 cm or #4@200 mm."
        )
    meaning = f"{bar.name}@{spacing:g}"
    return Named(bar.area / spacing, "mm", meaning, is_us, least_diameter=diameter, is_spaced=True)


def _spaced(plain: str) -> tuple[re.Match[str], re.Match[str]] | None:
    """Match "ø12@150", and its one bar. There a letter such as H needs no count before it."""
    spaced = _SPACED.fullmatch(plain)
    group = spaced and _BARS.fullmatch(f"1{spaced['bar']}")
    return (spaced, group) if spaced and group and group["count"] == "1" else None


def _plain(text: object) -> str:
    """Return the text in lower case with single spaces, or nothing if it cannot be a name."""
    if not isinstance(text, str) or len(text) > 80:
        return ""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _bar_groups(plain: str) -> list[re.Match[str]]:
    """Return a match for each term of "2ø25 + 1ø20", or none unless all terms are bars."""
    groups = []
    for term in plain.split("+"):
        group = _BARS.fullmatch(term.strip())
        if not group:
            return []
        groups.append(group)
    return groups


def is_named(text: object) -> bool:
    """Return whether the text has the form of a name. It may still be one that does not exist."""
    plain = _plain(text)
    return bool(
        _CLASS.fullmatch(plain) or _GRADE.fullmatch(plain) or _bar_groups(plain) or _spaced(plain)
    )


def read(text: object, name: str = "") -> Named | None:
    """Return what a name stands for, or None for other text. A name that is wrong is refused.

    `name` is that of the input: `fcu` takes a class's cube strength.
    """
    plain = _plain(text)
    if not plain:
        return None
    if match := _CLASS.fullmatch(plain):
        return _concrete(int(match["cylinder"]), match["cube"], name)
    if match := _GRADE.fullmatch(plain):
        return _steel(match["european"], match["astm"], name)
    if spaced := _spaced(plain):
        return _spaced_bars(*spaced, name)
    if name == "Asw" and (legs := _SPACED.fullmatch(plain)) and _bar_groups(legs["bar"]):
        raise InputError(f"{text} holds a spacing. {_LEGS_AND_SPACING}")
    groups = _bar_groups(plain)
    return _bar_set(groups, name) if groups else None


def known(text: object) -> Named | None:
    """Return what `read` does, but None for a name that does not exist."""
    try:
        return read(text)
    except InputError:
        return None


def is_spaced(text: object) -> bool:
    """Return whether the text has the form of bars at a spacing, such as Ø12@150."""
    return bool(_spaced(_plain(text)))


def meaning(text: object) -> str:
    """Return the one spelling of a name, such as 4Ø20 for 4T20. Other text is kept."""
    named = known(text)
    return named.meaning if named else str(text)


def series_in(texts: Iterable[object]) -> set[str | None]:
    """Return the series of the numbered bars among the texts. None stands for either series."""
    plains = list(map(_plain, texts))
    groups = [group for plain in plains for group in _bar_groups(plain)]
    groups += [spaced[1] for spaced in map(_spaced, plains) if spaced]
    return {_series(group) for group in groups if group["size"]}


def settled(texts: Iterable[object], around: set[str | None]) -> dict[object, str]:
    """Return what to read in place of each #10 that is metric. One that may be either is refused.

    The other bars among `texts` decide, or else the series that the inputs `around` them suggest.
    """
    words = [text for text in texts if isinstance(text, str)]
    own = series_in(words)
    if None not in own:
        return {}
    doubtful = [text for text in words if None in series_in([text])]
    series = (own - {None}) or (around - {None})
    if len(series) != 1:
        raise InputError(
            f"{doubtful[0]} may be of metric No. 10 bars, of 71 mm² each, or of inch-pound ones, "
            "of 819 mm². Write #10 metric or #10 US."
        )
    if series == {US}:
        return {}
    return {text: _NO_10_OF_EITHER_SERIES.sub(r"\1 metric", text) for text in doubtful}


ACROSS_THE_WIDTH = ("As", "As_prime")  # the inputs that may be given as bars at a spacing
