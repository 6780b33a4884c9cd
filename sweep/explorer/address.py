"""A view as the query of the page's address. It holds values, so it outlives a changed axis."""

from collections.abc import Mapping
from urllib.parse import urlencode

from sweep.errors import unknown
from sweep.explorer import entries
from sweep.explorer.controls import ROLES, SWITCHES, Controls
from sweep.explorer.slices import Explored
from sweep.results.display import SYSTEMS
from sweep.study.definition import MODEL

_AT = "at."  # begins the key of an input's values, which are in the unit shown


def choices_for(source: Explored, role: str) -> list[str]:
    if role in ("x", "y"):
        return [*source.dims, *source.outputs]
    return list(map(str, source.lazy.data_vars)) if role == "z" else source.dims


def query_of(source: Explored, controls: Controls) -> str:
    pairs = [(role, name) for role in ROLES if (name := getattr(controls, role))]
    pairs += [("more_y", name) for name in controls.more_y]
    pairs += [("with", switch) for switch in SWITCHES if getattr(controls, switch)]
    pairs += [("units", controls.system)] if controls.system else []
    display, drawn = source.display(controls), source.drawn(controls)
    for name in (*source.dims, *controls.constants):
        if name not in drawn or name in controls.chosen or name in controls.own_values:
            scale, _ = display.unit(name, source.held_unit(name))
            texts = entries.texts_of(source, controls, name, scale, digits=13)
            pairs += [(_AT + name, text) for text in texts]
    return urlencode(pairs)


def controls_at(source: Explored, query: Mapping[str, list[str]]) -> Controls:
    """Return the view that an address names. One that names none gives the study's own."""
    controls = source.first_controls()

    def checked(key: str, known: list[str]) -> list[str]:
        for name in query.get(key, []):
            if name not in known:
                raise unknown(f"value of {key}", name, known)
        return query.get(key, [])

    if "x" in query and "y" in query:  # a whole view, in which what is left out is off
        controls = Controls(controls.x, controls.y, controls.positions)
    for role in ROLES:
        for name in checked(role, choices_for(source, role)):
            setattr(controls, role, name)
    controls.more_y = checked("more_y", source.outputs) or controls.more_y
    switches = [switch for switch in SWITCHES if switch != "compares" or MODEL in source.dims]
    for switch in checked("with", switches):
        setattr(controls, switch, True)
    for system in checked("units", list(SYSTEMS)):
        controls.system = system
    inputs = [_AT + name for name in (*source.dims, *source.constants)]
    for key, texts in query.items():
        if key in inputs:
            entries.enter(source, controls, key.removeprefix(_AT), texts)
        elif key not in (*ROLES, "more_y", "with", "units") and not key.startswith("bokeh-"):
            raise unknown("key", key, [*ROLES, *inputs])
    return controls
