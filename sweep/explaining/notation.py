"""How a name in the code is written as a symbol, on the sheets and in the manual."""

import re
from typing import NamedTuple

_LETTERS = "alpha beta gamma delta eps zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi"
GREEK = dict(zip(_LETTERS.split(), "αβγδεζηθκλμνξρστφχ", strict=True))
GREEK |= {"psi": "ψ", "omega": "ω", "Phi": "Φ"}
_WORD = re.compile(r"|\w{5,}|run|by|(?=.*[aeio])[a-z]{3,4}")  # no letter with a subscript
_AS_WRITTEN = ("b_f",)  # it would look like bf


class Symbol(NamedTuple):
    """The letter and the subscripts are still in Latin letters, as the keys of GREEK are."""

    letter: str
    subscripts: list[str]
    is_primed: bool = False
    is_reduced: bool = False  # φ stands before it, as in φM


def symbol_of(name: str) -> Symbol | None:
    """Return None for a name that is written out as a word."""
    if name in _AS_WRITTEN:
        return None
    base, *below = name.split("_")
    is_reduced = base == "phi" and bool(below) and below[0] in ("M", "N", "V", "T", "Mx", "My")
    if is_reduced:
        base, *below = below
    if base not in GREEK:
        if _WORD.fullmatch(base):
            return None
        base, below = base[0], [*filter(None, [base[1:]]), *below]
    return Symbol(base, [word for word in below if word != "prime"], "prime" in below, is_reduced)
