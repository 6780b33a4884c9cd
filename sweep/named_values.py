"""Concrete classes, steel grades and bar sets, as engineers write them."""

import math
import re
import unicodedata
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
KSI, SQUARE_INCH = 6.89475729316836, 645.16

_CLASS = re.compile(r"[cс] ?(\d{2,3})(?: ?/ ?(\d{2,3}))?")
_GRADE = re.compile(r"[bв] ?([4-7]\d0) ?[abc]?|(?:grade|gr\.?) ?(\d{2,3})")
_BARS = re.compile(
    r"(?:(?P<count>\d{1,3}) ?[-–x×]? ?)?"
    r"(?:(?:[ø⌀∅φф]|phi|(?(count)[dthyn]|(?!))) ?(?P<diameter>\d{1,2}(?:\.\d)?)(?: ?mm)?"
    r"|(?:#|(?(count)no\.?|(?!))) ?(?P<size>\d{1,2}))"
)


class Named(NamedTuple):
    value: float
    unit: str
    meaning: str  # the same for every spelling
    customary: bool = False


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


def _bar_set(groups: list[re.Match[str]]) -> Named:
    area, words = 0.0, []
    for it in groups:
        count = int(it["count"] or 1)
        if it["size"]:
            if int(it["size"]) not in US_BARS:
                sizes = listed(f"#{size}" for size in US_BARS)
                raise InputError(f"#{it['size']} is no inch-pound bar. Choices: {sizes}.")
            area += count * US_BARS[int(it["size"])] * SQUARE_INCH
            words.append(f"{count}#{int(it['size'])}")
        else:
            if not 4 <= (diameter := float(it["diameter"])) <= 57:
                raise InputError(f"a bar of {diameter:g} mm is not made. Give 4 to 57 mm.")
            area += count * math.pi * diameter**2 / 4
            words.append(f"{count}Ø{diameter:g}")
    customary = any(it["size"] for it in groups)
    return Named(float(f"{area:.15g}"), "mm²", "+".join(sorted(words)), customary)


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
    return _bar_set(groups) if (groups := _bar_groups(plain)) else None


def known(text: object) -> Named | None:
    """None also for a name that does not exist."""
    try:
        return read(text)
    except InputError:
        return None


def meaning(text: object) -> str:
    return found.meaning if (found := known(text)) else str(text)
