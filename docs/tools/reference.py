"""Rewrites the pages that come from the code: `python -m docs.tools.reference`."""

from docs.tools import DOCS, glossary, models

GENERATORS = [glossary, models]

if __name__ == "__main__":
    for generator in GENERATORS:
        for name, text in generator.pages().items():
            (DOCS / name).parent.mkdir(exist_ok=True)
            (DOCS / name).write_text(text, "utf-8")
