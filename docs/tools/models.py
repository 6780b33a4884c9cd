"""A page for each model, and the table that helps to choose one."""

import tomllib
from collections.abc import Iterator

from docs.tools import DOCS, choosing, model_page
from kernels.catalogue import builtin_models


def _texts(value: object) -> Iterator[str]:
    """Yield every text in a config's entry, however its models are listed or joined."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _texts(part)


def _configs_by_model() -> dict[str, dict[str, str]]:
    found: dict[str, dict[str, str]] = {name: {} for name in builtin_models()}
    for path in sorted((DOCS.parent / "configs").glob("*.toml")):
        config = tomllib.loads(path.read_text("utf-8"))
        for name in found.keys() & set(_texts([config.get("model"), config.get("models")])):
            found[name][path.stem] = config["title"]
    return found


def pages() -> dict[str, str]:
    configs = _configs_by_model()
    found = {"reference/models/index.md": choosing.page()}
    for name, model in builtin_models().items():
        found[f"reference/models/{name}.md"] = model_page.page(model, configs[name])
    return found
