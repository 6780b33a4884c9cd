"""Pieces of Markdown that the generated pages share."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from sweep.models.reference import table_lines


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(table_lines(header, rows)).rstrip()


def bullets(items: Iterable[str]) -> str:
    return "\n".join(f"- {item}" for item in items)


def code(language: str, text: str) -> str:
    return f"```{language}\n{text}\n```"


def page(title: str, *paragraphs: str) -> str:
    notice = "<!-- `make docs` writes this page from the code. An edit here would be lost. -->"
    return "\n\n".join([f"# {title}", notice, *filter(None, paragraphs)]) + "\n"


def escaped(text: str) -> str:
    """Plain text as Markdown. Code stays code, and so do flags, whose dashes must not be joined."""
    pieces = re.split(r"(`+[^`]+`+)", text)
    for place in range(0, len(pieces), 2):
        plain = re.sub(r"([*$<\\])", r"\\\1", pieces[place])
        pieces[place] = re.sub(r"(?<![\w-])(--[a-z][a-z-]*)", r"`\1`", plain)
    return "".join(pieces)


def title_of(page: Path) -> str:
    return page.read_text("utf-8").splitlines()[0].removeprefix("# ")
