"""The explorer's menus, boxes and sliders, which change the controls and show them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from bokeh.layouts import column, row
from bokeh.model import Model
from bokeh.models import CustomJS, Row
from bokeh.models.widgets import Checkbox, CheckboxGroup, MultiSelect, Select, Slider, TextInput

from sweep.common.text import amount
from sweep.errors import InputError
from sweep.explorer import entries, scripts
from sweep.explorer.address import choices_for
from sweep.explorer.controls import Controls
from sweep.explorer.slices import Explored
from sweep.results.display import SYSTEMS
from sweep.study.definition import MODEL

NONE, AS_DECLARED = "(none)", "as declared"
MENUS = {
    "x": "x",
    "y": "y",
    "hue": "curves",
    "z": "map of",
    "col": "panels",
    "row": "and panels",
    "along": "curves run along",
}
SWITCHES = {
    "xlog": "log x",
    "ylog": "log y",
    "code_limits": "code limits",
    "compares": "all models",
}
MOST_TICKED = 30  # categories that get a tick box each

Change = Callable[[Controls], None]
_WIDE: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (3, 5)}
_HALF: dict[str, Any] = {"width": 125, "margin": (3, 5)}


def _wrapping(*children: Any) -> Row:
    return row(*children, sizing_mode="stretch_width", styles={"flex-wrap": "wrap"})


class Widgets:
    def __init__(self, source: Explored, on_change: Callable[[Change, bool], None]) -> None:
        """`on_change` gets each change, and whether it was typed."""
        self.source, self._on_change = source, on_change
        self._is_showing = False
        self._busy = CustomJS(code=scripts.BUSY)
        self._slid: set[str] = set()  # sliders that the user may hold, which must not be moved
        self.menus = {role: self._menu(role, title) for role, title in MENUS.items()}
        systems: list[Any] = [AS_DECLARED, *SYSTEMS]
        self.units = Select(title="units", options=systems, name="units", **_HALF)
        self._watch(self.units, "value", partial(self._set, "system"))
        outputs: list[Any] = list(source.outputs)
        self.more_y = MultiSelect(title="more outputs, in panels", options=outputs, size=2, **_WIDE)
        self._watch(self.more_y, "value", partial(self._set, "more_y"))
        self.switches = {key: Checkbox(label=words, name=words) for key, words in SWITCHES.items()}
        for key, switch in self.switches.items():
            self._watch(switch, "active", partial(self._set, key))
        self.switches["compares"].visible = MODEL in source.dims
        names = [*source.dims, *source.constants]
        self.boxes = {name: self._box(name) for name in names}
        self.sliders = {name: self._slider(name) for name in names}
        self.ticks = {name: self._ticks(name) for name in source.dims if self._is_ticked(name)}
        kinds: list[dict[str, Any]] = [self.boxes, self.ticks, self.sliders]
        self.box = column(
            _wrapping(*self.menus.values(), self.units),
            self.more_y,
            _wrapping(*self.switches.values()),
            *(kind[name] for name in names for kind in kinds if name in kind),
            sizing_mode="stretch_width",
            styles={"grid-area": "controls"},
        )

    def _watch(self, widget: Model, field: str, use: Callable[[Any, Controls], None]) -> None:
        def changed(attr: str, old: Any, new: Any) -> None:
            if not self._is_showing:
                self._on_change(partial(use, new), isinstance(widget, TextInput))

        widget.on_change(field, changed)
        widget.js_on_change(field, self._busy)

    @staticmethod
    def _set(key: str, value: Any, controls: Controls) -> None:
        value = list(value) if isinstance(value, list) else value  # Bokeh's own cannot be copied
        setattr(controls, key, None if value == AS_DECLARED else value)

    def _menu(self, role: str, title: str) -> Select:
        options: list[Any] = [] if role in ("x", "y") else [NONE]
        options += choices_for(self.source, role)
        menu = Select(title=title, options=options, name=title, **_HALF)
        self._watch(menu, "value", partial(self._choose, role))
        return menu

    def _choose(self, role: str, name: str, controls: Controls) -> None:
        """Give the role. To or from a map, the other menus follow as far as they must."""
        source, former_z = self.source, controls.z
        controls.give_role(role, None if name == NONE else name)
        numeric = [dim for dim in source.dims if source.lazy[dim].dtype.kind == "f"]
        if role == "z" and controls.z:
            for side in ("x", "y"):
                free = [dim for dim in numeric if dim not in (controls.x, controls.y)]
                if getattr(controls, side) not in numeric and free:
                    controls.give_role(side, controls.hue if controls.hue in free else free[0])
        elif role == "z" and controls.x in source.dims and (axis := controls.y) in source.dims:
            controls.give_role("y", former_z if former_z in source.outputs else source.outputs[0])
            controls.give_role("hue", axis)

    def _box(self, name: str) -> TextInput:
        box = TextInput(title=name, name=f"box {name}", **_WIDE)

        def enter(text: str, controls: Controls) -> None:
            axis = self.source.lazy.variables.get(name) if name in self.source.dims else None
            is_label = axis is not None and axis.dtype.kind == "U" and text in axis.values
            entries.enter(self.source, controls, name, [text] if is_label else entries.split(text))
            self._slid.discard(name)

        self._watch(box, "value", enter)
        return box

    def _slider(self, name: str) -> Slider:
        is_axis = name in self.source.dims
        start, end = (
            (0, self.source.lazy.sizes[name] - 1) if is_axis else (-entries.STEPS, entries.STEPS)
        )
        slider = Slider(
            start=start,
            end=end,
            value=0,
            show_value=False,
            tooltips=False,
            name=f"slider {name}",
            **_WIDE,
        )

        def move(steps: float, controls: Controls) -> None:
            self._slid.add(name)
            entries.slide(self.source, controls, name, round(steps))

        self._watch(slider, "value", move)
        return slider

    def _is_ticked(self, name: str) -> bool:
        axis = self.source.lazy[name]
        return axis.dtype.kind not in "fi" and axis.size <= MOST_TICKED

    def _ticks(self, name: str) -> CheckboxGroup:
        labels = list(map(amount, self.source.lazy[name].values.tolist()))
        ticks = CheckboxGroup(labels=labels, name=f"ticks {name}", **_WIDE)

        def choose(places: list[int], controls: Controls) -> None:
            controls.own_values.pop(name, None)
            controls.chosen.pop(name, None)
            if places:
                controls.chosen[name] = sorted(places)

        self._watch(ticks, "active", choose)
        return ticks

    def show(self, controls: Controls) -> None:
        self._is_showing = True
        try:
            self._show_menus(controls)
            self._show_inputs(controls)
        except InputError:  # the roles clash, which the page says, so no input has a part yet
            pass
        finally:
            self._is_showing = False

    def _show_menus(self, controls: Controls) -> None:
        for role, menu in self.menus.items():
            menu.value = getattr(controls, role) or NONE
        is_y_an_axis = controls.y in self.source.dims
        self.menus["hue"].visible = not controls.z
        self.menus["row"].visible = bool(controls.facets)
        self.menus["along"].visible = not (is_y_an_axis or controls.x in self.source.dims)
        self.units.value = controls.system or AS_DECLARED
        has_more = len(self.source.outputs) > 1 and not (controls.z or is_y_an_axis)
        self.more_y.update(value=list(controls.more_y), visible=has_more)
        for key, switch in self.switches.items():
            switch.active = getattr(controls, key)

    def _show_inputs(self, controls: Controls) -> None:
        source = self.source
        display, drawn = source.display(controls), source.drawn(controls)
        for name, box in self.boxes.items():
            scale, unit = display.unit(name, source.held_unit(name))
            self.sliders[name].visible = name not in drawn
            if name not in self._slid:
                self.sliders[name].value = entries.steps_of(source, controls, name)
            if ticks := self.ticks.get(name):
                places = [] if name in controls.own_values else source.wanted(controls, name)
                ticks.update(visible=name in drawn, active=places)
            box.title = name if unit == "1" else f"{name} ({unit})"
            box.value = ", ".join(entries.texts_of(source, controls, name, scale, digits=6))
