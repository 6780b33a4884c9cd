"""A page for each public function and class, from its docstring."""

import inspect
import textwrap

import griffe

import sweep
from docs.tools import markdown

INTRODUCTION = """\
These are all the public names of the package `sweep`, besides `sweep.__version__`. Its other
modules, and the whole of `kernels`, are internal and may change. `help(sweep.NAME)` prints the same
text as each page. [Using Python](../python.md) explains how arrays and DataFrames are read."""
TOPICS = {
    "Computing": ["evaluate", "evaluate_table", "explain", "dataset", "run"],
    "Using results": ["open_results", "chart", "export", "to_dataframe", "explore"],
    "Analyses": ["sensitivity", "reliability", "validate"],
    "Finding a model": ["list_models", "describe"],
    "Writing a model": [
        *("model", "Input", "Option", "Output", "Limit", "model_function", "find_root")
    ],
    "Errors and warnings": ["InputError", "StoreError", "RunError", "SweepWarning"],
}


def _call(name: str) -> str:
    """How it is called. The types are left to the list of parameters."""
    public = getattr(sweep, name)
    if isinstance(public, type) and issubclass(public, Exception):
        return f"`sweep.{name}` is a subclass of `{public.__base__.__name__}`."
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in inspect.signature(public).parameters.values()
    ]
    return f"`sweep.{name}{inspect.Signature(parameters)}`"


def _item(entry: griffe.DocstringElement) -> str:
    name, kind = getattr(entry, "name", ""), str(entry.annotation or "")
    kind = markdown.escaped(kind)
    term = f"**`{name}`** ({kind})" if name and kind else f"**{f'`{name}`' if name else kind}**"
    return textwrap.indent(f"{term}: {markdown.escaped(entry.description)}", "  ").strip()


def _section(section: griffe.DocstringSection) -> list[str]:
    heading = f"## {(section.title or section.kind.value).capitalize()}"
    if isinstance(section, griffe.DocstringSectionText):
        return [markdown.escaped(section.value)]
    if isinstance(section, griffe.DocstringSectionAdmonition):
        return [heading, markdown.escaped(section.value.description)]
    if isinstance(section, griffe.DocstringSectionExamples):
        parts = [text for _, text in section.value]
        blocks = [markdown.code("pycon", part) if part[:3] == ">>>" else part for part in parts]
        return [heading, *blocks]
    return [heading, markdown.bullets(map(_item, section.value))]


def _docstring(name: str) -> str:
    return inspect.getdoc(getattr(sweep, name))


def _page(name: str) -> str:
    sections = griffe.Docstring(_docstring(name)).parse("numpy", warnings=False)
    parts = [part for section in sections for part in _section(section)]
    return markdown.page(f"sweep.{name}", _call(name), *parts)


def _file(name: str) -> str:
    return f"{name.lower()}.md"


def pages() -> dict[str, str]:
    index, found = [INTRODUCTION], {}
    for topic, names in TOPICS.items():
        rows = [
            (f"[`{name}`]({_file(name)})", markdown.escaped(_docstring(name).splitlines()[0]))
            for name in names
        ]
        index += [f"## {topic}", markdown.table(("Name", "What it does"), rows)]
        found |= {f"reference/functions/{_file(name)}": _page(name) for name in names}
    return found | {"reference/functions/index.md": markdown.page("Functions", *index)}
