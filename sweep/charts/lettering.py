"""Symbols and labels. Only a symbol made here is ever typeset as mathematics."""

import json
import re
from typing import Any

import xarray as xr

from sweep.common.text import amount

_GREEK = (
    *("alpha", "beta", "gamma", "delta", "eta", "theta", "kappa", "mu", "nu", "xi", "rho"),
    *("sigma", "tau", "phi", "chi", "psi", "omega", "varepsilon"),
)


def printable(text: object) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", str(text))


def literal(text: object) -> str:
    """For a label that also holds a symbol."""
    return printable(text).replace("$", r"\$")


def symbol(name: str) -> str:
    if len(parts := name.split("_over_")) == 2:
        return "/".join(map(symbol, parts))
    stem, prime = name.removesuffix("_prime"), "'" * name.endswith("_prime")
    head, _, tail = stem.partition("_")
    head = {"eps": "varepsilon", "curvature": "kappa"}.get(head, head)
    if re.fullmatch(r"[A-Za-z][a-z0-9]|[Af][sycp][a-z]", head) and head not in _GREEK and not tail:
        head, tail = head[0], head[1:]
    if not re.fullmatch(r"[A-Za-z0-9]{0,4}", tail) or not (
        head in _GREEK or re.fullmatch(r"[A-Za-z]", head)
    ):
        return literal(name)
    head = f"\\{head} " if head in _GREEK else head
    if re.fullmatch(r"[A-Z]", tail) and head == "\\phi ":  # a factored resistance
        return f"${head}{tail}$"
    return f"${head}" + (rf"_\mathrm{{{tail}}}" if tail else "") + f"{prime}$"


def axis_label(name: str, attributes: dict[Any, Any], power: int = 0) -> str:
    words = re.split(r"[;,]", str(attributes.get("long_name", name)))[0]
    unit = attributes.get("units", "1")
    parts = [rf"$\times 10^{{{power}}}$"] if power else []
    parts += [] if unit == "1" else ["degrees" if unit == "degree" else literal(unit)]
    label = symbol(name)
    words = "" if words == name and name != "curvature" else words
    if words and words != label:  # a name that is no symbol adds nothing to its description
        label = literal(words[:1].upper() + words[1:]) + f"  {label}" * label.startswith("$")
    return label + (f"  ({' '.join(parts)})" if parts else "")


def value_labels(coordinate: xr.DataArray, named: bool = True) -> list[str]:
    """With as few digits as keep them apart."""
    name, unit = str(coordinate.name), coordinate.attrs.get("units", "1")
    titles = json.loads(coordinate.attrs.get("titles", "{}"))
    for digits in range(4, 16):
        words = [titles.get(it) or amount(it, unit, digits) for it in coordinate.values.tolist()]
        if len(set(words)) == len(words):
            break
    named = named and coordinate.dtype.kind not in "UO"
    head, words_for_it = symbol(name), str(coordinate.attrs.get("long_name", name))
    head = (
        literal(words_for_it)
        if "_" in head and "$" not in head and len(words_for_it) < 30
        else head
    )
    return [f"{head} = {literal(word)}" if named else literal(word) for word in words]
