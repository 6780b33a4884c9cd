"""Concrete classes, steel grades and bar sets, as engineers write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from sweep.errors import InputError, listed

# Cylinder and cube strengths in MPa: EN 1992-1-1, table 3.1, with the two that BS 8500 adds.
CLASSES = {12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50, 45: 55}
CLASSES |= {50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105}
# ASTM A615's and A1035's grades in ksi, and those of their metric editions in MPa.
US_GRADES, METRIC_GRADES = (40, 50, 60, 75, 80, 100, 120), (280, 350, 420, 520, 550, 690)
# ASTM A615's nominal areas in in².
US_BARS = {3: 0.11, 4: 0.2, 5: 0.31, 6: 0.44, 7: 0.6, 8: 0.79, 9: 1.0, 10: 1.27, 11: 1.56}
US_BARS |= {14: 2.25, 18: 4.0}
# A615M's, in mm². Only No. 10 is in both series, and the inch-pound one is 11.5 times the other.
METRIC_BARS = {10: 71, 13: 129, 16: 199, 19: 284, 22: 387, 25: 510, 29: 645, 32: 819, 36: 1006}
METRIC_BARS |= {43: 1452, 57: 2581}
US, METRIC = "us", "metric"
KSI, SQUARE_INCH = 6.89475729316836, 645.16

_CLASS = re.compile(r"[cс] ?(\d{2,3})(?: ?/ ?(\d{2,3}))?")
_GRADE = re.compile(r"[bв] ?([4-7]\d0) ?[abc]?|(?:grade|gr\.?) ?(\d{2,3})")
_BARS = re.compile(
    r"(?:(?P<count>\d{1,3}) ?[-–x×]? ?)?"
    r"(?:(?:[ø⌀∅φф]|phi|(?(count)[dthyn]|(?!))) ?(?P<diameter>\d{1,2}(?:\.\d)?)(?: ?mm)?"
    r"|(?:#|(?(count)no\.?|(?!))) ?(?P<size>\d{1,2})(?: ?(?P<series>us|metric))?)"
)


class Named(NamedTuple):
    value: float
    unit: str
    meaning: str  # the same for every spelling
    customary: bool = False
    bars: int = 0
    least_diameter: float = 0.0


def _concrete(cylinder: int, cube: str | None, name: str) -> Named:
    if cube is None:
        raise InputError(
            f"C{cylinder} is a cube strength in some codes and a cylinder strength in others. "
            "Write a class in full, as in C25/30, or give a number."
        )
    if CLASSES.get(cylinder) != int(cube):
        classes = listed(f"C{a}/{b}" for a, b in CLASSES.items())
        raise InputError(f"C{cylinder}/{cube} is no class of concrete. Choices: {classes}.")
    if re.match(r"(f_?(y|p|t|ct|cm|cd|s)|E|sigma)", name):
        raise InputError(f"a class gives the characteristic compressive strength, and not {name}.")
    strength = int(cube) if re.search(r"^f_?cu|cube", name) else cylinder
    return Named(float(strength), "MPa", f"C{cylinder}/{cube}")


def _steel(european: str | None, grade: str | None, name: str) -> Named:
    if re.match(r"(f_?(c|t|yd|ym|u)|E|sigma)", name):
        raise InputError(f"a grade of steel gives the specified yield strength, and not {name}.")
    number = int(european or grade or 0)
    if european or number in METRIC_GRADES:
        return Named(float(number), "MPa", f"{'B' if european else 'Grade '}{number}")
    if number not in US_GRADES:
        raise InputError(f"there is no Grade {number}: {listed([*US_GRADES, *METRIC_GRADES])}.")
    return Named(float(f"{number * KSI:.15g}"), "MPa", f"Grade {number}", True)


def _series(group: re.Match[str]) -> str | None:
    """Of a numbered bar. None where it may be of either."""
    size = int(group["size"])
    if group["series"] or (size in US_BARS and size in METRIC_BARS):
        return group["series"]
    return METRIC if size in METRIC_BARS else US


def _one_bar(group: re.Match[str]) -> tuple[float, str]:
    """Its area, and its name."""
    if not group["size"]:
        if not 4 <= (diameter := float(group["diameter"])) <= 57:
            raise InputError(f"a bar of {diameter:g} mm is not made. Give 4 to 57 mm.")
        return math.pi * diameter**2 / 4, f"Ø{diameter:g}"
    size, is_metric = int(group["size"]), _series(group) == METRIC
    sizes = METRIC_BARS if is_metric else US_BARS
    if size not in sizes:
        series = "metric" if is_metric else "inch-pound"
        raise InputError(f"#{size} is no {series} bar. Choices: {listed(f'#{n}' for n in sizes)}.")
    return (
        (METRIC_BARS[size], f"#{size} metric")
        if is_metric
        else (US_BARS[size] * SQUARE_INCH, f"#{size}")
    )


def _bar_set(groups: list[re.Match[str]], name: str) -> Named:
    area, bars, words = 0.0, 0, []
    for group in groups:
        count, (one_area, one_name) = int(group["count"] or 1), _one_bar(group)
        area, bars = area + count * one_area, bars + count
        words.append(f"{count}{one_name}")
    if name == "bar_area" and bars > 1:
        raise InputError(
            f"{'+'.join(words)} is {bars} bars, and bar_area is the area of one. Write {one_name}: "
            "the section's other inputs count the bars."
        )
    customary = any(group["size"] and _series(group) != METRIC for group in groups)
    least = math.sqrt(4 / math.pi * min(_one_bar(group)[0] for group in groups))
    return Named(float(f"{area:.15g}"), "mm²", "+".join(sorted(words)), customary, bars, least)


def _plain(text: object) -> str:
    if not isinstance(text, str) or len(text) > 80:
        return ""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _bar_groups(plain: str) -> list[re.Match[str]]:
    found = [_BARS.fullmatch(part.strip()) for part in plain.split("+")]
    return [it for it in found if it] if all(found) else []


def is_named(text: object) -> bool:
    """Whether it has the form of a name. It may still be one that does not exist."""
    plain = _plain(text)
    return bool(_CLASS.fullmatch(plain) or _GRADE.fullmatch(plain) or _bar_groups(plain))


def read(text: object, name: str = "") -> Named | None:
    """`name` is that of the input: `fcu` takes a class's cube strength."""
    if not (plain := _plain(text)):
        return None
    if match := _CLASS.fullmatch(plain):
        return _concrete(int(match[1]), match[2], name)
    if match := _GRADE.fullmatch(plain):
        return _steel(match[1], match[2], name)
    return _bar_set(groups, name) if (groups := _bar_groups(plain)) else None


def known(text: object) -> Named | None:
    """None also for a name that does not exist."""
    try:
        return read(text)
    except InputError:
        return None


def meaning(text: object) -> str:
    return found.meaning if (found := known(text)) else str(text)


def series_in(texts: Iterable[object]) -> set[str | None]:
    """Of the numbered bars among them. None stands for one that may be of either series."""
    groups = (group for text in texts for group in _bar_groups(_plain(text)))
    return {_series(group) for group in groups if group["size"]}


def settled(texts: Iterable[object], around: set[str | None]) -> dict[object, str]:
    """What to read in place of each #10 that is metric. One that may be either is refused.

    The other bars among `texts` decide, or else the series that the inputs `around` them suggest.
    """
    texts = [text for text in texts if isinstance(text, str)]
    own = series_in(texts)
    if None not in own:
        return {}
    doubtful = [text for text in texts if None in series_in([text])]
    series = own - {None} or around - {None}
    if len(series) != 1:
        raise InputError(
            f"{doubtful[0]} may be of metric No. 10 bars, of 71 mm² each, or of inch-pound ones, "
            "of 819 mm². Write #10 metric or #10 US."
        )
    if series == {US}:
        return {}
    pattern = re.compile(r"((?:#|no\.?) ?10)(?!\d| ?(?:us|metric))", re.IGNORECASE)
    return {text: pattern.sub(r"\1 metric", text) for text in doubtful}
