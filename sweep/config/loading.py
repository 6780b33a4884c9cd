"""A TOML file or a dict, as plain data."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from sweep.common import size_caps, text
from sweep.config.rows import gathered
from sweep.errors import InputError, concerning
from sweep.grid.from_scipy import FromScipy, is_from_scipy
from sweep.tables.reading.frames import is_frame
from sweep.units import NUMBER
from sweep.units.alignment import aligned
from sweep.units.amounts import ValuesWithUnit, unwrapped

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]
_HINTS = {
    r"[“”‘’]": "Use straight quotes.",
    r"=\s*-?\d+,\d+\s*(#.*)?$": "Use a decimal point, not a comma.",
    r"[=\[,]\s*-?\.\d": "Write a zero before the decimal point.",
    r"=\s*[-\d.]+ *[A-Za-z%°]": 'Put a value with a unit in quotes, as in "60 ksi".',
    r'"[^"]*\\': "In a path, write / for each backslash.",
    r"^\s*\[chart\]": "Start each chart with [[chart]].",
    r"=\s*(True|False)\b": "Write true and false in lower case.",
    r"=\s*[A-Za-z]": "Put text in quotes.",
}


def _parsed(content: str) -> dict[str, Any]:
    if re.search(r"(\.[\w\"' -]+){200}", content):  # the parser's time is quadratic in these
        raise InputError("a key is nested too deeply.")
    try:
        return tomllib.loads(content)
    except RecursionError:
        raise InputError("the config is nested too deeply.") from None
    except ValueError as error:
        if "\xa0" in content:  # from a web page or a word processor
            return _parsed(content.replace("\xa0", " "))
        place = re.search(r"line (\d+)", str(error))
        line = content.split("\n")[int(place[1]) - 1].strip()[:120] if place else ""
        hint = next((advice for pattern, advice in _HINTS.items() if re.search(pattern, line)), "")
        hint = "A key may appear only once." if "overwrite" in str(error) else hint
        raise InputError(f"this is not valid TOML: {error}.\n  {line}\n{hint}".strip()) from None


def _is_bare_number(cell: object) -> bool:
    return bool(re.fullmatch(NUMBER, str(cell).strip()))


def plain(value: Any, depth: int = 0) -> Any:
    """NumPy's arrays and scalars, tuples and ranges become what TOML would give. Units stay."""
    size_caps.enforce(depth, 8, "levels of nesting in the config")
    if is_frame(value) or isinstance(value, FromScipy):
        return value
    if isinstance(value, Mapping):
        if isinstance(value.get("rows"), Mapping):
            value = {**value, "rows": aligned(value["rows"])}
        return {
            str(key): plain(member, depth + 1)
            for key, member in value.items()
            if member is not None
        }
    if isinstance(value, list) and {*map(type, value)} <= {str, int, float}:  # at once, if long
        return list(value)
    if isinstance(value, range) or getattr(value, "ndim", 0) > 0:
        size_caps.enforce(
            len(value), size_caps.CONFIG_BYTES // 2, "listed values (use start and stop)"
        )
    if isinstance(found := unwrapped(value), ValuesWithUnit) and found.values.dtype.kind in "iuf":
        if found.unit != "1" or not found.by_attribute:
            return replace(found, values=np.asarray(found.values))
    if isinstance(found, ValuesWithUnit) and found.in_name:  # a Series of numbers and text
        cells = found.values.tolist()
        value = [f"{cell} {found.unit}" if _is_bare_number(cell) else cell for cell in cells]
    if np.ma.isMaskedArray(value):
        value = np.ma.filled(value.astype(float), np.nan)
    if hasattr(value, "dtype"):
        value = np.asarray(value).tolist()
    if isinstance(value, list | tuple | range):
        return [plain(item, depth + 1) for item in value]
    return value


def _in_its_form(name: str, value: Any) -> Any:
    """A SciPy distribution becomes a table with `dist`, as any other distribution is."""
    with concerning(f"inputs.{name}"):
        if is_frame(value):
            raise InputError('give a DataFrame as {"rows": frame}.')
        if is_from_scipy(value):
            return {"dist": FromScipy(value)}
        if isinstance(value, Mapping) and is_from_scipy(value.get("dist")):
            return {**value, "dist": FromScipy(value["dist"])}
    return value


def path_of(source: ConfigSource) -> Path | None:
    if isinstance(source, Mapping):
        return None
    if not isinstance(source, str | os.PathLike):
        raise InputError("a config is the path of a TOML file, or a dict of the same shape.")
    return Path(source).expanduser()


def load(source: ConfigSource) -> dict[str, Any]:
    if path := path_of(source):
        if not path.suffix and not os.path.exists(path):
            raise InputError(
                "there is no such file. A config is a TOML file that names a model and its "
                "inputs. `sweep example` lists some to start from."
            )
        source = _parsed(text.decode(text.read_bytes(path, size_caps.CONFIG_BYTES)))
    elif isinstance(source, Mapping) and isinstance(source.get("inputs"), Mapping):
        inputs = {name: _in_its_form(name, value) for name, value in source["inputs"].items()}
        source = {**source, "inputs": gathered(inputs)}
    return plain(source)
