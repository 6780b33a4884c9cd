"""`list_models` and `describe`: the model reference, for a prompt and for a notebook."""

import html
import re
from collections.abc import Iterator, Mapping, Sequence

from kernels.catalogue import builtin_models
from kernels.declaration import Model
from sweep.common.text import harmless
from sweep.errors import unknown
from sweep.models import reference
from sweep.models.registry import find_model

# The classes keep a notebook from typesetting what stands between two dollar signs.
_BLOCK = '<div class="tex2jax_ignore mathjax_ignore">{}</div>'


def _element(tag: str, text: str) -> str:
    content = re.sub(r"`([^`]+)`", r"<code>\1</code>", html.escape(text))
    return f'<{tag} style="text-align: left">{content}</{tag}>'


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = ["".join(_element("th", cell) for cell in header)]
    lines += ["".join(_element("td", cell) for cell in row) for row in rows]
    return f"<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table>"


class Description:
    """A model's entry in the reference, with its `name`, `summary`, `inputs` and `outputs`."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self.name, self.summary, self.source = model.name, model.summary, model.source
        self.inputs, self.outputs = dict(model.inputs), dict(model.outputs)

    def __repr__(self) -> str:
        return harmless(reference.entry(self._model))

    def _repr_html_(self) -> str:
        parts = [_element("h3", self.name), _element("p", self.summary)]
        parts.append(_element("p", f"Source: {self.source}."))
        parts += [_table(header, rows) for header, rows in reference.tables(self._model)]
        for heading, items in reference.sections(self._model).items():
            listing = "".join(_element("li", item) for item in items)
            parts.append(f"{_element('h4', heading)}<ul>{listing}</ul>")
        return _BLOCK.format("".join(parts))


class ModelList(Mapping[str, Description]):
    """The description of each shipped model, by its name."""

    def __init__(self) -> None:
        self._by_name = {name: Description(model) for name, model in builtin_models().items()}

    def __getitem__(self, name: str) -> Description:
        if name not in self._by_name:
            raise KeyError(str(unknown("model", name, self._by_name)))
        return self._by_name[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._by_name)

    def __len__(self) -> int:
        return len(self._by_name)

    def __repr__(self) -> str:
        width = max(map(len, self))
        return "\n".join(f"{name:{width}}  {model.summary}" for name, model in self.items())

    def _repr_html_(self) -> str:
        rows = [(f"`{name}`", model.summary) for name, model in self.items()]
        return _BLOCK.format(_table(("Model", "What it gives"), rows))


def list_models() -> ModelList:
    """List the shipped models, as `sweep models` does.

    Returns
    -------
    mapping
        What `describe` gives for each model, by its name. It prints, and shows in a notebook, as
        a table of names and summaries.

    Examples
    --------
    >>> import sweep
    >>> "aci318_flexure" in sweep.list_models()
    True
    """
    return ModelList()


def describe(model: str | Model) -> Description:
    """Describe a model's inputs, outputs, equations and limits, as `sweep models NAME` does.

    Parameters
    ----------
    model : str or Model
        The name of a shipped model, "FILE.py:NAME", or a function declared with `sweep.model`.

    Returns
    -------
    Description
        It prints as text, and shows in a notebook as tables. It also has the model's `name`,
        `summary` and `source`, and its `inputs` and `outputs` by name.

    Raises
    ------
    InputError
        If the model is unknown.

    Examples
    --------
    >>> import sweep
    >>> sweep.describe("aci318_flexure").inputs["fc"].unit
    'MPa'
    """
    return Description(find_model(model))
