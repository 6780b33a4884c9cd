"""The flags that come beside `status`: what the code allows, and what governed a solved input.

Each is a byte with CF's attributes, and is found by its `role`, since a user may own its name.
"""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

CODE_LIMIT, GOVERNED_BY = "code_limit", "governed_by"
# The limits are numbered from 1 in both flags. These values are part of the store's format.
PERMITTED = TARGET = 0
LOW_BOUND, HIGH_BOUND, END_OF_MODEL, LEAST_ACTION, UNKNOWN = range(251, 256)
MOST_LIMITS = 250
NAMES = "value_names"
Label = Mapping[Any, Any]


def _as_one_word(line: str) -> str:
    """CF allows a flag's meaning no space and few signs."""
    if line.startswith("requirement "):
        signs = {">=": "at least", "<=": "at most", ">": "above", "<": "below"}
        line = re.sub("[<>]=?", lambda sign: f" {signs[sign[0]]} ", line)
    return re.sub(r"[^\w.+@-]+", "_", line).strip("_") or "_"


def _label(role: str, long_name: str, meanings: Mapping[int, str]) -> dict[str, Any]:
    lines = [" ".join(it.split()) for it in meanings.values()]
    return {
        "long_name": long_name,
        "units": "1",
        "role": role,
        "flag_values": list(meanings),
        "flag_meanings": " ".join(map(_as_one_word, lines)),
        "flag_descriptions": "\n".join(lines),
    }


def label(role: str, limits: Iterable[object]) -> dict[str, Any]:
    numbered = dict(enumerate(map(str, limits), 1))
    if role == CODE_LIMIT:
        meanings = {PERMITTED: "permitted", **numbered, UNKNOWN: "not checked"}
        return _label(role, "first limit of the code that is broken", meanings)
    others = {
        LOW_BOUND: "low bound",
        HIGH_BOUND: "high bound",
        END_OF_MODEL: "end of the model",
        LEAST_ACTION: "least action that the member needs",
        UNKNOWN: "no result",
    }
    return _label(role, "what governed the solved value", {TARGET: "target", **numbered, **others})


def naming(names: Sequence[str]) -> dict[str, Any]:
    """The attributes of a variable that is stored as a position among names."""
    flags = _label("", "", dict(enumerate(names)))
    return {
        NAMES: json.dumps(list(names), ensure_ascii=False),
        "flag_values": list(map(float, flags["flag_values"])),
        "flag_meanings": flags["flag_meanings"],
    }


def names_of(label: Label) -> list[str]:
    return [str(it) for it in json.loads(label.get(NAMES, "[]"))]


def find(dataset: Any, role: str) -> str | None:
    """The name of that flag in a Dataset."""
    return next((str(name) for name, it in dataset.items() if it.attrs.get("role") == role), None)


def names_in(dataset: Any) -> list[str]:
    """`status` and the flags: what must stay beside any number."""
    found = [find(dataset, CODE_LIMIT), find(dataset, GOVERNED_BY)]
    return [name for name in ("status", *found) if name and name in dataset]


def words(label: Label) -> dict[int, str]:
    """A word for each value, as tables and JSON hold it."""
    return dict(zip(map(int, label["flag_values"]), label["flag_meanings"].split(), strict=True))


def descriptions(label: Label) -> dict[int, str]:
    lines = label["flag_descriptions"].split("\n")
    return dict(zip(map(int, label["flag_values"]), lines, strict=True))


def is_broken(code_limit: Any) -> Any:
    return (code_limit > PERMITTED) & (code_limit < UNKNOWN)


def verdict(label: Label, value: int) -> str:
    return "not permitted: " * bool(is_broken(value)) + descriptions(label)[value]


def summary(label: Label, counts: Mapping[str, int]) -> list[tuple[str, int]]:
    """Counts in words, from counts by value."""
    if label["role"] == CODE_LIMIT:
        return [(verdict(label, int(value)), counts[value]) for value in sorted(counts, key=int)]
    governing = sorted(counts.keys() - {str(UNKNOWN)}, key=int)
    return [(f"governed by the {descriptions(label)[int(it)]}", counts[it]) for it in governing]
