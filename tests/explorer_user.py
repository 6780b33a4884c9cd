"""Works the explorer's page through its widgets, with no browser."""

import base64
import html
import re
from functools import cache
from pathlib import Path
from urllib.parse import parse_qs

from bokeh.document import Document

from sweep.explorer.page import Page
from sweep.explorer.slices import Explored

CONFIGS = Path(__file__).parents[1] / "configs"


@cache
def example(name):
    return Explored.of(CONFIGS / f"{name}.toml")


def text_of(div):
    return html.unescape(re.sub("<[^>]+>", " ", div.text)).replace("\u00a0", " ")


class User:
    def __init__(self, source, query=""):
        source = example(source) if isinstance(source, str) else Explored.of(source)
        self.page = Page(source, Document(), parse_qs(query))
        self.widgets = self.page.widgets

    def set(self, widget, value, field="value"):
        setattr(widget, field, value)
        self.page.refresh()

    def choose(self, **roles):
        for role, name in roles.items():
            self.set(self.widgets.menus[role], name)

    def type(self, **texts):
        for name, text in texts.items():
            self.set(self.widgets.boxes[name], text)

    def points(self, panel=0):
        return self.page.board.plots[panel].points.data

    def click(self, index, panel=0):
        self.page.board.clicked.data = {"id": [self.points(panel)["id"][index]], "time": [0]}
        return text_of(self.page.working)

    def download(self, name):
        self.page.download(name)
        assert not self.page.problem.text
        return base64.b64decode(self.page.file.data["content"][0])
