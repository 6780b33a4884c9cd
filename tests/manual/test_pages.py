"""The manual's code runs, its links lead somewhere, and its generated pages are current."""

from urllib.parse import unquote

import pytest

from docs.tools import DOCS, reference
from tests.manual.pages import INSTALLING, PAGES, anchors, blocks, links, name_of
from tests.manual.reader import Reader


@pytest.mark.filterwarnings("ignore::sweep.SweepWarning")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page) and page != INSTALLING], ids=name_of
)
def test_code_runs_and_prints_what_is_shown(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Reader().follow(blocks(page))


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links(page):
    for link in links(page):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_no_page_is_long(page):
    assert len(page.read_text("utf-8").split()) <= 4000


@pytest.mark.parametrize("generator", reference.GENERATORS, ids=lambda module: module.__name__)
def test_generated_pages_are_current(generator):
    for name, text in generator.pages().items():
        assert (DOCS / name).read_text("utf-8") == text, f"{name} is stale: run `make docs`"
