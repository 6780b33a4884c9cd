"""Symbols and labels. Only a symbol made here is ever typeset as mathematics."""

import json
import re
import unicodedata
from collections.abc import Hashable, Mapping
from typing import Any

import xarray as xr

from sweep.charts.contents import unit_of
from sweep.common.text import amount

_GREEK = (
    *("alpha", "beta", "gamma", "delta", "eta", "theta", "kappa", "mu", "nu", "xi", "rho"),
    *("sigma", "tau", "phi", "chi", "psi", "omega", "varepsilon"),
)
PRIME = "\N{PRIME}"
_WRITTEN_AS = {"eps": "varepsilon", "curvature": "kappa"}
_LETTER_AND_SUBSCRIPT = r"[A-Za-z][a-z0-9]|[Af][sycp][a-z]"  # as in fc, d2 and Asw


def printable(text: object) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", str(text))


def literal(text: object) -> str:
    """Return text that stays text in a label that also holds a symbol."""
    return printable(text).replace("$", r"\$")


def capitalised(words: str) -> str:
    return words[:1].upper() + words[1:]


def symbol(name: str) -> str:
    """Return a name as a typeset symbol, or as text if it does not read as one."""
    terms = name.split("_over_")
    if len(terms) == 2:
        return "/".join(map(symbol, terms))
    letter, _, subscript = name.removesuffix("_prime").partition("_")
    letter = _WRITTEN_AS.get(letter, letter)
    is_greek = letter in _GREEK
    if not is_greek and not subscript and re.fullmatch(_LETTER_AND_SUBSCRIPT, letter):
        letter, subscript = letter[0], letter[1:]
    is_letter = is_greek or re.fullmatch(r"[A-Za-z]", letter)
    if not (is_letter and re.fullmatch(r"[A-Za-z0-9]{0,4}", subscript)):
        return literal(name)
    if letter == "phi" and re.fullmatch(r"[A-Z]", subscript):  # a factored resistance
        return rf"$\phi {subscript}$"
    formula = f"\\{letter} " if is_greek else letter
    if subscript:
        formula += rf"_\mathrm{{{subscript}}}"
    if name.endswith("_prime"):
        formula += "'"
    return f"${formula}$"


def plain_symbol(name: str) -> str:
    """Return a name as a symbol in plain text, for a caption: d′ for d_prime, and ρ for rho."""
    stem = name.removesuffix("_prime")
    letter, bar, subscript = stem.partition("_")
    greek = _WRITTEN_AS.get(letter, letter).removeprefix("var")
    if letter in (*_GREEK, "eps"):
        letter = unicodedata.lookup(f"GREEK SMALL LETTER {greek.upper()}")
        bar = "" if subscript.isalnum() and len(subscript) <= 3 else bar
    return f"{letter}{bar}{subscript}{PRIME if stem != name else ''}"


def axis_label(
    name: str, attributes: Mapping[Hashable, Any], power: int = 0, with_symbol: bool = True
) -> str:
    """Return a variable's description and symbol, with its power of ten and unit in brackets."""
    label = symbol(name)
    description = re.split(r"[;,]", str(attributes.get("long_name", name)))[0]
    only_repeats_name = description == name and name != "curvature"  # whose symbol is κ
    if description and description != label and not only_repeats_name:
        words = literal(capitalised(description))
        label = f"{words}  {label}" if with_symbol and label.startswith("$") else words
    in_brackets = [rf"$\times 10^{{{power}}}$"] if power else []
    unit = attributes.get("units", "1")
    if unit != "1":
        in_brackets.append("degrees" if unit == "degree" else literal(unit))
    return f"{label}  ({' '.join(in_brackets)})" if in_brackets else label


def _short_name(variable: xr.DataArray) -> str:
    """Return the symbol, or a short description in place of a name with underscores."""
    name = str(variable.name)
    label = symbol(name)
    description = str(variable.attrs.get("long_name", name))
    if "_" in label and "$" not in label and len(description) < 30:
        return literal(description)
    return label


def value_labels(coordinate: xr.DataArray, named: bool = True) -> list[str]:
    """Return a label for each value, with as few digits as keep them apart."""
    titles = json.loads(coordinate.attrs.get("titles", "{}"))
    values, unit = coordinate.values.tolist(), unit_of(coordinate)
    for digits in range(4, 16):
        labels = [titles.get(value) or amount(value, unit, digits) for value in values]
        if len(set(labels)) == len(labels):
            break
    is_text = coordinate.dtype.kind in "UO"
    prefix = f"{_short_name(coordinate)} = " if named and not is_text else ""
    return [prefix + literal(label) for label in labels]
