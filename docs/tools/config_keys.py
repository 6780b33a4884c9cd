"""The page of every key of a config, from the schema that checks them."""

import inspect
from typing import Literal, get_args, get_origin

import griffe
import tomlkit
from pydantic.fields import FieldInfo

from docs.tools import DOCS, markdown
from sweep.config import schema
from sweep.config.chart_keys import described_keys

INTRODUCTION = """\
This page lists every key that a config may hold. Any other key is refused, so a misspelt key cannot
go unnoticed. [A study's config](config.md) explains how the keys work together."""
INPUTS = """\
Each entry of `[inputs]` is named as an input of a model, or as a variable of your own. It takes one
of these forms."""
# The heading of each table, its schema, and the page that explains it.
FORMS_OF_INPUTS = [
    ("A constant", schema.Constant, "config.md#inputs"),
    ("A list", schema.Values, "config.md#inputs"),
    ("A range", schema.Span, "config.md#inputs"),
    ("Rows", schema.Rows, "config.md#inputs"),
    ("Rows from a file", schema.RowsInFile, "tables.md"),
    ("An expression", schema.Formula, "config.md#expressions"),
    ("A distribution", schema.Random, "config.md#distributions"),
    ("A solved input", schema.Inverse, "config.md#inverse-design"),
]
OTHER_TABLES = [
    ("Derived", schema.Derived, "config.md#expressions"),
    ("Chart", schema.Chart, "charts.md"),
    ("Tests in a chart", schema.Tests, "charts.md#tests-over-a-chart"),
    ("Export", schema.Export, "exports.md"),
    ("Optimise", schema.Optimise, "designs.md#the-best-design"),
    ("Envelope", schema.Envelope, "schedules.md#in-a-config"),
    ("Sampling", schema.Sampling, "config.md#distributions"),
    ("Reliability", schema.Reliability, "reliability.md"),
    ("Storage", schema.Storage, "../how-it-works/store.md"),
]


def _meanings(table: type[schema.Table], source: griffe.Module) -> dict[str, str]:
    if table is schema.Chart:
        return {key.name: markdown.escaped(key.description) for key in described_keys()}
    declared = source[table.__name__].all_members
    return {key: " ".join(declared[key].docstring.value.split()) for key in table.model_fields}


def _value(value: object) -> str:
    return f"`{tomlkit.item(value).as_string()}`"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    return "" if field.default in (None, "", [], {}) else _value(field.default)


def _choices(field: FieldInfo, meaning: str) -> str:
    """A sentence that lists them, unless the meaning does so already."""
    for annotation in (field.annotation, *get_args(field.annotation)):
        choices = get_args(annotation) if get_origin(annotation) is Literal else ()
        if any(str(choice) not in meaning for choice in choices):
            *others, last = map(_value, choices)
            return f" The choices are {', '.join(others)} and {last}."
    return ""


def _section(heading: str, table: type[schema.Table], page: str, source: griffe.Module) -> str:
    meanings = _meanings(table, source)
    # Those that say what a variable is come before those that only label it.
    keys = sorted(table.model_fields, key=lambda key: key in schema.Labelled.model_fields)
    fields = {key: table.model_fields[key] for key in keys}
    rows = [
        (f"`{key}`", _default(field), meanings[key] + _choices(field, meanings[key]))
        for key, field in fields.items()
    ]
    explained = markdown.title_of(DOCS / "reference" / page.partition("#")[0])
    summary = f"{' '.join(inspect.getdoc(table).split())} See [{explained}]({page})."
    return "\n\n".join([heading, summary, markdown.table(("Key", "Default", "Meaning"), rows)])


def pages() -> dict[str, str]:
    source = griffe.load(schema.__name__.rpartition(".")[0], search_paths=[DOCS.parent])["schema"]
    text = markdown.page(
        "Config keys",
        INTRODUCTION,
        _section("## Top level", schema.Config, "config.md", source),
        "## Inputs",
        INPUTS,
        *(_section(f"### {heading}", *rest, source) for heading, *rest in FORMS_OF_INPUTS),
        *(_section(f"## {heading}", *rest, source) for heading, *rest in OTHER_TABLES),
    )
    return {"reference/config-keys.md": text}
