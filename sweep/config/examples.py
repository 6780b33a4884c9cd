"""The example studies: `configs/` in a checkout, and `sweep/examples/` in a wheel."""

import json
import re
import tomllib
from pathlib import Path

from sweep.errors import unknown


def examples() -> dict[str, Path]:
    installed = Path(__file__).parents[1] / "examples"
    folder = installed if installed.is_dir() else Path(__file__).parents[2] / "configs"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def example(name: str) -> Path:
    name = name.removesuffix(".toml")
    if name not in examples():
        raise unknown("example", name, examples())
    return examples()[name]


def text_of(name: str) -> str:
    """With the whole path of each table that it reads, so that a copy runs in any folder."""
    path = example(name)
    return re.sub(
        r'rows = "([^"]+\.csv)"',  # the rows of an export are a dimension, and no file
        lambda file: f"rows = {json.dumps((path.parent / file[1]).as_posix(), ensure_ascii=False)}",
        path.read_text(encoding="utf-8"),
    )


def title(path: Path) -> str:
    return tomllib.loads(path.read_text(encoding="utf-8")).get("title", "")
