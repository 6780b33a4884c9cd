"""Rewrites the pages that come from the code: `python -m docs.tools.reference`."""

from docs.tools import DOCS, commands, config_keys, functions, glossary, models

GENERATORS = [commands, config_keys, functions, glossary, models]

if __name__ == "__main__":
    for generator in GENERATORS:
        for name, text in generator.pages().items():
            page = DOCS / name
            # Sphinx rebuilds every page that has been touched.
            if not page.exists() or page.read_text("utf-8") != text:
                page.write_text(text, "utf-8")
