"""Turns text into LaTeX that prints it, and runs none of it."""

import unicodedata

from sweep.common.text import harmless

_TEXT_SIGNS = {
    **{sign: f"\\{sign}" for sign in "#$%&_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after \\, these would be read as its options
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
}
# pdfLaTeX does not know these characters.
_MATH_SIGNS = {
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "−": "-",
    "√": r"\surd",
    "∛": r"\sqrt[3]{}",
    "∞": r"\infty",
    "′": "'",
    "″": "''",
    "⌀": r"\oslash",
    "⁻": "^{-}",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "ε": r"\varepsilon",
    "ϕ": r"\phi",
    **{
        letter: "\\" + unicodedata.name(letter).split()[-1].lower()
        for letter in "αβγδζηθικμνξπρστυφχψω"
    },
    **{letter: "\\" + unicodedata.name(letter).split()[-1].title() for letter in "ΓΔΘΞΠΣΦΨΩ"},
    **{digit: f"^{{{number}}}" for number, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{digit: f"_{{{number}}}" for number, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
}
_ESCAPES = str.maketrans(
    _TEXT_SIGNS | {sign: rf"\ensuremath{{{{}}{math}}}" for sign, math in _MATH_SIGNS.items()}
)


def escaped(text: str) -> str:
    one_line = " ".join(harmless(text).split())
    return one_line.translate(_ESCAPES).replace("--", "-{}-{}")  # two would join as a dash
