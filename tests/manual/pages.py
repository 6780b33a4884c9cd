"""Finds the manual's pages, and their code blocks, links and headings."""

import re
from typing import NamedTuple

from markdown_it import MarkdownIt

from tests.helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
INSTALLING = ROOT / "docs" / "start" / "install.md"  # which has a test of its own


class Block(NamedTuple):
    language: str
    code: str
    lead: str  # the paragraph before it


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def blocks(page):
    found, lead = [], ""
    for token in tokens(page):
        if token.type == "inline":
            lead = " ".join(token.content.split())
        elif token.type in ("fence", "code_block") and token.info != "math":
            found.append(Block(token.info, token.content, lead))
            lead = ""
    return found


def links(page):
    inline = [child for token in tokens(page) for child in token.children or []]
    return [
        child.attrs["href" if child.type == "link_open" else "src"]
        for child in inline
        if child.type in ("link_open", "image")
    ]


def anchors(page):
    """The anchors of its headings, as GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}
