"""The flags that come beside `status`: what the code allows, and what governed a solved input.

Each is a byte with CF's attributes, and is found by its `role`, since a user may own its name.
"""

import json
import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import xarray as xr

CODE_LIMIT, GOVERNED_BY = "code_limit", "governed_by"
# The limits are numbered from 1 in both flags. These values are part of the store's format.
PERMITTED = TARGET = 0
MOST_LIMITS = 250
LOW_BOUND = 251
HIGH_BOUND = 252
END_OF_MODEL = 253
LEAST_ACTION = 254
UNKNOWN = 255
NAMES = "value_names"  # the attribute that lists the names of a variable's values
Label = Mapping[Any, Any]  # the attributes of a variable


def _as_one_word(line: str) -> str:
    """CF allows a flag's meaning no space and few signs."""
    if line.startswith("requirement "):
        signs = {">=": "at least", "<=": "at most", ">": "above", "<": "below"}
        line = re.sub("[<>]=?", lambda sign: f" {signs[sign[0]]} ", line)
    return re.sub(r"[^\w.+@-]+", "_", line).strip("_") or "_"


def label_of(role: str, long_name: str, meanings: Mapping[int, str]) -> dict[str, Any]:
    lines = [" ".join(meaning.split()) for meaning in meanings.values()]
    return {
        "long_name": long_name,
        "units": "1",
        "role": role,
        "flag_values": list(meanings),
        "flag_meanings": " ".join(map(_as_one_word, lines)),
        "flag_descriptions": "\n".join(lines),
    }


def label(role: str, limits: Iterable[object]) -> dict[str, Any]:
    """Return the attributes of the flag with that role, numbering the limits from 1."""
    numbered = dict(enumerate(map(str, limits), 1))
    if role == CODE_LIMIT:
        meanings = {PERMITTED: "permitted", **numbered, UNKNOWN: "not checked"}
        return label_of(role, "first limit of the code that is broken", meanings)
    others = {
        LOW_BOUND: "low bound",
        HIGH_BOUND: "high bound",
        END_OF_MODEL: "end of the model",
        LEAST_ACTION: "least action that the member needs",
        UNKNOWN: "no result",
    }
    return label_of(
        role, "what governed the solved value", {TARGET: "target", **numbered, **others}
    )


def naming(names: Sequence[str]) -> dict[str, Any]:
    """Return the attributes of a variable that is stored as a position among names."""
    flags = label_of("", "", dict(enumerate(names)))
    return {
        NAMES: json.dumps(list(names), ensure_ascii=False),
        "flag_values": list(map(float, flags["flag_values"])),
        "flag_meanings": flags["flag_meanings"],
    }


def names_of(label: Label) -> list[str]:
    """Return the names that `naming` recorded, or none for a variable of plain numbers."""
    return [str(name) for name in json.loads(label.get(NAMES, "[]"))]


def find(dataset: "xr.Dataset", role: str) -> str | None:
    """Return the name of the flag with that role, if the Dataset has one."""
    for name in dataset.data_vars:
        if dataset.variables[name].attrs.get("role") == role:
            return str(name)
    return None


def caution_name(axes: Collection[Hashable]) -> str:
    """Return the name of a sensitivity study's cautions. A user's axis keeps its own."""
    return "caution_of_point" if "caution" in axes else "caution"


def names_in(dataset: "xr.Dataset") -> list[str]:
    """Return the names of `status` and the flags, which must stay beside any number."""
    found = [find(dataset, CODE_LIMIT), find(dataset, GOVERNED_BY)]
    return [name for name in ("status", *found) if name and name in dataset]


def words(label: Label) -> dict[int, str]:
    """Return a word for each value, as tables and JSON hold it."""
    return dict(zip(map(int, label["flag_values"]), label["flag_meanings"].split(), strict=True))


def descriptions(label: Label) -> dict[int, str]:
    """Return a phrase for each value, as a person reads it."""
    lines = label["flag_descriptions"].split("\n")
    return dict(zip(map(int, label["flag_values"]), lines, strict=True))


def is_broken(code_limit: Any) -> Any:
    """Whether a value of `code_limit` names a limit. An array gives an array."""
    return (code_limit > PERMITTED) & (code_limit < UNKNOWN)


def verdict(label: Label, value: int) -> str:
    description = descriptions(label)[value]
    return f"not permitted: {description}" if is_broken(value) else description


def summary(label: Label, counts: Mapping[str, int]) -> list[tuple[str, int]]:
    """Return each value in words with its count, given counts by the value as text."""
    if label["role"] == CODE_LIMIT:
        return [(verdict(label, int(value)), counts[value]) for value in sorted(counts, key=int)]
    governing = sorted(counts.keys() - {str(UNKNOWN)}, key=int)
    phrases = descriptions(label)
    return [(governed_by(phrases[int(value)]), counts[value]) for value in governing]


def governed_by(phrase: str) -> str:
    """The limit of a joined model starts with the name of its part, which takes no article."""
    is_of_a_part = phrase.partition(": ")[0].isidentifier() and ": " in phrase
    return f"governed by {phrase}" if is_of_a_part else f"governed by the {phrase}"
