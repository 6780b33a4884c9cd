"""The explorer's page: it joins the controls to the chart, the working and the downloads."""

import base64
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from functools import partial
from typing import Any

from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models import Column, ColumnDataSource, CustomJS
from bokeh.models.widgets import Button, Div

from sweep.errors import InputError, quietly
from sweep.explorer import address, captions, downloads, scripts
from sweep.explorer.board import Board
from sweep.explorer.colours import colouring_of
from sweep.explorer.scene import Scene
from sweep.explorer.slices import Explored
from sweep.explorer.widgets import Change, Widgets


def _text(name: str, **styles: str) -> Div:
    whole_width = ".bk-clearfix { display: block !important }"
    keys: dict[str, Any] = {"styles": styles, "stylesheets": [whole_width], "margin": (2, 5)}
    return Div(name=name, disable_math=True, sizing_mode="stretch_width", **keys)


def _signal(script: str, *columns: str) -> ColumnDataSource:
    """Return a source that runs a script in the browser whenever `_send` fills it."""
    source = ColumnDataSource({column: [] for column in (*columns, "count")})
    source.js_on_change("data", CustomJS(code=script))
    return source


def _send(signal: ColumnDataSource, **values: str) -> None:
    count = sum(signal.data["count"]) + 1  # or the same values twice would be no change
    signal.data = {"count": [count], **{name: [value] for name, value in values.items()}}


class Page:
    def __init__(
        self, source: Explored, document: Document, query: Mapping[str, list[str]] | None = None
    ) -> None:
        self.source, self.document = source, document
        self.controls = source.first_controls()
        self.scene: Scene | None = None  # none while the controls are refused
        self.query = ""
        self._first_id = 0  # of the scene's points; a click on an earlier scene has a lower one
        self._is_refresh_due = False
        self._refusal = ""  # of what was last typed
        self.widgets, self.board = Widgets(source, self._change), Board()
        self.board.clicked.on_change("data", lambda attr, old, new: self.explain(new["id"][0]))
        self.verdict, self.key, self.notes = _text("verdict"), _text("key"), _text("notes")
        self.problem, self.warnings = _text("problem", color="#B00020"), _text("warnings")
        self.working = _text("working", overflow="auto")
        self.file = _signal(scripts.SAVE, "name", "content")
        self.done = _signal(scripts.DONE, "query")
        document.title = source.lazy.attrs.get("title") or "concrete-sweep"
        document.template = scripts.TEMPLATE  # type: ignore[assignment]  # Bokeh takes text too
        try:
            self.controls = address.controls_at(source, query or {})
        except InputError as error:
            self._refusal = f"The address names no view of this study, so its own is shown: {error}"
        self.refresh()
        document.add_root(self._layout())

    def _layout(self) -> Column:
        buttons = [Button(label=words, tags=[self.file, self.done]) for words in downloads.FILES]
        for button, name in zip(buttons, downloads.FILES.values(), strict=True):
            button.on_click(partial(self.download, name))
            button.js_on_click(CustomJS(code=scripts.BUSY))
        wide: dict[str, Any] = {"sizing_mode": "stretch_width"}
        chart = [self.verdict, self.problem, self.board.box, self.key, self.warnings]
        rest = [row(*buttons, styles={"flex-wrap": "wrap"}, **wide), self.notes, self.working]
        return column(
            column(*chart, styles={"grid-area": "chart"}, **wide),
            self.widgets.box,
            column(*rest, styles={"grid-area": "rest"}, **wide),
            stylesheets=[scripts.LAYOUT],
            **wide,
        )

    @contextmanager
    def _answering(self) -> Iterator[None]:
        """Show why the work was refused, if it was, and tell the browser that it is over."""
        refusal, self._refusal = self._refusal, ""
        try:
            with quietly():  # the page shows the notes
                yield
        except InputError as error:
            refusal = f"{refusal} {error}".strip()
        finally:
            self.problem.text = captions.paragraphs(refusal, bold=True)
            _send(self.done, query=self.query)

    def _change(self, change: Change, is_typed: bool) -> None:
        """Make a change, unless it is refused. Those that come during a computation share one."""
        changed = deepcopy(self.controls)
        try:
            with quietly():
                change(changed)
            self.source.forget_unused(changed)
            if is_typed and self.source.study:
                self.source.changed_study(changed)
            self.controls = changed
        except InputError as error:
            self._refusal = f"That was not used. {error}"
        if not self._is_refresh_due:
            self._is_refresh_due = True
            self.document.add_next_tick_callback(self.refresh)

    def refresh(self) -> None:
        self._is_refresh_due = False
        self._first_id += self.scene.codes.size if self.scene else 0
        self.scene, self.working.text = None, ""
        with self._answering():
            try:
                self._show(Scene.of(self.source, self.controls))
            finally:
                if not self.scene:  # an earlier chart would pass for this one
                    self.board.clear()
                    self.verdict.text = self.key.text = self.warnings.text = self.notes.text = ""
                self.widgets.show(self.controls)

    def _show(self, scene: Scene) -> None:
        colouring = colouring_of(scene)
        self.board.show(scene, colouring, self._first_id)
        self.verdict.text, self.key.text = captions.verdict(scene), colouring.key()
        self.warnings.text, self.notes.text = captions.warnings(scene), captions.notes(scene)
        self.scene, self.query = scene, address.query_of(self.source, scene.controls)

    def explain(self, point_id: float) -> None:
        with self._answering():
            self.working.text = ""
            point = round(point_id) - self._first_id
            if self.scene and 0 <= point < self.scene.codes.size:
                self.working.text = captions.working(self.scene, point)

    def download(self, name: str) -> None:
        with self._answering():
            scene = self.scene or Scene.of(self.source, self.controls)  # which says why not
            content = base64.b64encode(downloads.content_of(scene, name)).decode()
            _send(self.file, name=name, content=content)
