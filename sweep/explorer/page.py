"""The explorer's page: its controls, and what each does."""

import base64
import html
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.document import Document
from bokeh.layouts import column, row
from bokeh.models.widgets import Button, Div, Select, Slider

from sweep import units
from sweep.api.export import export
from sweep.charts import drawing
from sweep.charts.frame import image
from sweep.common.text import amount
from sweep.errors import InputError, quietly
from sweep.explorer.plot import KEY, Plot
from sweep.explorer.slices import Source
from sweep.results import flags, provenance, status, summaries
from sweep.results.selection import in_system

NONE, STEPS, WIDTH = "(none)", 50, 250
DOWNLOADS = {
    "Chart (PDF)": "chart.pdf",
    "Chart (PNG)": "chart.png",
    "CSV": "view.csv",
    "[[chart]]": "chart.toml",
}
SAVE = """
const link = document.createElement("a");
link.download = cb_obj.data.name[0];
const bytes = Uint8Array.from(atob(cb_obj.data.content[0]), it => it.charCodeAt(0));
link.href = URL.createObjectURL(new Blob([bytes]));
link.click();
"""


def _paragraphs(*lines: str) -> str:
    return "".join(f'<p style="margin: .2em 0">{html.escape(it)}</p>' for it in lines if it)


def _text(**keys: Any) -> Div:
    return Div(disable_math=True, sizing_mode="stretch_width", **keys)


def _moved(value: float, unit: str, steps: int) -> float:
    """From a quarter to four times a constant. One of zero moves by what is large in its unit."""
    if value == 0:
        return (
            steps
            / STEPS
            * {"kN": 2000, "mm²": 2000, "kN·m": 500, "degree": 90, "1": 1}.get(unit, 100)
        )
    found = float(f"{value * 4 ** (steps / STEPS):.3g}")
    return float(round(found)) if unit == "1" and value.is_integer() and value > 1 else found


class Page:
    def __init__(self, source: Source, document: Document) -> None:
        self.source, self.choice, self.plot = source, source.first_choice(), Plot()
        self.document, self.waiting, self.data = document, False, xr.Dataset()
        self.notes, self.working = _text(name="notes"), _text(name="working")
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
        options = {"x": names, "y": names, "hue": [NONE, *source.dims], "system": ["SI", "US"]}
        controls = [self._select(*it) for it in options.items()]
        controls += [box for _, _, box in self.sliders.values()]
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
                row(column(*controls), main, spacing=20, sizing_mode="stretch_width"),
                sizing_mode="stretch_width",
                margin=12,
            )
        )
        self._attempt(self._refresh)

    def _select(self, role: str, options: list[Any]) -> Select:
        title, value = (
            {"hue": "curves", "system": "units"}.get(role, role),
            getattr(self.choice, role),
        )
        select = Select(
            title=title, options=[*options], value=value or NONE, name=title, width=WIDTH
        )

        def choose(attr: str, old: str, new: str) -> None:
            setattr(self.choice, role, None if new == NONE else new)
            self._ask_for_refresh()

        select.on_change("value", choose)
        return select

    def _slider(self, name: str) -> tuple[Slider, Div, Any]:
        ends: dict[str, Any]
        if name in self.source.dims:
            ends = {
                "start": 0,
                "end": self.source.lazy.sizes[name] - 1,
                "value": self.choice.positions[name],
            }
        else:
            ends = {"start": -STEPS, "end": STEPS, "value": 0}
        slider = Slider(
            **ends, show_value=False, name=f"slider {name}", width=WIDTH, margin=(0, 5, 4, 5)
        )

        def move(attr: str, old: float, new: float) -> None:
            if fact := self.source.constants.get(name):
                self.choice.constants[name] = _moved(fact["value"], fact["units"], round(new))
                if not round(new):
                    del self.choice.constants[name]
            else:
                self.choice.positions[name] = round(new)
            self._ask_for_refresh()

        slider.on_change("value", move)
        label = Div(disable_math=True, render_as_text=True, margin=(4, 5, 0, 5))
        return slider, label, column(label, slider)

    def _ask_for_refresh(self) -> None:
        """Moves that arrive during a computation share the next one."""
        if not self.waiting:
            self.waiting = True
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
        choice, lazy = self.choice, self.source.lazy
        for name, (_, label, _) in self.sliders.items():
            if fact := self.source.constants.get(name):
                value, unit = choice.constants.get(name, fact["value"]), fact["units"]
            else:
                value, unit = (
                    lazy[name].values[choice.positions[name]].item(),
                    lazy[name].attrs.get("units", "1"),
                )
            scale, unit = units.displayed(unit, choice.system)
            label.text = f"{name} = {amount(value * scale if scale != 1 else value, unit, 4)}"
        for name, (_, _, box) in self.sliders.items():
            box.visible = name not in (choice.hue, self.source.along(choice))

    def _refresh(self) -> None:
        choice, self.waiting, self.data = self.choice, False, xr.Dataset()
        self.working.text, self.plot.points.selected.indices = "", []
        self._label_sliders()
        self.data = self.source.data(choice)
        shown = in_system(
            self.data[[*{choice.x, choice.y} - {*self.data.dims}, *flags.names_in(self.data)]],
            choice.system,
        )
        broken = self.plot.show(shown, choice.x, choice.y, choice.hue)
        first, *basis = summaries.headlines_of_points(shown) or [""]
        self.verdict.text = f"<b>{_paragraphs(first)}</b>{_paragraphs(*basis)}"
        gaps = sorted(
            {
                status.MEANINGS[it]
                for it in np.unique(shown["status"]).tolist()
                if it > status.OUTSIDE_RANGE
            }
        )
        warned = [*broken, *provenance.notes(self.data), f"Gaps: {', '.join(gaps)}" * bool(gaps)]
        self.notes.text = f"<b>{_paragraphs(*warned)}</b>" + _paragraphs(
            KEY, "Click a curve for its working.", *provenance.sources(self.data)
        )

    def _explain(self, chosen: list[int]) -> None:
        if chosen and self.data:
            curve, place = divmod(chosen[len(chosen) // 2], self.data["status"].shape[-1])
            self.working.text = self.source.working(self.choice, curve, place)

    def _download(self, name: str) -> None:
        data, kind = self.source.data(self.choice), name.rpartition(".")[2]
        if kind == "toml":
            content = self.source.chart_table(self.choice).encode()
        elif kind == "csv":
            with tempfile.TemporaryDirectory() as folder:
                content = export(data, Path(folder, name), units=self.choice.system).read_bytes()
        else:
            content = image(drawing.draw(data, self.source.chart_keys(self.choice)), kind)
        count = sum(self.file.data["count"]) + 1  # or the same file twice would be no change
        self.file.data = {
            "name": [name],
            "content": [base64.b64encode(content).decode()],
            "count": [count],
        }
