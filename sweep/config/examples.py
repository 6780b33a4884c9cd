"""The example studies: `configs/` in a checkout, and `sweep/examples/` in a wheel."""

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


def title(path: Path) -> str:
    return tomllib.loads(path.read_text(encoding="utf-8")).get("title", "")
