"""Redraws the guides' pictures by following each guide: `python -m docs.tools.guide_pictures`."""

import contextlib
import tempfile
from pathlib import Path

from docs.tools import DOCS, save_picture
from tests.manual.pages import PAGES, blocks, links
from tests.manual.reader import Reader

PICTURES = DOCS / "images" / "guides"

if __name__ == "__main__":
    for page in PAGES:
        if names := [Path(link).name for link in links(page) if "images/guides/" in link]:
            with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
                Reader().follow(blocks(page))
                for name in names:
                    (drawn,) = Path(folder).rglob(name)
                    save_picture(drawn, PICTURES / name)
