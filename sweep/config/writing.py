"""A config as TOML. Libraries move tables after plain values, which would reorder the axes."""

import json
import re
from typing import Any


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _pairs(table: dict[str, Any]) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items()]


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, float):
        return repr(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def as_toml(config: dict[str, Any]) -> str:
    tables = {
        key: value for key, value in config.items() if isinstance(value, dict) and key != "model"
    }
    lists = {
        key: entries
        for key in ("chart", "export")
        if isinstance(entries := config.get(key), list) and entries
    }
    lines = _pairs({key: value for key, value in config.items() if key not in (*tables, *lists)})
    for key, value in config.items():
        if key in tables:
            lines += ["", f"[{key}]", *_pairs(value)]
        for table in lists.get(key, ()):
            lines += ["", f"[[{key}]]", *_pairs(table)]
    return "\n".join(lines) + "\n"
