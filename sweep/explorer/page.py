"""The explorer's page: its controls, and what each does."""

import base64
import html
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models.widgets import Button, Div, Select, Slider

from sweep.api.export import export
from sweep.charts import drawing
from sweep.charts.booklet import file_content
from sweep.charts.contents import unit_of
from sweep.common.text import amount
from sweep.errors import InputError, quietly
from sweep.explorer.plot import KEY, Plot
from sweep.explorer.slices import Explored, MovableConstant
from sweep.results import flags, provenance, status, summaries

NONE, AS_DECLARED = "(none)", "as declared"
STEPS = 50  # of a constant's slider, on each side of its own value
WIDTH = 250  # of a menu or a slider, in pixels
# How far the slider of a constant that is zero reaches, by its unit.
REACH_OF_ZERO = {"kN": 2000, "mm²": 2000, "kN·m": 500, "degree": 90, "1": 1}
DOWNLOADS = {
    "Chart (PDF)": "chart.pdf",
    "Chart (PNG)": "chart.png",
    "CSV": "view.csv",
    "[[chart]]": "chart.toml",
}
SAVE = """
const link = document.createElement("a");
link.download = cb_obj.data.name[0];
const bytes = Uint8Array.from(atob(cb_obj.data.content[0]), letter => letter.charCodeAt(0));
link.href = URL.createObjectURL(new Blob([bytes]));
link.click();
"""


def _paragraphs(*lines: str) -> str:
    return "".join(f'<p style="margin: .2em 0">{html.escape(line)}</p>' for line in lines if line)


def _text(**keys: Any) -> Div:
    return Div(disable_math=True, sizing_mode="stretch_width", **keys)


def _moved(constant: MovableConstant, steps: int) -> float:
    """Return a constant moved by so many steps, to between a quarter and four times itself."""
    value, unit = constant
    if value == 0:
        return steps / STEPS * REACH_OF_ZERO.get(unit, 100)
    moved = float(f"{value * 4 ** (steps / STEPS):.3g}")
    is_count = unit == "1" and value.is_integer() and value > 1
    return float(round(moved)) if is_count else moved


class _LabelledSlider(NamedTuple):
    label: Div
    box: models.Column  # holds the label and the slider


class Page:
    def __init__(self, source: Explored, document: Document) -> None:
        self.source = source
        self.document = document
        self.controls = source.first_controls()
        self.plot = Plot()
        self.data = xr.Dataset()  # the points that are shown
        self.is_refresh_due = False
        self.notes = _text(name="notes")
        self.working = _text(name="working")
        self.verdict = _text(name="verdict")
        self.sliders = {name: self._slider(name) for name in (*source.dims, *source.constants)}
        self.file = models.ColumnDataSource({"name": [], "content": [], "count": []})
        self.file.js_on_change("data", models.CustomJS(code=SAVE))
        buttons = [Button(label=words, tags=[self.file]) for words in DOWNLOADS]
        for button, name in zip(buttons, DOWNLOADS.values(), strict=True):
            button.on_click(partial(self._attempt, partial(self._download, name)))
        self.plot.points.selected.on_change(
            "indices", lambda attr, old, new: self._attempt(partial(self._explain, new))
        )
        names = [*source.dims, *source.outputs]
        widgets = [
            self._menu("x", "x", names),
            self._menu("y", "y", names),
            self._menu("hue", "curves", [NONE, *source.dims]),
            self._menu("system", "units", [AS_DECLARED, "SI", "US"]),
            *(slider.box for slider in self.sliders.values()),
        ]
        title = source.lazy.attrs.get("title") or "concrete-sweep"
        heading = _text(text=f"<h2>{html.escape(title)}</h2>")
        main = column(
            self.verdict,
            self.plot.figure,
            self.notes,
            row(*buttons),
            self.working,
            sizing_mode="stretch_width",
        )
        document.title = title
        document.add_root(
            column(
                heading,
                row(column(*widgets), main, spacing=20, sizing_mode="stretch_width"),
                sizing_mode="stretch_width",
                margin=12,
            )
        )
        self._attempt(self._refresh)

    def _menu(self, role: str, title: str, options: list[Any]) -> Select:
        """Return a menu that sets the field `role` of the controls."""
        value = getattr(self.controls, role)
        select = Select(
            title=title, options=options, value=value or options[0], name=title, width=WIDTH
        )

        def choose(attr: str, old: str, new: str) -> None:
            setattr(self.controls, role, None if new in (NONE, AS_DECLARED) else new)
            self._ask_for_refresh()

        select.on_change("value", choose)
        return select

    def _slider(self, name: str) -> _LabelledSlider:
        if name in self.source.dims:
            start, end, value = 0, self.source.lazy.sizes[name] - 1, self.controls.positions[name]
        else:
            start, end, value = -STEPS, STEPS, 0
        slider = Slider(
            start=start,
            end=end,
            value=value,
            show_value=False,
            name=f"slider {name}",
            width=WIDTH,
            margin=(0, 5, 4, 5),
        )

        def move(attr: str, old: float, new: float) -> None:
            constant, steps = self.source.constants.get(name), round(new)
            if constant is None:
                self.controls.positions[name] = steps
            elif steps:
                self.controls.constants[name] = _moved(constant, steps)
            else:
                self.controls.constants.pop(name, None)
            self._ask_for_refresh()

        slider.on_change("value", move)
        label = Div(disable_math=True, render_as_text=True, margin=(4, 5, 0, 5))
        return _LabelledSlider(label, column(label, slider))

    def _ask_for_refresh(self) -> None:
        """Moves that arrive during a computation share the next one."""
        if not self.is_refresh_due:
            self.is_refresh_due = True
            self.document.add_next_tick_callback(partial(self._attempt, self._refresh))

    def _attempt(self, action: Callable[[], None]) -> None:
        try:
            with quietly():  # the page shows the notes
                action()
        except InputError as error:
            self.plot.clear()
            self.verdict.text = ""
            self.notes.text = f"<b>{_paragraphs(str(error))}</b>"

    def _label_sliders(self) -> None:
        controls, display = self.controls, self.source.display(self.controls)
        for name, slider in self.sliders.items():
            if constant := self.source.constants.get(name):
                value, unit = controls.constants.get(name, constant.value), constant.unit
            else:
                axis = self.source.lazy[name]
                value, unit = axis.values[controls.positions[name]].item(), unit_of(axis)
            scale, unit = display.unit(name, unit)
            shown = value if scale == 1 else value * scale  # a category cannot be scaled
            slider.label.text = f"{name} = {amount(shown, unit, 4)}"
        drawn = (controls.hue, self.source.along(controls))
        for name, slider in self.sliders.items():
            slider.box.visible = name not in drawn

    def _refresh(self) -> None:
        controls = self.controls
        self.is_refresh_due = False
        self.data = xr.Dataset()  # in case these controls are refused
        self.working.text = ""
        self.plot.points.selected.indices = []
        self._label_sliders()
        self.data = self.source.data(controls)
        outputs = {controls.x, controls.y} - {*self.data.dims}
        shown = self.source.display(controls).converted(
            self.data[[*outputs, *flags.names_in(self.data)]]
        )
        broken = self.plot.show(shown, controls.x, controls.y, controls.hue)
        first, *basis = summaries.headlines_of_points(shown) or [""]
        self.verdict.text = f"<b>{_paragraphs(first)}</b>{_paragraphs(*basis)}"
        warnings = [*broken, *provenance.notes(self.data)]
        codes = np.unique(shown["status"]).tolist()
        if gaps := sorted({status.MEANINGS[code] for code in codes if code > status.OUTSIDE_RANGE}):
            warnings.append(f"Gaps: {', '.join(gaps)}")
        self.notes.text = f"<b>{_paragraphs(*warnings)}</b>" + _paragraphs(
            KEY, "Click a curve for its working.", *provenance.sources(self.data)
        )

    def _explain(self, chosen: list[int]) -> None:
        if chosen and self.data:
            curve, place = divmod(chosen[len(chosen) // 2], self.data["status"].shape[-1])
            self.working.text = self.source.working(self.controls, curve, place)

    def _download(self, name: str) -> None:
        data, kind = self.source.data(self.controls), name.rpartition(".")[2]
        if kind == "toml":
            content = self.source.chart_table(self.controls).encode()
        elif kind == "csv":
            with tempfile.TemporaryDirectory() as folder:
                content = export(data, Path(folder, name), units=self.controls.system).read_bytes()
        else:
            content = file_content(drawing.draw(data, self.source.chart_keys(self.controls)), kind)
        count = sum(self.file.data["count"]) + 1  # or the same file twice would be no change
        self.file.data = {
            "name": [name],
            "content": [base64.b64encode(content).decode()],
            "count": [count],
        }
