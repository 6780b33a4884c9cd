"""Builds the manual as a site, with Sphinx. The pages themselves are plain Markdown."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import sweep

project = "concrete-sweep"
release = sweep.__version__
extensions = ["myst_parser"]
exclude_patterns = ["tools"]
nitpicky = True
smartquotes = False  # it would join the dashes of a flag, and curl the quotes of a quantity
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

html_title = "concrete-sweep"
html_theme = "pydata_sphinx_theme"
html_theme_options = {
    "header_links_before_dropdown": 6,
    "footer_start": [],
    "footer_end": [],
    "navigation_with_keys": False,
    # The table of models needs the whole width.
    "secondary_sidebar_items": {"**": ["page-toc"], "reference/models/index": []},
}
html_context = {"default_mode": "light"}
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_copy_source = False
html_use_index = False
html_math_renderer = "mathml"

# A link to a page in the same folder, or to the index of a folder within it.
_CHILD = re.compile(r"\]\(([\w-]+(?:/index)?)\.md\)")


def _add_navigation(app: Sphinx, name: str, source: list[str]) -> None:
    """Make the menus from an index page's links, which GitHub can show too."""
    if name.rpartition("/")[2] == "index":
        children = dict.fromkeys(_CHILD.findall(source[0]))
        source[0] += "\n".join(["", "```{toctree}", ":hidden:", "", *children, "```", ""])


def _mathml(node: nodes.Element, display: str) -> str:
    """A prime gets a class, because browsers draw it too small to tell A′s from As."""
    typeset = convert(node.astext(), display=display)
    return typeset.replace("<mi>&#x02032;</mi>", '<mi class="prime">&#x02032;</mi>')


def _inline_formula(translator: HTML5Translator, node: nodes.math) -> None:
    translator.body.append(_mathml(node, "inline"))
    raise nodes.SkipNode


def _displayed_formula(translator: HTML5Translator, node: nodes.math_block) -> None:
    translator.body.append(f'<div class="formula">{_mathml(node, "block")}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_navigation)
    app.add_lexer("csv", TextLexer)
    # Browsers draw MathML themselves, so the site fetches no script.
    app.add_html_math_renderer("mathml", (_inline_formula, None), (_displayed_formula, None))
