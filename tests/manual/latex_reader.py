"""Reads LaTeX as a person would, and works out its value. It shares no code with the printer."""

import operator
import re

import numpy as np

GREEK = (
    "alpha|beta|gamma|delta|varepsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi"
    "|psi|omega|Phi"
)
LETTER = rf"(?:\\(?:{GREEK})|[A-Za-z])(?:_\{{\\mathrm\{{[^}}]*\}}\}})?(?:\^\{{\\prime\}})?"
SYMBOL = rf"\{{\\phi {LETTER}\}}|\\mathrm\{{\w+_\{{\w\}}\}}|\\text\{{[^}}]*\}}|{LETTER}"
TOKEN = re.compile(
    rf"\\(?:begin|end)\{{cases\}}|\^\{{\\circ\}}|\[3\]|{SYMBOL}|[\d.]+|\\[a-z]+|\\\\|\S"
)
RELATIONS = {
    r"\lt": operator.lt,
    r"\le": operator.le,
    r"\gt": operator.gt,
    r"\ge": operator.ge,
    "=": operator.eq,
    r"\ne": operator.ne,
}
FUNCTIONS = {
    r"\min": lambda *parts: np.minimum.reduce(np.broadcast_arrays(*parts)),
    r"\max": lambda *parts: np.maximum.reduce(np.broadcast_arrays(*parts)),
    r"\ln": np.log,
    r"\exp": np.exp,
    r"\sin": lambda angle: np.sin(np.radians(angle)),
    r"\cos": lambda angle: np.cos(np.radians(angle)),
    r"\tan": lambda angle: np.tan(np.radians(angle)),
}
FENCES = {
    "(": (")", np.positive),
    "{": ("}", np.positive),
    r"\lvert": (r"\rvert", np.abs),
    r"\lfloor": (r"\rfloor", np.floor),
    r"\lceil": (r"\rceil", np.ceil),
}
AND, OR = r"\text{ and }", r"\text{ or }"
ENDS = {"", "+", "-", ",", "&", r"\\", r"\end{cases}", AND, OR, *RELATIONS}
ENDS |= {closing for closing, _ in FENCES.values()}


class Reading:
    """`value_of` takes a symbol's LaTeX. `says` takes a subject and what it is said to be."""

    def __init__(self, text, value_of, says):
        tokens = [token for token in TOKEN.findall(text) if token not in (r"\left", r"\right")]
        self.tokens, self.value_of, self.says = [*tokens, "", ""], value_of, says

    def takes(self, *expected):
        return self.tokens[0] in expected and self.tokens.pop(0)

    def whole(self, read):
        value = read()
        assert self.tokens == ["", ""], self.tokens
        return value

    def condition(self):
        """A mix of `and` and `or` with no brackets is not read, since a person could not."""
        value, joint = self.claim(), self.tokens[0]
        while joint in (AND, OR) and self.takes(joint):
            value = (np.logical_and if joint == AND else np.logical_or)(value, self.claim())
        return value

    def claim(self):
        if self.takes(r"\text{not }"):
            return np.logical_not(self.atom())
        if said := re.fullmatch(r"\\text\{ is (not )?(.*)\}", self.tokens[1]):
            holds = self.says(self.tokens[0], said[2])
            del self.tokens[:2]
            return np.logical_not(holds) if said[1] else holds
        left = self.sum()
        relation = self.takes(*RELATIONS)
        return RELATIONS[relation](left, self.sum()) if relation else left

    def sum(self):
        value = -self.product() if self.takes("-") else self.product()
        while sign := self.takes("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self):
        value = self.power()
        while self.tokens[0] not in ENDS:
            if self.takes("/"):
                value = value / self.power()
                assert self.tokens[0] == "}", "a / b c is ambiguous"
            else:
                has_sign = self.takes(r"\cdot", r"\times")
                assert has_sign or not self.tokens[0][0].isdigit(), "two numbers would run together"
                value = value * self.power()
        return value

    def power(self):
        is_compound = self.tokens[0] in (r"\frac", r"\dfrac", *FUNCTIONS)
        value = self.atom()
        self.takes(r"^{\circ}")
        if self.takes("^"):
            assert not is_compound, "the power of a fraction or a function needs brackets"
            value = value ** self.atom()
        return value

    def cases(self):
        value = self.sum()
        assert self.takes("&")
        if self.takes(r"\text{otherwise}"):
            assert self.takes(r"\end{cases}")
            return value
        assert self.takes(r"\text{if }")
        holds = self.condition()
        assert self.takes(r"\\")
        return np.where(holds, value, self.cases())

    def atom(self):
        token = self.tokens.pop(0)
        if token in FENCES:
            closing, function = FENCES[token]
            value = self.condition()
            assert self.takes(closing), self.tokens
            return value if function is np.positive else function(value)
        if token in (r"\frac", r"\dfrac"):
            return self.atom() / self.atom()
        if token == r"\sqrt":
            return (np.cbrt if self.takes("[3]") else np.sqrt)(self.atom())
        if token in FUNCTIONS:
            assert self.takes("(")
            parts = [self.sum()]
            while self.takes(","):
                parts.append(self.sum())
            assert self.takes(")")
            return FUNCTIONS[token](*parts)
        if token == r"\begin{cases}":
            return self.cases()
        if token == r"\pi":
            return np.float64(np.pi)
        return np.float64(token) if token[0].isdigit() else self.value_of(token)
