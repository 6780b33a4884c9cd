"""Says in words what results hold fixed, and where their models come from."""

import itertools
import re
from typing import Any

import xarray as xr

from sweep.common.text import amount, axis_in_words
from sweep.errors import listed
from sweep.results.display import Display
from sweep.results.label_stamps import joined_along
from sweep.results.records import recorded as recorded
from sweep.results.verdict import SCOPES

# What the results record of one input: its `value`, and perhaps its `units`, `name` and kind.
Fact = dict[str, Any]
Facts = dict[str, Fact]  # by the input's name
_KINDS = ("default", "expression", "random")
_OF_AN_ANNEX = re.compile(r"The annex (\w+) set ")
_SHORT_CAPTION = ("Best design", "Governing", "Fixed", "Random", "Correlated")


def models_shown(dataset: xr.Dataset) -> list[dict[str, Any]]:
    """Return the record of each model that a selection has left in the results."""
    models = recorded(dataset, "models", [])
    if "model" in dataset.coords:
        shown = dataset["model"].values.reshape(-1).tolist()
        return [model for model in models if model["label"] in shown]
    return models


def stated(name: str, fact: Fact, display: Display) -> str:
    if isinstance(fact["value"], str):
        return f"{name} = {fact['value']}"
    scale, unit = display.unit(name, fact.get("units", "1"))
    value = amount(
        fact["value"] * scale,
        unit,
        6 if scale == 1 or (name in display.declared and unit == display.declared[name]) else 4,
    )
    return f"{name} = {fact['name']} ({value})" if "name" in fact else f"{name} = {value}"


def _labels_shown(dataset: xr.Dataset, dim: str) -> list[object]:
    return list(dataset[dim].values.reshape(-1).tolist()) if dim in dataset.coords else []


def _as_selected(name: str, fact: Fact, dataset: xr.Dataset, display: Display) -> Fact:
    """Narrow an input that varies along rows or options to the values that the results show."""
    if "along" not in fact:
        return fact
    along, each = fact["along"], fact["each"]
    plain = {key: value for key, value in fact.items() if key not in ("along", "each")}
    at = dict(zip(itertools.product(*along.values()), each, strict=True))
    shown = (_labels_shown(dataset, dim) or labels for dim, labels in along.items())
    values: list[Any] = [at.get(place) for place in itertools.product(*shown)]
    if None in values or len(at) < len(each):
        return plain
    if len(set(values)) == 1:
        return plain | {"value": values[0]}
    if fact.get("default") or values == each:
        return plain
    scale, unit = display.unit(name, fact["units"])
    words = listed((it if isinstance(it, str) else f"{it * scale:g}" for it in values), 10)
    unit = "" if unit == "1" or isinstance(values[0], str) else f" {unit}"
    return plain | {"value": f"{words}{unit} along {', '.join(along)}"}


def _kind(fact: Fact) -> str:
    return next((kind for kind in _KINDS if fact.get(kind)), "given")


def _share_equal_facts(shared: Facts, by_model: dict[str, Facts]) -> None:
    """Move to `shared` each input on which the models agree, and drop the others from it."""
    names = dict.fromkeys(name for facts in by_model.values() for name in facts)
    for name in names:
        first, *others = (facts[name] for facts in by_model.values() if name in facts)
        is_for_all = name in shared or all(name in facts for facts in by_model.values())
        if not is_for_all or any(fact != first for fact in others):
            shared.pop(name, None)
            continue
        if name not in shared or shared[name].get("value") != first["value"]:
            shared[name] = first
        for facts in by_model.values():
            facts.pop(name, None)


def _derived_facts(dataset: xr.Dataset, shared: Facts) -> Facts:
    """Return the formulas of the derived outputs that are shown, and of those behind them or behind
    a solved input."""
    derived = recorded(dataset, "config", {}).get("derived", {})
    texts = {
        name: entry if isinstance(entry, str) else entry["expr"] for name, entry in derived.items()
    }
    solved = [str(shared[str(name)]["value"]) for name in dataset.variables if name in shared]
    needed = [*map(str, dataset.variables), *re.findall(r"\w+", " ".join(solved))]
    for name in needed:
        needed += [used for used in re.findall(r"\w+", texts.get(name, "")) if used not in needed]
    return {
        name: {"value": text, "expression": True} for name, text in texts.items() if name in needed
    }


def solved_inputs(dataset: xr.Dataset) -> dict[str, dict[str, Any]]:
    """Return the config's table of each input that is solved for."""
    inputs = recorded(dataset, "config", {}).get("inputs", {})
    return {
        name: form for name, form in inputs.items() if isinstance(form, dict) and "solve" in form
    }


def of_envelope(dataset: xr.Dataset) -> list[str]:
    """Say which of its load cases each point shows, if it has several."""
    if not (envelope := recorded(dataset, "envelope", {})):
        return []
    cases = " and ".join(envelope["over"])
    return [f"the {cases} with the greatest {envelope['worst']}; the verdict covers them all"]


def _shared_groups(dataset: xr.Dataset, shared: Facts, display: Display) -> dict[str, list[str]]:
    """Return what holds for every model, under the headings of a caption."""

    def of_kind(kind: str) -> list[str]:
        return [stated(name, fact, display) for name, fact in shared.items() if _kind(fact) == kind]

    selected = [
        f"{name} = {amount(coordinate.item(), coordinate.attrs.get('units', '1'), 5)}"
        for name, coordinate in dataset.coords.items()
        if not coordinate.dims
    ]
    search = recorded(dataset, "search", {})
    correlations = recorded(dataset, "config", {}).get("sampling", {}).get("correlation", [])
    in_other_units = display.changes_any and not display.is_version_2
    formulas = "Formulas (in mm, MPa and kN)" if in_other_units else "Formulas"
    return {
        "Best design": [search["words"]] if search else [],
        "Searched": [f"{name} = {words}" for name, words in search.get("over", {}).items()],
        "Governing": of_envelope(dataset),
        "Fixed": selected + of_kind("given"),
        "Random": of_kind("random"),
        "Correlated": [f"{first} and {second}, {rho:g}" for first, second, rho in correlations],
        formulas: of_kind("expression"),
        "Defaults": of_kind("default"),
    }


def fixed_inputs(dataset: xr.Dataset, display: Display, short: bool = False) -> list[str]:
    """Return the lines of a caption. The dataset's scalar coordinates are already as shown."""
    shared, models = recorded(dataset, "inputs", {}), models_shown(dataset)
    by_model = {model["label"]: {**model["inputs"]} for model in models}
    joined = joined_along(dataset)
    known = {*shared, *(name for facts in by_model.values() for name in facts)}
    if not known.issuperset(joined):  # any input may differ between the parts
        shared, by_model, models = {}, {}, []
    searched = recorded(dataset, "search", {}).get("over", ())
    for facts in (shared, *by_model.values()):
        for name in (*dataset.dims, *dataset.coords, *searched):
            facts.pop(name, None)
        for name, fact in facts.items():
            facts[name] = _as_selected(name, fact, dataset, display)
    _share_equal_facts(shared, by_model)

    groups = _shared_groups(dataset, shared | _derived_facts(dataset, shared), display)
    if short:
        groups = {heading: groups[heading] for heading in _SHORT_CAPTION}
    for label, facts in by_model.items():
        own = [stated(name, fact, display) for name, fact in facts.items()]
        groups[f"For {label}"] = [] if short else own
    for model in models:
        if model.get("ignores"):
            groups[f"For {model['label']}"].append(f"takes no {', '.join(model['ignores'])}")
    lines = [f"{heading}: {'; '.join(items)}" for heading, items in groups.items() if items]
    if joined:
        along = ", ".join(joined)
        lines.insert(
            0, f"Results joined along {along}. Only the first's inputs and source are known."
        )
    return lines


def sources(dataset: xr.Dataset) -> list[str]:
    models = models_shown(dataset) or [
        {"name": dataset.attrs.get("model", "Source"), "source": dataset.attrs.get("source", "")}
    ]
    lines = [f"{model['name']}: {model['source']}" for model in models if model["source"]]
    return list(dict.fromkeys(lines))


def input_rows(dataset: xr.Dataset) -> list[tuple[str, str]]:
    """Return each axis and each stated input, with its values in words."""
    display = Display.of(dataset)
    axes = display.converted(dataset.coords.to_dataset())
    rows = [
        (str(name), axis_in_words(axes[name].values, axes[name].attrs.get("units", "1")))
        for name in dataset.dims
    ]
    if search := recorded(dataset, "search", {}):
        rows += [(f"{name} (searched)", words) for name, words in search["over"].items()]
        rows.append(("best design", search["words"]))
    rows += [("governing", words) for words in of_envelope(dataset)]
    inputs = recorded(dataset, "inputs", {})
    return rows + [
        (name, stated(name, _as_selected(name, fact, dataset, display), display).split(" = ", 1)[1])
        for name, fact in inputs.items()
        if name not in dataset.dims
    ]


def unit_in_words(dataset: xr.Dataset, name: object) -> str:
    """Return the unit that a variable is shown in, with the one that the store holds it in."""
    held = dataset[name].attrs.get("units", "1")
    scale, shown = Display.of(dataset).unit(name, held)
    return (
        shown
        if scale == 1
        else f"{shown} (stored {'as a fraction' if held == '1' else f'in {held}'})"
    )


def warnings(dataset: xr.Dataset) -> list[str]:
    """Return the notes that are more than remarks."""
    remarks = str(dataset.attrs.get("remarks", "")).splitlines()
    return [note for note in notes(dataset) if note not in remarks]


def annex_of(note: str) -> str | None:
    """Return the shipped annex that a note is about, if it is about one."""
    match = _OF_AN_ANNEX.match(note)
    return match[1] if match else None


def notes(dataset: xr.Dataset) -> list[str]:
    found = str(dataset.attrs.get("notes", "")).splitlines()
    annexes = _labels_shown(dataset, "annex")
    if annexes and "annex" not in recorded(dataset, "inputs", {}):  # else it is a user's own name
        found = [note for note in found if annex_of(note) in (None, *annexes)]
    checks = any(str(model.get("name")).endswith("_check") for model in models_shown(dataset))
    if checks and SCOPES not in dataset.attrs:
        found.append(
            "These results predate the check of loads: a utilisation above 1 fails, though "
            "code_limit says permitted. Run the study again."
        )
    return found
